"""Save a line, a balance, a result or a plan in the format that a file's name asks for."""

import os
import pkgutil
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from mmulb.crew.shifts import Shifts
from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.crew import Crew
from mmulb.model.numbers import figure
from mmulb.model.plan import Plan, Plans
from mmulb.model.validation import MOST_LINKS
from mmulb.reading.source import MOST_BYTES
from mmulb.saving.crew_files import crew_file, shifts_file
from mmulb.saving.csv_export import rows_to_csv, task_rows
from mmulb.saving.documents import instance_to_document, result_to_document
from mmulb.saving.floor_sheets import People
from mmulb.saving.packing import json_bytes, too_large
from mmulb.saving.plan_document import plans_to_document
from mmulb.saving.summary import Subject, contents, result_of_one
from mmulb.studies.playbook import Playbook, PlaybookRow

# Each is imported on first use, because importing Plotly takes a while.
_WRITERS = {
    ".json": "write:to_json",
    ".xlsx": "workbook:to_workbook",
    ".html": "report:to_report",
    ".csv": "write:to_table",
}
_WITH_SHEETS = (".xlsx", ".html")


def write(
    subject: Subject | Crew | Shifts,
    path: str | os.PathLike[str],
    *,
    chosen: int | None = None,
    revision: str = "",
    people: People | None = None,
) -> None:
    """Save as `.json` or `.xlsx`, which open again whole, as an `.html` report or as a `.csv` table.

    subject: a line, a balance, a result, a plan, plans, a playbook, a crew, or shifts, whose report is
        the manning sheet.
    path: the file to write. Its suffix picks the format.
    chosen: for a result, plans or shifts, the place of the one to show. The default is the recommended one,
        which for a result's report or workbook is the one that `plan` chooses.
        For a playbook, the place of a head count whose operators' sheets are wanted.
    revision: for the heading of the sheets in a report or a workbook.
    people: the names at each station, for the operators' sheets. Without them, no name is saved.
    """
    save_bytes(to_file(subject, path, chosen=chosen, revision=revision, people=people), path)


def to_file(
    subject: Subject | Crew | Shifts,
    name: str | os.PathLike[str],
    *,
    chosen: int | None = None,
    revision: str = "",
    people: People | None = None,
    todays_plan: Balance | None = None,
) -> bytes:
    """The content of a file of this name. The other parameters are those of `write`.

    todays_plan: today's line with the plan that it runs on, against which a proposal is then rated.
    """
    writer, suffix = writer_for(name), Path(name).suffix.lower()
    if isinstance(subject, Crew):
        return crew_file(subject, suffix)
    if isinstance(subject, Shifts):
        return shifts_file(subject, suffix, chosen, revision, people)
    if suffix in _WITH_SHEETS:
        return writer(subject, chosen=chosen, revision=revision, people=people, todays_plan=todays_plan)
    return writer(subject, chosen=chosen)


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
    """An instance document, a result document for a result or a feasible balance, or a plan document."""
    if isinstance(subject, Playbook):
        raise InputError("A playbook is saved as .html, .xlsx or .csv. For .json, save a head count's plan.")
    instance, result, balance = contents(subject, chosen)
    if isinstance(subject, Plans) and chosen is not None:
        subject = replace(subject, chosen=int(chosen))
    if isinstance(subject, Plan | Plans):
        return json_bytes(plans_to_document(subject))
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
    """CSV of a balance's assignment, of a line's tasks, or of a playbook's head counts."""
    if isinstance(subject, Playbook) and chosen is None:
        return rows_to_csv([PlaybookRow._fields, *subject.rows()])
    instance, _, balance = contents(subject, chosen)
    if balance:
        return rows_to_csv(_assignment_rows(balance))
    if len(instance.arcs) > MOST_LINKS:
        raise InputError(f"Not saved: a table of over {MOST_LINKS:,} links would not open again. Use .json.")
    if len(content := rows_to_csv(task_rows(instance))) > MOST_BYTES:
        raise too_large("Save the line as .json, which is compressed where it must be.")
    return content


def _assignment_rows(balance: Balance) -> Iterator[list[object]]:
    """The columns of `Balance.to_frame`, for programs, and then the operator's name. In flow order."""
    line = balance.instance
    yield [
        "station",
        "side",
        "order",
        "task",
        "name",
        "time",
        "operator",
        *(f.name for f in line.task_fields),
    ]
    for number in balance.flow_order:
        station, operator = balance.stations[number - 1], balance.name_of(number)
        for order, task in enumerate(map(line.task, station.tasks), 1):
            side, time = "front" if order <= len(station.front) else "back", line.mean_times[task.id]
            time = time if time in task.times.values() else float(figure(time).replace(",", ""))
            more = (getattr(task, field.name) or None for field in line.task_fields)
            yield [number, side, order, task.id, task.name, time, operator, *more]
