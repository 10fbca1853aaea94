"""The partial lines of the pair beam. A candidate is only a parent and a load until it has won a place."""

from typing import Any, NamedTuple

import numpy as np

from mmulb.runtime.compiled import inline
from mmulb.runtime.records import Record

WORD_BITS = 32
# A load is one whole number, with a task in each of its digits to this base.
LOAD_BASE, MOST_IN_LOAD = 4096, 5


class PartialLine(Record):
    """The first stations of a line that is being built, and the `value` by which such lines are ranked.

    `load` has the tasks of the last of them, and `parent` is the partial line with one station fewer.
    """

    value: float
    key: int
    tasks_left: int
    parent: int
    load: int


class Pool(NamedTuple):
    """The arrays in which the beam search of `pair_beam.py` keeps its partial lines and their candidates.

    `kept`, `done` and `free` hold the parents and their children, in two halves that take turns.
    """

    kept: Any
    done: np.ndarray  # bits by task
    free: np.ndarray  # the available tasks, as bits by rank in time
    heap: Any  # the best candidates for the next layer, the worst of them first
    seen: np.ndarray  # keys of candidates; one that is overwritten may be met twice
    parents: np.ndarray  # [station, place]
    loads: np.ndarray


def new_pool(tasks: int, stations: int, width: int) -> Pool:
    words = tasks // WORD_BITS + 1
    return Pool(
        kept=PartialLine.table(2 * width),
        done=np.zeros((2 * width, words), np.uint32),
        free=np.zeros((2 * width, words), np.uint32),
        heap=PartialLine.table(width + 1),
        seen=np.zeros(8 << width.bit_length(), np.int64),
        parents=np.empty((stations, width), np.int32),
        loads=np.empty((stations, width), np.int64),
    )


def as_bits(flags: np.ndarray) -> np.ndarray:
    padded = np.append(flags, np.zeros(WORD_BITS - len(flags) % WORD_BITS, np.bool_))
    return np.packbits(padded, bitorder="little").view("<u4")


def read_layers(pool: Pool, length: int, tasks: int) -> np.ndarray:
    """Each task's layer in the line that ends at the first place, or `length` if it has none."""
    layers, place = np.full(tasks, length), 0
    for layer in reversed(range(length)):
        load, place = int(pool.loads[layer, place]), pool.parents[layer, place]
        while load:
            load, digit = divmod(load, LOAD_BASE)
            layers[digit - 1] = layer
    return layers


@inline
def has_bit(rows: np.ndarray, row: int, bit: int) -> bool:
    return int(rows[row, bit >> 5]) >> (bit & 31) & 1 == 1


@inline
def flip_bit(rows: np.ndarray, row: int, bit: int) -> None:
    rows[row, bit >> 5] = int(rows[row, bit >> 5]) ^ 1 << (bit & 31)


@inline
def copy_partial(source: PartialLine, target: PartialLine) -> None:
    target.value, target.key, target.tasks_left = source.value, source.key, source.tasks_left
    target.parent, target.load = source.parent, source.load


@inline
def rise(heap: Any, size: int, newcomer: PartialLine) -> None:
    """Add to a heap of that size."""
    place = size
    while place and heap[(place - 1) >> 1].value > newcomer.value:
        copy_partial(heap[(place - 1) >> 1], heap[place])
        place = (place - 1) >> 1
    copy_partial(newcomer, heap[place])


@inline
def sink(heap: Any, size: int, newcomer: PartialLine) -> None:
    """Replace the worst in a heap of that size."""
    place = 0
    while 2 * place + 1 < size:
        left = 2 * place + 1
        child = left + int(heap[min(left + 1, size - 1)].value < heap[left].value)
        if heap[child].value >= newcomer.value:
            break
        copy_partial(heap[child], heap[place])
        place = child
    copy_partial(newcomer, heap[place])
