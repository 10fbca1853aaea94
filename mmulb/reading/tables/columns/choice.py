"""Which of a file's tables holds the tasks, once each column of each table has a role."""

from collections.abc import Collection, Sequence

from mmulb.errors import InputError
from mmulb.reading.sheet import Sheet, count_filled
from mmulb.reading.tables.columns import fields, identity, link_columns, sorts, spreads, time_columns
from mmulb.reading.tables.columns.model_columns import oddly_named_models
from mmulb.reading.tables.columns.roles import Clues, Roles, given_roles
from mmulb.reading.tables.layout.table import Table, runs_across, tables_in
from mmulb.reading.tables.log import Log, some_of
from mmulb.reading.tables.words import content, headers, lexicon
from mmulb.reading.tables.words.headers import LABEL_KINDS, LINK_KINDS, TIME_KINDS, Kind, meaning
from mmulb.reading.understanding import Overrides

_MOST_SHEETS = 120
# A table within this much of the best one's merit might be the one that is meant.
_CLOSE = 2


def sheet_called(sheets: Sequence[Sheet], name: str) -> Sheet:
    for spelling in (str, str.casefold):
        for sheet in sheets:
            if spelling(sheet.name) == spelling(str(name)):
                return sheet
    names = ", ".join(sheet.name for sheet in sheets if sheet.name)
    choices = f"The sheets are {names}." if names else "This file has none."
    raise InputError(f"There is no sheet {name!r}. {choices}")


def choose_tables(
    sheets: Sequence[Sheet], overrides: Overrides, clues: Clues, log: Log
) -> tuple[list[Roles], list[Roles]]:
    """The table of tasks, or one for each model if each has its sheet; and all the other tables."""
    asked = None if overrides.sheet is None else sheet_called(sheets, overrides.sheet)
    searched = [sheet for k, sheet in enumerate(sheets) if k < _MOST_SHEETS or sheet is asked]
    if asked is None and len(sheets) > _MOST_SHEETS:
        log.warn(f"Only the first {_MOST_SHEETS} sheets are searched. Name a later one to read it.")
    turned = (sheet.transpose() if overrides.across or runs_across(sheet) else sheet for sheet in searched)
    found = [assign_roles(table, clues, Overrides()) for sheet in turned for table in tables_in(sheet)]
    own = [roles for roles in found if not roles.table.sheet.from_links_file]
    own = [roles for roles in own if asked is None or roles.table.sheet.name == asked.name]
    if not own and overrides.header_row is None:
        raise InputError("No table of tasks was found: the sheet is empty, or has only settings or links.")
    if not own:
        return [assign_roles(_table(asked or sheets[0], overrides), clues, overrides)], found
    best = max(own, key=_merit)
    has_times, merit, _ = _merit(best)
    timed = [roles for roles in found if roles.all("time") and not roles.table.sheet.from_links_file]
    close = [roles for roles in timed if _merit(roles)[:2] >= (has_times, merit - _CLOSE)]
    chosen = [r for r in own if r is best or (r in close and _is_another_model(best, r, clues.demanded))]
    beside = [r for r in timed if r.table.sheet is best.table.sheet and r.table.of_kind(Kind.TIME)]
    others = [roles for roles in found if roles not in chosen + close + beside]
    if overrides.header_row is not None:
        tables = [_table(sheet_called(sheets, roles.table.sheet.name), overrides) for roles in chosen]
        sheet, body = tables[0].sheet, set(tables[0].body)
        others = [r for r in others if r.table.sheet is not sheet or body.isdisjoint(r.table.body)]
        return [assign_roles(table, clues, overrides) for table in tables], others
    if best.table.sheet.transposed and not overrides.across:
        _say_that_it_runs_across(best, sheet_called(sheets, best.table.sheet.name), log)
    _name_other_choices(best, chosen, [r for r in own if r in close + beside and r not in chosen], log)
    if overrides.columns or overrides.times:
        chosen = [assign_roles(roles.table, clues, overrides) for roles in chosen]
    return chosen, others


def _say_that_it_runs_across(best: Roles, as_it_stands: Sheet, log: Log) -> None:
    said = "The tasks run across the sheet, so its rows are listed here as columns."
    if best.links or best.table.of_kind(Kind.TIME):
        log.note(said)
    else:
        top = next(tables_in(as_it_stands)).header_number
        log.advise(said, "each row is a task", ask=True, header_row=top)


def _name_other_choices(best: Roles, chosen: list[Roles], unread: list[Roles], log: Log) -> None:
    if len(chosen) > 1:
        names, name = some_of([roles.table.sheet.name for roles in chosen]), best.table.sheet.name
        log.advise(f"The sheets {names} are read as one model each.", f"only '{name}' is meant", sheet=name)
    for roles in unread:
        sheet, top, ask = roles.table.sheet, roles.table.header_number, _merit(roles)[:2] >= _merit(best)[:2]
        where = {"header_row": top} if sheet is best.table.sheet else {"sheet": sheet.name}
        place = sheet.place(max(0, top - 1))
        log.advise("another table of tasks is not read.", f"{place} is meant", place, ask=ask, **where)


def _table(sheet: Sheet, overrides: Overrides) -> Table:
    """A given header row is a row of the sheet as it stands, unless the tasks are said to run across."""
    top = (overrides.header_row or 1) - 1
    if sheet.uncut[top:] and count_filled(sheet.rows[top]) < min(2, count_filled(sheet.uncut[top])):
        sheet.rows[top:] = map(list, sheet.uncut[top:])  # they were taken for a setting or a list
    return next(tables_in(sheet.transpose() if overrides.across else sheet, overrides.header_row))


def _merit(roles: Roles) -> tuple[bool, float, int]:
    """Whether the table has times and is visible, how much it looks like a list of tasks, and its length."""
    table = roles.table
    name = meaning(table.sheet.name)
    named_otherwise = name.kind in (Kind.DEMAND, Kind.MODEL) or headers.announces_links(table.sheet.name)
    signs = (
        (10, roles.all("time")),
        (3, table.of_kind(*TIME_KINDS)),
        (2, roles.links),
        (1, table.of_kind(*LINK_KINDS)),
        (1.5, table.of_kind(*LABEL_KINDS)),
        (1, table.of_kind(Kind.TASK)),
        (1, name.kind in (Kind.TASK, Kind.TIME)),
        (-5, named_otherwise and not table.of_kind(Kind.TIME)),
        (-2, len(table.records) < 3),
        (-2, roles.one("model") is None and not content.are_distinct(roles.row_ids())),
    )
    merit = sum(weight for weight, shown in signs if shown)
    return (bool(roles.all("time")) and not table.sheet.hidden, merit, len(table.records))


def _is_another_model(best: Roles, other: Roles, demanded: Collection[str]) -> bool:
    """The same tasks with one column of times, on sheets that are not named like versions or lines."""
    names = [roles.table.sheet.name for roles in (best, other)]
    has_columns = any(len(roles.all("time")) > 1 and roles.times == "models" for roles in (best, other))
    if names[0] == names[1] or has_columns or any(r.all("model") or r.models for r in (best, other)):
        return False
    if all(headers.model_key(name) in demanded for name in names):
        return True
    ids, other_ids = (r.table.columns[[*r.all("id"), *r.all("name"), 0][0]] for r in (best, other))
    share_tasks = len(set(ids) & set(other_ids)) >= len(set(other_ids)) / 2
    are_versions = any(headers.mentions(name, lexicon.VERSION) for name in names)
    is_generic = are_versions or any(meaning(name).kind in (Kind.TASK, Kind.TIME) for name in names)
    return share_tasks and best.table.headers == other.table.headers and not is_generic


def assign_roles(table: Table, clues: Clues, overrides: Overrides) -> Roles:
    """A role that the user gives to some columns is not guessed for any other."""
    given = given_roles(table, overrides.columns)
    roles = Roles(table, dict(given), clues, models=table.sheet.models, given=given)
    if not roles.all("time", "reading") and overrides.times in (None, "models"):
        roles.of |= dict.fromkeys(oddly_named_models(roles), "time")
    for column in table.of_kind(*LINK_KINDS):
        role = "predecessors" if table.kind(column) is Kind.PREDECESSORS else "successors"
        if role not in given.values():
            roles.of.setdefault(column, role)
    identity.choose_item(roles)
    identity.choose_id(roles)
    roles.give("station", roles.free(Kind.STATION))
    identity.choose_operator(roles)
    identity.choose_model(roles)
    fields.choose_texts(roles)
    identity.choose_name(roles)
    # A few small times down a column could pass for a list of tasks.
    spread = spreads.one_figure_a_row(table, sorts.with_figures(table, roles.free()))
    link_columns.choose_links(roles, spared=spread.columns if spread else ())
    if roles.one("model") is not None:
        roles.give("demand", roles.free(Kind.DEMAND))
    fields.choose_benches(roles)
    time_columns.choose_times(roles, overrides.times)
    link_columns.drop_parents(roles)
    fields.choose_deviation(roles)
    return roles
