"""Which columns list predecessors or successors. Of two readings, the one without a loop wins."""

import math
from collections import defaultdict
from collections.abc import Collection
from graphlib import CycleError, TopologicalSorter

from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.columns.sorts import MOST_COLUMNS
from mmulb.reading.tables.layout.table import Table
from mmulb.reading.tables.words import content, lexicon
from mmulb.reading.tables.words.headers import LABEL_KINDS, Kind
from mmulb.reading.tables.words.ids import TaskIds
from mmulb.reading.understanding import Role

_MOST_LISTS = 6  # that are searched for a loop
_OPPOSITE = {"predecessors": "successors", "successors": "predecessors"}


def choose_links(roles: Roles, *, spared: Collection[int]) -> None:
    table, task_ids, tasks = roles.table, roles.row_ids(), roles.tasks()
    _drop_false_links(roles, tasks)
    _turn_what_loops(roles)
    are_labelled = _find_matrix(roles, tasks) or bool(roles.links)
    for column in roles.free(None, *LABEL_KINDS, Kind.SEQUENCE, Kind.OTHER)[:MOST_COLUMNS]:
        beside = roles.of.get(column - 1, "")
        is_next = beside in _OPPOSITE and _continues_list(table, column, tasks)
        is_other_figure = table.kind(column) is Kind.OTHER and table.has_figures(column)
        if is_next and not (table.header_row is None and _loops_with(roles, column, beside)):
            roles.of[column] = beside
        elif not are_labelled and column not in spared and not is_other_figure:
            role = content.link_role(table.columns[column], task_ids, tasks)
            if role and not (roles.links and _loops_with(roles, column, role)):
                roles.of[column] = role
                roles.log.warn(f"From its content, {table.label(column)} is read as the {role}.")


def drop_parents(roles: Roles) -> None:
    """A column may name the routing that each step is part of: a row with no time, or with their sum."""
    table, ids, tasks = roles.table, roles.row_ids(), roles.tasks()
    times = dict(zip(ids, table.figures(roles.all("time")[0]), strict=True)) if roles.all("time") else {}
    unsure = [c for c in roles.links if c not in roles.given and not table.says(c, lexicon.UNMISTAKABLE)]
    for column in (unsure if len(roles.links) == 1 else []) + roles.free()[:_MOST_LISTS]:
        parent_of = {step: parent for parent, step in content.some_links(table.columns[column], ids, tasks)}
        sums = defaultdict[str, float](float)
        for step, parent in parent_of.items():
            sums[parent] += times.get(step, 0)
        are_headings = all(times.get(row, 0) == 0 or math.isclose(times[row], sums[row]) for row in sums)
        is_tree = {*parent_of, *sums} >= times.keys() and all(a != b for a, b in parent_of.items())
        if times and are_headings and is_tree and 2 * len(sums) <= len(parent_of):
            roles.of[column], roles.headings = "ignore", set(sums)
            roles.log.warnings = [said for said in roles.log.warnings if table.label(column) not in said]
            return


def has_loop(roles: Roles) -> bool:
    task_ids, tasks, order = roles.row_ids(), roles.tasks(), TopologicalSorter[str]()
    for column in roles.links[:_MOST_LISTS]:
        for other, owner in content.some_links(roles.table.columns[column], task_ids, tasks):
            order.add(*((owner, other) if roles.of[column] == "predecessors" else (other, owner)))
    try:
        order.prepare()
    except CycleError:
        return True
    return False


def _loops_with(roles: Roles, column: int, role: Role) -> bool:
    return len(roles.links) <= _MOST_LISTS and has_loop(Roles(roles.table, roles.of | {column: role}))


def _turn_what_loops(roles: Roles) -> None:
    """`After` beside `Previous` lists the later tasks."""
    table = roles.table
    unsure = [c for c in roles.links if c not in roles.given and not table.says(c, lexicon.UNMISTAKABLE)]
    if len(roles.links) != 2 or not unsure or not has_loop(roles):
        return
    first, second = roles.links
    # One mistyped link is no reason: the two columns must mirror each other.
    task_ids, tasks = roles.row_ids(), roles.tasks()
    own, other = (set(content.some_links(table.columns[c], task_ids, tasks)) for c in (first, second))
    role = _OPPOSITE[roles.of[unsure[-1]]]
    if 2 * sum((b, a) in other for a, b in own) > len(own) and not _loops_with(roles, unsure[-1], role):
        roles.of[unsure[-1]] = role
        roles.log.warn(f"{table.label(unsure[-1])} is read as the {role}, as the links would otherwise loop.")


def _drop_false_links(roles: Roles, tasks: TaskIds) -> None:
    """`Next Gen` is a product, `Notes on dependencies` lists no tasks, and `After` may head times."""
    links = roles.links
    for column in (column for column in links if column not in roles.given):
        cells, is_exact = roles.table.columns[column], roles.table.meanings[column].exact
        if not content.filled(cells) or (is_exact and roles.table.says(column, lexicon.UNMISTAKABLE)):
            continue
        are_figures = content.are_figures(cells)
        # Some task is the first and some the last, so a true column of links has a cell that lists none.
        has_no_end = are_figures and not any(map(content.lists_none, cells))
        names_no_tasks = content.share_of_tasks(cells, tasks) < 0.7
        is_doubtful = has_no_end or (names_no_tasks and (len(links) > 1 or are_figures))
        if (has_no_end and names_no_tasks) or (is_doubtful and not is_exact):
            del roles.of[column]


def _continues_list(table: Table, column: int, tasks: TaskIds) -> bool:
    lengths = table.sheet.lengths
    if table.headers[column]:
        return False
    if table.header_row is not None and lengths and column >= lengths[table.header_row]:
        return True
    pairs = zip(table.columns[column - 1], table.columns[column], strict=True)
    follows = all(left != "" for left, cell in pairs if cell != "")
    return follows and content.share_of_tasks(table.columns[column], tasks) >= 0.5


def _find_matrix(roles: Roles, tasks: TaskIds) -> bool:
    """Columns headed by the tasks themselves. A tick runs from row to column, unless most would run back."""
    table, task_ids = roles.table, roles.row_ids()
    found = {c: tasks.find(header) for c, header in enumerate(table.headers) if header and c not in roles.of}
    headed = {column: task for column, task in found.items() if task is not None}
    if sum(content.are_marks(table.columns[column]) for column in headed) < max(2, 0.7 * len(set(task_ids))):
        return False
    place = {task: k for k, task in enumerate(headed.values())}
    steps = [
        place[task] - place.get(task_ids[row], place[task])
        for column, task in headed.items()
        for row in content.ticked(table.columns[column])
    ]
    back, forward = sum(step < 0 for step in steps), sum(step > 0 for step in steps)
    roles.of.update(dict.fromkeys(headed, "predecessors" if back > forward else "successors"))
    earlier, later = ("column", "row") if back > forward else ("row", "column")
    tell = roles.log.warn if back else roles.log.note
    tell(f"In the matrix, a tick is read as: the {earlier}'s task comes before the {later}'s.")
    return True
