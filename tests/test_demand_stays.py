"""No verdict, on any route to a balance, exceeds what its operators can make of the original demand."""

import json
import random
from contextlib import suppress

import pytest

import mmulb
from mmulb import InfeasibleError, NotFoundError
from mmulb.crew.staffing import staff
from mmulb.flow.verdict import verdict
from mmulb.model.crew import Crew, Person
from mmulb.saving.link import from_link, to_link
from mmulb.saving.samples import load_sample
from mmulb.saving.scenarios import read_scenarios, to_scenario_file
from mmulb.saving.write import to_file
from mmulb.studies.real_output import output_sentence, plan_of
from mmulb.studies.takt_wording import takt_findings
from mmulb.ui.common.unfinished_line import Draft
from tests.brute_force import tiny_line
from tests.lines import jackson

BRIEF = {"iterations": 3}
RULE_SETS = [(), ("crossover_time",), ("share_long_tasks",), ("machine_time",), ("peak_limit", "apart")]


def by_head_count(start, dice):
    return mmulb.solve(start.instance, stations=dice.randint(1, 4), **BRIEF).recommended


def by_takt_study(start, dice):
    cycle_time = start.instance.cycle
    steps = mmulb.study_takt(start.instance, [cycle_time, 3 * cycle_time], **BRIEF).steps
    return dice.choice(steps).balance


def by_absence(start, dice):
    if start.head_count == 1:
        return start
    return dice.choice(
        mmulb.study_absence(start, dice.randint(1, len(start.stations)), **BRIEF).options
    ).balance


def by_rebalancing(start, dice):
    return dice.choice(mmulb.rebalance(start, **BRIEF)).balance


def round_a_lock(start, dice):
    return mmulb.solve_unlocked(
        start, [1], stations=start.head_count + dice.randint(0, 1), **BRIEF
    ).recommended


def by_hand(start, dice):
    return mmulb.Editor(start).move(dice.choice(start.instance.order), dice.randint(1, len(start.stations)))


def on_fixed_benches(start, dice):
    line = mmulb.fix_benches(start) if start.feasible else start.instance
    return mmulb.solve(line, stations=dice.randint(1, 4), **BRIEF).recommended


def by_a_shift(start, dice):
    crew = Crew([Person(f"P{number}") for number in range(dice.randint(1, 4))])
    return dice.choice(staff(start, crew, **BRIEF).options).balance


def through_a_file(start, dice):
    name = dice.choice(["saved.json", "saved.xlsx"])
    return mmulb.read_result(to_file(start, name)).recommended if start.feasible else start


def through_a_link(start, dice):
    return from_link(to_link(start)).balance


def through_a_scenario(start, dice):
    return read_scenarios(to_scenario_file({"Kept": start}))["Kept"]


def through_the_tables_of_the_app(start, dice):
    return mmulb.carry_over(start, Draft.from_document(as_stored(Draft.of(start.instance))).to_instance())


def as_stored(draft):
    return json.loads(json.dumps(draft.document))


ROUTES = [
    *(by_head_count, by_takt_study, by_absence, by_rebalancing, round_a_lock, by_hand, on_fixed_benches),
    *(by_a_shift, through_a_file, through_a_link, through_a_scenario, through_the_tables_of_the_app),
]


def most_output(balance, original, growth):
    """From the original times and demand alone: what the busiest station's people can make."""
    total = sum(model.demand for model in original.models)

    def work(station):
        times = (original.task(task).times for task in station.tasks)
        return sum(time[model.name] * model.demand / total for time in times for model in original.models)

    slowest = max(work(s) / people for s, people in zip(balance.stations, balance.operators, strict=True))
    return original.cycle / growth / slowest


@pytest.mark.parametrize("seed", range(4 * len(ROUTES)))
def test_no_verdict_exceeds_what_the_operators_can_make_of_the_original_demand(seed):
    dice = random.Random(seed)
    original, balance = solvable_line(dice)
    growth = 1
    # Begin by slowing the line down, because that is when a lost takt shows as a false verdict.
    for route in [by_head_count, ROUTES[seed % len(ROUTES)], *dice.sample(ROUTES, 2)]:
        with suppress(InfeasibleError, NotFoundError):
            balance = route(balance, dice)
            if dice.random() < 0.2:
                percent = dice.choice([-20, 25])
                balance = mmulb.study_demand(balance, percent, **BRIEF).recommended.balance
                growth *= 1 + percent / 100
        most = most_output(balance, original, growth) * (1 + 1e-9)
        assert balance.instance.demand_takt == pytest.approx(original.cycle / growth, rel=1e-3)
        if plan := plan_of(balance):
            assert plan.output <= most and (most >= 1 or not plan.meets_demand)
            assert mmulb.compare_scenarios({"Kept": balance})["real_output"][0] <= most


def solvable_line(dice):
    while True:
        line = tiny_line(dice.randrange(10**6), dice.choice(RULE_SETS))
        if len(line.tasks) > 2 and line.total_time > line.cycle:
            with suppress(InfeasibleError, NotFoundError):
                return line, mmulb.solve(line, **BRIEF).recommended


@pytest.mark.parametrize("route", ROUTES, ids=lambda route: route.__name__)
def test_a_line_that_never_had_a_cycle_time_gets_no_verdict(route):
    start = mmulb.solve(jackson(None), stations=4, **BRIEF).recommended
    balance = route(start, random.Random(1))
    assert balance.instance.demand_takt is None and not mmulb.simulate(balance).meets_demand
    said = [verdict(mmulb.simulate(balance)), output_sentence(plan_of(balance))]
    said += takt_findings(mmulb.study_takt(balance.instance, **BRIEF))
    assert "demand" not in " ".join(said)
    assert mmulb.compare_scenarios({"Kept": balance})["real_output"].isna().all()


def test_two_operators_make_about_half_of_the_chairs_that_are_needed():
    plans = mmulb.plan(
        mmulb.solve(load_sample("office-chair"), stations=2, iterations=20).recommended, **BRIEF
    )
    assert 0.5 < plans.recommended.output < 0.56 and not plans.recommended.meets_demand
