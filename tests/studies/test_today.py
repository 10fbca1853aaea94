"""Today's line in the planner's own numbering, and who is who from one balance to the next."""

import random
from itertools import permutations, product
from pathlib import Path

import pytest

import mmulb
from mmulb import Balance, Editor, Rules, Station, evaluate, moves_between, rebalance, solve_unlocked
from mmulb.model.moves import best_pairs, fresh_label, with_labels_of
from mmulb.model.station import peak_work
from tests.brute_force import RULES, number, outcomes, tiny_line
from tests.lines import line

CASES = Path(__file__).parent / "cases"
CHAIN = [(1, 2), (2, 3), (3, 4)]


def labelled(balance):
    return {
        label: set(station.tasks) for label, station in zip(balance.labels, balance.stations, strict=True)
    }


def test_a_line_numbered_along_the_flow_holds():
    today = evaluate(mmulb.read(CASES / "numbered-in-flow-order.csv"))
    assert today.feasible
    assert [today.name_of(station) for station in today.crossovers] == ["Operator 2"]
    assert [today.names[station - 1] for station in today.flow_order] == list("12345")


def test_a_real_fault_in_such_a_line_is_the_only_one_reported():
    flow = mmulb.read(CASES / "numbered-in-flow-order.csv")
    today = evaluate(flow.replace(cycle_time=18.5))
    assert [violation.message[:10] for violation in today.violations] == ["Operator 2", "Operator 3"]


def test_gaps_close_and_a_numbering_that_works_stays():
    at = {"1": 30, "2": 30, "3": 20, "4": 10}
    today = evaluate(line([1] * 4, CHAIN, 2, current_stations=at, station_labels={20: "Test"}))
    assert today.feasible and today.labels == ("10", "Test", "30")
    assert today.stations == (Station((), ("4",)), Station((), ("3",)), Station(("1", "2")))


def test_stations_that_form_no_u_break_precedence():
    today = evaluate(line([1] * 4, CHAIN, 2, current_stations={"1": 1, "2": 2, "3": 1, "4": 2}))
    assert {violation.rule for violation in today.violations} == {"precedence"}


@pytest.mark.parametrize("seed", range(40))
def test_any_numbering_that_does_not_work_is_put_in_an_order_that_holds(seed):
    instance, dice = tiny_line(seed, RULES[2 + seed % 4 : 5], most_tasks=5), random.Random(seed)
    holding = [at for _, _, needed, at in outcomes(instance) if needed <= number(instance.cycle_time)]
    for at in dice.sample(holding, min(len(holding), 10)):
        numbers = dice.sample(range(1, 100), max(at.values()))
        today = evaluate(instance.replace(current_stations={t: numbers[k - 1] for t, k in at.items()}))
        assert "precedence" not in {violation.rule for violation in today.violations}
        assert today.feasible or list(map(int, today.labels)) == sorted(numbers)
        assert all(today.labels[today.station_of[task] - 1] == str(numbers[k - 1]) for task, k in at.items())


def test_many_free_tasks_take_the_side_with_the_lower_peak():
    today = evaluate(mmulb.read(CASES / "evaluate-false-peak.json"))
    assert today.feasible and today.peak_loads[0] == 27


@pytest.mark.parametrize("seed", range(20))
def test_inferred_sides_have_the_lowest_peak(seed):
    dice, free = random.Random(seed), [str(task) for task in range(4, 11)]
    times = [tuple(dice.randint(0, 9) for _ in "ABC") for _ in range(10)]
    arcs = [(1, 2), (2, 3), *((a, b) for b in range(4, 11) for a in range(4, b) if dice.random() < 0.15)]
    instance = line(times, arcs, 1, (1, 1, 1), rules=Rules(peak_limit=1))
    splits = (
        Station(["1", *(t for t in free if t not in back)], [*back, "3"])
        for sides in product((0, 1), repeat=len(free))
        for back in [[task for task, side in zip(free, sides, strict=True) if side]]
        if not any(str(a) in back and str(b) not in back for a, b in arcs)
    )
    inferred = evaluate(instance, [["1", "3", *free], ["2"]])
    assert "precedence" not in {violation.rule for violation in inferred.violations}
    assert inferred.peak_ticks[0] == min(peak_work(instance, split) for split in splits)


def test_an_intact_station_that_changes_its_place_moves_nothing():
    before = evaluate(line([1] * 4, CHAIN, 2), [["1"], ["2"], ["3", "4"]])
    after = evaluate(before.instance, [["3", "4"], ["1", "2"]])
    assert [move.task for move in moves_between(before, after)] in (["1"], ["2"])


@pytest.mark.parametrize("seed", range(30))
def test_pairs_are_the_best_of_all(seed):
    dice = random.Random(seed)
    worth = {pair: dice.randint(1, 6) for pair in product(range(6), repeat=2) if dice.random() < 0.4}
    pairs = best_pairs(worth)
    best = max(sum(worth.get(pair, 0) for pair in enumerate(order)) for order in permutations(range(6)))
    assert len(set(pairs.values())) == len(pairs) and sum(map(worth.get, pairs.items())) == best


@pytest.mark.parametrize(
    ("taken", "fresh"),
    [
        ("1 2 5", "6"),
        ("10 20", "30"),
        ("OP010 OP020", "OP030"),
        ("A1 B1", "3"),
        ("Packing 2", "3"),
        ("1 2–3", "4"),
    ],
)
def test_a_fresh_label_continues_the_series(taken, fresh):
    assert fresh_label(taken.split()) == fresh


def test_labels_follow_their_operators():
    at, labels = {"1": 1, "2": 1, "3": 2, "4": 3}, {1: "OP10", 2: "OP20", 3: "OP30"}
    today = evaluate(line([2, 2, 1, 3], CHAIN, 3, current_stations=at, station_labels=labels))
    editor = Editor(today)
    assert labelled(editor.move("3", 3)) == {"OP10": {"1", "2"}, "OP30": {"3", "4"}}
    assert labelled(editor.move_to_new_station("1", 1)) == {"OP40": {"1"}, "OP10": {"2"}, "OP30": {"3", "4"}}
    turned = with_labels_of(today, Balance(today.instance, today.stations[::-1]))
    assert turned.labels == ("OP30", "OP20", "OP10")
    found = [option.balance for option in rebalance(today, iterations=5)]
    for balance in [*found, *solve_unlocked(today, [3], iterations=5).balances]:
        assert labelled(balance)["OP30"] == {"4"} and len(labelled(balance)) == len(balance.stations)
