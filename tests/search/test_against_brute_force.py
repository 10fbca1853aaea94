"""Every claim of proof, checked on lines small enough to list all their balances."""

from itertools import combinations

import pytest

from mmulb import InfeasibleError, InputError, solve
from mmulb.search.bounds import lower_bound
from mmulb.search.contradictions import plain_contradiction
from tests.brute_force import CELLS, RULES, all_balances, exact_fronts, shortest_cycle_time, tiny_line

AMPLE = 2_000


def combinations_of(names):
    return [chosen for size in range(1, len(names) + 1) for chosen in combinations(names, size)]


EVERY_COMBINATION = combinations_of(RULES)


def check_fronts(instance, found):
    fronts = exact_fronts(instance, found)
    if not fronts:
        with pytest.raises(InfeasibleError, match="bottleneck" if instance.slow_machines else "impossible"):
            solve(instance, iterations=AMPLE)
        return
    assert plain_contradiction(instance) is None
    assert lower_bound(instance) <= min(fronts)
    result = solve(instance, iterations=AMPLE)
    assert result.stations_proven
    assert result.front_proven
    assert list(result.fronts) == [stations for stations in fronts if stations <= min(fronts) + 2]
    for stations, front in result.fronts.items():
        assert [(b.groups, b.smoothness) for b in front] == [
            pytest.approx(point) for point in fronts[stations]
        ]


def check_cycle_time(instance, found, stations):
    shortest = shortest_cycle_time(instance, found, stations)
    if instance.total_time == 0 or shortest is None:
        with pytest.raises(InfeasibleError if instance.total_time else InputError):
            solve(instance, stations=stations, iterations=AMPLE)
        return
    result = solve(instance, stations=stations, iterations=AMPLE, stations_only=True)
    assert result.instance.cycle_time == pytest.approx(float(shortest), rel=1e-8)
    assert result.cycle_time_proven
    assert result.cycle_time_bound <= float(shortest) * (1 + 1e-14)
    assert all(balance.head_count <= stations for balance in result.balances)


def check(seed, rules=(), most_tasks=5):
    instance = tiny_line(seed, rules, most_tasks)
    found = list(all_balances(instance))
    check_fronts(instance, found)
    check_cycle_time(instance, found, 1 + seed % (7 if instance.rules.share_long_tasks else 4))


@pytest.mark.parametrize("seed", range(60))
def test_lines_without_rules(seed):
    check(seed)


@pytest.mark.parametrize("rules", EVERY_COMBINATION, ids="+".join)
def test_every_combination_of_rules(rules):
    for seed in range(4):
        check(10 * EVERY_COMBINATION.index(rules) + seed, rules)


@pytest.mark.parametrize("added", combinations_of(CELLS), ids="+".join)
def test_machines_and_shared_tasks_under_every_combination_of_rules(added):
    for seed, rules in enumerate([(), *EVERY_COMBINATION], 100 * combinations_of(CELLS).index(added)):
        check(seed, (*rules, *added), most_tasks=4)


@pytest.mark.parametrize("other", [*RULES, *CELLS])
def test_single_equipment_beside_each_other_rule(other):
    for seed in range(8):
        check(seed, ("single_equipment", other))


@pytest.mark.parametrize(
    "rules", [("crossover_time",), ("share_long_tasks",), ("share_long_tasks", "peak_limit")], ids="+".join
)
def test_rules_that_change_a_load(rules):
    for seed in range(1_000, 1_012):
        check(seed, rules)
