"""Which tasks change operator between two balances."""

from typing import NamedTuple

import numpy as np

from mmulb.model.balance import Balance

CLOSED = -1


class Move(NamedTuple):
    """A task that changes operator, with its station's number in the balance before and in the one after."""

    task: str
    before: int
    after: int


def moves_between(before: Balance, after: Balance) -> tuple[Move, ...]:
    """The tasks that change operator. Closing or opening a station renumbers others, which moves nothing."""
    tasks = [task for task in after.station_of if task in before.station_of]
    if not tasks:
        return ()
    old, new = (np.array([balance.station_of[task] - 1 for task in tasks]) for balance in (before, after))
    stays = match_stations(old, new, len(before.stations), len(after.stations))[old] == new
    moves = (
        Move(task, before.station_of[task], after.station_of[task])
        for task in np.array(tasks, object)[~stays]
    )
    return tuple(sorted(moves, key=lambda move: (move.before, move.after)))


def match_stations(old: np.ndarray, new: np.ndarray, old_count: int, new_count: int) -> np.ndarray:
    """For each old station, the new one with the same operator, or CLOSED. `old` and `new` are by task.

    Operators keep their order, and each station of the shorter line has one. Of such matchings, this one
    leaves the most tasks where they are.
    """
    shared = np.zeros((old_count, new_count), np.int32)
    np.add.at(shared, (old, new), 1)
    if old_count <= new_count:
        return _match_rows(shared)
    matches = np.full(old_count, CLOSED)
    matches[_match_rows(shared.T)] = np.arange(new_count)
    return matches


def _match_rows(shared: np.ndarray) -> np.ndarray:
    """An ascending column for each row, with the greatest sum."""
    rows, spare = len(shared), shared.shape[1] - len(shared)
    if not spare:
        return np.arange(rows)
    # best[row + 1, skipped]: the greatest sum up to that row, with at most so many columns left out
    best = np.zeros((rows + 1, spare + 1), np.int64)
    for row in range(rows):
        best[row + 1] = np.maximum.accumulate(best[row] + shared[row, row : row + spare + 1])
    columns = np.empty(rows, np.int64)
    for row in reversed(range(rows)):
        spare = int(best[row + 1, : spare + 1].argmax())
        columns[row] = row + spare
    return columns
