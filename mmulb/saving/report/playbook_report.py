"""The printed playbook: a page for the team leader, and one for each head count."""

from dataclasses import replace
from typing import NamedTuple

from mmulb.flow.verdict import percent
from mmulb.model.balance import Balance
from mmulb.model.numbers import figure
from mmulb.plots.cell_plan import NAME_COLUMN, OPERATOR_COLUMN
from mmulb.plots.drawing import Drawing
from mmulb.plots.floor import draw_floor
from mmulb.plots.playbook import draw_playbook
from mmulb.saving import floor_sheets, summary
from mmulb.saving.report.rendering import PAGE_WIDTH, render
from mmulb.saving.report.sequence import PrintedSequence, printed_sequence
from mmulb.saving.running import Running, ways_of_working
from mmulb.saving.team_table import TeamRow, team_rows
from mmulb.studies import playbook_wording as words
from mmulb.studies.playbook import HeadCount, Playbook

# In pixels, as the style sheet lays them out: the room that the text leaves on the team leader's page and
# on a head count's page, a row of the table on each, and a line of text.
_OVERVIEW_ROOM, _OVERVIEW_ROW, _HEAD_COUNT_ROOM, _TEAM_ROW, _LINE = 640, 26, 560, 21, 18
# A floor that is shrunk further cannot be read.
_SMALLEST_SCALE = 0.5
_LETTERS_A_LINE, _MOST_LINES_A_STATION, _MARKS_A_LINE = 55, 4, 20


class HeadCountPage(NamedTuple):
    """The page that hangs at the line while it runs with one head count.

    floor: None if the line is too long to draw. Where it `is_narrow`, it shows only the benches and loops.
    step_letters: the room for each station's steps in the table.
    """

    entry: HeadCount
    answer: str
    tiles: list[tuple[str, str, str]]
    remarks: list[str]
    team: list[TeamRow]
    step_letters: int
    floor: Drawing | None
    is_narrow: bool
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
    balance, team = entry.balance, team_rows(entry.balance)
    run = Running(entry.plan, words.answer(entry), is_planned=True)
    sequence = printed_sequence(balance.instance, run.sequence)
    remarks = [words.no_gain(playbook, entry), *run.cautions]
    if playbook.relocated(entry):
        remarks.append(words.relocation(playbook, entry))
    remarks += [f"{balance.name_of(number)}: {way}" for number, way in ways_of_working(balance).items()]
    remarks = list(filter(None, remarks))
    marks = sum(len(pieces) + 2 for pieces, _ in sequence.blocks) if sequence else 0
    text_lines = len(" ".join(remarks)) / 110 + len(run.spare) / 2 + 1.6 * marks / _MARKS_A_LINE
    room = _HEAD_COUNT_ROOM - _LINE * text_lines
    floor, is_narrow = _floor(balance, room - _TEAM_ROW * len(team), room)
    lines = 1 if floor else max(1, min(_MOST_LINES_A_STATION, int(room / len(team) / _LINE)))
    return HeadCountPage(
        entry=entry,
        answer=run.verdict,
        tiles=_tiles(entry),
        remarks=remarks,
        team=team,
        step_letters=lines * _LETTERS_A_LINE,
        floor=floor,
        is_narrow=is_narrow,
        running=run,
        sequence=sequence,
    )


def _floor(
    balance: Balance, room_under_table: float, room_beside_table: float
) -> tuple[Drawing | None, bool]:
    """The whole floor if it can be read. Otherwise a cell's benches and loops alone, which are narrow."""
    floor = draw_floor(balance)
    if min(PAGE_WIDTH / floor.width, room_under_table / floor.height) >= _SMALLEST_SCALE:
        return floor, False
    if balance.instance.cell is None or room_beside_table / floor.height < _SMALLEST_SCALE / 2:
        return None, False
    left = OPERATOR_COLUMN + NAME_COLUMN
    right = floor.width - left if balance.instance.layout == "u" else floor.width
    labels = [label for label in floor.labels if left < label.x < right and label.anchor == "middle"]
    return replace(floor, areas=[], labels=labels), True


def _tiles(entry: HeadCount) -> list[tuple[str, str, str]]:
    """Each key figure's name, value and meaning."""
    line, plan = entry.balance.instance, entry.plan
    if entry.pieces_an_hour is None:
        tiles = [("A piece every", summary.time_in(line, entry.time_a_piece), "With this plan")]
    else:
        tiles = [("Pieces an hour", figure(entry.pieces_an_hour), "With this plan")]
    if entry.pieces_covered is not None:
        tiles.append(("Covers a demand of", f"{entry.pieces_covered:,}", f"{percent(plan)} of the demand"))
    elif plan.has_demand:
        tiles.append(("Covers", percent(plan), "Of the demand"))
    tiles.append(("Cycle time", summary.cycle_time(line), "The highest load"))
    tiles.append(("Spare pieces", f"{plan.spare_pieces:,}", "Set out before the start"))
    return tiles
