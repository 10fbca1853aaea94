"""What the workbook and the report both say about a balance."""

from collections.abc import Iterator
from numbers import Integral
from typing import NamedTuple

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.naming import name_stations
from mmulb.model.numbers import show
from mmulb.model.result import Result
from mmulb.solve import lower_bound

Subject = Instance | Result | Balance

# A station's table has a column for each model only while that fits a page.
_MOST_MODEL_COLUMNS = 6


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


class Step(NamedTuple):
    """A row of a station's work. `times` holds the mean time and then those of the shown models."""

    order: int | None
    side: str
    task: str
    name: str
    times: list[float]


def contents(subject: Subject, chosen: int | None = None) -> Contents:
    """`chosen` is a place in a result's balances. Without it, the recommended one is taken."""
    if isinstance(subject, Result):
        count = len(subject.balances)
        if chosen is not None and not (isinstance(chosen, Integral) and 0 <= chosen < count):
            raise InputError(f"The chosen balance is {chosen!r}, but must be a place from 0 to {count - 1}.")
        return Contents(
            subject.instance, subject, subject.recommended if chosen is None else subject.balances[chosen]
        )
    if chosen is not None:
        raise InputError("Only a result has balances to choose from.")
    if isinstance(subject, Balance):
        return Contents(subject.instance, None, subject)
    if isinstance(subject, Instance):
        return Contents(subject)
    raise InputError(f"Expected an instance, a balance or a result, not {type(subject).__name__}.")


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
    return f"{shape} · tasks: {len(instance.tasks):,} · models: {len(instance.models)}"


def key_figures(balance: Balance) -> list[Figure]:
    line, unit = balance.instance, balance.instance.time_unit
    return [
        Figure("Stations", len(balance.stations), "", "One operator each"),
        Figure("Cycle time", line.cycle, unit, "The time between two products"),
        Figure("Efficiency", balance.efficiency, "", "The share of operators' time spent on tasks", True),
        Figure("Smoothness", balance.smoothness, unit, "How uneven the loads are; 0 is even"),
        Figure("Task groups", balance.groups, "", "Linked sets of tasks within stations"),
        Figure("Relatedness", balance.relatedness, "", "Lower means more related work"),
        Figure("Crossovers", len(balance.crossovers), "", "Stations that work on both legs"),
        Figure("Highest peak", max(balance.peak_loads), unit, "A station's load under its heaviest models"),
    ]


def proofs(result: Result | None) -> Iterator[str]:
    """What is known to be best, and what is not."""
    if result is None:
        return
    fewest, bound = result.fewest_stations, result.lower_bound
    if result.stations_proven:
        yield f"Proven: no line with fewer stations than {fewest} exists."
    else:
        yield f"Fewest stations found: {fewest}. At least {bound} {'is' if bound == 1 else 'are'} needed."
    if result.cycle_time_proven:
        lead = "Also proven" if result.stations_proven else "Proven"
        yield f"{lead}: no shorter cycle time is possible with this many stations."
    elif result.cycle_time_bound:
        least = f"{show(result.cycle_time_bound)} {result.instance.time_unit}".strip()
        yield f"A shorter cycle time may be possible, but not under {least}."
    if result.front_proven:
        yield "The trade-off between smoothness and relatedness is proven too: no balance improves on it."
    else:
        yield "The trade-off between smoothness and relatedness is the best found; a better one may exist."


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
        yield f"Only at {name_stations(stations)}: {instance.task(task).label}."
    if rules.peak_limit is not None:
        yield f"No peak load above {show(rules.peak_limit)} times the cycle time."
    if rules.crossover_time:
        yield f"The walk at a crossover takes {show(rules.crossover_time)} {instance.time_unit}".strip() + "."


def shown_models(instance: Instance) -> list[str]:
    return (
        [model.name for model in instance.models] if 1 < len(instance.models) <= _MOST_MODEL_COLUMNS else []
    )


def with_unit(title: str, instance: Instance) -> str:
    return f"{title} ({instance.time_unit})" if instance.time_unit else title


def station_facts(balance: Balance, number: int) -> str:
    line, load = balance.instance, balance.loads[number - 1]
    facts = [f"Load {_rounded(load)} {line.time_unit}", f"{load / line.cycle:.0%} of the cycle time"]
    if len(line.models) > 1:
        facts.append(f"peak {_rounded(balance.peak_loads[number - 1])} {line.time_unit}")
    if number in balance.crossovers:
        facts.append("crossover")
    return " · ".join(map(str.strip, facts))


def _rounded(time: float) -> str:
    return show(round(time, 2 if time >= 1 else 4))


def step_headers(instance: Instance) -> list[str]:
    times = ["Mean time" if len(instance.models) > 1 else "Time", *shown_models(instance)]
    return ["Step", "Side", "Task", "Name", *(with_unit(title, instance) for title in times)]


def steps(balance: Balance, number: int) -> list[Step]:
    """The work of station `number` in order, with the walk of a crossover, and last its total."""
    line, station, models = balance.instance, balance.stations[number - 1], shown_models(balance.instance)
    front = "" if line.layout == "straight" else "Bend" if number == len(balance.stations) else "Entrance leg"
    rows = []
    for order, id in enumerate(station.tasks, 1):
        task, side = line.task(id), "Exit leg" if order > len(station.front) and front != "Bend" else front
        rows.append(Step(order, side, id, task.name, [line.mean_times[id], *(task.times[m] for m in models)]))
    if line.rules.crossover_time and number in balance.crossovers:
        walk = Step(None, "", "", "Walk between the legs", [line.rules.crossover_time] * (1 + len(models)))
        rows.insert(len(station.front), walk)
    loads = [balance.loads[number - 1], *(balance.model_loads[model][number - 1] for model in models)]
    return [*rows, Step(None, "", "", "Total", loads)]
