"""A pandas DataFrame as a Sheet, without importing pandas."""

import datetime
from collections.abc import Iterable
from numbers import Real
from typing import Any, Protocol

from mmulb.reading.sheet import Cell, Sheet, require_within_limits, text_of, trim


class Frame(Protocol):
    """A pandas DataFrame, described here so that annotations need not import pandas."""

    def itertuples(self) -> Any: ...


def is_frame(source: object) -> bool:
    kinds = type(source).__mro__
    return any(kind.__name__ == "DataFrame" and kind.__module__.startswith("pandas") for kind in kinds)


def read_sheet(frame: Any) -> Sheet:
    """The headers are row 1. An index counts as a column, unless it only numbers the rows."""
    require_within_limits(*frame.shape)
    has_headers = list(frame.columns) != list(range(frame.shape[1]))
    levels = [name if isinstance(name, tuple) else (name,) for name in frame.columns]
    names = ([part for part in name if not str(part).startswith("Unnamed:")] for name in levels)
    headers: list[Cell] = [" ".join(text_of(_cell(part)) for part in name).strip() for name in names]
    if any(name is not None for name in frame.index.names) or frame.index.dtype.kind not in "iu":
        headers[:0] = [str(name or "") for name in frame.index.names]
        frame = frame.reset_index(allow_duplicates=True)
    values = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    rows = [list(map(_cell, row)) for row in values]
    return Sheet(rows=[headers, *rows] if has_headers else rows)


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return trim(value)
    if isinstance(value, Real) and not isinstance(value, bool):
        return float(value) if abs(float(value)) < 1e15 else str(value)
    if isinstance(value, datetime.date | datetime.timedelta):
        return value
    if isinstance(value, Iterable):
        return tuple(text_of(_cell(item)) for item in value) or ""
    return str(value)
