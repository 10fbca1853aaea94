"""The search behind `rebalance`: the smoothest balance for each number of moved tasks."""

import dataclasses
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from mmulb.model.balance import Balance
from mmulb.model.moves import best_pairs, with_rest_paired
from mmulb.runtime.run import Run
from mmulb.search.archive import Archive, Entry, thin
from mmulb.search.budget import WORK_PER_ITERATION, Budget
from mmulb.search.dispatcher import Tactic
from mmulb.search.driver import Search
from mmulb.search.kernels.anneal import Schedule
from mmulb.search.kernels.packed_line import (
    BACK,
    BOTH_SIDES,
    FRONT,
    PackedBalance,
    stations_of,
)
from mmulb.search.tactics.repair import resize
from mmulb.search.translation import from_balance, to_balance
from mmulb.search.worker import Worker

_MOST_COUNTS = 7
_NO_HOME = -1
# Time is kept for at most so many balances, and for a few that the last moments of the search may add.
_MOST_RESERVED, _SPARE_RESERVED = 6, 3


class FewMoves:
    """Simulated annealing from a given balance, in which each task that changes operator has a price."""

    def __init__(self, run: Run, start: Balance) -> None:
        self.run, self.start, self.origin = run, start, from_balance(start)
        # A search that ignores moves supplies the far end of the trade-off, and the fewest stations.
        self.free = Search(dataclasses.replace(run, initial=[start], on_progress=None, history=[]))
        self.line = self.free.findings.line
        self.archive = Archive(len(self.line.time))
        self._seconds_each = 0.0

    def __call__(self, known: Sequence[Balance], seconds_each: float = 0) -> Iterator[Balance]:
        """The balances found, the most useful first. Each is built only when it is asked for.

        known: balances that hold, and are few moves away.
        seconds_each: what the caller needs for each balance. The search ends early enough for the first few.
        """
        self._seconds_each = seconds_each
        budget, spent = (
            Budget.of(self.run, self._reserve()),
            self.run.seconds / (self.run.time_limit or math.inf),
        )
        self.free.run.initial = [self.start, *known]
        self.free.improve(budget.share(self.run, spent + 0.3 * (1 - spent)))
        if not self.free.counts and not self.free.findings.is_count_settled:
            self.free.improve(budget.share(self.run, 0.8))
        if not self.free.counts:
            raise self.free.failure()
        lead = self.free.dispatcher.lead(self.line)
        for found in (
            self.free.findings.archive.front(self.free.counts.start)[-1].balance,
            *([self.origin] if self.start.feasible else []),
            *map(from_balance, known),
        ):
            self._anneal(lead, found, Schedule.new(by_moves=True))
        entries = _most_useful_first(self._improve(self._counts(), budget))
        return (to_balance(self.run.instance, entry.balance) for entry in entries)

    def _improve(self, counts: Sequence[int], budget: Budget) -> list[Entry]:
        tactics = [Tactic(stations, 1, partial(self._attempt, stations)) for stations in counts]

        def report() -> None:
            budget.reserve = self._reserve()
            self.run.report([], iteration=budget.work // WORK_PER_ITERATION, evaluations=budget.work)

        self.free.dispatcher.work(self.line, budget, lambda: tactics, report)
        return thin(list(self.archive.fronts.values()))

    def _reserve(self) -> float:
        """The seconds that the caller will need for the balances so far."""
        found = sum(map(len, self.archive.fronts.values()))
        return self._seconds_each * (min(found, _MOST_RESERVED) + _SPARE_RESERVED)

    def _counts(self) -> list[int]:
        """From the fewest to one more for each station at fault; if those are many, most near today's."""
        fewest, today = self.free.counts.start, self.origin.stations
        at_fault = {violation.stations[0] for violation in self.start.violations}
        most = min(max(today + len(at_fault), *self.archive.fronts), len(self.line.time))
        likeliest = fewest + 1 if fewest >= today else today
        near = sorted(range(fewest, most + 1), key=lambda stations: abs(stations - likeliest))
        return sorted({fewest, *near[: _MOST_COUNTS - 2], (likeliest + most) // 2} & set(near))

    def _attempt(self, stations: int, worker: Worker) -> None:
        front, random = self.archive.front(stations), worker.random
        task_time = max(float(self.line.time.mean()), 1.0)
        if front and random.random() < 0.7:
            entry = front[int(len(front) * random.random() ** 2)]
            found, scale = entry.balance, max(entry.smoothness, task_time / 100)
        else:
            found, scale = (
                self._in_order(resize(self.origin, stations, random), bool(random.integers(2))),
                task_time,
            )
        price = scale * worker.between(0.03, 3) / stations**0.5
        # The more moves there are to choose from, the colder it must be for most tasks to stay at home.
        temperature = price / math.log(1 + len(self.line.time) * stations)
        schedule = Schedule.new(
            length=max(300 * len(self.line.time), worker.work / 100),
            hottest=temperature * worker.between(0.6, 3),
            coldest=temperature / 2,
            move_price=price,
            group_price=price / 20,
            excess_price=price / task_time * worker.between(2, 100),
            fault_price=price * worker.between(3, 10),
            shuffle=5,
            by_moves=True,
        )
        self._anneal(worker, found, schedule)

    def _anneal(self, worker: Worker, found: PackedBalance, schedule: Schedule) -> None:
        before = stations_of(self.origin).tolist()
        shared = Counter(zip(before, stations_of(found).tolist(), strict=True))
        pairs = best_pairs(shared)
        present = range(self.origin.stations)
        pairs = with_rest_paired(pairs, present, range(found.stations))
        worker.draft.home[:] = [pairs.get(station, _NO_HOME) for station in before]
        worker.anneal(found, schedule, self.archive)

    def _in_order(self, found: PackedBalance, push_on: bool) -> PackedBalance:
        """Mend broken precedence, which annealing cannot: push tasks along the line, or pull them back."""
        last = found.stations * (2 if self.line.limits.sides == BOTH_SIDES else 1) - 1
        positions, (start, links) = np.minimum(found.positions, last), self.line.links
        if any(violation.rule == "precedence" for violation in self.start.violations):
            tasks = range(len(positions))
            for task in tasks if push_on else reversed(tasks):
                move = 2 * task + (BACK if push_on else FRONT)
                others = positions[[task, *links[start[move] : start[move + 1]] >> 1]]
                positions[task] = others.max() if push_on else others.min()
        return PackedBalance(found.stations, positions)


def _most_useful_first(entries: Sequence[Entry]) -> list[Entry]:
    """The fewest moves of all, the fewest for each station count, then the smoothest, and then the rest."""
    fronts: dict[int, list[Entry]] = {}
    for entry in sorted(entries, key=lambda entry: (entry.balance.stations, entry.tally)):
        fronts.setdefault(entry.balance.stations, []).append(entry)
    fewest_moves = [front[0] for front in fronts.values()]
    least = min(fewest_moves, key=lambda entry: entry.tally)
    return [
        least,
        *(entry for entry in fewest_moves if entry is not least),
        *(front[-1] for front in fronts.values() if len(front) > 1),
        *(entry for front in fronts.values() for entry in front[1:-1]),
    ]
