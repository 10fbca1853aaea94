"""The tactic `packing_bound`: the lower bound of bin packing, which ignores the precedence."""

from dataclasses import dataclass

from mmulb.search.findings import Findings
from mmulb.search.relaxation import stronger_weighings
from mmulb.search.worker import Worker


@dataclass(frozen=True)
class PackingTuning:
    """How long the relaxation of bin packing is worked on."""

    work: int = 100_000  # of one attempt
    least_gain: float = 1.001  # it is given up if it cannot beat the total time by this factor


TUNING = PackingTuning()


class PackingBound:
    """Solves the linear relaxation of bin packing, a few steps at a time. Its weights also guide beams."""

    def __init__(self, findings: Findings) -> None:
        self.findings, self.is_done = findings, False
        self._pivots = stronger_weighings(findings.merged_times, int(findings.line.limits.capacity))

    def attempt(self, worker: Worker) -> None:
        findings, until = self.findings, worker.work + TUNING.work
        by_time = findings.line.time.sum() / max(int(findings.line.limits.capacity), 1)
        best, is_paused = [], False
        for pivot in self._pivots:
            best = [pivot.best]
            if pivot.ceiling <= findings.lower_bound and pivot.ceiling < by_time * TUNING.least_gain:
                break
            is_paused = not worker.spend(pivot.work) or worker.work >= until
            if is_paused:
                break
        findings.add_weighings(best)
        self.is_done = not is_paused
