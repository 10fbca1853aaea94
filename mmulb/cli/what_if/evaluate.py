"""`mmulb evaluate`: rate today's line or a saved balance, after hand edits if there are any."""

import dataclasses
import re
from collections.abc import Sequence
from typing import Annotated

from typer import Option

from mmulb.cli import paragraphs
from mmulb.cli.options import AsJson, LineOptions, listed, pairs, takes_line_options
from mmulb.cli.session import print_document
from mmulb.cli.what_if import balance_io
from mmulb.cli.what_if.operator_names import station_named, station_numbered
from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.moves import moves_between
from mmulb.studies.edits import Editor
from mmulb.studies.real_output import output_sentence, plan_of

_MOVE_HELP = (
    "Move a task to an operator (7=op3, 7=Packing), to a station by its number (7=3), or to a new station: "
    "7=new at the bend, 7=new3 before station 3. Repeatable, in order."
)


@takes_line_options
def evaluate(
    file: balance_io.File,
    *,
    line: LineOptions,
    as_json: AsJson = False,
    today: balance_io.Today = False,
    move: Annotated[list[str] | None, Option(metavar="TASK=STATION", help=_MOVE_HELP)] = None,
    swap: Annotated[
        list[str] | None, Option(metavar="A,B", help="Swap two tasks, after the moves. Repeatable.")
    ] = None,
    output: balance_io.BalanceOutput = None,
) -> None:
    """Rate today's line or a saved balance, and list its violations."""
    balance_io.check_study_output(output, [file])
    start = balance_io.read_start(file, line, today=today)
    before = start.require_balance()
    balance = _edited(start, move or (), swap or ())
    moves = moves_between(before, balance)
    plan = plan_of(balance)
    with balance_io.saving(balance, output):
        if as_json:
            print_document(
                balance_io.document(
                    "evaluation",
                    start.instance,
                    balances=[balance_io.rated(balance, moves) | balance_io.planned(plan)],
                )
            )
        else:
            edited = "" if balance is before else f"\nEdited: {paragraphs.figures(balance)}"
            paragraphs.show(
                paragraphs.line_summary(start.instance),
                f"{start.title}: {paragraphs.figures(before)}{edited}",
                balance_io.move_table(before, balance),
                paragraphs.assignment(balance),
                balance_io.verdict(balance),
                output_sentence(plan),
            )


def _edited(start: balance_io.Start, moves: Sequence[str], swaps: Sequence[str]) -> Balance:
    before = start.require_balance()
    # Throughout the edits, a name means the operator who had it at the start.
    editor = Editor(dataclasses.replace(before, labels=before.names))
    for move in moves:
        [(task, target)] = pairs("--move", [move]).items()
        found = re.fullmatch(r"(new)? ?([0-9]{1,9})?", target.lower()) if target else None
        if found is None or (found[1] and target in editor.balance.labels):
            editor.move(task, station_named("--move", target, editor.balance))
            continue
        station = station_numbered("--move", int(found[2]), start, editor.balance) if found[2] else None
        if found[1] or station is None:
            editor.move_to_new_station(task, station)
        else:
            editor.move(task, station)
    for swap in swaps:
        if len(tasks := listed(swap)) != 2:
            raise InputError(f"--swap takes two tasks such as 4,9, not {swap!r}.")
        editor.swap(*tasks)
    if not editor.can_undo:
        return before
    return editor.balance if before.labels else dataclasses.replace(editor.balance, labels=())
