"""What the what-if commands share: the balance to start from, and how balances are printed and saved."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from typer import Argument, Option

import mmulb
from mmulb.cli import paragraphs
from mmulb.cli.options import LineOptions
from mmulb.cli.saved_balance import saved_balance
from mmulb.cli.session import check_output, checked, saved_first
from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.carrying import carry_over
from mmulb.model.instance import Instance
from mmulb.model.moves import Move
from mmulb.model.plan import Plan
from mmulb.model.plurals import count
from mmulb.saving.documents import Document, balance_to_document, instance_to_document
from mmulb.saving.summary import faults
from mmulb.studies.real_output import output_fields
from mmulb.studies.wording import move_columns, station_changes

File = Annotated[Path, Argument(metavar="FILE", help="A line with today's stations, or a saved result.")]
Seed = Annotated[int, Option(metavar="N", help="The seed of the random choices.")]
Today = Annotated[bool, Option("--today", help="Start from today's line, even if the file holds a result.")]
BalanceOutput = Annotated[
    Path | None,
    Option("--output", "-o", metavar="FILE", help="Save the balance as .json, .xlsx, .html or .csv."),
]
_MOST_FAULTS = 30
TODAY = "Today"


class Start(NamedTuple):
    """A file's line with the options applied, and the saved or today's balance on it, if any."""

    instance: Instance
    balance: Balance | None
    title: str

    def require_balance(self) -> Balance:
        if self.balance is None:
            raise InputError(
                "The file holds neither today's stations nor a result. Add a station column to the task "
                "table, or save a result with `mmulb solve FILE --output result.json`."
            )
        return self.balance


def read_start(file: Path, line: LineOptions, *, today: bool = False, needs_cycle_time: bool = True) -> Start:
    reading = line.understand(file)
    instance = checked(reading, file)
    if instance.cycle_time is None and needs_cycle_time:
        raise InputError("The file has no cycle time. Give --cycle-time C.")
    if not today and (saved := saved_balance(file, reading)):
        return Start(instance, _on_line(saved, instance), "Saved balance")
    if today or instance.current_stations:
        return Start(instance, mmulb.evaluate(instance), TODAY)
    return Start(instance, None, "Recommended")


def _on_line(saved: Balance, instance: Instance) -> Balance:
    """A plan holds only for the line that it was made for."""
    return saved if saved.instance == instance else replace(carry_over(saved, instance), launch=None)


def check_study_output(output: Path | None, files: Sequence[Path], suffixes: Sequence[str] = ()) -> None:
    """`suffixes` narrows the formats in which a balance can be saved."""
    if output is None:
        return
    if suffixes and output.suffix.lower() not in suffixes:
        raise InputError(f"Cannot tell how to write {output}. End its name with {' or '.join(suffixes)}.")
    for file in files:
        check_output(output, [file])


def saving(balance: Balance, output: Path | None) -> AbstractContextManager[None]:
    return saved_first(output, partial(mmulb.write, balance))


def document(format: str, instance: Instance, **fields: Any) -> Document:
    return {"format": f"mmulb-{format}", "version": 1, "instance": instance_to_document(instance), **fields}


def rated(balance: Balance, moves: Sequence[Move] | None = None) -> Document:
    """A balance with its violations, and the moves that lead to it."""
    fields = balance_to_document(balance) | {
        "peak_loads": balance.peak_loads,
        "feasible": balance.feasible,
        "violations": [asdict(violation) for violation in balance.violations],
    }
    return fields if moves is None else fields | {"moves": [move._asdict() for move in moves]}


def planned(plan: Plan | None) -> Document:
    """What a plan really makes, and with which sequence and spare pieces."""
    launch = {"sequence": plan.sequence, "spare": plan.spare} if plan else {}
    return {"plan": launch | output_fields(plan)}


def verdict(balance: Balance) -> str:
    if balance.feasible:
        return "It holds: its mean loads fit the cycle time, and it keeps the precedence and every rule."
    return "\n  ".join([f"{count(len(balance.violations), 'violation')}:", *faults(balance, _MOST_FAULTS)])


def move_table(before: Balance, after: Balance, away: int | None = None) -> str:
    columns = {title: cells for title, cells in move_columns(before, after, away=away).items() if any(cells)}
    table = paragraphs.table(list(columns), zip(*columns.values(), strict=True)) if columns else ""
    return f"{table}\n{station_changes(before, after, away=away)}".strip()
