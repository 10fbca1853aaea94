"""Writing cells in the house style. Text is always text, and never a formula or a link."""

import io
import math
from collections.abc import Iterable, Sequence
from typing import Any

import xlsxwriter

from mmulb.model.instance import Instance
from mmulb.reading.sheet import Cell
from mmulb.saving.workbook.record import LONGEST_CELL

BLUE, RED, GREY = "#0072B2", "#B3122B", "#5D6978"
_A4 = 9
_MOST_MERGED = 7
_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16},
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": BLUE, "text_wrap": True},
    "note": {"font_color": GREY},
    "bold": {"bold": True},
    "alert": {"bold": True, "font_color": RED},
    "ruled": {"bottom": 1, "bottom_color": "#D5DAE1"},
    "boxed": {"border": 1, "border_color": GREY, "font_color": GREY, "font_size": 9},
    "wrapped": {"text_wrap": True},
    "indented": {"indent": 1},
    "left": {"align": "left"},
    "right": {"align": "right"},
    # Keeps a spreadsheet from turning a list that is typed in later, such as 1-3, into a date.
    "text": {"num_format": "@"},
    **{f"decimals-{places}": {"num_format": f"#,##0.{'0' * places}".rstrip(".")} for places in range(7)},
    "percent": {"num_format": "0%"},
    "share": {"num_format": "0.0%"},
}


def time_look(line: Instance) -> str:
    """As many decimals as a `figure` of the cycle time has. The cell keeps its exact value."""
    size = math.floor(math.log10(line.cycle))
    return f"decimals-{0 if size >= 3 else min(6, max(1, 2 - size))}"


class Book:
    """A workbook in memory, and its pages."""

    def __init__(self) -> None:
        self._content = io.BytesIO()
        self._formats: dict[str, Any] = {}
        self.excel = xlsxwriter.Workbook(self._content, {"in_memory": True})
        self.pages: list[Page] = []

    def page(
        self, name: str, widths: Sequence[float] = (), looks: Sequence[str] = (), *, fitted: bool = True
    ) -> "Page":
        """A new sheet. `looks` are those of its first columns.

        A `fitted` sheet is shrunk to print one page wide. Spreadsheets then ignore its manual page breaks.
        """
        sheet = self.excel.add_worksheet(name)
        sheet.set_paper(_A4)
        if fitted:
            sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&R&P / &N")
        for column, width in enumerate(widths):
            sheet.set_column(
                column, column, width, self.format(looks[column]) if column < len(looks) else None
            )
        self.pages.append(Page(self, sheet, widths, looks))
        return self.pages[-1]

    def format(self, looks: str) -> Any:
        """`looks` is names from _LOOKS, with spaces between."""
        if looks not in self._formats:
            settings = {key: value for look in looks.split() for key, value in _LOOKS[look].items()}
            self._formats[looks] = self.excel.add_format({"valign": "top", **settings})
        return self._formats[looks]

    def close(self) -> bytes:
        self.excel.close()
        return self._content.getvalue()


class Page:
    """A sheet that is filled from the top. `rows` keeps what a reader will find in it."""

    def __init__(self, book: Book, sheet: Any, widths: Sequence[float], looks: Sequence[str]) -> None:
        self._book, self._widths, self._looks = book, widths, looks
        self.sheet = sheet
        self.rows: list[list[Cell]] = []

    def add(self, values: Sequence[Any] = (), look: str = "", each: Sequence[str] | None = None) -> None:
        """A row. `look` is for all its cells, and `each` for one each in place of its column's."""
        looks = self._looks if each is None else each
        row = [_as_cell(value) for value in values]
        for column, cell in enumerate(row):
            own = looks[column] if column < len(looks) else ""
            self._write(column, cell, self._book.format(f"{own} {look}"))
        self.rows.append(row)

    def title(self, text: str) -> None:
        self.sheet.set_row(len(self.rows), 26)
        self.add([text], "title")

    def heading(self, title: str, facts: Iterable[tuple[str, str]]) -> None:
        """A title, and under it a row for each fact's name and value."""
        self.title(title)
        for name, value in facts:
            self.add([name, value], each=["note", "text"])
        self.add()

    def sentence(self, text: str, look: str = "") -> None:
        """A row of text that is wrapped across the sheet, where a long one would shrink the printed page."""
        row, format = len(self.rows), self._book.format(f"wrapped {look}")
        widths = self._widths[:_MOST_MERGED]
        self.sheet.merge_range(row, 0, row, len(widths) - 1, "", format)
        self.sheet.set_row(row, 15 * min(25, math.ceil(len(text) / sum(widths))))
        self.add([text], f"wrapped {look}", [])

    def sign_off(self, signers: Sequence[str]) -> None:
        """A box for each signer's name, date and signature, one under the other."""
        self.add()
        for signer in signers:
            row, last_column = len(self.rows), min(len(self._widths), _MOST_MERGED) - 1
            self.sheet.merge_range(row, 0, row, last_column, "", self._book.format("boxed"))
            self.sheet.set_row(row, 24)
            self.add([f"{signer} (name, date, signature)"], "boxed", [])

    def header(
        self, titles: Sequence[str], *, text_columns: int, freeze: bool = True, note: str = ""
    ) -> None:
        """Titles after the first `text_columns` stand over numbers, on the right. A `note` follows them."""
        looks = ["header" if column < text_columns else "header right" for column in range(len(titles))]
        if any(len(title) > width for title, width in zip(titles, self._widths, strict=False)):
            self.sheet.set_row(len(self.rows), 30)
        self.add([*titles, note] if note else titles, each=[*looks, "note indented"])
        if freeze:
            self.sheet.freeze_panes(len(self.rows), 0)
            self.sheet.repeat_rows(len(self.rows) - 1)

    def _write(self, column: int, cell: Cell, format: Any) -> None:
        row = len(self.rows)
        if not isinstance(cell, str):
            self.sheet.write_number(row, column, cell, format)
        elif not cell:
            self.sheet.write_blank(row, column, None, format)
        elif cell.startswith("<r>") and cell.endswith("</r>"):
            # XlsxWriter takes such a string for ready-made XML.
            self.sheet.write_rich_string(row, column, cell[:1], cell[1:2], cell[2:], format)
        else:
            self.sheet.write_string(row, column, cell, format)


def _as_cell(value: Any) -> Cell:
    if value is None or isinstance(value, str):
        text = (value or "").encode(errors="replace").decode()
        return text if len(text) <= LONGEST_CELL else text[:LONGEST_CELL] + "…"
    return float(f"{value:.15g}")  # all that a spreadsheet keeps
