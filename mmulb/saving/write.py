"""Save a line, a balance or a result in the format that a file's name asks for."""

import os
import pkgutil
from collections.abc import Callable
from pathlib import Path

from mmulb.errors import InputError
from mmulb.reading.source import MOST_BYTES
from mmulb.saving.csv_export import rows_to_csv, task_rows, to_csv
from mmulb.saving.documents import instance_to_document, result_to_document
from mmulb.saving.packing import json_bytes, too_large
from mmulb.saving.summary import Subject, contents, result_of_one

# Each is imported on first use, because importing Plotly takes a while.
_WRITERS = {
    ".json": "write:to_json",
    ".xlsx": "workbook:to_workbook",
    ".html": "report:to_report",
    ".csv": "write:to_table",
}


def write(subject: Subject, path: str | os.PathLike[str], *, chosen: int | None = None) -> None:
    """Save as `.json` or `.xlsx`, which open again whole, as an `.html` report or as a `.csv` table.

    chosen: for a result, the place in its balances of the one to show. The default is the recommended one.
    """
    save_bytes(writer_for(path)(subject, chosen=chosen), path)


def save_bytes(content: bytes, path: str | os.PathLike[str]) -> None:
    try:
        Path(path).expanduser().write_bytes(content)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot write {path}: {getattr(error, 'strerror', None) or error}.") from None


def writer_for(path: str | os.PathLike[str]) -> Callable[..., bytes]:
    """Raises InputError for an unknown suffix, so that a caller can ask before a long search."""
    if (suffix := Path(path).suffix.lower()) not in _WRITERS:
        raise InputError(f"Cannot tell how to write {path}. End its name with one of {', '.join(_WRITERS)}.")
    return pkgutil.resolve_name(f"mmulb.saving.{_WRITERS[suffix]}")


def to_json(subject: Subject, *, chosen: int | None = None) -> bytes:
    """An instance document, or a result document for a result or a feasible balance."""
    instance, result, balance = contents(subject, chosen)
    if balance is None:
        return json_bytes(instance_to_document(instance), indent=1)
    if balance.violations:
        raise InputError(
            f"A saved result holds only feasible balances. {balance.violations[0].message} "
            "Save this one as a workbook or a report."
        )
    place = None if chosen is None else int(chosen)
    return json_bytes(result_to_document(result or result_of_one(balance), chosen=place))


def to_table(subject: Subject, *, chosen: int | None = None) -> bytes:
    """CSV of a balance's assignment, or of a line's tasks."""
    instance, _, balance = contents(subject, chosen)
    if balance:
        return to_csv(balance.to_frame())
    if len(content := rows_to_csv(task_rows(instance))) > MOST_BYTES:
        raise too_large("Save the line as .json, which is compressed where it must be.")
    return content
