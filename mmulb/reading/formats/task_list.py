"""JSON that is not one of our documents: a list of tasks in any usual shape, laid out as Sheets."""

import json
import re
import sys
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import islice, zip_longest
from typing import Any

from mmulb.errors import InputError
from mmulb.reading.formats import json_shapes
from mmulb.reading.sheet import Cell, Sheet, require_within_limits, trim
from mmulb.reading.tables.words import lexicon
from mmulb.reading.tables.words.headers import Kind, classify, mentions

_START = re.compile(r'(?!\[\[[^\W\d]+\]\])\s*(?://.*\n\s*)?(\{\s*["}]|\[\s*[\[{\]"\d]|[\[{]\s*$|\{\s*\n)')
Part = tuple[str, Any, str]  # a list or map with its name, and the name of the object that holds it

_MOST_DEPTH = 4
_MOST_PARTS = 100
_TABLE_NAMES = (Kind.TASK, Kind.TIME, Kind.PREDECESSORS, Kind.SUCCESSORS, Kind.MODEL, Kind.DEMAND)


def is_json(text: str) -> bool:
    return bool(_START.match(text))


def parse(text: str, *, numbers_as_text: bool = False) -> Any:
    """One JSON value, or a list of them for JSON Lines. As text, the id 1.10 stays apart from 1.1."""
    number = sys.intern if numbers_as_text else None
    decoder = json.JSONDecoder(object_pairs_hook=_object, parse_float=number, parse_int=number)
    values, position, space = [], 0, re.compile(r"\s*")
    try:
        while (gap := space.match(text, position)) and gap.end() < len(text):
            value, position = decoder.raw_decode(text, gap.end())
            values.append(value)
        json.dumps(values, ensure_ascii=False).encode()  # half a surrogate pair could never be saved again
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"The JSON is broken at {where}: {error.msg}.") from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise InputError("The JSON is nested too deeply, or holds an invalid number or text.") from None
    return values[0] if len(values) == 1 else values


def read_sheets(text: str) -> list[Sheet]:
    data = parse(text, numbers_as_text=True)
    if isinstance(data, dict):
        require_within_limits(1, len(data))
        data = json_shapes.records_of_frame(data) or json_shapes.with_ids_from_zero(data)
    if isinstance(data, list) or _is_keyed_table(data) or _is_columns(data):
        return [_table("tasks", data, [], [])]
    settings: list[list[Cell]] = []
    parts = list(islice(_parts(data, settings, "", 0), _MOST_PARTS + 1))
    if len(parts) > _MOST_PARTS:
        raise InputError(f"The JSON has over {_MOST_PARTS} lists. Put the tasks in one list called 'tasks'.")
    by_kind = {classify(name).kind: value for name, value, _ in parts}
    models = _names(by_kind.get(Kind.MODEL) or by_kind.get(Kind.DEMAND, []))
    ids = _names(by_kind.get(Kind.TASK, []))
    sheets = [_table(name, value, models, ids) for name, value, _ in parts]
    names = Counter(sheet.name for sheet in sheets)
    for sheet, (name, _, owner) in zip(sheets, parts, strict=True):
        if names[sheet.name] > 1:  # each variant has its own list
            sheet.name = owner if classify(name).kind in (Kind.TASK, Kind.TIME) else f"{name} of {owner}"
    return [*sheets, Sheet(rows=settings, name="settings", from_json=True)]


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        name = Counter(name for name, _ in pairs).most_common(1)[0][0]
        raise InputError(f"The JSON has the field {name!r} twice in one object.")
    return fields


def _is_keyed_table(data: Mapping[str, Any]) -> bool:
    """{"A": {"time": 4}, "B": {"time": 2}}"""
    records = [value for value in data.values() if isinstance(value, dict)]
    return 0 < len(data) == sum(any(classify(field).kind is Kind.TIME for field in r) for r in records)


def _is_columns(data: Mapping[str, Any]) -> bool:
    """{"id": ["A", "B"], "time": [4, 2]}"""
    lengths = {len(value) if isinstance(value, list) else -1 for value in data.values()}
    has_times = any(classify(name).kind is Kind.TIME for name in data)
    has_pairs = any(mentions(name, lexicon.LINKS) for name in data)
    return has_times and len(lengths) == 1 and -1 not in lengths and not has_pairs


def _parts(data: Mapping[str, Any], settings: list[list[Cell]], owner: str, depth: int) -> Iterator[Part]:
    """The lists and maps that may be tables. Plain values go to `settings`, and wrappers are opened."""
    texts = {name: value for name, value in data.items() if isinstance(value, str)}
    owner = next((texts[name] for name in texts if classify(name).kind in (Kind.NAME, Kind.MODEL)), owner)
    for name, value in data.items():
        kind = classify(name).kind
        if not isinstance(value, list | dict):
            settings.append([name, _cell(value)])
        elif isinstance(value, dict) and kind is None and json_shapes.is_adjacency(name, value):
            yield "successors", value, owner
        elif isinstance(value, dict) and depth < _MOST_DEPTH and kind not in _TABLE_NAMES:
            yield from _parts(value, settings, name, depth + 1)
        else:
            yield name, value, owner


def _names(items: Any) -> list[str]:
    return [str(item.get("name", item.get("id", "")) if isinstance(item, dict) else item) for item in items]


def _table(name: str, data: Any, models: list[str], ids: list[str]) -> Sheet:
    kind = classify(name).kind
    if isinstance(data, dict):
        by_task = json_shapes.times_by_task(data, ids) if kind is Kind.TIME else data
        data = _records_of_map(name, by_task, kind)
    if records := json_shapes.without_groups(name, data):
        name, kind, data = "tasks", Kind.TASK, records
    elif kind is Kind.TIME and not any(isinstance(item, dict) for item in data):
        tasks = ids or range(1, len(data) + 1)
        data = [{"id": task, "time": time} for task, time in zip_longest(tasks, data)]
    elif kind is Kind.DEMAND and len(data) == len(models) and all(isinstance(item, str) for item in data):
        data = [{"model": model, "demand": amount} for model, amount in zip(models, data, strict=True)]
    if data and all(isinstance(item, dict) for item in data):
        return _sheet_of_records(name, data, models, about_models=kind in (Kind.MODEL, Kind.DEMAND))
    rows = [list(map(_cell, item)) if isinstance(item, list) else [_cell(item)] for item in data]
    return Sheet(rows=[[], *rows], name=name, from_json=True)


def _records_of_map(name: str, data: dict[str, Any], kind: Kind | None) -> list[dict[str, Any]]:
    if _is_columns(data):
        return [dict(zip(data, values, strict=True)) for values in zip(*data.values(), strict=True)]
    if kind in (Kind.MODEL, Kind.DEMAND):
        return [{"model": k, **(v if isinstance(v, dict) else {"demand": v})} for k, v in data.items()]
    if kind is Kind.TASK:
        return [{"id": k, **(v if isinstance(v, dict) else {"time": v})} for k, v in data.items()]
    return [{"id": key, name: value} for key, value in data.items()]


def _sheet_of_records(name: str, records: list[Any], models: list[str], *, about_models: bool) -> Sheet:
    require_within_limits(len(records), len(set().union(*records)))
    if not models:
        records = json_shapes.with_readings_apart(records)
    flat = [dict(_flatten(record, models)) for record in records]
    keys = list(dict.fromkeys(key for record in flat for key in record))
    require_within_limits(len(flat), len(keys))
    headers: list[Cell] = [f"{field} {model}".strip() for field, model in keys]
    if about_models and not any(classify(field).kind is Kind.MODEL for field, _ in keys):
        labels = [k for k, (f, _) in enumerate(keys) if classify(f).kind in (Kind.NAME, Kind.ID)]
        headers = ["model" if [k] == labels[-1:] else "" if k in labels else h for k, h in enumerate(headers)]
    rows = [[record.get(key, "") for key in keys] for record in flat]
    of_column = {column: model for column, (_, model) in enumerate(keys) if model}
    return Sheet(rows=[headers, *rows], name=name, models=of_column, from_json=True)


def _flatten(record: dict[str, Any], models: list[str]) -> Iterator[tuple[tuple[str, str], Cell]]:
    """Each field as ((name, model), cell). A map or list of times becomes one field for each model."""
    for field, value in record.items():
        kind = classify(field).kind
        if kind is Kind.TIME and isinstance(value, list):
            value = _times_by_model(value, models)
        if kind not in (Kind.TIME, Kind.MODEL) or not isinstance(value, dict):
            yield (field, ""), _cell(value)
        elif (parts := {key.lower(): part for key, part in value.items()}).keys() == {"value", "unit"}:
            yield (field, ""), f"{parts['value']} {parts['unit']}"
        else:
            yield from (((field, model), _cell(time)) for model, time in value.items())


def _times_by_model(times: list[Any], models: list[str]) -> dict[str, Any]:
    if all(isinstance(item, dict) and len(item) == 2 for item in times):
        pairs = (sorted(item, key=lambda key: classify(key).kind is Kind.TIME) for item in times)
        return {str(item[model]): item[time] for item, (model, time) in zip(times, pairs, strict=True)}
    names = models if len(models) == len(times) else [f"Model {k + 1}" for k in range(len(times))]
    return dict(zip(names, times, strict=True))


def _cell(value: Any, depth: int = 0) -> Cell:
    if isinstance(value, dict):  # a reference such as {"id": 3}, or predecessors by model
        ids = [item for key, item in value.items() if classify(key).kind in (Kind.ID, Kind.TASK)]
        value = ids[:1] or list(value.values())
    if isinstance(value, list) and all(type(item) is str and item.isalnum() for item in value):
        return tuple(value) or ""
    if isinstance(value, list) and depth < _MOST_DEPTH:
        cells = (_cell(item, depth + 1) for item in value)
        return tuple(str(x) for cell in cells for x in (cell if isinstance(cell, tuple) else [cell])) or ""
    return "" if value is None else trim(str(value))
