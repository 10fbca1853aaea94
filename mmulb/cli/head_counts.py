"""The option `--operators`."""

import re

from mmulb.errors import InputError
from mmulb.model.validation import MOST_TASKS


def head_counts(text: str) -> list[int]:
    """The numbers in `8`, `6-12` or `4, 6-8`. Raises InputError for anything else."""
    numbers: set[int] = set()
    for part in text.split(","):
        ends = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:[-–]\s*([0-9]{1,9})\s*)?", part)
        if not ends or not 1 <= int(ends[1]) <= int(ends[2] or ends[1]) <= MOST_TASKS:
            raise InputError(
                f"--operators is {text!r}, but must be a head count or a rising range such as 6-12, "
                f"from 1 to {MOST_TASKS:,}."
            )
        numbers.update(range(int(ends[1]), int(ends[2] or ends[1]) + 1))
    return sorted(numbers)
