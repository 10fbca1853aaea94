"""A crew or its shifts in the format that a file's name asks for."""

from mmulb.crew.shifts import Shifts
from mmulb.errors import InputError
from mmulb.model.crew import Crew
from mmulb.saving.crew_documents import crew_to_document, shifts_to_document
from mmulb.saving.csv_export import rows_to_csv
from mmulb.saving.floor_sheets import People
from mmulb.saving.packing import json_bytes
from mmulb.studies.shift_wording import manning_columns


def crew_file(crew: Crew, suffix: str) -> bytes:
    if suffix != ".json":
        raise InputError("A crew is saved as .json.")
    return json_bytes(crew_to_document(crew), indent=1)


def shifts_file(
    shifts: Shifts, suffix: str, chosen: int | None, revision: str, people: People | None
) -> bytes:
    """The document, the manning sheet, its table, or the workbook, which has only the names in `people`."""
    if chosen is not None and chosen not in range(len(shifts.options)):
        raise InputError(f"There is no option {chosen!r}: they count from 0 to {len(shifts.options) - 1}.")
    shift = shifts.recommended if chosen is None else shifts.options[chosen]
    if suffix == ".json":
        return json_bytes(shifts_to_document(shifts, shift))
    if suffix == ".csv":
        columns = manning_columns(shift)
        return rows_to_csv([list(columns), *zip(*columns.values(), strict=True)])
    if suffix == ".html":
        from mmulb.saving.report.manning_sheet import to_manning_sheet  # slow to import

        return to_manning_sheet(shifts, shift, revision=revision)
    from mmulb.saving.workbook import to_workbook

    return to_workbook(shift.plan.balance, revision=revision, people=people)
