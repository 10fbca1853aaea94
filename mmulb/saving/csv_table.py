"""The table that we save as CSV. Its columns are known by their places, so a model may be called anything."""

import dataclasses
import json
import math
import re
from collections.abc import Sequence

from mmulb.errors import InputError
from mmulb.model.parts import TASK_FIELDS
from mmulb.reading.sheet import Cell, Sheet, count_filled, text_of
from mmulb.reading.tables.columns.roles import Roles, given_roles
from mmulb.reading.tables.layout.table import Table
from mmulb.reading.tables.words import content, lexicon
from mmulb.reading.tables.words.headers import Kind, Meaning, meaning, mentions, split_unit, unit_named
from mmulb.reading.tables.words.labels import is_summary
from mmulb.reading.understanding import Overrides, Reading, Role
from mmulb.saving import csv_benches, csv_today

FIRST_HEADERS, LINKS_HEADER, DEMAND_LABEL = ["Task", "Name"], "Predecessors", "Demand"
STATION_HEADER, LABEL_HEADER = "Current station", "Station label"
VERSION = max(field.since for field in TASK_FIELDS)
_VERSION_LABEL = re.compile(r"Format version (\d{1,9})")
_NUMBER = re.compile(r"\d+(?:\.\d+)?(?:e[-+]\d+)?")
_UNIT_AT_END = re.compile(r"(.+) \(([^()]+)\)", re.DOTALL)
_OPTIONAL = {
    STATION_HEADER: "station",
    LABEL_HEADER: "",
    **dict.fromkeys(csv_today.HEADERS, ""),
    **{header.partition(" (")[0]: "" for header in csv_benches.HEADERS},
    **{field.label: field.name for field in TASK_FIELDS},
}


def version_row(version: int, models: int) -> list[str]:
    """To a release that would pass over the later fields, this is a faulty task: it refuses the file."""
    return [f"Format version {version}", "", *[""] * models, "Needs a newer mmulb"]


def _cut_version(sheet: Sheet) -> None:
    for row in sheet.rows[:20]:
        if row and (version := _VERSION_LABEL.fullmatch(text_of(row[0]))):
            if int(version[1]) > VERSION:
                raise InputError(f"The table has format version {version[1]}. Update mmulb to open it.")
            row[:] = [""] * len(row)


def spelt_out(models: Sequence[str], unit: str) -> str:
    """For the cell beside `Demand`, where the headers alone would give other names or another unit."""
    text = json.dumps({"models": list(models), "unit": unit})
    return text.replace("'", r"\u0027").replace(";", r"\u003b")


def read_sheets(sheets: Sequence[Sheet], overrides: Overrides) -> Reading:
    """Our own table as it was saved, or else anyone's tables."""
    from mmulb.reading.tables.assembly import read_tables  # the first page need not wait for the reader

    for sheet in sheets:
        _cut_version(sheet)
    is_placed = (
        overrides.header_row not in (None, 1) or overrides.times or overrides.sheet or overrides.across
    )
    own = None if len(sheets) != 1 or is_placed else own_roles(sheets[0])
    given = given_roles(own.table, overrides.columns) if own else {}
    if own is None or any(role != "ignore" or column == 0 for column, role in given.items()):
        return read_tables(sheets, overrides)
    own.of |= given
    reading = read_tables(sheets, overrides, own)
    if reading.instance is None:
        return reading
    rows = {task: sheets[0].rows[number - 1] for number, task in reading.task_rows.items()}
    line = csv_today.with_today_columns(reading.instance, own.table.headers, rows)
    wanted = ["" if column in given else header for column, header in enumerate(own.table.headers)]
    line = csv_benches.with_bench_columns(line, wanted, rows)
    return dataclasses.replace(reading, instance=line)


def own_roles(sheet: Sheet) -> Roles | None:
    """None for any other table, and for ours once a planner has added totals or columns to it."""
    if len(sheet.rows) < 3 or sheet.rows[0][:2] != FIRST_HEADERS or sheet.rows[1][0] != DEMAND_LABEL:
        return None
    headers = list(map(text_of, sheet.rows[0]))
    end = next((c for c in range(2, sheet.width) if sheet.rows[1][c] == ""), 0)
    optional = {c: _optional_role(headers[c]) for c in range(end + 1, sheet.width)}
    body = [number for number in range(2, len(sheet.rows)) if count_filled(sheet.rows[number])]
    if end < 3 or headers[end] != LINKS_HEADER or None in optional.values() or not body:
        return None
    if not all(
        _NUMBER.fullmatch(text_of(cell)) for number in (1, *body) for cell in sheet.rows[number][2:end]
    ):
        return None
    rows = [sheet.rows[number] for number in body]
    if not (named := _as_spelt_out(sheet.rows[1][1], end - 2) or _as_headed(headers[2:end], rows)):
        return None
    table = Table(sheet, 0, headers, body)
    table.records = body
    table.meanings = [Meaning(Kind.STATION if header == LABEL_HEADER else None) for header in headers]
    table.meanings[end] = Meaning(Kind.PREDECESSORS)
    of = {0: "id", 1: "name", **dict.fromkeys(range(2, end), "time"), end: "predecessors"}
    of |= {column: role for column, role in optional.items() if role}
    return Roles(table, of, models=dict(enumerate(named[0], 2)), own_unit=named[1])


def _optional_role(header: str) -> Role | None:
    return _OPTIONAL.get(header.partition(" (")[0])


def _as_spelt_out(cell: Cell, count: int) -> tuple[list[str], str] | None:
    try:
        said = json.loads(text_of(cell))
        models, unit = list(said["models"]), said["unit"]
        "".join([*models, unit]).encode()
    except (ValueError, TypeError, KeyError, RecursionError):
        return None
    return (models, unit) if len(models) == count and len(set(models)) == count else None


def _as_headed(headers: list[str], rows: list[list[Cell]]) -> tuple[list[str], str] | None:
    parts = [found for header in headers if (found := _UNIT_AT_END.fullmatch(header))]
    ends = {found[2] for found in parts}
    is_shared = len(parts) == len(headers) and len(ends) == 1 and parts[0][2] not in ("S", "H")  # sizes
    unit = unit_named(parts[0][2]) if is_shared else ""
    names = [found[1] for found in parts] if unit else headers
    units = [split_unit(header)[0] for header in headers if not header.endswith(("(S)", "(H)"))]
    is_planners = (
        (not unit and any(units))
        or len(set(names) - {""}) < len(names)
        or any(meaning(name).kind is Kind.TIME for name in names)
        or any(not row[0] or _is_added_total(row, rows, 2 + len(names)) for row in rows)
        or any(_is_worked_out(names, column, rows) for column in range(len(names)))
    )
    return None if is_planners else (names, unit)


def _is_added_total(row: list[Cell], rows: list[list[Cell]], links: int) -> bool:
    """A task may have the id `Total` too, but then it has a name or a part in the `links` column."""
    if not is_summary([row[0]]) or row[1] or row[links]:
        return False
    return not any(row[0] in text_of(other[links]).split(", ") for other in rows)


def _is_worked_out(names: list[str], column: int, rows: list[list[Cell]]) -> bool:
    """A column called Total that is the others' sum, or one called Average that lies between them."""
    is_total = meaning(names[column]).kind is Kind.TOTAL
    if len(names) < 3 or not (is_total or mentions(names[column], lexicon.DERIVED)):
        return False
    for row in rows:
        others = content.figures(row[2 : 2 + len(names)])
        own = others.pop(column)
        if not (
            math.isclose(own, sum(others), rel_tol=1e-3) if is_total else min(others) <= own <= max(others)
        ):
            return False
    return True
