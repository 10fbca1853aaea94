"""Many short searches of one line, each at another cycle time. They share all that takes time to set up."""

import threading
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.runtime.run import Run
from mmulb.search.any_cycle import LineAtAnyCycle
from mmulb.search.archive import Archive
from mmulb.search.bounds import Weighing
from mmulb.search.budget import Budget
from mmulb.search.cycle_grid import CycleGrid
from mmulb.search.dispatcher import OVERHEAD
from mmulb.search.findings import Findings
from mmulb.search.kernels.beam import TIGHTER_END
from mmulb.search.tactics.fewest import FewestStations
from mmulb.search.translation import to_balance
from mmulb.search.worker import Worker


@dataclass(frozen=True)
class ProbeTuning:
    """Most probes are answered at once, so what takes time to set up waits until one has resisted."""

    work_before_weighing: int = 300_000
    work_before_packing: int = 5_000_000
    work_for_a_node: int = 40  # sets the width at which a quick proof gives up
    overrun: int = 4  # the attempt that is under way may go on to this multiple of the work allowed


TUNING = ProbeTuning()


class Probed(NamedTuple):
    """The answer to a probe: a balance, if one was found, and the most operators that are proven too few."""

    balance: Balance | None
    too_few: int


class _PlainFindings(Findings):
    """Findings that are quick to set up, because their only bound comes from the total time."""

    def __post_init__(self) -> None:
        self.archive, self.weighings, self._lock = Archive(len(self.line.time)), [], threading.Lock()
        self.add_weighings([Weighing(self.line.time, max(1, int(self.line.limits.capacity)))])


class _Probe(FewestStations):
    """The search whether so many stations can keep one cycle time. Asked again, it goes on where it was."""

    def __init__(self, findings: Findings) -> None:
        super().__init__(findings)
        self.work = 0
        self.clock = Counter[tuple[str, int]]()  # each tactic's work, divided by its share

    def prove_quickly(self, worker: Worker, work: int) -> None:
        """Most cycle times that are too short fail within a few stations of the tighter end."""
        direction = TIGHTER_END if TIGHTER_END in self.directions else self.directions[0]
        width = max(1, work // TUNING.work_for_a_node)
        self.exhaustive.try_proof(worker, self.findings.target, direction, width, work)

    def go_on(self, worker: Worker, effort: int) -> None:
        """Share that much more work among the tactics, as the dispatcher would on one thread."""
        worker.work, until = self.work, self.work + effort
        while worker.work < until and not worker.budget.is_spent() and (tactics := self.tactics(1)):
            due = [t for t in tactics if t.name != "packing_bound" or self.work > TUNING.work_before_packing]
            tactic = min(due, key=lambda t: (self.clock[t.key], t.key != ("station_beam", TIGHTER_END)))
            before = worker.work
            tactic.attempt(worker)
            worker.spend(OVERHEAD)
            self.clock[tactic.key] += round((worker.work - before) / tactic.share)
        self.work = worker.work


class Probes:
    """Answers many questions of the form: can so many operators keep this cycle time on this line?

    Cycle times are in the grid's ticks. Any thread may ask.
    """

    def __init__(self, line: Instance, grid: CycleGrid, run: Run) -> None:
        self.grid, self.run = grid, run
        self._line = LineAtAnyCycle(line, grid)
        self.roomy = self._line.roomy
        self._undecided: dict[tuple[Fraction, int], _Probe] = {}
        self._workers: dict[int, Worker] = {}
        self._packed_at = lru_cache(64)(self._line.at)

    def greedily(self, cycle: Fraction) -> Probed:
        """Some balance, whatever is left of the time. Without rules, this cannot fail."""
        if (probe := self._new(cycle, None)) is None:
            return Probed(None, 0)
        probe.build_greedily(self._worker(probe, Budget()))
        return self._outcome(probe, cycle)

    def ask(self, cycle: Fraction, operators: int, effort: int, *, proof_only: bool = False) -> Probed:
        """Whether so many operators can keep this cycle time, with about that much work."""
        stations = min(operators - self._line.helpers_at(cycle), len(self.roomy.tasks))
        if stations < 1:
            return Probed(None, operators)
        waiting = None if proof_only else self._undecided.pop((cycle, stations), None)
        if (probe := waiting or self._new(cycle, stations)) is None:
            return Probed(None, 0)
        if not proof_only and probe.work <= TUNING.work_before_weighing < probe.work + effort:
            weighed = Findings(probe.findings.line, 1)
            probe.findings.add_weighings(weighed.weighings)
            probe.findings.raise_bound(weighed.lower_bound)
        worker = self._worker(probe, Budget(self.run.interrupted, TUNING.overrun * (probe.work + effort)))
        if proof_only and not probe.findings.is_count_settled:
            probe.prove_quickly(worker, effort)
        elif not proof_only:
            probe.go_on(worker, effort)
            if not probe.findings.is_count_settled:
                self._undecided[cycle, stations] = probe
        return self._outcome(probe, cycle)

    def _new(self, cycle: Fraction, stations: int | None) -> _Probe | None:
        if (packed := self._packed_at(cycle)) is None:
            return None
        findings = _PlainFindings(*packed, stations)
        findings.priorities = self._line.priorities_for(findings.line)
        return _Probe(findings)

    def _worker(self, probe: _Probe, budget: Budget) -> Worker:
        if (thread := threading.get_ident()) not in self._workers:
            self._workers[thread] = Worker(self._line.packed, [self.run.seed, len(self._workers)])
        worker = self._workers[thread]
        worker.line, worker.budget = probe.findings.line, budget
        return worker

    def _outcome(self, probe: _Probe, cycle: Fraction) -> Probed:
        archive, helpers = probe.findings.archive, self._line.helpers_at(cycle)
        balance = to_balance(self.roomy, archive.front(archive.fewest)[0].balance) if archive.fronts else None
        return Probed(balance, probe.findings.lower_bound - 1 + helpers)
