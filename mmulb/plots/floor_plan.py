"""Where the stations and tasks of a line stand in its picture.

Across, the unit is a percent of the width, which the page decides. Downwards it is a pixel.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from mmulb.model.balance import Balance
from mmulb.model.station import Station
from mmulb.plots.parts import Box

Kind = Literal["front", "back", "crossover", "bend", "straight", "empty"]

FRONT_LEG, BACK_LEG = 2.4, 97.6
GAP = 7  # between stations
BEND_DEPTH = 26  # under the tasks of the bend, for the turn of the conveyor
_PADDING = 5
_LABEL_HEIGHT = 30
_CHIP_GAP_ACROSS, _CHIP_GAP_DOWN = 0.9, 3
# The left edge and width of the room for tasks.
_FRONT, _BACK, _BEND, _STRAIGHT = (4.8, 33), (62.2, 33), (4.8, 90.4), (19.5, 79.5)
# The left edge and width of a band on one leg, and where its label stands.
_HALF_BANDS = {"front": (0, 49.6, 43.7), "back": (50.4, 49.6, 56.3)}
# Tasks stand side by side only if the picture would otherwise be taller than this.
_COMFORTABLE_HEIGHT = 640


class Chip(NamedTuple):
    task: str
    box: Box


class Band(NamedTuple):
    """One station. Each side's chips are in the order the product meets them."""

    number: int
    kind: Kind
    box: Box
    label: tuple[float, float]
    front: list[Chip]
    back: list[Chip]


@dataclass(frozen=True)
class Grid:
    """How many tasks stand side by side on a leg, and how high each is."""

    columns: int
    chip_height: int

    def columns_in(self, room: tuple[float, float]) -> int:
        return int(self.columns * room[1] / _FRONT[1])

    def height(self, count: int, room: tuple[float, float]) -> float:
        rows = math.ceil(count / self.columns_in(room))
        return rows * (self.chip_height + _CHIP_GAP_DOWN) - _CHIP_GAP_DOWN

    def place(
        self, tasks: Sequence[str], room: tuple[float, float], middle: float, *, upwards: bool = False
    ) -> list[Chip]:
        """Rows follow the flow, and each is read from left to right. They keep close to their leg."""
        columns = self.columns_in(room)
        pitch = (room[1] + _CHIP_GAP_ACROSS) / columns
        spare = pitch * (columns - min(columns, len(tasks)))
        left = room[0] + spare * {_BACK: 1, _BEND: 0.5}.get(room, 0)
        reach = (self.height(len(tasks), room) - self.chip_height) / 2
        chips = []
        for place, task in enumerate(tasks):
            row, column = divmod(place, columns)
            along = row * (self.chip_height + _CHIP_GAP_DOWN) - reach
            top = middle + (-along if upwards else along) - self.chip_height / 2
            chips.append(
                Chip(task, Box(left + column * pitch, top, pitch - _CHIP_GAP_ACROSS, self.chip_height))
            )
        return chips


def floor_plan(balance: Balance, *, names: bool) -> list[Band]:
    """The stations from the entrance down, on the roomiest grid that keeps the picture short."""
    longest_id = max(map(len, balance.station_of))
    if names:
        grids = [Grid(1, 23), Grid(2, 36), Grid(3, 36)]
    else:
        grids = [Grid(columns, 23) for columns in (3, 4, 6, 8) if columns == 3 or columns * longest_id <= 24]
    spans = {grid: _spans(balance, grid) for grid in grids}
    lengths = {grid: max(map(sum, spans[grid])) for grid in grids}
    enough = max(_COMFORTABLE_HEIGHT, min(lengths.values()) * 1.1)
    grid = next(grid for grid in grids if lengths[grid] <= enough)
    return [_band(balance, number, grid, *span) for number, span in enumerate(spans[grid], 1)]


def _kind(balance: Balance, number: int) -> Kind:
    station = balance.stations[number - 1]
    if not station.tasks:
        return "empty"
    if balance.instance.layout == "straight":
        return "straight"
    if number == len(balance.stations):
        return "bend"
    return "crossover" if station.front and station.back else "front" if station.front else "back"


def _spans(balance: Balance, grid: Grid) -> list[tuple[float, float]]:
    """Each station's top and height. Those on opposite legs stand back to back, but never out of order."""
    free, top, spans = {"front": 0.0, "back": 0.0}, 0.0, []
    for number, station in enumerate(balance.stations, 1):
        kind = _kind(balance, number)
        legs = [kind] if kind in free else list(free)
        top = max(top, *(free[leg] for leg in legs))
        height = _content_height(station, kind, grid) + 2 * _PADDING
        free |= dict.fromkeys(legs, top + height + GAP)
        spans.append((top, height))
    return spans


def _content_height(station: Station, kind: Kind, grid: Grid) -> float:
    if kind == "bend":
        return _LABEL_HEIGHT + _PADDING + grid.height(len(station.tasks), _BEND) + BEND_DEPTH
    if kind == "straight":
        return max(_LABEL_HEIGHT, grid.height(len(station.tasks), _STRAIGHT))
    return max(_LABEL_HEIGHT, grid.height(max(len(station.front), len(station.back)), _FRONT))


def _band(balance: Balance, number: int, grid: Grid, top: float, height: float) -> Band:
    station, kind = balance.stations[number - 1], _kind(balance, number)
    left, width, label_at = _HALF_BANDS.get(kind, (0, 100, 50))
    box = Box(left, top, width, height)
    if balance.instance.layout == "straight":
        return Band(number, kind, box, (12, box.y), grid.place(station.tasks, _STRAIGHT, box.y), [])
    if kind == "bend":
        middle = box.y + (_LABEL_HEIGHT + _PADDING - BEND_DEPTH) / 2
        label = (50, top + _PADDING + _LABEL_HEIGHT / 2)
        return Band(number, kind, box, label, grid.place(station.tasks, _BEND, middle), [])
    front, back = (
        grid.place(station.front, _FRONT, box.y),
        grid.place(station.back, _BACK, box.y, upwards=True),
    )
    return Band(number, kind, box, (label_at, box.y), front, back)
