"""The `mmulb` command. Each command is a function in a file of its own, and a row of `_COMMANDS`."""

import io
import sys
from typing import Annotated

import typer

from mmulb.cli import app, arrange, compare, inspect, plan, solve, what_if
from mmulb.cli.session import BAD_INPUT, complain
from mmulb.errors import MmulbError
from mmulb.version import VERSION

_COMMANDS = (
    app.app,
    inspect.inspect,
    solve.solve,
    plan.plan,
    arrange.arrange,
    compare.compare,
    *what_if.COMMANDS,
)

program = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in _COMMANDS:
    program.command(context_settings=app.PASS_ON if _command is app.app else None)(_command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"mmulb {VERSION}")
        raise typer.Exit


@program.callback()
def _about(
    _: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    """Balance mixed-model U-shaped assembly lines."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack the task names' alphabet
    try:
        program(prog_name="mmulb")
    except MmulbError as error:
        complain(error)
        sys.exit(BAD_INPUT)
