"""One operator is away: who takes their tasks, and the cycle time and output that remain."""

import math
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import count

from mmulb.errors import InputError, NotFoundError
from mmulb.model.assignment import rearranged
from mmulb.model.balance import Balance
from mmulb.model.moves import moves_between
from mmulb.model.numbers import round_up
from mmulb.model.result import Progress
from mmulb.runtime.run import Run
from mmulb.solve import check_options, require_feasible
from mmulb.studies.cycle_times import as_figure_down, as_figure_up, sharing_points, shortest_cycle_time
from mmulb.studies.locks import lock_stations
from mmulb.studies.mending import Mender
from mmulb.studies.rebalancing import Rebalanced, allowance, derived, modest_moves, start_run

# In shares of the demand: what a further move must gain to be recommended, and what keeping up is worth.
_PRICE_OF_A_MOVE, _WORTH_OF_KEEPING_UP = 0.03, 0.06
# Of the time: until the first stage ends, and the second.
_HANDING_OUT, _PASSING_ON = 0.25, 0.45
_STEPS_PER_TRY, _MOST_EXTRA_MOVES = 2_000, 3
# A search goes one call deeper for each move.
_DEEPEST = 250


@dataclass(frozen=True)
class Cover(Rebalanced):
    """The line without the operator. Its instance has the cycle time that it reaches.

    `output` is the share of the demand that this cycle time allows, up to 1.
    """

    output: float


@dataclass(frozen=True)
class AbsenceStudy:
    """The options are sorted by moves, and each is faster than those before it. None is proven best."""

    before: Balance
    station: int
    options: tuple[Cover, ...]

    @property
    def away(self) -> int | None:
        """The station that is left without anyone, for `moves_between`. A shared one keeps its others."""
        return _left_empty(self.before, self.station)

    @property
    def recommended(self) -> Cover:
        """The fewest moves, unless each further one gains 3% of the demand."""
        return max(
            self.options,
            key=lambda o: o.output + _WORTH_OF_KEEPING_UP * (o.output == 1) - _PRICE_OF_A_MOVE * len(o.moves),
        )


def study_absence(
    balance: Balance,
    station: int,
    *,
    locked: Iterable[int] = (),
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> AbsenceStudy:
    """Do without the operator of this station, from 1, with few moves. Where several share it, one is away.

    `locked` stations keep exactly their tasks. The other options are those of `rebalance`.
    """
    check_options(time_limit=time_limit, iterations=iterations, seed=seed, threads=threads)
    if station not in range(1, len(balance.stations) + 1):
        raise InputError(
            f"The station is {station!r}, but must be a number from 1 to {len(balance.stations)}."
        )
    if balance.head_count == 1:
        raise InputError("The line has only one operator, so nobody is left to take over.")
    line = lock_stations(balance, locked := set(locked) - {station}, keep_places=False)
    run = start_run(line, time_limit, iterations, seed, threads, on_progress=on_progress, stop=stop)
    search = _CoverSearch(run, balance, station, locked)
    search.hand_out()
    search.pass_on()
    search.even_out()
    require_feasible(cover.balance for cover in search.covers)
    return AbsenceStudy(balance, station, tuple(search.covers))


def _left_empty(balance: Balance, station: int) -> int | None:
    return station if balance.operators[station - 1] == 1 else None


class _CoverSearch:
    """Each try asks for a line within so many moves, at a cycle time just under the best so far."""

    def __init__(self, run: Run, start: Balance, station: int, locked: set[int]) -> None:
        self.run, self.start, self.station, self.away = run, start, station, _left_empty(start, station)
        self.locked = {frozenset(start.stations[number - 1].tasks) for number in locked}
        self.operators, self.covers = start.head_count - 1, list[Cover]()
        self._may_go_on, self._tries = allowance(run, _HANDING_OUT), 0
        line, ticks = start.instance, start.instance.ticks
        everything = sum(map(max, ticks.by_model)) + ticks.walk
        self.ample = 2 * max(line.cycle, ticks.time(float(ticks.cycle_for(everything, everything))))
        self.ample += float(max(line.machine_cycles.values(), default=0))

    def hand_out(self) -> None:
        """Move the operator's own tasks, and then up to a few more."""
        own = len(self.start.stations[self.station - 1].tasks) if self.away else 0
        self._join_neighbours()
        patiently = allowance(self.run, 1)
        # Where a task's helper is no longer needed, a longer cycle time can be harder to keep.
        tops = list(map(float, sharing_points(self.start.instance)))
        for moves in range(own, _DEEPEST):
            for top in [self.start.instance.cycle, *map(self._under, tops[:4]), self.ample]:
                self._descend(self.start, moves, top, [self.away] if self.away else [])
            if not self.covers:  # nothing else can use the time
                self._may_go_on = patiently
            if not self._may_go_on() or moves >= own + (_MOST_EXTRA_MOVES if self.covers else own + 10):
                break
        if not self.covers:
            cause = "the rules and locks" if self.locked else "the rules"
            raise NotFoundError(
                f"No way was found to do without {self.start.name_of(self.station)}: "
                f"however slowly the line runs, {cause} keep the others from taking over."
            )

    def pass_on(self) -> None:
        """Go on from the fastest so far, a few moves at a time."""
        moves, self._may_go_on = 1, allowance(self.run, _PASSING_ON)
        while moves <= _MOST_EXTRA_MOVES + 1 and self._may_go_on():
            fastest = self.covers[-1]
            self._descend(fastest.balance, moves, self.ample, [])
            moves = moves + 1 if self.covers[-1] is fastest else 1

    def even_out(self) -> None:
        """Even loads make a short cycle time, and annealing for those can make many moves."""
        from mmulb.search.few_moves import FewMoves  # imports Numba

        fastest = self.covers[-1].balance
        if self.covers[-1].output == 1 or self.run.interrupted():
            return
        # Some room lets work pass along the line, unless it would change who shares a task.
        line = self.run.instance.with_cycle_time(self.covers[0].balance.instance.cycle)
        if line.ticks.helpers != fastest.instance.ticks.helpers:
            line = line.with_cycle_time(fastest.instance.cycle)
        annealing = FewMoves(replace(self.run, instance=line), Balance(line, self.start.stations), self.away)
        most = len(self.covers[0].moves) + modest_moves(self.start)
        for found in annealing.smooth(Balance(line, fastest.stations)):
            moves, needed = len(moves_between(self.start, found, away=self.away)), shortest_cycle_time(found)
            rivals = (cover.balance.instance.cycle for cover in self.covers if len(cover.moves) <= moves)
            if moves <= most and needed < min(rivals, default=math.inf):
                self._keep(found)

    def _join_neighbours(self) -> None:
        """A first answer that takes no search."""
        roomy = Balance(self.run.instance.with_cycle_time(self.ample), self.start.stations)
        for other in {self.station - 1, self.station + 1} & set(range(1, len(roomy.stations) + 1)):
            members = {number: station.tasks for number, station in enumerate(roomy.stations, 1)}
            members[other] += members.pop(self.station)
            if (joined := rearranged(roomy, list(members.values()))).feasible:
                self._keep(joined)

    def _descend(self, base: Balance, moves: int, cycle: float, closed: list[int]) -> None:
        rivals = [c for c in self.covers if base is not self.start or len(c.moves) <= moves]
        if rivals:
            cycle = min(cycle, self._under(rivals[-1].balance.instance.cycle))
        while cycle >= self.start.instance.cycle and (found := self._try(base, moves, cycle, closed)):
            cycle = self._under(min(cycle, self._keep(found)))

    def _under(self, cycle: float) -> float:
        """The next shorter cycle time that looks different, without passing over the line's own."""
        shorter, own = as_figure_down(cycle * (1 - 1e-4)), self.start.instance.cycle
        return max(shorter, own) if cycle > own else shorter

    def _try(self, base: Balance, moves: int, cycle: float, closed: list[int]) -> Balance | None:
        if not self._may_go_on() or self.operators * cycle < base.instance.total_time * (1 - 1e-9):
            return None
        line, steps, self._tries = self.run.instance.with_cycle_time(cycle), count(), self._tries + 1
        self.run.report([], iteration=0, evaluations=self._tries)
        stations = self.operators - sum(line.ticks.helpers)
        if line.slow_machines or stations < 1 or max(line.ticks.remainders) > line.ticks.capacity:
            return None
        mender = Mender(
            Balance(line, base.stations),
            self._locked_in(base),
            lambda: next(steps) < _STEPS_PER_TRY and self._may_go_on(),
        )
        return mender.within(moves, stations, closed=closed, compared=10)

    def _locked_in(self, balance: Balance) -> list[int]:
        return [k for k, station in enumerate(balance.stations, 1) if frozenset(station.tasks) in self.locked]

    def _keep(self, found: Balance) -> float:
        """Add a line that holds to the options if it is worth its moves. Returns its cycle time."""
        line, needed = self.start.instance, shortest_cycle_time(found)
        for cycle in (
            line.cycle,
            as_figure_up(float(needed)),
            round_up(needed),
            found.instance.cycle,
        ):
            if cycle < line.cycle or (cycle < needed and cycle != found.instance.cycle):
                continue
            slower = line if cycle == line.cycle else line.with_cycle_time(cycle)
            if (timed := Balance(slower, found.stations)).feasible and timed.head_count <= self.operators:
                balance = derived(replace(self.start, instance=slower), timed, away=self.away)
                cover = Cover(balance, moves_between(self.start, balance, away=self.away), line.cycle / cycle)
                ranked = sorted([*self.covers, cover], key=lambda c: (len(c.moves), -c.output))
                self.covers = [
                    c for k, c in enumerate(ranked) if all(b.output < c.output for b in ranked[:k])
                ]
                return cycle
        return math.inf
