"""Named numbers that a kernel can change: a NumPy record when compiled, and a plain object when not."""

from collections import defaultdict
from functools import cache
from typing import Any, Self, cast

import numpy as np

from mmulb.runtime.compiled import COMPILING, inline

_TYPES = {int: np.int64, float: np.float64, bool: np.bool_}


class Record:
    """Subclasses list their fields as annotations of int, float or bool."""

    @classmethod
    def new(cls, **values: float) -> Self:
        """One record, with 0 in every field not given."""
        fields = tuple(kind(values.pop(name, 0)) for name, kind in cls.__annotations__.items())
        if values:
            raise TypeError(f"{cls.__name__} has no field {', '.join(values)}")
        if COMPILING:
            return cast(Self, np.array([fields], _dtype(*cls.__annotations__.items()))[0])
        record = cls()
        vars(record).update(zip(cls.__annotations__, fields, strict=True))
        return record

    @classmethod
    def table(cls, size: int) -> Any:
        """Records by number. They hold anything until written, and take no memory until then."""
        return np.empty(size, _dtype(*cls.__annotations__.items())) if COMPILING else defaultdict(cls.new)


@cache
def _dtype(*annotations: tuple[str, type]) -> np.dtype:
    fields = [(name, _TYPES[kind]) for name, kind in annotations]
    return np.dtype((np.record, np.dtype(fields, align=True)))


class Dice(Record):
    """A xorshift generator that never overflows, so that it rolls the same compiled or not."""

    state: int


@inline
def roll(dice: Dice, sides: int) -> int:
    """A whole number from 0 to `sides` - 1."""
    state = dice.state
    state ^= (state << 13) & 0xFFFFFFFF
    state ^= state >> 17
    state ^= (state << 5) & 0xFFFFFFFF
    dice.state = state
    return (state * sides) >> 32


@inline
def chance(dice: Dice) -> float:
    """A number above 0 and up to 1."""
    return (roll(dice, 1 << 30) + 1) / (1 << 30)
