"""The takt study, against brute force and on lines worked out on paper."""

import math
import threading

import pytest

from mmulb import Balance, InputError, Rules
from mmulb.saving.documents import result_from_document, result_to_document
from mmulb.saving.samples import load_sample
from mmulb.studies.takt import evenly_spaced, study_takt, usual_range
from mmulb.studies.takt_wording import takt_findings
from mmulb.studies.wording import time_text
from tests import brute_force
from tests.brute_force import CELLS, RULES, number, outcomes, tiny_line
from tests.lines import jackson, line

CHAIN = [(1, 2), (2, 3)]


def shortest_by_stations(instance):
    shortest = {}
    for stations, _, needed, _ in outcomes(instance):
        shortest[stations] = min(needed, shortest.get(stations, math.inf))
    return shortest


@pytest.mark.parametrize("iterations", [1, 30])
@pytest.mark.parametrize("seed", range(18))
def test_every_claim_agrees_with_brute_force(seed, iterations):
    instance = tiny_line(seed, [(), RULES[seed % 5 :][:1], RULES[3:]][seed % 3], most_tasks=5)
    if not instance.total_time:
        instance = line([1, 0], cycle_time=1)
    cycle = instance.cycle_time
    study = study_takt(instance, evenly_spaced(cycle / 4, cycle * 2, 6), iterations=iterations)
    truth = {layout: shortest_by_stations(instance.replace(layout=layout)) for layout in ("u", "straight")}
    for point in study.points:
        fitting = [m for m, needed in truth[point.layout].items() if needed <= number(point.cycle_time)]
        if point.status == "impossible":
            assert not fitting
        elif point.status == "proven":
            assert point.stations == min(fitting)
        else:
            assert iterations == 1
    for step in study.steps:
        best = float(min(needed for m, needed in truth[step.layout].items() if m <= step.stations))
        assert step.balance.feasible
        assert step.result.cycle_time_bound <= best * (1 + 1e-9)
        assert step.result.cycle_time_proven or iterations == 1


@pytest.mark.parametrize("seed", range(8, 34, 2))
def test_claims_about_real_cells_agree_with_brute_force(seed):
    instance = tiny_line(seed, [*CELLS[: 1 + seed % 3], *RULES[seed % 7 :][:1]], most_tasks=4)
    if not instance.total_time:
        instance = line([3, 1], cycle_time=1, rules=Rules(share_long_tasks=True))
    longest = max(instance.mean_times.values())
    study = study_takt(
        instance, evenly_spaced(round(longest * 0.3, 3), round(longest * 1.5, 3), 6), iterations=20
    )
    for layout in ("u", "straight"):
        found = list(brute_force.all_balances(instance.replace(layout=layout)))
        for point in (point for point in study.points if point.layout == layout):
            timed = instance.replace(layout=layout, cycle_time=point.cycle_time)
            helpers = sum(brute_force.helpers_at(timed, number(point.cycle_time)).values())
            fewest = min((m + helpers for m in brute_force.exact_fronts(timed, found)), default=None)
            assert (point.stations, point.status) == (fewest, "proven" if fewest else "impossible")
            step = study.step_at(point.cycle_time, layout=layout)
            assert (step and step.stations) == fewest
        for step in (step for step in study.steps if step.layout == layout):
            assert step.balance.feasible and step.balance.head_count == step.stations
            best = float(brute_force.shortest_cycle_time(instance, found, step.stations))
            assert step.cycle_time_bound <= best * (1 + 1e-9)
            assert not step.is_proven or step.cycle_time == pytest.approx(best)


def test_a_first_staircase_has_every_listed_cycle_time_and_is_then_improved():
    first = []
    study = study_takt(load_sample("bicycle"), [200, 300], iterations=3, on_first=first.append)
    [rough] = first
    assert all(a.stations >= b.stations for a, b in zip(rough.points, study.points, strict=True))
    assert sum(step.is_proven for step in study.steps) > sum(step.is_proven for step in rough.steps)


def test_break_points_between_the_listed_cycle_times_are_found():
    study = study_takt(line([3, 4.5, 2.25], CHAIN, 9), [4, 20], iterations=20)
    steps = [(step.layout, step.stations, step.cycle_time, step.until) for step in study.steps]
    assert steps == [
        *[("u", 3, 4.5, 5.25), ("u", 2, 5.25, 9.75), ("u", 1, 9.75, None)],
        *[("straight", 3, 4.5, 6.75), ("straight", 2, 6.75, 9.75), ("straight", 1, 9.75, None)],
    ]
    assert study.savings == [(5.25, 6.75, 1, 6.75)]
    assert [study.saving(cycle) for cycle in (4, 5.25, 6.75)] == [None, 1, 0]
    assert study.headroom.growth == study.headroom.bound == pytest.approx(9 / 5.25 - 1)
    growth, _, saving, obstacle = takt_findings(study)
    assert "With 2 operators, demand can grow by 71.4%, to a cycle time of 5.25. Proven" in growth
    assert saving == "The U saves an operator in 9% of this range, and none at the line's own cycle time."
    assert obstacle.startswith("No balance exists at 4 or less.\nTask 2 takes 4.5")


def test_a_rule_can_rule_out_one_layout_alone():
    study = study_takt(line([4, 4, 4], CHAIN, 8, rules=Rules(together=[["1", "3"]])), [8, 11], iterations=20)
    assert [point.status for point in study.points] == ["proven", "impossible"] * 2
    assert list(study.obstacles) == ["straight"]
    assert study.to_frame()["stations"].isna().tolist() == [False, True] * 2


def test_a_step_is_saved_with_its_proofs():
    result = study_takt(jackson(11), iterations=20).headroom.step.result
    reopened = result_from_document(result_to_document(result))
    assert (reopened.instance.cycle_time, reopened.cycle_time_proven, reopened.stations_proven) == (
        10,
        True,
        True,
    )


def test_a_line_without_a_cycle_time_or_with_too_short_a_one_is_studied():
    for cycle_time in (None, 3):
        study = study_takt(jackson(cycle_time), iterations=5)
        assert study.headroom is None and study.step_at(10).stations == 5


def test_stopping_keeps_what_was_found_and_claims_no_more():
    stop, shares = threading.Event(), []
    study = study_takt(
        load_sample("bicycle"), time_limit=60, stop=stop, on_progress=lambda s: (shares.append(s), stop.set())
    )
    by_status = {point.status for point in study.points}
    assert "not found" in by_status and "impossible" not in by_status
    assert study.headroom.step.stations == 9 and shares[-1] == 1
    assert "not found in time" in " ".join(takt_findings(study))


def test_a_budget_of_work_repeats_and_the_u_never_needs_more_than_the_straight_line():
    bicycle = load_sample("bicycle")
    one, other = (study_takt(bicycle, [200, 230, 260], iterations=5) for _ in range(2))
    assert [step.balance for step in one.steps] == [step.balance for step in other.steps]
    for step in one.steps:
        assert Balance(bicycle.replace(cycle_time=step.cycle_time), step.balance.stations).feasible
        assert step.layout == "u" or step.cycle_time < 200 or one.saving(step.cycle_time) >= 0


@pytest.mark.parametrize("cycle_time", [0.012, 10, 8847])
def test_the_usual_grid_has_twenty_different_cycle_times_in_any_unit(cycle_time):
    grid = evenly_spaced(*usual_range(line([cycle_time / 3], cycle_time=cycle_time)))
    assert grid == sorted(set(grid)) and len(grid) == 20 and grid[0] < cycle_time < grid[-1]


def test_times_are_rounded_so_that_they_stay_true():
    assert [time_text(200 / 3, jackson(), is_bound=flag) for flag in (False, True)] == ["66.7", "66.6"]
    assert time_text(0.1 + 0.2, jackson(time_unit="min")) == "0.3 min"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: study_takt(jackson(), []), "from 1 to 200 cycle times, not 0"),
        (lambda: study_takt(jackson(), [10, -1]), "cannot be negative"),
        (lambda: study_takt(jackson(), ["ten"]), "not a number"),
        (lambda: study_takt(line([0, 0], cycle_time=1)), "takes no time"),
        (lambda: evenly_spaced(9, 7), "must be under the longest"),
        (lambda: evenly_spaced(7, 9, 1), "from 2 to 200"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
