"""The hidden sheet: the exact document that was saved, and a digest of each visible sheet.

A spreadsheet rounds numbers and trims text. So the document is used while the digests show that nobody has
edited the line's sheets, and those sheets are read once somebody has.
"""

import hashlib
import json
from collections.abc import Iterable, Sequence
from typing import Any

from mmulb.errors import InputError
from mmulb.reading.sheet import Cell, Sheet, text_of, trim
from mmulb.saving.documents import VERSION
from mmulb.saving.json_fields import Fields

SHEET = "mmulb"
FORMAT = "mmulb-workbook"
LONGEST_CELL = 32_000

# What a spreadsheet would trim or take for an escape of its own.
_ESCAPES = str.maketrans({sign: f"\\u{ord(sign):04x}" for sign in " _<"})


def digest(rows: Iterable[Sequence[Cell]]) -> str:
    """Of the cells that are not blank, as a reader sees them. Saved files hold it: never change it."""
    cells = [
        (down, across, text)
        for down, row in enumerate(rows)
        for across, cell in enumerate(row)
        if (text := trim(text_of(cell)))
    ]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()[:16]


def to_rows(record: dict[str, Any]) -> list[list[Any]]:
    """The workbook has the version of its line's document."""
    text = json.dumps(record, separators=(",", ":")).translate(_ESCAPES)
    parts = ([text[at : at + LONGEST_CELL]] for at in range(0, len(text), LONGEST_CELL))
    return [[FORMAT, record["instance"]["version"]], *parts]


def is_record(sheet: Sheet) -> bool:
    return sheet.width >= 2 and sheet.rows[0][0] == FORMAT


def from_sheet(sheet: Sheet) -> Fields:
    version = Fields({"version": sheet.rows[0][1]}, "the workbook").count("version")
    if version > VERSION:
        raise InputError(
            f"This workbook was saved by a newer mmulb, in version {version}. Upgrade to open it."
        )
    try:
        return Fields(json.loads("".join(text_of(row[0]) for row in sheet.rows[1:])), "the workbook's record")
    except (ValueError, RecursionError):
        raise InputError(
            f"The hidden sheet '{sheet.name}' is damaged. Delete it to read the task table alone."
        ) from None
