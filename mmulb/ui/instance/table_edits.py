"""What the editable tables report, applied to their rows."""

from collections.abc import Mapping, Sequence
from typing import Any

from mmulb.ui.common.new_ids import id_between, next_id
from mmulb.ui.common.unfinished_line import Row


def apply_edit(rows: Sequence[Row], edit: Mapping[str, Any], *, fill_ids: bool = False) -> list[Row]:
    """The rows after one edit, which names them by their keys.

    It may `insert` [key, key of the row below or None], set `cells` [key, column, text], `remove` keys,
    and `move` [keys in their new order, key of the row below them or None].
    """
    by_key = {row["key"]: row for row in rows}
    order = list(by_key)
    for key, below in edit.get("insert", ()):
        if key not in by_key:
            order.insert(order.index(below) if below in by_key else len(order), key)
            by_key[key] = {"key": key}
    if "move" in edit:
        order = _moved(order, *edit["move"])
    changes: dict[str, dict[str, str]] = {}
    for key, column, text in edit.get("cells", ()):
        changes.setdefault(key, {})[column] = str(text)
    new = {key for key in changes if key in by_key and not _has_content(by_key[key])}
    removed = set(edit.get("remove", ()))
    edited = [
        {**by_key[key], **changes[key]} if key in changes else by_key[key]
        for key in order
        if key not in removed
    ]
    return _with_ids(edited, new) if fill_ids and new else edited


def _moved(order: list[str], keys: Sequence[str], below: str | None) -> list[str]:
    moving = set(order).intersection(keys)
    staying = [key for key in order if key not in moving]
    place = staying.index(below) if below in staying else len(staying)
    return [*staying[:place], *(key for key in dict.fromkeys(keys) if key in moving), *staying[place:]]


def _has_content(row: Row) -> bool:
    return any(text.strip() for column, text in row.items() if column != "key")


def _with_ids(rows: list[Row], new: set[str]) -> list[Row]:
    taken, above = {row.get("id", "").strip() for row in rows}, ["", ""]
    for place, row in enumerate(rows):
        id = row.get("id", "").strip()
        if not id and row["key"] in new and _has_content(row):
            below = next(filter(None, (later.get("id", "").strip() for later in rows[place + 1 :])), "")
            id = id_between(above[-1], below, taken) or next_id(above[-2], above[-1], taken)
            rows[place] = {**row, "id": id}
            taken.add(id)
        if id:
            above.append(id)
    return rows
