"""The table of scenarios as a planner reads it, for the command line and the app."""

import textwrap
from collections.abc import Callable, Mapping
from typing import Any

from mmulb.flow.verdict import output_phrase
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.numbers import efficiency_text, figure
from mmulb.model.plan import Plan
from mmulb.model.plurals import count
from mmulb.studies.scenarios import EQUIPMENT, have_same_demand, scenario_table
from mmulb.studies.wording import LAYOUT_NAMES


def scenario_columns(
    scenarios: Mapping[str, Balance], plans: list[Plan | None], line: Instance | None = None
) -> dict[str, list[str]]:
    """The comparison, without the columns that would be empty.

    plans: one for each scenario.
    line: as it is now, so that a scenario for another demand or other times is marked.
    """
    table, balances = scenario_table(scenarios, plans), scenarios.values()

    def texts(name: str, show: Callable[[Any], str] = str) -> list[str]:
        return ["" if value is None else show(value) for value in table.get(name, ())]

    def times(name: str) -> list[str]:
        pairs = zip(table[name], table["time_unit"], strict=True)
        return ["" if time is None else f"{figure(time)} {unit}".strip() for time, unit in pairs]

    has_models = any(len(balance.instance.models) > 1 for balance in balances)
    columns = {
        "Scenario": texts("scenario"),
        "Made for": [_differences(balance.instance, line) for balance in balances] if line else [],
        "Operators": [str(balance.head_count) for balance in balances],
        "Real output": [output_phrase(plan) for plan in plans],
        "Cycle time": times("cycle_time"),
        "Takt": [] if table["takt"] == table["cycle_time"] else times("takt"),
        "Efficiency": texts("efficiency", efficiency_text),
        "Holds": texts("violations", lambda faults: f"no: {count(faults, 'fault')}" if faults else "yes"),
        "Tasks moved": texts("tasks_moved"),
        **{
            f"{name.removeprefix(EQUIPMENT)} (number)": texts(name)
            for name in table
            if name.startswith(EQUIPMENT)
        },
        "Layout": texts("layout", LAYOUT_NAMES.__getitem__),
        "Unevenness": times("smoothness"),
        "Task groups": texts("groups"),
        "Crossovers": texts("crossovers"),
        "Highest peak": times("highest_peak") if has_models else [],
        "Demand": texts("demand", _shortened),
        "Launch sequence": texts("sequence", _shortened),
    }
    return {title: cells for title, cells in columns.items() if any(cells)}


def _differences(own: Instance, line: Instance) -> str:
    if own.index.keys() != line.index.keys():
        return "other tasks"
    differences = []
    if not have_same_demand(own, line):
        differences.append("another demand")
    if any(task.times != line.task(task.id).times for task in own.tasks):
        differences.append("other times")
    return ", ".join(differences)


def _shortened(text: str) -> str:
    return textwrap.shorten(text, 60, placeholder=" ...")
