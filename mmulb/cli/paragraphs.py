"""Lines, readings and results in plain words and tables. Each function gives one paragraph."""

import math
import unicodedata
from collections.abc import Iterable, Sequence

from mmulb.model.assignment import evaluate
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.numbers import figure
from mmulb.model.plan import needs_plan
from mmulb.model.plurals import count
from mmulb.model.result import Progress, Result
from mmulb.model.sequence import sequence_text
from mmulb.reading.understanding import Reading
from mmulb.saving.running import Running, running
from mmulb.saving.summary import cycle_time, faults, pareto_title, rule_sentences, takt, tallies, time_in
from mmulb.solve import lower_bound
from mmulb.studies.proofs import proofs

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
    lines = [f"{instance.name or 'Line'}: {shape}, {size}, {time_in(instance, instance.total_time)} of work"]
    if len(instance.models) > 1:
        lines.append("Models and demand: " + ", ".join(f"{m.name} {m.demand:g}" for m in instance.models))
    if instance.cycle_time is None:
        lines.append("No cycle time is given.")
    else:
        least = count(lower_bound(instance) + sum(instance.ticks.helpers), "operator")
        lines.append(f"Cycle time {cycle_time(instance)}, so at least {least}")
        if instance.no_demand:
            lines.append("A search found that cycle time. There is no demand to meet.")
        elif instance.demand_takt != instance.cycle_time:
            lines.append(f"The demand needs a piece every {takt(instance)}: that is the takt.")
    return "\n".join([*lines, *rule_sentences(instance)])


def tasks(instance: Instance) -> str:
    shown = instance.tasks[:_MOST_LISTED]
    fields = instance.task_fields
    rows = (
        (
            t.id,
            t.name,
            instance.mean_times[t.id],
            *(getattr(t, f.name) or "" for f in fields),
            ", ".join(t.predecessors),
        )
        for t in shown
    )
    times = ["Mean time" if len(instance.models) > 1 else "Time", *(field.label for field in fields)]
    hidden = len(instance.tasks) - len(shown)
    text = table(("Task", "Name", *times, "Predecessors"), rows)
    return f"{text}\n... and {hidden:,} more" if hidden else text


def today(instance: Instance) -> str:
    if not instance.current_stations or instance.cycle_time is None:
        return ""
    if missing := len(instance.tasks) - len(instance.current_stations):
        return f"Today's line cannot be rated: the station of {count(missing, 'task')} is not given."
    balance = evaluate(instance)
    verdict = [plan.verdict] if (plan := _running(balance)) else []
    return "\n  ".join([f"Today: {figures(balance)}", *faults(balance, _MOST_LISTED), *verdict])


def _running(balance: Balance) -> Running | None:
    """None also for a line that makes just what its balance promises."""
    return running(balance) if balance.launch or needs_plan(balance.instance) else None


def real_output(balance: Balance) -> str:
    """What the line really makes, where that may be less than its balance promises."""
    if (plan := _running(balance)) is None:
        return ""
    if not plan.is_planned:
        ask = "For a launch sequence and the spare pieces that raise it, run `mmulb plan` on the same file."
        return f"{plan.verdict}\n{ask}" if plan.falls_short else plan.verdict
    spare = (f"  {count(pieces, 'spare piece')}: {gap}" for gap, pieces in plan.spare)
    return "\n".join([plan.verdict, f"  Sequence: {sequence_text(plan.sequence)}", *spare])


def result_report(result: Result, chosen: int | None = None) -> list[str]:
    balance = result.recommended if chosen is None else result.balances[chosen]
    title = f"{'Recommended' if chosen is None else 'Chosen'}: {figures(balance)}"
    line = result.instance
    return [
        line_summary(line),
        status(result),
        fronts(result),
        f"{title}\n{assignment(balance)}",
        "\n".join(tallies(balance)),
        real_output(balance),
        today(line),
    ]


def status(result: Result) -> str:
    lines = list(proofs(result))
    if result.cycle_time_bound is not None:
        line = result.instance
        lines.insert(0, f"Shortest cycle time found: {cycle_time(line)}.")
    return "\n".join([*lines, f"Search: {result.algorithm}, seed {result.seed}, {result.seconds:.2f} s"])


def fronts(result: Result) -> str:
    recommended = result.recommended
    rows = (
        (
            b.head_count,
            b.groups,
            b.smoothness,
            round(100 * b.efficiency, 1),
            len(b.crossovers),
            "yes" if result.is_pareto(b) else "no",
            "recommended" if b is recommended else "",
        )
        for b in result.balances
    )
    headers = ("Operators", "Task groups", "Unevenness", "Efficiency %", "Crossovers")
    legend = (
        "Fewer task groups keep related work together, and lower unevenness (smoothness) is more even.\n"
        f"{pareto_title(result)}: no balance here with fewer operators is as even."
    )
    return f"{table((*headers, pareto_title(result), ''), rows)}\n{legend}"


def figures(balance: Balance) -> str:
    size = f"{count(balance.head_count, 'operator')}, efficiency {balance.efficiency:.1%}"
    unevenness = time_in(balance.instance, balance.smoothness)
    return f"{size}, unevenness {unevenness}, {count(balance.groups, 'task group')}"


def assignment(balance: Balance) -> str:
    """Who does what, in the order in which the product meets them."""
    line, places = balance.instance, [number - 1 for number in balance.flow_order]
    columns: dict[str, Sequence[object]] = {"Operator": balance.names}
    if balance.head_count > len(places):
        columns["Shared by"] = [operators if operators > 1 else "" for operators in balance.operators]
    if line.rules.allowed_stations:
        columns["Position"] = range(1, len(places) + 1)
    each = " each" if balance.head_count > len(places) else ""
    loads = {"Load": balance.loads} | ({"Peak": balance.peak_loads} if len(line.models) > 1 else {})
    for title, whole in loads.items():
        columns[title + each] = [load / many for load, many in zip(whole, balance.operators, strict=True)]
    if balance.loops:
        columns["Loop (m)"], columns["Walk"] = [loop.metres for loop in balance.loops], balance.walks
    columns["Tasks in order"] = [
        ", across the U: ".join(
            map(", ".join, (s.front, s.back) if number in balance.crossovers else (s.tasks,))
        )
        for number, s in enumerate(balance.stations, 1)
    ]
    return table(list(columns), ([column[place] for column in columns.values()] for place in places))


def progress(now: Progress, helpers: int = 0) -> str:
    """`helpers` are the operators that shared tasks add to the stations' own."""
    best = f", best so far {count(min(now.points).stations + helpers, 'operator')}" if now.points else ""
    return f"{now.fraction:.0%} after {now.seconds:.1f} s{best}. Ctrl-C stops."


def _cell(value: object) -> str:
    if isinstance(value, float):
        return figure(value) if math.isfinite(value) else str(value)
    return " ".join(str(value).split())


def _width(text: str) -> int:
    """East Asian letters take two columns of a terminal, and combining marks none."""
    visible = (letter for letter in text if unicodedata.category(letter) != "Mn")
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in visible)
