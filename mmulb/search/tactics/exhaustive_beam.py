"""The tactic `exhaustive_beam`: a beam so wide that it drops nothing. If it finds no line, there is none."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mmulb.search.budget import ENDLESS
from mmulb.search.findings import Findings
from mmulb.search.kernels.beam import NO_DOMINANCE, Beam, BeamSettings
from mmulb.search.tactics.station_beam import run_for_stations
from mmulb.search.worker import Worker


@dataclass(frozen=True)
class ExhaustiveTuning:
    """How much work a proof may take. Each try begins from nothing, with more work than the last."""

    first_work: int = 100_000
    growth: int = 4
    work_for_a_node: int = 20  # sets the width at which a try gives up
    least_nodes: int = 4  # the loads of one partial line may take the work divided by this


TUNING = ExhaustiveTuning()


class ExhaustiveBeam:
    """Raises the lower bound, by searching every line that has as many stations as the bound."""

    def __init__(self, findings: Findings, directions: Sequence[int]) -> None:
        self.findings, self.directions = findings, directions
        self.tries: dict[int, dict[int, int]] = {}  # by station count, then by direction

    @property
    def has_hope(self) -> bool:
        """False once every direction has run out of memory."""
        return bool(self._tries(self._unproven()))

    def attempt(self, worker: Worker) -> None:
        stations, most_nodes = self._unproven(), len(worker.layers.scores)
        if not (tries := self._tries(stations)):
            return
        direction = min(tries, key=tries.__getitem__)
        work = TUNING.first_work * TUNING.growth ** tries[direction]
        tries[direction] += 1
        width = min(work // TUNING.work_for_a_node, most_nodes)
        self.try_proof(worker, stations, direction, width, work)
        if worker.layers.state.dropped and width == most_nodes:
            del tries[direction]  # out of memory, which more work would not change

    def try_proof(self, worker: Worker, stations: int, direction: int, width: int, work: int) -> None:
        """Find a line of so many stations or prove that there is none, if the width and the work suffice."""
        for_loads = work // TUNING.least_nodes
        settings = BeamSettings.new(stations=stations, width=width, work=for_loads, for_proof=True)
        search_long_first(worker, self.findings, settings, direction, work)

    def _unproven(self) -> int:
        """The count to rule out next. Without any balance, the question is whether there is one at all."""
        return self.findings.lower_bound if self.findings.archive.fronts else self.findings.target

    def _tries(self, stations: int) -> dict[int, int]:
        return self.tries.setdefault(stations, dict.fromkeys(self.directions, 0))


def search_long_first(
    worker: Worker, findings: Findings, settings: BeamSettings, direction: int, most_work: int = ENDLESS
) -> None:
    """A beam over the whole line, with no bonuses. If it passes over nothing and fails, the bound rises."""
    times = findings.line.time
    dominance = findings.priorities.dominance if settings.for_proof else NO_DOMINANCE
    beam = Beam(settings, times.astype(float), np.full(settings.stations, direction), dominance)
    if not run_for_stations(worker, findings, beam, np.argsort(times, kind="stable"), most_work=most_work):
        return
    if whole := worker.built_lines(1):
        worker.offer(worker.balance_of(whole[0], beam.sides), findings.archive)
    elif not (worker.layers.state.dropped or worker.loads.cursor.cut):
        findings.raise_bound(int(settings.stations) + 1)
