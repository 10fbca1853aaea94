"""Where the stations, steps and spare pieces of a line stand in its picture.

Across, the unit is a percent of the width, which the page decides. Downwards it is a pixel. Each step has a
row of its own beside the conveyor, so that following the conveyor gives the order of work.
"""

from collections.abc import Sequence
from typing import NamedTuple

from mmulb.model.balance import Balance
from mmulb.model.folding import Row, Side, fold, sides
from mmulb.plots.parts import Box
from mmulb.plots.style import escape, shorten, wrapped

FRONT_LEG, BACK_LEG = 3.4, 96.6
GAP = 8  # between stations
LINE_HEIGHT = 13
_PADDING, _RACK, _HEADING_LINE = 5, 24, 16
# What fits on one leg of a phone's picture, and across it.
_LETTERS, _LETTERS_ACROSS = 25, 56
# The left edge and width of a band, and of its steps on the entrance leg. The exit leg mirrors them.
_BANDS = {"front": (0, 49.5), "back": (50.5, 49.5)}
_ROOMS = {"crossover": (7.2, 36.3), "straight": (7.2, 91.3)}
_ROOM = (7.2, 41)


class Chip(NamedTuple):
    """One step. Each station's count from 1, as on its operator's sheet."""

    task: str
    step: int
    text: str
    box: Box


class Band(NamedTuple):
    """One station. `front` and `back` are its steps on each leg, in the order the product meets them."""

    number: int
    side: Side
    box: Box
    heading: Box
    front: list[Chip]
    back: list[Chip]


class Rack(NamedTuple):
    """The spare pieces in the gap after `balance.places[gap]`."""

    gap: int
    pieces: int
    box: Box


class FloorPlan(NamedTuple):
    """The bands are listed from the top down."""

    bands: list[Band]
    racks: list[Rack]


def floor_plan(balance: Balance, *, names: bool = True) -> FloorPlan:
    side_of, plan, top = sides(balance), FloorPlan([], []), 0.0
    below, above = _spare_pieces(balance, side_of)
    racked = False
    for row in fold(balance):
        if row.back in above:
            top += _RACK * (not racked)
            plan.racks.append(Rack(*above[row.back], _mirrored(_rack(top - _RACK))))
        bands = _row(balance, row, side_of, top, names)
        plan.bands.extend(bands)
        top = bands[0].box.bottom + GAP
        if racked := row.front in below:
            plan.racks.append(Rack(*below[row.front], _rack(top)))
            top += _RACK
    return plan


def notes(balance: Balance, number: int) -> list[str]:
    """The lines of a station's heading, under its name and load."""
    operators = balance.operators[number - 1]
    shared = [f"Shared by {operators} operators"] * (operators > 1)
    return shared + [f"Position {number} from the entrance"] * bool(balance.instance.rules.allowed_stations)


def _spare_pieces(balance: Balance, side_of: dict[int, Side]) -> list[dict[int | None, tuple[int, int]]]:
    """The gap and its pieces after each station: under it on the way in, and over it on the way out."""
    legs: list[dict[int | None, tuple[int, int]]] = [{}, {}]
    met = set()
    spare = balance.launch.spare if balance.launch else ()
    for gap, ((number, _), pieces) in enumerate(zip(balance.places, spare, strict=False)):
        leaving = side_of[number] in ("back", "bend") or (side_of[number] == "crossover" and number in met)
        met.add(number)
        if pieces:
            legs[leaving][number] = gap, pieces
    return legs


def _rack(top: float) -> Box:
    return Box(_ROOM[0], top - GAP / 4, 26, _RACK - GAP / 2)


def _mirrored(box: Box) -> Box:
    return box._replace(left=100 - box.right)


def _row(balance: Balance, row: Row, side_of: dict[int, Side], top: float, names: bool) -> list[Band]:
    legs = {number: _legs(balance, number, side_of[number], names) for number in row.stations}
    heading = 4 + _HEADING_LINE * (1 + max(len(notes(balance, number)) for number in legs))
    room = max(_length(chips) for both in legs.values() for chips in both)
    middle = top + _PADDING + heading + room / 2
    bands = []
    for number, (front, back) in legs.items():
        left, width = _BANDS.get(side_of[number], (0, 100))
        box = Box(left, top, width, heading + room + 2 * _PADDING)
        inset = _ROOM[0] * (side_of[number] != "back"), _ROOM[0] * (side_of[number] != "front")
        title = Box(left + inset[0], top + _PADDING / 2, width - sum(inset), heading)
        back = _stacked(back[::-1], middle)[::-1]
        bands.append(Band(number, side_of[number], box, title, _stacked(front, middle), back))
    return bands


def _legs(balance: Balance, number: int, side: Side, names: bool) -> tuple[list[Chip], list[Chip]]:
    """The station's steps on each leg, each with its size and not yet its level."""
    station, line = balance.stations[number - 1], balance.instance
    count = len(station.tasks)
    going_in = {"crossover": len(station.front), "bend": (count + 1) // 2, "back": 0}.get(side, count)
    left, width = _ROOMS.get(side, _ROOM)
    chips = []
    for step, task in enumerate(station.tasks, 1):
        letters = _LETTERS_ACROSS if side == "straight" else _LETTERS
        text = _text(task, line.task(task).name if names else "", letters)
        box = Box(left, 0, width, LINE_HEIGHT * (1 + text.count("<br>")) + (8 if names else 6))
        chips.append(Chip(task, step, text, box if step <= going_in else _mirrored(box)))
    return chips[:going_in], chips[going_in:]


def _text(id: str, name: str, letters: int) -> str:
    """The name leads, so that the id cannot be taken for the number of the step."""
    if name in ("", id):
        return escape(shorten(f"Task {id}", letters))
    rows, tag = wrapped(name, letters, 2) or [""], f"#{shorten(id, 12)}"
    joint = "<br>" if len(rows) == 1 and len(rows[0]) + len(tag) > letters + 3 else " "
    return "<br>".join(map(escape, rows)) + f'{joint}<span style="font-size:80%">{escape(tag)}</span>'


def _length(chips: Sequence[Chip]) -> float:
    return sum(chip.box.height + 3 for chip in chips) - 3 * bool(chips)


def _stacked(chips: Sequence[Chip], middle: float) -> list[Chip]:
    top, placed = middle - _length(chips) / 2, []
    for chip in chips:
        placed.append(chip._replace(box=chip.box._replace(top=top)))
        top += chip.box.height + 3
    return placed
