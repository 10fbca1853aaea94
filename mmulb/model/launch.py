"""Which sequences and spare pieces a line can be run with."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from mmulb.errors import InputError
from mmulb.model.balance import Balance, Launch
from mmulb.model.instance import Instance
from mmulb.model.numbers import figure, number_fault, plain_number
from mmulb.model.plurals import count
from mmulb.model.sequence import (
    LONGEST_EXACT_SEQUENCE,
    LONGEST_SEQUENCE,
    demand_shares,
    exact_length,
    level_sequence,
    mix_factor,
)

MOST_SPARE = 1_000
MOST_VARIATION = 1
_MOST_LISTED = 8


def checked_launch(
    balance: Balance,
    sequence: Iterable[str] | str | None = None,
    spare: Iterable[int] | None = None,
    variation: float = 0,
) -> Launch:
    """The launch, by default a level sequence in one-piece flow. Raises InputError if it does not fit."""
    line, gaps = balance.instance, len(balance.places) - 1
    models = level_sequence(line) if sequence is None else _as_sequence(line, sequence)
    racks = (0,) * gaps if spare is None else _as_spare(spare)
    variation = plain_number(variation)
    if faults := [
        *_sequence_faults(line, models),
        *_spare_faults(racks, gaps),
        *_variation_faults(variation),
    ]:
        raise InputError(*faults)
    return Launch(models, tuple(map(int, racks)), variation)


def mix_note(line: Instance, sequence: Sequence[str]) -> str:
    """What to tell a planner whose sequence cannot hold the mix exactly, or nothing."""
    shares, pieces, length = demand_shares(line.models), Counter(sequence), len(sequence)
    if not _distance(pieces, shares):
        return ""
    scarcest = min(shares, key=lambda model: pieces[model] / shares[model])
    loss = 1 - mix_factor(line, sequence)
    return (
        f"The exact mix would take {exact_length(shares):,} pieces, so this sequence of {length} comes close "
        f"to it. {scarcest} falls {figure(100 * loss)}% short of its share, and the output counts that."
    )


def _distance(pieces: Counter[str], shares: Mapping[str, Fraction]) -> Fraction:
    """How far the shares of the pieces are from those of the demand, added over the models."""
    gaps = (abs(share - Fraction(pieces[model], pieces.total())) for model, share in shares.items())
    return sum(gaps, Fraction(0))


def _is_close(pieces: Counter[str], shares: Mapping[str, Fraction]) -> bool:
    if exact_length(shares) <= LONGEST_EXACT_SEQUENCE:
        return _distance(pieces, shares) == 0
    return _distance(pieces, shares) <= Fraction(len(shares), LONGEST_EXACT_SEQUENCE)


def _as_sequence(line: Instance, given: Iterable[str] | str) -> tuple[str, ...]:
    if isinstance(given, str):
        return _split(given, [model.name for model in line.models])
    if not isinstance(given, Iterable) or isinstance(given, Mapping):
        raise InputError(f"A sequence is a list of model names, not {given!r}.")
    return tuple(map(str, given))


def _split(text: str, names: list[str]) -> tuple[str, ...]:
    """Typed names, in any case, between commas, semicolons or spaces. A name may itself hold those."""
    longest_first = sorted(filter(None, names), key=len, reverse=True)
    models: list[str] = []
    between = ",;\n\r\t "
    # If every name is one letter, a sequence may be typed without separators, as in ABAC.
    letters = all(len(name) == 1 for name in names)
    while (text := text.lstrip(between)) and len(models) <= LONGEST_SEQUENCE:
        whole = [name for name in longest_first if letters or text[len(name) : len(name) + 1] in between]
        matching = [name for name in whole if text[: len(name)].lower() == name.lower()]
        unknown = text.replace(";", ",").replace("\n", ",").partition(",")[0].strip() or text
        models.append(next((name for name in matching if text.startswith(name)), (*matching, unknown)[0]))
        text = text[len(models[-1]) :]
    return tuple(models)


def _as_spare(given: Any) -> tuple[Any, ...]:
    if not isinstance(given, Iterable) or isinstance(given, str | Mapping):
        raise InputError(f"The spare pieces are a list with one number for each gap, not {given!r}.")
    return tuple(map(plain_number, given))


def _sequence_faults(line: Instance, sequence: tuple[str, ...]) -> list[str]:
    shares, pieces = demand_shares(line.models), Counter(sequence)
    names = [model.name for model in line.models]
    if len(sequence) > LONGEST_SEQUENCE:
        return [f"The sequence is longer than the limit of {LONGEST_SEQUENCE} pieces."]
    if unknown := [repr(model) for model in pieces if model not in names]:
        return [f"The sequence names {_listed(unknown)}, but the line's models are {_listed(names)}."]
    if unwanted := [model for model in pieces if model not in shares]:
        return [f"The sequence holds {_listed(unwanted)}, for which there is no demand."]
    missing = [model for model in shares if model not in pieces]
    if not missing and _is_close(pieces, shares):
        return []
    level = Counter(level_sequence(line))
    needed = _listed([f"{level[model]} × {model}" for model in shares])
    has = _listed([f"{pieces[model]} × {model}" for model in shares])
    fault = f"lacks {_listed(missing)}" if missing else f"holds {has}, which is not the mix in demand"
    return [f"The sequence {fault if sequence else 'is empty'}. It needs {needed}, or a multiple of that."]


def _spare_faults(spare: tuple[Any, ...], gaps: int) -> list[str]:
    if len(spare) != gaps:
        given = count(len(spare), "number")
        return [f"The line has {count(gaps, 'gap')} between its places, but the spare pieces are {given}."]
    faults = [
        f"The spare pieces in gap {gap} are {pieces!r}, but must be a whole number from 0 up."
        for gap, pieces in enumerate(spare, 1)
        if number_fault(pieces) or pieces != int(pieces)
    ]
    if not faults and sum(spare) > MOST_SPARE:
        return [f"There are {sum(spare):,} spare pieces, over the limit of {MOST_SPARE:,}."]
    return faults[:_MOST_LISTED]


def _variation_faults(variation: Any) -> list[str]:
    if fault := number_fault(variation):
        return [f"The variation {fault}."]
    too_much = f"The variation is {variation}, but is a share of the mean time up to 1: write 0.1 for 10%."
    return [too_much] if variation > MOST_VARIATION else []


def _listed(names: list[str]) -> str:
    more = len(names) - _MOST_LISTED
    return ", ".join(names[:_MOST_LISTED]) + (f" and {more} more" if more > 0 else "")
