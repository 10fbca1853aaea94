"""Which of a file's tables holds the tasks."""

from collections.abc import Collection, Sequence

from mmulb.errors import InputError
from mmulb.reading.sheet import Sheet
from mmulb.reading.tables.columns.assign import assign_roles
from mmulb.reading.tables.columns.roles import Clues, Roles
from mmulb.reading.tables.layout.table import Table, runs_across, tables_in
from mmulb.reading.tables.log import Log
from mmulb.reading.tables.words import content, lexicon
from mmulb.reading.tables.words.headers import (
    LABEL_KINDS,
    LINK_KINDS,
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
    merits = {roles: _merit(roles) for roles in found}
    own = [roles for roles in found if not roles.table.sheet.from_links_file]
    candidates = [roles for roles in own if asked is None or roles.table.sheet.name == asked.name]
    if not candidates and overrides.header_row is not None:
        table = _table(asked or sheets[0], overrides)
        return [assign_roles(table, clues, overrides)], []
    if not candidates:
        raise InputError("No table of tasks was found: the sheet is empty, or has only settings or links.")
    best = max(candidates, key=merits.__getitem__)
    close = (merits[best][0], merits[best][1] - _CLOSE)
    rivals = [
        roles for roles in own if roles is not best and roles.all("time") and merits[roles][:2] >= close
    ]
    models = [roles for roles in rivals if asked is None and _is_another_model(best, roles, clues.demanded)]
    chosen = [roles for roles in found if roles is best or roles in models]
    if best.table.sheet.transposed and not overrides.across and overrides.header_row is None:
        said = "The tasks run across the sheet, so its rows are listed here as columns."
        if best.links or best.table.of_kind(Kind.TIME):
            log.note(said)
        else:
            top = next(tables_in(sheet_called(sheets, best.table.sheet.name))).header_number
            log.advise(said, "each row is a task", ask=True, header_row=top)
    if models:
        said = (
            f"The sheets {', '.join(roles.table.sheet.name for roles in chosen)} are read as one model each."
        )
        log.advise(said, f"only '{best.table.sheet.name}' is meant", sheet=best.table.sheet.name)
    beside = [
        r for r in own if r.table.sheet is best.table.sheet and r.all("time") and r.table.of_kind(Kind.TIME)
    ]
    unread = [roles for roles in candidates if roles in rivals + beside and roles not in chosen]
    for roles in unread if overrides.header_row is None else ():
        table, ask = roles.table, merits[roles][:2] >= merits[best][:2]
        where = (
            {"sheet": table.sheet.name}
            if table.sheet is not best.table.sheet
            else {"header_row": table.header_number}
        )
        place = table.sheet.place(table.header_row or 0)
        log.advise(
            "another table of tasks is not read.", f"the table at {place} is meant", place, ask=ask, **where
        )
    others = [roles for roles in found if roles not in chosen and roles not in rivals + unread]
    if overrides.header_row is not None or overrides.columns or overrides.times:
        chosen = [
            assign_roles(
                r.table
                if overrides.header_row is None
                else _table(sheet_called(sheets, r.table.sheet.name), overrides),
                clues,
                overrides,
            )
            for r in chosen
        ]
    return chosen, others


def _table(sheet: Sheet, overrides: Overrides) -> Table:
    """A given header row is a row of the sheet as it stands, unless the tasks are said to run across."""
    below = slice((overrides.header_row or 1) - 1, None)
    if sheet.uncut[below] and count_filled(sheet.rows[below.start]) < min(2, sheet.width):
        sheet.rows[below] = map(list, sheet.uncut[below])  # they were taken for a setting or a list
    return next(tables_in(sheet.transpose() if overrides.across else sheet, overrides.header_row))


def _merit(roles: Roles) -> tuple[bool, float, int]:
    table = roles.table
    name = meaning(table.sheet.name)
    named_otherwise = name.kind in (Kind.DEMAND, Kind.MODEL) or announces_links(table.sheet.name)
    signs = (
        (10, roles.all("time")),
        (3, table.of_kind(Kind.TIME, Kind.CYCLE)),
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
    return bool(roles.all("model") or roles.models) or (
        len(roles.all("time")) > 1 and roles.times == "models"
    )


def _is_another_model(best: Roles, rival: Roles, demanded: Collection[str]) -> bool:
    """The same tasks with one column of times, on sheets that are not named like versions or lines."""
    names = [roles.table.sheet.name for roles in (best, rival)]
    if names[0] == names[1] or any(_has_models(roles) for roles in (best, rival)):
        return False
    if all(model_key(name) in demanded for name in names):
        return True
    own, other = (r.table.columns[[*r.all("id"), *r.all("name"), 0][0]] for r in (best, rival))
    alike = len(set(own) & set(other)) >= len(set(other)) / 2 and best.table.headers == rival.table.headers
    generic = any(
        mentions(name, lexicon.VERSION) or meaning(name).kind in (Kind.TASK, Kind.TIME) for name in names
    )
    return alike and not generic
