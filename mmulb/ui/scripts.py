"""The JavaScript files beside this one, as Streamlit components."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st


def script(name: str, **options: Any) -> Any:
    """The component in `name`.js. Call what this returns to put it on the page."""
    return st.components.v2.component(name, js=_source(name), **options)


@cache
def _source(name: str) -> str:
    return Path(__file__).with_name(f"{name}.js").read_text(encoding="utf-8")
