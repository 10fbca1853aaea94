"""The printed shift: a manning sheet for the team leader, and the operators' sheets with their names."""

from mmulb.crew.shifts import Shift, Shifts
from mmulb.flow.verdict import missing_walk
from mmulb.plots.floor import draw_floor
from mmulb.saving import floor_sheets
from mmulb.saving.report.operator_page import operator_pages
from mmulb.saving.report.rendering import render
from mmulb.saving.report.sequence import printed_sequence
from mmulb.saving.running import Running
from mmulb.saving.team_table import team_rows
from mmulb.studies import shift_wording as words

# In pixels, as the style sheet lays them out: the room on the first page and on a page of its own, and a row.
_FIRST_PAGE_ROOM, _WHOLE_PAGE_ROOM, _ROW = 560, 920, 48
# A floor that is shrunk further cannot be read.
_SMALLEST_SCALE = 0.55


def to_manning_sheet(
    shifts: Shifts, shift: Shift, *, revision: str = "", with_operators: bool = True, with_names: bool = True
) -> bytes:
    """An HTML file without any script, which holds the people's names.

    revision: for the heading of each page.
    with_operators: add a page for each person.
    with_names: false where the people are just the line's operators. Names can then be written in.
    """
    balance = shift.plan.balance
    people = shift.people if with_names else [()] * len(shift.people)
    running = Running(shift.plan, words.shift_output(shift), is_planned=True)
    moves = words.move_columns(shifts, shift)
    floor = draw_floor(balance, marked=[move.task for move in shift.moves], people=dict(enumerate(people, 1)))
    room = _FIRST_PAGE_ROOM - _ROW * (len(balance.stations) + len(running.spare) / 4)
    taken_on: dict[int, list[str]] = {}
    for name in shifts.displaced(shift) if with_names else ():
        taken_on.setdefault(shift.station_of[name], []).append(f"{name} at this station")
    for move, label in zip(shift.moves, moves["Task"], strict=True):
        taken_on.setdefault(move.after, []).append(label)
    return render(
        "manning.html",
        title=f"Manning sheet: {balance.instance.name or 'Line'}",
        line=balance.instance,
        heading=floor_sheets.heading(balance, revision),
        answer=words.shift_answer(shifts, shift),
        remarks=[*words.remarks(shifts, shift), missing_walk(balance)],
        rows=[
            (row, people[number - 1], taken_on.get(number, []))
            for number, row in zip(balance.flow_order, team_rows(balance), strict=True)
        ],
        floor_drawing=floor if floor.height * _SMALLEST_SCALE <= _WHOLE_PAGE_ROOM else None,
        floor_fits=floor.height * _SMALLEST_SCALE <= room,
        running=running,
        sequence=printed_sequence(balance.instance, running.sequence),
        operator_pages=list(operator_pages(balance, people if with_names else None))
        if with_operators
        else [],
    )
