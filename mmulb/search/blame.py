"""The message for an impossible line: which of its rules are to blame."""

import dataclasses
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from mmulb.model.instance import Instance
from mmulb.model.naming import name_stations
from mmulb.model.numbers import show
from mmulb.model.parts import Rules
from mmulb.model.plurals import count
from mmulb.runtime.run import Run
from mmulb.search.contradictions import MOST_NAMED, name_tasks, plain_contradiction


class Item(NamedTuple):
    """One rule: a field of Rules, and one of its entries."""

    kind: str
    entry: Any


def explain(
    instance: Instance, is_impossible: Callable[[Instance], bool], run: Run, stations: int | None = None
) -> str:
    """The message for an impossible line. It drops every rule without which the line is still impossible."""
    items = _items(instance.rules)
    chunk = len(items)
    while chunk > 1:
        chunk, start = (chunk + 1) // 2, 0
        while start < len(items) and not run.interrupted():
            others = items[:start] + items[start + chunk :]
            if others and is_impossible(instance.replace(rules=_rules(others))):
                items = others
            else:
                start += chunk
    reason = plain_contradiction(instance.replace(rules=_rules(items)))
    limit = (
        f"a cycle time of {show(instance.cycle)}"
        if stations is None
        else f"at most {count(stations, 'station')}"
    )
    reason = (
        reason
        or f"No balance keeps {'it' if len(items) == 1 else 'them all'}, given the precedence and {limit}."
    )
    lead = "this rule cannot be kept" if len(items) == 1 else "these rules contradict each other"
    lines = [f"- {_describe(instance, item)}" for item in items[:MOST_NAMED]]
    more = [f"- and {len(items) - MOST_NAMED} more"] * (len(items) > MOST_NAMED)
    return "\n".join([f"A balance is impossible, because {lead}:", *lines, *more, reason])


def _items(rules: Rules) -> list[Item]:
    return [
        *(Item("together", group) for group in rules.together),
        *(Item("apart", group) for group in rules.apart),
        *(Item("allowed_stations", entry) for entry in rules.allowed_stations.items()),
        *(
            Item(kind, getattr(rules, kind))
            for kind in ("peak_limit", "crossover_time")
            if getattr(rules, kind)
        ),
    ]


def _rules(items: Sequence[Item]) -> Rules:
    def entries(kind: str) -> list[Any]:
        return [item.entry for item in items if item.kind == kind]

    listed = Rules(
        together=entries("together"),
        apart=entries("apart"),
        allowed_stations=dict(entries("allowed_stations")),
    )
    return dataclasses.replace(
        listed, **{kind: entry for kind, entry in items if kind in ("peak_limit", "crossover_time")}
    )


def _describe(instance: Instance, item: Item) -> str:
    if item.kind == "allowed_stations":
        task, stations = item.entry
        return f"allowed stations: task {instance.task(task).label} only at {name_stations(stations)}"
    if item.kind in ("together", "apart"):
        return f"{item.kind}: tasks {name_tasks(instance, item.entry)}"
    return f"{item.kind.replace('_', ' ')}: {show(item.entry)}"
