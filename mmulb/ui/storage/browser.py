"""The server's side of the talk with the browser's storage.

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
class _Talk:
    """`opened` has the ids of the lines that this session has shown."""

    session: str = field(default_factory=lambda: uuid4().hex)
    recorder: Recorder = field(default_factory=Recorder)
    offer: Any = None
    picked: Any = None
    answered: bool = False
    notice: str | None = None
    opened: set[str] = field(default_factory=set)


def restore_work(page: str, *, has_link: bool) -> None:
    """Begins each page: take up what the browser has sent, or ask for it."""
    talk, work = _talk(), workspace()
    if not talk.answered and isinstance(talk.offer, dict) and talk.offer.get("session") == talk.session:
        _open(talk, work, talk.offer.get("record"), is_picked=False)
        talk.answered = True
    if talk.picked is not None:
        _open(talk, work, talk.picked, is_picked=True)
    talk.offer = talk.picked = None

    def offered() -> None:
        talk.offer = st.session_state["stored-work"].get("offer")

    st.html(_FOLDER / "storage.css")
    data = {"session": talk.session, "page": page, "answered": talk.answered, "notice": talk.notice}
    _component("restore")(
        key="stored-work",
        data=data | {"hasLine": has_link or work.edition > 0},
        on_offer_change=offered,
        on_wake_change=lambda: None,
    )


def store_work(key: str = "page") -> None:
    """Ends each page. A fragment that changes the workspace must end with it too, under a key of its own."""
    talk, work = _talk(), workspace()
    talk.opened.add(work.line_id)
    data = {"session": talk.session, "answered": talk.answered, "line": work.line_id}
    try:
        data["record"] = talk.recorder.follow(work)
    except Exception:  # the page itself must still work
        logging.getLogger(__name__).exception("The work could not be stored")
        data["failed"] = True
    _component("store")(key=f"store-work-{key}", data=data)


def recent_lines() -> None:
    """A menu of the lines in this browser. The list is made there: the server sees only the one picked."""
    talk = _talk()

    def picked() -> None:
        talk.picked = st.session_state["recent-list"].get("picked")

    # A new key closes it once a line is open.
    menu = st.popover("Recent lines", icon=":material/history:", key=f"recent-{workspace().edition}")
    with menu:
        _component("recent")(key="recent-list", on_picked_change=picked, width=420)


def _open(talk: _Talk, work: Workspace, record: Any, *, is_picked: bool) -> None:
    try:
        stored = workspace_of(record)
    except Exception as error:  # whatever is stored, the offer must be answered
        if not isinstance(error, InputError):
            logging.getLogger(__name__).exception("Stored work could not be opened")
        why = f" {error}" if isinstance(error, InputError) else ""
        talk.notice = f"A line kept in this browser could not be opened.{why}"
        return
    talk.notice = None
    if stored.line_id not in talk.opened:  # or scenarios removed since would come back
        for name, balance in stored.scenarios.items():
            if balance not in work.scenarios.values() or name not in work.scenarios:
                work.scenarios[free_name(name, work.scenarios)] = balance
    if is_picked:
        work.take_up(stored)
    elif work.edition:  # a share link was opened first
        work.previous = stored
    else:
        work.take_up(stored)
        work.previous = None
        talk.recorder.begin_at(work)


def _talk() -> _Talk:
    if "browser-storage" not in st.session_state:
        talk = _Talk()
        talk.recorder.begin_at(workspace())
        st.session_state["browser-storage"] = talk
    return st.session_state["browser-storage"]


def _component(name: str) -> Any:
    return script(f"storage/{name}", isolate_styles=False)
