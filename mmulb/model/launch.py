"""Which sequences and spare pieces a line can be run with, and the level sequence."""

import heapq
import math
from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from mmulb.errors import InputError
from mmulb.model.balance import Balance, Launch
from mmulb.model.instance import Instance
from mmulb.model.numbers import exact, number_fault, plain_number
from mmulb.model.plurals import count

LONGEST_EXACT_SEQUENCE = 60
LONGEST_SEQUENCE = 600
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


def level_sequence(line: Instance) -> tuple[str, ...]:
    """The models evenly mixed: the next is always the one that is furthest behind its share."""
    pieces = pieces_in_sequence(line)
    length, behind, sequence = sum(pieces.values()), dict.fromkeys(pieces, 0), []
    for _ in range(length):
        behind = {model: lag + pieces[model] for model, lag in behind.items()}
        sequence.append(max(behind, key=behind.__getitem__))
        behind[sequence[-1]] -= length
    return tuple(sequence)


def pieces_in_sequence(line: Instance) -> dict[str, int]:
    """How many of each model a sequence holds: the mix itself, or the closest that a short one comes."""
    shares = _shares(line)
    if (length := _exact_length(shares)) <= LONGEST_EXACT_SEQUENCE:
        return {model: int(share * length) for model, share in shares.items()}
    rough = {model: float(share) for model, share in shares.items()}
    best, least = dict.fromkeys(shares, 1), math.inf
    for length in range(len(shares), len(shares) + 2 * LONGEST_EXACT_SEQUENCE + 1):
        pieces = _apportion(rough, length)
        if (gap := _gap(pieces, rough)) < least - 1e-12:
            best, least = pieces, gap
        # Where many rare models crowd out a common one, a longer sequence is the only true one.
        if length >= LONGEST_EXACT_SEQUENCE and _is_close(best, shares):
            break
    return best


def mix_note(line: Instance, sequence: Iterable[str]) -> str:
    """What to tell a planner whose sequence cannot hold the mix exactly, or nothing."""
    shares, pieces = _shares(line), Counter(sequence)
    if not _gap(pieces, shares):
        return ""
    length = pieces.total()
    worst = max(shares, key=lambda model: abs(Fraction(pieces[model], length) - shares[model]))
    return (
        f"The exact mix would take more than {LONGEST_EXACT_SEQUENCE} pieces, so this sequence of {length} "
        f"comes close to it. The furthest off is {worst}, with {pieces[worst] / length:.1%} of the pieces "
        f"for {float(shares[worst]):.1%} of the demand."
    )


def _shares(line: Instance) -> dict[str, Fraction]:
    demand = {model.name: exact(model.demand) for model in line.models if model.demand}
    total = sum(demand.values())
    return {model: pieces / total for model, pieces in demand.items()}


def _exact_length(shares: Mapping[str, Fraction]) -> int:
    return math.lcm(*(share.denominator for share in shares.values()))


def _apportion(shares: Mapping[str, float], length: int) -> dict[str, int]:
    pieces = dict.fromkeys(shares, 1)
    surplus = [(1 - share * length, place, model) for place, (model, share) in enumerate(shares.items())]
    heapq.heapify(surplus)
    for _ in range(length - len(shares)):
        over, place, model = surplus[0]
        pieces[model] += 1
        heapq.heapreplace(surplus, (over + 1, place, model))
    return pieces


def _gap(pieces: Mapping[str, int], shares: Mapping[str, Any]) -> Any:
    length = sum(pieces.values())
    return sum(abs(share * length - pieces[model]) for model, share in shares.items()) / length


def _is_close(pieces: Mapping[str, int], shares: Mapping[str, Fraction]) -> bool:
    exactly = _exact_length(shares) <= LONGEST_EXACT_SEQUENCE
    return _gap(pieces, shares) <= (0 if exactly else Fraction(len(shares), LONGEST_EXACT_SEQUENCE))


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
    letters = all(len(name) == 1 for name in names)  # ABAC needs nothing between them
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
    shares, pieces, names = _shares(line), Counter(sequence), [model.name for model in line.models]
    if len(sequence) > LONGEST_SEQUENCE:
        return [f"The sequence is longer than the limit of {LONGEST_SEQUENCE} pieces."]
    if unknown := [repr(model) for model in pieces if model not in names]:
        return [f"The sequence names {_listed(unknown)}, but the line's models are {_listed(names)}."]
    if unwanted := [model for model in pieces if model not in shares]:
        return [f"The sequence holds {_listed(unwanted)}, for which there is no demand."]
    missing = [model for model in shares if model not in pieces]
    if not missing and _is_close(pieces, shares):
        return []
    needed = _listed([f"{many} × {model}" for model, many in pieces_in_sequence(line).items()])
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
