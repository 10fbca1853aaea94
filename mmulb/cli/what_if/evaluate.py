"""`mmulb evaluate`: rate today's line or a saved balance, after hand edits if there are any."""

import re
from collections.abc import Sequence
from typing import Annotated

from typer import Option

from mmulb.cli import paragraphs
from mmulb.cli.options import AsJson, LineOptions, listed, pairs, takes_line_options
from mmulb.cli.session import print_document
from mmulb.cli.what_if import balance_io
from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.moves import moves_between
from mmulb.studies.edits import Editor

_MOVE_HELP = "Move a task to a station: 7=3, or 7=new for a new last one, or 7=new3. Repeatable, in order."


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
    balance = _edited(before, move or (), swap or ())
    moves = moves_between(before, balance)
    if as_json:
        print_document(
            balance_io.document("evaluation", start.instance, balances=[balance_io.rated(balance, moves)])
        )
    else:
        edited = f"\nEdited: {paragraphs.figures(balance)}" * (balance is not before)
        paragraphs.show(
            paragraphs.line_summary(start.instance),
            f"{start.title}: {paragraphs.figures(before)}{edited}",
            balance_io.move_table(before, balance),
            paragraphs.assignment(balance),
            balance_io.verdict(balance),
        )
    balance_io.save(balance, output)


def _edited(balance: Balance, moves: Sequence[str], swaps: Sequence[str]) -> Balance:
    editor = Editor(balance)
    for move in moves:
        [(task, target)] = pairs("--move", [move]).items()
        if not (found := re.fullmatch(r"(new)? ?(\d{1,9})?", target.lower())) or not target:
            raise InputError(f"--move takes a station such as 7=3, 7=new or 7=new3, not {move!r}.")
        if found[1]:
            editor.move_to_new_station(task, int(found[2]) if found[2] else None)
        else:
            editor.move(task, int(found[2]))
    for swap in swaps:
        if len(tasks := listed(swap)) != 2:
            raise InputError(f"--swap takes two tasks such as 4,9, not {swap!r}.")
        editor.swap(*tasks)
    return editor.balance
