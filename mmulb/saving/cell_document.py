"""A line's benches as plain data for JSON."""

from typing import Any

from mmulb.model.cell import Bench, Cell
from mmulb.saving.json_fields import Fields

_MEASURES = ("aisle", "walk_per_metre", "bend")


def cell_to_document(cell: Cell) -> dict[str, Any]:
    measures = {name: getattr(cell, name) for name in _MEASURES}
    benches = [
        _given({"tasks": list(bench.tasks), "width": bench.width, "name": bench.name or None})
        for bench in cell.benches
    ]
    return _given(measures) | {"benches": benches}


def cell_in(owner: Fields) -> Cell | None:
    """The benches in the field `cell`, if there is one. The instance checks their values."""
    if owner.get("cell", None) is None:
        return None
    fields = owner.part("cell")
    fields.allow_only((*_MEASURES, "benches"))
    benches = [_bench(bench) for bench in fields.objects("benches", "bench")]
    return Cell(benches, **{name: fields.number(name, None) for name in _MEASURES})


def _bench(fields: Fields) -> Bench:
    fields.allow_only(("tasks", "width", "name"))
    return Bench(fields.ids("tasks"), fields.number("width", None), fields.text("name", ""))


def _given(values: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}
