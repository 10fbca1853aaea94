"""`mmulb compare`: run algorithms against each other."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import mmulb
from mmulb.cli import paragraphs
from mmulb.cli.options import (
    AsJson,
    Iterations,
    LineOptions,
    Settings,
    TimeLimit,
    listed,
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
from mmulb.errors import InputError, NotFoundError
from mmulb.saving.csv_export import to_csv
from mmulb.saving.documents import instance_to_document
from mmulb.saving.write import save_bytes
from mmulb.studies.comparison import MEASURES, Comparison

_FORMAT, _VERSION = "mmulb-comparison", 1


@takes_line_options
def compare(
    files: Annotated[
        list[Path], Argument(metavar="FILE...", help="Lines to run on, or - for standard input.")
    ],
    *,
    line: LineOptions,
    as_json: AsJson = False,
    algorithm: Annotated[
        list[str] | None,
        Option("--algorithm", "--algorithms", metavar="A,B", help="Repeatable. By default, all of them."),
    ] = None,
    seeds: Annotated[int, Option(metavar="N", min=1, max=10_000, help="Runs of each algorithm.")] = 3,
    seed: Annotated[int, Option(metavar="N", help="The first seed.")] = 1,
    time_limit: TimeLimit = None,
    iterations: Iterations = None,
    setting: Settings = None,
    jobs: Annotated[int, Option(metavar="N", min=1, help="Runs at a time.")] = 1,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Save each run as a row of a .csv.")
    ] = None,
) -> None:
    """Compare algorithms over several seeds. Ctrl-C stops with the runs so far.

    Without a limit, the paper's algorithms run the paper's generations. --setting takes
    ALGORITHM.NAME=VALUE, or NAME=VALUE for all the paper's algorithms that are run.
    """
    names = listed(",".join(algorithm or mmulb.ALGORITHMS).lower())
    if output is not None:
        check_output(output, files)
        if output.suffix.lower() != ".csv":
            raise InputError(f"A comparison is saved as .csv, not as {output}. For JSON, use --json.")

    def compare_on(file: Path) -> None:
        instance = checked(line.understand(file), file)
        with status_line() as status, ThreadPoolExecutor(jobs) if jobs > 1 else nullcontext() as pool:
            comparison = mmulb.compare(
                instance,
                names,
                seeds=range(seed, seed + seeds),
                time_limit=time_limit,
                iterations=iterations,
                settings=_by_algorithm(settings_from(setting), names),
                executor=pool,
                on_progress=lambda now: status(
                    f"{len(now.finished)} of {now.total} runs done. Ctrl-C stops."
                ),
                stop=stop,
            )
        kept = output if comparison.results else None
        with saved_first(kept, lambda path: save_bytes(to_csv(comparison.to_frame()), path)):
            _report(comparison, file, as_json=as_json)

    with stop_on_interrupt() as stop:
        for_each(files, compare_on, stop)


def _by_algorithm(settings: dict[str, Any], algorithms: Sequence[str]) -> dict[str, dict[str, Any]]:
    grouped: dict[str, dict[str, Any]] = {}
    papers = [name for name in algorithms if name != "beam"]
    for key, value in settings.items():
        owner, _, name = key.rpartition(".")
        for algorithm in [owner.replace("_", "-")] if owner else papers or algorithms:
            grouped.setdefault(algorithm, {})[name] = value
    return grouped


def _report(comparison: Comparison, file: Path, *, as_json: bool) -> None:
    for trial in comparison.failures:
        say(f"warning: {trial.algorithm} failed with seed {trial.seed}: {trial.error}", file)
    if not comparison.results:
        raise NotFoundError("No run found a balance.")
    if as_json:
        print_document(_document(comparison))
        return
    frame = comparison.table()
    legend = "\n".join(f"{measure.title}: {measure.explanation}" for measure in MEASURES.values())
    table = paragraphs.table(list(frame.columns), frame.to_numpy().tolist())
    paragraphs.show(paragraphs.line_summary(comparison.instance), table, legend)


def _document(comparison: Comparison) -> dict[str, Any]:
    frame = comparison.to_frame()
    rows = frame.astype(object).where(frame.notna(), None).to_dict("records")
    return {
        "format": _FORMAT,
        "version": _VERSION,
        "instance": instance_to_document(comparison.instance),
        "runs": [
            {**row, "front": [balance.point._asdict() for balance in result.balances]}
            for row, result in zip(rows, comparison.results, strict=True)
        ],
        "failures": [
            {"algorithm": t.algorithm, "seed": t.seed, "error": t.error} for t in comparison.failures
        ],
    }
