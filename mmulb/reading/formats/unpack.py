"""Unpack a workbook from standard input to standard output. This runs as a process of its own.

Calamine allocates the whole rectangle that a sheet spans, and aborts where it cannot. A damaged file or one
far-away cell must end this process, and not the server. It imports nothing of mmulb, to start quickly.
"""

import contextlib
import io
import pickle
import re
import sys
import zipfile
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

_MOST_MEMORY = 700 * 2**20
_ERROR_CELL = re.compile(rb'(<c [^<>]*)t="e"')
_UNCALCULATED = re.compile(rb'<c (r="\w+")(?: s="\d+")?(?: t="n")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
# In ods: the attributes that hide an error's text.
_ODS_ERROR = re.compile(rb' office:string-value=""| calcext:value-type="error"')
# In xls: a BOOLERR record, and the result in a FORMULA record, up to the bytes that say "error".
_XLS_ERROR = re.compile(
    rb"(?s)(\x05\x02\x08\x00.{6})[\x00-\x2b]\x01|(\x06\x00.{8})\x02\x00[\x00-\x2b](?=.{3}\xff\xff)"
)


def unpack(content: bytes, most_cells: int, most_characters: int) -> list[dict[str, Any]]:
    """Each worksheet's name, last cell and, unless that takes the workbook past the limit, its rows."""
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(_with_errors_as_text(content)))
    twin = _with_errors_as_true(content)
    sheets = []
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        height, width = (place + 1 for place in sheet.end or (-1, -1))
        rows = sheet.to_python(skip_empty_area=False) if height * width <= most_cells else None
        if rows and twin:
            _mark_errors(rows, twin.get_sheet_by_name(about.name).to_python(skip_empty_area=False))
        if rows:
            most_cells -= height * width
            most_characters -= sum(len(cell) for row in rows for cell in row if isinstance(cell, str))
        if most_characters < 0:
            raise MemoryError
        hidden, merged = about.visible != SheetVisibleEnum.Visible, sheet.merged_cell_ranges or []
        sheets.append(
            {"name": about.name, "hidden": hidden, "size": (height, width), "rows": rows, "merged": merged}
        )
    return sheets


def _with_errors_as_text(content: bytes) -> bytes:
    """Calamine shows #REF! and formulas without a saved value as blank, and blank means "none" to us."""
    if not content.startswith(b"PK"):
        return content
    changed, packed = False, io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(packed, "w") as new:
        for entry in old.infolist():
            with old.open(entry) as stream:
                before = after = stream.read(entry.file_size)
            if entry.filename.startswith("xl/worksheets/") and (b't="e"' in before or b"<f>" in before):
                after = _ERROR_CELL.sub(rb'\1t="str"', before)
                after = _UNCALCULATED.sub(rb'<c \1 t="str"><v>#UNCALCULATED!</v></c>', after)
            elif entry.filename == "content.xml":
                after = _ODS_ERROR.sub(b"", before)
            changed |= after != before
            new.writestr(entry.filename, after)
    return packed.getvalue() if changed else content


def _with_errors_as_true(content: bytes) -> CalamineWorkbook | None:
    """An xls record has no room for an error's text, so a second copy shows where the errors are."""
    if content.startswith(b"PK"):
        return None
    copy = _XLS_ERROR.sub(lambda cell: cell[1] + b"\1\0" if cell[1] else cell[2] + b"\1\0\1", content)
    return None if copy == content else CalamineWorkbook.from_filelike(io.BytesIO(copy))


def _mark_errors(rows: list[list[Any]], twin: list[list[Any]]) -> None:
    for row, other in zip(rows, twin, strict=False):
        for column, (cell, flag) in enumerate(zip(row, other, strict=False)):
            if cell == "" and flag is True:
                row[column] = "#ERROR!"


def _limit_memory() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))


def main() -> None:
    _limit_memory()
    answer: object
    try:
        answer = unpack(sys.stdin.buffer.read(), *map(int, sys.argv[1:]))
    except PasswordError:
        answer = "locked"
    except MemoryError:
        answer = "large"
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    main()
