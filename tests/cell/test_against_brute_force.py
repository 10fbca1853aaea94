"""On small cells, every answer is the one that trying every balance gives."""

import random
from itertools import combinations, permutations

import pytest

import mmulb
from mmulb import InfeasibleError
from tests import brute_force
from tests.small_cells import all_balances, small_cell

RULES = tuple(dict.fromkeys((*brute_force.RULES, *brute_force.CELLS, "single_equipment")))
COMBINATIONS = [rules for size in range(len(RULES) + 1) for rules in combinations(RULES, size)]
# Most lines with many rules have no balance at all, so those with few are tried more often.
FEW = [rules for rules in COMBINATIONS if len(rules) <= 2]


def check_fronts(line, balances):
    expected = brute_force.exact_fronts(line, balances)
    if not expected:
        with pytest.raises(InfeasibleError):
            mmulb.solve(line, iterations=1000)
        return
    result = mmulb.solve(line, iterations=1000)
    assert result.front_proven and result.lower_bound == min(expected)
    assert {m: [(b.groups, pytest.approx(b.smoothness)) for b in f] for m, f in result.fronts.items()} == {
        m: front for m, front in expected.items() if m <= min(expected) + 2
    }


def check_cycle_time(line, balances, operators):
    if not line.total_time:
        return
    expected = brute_force.shortest_cycle_time(line, balances, operators)
    if expected is None:
        with pytest.raises(InfeasibleError):
            mmulb.solve(line, stations=operators, stations_only=True, iterations=1000)
        return
    result = mmulb.solve(line, stations=operators, stations_only=True, iterations=1000)
    assert result.instance.cycle_time == pytest.approx(float(expected))
    assert result.cycle_time_proven and result.fewest_operators <= operators
    assert result.instance.cell == line.cell


@pytest.mark.parametrize("part", range(4))
def test_fronts_and_cycle_times_under_every_combination_of_rules(part):
    for seed, rules in list(enumerate([*COMBINATIONS, *FEW * 3]))[part::4]:
        line = small_cell(seed, rules, most_tasks=6)
        balances = list(all_balances(line))
        check_fronts(line, balances)
        check_cycle_time(line, balances, 1 + seed % 5)


def fewest_moves(start, at):
    """With every way to pair the operators."""
    size = max(*start.values(), *at.values())
    pairings = permutations(range(1, size + 1))
    return min(sum(becomes[was - 1] != at[task] for task, was in start.items()) for becomes in pairings)


def check_moves(line, seed):
    """From any start. Returns whether the line has a balance."""
    cycle, dice = brute_force.number(line.cycle_time), random.Random(seed)
    helpers = brute_force.helpers_at(line, cycle)
    needs = ((o, brute_force.cycle_needed(o, brute_force.crews(o, helpers))) for o in all_balances(line))
    holding = [outcome for outcome, needed in needs if needed <= cycle]
    if not holding or line.slow_machines:
        return False
    anywhere = {task.id: dice.randint(1, 3) for task in line.tasks}
    start = mmulb.evaluate(line, [[t for t in anywhere if anywhere[t] == k] for k in set(anywhere.values())])
    fewest = min(len(outcome.loads) for outcome in holding)
    expected = min(fewest_moves(start.station_of, o.at) for o in holding if len(o.loads) == fewest)
    options = mmulb.rebalance(start, iterations=1000)
    assert min(len(o.moves) for o in options if len(o.balance.stations) == fewest) == expected
    return True


def test_rebalancing_finds_the_fewest_moves_for_the_fewest_stations():
    assert sum(check_moves(small_cell(seed, rules, 5), seed) for seed, rules in enumerate(FEW)) > 15


def check_takt_study(line):
    for step in mmulb.study_takt(line, iterations=100).steps if line.total_time else ():
        shaped = line.replace(layout=step.layout)
        expected = brute_force.shortest_cycle_time(shaped, list(all_balances(shaped)), step.stations)
        assert step.cycle_time_bound <= float(expected) * (1 + 1e-9) <= step.cycle_time * (1 + 2e-9)
        assert step.balance.feasible
        assert step.is_proven or line.rules.share_long_tasks


def test_a_takt_study_is_exact_for_both_layouts():
    for seed, rules in enumerate(FEW[::3]):
        check_takt_study(small_cell(seed, rules, most_tasks=5))
