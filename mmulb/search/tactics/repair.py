"""The tactic `repair`: annealing from a balance that breaks the rules, until it keeps them.

It helps where rules mislead the beams, which see only the station that they are filling.
"""

from dataclasses import dataclass

import numpy as np

from mmulb.search.archive import Archive
from mmulb.search.findings import Findings
from mmulb.search.kernels.anneal import Schedule
from mmulb.search.kernels.packed_line import (
    BOTH_SIDES,
    PackedBalance,
    PackedLine,
    on_back,
    place,
    stations_of,
)
from mmulb.search.worker import Range, Worker


@dataclass(frozen=True)
class RepairTuning:
    """How long and how hot a repair is, and which number of stations it tries."""

    first_work: int = 400  # for each task. It doubles with each attempt,
    steady_work: int = 8_000  # until it reaches this,
    added_work: int = 500  # plus this for each attempt so far
    near_chance: float = 0.5  # that it starts from a known balance with a station more or fewer
    skip_chance: float = 0.2  # that it tries two stations fewer than the best
    step_chance: float = 0.2  # of one station more, and of one fewer, than the count that came closest
    wide_span: float = 1 / 3  # how far above the bound a wide guess may go, relative to the bound
    wide_growth: float = 0.5  # and by how many stations more after each attempt
    excess_price: float = 100  # so high that smoothness hardly counts
    heat: Range = (0.3, 0.8)  # the first temperature, in the price of an overload by one mean task
    cooling: Range = (3, 8)  # the first temperature divided by the last
    fault_price: Range = (1.2, 3)  # in first temperatures
    shuffle: int = 150  # of 1,000 tries, how many let two stations trade places
    most_splits: int = 10  # how many stations are tried, to split one in two


TUNING = RepairTuning()


class Repair:
    """Seeks a balance that keeps the rules: any at first, and then one with fewer stations."""

    def __init__(self, findings: Findings) -> None:
        self.findings, self.tries = findings, 0
        self.misses: dict[int, float] = {}  # for each station count, how near a repair has come

    def attempt(self, worker: Worker) -> None:
        findings, stations = self.findings, self.findings.target
        self.tries += 1
        if not (findings.archive.fronts or findings.enough_stations):
            stations = min(stations, self._likely_count(worker))
        elif worker.by_chance(TUNING.skip_chance) and stations > findings.lower_bound:
            stations -= 1  # with allowed stations, a count may be impossible although a lower one is not
        work = min(TUNING.first_work << self.tries, TUNING.steady_work + TUNING.added_work * self.tries)
        missed = repair(worker, findings.archive, max(stations, 1), work * findings.archive.tasks)
        self.misses = {**self.misses, stations: min(missed, self.misses.get(stations, missed))}

    def _likely_count(self, worker: Worker) -> int:
        """In turn: the bound, a wide guess above it, and twice a count near the one that came closest.

        Too many stations can be as hopeless as too few.
        """
        bound = self.findings.lower_bound
        misses = self.misses
        chance = worker.random.random()
        turn = self.tries % 4
        if turn == 1:
            return bound
        if turn == 2:
            return bound + round(chance * (TUNING.wide_span * bound + TUNING.wide_growth * self.tries))
        closest = min(misses, key=misses.__getitem__, default=bound)
        if chance < TUNING.step_chance:
            return max(bound, closest - 1)
        return max(bound, closest + 1 if chance > 1 - TUNING.step_chance else closest)


def repair(worker: Worker, archive: Archive, stations: int, work: float) -> float:
    """Try to add a balance of exactly so many stations to the archive. Returns how far off it ended."""
    near = archive.front(stations + 1) or archive.front(stations - 1)
    if near and worker.by_chance(TUNING.near_chance):
        start = resize(near[worker.random.integers(len(near))].balance, stations, worker.random)
    else:
        start = _spread(worker.line, stations)
    task_time = max(float(worker.line.time.mean()), 1.0)
    hottest = task_time * TUNING.excess_price * worker.draw(TUNING.heat)
    schedule = Schedule.new(
        length=work,
        hottest=hottest,
        coldest=hottest / worker.draw(TUNING.cooling),
        excess_price=TUNING.excess_price,
        fault_price=hottest * worker.draw(TUNING.fault_price),
        shuffle=TUNING.shuffle,
        until_feasible=True,
    )
    worker.anneal(start, schedule, archive)
    return float(worker.draft.sums.faults + worker.draft.sums.excess / task_time)


def split_a_station(worker: Worker, archive: Archive, stations: int) -> None:
    """Make a balance of so many stations from one of a station fewer, by giving a task its own."""
    if not (fewer := archive.front(stations - 1)):
        return
    station, back = stations_of(fewer[-1].balance), on_back(fewer[-1].balance)
    for split in np.flatnonzero(np.bincount(station) > 1)[::-1][: TUNING.most_splits]:
        tasks = np.flatnonzero(station == split)
        # The first task on the front, or else the last on the back, can come a station earlier.
        alone = tasks[-1] if back[tasks].all() else tasks[~back[tasks]][0]
        renumbered = np.where(station >= split, station + 1, station)
        renumbered[alone] = split
        if worker.offer(place(renumbered, back), archive):
            return


def resize(balance: PackedBalance, stations: int, random: np.random.Generator) -> PackedBalance:
    """Merge random neighbouring stations, or put empty ones between them. Precedence is kept."""
    count = balance.stations
    steps = np.ones(count, np.int64)  # from each old station's new number to the next one's
    if stations < count:
        steps[1 + random.choice(count - 1, count - stations, replace=False)] = 0
    else:
        steps += random.multinomial(stations - count, np.full(count + 1, 1 / (count + 1)))[:-1]
    return place((steps.cumsum() - 1)[stations_of(balance)], on_back(balance), stations)


def _spread(line: PackedLine, stations: int) -> PackedBalance:
    """The tasks in order along the whole path, with about the same work at each position."""
    positions = 2 * stations if line.limits.sides == BOTH_SIDES else stations
    time = line.time + 1.0  # so that tasks of no time are spread too
    return PackedBalance(stations, ((np.cumsum(time) - time / 2) / time.sum() * positions).astype(np.int64))
