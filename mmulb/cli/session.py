"""What every command does around its work: errors, warnings, progress and Ctrl-C."""

import json
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import typer

from mmulb.cli.paragraphs import printable
from mmulb.errors import InputError, MmulbError, TaskTooLongError
from mmulb.model.instance import Instance
from mmulb.reading.understanding import Reading
from mmulb.saving.write import writer_for

BAD_INPUT = 2
INTERRUPTED = 130


def complain(error: MmulbError, file: Path | None = None) -> None:
    for line in str(error).splitlines():
        say(f"error: {line}", file)
    if isinstance(error, TaskTooLongError):
        say("To let operators share long tasks, add --share-long-tasks.", file)


def say(message: str, file: Path | None = None) -> None:
    with suppress(BrokenPipeError):  # a reader that has left, such as `head`, must not cost the saved file
        print(printable(f"{file}: {message}" if file else message), file=sys.stderr)


def print_document(document: Any) -> None:
    print(json.dumps(document), flush=True)


def checked(reading: Reading, file: Path) -> Instance:
    """The instance, once its warnings are on standard error. Raises InputError if there is none."""
    for warning in reading.warnings:
        say(f"warning: {warning}", file)
    return reading.require_instance()


def check_output(output: Path, files: Sequence[Path]) -> None:
    """Refuse before a long search what would fail, or do harm, after it."""
    writer_for(output)
    if len(files) > 1:
        raise InputError("--output takes the result of one file. For several, use --json.")
    if not output.parent.is_dir():
        raise InputError(f"Cannot write {output}: there is no folder {output.parent}.")
    if output.exists() and files[0].exists() and output.samefile(files[0]):
        raise InputError(f"--output would overwrite the input {output}. Choose another name.")


@contextmanager
def saved_first(output: Path | None, save: Callable[[Path], object]) -> Iterator[None]:
    """Save before the block prints, which fails if its reader has left. It prints even if saving fails."""
    try:
        if output is not None:
            save(output)
    except MmulbError:
        yield
        raise
    yield
    if output is not None:
        say(f"Saved {output}")


def for_each(
    files: Sequence[Path], work: Callable[[Path], object], stop: threading.Event | None = None
) -> None:
    """A bad file is reported, and sets the exit status, but the others are still done."""
    failed = False
    for file in files:
        try:
            work(file)
        except MmulbError as error:
            complain(error, file)
            failed = True
        if stop is not None and stop.is_set():
            raise typer.Exit(INTERRUPTED)
    if failed:
        raise typer.Exit(BAD_INPUT)


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl-C asks the search to stop with what it has. The second ends the program."""
    stop = threading.Event()

    def ask_to_stop(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, ask_to_stop)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """A line on a terminal that each call rewrites, and that is gone afterwards."""

    def show(text: str) -> None:
        if sys.stderr.isatty():
            print(f"\r{text[:79]:<79}\r", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        show("")
