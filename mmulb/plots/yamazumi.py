"""The yamazumi chart: each operator's tasks stacked against the cycle time."""

from collections.abc import Collection, Iterator, Sequence
from typing import Literal, NamedTuple

import plotly.graph_objects as go

from mmulb.model import numbers
from mmulb.model.balance import Balance
from mmulb.plots.categories import category_colours
from mmulb.plots.columns import Column, columns_of, operator_axes, span, who
from mmulb.plots.parts import Part, in_parts, limit_line, points, task_hover, task_times
from mmulb.plots.style import Palette, Trace, amount, escape, figure, palette, shorten, task_text

# With more stations than these, the bars are too narrow for names, and a menu shows some at a time.
_MOST_AT_ONCE, _VIEW = 20, 15
_HEIGHT, _LINES_OF_TEXT = 520, 28  # of the chart, and what fits in its tallest stack
_WALK, _UNSORTED = "Walk", "Other tasks"


class Block(NamedTuple):
    """One task or walk in a station's bar. A walk has no `task`."""

    station: int
    kind: Literal["front", "walk", "back"]
    task: str
    start: float
    time: float


def stack(balance: Balance, model: str | None = None) -> list[Block]:
    """Each station's work from the bottom up: the front, all its walking, the back."""
    times = task_times(balance.instance, model)
    blocks = []
    for place, station in enumerate(balance.stations, 1):
        work = [Block(place, "front", task, 0, times[task]) for task in station.front]
        work.append(Block(place, "walk", "", 0, balance.walks[place - 1]))
        work += [Block(place, "back", task, 0, times[task]) for task in station.back]
        start = 0.0
        for block in work:
            if block.time:
                blocks.append(block._replace(start=start))
                start += block.time
    return blocks


def plot_yamazumi(
    balance: Balance, *, model: str | None = None, dark: bool = False, stations: Collection[int] | None = None
) -> go.Figure:
    """The stacks for one model, or for the mean mix. Where tasks have categories, the legend totals them.

    stations: the numbers of those to draw, as for one printed page.
    """
    instance, colours, blocks = balance.instance, palette(dark), stack(balance, model)
    columns = [column for column in columns_of(balance) if stations is None or column.number in stations]
    whole = balance.loads if model is None else balance.model_loads[model]
    loads = [load / operators for load, operators in zip(whole, balance.operators, strict=True)]
    top, series = max(instance.cycle, *loads), list(_series(balance, blocks, colours))
    level = {"color": colours.text, "dash": "dash"}

    def traces(shown: Sequence[Column]) -> list[Trace]:
        letters = max(7, 120 // max(4, sum(column.operators for column in shown)))
        return [
            *(
                _bars(balance, own, shown, colours, top / _LINES_OF_TEXT, letters) | look
                for look, own in series
            ),
            limit_line(balance.head_count, instance.cycle, "Cycle time", instance.time_unit, **level),
            _totals(shown, loads, instance.cycle, colours),
        ]

    title = "Work, mean of the mix" if len(instance.models) > 1 else "Work"
    title = title if model is None else f"Work, {escape(shorten(model, 30))}"
    frame = operator_axes(balance, columns, title, top, dark=dark, every=1)
    if len(columns) <= _MOST_AT_ONCE:
        return figure(traces(columns), dark=dark, height=_HEIGHT, **frame)
    runs = [columns[start : start + _VIEW] for start in range(0, len(columns), _VIEW)]
    parts = [Part(who(balance, run[0].number), traces(run), {"xaxis": span(run)}) for run in runs]
    everything, frame["updatemenus"] = in_parts(parts, dark=dark)
    frame["xaxis"] |= {"range": span(runs[0]), "fixedrange": True}
    frame["legend"] = {"orientation": "h", "x": 0, "y": -0.14, "yanchor": "top"}
    return figure(everything, dark=dark, height=_HEIGHT + 40, **frame)


def _series(
    balance: Balance, blocks: Sequence[Block], colours: Palette
) -> Iterator[tuple[Trace, list[Block]]]:
    """Each entry of the legend, with its look and its blocks."""
    instance, total = balance.instance, sum(block.time for block in blocks)
    hues = category_colours(instance, colours)
    sorted_out: dict[str, list[Block]] = {category: [] for category in (*hues, "")}
    for block in blocks:
        if block.task:
            category = instance.task(block.task).category
            sorted_out[category if category in hues else ""].append(block)

    def look(name: str, colour: str, chosen: Sequence[Block], **marker: object) -> Trace:
        time = sum(block.time for block in chosen)
        if hues:
            name += f" {amount(time, instance.time_unit)} ({time / total:.0%})"
        edge = {"color": colour, "width": 1}
        return {"name": name, "marker": {"color": colours.tint(colour, 0.35), "line": edge, **marker}}

    for category, chosen in sorted_out.items():
        if chosen:
            name = escape(shorten(category, 24)) or (_UNSORTED if hues else "Tasks")
            yield look(name, hues.get(category, colours.muted if hues else colours.colour(0)), chosen), chosen
    if walks := [block for block in blocks if not block.task]:
        hatched = {"shape": "/", "size": 5, "fgcolor": colours.muted, "fillmode": "overlay"}
        yield look(_WALK, colours.muted, walks, pattern=hatched), walks


def _bars(
    balance: Balance,
    blocks: Sequence[Block],
    columns: Sequence[Column],
    colours: Palette,
    line_height: float,
    letters: int,
) -> Trace:
    instance, column_of = balance.instance, {column.number: column for column in columns}
    shown = [(block, column_of[block.station]) for block in blocks if block.station in column_of]

    def label(block: Block, operators: int) -> str:
        lines = block.time / operators / line_height
        if not block.task or lines < 0.8:
            return ""
        name = instance.task(block.task).name
        return task_text(block.task, name, width=letters * operators, lines=max(1, min(4, int(lines / 1.1))))

    def hover(block: Block, operators: int) -> str:
        walk = f"<b>Walk</b><br>{amount(block.time, instance.time_unit)}"
        what = task_hover(instance, block.task, block.time) if block.task else walk
        shared = f", shared by {operators}" if operators > 1 else ""
        return f"{what}<br>{who(balance, block.station)}{shared}"

    return {
        "type": "bar",
        "x": [column.x for _, column in shown],
        "width": [column.operators - 0.14 for _, column in shown],
        "base": [block.start / column.operators for block, column in shown],
        "y": [block.time / column.operators for block, column in shown],
        "text": [label(block, column.operators) for block, column in shown],
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"size": 11, "color": colours.text},
        "hovertext": [hover(block, column.operators) for block, column in shown],
        "hoverinfo": "text",
    }


def _totals(columns: Sequence[Column], loads: Sequence[float], cycle: float, colours: Palette) -> Trace:
    """A total that the cycle time's line would strike through is written above that line."""
    shown = [(column, loads[column.number - 1]) for column in columns]
    texts = [numbers.figure(load) + (" each" if column.operators > 1 else "") for column, load in shown]
    over = [load > cycle * (1 + 1e-12) for _, load in shown]
    return points(
        [(c.x, (load if load < 0.92 * cycle else max(load, cycle)) + cycle * 0.005) for c, load in shown],
        "text",
        text=[f"<b>{text}</b>" if is_over else text for text, is_over in zip(texts, over, strict=True)],
        textposition="top center",
        textfont={"size": 11, "color": [colours.alert if is_over else colours.muted for is_over in over]},
    )
