"""The options with which a command keeps a line's benches."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, NamedTuple

from typer import Option

from mmulb.cli.saved_balance import saved_balance
from mmulb.errors import InputError
from mmulb.model.assignment import evaluate
from mmulb.model.benches import fix_benches, with_usual_measures
from mmulb.model.carrying import carry_over
from mmulb.model.instance import Instance
from mmulb.reading.understanding import Reading

KeepBenches = Annotated[
    bool, Option("--keep-benches", help="Keep the benches of the saved balance, or of today's line.")
]
WalkPerMetre = Annotated[
    float | None, Option(metavar="T", help="The time to walk a metre between benches, such as 0.9 s.")
]
BenchWidth = Annotated[float | None, Option(metavar="M", help="The metres of every bench; usually 0.5.")]
Aisle = Annotated[float | None, Option(metavar="M", help="The metres between the legs; usually 1.5.")]


class Measures(NamedTuple):
    """The measures of the benches that were given as options."""

    walk_per_metre: float | None = None
    bench_width: float | None = None
    aisle: float | None = None

    def applied_to(self, line: Instance) -> Instance:
        """With any of them, walks are counted by distance, and the others take their usual values."""
        if self == Measures():
            return line
        if (cell := line.cell) is None:
            raise InputError("Measures are for fixed benches. Add --keep-benches.")
        if self.bench_width is not None:
            cell = cell.replace(benches=[replace(bench, width=self.bench_width) for bench in cell.benches])
        given = {"walk_per_metre": self.walk_per_metre, "aisle": self.aisle}
        cell = cell.replace(**{name: value for name, value in given.items() if value is not None})
        if not (cell := with_usual_measures(cell, line.time_unit)).is_measured:
            raise InputError("The line's unit of time is not known, so give --walk-per-metre too.")
        return line.replace(cell=cell)


def on_benches(file: Path, reading: Reading) -> Instance:
    """The line that was read, on its own benches, or else on those of its saved balance or today's line."""
    line = reading.require_instance()
    if line.cell:
        return line
    if saved := saved_balance(file, reading):
        return fix_benches(carry_over(saved, line))
    if not line.current_stations:
        raise InputError(
            "The file has no benches, no saved balance and no stations of today to take benches from. "
            "Add a column for the bench or the station, or save a result with "
            "`mmulb solve FILE --output result.json`."
        )
    return fix_benches(evaluate(line))
