"""The role of each column: as the user says, else by its header, else by its content."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from mmulb.errors import InputError
from mmulb.model.validation import MOST_MODELS
from mmulb.reading.sheet import text_of
from mmulb.reading.tables import content
from mmulb.reading.tables.headers import LABEL_KINDS, LINK_KINDS, Kind, plain
from mmulb.reading.tables.ids import TaskIds
from mmulb.reading.tables.labels import count_filled
from mmulb.reading.tables.log import Log
from mmulb.reading.tables.table import Table
from mmulb.reading.tables.time_columns import choose_time_columns
from mmulb.reading.understanding import ROLES, Role, column_letter

_SINGLE: tuple[Role, ...] = ("id", "name", "model", "demand", "station")
_MOST_ID_COLUMNS = 12
_MOST_COLUMNS = 4 * MOST_MODELS  # whose content is studied
_LABELLED = 4  # the rank of a column whose header says that it holds ids
_NEVER_IDS = (Kind.TIME, Kind.CYCLE, Kind.OTHER, Kind.DEMAND, Kind.FREQUENCY, Kind.UNIT, Kind.TOTAL)


@dataclass(eq=False)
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
        column, rows = self.one("id"), self.table.sheet.rows
        # The body also has the rows of a matrix that hold nothing but their id.
        ids = (
            owners
            if column is None
            else [*owners, *(text_of(rows[r][column]) for r in self.table.body if count_filled(rows[r]) == 1)]
        )
        return TaskIds(ids, zip(names, owners, strict=False))


def assign_roles(table: Table, given: Mapping[int | str, str], demanded: Collection[str]) -> Roles:
    """`demanded` has the keys of the models that the file gives a demand for."""
    fixed = _given_roles(table, given)
    roles = Roles(table, dict(fixed))
    for column in table.of_kind(*LINK_KINDS):
        is_earlier = table.meanings[column].kind is Kind.PREDECESSORS
        roles.of.setdefault(column, "predecessors" if is_earlier else "successors")
    roles.give("station", roles.free(Kind.STATION))
    if table.of_kind(Kind.TIME, Kind.CYCLE) or roles.all("time"):
        roles.give("model", roles.free(Kind.MODEL))
    _choose_id(roles)
    _check_model(roles, fixed)
    _choose_name(roles)
    _find_links(roles, fixed)
    if roles.one("model") is not None:
        roles.give("demand", roles.free(Kind.DEMAND))
    chosen = choose_time_columns(table, roles.free()[:_MOST_COLUMNS], roles.all("time"), demanded, roles.log)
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
    table, free = roles.table, roles.free()[:_MOST_ID_COLUMNS]
    first = _first_column(table, free)
    ranks = {column: rank for column in free if (rank := _id_rank(table, column, is_first=column == first))}
    if roles.one("id") is not None or not ranks:
        return
    lists = [table.columns[column] for column in roles.all("predecessors", "successors")[:3]]
    lists = lists or [
        cells for c in free if "" in (cells := table.columns[c]) and not content.are_figures(cells)
    ]
    codes = [column for column in ranks if not content.are_wordy(table.columns[column])]
    # Links may give names where there are ids too.
    eligible = codes if any(ranks[column] >= _LABELLED for column in codes) else ranks
    referred = {
        c: _share_referring(lists, TaskIds(map(text_of, table.columns[c])), table.columns[c])
        for c in eligible
    }
    best = max(ranks, key=lambda column: (referred.get(column, 0), ranks[column]))
    if best in codes or referred.get(best, 0) >= _share_referring(lists, roles.tasks(), ()):
        roles.of[best] = "id"


def _share_referring(lists: list[content.Cells], tasks: TaskIds, own: content.Cells) -> float:
    """Roughly, so that a typing error does not decide; and 0 if it is low enough to be chance."""
    share = max((content.share_of_tasks(cells, tasks) for cells in lists if cells is not own), default=0)
    return round(share, 1) if share >= 0.7 else 0


def _first_column(table: Table, free: list[int]) -> int | None:
    """Where ids usually stand: at the left, unless a column of sections or models comes before."""
    if len(free) < 2:
        return next(iter(free), None)
    first, second = (table.columns[column] for column in free[:2])
    groups = (
        not content.are_distinct(first)
        and not content.are_figures(first)
        and len(set(first)) < len(set(second))
    )
    return free[1] if groups else free[0]


def _id_rank(table: Table, column: int, *, is_first: bool) -> int:
    """From 0 for a column that cannot hold ids. Names come after codes."""
    about, cells = table.meanings[column], table.columns[column]
    wordy, distinct = content.are_wordy(cells), content.are_distinct(cells)
    if about.kind in (Kind.ID, Kind.TASK) and about.exact:
        return 2 if wordy and about.kind is Kind.TASK else _LABELLED + distinct
    if about.kind in _NEVER_IDS or not (is_first or distinct):
        return 0
    if about.kind in (Kind.ID, Kind.SEQUENCE) or content.count_up(cells):
        return 2 if wordy else 3
    if content.are_figures(cells):
        rise = content.figures(cells)
        return 0 if not is_first else 3 if rise[0] == min(rise) else 1
    return 1 if not is_first else 2 if wordy else 3


def _choose_name(roles: Roles) -> None:
    table = roles.table
    roles.give("name", [column for column in roles.free(Kind.NAME) if table.meanings[column].exact])
    candidates = roles.free(*LABEL_KINDS, None)[:_MOST_ID_COLUMNS]
    texts = [column for column in candidates if not content.are_figures(table.columns[column])]
    named = [column for column in texts if table.meanings[column].kind in (Kind.NAME, Kind.TASK)]
    roles.give("name", sorted(named, key=lambda column: not table.meanings[column].exact))
    if not content.are_wordy(owners := roles.owners()):
        varied = [column for column in texts if len(set(table.columns[column])) >= 0.7 * len(set(owners))]
        roles.give("name", [column for column in varied if content.are_wordy(table.columns[column])])


def _check_model(roles: Roles, fixed: Collection[int]) -> None:
    """A table has one row for each model where its tasks repeat, whatever that column is called."""
    table, owners = roles.table, roles.owners()
    repeated = len(set(owners)) < 0.8 * len(owners)
    if (column := roles.one("model")) is not None:
        names_parts = not repeated and len(set(table.columns[column])) > max(4, len(owners) / 2)
        if names_parts and column not in fixed:
            del roles.of[column]
        return
    for column in roles.free(None, Kind.MODEL, Kind.OTHER, Kind.SEQUENCE) if repeated else ():
        cells = table.columns[column]
        tells_apart = len(set(cells)) <= len(owners) / 2 and len(set(zip(owners, cells, strict=True))) == len(
            owners
        )
        if tells_apart and (table.meanings[column].kind is Kind.MODEL or not content.are_figures(cells)):
            roles.of[column] = "model"
            roles.log.warn(f"Tasks repeat, so {table.label(column)} is read as the model of each row.")
            return


def _find_links(roles: Roles, fixed: Collection[int]) -> None:
    table, owners, tasks = roles.table, roles.owners(), roles.tasks()
    _drop_false_links(roles, tasks, fixed)
    has_matrix = _find_matrix(roles, tasks)
    are_labelled = has_matrix or bool(roles.all("predecessors", "successors"))
    for column in roles.free(None, *LABEL_KINDS, Kind.SEQUENCE, Kind.OTHER)[:_MOST_COLUMNS]:
        beside = roles.of.get(column - 1)
        if beside in ("predecessors", "successors") and _continues_list(table, column, tasks):
            roles.of[column] = beside
        elif not are_labelled and (role := content.link_role(table.columns[column], owners, tasks)):
            roles.of[column] = role
            roles.log.warn(f"From its content, {table.label(column)} is read as the {role}.")


def _drop_false_links(roles: Roles, tasks: TaskIds, fixed: Collection[int]) -> None:
    """`Next Gen` is a product, and `Notes on dependencies` lists no tasks."""
    links = roles.all("predecessors", "successors")
    for column in links:
        cells = roles.table.columns[column]
        is_open = column not in fixed and not roles.table.meanings[column].exact and content.filled(cells)
        if (
            is_open
            and (len(links) > 1 or content.are_figures(cells))
            and content.share_of_tasks(cells, tasks) < 0.7
        ):
            del roles.of[column]
        elif (
            is_open
            and len(content.filled(cells)) == len(cells)
            and content.are_figures(cells)
            and "0" not in map(text_of, cells)
        ):
            del roles.of[column]  # some task must be first, and some task last


def _continues_list(table: Table, column: int, tasks: TaskIds) -> bool:
    if table.headers[column]:
        return False
    if (
        table.header_row is not None
        and table.sheet.lengths
        and column >= table.sheet.lengths[table.header_row]
    ):
        return True
    pairs = zip(table.columns[column - 1], table.columns[column], strict=True)
    follows = all(left != "" for left, cell in pairs if cell != "")
    return follows and content.share_of_tasks(table.columns[column], tasks) >= 0.5


def _find_matrix(roles: Roles, tasks: TaskIds) -> bool:
    """Columns headed by the tasks themselves. A tick runs from row to column, unless most would run back."""
    table, owners = roles.table, roles.owners()
    found = {c: tasks.find(header) for c, header in enumerate(table.headers) if header and c not in roles.of}
    headed = {column: task for column, task in found.items() if task is not None}
    if sum(content.are_marks(table.columns[column]) for column in headed) < max(2, 0.7 * len(set(owners))):
        return False
    place = {task: k for k, task in enumerate(headed.values())}
    steps = [
        place[task] - place.get(owners[row], place[task])
        for column, task in headed.items()
        for row in content.ticked(table.columns[column])
    ]
    back, forward = sum(step < 0 for step in steps), sum(step > 0 for step in steps)
    roles.of.update(dict.fromkeys(headed, "predecessors" if back > forward else "successors"))
    earlier, later = ("column", "row") if back > forward else ("row", "column")
    tell = roles.log.warn if back else roles.log.note
    tell(f"In the matrix, a tick is read as: the {earlier}'s task comes before the {later}'s.")
    return True
