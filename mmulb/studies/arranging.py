"""Reordering a line's benches once, so that they serve a whole range of head counts well."""

import threading
from collections.abc import Callable, Iterable
from functools import cache
from numbers import Integral

from mmulb.errors import InputError
from mmulb.model.instance import Instance
from mmulb.model.result import Progress
from mmulb.model.validation import MOST_TASKS
from mmulb.runtime.run import Run
from mmulb.solve import ON_BENCHES, check_options, prepare

USUAL_SECONDS = 3.0
MOST_HEAD_COUNTS = 100


def arrange(
    instance: Instance,
    operators: int | Iterable[int],
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Instance:
    """The line with its benches in the order that gives the most output on average over these head counts.

    Whole benches change places, within the precedence. The order is the best found, and is not proven.
    The line's own order stays unless another is better.

    instance: a line with benches; see `fix_benches`.
    operators: one head count or several, such as `range(6, 13)`.
    time_limit: seconds, not counting one-off compilation. With neither limit it takes 3 s.
    iterations: a budget of work. Without a time limit, a seed then gives the same order on every run.
    seed: of the random choices.
    on_progress: called now and then with a `Progress`.
    stop: when it is set, the search returns what it has.

    Raises InputError, or NotFoundError if no order was found on which any of the head counts keeps the rules.
    """
    check_options(time_limit=time_limit, iterations=iterations, seed=seed)
    head_counts = _checked(operators)
    if instance.cell is None:
        raise InputError(
            "The line has no benches to arrange. Fix them first, from a balance or today's line."
        )
    if not instance.total_time:
        raise InputError("Every task takes no time, so the order of the benches makes no difference.")
    prepare_arranging()
    from mmulb.cell.arranging.search import OrderSearch  # imports Numba

    run = Run(
        instance=instance,
        seed=int(seed),
        time_limit=time_limit or (None if iterations else USUAL_SECONDS),
        iterations=iterations,
        on_progress=on_progress,
        stop=stop,
    )
    return instance.replace(cell=OrderSearch(run, head_counts).best_cell())


@cache
def prepare_arranging() -> None:
    """Compile its kernels, once."""
    from mmulb.cell.arranging.search import compile_kernels  # imports Numba

    prepare(ON_BENCHES)
    compile_kernels()


def _checked(operators: int | Iterable[int]) -> list[int]:
    head_counts: set[int] = set()
    for many in operators if isinstance(operators, Iterable) else [operators]:
        if not isinstance(many, Integral) or not 1 <= int(many) <= MOST_TASKS:
            raise InputError(
                f"A head count is {many!r}, but must be a whole number from 1 to {MOST_TASKS:,}."
            )
        head_counts.add(int(many))
    if not 1 <= len(head_counts) <= MOST_HEAD_COUNTS:
        raise InputError(f"Give from 1 to {MOST_HEAD_COUNTS} head counts, not {len(head_counts):,}.")
    return sorted(head_counts)
