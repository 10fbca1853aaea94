"""Locked stations as rules for a search, and what to say when they leave no way."""

import dataclasses
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress

from mmulb.errors import InfeasibleError, InputError, NotFoundError
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.naming import name_positions, name_stations
from mmulb.solve import solve

_ITERATIONS_TO_BLAME = 50


def lock_stations(balance: Balance, stations: Iterable[int], *, keep_places: bool = True) -> Instance:
    """The balance's instance, with rules that keep exactly the present tasks at those stations.

    keep_places: they also keep their numbers, so no station opens or closes between them and the entrance.
    """
    instance, locked = balance.instance, set(stations)
    require_lockable(balance, locked)
    if not locked:
        return instance
    rules, bundles = instance.rules, [balance.stations[number - 1].tasks for number in sorted(locked)]
    heads = [bundle[0] for bundle in bundles]
    others = [task for task, station in balance.station_of.items() if station not in locked]
    allowed = dict(rules.allowed_stations)
    for task in (task for bundle in bundles for task in bundle if keep_places):
        station = balance.station_of[task]
        if station not in allowed.get(task, (station,)):
            raise InputError(
                f"Task {instance.task(task).label} is allowed only at {name_positions(allowed[task])}, "
                f"which the lock on {balance.name_of(station)} rules out."
            )
        allowed[task] = (station,)
    # One task stands for each locked station, and shares it with no other station's task.
    apart = [[*heads, task] for task in others]
    if not others and len(heads) > 1:
        apart = [heads]
    ruled = dataclasses.replace(
        rules,
        together=[*rules.together, *(bundle for bundle in bundles if len(bundle) > 1)],
        apart=[*rules.apart, *apart],
        allowed_stations=allowed,
    )
    return instance.replace(rules=ruled)


def require_lockable(balance: Balance, locked: set[int]) -> None:
    """Raise InputError for a station that the balance lacks, or that has no tasks."""
    count = len(balance.stations)
    if unknown := sorted(locked.difference(range(1, count + 1))):
        raise InputError(f"The line has {count} stations, so {name_stations(unknown)} cannot be locked.")
    if empty := [number for number in locked if not balance.stations[number - 1].tasks]:
        raise InputError(f"{balance.name_of(empty[0])} has no tasks to lock.")


def lock_warnings(balance: Balance, locked: Collection[int]) -> list[str]:
    """The violations that lie wholly within locked stations, where no move can mend them."""
    within = (v for v in balance.violations if all(station in locked for station in v.stations))
    return [f"{violation.message} No move can mend that while it is locked." for violation in within]


@contextmanager
def blaming_locks(balance: Balance, locked: Collection[int]) -> Iterator[None]:
    """Name the locks as the cause of an InfeasibleError, and not the rules that stand in for them."""
    try:
        yield
    except InfeasibleError:
        if not locked:
            raise
        if not balance.feasible:
            # If the line is impossible even without locks, `solve` raises an error that says why.
            with suppress(NotFoundError):
                solve(balance.instance, stations_only=True, iterations=_ITERATIONS_TO_BLAME)
        cause = lock_warnings(balance, locked) or [
            "The other tasks cannot be shared out round that work within the cycle time and the rules."
        ]
        lead = f"A balance is impossible, because of the lock on {balance.name_of(*locked)}."
        raise InfeasibleError("\n".join([lead, *cause])) from None
