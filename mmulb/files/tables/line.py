"""Put the parts of a file's tables together into a line."""

from collections.abc import Sequence

from mmulb.errors import InputError
from mmulb.files.reading import Column, Overrides, Reading
from mmulb.files.sheet import Sheet, text_of
from mmulb.files.tables import demand, settings
from mmulb.files.tables.asides import Asides, cut_asides
from mmulb.files.tables.choice import choose_tables
from mmulb.files.tables.headers import LINK_KINDS, Kind, model_key
from mmulb.files.tables.ids import TaskIds
from mmulb.files.tables.links import Links, announces_links
from mmulb.files.tables.log import Log
from mmulb.files.tables.roles import Roles
from mmulb.files.tables.rows import TaskRow, task_rows
from mmulb.files.tables.times import Times, in_one_unit, read_times
from mmulb.instance import Instance, Task
from mmulb.validation import MOST_MODELS, MOST_TASKS

_EXAMPLES = 4
Part = tuple[Roles, list[TaskRow]]


def read_tables(sheets: Sequence[Sheet], overrides: Overrides, warnings: Sequence[str] = ()) -> Reading:
    log, instance, chosen = Log(warnings=list(warnings)), None, []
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
        header_row=table and (0 if table.header_row is None else table.header_row + 1),
        columns=_columns(chosen[0]) if chosen else (),
    )


def _cut_asides(sheets: Sequence[Sheet], overrides: Overrides) -> Asides:
    asides = Asides()
    for sheet in sheets:
        if not sheet.hidden or sheet.name == overrides.sheet or all(other.hidden for other in sheets):
            cut_asides(sheet, asides)
            asides.demands += [] if asides.demands else demand.loose_demands(sheet)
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
    parts = [_part(roles, log) for roles in chosen]
    if len(parts) > 1:
        parts = [
            (roles, [row._replace(model=roles.table.sheet.name) for row in rows]) for roles, rows in parts
        ]
    times = _times(parts, decimal, log)
    companions = _companions(others, times)
    names = {
        row.id: row.name
        for _, rows in reversed(parts + companions)
        for row in reversed(rows)
        if row.name and row.id in times.rows
    }
    links = _links(
        parts + companions, others, asides, TaskIds(times.rows, ((n, t) for t, n in names.items())), log
    )
    stated = _settings_for(chosen[0], asides)
    numbers, unit = in_one_unit(times, settings.stated_unit(stated), log)
    demands = (demand.demands_in_table(*parts[0], times) if len(parts) == 1 else []) or asides.demands
    before: dict[str, list[str]] = {task: [] for task in numbers}
    for earlier, later in links.arcs:
        before[later].append(earlier)
    stations = (settings.current_stations(roles, rows, log) for roles, rows in parts + companions)
    try:
        return Instance(
            [Task(task, numbers[task], before[task], names.get(task, "")) for task in numbers],
            demand.read_models(times.models, demands, decimal, log),
            cycle_time=settings.stated_cycle_time(stated, unit, decimal, log),
            layout=settings.stated_layout(stated),
            time_unit=unit,
            current_stations={t: at for t, at in next(filter(None, stations), {}).items() if t in numbers},
        )
    except InputError as error:
        messages = (problem.message for problem in error.problems)
        raise InputError(*(links.explain_loop(m) if " -> " in m else m for m in messages)) from None


def _part(roles: Roles, log: Log) -> Part:
    table = roles.table
    if not table.records and (table.header_row is not None or table.sheet.from_json):
        raise InputError("The table is empty: there are no tasks under its headers.")
    if not roles.all("time"):
        raise InputError(
            "No column of task times was found. A table needs a column of tasks and one of times, "
            "such as 'Task' and 'Time'. If they are there, set the header row or the columns' roles."
        )
    if len(roles.all("time")) > MOST_MODELS + 1:
        raise InputError(f"The table has {len(roles.all('time')):,} models; the limit is {MOST_MODELS:,}.")
    if (count := len(set(roles.owners()))) > MOST_TASKS + 100:  # some may be notes
        raise InputError(f"The table has {count:,} tasks; the limit is {MOST_TASKS:,}.")
    if table.sheet.transposed:
        log.note("The tasks run across the sheet, so its rows are listed here as columns.")
    log.warnings += roles.log.warnings
    log.notes += roles.log.notes
    return roles, task_rows(roles, log)


def _times(parts: list[Part], decimal: str | None, log: Log) -> Times:
    each = [read_times(roles, rows, decimal, log) for roles, rows in parts]
    if len(each) == 1:
        return each[0]
    merged = Times(models=[roles.table.sheet.name for roles, _ in parts])
    for model, times in zip(merged.models, each, strict=True):
        for task, amounts in times.amounts.items():
            merged.amounts.setdefault(task, {}).update({model: amount for amount in amounts.values()})
            first, row = merged.rows.setdefault(task, times.rows[task]), times.rows[task]
            if row.name.casefold() != first.name.casefold():
                log.warn(f"task {task} is '{row.name}' here, but '{first.name}' in {first.place}.", row.place)
    return merged


def _companions(others: list[Roles], times: Times) -> list[Part]:
    """Other tables about the same tasks, which may give their links, names or stations."""
    tasks, parts = TaskIds(times.rows, ((row.name, task) for task, row in times.rows.items())), []
    for roles in others:
        table, name, model = roles.table, roles.one("name"), roles.one("model")
        labelled = table.of_kind(*LINK_KINDS, Kind.TASK) or len(roles.all("predecessors", "successors")) > 2
        owners = roles.owners()
        known = sum(tasks.find(owner) is not None for owner in owners)
        if (
            labelled
            and roles.one("id") is not None
            and known > len(owners) / 2
            and (not table.sheet.hidden or announces_links(table.sheet.name))
        ):
            rows = []
            for number, owner in zip(table.records, owners, strict=True):
                cells = table.sheet.rows[number]
                label, whose = ("" if column is None else text_of(cells[column]) for column in (name, model))
                rows.append(
                    TaskRow(
                        number, tasks.find(owner) or owner, label, whose, cells, table.sheet.place(number)
                    )
                )
            parts.append((roles, rows))
    return parts


def _links(parts: list[Part], others: list[Roles], asides: Asides, tasks: TaskIds, log: Log) -> Links:
    links = Links(tasks, log)
    links.add_pairs(asides.pairs)
    for roles, rows in parts:
        links.add_columns(roles, rows)
    used = [roles for roles, _ in parts if roles.all("predecessors", "successors")]
    for roles in others:
        sheet = roles.table.sheet
        if any(roles is other for other in used):
            log.warnings += [warning for warning in roles.log.warnings if "matrix" in warning]
        elif (
            not sheet.hidden
            and not links.add_unlabelled(roles.table)
            and announces_links(sheet.name)
            and not links.found
        ):
            log.problem(
                f"'{sheet.name}' seems to hold the precedence, but not as pairs, lists or a matrix of these tasks."
            )
    if not links.found:
        log.warn("No precedence was found, so the tasks may be done in any order.")
    return links


def _settings_for(roles: Roles, asides: Asides) -> list[settings.Setting]:
    """Those on the tasks' own sheet first."""
    own = roles.table.sheet.place(0).rpartition("row")[0]
    stated = [*settings.settings_in_columns(roles), *asides.settings]
    return sorted(stated, key=lambda setting: not setting.place.startswith(own))
