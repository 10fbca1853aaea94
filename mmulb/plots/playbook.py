"""Who works which bench or task at each head count: a column for each, with a block for each stretch."""

import math
from collections.abc import Sequence
from itertools import groupby

from mmulb.model.balance import Balance
from mmulb.model.plurals import count
from mmulb.plots.drawing import Drawing, Label, Rect, fitted
from mmulb.plots.floor_look import operator_colours
from mmulb.plots.parts import Box
from mmulb.plots.style import Palette, palette
from mmulb.studies.playbook import Playbook
from mmulb.studies.playbook_wording import places

# In pixels.
_WIDTH, _NAMES_WIDTH, _HEAD, _HIGHEST_ROW, _LOWEST_TEXT = 700, 210, 26, 56, 10


def draw_playbook(playbook: Playbook, height: float, *, dark: bool = False) -> Drawing:
    """The rows run from the entrance to the exit. Where they are too low for text, only some are named.

    height: the most pixels that the picture may take.
    """
    colours, rows = palette(dark), places(playbook)
    row_height = min(_HIGHEST_ROW, (height - _HEAD) / len(rows))
    drawing = Drawing("Who works where at each head count", _WIDTH, top=-_HEAD, bottom=row_height * len(rows))
    every = math.ceil(_LOWEST_TEXT / row_height)
    size = min(13, every * row_height - 1)
    for place in range(0, len(rows), every):
        [name] = fitted(rows[place][0], _NAMES_WIDTH - 8, size=size)
        drawing.labels.append(Label(0, (place + 0.5) * row_height, name, colours.text, size))
    drawing.labels.append(Label(_NAMES_WIDTH - 8, -13, "Operators", colours.muted, 12, "end"))
    width = (_WIDTH - _NAMES_WIDTH) / len(playbook)
    for column, entry in enumerate(playbook):
        box = Box(_NAMES_WIDTH + column * width + 2, 0, width - 4, row_height)
        drawing.labels.append(Label(box.x, -13, str(entry.operators), colours.text, 14, "middle", bold=True))
        _add_column(drawing, entry.balance, [task for _, task in rows], box, colours, dark)
    return drawing


def _add_column(
    drawing: Drawing, balance: Balance, tasks: Sequence[str], first_row: Box, colours: Palette, dark: bool
) -> None:
    colour_of, top = operator_colours(balance, dark=dark), 0.0
    for number, stretch in groupby(tasks, balance.station_of.__getitem__):
        height, colour = first_row.height * len(list(stretch)), colour_of[number]
        gap = min(1, height / 4)
        box = first_row._replace(top=top + gap, height=height - 2 * gap)
        hint = (f"{balance.name_of(number)}, with {count(balance.head_count, 'operator')}",)
        drawing.boxes.append(Rect(box, colours.tint(colour, 0.35), colour, gap, 3, hint))
        if height >= _LOWEST_TEXT - 2:
            size = min(13, height - 1, box.width / 2)
            [name] = fitted(balance.names[number - 1], box.width, size=size)
            drawing.labels.append(Label(box.x, box.y, name, colours.text, size, "middle"))
        top += height
