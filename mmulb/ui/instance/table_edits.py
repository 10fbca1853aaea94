"""What the editable tables report, applied to their rows."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from mmulb.ui.common.unfinished_line import Row


def apply_edit(rows: Sequence[Row], edit: Mapping[str, Any], *, fill_ids: bool = False) -> list[Row]:
    """The rows after one edit, which names them by their keys.

    It may `insert` [key, key of the row below or None], set `cells` [key, column, text], and `remove` keys.
    """
    by_key = {row["key"]: row for row in rows}
    order = list(by_key)
    for key, below in edit.get("insert", ()):
        if key not in by_key:
            order.insert(order.index(below) if below in by_key else len(order), key)
            by_key[key] = {"key": key}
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


def _has_content(row: Row) -> bool:
    return any(text.strip() for column, text in row.items() if column != "key")


def _with_ids(rows: list[Row], new: set[str]) -> list[Row]:
    taken, above = {row.get("id", "").strip() for row in rows}, ["", ""]
    for place, row in enumerate(rows):
        id = row.get("id", "").strip()
        if not id and row["key"] in new and _has_content(row):
            id = next_id(above[-2], above[-1], taken)
            rows[place] = {**row, "id": id}
            taken.add(id)
        if id:
            above.append(id)
    return rows


def next_id(second_last: str, last: str, taken: set[str]) -> str:
    """A free id that goes on as the rows above do: 8 after 7, T10 after T09, OP30 after OP10 and OP20."""
    if re.fullmatch("[A-Ya-y]", last) and (letter := chr(ord(last) + 1)) not in taken:
        return letter
    earlier, latest = (re.fullmatch(r"(.*?)([0-9]{1,9})", id) for id in (second_last, last))
    prefix, digits = latest.groups() if latest else ("", "0")
    number = int(digits)
    step = 10 if earlier and number - int(earlier[2]) == 10 else 1
    while (id := f"{prefix}{number + step:0{len(digits)}}") in taken:
        number += step
    return id
