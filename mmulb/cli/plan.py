"""`mmulb plan`: what a balance really makes, and the sequence and spare pieces that meet the demand."""

import math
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
from mmulb.flow.shared_stations import way_of_working
from mmulb.flow.simulation import as_launched
from mmulb.model.launch import mix_note
from mmulb.model.numbers import figure
from mmulb.model.plan import Plan, Plans, keeps_up, runs_as_balanced
from mmulb.model.result import Result
from mmulb.model.sequence import sequence_text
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
    choose: Annotated[
        bool, Option("--choose", help="Choose a balance by real output, even if the file holds one.")
    ] = False,
    max_spare: Annotated[
        int | None, Option(metavar="N", help="The most spare pieces there is room for.")
    ] = None,
    move_tasks: Annotated[bool, Option("--move-tasks", help="Tasks may move between the stations.")] = False,
    sequence: Annotated[str | None, Option(metavar="A,B,A", help="Keep this launch sequence.")] = None,
    variation: Annotated[
        float, Option(metavar="SHARE", help="The standard deviation of task times: 0.1 for 10% of the mean.")
    ] = 0,
    time_limit: Annotated[
        float | None, Option(metavar="S", help=f"Seconds: about 1, or {_MOVING_SECONDS} with --move-tasks.")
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
        subject = None if choose else _front_to_choose_from(file, line, start) or start.balance
        plans = mmulb.plan(
            subject or _solved(start, iterations, seed, status, stop),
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
        for warning in _warnings(plans, as_json=as_json):
            say(f"warning: {warning}")
        if as_json:
            print_document(plans_to_document(plans))
        else:
            standing = f"{start.title}: {paragraphs.figures(plans.balance)}"
            if plans.choice:
                standing = f"Recommended: {paragraphs.figures(plans.balance)}\n{plans.choice.reason}"
            paragraphs.show(
                paragraphs.line_summary(start.instance), standing, *_report(plans, max_spare, move_tasks)
            )
    if stop.is_set():
        raise Exit(INTERRUPTED)


def _front_to_choose_from(file: Path, line: LineOptions, start: balance_io.Start) -> Result | None:
    """A saved result with several balances, from which nobody has picked one yet."""
    if start.balance is None or start.balance.launch or start.title == balance_io.TODAY or str(file) == "-":
        return None
    reading = line.understand(file)
    result = reading.result
    is_open = result is not None and reading.chosen is None and start.balance == result.recommended
    return result if result and is_open and len(result.balances) > 1 else None


def _solved(
    start: balance_io.Start,
    iterations: int | None,
    seed: int,
    status: Callable[[str], None],
    stop: threading.Event,
) -> Result:
    return mmulb.solve(
        start.instance,
        time_limit=None if iterations else _BALANCING_SECONDS,
        iterations=iterations,
        seed=seed,
        initial=start.balance,
        on_progress=lambda now: status(f"Balancing: {paragraphs.progress(now)}"),
        stop=stop,
    )


def _warnings(plans: Plans, *, as_json: bool) -> list[str]:
    """With JSON, they also say what the text would have said under its verdict."""
    best = plans.recommended
    said = [f"This balance does not hold. {v.message}" for v in best.balance.violations[:1]]
    said.append(verdict.free_walk_warning(plans.balance, best.balance))
    if as_json:
        said.append(mix_note(plans.instance, best.sequence))
    return list(filter(None, said))


def _report(plans: Plans, max_spare: int | None, may_move: bool) -> list[str]:
    best, before = plans.recommended, plans.balance
    answer = [verdict.verdict(plans.usual, best), _advice(plans, max_spare, may_move)]
    if walk := verdict.missing_walk(best.balance):
        answer.append(f"{walk} Give --crossover-time T.")
    if runs_as_balanced(plans.instance) and not plans.variation:
        answer.append("One model with fixed times needs no sequence or spare pieces.")
        parts = []
    else:
        answer.append(verdict.assumptions(best))
        parts = [_launch(best), _shared_stations(best), _gains(plans), _time_spent(best, plans.seed)]
    if best.balance != before:
        price = verdict.price_of_moves(before, best.balance)
        parts.append(f"{price}\n{balance_io.move_table(before, best.balance)}")
    if best.balance != before or plans.choice:
        parts.append(paragraphs.assignment(best.balance))
    return ["\n".join(filter(None, answer)), *parts]


def _advice(plans: Plans, max_spare: int | None, may_move: bool) -> str:
    best, line = plans.recommended, plans.instance
    if best.meets_demand or not best.has_demand:
        return ""
    cause, ways = verdict.shortfall(best), []
    if max_spare is not None and not cause:
        ways.append("more spare pieces")
    if plans.choice is None and keeps_up(line.cycle, line):
        ways.append("--choose for another balance")
    if not may_move:
        ways.append("--move-tasks")
    ways.append("more operators")
    return " ".join(filter(None, [verdict.NOT_MET, cause, f"Try {', or '.join(ways)}."]))


def _launch(plan: Plan) -> str:
    lines = [f"Launch over and over: {sequence_text(plan.sequence)}"] if len(set(plan.sequence)) > 1 else []
    racks = [(gap, n, 2 * n) for gap, n in zip(verdict.gap_names(plan.balance), plan.spare, strict=True) if n]
    if racks:
        lines.append(paragraphs.table(("Gap", "Spare pieces", "Room for"), racks))
    return "\n".join(lines)


def _shared_stations(plan: Plan) -> str:
    ways = {number: way_of_working(plan, number) for number in plan.balance.flow_order}
    return "\n".join(f"{plan.balance.name_of(number)}: {way}" for number, way in ways.items() if way)


def _gains(plans: Plans) -> str:
    """What each number of spare pieces gains."""
    if len(plans) == 1:
        return ""
    columns: dict[str, list[object]] = {
        "Spare pieces": [plan.spare_pieces for plan in plans],
        "Real cycle time": [plan.real_cycle_time for plan in plans],
    }
    if plans.usual.has_demand:
        columns["Output %"] = [math.floor(1_000 * plan.output + 1e-6) / 10 for plan in plans]
    columns[""] = ["recommended" if plan is plans.recommended else "" for plan in plans]
    return paragraphs.table(list(columns), zip(*columns.values(), strict=True))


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
