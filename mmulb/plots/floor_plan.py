"""Where the stations, steps and spare pieces of a line without fixed benches stand in its picture.

All is in pixels. Each step has a row of its own beside the conveyor, so that following the conveyor gives the
order of work.
"""

from collections.abc import Sequence
from typing import NamedTuple

from mmulb.model.balance import Balance
from mmulb.model.folding import Row, Side, fold, sides
from mmulb.model.instance import Instance
from mmulb.plots.drawing import fitted
from mmulb.plots.floor_look import FloorLook
from mmulb.plots.parts import Box

WIDTH = 820
FRONT_LEG, BACK_LEG = 24, WIDTH - 24
GAP = 8  # between stations
LINE_HEIGHT, HEADING_LINE = 15, 17
_PADDING, _RACK, _INSET, _BETWEEN_STEPS = 6, 26, 46, 3
_ROOM_FOR_TIME = 62
# The left edge and width of a band, and the width of its steps.
_BANDS = {"front": (2, WIDTH / 2 - 6), "back": (WIDTH / 2 + 4, WIDTH / 2 - 6)}
_STEP_WIDTHS = {"crossover": WIDTH / 2 - _INSET - 52, "straight": WIDTH - _INSET - 12}
_STEP_WIDTH = WIDTH / 2 - _INSET - 14


class Chip(NamedTuple):
    """One step. Each station's count from 1, as on its operator's sheet."""

    task: str
    step: int
    text: list[str]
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
    """Every station and rack. The bands are listed from the top down."""

    bands: list[Band]
    racks: list[Rack]


def floor_plan(look: FloorLook) -> FloorPlan:
    balance = look.balance
    side_of, plan, top = sides(balance), FloorPlan([], []), 0.0
    below, above = _spare_pieces(balance, side_of)
    racked = False
    for row in fold(balance):
        if row.back in above:
            if not racked:
                top += _RACK
            plan.racks.append(Rack(*above[row.back], _mirrored(_rack(top - _RACK))))
        bands = _row(look, row, side_of, top)
        plan.bands.extend(bands)
        top = bands[0].box.bottom + GAP
        if racked := row.front in below:
            plan.racks.append(Rack(*below[row.front], _rack(top)))
            top += _RACK
    return plan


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
    return Box(_INSET, top - GAP / 4, 130, _RACK - GAP / 2)


def _mirrored(box: Box) -> Box:
    return box._replace(left=WIDTH - box.right)


def _row(look: FloorLook, row: Row, side_of: dict[int, Side], top: float) -> list[Band]:
    legs = {number: _legs(look.balance, number, side_of[number]) for number in row.stations}
    heading = 4 + HEADING_LINE * (1 + max(len(look.notes(number)) for number in legs))
    room = max(_length(chips) for both in legs.values() for chips in both)
    middle = top + _PADDING + heading + room / 2
    bands = []
    for number, (front, back) in legs.items():
        left, width = _BANDS.get(side_of[number], (2, WIDTH - 4))
        box = Box(left, top, width, heading + room + 2 * _PADDING)
        title = Box(_INSET, top + _PADDING, _STEP_WIDTHS.get(side_of[number], _STEP_WIDTH), heading)
        if side_of[number] == "back":
            title = _mirrored(title)
        back = _stacked(back[::-1], middle)[::-1]
        bands.append(Band(number, side_of[number], box, title, _stacked(front, middle), back))
    return bands


def _legs(balance: Balance, number: int, side: Side) -> tuple[list[Chip], list[Chip]]:
    """The station's steps on each leg, each with its size and not yet its level."""
    station = balance.stations[number - 1]
    count = len(station.tasks)
    going_in = {"crossover": len(station.front), "bend": (count + 1) // 2, "back": 0}.get(side, count)
    width = _STEP_WIDTHS.get(side, _STEP_WIDTH)
    chips = []
    for step, task in enumerate(station.tasks, 1):
        text = fitted(step_text(balance.instance, task), width - _ROOM_FOR_TIME, lines=2)
        box = Box(_INSET, 0, width, LINE_HEIGHT * len(text) + 6)
        chips.append(Chip(task, step, text, box if step <= going_in else _mirrored(box)))
    return chips[:going_in], chips[going_in:]


def step_text(line: Instance, id: str) -> str:
    """The name leads, so that the id cannot be taken for the number of the step."""
    name = line.task(id).name
    return f"Task {id}" if name in ("", id) else f"{name} #{id}"


def _length(chips: Sequence[Chip]) -> float:
    return max(0, sum(chip.box.height + _BETWEEN_STEPS for chip in chips) - _BETWEEN_STEPS)


def _stacked(chips: Sequence[Chip], middle: float) -> list[Chip]:
    top, placed = middle - _length(chips) / 2, []
    for chip in chips:
        placed.append(chip._replace(box=chip.box._replace(top=top)))
        top += chip.box.height + _BETWEEN_STEPS
    return placed
