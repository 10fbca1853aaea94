"""What a caller sees of the searches on fixed benches, beyond their figures."""

import threading
from itertools import permutations

import pytest

import mmulb
from mmulb import Cell, Editor, InfeasibleError, InputError, NotFoundError, Rules
from mmulb.model.cell import cell_problems
from mmulb.saving.samples import load_sample
from tests import brute_force
from tests.lines import line
from tests.small_cells import small_cell
from tests.uncompiled import called_uncompiled

CELL = load_sample("machining-cell")


def shortest(instance, operators):
    return mmulb.solve(instance, stations=operators, stations_only=True, iterations=100)


@pytest.mark.parametrize("algorithm", mmulb.ALGORITHMS[1:])
def test_the_papers_algorithms_refuse_benches_by_name(algorithm):
    with pytest.raises(InputError, match=f"{algorithm} cannot keep fixed benches"):
        mmulb.solve(CELL, algorithm=algorithm)


def test_each_of_five_operators_speeds_the_sample_up():
    cycle_times = [shortest(CELL, operators).instance.cycle_time for operators in range(1, 7)]
    assert cycle_times[:5] == sorted(set(cycle_times), reverse=True)


def test_a_bench_that_is_too_long_is_named():
    with pytest.raises(InfeasibleError, match=r"Bench 1 takes 9, longer than the cycle time of 6\."):
        mmulb.solve(line([4, 5, 1], [], 6, cell=Cell([["1", "2"], ["3"]])))


def test_a_rule_that_the_benches_rule_out_is_named():
    ruled = line(
        [4, 5, 1], [], 6, layout="straight", rules=Rules(together=[["1", "3"]]), cell=Cell(list("123"))
    )
    with pytest.raises(InfeasibleError, match=r"(?s)together: tasks 1, 3.*The benches are fixed"):
        mmulb.solve(ruled)


def test_a_stopped_search_has_a_balance_and_claims_no_front():
    stop = threading.Event()
    stop.set()
    result = mmulb.solve(CELL, stop=stop)
    assert result.stations_proven and not result.front_proven
    fastest = mmulb.solve(CELL, stations=3, stop=stop)
    assert fastest.cycle_time_bound < shortest(CELL, 3).instance.cycle_time < fastest.instance.cycle_time


def test_locked_stations_keep_their_benches():
    balance = mmulb.solve(CELL).recommended
    faster = mmulb.evaluate(CELL.with_cycle_time(max(balance.loads) - 1), balance.stations)
    lightest = 1 + balance.loads.index(min(balance.loads))
    options = mmulb.rebalance(faster, locked=[lightest], iterations=100)
    assert {option.balance.stations[lightest - 1].tasks for option in options} == {
        balance.stations[lightest - 1].tasks
    }


def test_a_rise_in_demand_moves_nothing_on_the_floor():
    balance = mmulb.solve(CELL).recommended
    answer = mmulb.study_demand(balance, 30, iterations=100).recommended.balance
    assert answer.feasible and answer.path == balance.path and answer.head_count > balance.head_count


def test_a_move_by_hand_shifts_the_hand_over_point():
    chain = line([1] * 6, [], 9, cell=Cell([["1"], ["2"], ["3", "4"], ["5"], ["6"]]))
    editor = Editor(mmulb.evaluate(chain, [list("12345"), ["6"]]))
    assert [station.tasks for station in editor.move("4", 2).stations] == [("1", "2"), tuple("3456")]
    enclosed = editor.move_to_new_station("5", 1)
    assert enclosed.feasible and [s.tasks for s in enclosed.stations] == [("1", "2"), tuple("346"), ("5",)]


def output(instance, head_counts):
    total = 0
    for operators in head_counts:
        try:
            total += 1 / shortest(instance, operators).instance.cycle_time
        except InfeasibleError:
            continue
    return total


def arranging_gains(given):
    """Whether it does, having checked that no order of the benches is better."""
    cells = (given.cell.replace(benches=order) for order in permutations(given.cell.benches))
    best = max(output(given.replace(cell=c), [2, 3]) for c in cells if not cell_problems(c, given.tasks))
    if not best:
        with pytest.raises(NotFoundError):
            mmulb.arrange(given, [2, 3], iterations=1)
        return False
    arranged = mmulb.arrange(given, [2, 3], iterations=1)
    assert set(arranged.cell.benches) == set(given.cell.benches)
    assert output(arranged, [2, 3]) == pytest.approx(best)
    return arranged != given


def test_arranging_finds_the_best_order_of_small_cells_under_each_rule():
    rules = [*brute_force.RULES, *brute_force.CELLS]
    assert sum(arranging_gains(small_cell(seed, [rule], 4)) for seed, rule in enumerate(rules * 2)) >= 3


def test_arranging_repeats_itself_and_gains():
    chair = load_sample("office-chair")
    given = mmulb.fix_benches(mmulb.evaluate(chair, [chair.order]), walk_per_metre=0.9)
    first, second = (mmulb.arrange(given, range(3, 6), iterations=3) for _ in range(2))
    assert first == second
    assert output(first, range(3, 6)) > output(given, range(3, 6))


@pytest.mark.parametrize(
    ("instance", "operators", "message"),
    [
        (CELL.replace(cell=None), 3, "no benches to arrange"),
        (CELL, [], "from 1 to 100 head counts"),
        (CELL, range(10**12), "A head count is 0"),
        (CELL, "6-12", "A head count is '6'"),
    ],
)
def test_arranging_refuses_what_makes_no_sense(instance, operators, message):
    with pytest.raises(InputError, match=message):
        mmulb.arrange(instance, operators)


def answers():
    """One from each kernel."""
    result = mmulb.solve(CELL, iterations=100, extra_stations=0)
    faster = mmulb.evaluate(CELL.with_cycle_time(50), result.recommended.stations)
    balances = [*result.balances, *(option.balance for option in mmulb.rebalance(faster, iterations=1))]
    order = mmulb.arrange(small_cell(3, ["apart"]), [2, 3], iterations=1).cell.order
    return [[list(balance.station_of.values()) for balance in balances], list(order)]


def test_the_answers_are_the_same_without_numba():
    assert called_uncompiled(answers) == answers()
