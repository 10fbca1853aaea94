"""Open a workbook that mmulb saved, with whatever the planner has changed in it since."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from mmulb.errors import InputError
from mmulb.model.assignment import evaluate
from mmulb.model.balance import Balance
from mmulb.model.carrying import carry_over
from mmulb.model.instance import Instance
from mmulb.model.plurals import count
from mmulb.model.references import renumbered_tasks
from mmulb.model.today import as_today, has_today, with_today_kept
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
    """The line and its balances, which follow any edits. Raises InputError with every problem."""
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
        line = _with_todays_facts(original, read_line(by_name, original, log), log)
        log.note(f"The line is read as edited on {_listed(edited)}.")
    visible = tuple(sheet.name for sheet in sheets if not record.is_record(sheet))
    added = [name for name in visible if name not in digests.names and by_name[name].rows]
    if unread := [name for name in changed if name in by_name and name not in edited] + added:
        read = [name for name in line_sheets.SHEETS if name in digests.names]
        log.warn(f"Changes on {_listed(unread)} are not read. Only those on {_listed(read)} are.")
    found = _as_saved(saved, original, log) if line == original else _as_edited(saved, original, line, log)
    return Reading(**found, warnings=tuple(log.warnings), notes=tuple(log.notes), sheets=visible)


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - 5} more" if len(names) > 5 else ""
    noun = "sheets" if len(names) > 1 else "sheet"
    return f"the {noun} {', '.join(map(repr, names[:5]))}{more}"


def _with_todays_facts(original: Instance, line: Instance, log: Log) -> Instance:
    """The sheets do not show today's legs and order of work, so those come from the record."""
    kept = with_today_kept(original, line, renamed=renumbered_tasks(original.tasks, line.tasks))
    if placed := [task for task in kept.current_stations if task not in line.current_stations]:
        number = kept.current_stations[placed[0]]
        more = f" So it is with {count(len(placed) - 1, 'other new task')}." if len(placed) > 1 else ""
        log.warn(
            f"The new task {line.task(placed[0]).label} has no station today. It is put where it "
            f"overloads least, at station {kept.station_labels.get(number, number)}.{more}"
        )
    return kept


def _as_saved(saved: Fields, line: Instance, log: Log) -> dict[str, Any]:
    """The fields of the reading, for a line that nobody has edited."""
    if saved.get("result", None) is not None:
        document = _result_document(saved, line)
        result = documents.result_from_document(document)
        if documents.lost_proofs(document, result):
            log.warn("The saved result was changed, so its proofs are dropped. Solve the line again.")
        chosen = documents.chosen_from_document(document, result)
        return {"instance": result.instance, "result": result, "chosen": chosen}
    if saved.get("infeasible", None) is not None:
        return _with_infeasible(documents.balance_from_document(line, saved.part("infeasible")), log)
    return {"instance": line}


def _as_edited(saved: Fields, original: Instance, line: Instance, log: Log) -> dict[str, Any]:
    """The fields of the reading. `balance` is the chosen one on the edited line, even if it breaks it."""
    if line.cycle_time is None:
        return {"instance": line}
    if saved.get("infeasible", None) is not None:
        balance = documents.balance_from_document(original, saved.part("infeasible"))
        return _with_infeasible(_followed(balance, line, log), log)
    if saved.get("result", None) is None:
        return {"instance": line}
    result = saved.part("result")
    balances = [
        documents.balance_from_document(original, one) for one in result.objects("balances", "balance")
    ]
    if (place := result.count("chosen", 0)) >= len(balances):
        raise InputError("The workbook's record is damaged: it has no such chosen balance.")
    chosen = _followed(balances[place], line, log)
    carried = [chosen if one is balances[place] else _carried(one, line) for one in balances]
    fitting = [balance for balance in carried if balance.feasible]
    log.warn(
        f"The line was edited after it was solved. Saved balances that still fit it: {len(fitting)} of "
        f"{len(balances)}. The chosen one opens with its own stations."
    )
    # Those whose operators differ from what a search would give them cannot be compared on one front.
    front = [one for one in fitting if not one.head_counts or len(balances) == 1]
    if not front:
        return {"instance": line, "balance": chosen}
    written = [documents.balance_to_document(one, figures=False) for one in front]
    kept = documents.result_from_document(_result_document(saved, line) | {"balances": written})
    chosen = replace(chosen, instance=kept.instance)
    at = kept.balances.index(chosen) if chosen in kept.balances else None
    return {"instance": kept.instance, "result": kept, "chosen": at, "balance": chosen}


def _result_document(saved: Fields, line: Instance) -> dict[str, Any]:
    return saved.part("result").numbers() | {"instance": documents.instance_to_document(line)}


def _followed(balance: Balance, line: Instance, log: Log) -> Balance:
    """The chosen balance. If that was today's line, it also follows the column of today's stations."""
    carried = _carried(balance, line)
    if has_today(line) and has_today(balance.instance) and evaluate(balance.instance) == balance:
        today = evaluate(line)
        launch = carried.launch if today.stations == carried.stations else None
        carried = replace(today, launch=launch, new_tasks=carried.new_tasks)
    if balance.launch and not carried.launch:
        log.warn("The mix or the places have changed, so the saved launch sequence is dropped.")
    return carried


def _carried(balance: Balance, line: Instance) -> Balance:
    """With its labels as the planner has renamed them."""
    original = balance.instance
    now = {old: line.station_labels.get(number, old) for number, old in original.station_labels.items()}
    relabelled = replace(balance, labels=tuple(now.get(label, label) for label in balance.labels))
    return carry_over(relabelled, line, renamed=renumbered_tasks(original.tasks, line.tasks))


def _with_infeasible(balance: Balance, log: Log) -> dict[str, Any]:
    """A result cannot hold a balance that breaks its line, but today's line can be one."""
    line = balance.instance
    if not line.current_stations:
        log.warn("The saved balance is not feasible, so it opens as today's line.")
        balance = replace(balance, instance=as_today(balance))
    elif _teams(line.current_stations) != _teams(balance.station_of):
        log.warn(
            "The saved balance is not feasible, and is not today's line. To make it today's line, "
            f"clear the column {line_sheets.TODAY!r} on the sheet '{line_sheets.TASKS}'."
        )
    return {"instance": balance.instance, "balance": balance}


def _teams(station_of: Mapping[str, int]) -> set[frozenset[str]]:
    """Which tasks stand together. Today's stations may be numbered in any order."""
    members: dict[int, set[str]] = {}
    for task, number in station_of.items():
        members.setdefault(number, set()).add(task)
    return set(map(frozenset, members.values()))
