"""The saved forms of a line, a balance and a result, as plain data for JSON."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from mmulb.errors import InputError, Problem
from mmulb.model.balance import Balance
from mmulb.model.fields import Field
from mmulb.model.instance import Instance
from mmulb.model.launch import checked_launch
from mmulb.model.parts import RULE_FIELDS, TASK_FIELDS, Model, Rules, Task
from mmulb.model.result import Result, fronts_of
from mmulb.model.station import Station
from mmulb.saving import today_document
from mmulb.saving.cell_document import cell_in, cell_to_document
from mmulb.saving.checksum import checksum
from mmulb.saving.json_fields import Fields
from mmulb.saving.packing import unpacked
from mmulb.solve import lower_bound

INSTANCE_FORMAT = "mmulb-instance"
RESULT_FORMAT = "mmulb-result"
SCENARIOS_FORMAT = "mmulb-scenarios"
# The newest that can be read. A document is written in the oldest version that holds its line.
VERSION = 3

Document = dict[str, Any]

_TASK_FIELDS = ("id", "name", "times", "predecessors", *(field.name for field in TASK_FIELDS))
_INSTANCE_FIELDS = (
    *("format", "version", "name", "time_unit", "cycle_time", "takt", "no_demand", "working_time", "layout"),
    *("models", "tasks", "rules", "current_stations", "station_labels", "cell"),
    *today_document.FIELDS,
)


def is_document(data: Any) -> bool:
    """Whether this JSON is meant as one of ours. Only ours have rules, which a task list would lose."""
    if not isinstance(data, dict):
        return False
    marked = str(data.get("format", "")).lower().startswith("mmulb")
    return marked or ("tasks" in data and bool(data.get("rules") or data.get("current_stations")))


def version_for(instance: Instance, *balances: Balance | None) -> int:
    """A release that does not know a field must refuse the file, and not misread it."""
    if _third_version_fields(instance) or any(balance and balance.head_counts for balance in balances):
        return 3
    return max((field.since for field in (*instance.task_fields, *instance.rule_fields)), default=1)


def _third_version_fields(instance: Instance) -> Document:
    """The line's own fields that came with version 3, as far as it uses them."""
    cell = instance.cell and cell_to_document(instance.cell)
    values = {"takt": instance.takt, "no_demand": instance.no_demand, "cell": cell}
    values |= today_document.today_to_document(instance)
    return {name: value for name, value in values.items() if value}


def instance_to_document(instance: Instance) -> Document:
    document: Document = {
        "format": INSTANCE_FORMAT,
        "version": version_for(instance),
        "name": instance.name,
        "time_unit": instance.time_unit,
        "cycle_time": instance.cycle_time,
        "layout": instance.layout,
        "models": [{"name": model.name, "demand": model.demand} for model in instance.models],
        "tasks": [
            {"id": t.id, "name": t.name, "times": {m.name: t.times[m.name] for m in instance.models}}
            | {"predecessors": list(t.predecessors)}
            | _used_values(t, instance.task_fields)
            for t in instance.tasks
        ],
        "rules": _used_values(instance.rules, RULE_FIELDS),
    }
    if instance.working_time:  # it needs no new version, because the takt says the same
        document["working_time"] = instance.working_time
    if instance.current_stations:
        document["current_stations"] = dict(instance.current_stations)
    if instance.station_labels:
        document["station_labels"] = {str(number): label for number, label in instance.station_labels.items()}
    return document | _third_version_fields(instance)


def instance_from_document(document: Any) -> Instance:
    """Raises InputError for anything but a valid instance document."""
    fields = open_document(document, INSTANCE_FORMAT, "the instance")
    fields.allow_only(_INSTANCE_FIELDS)
    layout: Any = fields.text("layout", "u").lower()
    tasks = fields.objects("tasks", "task")
    models = [Model(model.id("name"), model.number("demand")) for model in fields.objects("models", "model")]
    return Instance(
        [_task(task, models) for task in tasks],
        models,
        cycle_time=fields.number("cycle_time", None),
        takt=fields.number("takt", None),
        no_demand=fields.get("no_demand", False) is True,
        working_time=fields.number("working_time", None),
        layout=layout,
        rules=_rules(fields.part("rules")),
        name=fields.text("name", ""),
        time_unit=fields.text("time_unit", ""),
        current_stations=fields.part("current_stations").numbers(),
        station_labels=_station_labels(fields.part("station_labels")),
        cell=cell_in(fields),
        **today_document.today_in(fields),
    )


def result_to_document(result: Result, *, chosen: int | None = None) -> Document:
    """`chosen` is the place in `result.balances` of the balance to show when the file is opened again."""
    document = {
        "format": RESULT_FORMAT,
        "version": version_for(result.instance, *result.balances),
        "instance": instance_to_document(result.instance),
        "algorithm": result.algorithm,
        "seed": result.seed,
        "seconds": result.seconds,
        "evaluations": result.evaluations,
        "lower_bound": result.lower_bound,
        "stations_proven": result.stations_proven,
        "front_proven": result.front_proven,
        "cycle_time_bound": result.cycle_time_bound,
        "cycle_time_proven": result.cycle_time_proven,
        "checksum": checksum(result, [balance.stations for balance in result.balances]),
        "recommended": result.balances.index(result.recommended),
        "balances": [
            {**balance_to_document(balance), "pareto": result.is_pareto(balance)}
            for balance in result.balances
        ],
    }
    return document if chosen is None else {**document, "chosen": chosen}


def balance_to_document(balance: Balance, *, figures: bool = True) -> Document:
    """Its stations, labels and launch, without its line. The `figures` are for others: we never read them."""
    document: Document = {
        "stations": [{"front": list(s.front), "back": list(s.back)} for s in balance.stations]
    }
    if balance.labels:
        document["labels"] = list(balance.labels)
    if balance.head_counts:
        document["head_counts"] = list(balance.head_counts)
    if launch := without_stale_launch(balance).launch:
        document["launch"] = _as_lists(launch._asdict())
    if not figures:
        return document
    document |= {
        name: getattr(balance, name) for name in ("groups", "smoothness", "relatedness", "efficiency")
    }
    document["loads"] = list(balance.loads)
    if balance.loops:
        document["walks"] = list(balance.walks)
    if balance.instance.rules.share_long_tasks:
        document["operators"] = list(balance.operators)
    if needed := balance.equipment_needed:
        document["equipment"] = needed
    return document


def balance_from_document(instance: Instance, document: Any) -> Balance:
    """The balance of this line, exactly as it was saved. It may break rules. Raises InputError if damaged."""
    fields = document if isinstance(document, Fields) else Fields(document, "the balance")
    if not (stations := saved_stations(fields)):
        raise InputError(f"There are no stations in {fields.where}.")
    head_counts = fields.number_list("head_counts") if fields.get("head_counts", None) else ()
    balance = Balance(instance, stations, fields.ids("labels", "names"), head_counts=tuple(head_counts))
    if fields.get("launch", None) is None:
        return balance
    saved = fields.part("launch")
    launch = saved.ids("sequence", "models"), saved.number_list("spare"), saved.amount("variation", 0)
    return replace(balance, launch=checked_launch(balance, *launch))


def without_stale_launch(balance: Balance) -> Balance:
    """A launch that was made for another mix, or for other stations, must not keep a file from opening."""
    try:
        if balance.launch:
            checked_launch(balance, *balance.launch)
    except InputError:
        return replace(balance, launch=None)
    return balance


def result_from_document(document: Any) -> Result:
    """The result, with every figure worked out again. Raises InputError if a balance is infeasible.

    A proof cannot be run again in an instant. The document's are kept only if its `checksum` shows that
    neither they nor what they are about have changed since it was written.
    """
    fields = open_document(document, RESULT_FORMAT, "the result")
    instance = instance_from_document(fields.get("instance"))
    balances = fronts_of(_balances(instance, fields))
    facts = {
        "instance": instance,
        "balances": balances,
        "algorithm": fields.text("algorithm", "unknown"),
        "seed": fields.count("seed", 0),
        "seconds": fields.amount("seconds", 0.0),
        "evaluations": fields.count("evaluations", 0),
    }
    return _with_standing_proofs(facts, fields)


def chosen_from_document(document: Any, result: Result) -> int | None:
    """The place in `result.balances` of the balance that was chosen when `document` was saved."""
    fields = open_document(document, RESULT_FORMAT, "the result")
    chosen, saved = fields.count("chosen", None), fields.objects("balances", "balance")
    if chosen is None or chosen >= len(saved):
        return None
    stations = saved_stations(saved[chosen])
    return next((place for place, b in enumerate(result.balances) if b.stations == stations), None)


def lost_proofs(document: Mapping[str, Any], result: Result) -> bool:
    """Whether `document` claims more than its `result` was allowed to keep."""
    claims = ("stations_proven", "front_proven", "cycle_time_bound")
    higher_bound = (document.get("lower_bound") or 0) > result.lower_bound
    return higher_bound or any(document.get(claim) and not getattr(result, claim) for claim in claims)


def rests_on_saved_proofs(result: Result) -> bool:
    """Whether a loaded result claims more than can be checked without searching again."""
    beyond_bound = result.lower_bound > lower_bound(result.instance)
    return beyond_bound or result.front_proven or result.cycle_time_bound is not None


def open_document(document: Any, format: str, what: str) -> Fields:
    """The fields, if the document has this format, in a version that can be read."""
    fields = Fields(document, what)
    if (found := fields.text("format", "")) != format:
        if found == SCENARIOS_FORMAT:
            raise InputError(
                "This file holds scenarios. Open it on the What if page, or with `mmulb scenarios`."
            )
        raise InputError(f"The format of {what} is {found!r}, but {format!r} is needed here.")
    version = fields.count("version")
    if version > VERSION:
        raise InputError(
            f"This was saved by a newer mmulb, in format version {version}. "
            f"This one reads up to version {VERSION}: upgrade mmulb to open it."
        )
    if version < 1:
        raise InputError(f"The version of {what} is {version}, but versions start at 1.")
    return Fields(unpacked(document), what)


def _task(fields: Fields, models: Sequence[Model]) -> Task:
    fields.allow_only(_TASK_FIELDS)
    listed = fields.get("times")
    if isinstance(listed, list) and len(listed) == len(models):
        times = {model.name: time for model, time in zip(models, listed, strict=True)}
    else:
        times = fields.part("times").numbers()
    name, more = fields.text("name", ""), fields.described(TASK_FIELDS)
    return Task(fields.id("id"), times, fields.ids("predecessors"), name, **more)


def _rules(fields: Fields) -> Rules:
    fields.allow_only([field.name for field in RULE_FIELDS], strictly=True)
    return Rules(**fields.described(RULE_FIELDS))


def _used_values(owner: Task | Rules, described: Iterable[Field]) -> Document:
    return {field.name: _as_lists(getattr(owner, field.name)) for field in described if field.is_used(owner)}


def _as_lists(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _as_lists(item) for key, item in value.items()}
    return list(map(_as_lists, value)) if isinstance(value, tuple) else value


def _station_labels(labels: Fields) -> dict[int, str]:
    if wrong := [name for name in labels.names if not (name.isdecimal() and len(name) < 9)]:
        raise InputError(f"The station labels are listed by station number, not by {wrong[0]!r}.")
    return {int(number): labels.id(number) for number in labels.names}


def saved_stations(balance: Fields) -> tuple[Station, ...]:
    return tuple(Station(s.ids("front"), s.ids("back")) for s in balance.objects("stations", "station"))


def _balances(instance: Instance, fields: Fields) -> list[Balance]:
    balances: list[Balance] = []
    problems: list[Problem] = []
    for number, saved in enumerate(fields.objects("balances", "balance"), 1):
        try:
            balances.append(balance_from_document(instance, saved))
            verdict, faults = "is not feasible", [violation.message for violation in balances[-1].violations]
        except InputError as error:
            verdict, faults = "does not fit the line", [problem.message for problem in error.problems]
        problems += [Problem(f"Saved balance {number} {verdict}. {fault}") for fault in faults[:3]]
    if problems:
        raise InputError(*problems)
    if not balances:
        raise InputError("The result has no balances.")
    return balances


def _with_standing_proofs(facts: dict[str, Any], fields: Fields) -> Result:
    claimed = Result(
        **facts,
        lower_bound=fields.count("lower_bound", 1),
        front_proven=fields.get("front_proven", False) is True,
        cycle_time_bound=fields.amount("cycle_time_bound", None),
    )
    saved = map(saved_stations, fields.objects("balances", "balance"))
    unchanged = fields.text("checksum", "") == checksum(claimed, saved)
    if unchanged and claimed.lower_bound <= claimed.fewest_stations:
        return claimed
    return Result(**facts, lower_bound=lower_bound(claimed.instance))
