"""Lines, readings and results in plain words and tables. Each function gives one paragraph."""

import unicodedata
from collections.abc import Iterable, Sequence

from mmulb.model.assignment import evaluate
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.numbers import show as exactly
from mmulb.model.plurals import count
from mmulb.model.result import Progress, Result
from mmulb.reading.understanding import Reading
from mmulb.saving.summary import faults, pareto_title, proofs, rule_sentences
from mmulb.solve import lower_bound

_MOST_LISTED = 15


def show(*paragraphs: str) -> None:
    for paragraph in filter(None, paragraphs):
        print(printable(paragraph), end="\n\n", flush=True)


def printable(text: str) -> str:
    """A task's name must not be able to steer the terminal."""
    return "".join(c if c == "\n" or unicodedata.category(c) != "Cc" else " " for c in text)


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Columns of text are aligned left, and columns of numbers right."""
    body = list(rows)
    cells = [list(headers), *([_cell(value) for value in row] for row in body)]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    numeric = [any(isinstance(row[k], int | float) for row in body) for k in range(len(headers))]

    def pad(text: str, width: int, right: bool) -> str:
        space = " " * (width - _width(text))
        return space + text if right else text + space

    return "\n".join("  ".join(map(pad, row, widths, numeric)).rstrip() for row in cells)


def how_read(reading: Reading) -> str:
    lines = list(reading.notes)
    if reading.columns:
        sheet = f" on the sheet '{reading.sheet}'" if reading.sheet else ""
        headers = f"headers in row {reading.header_row}" if reading.header_row else "no headers"
        rows = ((c.letter, c.header, c.role, " | ".join(c.examples)[:50]) for c in reading.columns)
        lines[:0] = [f"A table{sheet}, with {headers}:", table(("Column", "Header", "Role", "Values"), rows)]
    return "\n".join(lines)


def line_summary(instance: Instance) -> str:
    shape = "U-line" if instance.layout == "u" else "straight line"
    size = f"{count(len(instance.tasks), 'task')}, {count(len(instance.arcs), 'precedence link')}"
    lines = [f"{instance.name or 'Line'}: {shape}, {size}, {_time(instance, instance.total_time)} of work"]
    if len(instance.models) > 1:
        lines.append("Models and demand: " + ", ".join(f"{m.name} {m.demand:g}" for m in instance.models))
    if instance.cycle_time is None:
        lines.append("No cycle time is given.")
    else:
        least = count(lower_bound(instance), "station")
        lines.append(f"Cycle time {_time(instance, instance.cycle_time)}, so at least {least}")
    return "\n".join([*lines, *rule_sentences(instance)])


def tasks(instance: Instance) -> str:
    shown = instance.tasks[:_MOST_LISTED]
    rows = ((t.id, t.name, instance.mean_times[t.id], ", ".join(t.predecessors)) for t in shown)
    time = "Mean time" if len(instance.models) > 1 else "Time"
    hidden = len(instance.tasks) - len(shown)
    return table(("Task", "Name", time, "Predecessors"), rows) + (f"\n... and {hidden:,} more" * bool(hidden))


def today(instance: Instance) -> str:
    if not instance.current_stations or instance.cycle_time is None:
        return ""
    if missing := len(instance.tasks) - len(instance.current_stations):
        return f"Today's line cannot be rated: the station of {count(missing, 'task')} is not given."
    balance = evaluate(instance)
    return "\n  ".join([f"Today: {figures(balance)}", *faults(balance, _MOST_LISTED)])


def result_report(result: Result, chosen: int | None = None) -> list[str]:
    balance = result.recommended if chosen is None else result.balances[chosen]
    title = f"{'Recommended' if chosen is None else 'Chosen'}: {figures(balance)}"
    line = result.instance
    return [
        line_summary(line),
        status(result),
        fronts(result),
        f"{title}\n{assignment(balance)}",
        today(line),
    ]


def status(result: Result) -> str:
    lines = list(proofs(result))
    if result.cycle_time_bound is not None:
        line = result.instance
        lines.insert(0, f"Shortest cycle time found: {_time(line, line.cycle)}.")
    return "\n".join([*lines, f"Search: {result.algorithm}, seed {result.seed}, {result.seconds:.2f} s"])


def fronts(result: Result) -> str:
    recommended = result.recommended
    rows = (
        (
            *b.point,
            b.relatedness,
            round(100 * b.efficiency, 1),
            len(b.crossovers),
            "yes" if result.is_pareto(b) else "no",
            "recommended" if b is recommended else "",
        )
        for b in result.balances
    )
    headers = ("Stations", "Groups", "Smoothness", "Relatedness", "Efficiency %", "Crossovers")
    legend = (
        "Fewer task groups keep related work together, and lower smoothness means more even loads.\n"
        f"{pareto_title(result)}: no balance here with fewer stations is as smooth."
    )
    return f"{table((*headers, pareto_title(result), ''), rows)}\n{legend}"


def figures(balance: Balance) -> str:
    size = f"{count(balance.groups, 'task group')} on {count(len(balance.stations), 'station')}"
    return f"{size}, smoothness {balance.smoothness:.4g}, efficiency {balance.efficiency:.1%}"


def assignment(balance: Balance) -> str:
    line = balance.instance
    columns: dict[str, Sequence[object]] = {"Station": range(1, len(balance.stations) + 1)}
    columns["Load"] = balance.loads
    if len(line.models) > 1:
        columns["Peak"] = balance.peak_loads
    columns["Front" if line.layout == "u" else "Tasks"] = [", ".join(s.front) for s in balance.stations]
    if line.layout == "u":
        columns["Back"] = [", ".join(station.back) for station in balance.stations]
    return table(list(columns), zip(*columns.values(), strict=True))


def progress(now: Progress) -> str:
    best = f", best so far {count(min(now.points).stations, 'station')}" if now.points else ""
    return f"{now.fraction:.0%} after {now.seconds:.1f} s{best}. Ctrl-C stops."


def _time(instance: Instance, value: float) -> str:
    """The cycle time in full, since it may be typed in again."""
    figure = exactly(value) if value == instance.cycle_time else _cell(float(value))
    return f"{figure} {instance.time_unit}".strip()


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 1e5 else f"{value:.5g}"
    return " ".join(str(value).split())


def _width(text: str) -> int:
    """East Asian letters take two cells of a terminal, and combining marks none."""
    visible = (letter for letter in text if unicodedata.category(letter) != "Mn")
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in visible)
