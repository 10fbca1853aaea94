"""Who is who in two balances of the same tasks, and which tasks change operator."""

import heapq
import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from mmulb.model.balance import Balance


class Move(NamedTuple):
    """A task that changes operator, with its station's number in the balance before and in the one after."""

    task: str
    before: int
    after: int


def moves_between(before: Balance, after: Balance, *, away: int | None = None) -> tuple[Move, ...]:
    """The tasks that change operator, with the operators paired so that these are fewest.

    before, after: two balances of the same tasks.
    away: the station in `before` whose operator is not there afterwards.
    """
    becomes, now = pair_operators(before, after, away=away), after.station_of
    moves = (
        Move(task, was, now[task])
        for task, was in before.station_of.items()
        if task in now and becomes.get(was) != now[task]
    )
    return tuple(sorted(moves, key=lambda move: (move.before, move.after)))


def pair_operators(before: Balance, after: Balance, *, away: int | None = None) -> dict[int, int]:
    """For each station of `before` that stays open, the one in `after` with the same operator."""
    now = after.station_of
    shared = Counter((was, now[task]) for task, was in before.station_of.items() if task in now)
    present = [number for number in range(1, len(before.stations) + 1) if number != away]
    size = max(len(before.stations), len(after.stations))
    # Among equally good pairings, operators keep their label, or else stay near their place.
    label_worth = size * size + 1
    task_worth = 2 * size * label_worth

    def worth(was: int, new: int) -> int:
        keeps_label = bool(before.labels and after.labels) and before.labels[was - 1] == after.labels[new - 1]
        return shared[was, new] * task_worth + (label_worth if keeps_label else 0) - abs(was - new)

    pairs = best_pairs({pair: worth(*pair) for pair in shared if pair[0] != away})
    return with_rest_paired(pairs, present, range(1, len(after.stations) + 1))


def best_pairs(worth: Mapping[tuple[int, int], int]) -> dict[int, int]:
    """The matching of rows and columns, both from 0 up, with the greatest total worth.

    The Hungarian method by shortest paths, over only the pairs that are listed: a line has at most one for
    each task. Column `~row` stands for leaving that row unpaired.
    """
    costs: dict[int, dict[int, int]] = {}
    for (row, column), gain in worth.items():
        costs.setdefault(row, {~row: 0})[column] = -gain
    price: Counter[int] = Counter()
    owner: dict[int, int] = {}
    column_of: dict[int, int] = {}
    for start in costs:
        queue = [
            (cost - price[column], column in owner, column, start) for column, cost in costs[start].items()
        ]
        heapq.heapify(queue)
        reached: dict[int, tuple[int, int]] = {}
        while True:
            distance, is_taken, column, row = heapq.heappop(queue)
            if column in reached:
                continue
            reached[column] = distance, row
            if not is_taken:
                break
            row = owner[column]
            base = distance - costs[row][column] + price[column]
            for other, cost in costs[row].items():
                if other not in reached:
                    heapq.heappush(queue, (base + cost - price[other], other in owner, other, row))
        for other, (nearer, _) in reached.items():
            price[other] += nearer - distance
        while start not in column_of:
            row = owner[column] = reached[column][1]
            column_of[row], column = column, column_of.get(row, column)
    return {row: column for row, column in column_of.items() if column >= 0}


def with_rest_paired(pairs: Mapping[int, int], old: Sequence[int], new: Sequence[int]) -> dict[int, int]:
    """Nobody leaves while someone else is hired: operators who keep no task take the other stations."""
    taken = set(pairs.values())
    rest = zip((k for k in old if k not in pairs), (k for k in new if k not in taken), strict=False)
    return {**pairs, **dict(rest)}


def with_labels_of(before: Balance, after: Balance, *, away: int | None = None) -> Balance:
    """`after`, with each operator under their label in `before`, if any. New ones get fresh labels."""
    if not before.labels:
        return after
    label_at = {new: before.labels[was - 1] for was, new in pair_operators(before, after, away=away).items()}
    for number in after.flow_order:
        if number not in label_at:
            label_at[number] = fresh_label([*before.labels, *label_at.values()])
    return replace(after, labels=tuple(label_at[number] for number in sorted(label_at)))


def fresh_label(taken: Collection[str]) -> str:
    """The next in the planner's own series: 3 after 1 and 2, OP30 after OP10 and OP20.

    Where the labels are no series, it is the operator's number, as on a line without labels.
    """
    parts = [re.fullmatch(r"(\D*)([0-9]{1,9})", re.sub("^[0-9]+–", "", label)) for label in taken]
    numbered = [part for part in parts if part]
    if len(numbered) < len(parts) or len({part[1] for part in numbered}) != 1:
        return next(str(number) for number in count(len(set(taken)) + 1) if str(number) not in taken)
    numbers = [int(part[2]) for part in numbered]
    step = next(size for size in (10, 5, 1) if all(number % size == 0 for number in numbers))
    digits = min(len(part[2]) for part in numbered)
    return f"{numbered[0][1]}{max(numbers) + step:0{digits}}"
