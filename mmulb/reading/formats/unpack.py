"""Unpack a workbook from standard input to standard output. This runs as a process of its own.

Calamine allocates the whole rectangle that a sheet spans, and aborts where it cannot. A damaged file or one
far-away cell must end this process, and not the server. It imports nothing of mmulb, to start quickly.
"""

import contextlib
import html
import io
import pickle
import re
import sys
import zipfile
from functools import partial
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

Range = tuple[tuple[int, int], tuple[int, int]]

_MOST_MEMORY = 700 * 2**20
# The reader knows these marks too. The second parts a number from the text that its format adds.
_UNCALCULATED, _FORMATTED = b"#UNCALCULATED!", "\ue000".encode()
_TOO_LARGE = "\ue001"  # with its size, stands for a sheet that must not be opened
_ZEROS = (b"0", b"0.0")
_TAG = rb"(?:[\w.-]+:)?"  # any XML name may have a prefix
_CELL = re.compile(rb"(?s)<(" + _TAG + rb")c(\s[^<>]*?)?(?<!/)>(.*?)</\1c\s*>")
_FORMULA = re.compile(rb"<" + _TAG + rb"f[\s/>]")
_VALUE = re.compile(rb"<" + _TAG + rb"v(?:\s[^<>]*?)?(?:/>|>\s*([^<]*?)\s*<)")
_ATTRIBUTE = re.compile(rb"""([\w:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_IS_ERROR = re.compile(rb"""\st\s*=\s*["']e["']""")
_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Z]{1,3})(\d{1,7})["'][^<>]*(?<!/)>""")
_ROWS = re.compile(rb"(?s)<(" + _TAG + rb")sheetData\s*>.*</\1sheetData\s*>")
_RECALCULATE = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](?:1|true)""")
_SUFFIX = re.compile(r'(?:General|[#0?][#0?,.]*)((?:"[^"]*"|\\.|_.|[^\x00-\x7f]| )+)', re.IGNORECASE)
_ODS_CELL = re.compile(rb"(?s)<table:table-cell(\s[^<>]*?)(?:/>|(?<!/)>(.*?)</table:table-cell>)")
_ODS_SUFFIX = re.compile(rb"<text:p>[-\d.,]+(?:\s|\xc2\xa0|<text:s/>)*([^\d<%]+)</text:p>")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)((?:\s[^<>]*)?)/?>")
_ODS_COUNTS = (b"rows-spanned", b"columns-spanned", b"columns-repeated", b"rows-repeated")
# In xls: a BOOLERR record, and the result in a FORMULA record, up to the bytes that say "error".
_XLS_ERROR = re.compile(
    rb"(?s)(\x05\x02\x08\x00.{6})[\x00-\x2b]\x01|(\x06\x00.{8})\x02\x00[\x00-\x2b](?=.{3}\xff\xff)"
)


def unpack(content: bytes, most_cells: int, most_characters: int) -> list[dict[str, Any]]:
    """Each worksheet's name, last cell and, unless that takes the workbook past the limit, its rows."""
    parts = {}
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as book:
            parts = {entry.filename: book.open(entry).read(entry.file_size) for entry in book.infolist()}
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(_as_it_is_seen(parts, most_cells) or content))
    twin = None if parts else _with_errors_as_true(content)
    spans = _merged_in_ods(parts.get("content.xml", b""))
    del parts  # memory is limited
    sheets = []
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        height, width = (place + 1 for place in sheet.end or (-1, -1))
        rows = sheet.to_python(skip_empty_area=False) if height * width <= most_cells else None
        if rows and str(rows[0][0]).startswith(_TOO_LARGE):
            height, width, rows = *map(int, str(rows[0][0]).split()[1:]), None
        if rows and twin:
            _mark_errors(rows, twin.get_sheet_by_name(about.name).to_python(skip_empty_area=False))
        if rows:
            most_cells -= height * width
            most_characters -= sum(len(cell) for row in rows for cell in row if isinstance(cell, str))
        if most_characters < 0:
            raise MemoryError
        merged = sheet.merged_cell_ranges or spans.get(about.name, [])
        found = {"name": about.name, "size": (height, width), "rows": rows, "merged": merged}
        sheets.append(found | {"hidden": about.visible != SheetVisibleEnum.Visible})
    return sheets


def _as_it_is_seen(parts: dict[str, bytes], most_cells: int) -> bytes | None:
    """Calamine shows errors and formulas without a result as blank, and drops formats. They become text.

    `parts` are the files in a workbook. Returns the workbook packed again, or None if it has no such cell.
    """
    suffixes = _suffixes(next((xml for name, xml in parts.items() if name.endswith("styles.xml")), b""))
    # Programs that cannot calculate save 0 for each formula, and ask the spreadsheet to do it.
    asks = any(_RECALCULATE.search(xml) for name, xml in parts.items() if name.endswith("workbook.xml"))
    seen = dict(parts)
    for name, xml in parts.items():
        if name == "content.xml":
            seen[name] = _ODS_CELL.sub(_ods_cell, xml)
        elif name.endswith(".xml") and b"sheetData" in xml[:200_000]:
            seen[name] = xml = _within_limit(xml, most_cells)
            if suffixes or _FORMULA.search(xml) or _IS_ERROR.search(xml):
                as_text = partial(_xlsx_cell, suffixes=suffixes, zero_is_no_result=asks and _has_zeros(xml))
                seen[name] = _CELL.sub(as_text, xml)
    if seen == parts:
        return None
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as book:
        for name, xml in seen.items():
            book.writestr(name, xml)
    return packed.getvalue()


def _has_zeros(xml: bytes) -> bool:
    """Whether at least half of the formulas hold 0. A program that saves true results has few of those."""
    results = [_VALUE.search(cell[3]) for cell in _CELL.finditer(xml) if _FORMULA.search(cell[3])]
    return 2 * sum(found is not None and found[1] in _ZEROS for found in results) >= len(results)


def _attributes(tag: bytes | None) -> dict[bytes, bytes]:
    return {name: double or single for name, double, single in _ATTRIBUTE.findall(tag or b"")}


def _text_cell(prefix: bytes, place: bytes | None, text: bytes) -> bytes:
    at = b' r="%b"' % place if place else b""
    return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (prefix, at, prefix, text, prefix, prefix)


def _xlsx_cell(cell: re.Match[bytes], suffixes: dict[bytes, bytes], zero_is_no_result: bool) -> bytes:
    prefix, about, found = cell[1], _attributes(cell[2]), _VALUE.search(cell[3])
    kind, value, place = about.get(b"t", b"n"), found and found[1], about.get(b"r")
    if kind == b"e":
        return _text_cell(prefix, place, value or b"#ERROR!")
    if _FORMULA.search(cell[3]) and kind != b"inlineStr":
        has_result = value or (found and kind == b"str")  # an empty text is a result
        if not has_result or (zero_is_no_result and value in _ZEROS):
            return _text_cell(prefix, place, _UNCALCULATED)
    if value and kind == b"n" and (suffix := suffixes.get(about.get(b"s", b"0"))):
        return _text_cell(prefix, place, value + _FORMATTED + suffix)
    return cell[0]


def _suffixes(styles: bytes) -> dict[bytes, bytes]:
    """For each style whose number format ends in text, that text."""
    codes = {}
    for tag in re.findall(rb"<" + _TAG + rb"numFmt\s[^<]*", styles):
        about = _attributes(tag)
        code = html.unescape(about.get(b"formatCode", b"").decode(errors="replace"))
        if found := _SUFFIX.fullmatch(re.sub(r"^(?:\[[^\]]*\])*|;.*", "", code)):
            literal = re.sub(r'"([^"]*)"|\\(.)|_.', lambda part: part[1] or part[2] or "", found[1]).strip()
            codes[about.get(b"numFmtId")] = html.escape(literal).encode()
    used = re.search(rb"(?s)cellXfs[^<>]*>(.*?)cellXfs", styles)
    tags = re.findall(rb"<" + _TAG + rb"xf[\s/>][^<]*", used[1]) if used else []
    texts = (codes.get(_attributes(tag).get(b"numFmtId")) for tag in tags)
    return {b"%d" % style: text for style, text in enumerate(texts) if text}


def _within_limit(xml: bytes, most_cells: int) -> bytes:
    """One far-away cell would end this process, and take the other sheets with it."""
    height, letters = 0, b""
    for found in _PLACE.finditer(xml):
        height = max(height, int(found[2]))
        letters = max(letters, found[1], key=lambda name: (len(name), name))
    width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
    if height * width <= most_cells:
        return xml
    size = f"{_TOO_LARGE} {height} {width}".encode()
    only_row = rb'<\1sheetData><\1row r="1">%b</\1row></\1sheetData>' % _text_cell(rb"\1", b"A1", size)
    return _ROWS.sub(only_row, xml)


def _ods_cell(cell: re.Match[bytes]) -> bytes:
    about, inside = _attributes(cell[1]), cell[2] or b""
    shown = re.search(rb"<text:p>([^<]*)<", inside)
    if about.get(b"calcext:value-type") == b"error":
        text = shown[1] if shown else b"#ERROR!"
    elif b"table:formula" in about and b"office:value-type" not in about and b"<text:p" not in inside:
        text = _UNCALCULATED
    elif about.get(b"office:value-type") == b"float" and (suffix := _ODS_SUFFIX.search(inside)):
        text = about.get(b"office:value", b"") + _FORMATTED + suffix[1]
    else:
        return cell[0].replace(b' office:string-value=""', b"")
    kept = b"".join(b' %b="%b"' % item for item in about.items() if item[0].startswith(b"table:number-"))
    form = b'<table:table-cell%b office:value-type="string"><text:p>%b</text:p></table:table-cell>'
    return form % (kept, text)


def _merged_in_ods(xml: bytes) -> dict[str, list[Range]]:
    """Each sheet's merged ranges, by first and last cell. Calamine reports them only for xlsx and xls."""
    merged: dict[str, list[Range]] = {}
    ranges: list[Range] = []
    row = next_row = column = 0
    for tag, attributes in _ODS_TAG.findall(xml):
        about = _attributes(attributes)
        height, width, repeats, rows = (int(about.get(b"table:number-" + name, 1)) for name in _ODS_COUNTS)
        if tag == b"table":
            merged[html.unescape(about.get(b"table:name", b"").decode())] = ranges = []
            next_row = 0
        elif tag == b"table-row":
            row, next_row, column = next_row, next_row + rows, 0
        else:
            if height * width > 1:
                ranges += [((r, column), (r + height - 1, column + width - 1)) for r in range(row, next_row)]
            column += repeats
    return merged


def _with_errors_as_true(content: bytes) -> CalamineWorkbook | None:
    """An xls record has no room for an error's text, so a second copy shows where the errors are."""
    copy = _XLS_ERROR.sub(lambda cell: cell[1] + b"\1\0" if cell[1] else cell[2] + b"\1\0\1", content)
    return None if copy == content else CalamineWorkbook.from_filelike(io.BytesIO(copy))


def _mark_errors(rows: list[list[Any]], twin: list[list[Any]]) -> None:
    for row, other in zip(rows, twin, strict=False):
        for column, (cell, flag) in enumerate(zip(row, other, strict=False)):
            if cell == "" and flag is True:
                row[column] = "#ERROR!"


def main() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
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
