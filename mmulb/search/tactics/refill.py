"""The tactic `refill`: it shortens the cycle time of a balance by filling stretches of it anew.

A beam leaves its idle time where it ends, so even a stretch with no overload passes idle time along.
"""

from dataclasses import dataclass

import numpy as np

from mmulb.search.findings import Findings
from mmulb.search.kernels import loads, unassigned
from mmulb.search.kernels.beam import Beam, BeamSettings
from mmulb.search.kernels.packed_line import PackedBalance
from mmulb.search.tactics import station_beam
from mmulb.search.tactics.stretches import any_direction, splice, statuses
from mmulb.search.worker import Range, Worker


@dataclass(frozen=True)
class RefillTuning:
    """Which stretches are filled anew, and by how wide a beam."""

    overloaded_chance: float = 0.6  # that a stretch is grown from an overloaded station
    stations: Range = (3, 16)  # in a stretch, or more if their work does not fit yet
    work_for_loads: Range = (200, 5000)  # of one partial line
    least_effort: float = 30_000  # of an attempt
    effort_share: float = 1 / 300  # or this much of the work so far, if that is more
    effort_spread: Range = (0.3, 3)
    option_share: Range = (0.4, 1)  # of the work left for a load, how much its first option may use


TUNING = RefillTuning()


class Refill:
    """Turns a balance with a few stations just over the cycle time or the peak limit into one with none."""

    def __init__(self, findings: Findings, balance: PackedBalance) -> None:
        self.findings, self.balance = findings, balance
        self._figures: tuple[np.ndarray, np.ndarray] | None = None  # each station's load and excess

    def attempt(self, worker: Worker) -> None:
        if self._figures is None:
            worker.offer(self.balance, self.findings.archive)
            self._figures = worker.loads_in_draft(), worker.excess_in_draft()
        if refilled := self._refill(worker, self._stretch(worker, *self._figures)):
            worker.offer(refilled, self.findings.archive)
            if worker.draft.sums.faults == 0:  # with fewer stations, some task may not be allowed at its own
                self.balance, self._figures = refilled, (worker.loads_in_draft(), worker.excess_in_draft())

    def _stretch(self, worker: Worker, load: np.ndarray, excess: np.ndarray) -> range:
        """Grown at random from one station, until it is long enough and has room for its work."""
        count, idle = len(load), worker.line.limits.capacity - load
        is_aimed = excess.any() and worker.by_chance(TUNING.overloaded_chance)
        first = int(worker.random.choice(np.flatnonzero(excess) if is_aimed else count))
        end, size = first + 1, worker.draw(TUNING.stations)
        while end - first < count and (end - first < size or idle[first:end].sum() < 0):
            if end == count or (first > 0 and worker.by_chance(0.5)):
                first -= 1
            else:
                end += 1
        return range(first, end)

    def _refill(self, worker: Worker, stretch: range) -> PackedBalance | None:
        findings, rest = self.findings, worker.loads.rest
        direction, work = any_direction(worker), int(worker.draw(TUNING.work_for_loads))
        effort = max(TUNING.least_effort, TUNING.effort_share * worker.work) * worker.draw(
            TUNING.effort_spread
        )
        width = min(max(2, effort / (len(stretch) * work)), station_beam.TUNING.widest)
        settings = BeamSettings.new(
            first_station=stretch.start, stations=len(stretch), width=width, work=work
        )
        kind = station_beam.favoured_kind(worker, findings)
        values = station_beam.task_values(worker, findings, direction, kind)
        rest.weights[:], status = findings.weights, statuses(self.balance, stretch, direction)
        unassigned.restart(findings.line, rest, station_beam.long_first(worker), status)
        loads.reset(worker.loads, share=worker.draw(TUNING.option_share))
        beam = Beam(settings, values, np.full(len(stretch), direction), findings.priorities.dominance)
        if worker.run_beam(beam, lambda: not findings.is_count_settled) and (built := worker.built_lines(1)):
            return splice(worker, self.balance, stretch, built[0], direction)
        return None
