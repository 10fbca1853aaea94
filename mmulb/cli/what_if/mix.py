"""`mmulb mix`: a balance under other demand, and what rebalancing would give."""

import dataclasses
from typing import Annotated

from typer import Option

import mmulb
from mmulb.cli import paragraphs
from mmulb.cli.options import AsJson, Iterations, LineOptions, TimeLimit, pairs, takes_line_options
from mmulb.cli.session import print_document
from mmulb.cli.what_if import balance_io, rebalance
from mmulb.errors import InputError, MmulbError
from mmulb.studies.choosing import leanest
from mmulb.studies.mix import MixStudy, study_mix
from mmulb.studies.real_output import output_sentence, plan_of
from mmulb.studies.wording import mix_findings


@takes_line_options
def mix(
    file: balance_io.File,
    *,
    line: LineOptions,
    as_json: AsJson = False,
    today: balance_io.Today = False,
    follow_demand: Annotated[
        bool, Option("--follow-demand", help="Keep the working time: the takt follows the total demand.")
    ] = False,
    time_limit: TimeLimit = None,
    iterations: Iterations = None,
    seed: balance_io.Seed = 1,
    output: balance_io.BalanceOutput = None,
) -> None:
    """Try a balance under the new --demand, and rebalance it.

    A file with neither a result nor today's stations is balanced first.
    """
    demand = {name: _number(name, value) for name, value in pairs("--demand", line.demand).items()}
    if not demand:
        raise InputError("Give the new demand of at least one model, as --demand MODEL=N.")
    balance_io.check_study_output(output, [file])
    start = balance_io.read_start(file, dataclasses.replace(line, demand=None), today=today)
    before = (
        start.balance
        or mmulb.solve(
            start.instance, extra_stations=0, time_limit=time_limit, iterations=iterations, seed=seed
        ).recommended
    )
    study = study_mix(before, demand, follow_demand=follow_demand)
    unchanged = plan_of(study.unchanged)
    findings = [
        paragraphs.line_summary(before.instance),
        f"{start.title}: {paragraphs.figures(before)}",
        _loads(study),
        "\n".join([*mix_findings(study), output_sentence(unchanged, "Real output if nothing moves")]),
    ]
    try:
        options = rebalance.search(
            mmulb.rebalance, study.after, time_limit=time_limit, iterations=iterations, seed=seed
        )
    except MmulbError:
        if not as_json:
            paragraphs.show(*findings)
        raise
    chosen = leanest(options)
    with balance_io.saving(rebalance.with_plan(chosen), output):
        if as_json:
            facts = {
                name: getattr(study, name) for name in ("overloaded", "shortest_cycle_time", "growth", "takt")
            }
            facts |= {
                "before": balance_io.rated(before),
                "after": balance_io.rated(study.after) | balance_io.planned(unchanged),
            }
            print_document(
                balance_io.document(
                    "mix", study.after.instance, **facts, **rebalance.to_fields(options, chosen)
                )
            )
        else:
            paragraphs.show(
                *findings,
                "Rebalanced for the new demand:",
                *rebalance.report(study.unchanged, options, chosen),
            )


def _number(model: str, given: str) -> float:
    try:
        return int(given) if given.isdecimal() else float(given)
    except ValueError:
        raise InputError(f"The demand for {model} is {given!r}, which is not a number.") from None


def _loads(study: MixStudy) -> str:
    before, after, over = study.before, study.after, set(study.overloaded)
    rows = (
        (
            before.names[number - 1],
            *(
                t[number - 1] / before.operators[number - 1]
                for t in (before.loads, after.loads, after.peak_loads)
            ),
            "overloaded" if number in over else "",
        )
        for number in before.flow_order
    )
    return paragraphs.table(("Operator", "Load before", "Load after", "Peak after", ""), rows)
