"""The short marks by which pictures and sheets show the product models."""

from collections.abc import Iterator, Sequence
from itertools import count, product
from string import ascii_uppercase
from typing import NamedTuple

from mmulb.model.instance import Instance


class Mark(NamedTuple):
    """How one model is shown: `number` is its place in the palette, and `letters` stand on that colour."""

    number: int
    letters: str


def model_marks(line: Instance) -> dict[str, Mark]:
    """A different mark for each model of `line`, by its name.

    A mark never holds a digit, so that it cannot be taken for an operator's number.
    """
    names = [model.name.strip() for model in line.models]
    letters = _first_letters(names) or _letters_in_order(names)
    return {model.name: Mark(number, letters[number]) for number, model in enumerate(line.models)}


def _first_letters(names: Sequence[str]) -> list[str] | None:
    """The start of each name, or of its last word, if those tell all models apart."""
    last_words = [name.split()[-1] for name in names]
    for length, words in product((1, 2), (names, last_words)):
        marks = [word[:length].capitalize() for word in words]
        if len({mark.casefold() for mark in marks if mark.isalpha()}) == len(names):
            return marks
    return None


def _letters_in_order(names: Sequence[str]) -> list[str]:
    """A, B, C and so on, without the letters that are some model's name."""
    taken = {name.upper() for name in names}
    unused = (letters for letters in _all_letters() if letters not in taken)
    return [name if _is_a_mark(name, names) else next(unused) for name in names]


def _is_a_mark(name: str, names: Sequence[str]) -> bool:
    is_unique = sum(other.casefold() == name.casefold() for other in names) == 1
    return is_unique and name.isalpha() and len(name) <= 2


def _all_letters() -> Iterator[str]:
    for length in count(1):
        yield from map("".join, product(ascii_uppercase, repeat=length))
