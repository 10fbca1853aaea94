"""The printed playbook: a page for the team leader, and one for each head count."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from mmulb.plots.cell_plan import NAME_COLUMN, OPERATOR_COLUMN
from mmulb.plots.drawing import Drawing
from mmulb.plots.floor import draw_floor
from mmulb.plots.playbook import draw_playbook
from mmulb.saving import floor_sheets
from mmulb.saving.report.rendering import PAGE_WIDTH, render
from mmulb.saving.report.sequence import PrintedSequence, printed_sequence
from mmulb.saving.running import Running, head_count_remarks
from mmulb.saving.team_table import TeamRow, team_rows
from mmulb.studies import playbook_wording as words
from mmulb.studies.playbook import HeadCount, Playbook

# In pixels, as the style sheet lays them out: the room that the usual text leaves on the team leader's page
# and on a head count's page, a row of the team leader's table, and a line of text.
_OVERVIEW_ROOM, _HEAD_COUNT_ROOM, _OVERVIEW_ROW, _LINE = 630, 680, 26, 19
_LETTERS_A_LINE, _STEP_LETTERS_AT_1_PX = 110, 480
_TEXT_SIZES = (14, 13, 12, 11, 10)
# A floor that is shrunk further cannot be read. Its loops alone can be followed down to half of that.
_SMALLEST_SCALE = 0.52


class TableSize(NamedTuple):
    """The size of the text and its padding in pixels, and the `letters` for each station's steps."""

    text: float
    padding: float
    letters: int


class HeadCountPage(NamedTuple):
    """The page that hangs at the line while it runs with one head count.

    layout: the whole `floor` if it can be read, with a table if there is room. Otherwise a table alone,
        or on fixed benches beside their loops.
    """

    entry: HeadCount
    facts: str
    remarks: list[str]
    team: list[TeamRow]
    layout: Literal["floor and table", "floor", "table and loops", "table"]
    floor: Drawing
    table_size: TableSize
    running: Running
    sequence: PrintedSequence | None


def to_playbook_report(playbook: Playbook, revision: str = "") -> bytes:
    """An HTML file without any script. `revision` is for the heading of each page."""
    line, gaps = playbook.instance, list(words.gaps(playbook))
    room = _OVERVIEW_ROOM - _OVERVIEW_ROW * len(playbook) - 2 * _LINE * len(gaps)
    return render(
        "playbook.html",
        title=f"Playbook: {line.name or 'Line'}",
        line=line,
        heading=floor_sheets.common_heading(line, [entry.balance for entry in playbook], revision),
        headline=words.headline(playbook),
        advice=words.how_to_use(playbook),
        columns=words.columns(playbook),
        marked_row=playbook.head_counts.index(playbook.recommended) if playbook.recommended else None,
        gaps=gaps,
        overview=draw_playbook(playbook, max(room, _OVERVIEW_ROOM / 4)),
        pages=[_head_count_page(playbook, entry) for entry in playbook],
    )


def _head_count_page(playbook: Playbook, entry: HeadCount) -> HeadCountPage:
    balance, line = entry.balance, playbook.instance
    run = Running(entry.plan, words.answer(entry), is_planned=True)
    sequence, remarks = printed_sequence(line, run.sequence), head_count_remarks(playbook, entry)
    team, floor = team_rows(balance), draw_floor(balance)
    room = _HEAD_COUNT_ROOM - _LINE * _further_lines(remarks, sequence, len(run.spare))
    bench_list = _LINE * math.ceil(len(team) / 2) if line.cell else 0
    page = HeadCountPage(
        entry=entry,
        facts=words.facts(entry),
        remarks=remarks,
        team=team,
        layout="table",
        floor=floor,
        table_size=_table_size(team, room),
        running=run,
        sequence=sequence,
    )
    steps_lines = sum(min(2, math.ceil(len(" → ".join(row.steps)) / 45)) for row in team)
    if floor.height * PAGE_WIDTH / floor.width + _LINE * (steps_lines + len(team) / 4 + 2) <= room:
        return page._replace(layout="floor and table")
    if min(PAGE_WIDTH / floor.width, (room - bench_list) / floor.height) >= _SMALLEST_SCALE:
        return page._replace(layout="floor")
    if line.cell and room / floor.height >= _SMALLEST_SCALE / 2:
        # A row of this table has a second line for the steps, if there is room.
        size = TableSize(13, 0, 70) if room / (len(team) + 1) >= 35 else TableSize(12, 0, 0)
        return page._replace(
            layout="table and loops", floor=_loops_alone(floor, line.layout), table_size=size
        )
    return page


def _further_lines(remarks: Sequence[str], sequence: PrintedSequence | None, racks: int) -> float:
    """An estimate of the lines of text that a head count's page has beyond the usual."""
    lines = math.ceil(len(" ".join(remarks)) / _LETTERS_A_LINE) + (2 + math.ceil(racks / 2) if racks else 0)
    return lines + (2 + sequence.height / _LINE if sequence else 0)


def _table_size(team: Sequence[TeamRow], room: float) -> TableSize:
    """The largest text that shows every step. Otherwise each station gets an equal share of the lines."""
    lengths = [len(" → ".join(row.steps)) for row in team]
    for text in _TEXT_SIZES:
        lines = sum(math.ceil(length * text / _STEP_LETTERS_AT_1_PX) for length in lengths)
        if 1.3 * text * lines + 3 * len(team) + _LINE <= room:
            return TableSize(text, 1, max(lengths))
    row = room / (len(team) + 1) - 1
    text = next((size for size in _TEXT_SIZES[1:] if 1.3 * size <= row), _TEXT_SIZES[-1])
    lines = max(1, int(row / (1.3 * text)))
    return TableSize(text, 0, lines * _STEP_LETTERS_AT_1_PX // text)


def _loops_alone(floor: Drawing, layout: str) -> Drawing:
    """A cell's picture without the names beside its benches. The page shows only its middle."""
    left = OPERATOR_COLUMN + NAME_COLUMN
    right = floor.width - left if layout == "u" else floor.width
    labels = [label for label in floor.labels if left < label.x < right and label.anchor == "middle"]
    key = [label for label in floor.labels if label.y > floor.bottom - _LINE and label.x > left]
    return replace(floor, areas=[], labels=[*labels, *key])
