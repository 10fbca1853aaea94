"""The geometry of the standard work combination chart: each step's time as a bar, in the order of work."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mmulb.model.balance import Balance
from mmulb.model.numbers import figure
from mmulb.plots.axis import round_values
from mmulb.saving import floor_sheets
from mmulb.saving.floor_sheets import TimeBar
from mmulb.saving.report.rendering import PAGE_WIDTH

_KINDS = {"manual": "Manual", "machine": "Machine", "walk": "Walking", "wait": "Waiting"}
# In pixels: the steps' names, and the figures to the right of each panel.
_NAMES_WIDTH, _FIGURES_WIDTH = 150, 44


class Bar(NamedTuple):
    """A bar as it is drawn, from `left` to `right` in pixels.

    Its `figure` is printed beside the panel. From a bar that `ends_row`, a line leads down to the next row.
    """

    row: int
    kind: str
    left: float
    right: float
    figure: str = ""
    ends_row: bool = False


class Mark(NamedTuple):
    """A vertical line at `x` pixels, with its label."""

    x: float
    label: str


class Panel(NamedTuple):
    """The bars of one product: the mean of the mix, or one model."""

    title: str
    totals: str
    left: float
    right: float
    bars: list[Bar]
    grid: list[Mark]
    limit: Mark


class CombinationChart(NamedTuple):
    """One or two panels on the same scale, beside the names of their rows. `kinds` are for the key."""

    names: list[str]
    panels: list[Panel]
    kinds: dict[str, str]


class _Scale(NamedTuple):
    """Turns a time from 0 to `end` into pixels."""

    left: float
    width: float
    end: float

    def x(self, time: float) -> float:
        return round(self.left + self.width * min(time, self.end) / self.end, 1)


def combination_chart(balance: Balance, number: int) -> CombinationChart:
    """Station `number` with the mean product, and beside it with its heaviest model if the models differ."""
    products = {"": floor_sheets.combination(balance, number)}
    if (heaviest := floor_sheets.heaviest_model(balance, number)) is not None:
        products = {
            "Mean of the mix": products[""],
            f"Heaviest model: {heaviest}": floor_sheets.combination(balance, number, heaviest),
        }
    limit, limit_label = _limit(balance, number)
    end = max(limit, *(bars[-1].start + bars[-1].time for bars in products.values()))
    width = (PAGE_WIDTH - _NAMES_WIDTH) / len(products)
    panels = []
    for place, (title, bars) in enumerate(products.items()):
        scale = _Scale(_NAMES_WIDTH + place * width, width - _FIGURES_WIDTH, end)
        panel = Panel(
            title=title,
            totals=_totals(bars),
            left=scale.left,
            right=scale.x(end),
            bars=list(_drawn(bars, scale)),
            grid=[Mark(scale.x(time), figure(time)) for time in round_values(0, end, 10 // len(products))],
            limit=Mark(scale.x(limit), limit_label),
        )
        panels.append(panel)
    names = [
        f"{step.order}. {step.name or 'Task ' + step.task}" if step.order else "Walk"
        for step in floor_sheets.steps(balance, number)
    ]
    used = {bar.kind for bars in products.values() for bar in bars if bar.time}
    return CombinationChart([*names, "Wait"], panels, {k: title for k, title in _KINDS.items() if k in used})


def _limit(balance: Balance, number: int) -> tuple[float, str]:
    """The time that one round of work should keep to: the takt, or the cycle time if there is no demand."""
    line, operators = balance.instance, balance.operators[number - 1]
    name, time = ("Takt", line.demand_takt) if line.demand_takt else ("Cycle time", line.cycle)
    if operators == 1:
        return time, f"{name} {figure(time)}"
    return operators * time, f"{operators} × {name.lower()} = {figure(operators * time)}"


def _drawn(bars: Sequence[TimeBar], scale: _Scale) -> Iterator[Bar]:
    """A machine that is still running at the end of the round goes on from the start of the next."""
    round_time = bars[-1].start + bars[-1].time
    by_hand = [bar for bar in bars if bar.kind != "machine"]
    last_in_row = {bar.row: bar for bar in by_hand}
    first_in_row = {bar.row: bar for bar in reversed(by_hand)}
    for bar in bars:
        row, kind, start, time = bar
        if kind == "machine":
            yield Bar(row, kind, scale.x(start), scale.x(min(start + time, round_time)))
            if start + time > round_time:
                yield Bar(row, kind, scale.x(0), scale.x(start + time - round_time))
        else:
            shown = (figure(time) if time else "–") if bar is first_in_row[row] else ""
            ends_row = bar is last_in_row[row] and kind != "wait"
            yield Bar(row, kind, scale.x(start), scale.x(start + time), shown, ends_row)


def _totals(bars: Sequence[TimeBar]) -> str:
    times = {title: sum(bar.time for bar in bars if bar.kind == kind) for kind, title in _KINDS.items()}
    return ", ".join(f"{title.lower()} {figure(time)}" for title, time in times.items() if time).capitalize()
