"""`mmulb inspect`: say how a file was understood."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from mmulb.cli import paragraphs
from mmulb.cli.options import AsJson, LineOptions, takes_line_options
from mmulb.cli.session import checked, for_each, print_document
from mmulb.model.plurals import count
from mmulb.reading.understanding import Reading
from mmulb.saving.documents import instance_to_document


@takes_line_options
def inspect(
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Lines to read, or - for standard input.")],
    *,
    line: LineOptions,
    as_json: AsJson = False,
) -> None:
    """Show how a file is read, and what is wrong with it."""

    def inspect_file(file: Path) -> None:
        reading = line.understand(file)
        if not as_json:
            paragraphs.show(paragraphs.how_read(reading), _left_out(reading))
        instance = checked(reading, file)
        if as_json:
            print_document(instance_to_document(instance))
        elif reading.result is None:
            paragraphs.show(
                paragraphs.line_summary(instance), paragraphs.tasks(instance), paragraphs.today(instance)
            )
        else:
            paragraphs.show(*paragraphs.result_report(reading.result, reading.chosen))

    for_each(files, inspect_file)


def _left_out(reading: Reading) -> str:
    rows = [(row.row, row.label[:50], row.reason) for row in reading.left_out if row.has_time]
    untimed = len(reading.left_out) - len(rows)
    lines = []
    if untimed:
        lines.append(f"{count(untimed, 'row')} without a time, such as titles and notes, left out.")
    if rows:
        lines.append("Rows with a time that are left out (--keep-row takes one back):")
        lines.append(paragraphs.table(("Row", "Starts with", "Reason"), rows))
    return "\n".join(lines)
