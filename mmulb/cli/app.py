"""`mmulb app`: serve the dashboard."""

import os
import sys
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import typer

PASS_ON = {"allow_extra_args": True, "ignore_unknown_options": True}
_PACKAGE = Path(__file__).resolve().parent.parent
_CONFIG = Path(".streamlit", "config.toml")
_DEFAULTS = {"server.address": "127.0.0.1", "browser.gatherUsageStats": "false"}


def app(context: typer.Context) -> None:
    """Open the dashboard in a browser.

    It listens on 127.0.0.1 only. Streamlit's own options, such as --server.port 8600 and
    --server.address 0.0.0.0, are passed on, and its variables and config.toml files are honoured.
    """
    from streamlit.web.cli import main as streamlit  # slow to import

    # In this process, so that a signal to it stops the server and leaves nothing behind.
    sys.argv = ["streamlit", *streamlit_arguments(context.args)]
    streamlit(prog_name="streamlit")


def streamlit_arguments(given: Sequence[str]) -> list[str]:
    """Streamlit reads the theme from the config.toml beside the script. Our defaults yield to the user's."""
    installed = _PACKAGE / "_app" / "app.py"
    script = installed if installed.exists() else _PACKAGE.parent / "app.py"
    chosen = {word.removeprefix("--").partition("=")[0] for word in given}
    for folder in (Path.home(), Path.cwd()):
        chosen.update(_options_in(folder / _CONFIG))
    defaults = [
        f"--{option}={value}"
        for option, value in _DEFAULTS.items()
        if option not in chosen and not os.environ.get(_variable(option))
    ]
    return ["run", str(script), *defaults, *given]


def _variable(option: str) -> str:
    words = "".join(f"_{letter}" if letter.isupper() else letter for letter in option)
    return "STREAMLIT_" + words.replace(".", "_").upper()


def _options_in(config: Path) -> Iterator[str]:
    try:
        sections: Mapping[str, Any] = tomllib.loads(config.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return  # Streamlit reports a broken file itself
    for section, options in sections.items():
        if isinstance(options, dict):
            yield from (f"{section}.{name}" for name in options)
