"""`study_playbook`: a takt study over the head counts, then a short search and a plan for each."""

import math
import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from numbers import Integral
from typing import Any

from mmulb.errors import InfeasibleError, InputError, NotFoundError
from mmulb.model.assignment import evaluate
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.result import Result
from mmulb.model.today import has_today
from mmulb.model.validation import MOST_TASKS
from mmulb.solve import check_options, solve
from mmulb.studies.cycle_times import as_figure_down, as_figure_up, slowest_step
from mmulb.studies.playbook import HeadCount, Playbook
from mmulb.studies.playbook_plans import most_output
from mmulb.studies.takt import Step, TaktStudy, evenly_spaced, study_takt, usual_seconds

MOST_HEAD_COUNTS = 25


@dataclass(frozen=True)
class PlaybookSettings:
    """The study's tuning values.

    fewer, more: the usual range goes so far below and above the head count that the line needs, as a share.
    reach_below, reach_above: the least and the most head counts that this comes to.
    staircase_share: the part of the time for the takt study. The rest is shared by the head counts.
    """

    fewer: float = 0.4
    more: float = 0.25
    reach_below: tuple[int, int] = (2, 6)
    reach_above: tuple[int, int] = (2, 4)
    staircase_share: float = 0.5


_SETTINGS = PlaybookSettings()


def study_playbook(
    instance: Instance,
    operators: Iterable[int] | None = None,
    *,
    present: Balance | None = None,
    initial: Iterable[Balance] = (),
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    on_progress: Callable[[float], object] | None = None,
    stop: threading.Event | None = None,
) -> Playbook:
    """The fastest line found for each head count, with its plan and what it really makes.

    instance: the line. If it has a cell, its benches stay where they are. Its demand stays what it is.
    operators: the head counts, at most 25. By default, those round the number that the demand needs.
    present: the balance from which work that moves is counted. The default is today's line, if it is known.
    initial: balances that are known already. The searches start from them.
    time_limit: seconds for all the searches; planning comes on top. With neither limit it is 4 s, or up to
        20 s on a large line.
    iterations: a budget of work for each search, which makes the study repeatable.
    seed: for the searches' random choices.
    threads: how many a search may use. The default is one for each core.
    on_progress: called with the share that is done.
    stop: when it is set, the study returns what it has.

    Raises InputError, InfeasibleError if no head count has a line, or NotFoundError if none was found.
    """
    check_options(time_limit=time_limit, iterations=iterations, seed=seed, threads=threads)
    if not instance.total_time:
        raise InputError("Every task takes no time, so the head count makes no difference.")
    wanted = checked_head_counts(usual_head_counts(instance) if operators is None else operators)
    seconds = time_limit or (None if iterations else usual_playbook_seconds(instance))
    report, share = on_progress or (lambda done: None), _SETTINGS.staircase_share
    options: dict[str, Any] = {"iterations": iterations, "seed": seed, "threads": threads, "stop": stop}
    shortest, longest = _cycle_times_for(instance, wanted)
    # A takt study reaches out to its line's cycle time, which may be far from these head counts.
    is_near = instance.cycle_time is None or shortest <= instance.cycle_time <= longest
    staircase = study_takt(
        instance if is_near else instance.with_timing(instance.timing.with_cycle_time(None)),
        evenly_spaced(shortest, longest),
        time_limit=seconds and seconds * share,
        on_progress=lambda done: report(done * share),
        **options,
    )
    if present is None and has_today(instance):
        present = evaluate(instance)
    known = [*initial, present] if present else list(initial)
    found: list[HeadCount] = []
    errors: dict[int, Exception] = {}
    options["time_limit"] = seconds and seconds * (1 - share) / len(wanted)
    for done, many in enumerate(wanted):
        report(share + (1 - share) * done / len(wanted))
        try:
            result = _fastest(instance, many, _best_step(staircase, many), known, **options)
            found.append(most_output(result, many, known, **options))
        except (InfeasibleError, NotFoundError) as error:
            errors[many] = error.with_traceback(None)
    if not found:
        raise errors[wanted[-1]]
    report(1.0)
    missing = {many: str(error) for many, error in errors.items()}
    return Playbook(
        instance=instance, head_counts=tuple(found), missing=missing, staircase=staircase, present=present
    )


def usual_playbook_seconds(instance: Instance) -> float:
    return usual_seconds(instance) / _SETTINGS.staircase_share


def usual_head_counts(instance: Instance, around: int | None = None) -> range:
    """A range round a head count. By default that is what the work needs at the takt, or else today's."""
    if around is None:
        around = _likely_head_count(instance)

    def reach(share: float, limits: tuple[int, int]) -> int:
        return min(max(math.ceil(share * around), limits[0]), limits[1])

    most = min(around + reach(_SETTINGS.more, _SETTINGS.reach_above), _most_operators(instance))
    return range(max(1, min(around, most) - reach(_SETTINGS.fewer, _SETTINGS.reach_below)), most + 1)


def checked_head_counts(operators: Iterable[int]) -> list[int]:
    """In rising order, each once. Raises InputError for what is no head count, and for too many."""
    given: list[Any] = (
        [operators] if isinstance(operators, Integral) else list(islice(operators, MOST_TASKS + 1))
    )
    for many in given:
        if not isinstance(many, Integral) or not 1 <= int(many) <= MOST_TASKS:
            raise InputError(
                f"A head count is {many!r}, but must be a whole number from 1 to {MOST_TASKS:,}."
            )
    wanted = sorted({int(many) for many in given})
    if not 1 <= len(wanted) <= MOST_HEAD_COUNTS:
        raise InputError(f"A playbook has from 1 to {MOST_HEAD_COUNTS} head counts, not {len(wanted):,}.")
    return wanted


def _best_step(staircase: TaktStudy, operators: int) -> Step | None:
    """The fastest step of the line's own layout with at most so many operators."""
    steps = (s for s in staircase.steps if s.layout == staircase.instance.layout and s.stations <= operators)
    return min(steps, key=lambda step: step.cycle_time, default=None)


def _fastest(
    line: Instance, operators: int, step: Step | None, known: Sequence[Balance], **options: Any
) -> Result:
    """The staircase's step, searched a little further for a shorter cycle time and a front to choose from."""
    is_own_step = step is not None and step.stations == operators
    if options.get("stop") and options["stop"].is_set():
        if step and is_own_step:
            return step.result
        raise NotFoundError("The search was stopped before it came to this head count.")
    result = solve(
        line,
        stations=operators,
        # Further operators who shorten no cycle time may still wait less for machines and heavy models.
        extra_stations=operators - step.stations if step else operators,
        initial=[*known, step.balance] if step else known,
        **options,
    )
    if step and is_own_step:
        bound = max(result.cycle_time_bound or 0, step.cycle_time_bound)
        return replace(result, cycle_time_bound=min(bound, result.instance.cycle))
    return result


def _cycle_times_for(line: Instance, operators: Sequence[int]) -> tuple[float, float]:
    """From the least that the most operators could reach, to a little more than the fewest should need."""
    shortest = max(as_figure_down(line.total_time / operators[-1]), as_figure_up(slowest_step(line)))
    walk = line.rules.crossover_time
    if line.cell and line.cell.walk_per_metre is not None:
        walk = 2 * line.cell.length * line.cell.walk_per_metre / operators[0]
    longest = line.total_time / operators[0] + walk + max(line.mean_times.values()) / 2
    return shortest, as_figure_up(max(longest, 1.1 * shortest))


def _likely_head_count(line: Instance) -> int:
    if takt := line.demand_takt:
        return min(math.ceil(round(line.total_time / min(takt, line.cycle_time or takt), 6)), MOST_TASKS)
    if line.current_stations:
        return len(set(line.current_stations.values()))
    return max(1, round(line.total_time / (2 * max(line.mean_times.values()))))


def _most_operators(line: Instance) -> int:
    if line.rules.share_long_tasks:
        return MOST_TASKS
    return len(line.cell.benches if line.cell else line.tasks)
