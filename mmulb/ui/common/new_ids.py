"""Ids for new tasks that go on as the planner's own do."""

import re
from collections.abc import Collection
from itertools import count

_NUMBERED = re.compile(r"(.*?)([0-9]{1,9})")


def next_id(second_last: str, last: str, taken: Collection[str]) -> str:
    """A free id that goes on as the rows above do: 8 after 7, T10 after T09, OP30 after OP10 and OP20."""
    if re.fullmatch("[A-Ya-y]", last) and (letter := chr(ord(last) + 1)) not in taken:
        return letter
    earlier, latest = _NUMBERED.fullmatch(second_last), _NUMBERED.fullmatch(last)
    prefix, digits = latest.groups() if latest else ("", "0")
    number = int(digits)
    step = 10 if earlier and number - int(earlier[2]) == 10 else 1
    while (id := f"{prefix}{number + step:0{len(digits)}}") in taken:
        number += step
    return id


def id_between(above: str, below: str, taken: Collection[str]) -> str | None:
    """A free id halfway between two rows: 35 between 30 and 40. `above` is empty for the first row."""
    low, high = _NUMBERED.fullmatch(above), _NUMBERED.fullmatch(below)
    if high is None or (above and (low is None or low[1] != high[1])):
        return None
    first, last = int(low[2]) if low else 0, int(high[2])
    digits = len(low[2]) if low else (len(high[2]) if high[2].startswith("0") else 1)
    for numbers in (range((first + last) // 2, first, -1), range(max(first + 1, (first + last) // 2), last)):
        for number in numbers:
            if (id := f"{high[1]}{number:0{digits}}") not in taken:
                return id
    return None


def id_for_part(task: str, below: str, taken: Collection[str]) -> str:
    """A free id for the second part of a split task: 35 between 30 and 40, and else 3b for task 3."""
    candidates = (f"{task}b{number if number > 1 else ''}" for number in count(1))
    return id_between(task, below, taken) or next(id for id in candidates if id not in taken)
