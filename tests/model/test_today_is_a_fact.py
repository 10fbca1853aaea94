"""No rule, cycle time, search or file changes today's head count, order of work or real cycle time."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import mmulb
from mmulb import InputError, Rules, Station, as_today, evaluate, simulate
from mmulb.model.moves import pair_operators
from mmulb.saving.link import from_link, to_link
from mmulb.saving.scenarios import read_scenarios, to_scenario_file
from mmulb.saving.write import to_file
from tests.balances import greedy
from tests.lines import jackson, line, pressure_washer

SHARING = Rules(share_long_tasks=True)
SAVED = Path(__file__).parents[1] / "saving/saved"


def facts(balance):
    return balance.stations, balance.names, balance.operators


def adopted_u():
    """Today's line has a crossover, an order that would not be inferred, and two people at one station."""
    stations = [Station(["1"], ["11"]), Station(["5", "2", "6"], ["9"]), Station(["4", "8", "3", "7", "10"])]
    balance = replace(
        evaluate(jackson(14, name="Jackson"), stations), labels=("In", "Mid", "Bend"), head_counts=(1, 1, 2)
    )
    return balance, as_today(balance)


def test_a_table_gives_the_order_of_work_by_its_rows():
    today = evaluate(pressure_washer())
    assert today.stations[today.labels.index("ST30")].tasks == ("130", "140", "150", "160", "170", "180")


def test_rows_on_both_legs_keep_their_order_and_predecessors_still_come_first():
    rows = "Task,Time,Predecessors,Station\nb,1,a,1\na,1,,1\nc,1,b,2\nd,1,c,1\ne,1,,1\n"
    today = evaluate(mmulb.understand(rows.encode(), cycle_time=9).instance)
    assert today.stations == (Station(["a", "b"], ["d", "e"]), Station(["c"]))


@pytest.mark.parametrize(
    "changes",
    [
        {"rules": SHARING},
        {"rules": SHARING, "cycle_time": 40},
        {"rules": Rules(peak_limit=1.1, allowed_stations={"10": [3]}, max_equipment=1)},
        {"cycle_time": 200},
    ],
)
def test_no_rule_or_cycle_time_changes_the_pressure_washers_line(changes):
    washer = pressure_washer()
    before, after = evaluate(washer), evaluate(washer.replace(**changes))
    assert after.head_count == 9 and facts(after) == facts(before)
    assert simulate(after).real_cycle_time == pytest.approx(simulate(before).real_cycle_time)


def test_sharing_long_tasks_leaves_the_overload_and_saves_one_operator():
    washer = pressure_washer().replace(rules=SHARING)
    today = evaluate(washer)
    assert today.labels.index("ST60") + 1 in today.overloaded
    fresh = mmulb.solve(washer, iterations=20, extra_stations=0, threads=1).recommended
    assert today.head_count - fresh.head_count == 1
    assert set(fresh.labels) < set(today.labels)
    paired = pair_operators(today, fresh)
    assert all(today.labels[was - 1] == fresh.labels[now - 1] for was, now in paired.items())


def test_the_planner_says_how_many_work_at_a_station():
    washer = pressure_washer()
    today = evaluate(washer.replace(current_operators={6: 2}))
    assert today.head_count == 10 and 6 not in today.overloaded
    assert simulate(today).real_cycle_time < simulate(evaluate(washer)).real_cycle_time


def test_two_operators_hold_exactly_two_cycle_times():
    pair = line([2, 3], [], 2.5, current_stations={"1": 1, "2": 1}, current_operators={1: 2})
    assert evaluate(pair).feasible and not evaluate(pair.replace(cycle_time=2.49)).feasible


@pytest.mark.parametrize("many", [0, -1, 1.5, "two"])
def test_a_head_count_is_a_whole_number(many):
    with pytest.raises(InputError, match="operators at today's station 1"):
        line([1], current_stations={"1": 1}, current_operators={1: many})


def test_a_file_saved_earlier_keeps_the_operators_that_its_rule_gave():
    shared = line([25, 5], [(1, 2)], 10, rules=SHARING, current_stations={"1": 1, "2": 2})
    document = json.loads(to_file(shared, "line.json"))
    assert document["version"] == 2 and "current_operators" not in document
    opened = mmulb.read(json.dumps(document).encode())
    for version in (opened, opened.replace(cycle_time=30), opened.replace(rules=Rules())):
        assert evaluate(version).operators == (3, 1)


def test_an_adopted_balance_is_todays_line_under_any_rule():
    balance, adopted = adopted_u()
    assert facts(evaluate(adopted)) == facts(balance)
    ruled = adopted.replace(rules=Rules(peak_limit=1, allowed_stations={"1": [2]}), cycle_time=5)
    assert facts(evaluate(ruled)) == facts(balance)


@pytest.mark.parametrize("seed", range(10))
def test_any_balance_can_be_adopted(seed):
    balance = greedy(mmulb.generate(20, models=2, seed=seed), seed)
    assert facts(evaluate(as_today(balance))) == facts(balance)


@pytest.mark.parametrize("suffix", ["json", "xlsx", "csv"])
def test_the_facts_survive_each_file(suffix):
    balance, adopted = adopted_u()
    opened = mmulb.read(to_file(adopted, f"line.{suffix}"), cycle_time=14)
    assert facts(evaluate(opened)) == facts(balance) and opened.current_work == adopted.current_work


def test_the_facts_survive_as_a_balance_and_in_the_saved_example():
    balance, adopted = adopted_u()
    today = evaluate(adopted)
    opened = [
        from_link(to_link(today)).balance,
        read_scenarios(to_scenario_file({"Now": today}))["Now"],
        *(mmulb.read_result(to_file(today, name)).recommended for name in ("a.json", "a.xlsx")),
        evaluate(mmulb.read(SAVED / "instance-3-today.json")),
    ]
    for one in opened:
        assert facts(one) == facts(balance) and one.instance == adopted
    assert not mmulb.read_result(to_file(today, "a.json")).stations_proven


def test_a_task_given_another_station_leaves_the_rest_as_recorded():
    _, adopted = adopted_u()
    moved = adopted.replace(current_stations={**adopted.current_stations, "3": adopted.current_stations["5"]})
    assert evaluate(moved).stations[1:] == (
        Station(["5", "2", "6", "3"], ["9"]),
        Station(["4", "8", "7", "10"]),
    )


def test_a_line_read_as_straight_finds_its_legs_once_it_is_a_u():
    rows = b"Task,Time,Predecessors,Station\na,1,,1\nb,1,a,2\nd,1,,1\nc,1,b,1\n"
    straight = to_file(mmulb.understand(rows, cycle_time=9, layout="straight").instance, "line.json")
    assert not evaluate(mmulb.read(straight)).feasible
    assert evaluate(mmulb.read(straight, layout="u")).feasible


def test_operators_who_gain_or_lose_a_task_keep_their_order_of_work():
    today = evaluate(pressure_washer())
    moved = mmulb.Editor(today).move("250", 3)
    assert moved.stations[2].tasks == ("130", "250", "140", "150", "160", "170", "180")
    assert moved.stations[4].tasks == ("240", "260", "270", "280")


@pytest.mark.parametrize("seed", range(8))
def test_legs_that_were_only_inferred_outlast_a_new_rule_and_a_file(seed):
    balance = greedy(mmulb.generate(25, models=3, seed=seed), seed)
    numbers = {station: number for number, station in enumerate(balance.flow_order, 1)}
    given = balance.instance.replace(current_stations={t: numbers[k] for t, k in balance.station_of.items()})
    for rules in (
        Rules(peak_limit=1.05),
        Rules(crossover_time=given.cycle / 5),
        Rules(allowed_stations={"25": [2]}),
    ):
        ruled = given.replace(rules=rules)
        for version in (ruled, mmulb.read(to_file(ruled, "line.json"))):
            assert facts(evaluate(version)) == facts(evaluate(given))
