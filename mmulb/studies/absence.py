"""One operator is away: who takes their tasks, and the cycle time and output that remain.

This is a crew of people who are all alike, so the search is that of `mmulb.crew`.
"""

import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

from mmulb.crew.request import Request
from mmulb.crew.shifts import worth_its_moves
from mmulb.crew.staffing import start_run
from mmulb.crew.tuning import Tuning
from mmulb.errors import InputError, NotFoundError
from mmulb.model.balance import Balance
from mmulb.model.crew import Person
from mmulb.model.result import Progress
from mmulb.solve import check_options
from mmulb.studies.locks import require_lockable
from mmulb.studies.rebalancing import Rebalanced, modest_moves


@dataclass(frozen=True)
class Cover(Rebalanced):
    """The line without the operator. Its instance has the cycle time that it reaches, and keeps its takt.

    `output` is the share of the demand that this cycle time allows, up to 1. `plan` has the real output.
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
        return self.station if self.before.operators[self.station - 1] == 1 else None

    @cached_property
    def recommended(self) -> Cover:
        """The fewest moves, unless each further one really gains 3% of the demand."""
        offers = [(len(cover.moves), cover.balance.instance.cycle) for cover in self.options]
        return self.options[worth_its_moves(offers, _takt(self.before), lambda k: self.options[k].plan)]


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
    """Do without one operator, with few moves.

    balance: the line as it stands.
    station: the operator's station, from 1. Where several share it, one of them is away.
    locked: the stations, from 1, that keep exactly their tasks.
    time_limit: seconds, not counting one-off compilation. With neither limit, it does a fixed amount of
        work that takes up to about 2 s, so that the same question gets the same answer.
    iterations: a budget of work. Without a time limit, a seed then gives the same options on every run.
    seed: of the random choices.
    threads: the most to search with. This search needs only one.
    on_progress: called now and then with a `Progress`.
    stop: when it is set, the search returns what it has.

    Raises InputError, or NotFoundError if no way was found. Its message says whether none exists.
    """
    check_options(threads=threads)
    if station not in range(1, len(balance.stations) + 1):
        raise InputError(
            f"The station is {station!r}, but must be a number from 1 to {len(balance.stations)}."
        )
    if balance.head_count == 1:
        raise InputError("The line has only one operator, so nobody is left to take over.")
    require_lockable(balance, locked := set(locked) - {station})
    line = balance.instance
    run = start_run(line, time_limit, iterations, seed, on_progress=on_progress, stop=stop)
    from mmulb.crew.answer import answer  # imports Numba

    request = Request(
        line=line,
        people=[Person("operator")] * (balance.head_count - 1),
        start=balance,
        vacated=[station] if balance.operators[station - 1] == 1 else [],
        locked=locked,
        floor=line.cycle,
        seeks_fastest=False,
    )
    found = answer(request, run, Tuning())
    if not found.options:
        raise _no_way(balance.name_of(station), found.is_impossible, has_locks=bool(locked))
    most_moves = len(found.options[0].moves) + modest_moves(balance)
    covers = (
        Cover(shift.balance, shift.moves, min(1, _takt(balance) / shift.cycle_time))
        for shift in found.options
        if len(shift.moves) <= most_moves
    )
    return AbsenceStudy(balance, station, tuple(covers))


def _takt(balance: Balance) -> float:
    """A line without a demand is measured against its present cycle time."""
    return balance.instance.demand_takt or balance.instance.cycle


def _no_way(who: str, is_proven: bool, *, has_locks: bool) -> NotFoundError:
    if not is_proven:
        return NotFoundError(f"No way was found in time to do without {who}, though one may exist.")
    cause = "the rules and locks" if has_locks else "the rules"
    return NotFoundError(
        f"There is no way to do without {who}: however slowly the line runs, {cause} keep the others from "
        "taking over."
    )
