"""`mmulb rebalance`: improve today's line or a saved balance with few moves."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any, TypeVar

from typer import Option

from mmulb.cli import paragraphs
from mmulb.cli.options import AsJson, Iterations, LineOptions, TimeLimit, takes_line_options
from mmulb.cli.session import print_document, say, status_line, stop_on_interrupt
from mmulb.cli.what_if import balance_io
from mmulb.cli.what_if.operator_names import station_named, stations_given
from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.plurals import count
from mmulb.studies import rebalancing
from mmulb.studies.absence import AbsenceStudy, Cover, study_absence
from mmulb.studies.demand import study_demand
from mmulb.studies.locks import lock_warnings
from mmulb.studies.rebalancing import Rebalanced, leanest
from mmulb.studies.wording import absence_answer, mix_findings, output_text, rebalancing_answer

Found = TypeVar("Found")
_LOCK_HELP = "Who keeps their work: operators (op3, Packing), or stations by number (1,3-5). Repeatable."
_BEST_FOUND = "These are the best found; the same gain may be possible with fewer moves."


@takes_line_options
def rebalance(
    file: balance_io.File,
    *,
    line: LineOptions,
    as_json: AsJson = False,
    today: balance_io.Today = False,
    lock: Annotated[list[str] | None, Option(metavar="WHO", help=_LOCK_HELP)] = None,
    demand_change: Annotated[
        float | None, Option(metavar="PERCENT", help="Demand changes by so much, in the same working time.")
    ] = None,
    away: Annotated[str | None, Option(metavar="OPERATOR", help="Do without this operator.")] = None,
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
    locked = stations_given("--lock", lock or (), start)
    for warning in lock_warnings(before, locked):
        say(f"warning: {warning}")
    limits = {"locked": locked, "time_limit": time_limit, "iterations": iterations, "seed": seed}
    findings, absence, staffed = [], None, before
    options: Sequence[Rebalanced]
    if away is not None:
        if demand_change is not None:
            raise InputError("Ask one question at a time: --away or --demand-change.")
        absence = search(study_absence, before, station_named("--away", away, before), **limits)
        options, chosen = absence.options, _choose(absence.options, absence.recommended, max_moves)
    elif demand_change is not None:
        demand = search(study_demand, before, demand_change, **limits)
        options, chosen = demand.options, _choose(demand.options, demand.recommended, max_moves)
        before, findings = demand.after, list(mix_findings(demand))
    else:
        options = search(rebalancing.rebalance, before, **limits)
        chosen = _choose(options, leanest(options), max_moves)
    with balance_io.saving(chosen.balance, output):
        if as_json:
            fields = {"start": balance_io.rated(before), **to_fields(options, chosen)}
            print_document(balance_io.document("rebalancing", before.instance, **fields))
            return
        standing = [f"{start.title}: {paragraphs.figures(staffed)}", balance_io.verdict(staffed), *findings]
        standing += [f"Locked: {before.name_of(*locked)}."] if locked else []
        paragraphs.show(paragraphs.line_summary(start.instance), "\n".join(standing))
        if absence and isinstance(chosen, Cover):
            paragraphs.show(*_cover_report(absence, chosen))
        else:
            paragraphs.show(*report(staffed, options, chosen))


def search(study: Callable[..., Found], *arguments: Any, **options: Any) -> Found:
    with stop_on_interrupt() as stop, status_line() as status:
        status("Starting. The very first run also compiles the search.")
        found = study(
            *arguments,
            on_progress=lambda progress: status(paragraphs.progress(progress)),
            stop=stop,
            **options,
        )
    if stop.is_set():
        say("Stopped. This is the best found so far.")
    return found


def to_fields(options: Sequence[Rebalanced], chosen: Rebalanced) -> dict[str, Any]:
    return {
        "chosen": options.index(chosen),
        "balances": [balance_io.rated(o.balance, o.moves) | _pace(o) for o in options],
    }


def _pace(option: Rebalanced) -> dict[str, float]:
    if isinstance(option, Cover):
        return {"cycle_time": option.balance.instance.cycle, "output": option.output}
    return {}


def report(start: Balance, options: Sequence[Rebalanced], chosen: Rebalanced) -> list[str]:
    rows = (
        (
            len(o.moves),
            b.head_count,
            b.groups,
            b.smoothness,
            round(100 * b.efficiency, 1),
            "chosen" * (o is chosen),
        )
        for o in options
        for b in [o.balance]
    )
    table = paragraphs.table(("Tasks moved", "Operators", "Groups", "Smoothness", "Efficiency %", ""), rows)
    return [
        f"{table}\n{_BEST_FOUND}",
        f"{rebalancing_answer(start, chosen)}\n{paragraphs.figures(chosen.balance)}",
        balance_io.move_table(start, chosen.balance),
        paragraphs.assignment(chosen.balance),
    ]


def _cover_report(study: AbsenceStudy, chosen: Cover) -> list[str]:
    rows = (
        (len(o.moves), float(o.balance.instance.cycle), output_text(o.output), "chosen" * (o is chosen))
        for o in study.options
    )
    return [
        f"{paragraphs.table(('Tasks moved', 'Cycle time', 'Of demand', ''), rows)}\n{_BEST_FOUND}",
        absence_answer(study, chosen),
        balance_io.move_table(study.before, chosen.balance, study.away),
        paragraphs.assignment(chosen.balance),
    ]


def _choose(options: Sequence[Rebalanced], usual: Rebalanced, most_moves: int | None) -> Rebalanced:
    if most_moves is None:
        return usual
    if not (allowed := [option for option in options if len(option.moves) <= most_moves]):
        raise InputError(
            f"No balance that holds was found with at most {count(most_moves, 'task')} moved. "
            f"The fewest found is {len(options[0].moves)}."
        )
    return min(allowed, key=lambda o: (o.balance.instance.cycle, o.balance.head_count, o.balance.smoothness))
