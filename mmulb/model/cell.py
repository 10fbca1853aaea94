"""Fixed benches: which tasks each holds, and where it stands on the floor."""

import dataclasses
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, NamedTuple

from mmulb.errors import Problem
from mmulb.model.numbers import number_fault, plain_number, show
from mmulb.model.parts import Task, set_frozen

# Measures for a planner who has none of their own.
USUAL_WIDTH = 0.5
USUAL_AISLE = 1.5
USUAL_SECONDS_PER_METRE = 0.9

WIDEST_METRES = 100
_MOST_PROBLEMS = 10
# Sums of widths carry binary noise, which must not push a bench round the bend or add a centimetre.
NOISE_IN_METRES = 1e-9
_NOISE_IN_CENTIMETRES = 1e-6


class Spot(NamedTuple):
    """A point on the floor, in metres: `x` across the aisle, and `y` along the entrance leg."""

    x: float
    y: float

    def centimetres_to(self, other: "Spot") -> int:
        """The straight distance, rounded up."""
        across, along = self.x - other.x, self.y - other.y
        return math.ceil(100 * math.sqrt(across * across + along * along) - _NOISE_IN_CENTIMETRES)


@dataclass(frozen=True)
class Bench:
    """A fixed place of work. One station does all its `tasks`, in this order. `width` is in metres."""

    tasks: Sequence[str]
    width: float | None = None
    name: str = ""

    def __post_init__(self) -> None:
        tasks = (self.tasks,) if isinstance(self.tasks, str) else tuple(map(str, self.tasks))
        set_frozen(self, tasks=tasks, width=plain_number(self.width), name=str(self.name))


@dataclass(frozen=True)
class Cell:
    """A line's benches, end to end in the order of the product's path.

    aisle: the metres between the two legs of the U.
    walk_per_metre: the time to walk a metre, in the line's unit. With it, walks are counted by distance and
        every bench needs a width. Without it, the walk is the rule `crossover_time`.
    bend: the metres from the entrance at which the U turns. By default that is half the whole length.
    """

    benches: Sequence[Bench]
    _: KW_ONLY
    aisle: float = USUAL_AISLE
    walk_per_metre: float | None = None
    bend: float | None = None

    def __post_init__(self) -> None:
        set_frozen(
            self,
            benches=tuple(b if isinstance(b, Bench) else Bench(b) for b in self.benches),
            aisle=USUAL_AISLE if self.aisle is None else plain_number(self.aisle),
            walk_per_metre=plain_number(self.walk_per_metre),
            bend=plain_number(self.bend),
        )

    def replace(self, **changes: Any) -> "Cell":
        """A copy with `changes`: new values of fields, by name."""
        return dataclasses.replace(self, **changes)

    @property
    def is_measured(self) -> bool:
        """Whether walks are counted by distance."""
        return self.walk_per_metre is not None

    @cached_property
    def order(self) -> tuple[str, ...]:
        """The task ids along the product's path."""
        return tuple(task for bench in self.benches for task in bench.tasks)

    @cached_property
    def bench_of(self) -> Mapping[str, int]:
        """Each task's place in `benches`."""
        return {task: place for place, bench in enumerate(self.benches) for task in bench.tasks}

    @cached_property
    def widths(self) -> tuple[float, ...]:
        """Each bench's width. One that has none is drawn at the usual width."""
        return tuple(USUAL_WIDTH if bench.width is None else bench.width for bench in self.benches)

    @property
    def length(self) -> float:
        return sum(self.widths)

    def bend_at(self, layout: str) -> float:
        """The metres from the entrance at which the line turns. It never does if `layout` is "straight"."""
        if layout == "straight":
            return math.inf
        return self.length / 2 if self.bend is None else self.bend

    def spots(self, layout: str) -> tuple[Spot, ...]:
        """The middle of each bench, where its tasks are done. `layout` is "u" or "straight"."""
        bend, start, spots = self.bend_at(layout), 0.0, []
        for width in self.widths:
            middle, start = start + width / 2, start + width
            is_before_bend = middle <= bend + NOISE_IN_METRES
            spots.append(Spot(0.0, middle) if is_before_bend else Spot(self.aisle, 2 * bend - middle))
        return tuple(spots)

    @property
    def longest_loop(self) -> int:
        """No operator's loop has more centimetres: all the way and back, with each step rounded up."""
        return math.ceil(200 * (self.length + self.aisle)) + len(self.benches)

    def label(self, place: int) -> str:
        """The bench at this place in `benches`, as a message names it: `3 (Press)`."""
        name = self.benches[place].name
        return f"{place + 1} ({name})" if name else str(place + 1)


def cell_problems(cell: Any, tasks: Sequence[Task]) -> list[Problem]:
    """What is wrong with these benches for these tasks, which are valid themselves."""
    if not isinstance(cell, Cell):
        return [Problem("The cell must be a Cell of benches. Make one with `fix_benches`.")]
    misplaced = list(_holding_problems(cell, tasks)) or list(_order_problems(cell, tasks))
    problems = [*_measure_problems(cell), *misplaced]
    if len(problems) > _MOST_PROBLEMS:
        rest = len(problems) - _MOST_PROBLEMS
        problems[_MOST_PROBLEMS:] = [Problem(f"The benches have {rest:,} more such faults.")]
    return problems


def _measure_problems(cell: Cell) -> Iterator[Problem]:
    widths = {f"width of bench {cell.label(place)}": b.width for place, b in enumerate(cell.benches)}
    for what, value in {"walk per metre": cell.walk_per_metre, "bend": cell.bend}.items():
        if value is not None and (fault := number_fault(value)):
            yield Problem(f"The {what} {fault}.")
    for what, metres in {"aisle": cell.aisle, **widths}.items():
        if metres is None:
            if cell.is_measured:
                yield Problem(f"The {what} is missing. Walks by distance need every bench's width.")
        elif fault := number_fault(metres):
            yield Problem(f"The {what} {fault}.")
        elif metres > WIDEST_METRES:
            yield Problem(f"The {what} is {show(metres)}; the limit is {WIDEST_METRES}. Give it in metres.")


def _holding_problems(cell: Cell, tasks: Sequence[Task]) -> Iterator[Problem]:
    ids, times_held = {task.id for task in tasks}, Counter(cell.order)
    for place, bench in enumerate(cell.benches):
        if not bench.tasks:
            yield Problem(f"Bench {cell.label(place)} has no tasks.")
        for task in bench.tasks:
            if task not in ids:
                yield Problem(f"Bench {cell.label(place)} holds the unknown task {task}.")
    for row, known in enumerate(tasks):
        if not times_held[known.id]:
            yield Problem(f"Task {known.label} is on no bench.", row)
        elif times_held[known.id] > 1:
            holders = (cell.label(k) for k, b in enumerate(cell.benches) for t in b.tasks if t == known.id)
            where = " and on bench ".join(holders)
            yield Problem(f"Task {known.label} is listed more than once: on bench {where}.", row)


def _order_problems(cell: Cell, tasks: Sequence[Task]) -> Iterator[Problem]:
    step = {task: place for place, task in enumerate(cell.order)}
    by_id = {task.id: task for task in tasks}

    def placed(task: str) -> str:
        return f"{by_id[task].label} on bench {cell.label(cell.bench_of[task])}"

    for row, task in enumerate(tasks):
        for before in task.predecessors:
            if step[before] > step[task.id]:
                yield Problem(f"Task {placed(task.id)} comes before its predecessor {placed(before)}.", row)
