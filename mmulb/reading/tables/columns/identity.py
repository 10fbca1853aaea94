"""Which column tells the tasks apart, which names them, and which gives the model of a row.

Each column, and the plain row numbers, is tried as the ids, and the whole readings are weighed: a column
that repeats is no id; the ids are what the links name; a loop loses to none; and only then headers count.
"""

import re
from collections import Counter
from itertools import groupby

from mmulb.reading.sheet import Cell, count_filled, text_of
from mmulb.reading.tables.columns import fields
from mmulb.reading.tables.columns.link_columns import has_loop
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.layout.table import Table
from mmulb.reading.tables.words import content, lexicon, plant_lexicon
from mmulb.reading.tables.words.headers import LABEL_KINDS, TIME_KINDS, Kind, is_one_of, without
from mmulb.reading.tables.words.ids import TaskIds

_MOST_COLUMNS = 12
# How much a column looks like ids, where the links do not decide.
_UNLIKELY, _ROW_NUMBERS, _POSSIBLE, _NAMES, _CODES, _LABELLED = range(6)
_MAY_HEAD_IDS = (None, *LABEL_KINDS, Kind.SEQUENCE)


def choose_item(roles: Roles) -> None:
    """In the routings of several products, the steps start again with each item."""
    table, free = roles.table, roles.free()[:_MOST_COLUMNS]
    if roles.all("model") or roles.free(Kind.MODEL):
        return
    row_ids = [c for c in roles.free(*LABEL_KINDS, Kind.SEQUENCE) if table.variety(c) == len(table.records)]
    # Where each row has its own id, names may repeat by chance. Only numbers show that the steps start again.
    steps = [c for c in free if table.kind(c) in _MAY_HEAD_IDS]
    if row_ids:
        steps = [column for column in steps if table.kind(column) and table.has_figures(column)]
    for item in (column for column in free if _may_be_items(table, column)):
        # `Cover` and `Base` may be parts of one product, so then the steps' names must repeat.
        names = [c for c in steps if c != item and content.are_wordy(table.columns[c])]
        repeating = names if names and content.are_wordy(table.columns[item]) else steps
        if any(content.start_again(table.columns[step], table.columns[item]) for step in repeating):
            roles.of |= {c: "ignore" for c in row_ids if table.has_figures(c) and not roles.links}
            roles.of[item] = "model"
            said = f"The steps start again, so {table.label(item)} is read as the model of each row."
            roles.log.advise(said, "all the rows are one product", columns=table.option([item], "ignore"))
            return


def _may_be_items(table: Table, column: int) -> bool:
    """By its header, or as numbers that are too large for stations."""
    about = table.meanings[column]
    is_open = about.kind in (None, Kind.ID) and not about.exact and table.has_figures(column)
    are_codes = is_open and (table.says(column, "*id, *no, *nr") or min(table.figures(column)) >= 1000)
    return are_codes or table.says(column, plant_lexicon.ITEM)


def choose_id(roles: Roles) -> None:
    if roles.one("id") is not None or len(roles.table.used) == len(roles.table.headers) == 1:
        return
    table, free = roles.table, roles.free()[:_MOST_COLUMNS]
    times = [column for column in table.of_kind(*TIME_KINDS) if table.has_figures(column)]
    fit = [column for column in free if column not in times and _tells_apart(roles, column)]
    looks: dict[int | None, int] = {c: _look(table, c, free[0], fit[0]) for c in fit}
    looks[None] = _ROW_NUMBERS
    named = _named_by_links(roles, looks)
    ranked = sorted(looks, key=lambda column: (named[column], looks[column]), reverse=True)
    tied = [column for column in ranked if named[column] == named[ranked[0]] > 0]
    best = ranked[0]
    if len(tied) > 1:
        best = next((column for column in tied if not has_loop(_with_id(roles, column))), best)
    if best is None:
        return
    if (first := ranked[0]) is not None and best != first:
        reason = f"the links would loop with {table.label(first)}"
        roles.log.warn(f"{table.label(best)} holds the ids, as {reason}.")
    roles.of[best] = "id"


def choose_model(roles: Roles) -> None:
    """A table has one row for each model where its tasks repeat, whatever that column is called."""
    table, task_ids = roles.table, roles.row_ids()
    if roles.one("model") is not None:
        return
    repeated = len(set(task_ids)) < 0.8 * len(task_ids)
    if (column := _labelled_model(roles)) is not None:
        # A column with many different values, beside tasks that do not repeat, names parts and not models.
        if repeated or table.variety(column) <= max(4, len(task_ids) / 2):
            roles.of[column] = "model"
    elif repeated and (ids := roles.one("id")) is not None and (found := _unlabelled_models(roles, ids)):
        roles.of[found[0]] = "model"
        roles.log.warn(f"Tasks repeat, so {table.label(found[0])} is read as the model of each row.")


def choose_operator(roles: Roles) -> None:
    """`Operator` names today's stations, unless it counts heads or gives a grade."""
    table = roles.table
    for column in roles.free(None, Kind.OTHER) if roles.one("station") is None else ():
        header = without(table.headers[column], lexicon.ID, lexicon.NAME, lexicon.TODAY)
        if not is_one_of(header, plant_lexicon.OPERATOR) or header.endswith("s"):
            continue
        cells = [cell for cell in table.columns[column] if cell != ""]
        labels, figures = set(cells), content.figures(cells)
        in_blocks = 1 < len(list(groupby(cells))) == len(labels) < len(table.records)
        if content.are_figures(cells):  # in a U, the numbers rise and then fall again
            is_numbered = set(figures) == set(range(1, len(labels) + 1)) and figures.count(1) < len(cells) / 2
            are_stations = (in_blocks and figures == sorted(figures)) or (is_numbered and len(labels) > 2)
        else:
            are_stations = in_blocks or len(labels) > 2
        if are_stations:
            roles.of[column] = "station"
            roles.log.warn(f"{table.label(column)} is read as today's stations.")
            return


def choose_name(roles: Roles) -> None:
    """Names differ from task to task. Among such columns the header decides."""
    table, task_ids = roles.table, roles.row_ids()
    have_digits = all(re.fullmatch(r"[!-~]*\d[!-~]*", task) for task in task_ids)
    are_codes = have_digits or not content.are_wordy(task_ids)
    merits = {}
    for column in roles.free(*LABEL_KINDS, None)[:_MOST_COLUMNS]:
        about, cells = table.meanings[column], table.columns[column]
        variety = len(set(cells) - {""}) / len(set(task_ids))
        is_labelled = about.kind is Kind.NAME and about.exact
        if is_labelled or not content.are_figures(cells):
            is_announced = about.kind in (Kind.NAME, Kind.TASK) and (about.exact or len(set(cells)) > 1)
            is_evident = variety >= 0.5 and content.are_wordy(cells) and are_codes
            if is_evident or (is_announced and (variety >= 0.5 or are_codes)):
                is_fit = is_labelled or (variety >= 0.5 and len(set(cells)) > 1)
                merits[column] = (is_fit, is_announced, variety >= 0.7, is_labelled, about.exact)
    roles.give("name", sorted(merits, key=merits.__getitem__, reverse=True))


def _with_id(roles: Roles, column: int | None) -> Roles:
    return Roles(roles.table, roles.of | ({} if column is None else {column: "id"}))


def _named_by_links(roles: Roles, looks: dict[int | None, int]) -> dict[int | None, float]:
    """The share of links that each reading resolves: roughly, so that a typing error does not decide."""
    table, columns = roles.table, roles.table.columns
    lists = [columns[column] for column in roles.links[:3]]
    if roles.clues.linked:
        lists.append(roles.clues.linked)
    texts = [columns[c] for c in roles.free()[:_MOST_COLUMNS] if not content.are_figures(columns[c])]
    # Unlabelled links have blanks, or a word for the start of the line with codes below it.
    starts = [c for c in texts if text_of(c[0]).replace("_", "").isalpha() and not content.are_wordy(c)]
    lists = lists or [cells for cells in texts if "" in cells or cells in starts]
    wordy = [c for c in roles.free(*LABEL_KINDS, None)[:_MOST_COLUMNS] if content.are_wordy(columns[c])]
    names = max((columns[column] for column in wordy), key=lambda cells: len(set(cells)), default=())
    lists = [cells for cells in lists if cells is not names or roles.links]
    shares = dict.fromkeys(looks, 0.0)
    for column, look in looks.items():
        if lists and (look > _UNLIKELY or roles.links or roles.clues.linked):
            ids = _with_id(roles, column).row_ids()
            # Links may give names where there are ids too.
            also = zip(map(text_of, names), ids, strict=False) if look in (_LABELLED, _ROW_NUMBERS) else ()
            tasks, own = TaskIds(ids, also), None if column is None else table.columns[column]
            shares[column] = max((content.share_of_tasks(c, tasks) for c in lists if c is not own), default=0)
    if any(shares[column] and look >= _CODES for column, look in looks.items()):
        shares[None] = 0  # row numbers would only hide a mistyped id
    return {column: round(share, 1) if share >= 0.7 else 0 for column, share in shares.items()}


def _look(table: Table, column: int, leftmost: int, first_fit: int) -> int:
    """How much the column looks like ids. `first_fit` is the first that tells the tasks apart."""
    about, cells = table.meanings[column], table.columns[column]
    wordy = content.are_wordy(cells)
    if about.kind in (Kind.ID, Kind.TASK) and about.exact:
        return _NAMES if wordy and about.kind is Kind.TASK else _LABELLED
    is_about_models = about.kind is Kind.MODEL and not table.of_kind(*TIME_KINDS)
    if (about.kind not in _MAY_HEAD_IDS and not is_about_models) or fields.text_field(table, column):
        return _UNLIKELY
    if about.kind in (Kind.ID, Kind.SEQUENCE) or content.count_up(cells):
        return _NAMES if wordy else _CODES
    if not content.are_figures(cells):
        return _POSSIBLE if column != first_fit else _NAMES if wordy else _CODES
    values = table.figures(column)
    if column == leftmost:
        return _CODES if values[0] == min(values) else _POSSIBLE
    return _CODES if column == first_fit and content.count_up(sorted(set(values))) else _UNLIKELY


def _tells_apart(roles: Roles, column: int) -> bool:
    """Whether rows with the same cell here, or with none, can be about one task."""
    table, cells = roles.table, roles.table.columns[column]
    counts = Counter(cell for cell in cells if cell != "")
    repeats, blanks = counts.total() - len(counts), len(cells) - counts.total()
    is_labelled = table.kind(column) in (Kind.ID, Kind.TASK) and table.meanings[column].exact
    may_slip = (is_labelled or roles.links) and not content.are_wordy(cells)
    # A few ids that repeat are typing errors, which are reported later.
    slips = max(1, len(cells) // (4 if roles.links else 10)) if may_slip else 0
    if repeats <= slips and blanks <= max(1 if is_labelled else 0, 0.3 * len(cells)):
        return len(counts) > 1 or len(cells) == 1 or is_labelled
    if repeats == 0 and is_labelled and roles.links:
        return True
    is_far_figure = not is_labelled and column not in table.used[:3] and content.are_figures(cells)
    if is_far_figure or _has_finer_names(roles, column):
        return False
    model = _labelled_model(roles)
    has_models = model is not None and model != column and len(set(table.columns[model]) - {""}) > 1
    if has_models or (roles.links and _repeats_for_links(roles, column)):
        return True
    is_repeated = len(counts) < 0.8 * len(cells)
    return is_repeated and (_repeats_in_blocks(table, column) or bool(_unlabelled_models(roles, column)))


def _has_finer_names(roles: Roles, column: int) -> bool:
    """Steps that count from 1 at each station have other names each time."""
    table, ids = roles.table, roles.table.columns[column]
    for other in roles.free(*LABEL_KINDS, None)[:_MOST_COLUMNS]:
        cells = table.columns[other]
        are_names = table.kind(other) in (Kind.NAME, Kind.TASK) or len(set(cells)) > len(cells) / 2
        if not are_names or not content.are_wordy(cells):
            continue
        named = [(task, name) for task, name in zip(ids, cells, strict=True) if name != ""]
        tasks, names = len(dict(named)), len({name for _, name in named})
        are_renumbered = bool(roles.all("model")) and len(set(named)) > max(tasks, names)
        if are_renumbered or len(set(named)) - tasks > (len(named) - tasks) / 2:
            return True
    return False


def _labelled_model(roles: Roles) -> int | None:
    has_times = roles.table.of_kind(*TIME_KINDS) or roles.all("time")
    return next(iter(roles.all("model") or (roles.free(Kind.MODEL) if has_times else ())), None)


def _unlabelled_models(roles: Roles, ids: int) -> list[int]:
    """The columns of a few words that tell apart the rows of each task, where most tasks have several."""
    table, task_ids = roles.table, roles.table.columns[ids]
    if sum(count for count in Counter(task_ids).values() if count > 1) < 0.7 * len(task_ids):
        return []
    most = len(task_ids) / 2 if table.kind(ids) in LABEL_KINDS else len(set(task_ids))
    free = roles.free(None, Kind.MODEL, Kind.OTHER, Kind.SEQUENCE)[:_MOST_COLUMNS]
    few = [c for c in free if table.variety(c) <= most and not fields.text_field(table, c)]
    worded = [c for c in few if table.kind(c) is Kind.MODEL or not table.has_figures(c)]
    return [c for c in worded if len(set(zip(task_ids, table.columns[c], strict=True))) == len(task_ids)]


def _repeats_for_links(roles: Roles, column: int) -> bool:
    """A task is listed once for each of its links, and its rows differ in nothing else."""
    columns, first = roles.table.columns, dict[Cell, int]()
    others = [columns[c] for c in roles.free(*LABEL_KINDS, Kind.TIME, None)[:_MOST_COLUMNS]]
    pairs = [(first.setdefault(task, k), k) for k, task in enumerate(columns[column]) if task != ""]
    again = [(a, b) for a, b in pairs if a != b]
    return bool(again) and all(
        any(columns[c][a] != columns[c][b] for c in roles.links) and all(o[b] in ("", o[a]) for o in others)
        for a, b in again
    )


def _repeats_in_blocks(table: Table, column: int) -> bool:
    """Under each title stand mostly the same tasks."""
    blocks: list[set[Cell]] = [set()]
    for row in (table.sheet.rows[number] for number in table.body):
        if count_filled(row) == 1:
            blocks.append(set())
        elif row[column] != "":
            blocks[-1].add(row[column])
    largest, *others = sorted(blocks, key=len, reverse=True)
    return any(others) and all(len(block & largest) >= 0.6 * len(block) for block in others)
