"""What the workbook, the report and the command line all say about a balance."""

from collections.abc import Iterator, Sized
from numbers import Integral
from typing import NamedTuple

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.categories import category_times
from mmulb.model.instance import Instance
from mmulb.model.naming import name_positions
from mmulb.model.numbers import figure, figure_up, show
from mmulb.model.plan import Plan, Plans
from mmulb.model.plurals import count
from mmulb.model.result import Result
from mmulb.saving.documents import without_stale_launch
from mmulb.solve import lower_bound
from mmulb.studies.playbook import Playbook

Subject = Instance | Result | Balance | Plan | Plans | Playbook

# A cycle time of more digits than these was worked out, and not typed.
_MOST_TYPED_DIGITS = 5
_MOST_TALLIED = 20


class Contents(NamedTuple):
    """What is being saved. An instance has no balance, and a balance on its own has no result."""

    instance: Instance
    result: Result | None = None
    balance: Balance | None = None


class Figure(NamedTuple):
    """A key figure. A share is from 0 to 1, and is shown as a percentage."""

    name: str
    value: float
    unit: str
    meaning: str
    is_share: bool = False


def contents(subject: Subject, chosen: int | None = None) -> Contents:
    """`chosen` is a place in a result's balances, among plans or in a playbook.

    By default it is the recommended one, except that a playbook is then about its whole line.
    """
    if isinstance(subject, Result):
        balance = (
            subject.recommended if chosen is None else subject.balances[_place(chosen, subject.balances)]
        )
        return Contents(subject.instance, subject, without_stale_launch(balance))
    if isinstance(subject, Plans):
        return contents(subject.picked if chosen is None else subject[_place(chosen, subject.plans)])
    if isinstance(subject, Playbook):
        if chosen is None:
            return Contents(subject.instance)
        entry = subject.head_counts[_place(chosen, subject.head_counts)]
        return Contents(entry.result.instance, entry.result, entry.balance)
    if chosen is not None:
        raise InputError("Only a result has balances to choose from.")
    if isinstance(subject, Plan):
        return contents(subject.balance)
    if isinstance(subject, Balance):
        return Contents(subject.instance, None, without_stale_launch(subject))
    if isinstance(subject, Instance):
        return Contents(subject)
    raise InputError(f"Expected an instance, a balance, a result or a plan, not {type(subject).__name__}.")


def _place(chosen: int, among: Sized) -> int:
    if not (isinstance(chosen, Integral) and 0 <= chosen < len(among)):
        raise InputError(f"The chosen balance is {chosen!r}, but must be a place from 0 to {len(among) - 1}.")
    return int(chosen)


def result_of_one(balance: Balance) -> Result:
    """A balance in the form that is saved and reopened. It claims nothing that needs a search."""
    line = balance.instance
    return Result(
        instance=line,
        balances=(balance,),
        algorithm="given",
        seed=0,
        seconds=0,
        lower_bound=lower_bound(line),
    )


def describe(instance: Instance) -> str:
    shape = "U-shaped line" if instance.layout == "u" else "Straight line"
    return f"{shape} · {count(len(instance.tasks), 'task')} · {count(len(instance.models), 'model')}"


def time_in(line: Instance, time: float) -> str:
    return f"{figure(time)} {line.time_unit}".strip()


def cycle_time(line: Instance) -> str:
    """As it was typed, or else rounded up, so that the balance holds if it is typed in again."""
    return _as_typed(line.cycle, line)


def takt(line: Instance) -> str:
    """Empty for a line without a demand."""
    return _as_typed(line.demand_takt, line) if line.demand_takt else ""


def _as_typed(time: float, line: Instance) -> str:
    is_typed = len(show(time).replace(".", "").strip("0")) <= _MOST_TYPED_DIGITS
    shown = figure(time, more_digits=2) if is_typed else figure_up(time)
    return f"{shown} {line.time_unit}".strip()


def efficiency_meaning(balance: Balance) -> str:
    if round(balance.efficiency, 9) > 1:
        return f"Overloaded: the tasks take {figure(100 * (balance.efficiency - 1))}% more time than there is"
    line = balance.instance
    if line.demand_takt and line.demand_takt != line.cycle:
        of_takt = balance.efficiency * line.cycle / line.demand_takt
        return f"The share of the cycle time spent on tasks. Of the takt it is {of_takt:.0%}"
    return "The share of operators' time spent on tasks"


def key_figures(balance: Balance) -> list[Figure]:
    line, unit, stations = balance.instance, balance.instance.time_unit, len(balance.stations)
    team = "One at each station" if stations == balance.head_count else f"At {count(stations, 'station')}"
    peak = max(
        load / operators for load, operators in zip(balance.peak_loads, balance.operators, strict=True)
    )
    figures = [
        Figure("Operators", balance.head_count, "", team),
        Figure("Cycle time", line.cycle, unit, "The most work that one operator may have"),
        Figure("Efficiency", balance.efficiency, "", efficiency_meaning(balance), True),
        Figure("Unevenness", balance.smoothness, unit, "0 is even loads. Also called smoothness"),
        Figure("Task groups", balance.groups, "", "Fewer keeps related work together"),
    ]
    if line.layout == "u":
        figures.append(Figure("Crossovers", len(balance.crossovers), "", "Stations that work on both legs"))
    if len(line.models) > 1:
        figures.append(Figure("Highest peak", peak, unit, "An operator's work with the heaviest models"))
    return figures


def tallies(balance: Balance) -> Iterator[str]:
    """The equipment by kind, and the work by category, where the line has any."""
    line = balance.instance
    kinds = [f"{many} × {kind}" for kind, many in balance.equipment_needed.items()]
    work = [
        f"{category} {time_in(line, time)} ({time / line.total_time:.0%})"
        for category, time in category_times(line).items()
        if time
    ]
    for title, items in (("Equipment", kinds), ("Work", work)):
        if items:
            more = f" and {len(items) - _MOST_TALLIED:,} more" if len(items) > _MOST_TALLIED else ""
            yield f"{title}: {', '.join(items[:_MOST_TALLIED])}{more}."


def pareto_title(result: Result) -> str:
    """The name for a balance that no other of the result beats. Only a proof makes that optimal."""
    return "Pareto-optimal" if result.front_proven else "Unbeaten"


def faults(balance: Balance, most: int) -> list[str]:
    messages = [violation.message for violation in balance.violations]
    return messages if len(messages) <= most else [*messages[:most], f"And {len(messages) - most:,} more."]


def rule_sentences(instance: Instance) -> Iterator[str]:
    rules = instance.rules
    for what, groups in (("At one station", rules.together), ("At different stations", rules.apart)):
        for group in groups:
            yield f"{what}: {', '.join(instance.task(task).label for task in group)}."
    for task, stations in rules.allowed_stations.items():
        yield f"Only at {name_positions(stations)}: {instance.task(task).label}."
    if rules.peak_limit is not None:
        yield f"No peak load above {show(rules.peak_limit)} times the cycle time."
    if cell := instance.cell:
        yield f"The work stands on {count(len(cell.benches), 'fixed bench')}."
    if cell and cell.walk_per_metre is not None:
        yield f"Walks are counted by distance, at {time_in(instance, cell.walk_per_metre)} a metre."
    elif rules.crossover_time:
        yield f"The walk at a crossover takes {time_in(instance, rules.crossover_time)}."
    if rules.max_equipment:
        yield f"At most {count(rules.max_equipment, 'kind')} of equipment at a station."
    for kind in rules.single_equipment:
        yield f"There is only one {kind}."
    if rules.share_long_tasks:
        yield "Operators share a task that is longer than the cycle time."


def with_unit(title: str, instance: Instance) -> str:
    return f"{title} ({instance.time_unit})" if instance.time_unit else title
