"""Shapes in which programs keep a line, each turned into the records or lists that a task list has."""

from collections.abc import Mapping
from typing import Any

from mmulb.reading.tables.words import lexicon, plant_lexicon
from mmulb.reading.tables.words.headers import LABEL_KINDS, Kind, announces_links, classify, mentions

_MOST_DEPTH = 4


def records_of_frame(data: Mapping[str, Any]) -> list[dict[str, Any]]:
    """{"task": {"0": "A", "1": "B"}, "time": {"0": 4, "1": 2}}, as pandas saves a table."""
    columns = list(data.values())
    has_tasks = any(classify(name).kind in (Kind.ID, Kind.TASK) for name in data)
    if len(columns) < 2 or not has_tasks or not all(isinstance(column, dict) for column in columns):
        return []
    index = list(map(str, range(len(columns[0]))))
    if any(list(column) != index for column in columns):
        return []
    return [{"index": row, **{name: column[row] for name, column in data.items()}} for row in index]


def without_groups(name: str, groups: list[Any], depth: int = 0) -> list[dict[str, Any]]:
    """[{"name": "Desk", "tasks": [...]}] as a record for each task, with its group. Groups may be nested.

    They are models if they are called so, have a demand or share tasks. Empty if these are no such groups.
    """
    found: list[tuple[Any, Any, dict[str, Any]]] = []
    for number, group in enumerate(groups if _are_records(groups) and depth < _MOST_DEPTH else (), 1):
        lists = {key: value for key, value in group.items() if _are_records(value)}
        inner = (without_groups(key, v, depth + 1) or _as_tasks(name, key, v) for key, v in lists.items())
        fields = {classify(key).kind: value for key, value in group.items() if key not in lists}
        label = next((fields[k] for k in (Kind.MODEL, Kind.NAME, Kind.ID) if k in fields), f"Model {number}")
        # A task that stands among the groups has a time of its own.
        own = next(filter(None, inner), [group] if Kind.TIME in fields else [])
        found += [(label, fields.get(Kind.DEMAND), task) for task in own]
    if {id(task) for *_, task in found} <= set(map(id, groups)):
        return []
    tasks = {str([v for key, v in task.items() if classify(key).kind in LABEL_KINDS]) for *_, task in found}
    kind, has_demand = classify(name).kind, any(demand for _, demand, _ in found)
    is_shared = len(groups) > 1 and len(tasks) < 0.7 * len(found)
    if kind is not Kind.STATION and (kind is Kind.MODEL or has_demand or is_shared):
        return [{"model": label, "demand": demand, **task} for label, demand, task in found]
    return [{**task, name if kind is Kind.STATION else f"zone {depth}": label} for label, _, task in found]


def _as_tasks(outer: str, name: str, records: list[Any]) -> list[Any]:
    """The records if they are tasks, and not a task's own times, links or tools."""
    is_timed = any(classify(key).kind is Kind.TIME for record in records[:1] for key in record)
    kind, outer_kind = classify(name).kind, classify(outer).kind
    is_open = outer_kind not in (Kind.TASK, Kind.TIME) and kind not in (Kind.TIME, Kind.MODEL)
    return records if (is_timed and is_open) or (kind is Kind.TASK and (is_timed or is_open)) else []


def _are_records(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def with_readings_apart(records: list[Any]) -> list[Any]:
    """A list of stopwatch readings as a field for each. Beside a standard time, `times` is such a list."""
    lists = {key for record in records for key, value in record.items() if isinstance(value, list)}
    timed = [key for key in set().union(*records) - lists if classify(key).kind is Kind.TIME]
    has_standard = any(mentions(key, f"{lexicon.STANDARD}, normal, sam, smv") for key in timed)
    for key in lists:
        owners = [record for record in records if isinstance(record.get(key), list)]
        is_beside_time = has_standard or (timed and any(len(record[key]) > 3 for record in owners))
        if mentions(key, plant_lexicon.READING) or (classify(key).kind is Kind.TIME and is_beside_time):
            for record in owners:
                record.update((f"reading {k}", time) for k, time in enumerate(record.pop(key), 1))
    return records


def with_ids_from_zero(data: dict[str, Any]) -> dict[str, Any]:
    """{"times": [4, 2], "arcs": [[0, 1]]}: bare times are numbered from 1, unless the links count from 0."""
    lists = {name: value for name, value in data.items() if isinstance(value, list)}
    times = next((value for name, value in lists.items() if classify(name).kind is Kind.TIME), None)
    if not times or any(classify(name).kind in (Kind.ID, Kind.TASK) for name in data):
        return data
    links = [link for name, value in lists.items() if announces_links(name) for link in value]
    links = [link for link in links if isinstance(link, list)]
    named = [task for link in links for task in link]
    # Otherwise 0 stands for "none", or for the start of the line.
    is_task = ([] in links or all(len(link) == 2 for link in links)) and str(len(times)) not in named
    return {"task": list(map(str, range(len(times)))), **data} if "0" in named and is_task else data


def is_adjacency(name: str, data: Mapping[str, Any]) -> bool:
    """A graph as {"A": ["B"], "B": []}, as opposed to {"nodes": [...], "edges": [...]}."""
    return mentions(name, lexicon.LINKS) and all(
        isinstance(later, list) and not classify(task).exact and not announces_links(task)
        for task, later in data.items()
    )


def times_by_task(times: dict[str, Any], ids: list[str]) -> dict[str, Any]:
    """{"Desk": [4, 2], "Floor": [5, 3]} turned round. A map that goes by task stays as it is."""
    by_model = all(isinstance(own, list) and len(own) == len(ids) for own in times.values())
    if not ids or not by_model or not times.keys().isdisjoint(ids):
        return times
    return {task: {model: own[place] for model, own in times.items()} for place, task in enumerate(ids)}
