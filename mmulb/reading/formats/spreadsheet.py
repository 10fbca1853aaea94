"""Workbooks (xlsx, xlsm, xlsb, xls and ods) as Sheets, within a bound on what they expand to."""

import datetime
import io
import os
import pickle
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any

from mmulb.errors import InputError
from mmulb.reading.sheet import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, Cell, Measured, Sheet, trim
from mmulb.reading.tables.values import is_amount, unit_signed
from mmulb.reading.understanding import column_letter

MOST_UNPACKED_BYTES = 60 * 2**20
_MOST_SECONDS = 30
_MOST_MERGED = 100_000
_FORMATTED = "\ue000"  # unpack.py puts it between a number and the text that its format adds
_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
Place = tuple[int, int]
_REFUSALS = {
    "damaged": "The file is damaged, or is not a workbook. Open it and save it again as xlsx or CSV.",
    "locked": "The workbook has a password. Save a copy without one.",
    "large": (
        f"The workbook expands past the limit of {MOST_CELLS:,} cells or {MOST_UNPACKED_BYTES >> 20} MB. "
        "Look for a stray cell far from the table (Ctrl+End), or copy the table into a new workbook."
    ),
}


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def read_sheets(content: bytes) -> tuple[list[Sheet], list[str]]:
    """The worksheets, and a message for each that is too large to read."""
    sheets, refused = [], []
    for found in _unpack(content):
        height, width = found["size"]
        if found["rows"] is None or height > MOST_ROWS or width > MOST_COLUMNS:
            refused.append(
                f"Sheet '{found['name']}' is not read: it reaches to cell {column_letter(width)}{height}, "
                f"past the limit of {MOST_ROWS:,} rows, {MOST_COLUMNS:,} columns and {MOST_CELLS:,} cells "
                "in all. Delete the stray cells far from the table, or copy the table into a new workbook."
            )
            continue
        rows = [[cell if type(cell) is float else _cell(cell) for cell in row] for row in found["rows"]]
        merged = _fill_merged(rows, found["merged"])
        sheets.append(Sheet(rows=rows, name=found["name"], hidden=found["hidden"], merged=merged))
    return sheets, refused


def _unpack(content: bytes) -> list[dict[str, Any]]:
    script = Path(__file__).with_name("unpack.py")
    try:
        entries = zipfile.ZipFile(io.BytesIO(content)).infolist() if content.startswith(_ZIP) else []
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError(_REFUSALS["damaged"]) from None
    if sum(entry.file_size for entry in entries) > MOST_UNPACKED_BYTES:
        raise InputError(_REFUSALS["large"])
    try:
        done = subprocess.run(
            [sys.executable, "-P", script, str(MOST_CELLS), str(MOST_UNPACKED_BYTES)],
            input=content,
            capture_output=True,
            timeout=_MOST_SECONDS,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )
    except subprocess.TimeoutExpired:
        raise InputError(_REFUSALS["large"]) from None
    if b"ModuleNotFoundError" in done.stderr:
        raise ModuleNotFoundError(done.stderr.decode(errors="replace").splitlines()[-1])
    if done.returncode:
        answer = "large" if re.search(rb"(?i)memory|limit exceeded", done.stderr) else "damaged"
    else:
        answer = pickle.loads(done.stdout)
    if isinstance(answer, str):
        raise InputError(_REFUSALS[answer])
    return answer


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return _formatted(value) if _FORMATTED in value else trim(value)
    if isinstance(value, int):
        return str(value).upper() if isinstance(value, bool) else float(value)
    if isinstance(value, datetime.time):
        return datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    return value


def _formatted(text: str) -> Cell:
    figure, _, suffix = text.partition(_FORMATTED)
    try:
        number = Measured(figure)
    except ValueError:
        return trim(text)
    # After a number, a bare m is as often a length.
    number.unit = unit_signed(word) if (word := suffix.partition("/")[0].strip()) not in ("%", "m") else ""
    return number if number.unit else float(number)


def _fill_merged(rows: list[list[Cell]], merged: list[tuple[Place, Place]]) -> dict[Place, Place]:
    """A merged value holds for every row it spans. Only a figure also holds across: text there is a title.

    Returns the cell that each spread figure comes from. A row that only makes another one taller stays blank.
    """
    budget = MOST_CELLS  # ranges overlap only in a damaged file
    blank = {number for number, row in enumerate(rows) if merged and row.count("") == len(row)}
    origins: dict[Place, Place] = {}
    for (top, left), (bottom, right) in merged:
        if top >= len(rows) or left >= len(rows[top]) or budget < 0:
            continue
        value = rows[top][left]
        end = min(right + 1, len(rows[top])) if is_amount(value) else left + 1
        for number in range(top, min(bottom + 1, len(rows))):
            budget -= max(1, end - left)
            if number not in blank:
                rows[number][left:end] = [value] * (end - left)
                if is_amount(value) and len(origins) < _MOST_MERGED:
                    origins |= {(number, column): (top, left) for column in range(left, end)}
    return origins
