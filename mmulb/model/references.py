"""What refers to tasks by their ids, brought up to date when tasks are renumbered or deleted."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from mmulb.model.parts import Rules, Task


def renumbered_tasks(before: Sequence[Task], after: Sequence[Task]) -> dict[str, str]:
    """The new id of each task that has lost its id but kept its name, where no other task has that name."""
    gone, come = _ids_by_name(before, after), _ids_by_name(after, before)
    return {ids[0]: come[name][0] for name, ids in gone.items() if len(ids) == len(come.get(name, ())) == 1}


def followed_ids(tasks: Iterable[str], renamed: Mapping[str, str], gone: Collection[str]) -> list[str]:
    """The same tasks by their new ids, without those that are gone."""
    return [renamed.get(task, task) for task in tasks if task not in gone]


def followed_links(
    predecessors: Sequence[str], renamed: Mapping[str, str], gone: Mapping[str, Sequence[str]]
) -> list[str]:
    """A task's predecessors by their new ids. One that is `gone` gives way to its own predecessors."""
    seen: dict[str, None] = {}
    waiting = list(reversed(predecessors))
    while waiting:
        if (task := waiting.pop()) not in seen:
            seen[task] = None
            waiting += reversed(gone.get(task, ()))
    return followed_ids(seen, renamed, gone)


def followed_rules(rules: Rules, renamed: Mapping[str, str], gone: Collection[str]) -> Rules:
    """The rules with the new ids. One that loses all but one of its tasks goes."""

    def groups(old: Sequence[Sequence[str]]) -> list[list[str]]:
        new = [(group, followed_ids(group, renamed, gone)) for group in old]
        return [now for was, now in new if len(now) > 1 or len(now) == len(was)]

    allowed = {renamed.get(task, task): at for task, at in rules.allowed_stations.items() if task not in gone}
    return replace(
        rules, together=groups(rules.together), apart=groups(rules.apart), allowed_stations=allowed
    )


def _ids_by_name(tasks: Sequence[Task], others: Sequence[Task]) -> dict[str, list[str]]:
    """The named tasks that are not among the others under the same id and name."""
    unchanged = {(task.id, task.name) for task in others}
    ids: dict[str, list[str]] = {}
    for task in tasks:
        if task.name and (task.id, task.name) not in unchanged:
            ids.setdefault(task.name, []).append(task.id)
    return ids
