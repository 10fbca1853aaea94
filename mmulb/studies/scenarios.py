"""Scenarios: balances by name, each with its own version of the line, compared in one table."""

from __future__ import annotations

from collections.abc import Container, Mapping
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from mmulb.model.balance import Balance
from mmulb.model.instance import Layout
from mmulb.model.moves import moves_between

if TYPE_CHECKING:
    import pandas as pd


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


def scenario_rows(scenarios: Mapping[str, Balance]) -> list[ScenarioRow]:
    first = next(iter(scenarios.values()), None)
    return [_row(name, balance, first or balance) for name, balance in scenarios.items()]


def compare_scenarios(scenarios: Mapping[str, Balance]) -> pd.DataFrame:
    """One row for each scenario. Tasks moved are counted from the first."""
    import pandas as pd  # slow to import, and the command line rarely needs it

    frame = pd.DataFrame(scenario_rows(scenarios), columns=list(ScenarioRow._fields))
    return frame.astype({"tasks_moved": "Int64"})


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
        highest_peak=max(balance.peak_loads),
        violations=len(balance.violations),
        tasks_moved=len(moves_between(first, balance)) if have_same_tasks(first, balance) else None,
        demand=", ".join(f"{model.name} {model.demand:g}" for model in line.models),
    )
