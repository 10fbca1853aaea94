"""The frame round every page: navigation, finished jobs, the status bar, and no traceback."""

import logging
from contextvars import ContextVar

import streamlit as st

from mmulb.errors import MmulbError
from mmulb.ui import background, warmup
from mmulb.ui.text import show_error

# A page's URL is its file's name, because a cold server resolves URLs by file name alone.
_PAGES = {
    "instance": ("Instance", ":material/table_edit:"),
    "run": ("Run and compare", ":material/play_circle:"),
    "explore": ("Explore the front", ":material/u_turn_right:"),
}
_inside = ContextVar("inside_shell", default=False)


def show_app() -> None:
    """Draw the page that the URL asks for."""
    st.set_page_config(page_title="mmulb", layout="wide")
    pages = {name: page(name) for name in _PAGES}
    alias = st.Page(_go_home, title="Instance", url_path="instance", visibility="hidden")
    current = st.navigation([*pages.values(), alias], position="top")
    token = _inside.set(True)
    try:
        if following := background.collect(current.url_path or "instance"):
            st.switch_page(pages[following])
        current.run()
    except Exception as error:
        if not isinstance(error, MmulbError):
            logging.getLogger(__name__).exception("A page failed")
        show_error(error)
    finally:
        _inside.reset(token)
    background.status_bar()
    warmup.begin()  # last, so that the first page does not wait for it


def require_shell() -> None:
    """Every page starts with this: on a cold server, a deep link runs the page's script without app.py."""
    if not _inside.get():
        show_app()
        st.stop()


def page(name: str) -> st.Page:
    """A page for `st.page_link` or `st.switch_page`, by the name of its file."""
    title, icon = _PAGES[name]
    home = name == "instance"  # Streamlit serves the default page at / only, so /instance is an alias
    return st.Page(
        f"pages/{name}.py", title=title, icon=icon, url_path="home" if home else name, default=home
    )


def _go_home() -> None:
    st.switch_page(page("instance"), query_params=st.query_params.to_dict())
