"""Putting the board on the page, and taking over the changes made on it."""

import threading
import uuid
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.plots.categories import category_colours
from mmulb.plots.style import palette
from mmulb.ui.common.charts import is_dark
from mmulb.ui.common.scripts import script
from mmulb.ui.common.state import Workspace, workspace
from mmulb.ui.explore import history
from mmulb.ui.explore.board.script_data import Row, balance_from, describe_line, ids, places, rows_of
from mmulb.ui.explore.locks import locked_stations

_KEY = "board"


@dataclass(eq=False)
class _Link:
    """What is on the visitor's board. `token` changes whenever the server puts another balance there.

    `confirmed` is the number of the last change taken from the browser, which gets a new name at each reload.
    """

    balance: Balance
    confirmed: dict[str, int] = field(default_factory=dict)
    token: str = field(default_factory=lambda: uuid.uuid4().hex)
    # A run that is being cut short may still be taking changes while the next begins.
    busy: threading.Lock = field(default_factory=threading.Lock)


def board(balance: Balance) -> None:
    work = workspace()
    link: _Link | None = st.session_state.get("board-link")
    if link is None or link.balance is not balance:
        link = st.session_state["board-link"] = _Link(balance, link.confirmed if link else {})
    states, place = history.leading_to(work, balance)
    # Most stations outlast a move, so each is sent once.
    table: dict[Row, int] = {}
    rows = [[table.setdefault(row, len(table)) for row in rows_of(state)] for state in states]
    starts = history.starts(work, states)
    data = {
        "token": link.token,
        "confirmed": dict(link.confirmed),
        "line": describe_line(balance.instance),
        "stations": list(table),
        "history": [{"rows": row, "start": step in starts} for step, row in enumerate(rows)],
        "place": place,
        "holds": balance.feasible,
        "locks": [places(balance.instance, balance.stations[k - 1].tasks) for k in locked_stations(balance)],
        "colours": _colours(balance.instance),
    }
    component = script("explore/board/board")
    component(key=_KEY, data=data, on_changes_change=take_changes)


def take_changes() -> None:
    """Apply what the board has sent, each change once. Call it again in case a callback was cut short."""
    link: _Link | None = st.session_state.get("board-link")
    sent = (st.session_state.get(_KEY) or {}).get("changes")
    if link is None or not sent or sent["token"] != link.token:
        return
    work = workspace()
    # No Streamlit call from here on: any of them may end the run halfway.
    with link.busy:
        for change in sent["list"]:
            if change["number"] > link.confirmed.get(sent["sender"], 0):
                link.balance = _apply(change, link.balance, work)
                link.confirmed[sent["sender"]] = change["number"]


def _apply(change: Mapping[str, Any], shown: Balance, work: Workspace) -> Balance:
    if change["kind"] == "lock":
        tasks = {frozenset(ids(shown.instance, change["tasks"]))}
        work.locks = work.locks | tasks if change["locked"] else work.locks - tasks
        return shown
    if change["kind"] == "put":
        changed = history.record(work, shown, balance_from(shown.instance, change["stations"]))
    else:
        changed = history.step(work, shown, change["by"])
    if work.selected is None or work.selected is shown:  # unless a click has picked another since
        work.select(changed)
    return changed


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
