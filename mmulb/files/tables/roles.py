"""The role of each column: as the user says, else by its header, else by its content."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from mmulb.errors import InputError
from mmulb.files.reading import ROLES, Role, column_letter
from mmulb.files.sheet import text_of
from mmulb.files.tables import content
from mmulb.files.tables.headers import LABEL_KINDS, LINK_KINDS, Kind, plain
from mmulb.files.tables.ids import TaskIds
from mmulb.files.tables.log import Log
from mmulb.files.tables.table import Table
from mmulb.files.tables.time_columns import choose_time_columns

_SINGLE: tuple[Role, ...] = ("id", "name", "model", "demand", "station")
_NEVER_IDS = (Kind.TIME, Kind.CYCLE, Kind.OTHER, Kind.DEMAND, Kind.FREQUENCY, Kind.UNIT, Kind.TOTAL)


@dataclass
class Roles:
    """The columns of a table that have a role, and what was guessed to get there."""

    table: Table
    of: dict[int, Role]
    log: Log = field(default_factory=Log)

    def all(self, *roles: Role) -> list[int]:
        return sorted(column for column, role in self.of.items() if role in roles)

    def one(self, role: Role) -> int | None:
        return next(iter(self.all(role)), None)

    def free(self, *kinds: Kind | None) -> list[int]:
        """The columns that hold something and have no role yet, of the given kinds or of any."""
        return [
            column
            for column, about in enumerate(self.table.meanings)
            if column not in self.of
            and (not kinds or about.kind in kinds)
            and set(self.table.columns[column]) - {""}
        ]

    def give(self, role: Role, columns: list[int]) -> None:
        """To the first of `columns`, unless a column has the role already."""
        if columns and self.one(role) is None:
            self.of[columns[0]] = role

    def owners(self) -> list[str]:
        """The id in each record. Without an id column, the rows are numbered."""
        if (column := self.one("id")) is None:
            return [str(number + 1) for number in range(len(self.table.records))]
        return [text_of(cell) for cell in self.table.columns[column]]

    def tasks(self) -> TaskIds:
        owners, name = self.owners(), self.one("name")
        names = [] if name is None else map(text_of, self.table.columns[name])
        return TaskIds(owners, zip(names, owners, strict=False))


def assign_roles(table: Table, given: Mapping[int | str, str], demanded: Collection[str]) -> Roles:
    """`demanded` has the keys of the models that the file gives a demand for."""
    roles = Roles(table, _given_roles(table, given))
    for column in table.of_kind(*LINK_KINDS):
        is_earlier = table.meanings[column].kind is Kind.PREDECESSORS
        roles.of.setdefault(column, "predecessors" if is_earlier else "successors")
    roles.give("station", roles.free(Kind.STATION))
    if table.of_kind(Kind.TIME, Kind.CYCLE) or roles.all("time"):
        roles.give("model", roles.free(Kind.MODEL))
    _choose_id(roles)
    _choose_name(roles)
    _check_model(roles, fixed=_given_roles(table, given))
    _find_links(roles, fixed=_given_roles(table, given))
    if roles.one("model") is not None:
        roles.give("demand", roles.free(Kind.DEMAND))
    chosen = choose_time_columns(table, roles.free(), roles.all("time"), demanded, roles.log)
    roles.of.update(dict.fromkeys(chosen, "time"))
    return roles


def _given_roles(table: Table, given: Mapping[int | str, str]) -> dict[int, Role]:
    roles: dict[int, Role] = {}
    for key, name in given.items():
        role = next((role for role in ROLES if role == str(name).lower()), None)
        if role is None:
            raise InputError(f"There is no role {name!r}. Choose from {', '.join(ROLES)}.")
        roles[_column_called(table, key)] = role
    for role in _SINGLE:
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


def _choose_id(roles: Roles) -> None:
    """The column that the links refer to, or else the one that is most like ids."""
    table, free = roles.table, roles.free()
    links = [cell for column in roles.all("predecessors", "successors") for cell in table.columns[column]]
    links = [cell for cell in content.filled(links[:3000]) if text_of(cell) != "0"]
    ranks = {column: _id_rank(table, column, leftmost=column in free[:1]) for column in free[:12]}
    ranks = {column: rank for column, rank in ranks.items() if rank}
    if roles.one("id") is not None or not ranks:
        return
    referred = {c: content.share_of_tasks(links, TaskIds(map(text_of, table.columns[c]))) for c in ranks}
    codes = [column for column in ranks if not content.are_wordy(table.columns[column])]
    labelled = any(ranks[column] > 3 for column in codes)

    def merit(column: int) -> tuple[float, int]:
        counts = referred[column] >= 0.7 and (column in codes or not labelled)
        return (round(referred[column], 1) if counts else 0, ranks[column])

    best = max(ranks, key=merit)
    by_number = content.share_of_tasks(links, roles.tasks())
    if best in codes or by_number < 0.7 or referred[best] >= by_number:
        roles.of[best] = "id"


def _id_rank(table: Table, column: int, *, leftmost: bool) -> int:
    about, cells = table.meanings[column], table.columns[column]
    wordy = content.are_wordy(cells)
    if about.kind in (Kind.ID, Kind.TASK) and about.exact:
        return 2 if wordy and about.kind is Kind.TASK else 5 if content.are_distinct(cells) else 4
    if about.kind in _NEVER_IDS or not (leftmost or content.are_distinct(cells)):
        return 0
    if leftmost or about.kind in (Kind.ID, Kind.SEQUENCE) or content.count_up(cells):
        return 2 if wordy else 3
    return 0 if content.are_figures(cells) else 1


def _choose_name(roles: Roles) -> None:
    table = roles.table
    texts = [
        column for column in roles.free(*LABEL_KINDS, None) if not content.are_figures(table.columns[column])
    ]
    named = [column for column in texts if table.meanings[column].kind in (Kind.NAME, Kind.TASK)]
    roles.give("name", sorted(named, key=lambda column: not table.meanings[column].exact))
    if not content.are_wordy(roles.owners()):
        varied = [c for c in texts if len(set(table.columns[c])) >= 0.7 * len(set(roles.owners()))]
        roles.give("name", [column for column in varied if content.are_wordy(table.columns[column])])


def _check_model(roles: Roles, fixed: Collection[int]) -> None:
    """A table has one row for each model where its tasks repeat, whatever that column is called."""
    table, owners, column = roles.table, roles.owners(), roles.one("model")
    repeated = len(set(owners)) < 0.8 * len(owners)
    if column is not None:
        models = len(set(table.columns[column]))
        is_text_of_task = not repeated and models > max(4, len(owners) / 2)
        if column not in fixed and is_text_of_task:
            del roles.of[column]
        return
    for column in roles.free(None, Kind.MODEL, Kind.OTHER, Kind.SEQUENCE) if repeated else ():
        cells = table.columns[column]
        if len(set(cells)) <= len(owners) / 2 and len(set(zip(owners, cells, strict=True))) == len(owners):
            if table.meanings[column].kind is Kind.MODEL or not content.are_figures(cells):
                roles.of[column] = "model"
                roles.log.warn(f"Tasks repeat, so {table.label(column)} is read as the model of each row.")
                return


def _find_links(roles: Roles, fixed: Collection[int]) -> None:
    table, owners, tasks = roles.table, roles.owners(), roles.tasks()
    links = roles.all("predecessors", "successors")
    for column in links:  # "Next Gen" is a product, and "Dependency type" lists no tasks
        cells = table.columns[column]
        if column not in fixed and not table.meanings[column].exact and content.filled(cells):
            if content.share_of_tasks(cells, tasks) < 0.7 and (len(links) > 1 or content.are_figures(cells)):
                del roles.of[column]
    _find_matrix(roles, tasks)
    for column in roles.free(None, *LABEL_KINDS, Kind.SEQUENCE, Kind.OTHER):
        links, cells = roles.all("predecessors", "successors"), table.columns[column]
        if column - 1 in links and not table.headers[column] and _continues_list(table, column, tasks):
            roles.of[column] = roles.of[column - 1]
        elif not any(table.meanings[c].kind in LINK_KINDS or c in fixed for c in links) and (
            role := content.link_role(cells, owners, tasks)
        ):
            roles.of[column] = role
            roles.log.warn(f"From its content, {table.label(column)} is read as the {role}.")


def _continues_list(table: Table, column: int, tasks: TaskIds) -> bool:
    beyond_headers = (
        table.header_row is not None
        and table.sheet.lengths
        and column >= table.sheet.lengths[table.header_row]
    )
    pairs = zip(table.columns[column - 1], table.columns[column], strict=True)
    follows = all(left != "" for left, cell in pairs if cell != "")
    return bool(beyond_headers) or (follows and content.share_of_tasks(table.columns[column], tasks) >= 0.5)


def _find_matrix(roles: Roles, tasks: TaskIds) -> None:
    """Columns headed by the tasks themselves. A tick runs from row to column, unless most would run back."""
    table, owners = roles.table, roles.owners()
    headed = {c: task for c, header in enumerate(table.headers) if (task := tasks.find(header)) is not None}
    marks = [c for c in headed if c not in roles.of and content.are_marks(table.columns[c])]
    if len(marks) < max(2, 0.7 * len(tasks.place)):
        return
    steps = [
        tasks.place[headed[column]] - tasks.place[owner]
        for column in marks
        for owner, cell in zip(owners, table.columns[column], strict=True)
        if content.is_ticked(cell)
    ]
    backward = sum(step < 0 for step in steps) > sum(step > 0 for step in steps)
    roles.of.update(
        dict.fromkeys((c for c in headed if c not in roles.of), "predecessors" if backward else "successors")
    )
    earlier, later = ("column", "row") if backward else ("row", "column")
    tell = (
        roles.log.note if len({step < 0 for step in steps if step}) < 2 and not backward else roles.log.warn
    )
    tell(f"In the matrix, a tick is read as: the {earlier}'s task comes before the {later}'s.")
