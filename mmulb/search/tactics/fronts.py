"""Which tactics improve the front at one station count, and what share of the work each gets."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from mmulb.search.dispatcher import Tactic
from mmulb.search.findings import Findings
from mmulb.search.tactics.credit import Credit
from mmulb.search.tactics.exact_front import ExactFront
from mmulb.search.tactics.focus import Front
from mmulb.search.tactics.group_beam import GroupSearch
from mmulb.search.tactics.polish import polish
from mmulb.search.tactics.repair import repair, split_a_station
from mmulb.search.worker import Worker


@dataclass(frozen=True)
class FrontShares:
    """The shares of the work among the tactics for a front, before their recent gains correct them."""

    # These three shrink where the group beam builds a whole line less often than `enough_success`.
    group_beam: float = 1
    group_window: float = 0.35
    fewer_groups: float = 0.5
    enough_success: float = 0.4
    polish: float = 1 / 300  # for each task, since annealing gains on the beams as lines grow
    least_polish: float = 0.37


SHARES = FrontShares()


class FrontSearch:
    """The search for the front at one station count, and for the proof that it is exact."""

    def __init__(self, findings: Findings, stations: int) -> None:
        self.findings, self.front, self.credit = findings, Front(findings, stations), Credit()
        self.groups, self.exact = GroupSearch(self.front), ExactFront(findings, stations)

    def tactics(self, share: float) -> list[Tactic]:
        """Those that are useful now. Apart from the proof's, their shares add up to `share`."""
        stations, without = self.front.stations, self.findings.without
        if self.front.entries:
            useful = [t for t in self._improvers() if t.name not in without]
            parts = [t.share * self.credit.factor(t.name) for t in useful]
            tactics = [
                Tactic(t.name, part / sum(parts), partial(self._credited, t.name, t.attempt))
                for t, part in zip(useful, parts, strict=True)
            ]
        else:
            tactics = [Tactic("first_balance", 1, self._find_first)]
        if self.exact.has_hope and "exact_front" not in without:
            tactics.append(Tactic("exact_front", self.exact.share, self.exact.attempt, is_exclusive=True))
        return [tactic._replace(share=share * tactic.share, variant=stations) for tactic in tactics]

    def _improvers(self) -> list[Tactic]:
        front, groups = self.front, self.groups
        works = min(groups.success / SHARES.enough_success, 1)
        tactics = [
            Tactic("group_beam", SHARES.group_beam * works, groups.build_whole),
            Tactic("group_window", SHARES.group_window * works, groups.rebuild_window),
            Tactic("polish", max(SHARES.polish * front.tasks, SHARES.least_polish), partial(polish, front)),
        ]
        if front.entries[0].tally > front.stations:  # each station has at least one group
            tactics.append(Tactic("fewer_groups", SHARES.fewer_groups * works, groups.build_with_fewer))
        return tactics

    def _credited(self, name: str, attempt: Callable[[Worker], object], worker: Worker) -> None:
        before, work = self.front.entries, worker.work
        attempt(worker)
        self.credit.note(name, worker.work - work, before, self.front.entries)

    def _find_first(self, worker: Worker) -> None:
        split_a_station(worker, self.findings.archive, self.front.stations)
        if not self.front.entries:
            repair(worker, self.findings.archive, self.front.stations, self.front.effort(worker))
