"""Many short searches of one line, each at another cycle time. They share all that takes time to set up."""

import math
import threading
from collections import Counter
from collections.abc import Hashable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.numbers import exact
from mmulb.runtime.run import Run
from mmulb.search.archive import Archive
from mmulb.search.bounds import Weighing, lower_bound
from mmulb.search.budget import Budget
from mmulb.search.contradictions import plain_contradiction
from mmulb.search.cycle_grid import CycleGrid
from mmulb.search.findings import Findings
from mmulb.search.kernels.beam import TIGHTER_END, BeamSettings
from mmulb.search.kernels.packed_line import PackedLine
from mmulb.search.priorities import Priorities
from mmulb.search.tactics.fewest import FewestStations
from mmulb.search.translation import build_line, pack_line, to_balance, with_cycle
from mmulb.search.worker import Worker

# Weighings and the packing relaxation pay only for a question that has withstood this much work.
_WORK_BEFORE_WEIGHING, _WORK_BEFORE_PACKING = 300_000, 5_000_000
_OVERHEAD = 3_000


class Probed(NamedTuple):
    """A balance that was found, if any, and the most operators that are proven too few."""

    balance: Balance | None
    too_few: int


class _PlainFindings(Findings):
    """It weighs the tasks by their times alone."""

    def __post_init__(self) -> None:
        self.archive, self.weighings, self._lock = Archive(len(self.line.time)), [], threading.Lock()
        self.add_weighings([Weighing(self.line.time, max(1, int(self.line.limits.capacity)))])


class _Probe(FewestStations):
    """One question. It goes on where it left off when it is asked again."""

    def __init__(self, findings: Findings) -> None:
        super().__init__(findings)
        self.work, self.clock = 0, Counter[Hashable]()

    def prove_quickly(self, worker: Worker, work: int) -> None:
        """Most cycle times that are too short fail within a few stations of the tighter end."""
        settings = BeamSettings.new(
            stations=self.findings.target, width=max(1, work // 40), work=work // 4, for_proof=True
        )
        self._search(
            worker, settings, TIGHTER_END if TIGHTER_END in self.directions else self.directions[0], work
        )

    def go_on(self, worker: Worker, effort: int) -> None:
        worker.work, until = self.work, self.work + effort
        while worker.work < until and not worker.budget.is_spent() and (tactics := self.tactics(1)):
            due = [t for t in tactics if t.name != "packing" or self.work > _WORK_BEFORE_PACKING]
            tactic = min(due, key=lambda t: (self.clock[t.name], t.name != ("beam", TIGHTER_END)))
            before = worker.work
            tactic.attempt(worker)
            worker.spend(_OVERHEAD)
            self.clock[tactic.name] += round((worker.work - before) / tactic.share)
        self.work = worker.work


class Probes:
    """For one layout. Cycle times are in the grid's ticks. Any thread may ask."""

    def __init__(self, line: Instance, grid: CycleGrid, run: Run) -> None:
        self.grid, self.run = grid, run
        self.roomy = line.with_cycle_time(grid.cycle_time(grid.ample))
        self._line, self._least = pack_line(self.roomy), lower_bound(self.roomy)
        self._priorities = Priorities(self._line)
        self._undecided: dict[tuple[Fraction, int], _Probe] = {}
        self._workers: dict[int, Worker] = {}
        self._packed_at = lru_cache(64)(self._pack)

    def greedily(self, cycle: Fraction) -> Probed:
        """Some balance, whatever is left of the time. Without rules, this cannot fail."""
        if (probe := self._new(cycle, None)) is None:
            return Probed(None, 0)
        probe.build_greedily(self._worker(probe, Budget()))
        return self._outcome(probe, cycle)

    def ask(self, cycle: Fraction, operators: int, effort: int, *, proof_only: bool = False) -> Probed:
        """Whether so many operators can keep this cycle time, with about that much work."""
        stations = min(operators - sum(self.grid.span_of(cycle).helpers), len(self._line.time))
        if stations < 1:
            return Probed(None, operators)
        waiting = None if proof_only else self._undecided.pop((cycle, stations), None)
        if (probe := waiting or self._new(cycle, stations)) is None:
            return Probed(None, 0)
        if not proof_only and probe.work <= _WORK_BEFORE_WEIGHING < probe.work + effort:
            weighed = Findings(probe.findings.line, 1)
            probe.findings.add_weighings(weighed.weighings)
            probe.findings.raise_bound(weighed.lower_bound)
        worker = self._worker(probe, Budget(self.run.interrupted, 4 * (probe.work + effort)))
        if proof_only and not probe.findings.is_count_settled:
            probe.prove_quickly(worker, effort)
        elif not proof_only:
            probe.go_on(worker, effort)
            if not probe.findings.is_count_settled:
                self._undecided[cycle, stations] = probe
        return self._outcome(probe, cycle)

    def _pack(self, cycle: Fraction) -> tuple[PackedLine, int] | None:
        """The line at this cycle time, and a bound on its stations."""
        helpers, limit = self.grid.span_of(cycle).helpers, self.grid.ticks.peak_limit
        if not any(helpers):
            peak = None if limit is None else math.floor(cycle * exact(limit))
            return with_cycle(self._line, math.floor(cycle), peak), self._least
        shared = self.roomy.with_cycle_time(self.grid.cycle_time(cycle))
        if shared.ticks.helpers != helpers:  # too near the end of its span to be told from the next
            return None
        return build_line(shared), len(helpers) + 1 if plain_contradiction(shared) else self._least

    def _new(self, cycle: Fraction, stations: int | None) -> _Probe | None:
        if (packed := self._packed_at(cycle)) is None:
            return None
        findings = _PlainFindings(*packed, stations)
        if findings.line.time is self._line.time:  # no task is shared
            findings.priorities = self._priorities
        return _Probe(findings)

    def _worker(self, probe: _Probe, budget: Budget) -> Worker:
        if (thread := threading.get_ident()) not in self._workers:
            self._workers[thread] = Worker(self._line, [self.run.seed, len(self._workers)])
        worker = self._workers[thread]
        worker.line, worker.budget = probe.findings.line, budget
        return worker

    def _outcome(self, probe: _Probe, cycle: Fraction) -> Probed:
        archive, helpers = probe.findings.archive, sum(self.grid.span_of(cycle).helpers)
        balance = to_balance(self.roomy, archive.front(archive.fewest)[0].balance) if archive.fronts else None
        return Probed(balance, probe.findings.lower_bound - 1 + helpers)
