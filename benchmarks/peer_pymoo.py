"""pymoo's NSGA-II, over random keys and mmulb's compiled decoder."""

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from mmulb import Balance
from mmulb.evolution.archive import Archive
from mmulb.evolution.decoder import decode
from mmulb.evolution.encoded_line import to_line
from mmulb.evolution.operators import restore_precedence
from mmulb.runtime.run import Run


class Balancing(Problem):
    """Half the genes are task priorities and half are the decoder's coins, so that a child inherits both."""

    def __init__(self, run: Run) -> None:
        super().__init__(n_var=2 * len(run.instance.tasks), n_obj=2, xl=0.0, xu=1.0)
        self.line = to_line(run.instance)
        self.archive = Archive(run.instance, extra_stations=0)

    def _evaluate(self, genes: np.ndarray, out: dict[str, np.ndarray], *_: object, **__: object) -> None:
        priorities, coins = np.hsplit(genes, 2)
        orders = restore_precedence(self.line, priorities.argsort(axis=1).astype(np.int32))
        population = decode(self.line, orders, coins > 0.5)
        self.archive.offer(population)
        # Both objectives are scaled to at most 1, so one station fewer outweighs them.
        scaled = [population.smoothness / max(1, self.line.capacity), population.groups / orders.shape[1]]
        out["F"] = np.column_stack(scaled) + 2 * population.stations[:, None]


def search(run: Run) -> list[Balance]:
    problem = Balancing(run)
    # Equal genes are rare among real numbers, and the search for them is slow.
    algorithm = NSGA2(pop_size=100, eliminate_duplicates=False)
    algorithm.setup(problem, termination=NoTermination(), seed=run.seed)
    while not (run.history and run.interrupted()):
        algorithm.next()
        run.report(problem.archive.points, iteration=algorithm.n_gen, evaluations=algorithm.evaluator.n_eval)
    return problem.archive.balances()
