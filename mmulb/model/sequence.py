"""Launch sequences: how many pieces of each model they hold, the level order, and repeated blocks."""

import heapq
import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from mmulb.model.instance import Instance
from mmulb.model.numbers import exact
from mmulb.model.parts import Model

LONGEST_EXACT_SEQUENCE = 60
LONGEST_SEQUENCE = 600
# The share of the output that may be given up for a shorter sequence.
_NEGLIGIBLE_LOSS = 0.001
# Repeating a block may put a model this many pieces ahead of its share, or behind it.
_MOST_DRIFT = 1
# A new block is as much trouble to read as this many more pieces.
_COST_OF_BLOCK = 9


class Block(NamedTuple):
    """A part of a sequence: these models in order, so many times over."""

    repeats: int
    models: tuple[str, ...]


def demand_shares(models: Iterable[Model]) -> dict[str, Fraction]:
    """Each model's share of the demand. Models without demand are left out."""
    demand = {model.name: exact(model.demand) for model in models if model.demand}
    total = sum(demand.values())
    return {model: pieces / total for model, pieces in demand.items()}


def exact_length(shares: Mapping[str, Fraction]) -> int:
    """The fewest pieces that hold these shares exactly."""
    return math.lcm(*(share.denominator for share in shares.values()))


def mix_factor(line: Instance, sequence: Sequence[str]) -> float:
    """The lowest of a model's share of the sequence over its share of the demand. The exact mix gives 1."""
    pieces, shares = Counter(sequence), demand_shares(line.models)
    return float(min(pieces[model] / share for model, share in shares.items()) / len(sequence))


def level_sequence(line: Instance) -> tuple[str, ...]:
    """The models evenly mixed."""
    block, rest = level_blocks(tuple(line.models))
    return block.models * block.repeats + rest


@lru_cache(maxsize=32)
def level_blocks(models: tuple[Model, ...]) -> tuple[Block, tuple[str, ...]]:
    """The level sequence as a repeated block and the pieces that follow it. A short one is one block."""
    pieces = _pieces_in_sequence(demand_shares(models))
    repeats, block = _block_to_repeat(pieces)
    rest = {model: many - repeats * block[model] for model, many in pieces.items()}
    return Block(repeats, _evenly_mixed(block)), _evenly_mixed(rest)


@lru_cache(maxsize=32)
def blocks_of(sequence: tuple[str, ...]) -> tuple[Block, ...]:
    """A long sequence as the repeated blocks that are shortest to read. A short one is a single block."""
    if len(sequence) <= LONGEST_EXACT_SEQUENCE:
        return (Block(1, sequence),)
    # For each start: the cost of reading from there on, and the size and repeats of the first block.
    best = {len(sequence): (0, 0, 0)}
    matching = [0] * (len(sequence) + 1)  # by size: for how many pieces the sequence repeats at that distance
    for start in reversed(range(len(sequence))):
        options = [(best[start + 1][0] + 1, 1, 1)]
        for size in range(1, len(sequence) - start):
            matching[size] = matching[size] + 1 if sequence[start] == sequence[start + size] else 0
            for repeats in range(2, 2 + matching[size] // size):
                options.append((best[start + size * repeats][0] + size + _COST_OF_BLOCK, size, repeats))
        best[start] = min(options, key=lambda option: (option[0], -option[2]))
    blocks: list[Block] = []
    start = 0
    while start < len(sequence):
        _, size, repeats = best[start]
        models = sequence[start : start + size]
        if repeats == 1 and blocks and blocks[-1].repeats == 1:
            models = blocks.pop().models + models
        blocks.append(Block(repeats, models))
        start += size * repeats
    return tuple(blocks)


def sequence_text(sequence: Iterable[str], name: Callable[[str], str] = str) -> str:
    """`A, B, A`, or for a long sequence `8 × (A, B, A), then A, C`. `name` gives the text for a model."""
    parts = []
    for repeats, models in blocks_of(tuple(sequence)):
        listed = ", ".join(map(name, models))
        if repeats == 1:
            parts.append(listed)
        else:
            parts.append(f"{repeats} × ({listed})" if len(models) > 1 else f"{repeats} × {listed}")
    return ", then ".join(parts)


def _pieces_in_sequence(shares: Mapping[str, Fraction]) -> dict[str, int]:
    """The exact mix if that is short. Otherwise the fewest pieces that lose next to nothing."""
    if (length := exact_length(shares)) <= LONGEST_EXACT_SEQUENCE:
        return {model: int(share * length) for model, share in shares.items()}
    # Start with one piece of each model, and always add one of the model that falls shortest.
    launched, factors = list(shares), {}
    supply = [(1 / share, number, model) for number, (model, share) in enumerate(shares.items())]
    heapq.heapify(supply)
    for length in range(len(shares), max(len(shares), LONGEST_SEQUENCE) + 1):
        supplied, number, model = supply[0]
        factors[length] = supplied / length
        launched.append(model)
        heapq.heapreplace(supply, (supplied + 1 / shares[model], number, model))
    enough = max(factors.values()) - Fraction(_NEGLIGIBLE_LOSS)
    # Go on while each further piece still gains. Stopping sooner would launch a rare model too often.
    peaks = (short for short, longer in pairwise(factors) if factors[short] >= max(enough, factors[longer]))
    return Counter(launched[: next(peaks, length)])


def _block_to_repeat(pieces: Mapping[str, int]) -> tuple[int, Mapping[str, int]]:
    """The repeats, and a block's pieces of each model, that leave the least to read and still mix evenly."""
    length = sum(pieces.values())
    best, least_to_read = (1, pieces), length
    if length <= LONGEST_EXACT_SEQUENCE:
        return best
    for wanted in range(1, length // 2 + 1):
        block = {model: round(many * wanted / length) for model, many in pieces.items()}
        size = sum(block.values())
        drift = max(abs(block[model] - many * size / length) for model, many in pieces.items())
        repeats = min((pieces[model] // many for model, many in block.items() if many), default=0)
        if drift * repeats > _MOST_DRIFT:
            repeats = int(_MOST_DRIFT / drift)
        to_read = length - (repeats - 1) * size
        if to_read < least_to_read:
            best, least_to_read = (repeats, block), to_read
    return best


def _evenly_mixed(pieces: Mapping[str, int]) -> tuple[str, ...]:
    """The next is always the model that is furthest behind its share."""
    length, sequence = sum(pieces.values()), []
    behind = {model: 0 for model, many in pieces.items() if many}
    for _ in range(length):
        behind = {model: lag + pieces[model] for model, lag in behind.items()}
        sequence.append(max(behind, key=behind.__getitem__))
        behind[sequence[-1]] -= length
    return tuple(sequence)
