"""Scenarios: balances by name, each with its own version of the line, compared in one table."""

from __future__ import annotations

from collections.abc import Container, Mapping
from itertools import count
from typing import TYPE_CHECKING, Any, NamedTuple

from mmulb.errors import InputError
from mmulb.flow.simulation import as_launched
from mmulb.model.balance import Balance
from mmulb.model.instance import Layout
from mmulb.model.moves import moves_between

if TYPE_CHECKING:
    import pandas as pd

# The columns that count equipment begin with this, and end with its kind.
EQUIPMENT = "equipment: "


class ScenarioRow(NamedTuple):
    """`tasks_moved` counts from the first scenario, and is None if their tasks differ."""

    scenario: str
    stations: int
    cycle_time: float
    time_unit: str
    layout: Layout
    efficiency: float
    smoothness: float
    groups: int
    crossovers: int
    highest_peak: float
    violations: int
    tasks_moved: int | None
    demand: str


def scenario_table(scenarios: Mapping[str, Balance]) -> dict[str, list[Any]]:
    """A `ScenarioRow` for each, by column. Further columns are there only if some scenario uses them."""
    balances = list(scenarios.values())
    rows = [_row(name, balance, balances[0]) for name, balance in scenarios.items()]
    table: dict[str, list[Any]] = {name: [getattr(row, name) for row in rows] for name in ScenarioRow._fields}
    if any(balance.instance.rules.share_long_tasks for balance in balances):
        table["operators"] = [balance.head_count for balance in balances]
    if any(balance.launch for balance in balances):
        launches = [balance.launch for balance in balances]
        table["sequence"] = [launch and ", ".join(launch.sequence) for launch in launches]
        table["spare_pieces"] = [launch and sum(launch.spare) for launch in launches]
        table["planned_output"] = [b.launch and _planned_output(b) for b in balances]
    needs = [balance.equipment_needed for balance in balances]
    for kind in sorted(set().union(*needs)):
        table[EQUIPMENT + kind] = [needed.get(kind, 0) for needed in needs]
    return table


def compare_scenarios(scenarios: Mapping[str, Balance]) -> pd.DataFrame:
    """One row for each scenario. Tasks moved are counted from the first."""
    import pandas as pd  # slow to import, and the command line rarely needs it

    frame = pd.DataFrame(scenario_table(scenarios))
    return frame.astype({name: "Int64" for name in ("tasks_moved", "spare_pieces") if name in frame})


def _planned_output(balance: Balance) -> float | None:
    try:
        return as_launched(balance).output
    except InputError:
        return None


def have_same_tasks(one: Balance, other: Balance) -> bool:
    return one.station_of.keys() == other.station_of.keys()


def free_name(name: str, taken: Container[str]) -> str:
    """`name`, or else `name (2)`, so that no scenario replaces another."""
    numbered = (f"{name} ({number})" for number in count(2))
    return next(other for other in numbered if other not in taken) if name in taken else name


def _row(name: str, balance: Balance, first: Balance) -> ScenarioRow:
    line = balance.instance
    return ScenarioRow(
        scenario=name,
        stations=len(balance.stations),
        cycle_time=line.cycle,
        time_unit=line.time_unit,
        layout=line.layout,
        efficiency=balance.efficiency,
        smoothness=balance.smoothness,
        groups=balance.groups,
        crossovers=len(balance.crossovers),
        highest_peak=max(
            peak / crew for peak, crew in zip(balance.peak_loads, balance.operators, strict=True)
        ),
        violations=len(balance.violations),
        tasks_moved=len(moves_between(first, balance)) if have_same_tasks(first, balance) else None,
        demand=", ".join(f"{model.name} {model.demand:g}" for model in line.models),
    )
