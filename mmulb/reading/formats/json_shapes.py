"""Shapes in which programs keep a line, each turned into the records or lists that a task list has."""

from collections.abc import Mapping
from typing import Any

from mmulb.reading.tables.words import lexicon
from mmulb.reading.tables.words.headers import Kind, announces_links, classify, mentions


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


def tasks_of_models(models: list[Any]) -> list[dict[str, Any]]:
    """[{"name": "Desk", "demand": 3, "tasks": [...]}] as a record for each task and model."""
    records = []
    for number, model in enumerate(models, 1):
        fields = {classify(k).kind: v for k, v in model.items()} if isinstance(model, dict) else {}
        tasks = fields.get(Kind.TASK)
        if not isinstance(tasks, list) or not all(isinstance(task, dict) for task in tasks):
            return []
        name = next((fields[k] for k in (Kind.MODEL, Kind.NAME, Kind.ID) if k in fields), f"Model {number}")
        records += [{"model": name, "demand": fields.get(Kind.DEMAND), **task} for task in tasks]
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
