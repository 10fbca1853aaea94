"""The operators whose work must stay as it is. The board and the searches that improve a line share them.

A lock is on a set of tasks, so it follows its operator through edits, and to any balance with the same work.
"""

from collections.abc import Iterable

from mmulb.model.balance import Balance
from mmulb.ui.common.state import workspace


def locked_stations(balance: Balance) -> list[int]:
    """The numbers of the locked stations of this balance, from 1."""
    held = workspace().locks
    return [number for number, station in enumerate(balance.stations, 1) if frozenset(station.tasks) in held]


def lock_only(balance: Balance, stations: Iterable[int]) -> None:
    """Lock these stations of the balance, and no others."""
    held = workspace().locks
    held.clear()
    held.update(frozenset(balance.stations[number - 1].tasks) for number in stations)
