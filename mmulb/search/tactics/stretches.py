"""Taking a stretch of neighbouring stations out of a balance, and putting new ones in its place."""

import numpy as np

from mmulb.search.kernels import unassigned
from mmulb.search.kernels.layers import BuiltLine
from mmulb.search.kernels.packed_line import (
    BACK_ONLY,
    BOTH_SIDES,
    FRONT_ONLY,
    PackedBalance,
    PackedLine,
    on_back,
    stations_of,
)
from mmulb.search.worker import Worker


def has_one_direction(line: PackedLine) -> bool:
    """A U-line grows from its mouth. A straight one can grow from either end, unless rules name stations."""
    return bool(line.limits.sides == BOTH_SIDES or line.rules.distance.any())


def any_direction(worker: Worker) -> int:
    """The sides from which to fill a stretch."""
    if has_one_direction(worker.line):
        return int(worker.line.limits.sides)
    return FRONT_ONLY if worker.by_chance(0.5) else BACK_ONLY


def statuses(balance: PackedBalance, stretch: range, direction: int) -> np.ndarray:
    """What each task is to a search that fills the stretch anew."""
    station = stations_of(balance)
    # On a U, the work nearer the bend is still to do, from both sides.
    status = np.where((station >= stretch.stop) & (direction == BOTH_SIDES), unassigned.KEPT, unassigned.DONE)
    status[(station >= stretch.start) & (station < stretch.stop)] = unassigned.FREE
    return status


def splice(
    worker: Worker, balance: PackedBalance, stretch: range, built: BuiltLine, direction: int
) -> PackedBalance:
    """The balance with the built stations in place of the stretch, which may have had more."""
    station = stations_of(balance)
    is_inside = (station >= stretch.start) & (station < stretch.stop)
    inside = stretch.start + (built.length - 1 - built.layer if direction == BACK_ONLY else built.layer)
    outside = np.where(station >= stretch.stop, station + built.length - len(stretch), station)
    station = np.where(is_inside, inside, outside)
    # Where sides make no difference, they follow from the stations.
    back = np.where(is_inside, built.back, on_back(balance)) & bool(worker.line.limits.sides_matter)
    return worker.balance_of(BuiltLine(station, back, int(station.max()) + 1))
