"""Finding a feasible balance by annealing from one that is not. It helps where rules mislead the beam."""

import numpy as np

from mmulb.search.archive import Archive
from mmulb.search.kernels.anneal import Schedule
from mmulb.search.kernels.packed_line import (
    BOTH_SIDES,
    PackedBalance,
    PackedLine,
    on_back,
    place,
    stations_of,
)
from mmulb.search.worker import Worker

_MOST_SPLITS = 10
# So high that smoothness hardly counts.
_EXCESS_PRICE = 100


def repair(worker: Worker, archive: Archive, stations: int, work: float) -> float:
    """Try to add a balance of exactly so many stations to the archive. Returns how far off it ended."""
    line = worker.line
    near = archive.front(stations + 1) or archive.front(stations - 1)
    if near and worker.random.random() < 0.5:
        start = resize(near[worker.random.integers(len(near))].balance, stations, worker.random)
    else:
        start = _spread(line, stations)
    task_time = max(float(line.time.mean()), 1.0) * _EXCESS_PRICE
    hottest = task_time * worker.between(0.3, 0.8)
    schedule = Schedule.new(
        length=work,
        hottest=hottest,
        coldest=hottest / worker.between(3, 8),
        excess_price=_EXCESS_PRICE,
        fault_price=hottest * worker.between(1.2, 3),
        shuffle=150,
        until_feasible=True,
    )
    worker.anneal(start, schedule, archive)
    return float(worker.draft.sums.faults + worker.draft.sums.excess * _EXCESS_PRICE / task_time)


def split_a_station(worker: Worker, archive: Archive, stations: int) -> None:
    """Make a balance of so many stations from one of a station fewer, by giving a task its own."""
    for _, _, balance in archive.front(stations - 1)[-1:]:
        station, back = stations_of(balance), on_back(balance)
        for shared in np.flatnonzero(np.bincount(station) > 1)[::-1][:_MOST_SPLITS]:
            tasks = np.flatnonzero(station == shared)
            # The first task on the front, or else the last on the back, can come a station earlier.
            alone = tasks[~back[tasks]][0] if not back[tasks].all() else tasks[-1]
            shifted = station + (station >= shared)
            shifted[alone] = shared
            worker.offer(place(shifted, back), archive)
            if archive.front(stations):
                return


def resize(balance: PackedBalance, stations: int, random: np.random.Generator) -> PackedBalance:
    """Merge random neighbouring stations, or put empty ones between them. Precedence is kept."""
    if stations < balance.stations:
        steps = np.ones(balance.stations, np.int64)
        steps[1 + random.choice(balance.stations - 1, balance.stations - stations, replace=False)] = 0
    else:
        steps = (
            1
            + random.multinomial(
                stations - balance.stations, np.full(balance.stations + 1, 1 / (balance.stations + 1))
            )[:-1]
        )
    return place((steps.cumsum() - 1)[stations_of(balance)], on_back(balance), stations)


def _spread(line: PackedLine, stations: int) -> PackedBalance:
    """The tasks in order along the whole path, with about the same work at each position."""
    positions = stations * (2 if line.limits.sides == BOTH_SIDES else 1)
    before = np.cumsum(line.time + 1.0) - (line.time + 1.0) / 2
    return PackedBalance(stations, (before / (line.time + 1.0).sum() * positions).astype(np.int64))
