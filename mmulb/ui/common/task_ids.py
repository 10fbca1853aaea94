"""Keeping what refers to a task, such as links, rules and benches, when its row is renumbered or deleted."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from mmulb.model.references import followed_ids, followed_links, followed_rules
from mmulb.ui.common.unfinished_line import Draft, Row, join_ids, split_ids


def with_references_kept(before: Draft, after: Draft) -> Draft:
    """The draft `after` an edit of the task table, with its references to tasks brought up to date.

    The tasks that waited for a deleted one now wait for its predecessors. A new id is passed on once it is
    neither blank nor in use twice, and until then the task keeps its old one in `former_ids`.
    """
    was, now = _rows_by_key(before), _rows_by_key(after)
    known_as = {key: before.former_ids.get(key, _id(row)) for key, row in was.items()}
    known, uses = Counter(known_as.values()), Counter(map(_id, now.values()))
    former = {
        key: old
        for key, old in known_as.items()
        if key in now and old not in ("", _id(now[key])) and known[old] == 1
        if key in before.former_ids or _is_same_work(was[key], now[key])
    }
    is_settled = all(_id(now[key]) and uses[_id(now[key])] == 1 for key in former)
    renamed = {old: _id(now[key]) for key, old in former.items()} if is_settled else {}
    gone = {
        old: split_ids(was[key].get("predecessors", ""), known)
        for key, old in known_as.items()
        if key not in now and old not in uses and old not in former.values()
    }
    draft = replace(after, former_ids={} if is_settled else former)
    if not renamed and not gone:
        return draft
    # A paste that brings its own predecessors already names the tasks by their new ids.
    brings_links = any(
        was[key].get("predecessors") != now[key].get("predecessors") for key in was if key in now
    )
    tasks = [_relinked(row, known, gone, {} if brings_links else renamed) for row in draft.tasks]
    return with_ids_followed(replace(draft, tasks=tasks), renamed, gone)


def with_ids_followed(draft: Draft, renamed: Mapping[str, str], gone: Collection[str]) -> Draft:
    """The rules, benches and today's order of work with the new ids, and without the tasks that are gone."""
    cell = draft.cell
    if cell is not None:
        benches = (replace(bench, tasks=followed_ids(bench.tasks, renamed, gone)) for bench in cell.benches)
        cell = cell.replace(benches=[bench for bench in benches if bench.tasks])
    work = [
        (followed_ids(front, renamed, gone), followed_ids(back, renamed, gone))
        for front, back in draft.current_work
    ]
    return replace(draft, rules=followed_rules(draft.rules, renamed, gone), cell=cell, current_work=work)


def renumbered(before: Draft, after: Draft) -> dict[str, str]:
    """The new id of each task that has another one in `after`.

    Pasting can put another task into a row. That is told from renumbering by the rest of the row.
    """
    was, now = _rows_by_key(before), _rows_by_key(after)
    old_ids, new_ids = set(map(_id, was.values())), set(map(_id, now.values()))
    changed = [(was[key], now[key]) for key in was if key in now and _id(was[key]) != _id(now[key])]
    return {
        _id(old): _id(new)
        for old, new in changed
        if _is_same_work(old, new)
        or (len(changed) == 1 and _id(old) not in new_ids and _id(new) not in old_ids)
    }


def _rows_by_key(draft: Draft) -> dict[str, Row]:
    return {row["key"]: row for row in draft.task_rows.values()}


def _id(row: Row) -> str:
    return row.get("id", "").strip()


def _is_same_work(one: Row, other: Row) -> bool:
    columns = (one.keys() | other.keys()) - {"id", "predecessors"}
    return all(one.get(column, "") == other.get(column, "") for column in columns)


def _relinked(
    row: Row, known: Collection[str], gone: Mapping[str, Sequence[str]], renamed: Mapping[str, str]
) -> Row:
    listed = split_ids(row.get("predecessors", ""), known)
    if not any(task in gone or task in renamed for task in listed):
        return row
    return {**row, "predecessors": join_ids(followed_links(listed, renamed, gone))}
