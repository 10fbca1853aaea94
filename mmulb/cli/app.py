"""`mmulb app`: serve the dashboard."""

import os
import runpy
import sys
import tomllib
from collections.abc import Sequence
from pathlib import Path

import typer

PASS_ON = {"allow_extra_args": True, "ignore_unknown_options": True}
_PACKAGE = Path(__file__).resolve().parent.parent
_CONFIG = Path(".streamlit", "config.toml")
_LOOPBACK = "--server.address=127.0.0.1"


def app(context: typer.Context) -> None:
    """Open the dashboard in a browser.

    It listens on 127.0.0.1 only. Streamlit's own options, such as --server.port 8600 and
    --server.address 0.0.0.0, are passed on, and its variables and config.toml files are honoured.
    """
    # In this process, so that a signal to it stops the server and leaves nothing behind.
    sys.argv = ["streamlit", *streamlit_arguments(context.args)]
    runpy.run_module("streamlit", run_name="__main__")


def streamlit_arguments(given: Sequence[str]) -> list[str]:
    """The config.toml beside the script sets the theme and turns usage statistics off, from any folder."""
    installed = _PACKAGE / "_app" / "app.py"
    script = installed if installed.exists() else _PACKAGE.parent / "app.py"
    # A flag would beat every other setting, so the default is passed only where there is none.
    has_address = (
        any(word.partition("=")[0] == "--server.address" for word in given)
        or os.environ.get("STREAMLIT_SERVER_ADDRESS")
        or any(_sets_address(Path(folder, _CONFIG).expanduser()) for folder in ("~", ".", script.parent))
    )
    return ["run", str(script), *([] if has_address else [_LOOPBACK]), *given]


def _sets_address(config: Path) -> bool:
    try:
        server = tomllib.loads(config.read_text(encoding="utf-8")).get("server")
    except (OSError, ValueError):
        return False  # Streamlit reports a broken file itself
    return isinstance(server, dict) and bool(server.get("address"))
