"""The search behind `rebalance`: the smoothest balance for each number of moved tasks."""

import dataclasses
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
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
from mmulb.search.worker import Range, Worker


@dataclass(frozen=True)
class FewMovesTuning:
    """How rebalancing shares its time, and the prices of its annealing as multiples of that of one move."""

    free_share: float = 0.3  # of the time, for the search that ignores moves
    longest_free_share: float = 0.8  # if that has not found any balance by then
    most_counts: int = 7  # of stations
    front_chance: float = 0.7  # that an attempt starts from a balance found, and not from today's
    least_smoothness: float = 0.01  # as a scale for prices, in mean task times
    move_price: Range = (0.03, 3)  # in the smoothness, divided by the root of the stations
    group_price: float = 0.05
    excess_price: Range = (2, 100)  # of an overload by one mean task
    fault_price: Range = (3, 10)
    heat: Range = (0.6, 3)  # relative to the temperature at which most tasks stay at home
    coldest: float = 0.5
    least_effort: float = 300  # of an attempt, for each task
    effort_share: float = 1 / 100  # or this much of the work so far, if that is more
    shuffle: int = 5  # of 1,000 tries, how many let two stations trade places


TUNING = FewMovesTuning()
_NO_HOME = -1
# Time is kept for at most so many balances, and for a few that the last moments of the search may add.
_MOST_RESERVED, _SPARE_RESERVED = 6, 3


class FewMoves:
    """Annealing from a given balance, with a price on each task that leaves its operator, or *home*."""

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
        budget = Budget.of(self.run, self._reserve())
        spent = self.run.seconds / (self.run.time_limit or math.inf)
        self.free.run.initial = [self.start, *known]
        self.free.improve(budget.share(self.run, spent + TUNING.free_share * (1 - spent)))
        if not self.free.counts and not self.free.findings.is_count_settled:
            self.free.improve(budget.share(self.run, TUNING.longest_free_share))
        if not self.free.counts:
            raise self.free.failure()
        worker = self.free.dispatcher.free_worker(self.line)
        smoothest = self.free.findings.archive.front(self.free.counts.start)[-1].balance
        unmoved = [self.origin] if self.start.feasible else []
        for balance in (smoothest, *unmoved, *map(from_balance, known)):
            self._anneal(worker, balance, Schedule.new(by_moves=True))
        entries = _most_useful_first(self._improve(self._counts(), budget))
        return (to_balance(self.run.instance, entry.balance) for entry in entries)

    def _improve(self, counts: Sequence[int], budget: Budget) -> list[Entry]:
        tactics = [Tactic("few_moves", 1, partial(self._attempt, count), variant=count) for count in counts]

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
        likeliest = today if fewest < today else fewest + 1
        near = sorted(range(fewest, most + 1), key=lambda stations: abs(stations - likeliest))
        counts = {fewest, *near[: TUNING.most_counts - 2], (likeliest + most) // 2} & set(near)
        # The most come first. They take the fewest moves, and a large line has time for only a few attempts.
        return sorted(counts, reverse=True)

    def _attempt(self, stations: int, worker: Worker) -> None:
        front, random = self.archive.front(stations), worker.random
        task_time = max(float(self.line.time.mean()), 1.0)
        if front and worker.by_chance(TUNING.front_chance):
            entry = front[int(len(front) * random.random() ** 2)]  # most often one with few moves
            balance, scale = entry.balance, max(entry.smoothness, TUNING.least_smoothness * task_time)
        else:
            balance = self._in_order(resize(self.origin, stations, random), bool(random.integers(2)))
            scale = task_time
        price = scale * worker.draw(TUNING.move_price) / stations**0.5
        # The more moves there are to choose from, the colder it must be for most tasks to stay at home.
        temperature = price / math.log(1 + len(self.line.time) * stations)
        schedule = Schedule.new(
            length=max(TUNING.least_effort * len(self.line.time), TUNING.effort_share * worker.work),
            hottest=temperature * worker.draw(TUNING.heat),
            coldest=temperature * TUNING.coldest,
            move_price=price,
            group_price=price * TUNING.group_price,
            excess_price=price / task_time * worker.draw(TUNING.excess_price),
            fault_price=price * worker.draw(TUNING.fault_price),
            shuffle=TUNING.shuffle,
            by_moves=True,
        )
        self._anneal(worker, balance, schedule)

    def _anneal(self, worker: Worker, balance: PackedBalance, schedule: Schedule) -> None:
        """Pair today's operators with the balance's stations, which gives each task its home, and anneal."""
        before = stations_of(self.origin).tolist()
        shared = Counter(zip(before, stations_of(balance).tolist(), strict=True))
        pairs = with_rest_paired(best_pairs(shared), range(self.origin.stations), range(balance.stations))
        worker.draft.home[:] = [pairs.get(station, _NO_HOME) for station in before]
        worker.anneal(balance, schedule, self.archive)

    def _in_order(self, balance: PackedBalance, push_on: bool) -> PackedBalance:
        """Mend broken precedence, which annealing cannot: push tasks along the line, or pull them back."""
        last = balance.stations * (2 if self.line.limits.sides == BOTH_SIDES else 1) - 1
        positions, start = np.minimum(balance.positions, last), self.line.links.start
        if any(violation.rule == "precedence" for violation in self.start.violations):
            tasks = range(len(positions))
            for task in tasks if push_on else reversed(tasks):
                placement = 2 * task + (BACK if push_on else FRONT)
                others = positions[[task, *self.line.linked[start[placement] : start[placement + 1]]]]
                positions[task] = others.max() if push_on else others.min()
        return PackedBalance(balance.stations, positions)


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
