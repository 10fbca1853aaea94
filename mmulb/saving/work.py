"""Everything that a visitor has done on one line, in the form that their browser keeps.

The large parts are JSON, compressed by zlib, in base 64. Each is packed by itself, so that a move by hand
does not cost packing the line and the front again. The document holds without its field `run`.
"""

import base64
import json
import zlib
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.crew import Crew
from mmulb.model.instance import Instance
from mmulb.model.result import Result
from mmulb.saving import documents
from mmulb.saving.crew_documents import crew_from_document, crew_to_document
from mmulb.saving.documents import Document
from mmulb.saving.json_fields import Fields
from mmulb.saving.packing import with_listed_times

FORMAT = "mmulb-work"
VERSION = 1
_MOST_EXPANDED_BYTES = 32 * 2**20
_DAMAGED = "It is damaged."

Part = TypeVar("Part")


class SavedRun(NamedTuple):
    """A search's result as the browser keeps it, with its label and the line for which it was made."""

    result: Result
    label: str
    made_for: Instance
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Work:
    """All that a planner has made in the app, as it is saved and restored.

    `instance` is the last valid line, and `unfinished` the tables as typed, if they are not one yet.
    """

    instance: Instance
    origin: str = ""
    unfinished: Document | None = None
    run: SavedRun | None = None
    selected: Balance | None = None
    carried: Balance | None = None
    new_tasks: Collection[str] = ()
    is_unsaved: bool = False
    planned: Balance | None = None
    todays_plan: Balance | None = None
    edits: Sequence[Balance] = ()
    edit_place: int = 0
    locks: Collection[frozenset[str]] = frozenset()
    scenarios: Mapping[str, Balance] = field(default_factory=dict)
    crew: Crew | None = None
    pins: Mapping[str, str] = field(default_factory=dict)


class WorkWriter:
    """Writes one state of the work after another, and packs only the parts that are new."""

    def __init__(self) -> None:
        self._packed: dict[int, tuple[object, Any]] = {}
        self._earlier = self._packed

    def to_document(self, work: Work) -> Document:
        self._earlier, self._packed = self._packed, {}
        tables: dict[str, int] = {}
        lines: dict[tuple[int, str], int] = {}
        balances: dict[tuple[int, str], int] = {}

        def line(instance: Instance) -> int:
            tasks, rest = self._once(instance, _pack_line)
            return lines.setdefault((tables.setdefault(tasks, len(tables)), rest), len(lines))

        def balance(one: Balance) -> int:
            return balances.setdefault((line(one.instance), self._once(one, _pack_balance)), len(balances))

        document = {
            "format": FORMAT,
            "version": VERSION,
            "origin": work.origin,
            "line": line(work.instance),
            "unfinished": work.unfinished and self._once(work.unfinished, _pack),
            "selected": work.selected and balance(work.selected),
            "carried": work.carried and balance(work.carried),
            "new_tasks": sorted(work.new_tasks),
            "unsaved": work.is_unsaved,
            "planned": work.planned and balance(work.planned),
            "edits": list(map(balance, work.edits)),
            "edit_place": work.edit_place,
            "locks": sorted(map(sorted, work.locks)),
            "scenarios": [{"name": name, "balance": balance(one)} for name, one in work.scenarios.items()],
        }
        if work.todays_plan:
            document["todays_plan"] = balance(work.todays_plan)
        if work.crew:
            document["crew"] = self._once(work.crew, _pack_crew)
            document["pins"] = [{"person": name, "station": label} for name, label in work.pins.items()]
        if run := work.run:
            document["run"] = {
                "label": run.label,
                "notes": list(run.notes),
                "line": line(run.result.instance),
                "made_for": line(run.made_for),
                "result": self._once(run.result, _pack_result),
            }
        self._earlier = {}
        return document | {
            "task_tables": [{"tasks": tasks} for tasks in tables],
            "lines": [{"task_table": table, "instance": rest} for table, rest in lines],
            "balances": [{"line": place, "balance": packed} for place, packed in balances],
        }

    def _once(self, part: Part, pack: Callable[[Part], Any]) -> Any:
        """By identity: the parts are frozen, and comparing large ones is as slow as packing them."""
        if id(part) not in self._packed:
            self._packed[id(part)] = self._earlier.get(id(part)) or (part, pack(part))
        return self._packed[id(part)][1]


def work_from_document(document: Any) -> Work:
    """The work, with every figure worked out again. Raises InputError if it is damaged or too new."""
    fields = Fields(document, "the stored work")
    if fields.text("format", "") != FORMAT:
        raise InputError(_DAMAGED)
    if fields.count("version") > VERSION:
        raise InputError("It was stored by a newer mmulb. Upgrade mmulb to open it.")
    try:
        return _work(fields)
    except (ValueError, TypeError, LookupError, RecursionError, zlib.error):
        raise InputError(_DAMAGED) from None


def _work(fields: Fields) -> Work:
    tables = [_unpack(table.text("tasks")) for table in fields.objects("task_tables", "task table")]
    saved_lines = [
        _unpack(line.text("instance")) | {"tasks": tables[line.count("task_table")]}
        for line in fields.objects("lines", "line")
    ]
    run, result = fields.part("run"), None
    if run.names:
        saved_result = _unpack(run.text("result")) | {"instance": saved_lines[run.count("line")]}
        result = documents.result_from_document(saved_result)
    lines = [
        result.instance if result and place == run.count("line") else documents.instance_from_document(saved)
        for place, saved in enumerate(saved_lines)
    ]
    balances = [_balance(saved, lines, result) for saved in fields.objects("balances", "balance")]

    def optional(name: str) -> Balance | None:
        return None if fields.get(name, None) is None else balances[fields.count(name)]

    edits = [balances[place] for place in fields.number_list("edits")]
    pins = fields.objects("pins", "pin") if "pins" in fields.names else []
    return Work(
        instance=lines[fields.count("line")],
        origin=fields.text("origin"),
        unfinished=_unpack(packed) if (packed := fields.text("unfinished", "")) else None,
        run=None if result is None else _run(result, run, lines),
        selected=optional("selected"),
        carried=optional("carried"),
        new_tasks=fields.ids("new_tasks"),
        is_unsaved=fields.get("unsaved", False) is True,
        planned=optional("planned"),
        todays_plan=optional("todays_plan"),
        edits=edits,
        edit_place=min(fields.count("edit_place"), max(len(edits) - 1, 0)),
        crew=crew_from_document(_unpack(packed)) if (packed := fields.text("crew", "")) else None,
        pins={pin.text("person"): pin.text("station") for pin in pins},
        locks=set(map(frozenset, fields.id_lists("locks"))),
        scenarios={
            saved.text("name"): balances[saved.count("balance")]
            for saved in fields.objects("scenarios", "scenario")
        },
    )


def _run(result: Result, saved: Fields, lines: Sequence[Instance]) -> SavedRun:
    return SavedRun(result, saved.text("label"), lines[saved.count("made_for")], saved.ids("notes"))


def _balance(saved: Fields, lines: Sequence[Instance], result: Result | None) -> Balance:
    """A balance of the front comes back as that very object, which is how the pages know it."""
    balance = documents.balance_from_document(lines[saved.count("line")], _unpack(saved.text("balance")))
    if balance.instance.cycle_time is None:
        raise InputError(_DAMAGED)
    front = result.balances if result and result.instance is balance.instance else ()
    return next((other for other in front if is_same(other, balance)), balance)


def is_same(one: Balance, other: Balance) -> bool:
    """Equal, and in labels and launch too."""
    return one == other and (one.labels, one.launch) == (other.labels, other.launch)


def _pack_line(instance: Instance) -> tuple[str, str]:
    """The tasks apart from the rest, because a line's versions mostly share them."""
    document = with_listed_times(documents.instance_to_document(instance))
    return _pack(document.pop("tasks")), _pack(document)


def _pack_balance(balance: Balance) -> str:
    return _pack(documents.balance_to_document(balance, figures=False))


def _pack_result(result: Result) -> str:
    balances = [documents.balance_to_document(balance, figures=False) for balance in result.balances]
    return _pack(documents.result_to_document(result) | {"instance": None, "balances": balances})


def _pack_crew(crew: Crew) -> str:
    return _pack(crew_to_document(crew))


def _pack(part: Any) -> str:
    return base64.b64encode(zlib.compress(json.dumps(part, separators=(",", ":")).encode(), 3)).decode()


def _unpack(packed: str) -> Any:
    inflater = zlib.decompressobj()
    content = inflater.decompress(base64.b64decode(packed), _MOST_EXPANDED_BYTES)
    if not inflater.eof:
        raise InputError(_DAMAGED)
    return json.loads(content)
