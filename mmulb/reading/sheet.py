"""A grid of cells, which is what every kind of table file is read into."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from mmulb.errors import InputError
from mmulb.reading.understanding import column_letter

# Blank is "". A float or a date comes only from a workbook, and a tuple only from a JSON list.
Cell = str | float | datetime.date | datetime.timedelta | tuple[str, ...]
Row = Sequence[Cell]

UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that has no saved result
LINKS_FILE = "the file of links"

MOST_CELLS = 2_500_000
MOST_COLUMNS = 2_500
MOST_ROWS = 250_000
MOST_SHOWN_ROWS, _MOST_SHOWN_COLUMNS = 3_000, 120


class Measured(float):
    """A number whose cell shows a time unit after it, as the format `0.0 "min"` does."""

    unit = ""


@dataclass(kw_only=True)
class Sheet:
    """A grid of cells, whose rows are all equally long. It counts from 0, and its messages from 1."""

    rows: list[list[Cell]]
    name: str = ""
    hidden: bool = False
    from_links_file: bool = False
    # The rows as they were, once settings and lists have been cut out of `rows`.
    uncut: list[list[Cell]] = field(default_factory=list)
    # Of a workbook: for each figure that a merged cell spreads, the cell that holds it.
    merged: Mapping[tuple[int, int], tuple[int, int]] = field(default_factory=dict)
    # Of delimited text: its separator, and how many fields each row had.
    separator: str = ""
    lengths: list[int] = field(default_factory=list)
    # Of JSON: the columns that are known to hold a model's times, with its name.
    models: Mapping[int, str] = field(default_factory=dict)
    from_json: bool = False
    transposed: bool = False
    # Of an unfolded table: for each row that was moved, its row in the file and how far right it stood.
    origins: Mapping[int, tuple[int, int]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        width = max(map(len, self.rows), default=0)
        require_within_limits(len(self.rows), width)
        for row in self.rows:
            row += [""] * (width - len(row))

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    def shown(self) -> list[list[str]]:
        """The first cells as text, as they were in the file, with the unit that a format adds."""
        rows = (row[:_MOST_SHOWN_COLUMNS] for row in (self.uncut or self.rows)[:MOST_SHOWN_ROWS])
        return [[text_of(c) + (f" {c.unit}" if isinstance(c, Measured) else "") for c in row] for row in rows]

    def place(self, row: int, column: int | None = None) -> str:
        """`row 7, column D` as a spreadsheet shows it, after the sheet's name if it has one."""
        parts = [LINKS_FILE] if self.from_links_file else []
        if self.from_json:
            return ", ".join([*parts, self.name, f"item {row}"])
        parts += [f"sheet '{self.name}'"] if self.name else []
        row, shift = self.origins.get(row, (row, 0))
        column = None if column is None else column + shift
        down, across = (column, row) if self.transposed else (row, column)
        parts += [] if down is None else [f"row {down + 1}"]
        parts += [] if across is None else [f"column {column_letter(across + 1)}"]
        return ", ".join(parts)

    def column_name(self, column: int) -> str:
        return f"row {column + 1}" if self.transposed else f"column {column_letter(column + 1)}"

    def transpose(self) -> "Sheet":
        rows = [list(column) for column in zip(*self.rows, strict=True)]
        turned = Sheet(rows=rows, name=self.name, separator=self.separator, transposed=True)
        turned.from_links_file = self.from_links_file
        return turned


def require_within_limits(height: int, width: int) -> None:
    if height * width > MOST_CELLS or width > MOST_COLUMNS or height > MOST_ROWS:
        raise InputError(
            f"The table spans {height:,} rows and {width:,} columns. The limits are {MOST_ROWS:,} rows, "
            f"{MOST_COLUMNS:,} columns and {MOST_CELLS:,} cells."
        )


def text_of(cell: Cell) -> str:
    """The cell much as a spreadsheet shows it."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return ", ".join(cell) if isinstance(cell, tuple) else str(cell)


def trim(text: str) -> str:
    """Without the spaces around it, including those that cannot be seen."""
    return text.strip().strip("\u200b\u200e\u200f\u2060\ufeff").strip()


def first_filled(row: Iterable[Cell]) -> Cell:
    return next((cell for cell in row if cell != ""), "")


def count_filled(row: Row) -> int:
    return len(row) - row.count("")
