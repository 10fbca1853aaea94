"""A rough shift to anneal from. It keeps the precedence, and may break anything else."""

import numpy as np

from mmulb.crew.kernels.stations import BACK, FRONT, NOWHERE
from mmulb.crew.packing import PackedLine

_WORK_NOISE = 0.3


def kept_home(packed: PackedLine) -> np.ndarray:
    """The blocks' places at the start. Any that stands before a predecessor is pushed along the line."""
    home, links = packed.home, packed.blocks.links
    last = 2 * (int(home.max()) >> 1) + 1
    along = np.where(home % 2 == FRONT, home >> 1, last - (home >> 1))
    starts, items, spots = links.start.tolist(), links.items.tolist(), along.tolist()
    for block in range(packed.count):
        before = items[starts[2 * block + FRONT] : starts[2 * block + BACK]]
        spots[block] = max([spots[block], *(spots[other] for other in before)])
    along = np.array(spots)
    return np.where(2 * along < last, 2 * along + FRONT, 2 * (last - along) + BACK)


def even_split(packed: PackedLine) -> np.ndarray:
    """The blocks in their order, cut into about equal work for each person."""
    work = np.add.reduceat(packed.mean, packed.first_task[:-1]) + 1e-9 * packed.typical_time
    middle = (work.cumsum() - work / 2) / work.sum()
    return 2 * (middle * len(packed.profile)).astype(np.int64)


def with_people(packed: PackedLine, blocks: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Add the people's places. If there are too few, stations with few tasks tend to be left without."""
    numbers, station_of = np.unique(blocks >> 1, return_inverse=True)
    tasks = np.bincount(station_of, np.diff(packed.first_task))
    time = np.zeros((len(numbers), len(packed.pace)))
    np.add.at(time, station_of, np.minimum(packed.single_time.T, packed.ample))
    request, urgency = packed.request, tasks * random.lognormal(0, _WORK_NOISE, len(numbers))
    urgency[np.isin(numbers + 1, list(request.locked))] = np.inf
    wanted = [s for s in np.argsort(-urgency).tolist() if numbers[s] + 1 not in request.vacated]
    if packed.shares and request.start is not None:
        further = [s for s in wanted for _ in range(request.start.operators[numbers[s]] - 1)]
        wanted += random.permutation(further).astype(int).tolist()
    people = np.full(len(packed.profile), NOWHERE)
    for person, profile in enumerate(packed.profile.tolist()):
        if (task := packed.rules.pinned_to[profile]) != NOWHERE:
            station = int(station_of[packed.block_of[packed.tasks[task]]])
            people[person] = 2 * numbers[station]
            if station in wanted:
                wanted.remove(station)
    for station in wanted[: int((people == NOWHERE).sum())]:
        person = np.where(people == NOWHERE, time[station, packed.profile], np.inf).argmin()
        people[person] = 2 * numbers[station]
    return np.concatenate([blocks, people])
