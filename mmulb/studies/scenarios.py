"""Scenarios: balances by name, each with its own version of the line, compared in one table."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from itertools import count
from typing import TYPE_CHECKING, Any, NamedTuple

from mmulb.model.balance import Balance
from mmulb.model.instance import Instance, Layout
from mmulb.model.moves import moves_between
from mmulb.model.plan import Plan
from mmulb.studies.real_output import output_fields, plan_of

if TYPE_CHECKING:
    import pandas as pd

# The columns that count equipment begin with this, and end with its kind.
EQUIPMENT = "equipment: "


class ScenarioRow(NamedTuple):
    """A scenario's figures. `tasks_moved` counts from the first, and is None if their tasks differ."""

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


def scenario_table(
    scenarios: Mapping[str, Balance], plans: Sequence[Plan | None] | None = None
) -> dict[str, list[Any]]:
    """A `ScenarioRow` and the real output of each, by column. Others are there only if a scenario uses them.

    plans: that of each scenario, if they are known already.
    """
    balances = list(scenarios.values())
    plans = [plan_of(balance) for balance in balances] if plans is None else plans
    rows = [_row(name, balance, balances[0]) for name, balance in scenarios.items()]
    table: dict[str, list[Any]] = {name: [getattr(row, name) for row in rows] for name in ScenarioRow._fields}
    table["takt"] = [balance.instance.demand_takt for balance in balances]
    outputs = [output_fields(plan) for plan in plans]
    table |= {name: [output[name] for output in outputs] for name in output_fields(None)}
    table["spare_pieces_needed"] = [plan.spare_pieces if plan else None for plan in plans]
    if any(b.instance.rules.share_long_tasks or b.head_counts for b in balances):
        table["operators"] = [balance.head_count for balance in balances]
    if any(balance.launch for balance in balances):
        launches = [balance.launch for balance in balances]
        table["sequence"] = [launch and ", ".join(launch.sequence) for launch in launches]
        table["spare_pieces"] = [launch and sum(launch.spare) for launch in launches]
        table["planned_output"] = [
            output if plan and plan.launch == launch else None
            for output, plan, launch in zip(table["real_output"], plans, launches, strict=True)
        ]
    needs = [balance.equipment_needed for balance in balances]
    for kind in sorted(set().union(*needs)):
        table[EQUIPMENT + kind] = [needed.get(kind, 0) for needed in needs]
    return table


def compare_scenarios(scenarios: Mapping[str, Balance]) -> pd.DataFrame:
    """One row for each scenario, with its real output. Tasks moved are counted from the first.

    scenarios: balances by name. One that carries no plan is rated with a quick one.
    """
    import pandas as pd  # slow to import, and the command line rarely needs it

    frame = pd.DataFrame(scenario_table(scenarios))
    counts = ("tasks_moved", "spare_pieces", "spare_pieces_needed")
    return frame.astype({name: "Int64" for name in counts if name in frame})


def have_same_tasks(one: Balance, other: Balance) -> bool:
    return one.station_of.keys() == other.station_of.keys()


def have_same_demand(one: Instance, other: Instance) -> bool:
    return (one.models, one.demand_takt) == (other.models, other.demand_takt)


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
            peak / operators for peak, operators in zip(balance.peak_loads, balance.operators, strict=True)
        ),
        violations=len(balance.violations),
        tasks_moved=len(moves_between(first, balance)) if have_same_tasks(first, balance) else None,
        demand=", ".join(f"{model.name} {model.demand:g}" for model in line.models),
    )
