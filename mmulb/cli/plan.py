"""`mmulb plan`: what a balance really makes, and the sequence and spare pieces that meet the demand."""

import threading
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

import mmulb
from mmulb.cli import paragraphs
from mmulb.cli.options import AsJson, Iterations, LineOptions, takes_line_options
from mmulb.cli.session import (
    INTERRUPTED,
    check_output,
    print_document,
    saved_first,
    say,
    status_line,
    stop_on_interrupt,
)
from mmulb.cli.what_if import balance_io
from mmulb.flow import verdict
from mmulb.flow.simulation import as_launched
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.launch import mix_note
from mmulb.model.numbers import figure
from mmulb.model.plan import Plan, Plans, needs_plan
from mmulb.model.plurals import count
from mmulb.saving.plan_document import plans_to_document

_MOVING_SECONDS = 5
_BALANCING_SECONDS = 2


@takes_line_options
def plan(
    file: Annotated[Path, Argument(metavar="FILE", help="A saved result or plan, or any line.")],
    *,
    line: LineOptions,
    as_json: AsJson = False,
    today: balance_io.Today = False,
    max_spare: Annotated[
        int | None, Option(metavar="N", help="The most spare pieces there is room for.")
    ] = None,
    move_tasks: Annotated[bool, Option("--move-tasks", help="Tasks may move between the stations.")] = False,
    sequence: Annotated[str | None, Option(metavar="A,B,A", help="Keep this launch sequence.")] = None,
    variation: Annotated[
        float, Option(metavar="SHARE", help="The standard deviation of task times: 0.1 for 10% of the mean.")
    ] = 0,
    time_limit: Annotated[
        float | None, Option(metavar="S", help=f"Seconds: 1, or {_MOVING_SECONDS} with --move-tasks.")
    ] = None,
    iterations: Iterations = None,
    seed: balance_io.Seed = 1,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Save as .json, .xlsx, .html or .csv.")
    ] = None,
    revision: Annotated[str, Option(metavar="TEXT", help="For the heading of printed sheets.")] = "",
) -> None:
    """Find the launch sequence and the spare pieces that meet the demand. Ctrl-C keeps the best so far."""
    if output is not None:
        check_output(output, [file])
    start = balance_io.read_start(file, line, today=today)
    if move_tasks and time_limit is None and iterations is None:
        time_limit = _MOVING_SECONDS
    with stop_on_interrupt() as stop, status_line() as status:
        status("Starting. The very first run also compiles the search.")
        balance = start.balance or _balanced(start.instance, iterations, seed, status, stop)
        plans = mmulb.plan(
            balance,
            max_spare,
            move_tasks,
            variation,
            time_limit,
            seed,
            sequence=sequence,
            iterations=iterations,
            on_progress=lambda now: status(
                f"Planning: {now.fraction:.0%} after {now.seconds:.1f} s. Ctrl-C stops."
            ),
            stop=stop,
        )
    with saved_first(output, lambda path: mmulb.write(plans, path, revision=revision)):
        if stop.is_set():
            say("Stopped. This is the best found so far.")
        for warning in _warnings(plans, with_mix=as_json):
            say(f"warning: {warning}")
        if as_json:
            print_document(plans_to_document(plans))
        else:
            standing = f"{start.title}: {paragraphs.figures(balance)}"
            paragraphs.show(
                paragraphs.line_summary(start.instance), standing, *_report(plans, max_spare, move_tasks)
            )
    if stop.is_set():
        raise Exit(INTERRUPTED)


def _balanced(
    line: Instance, iterations: int | None, seed: int, status: Callable[[str], None], stop: threading.Event
) -> Balance:
    return mmulb.solve(
        line,
        time_limit=None if iterations else _BALANCING_SECONDS,
        iterations=iterations,
        seed=seed,
        extra_stations=0,
        on_progress=lambda now: status(f"Balancing: {paragraphs.progress(now)}"),
        stop=stop,
    ).recommended


def _warnings(plans: Plans, *, with_mix: bool) -> list[str]:
    best = plans.recommended
    broken = [f"This balance does not hold. {v.message}" for v in best.balance.violations[:1]]
    mix = [mix_note(plans.instance, best.sequence)] * with_mix
    return list(filter(None, [*broken, verdict.free_walk_warning(plans.usual.balance, best.balance), *mix]))


def _report(plans: Plans, max_spare: int | None, moved: bool) -> list[str]:
    best, before = plans.recommended, plans.usual.balance
    if not needs_plan(plans.instance) and not plans.variation and best.balance == before:
        return [
            f"{verdict.verdict(plans.usual)} One model with fixed times needs no sequence or spare pieces."
        ]
    answer = [verdict.verdict(plans.usual, best), _advice(best, max_spare, moved), verdict.assumptions(best)]
    parts = ["\n".join(filter(None, answer)), _launch(best), _ladder(plans), _time_spent(best, plans.seed)]
    if best.balance != before:
        moves = (
            f"{verdict.price_of_moves(before, best.balance)}\n{balance_io.move_table(before, best.balance)}"
        )
        parts += [moves, paragraphs.assignment(best.balance)]
    return parts


def _advice(best: Plan, max_spare: int | None, moved: bool) -> str:
    if best.meets_demand:
        return ""
    cause = verdict.shortfall(best)
    ways = ["more spare pieces"] * (max_spare is not None and not cause) + ["--move-tasks"] * (not moved)
    ways.append(count(best.balance.head_count + 1, "operator"))
    return " ".join(filter(None, [verdict.NOT_MET, cause, f"Try {', or '.join(ways)}."]))


def _launch(plan: Plan) -> str:
    lines = [f"Launch over and over: {', '.join(plan.sequence)}"] * (len(set(plan.sequence)) > 1)
    racks = [(gap, n, 2 * n) for gap, n in zip(verdict.gap_names(plan.balance), plan.spare, strict=True) if n]
    return "\n".join(lines + [paragraphs.table(("Gap", "Spare pieces", "Room for"), racks)] * bool(racks))


def _ladder(plans: Plans) -> str:
    best = plans.recommended
    rows = (
        (p.spare_pieces, p.real_cycle_time, round(100 * p.output, 1), "recommended" * (p is best))
        for p in plans
    )
    return paragraphs.table(("Spare pieces", "Real cycle time", "Output %", ""), rows) * (len(plans) > 1)


def _time_spent(plan: Plan, seed: int) -> str:
    flow, balance = as_launched(plan.balance, seed), plan.balance
    spent = {
        verdict.ACTIVITY_TITLES[name]: times
        for name, times in flow.time_spent.items()
        if times.any() or name in ("starved", "blocked")
    }
    rows = (
        (balance.names[k - 1], *(float(times[k - 1]) for times in spent.values())) for k in balance.flow_order
    )
    cycle = f"{figure(plan.real_cycle_time)} {balance.instance.time_unit}".strip()
    return (
        f"Each operator's time in the real cycle of {cycle}:\n{paragraphs.table(('Operator', *spent), rows)}"
    )
