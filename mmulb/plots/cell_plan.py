"""Where fixed benches, and the operators at them, stand in a picture that is true to scale.

It depends on the benches alone, so nothing shifts when the head count changes.
"""

from collections.abc import Sequence
from statistics import median

from mmulb.model.cell import Cell
from mmulb.plots.drawing import Point
from mmulb.plots.parts import Box

# Pixels across, from the edge of the picture to the aisle: an operator's name, a bench's name, a gap.
OPERATOR_COLUMN, NAME_COLUMN, _STANDING_ROOM = 136, 164, 15
_LOWEST_BENCH = 22  # pixels that hold a line of text
_USUAL_LENGTH, _WIDEST_AISLE = 430, 190
_BENCH_DEPTH_METRES, _DEPTH_LIMITS = 0.6, (22, 50)


class CellPlan:
    """The benches of a cell in pixels. The entrance leg is on the left, and runs downwards."""

    def __init__(self, cell: Cell, layout: str) -> None:
        self.cell, self.is_straight = cell, layout == "straight"
        spots = cell.spots(layout)
        ends = [
            (spot.y - width / 2, spot.y + width / 2) for spot, width in zip(spots, cell.widths, strict=True)
        ]
        start, end = min(near for near, _ in ends), max(far for _, far in ends)
        self.scale = _pixels_a_metre(cell, end - start)
        self.length = (end - start) * self.scale
        self.depth = min(max(_BENCH_DEPTH_METRES * self.scale, _DEPTH_LIMITS[0]), _DEPTH_LIMITS[1])
        self.margin = OPERATOR_COLUMN + NAME_COLUMN + self.depth + _STANDING_ROOM
        self.aisle = (
            _WIDEST_AISLE / 2 if self.is_straight else min(cell.aisle * self.scale, 3 * _WIDEST_AISLE)
        )
        self.width = self.margin + self.aisle + (0 if self.is_straight else self.margin)
        self.on_exit_leg = _past_the_bend(cell, layout)
        self.stands: list[Point] = []
        self.benches: list[Box] = []
        for (near, far), is_exit in zip(ends, self.on_exit_leg, strict=True):
            left = self.margin - _STANDING_ROOM - self.depth
            box = Box(left, (near - start) * self.scale, self.depth, (far - near) * self.scale)
            self.benches.append(self.on_side(box, is_exit))
            self.stands.append((self.margin + self.aisle if is_exit else self.margin, box.y))

    def on_side(self, box: Box, is_exit: bool) -> Box:
        """A box by the entrance leg, or its mirror image by the exit leg."""
        return box._replace(left=self.width - box.right) if is_exit else box

    def benches_of(self, tasks: Sequence[str]) -> list[int]:
        """The places in `cell.benches` at which these tasks are done, in their order."""
        return list(dict.fromkeys(self.cell.bench_of[task] for task in tasks))

    def after(self, bench: int) -> Point:
        """Where a piece leaves this bench."""
        box = self.benches[bench]
        return (box.left, box.top) if self.on_exit_leg[bench] else (box.right, box.bottom)

    def way_between(self, start: int, end: int) -> list[Point]:
        """From one bench to another. A way back or past other benches swings out, so that it can be seen."""
        (x, y), (next_x, next_y) = self.stands[start], self.stands[end]
        if self.on_exit_leg[start] != self.on_exit_leg[end] or end == start + 1:
            return [(x, y), (next_x, next_y)]
        out = min(0.4 * self.aisle, 10 + 0.06 * abs(next_y - y))
        along = min(out, abs(next_y - y) / 3) * (1 if next_y > y else -1)
        lane = x - out if self.on_exit_leg[start] else x + out
        return [(x, y), (lane, y + along), (lane, next_y - along), (next_x, next_y)]


def _pixels_a_metre(cell: Cell, metres: float) -> float:
    """Small enough for a screen, unless a usual bench would then have no room for its name."""
    usual_width = median([width for width in cell.widths if width] or [1])
    fitting = min(_USUAL_LENGTH / (metres or 1), _WIDEST_AISLE / (cell.aisle or 1))
    return max(fitting, _LOWEST_BENCH / usual_width)


def _past_the_bend(cell: Cell, layout: str) -> list[bool]:
    """Asked of a cell with an aisle, since without one the two legs have the same spots."""
    return [spot.x > 0 for spot in cell.replace(aisle=1).spots(layout)]
