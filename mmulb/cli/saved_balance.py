"""The balance that a command's file was saved with."""

import sys
from pathlib import Path

from mmulb.cli.options import LineOptions
from mmulb.model.balance import Balance
from mmulb.reading.understanding import Reading


def saved_balance(file: Path, reading: Reading) -> Balance | None:
    """The chosen or recommended one, on the line as it was saved. None if the file holds only a line."""
    return _chosen(reading) or _chosen(_as_saved(file, reading))


def _as_saved(file: Path, reading: Reading) -> Reading:
    """An option that changes the line drops the file's result, whose stations are still wanted here."""
    if reading.columns or (str(file) == "-" and not sys.stdin.buffer.seekable()):
        return reading
    return LineOptions().understand(file)


def _chosen(reading: Reading) -> Balance | None:
    if reading.balance is not None or reading.result is None:
        return reading.balance
    return reading.result.recommended if reading.chosen is None else reading.result.balances[reading.chosen]
