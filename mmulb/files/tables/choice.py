"""Which of a file's tables holds the tasks."""

from collections.abc import Collection, Sequence

from mmulb.errors import InputError
from mmulb.files.reading import Overrides
from mmulb.files.sheet import Sheet
from mmulb.files.tables import content, words
from mmulb.files.tables.headers import LABEL_KINDS, LINK_KINDS, Kind, meaning, mentions, model_key
from mmulb.files.tables.links import announces_links
from mmulb.files.tables.log import Log
from mmulb.files.tables.roles import Roles, assign_roles
from mmulb.files.tables.table import Table, tables_in

_MOST_SHEETS = 120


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
    sheets: Sequence[Sheet], overrides: Overrides, demanded: Collection[str], log: Log
) -> tuple[list[Roles], list[Roles]]:
    """The table of tasks, or one for each model if each has its sheet; and all the other tables."""
    found = [assign_roles(t, {}, demanded) for sheet in sheets[:_MOST_SHEETS] for t in tables_in(sheet)]
    asked = None if overrides.sheet is None else sheet_called(sheets, overrides.sheet)
    candidates = [roles for roles in found if asked is None or roles.table.sheet.name == asked.name]
    if not candidates:
        raise InputError(
            "The file is empty."
            if asked is None and not any(s.rows for s in sheets)
            else "No table of tasks was found: the sheet is empty apart from settings or links."
        )
    best = max(candidates, key=_merit)
    rivals = [
        r
        for r in found
        if r is not best and r.all("time") and _merit(r)[:2] >= (_merit(best)[0], _merit(best)[1] - 2)
    ]
    chosen = [best, *(r for r in rivals if _is_another_model(best, r, demanded))] if asked is None else [best]
    if len(chosen) > 1:
        chosen.sort(key=found.index)
        names = ", ".join(roles.table.sheet.name for roles in chosen)
        log.warn(f"The sheets {names} are read as one model each. Choose a sheet to read only that one.")
    elif asked is None or any(r.table.sheet is best.table.sheet for r in rivals):
        for rival in rivals:
            place = rival.table.sheet.place(rival.table.header_row or 0)
            log.warn(
                "another table of tasks starts here, and is not read. Choose its sheet or header row to read it.",
                place,
            )
    others = [roles for roles in found if not any(roles is r for r in (*chosen, *rivals))]
    if overrides.header_row is not None or overrides.columns:
        chosen = [
            assign_roles(_table(roles, sheets, overrides), overrides.columns, demanded) for roles in chosen
        ]
    return chosen, others


def _table(roles: Roles, sheets: Sequence[Sheet], overrides: Overrides) -> Table:
    table = roles.table
    if overrides.header_row in (None, 0 if table.header_row is None else table.header_row + 1):
        return table
    return next(tables_in(sheet_called(sheets, table.sheet.name), overrides.header_row))


def _merit(roles: Roles) -> tuple[bool, float, int]:
    table = roles.table
    name = meaning(table.sheet.name)
    signs = (
        (10, roles.all("time")),
        (3, table.of_kind(Kind.TIME, Kind.CYCLE)),
        (2, roles.all("predecessors", "successors")),
        (1, table.of_kind(*LINK_KINDS)),
        (1.5, table.of_kind(*LABEL_KINDS)),
        (1, table.of_kind(Kind.TASK)),
        (1, name.kind in (Kind.TASK, Kind.TIME)),
        (
            -5,
            name.kind in (Kind.DEMAND, Kind.MODEL)
            or announces_links(table.sheet.name)
            and not table.of_kind(Kind.TIME),
        ),
        (-2, len(table.records) < 3),
        (-2, roles.one("model") is None and not content.are_distinct(roles.owners())),
    )
    merit = sum(weight for weight, shown in signs if shown)
    return (bool(roles.all("time")) and not table.sheet.hidden, merit, len(table.records))


def _is_another_model(best: Roles, rival: Roles, demanded: Collection[str]) -> bool:
    """The same tasks with one column of times, on sheets that are not named like versions or lines."""
    names = [roles.table.sheet.name for roles in (best, rival)]
    if names[0] == names[1] or any(len(r.all("time")) > 1 or r.all("model") for r in (best, rival)):
        return False
    if all(model_key(name) in demanded for name in names):
        return True
    shared = set(best.owners()) & set(rival.owners())
    alike = len(shared) >= len(rival.owners()) / 2 and best.table.headers == rival.table.headers
    generic = any(
        mentions(name, words.VERSION) or meaning(name).kind in (Kind.TASK, Kind.TIME) for name in names
    )
    return alike and not generic
