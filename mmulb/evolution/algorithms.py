"""The five algorithms, with their steps numbered as in sections 4.1 and 5.2 of the paper."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial

import numpy as np

from mmulb.evolution.evolution import Evolution, Interrupted
from mmulb.evolution.matrix import initial_matrix, learn
from mmulb.evolution.operators import MOVES, crossover, mutate
from mmulb.evolution.population import Population, join
from mmulb.evolution.ranking import best_first, crowded_tournaments, pareto_ranks, survivors, update_elite
from mmulb.evolution.settings import TITLES, Settings
from mmulb.model.instance import Instance
from mmulb.model.parts import Model, Task
from mmulb.runtime.run import Algorithm, Outcome, Run


def coin(evolution: Evolution, share: float = 1) -> Population:
    """COIN, for a share of the budget. It returns the elite list, filled up from the last generation."""
    settings, elite = evolution.settings, None
    matrix = initial_matrix(evolution.line)  # 1
    for _ in evolution.generations(share, matrix):
        population = evolution.evaluate(evolution.sample(matrix))  # 2, 3
        ranks = pareto_ranks(population)
        good = population.take(ranks == 0)  # 5a
        bad = population.take((ranks == ranks.max()) & (ranks > 0))  # 5b
        learn(evolution.line, matrix, good.orders, bad.orders, settings.learning_rate)  # 6
        elite = update_elite(elite, good, settings.population, evolution.rng) if elite else good  # 4, 7
    assert elite is not None
    return join([elite, population.take(best_first(population)[: settings.population - elite.size])])


def nsga2(evolution: Evolution, parents: Population | None = None) -> None:
    """MNSGA-II. With both local searches set to "none", as they are for `nsga2`, it is Deb's NSGA-II."""
    settings, rng = evolution.settings, evolution.rng
    if parents is None:
        parents = evolution.evaluate(evolution.random_orders())  # 1
        parents = local_search(evolution, parents, settings.initial_search)  # 2
    for _ in evolution.generations():
        pool = crowded_tournaments(parents, parents.size + parents.size % 2, rng)  # 3, 4, 5
        children = crossover(parents.orders[pool], settings.crossover_probability, rng)  # 6
        children = mutate(children[: parents.size], settings.mutation_probability, rng)
        offspring = evolution.evaluate(evolution.restore(children))
        offspring = local_search(evolution, offspring, settings.mutation_search)  # 7
        parents = survivors(parents, offspring)  # 8


def hybrid(evolution: Evolution) -> None:
    """CNSGA-II, or with a local search after mutation COIN-MA: COIN's final solutions start NSGA-II."""
    nsga2(evolution, coin(evolution, evolution.settings.coin_share))


def local_search(evolution: Evolution, population: Population, search: str) -> Population:
    """Each individual tries a few random neighbours in turn, and moves on to any that is accepted."""
    for _ in range(evolution.settings.neighbours if search in MOVES else 0):
        neighbours = evolution.evaluate(evolution.restore(MOVES[search](population.orders, evolution.rng)))
        own = np.arange(population.size)
        rows = np.where(accepts(population, neighbours), population.size + own, own)
        population = join([population, neighbours]).take(rows)
    return population


def accepts(current: Population, neighbours: Population) -> np.ndarray:
    """Fewer stations, or as many and either a lower smoothness or a lower relatedness."""
    gains = (neighbours.smoothness < current.smoothness) | (neighbours.groups < current.groups)
    return np.where(neighbours.stations == current.stations, gains, neighbours.stations < current.stations)


_STEPS: dict[str, Callable[[Evolution], object]] = {
    "coin": coin,
    "nsga2": nsga2,
    "mnsga2": nsga2,
    "cnsga2": hybrid,
    "coin-ma": hybrid,
}


def _search(name: str, run: Run) -> Outcome:
    evolution = Evolution(run, Settings.for_line(name, len(run.instance.tasks), run.settings))
    with suppress(Interrupted):
        _STEPS[name](evolution)
    return evolution.finish()


@cache
def _compile() -> None:
    """Two generations of a hybrid call every kernel."""
    line = Instance([Task("1", {"A": 1})], [Model("A")], cycle_time=1)
    _search("cnsga2", Run(instance=line, iterations=2, settings={"population": 2, "coin_share": 0.5}))


ALGORITHMS = {name: Algorithm(partial(_search, name), _compile) for name in TITLES}
