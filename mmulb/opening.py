"""The one path by which the library, the command line and the app read a file."""

import dataclasses
import re
import warnings
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

from mmulb.errors import InputError
from mmulb.model.instance import Instance, Layout
from mmulb.model.result import Result
from mmulb.reading.formats import delimited, salbp, spreadsheet, task_list
from mmulb.reading.source import Source, decode, load
from mmulb.reading.tables.assembly import read_tables
from mmulb.reading.understanding import Overrides, Reading
from mmulb.saving import documents

_MOST_MESSAGES = 100
_CODE_FENCE = re.compile(r"^```\w*$", re.MULTILINE)
# What many business systems export under the name of an xls file.
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|table)\b", re.IGNORECASE)


class InputWarning(UserWarning):
    """Something in a file was guessed or repaired, and should be checked."""


def understand(
    source: Source,
    *,
    filename: str | None = None,
    cycle_time: float | None = None,
    layout: Layout | None = None,
    sheet: str | None = None,
    header_row: int | None = None,
    columns: Mapping[Any, str] | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
) -> Reading:
    """Read a path, bytes or an open file, and say how it was understood. Faults are listed, not raised.

    The content decides the format; `filename` only names the line. The other options replace what the
    file says or what would be detected:

    sheet: the sheet that holds the tasks.
    header_row: the row of the headers, from 1, or 0 if there are none.
    columns: roles, by a column's number (from 1), header or letter: id, name, time, predecessors,
        successors, model, demand, station or ignore.
    encoding, separator, decimal: of a text file, such as "cp1250", ";" and ",".
    """
    reading = Reading()
    try:
        overrides = Overrides(
            sheet=sheet,
            header_row=header_row,
            columns=columns or {},
            encoding=encoding,
            separator=separator,
            decimal=decimal,
        )
        content, name = load(source)
        reading = _with_unused_noted(_by_content(content, overrides), overrides)
        reading = _amend(reading, PurePath(filename or name).stem, cycle_time=cycle_time, layout=layout)
    except InputError as error:
        problems = tuple(problem.message for problem in error.problems)
        reading = dataclasses.replace(reading, instance=None, result=None, balance=None, problems=problems)
    return dataclasses.replace(reading, problems=_cut(reading.problems), warnings=_cut(reading.warnings))


def read(
    source: Source, *, cycle_time: float | None = None, layout: Layout | None = None, **overrides: Any
) -> Instance:
    """The line in a path, bytes or an open file: a spreadsheet, CSV, JSON, `.alb`, `.IN2` or saved result.

    `cycle_time` and `layout` replace the file's. The overrides for a table are `sheet`, `header_row`,
    `columns`, `encoding`, `separator` and `decimal`, as in `understand`. Each guess gives an InputWarning.
    Raises InputError with every problem in the file.
    """
    options = {"cycle_time": cycle_time, "layout": layout, **overrides}
    return _understand_aloud(source, options).require_instance()


def read_result(source: Source) -> Result:
    """A result that was saved as JSON or as a workbook, with every figure worked out again."""
    reading = _understand_aloud(source, {})
    reading.require_instance()
    if reading.result is None:
        raise InputError("This file holds a line, but no result. Use `read`, and solve it.")
    return reading.result


def _understand_aloud(source: Source, options: Mapping[str, Any]) -> Reading:
    reading = understand(source, **options)
    if reading.instance is not None:
        for message in reading.warnings:
            warnings.warn(message, InputWarning, stacklevel=3)
    return reading


def _by_content(content: bytes, overrides: Overrides) -> Reading:
    if spreadsheet.is_workbook(content):
        return _from_workbook(content, overrides)
    text, guessed = decode(content, overrides.encoding)
    text = _CODE_FENCE.sub("", text)
    if not text.strip(" \t\n,;"):
        raise InputError("The file is empty.")
    if _MARKUP.match(text):
        raise InputError("This is HTML or XML. Open it in a spreadsheet, and save it as xlsx or CSV.")
    if salbp.is_alb(text):
        return salbp.read_alb(text)
    if salbp.is_in2(text):
        return salbp.read_in2(text)
    if task_list.is_json(text):
        reading = _from_json(text, overrides)
    else:
        reading = read_tables([delimited.read_sheet(text, overrides.separator)], overrides)
    if guessed is None:
        return reading
    doubt = f"The file's encoding is taken to be {guessed}. If names look wrong, set the encoding."
    return dataclasses.replace(reading, warnings=(doubt, *reading.warnings))


def _from_workbook(content: bytes, overrides: Overrides) -> Reading:
    from mmulb.saving import workbook  # slow to import

    sheets, refused = spreadsheet.read_sheets(content)
    if workbook.is_saved_workbook(sheets) and overrides == Overrides():
        return _with_proofs_noted(workbook.read_saved_workbook(sheets))
    reading = read_tables(sheets, overrides, refused)
    if refused and (reading.instance is None or not reading.instance.arcs):
        raise InputError(*refused)
    return reading


def _from_json(text: str, overrides: Overrides) -> Reading:
    document = task_list.parse(text)
    if isinstance(document, list) and any(map(documents.is_document, document)):
        raise InputError(f"The file holds {len(document)} documents. Save each as a file of its own.")
    if not documents.is_document(document):
        return read_tables(task_list.read_sheets(text), dataclasses.replace(overrides, decimal=None))
    if document.get("format") != documents.RESULT_FORMAT:
        unmarked = {"format": documents.INSTANCE_FORMAT, "version": documents.VERSION}
        return Reading(instance=documents.instance_from_document(unmarked | document))
    return _with_proofs_noted(_saved_result(document))


def _saved_result(document: documents.Document) -> Reading:
    result = documents.result_from_document(document)
    changed = "The file was changed, or not saved by mmulb, so its proofs are dropped. Solve the line again."
    return Reading(
        instance=result.instance,
        result=result,
        chosen=documents.chosen_from_document(document, result),
        warnings=(changed,) if documents.lost_proofs(document, result) else (),
    )


def _with_proofs_noted(reading: Reading) -> Reading:
    if reading.result is None or not documents.rests_on_saved_proofs(reading.result):
        return reading
    note = "The balances are checked anew. The proofs are the file's own claim, from the run that saved it."
    return dataclasses.replace(reading, notes=(*reading.notes, note))


def _with_unused_noted(reading: Reading, overrides: Overrides) -> Reading:
    is_corrected = overrides.columns or overrides.sheet is not None or overrides.header_row is not None
    if reading.instance is None or reading.columns or not is_corrected:
        return reading
    unused = (
        "This file is not a table, so the sheet, header row and column roles that were given are not used."
    )
    return dataclasses.replace(reading, warnings=(*reading.warnings, unused))


def _amend(reading: Reading, name: str, **changes: Any) -> Reading:
    if reading.instance is None:
        return reading
    changes = {k: v for k, v in changes.items() if v is not None and v != getattr(reading.instance, k)}
    if changes:
        # Saved balances and proofs are about the line as it was saved.
        stations = None if "cycle_time" in changes else reading.stations
        reading = dataclasses.replace(reading, result=None, chosen=None, balance=None, stations=stations)
    instance = reading.require_instance()
    if name and not instance.name and reading.result is None and reading.balance is None:
        changes["name"] = name
    return dataclasses.replace(reading, instance=instance.replace(**changes)) if changes else reading


def _cut(messages: tuple[str, ...]) -> tuple[str, ...]:
    unique = tuple(dict.fromkeys(messages))
    more = len(unique) - _MOST_MESSAGES
    return unique if more <= 0 else (*unique[:_MOST_MESSAGES], f"... and {more:,} more.")
