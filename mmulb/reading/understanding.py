"""How a file was understood, and the choices with which a user corrects that."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, Literal, NamedTuple

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.parts import TASK_FIELDS
from mmulb.model.result import Result

Role = str
ROLE_TITLES: Mapping[Role, str] = {
    "id": "Task id",
    "name": "Task name",
    "time": "Time",
    "reading": "Stopwatch reading",
    "predecessors": "Predecessors",
    "successors": "Successors",
    "model": "Model of the row",
    "demand": "Demand for that model",
    "station": "Today's station",
    **{task_field.name: task_field.label for task_field in TASK_FIELDS},
    "bench": "Bench",
    "width": "Width of the bench",
    "ignore": "Not used",
}
ROLES = tuple(ROLE_TITLES)
# The other roles are for one column only.
SHARED_ROLES = ("time", "reading", "predecessors", "successors", "note", "ignore")

TimeColumns = Literal["models", "stations", "readings", "parts", "stamps"]
TIME_COLUMNS: Mapping[TimeColumns, str] = {
    "models": "one product model each",
    "stations": "today's stations, each with the times of its own tasks",
    "readings": "stopwatch readings of one time",
    "parts": "parts of one time, which add up",
    "stamps": "the start and the finish of each task",
}


class LeftOut(NamedTuple):
    """A row of the sheet that is no task. `row` counts from 1. Give it in `keep_rows` to take it back."""

    row: int
    label: str
    reason: str
    has_time: bool


class Column(NamedTuple):
    """A column of the task table. `number` counts from 1, and is its key in the `columns` override."""

    number: int
    header: str
    role: Role
    examples: tuple[str, ...] = ()

    @property
    def letter(self) -> str:
        return column_letter(self.number)


class Alternative(NamedTuple):
    """Another way to read a file. `options` of `understand` give it, and `warning` advises them.

    `claim` is what it takes to be true, such as `the times are in 'Run'`. The app asks if it `is_likely`.
    """

    claim: str
    options: Mapping[str, Any]
    warning: str
    is_likely: bool


@dataclass(frozen=True, kw_only=True)
class Overrides:
    """What the user says about a table, in place of what would be detected. See `understand`."""

    sheet: str | None = None
    header_row: int | None = None
    columns: Mapping[int | str, str] = field(default_factory=dict)
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    times: TimeColumns | None = None
    keep_rows: Collection[int] = ()
    skip_rows: Collection[int] = ()
    in_order: bool = False
    across: bool = False

    @property
    def is_about_table(self) -> bool:
        is_placed = self.sheet is not None or self.header_row is not None or self.across
        return is_placed or bool(self.columns or self.times or self.keep_rows or self.skip_rows)

    def __post_init__(self) -> None:
        if self.times not in (None, *TIME_COLUMNS):
            raise InputError(f"Columns of times are one of {', '.join(TIME_COLUMNS)}, not {self.times!r}.")
        for rows in (self.keep_rows, self.skip_rows):
            if not isinstance(rows, Collection) or not all(isinstance(r, Integral) and r > 0 for r in rows):
                raise InputError(f"Rows to keep or skip are a list of numbers from 1, not {rows!r}.")
        if both := set(self.keep_rows) & set(self.skip_rows):
            raise InputError(f"Row {min(both)} cannot be both kept and skipped.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark is '.' or ',', not {self.decimal!r}.")
        if self.header_row is not None and (not isinstance(self.header_row, Integral) or self.header_row < 0):
            raise InputError(f"The header row is a row number, or 0 for none, not {self.header_row!r}.")


@dataclass(frozen=True, kw_only=True)
class Reading:
    """What a file holds and how that was worked out. There is an `instance` unless there are `problems`.

    `warnings` are guesses and repairs that the user should check; `notes` only say where things were found.
    A saved result also gives `result`, and `chosen`, the place in its balances of the one that was picked.
    `balance` is a workbook's saved balance that no result can hold, because it is not feasible.
    `stations` is the number of stations that a file asks for in place of a cycle time.
    `header_row` counts from 1, and is 0 for a table without headers and None for what is not a table.

    Each row of `cells`, the sheet as text, is blank, holds the headers, is in `task_rows` with its task's id,
    or is in `left_out`. `times` says what several columns of times were taken for. `questions` has the
    options that would settle a doubt, each with its message, and `alternatives` the other readings.
    If the tasks run `across` the sheet, then its rows and columns have changed places here.
    """

    instance: Instance | None = None
    result: Result | None = None
    chosen: int | None = None
    balance: Balance | None = None
    stations: int | None = None
    problems: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    header_row: int | None = None
    columns: tuple[Column, ...] = ()
    times: TimeColumns | None = None
    left_out: tuple[LeftOut, ...] = ()
    questions: Mapping[str, str] = field(default_factory=dict, compare=False)
    alternatives: tuple[Alternative, ...] = field(default=(), compare=False)
    across: bool = False
    task_rows: Mapping[int, str] = field(default_factory=dict, repr=False, compare=False)
    cells: Sequence[Sequence[str]] = field(default=(), repr=False, compare=False)

    def require_instance(self) -> Instance:
        """The instance, or an InputError with every problem."""
        if self.instance is None:
            raise InputError(*self.problems)
        return self.instance


def column_letter(number: int) -> str:
    """A for 1, and AA for 27."""
    rest, last = divmod(number - 1, 26)
    return (column_letter(rest) if rest else "") + chr(ord("A") + last)
