"""The best balances that a run has met. The algorithms never read it: it is what the run returns."""

import math

from mmulb.evolution.population import Population
from mmulb.model.assignment import from_sides
from mmulb.model.balance import Balance, Point
from mmulb.model.instance import Instance


class Archive:
    """One front for each station count, from the fewest to `extra_stations` more."""

    def __init__(self, instance: Instance, extra_stations: int) -> None:
        self.points: tuple[Point, ...] = ()
        self._instance = instance
        self._extra_stations = extra_stations
        self._smoothest: dict[tuple[int, int], float] = {}
        self._kept: dict[Point, Population] = {}

    def offer(self, population: Population) -> None:
        places = zip(population.stations.tolist(), population.groups.tolist(), strict=True)
        for row, (place, smoothness) in enumerate(zip(places, population.smoothness.tolist(), strict=True)):
            if smoothness < self._smoothest.get(place, math.inf):
                self._smoothest[place] = smoothness
                self._kept[Point(*place, self._instance.ticks.time(smoothness))] = population.take([row])
        if len(self._kept) > len(self.points):
            self._prune()

    def balances(self) -> list[Balance]:
        return [
            from_sides(self._instance, best.station_of[0].tolist(), best.on_back[0].tolist())
            for best in self._kept.values()
        ]

    def _prune(self) -> None:
        most = min(self._kept).stations + self._extra_stations
        smoothest: dict[int, float] = {}
        for point in sorted(self._kept):
            if point.stations <= most and point.smoothness < smoothest.get(point.stations, math.inf):
                smoothest[point.stations] = point.smoothness
            else:
                del self._kept[point]
        self.points = tuple(sorted(self._kept))
