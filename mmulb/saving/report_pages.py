"""The report's pages for the shop floor: one for each operator, and one for the launch."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from html import escape

from mmulb.model.balance import Balance
from mmulb.model.folding import fold, sides
from mmulb.model.numbers import figure
from mmulb.plots.style import palette, shorten
from mmulb.saving import floor_sheets
from mmulb.saving.floor_sheets import Heading, Running, Step
from mmulb.saving.sheet_drawings import MOST_MAP_ROWS, combination_chart, place_map
from mmulb.saving.summary import with_unit

# So many models' times stand beside the names of the steps. More get tables of their own, this wide.
_MODELS_BESIDE, _MODELS_APART = 6, 10
# More operators at one station get one page between them.
_MOST_COPIES = 6
# In pixels: a page's room under its title, and how far a full page may be shrunk to keep it to that.
_ROOM, _SMALLEST = 760, 0.55


def heading_html(heading: Heading) -> str:
    facts = (
        f"<div><small>{name}</small>{escape(shorten(value, 90))}</div>" for name, value in heading.items()
    )
    return f'<div class="heading">{"".join(facts)}</div>'


def operator_pages(balance: Balance, heading: Heading) -> Iterator[str]:
    line, rows, side_of, top = balance.instance, fold(balance), sides(balance), heading_html(heading)
    faults: dict[int, list[str]] = {}
    for violation in balance.violations:
        for number in violation.stations:
            faults.setdefault(number, []).append(f'<p class="faults">{escape(violation.message)}</p>')
    caption = with_unit("Standard work combination" + ", mean of the mix" * (len(line.models) > 1), line)
    for number in balance.flow_order:
        steps, operators = floor_sheets.steps(balance, number), balance.operators[number - 1]
        tables = list(_step_tables(balance, [*steps, floor_sheets.total(balance, number)]))
        chart = combination_chart(steps, floor_sheets.combination(balance, number), line.cycle, operators)
        body = (
            f"<p>{escape(floor_sheets.station_facts(balance, number, side_of[number]))}</p>"
            f"{''.join(faults.get(number, [])[:3])}"
            f"<div {_fitting(steps, len(tables), len(rows))}>{''.join(tables)}"
            f'<div class="drawings"><div><h3>{escape(caption)}</h3>{chart}'
            f"</div><div><h3>Place on the line</h3>{place_map(balance, rows, number)}</div></div></div>"
        )
        for title in _titles(balance, number):
            yield f'<article class="operator">{top}<h1>{escape(title)}</h1>{body}</article>'


def launch_page(balance: Balance, heading: Heading, plan: Running) -> str:
    order, racks = floor_sheets.how_to_launch(plan)
    colours = palette(False)
    hues = {model.name: colours.colour(place) for place, model in enumerate(balance.instance.models)}
    pieces = "".join(
        f'<li style="border-color:{hues[model]};background:{colours.tint(hues[model], 0.25)}">'
        f"<small>{turn}</small>{escape(shorten(model, 60))}</li>"
        for turn, model in enumerate(plan.sequence, 1)
    )
    mix = ", ".join(f"{many} × {shorten(model, 60)}" for model, many in Counter(plan.sequence).most_common())
    rows = [[gap, str(spare), str(2 * spare)] for gap, spare in plan.spare]
    table = _table([("Between", 0), ("Start with", 90), ("Room for", 90)], rows, 1) if rows else ""
    sequence = f'<h2>Launch sequence</h2><p>{order}</p><ol class="sequence">{pieces}</ol>'
    sequence += f"<p>In all: {escape(mix)}.</p>"
    return (
        f'<article class="launch">{heading_html(heading)}<h1>Launch and spare pieces</h1>'
        f'<p class="verdict">{escape(plan.verdict)}</p><p class="note">{escape(plan.assumptions)}</p>'
        f"{sequence * (len(set(plan.sequence)) > 1)}<h2>Spare pieces</h2><p>{racks}</p>{table}</article>"
    )


def _fitting(steps: Sequence[Step], tables: int, rows: int) -> str:
    """Large, to be read from the bench, where that fits one page. The heights follow the style sheet."""
    lines = sum(1 + max(len(step.name) // 26, len(step.equipment) // 15) for step in steps)
    table_rows = lines + 3 + (tables - 1) * (len(steps) + 4)
    chart, place = 100 + 16 * len(steps), 120 + 22 * min(rows, MOST_MAP_ROWS)
    if 27 * table_rows + 1.4 * chart + place <= _ROOM + 60:
        return 'class="large"'
    return f'style="zoom:{max(_SMALLEST, min(1, _ROOM / (22 * table_rows + max(chart, place)))):.2f}"'


def _titles(balance: Balance, number: int) -> list[str]:
    name, operators = balance.name_of(number), balance.operators[number - 1]
    if not 1 < operators <= _MOST_COPIES:
        return [name]
    if balance.labels:
        return [f"{name} ({turn} of {operators})" for turn in range(1, operators + 1)]
    first = int(balance.names[number - 1].partition("–")[0])
    return [f"Operator {first + turn}" for turn in range(operators)]


def _step_tables(balance: Balance, steps: Sequence[Step]) -> Iterator[str]:
    """Only the columns that this station fills."""
    line, models = balance.instance, floor_sheets.shown_models(balance.instance)
    beside = range(len(models) if len(models) <= _MODELS_BESIDE else 0)
    numbers = [str(step.order or "") for step in steps]
    names = [step.name or f"Task {step.task}" for step in steps]
    columns = [("Step", 36, numbers), ("Work", 0, names)]
    if any(step.order and step.name for step in steps):
        columns.append(("Task", 56, [step.task for step in steps]))
    if any(step.equipment for step in steps):
        columns.append(("Equipment", 120, [step.equipment for step in steps]))
    texts = len(columns)

    def times(places: Iterable[int]) -> list[tuple[str, int, list[str]]]:
        return [(shorten(models[k], 24), 58, [_time(step.by_model[k]) for step in steps]) for k in places]

    columns += times(beside)
    mean = with_unit("Mean" if len(line.models) > 1 else "Time", line)
    columns.append((mean, 58, [_time(step.mean) for step in steps]))
    if any(step.machine_time for step in steps):
        columns.append(
            ("Machine runs", 58, [figure(s.machine_time) if s.machine_time else "" for s in steps])
        )
    yield _of_columns(columns, texts)
    for start in range(len(beside), len(models), _MODELS_APART):
        part = times(range(start, min(len(models), start + _MODELS_APART)))
        yield _of_columns(
            [("Step", 0, [n or name.split()[0] for n, name in zip(numbers, names, strict=True)]), *part], 1
        )


def _time(time: float) -> str:
    return figure(time) if time else "–"


def _of_columns(columns: Sequence[tuple[str, int, list[str]]], texts: int) -> str:
    return _table(
        [column[:2] for column in columns],
        zip(*(column[2] for column in columns), strict=True),
        texts,
        "steps",
    )


def _table(
    columns: Sequence[tuple[str, int]], rows: Iterable[Sequence[str]], texts: int, look: str = ""
) -> str:
    """The columns after the first `texts` hold numbers. One of no width takes what is left."""
    right = [' class="n"' * (place >= texts) for place in range(len(columns))]
    head = "".join(
        f"<th{side}" + f' style="width:{width}px"' * bool(width) + f">{escape(title)}</th>"
        for side, (title, width) in zip(right, columns, strict=True)
    )
    cells = (
        "".join(f"<td{side}>{escape(cell)}</td>" for side, cell in zip(right, row, strict=True))
        for row in rows
    )
    body = "".join(f"<tr>{row}</tr>" for row in cells)
    return f'<table class="{look}"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
