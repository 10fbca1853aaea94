"""The frame round every page: navigation, finished jobs, the status bar, and no traceback."""

import logging
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import streamlit as st

from mmulb.errors import InputError, MmulbError
from mmulb.internals.of_streamlit import keep_replies
from mmulb.saving import link
from mmulb.ui.common import background, warmup
from mmulb.ui.common.messages import show_error, show_list
from mmulb.ui.common.scripts import follow_theme
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import send_revision
from mmulb.ui.storage.browser import restore_work, store_work
from mmulb.version import VERSION

# A page's URL is its file's name, because a cold server resolves URLs by file name alone.
# They have no icons: the browser would fetch a page's icon from Google, to show it on its tab.
_PAGES = {
    "instance": "Line",
    "run": "Run and compare",
    "explore": "Explore balances",
    "what_if": "What if",
}
_FOLDER = Path(__file__).parent
_inside = ContextVar("inside_shell", default=False)


def show_app() -> None:
    """Draw the page that the URL asks for."""
    keep_replies()
    logo = (_FOLDER / "logo.svg").read_text(encoding="utf-8")
    about: Any = {"About": f"mmulb {VERSION} balances mixed-model U-shaped assembly lines."}
    st.set_page_config(page_title="mmulb: U-line balancing", page_icon=logo, layout="wide", menu_items=about)
    st.logo(logo)
    st.html(_FOLDER / "style.css")
    follow_theme()
    pages = {name: page(name) for name in _PAGES}
    alias = st.Page(_go_home, title="Line", url_path="instance", visibility="hidden")
    current = st.navigation([*pages.values(), alias], position="top")
    token = _inside.set(True)
    try:
        here = current.url_path or "instance"
        restore_work(here, has_link=link.PARAMETER in st.query_params)
        _open_link()
        background.collect(here, go_to)
        following = st.session_state.pop("go-to", here)
        if following != here:
            st.switch_page(pages[following])
        current.run()
    except Exception as error:
        if not isinstance(error, MmulbError):
            logging.getLogger(__name__).exception("A page failed")
        show_error(error)
    finally:
        _inside.reset(token)
    store_work()
    send_revision()
    background.status_bar()
    warmup.begin()  # last, so that the first page does not wait for it


def require_shell() -> None:
    """Every page starts with this: on a cold server, a deep link runs the page's script without app.py."""
    if not _inside.get():
        show_app()
        st.stop()


def page(name: str) -> st.Page:
    """A page for `st.page_link` or `st.switch_page`, by the name of its file."""
    home = name == "instance"  # Streamlit serves the default page at / only, so /instance is an alias
    return st.Page(f"pages/{name}.py", title=_PAGES[name], url_path="home" if home else name, default=home)


def go_to(name: str) -> None:
    """Open another page. For callbacks, which run before the pages are known."""
    st.session_state["go-to"] = name


def _open_link() -> None:
    """Load the line in the URL, and take it out of there: a reload must bring back the edits since."""
    value = st.query_params.get(link.PARAMETER)
    if not value:
        return
    try:
        instance, balance = link.from_link(value)
    except InputError as error:
        show_list("The link could not be opened, so this is another line.", str(error).splitlines())
        return
    if value != st.session_state.get("opened-link"):  # the browser's Back button returns to it
        work = workspace()
        st.session_state["opened-link"] = value
        work.load(instance, origin="From a shared link")
        if balance is not None:
            work.keep_balance(balance, "the shared balance")
            go_to("explore")
    del st.query_params[link.PARAMETER]


def _go_home() -> None:
    st.switch_page(page("instance"), query_params=st.query_params.to_dict())
