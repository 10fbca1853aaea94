"""Moving and swapping tasks by hand. The explorer shows each edit's figures and violations at once."""

from collections.abc import Callable, Sequence
from operator import methodcaller
from typing import Any

import streamlit as st

from mmulb.model.balance import Balance
from mmulb.model.moves import moves_between
from mmulb.studies.edits import Editor
from mmulb.ui.common.balance_views import violations
from mmulb.ui.common.messages import amount
from mmulb.ui.common.moves import marked_line_view, moves_view
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import followed
from mmulb.ui.what_if.study_parts import scenario_button

_MOVE, _SWAP, _NEW = "Move", "Swap", "New station"
# Trying every choice out, to say which of them hold, is instant up to so many choices times tasks.
_MOST_TRIED = 5_000
_RULE_WORDS = {"cycle_time": "overloads", "peak_limit": "peak too high", "precedence": "breaks precedence"}

Edit = Callable[[Editor], Balance]


def edit_view(balance: Balance) -> None:
    kept: Editor | None = st.session_state.get("editor")
    editor = kept if kept is not None and kept.balance is balance else Editor(balance)
    task = st.session_state.get("picked-task")
    task = task if task in balance.station_of else None
    controls, picture = st.container(key="beside-front").columns([40, 60], gap="medium")
    with picture:
        moved = [move.task for move in moves_between(editor.start, balance)]
        marked, label = ([task], "Chosen") if task else (moved, "Moved")
        marked_line_view(balance, marked, label, on_click=_clicked)
    with controls:
        _edit_form(editor, task)
        _history(editor, kept)
        if balance.feasible:
            st.success("This balance holds.", icon=":material/check_circle:")
        violations(balance)
        if editor.can_undo:
            moves_view(editor.start, balance)
        if not balance.feasible and editor.can_undo:
            st.caption("To save a balance that does not hold yet, keep it as a scenario and save those.")


def _clicked(customdata: Sequence[Any]) -> None:
    _pick(str(customdata[0]))


def _pick(task: str | None) -> None:
    st.session_state["picked-task"] = task


def _apply(editor: Editor, edit: Edit) -> None:
    st.session_state["editor"] = editor
    workspace().select(edit(editor))
    _pick(None)


def _edit_form(editor: Editor, task: str | None) -> None:
    balance = editor.balance
    st.selectbox(
        "Task",
        list(balance.instance.index),
        index=None,
        format_func=lambda id: _task_title(balance, id),
        placeholder="Click a task in the picture, or choose one",
        **followed("edit-task", task, _pick),
    )
    kind = st.segmented_control(
        "Change",
        [_MOVE, _SWAP, _NEW],
        default=_MOVE,
        required=True,
        key="edit-kind",
        label_visibility="collapsed",
    )
    edits = _edits(balance, task, kind) if task else {}
    if len(edits) * len(balance.station_of) <= _MOST_TRIED:
        edits = {_foretold(balance, title, edit): edit for title, edit in edits.items()}
    st.selectbox(
        {_MOVE: "Move it to", _SWAP: "Swap it with", _NEW: "Open a station for it"}[kind],
        list(edits),
        index=None,
        placeholder="Choose, and see the result at once" if task else "First choose a task",
        disabled=not edits,
        **followed(
            "edit-target", None, lambda title: _apply(editor, edits[title]) if title in edits else None
        ),
    )


def _edits(balance: Balance, task: str, kind: str) -> dict[str, Edit]:
    line, home, count = balance.instance, balance.station_of[task], len(balance.stations)
    if kind == _SWAP:
        others = (other for other, station in balance.station_of.items() if station != home)
        return {_task_title(balance, other): methodcaller("swap", task, other) for other in others}
    if kind == _NEW:
        places = {f"Before station {k}": k for k in range(1, count + 1)} | {
            f"After station {count}": count + 1
        }
        return {title: methodcaller("move_to_new_station", task, k) for title, k in places.items()}
    idle = {k: line.cycle - load for k, load in enumerate(balance.loads, 1) if k != home}
    return {
        f"Station {k}, {amount(abs(time), line.time_unit)} {'over' if time < 0 else 'free'}": methodcaller(
            "move", task, k
        )
        for k, time in idle.items()
    }


def _foretold(balance: Balance, title: str, edit: Edit) -> str:
    """The choice's title, with what it would break that is not broken yet."""
    edited = edit(Editor(balance))
    known = {(violation.rule, violation.tasks) for violation in balance.violations}
    receiving = {move.after for move in moves_between(balance, edited)}
    words = dict.fromkeys(
        _RULE_WORDS.get(v.rule, "breaks a rule")
        for v in edited.violations
        if (v.rule, v.tasks) not in known or (not v.tasks and receiving.intersection(v.stations))
    )
    return f"✓ {title}" if edited.feasible else f"✗ {title}: {', '.join(words)}" if words else title


def _task_title(balance: Balance, task: str) -> str:
    line = balance.instance
    time = amount(line.mean_times[task], line.time_unit)
    return f"{line.task(task).label}, {time}, station {balance.station_of[task]}"


def _history(editor: Editor, kept: Editor | None) -> None:
    with st.container(horizontal=True):
        for label, edit, able in (
            ("Undo", Editor.undo, editor.can_undo),
            ("Redo", Editor.redo, editor.can_redo),
        ):
            icon = f":material/{label.lower()}:"
            st.button(label, icon=icon, disabled=not able, on_click=_apply, args=(editor, edit))
        scenario_button(editor.balance, key="edited")
        if kept and kept is not editor and kept.can_undo and kept.start.instance == editor.start.instance:
            st.button("Back to my edited balance", on_click=workspace().select, args=(kept.balance,))
