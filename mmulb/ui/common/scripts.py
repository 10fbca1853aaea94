"""JavaScript files as Streamlit components."""

import time
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from mmulb.ui.common.bundling import bundled


def script(name: str, **options: Any) -> Any:
    """The component in `name`.js, with the .html and .css files of that name. Call it to put it on the page.

    A bare name is a file beside this one, and `instance/grid` one in another folder of the app.
    """
    return st.components.v2.component(name.replace("/", "_"), **_files(name), **options)


def follow_theme() -> None:
    """Draw the page again when the visitor changes between light and dark."""
    data = {"dark": st.context.theme.type == "dark"}
    script("theme")(key="theme-watch", data=data, on_changed_change=lambda: None)


def run_again(*, after_milliseconds: int, key: str) -> None:
    """Have the browser ask for one more run of the calling fragment, once it has drawn this one."""
    data = {"milliseconds": after_milliseconds, "key": key, "stamp": time.monotonic()}
    data["page"] = st.session_state.get("page")
    script("tick")(key=f"tick-{key}", data=data, on_tick_change=lambda: None)


@cache
def _files(name: str) -> dict[str, Any]:
    stem = Path(__file__).parents[1 if "/" in name else 0] / name
    beside = {kind: stem.with_suffix(f".{kind}") for kind in ("html", "css")}
    texts = {kind: file.read_text(encoding="utf-8") for kind, file in beside.items() if file.exists()}
    return {"js": bundled(stem.with_suffix(".js")), **texts}
