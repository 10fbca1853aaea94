"""The order in which to launch the models, as a strip of marks."""

from collections.abc import Sequence
from html import escape
from pathlib import Path

import streamlit as st

from mmulb.model.instance import Instance
from mmulb.model.sequence import blocks_of
from mmulb.plots.model_marks import model_marks
from mmulb.plots.style import palette, shorten
from mmulb.ui.common.charts import is_dark


def launch_strip(line: Instance, sequence: Sequence[str]) -> None:
    """A sequence of one model needs no picture."""
    if len(set(sequence)) == 1:
        return
    colours, marks = palette(is_dark()), model_marks(line)

    def piece(model: str) -> str:
        mark, colour = marks[model].letters, colours.colour(marks[model].number)
        look = f"border-color:{colour};background:{colours.tint(colour, 0.35)}"
        return f'<span class="piece" style="{look}" title="{escape(model)}">{escape(mark)}</span>'

    def strip(models: Sequence[str]) -> str:
        pieces = "".join(f'<li aria-label="{escape(model)}">{piece(model)}</li>' for model in models)
        return f'<ol class="launch-strip">{pieces}</ol>'

    blocks, order = blocks_of(sequence), strip(sequence)
    if len(blocks) > 1 or blocks[0].repeats > 1:
        rows = (
            f'<div class="launch-block"><b>{times} ×</b>{strip(models)}</div>' for times, models in blocks
        )
        order = f'<div class="launch-blocks" tabindex="0">{"".join(rows)}</div>'
    key = "".join(
        f"<li>{piece(model)} {escape(shorten(model, 40))} × {sequence.count(model)}</li>"
        for model in marks
        if model in sequence
    )
    st.html(Path(__file__).with_suffix(".css"))
    st.markdown(f"**Launch these {len(sequence)} in order,** over and over")
    st.html(f'{order}<ul class="launch-key">{key}</ul>')
