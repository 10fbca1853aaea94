"""Where the stations and tasks of a line stand in its picture.

Across, the unit is a percent of the width, which the page decides. Downwards it is a pixel.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from mmulb.balance import Balance, Station
from mmulb.plots.parts import Box

Kind = Literal["front", "back", "crossover", "bend", "straight", "empty"]

FRONT_LEG, BACK_LEG = 2.6, 97.4
GAP = 7  # between stations
BEND_DEPTH = 26  # under the tasks of the bend, for the turn of the conveyor
_PADDING = 5
_LABEL_HEIGHT = 30
_CHIP_GAP_ACROSS, _CHIP_GAP_DOWN = 0.9, 3
# The left edge and width of the room for tasks.
_FRONT, _BACK, _BEND, _STRAIGHT = (5.2, 37.6), (57.2, 37.6), (5.2, 89.6), (19.5, 79.5)
_BANDS = {"front": (0, 56.4), "back": (43.6, 56.4)}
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
        return round(self.columns * room[1] / _FRONT[1])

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
        grids = [Grid(1, 22), Grid(2, 32), Grid(3, 32), Grid(4, 32)]
    else:
        grids = [Grid(columns, 22) for columns in (3, 4, 6, 8) if columns == 3 or columns * longest_id <= 32]
    heights = {grid: sum(_heights(balance, grid)) for grid in grids}
    enough = max(_COMFORTABLE_HEIGHT, min(heights.values()) * 1.25)
    grid = next(grid for grid in grids if heights[grid] <= enough)
    bands, top = [], 0.0
    for number, height in enumerate(_heights(balance, grid), 1):
        bands.append(_band(balance, number, grid, top, height))
        top += height + GAP
    return bands


def _kind(balance: Balance, number: int) -> Kind:
    station = balance.stations[number - 1]
    if not station.tasks:
        return "empty"
    if balance.instance.layout == "straight":
        return "straight"
    if number == len(balance.stations):
        return "bend"
    return "crossover" if station.front and station.back else "front" if station.front else "back"


def _heights(balance: Balance, grid: Grid) -> list[float]:
    return [
        _content_height(station, _kind(balance, number), grid) + 2 * _PADDING
        for number, station in enumerate(balance.stations, 1)
    ]


def _content_height(station: Station, kind: Kind, grid: Grid) -> float:
    if kind == "bend":
        return _LABEL_HEIGHT + _PADDING + grid.height(len(station.tasks), _BEND) + BEND_DEPTH
    if kind == "straight":
        return max(_LABEL_HEIGHT, grid.height(len(station.tasks), _STRAIGHT))
    return max(_LABEL_HEIGHT, grid.height(max(len(station.front), len(station.back)), _FRONT))


def _band(balance: Balance, number: int, grid: Grid, top: float, height: float) -> Band:
    station, kind = balance.stations[number - 1], _kind(balance, number)
    left, width = _BANDS.get(kind, (0, 100))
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
    return Band(number, kind, box, (50, box.y), front, back)
