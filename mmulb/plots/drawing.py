"""A picture as plain shapes, in pixels from the top left. `svg.py` and `as_figure.py` show the same one."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Literal, NamedTuple
from unicodedata import east_asian_width

from mmulb.plots.parts import Box

Point = tuple[float, float]
Anchor = Literal["start", "middle", "end"]

# A mean letter, as a share of the font's size. It errs on the wide side, since fonts differ.
_LETTER_WIDTH = 0.5


class Rect(NamedTuple):
    """A rectangle. `hint` has the lines shown under the mouse, and `tasks` are those that it stands for.

    With a `choice` it can be clicked, and the click reports that.
    """

    box: Box
    fill: str
    edge: str = ""
    edge_width: float = 1
    radius: float = 4
    hint: tuple[str, ...] = ()
    tasks: tuple[str, ...] = ()
    station: int | None = None
    choice: str = ""


class Path(NamedTuple):
    """A line through some points. With a `fill` it is closed."""

    points: Sequence[Point]
    colour: str
    width: float = 1
    dashed: bool = False
    fill: str = ""


class Label(NamedTuple):
    """One line of plain text. `y` is the middle of its height."""

    x: float
    y: float
    text: str
    colour: str
    size: float = 13
    anchor: Anchor = "start"
    bold: bool = False


@dataclass
class Drawing:
    """Shapes in four layers: `areas` at the back, then `paths`, `boxes` and `labels`.

    `description` is for those who cannot see it. `breaks` are the levels at which a page may end.
    """

    description: str
    width: float
    bottom: float = 0
    top: float = 0
    areas: list[Rect] = field(default_factory=list)
    paths: list[Path] = field(default_factory=list)
    boxes: list[Rect] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    breaks: list[float] = field(default_factory=list)

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def between(self, top: float, bottom: float) -> "Drawing":
        """The part from one level down to another."""

        def reaches(levels: Sequence[float]) -> bool:
            return min(levels) < bottom and max(levels) > top

        return replace(
            self,
            top=max(top, self.top),
            bottom=min(bottom, self.bottom),
            areas=[rect for rect in self.areas if reaches((rect.box.top, rect.box.bottom))],
            paths=[path for path in self.paths if reaches([y for _, y in path.points])],
            boxes=[rect for rect in self.boxes if reaches((rect.box.top, rect.box.bottom))],
            labels=[label for label in self.labels if top <= label.y < bottom],
        )

    def pages(self, height: float) -> list["Drawing"]:
        """The picture in parts of at most `height`, cut at `breaks`, or else between two boxes."""
        between_boxes = [rect.box.top - 1 for rect in self.boxes if rect.tasks]
        cuts = [self.top]
        while self.bottom > (reach := cuts[-1] + height):
            at_breaks = [y for y in self.breaks if cuts[-1] < y <= reach]
            cuts.append(max(at_breaks or [y for y in between_boxes if cuts[-1] < y <= reach] or [reach]))
        return [self.between(*ends) for ends in pairwise([*cuts, self.bottom])]


def dot(centre: Point, radius: float, fill: str, edge: str = "", hint: tuple[str, ...] = ()) -> Rect:
    box = Box(centre[0] - radius, centre[1] - radius, 2 * radius, 2 * radius)
    return Rect(box, fill, edge, 1.5, radius, hint)


def arrowhead(start: Point, end: Point, colour: str, *, at: float = 1, size: float = 5) -> Path:
    """A triangle that points from `start` to `end`, with its tip the share `at` of the way."""
    length = math.dist(start, end) or 1
    across, down = (end[0] - start[0]) / length, (end[1] - start[1]) / length
    tip = start[0] + across * length * at, start[1] + down * length * at
    x, y = tip[0] - 1.7 * size * across, tip[1] - 1.7 * size * down
    corners = [tip, (x + size * down, y - size * across), (x - size * down, y + size * across)]
    return Path(corners, colour, width=0, fill=colour)


def u_turn(left: float, right: float, level: float, radius: float) -> list[Point]:
    """The bend of a U whose lowest point is at `level`, from its left leg to its right."""
    angles = [step * math.pi / 16 for step in range(9)]
    corner = [(radius * (1 - math.cos(angle)), level - radius * (1 - math.sin(angle))) for angle in angles]
    return [(left + x, y) for x, y in corner] + [(right - x, y) for x, y in reversed(corner)]


def text_width(text: str, size: float) -> float:
    return len(text) * _letter_width(text, size)


def fitted(text: str, pixels: float, *, size: float = 13, lines: int = 1) -> list[str]:
    """The text in at most so many `lines` of this width. What does not fit ends in an ellipsis."""
    text = " ".join(text.split())
    letters = max(2, int(pixels / _letter_width(text, size)))
    if len(text) <= letters:
        return [text]
    rows = textwrap.wrap(text[: letters * (lines + 2)], letters)
    if len(rows) <= lines:
        return rows
    return [*rows[: lines - 1], " ".join(rows[lines - 1 :])[: letters - 1].rstrip() + "…"]


def _letter_width(text: str, size: float) -> float:
    if text.isascii():
        return size * _LETTER_WIDTH * (1.25 if text.isupper() else 1)
    wide = sum(east_asian_width(letter) == "W" for letter in text)
    return size * _LETTER_WIDTH * (1.1 + wide / len(text))
