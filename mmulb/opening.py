"""The one path by which the library, the command line and the app read a file."""

import dataclasses
import re
import warnings
from collections.abc import Collection, Mapping
from itertools import pairwise
from pathlib import PurePath
from typing import Any

from mmulb.errors import InputError
from mmulb.model.instance import Instance, Layout
from mmulb.model.result import Result
from mmulb.model.today import with_today_kept
from mmulb.reading.formats import delimited, frames, salbp, spreadsheet, task_list
from mmulb.reading.formats.frames import Frame
from mmulb.reading.formats.not_tables import refusal, refuse_other_notations
from mmulb.reading.sheet import MOST_SHOWN_ROWS, Sheet
from mmulb.reading.source import Source, decode, load
from mmulb.reading.understanding import Overrides, Reading, TimeColumns
from mmulb.saving import crew_documents, csv_table, documents, plan_document

_MOST_MESSAGES = 100
_CODE_FENCE = re.compile(r"^```\w*$", re.MULTILINE)


class InputWarning(UserWarning):
    """Something in a file was guessed or repaired, and should be checked."""


def understand(
    source: Source | Frame,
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
    times: TimeColumns | None = None,
    keep_rows: Collection[int] = (),
    skip_rows: Collection[int] = (),
    in_order: bool = False,
    links: Source | Frame | None = None,
    across: bool = False,
) -> Reading:
    """Read a path, bytes, an open file or a DataFrame, and say how. Faults are listed, not raised.

    The content of `source` decides the format; `filename` only names the line. The other options replace
    what the file says or what would be detected:

    cycle_time: what a station may be filled to, in the unit of the task times.
    layout: "u" or "straight".
    sheet: the sheet that holds the tasks.
    header_row: the row of the headers, from 1, or 0 if there are none.
    columns: roles, by a column's number (from 1), header or letter: id, name, time, reading, predecessors,
        successors, model, demand, station, bench, width, ignore, or a task's field such as equipment.
        A role that is given to some columns is not guessed for any other.
    encoding, separator, decimal: of a text file, such as "cp1250", ";" and ",".
    times: what several columns of times are: "models", "stations", "readings", "parts" or "stamps".
    keep_rows, skip_rows: rows, from 1, that are tasks, or are not, whatever they look like.
    in_order: each task waits for the one above it.
    links: a second file, with the precedence as pairs, lists or a matrix.
    across: each task is a column of the sheet. Rows and columns then change places in the other options.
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
            times=times,
            keep_rows=keep_rows,
            skip_rows=skip_rows,
            in_order=bool(in_order),
            across=bool(across),
        )
        reading, name = _open(source, overrides, [] if links is None else _link_sheets(links))
        if not reading.columns and reading.instance is not None:
            reading = _with_table_options(reading, overrides, has_links=links is not None)
        reading = _amend(reading, PurePath(filename or name).stem, cycle_time=cycle_time, layout=layout)
        if reading.instance is not None:
            reading = dataclasses.replace(reading, warnings=(*reading.warnings, *reading.instance.doubts))
    except InputError as error:
        problems = tuple(problem.message for problem in error.problems)
        reading = dataclasses.replace(reading, instance=None, result=None, balance=None, problems=problems)
    return dataclasses.replace(reading, problems=_cut(reading.problems), warnings=_cut(reading.warnings))


def read(
    source: Source | Frame,
    *,
    cycle_time: float | None = None,
    layout: Layout | None = None,
    in_order: bool = False,
    **overrides: Any,
) -> Instance:
    """The line in a path, bytes or an open file: a spreadsheet, CSV, JSON, `.alb`, `.IN2` or saved result.

    source: the file. A pandas DataFrame is read as a table is.
    cycle_time, layout: replace those of the file.
    in_order: each task waits for the one above it.
    overrides: the other options of `understand`, such as `sheet`, `columns` and `links`.

    Each guess gives an InputWarning. Raises InputError with every problem in the file.
    """
    options = {"cycle_time": cycle_time, "layout": layout, "in_order": in_order, **overrides}
    return _understand_aloud(source, options).require_instance()


def read_result(source: Source) -> Result:
    """A result that was saved as JSON or as a workbook, with every figure worked out again.

    source: a path, bytes or an open file.
    """
    reading = _understand_aloud(source, {})
    reading.require_instance()
    if reading.result is None:
        raise InputError("This file holds a line, but no result. Use `read`, and solve it.")
    return reading.result


def _understand_aloud(source: Any, options: Mapping[str, Any]) -> Reading:
    reading = understand(source, **options)
    if reading.instance is not None:
        for message in reading.warnings:
            warnings.warn(message, InputWarning, stacklevel=3)
    return reading


def _open(source: Any, overrides: Overrides, links: list[Sheet]) -> tuple[Reading, str]:
    """The reading, and the file's name where it has one."""
    if frames.is_frame(source):
        return csv_table.read_sheets([frames.read_sheet(source), *links], overrides), ""
    content, name = load(source)
    read = _from_workbook if spreadsheet.is_workbook(content) else _from_text
    return read(content, overrides, links), name


def _link_sheets(source: Any) -> list[Sheet]:
    try:
        if frames.is_frame(source):
            sheets = [frames.read_sheet(source)]
        elif spreadsheet.is_workbook(content := load(source)[0]):
            sheets, refused = spreadsheet.read_sheets(content)
            if refused:
                raise InputError(*refused)
        elif task_list.is_json(text := _text_of(content, None)[0]):
            sheets = task_list.read_sheets(text)
        else:
            refuse_other_notations(text)
            sheets = [delimited.read_sheet(text)]
    except InputError as error:
        raise InputError(*(f"The file of links: {problem.message}" for problem in error.problems)) from None
    return [dataclasses.replace(sheet, from_links_file=True) for sheet in sheets]


def _text_of(content: bytes, encoding: str | None) -> tuple[str, str | None]:
    if content.startswith(b"%PDF"):
        raise InputError(refusal("is a PDF"))
    text, guessed = decode(content, encoding)
    text = _CODE_FENCE.sub("", text)
    if not text.strip(" \t\n,;"):
        raise InputError("The file is empty.")
    return text, guessed


def _from_text(content: bytes, overrides: Overrides, links: list[Sheet]) -> Reading:
    text, guessed = _text_of(content, overrides.encoding)
    if salbp.is_alb(text):
        return salbp.read_alb(text)
    is_table = overrides.header_row is not None or bool(overrides.columns)
    if not is_table and salbp.is_in2(text):
        return _from_in2(text)
    if task_list.is_json(text):
        reading = _from_json(text, overrides, links)
    else:
        if overrides.separator is None and not is_table:
            refuse_other_notations(text)
        reading = csv_table.read_sheets([delimited.read_sheet(text, overrides.separator), *links], overrides)
    if guessed is None:
        return reading
    doubt = f"The file's encoding is taken to be {guessed}. If names look wrong, set the encoding."
    return dataclasses.replace(reading, warnings=(doubt, *reading.warnings))


def _from_in2(text: str) -> Reading:
    """A bare column of times begins as an IN2 file does, so it is shown, to be mapped by hand."""
    try:
        return salbp.read_in2(text)
    except InputError as error:
        if any(len(line.split(",")) > 1 for line in text.split("\n")):
            raise
        advice = "If this is a column of times without a header, say so (--header-row 0)."
        cells = [[line.strip()] for line in text.split("\n")[:MOST_SHOWN_ROWS]]
        return Reading(problems=(*(problem.message for problem in error.problems), advice), cells=cells)


def _from_workbook(content: bytes, overrides: Overrides, links: list[Sheet]) -> Reading:
    from mmulb.saving import workbook  # slow to import

    sheets, refused = spreadsheet.read_sheets(content)
    if workbook.is_saved_workbook(sheets) and not overrides.is_about_table and not overrides.decimal:
        return _with_proofs_noted(workbook.read_saved_workbook(sheets))
    reading = csv_table.read_sheets([*sheets, *links], overrides)
    if refused and reading.instance is None:
        raise InputError(*refused)
    return dataclasses.replace(reading, warnings=(*refused, *reading.warnings))


def _from_json(text: str, overrides: Overrides, links: list[Sheet]) -> Reading:
    document = task_list.parse(text)
    if isinstance(document, list) and any(map(documents.is_document, document)):
        raise InputError(f"The file holds {len(document)} documents. Save each as a file of its own.")
    if not documents.is_document(document):
        return csv_table.read_sheets(
            [*task_list.read_sheets(text), *links], dataclasses.replace(overrides, decimal=None)
        )
    if document.get("format") == plan_document.PLAN_FORMAT:
        plans = plan_document.plans_from_document(document)
        return Reading(instance=plans.instance, balance=plans.picked.balance)
    if document.get("format") == crew_documents.SHIFT_FORMAT:
        balance = crew_documents.balance_of_shift(document)
        return Reading(instance=balance.instance, balance=balance)
    if document.get("format") == crew_documents.CREW_FORMAT:
        raise InputError("This file holds a crew, and no line. Open the line first, and then add its crew.")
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


def _with_table_options(reading: Reading, overrides: Overrides, *, has_links: bool) -> Reading:
    """For a file that is not a table. Its tasks too can be taken in order."""
    if has_links:
        raise InputError("A file of links goes with a table of tasks, but this file holds a whole line.")
    if overrides.is_about_table:
        unused = "This file is not a table, so the sheet, rows and column roles that were given are not used."
        reading = dataclasses.replace(reading, warnings=(*reading.warnings, unused))
    if not overrides.in_order:
        return reading
    tasks = reading.require_instance().tasks
    chained = [dataclasses.replace(b, predecessors=[*b.predecessors, a.id]) for a, b in pairwise(tasks)]
    return _amend(reading, "", tasks=(tasks[0], *chained))


def _amend(reading: Reading, name: str, **changes: Any) -> Reading:
    if reading.instance is None:
        return reading
    changes = {k: v for k, v in changes.items() if v is not None and v != getattr(reading.instance, k)}
    if changes:
        # Saved balances and proofs are about the line as it was saved.
        stations = None if "cycle_time" in changes else reading.stations
        reading = dataclasses.replace(reading, result=None, chosen=None, balance=None, stations=stations)
    instance = reading.require_instance()
    if "cycle_time" in changes:
        changes |= instance.timing.with_given_cycle_time(changes["cycle_time"])._asdict()
    if name and not instance.name and reading.result is None and reading.balance is None:
        changes["name"] = name
    if not changes:
        return reading
    amended = instance.replace(**changes)
    return dataclasses.replace(
        reading, instance=with_today_kept(instance, amended) if "layout" in changes else amended
    )


def _cut(messages: tuple[str, ...]) -> tuple[str, ...]:
    unique = tuple(dict.fromkeys(messages))
    more = len(unique) - _MOST_MESSAGES
    return unique if more <= 0 else (*unique[:_MOST_MESSAGES], f"... and {more:,} more.")
