"""Made-up lines of any size, for trying things out and for experiments."""

import math
import random
from numbers import Integral

from mmulb.errors import InputError
from mmulb.model.instance import Instance
from mmulb.model.numbers import number_fault
from mmulb.model.parts import Model, Task
from mmulb.model.validation import MOST_MODELS, MOST_TASKS

_SKIP_CHANCE = 0.12


def generate(tasks: int, *, models: int = 1, order_strength: float = 0.5, seed: int = 1) -> Instance:
    """A random line, the same for the same arguments, with a cycle time that every task fits.

    tasks, models: how many of each the line has.
    seed: another one gives another line.
    order_strength: the share of all pairs of tasks whose order is fixed, from 0 (no arcs) to 1 (one chain).
        It is met to the nearest pair, and no arc is implied by others.
    """
    _check(tasks, models, order_strength, seed)
    rng = random.Random(int(seed))
    predecessors = _draw_precedence(int(tasks), order_strength, rng)
    names = [f"Model {number}" for number in range(1, models + 1)]
    line = Instance(
        [
            Task(str(place + 1), _draw_times(names, rng), [str(before + 1) for before in befores])
            for place, befores in enumerate(predecessors)
        ],
        [Model(name, 10 * rng.randint(1, 10)) for name in names],
        name=f"Generated line ({tasks} tasks, seed {seed})",
        time_unit="s",
    )
    # Stations of three tasks on a small line, and up to eight on a large one.
    typical_load = line.total_time / tasks * min(8, max(3, math.sqrt(tasks) * 0.7))
    return line.replace(cycle_time=math.ceil(max(typical_load, *line.mean_times.values())))


def _check(tasks: int, models: int, order_strength: float, seed: int) -> None:
    problems = [
        f"The number of {what} is {count!r}, but must be a whole number from 1 to {most:,}."
        for what, count, most in (("tasks", tasks, MOST_TASKS), ("models", models, MOST_MODELS))
        if not isinstance(count, Integral) or not 1 <= count <= most
    ]
    strength = float(order_strength) if isinstance(order_strength, float) else order_strength
    if number_fault(strength) or strength > 1:
        problems.append(f"The order strength is {order_strength!r}, but must be from 0 to 1.")
    if not isinstance(seed, Integral):
        problems.append(f"The seed is {seed!r}, but must be a whole number.")
    if problems:
        raise InputError(*problems)


def _draw_times(models: list[str], rng: random.Random) -> dict[str, float]:
    """Models vary around a common time, and some skip the task, but never all."""
    typical = min(90.0, max(3.0, rng.lognormvariate(math.log(20), 0.55)))
    needed = rng.choice(models)
    return {
        model: round(typical * rng.uniform(0.8, 1.2), 1)
        for model in models
        if model == needed or rng.random() > _SKIP_CHANCE
    }


def _draw_precedence(count: int, strength: float, rng: random.Random) -> list[list[int]]:
    """Each task's direct predecessors. Sets of tasks are the bits of an integer.

    Each task takes predecessors until the line so far has its share of ordered pairs. The first candidate
    is anywhere among the recent tasks, which spreads the arcs; the rest fill up, the latest first.
    """
    with_ancestors: list[int] = []
    predecessors = []
    pairs = 0
    for task in range(count):
        wanted = round(strength * task * (task + 1) / 2) - pairs
        # Leaving some pairs to later tasks makes branches of different lengths.
        if task < count * 0.9 - 2:
            wanted = min(wanted, round(wanted * rng.uniform(0.5, 1.0) + strength * wanted / 2))
        recent = range(max(0, task - 8), task)
        candidates = [*rng.sample(recent, min(2, len(recent))), *reversed(range(task))]
        ancestors, chosen = _take_ancestors(candidates, with_ancestors, wanted)
        implied = 0
        for before in chosen:
            implied |= with_ancestors[before] ^ (1 << before)
        predecessors.append(sorted(before for before in chosen if not implied >> before & 1))
        with_ancestors.append(ancestors | 1 << task)
        pairs += ancestors.bit_count()
    return predecessors


def _take_ancestors(candidates: list[int], with_ancestors: list[int], wanted: int) -> tuple[int, list[int]]:
    """Take each candidate that keeps the ancestors within `wanted`."""
    ancestors, chosen = 0, []
    for candidate in candidates:
        more = ancestors | with_ancestors[candidate]
        if more != ancestors and more.bit_count() <= wanted:
            ancestors = more
            chosen.append(candidate)
            if more.bit_count() == wanted:
                break
    return ancestors, chosen
