"""The history of moves by hand, and how the server takes the board's changes."""

from dataclasses import replace

import pytest

from mmulb import evaluate
from mmulb.ui.common.state import Workspace
from mmulb.ui.explore import history, locks
from mmulb.ui.explore.board import component
from mmulb.ui.explore.board.script_data import rows_of
from tests.lines import line

LINE = line([1, 1, 1, 1], [], 4)


def split(*stations, edited=True):
    balance = evaluate(LINE, [list(tasks) for tasks in stations])
    return replace(balance, labels=balance.names) if edited else balance


FIRST, SECOND = split("12", "34", edited=False), split("1", "2", "34", edited=False)
A, B, C = split("123", "4"), split("1234"), split("1", "23", "4")


def test_moves_on_another_balance_keep_the_earlier_ones_within_reach():
    work = Workspace(LINE)
    history.record(work, FIRST, A)
    assert history.edited_balances(work, SECOND) == {"Your moves": A}
    history.record(work, SECOND, C)
    assert history.edited_balances(work, C) == {"Your moves": C, "Earlier moves": A}
    history.record(work, A, B)
    assert history.edited_balances(work, B) == {"Your moves": B, "Earlier moves": C}
    assert (history.start_of(work, B), history.start_of(work, C)) == (FIRST, SECOND)
    shown, undone = B, []
    for _ in range(5):
        undone.append(shown := history.step(work, shown, -1))
    assert undone == [A, FIRST, C, SECOND, SECOND]
    assert history.edited_balances(work, shown) == {}


def test_looking_at_another_balance_leaves_redo_alone():
    work = Workspace(LINE)
    history.record(work, FIRST, A)
    history.record(work, A, B)
    history.step(work, B, -1)
    assert history.leading_to(work, SECOND) == ([FIRST, A, SECOND], 2)
    assert history.step(work, A, 1) is B


def test_a_long_history_keeps_its_start_and_its_latest_moves():
    work, shown = Workspace(LINE), FIRST
    for number in range(2 * history.MOST_EDITS):
        shown = history.record(work, shown, replace(B, labels=(str(number),)))
    assert len(work.edits) == history.MOST_EDITS and work.edits[0] is FIRST
    assert history.step(work, shown, -1).labels == (str(2 * history.MOST_EDITS - 2),)


def test_the_edits_of_another_line_are_not_offered():
    work = Workspace(LINE)
    history.record(work, FIRST, A)
    other = evaluate(LINE.replace(cycle_time=3), A.stations)
    assert history.edited_balances(work, other) == {} and history.leading_to(work, other) == ([other], 0)


@pytest.fixture
def send(monkeypatch):
    """`send(*changes)` as the board does: numbered from its first. `send.work` is the visitor's workspace."""
    work, link = Workspace(LINE, selected=FIRST), component._Shown(FIRST)
    state = {"workspace": work, "board-shown": link}
    monkeypatch.setattr("streamlit.session_state", state)

    def send(*changes, token=link.token):
        numbered = [change | {"number": number} for number, change in enumerate(changes, 1)]
        state["board"] = {"changes": {"sender": "tab", "token": token, "list": numbered}}
        component.take_changes()

    send.work = work
    return send


def put(balance):
    return {"kind": "put", "stations": rows_of(balance)}


def test_changes_that_arrive_twice_count_once(send):
    changes = [put(A), put(B), {"kind": "step", "by": -1}, {"kind": "lock", "tasks": [3], "locked": True}]
    for count in (1, 3, 3, 4):
        send(*changes[:count])
    assert send.work.edits == [FIRST, A, B] and send.work.selected == A
    assert locks.locked_stations(A) == [2] and locks.locked_stations(C) == [3]


def test_a_late_change_does_not_take_back_a_click_and_one_for_another_board_is_ignored(send):
    send(put(B), token="earlier")
    assert send.work.edits == []
    send.work.select(SECOND)
    send(put(A))
    assert send.work.selected is SECOND and send.work.edits == [FIRST, A]
