"""`mmulb takt`: operators against cycle time, for the U and the straight line."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from mmulb.cli import paragraphs
from mmulb.cli.options import AsJson, Iterations, LineOptions, takes_line_options
from mmulb.cli.session import checked, print_document, saved_first, say, status_line, stop_on_interrupt
from mmulb.cli.what_if import balance_io
from mmulb.flow.verdict import output_phrase
from mmulb.model.numbers import figure_down, figure_up
from mmulb.saving.csv_export import rows_to_csv
from mmulb.saving.documents import Document
from mmulb.saving.write import save_bytes
from mmulb.studies.real_output import most_planned, plan_of
from mmulb.studies.takt import TaktPoint, TaktStudy, evenly_spaced, study_takt, usual_range
from mmulb.studies.wording import LAYOUT_NAMES, takt_findings


@takes_line_options
def takt(
    file: Annotated[Path, Argument(metavar="FILE", help="The line, or - for standard input.")],
    *,
    line: LineOptions,
    as_json: AsJson = False,
    shortest: Annotated[float | None, Option("--from", metavar="C", help="The shortest cycle time.")] = None,
    longest: Annotated[float | None, Option("--to", metavar="C", help="The longest cycle time.")] = None,
    count: Annotated[int, Option(metavar="N", help="How many cycle times to list.")] = 20,
    time_limit: Annotated[float | None, Option(metavar="S", help="Seconds for the whole study.")] = None,
    iterations: Iterations = None,
    seed: balance_io.Seed = 1,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Save the study as .csv or .json.")
    ] = None,
) -> None:
    """Show operators against cycle time, and what the U saves."""
    balance_io.check_study_output(output, [file], (".csv", ".json"))
    instance = checked(line.understand(file), file)
    low, high = usual_range(instance)
    if shortest is None:
        shortest = low if longest is None or low < longest else longest / 2
    if longest is None:
        longest = high if shortest < high else shortest * 2
    grid = evenly_spaced(shortest, longest, count)
    with stop_on_interrupt() as stop, status_line() as status:
        status("Starting. The very first run also compiles the search.")
        study = study_takt(
            instance,
            grid,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            on_progress=lambda share: status(f"{share:.0%}. Ctrl-C stops."),
            stop=stop,
        )
    if stop.is_set():
        say("Stopped. This is the best found so far.")
    with saved_first(output, partial(_save, study)):
        if as_json:
            print_document(_document(study))
        else:
            paragraphs.show(
                paragraphs.line_summary(instance),
                _points(study),
                _steps(study),
                "\n".join(takt_findings(study)),
            )


def _save(study: TaktStudy, output: Path) -> None:
    is_table = output.suffix.lower() == ".csv"
    table = [TaktPoint._fields, *study.points]
    save_bytes(rows_to_csv(table) if is_table else json.dumps(_document(study)).encode(), output)


def _points(study: TaktStudy) -> str:
    def cells(point: TaktPoint) -> Iterator[object]:
        yield point.stations or ""
        yield round(100 * point.efficiency, 1) if point.efficiency else ""
        yield point.status

    rows = [
        (u.cycle_time, *cells(u), *cells(straight), study.saving(u.cycle_time) or "")
        for u, straight in zip(study.points[::2], study.points[1::2], strict=True)
    ]
    return paragraphs.table(
        ("Cycle time", "U", "Efficiency %", "", "Straight", "Efficiency %", "", "U saves"), rows
    )


def _steps(study: TaktStudy) -> str:
    """Of many steps, only those nearest to the line's own layout and cycle time get their real output."""
    if not study.steps:
        return ""
    line = study.instance
    own = [step for step in study.steps if step.layout == line.layout]
    own.sort(key=lambda step: abs(step.cycle_time - (line.cycle_time or 0)))
    others = [step for step in study.steps if step.layout != line.layout]
    planned = [*own, *others][: most_planned(study.steps[0].balance)]
    rows = [
        (
            LAYOUT_NAMES[step.layout],
            step.stations,
            figure_up(step.cycle_time),
            "proven" if step.is_proven else f"none under {figure_down(step.cycle_time_bound)}",
            output_phrase(plan_of(step.balance)) if step in planned else "",
        )
        for step in study.steps
    ]
    return paragraphs.table(("Layout", "Operators", "Shortest cycle time", "", "Real output"), rows)


def _document(study: TaktStudy) -> Document:
    steps = [
        {
            "layout": step.layout,
            "cycle_time": step.cycle_time,
            "until": step.until,
            "cycle_time_bound": step.cycle_time_bound,
            "cycle_time_proven": step.is_proven,
            "stations_proven": step.result.stations_proven,
            **balance_io.rated(step.balance),
        }
        for step in study.steps
    ]
    room = study.headroom
    return balance_io.document(
        "takt",
        study.instance,
        seconds=study.seconds,
        points=[point._asdict() for point in study.points],
        steps=steps,
        headroom=room and {"stations": room.step.stations, "growth": room.growth, "bound": room.bound},
        obstacles=dict(study.obstacles),
    )
