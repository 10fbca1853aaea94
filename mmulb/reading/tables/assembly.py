"""Run the stages of reading on a file's sheets, and say how the table of tasks was understood."""

import dataclasses
from collections.abc import Sequence

from mmulb.errors import InputError
from mmulb.reading.formats.not_tables import refusal
from mmulb.reading.sheet import Sheet, text_of
from mmulb.reading.tables.asides.lists import Asides, cut_asides
from mmulb.reading.tables.columns.choice import choose_tables
from mmulb.reading.tables.columns.other_figures import warn_of_unused
from mmulb.reading.tables.columns.roles import Clues, Roles
from mmulb.reading.tables.line.build import build_line
from mmulb.reading.tables.log import Log
from mmulb.reading.tables.rows.task_rows import TaskTable, task_table
from mmulb.reading.tables.words.headers import announces_links, core_kinds, model_key
from mmulb.reading.understanding import Column, Overrides, Reading

_EXAMPLES = 4
_ENOUGH_CLUES = 300
_MANY_PROBLEMS = 10


def read_tables(sheets: Sequence[Sheet], overrides: Overrides, own: Roles | None = None) -> Reading:
    """`sheets` may include those of a second file, with the links. `own` is a table that we saved as CSV."""
    log, instance = Log(), None
    chosen: list[Roles] = []
    tables: list[TaskTable] = []
    try:
        visible = [sheet for sheet in sheets if not sheet.hidden or sheet.name == overrides.sheet] or sheets
        asides = Asides() if own else cut_asides(visible)
        chosen, others = ([own], []) if own else choose_tables(sheets, overrides, _clues(sheets, asides), log)
        for roles in chosen:
            log.take_over(roles.log)
            # Rows to keep or skip are those of the first sheet.
            given = dataclasses.replace(overrides, keep_rows=(), skip_rows=()) if tables else overrides
            tables.append(task_table(roles, given, log))
            warn_of_unused(roles, log)
            if len(chosen) > 1:
                tables[-1].rows[:] = [row._replace(model=roles.table.sheet.name) for row in tables[-1].rows]
        instance = build_line(tables, others, asides, overrides, log)
    except InputError as error:
        log.problems += [problem.message for problem in error.problems]
    for roles, _, left_out in tables[1:]:
        for row in (row for row in left_out if row.has_time):
            log.note(f"this row is no task, but {row.reason}.", roles.table.sheet.place(row.row - 1))
    reading = Reading(
        instance=None if log.problems else instance,
        problems=tuple(log.problems),
        warnings=tuple(log.warnings),
        notes=tuple(log.notes),
        questions=log.questions,
        alternatives=tuple(log.alternatives),
        sheets=tuple(s.name for s in sheets if s.name and not s.from_json and not s.from_links_file),
    )
    if not chosen:  # the sheet can still be mapped by hand
        asked = [sheet for sheet in sheets if sheet.name == overrides.sheet] or sheets
        return dataclasses.replace(reading, cells=asked[0].shown() if asked else [])
    return _with_table(reading, tables[0] if tables else TaskTable(chosen[0], []))


def _clues(sheets: Sequence[Sheet], asides: Asides) -> Clues:
    linked = [cell for pair in asides.pairs[:_ENOUGH_CLUES] for cell in pair[:2]]
    for sheet in (s for s in sheets if s.from_links_file or (announces_links(s.name) and s.width < 4)):
        linked += [cell for row in sheet.rows[1:_ENOUGH_CLUES] for cell in row[:3] if cell != ""]
    return Clues({model_key(entry.model) for entry in asides.demands}, linked)


def _with_table(reading: Reading, tasks: TaskTable) -> Reading:
    roles, table, problems = tasks.roles, tasks.roles.table, reading.problems
    # Without one known header, a fault in most rows means that this is something else.
    is_known = core_kinds(table.headers) or roles.given
    if len(problems) > max(_MANY_PROBLEMS, len(table.body) / 2) and not is_known:
        what = refusal("seems to be other text or data")
        problems = (f"{what} If it is one, give its columns their roles.",)
    columns = []
    for column, header in enumerate(table.headers):
        examples = [text_of(cell)[:40] for cell in table.columns[column][:50] if cell != ""][:_EXAMPLES]
        if header or examples or column in roles.of:
            columns.append(Column(column + 1, header, roles.of.get(column, "ignore"), tuple(examples)))
    return dataclasses.replace(
        reading,
        problems=problems,
        sheet=table.sheet.name if reading.sheets else None,
        header_row=table.header_number,
        columns=tuple(columns),
        times="readings" if roles.all("reading") else roles.times if len(roles.all("time")) > 1 else None,
        left_out=tuple(tasks.left_out),
        across=table.sheet.transposed,
        task_rows={row.number + 1: row.id for row in tasks.rows},
        cells=table.sheet.shown(),
    )
