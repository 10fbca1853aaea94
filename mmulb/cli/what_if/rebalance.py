"""`mmulb rebalance`: improve today's line or a saved balance with few moves."""

from collections.abc import Sequence
from typing import Annotated, Any

from typer import Option

from mmulb.cli import paragraphs
from mmulb.cli.options import AsJson, Iterations, LineOptions, TimeLimit, station_numbers, takes_line_options
from mmulb.cli.session import print_document, say, status_line, stop_on_interrupt
from mmulb.cli.what_if import balance_io
from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.plurals import count
from mmulb.studies import rebalancing
from mmulb.studies.edits import leanest
from mmulb.studies.rebalancing import Rebalanced
from mmulb.studies.wording import lock_warnings


@takes_line_options
def rebalance(
    file: balance_io.File,
    *,
    line: LineOptions,
    as_json: AsJson = False,
    today: balance_io.Today = False,
    lock: Annotated[
        list[str] | None, Option(metavar="1,3-5", help="Stations that stay as they are. Repeatable.")
    ] = None,
    max_moves: Annotated[
        int | None, Option(metavar="N", min=0, help="Choose the best option with at most N tasks moved.")
    ] = None,
    time_limit: TimeLimit = None,
    iterations: Iterations = None,
    seed: balance_io.Seed = 1,
    output: balance_io.BalanceOutput = None,
) -> None:
    """Improve a line with few moves, and list them."""
    balance_io.check_study_output(output, [file])
    start = balance_io.read_start(file, line, today=today)
    before = start.require_balance()
    locked = station_numbers("--lock", ",".join(lock)) if lock else []
    for warning in lock_warnings(before, locked):
        say(f"warning: {warning}")
    options = search(before, locked=locked, time_limit=time_limit, iterations=iterations, seed=seed)
    chosen = _choose(options, max_moves)
    if as_json:
        fields = {"start": balance_io.rated(before), **to_fields(options, chosen)}
        print_document(balance_io.document("rebalancing", start.instance, **fields))
    else:
        standing = f"{start.title}: {paragraphs.figures(before)}\n{balance_io.verdict(before)}"
        paragraphs.show(paragraphs.line_summary(start.instance), standing, *report(before, options, chosen))
    balance_io.save(chosen.balance, output)


def search(start: Balance, **options: Any) -> tuple[Rebalanced, ...]:
    with stop_on_interrupt() as stop, status_line() as status:
        status("Starting. The very first run also compiles the search.")
        found = rebalancing.rebalance(
            start, on_progress=lambda progress: status(paragraphs.progress(progress)), stop=stop, **options
        )
    if stop.is_set():
        say("Stopped. This is the best found so far.")
    return found


def to_fields(options: Sequence[Rebalanced], chosen: Rebalanced) -> dict[str, Any]:
    return {
        "chosen": options.index(chosen),
        "balances": [balance_io.rated(o.balance, o.moves) for o in options],
    }


def report(start: Balance, options: Sequence[Rebalanced], chosen: Rebalanced) -> list[str]:
    rows = (
        (len(o.moves), *o.balance.point, round(100 * o.balance.efficiency, 1), "chosen" * (o is chosen))
        for o in options
    )
    table = paragraphs.table(("Tasks moved", "Stations", "Groups", "Smoothness", "Efficiency %", ""), rows)
    return [
        f"{table}\nThese are the best found; the same gain may be possible with fewer moves.",
        f"With {count(len(chosen.moves), 'task')} moved: {paragraphs.figures(chosen.balance)}",
        balance_io.move_table(start, chosen.balance),
        paragraphs.assignment(chosen.balance),
    ]


def _choose(options: Sequence[Rebalanced], most_moves: int | None) -> Rebalanced:
    if most_moves is None:
        return leanest(options)
    if not (allowed := [option for option in options if len(option.moves) <= most_moves]):
        raise InputError(
            f"No balance that holds was found with at most {count(most_moves, 'task')} moved. "
            f"The fewest found is {len(options[0].moves)}."
        )
    return min(allowed, key=lambda option: (len(option.balance.stations), option.balance.smoothness))
