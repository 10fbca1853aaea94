"""Put the parts of a file's tables together into a line."""

from collections.abc import Sequence

from mmulb.errors import InputError
from mmulb.model.instance import Instance
from mmulb.model.parts import Task
from mmulb.model.validation import MOST_TASKS
from mmulb.reading.sheet import Sheet, text_of
from mmulb.reading.tables import demand, settings
from mmulb.reading.tables.asides import Asides
from mmulb.reading.tables.choice import choose_tables
from mmulb.reading.tables.headers import LINK_KINDS, Kind, announces_links, model_key
from mmulb.reading.tables.ids import TaskIds
from mmulb.reading.tables.links import Links
from mmulb.reading.tables.log import Log
from mmulb.reading.tables.roles import Roles
from mmulb.reading.tables.rows import TaskRow, rows_at, task_rows
from mmulb.reading.tables.stations import current_stations
from mmulb.reading.tables.times import Times, in_one_unit, read_times
from mmulb.reading.understanding import Column, Overrides, Reading

_EXAMPLES = 4
Part = tuple[Roles, list[TaskRow]]


def read_tables(sheets: Sequence[Sheet], overrides: Overrides, warnings: Sequence[str] = ()) -> Reading:
    log, instance = Log(warnings=list(warnings)), None
    chosen: list[Roles] = []
    try:
        asides = _cut_asides(sheets, overrides)
        demanded = {model_key(entry.model) for entry in asides.demands}
        chosen, others = choose_tables(sheets, overrides, demanded, log)
        instance = _assemble(chosen, others, asides, overrides.decimal, log)
    except InputError as error:
        log.problems += [problem.message for problem in error.problems]
    table = chosen[0].table if chosen else None
    is_workbook = any(sheet.name and not sheet.from_json for sheet in sheets)
    return Reading(
        instance=None if log.problems else instance,
        problems=tuple(log.problems),
        warnings=tuple(log.warnings),
        notes=tuple(log.notes),
        sheets=tuple(sheet.name for sheet in sheets if is_workbook),
        sheet=table.sheet.name if table and is_workbook else None,
        header_row=table.header_number if table else None,
        columns=_columns(chosen[0]) if chosen else (),
    )


def _cut_asides(sheets: Sequence[Sheet], overrides: Overrides) -> Asides:
    asides = Asides()
    for sheet in sheets:
        if not sheet.hidden or sheet.name == overrides.sheet or all(other.hidden for other in sheets):
            asides.cut_from(sheet)
    return asides


def _columns(roles: Roles) -> tuple[Column, ...]:
    columns = []
    for column, header in enumerate(roles.table.headers):
        examples = [text_of(cell)[:40] for cell in roles.table.columns[column][:50] if cell != ""]
        if header or examples or column in roles.of:
            columns.append(
                Column(column + 1, header, roles.of.get(column, "ignore"), tuple(examples[:_EXAMPLES]))
            )
    return tuple(columns)


def _assemble(
    chosen: list[Roles], others: list[Roles], asides: Asides, decimal: str | None, log: Log
) -> Instance:
    parts = [_part(roles, log, is_model=len(chosen) > 1) for roles in chosen]
    times = _times(parts, decimal, log)
    demands = demand.demands_in_table(*parts[0], times) if len(parts) == 1 else []
    demands = demands or asides.demands or demand.demands_elsewhere(others, times.models, log)
    parts += _companions(others, times)
    names = _names(parts, times)
    links = _links(parts, others, asides, TaskIds(times.rows, zip(names.values(), names, strict=True)), log)
    stated = _settings_for(chosen[0], asides)
    numbers, unit = in_one_unit(times, settings.stated_unit(stated), log)
    before = links.predecessors()
    today = next(filter(None, (current_stations(roles, rows, log) for roles, rows in parts)), {})
    try:
        return Instance(
            [Task(task, numbers[task], before[task], names.get(task, "")) for task in numbers],
            demand.read_models(times.models, demands, decimal, log),
            cycle_time=settings.stated_cycle_time(stated, unit, decimal, log),
            layout=settings.stated_layout(stated),
            time_unit=unit,
            current_stations={task: station for task, station in today.items() if task in numbers},
        )
    except InputError as error:
        messages = (problem.message for problem in error.problems)
        raise InputError(*(links.explain_loop(m) if " -> " in m else m for m in messages)) from None


def _names(parts: list[Part], times: Times) -> dict[str, str]:
    names: dict[str, str] = {}
    for row in (row for _, rows in parts for row in rows if row.name and row.id in times.rows):
        names.setdefault(row.id, row.name)
    return names


def _part(roles: Roles, log: Log, *, is_model: bool) -> Part:
    """`is_model` says that the sheet holds one model of several."""
    table = roles.table
    if not table.records and (table.header_row is not None or table.sheet.from_json):
        raise InputError("The table is empty: there are no tasks under its headers.")
    if not roles.all("time"):
        raise InputError(
            "No column of task times was found. A table needs a column of tasks and one of times, "
            "such as 'Task' and 'Time'. If they are there, set the header row or the columns' roles."
        )
    if len(set(roles.owners())) > MOST_TASKS + 100:  # some may be notes
        raise InputError(
            f"The table has {len(table.body):,} rows of tasks; the limit is {MOST_TASKS:,} tasks."
        )
    if table.sheet.transposed:
        log.note("The tasks run across the sheet, so its rows are listed here as columns.")
    if table.sheet.origins:
        log.note("The headers repeat across the sheet, so the parts under them are read as one table.")
    log.warnings += roles.log.warnings
    log.notes += roles.log.notes
    rows = task_rows(roles, log)
    return roles, [row._replace(model=table.sheet.name) for row in rows] if is_model else rows


def _times(parts: list[Part], decimal: str | None, log: Log) -> Times:
    each = [read_times(roles, rows, decimal, log) for roles, rows in parts]
    if len(each) == 1:
        return each[0]
    merged = Times(models=[roles.table.sheet.name for roles, _ in parts])
    for model, times in zip(merged.models, each, strict=True):
        for task, amounts in times.amounts.items():
            merged.amounts.setdefault(task, {}).update((model, amount) for amount in amounts.values())
            first, row = merged.rows.setdefault(task, times.rows[task]), times.rows[task]
            if row.name.casefold() != first.name.casefold():
                log.warn(f"task {task} is '{row.name}' here, but '{first.name}' in {first.place}.", row.place)
    return merged


def _companions(others: list[Roles], times: Times) -> list[Part]:
    """Other tables about the same tasks, which may give their links, names or stations."""
    tasks, parts = TaskIds(times.rows, ((row.name, task) for task, row in times.rows.items())), []
    for roles in others:
        table, owners = roles.table, roles.owners()
        has_matrix = len(roles.all("predecessors", "successors")) > 2
        is_about_tasks = roles.one("id") is not None and (has_matrix or table.of_kind(*LINK_KINDS, Kind.TASK))
        is_in_use = not table.sheet.hidden or announces_links(table.sheet.name)
        if (
            is_about_tasks
            and is_in_use
            and sum(tasks.find(owner) is not None for owner in owners) > len(owners) / 2
        ):
            rows = rows_at(roles, table.data_rows())
            parts.append((roles, [row._replace(id=tasks.find(row.id) or row.id) for row in rows]))
    return parts


def _links(parts: list[Part], others: list[Roles], asides: Asides, tasks: TaskIds, log: Log) -> Links:
    links = Links(tasks, log)
    links.add_pairs(asides.pairs)
    for roles, rows in parts:
        links.add_columns(roles, rows)
    used = [roles for roles, _ in parts if roles.all("predecessors", "successors")]
    for roles in others:
        if roles in used:
            log.warnings += [warning for warning in roles.log.warnings if "matrix" in warning]
        elif not roles.table.sheet.hidden:
            links.add_unlabelled(roles.table)
    unread = [name for roles in others if announces_links(name := roles.table.sheet.name)]
    if not links.found and unread:
        log.problem(
            f"'{unread[0]}' seems to hold the precedence, but not as pairs, lists or a matrix of these tasks."
        )
    elif not links.found:
        log.warn("No precedence was found, so the tasks may be done in any order.")
    return links


def _settings_for(roles: Roles, asides: Asides) -> list[settings.Setting]:
    """Those on the tasks' own sheet first."""
    own = roles.table.sheet.place(0).rpartition("row")[0]
    stated = [*settings.settings_in_columns(roles), *asides.settings]
    return sorted(stated, key=lambda setting: not setting.place.startswith(own))
