"""The printed shift: a manning sheet for the team leader, and the operators' sheets with their names."""

from mmulb.crew.shifts import Shift, Shifts
from mmulb.plots.floor import draw_floor
from mmulb.saving import floor_sheets
from mmulb.saving.report.operator_page import operator_pages
from mmulb.saving.report.rendering import render
from mmulb.saving.report.sequence import printed_sequence
from mmulb.saving.running import Running
from mmulb.saving.team_table import team_rows
from mmulb.studies import shift_wording as words

# With more rows in its tables, the first page has no room for the floor.
_MOST_ROWS_WITH_FLOOR = 16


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
    has_room = len(balance.stations) + len(running.spare) / 2 <= _MOST_ROWS_WITH_FLOOR
    taken_on: dict[int, list[str]] = {}
    for move, label in zip(shift.moves, moves["Task"], strict=True):
        taken_on.setdefault(move.after, []).append(label)
    return render(
        "manning.html",
        title=f"Manning sheet: {balance.instance.name or 'Line'}",
        line=balance.instance,
        heading=floor_sheets.heading(balance, revision),
        answer=words.shift_answer(shifts, shift),
        remarks=[*words.remarks(shifts, shift), *running.cautions],
        rows=[
            (row, people[number - 1], taken_on.get(number, []))
            for number, row in zip(balance.flow_order, team_rows(balance), strict=True)
        ],
        floor_drawing=draw_floor(balance) if has_room else None,
        running=running,
        sequence=printed_sequence(balance.instance, running.sequence),
        operator_pages=list(operator_pages(balance, people if with_names else None))
        if with_operators
        else [],
    )
