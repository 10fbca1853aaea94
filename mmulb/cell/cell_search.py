"""A line on its benches at one cycle time: the fewest stations, which are found at once, and then fronts."""

import math
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from mmulb.cell.fronts import Entry, FrontSearch
from mmulb.cell.graph import GraphBuilder
from mmulb.cell.obstacles import impossible, not_found
from mmulb.cell.packing import Benches
from mmulb.cell.programme import Programme
from mmulb.cell.tallies import Moves, Tally, TaskGroups
from mmulb.model.balance import Balance, Point
from mmulb.model.instance import Instance
from mmulb.runtime.run import Run
from mmulb.search.archive import MOST_TASKS_RETURNED, size_of
from mmulb.search.budget import WORK_PER_ITERATION, Budget

_SECONDS_TO_CHECK_A_TASK = 2e-5
# Whatever the budget, so many numbers of stations get a line from a graph of this width.
_COUNTS_ALWAYS_TRIED, _LEAST_WIDTH = 3, 2
# Where only the head count is asked for, its loads are evened out in a graph this wide, over so many ranges.
_WIDTH_TO_EVEN_OUT, _RANGES_TO_EVEN_OUT = 8, 3


class CellSearch:
    """The search on fixed benches at one cycle time: first for the fewest stations, and then for fronts.

    `is_proven` says afterwards whether the fronts that were returned are complete and exact.
    """

    def __init__(self, run: Run, line: Instance, known: Sequence[Balance], budget: Budget) -> None:
        """known: balances to start from. Those that break the line are ignored."""
        self.run, self.line, self.budget, self.benches = run, line, budget, Benches(line)
        self.programme = Programme(self.benches, self.benches.own_limits())
        self.known = [balance for balance in known if balance.feasible]
        too_few = self.programme.bound(self.benches.count) - 1
        if all(len(balance.stations) > too_few + 1 for balance in self.known):
            found, too_few = self.programme.fewest(budget)
            self.known += [Balance(line, self.benches.stations(found.split))] if found else []
        if not self.known:
            raise impossible(line, run) if too_few >= self.benches.count else not_found()
        self.fewest, self.lower_bound = min(len(balance.stations) for balance in self.known), too_few + 1
        self.is_proven = False
        self._fronts: dict[int, FrontSearch] = {}
        self._seconds_to_check = size_of(line) * _SECONDS_TO_CHECK_A_TASK

    def evened_out(self) -> Balance:
        """One balance with the fewest stations, as smooth as a brief search makes it."""
        self._begin_with_known([self.fewest])
        search = self._fronts[self.fewest]
        search.sketch(self.budget, _WIDTH_TO_EVEN_OUT, _RANGES_TO_EVEN_OUT)
        self._report()
        return self._balance(search.front[-1])

    def by_task_groups(self, counts: Sequence[int]) -> list[Balance]:
        """For each of these numbers of stations, the smoothest balance for each number of task groups."""
        self._begin_with_known(counts)
        return [self._balance(entry) for front in self._improved() for entry in front]

    def by_moves(self, counts: Sequence[int], start: Balance) -> Iterator[Balance]:
        """The same for each number of moves from `start`. Each front's fewest come first."""
        self._begin(counts, Moves(self.benches, start))
        fronts = self._improved()
        entries = (entry for rank in zip_longest(*fronts) for entry in rank if entry)
        return iter([*([] if fronts[0] else self.known), *map(self._balance, entries)])

    def _begin(self, counts: Sequence[int], tally: Tally) -> None:
        walks = self.known[0].walk_ticks
        usual_walk = sum(walks) / len(walks)
        self._fronts = {m: FrontSearch(GraphBuilder(self.programme, m, tally, usual_walk)) for m in counts}

    def _begin_with_known(self, counts: Sequence[int]) -> None:
        self._begin(counts, TaskGroups(self.benches))
        for balance in self.known:
            if search := self._fronts.get(len(balance.stations)):
                helped = ((many - 1) * self.line.ticks.capacity for many in balance.operators)
                loads = [
                    load - by_helpers for load, by_helpers in zip(balance.load_ticks, helped, strict=True)
                ]
                search.offer(balance.groups, loads, self.benches.split_of(balance.stations))

    def _improved(self) -> list[list[Entry]]:
        """Sketch every front, and then complete each. The first may take half the budget."""
        searches = list(self._fronts.values())
        for search in searches[:_COUNTS_ALWAYS_TRIED]:
            search.sketch(Budget(), _LEAST_WIDTH, ranges=1)
        for search in searches:
            self._report()
            search.sketch(self.budget)
        for done, search in enumerate(searches):
            share = 1 if len(searches) == 1 else 0.5 + 0.5 * done / (len(searches) - 1)
            search.complete(self.budget.share(self.run, share), self._report)
            self._report()
        fronts = [_thinned(search.front, self._most_in_a_front) for search in searches]
        is_whole = all(
            search.is_proven and search.front == f for search, f in zip(searches, fronts, strict=True)
        )
        self.is_proven = is_whole and self.lower_bound == self.fewest
        return fronts

    @property
    def _most_in_a_front(self) -> int:
        """As many as can be checked quickly, and within a quarter of the time limit."""
        most = min(
            MOST_TASKS_RETURNED / size_of(self.line),
            (self.run.time_limit or math.inf) / 4 / self._seconds_to_check,
        )
        return max(2, int(most / len(self._fronts)))

    def _balance(self, entry: Entry) -> Balance:
        return Balance(self.line, self.benches.stations(entry.split))

    def _report(self) -> None:
        points = [
            Point(stations, entry.tally, self.line.ticks.time(math.sqrt(entry.squares / stations)))
            for stations, search in self._fronts.items()
            for entry in _thinned(search.front, self._most_in_a_front)
        ]
        self.budget.reserve = len(points) * self._seconds_to_check
        self.run.report(
            points, iteration=self.budget.work // WORK_PER_ITERATION, evaluations=self.budget.work
        )


def _thinned(front: list[Entry], most: int) -> list[Entry]:
    """Its two ends, and entries evenly spaced between them."""
    if len(front) <= most:
        return front
    return [front[place * (len(front) - 1) // (most - 1)] for place in range(most)]
