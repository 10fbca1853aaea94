"""`mmulb solve`: balance lines."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import mmulb
from mmulb.cli import paragraphs
from mmulb.cli.benches import Aisle, BenchWidth, KeepBenches, Measures, WalkPerMetre, on_benches
from mmulb.cli.options import (
    AsJson,
    Iterations,
    LineOptions,
    Settings,
    TimeLimit,
    settings_from,
    takes_line_options,
)
from mmulb.cli.session import (
    check_output,
    checked,
    for_each,
    print_document,
    saved_first,
    say,
    status_line,
    stop_on_interrupt,
)
from mmulb.errors import InputError
from mmulb.saving.documents import result_to_document


@takes_line_options
def solve(
    files: Annotated[
        list[Path], Argument(metavar="FILE...", help="Lines to solve, or - for standard input.")
    ],
    *,
    line: LineOptions,
    as_json: AsJson = False,
    stations: Annotated[
        int | None, Option(metavar="M", help="Seek the shortest cycle time for M stations.")
    ] = None,
    algorithm: Annotated[str, Option(metavar="NAME", help=", ".join(mmulb.ALGORITHMS) + ".")] = "beam",
    time_limit: TimeLimit = None,
    iterations: Iterations = None,
    seed: Annotated[int, Option(metavar="N", help="The seed of the random choices.")] = 1,
    extra_stations: Annotated[int, Option(metavar="K", help="Also fronts for up to K more stations.")] = 2,
    stations_only: Annotated[
        bool, Option("--stations-only", help="Seek just the fewest stations and its proof.")
    ] = False,
    setting: Settings = None,
    keep_benches: KeepBenches = False,
    walk_per_metre: WalkPerMetre = None,
    bench_width: BenchWidth = None,
    aisle: Aisle = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Save as .json, .xlsx, .html or .csv.")
    ] = None,
    revision: Annotated[
        str, Option(metavar="TEXT", help="For the heading of a report's or workbook's sheets.")
    ] = "",
) -> None:
    """Find the fewest operators and the best balances. Ctrl-C stops with the best so far."""
    if stations is not None and line.cycle_time is not None:
        raise InputError("Give --cycle-time or --stations, not both.")
    if output is not None:
        check_output(output, files)

    def solve_file(file: Path) -> None:
        reading = line.understand(file)
        instance = checked(reading, file)
        instance = on_benches(file, reading) if keep_benches else instance
        instance = Measures(walk_per_metre, bench_width, aisle).applied_to(instance)
        head_count = reading.stations if stations is None else stations
        if instance.cycle_time is None and head_count is None:
            raise InputError("The file has no cycle time. Give --cycle-time C, or --stations M to find it.")
        helpers = sum(instance.ticks.helpers) if head_count is None else 0
        with status_line() as status:
            status("Starting. The very first run also compiles the search.")
            result = mmulb.solve(
                instance,
                algorithm=algorithm.lower(),
                time_limit=time_limit,
                iterations=iterations,
                seed=seed,
                extra_stations=extra_stations,
                stations=head_count,
                stations_only=stations_only,
                settings=settings_from(setting),
                on_progress=lambda progress: status(paragraphs.progress(progress, helpers)),
                stop=stop,
            )
        with saved_first(output, lambda path: mmulb.write(result, path, revision=revision)):
            if stop.is_set():
                say("Stopped. This is the best found so far.", file)
            if as_json:
                print_document(result_to_document(result))
            else:
                paragraphs.show(*paragraphs.result_report(result))

    with stop_on_interrupt() as stop:
        for_each(files, solve_file, stop)
