"""`mmulb rebalance`: improve today's line or a saved balance with few moves."""

from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any, TypeVar

from typer import Option

from mmulb.cli import paragraphs
from mmulb.cli.options import AsJson, Iterations, LineOptions, TimeLimit, takes_line_options
from mmulb.cli.session import print_document, say, status_line, stop_on_interrupt
from mmulb.cli.what_if import balance_io
from mmulb.cli.what_if.operator_names import station_named, stations_given
from mmulb.errors import InputError
from mmulb.flow.verdict import output_phrase
from mmulb.model.balance import Balance
from mmulb.model.plurals import count
from mmulb.studies import rebalancing
from mmulb.studies.absence import AbsenceStudy, Cover, study_absence
from mmulb.studies.choosing import first_that_meets, leanest, safer_loading
from mmulb.studies.demand import study_demand
from mmulb.studies.locks import lock_warnings
from mmulb.studies.real_output import can_plan_all, output_sentence, plan_of
from mmulb.studies.rebalancing import Rebalanced
from mmulb.studies.rebuilding import rebuilding_sentence
from mmulb.studies.wording import absence_answer, mix_findings, rebalancing_answer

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
        before, findings = demand.after, [*mix_findings(demand)]
        findings.append(output_sentence(plan_of(demand.unchanged), "Real output if nothing moves"))
    else:
        options = search(rebalancing.rebalance, before, **limits)
        chosen = _choose(options, leanest(options), max_moves)
    with balance_io.saving(with_plan(chosen), output):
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


def with_plan(option: Rebalanced) -> Balance:
    """The option's balance, with the sequence and spare pieces that give the output stated for it."""
    return option.plan.balance if option.plan else option.balance


def to_fields(options: Sequence[Rebalanced], chosen: Rebalanced) -> dict[str, Any]:
    balances = [balance_io.rated(option.balance, option.moves) | _pace(option) for option in options]
    for place in _planned_places(options, chosen):
        balances[place] |= balance_io.planned(options[place].plan)
    return {"chosen": options.index(chosen), "balances": balances}


def _planned_places(options: Sequence[Rebalanced], chosen: Rebalanced) -> Sequence[int]:
    """The options whose real output is stated. In a long list, that is only the chosen one."""
    is_short = can_plan_all([option.balance for option in options])
    return range(len(options)) if is_short else [options.index(chosen)]


def _pace(option: Rebalanced) -> dict[str, float]:
    if isinstance(option, Cover):
        return {"cycle_time": option.balance.instance.cycle, "output": option.output}
    return {}


def report(start: Balance, options: Sequence[Rebalanced], chosen: Rebalanced) -> list[str]:
    columns: dict[str, Sequence[object]] = {
        "Operators": [option.balance.head_count for option in options],
        "Task groups": [option.balance.groups for option in options],
        "Unevenness": [option.balance.smoothness for option in options],
        "Efficiency %": [round(100 * option.balance.efficiency, 1) for option in options],
    }
    answer = [rebalancing_answer(start, chosen), output_sentence(chosen.plan)]
    if percent := safer_loading(chosen.plan):
        answer.append(f"With --loading {percent} the stations are filled less, which may meet the demand.")
    return [
        _option_table(options, chosen, columns),
        "\n".join([*answer, paragraphs.figures(chosen.balance)]),
        rebuilding_sentence(chosen.balance),
        balance_io.move_table(start, chosen.balance),
        paragraphs.assignment(chosen.balance),
    ]


def _cover_report(study: AbsenceStudy, chosen: Cover) -> list[str]:
    cycle_times = [option.balance.instance.cycle for option in study.options]
    return [
        _option_table(study.options, chosen, {"Cycle time": cycle_times}),
        absence_answer(study, chosen),
        balance_io.move_table(study.before, chosen.balance, study.away),
        paragraphs.assignment(chosen.balance),
    ]


def _option_table(
    options: Sequence[Rebalanced], chosen: Rebalanced, figures: Mapping[str, Sequence[object]]
) -> str:
    planned = _planned_places(options, chosen)
    columns = {
        "Tasks moved": [len(option.moves) for option in options],
        **figures,
        "Real output": [output_phrase(o.plan) if k in planned else "" for k, o in enumerate(options)],
        "": ["chosen" if option is chosen else "" for option in options],
    }
    return f"{paragraphs.table(list(columns), zip(*columns.values(), strict=True))}\n{_BEST_FOUND}"


def _choose(options: Sequence[Rebalanced], usual: Rebalanced, most_moves: int | None) -> Rebalanced:
    if most_moves is None:
        return usual
    if not (allowed := [option for option in options if len(option.moves) <= most_moves]):
        raise InputError(
            f"No balance that holds was found with at most {count(most_moves, 'task')} moved. "
            f"The fewest found is {len(options[0].moves)}."
        )
    allowed.sort(key=lambda o: (o.balance.instance.cycle, o.balance.head_count, o.balance.smoothness))
    return first_that_meets(allowed)
