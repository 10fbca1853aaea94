"""How a file was understood, and the choices with which a user corrects that."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import Literal, NamedTuple, get_args

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.result import Result

Role = Literal["id", "name", "time", "predecessors", "successors", "model", "demand", "station", "ignore"]
ROLES: tuple[Role, ...] = get_args(Role)
ROLE_TITLES: Mapping[Role, str] = {
    "id": "Task id",
    "name": "Task name",
    "time": "Time (one column for each model)",
    "predecessors": "Predecessors",
    "successors": "Successors",
    "model": "Model name (one row for each model)",
    "demand": "Demand for the row's model",
    "station": "Today's station",
    "ignore": "Not used",
}


class Column(NamedTuple):
    """A column of the task table. `number` counts from 1, and is its key in the `columns` override."""

    number: int
    header: str
    role: Role
    examples: tuple[str, ...] = ()

    @property
    def letter(self) -> str:
        return column_letter(self.number)


@dataclass(frozen=True, kw_only=True)
class Overrides:
    """What the user says about a table, in place of what would be detected. See `understand`."""

    sheet: str | None = None
    header_row: int | None = None
    columns: Mapping[int | str, str] = field(default_factory=dict)
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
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

    def require_instance(self) -> Instance:
        """The instance, or an InputError with every problem."""
        if self.instance is None:
            raise InputError(*self.problems)
        return self.instance


def column_letter(number: int) -> str:
    """A for 1, and AA for 27."""
    rest, last = divmod(number - 1, 26)
    return (column_letter(rest) if rest else "") + chr(ord("A") + last)
