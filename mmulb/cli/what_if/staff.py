"""`mmulb staff`: who stands where today, for a crew with skills and paces."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import mmulb
from mmulb.cli import paragraphs
from mmulb.cli.options import AsJson, Iterations, LineOptions, TimeLimit, pairs, takes_line_options
from mmulb.cli.session import print_document, saved_first, say
from mmulb.cli.what_if import balance_io
from mmulb.cli.what_if.operator_names import station_named
from mmulb.cli.what_if.rebalance import search
from mmulb.crew import staffing
from mmulb.crew.ratings import CrewReading, Ratings
from mmulb.crew.shifts import Shifts
from mmulb.crew.training import Training, study_training
from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.benches import fix_benches
from mmulb.model.instance import Instance
from mmulb.model.numbers import show
from mmulb.opening_crew import understand_crew
from mmulb.saving.crew_documents import shifts_to_document, training_to_document
from mmulb.saving.write import save_bytes
from mmulb.studies import shift_wording as words

_OUTPUT_HELP = "Save the shifts as .json, the manning sheet as .html or .csv, or the workbook as .xlsx."
_PEOPLE_IN_TEMPLATE = 6


def _many(metavar: str, help: str) -> Any:
    return Option(metavar=metavar, help=f"{help} Repeatable.")


@takes_line_options
def staff(
    file: Annotated[Path, Argument(metavar="FILE", help="A saved result, or a line.")],
    *,
    line: LineOptions,
    crew: Annotated[
        Path | None, Option(metavar="FILE", help="A skills matrix, or a crew's own file.")
    ] = None,
    away: Annotated[list[str] | None, _many("NAME", "Somebody who is not here.")] = None,
    pin: Annotated[
        list[str] | None, _many("NAME=OPERATOR", "Keep a person at this operator's station.")
    ] = None,
    max_moves: Annotated[int | None, Option(metavar="N", min=0, help="Move at most N tasks.")] = None,
    keep_benches: Annotated[bool, Option("--keep-benches", help="Nothing moves on the floor.")] = False,
    today: balance_io.Today = False,
    train: Annotated[bool, Option("--train", help="Also say whom to train.")] = False,
    ratings: Annotated[Ratings | None, Option(case_sensitive=False, help="What the matrix holds.")] = None,
    level: Annotated[list[str] | None, _many("MARK=PACE", "What a level means, such as L=0.8.")] = None,
    crew_sheet: Annotated[str | None, Option(metavar="NAME", help="The sheet with the matrix.")] = None,
    template: Annotated[
        Path | None, Option(metavar="FILE", help="Only save a skills matrix to fill in, as .xlsx.")
    ] = None,
    time_limit: TimeLimit = None,
    iterations: Iterations = None,
    seed: balance_io.Seed = 1,
    as_json: AsJson = False,
    output: Annotated[Path | None, Option("--output", "-o", metavar="FILE", help=_OUTPUT_HELP)] = None,
    names: Annotated[bool, Option("--names", help="Put the people's names into a workbook too.")] = False,
) -> None:
    """Say who stands where, and what a few moves would gain."""
    balance_io.check_study_output(output, [file, crew] if crew else [file])
    found = balance_io.read_start(file, line, today=today, needs_cycle_time=False)
    start = _on_benches(found) if keep_benches else found.balance
    if template is not None:
        balance_io.check_study_output(template, [file], [".xlsx"])
        _save_template(found.instance, start, template)
        return
    if crew is None:
        raise InputError("Give --crew FILE. For a skills matrix to fill in, give --template skills.xlsx.")
    reading = understand_crew(crew, found.instance, ratings=ratings, levels=_levels(level), sheet=crew_sheet)
    for warning in reading.warnings:
        say(f"warning: {warning}", crew)
    if start is not None:  # operators keep the names that they have now
        start = replace(start, labels=start.names)
    subject, people = start or found.instance, reading.crew.without(away or ())
    limits = {"time_limit": time_limit, "iterations": iterations, "seed": seed}
    shifts = search(staffing.staff, subject, people, max_moves=max_moves, pins=_pins(pin, start), **limits)
    training = search(study_training, subject, people, **limits) if train else None
    save = partial(mmulb.write, shifts, people=shifts.recommended.people if names else None)
    with saved_first(output, save):
        if as_json:
            more = {"training": training_to_document(training)} if training else {}
            print_document(shifts_to_document(shifts) | more)
            return
        paragraphs.show(paragraphs.line_summary(shifts.instance), _crew_summary(reading), *_report(shifts))
        if training:
            paragraphs.show("\nWhom to train", *_training_report(training))


def _on_benches(found: balance_io.Start) -> Balance | None:
    if found.instance.cell:
        return found.balance
    balance = found.require_balance()
    return mmulb.carry_over(balance, fix_benches(balance))


def _save_template(line: Instance, start: Balance | None, path: Path) -> None:
    from mmulb.saving.crew_template import crew_template  # slow to import

    save_bytes(crew_template(line, start.head_count if start else _PEOPLE_IN_TEMPLATE), path)
    say(f"Saved {path}")


def _levels(given: list[str] | None) -> dict[str, float]:
    levels = {}
    for mark, text in pairs("--level", given).items():
        try:
            levels[mark] = float(text[:-1]) / 100 if text.endswith("%") else float(text)
        except ValueError:
            raise InputError(f"--level takes a pace such as 0.8 or 80%, not {text!r}.") from None
    return levels


def _pins(given: list[str] | None, start: Balance | None) -> dict[str, int]:
    pins = pairs("--pin", given)
    if start is None and pins:
        raise InputError("--pin names an operator's station, so the file needs today's stations or a result.")
    return {name: station_named("--pin", operator, start) for name, operator in pins.items() if start}


def _crew_summary(reading: CrewReading) -> str:
    said = [f"The crew has {words.people_text(len(reading.crew.people))}.", *reading.notes]
    if reading.levels:
        meanings = ", ".join(f"{mark} = {show(pace)}" for mark, pace in reading.levels.items())
        said.append(f"Paces: {meanings}. Change one with --level MARK=PACE.")
    return "\n".join(said)


def _report(shifts: Shifts) -> list[str]:
    shift, parts = shifts.recommended, []
    if len(shifts.options) > 1:
        for option, title in zip(shifts.options, words.option_titles(shifts), strict=True):
            parts.append(f"{title} (recommended)" if option is shift else title)
    answer = [words.shift_answer(shifts, shift), words.shift_output(shift), *words.remarks(shifts, shift)]
    return [
        "\n".join([*parts, words.bound_sentence(shifts)]),
        "\n".join(answer),
        _table(words.manning_columns(shift)),
        _table(words.move_columns(shifts, shift)),
    ]


def _training_report(training: Training) -> list[str]:
    scarce = _table(words.only_one_columns(training.instance, training.only_one_can))
    return [
        f"{words.only_one_sentence(training.only_one_can)}\n{scarce}".strip(),
        f"{words.training_basis(training)}\n{_table(words.training_columns(training))}",
    ]


def _table(columns: words.Columns) -> str:
    shown = {title: cells for title, cells in columns.items() if any(cells)}
    return paragraphs.table(list(shown), zip(*shown.values(), strict=True)) if shown else ""
