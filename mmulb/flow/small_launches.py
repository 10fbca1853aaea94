"""Every launch of a small line, one by one."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

from mmulb.flow.request import PlanRequest
from mmulb.model.balance import Launch


def count_launches(request: PlanRequest, gaps: int, pieces: int) -> int:
    """How many different launches `every_launch` gives."""
    placings = math.comb(pieces + max(gaps - 1, 0), pieces)
    if not request.reorders:
        return placings
    _, others = _first_and_others(request.sequence)
    return placings * math.factorial(others.total()) // math.prod(map(math.factorial, others.values()))


def every_launch(request: PlanRequest, gaps: int, pieces: int) -> Iterator[Launch]:
    """Each order of the sequence, with each way to put so many spare pieces into the gaps."""
    first, others = _first_and_others(request.sequence)
    # The level sequence comes first, so that it wins a tie.
    orders = _orders((first,), others) if request.reorders else ()
    for sequence in (request.sequence, *orders):
        for chosen_gaps in combinations_with_replacement(range(gaps), pieces):
            yield Launch(sequence, tuple(map(chosen_gaps.count, range(gaps))), request.variation)


def _first_and_others(sequence: Sequence[str]) -> tuple[str, Counter[str]]:
    """A sequence repeats, so it may as well begin with its rarest model."""
    pieces = Counter(sequence)
    rarest = min(pieces, key=pieces.__getitem__)
    return rarest, pieces - Counter([rarest])


def _orders(begun: tuple[str, ...], left: Counter[str]) -> Iterator[tuple[str, ...]]:
    if not left:
        yield begun
    for model in left:
        yield from _orders((*begun, model), left - Counter([model]))
