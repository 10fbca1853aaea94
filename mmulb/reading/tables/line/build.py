"""Put the tasks of a file's tables together into a line."""

from collections import defaultdict

from mmulb.errors import InputError
from mmulb.model.instance import Instance
from mmulb.model.parts import Task
from mmulb.model.today import in_order_of_rows
from mmulb.model.validation import MOST_LINKS, MOST_SAVED_LINKS
from mmulb.reading.sheet import text_of
from mmulb.reading.tables.asides.lists import Asides
from mmulb.reading.tables.asides.settings import Setting, layout_named
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.line import demand
from mmulb.reading.tables.line.details import Details
from mmulb.reading.tables.line.links import Links
from mmulb.reading.tables.line.stations import Today, read_today, with_benches
from mmulb.reading.tables.line.times import in_one_unit, read_times
from mmulb.reading.tables.log import Log
from mmulb.reading.tables.rows.task_rows import TaskTable, rows_at
from mmulb.reading.tables.values import has_figures, is_amount
from mmulb.reading.tables.words.content import are_figures
from mmulb.reading.tables.words.headers import LINK_KINDS, Kind, announces_links, unit_named
from mmulb.reading.tables.words.ids import TaskIds
from mmulb.reading.understanding import Overrides


def build_line(
    tables: list[TaskTable], others: list[Roles], asides: Asides, overrides: Overrides, log: Log
) -> Instance:
    """`tables` is the table of tasks, or one for each model. `others` are the file's other tables."""
    main = tables[0].roles
    decimal = "." if main.is_own else overrides.decimal
    times = read_times(tables, decimal, log)
    companions = _companions(others, TaskIds(times.rows, ((r.name, task) for task, r in times.rows.items())))
    every = tables + companions
    rows = [row for table in every for row in table.rows if row.name and row.id in times.rows]
    names = {row.id: row.name for row in reversed(rows)}
    most = MOST_SAVED_LINKS if main.is_own else MOST_LINKS
    links = Links(TaskIds(times.rows, zip(names.values(), names, strict=True)), log, most=most)
    unread = links.add_file(every, others, asides.pairs)
    links.settle_order(tables, in_order=overrides.in_order)
    settings = _settings_for(tables[0], asides)
    said = {setting.what: text_of(setting.value) for setting in reversed(settings)}
    numbers, unit = in_one_unit(times, unit_named(said.get("unit", "")), log)
    today = next(filter(None, (read_today(table.roles, table.rows, log) for table in every)), Today({}, {}))
    demands = demand.find_demands(tables, asides.demands, times, log)
    demands = demands or demand.unlabelled_demands(others, times.models, log)
    models = demand.read_models(times.models, demands, decimal, log)
    details, before = Details(numbers, unit, decimal, log), defaultdict(list)
    for earlier, later in links.arcs:
        before[later].append(earlier)
    picked = dict.fromkeys(found for table in every for found in details.add(table.roles, table.rows))
    if picked and not main.is_own:
        log.warn(f"Also picked up: {', '.join(picked)}. To do without a column, give it the role 'ignore'.")
    _name_unread(unread, companions, {entry.place for entry in demands}, log, is_chosen=bool(overrides.sheet))
    try:
        line = Instance(
            [Task(t, numbers[t], before[t], names.get(t, ""), **details.of[t]) for t in numbers],
            models,
            layout=layout_named(said.get("layout", "")) or "u",
            time_unit=main.own_unit or unit,
            current_stations={task: station for task, station in today.stations.items() if task in numbers},
            station_labels=today.labels,
        )
    except InputError as error:
        messages = (problem.message for problem in error.problems)
        raise InputError(*(links.explain_loop(m) if " -> " in m else m for m in messages)) from None
    pieces = sum(model.demand for model in models)
    are_shares = len(models) > 1 and (pieces == 100 or pieces <= 2 * len(models))
    line = demand.with_timing(line, settings, pieces if demands and not are_shares else 0, decimal, log)
    return with_benches(line if main.is_own else in_order_of_rows(line), main, tables[0].rows, log)


def _companions(others: list[Roles], tasks: TaskIds) -> list[TaskTable]:
    """Other tables about the same tasks, which may give their links, names or stations."""
    found = []
    for roles in others:
        table, ids = roles.table, roles.row_ids()
        has_matrix = len(roles.links) > 2
        is_about_tasks = roles.one("id") is not None and (has_matrix or table.of_kind(*LINK_KINDS, Kind.TASK))
        is_in_use = not table.sheet.hidden or announces_links(table.sheet.name)
        if is_about_tasks and is_in_use and sum(tasks.find(task) is not None for task in ids) > len(ids) / 2:
            rows = rows_at(roles, table.data_rows())
            found.append(TaskTable(roles, [row._replace(id=tasks.find(row.id) or row.id) for row in rows]))
    return found


def _name_unread(
    others: list[Roles], companions: list[TaskTable], demands: set[str], log: Log, *, is_chosen: bool
) -> None:
    """Name each other table whose figures, links or stations are not used. `demands` has their places."""
    for roles in others:
        table, sheet = roles.table, roles.table.sheet
        place = sheet.place(table.body[0] if table.header_row is None else table.header_row)
        tell = log.note if is_chosen or len(table.records) < 2 else log.warn
        has_data = any(has_figures(sheet.rows[n][1:]) for n in table.records) or roles.all("station")
        if any(roles is companion.roles for companion in companions):
            if figures := roles.all("time") + [c for c in roles.free() if are_figures(table.columns[c])]:
                tell(f"the figures in {table.labels(figures)} are not used.", place)
        elif (has_data or roles.links) and demands.isdisjoint(map(sheet.place, table.records)):
            tell("this table is not used.", place)


def _settings_for(tasks: TaskTable, asides: Asides) -> list[Setting]:
    """Those on the tasks' own sheet first. A column may give the same cycle time in every row."""
    table, sheet = tasks.roles.table, tasks.roles.table.sheet
    taken_back = {row.place for row in tasks.rows if sheet.uncut and row.cells == sheet.uncut[row.number]}
    settings = [setting for setting in asides.settings if setting.place not in taken_back]
    for column in tasks.roles.free(Kind.CYCLE):
        if len(values := set(table.columns[column]) - {""}) == 1 and is_amount(value := values.pop()):
            settings.insert(0, Setting("cycle", value, table.meanings[column].unit, table.label(column)))
    own = sheet.place(0).rpartition("row")[0]
    return sorted(settings, key=lambda setting: not setting.place.startswith(own))
