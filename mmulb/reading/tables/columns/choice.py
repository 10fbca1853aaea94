"""Which of a file's tables holds the tasks."""

from collections.abc import Collection, Sequence

from mmulb.errors import InputError
from mmulb.reading.sheet import Sheet
from mmulb.reading.tables.columns.assign import assign_roles
from mmulb.reading.tables.columns.roles import Clues, Roles
from mmulb.reading.tables.layout.table import Table, runs_across, tables_in
from mmulb.reading.tables.log import Log, some_of
from mmulb.reading.tables.words import content, lexicon
from mmulb.reading.tables.words.headers import (
    LABEL_KINDS,
    LINK_KINDS,
    TIME_KINDS,
    Kind,
    announces_links,
    meaning,
    mentions,
    model_key,
)
from mmulb.reading.tables.words.labels import count_filled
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
    raise InputError(
        f"There is no sheet {name!r}. " + (f"The sheets are {names}." if names else "This file has none.")
    )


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
    close = [
        r
        for r in found
        if r.all("time")
        and _merit(r)[:2] >= (has_times, merit - _CLOSE)
        and not r.table.sheet.from_links_file
    ]
    chosen = [r for r in own if r is best or (r in close and _is_another_model(best, r, clues.demanded))]
    beside = [
        r for r in own if r.table.sheet is best.table.sheet and r.all("time") and r.table.of_kind(Kind.TIME)
    ]
    others = [roles for roles in found if roles not in chosen + close + beside]
    if overrides.header_row is not None:
        tables = [_table(sheet_called(sheets, roles.table.sheet.name), overrides) for roles in chosen]
        others = [
            r
            for r in others
            if r.table.sheet is not tables[0].sheet or set(r.table.body).isdisjoint(tables[0].body)
        ]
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
        log.advise(
            said, "each row is a task", ask=True, header_row=next(tables_in(as_it_stands)).header_number
        )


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
    below = slice((overrides.header_row or 1) - 1, None)
    if sheet.uncut[below] and count_filled(sheet.rows[below.start]) < min(
        2, count_filled(sheet.uncut[below.start])
    ):
        sheet.rows[below] = map(list, sheet.uncut[below])  # they were taken for a setting or a list
    return next(tables_in(sheet.transpose() if overrides.across else sheet, overrides.header_row))


def _merit(roles: Roles) -> tuple[bool, float, int]:
    """Whether the table has times and is visible, how much it looks like a list of tasks, and its length."""
    table = roles.table
    name = meaning(table.sheet.name)
    named_otherwise = name.kind in (Kind.DEMAND, Kind.MODEL) or announces_links(table.sheet.name)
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


def _has_models(roles: Roles) -> bool:
    has_a_column_each = len(roles.all("time")) > 1 and roles.times == "models"
    return has_a_column_each or bool(roles.all("model") or roles.models)


def _is_another_model(best: Roles, other: Roles, demanded: Collection[str]) -> bool:
    """The same tasks with one column of times, on sheets that are not named like versions or lines."""
    names = [roles.table.sheet.name for roles in (best, other)]
    if names[0] == names[1] or any(_has_models(roles) for roles in (best, other)):
        return False
    if all(model_key(name) in demanded for name in names):
        return True
    ids, other_ids = (r.table.columns[[*r.all("id"), *r.all("name"), 0][0]] for r in (best, other))
    alike = (
        len(set(ids) & set(other_ids)) >= len(set(other_ids)) / 2
        and best.table.headers == other.table.headers
    )
    generic = any(
        mentions(name, lexicon.VERSION) or meaning(name).kind in (Kind.TASK, Kind.TIME) for name in names
    )
    return alike and not generic
