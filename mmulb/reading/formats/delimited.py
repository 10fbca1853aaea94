"""CSV, TSV and pasted text as a Sheet."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from mmulb.errors import InputError
from mmulb.reading.formats.spaced import split_at_spaces
from mmulb.reading.sheet import MOST_ROWS, Cell, Sheet, require_within_limits, trim
from mmulb.reading.tables.words.headers import core_kinds
from mmulb.reading.tables.words.labels import exact_kinds

_SEPARATORS = ("\t", ";", ",", "|")
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_RULED_LINE = re.compile(r"^(?:[ |:+]*[-=]{3}|\| ?:?-+:? ?\|)[-= |:+]*$", re.MULTILINE)
# The apostrophe that keeps a spreadsheet from taking text for a formula.
_FORMULA_GUARD = re.compile(r"^'(?=\s*[-=+@＝＋－＠])|(?<=[;\t\n])'(?=[-=+@])")
_SAMPLE_CHARACTERS = 60_000
_MOST_HEADERS = 130


def read_sheet(text: str, separator: str | None = None) -> Sheet:
    if declared := _DECLARATION.match(text):
        separator, text = separator or declared[1], text[declared.end() :]
    if separator is not None and (len(separator) != 1 or separator in '"\n\r'):
        raise InputError(f"The separator must be one character, such as ',' or ';', not {separator!r}.")
    text = _RULED_LINE.sub("", unicodedata.normalize("NFC", text.rstrip("\n")))
    if text.count("\n") > MOST_ROWS:
        require_within_limits(text.count("\n"), 1)
    separator = separator or _detect_separator(text[:_SAMPLE_CHARACTERS])
    records = split_at_spaces(text) if separator == " " else _split(text, separator)
    lengths = [len(record) for record in records]
    require_within_limits(len(records), max(lengths, default=0))
    cell = cache(_cell)  # a matrix has millions of fields, and few that differ
    rows = [list(map(cell, record)) for record in records]
    return Sheet(rows=rows, separator=separator, lengths=lengths)


def _cell(field: str) -> Cell:
    if field.startswith('="') and field.endswith('"'):  # ="007" keeps a spreadsheet from dropping the zeros
        return field[2:-1]
    return trim(_FORMULA_GUARD.sub("", field) if "'" in field else field)


def _records(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _split(text: str, separator: str) -> list[list[str]]:
    records: list[list[str]] = []
    try:
        # A field with an open quote runs to the end, and takes this last record with it.
        for record in _records(f"{text}\n.", separator):
            records.append(record)
    except csv.Error:
        raise InputError(f"Row {len(records) + 1} has a cell that is too long, or an open quote.") from None
    if records.pop() != ["."]:
        raise InputError(f"Row {len(records) + 1} opens a quotation mark that is never closed.")
    usual = Counter(map(len, records)).most_common(1)[0][0]
    for number, record in enumerate(records, 1):
        if usual > 2 and any("\n" in field and _holds_rows(field, separator, usual) for field in record):
            raise InputError(f"Row {number} has a stray quotation mark, which swallows the rows below it.")
    return records


def _holds_rows(field: str, separator: str, width: int) -> bool:
    """Whether the field's lines look like records: many separators, and no spaces after them as in prose."""
    tight = re.findall(re.escape(separator) + r"(?! )", field)
    return len(tight) >= (width - 1) * field.count("\n") and any(map(str.isdigit, field))


class _Merit(NamedTuple):
    """How well a separator splits the text. The first field that differs decides."""

    known_headers: int = 0
    rows_of_one_length: int = 0
    is_in_most_rows: bool = False


def _detect_separator(sample: str) -> str:
    if sample.startswith("Task,Name,"):  # our own table, whose models may be called anything
        return ","
    merits = {separator: _merit(sample, separator) for separator in _SEPARATORS}
    best = max(_SEPARATORS, key=merits.__getitem__)
    if merits[best].known_headers > 1:
        return best
    # In "6 18 2,4" under the headers "Task Time Pred", the comma is part of a list.
    first_lines = (line for line in sample.split("\n")[:5] if best not in line)
    has_spaced_headers = any(len(exact_kinds(line.split())) > 2 for line in first_lines)
    words = Counter(len(line.split()) for line in sample.split("\n") if line.strip())
    width, rows = max(words.items(), key=lambda item: item[1], default=(0, 0))
    fit_better = best == "," and width > 2 and rows >= 0.8 * words.total() > merits[best].rows_of_one_length
    return best if merits[best].is_in_most_rows and not has_spaced_headers and not fit_better else " "


def _merit(sample: str, separator: str) -> _Merit:
    records = [record for record in _records(sample, separator) if any(map(str.strip, record))]
    lengths = Counter(len(record) for record in records if len(record) > 1)
    if not lengths or lengths.total() < min(2, len(records)):
        return _Merit()
    headers = max(len(core_kinds(map(trim, record[:_MOST_HEADERS]))) for record in records[:40])
    return _Merit(max(headers, 1), lengths.most_common(1)[0][1], lengths.total() > len(records) * 0.6)
