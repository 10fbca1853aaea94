"""Today's order of work and head counts in a line's document."""

from typing import Any

from mmulb.errors import InputError
from mmulb.model.instance import Instance
from mmulb.model.today import work_to_save
from mmulb.model.today_fields import Legs
from mmulb.saving.json_fields import Fields

FIELDS = ("current_work", "current_operators")


def today_to_document(line: Instance) -> dict[str, Any]:
    """Head counts are written only where a reader would work out others."""
    work = [{"front": list(front), "back": list(back)} for front, back in work_to_save(line)]
    operators = {}
    if line.current_operators is not None and line.current_operators != line.operators_by_rule:
        numbers = sorted(set(line.current_stations.values()))
        operators = {str(number): line.operators_today(number) for number in numbers}
    return {"current_work": work, "current_operators": operators}


def work_in(fields: Fields) -> list[Legs]:
    stations = fields.objects("current_work", "today's station") if fields.get("current_work", None) else []
    return [(station.ids("front"), station.ids("back")) for station in stations]


def today_in(fields: Fields) -> dict[str, Any]:
    """By the names of the line's fields."""
    operators = fields.part("current_operators").numbers()
    if wrong := [name for name in operators if not (name.isdecimal() and len(name) < 9)]:
        raise InputError(f"Today's operators are listed by station number, not by {wrong[0]!r}.")
    return {
        "current_work": work_in(fields),
        "current_operators": {int(number): many for number, many in operators.items()} or None,
    }
