"""OR-Tools CP-SAT: first the fewest stations, then the front by epsilon-constraint on the task groups."""

from itertools import pairwise

from ortools.sat.python import cp_model

from benchmarks.peer_cpsat_models import FrontModel, LineModel, StationsModel
from mmulb import Balance, solve
from mmulb.model.result import fronts_of
from mmulb.runtime.run import Run

STATIONS_SHARE = 0.6
# Solves for the front: its two ends, and then this many between them.
INNER_SOLVES = 2
# Each solve is short. In trials the defaults spent too much of it on presolve, and for the front,
# neighbourhood search on both workers did better than a full search on one of them.
PARAMETERS = {"max_presolve_iterations": 1, "cp_model_probing_level": 0, "symmetry_level": 0}


class Search(cp_model.CpSolverSolutionCallback):
    """It keeps every solution that CP-SAT meets, not only the last of each solve."""

    def __init__(self, run: Run) -> None:
        super().__init__()
        self.run = run
        self.front: tuple[Balance, ...] = ()
        self.solutions = 0

    def keep(self, *balances: Balance) -> None:
        fronts = fronts_of([*self.front, *balances])
        self.front = tuple(b for b in fronts if len(b.stations) == len(fronts[0].stations))
        self.solutions += len(balances)
        self.run.report([b.point for b in self.front], iteration=self.solutions, evaluations=self.solutions)

    def on_solution_callback(self) -> None:
        self.keep(self.line.read(self.value))

    def improve(self, line: LineModel, start: Balance, share: float) -> None:
        """Solve from `start`, for a share of the time that is left."""
        self.line = line
        line.hint(start)
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = max(
            0, share * ((self.run.time_limit or 0) - self.run.seconds)
        )
        solver.parameters.num_workers = self.run.threads
        solver.parameters.random_seed = self.run.seed
        solver.parameters.use_lns_only = isinstance(line, FrontModel)
        for name, value in PARAMETERS.items():
            setattr(solver.parameters, name, value)
        status = solver.solve(line.model, self)
        if status in (cp_model.MODEL_INVALID, cp_model.INFEASIBLE):
            raise RuntimeError(f"CP-SAT calls a model with a known solution {solver.status_name(status)}.")

    def seek_front(self) -> None:
        """Each solve gets an equal share of the time. One that empties a station starts the front afresh."""
        line = FrontModel(self.run.instance, len(self.front[0].stations))
        line.model.minimize(line.groups)
        self.improve(line, self.front[0], 1 / (INNER_SOLVES + 2))
        line.model.minimize(line.roughness)
        for left in range(INNER_SOLVES + 1, 0, -1):
            if len(self.front[0].stations) < line.stations:
                self.seek_front()
                return
            most = len(line.times) if left > INNER_SOLVES else self._widest_gap()
            line.limit_groups(most)
            self.improve(line, [balance for balance in self.front if balance.groups <= most][-1], 1 / left)

    def _widest_gap(self) -> int:
        """A limit on groups in the middle of the largest empty rectangle between neighbours on the front."""
        gaps = [
            ((b.groups - a.groups) * (a.smoothness - b.smoothness), (a.groups + b.groups) // 2)
            for a, b in pairwise(self.front)
        ]
        return max(gaps)[1] if gaps else self.front[0].groups


def search(run: Run) -> list[Balance]:
    greedy = solve(run.instance, algorithm="nsga2", iterations=1, seed=run.seed, extra_stations=0)
    solver = Search(run)
    solver.keep(*greedy.balances)
    if not greedy.stations_proven:
        line = StationsModel(run.instance, greedy.fewest_stations, greedy.lower_bound)
        solver.improve(line, solver.front[0], STATIONS_SHARE)
    solver.seek_front()
    return list(solver.front)
