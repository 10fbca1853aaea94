"""`mmulb arrange`: reorder a line's benches for a range of head counts."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

import mmulb
from mmulb.cli import paragraphs
from mmulb.cli.benches import Aisle, BenchWidth, Measures, WalkPerMetre, on_benches
from mmulb.cli.options import AsJson, Iterations, LineOptions, takes_line_options
from mmulb.cli.session import (
    INTERRUPTED,
    check_output,
    checked,
    print_document,
    saved_first,
    say,
    status_line,
    stop_on_interrupt,
)
from mmulb.errors import InfeasibleError, InputError, NotFoundError
from mmulb.model.instance import Instance
from mmulb.model.numbers import figure_up
from mmulb.model.precedence import out_of_place
from mmulb.reading.tables.values import read_stations
from mmulb.saving.documents import instance_to_document


@takes_line_options
def arrange(
    file: Annotated[
        Path, Argument(metavar="FILE", help="A line with benches or today's stations, or a saved result.")
    ],
    *,
    line: LineOptions,
    operators: Annotated[str, Option(metavar="N-M", help="The head counts to serve, such as 6-12.")],
    as_json: AsJson = False,
    time_limit: Annotated[float | None, Option(metavar="S", help="Seconds to search; 3 by default.")] = None,
    iterations: Iterations = None,
    seed: Annotated[int, Option(metavar="N", help="The seed of the random choices.")] = 1,
    walk_per_metre: WalkPerMetre = None,
    bench_width: BenchWidth = None,
    aisle: Aisle = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Save the line as .json, .xlsx or .csv.")
    ] = None,
) -> None:
    """Reorder the benches for the most output over some head counts."""
    if not (head_counts := sorted(set(read_stations(operators)))):
        raise InputError(f"--operators takes head counts such as 6-12, not {operators!r}.")
    if output is not None:
        check_output(output, [file])
    checked(reading := line.understand(file), file)
    given = Measures(walk_per_metre, bench_width, aisle).applied_to(on_benches(file, reading))
    with stop_on_interrupt() as stop, status_line() as status:
        status("Arranging. The very first run also compiles the search.")
        arranged = mmulb.arrange(
            given, head_counts, time_limit=time_limit, iterations=iterations, seed=seed, stop=stop
        )
    with saved_first(output, lambda path: mmulb.write(arranged, path)):
        if as_json:
            print_document(instance_to_document(arranged))
        else:
            summary = paragraphs.line_summary(arranged)
            paragraphs.show(summary, _benches(given, arranged), _cycle_times(given, arranged, head_counts))
    if stop.is_set():
        say("Stopped. This is the best found so far.", file)
        raise Exit(INTERRUPTED)


def _benches(given: Instance, arranged: Instance) -> str:
    assert given.cell is not None and arranged.cell is not None
    was, cell = given.cell.bench_of, arranged.cell
    firsts = ([bench.tasks[0] for bench in each.benches] for each in (given.cell, cell))
    if not (carried := len(out_of_place(*firsts))):
        return "No better order of the benches was found."
    rows = [
        [place, was[bench.tasks[0]] + 1, bench.name, ", ".join(bench.tasks)]
        for place, bench in enumerate(cell.benches, 1)
    ]
    title = f"The best order found takes {carried:,} of the {len(rows):,} benches to another place."
    return f"{title}\n{paragraphs.table(['Place', 'Was', 'Name', 'Tasks'], rows)}"


def _cycle_times(given: Instance, arranged: Instance, head_counts: list[int]) -> str:
    rows = []
    for operators in head_counts:
        before, after = (_shortest(line, operators) for line in (given, arranged))
        gain = f"{before / after - 1:+.1%}" if before and after else "–"
        rows.append([operators, *(figure_up(time) if time else "none" for time in (before, after)), gain])
    return paragraphs.table(["Operators", "Cycle time before", "Arranged", "Output"], rows)


def _shortest(line: Instance, operators: int) -> float | None:
    try:
        return mmulb.solve(line, stations=operators, stations_only=True).instance.cycle_time
    except (InfeasibleError, NotFoundError):
        return None
