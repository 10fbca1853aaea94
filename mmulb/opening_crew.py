"""The one path by which the library, the command line and the app read a crew."""

import dataclasses
import warnings
from collections.abc import Mapping

from mmulb.crew.ratings import CrewReading, Ratings, rate_people
from mmulb.crew.skills_matrix import find_matrix
from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.crew import Crew, unknown_skills
from mmulb.model.instance import Instance
from mmulb.opening import InputWarning
from mmulb.reading.formats import delimited, frames, spreadsheet, task_list
from mmulb.reading.formats.frames import Frame
from mmulb.reading.sheet import Sheet
from mmulb.reading.source import Source, decode, load
from mmulb.saving.crew_documents import crew_from_document

_MOST_WARNINGS = 30


def read_crew(
    source: Source | Frame,
    line: Instance | Balance,
    *,
    ratings: Ratings | None = None,
    levels: Mapping[str, float] | None = None,
    sheet: str | None = None,
) -> Crew:
    """The crew in its own JSON file, or in a skills matrix: people down and skills across, or the other way.

    source: a path, bytes, an open file or a DataFrame.
    line: whose tasks and equipment the matrix names.
    ratings: what the cells are: "levels" (ticks too), "percent", "paces" or "times". Guessed by default.
    levels: the pace that some marks stand for, such as {"L": 0.8}, in place of the usual ones.
    sheet: the sheet that holds the matrix.

    Each doubt gives an InputWarning with its cell. Raises InputError if the file cannot be read.
    """
    reading = understand_crew(source, line, ratings=ratings, levels=levels, sheet=sheet)
    for message in reading.warnings:
        warnings.warn(message, InputWarning, stacklevel=2)
    return reading.crew


def understand_crew(
    source: Source | Frame,
    line: Instance | Balance,
    *,
    ratings: Ratings | None = None,
    levels: Mapping[str, float] | None = None,
    sheet: str | None = None,
) -> CrewReading:
    """The crew with its warnings, and with what each level was taken to mean.

    source, line, ratings, levels, sheet: as for `read_crew`.
    """
    instance = line.instance if isinstance(line, Balance) else line
    if not isinstance(instance, Instance):
        raise InputError(f"A crew is read for a line, not for a {type(line).__name__}.")
    if frames.is_frame(source):
        sheets = [frames.read_sheet(source)]
    elif spreadsheet.is_workbook(content := load(source)[0]):  # type: ignore[arg-type]
        sheets = _workbook_sheets(content, sheet)
    elif not (text := decode(content)[0]).strip():
        raise InputError("The file is empty.")
    elif task_list.is_json(text):
        crew = crew_from_document(task_list.parse(text))
        return CrewReading(crew=crew, warnings=tuple(unknown_skills(crew, instance)))
    else:
        sheets = [delimited.read_sheet(text)]
    reading = rate_people(find_matrix(sheets, instance), instance, ratings, levels or {})
    if (more := len(reading.warnings) - _MOST_WARNINGS) > 0:
        kept = (*reading.warnings[: _MOST_WARNINGS - 1], f"... and {more:,} more.", reading.warnings[-1])
        return dataclasses.replace(reading, warnings=kept)
    return reading


def _workbook_sheets(content: bytes, name: str | None) -> list[Sheet]:
    sheets, refused = spreadsheet.read_sheets(content)
    if chosen := [sheet for sheet in sheets if name is None or sheet.name == name]:
        return chosen
    known = ", ".join(repr(sheet.name) for sheet in sheets)
    raise InputError(*(refused or [f"The workbook has no sheet {name!r}. It has {known}."]))
