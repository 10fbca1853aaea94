"""Open a workbook that mmulb saved, with whatever the planner has changed in it since."""

from collections.abc import Mapping, Sequence
from typing import Any

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.reading.sheet import Sheet
from mmulb.reading.tables.log import Log
from mmulb.reading.understanding import Reading
from mmulb.saving import documents
from mmulb.saving.json_fields import Fields
from mmulb.saving.workbook import line_sheets, record
from mmulb.saving.workbook.edits import read_line


def is_saved_workbook(sheets: Sequence[Sheet]) -> bool:
    return any(map(record.is_record, sheets))


def read_saved_workbook(sheets: Sequence[Sheet]) -> Reading:
    """The line, and those saved balances that still fit it. Raises InputError with every problem."""
    saved = record.from_sheet(next(filter(record.is_record, sheets)))
    by_name, log = {sheet.name: sheet for sheet in sheets}, Log()
    digests = saved.part("digests", required=True)
    changed = [
        name
        for name in digests.names
        if record.digest(by_name[name].rows if name in by_name else []) != digests.text(name)
    ]
    line = original = documents.instance_from_document(saved.get("instance"))
    if edited := [name for name in changed if name in line_sheets.SHEETS]:
        line = read_line(by_name, log)
        log.note(f"The line is read as edited on {_listed(edited)}.")
    visible = tuple(sheet.name for sheet in sheets if not record.is_record(sheet))
    added = [name for name in visible if name not in digests.names and by_name[name].rows]
    if unread := [name for name in changed if name in by_name and name not in edited] + added:
        read = [name for name in line_sheets.SHEETS if name in digests.names]
        log.warn(f"Changes on {_listed(unread)} are not read. Only those on {_listed(read)} are.")
    found: dict[str, Any] = {"instance": line}
    if line != original:
        saved = _as_edited(saved, original, line, log)
    if saved.get("result", None) is not None:
        found |= _result(saved, line, line != original, log)
    elif saved.get("infeasible", None) is not None:
        found["instance"] = _as_today(saved.part("infeasible"), line, log)
        found["balance"] = _balance(found["instance"], saved.part("infeasible"))
    return Reading(**found, warnings=tuple(log.warnings), notes=tuple(log.notes), sheets=visible)


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - 5} more" if len(names) > 5 else ""
    return f"the sheet{'s' * (len(names) > 1)} {', '.join(map(repr, names[:5]))}{more}"


def _as_edited(saved: Fields, original: Instance, line: Instance, log: Log) -> Fields:
    """The record, with its balances' labels as they now are, and without a plan that was for another mix."""
    renamed = {old: line.station_labels.get(number, old) for number, old in original.station_labels.items()}

    def amended(balance: Fields) -> dict[str, Any]:
        labels = [renamed.get(label, label) for label in balance.ids("labels", "names")]
        if line.models != original.models and balance.get("launch", None):
            log.warn("The demand or the models were edited, so the saved launch sequence is dropped.")
            return balance.numbers() | {"labels": labels, "launch": None}
        return balance.numbers() | {"labels": labels}

    parts = saved.numbers()
    if saved.get("result", None) is not None:
        balances = list(map(amended, saved.part("result").objects("balances", "balance")))
        parts["result"] = saved.get("result") | {"balances": balances}
    elif saved.get("infeasible", None) is not None:
        parts["infeasible"] = amended(saved.part("infeasible"))
    return Fields(parts, saved.where)


def _result(saved: Fields, line: Instance, edited: bool, log: Log) -> dict[str, Any]:
    balances = saved.part("result").objects("balances", "balance")
    document = {**saved.get("result"), "instance": documents.instance_to_document(line)}
    fitting = document
    if edited:
        kept = [raw for raw, one in zip(document["balances"], balances, strict=True) if _fits(line, one)]
        fitting = document | {"balances": kept}
        log.warn(
            f"The line was edited after it was solved. Saved balances that still fit it: {len(kept)} of "
            f"{len(balances)}. Solve it again to find the best ones."
        )
        if not kept:
            return {}
    result = documents.result_from_document(fitting)
    if not edited and documents.lost_proofs(document, result):
        log.warn("The saved result was changed, so its proofs are dropped. Solve the line again.")
    return {
        "instance": result.instance,
        "result": result,
        "chosen": documents.chosen_from_document(document, result),
    }


def _balance(line: Instance, saved: Fields) -> Balance | None:
    """None if tasks were added or removed since, or there is no cycle time."""
    try:
        return documents.balance_from_document(line, saved) if line.cycle_time else None
    except InputError:
        return None


def _fits(line: Instance, saved: Fields) -> bool:
    return (balance := _balance(line, saved)) is not None and balance.feasible


def _as_today(saved: Fields, line: Instance, log: Log) -> Instance:
    """A result cannot hold an infeasible balance, but today's line can be one."""
    stations = enumerate(documents.saved_stations(saved), 1)
    station_of = {task: number for number, one in stations for task in one.tasks if task in line.index}
    if line.current_stations and _teams(line.current_stations) != _teams(station_of):
        log.warn(
            "The saved balance is not feasible, and is not today's line. To make it today's line, "
            f"clear the column {line_sheets.TODAY!r} on the sheet '{line_sheets.TASKS}'."
        )
        return line
    if line.current_stations:
        return line
    log.warn("The saved balance is not feasible, so it opens as today's line.")
    labels = dict(enumerate(saved.ids("labels", "names"), 1))
    return line.replace(current_stations=station_of, station_labels=labels)


def _teams(station_of: Mapping[str, int]) -> set[frozenset[str]]:
    """Which tasks stand together. Today's stations may be numbered in any order."""
    members: dict[int, set[str]] = {}
    for task, number in station_of.items():
        members.setdefault(number, set()).add(task)
    return set(map(frozenset, members.values()))
