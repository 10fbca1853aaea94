"""A small map of a line without fixed benches, in which one operator finds their place."""

from collections.abc import Sequence

from mmulb.model.balance import Balance
from mmulb.model.folding import Row
from mmulb.plots.drawing import Drawing, Label, Path, Rect, arrowhead, fitted, u_turn
from mmulb.plots.parts import Box
from mmulb.plots.style import palette

# In pixels: the two legs of the product's path, and the stations between them.
_WIDTH, _ENTRANCE_LEG, _EXIT_LEG, _LEFT, _ROOM = 190, 8, 182, 17, 156
_FIRST_ROW, _ROW_HEIGHT, _CROSSOVER_HEIGHT = 36, 22, 52
_MOST_ROWS = 9
_COLOURS = palette(dark=False)


def place_map(balance: Balance, rows: Sequence[Row], number: int) -> Drawing:
    """Station `number` is dark, with its walk. Of a long line's `rows`, only those round it are shown."""
    own = next(depth for depth, row in enumerate(rows) if number in row)
    first = max(0, min(own - _MOST_ROWS // 2, len(rows) - _MOST_ROWS))
    is_straight = balance.instance.layout == "straight"
    drawing, top = Drawing("Place on the line", _WIDTH), float(_FIRST_ROW)
    for row in rows[first : first + _MOST_ROWS]:
        crosses = row.front == number and number in balance.crossovers
        height = _CROSSOVER_HEIGHT if crosses else _ROW_HEIGHT
        width = _ROOM if is_straight or row.front == row.back else _ROOM / 2 - 2
        for station in row.stations:
            left = _LEFT if station == row.front else _LEFT + _ROOM - width
            _add_station(
                drawing, Box(left, top, width, height - 3), balance.name_of(station), station == number
            )
        if crosses:
            _add_walk(drawing, balance, number, top + 33)
        top += height
    for level, is_cut in ((_FIRST_ROW - 9, first > 0), (top + 4, first + _MOST_ROWS < len(rows))):
        if is_cut:
            drawing.labels.append(Label(_WIDTH / 2, level, "more stations", _COLOURS.muted, 10, "middle"))
    _add_product_path(drawing, top + 16, is_straight)
    return drawing


def _add_station(drawing: Drawing, box: Box, name: str, is_own: bool) -> None:
    fill = _COLOURS.colour(0) if is_own else _COLOURS.tint(_COLOURS.muted, 0.1)
    drawing.areas.append(Rect(box, fill, _COLOURS.tint(_COLOURS.muted, 0.45)))
    [shown] = fitted(name, box.width - 4, size=11)
    ink = _COLOURS.surface if is_own else _COLOURS.text
    drawing.labels.append(Label(box.x, box.top + 10, shown, ink, 11, "middle", bold=is_own))


def _add_walk(drawing: Drawing, balance: Balance, number: int, level: float) -> None:
    """The steps on each leg, and an arrow each way between them."""
    station, ink = balance.stations[number - 1], _COLOURS.surface
    legs = {
        _LEFT + 22: (1, len(station.front)),
        _LEFT + _ROOM - 22: (len(station.front) + 1, len(station.tasks)),
    }
    for x, (first, last) in legs.items():
        words = ("step", str(first)) if first == last else ("steps", f"{first}–{last}")
        for y, word in zip((level - 6, level + 6), words, strict=True):
            drawing.labels.append(Label(x, y, word, ink, 11, "middle", bold=True))
    left, right = _LEFT + 46, _LEFT + _ROOM - 46
    for start, end in (((left, level + 5), (right, level + 5)), ((right, level - 5), (left, level - 5))):
        drawing.paths += [Path([start, end], ink, 1.5), arrowhead(start, end, ink, size=4)]


def _add_product_path(drawing: Drawing, bottom: float, is_straight: bool) -> None:
    start, ink = (_ENTRANCE_LEG, 20), _COLOURS.surface
    drawing.labels.append(Label(0, 6, "Entrance", _COLOURS.text, 11))
    if is_straight:
        drawing.paths.append(Path([start, (_ENTRANCE_LEG, bottom - 10)], _COLOURS.muted, 11))
        drawing.labels.append(Label(0, bottom + 3, "Exit", _COLOURS.text, 11))
    else:
        path = [start, *u_turn(_ENTRANCE_LEG, _EXIT_LEG, bottom, 12), (_EXIT_LEG, 20)]
        drawing.paths += [
            Path(path, _COLOURS.muted, 11),
            arrowhead((_EXIT_LEG, 30), (_EXIT_LEG, 19), ink, size=4),
        ]
        drawing.labels.append(Label(_WIDTH, 6, "Exit", _COLOURS.text, 11, "end"))
    drawing.paths.append(arrowhead(start, (_ENTRANCE_LEG, 28), ink, size=4))
    drawing.bottom = bottom + 10
