"""Put the parts of a file's tables together into a line."""

import dataclasses
from collections.abc import Sequence

from mmulb.errors import InputError
from mmulb.model.instance import Instance
from mmulb.model.parts import Model, Task
from mmulb.model.today import in_order_of_rows
from mmulb.model.validation import MOST_TASKS
from mmulb.reading.formats.not_tables import refusal
from mmulb.reading.sheet import Sheet, text_of
from mmulb.reading.tables import own_table, own_today
from mmulb.reading.tables.asides import settings, takt
from mmulb.reading.tables.asides.lists import Asides
from mmulb.reading.tables.columns.choice import choose_tables
from mmulb.reading.tables.columns.roles import Clues, Roles, given_roles
from mmulb.reading.tables.line import demand
from mmulb.reading.tables.line.details import Details
from mmulb.reading.tables.line.links import Links
from mmulb.reading.tables.line.stations import Today, read_today
from mmulb.reading.tables.line.times import Times, in_one_unit, read_times
from mmulb.reading.tables.log import Log
from mmulb.reading.tables.rows import accounting
from mmulb.reading.tables.rows.task_rows import TaskRow, rows_at, task_rows
from mmulb.reading.tables.words.headers import LINK_KINDS, Kind, announces_links, core_kinds, model_key
from mmulb.reading.tables.words.ids import TaskIds
from mmulb.reading.understanding import Column, LeftOut, Overrides, Reading

_EXAMPLES = 4
_ENOUGH_CLUES = 300
_MANY_PROBLEMS = 10
Part = tuple[Roles, list[TaskRow]]


def read_tables(sheets: Sequence[Sheet], overrides: Overrides, warnings: Sequence[str] = ()) -> Reading:
    """`sheets` may include those of a second file, with the links."""
    log, instance = Log(warnings=list(warnings)), None
    chosen: list[Roles] = []
    found: list[tuple[list[TaskRow], list[LeftOut]]] = []
    try:
        chosen, others, asides = _find_tables(sheets, overrides, log)
        for roles in chosen:
            # Rows to keep or skip are those of the first sheet.
            own = dataclasses.replace(overrides, keep_rows=(), skip_rows=()) if found else overrides
            found.append(_rows(roles, own, log, is_model=len(chosen) > 1))
        parts = [(roles, rows) for roles, (rows, _) in zip(chosen, found, strict=True)]
        instance = _with_order_of_work(_assemble(parts, others, asides, overrides, log), *parts[0])
    except InputError as error:
        log.problems += [problem.message for problem in error.problems]
    for roles, (_, left_out) in list(zip(chosen, found, strict=False))[1:]:
        for row in (row for row in left_out if row.has_time):
            log.note(f"this row is no task, but {row.reason}.", roles.table.sheet.place(row.row - 1))
    names = [
        sheet.name for sheet in sheets if sheet.name and not sheet.from_json and not sheet.from_links_file
    ]
    reading = Reading(
        instance=None if log.problems else instance,
        problems=tuple(log.problems),
        warnings=tuple(log.warnings),
        notes=tuple(log.notes),
        questions=log.questions,
        sheets=tuple(names),
    )
    return _with_table(reading, chosen[0], *(found[0] if found else ([], []))) if chosen else reading


def _find_tables(
    sheets: Sequence[Sheet], overrides: Overrides, log: Log
) -> tuple[list[Roles], list[Roles], Asides]:
    """The table of tasks or those of each model, the other tables, and what stands around them."""
    asides = Asides()
    for sheet in sheets:
        own_table.cut_version(sheet)
    may_be_own = (
        len(sheets) == 1 and overrides.header_row in (None, 1) and not (overrides.times or overrides.sheet)
    )
    if may_be_own and (own := own_table.own_roles(sheets[0])):
        given = given_roles(own.table, overrides.columns)
        if all(role == "ignore" and column > 0 for column, role in given.items()):
            own.of |= given
            return [own], [], asides
    are_all_hidden = all(sheet.hidden for sheet in sheets)
    asides.cut_from([s for s in sheets if not s.hidden or s.name == overrides.sheet or are_all_hidden])
    linked = [cell for pair in asides.pairs[:_ENOUGH_CLUES] for cell in pair[:2]]
    for sheet in (s for s in sheets if s.from_links_file or (announces_links(s.name) and s.width < 4)):
        linked += [cell for row in sheet.rows[1:_ENOUGH_CLUES] for cell in row[:3] if cell != ""]
    clues = Clues({model_key(entry.model) for entry in asides.demands}, linked)
    return *choose_tables(sheets, overrides, clues, log), asides


def _with_table(reading: Reading, roles: Roles, rows: list[TaskRow], left_out: list[LeftOut]) -> Reading:
    table, problems = roles.table, reading.problems
    # Without one known header, a fault in most rows means that this is something else.
    if len(problems) > max(_MANY_PROBLEMS, len(table.body) / 2) and not core_kinds(table.headers):
        problems = (
            f"{refusal('seems to be other text or data')} If it is one, set its header row and columns.",
        )
    return dataclasses.replace(
        reading,
        problems=problems,
        sheet=table.sheet.name if reading.sheets else None,
        header_row=table.header_number,
        columns=_columns(roles),
        times="readings" if roles.all("reading") else roles.times if len(roles.all("time")) > 1 else None,
        left_out=tuple(left_out),
        task_rows={row.number + 1: row.id for row in rows},
        cells=accounting.cells_shown(table),
    )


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
    parts: list[Part], others: list[Roles], asides: Asides, overrides: Overrides, log: Log
) -> Instance:
    main = parts[0][0]
    decimal = "." if main.is_own else overrides.decimal
    times = _times(parts, decimal, log)
    demands = demand.demands_in_table(*parts[0], times) if len(parts) == 1 else []
    demands = demands or asides.demands or demand.demands_elsewhere(others, times.models, log)
    companions = _companions(others, times)
    names = _names(parts + companions, times)
    links = Links(TaskIds(times.rows, zip(names.values(), names, strict=True)), log)
    _add_links(links, parts + companions, others, asides)
    _settle_order(links, parts, in_order=overrides.in_order)
    kept = {main.table.sheet.place(number - 1) for number in overrides.keep_rows}
    stated = [setting for setting in _settings_for(main, asides) if setting.place not in kept]
    numbers, unit = in_one_unit(times, settings.stated_unit(stated), log)
    today = next(
        filter(None, (read_today(roles, rows, log) for roles, rows in parts + companions)), Today({}, {})
    )
    models = demand.read_models(times.models, demands, decimal, log)
    cycle_time = settings.stated_cycle_time(stated, unit, decimal, log)
    if cycle_time is None and asides.shift_figures:
        work = sum(max(own.values(), default=0) for own in numbers.values())
        cycle_time = takt.worked_out_takt(
            asides.shift_figures, _pieces(models) * bool(demands), unit, work, log
        )
    details, before = Details(numbers, unit, decimal, log), links.predecessors()
    picked = dict.fromkeys(said for part in parts + companions for said in details.add(*part))
    if picked and not main.is_own:
        log.warn(f"Also picked up: {', '.join(picked)}. To do without a column, give it the role 'ignore'.")
    try:
        return Instance(
            [
                Task(task, numbers[task], before[task], names.get(task, ""), **details.of[task])
                for task in numbers
            ],
            models,
            cycle_time=cycle_time,
            layout=settings.stated_layout(stated),
            time_unit=main.own_unit or unit,
            current_stations={task: station for task, station in today.stations.items() if task in numbers},
            station_labels=today.labels,
        )
    except InputError as error:
        messages = (problem.message for problem in error.problems)
        raise InputError(*(links.explain_loop(m) if " -> " in m else m for m in messages)) from None


def _with_order_of_work(line: Instance, roles: Roles, rows: list[TaskRow]) -> Instance:
    if roles.is_own:
        return own_today.with_today_columns(line, roles.table.headers, {row.id: row.cells for row in rows})
    return in_order_of_rows(line)


def _pieces(models: Sequence[Model]) -> float:
    """The whole demand, or 0 where it is in shares."""
    total = sum(model.demand for model in models)
    return 0 if len(models) > 1 and (total == 100 or total <= 2 * len(models)) else total


def _names(parts: list[Part], times: Times) -> dict[str, str]:
    names: dict[str, str] = {}
    for row in (row for _, rows in parts for row in rows if row.name and row.id in times.rows):
        names.setdefault(row.id, row.name)
    return names


def _rows(
    roles: Roles, overrides: Overrides, log: Log, *, is_model: bool
) -> tuple[list[TaskRow], list[LeftOut]]:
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
    log.take_over(roles.log)
    rows, left_out = task_rows(roles, overrides, log)
    return [row._replace(model=table.sheet.name) for row in rows] if is_model else rows, left_out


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
        has_matrix = len(roles.links) > 2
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


def _add_links(links: Links, parts: list[Part], others: list[Roles], asides: Asides) -> None:
    log = links.log
    links.add_pairs(asides.pairs)
    for roles, rows in parts:
        links.add_columns(roles, rows)
    used = [roles for roles, _ in parts if roles.links]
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
    is_given = any(roles.table.sheet.from_links_file for roles in others)
    if is_given and not links.has_second_file and not log.problems:
        log.problem("The file of links has no pairs, lists or matrix of these tasks.")


def _settle_order(links: Links, parts: list[Part], *, in_order: bool) -> None:
    if in_order:
        for _, rows in parts:
            links.add_order(rows)
        links.log.note("Each task waits for the one in the row above it.")
    elif not links.arcs and not parts[0][0].is_own:
        message = (
            "No precedence was found, so the tasks may be done in any order. "
            "If the rows are in the order of work, say so with --in-order (in_order=True in Python)."
        )
        # A column of links that is left empty may mean just that.
        (links.log.note if links.found else links.log.warn)(message)
        links.log.questions["in_order"] = message


def _settings_for(roles: Roles, asides: Asides) -> list[settings.Setting]:
    """Those on the tasks' own sheet first."""
    own = roles.table.sheet.place(0).rpartition("row")[0]
    stated = [*settings.settings_in_columns(roles), *asides.settings]
    return sorted(stated, key=lambda setting: not setting.place.startswith(own))
