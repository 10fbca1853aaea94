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


def with_people(
    packed: PackedLine, blocks: np.ndarray, cycle: float, random: np.random.Generator
) -> np.ndarray:
    """Add people for this cycle time. If they are too few, stations with few tasks tend to get none."""
    numbers, station_of = np.unique(blocks >> 1, return_inverse=True)
    tasks = np.bincount(station_of, np.diff(packed.first_task))
    time = np.zeros((len(numbers), len(packed.pace)))
    np.add.at(time, station_of, np.minimum(packed.single_time.T, packed.ample))
    request, urgency = packed.request, tasks * random.lognormal(0, _WORK_NOISE, len(numbers))
    urgency[np.isin(numbers + 1, list(request.locked))] = np.inf
    wanted = [s for s in np.argsort(-urgency).tolist() if numbers[s] + 1 not in request.vacated]
    if packed.shares:
        helpers = np.bincount(station_of, _helpers(packed, cycle)).astype(int)
        shared = [station for station in wanted if helpers[station]]
        others = [station for station in wanted if not helpers[station]]
        wanted = [station for station in shared for _ in range(1 + helpers[station])] + others
    people = np.full(len(packed.profile), NOWHERE)
    for person, profile in enumerate(packed.profile.tolist()):
        if (task := packed.rules.pinned_to[profile]) != NOWHERE:
            station = int(station_of[packed.block_of[packed.tasks[task]]])
            people[person] = 2 * numbers[station]
            if station in wanted:
                wanted.remove(station)
    for station in wanted[: int((people == NOWHERE).sum())]:
        person = int(np.where(people == NOWHERE, time[station, packed.profile], np.inf).argmin())
        people[person] = 2 * numbers[station]
    return np.concatenate([blocks, people])


def _helpers(packed: PackedLine, cycle: float) -> np.ndarray:
    """For each block, the further people that its long tasks bring at the crew's mean pace."""
    pace = packed.pace.sum(axis=0) / (packed.pace > 0).sum(axis=0)
    helpers = np.clip(np.ceil(packed.mean / pace / cycle) - 1, 0, len(packed.profile))
    return np.add.reduceat(helpers, packed.first_task[:-1])
