"""A launch sequence as it is printed: coloured marks, in blocks that repeat."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from mmulb.model.instance import Instance
from mmulb.model.sequence import blocks_of
from mmulb.plots.model_marks import model_marks
from mmulb.plots.style import palette

_ROW_HEIGHT, _MARKS_A_ROW, _LETTERS_A_ROW = 30, 22, 100


class Piece(NamedTuple):
    """A model as it is shown in a sequence. `many` is how often the whole sequence holds it."""

    name: str
    letters: str
    colour: str
    tint: str
    many: int


class PrintedSequence(NamedTuple):
    """A launch sequence as it is printed.

    `blocks` are runs of pieces, each with how often it is launched. `models` are for the key.
    """

    blocks: list[tuple[list[Piece], int]]
    models: list[Piece]

    @property
    def marks(self) -> int:
        """The marks that are printed. The words `3 times` take the room of three."""
        return sum(len(pieces) + (3 if repeats > 1 else 0) for pieces, repeats in self.blocks)

    @property
    def height(self) -> int:
        """An estimate of its pixels on a page, with its key."""
        key = sum(min(len(model.name), 40) + 18 for model in self.models)
        rows = math.ceil(self.marks / _MARKS_A_ROW) + len(self.blocks) - 1 + math.ceil(key / _LETTERS_A_ROW)
        return _ROW_HEIGHT * rows


def printed_sequence(line: Instance, sequence: Sequence[str]) -> PrintedSequence | None:
    """None where only one model is launched."""
    colours, pieces, models = palette(dark=False), Counter(sequence), {}
    if len(pieces) < 2:
        return None
    for name, (number, letters) in model_marks(line).items():
        if name in pieces:
            colour = colours.colour(number)
            models[name] = Piece(name, letters, colour, colours.tint(colour, 0.3), pieces[name])
    blocks = [
        ([models[name] for name in block.models], block.repeats) for block in blocks_of(tuple(sequence))
    ]
    return PrintedSequence(blocks, list(models.values()))
