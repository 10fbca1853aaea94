"""The server's side of the exchange with the browser's storage.

A new session begins with the sample, which is never sent to be stored. The browser then offers what it has,
and stores nothing until that offer is answered.
"""

import logging
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from uuid import uuid4

import streamlit as st

from mmulb.errors import InputError
from mmulb.studies.scenarios import free_name
from mmulb.ui.common.scripts import script
from mmulb.ui.common.state import Workspace, workspace
from mmulb.ui.storage.snapshot import Recorder, workspace_of

_FOLDER = Path(__file__).parent


@dataclass
class _Exchange:
    """The state of one session's exchange with the browser's storage.

    `offer` is the record that the browser sent by itself, and `picked` one from the list of recent lines.
    `opened` has the ids of the lines that this session has shown.
    """

    session: str = field(default_factory=lambda: uuid4().hex)
    recorder: Recorder = field(default_factory=Recorder)
    offer: Any = None
    picked: Any = None
    answered: bool = False
    notice: str | None = None
    opened: set[str] = field(default_factory=set)


def restore_work(page: str, *, has_link: bool) -> None:
    """Begins each page: take up what the browser has sent, or ask for it."""
    exchange, work = _exchange(), workspace()
    if (
        not exchange.answered
        and isinstance(exchange.offer, dict)
        and exchange.offer.get("session") == exchange.session
    ):
        _open(exchange, work, exchange.offer.get("record"), is_picked=False)
        exchange.answered = True
    if exchange.picked is not None:
        _open(exchange, work, exchange.picked, is_picked=True)
    exchange.offer = exchange.picked = None

    def offered() -> None:
        exchange.offer = st.session_state["stored-work"].get("offer")

    st.html(_FOLDER / "storage.css")
    data = {
        "session": exchange.session,
        "page": page,
        "answered": exchange.answered,
        "notice": exchange.notice,
    }
    _component("restore")(
        key="stored-work",
        data=data | {"hasLine": has_link or work.edition > 0},
        on_offer_change=offered,
        on_wake_change=lambda: None,
    )


def store_work(key: str = "page") -> None:
    """Ends each page. A fragment that changes the workspace must end with it too, under a key of its own."""
    exchange, work = _exchange(), workspace()
    exchange.opened.add(work.line_id)
    data = {"session": exchange.session, "answered": exchange.answered, "line": work.line_id}
    try:
        data["record"] = exchange.recorder.follow(work)
    except Exception:  # the page itself must still work
        logging.getLogger(__name__).exception("The work could not be stored")
        data["failed"] = True
    _component("store")(key=f"store-work-{key}", data=data)


def recent_lines() -> None:
    """A menu of the lines in this browser. The list is made there: the server sees only the one picked."""
    exchange = _exchange()

    def picked() -> None:
        exchange.picked = st.session_state["recent-list"].get("picked")

    # A new key closes it once a line is open.
    menu = st.popover("Recent lines", icon=":material/history:", key=f"recent-{workspace().edition}")
    with menu:
        _component("recent")(key="recent-list", on_picked_change=picked, width=420)


def _open(exchange: _Exchange, work: Workspace, record: Any, *, is_picked: bool) -> None:
    try:
        stored = workspace_of(record)
    except Exception as error:  # whatever is stored, the offer must be answered
        if not isinstance(error, InputError):
            logging.getLogger(__name__).exception("Stored work could not be opened")
        why = f" {error}" if isinstance(error, InputError) else ""
        exchange.notice = f"A line kept in this browser could not be opened.{why}"
        return
    exchange.notice = None
    if stored.line_id not in exchange.opened:  # or scenarios removed since would come back
        for name, balance in stored.scenarios.items():
            if balance not in work.scenarios.values() or name not in work.scenarios:
                work.scenarios[free_name(name, work.scenarios)] = balance
        work.saved_scenarios.extend(stored.saved_scenarios)
    if is_picked:
        work.take_up(stored)
    elif work.edition:  # a share link was opened first
        work.previous = stored
    else:
        work.take_up(stored)
        work.previous = None
        exchange.recorder.begin_at(work)


def _exchange() -> _Exchange:
    if "browser-storage" not in st.session_state:
        exchange = _Exchange()
        exchange.recorder.begin_at(workspace())
        st.session_state["browser-storage"] = exchange
    return st.session_state["browser-storage"]


def _component(name: str) -> Any:
    return script(f"storage/{name}", isolate_styles=False)
