"""`mmulb takt`: operators against cycle time, for the U and the straight line, and the playbook."""

import json
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Annotated, Any, TypeVar

from typer import Argument, Option

from mmulb.cli import paragraphs
from mmulb.cli.benches import KeepBenches, on_benches
from mmulb.cli.head_counts import head_counts
from mmulb.cli.options import AsJson, Iterations, LineOptions, takes_line_options
from mmulb.cli.session import checked, print_document, saved_first, say, status_line, stop_on_interrupt
from mmulb.cli.what_if import balance_io
from mmulb.errors import InputError
from mmulb.flow.verdict import output_phrase
from mmulb.model.instance import Instance
from mmulb.model.numbers import figure_down, figure_up
from mmulb.saving.csv_export import rows_to_csv
from mmulb.saving.documents import Document
from mmulb.saving.write import save_bytes, write
from mmulb.studies import playbook_wording
from mmulb.studies.playbook import Playbook
from mmulb.studies.playbook_search import study_playbook
from mmulb.studies.real_output import most_planned, plan_of
from mmulb.studies.takt import TaktPoint, TaktStudy, evenly_spaced, study_takt, usual_range
from mmulb.studies.takt_wording import takt_findings
from mmulb.studies.wording import LAYOUT_NAMES

Found = TypeVar("Found")
_PLAYBOOK_SUFFIXES = (".html", ".xlsx")
_HINT = "For each head count's work and plan, add --operators N-M. To print that, add --output playbook.html."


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
    operators: Annotated[
        str | None, Option(metavar="N-M", help="Make a playbook for these head counts, such as 6-12.")
    ] = None,
    keep_benches: KeepBenches = False,
    output: Annotated[
        Path | None,
        Option(
            "--output", "-o", metavar="FILE", help="Save as .csv or .json, or a playbook as .html or .xlsx."
        ),
    ] = None,
    revision: Annotated[str, Option(metavar="TEXT", help="For the heading of a playbook's pages.")] = "",
) -> None:
    """Show operators against cycle time and what the U saves, or make a playbook."""
    balance_io.check_study_output(output, [file], (".csv", ".json", *_PLAYBOOK_SUFFIXES))
    instance = checked(reading := line.understand(file), file)
    instance = on_benches(file, reading) if keep_benches else instance
    options: dict[str, Any] = {"time_limit": time_limit, "iterations": iterations, "seed": seed}
    if operators is not None or (output and output.suffix.lower() in _PLAYBOOK_SUFFIXES):
        if shortest is not None or longest is not None:
            raise InputError("A playbook goes by head counts. Give --operators, not --from or --to.")
        wanted = None if operators is None else head_counts(operators)
        playbook = _search(partial(study_playbook, instance, wanted, **options))
        with saved_first(output, partial(_save_playbook, playbook, revision)):
            _show_playbook(playbook, as_json)
        return
    grid = _cycle_times(instance, shortest, longest, count)
    study = _search(partial(study_takt, instance, grid, **options))
    with saved_first(output, partial(_save, study)):
        if as_json:
            print_document(_document(study))
        else:
            findings = "\n".join(takt_findings(study))
            paragraphs.show(paragraphs.line_summary(instance), _points(study), _steps(study), findings, _HINT)


def _cycle_times(
    instance: Instance, shortest: float | None, longest: float | None, count: int
) -> list[float]:
    low, high = usual_range(instance)
    if shortest is None:
        shortest = low if longest is None or low < longest else longest / 2
    if longest is None:
        longest = high if shortest < high else shortest * 2
    return evenly_spaced(shortest, longest, count)


def _search(study: Callable[..., Found]) -> Found:
    with stop_on_interrupt() as stop, status_line() as status:
        status("Starting. The very first run also compiles the search.")
        found = study(on_progress=lambda share: status(f"{share:.0%}. Ctrl-C stops."), stop=stop)
    if stop.is_set():
        say("Stopped. This is the best found so far.")
    return found


def _show_playbook(playbook: Playbook, as_json: bool) -> None:
    if as_json:
        print_document(_playbook_document(playbook))
        return
    columns = playbook_wording.columns(playbook)
    paragraphs.show(
        paragraphs.line_summary(playbook.instance),
        paragraphs.table(list(columns), zip(*columns.values(), strict=True)),
        "\n".join([playbook_wording.headline(playbook), *playbook_wording.gaps(playbook)]),
        *(f"{playbook_wording.answer(entry)}\n{paragraphs.assignment(entry.balance)}" for entry in playbook),
    )


def _save_playbook(playbook: Playbook, revision: str, output: Path) -> None:
    if output.suffix.lower() == ".json":
        save_bytes(json.dumps(_playbook_document(playbook)).encode(), output)
    else:
        write(playbook, output, revision=revision)


def _playbook_document(playbook: Playbook) -> Document:
    entries = [
        row._asdict() | {"balance": balance_io.rated(entry.balance)}
        for entry, row in zip(playbook, playbook.rows(), strict=True)
    ]
    return balance_io.document(
        "playbook",
        playbook.instance,
        head_counts=entries,
        recommended=playbook.recommended and playbook.recommended.operators,
        missing=dict(playbook.missing),
    )


def _save(study: TaktStudy, output: Path) -> None:
    is_table = output.suffix.lower() == ".csv"
    table = [TaktPoint._fields, *study.points]
    save_bytes(rows_to_csv(table) if is_table else json.dumps(_document(study)).encode(), output)


def _points(study: TaktStudy) -> str:
    def figures(point: TaktPoint) -> Iterator[object]:
        yield point.stations or ""
        yield round(100 * point.efficiency, 1) if point.efficiency else ""
        yield point.status

    rows = [
        (u.cycle_time, *figures(u), *figures(straight), study.saving(u.cycle_time) or "")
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
