"""Named balances in one JSON file. Unlike a saved result, it may hold balances that break the line."""

import os
from collections.abc import Mapping
from typing import Any

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.reading.formats.task_list import is_json, parse
from mmulb.reading.source import Source, decode, load
from mmulb.saving import documents
from mmulb.saving.json_fields import Fields
from mmulb.saving.packing import json_bytes
from mmulb.saving.write import save_bytes

MOST_SCENARIOS = 30


def write_scenarios(scenarios: Mapping[str, Balance], path: str | os.PathLike[str]) -> None:
    """Save `scenarios` to `path` as JSON: balances by name, each with its own version of the line."""
    save_bytes(to_scenario_file(scenarios), path)


def read_scenarios(source: Source) -> dict[str, Balance]:
    """The scenarios in `source`, a path, bytes or an open file, with every figure worked out again."""
    content = load(source)[0]
    if not holds_scenarios(content):
        raise InputError("This is not a file of scenarios saved by mmulb.")
    fields = documents.open_document(parse(decode(content)[0]), documents.SCENARIOS_FORMAT, "the scenarios")
    tables, saved = fields.objects("task_tables", "task table"), fields.objects("scenarios", "scenario")
    _check_count(len(saved))
    scenarios: dict[str, Balance] = {}
    for scenario in saved:
        if (name := scenario.text("name")) in scenarios:
            raise InputError(f"Two scenarios are named {name!r}.")
        try:
            scenarios[name] = _balance(scenario, tables)
        except InputError as error:
            raise InputError(*(f"Scenario {name!r}: {p.message}" for p in error.problems)) from None
    return scenarios


def holds_scenarios(content: bytes) -> bool:
    """Whether a file is meant as one of these, even a damaged one."""
    try:
        text = decode(content)[0]
    except InputError:
        return False
    return is_json(text) and f'"{documents.SCENARIOS_FORMAT}"' in text


def scenarios_to_document(scenarios: Mapping[str, Balance]) -> documents.Document:
    """Scenarios mostly share their tasks, which are therefore saved once."""
    _check_count(len(scenarios))
    tables: list[Any] = []
    saved = []
    for name, balance in scenarios.items():
        line = documents.instance_to_document(balance.instance)
        # A large file lists times in the order of the models, so that order is part of a table.
        if (table := (line.pop("tasks"), [model["name"] for model in line["models"]])) not in tables:
            tables.append(table)
        entry = {"name": str(name), "task_table": tables.index(table), "instance": line}
        saved.append(entry | documents.balance_to_document(balance))
    return {
        "format": documents.SCENARIOS_FORMAT,
        "version": max(documents.version_for(balance.instance, balance) for balance in scenarios.values()),
        "task_tables": [{"tasks": tasks} for tasks, _ in tables],
        "scenarios": saved,
    }


def to_scenario_file(scenarios: Mapping[str, Balance]) -> bytes:
    return json_bytes(scenarios_to_document(scenarios))


def _check_count(count: int) -> None:
    if not 1 <= count <= MOST_SCENARIOS:
        raise InputError(f"A file holds from 1 to {MOST_SCENARIOS} scenarios, not {count:,}.")


def _balance(scenario: Fields, tables: list[Fields]) -> Balance:
    if (place := scenario.count("task_table")) >= len(tables):
        raise InputError(f"Its task table is number {place}, which the file does not have.")
    document = scenario.part("instance", required=True).numbers() | {"tasks": tables[place].get("tasks")}
    line = documents.instance_from_document(document)
    if line.cycle_time is None:
        raise InputError("It has no cycle time.")
    return documents.balance_from_document(line, scenario)
