"""Each operator on worked cases, and the whole set of neighbours that each move can reach."""

from itertools import combinations, permutations

import numpy as np
import pytest

from mmulb.evolution.algorithms import accepts
from mmulb.evolution.encoded_line import to_line
from mmulb.evolution.operators import MOVES, crossover, mutate, restore_precedence, weight_mapping
from tests.evolution.scored import scored
from tests.lines import jackson

ORDER = (3, 0, 4, 1, 2)


def copies(order, count=2000):
    return np.tile(np.array(order, np.int32), (count, 1))


def reached(move):
    return set(map(tuple, MOVES[move](copies(ORDER), np.random.default_rng(1)).tolist()))


def test_weight_mapping_keeps_own_values_in_the_others_pattern():
    """In the segment, 7 2 5 runs high, low, middle, and 1 3 6 runs low, middle, high."""
    parents = np.array([[4, 1, 7, 2, 5, 3, 6], [5, 7, 1, 3, 6, 2, 4]])
    children = weight_mapping(parents, parents[::-1], np.array([[2]]), np.array([[5]]))
    assert children.tolist() == [[4, 1, 2, 5, 7, 3, 6], [5, 7, 6, 1, 3, 2, 4]]


def test_crossover_gives_the_tasks_of_a_segment_the_other_parents_sequence():
    def child(own, other, segment):
        borrowed = iter(task for task in other if task in segment)
        return tuple(next(borrowed) if task in segment else task for task in own)

    mother, father = ORDER, (2, 4, 1, 0, 3)
    segments = [range(start, end) for start, end in combinations(range(6), 2)]
    children = crossover(np.vstack([copies(mother), copies(father)]), 1, np.random.default_rng(1)).tolist()
    twins = {(tuple(a), tuple(b)) for a, b in zip(children[:2000], children[2000:], strict=True)}
    assert twins == {(child(mother, father, s), child(father, mother, s)) for s in segments}


@pytest.mark.parametrize("probability", [0, 0.3, 1])
def test_crossover_and_mutation_happen_with_their_probability(probability):
    rng, order = np.random.default_rng(1), tuple(range(200))
    parents = np.vstack([copies(order, 1000), copies(order[::-1], 1000)])
    crossed = (crossover(parents, probability, rng) != parents).any(axis=1)
    changes = (mutate(parents, probability, rng) != parents).sum(axis=1)
    assert crossed.mean() == pytest.approx(probability, abs=0.04)
    assert (changes == 2).mean() == pytest.approx(probability, abs=0.04)
    assert set(changes.tolist()) <= {0, 2}


def test_pairwise_interchange_reaches_every_swap():
    swaps = [{a: b, b: a} for a, b in combinations(ORDER, 2)]
    assert reached("pi") == {tuple(swap.get(task, task) for task in ORDER) for swap in swaps}


def test_insertion_reaches_every_move_of_one_task():
    def moved(old, new):
        order = list(ORDER)
        order.insert(new, order.pop(old))
        return tuple(order)

    assert reached("ip") == {moved(*places) for places in permutations(range(5), 2)}


def test_two_opt_reaches_every_reversal():
    cuts = [(a, b) for a, b in combinations(range(6), 2) if b - a > 1]
    assert reached("2-opt") == {ORDER[:a] + ORDER[a:b][::-1] + ORDER[b:] for a, b in cuts}


def test_three_opt_reaches_the_four_rejoinings_of_every_three_cuts():
    expected = set()
    for i, j, k in combinations(range(6), 3):
        b, c = ORDER[i:j], ORDER[j:k]
        middles = (b[::-1] + c[::-1], c + b, c[::-1] + b, c + b[::-1])
        expected |= {ORDER[:i] + middle + ORDER[k:] for middle in middles}
    assert reached("3-opt") == expected


@pytest.mark.parametrize("move", MOVES)
def test_a_single_task_stays_where_it_is(move):
    assert MOVES[move](copies([0], 3), np.random.default_rng(1)).tolist() == [[0]] * 3


def test_restoring_takes_the_available_task_of_highest_priority():
    valid = [1, 5, 3, 4, 7, 2, 6, 9, 8, 10, 11]
    wishes = np.array([range(11, 0, -1), valid], np.int32) - 1
    orders = restore_precedence(to_line(jackson()), wishes) + 1
    assert orders.tolist() == [[1, 5, 4, 3, 7, 9, 2, 6, 8, 10, 11], valid]


@pytest.mark.parametrize(
    ("neighbour", "accepted"),
    [((4, 11, 9), True), ((5, 9, 1), True), ((5, 7, 3), True), ((5, 8, 2), False), ((5, 9, 2), False),
     ((6, 6, 0), False)],
)  # fmt: skip
def test_acceptance(neighbour, accepted):
    assert accepts(scored((5, 8, 2)), scored(neighbour)).tolist() == [accepted]
