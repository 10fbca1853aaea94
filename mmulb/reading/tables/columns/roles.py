"""One reading of a table: the role of each column."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from mmulb.errors import InputError
from mmulb.reading.sheet import Cell, count_filled, text_of
from mmulb.reading.tables.layout.table import Table
from mmulb.reading.tables.log import Log
from mmulb.reading.tables.words.headers import Kind, plain
from mmulb.reading.tables.words.ids import TaskIds
from mmulb.reading.understanding import ROLES, SHARED_ROLES, Role, TimeColumns, column_letter


class Clues(NamedTuple):
    """What the rest of a file says about a table: the models that have a demand, and the linked tasks."""

    demanded: Collection[str] = ()
    linked: Sequence[Cell] = ()


@dataclass(eq=False)
class Roles:
    """The role `of` each column of a table, with a `log` of what was guessed.

    `times` says what the columns of times are, and `models` whose they are where that is known.
    `given` has the roles that the user gave, and `headings` the ids of the rows that only head other rows.
    `own_unit` is set for a table that we saved ourselves, whose cells are all taken as they stand.
    """

    table: Table
    of: dict[int, Role]
    clues: Clues = field(default_factory=Clues)
    times: TimeColumns = "models"
    models: Mapping[int, str] = field(default_factory=dict)
    given: Mapping[int, Role] = field(default_factory=dict)
    headings: Collection[str] = ()
    own_unit: str | None = None
    log: Log = field(default_factory=Log)

    @property
    def is_own(self) -> bool:
        return self.own_unit is not None

    @property
    def links(self) -> list[int]:
        return self.all("predecessors", "successors")

    def all(self, *roles: Role) -> list[int]:
        return sorted(column for column, role in self.of.items() if role in roles)

    def one(self, role: Role) -> int | None:
        return next(iter(self.all(role)), None)

    def free(self, *kinds: Kind | None) -> list[int]:
        """The columns that hold something and have no role yet, of the given kinds or of any."""
        meanings = self.table.meanings
        return [c for c in self.table.used if c not in self.of and (not kinds or meanings[c].kind in kinds)]

    def give(self, role: Role, columns: list[int]) -> None:
        """To the first of `columns`, unless a column has the role already."""
        if columns and self.one(role) is None:
            self.of[columns[0]] = role

    def row_ids(self) -> list[str]:
        """The id in each record. Without an id column, the rows are numbered."""
        if (column := self.one("id")) is None:
            return [str(number + 1) for number in range(len(self.table.records))]
        return [text_of(cell) for cell in self.table.columns[column]]

    def tasks(self) -> TaskIds:
        owners, name = self.row_ids(), self.one("name")
        names = [] if name is None else map(text_of, self.table.columns[name])
        ids, rows = list(owners), self.table.sheet.rows
        if (column := self.one("id")) is not None:  # a row of a matrix may hold nothing but its id
            ids += [text_of(rows[r][column]) for r in self.table.body if count_filled(rows[r]) == 1]
        return TaskIds(ids, zip(names, owners, strict=False))


def given_roles(table: Table, given: Mapping[int | str, str]) -> dict[int, Role]:
    """The user's roles, by column."""
    roles: dict[int, Role] = {}
    for key, name in given.items():
        if (role := str(name).lower().replace("-", "_").replace(" ", "_")) not in ROLES:
            raise InputError(f"There is no role {name!r}. Choose from {', '.join(ROLES)}.")
        roles[_column_called(table, key)] = role
    for role in (role for role in ROLES if role not in SHARED_ROLES):
        if len(shared := [table.label(c) for c in roles if roles[c] == role]) > 1:
            raise InputError(f"Only one column can have the role '{role}', but {' and '.join(shared)} do.")
    return roles


def _column_called(table: Table, key: int | str) -> int:
    numbers = range(1, len(table.headers) + 1)
    spellings = [[str(number) for number in numbers]]
    if isinstance(key, str):
        letters = [column_letter(number).lower() for number in numbers]
        spellings[:0] = [table.headers, [plain(header) for header in table.headers], letters]
    for names in spellings:
        for spelling in filter(None, (str(key), plain(str(key)))):
            if spelling in names:
                return names.index(spelling)
    known = ", ".join(header for header in table.headers[:30] if header) or f"1 to {len(numbers)}"
    raise InputError(f"The table has no column {key!r}. Its columns are {known}.")
