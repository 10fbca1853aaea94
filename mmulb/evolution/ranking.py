"""Who is fitter: Pareto ranks, crowding distances, and the selections built on them."""

import moocore
import numpy as np

from mmulb.evolution.population import Population, join


def pareto_ranks(population: Population) -> np.ndarray:
    """Ranks from 0. Fewer stations always wins; equal counts are ranked on smoothness and relatedness."""
    # At one station count, relatedness and groups rise together.
    objectives = np.column_stack([population.smoothness, population.groups])
    ranks, next_rank = np.empty(population.size, np.int64), 0
    for stations in np.unique(population.stations):
        alike = population.stations == stations
        among_alike = moocore.pareto_rank(objectives[alike])
        ranks[alike] = next_rank + among_alike - among_alike.min()
        next_rank = ranks[alike].max() + 1
    return ranks


def crowding_distances(population: Population, ranks: np.ndarray) -> np.ndarray:
    """Deb's distance: the gap between a point's two neighbours in its rank. The ends have infinity."""
    # With two objectives, sorting a rank by one sorts it by the other.
    rows = np.lexsort((population.smoothness, ranks))
    sorted_ranks = ranks[rows]
    first = np.searchsorted(sorted_ranks, sorted_ranks)
    last = np.searchsorted(sorted_ranks, sorted_ranks, side="right") - 1
    places = np.arange(population.size)
    inner = places[(first < places) & (places < last)]
    distances = np.full(population.size, np.inf)
    distances[rows[inner]] = 0
    for objective in (population.smoothness[rows], population.relatedness[rows]):
        gaps, extents = (
            objective[inner + 1] - objective[inner - 1],
            (objective[last] - objective[first])[inner],
        )
        distances[rows[inner]] += gaps / np.where(extents == 0, 1, extents)
    return distances


def best_first(population: Population) -> np.ndarray:
    """The rows by the crowded comparison: a lower rank first, and within a rank the least crowded."""
    ranks = pareto_ranks(population)
    return np.lexsort((-crowding_distances(population, ranks), ranks))


def crowded_tournaments(population: Population, count: int, rng: np.random.Generator) -> np.ndarray:
    """The rows of `count` parents, each the better of two drawn at random."""
    ranks = pareto_ranks(population)
    distances = crowding_distances(population, ranks)
    one, other = rng.integers(population.size, size=(2, count))
    other_wins = np.where(
        ranks[one] == ranks[other], distances[other] > distances[one], ranks[other] < ranks[one]
    )
    return np.where(other_wins, other, one)


def survivors(parents: Population, offspring: Population) -> Population:
    """NSGA-II's elitism: the better half of both generations."""
    both = join([parents, offspring])
    return both.take(best_first(both)[: parents.size])


def update_elite(elite: Population, good: Population, most: int, rng: np.random.Generator) -> Population:
    """COIN's elitism: the first rank of both, thinned to `most` by tournaments on crowding distance."""
    both = join([elite, good])
    front = both.take(pareto_ranks(both) == 0)
    if front.size <= most:
        return front
    distances = crowding_distances(front, np.zeros(front.size, np.int64)).tolist()
    left, winners = list(range(front.size)), []
    for one, other in _distinct_pairs(front.size - np.arange(most), rng):
        winners.append(left.pop(other if distances[left[other]] > distances[left[one]] else one))
    return front.take(winners)


def _distinct_pairs(sizes: np.ndarray, rng: np.random.Generator) -> list[list[int]]:
    """For each size, two different numbers below it."""
    one = rng.integers(sizes)
    return np.column_stack([one, (one + rng.integers(1, sizes)) % sizes]).tolist()
