"""Putting the board on the page, and taking over the changes made on it."""

import threading
import uuid
from dataclasses import dataclass, field

import streamlit as st

from mmulb.model.balance import Balance
from mmulb.model.carrying import carry_over
from mmulb.model.instance import Instance
from mmulb.plots.categories import category_colours
from mmulb.plots.style import palette
from mmulb.ui.common.charts import is_dark
from mmulb.ui.common.scripts import script
from mmulb.ui.common.state import workspace
from mmulb.ui.explore import history
from mmulb.ui.explore.board.changes import apply_change, why_tasks_are_fixed
from mmulb.ui.explore.board.script_data import Row, describe_line, places, rows_of
from mmulb.ui.explore.locks import locked_stations

_KEY = "board"


@dataclass(eq=False)
class _Shown:
    """What is on the visitor's board. `token` changes whenever the server puts another balance there.

    `confirmed` is the number of the last change taken from the browser, which gets a new name at each reload.
    `said` is what came of the last change to the line.
    """

    balance: Balance
    confirmed: dict[str, int] = field(default_factory=dict)
    token: str = field(default_factory=lambda: uuid.uuid4().hex)
    said: str = ""
    # A run that is being cut short may still be taking changes while the next begins.
    busy: threading.Lock = field(default_factory=threading.Lock)


def board(balance: Balance) -> None:
    work = workspace()
    shown: _Shown | None = st.session_state.get("board-shown")
    if shown is None or shown.balance is not balance:
        shown = st.session_state["board-shown"] = _Shown(balance, shown.confirmed if shown else {})
    states, place = history.leading_to(work, balance)
    starts = history.starts(work, states)
    first = max(start for start in starts if start <= place)
    # Most stations outlast a move, so each is sent once.
    table: dict[Row, int] = {}
    entries = []
    for step, state in enumerate(states):
        # Of a state on another version of the line, the board needs only the one that the moves began with.
        if is_elsewhere := state.instance != balance.instance:
            rows = rows_of(carry_over(state, balance.instance)) if step == first else []
        else:
            rows = rows_of(state)
        numbers = [table.setdefault(row, len(table)) for row in rows]
        entries.append({"rows": numbers, "start": step in starts, "isOnOtherLine": is_elsewhere})
    data = {
        "token": shown.token,
        "confirmed": dict(shown.confirmed),
        "line": describe_line(balance.instance),
        "stations": list(table),
        "history": entries,
        "place": place,
        "said": shown.said,
        "whyFixed": why_tasks_are_fixed(work, balance),
        "newTasks": places(balance.instance, sorted(work.new_tasks & balance.station_of.keys())),
        "holds": balance.feasible,
        "locks": [places(balance.instance, balance.stations[k - 1].tasks) for k in locked_stations(balance)],
        "colours": _colours(balance.instance),
    }
    component = script("explore/board/board")
    component(key=_KEY, data=data, on_changes_change=take_changes)


def take_changes() -> None:
    """Apply what the board has sent, each change once. Call it again in case a callback was cut short."""
    shown: _Shown | None = st.session_state.get("board-shown")
    sent = (st.session_state.get(_KEY) or {}).get("changes")
    if shown is None or not sent or sent["token"] != shown.token:
        return
    work = workspace()
    # No Streamlit call from here on: any of them may end the run halfway.
    with shown.busy:
        for change in sent["list"]:
            if change["number"] > shown.confirmed.get(sent["sender"], 0):
                shown.balance, shown.said = apply_change(change, shown.balance, work)
                shown.confirmed[sent["sender"]] = change["number"]
                if shown.said:  # the board waits for a change to the line, and then starts afresh
                    shown.token = uuid.uuid4().hex


def _colours(line: Instance) -> dict[str, str]:
    colours = palette(is_dark())
    categories = category_colours(line, colours).values()  # in the order of `category_times`
    return {
        "task": colours.colour(0),
        "walk": colours.colour(1),
        "crossed": "#9a86e0",  # the palette's next colours would look like verdicts
        "muted": colours.muted,
        "alert": colours.alert,
        "good": colours.colour(2) if is_dark() else "#00704f",
        **{f"category-{place}": colour for place, colour in enumerate(categories)},
    }
