"""The message for an impossible line: which of its rules are to blame."""

import dataclasses
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from mmulb.model.fields import Field
from mmulb.model.instance import Instance
from mmulb.model.naming import name_positions
from mmulb.model.numbers import figure
from mmulb.model.plurals import count
from mmulb.runtime.run import Run
from mmulb.search.contradictions import MOST_NAMED, name_tasks, plain_contradiction

# A rule that only permits something is never to blame.
_PERMISSIONS = ("share_long_tasks",)
# The kinds of field that list several rules, each of which can be dropped alone.
_LISTS = ("groups", "names")


class Item(NamedTuple):
    """One rule that could be dropped alone: a field of Rules, with its value or one of its entries."""

    field: Field
    entry: Any


def explain(
    instance: Instance, is_impossible: Callable[[Instance], bool], run: Run, stations: int | None = None
) -> str:
    """The message for an impossible line. It drops every rule without which the line is still impossible."""
    items = _items(instance)
    chunk = len(items)
    while chunk > 1:
        chunk, start = (chunk + 1) // 2, 0
        while start < len(items) and not run.interrupted():
            others = items[:start] + items[start + chunk :]
            if others and is_impossible(_with_only(instance, others)):
                items = others
            else:
                start += chunk
    reason = plain_contradiction(_with_only(instance, items))
    limit = (
        f"a cycle time of {figure(instance.cycle)}"
        if stations is None
        else f"at most {name_head_count(instance, stations)}"
    )
    reason = (
        reason
        or f"No balance keeps {'it' if len(items) == 1 else 'them all'}, given the precedence and {limit}."
    )
    lead = "this rule cannot be kept" if len(items) == 1 else "these rules contradict each other"
    lines = [f"- {_describe(instance, item)}" for item in items[:MOST_NAMED]]
    if len(items) > MOST_NAMED:
        lines.append(f"- and {len(items) - MOST_NAMED} more")
    return "\n".join([f"A balance is impossible, because {lead}:", *lines, reason])


def name_head_count(instance: Instance, operators: int) -> str:
    return count(operators, "operator" if instance.rules.share_long_tasks else "station")


def _items(instance: Instance) -> list[Item]:
    items = []
    for field in instance.rule_fields:
        value = getattr(instance.rules, field.name)
        if field.kind == "stations":
            entries = list(value.items())
        else:
            entries = value if field.kind in _LISTS else [value]
        items += [Item(field, entry) for entry in entries if field.name not in _PERMISSIONS]
    return items


def _with_only(instance: Instance, items: Sequence[Item]) -> Instance:
    values: dict[str, Any] = {}
    for field in instance.rule_fields:
        entries = [item.entry for item in items if item.field.name == field.name]
        if field.kind == "stations":
            values[field.name] = dict(entries)
        elif field.kind in _LISTS:
            values[field.name] = entries
        elif not entries and field.name not in _PERMISSIONS:
            values[field.name] = field.default
    return instance.replace(rules=dataclasses.replace(instance.rules, **values))


def _describe(instance: Instance, item: Item) -> str:
    field, entry = item
    if field.kind == "stations":
        value = f"task {instance.task(entry[0]).label} only at {name_positions(entry[1])}"
    elif field.kind == "names":
        value = f"only one {entry}, for tasks {name_tasks(instance, instance.single_equipment_tasks[entry])}"
    else:
        value = f"tasks {name_tasks(instance, entry)}" if field.kind == "groups" else figure(entry)
    return f"{field.label.lower()}: {value}"
