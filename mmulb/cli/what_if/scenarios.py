"""`mmulb scenarios`: gather named balances, and compare them in one table."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import mmulb
from mmulb.cli import paragraphs
from mmulb.cli.options import AsJson, Iterations, LineOptions, TimeLimit, takes_line_options
from mmulb.cli.session import for_each, print_document, saved_first
from mmulb.cli.what_if import balance_io
from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.reading.source import load
from mmulb.saving.csv_export import rows_to_csv
from mmulb.saving.scenarios import holds_scenarios, read_scenarios, scenarios_to_document, write_scenarios
from mmulb.saving.write import save_bytes
from mmulb.studies.real_output import plan_of
from mmulb.studies.scenario_wording import scenario_columns
from mmulb.studies.scenarios import free_name, scenario_table


@takes_line_options
def scenarios(
    files: Annotated[
        list[Path], Argument(metavar="FILE...", help="Files of scenarios, saved results, or lines to solve.")
    ],
    *,
    line: LineOptions,
    as_json: AsJson = False,
    name: Annotated[
        list[str] | None,
        Option("--name", metavar="NAME", help="The next result's or line's name. Repeatable."),
    ] = None,
    time_limit: TimeLimit = None,
    iterations: Iterations = None,
    seed: balance_io.Seed = 1,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="Save the scenarios as .json, or the table as .csv."),
    ] = None,
) -> None:
    """Compare scenarios in one table.

    A saved result gives its chosen balance. A line gives its recommended balance, and today's if it has
    one. The options that change a line apply to those two kinds of file.
    """
    balance_io.check_study_output(output, files, (".json", ".csv"))
    names, kept = list(name or ()), dict[str, Balance]()

    def gather(file: Path) -> None:
        if str(file) != "-" and holds_scenarios(content := load(file)[0]):
            found = read_scenarios(content)
        else:
            title = names.pop(0) if names else file.stem
            found = _of_line(title, file, line, time_limit=time_limit, iterations=iterations, seed=seed)
        for title, balance in found.items():
            kept[free_name(title, kept)] = balance

    for_each(files, gather)
    if names:
        raise InputError(f"There is no result or line left for --name {names[0]}.")
    with saved_first(output, partial(_save, kept)):
        if as_json:
            print_document(scenarios_to_document(kept))
        else:
            paragraphs.show(_table(kept))


def _save(kept: Mapping[str, Balance], output: Path) -> None:
    if output.suffix.lower() == ".csv":
        table = scenario_table(kept)
        save_bytes(rows_to_csv([table, *zip(*table.values(), strict=True)]), output)
    else:
        write_scenarios(kept, output)


def _of_line(title: str, file: Path, line: LineOptions, **options: Any) -> dict[str, Balance]:
    start = balance_io.read_start(file, line)
    if start.balance and start.title != balance_io.TODAY:
        return {title: start.balance}
    today = {f"{title}, today": start.balance} if start.balance else {}
    return today | {title: mmulb.plan(mmulb.solve(start.instance, **options)).recommended.balance}


def _table(kept: Mapping[str, Balance]) -> str:
    columns = scenario_columns(kept, [plan_of(balance) for balance in kept.values()])
    table = paragraphs.table(list(columns), zip(*columns.values(), strict=True))
    return f"{table}\nTasks moved are counted from the first scenario."
