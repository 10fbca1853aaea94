"""Where on a front to work next, and how hard. All the tactics for fronts share this.

A front runs from its *rough* end, with the fewest task groups, to its *smooth* end, with the evenest loads.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from mmulb.search.archive import Entry
from mmulb.search.findings import Findings
from mmulb.search.worker import Range, Worker


@dataclass(frozen=True)
class FocusTuning:
    """Which point of a front an attempt starts from, and what it is ready to pay for a group fewer."""

    roughness_power: float = 0.7  # a point is drawn in proportion to this power of its smoothness
    gap_power: float = 0.7  # and to this power of the groups from it to the next point
    groups_a_station: float = 2  # at which a front is expected to end
    neighbours: int = 2  # on each side of the point, from which the front's slope is taken
    least_slope_share: float = 0.5  # of the smoothness divided by the groups
    least_slope: float = 0.3  # in ticks, divided by the stations
    price: Range = (0.3, 1.8)  # of a group, as a multiple of the slope
    lowest_price: float = 0.06  # the same at the smooth end, which is pushed outwards
    highest_price: float = 6  # and at the rough end
    steep_chance: float = 0.3  # that the slope at the rough end is at least this share of a load:
    steep_slope: Range = (0.001, 0.02)
    least_effort: float = 400  # of an attempt, for each task
    effort_share: float = 1 / 100  # or this much of the work so far, if that is more
    effort_spread: Range = (0.5, 2)


TUNING = FocusTuning()
_NEARLY_ZERO = 1e-9


class Focus(NamedTuple):
    """The point of a front that one attempt tries to improve."""

    entry: Entry
    price: float  # the smoothness that one group fewer is worth there

    @property
    def smoothness(self) -> float:
        """That of the point, as a scale for other settings. It is never 0."""
        return max(self.entry.smoothness, self.price)


class Front:
    """The front at one station count, as the tactics that improve it see it."""

    def __init__(self, findings: Findings, stations: int) -> None:
        self.findings, self.line, self.stations = findings, findings.line, stations
        self.tasks = len(self.line.time)
        self.mean_load = int(self.line.time.sum()) / stations
        self.mean_idle = max(int(self.line.limits.capacity) - self.mean_load, 1)  # a scale, so never 0

    @property
    def entries(self) -> tuple[Entry, ...]:
        return self.findings.archive.front(self.stations)

    def focus(self, worker: Worker) -> Focus:
        """Draw a point and a price. The rough end has the most to gain, so it is drawn most often."""
        front = self.entries
        index = worker.pick(self._promise(front))
        entry, last = front[index], len(front) - 1
        left, right = front[max(index - TUNING.neighbours, 0)], front[min(index + TUNING.neighbours, last)]
        slope = max(
            (left.smoothness - right.smoothness) / max(right.tally - left.tally, 1),
            TUNING.least_slope_share * entry.smoothness / entry.tally,
            TUNING.least_slope / self.stations,
        )
        if index == 0 and worker.by_chance(TUNING.steep_chance):
            slope = max(slope, self.mean_load * worker.draw(TUNING.steep_slope))
        low = TUNING.lowest_price if index == last else TUNING.price[0]
        high = TUNING.highest_price if index == 0 else TUNING.price[1]
        return Focus(entry, slope * worker.draw((low, high)))

    def _promise(self, front: tuple[Entry, ...]) -> list[float]:
        """How much each point may gain: more if it is rough, and if no other is near on its smooth side."""
        end = max(front[-1].tally + 1, TUNING.groups_a_station * self.stations)
        gaps = [after - tally for tally, after in pairwise([*(entry.tally for entry in front), end])]
        return [
            (entry.smoothness + _NEARLY_ZERO) ** TUNING.roughness_power * gap**TUNING.gap_power
            for entry, gap in zip(front, gaps, strict=True)
        ]

    def effort(self, worker: Worker) -> float:
        """The work for one attempt. Attempts start short, for a quick first front, and then grow."""
        usual = max(TUNING.least_effort * self.tasks, TUNING.effort_share * worker.work)
        return usual * worker.draw(TUNING.effort_spread)
