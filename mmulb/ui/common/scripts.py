"""JavaScript files as Streamlit components."""

import time
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st


def script(name: str, *helpers: str, **options: Any) -> Any:
    """The component in `name`.js, after the files of its `helpers`. Call it to put it on the page.

    A bare name is a file beside this one, and `instance/grid` one in another folder of the app.
    """
    return st.components.v2.component(
        name.replace("/", "_"), js="\n".join(map(_source, (*helpers, name))), **options
    )


def follow_theme() -> None:
    """Draw the page again when the visitor changes between light and dark."""
    data = {"dark": st.context.theme.type == "dark"}
    script("theme", "unprompted")(key="theme-watch", data=data, on_changed_change=lambda: None)


def run_again(*, after_milliseconds: int, key: str) -> None:
    """Have the browser ask for one more run of the calling fragment, once it has drawn this one."""
    data = {"milliseconds": after_milliseconds, "key": key, "stamp": time.monotonic()}
    data["page"] = st.session_state.get("page")
    script("tick", "unprompted")(key=f"tick-{key}", data=data, on_tick_change=lambda: None)


@cache
def _source(name: str) -> str:
    folder = Path(__file__).parents[1 if "/" in name else 0]
    return (folder / f"{name}.js").read_text(encoding="utf-8")
