"""Wording that several pages share, and messages in which the user's text stays text."""

import re
from collections.abc import Sequence

import streamlit as st

from mmulb.errors import InfeasibleError, MmulbError, NotFoundError
from mmulb.model.instance import Instance
from mmulb.model.numbers import figure
from mmulb.model.plurals import count

UNEXPECTED = (
    "Something went wrong in mmulb. Your line and your runs are kept; the server's log has the cause."
)
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit makes emoji, arrows, dashes and links out of text even after its escapes are read.
_REWRITTEN = re.compile(r"(?<=:)(?=\S)|(?<=\S)(?=@)|(?<=www)(?=\.)|(?<=[-<>~])(?=[-=>])", re.IGNORECASE)
_WORD_JOINER = "\u2060"
_MOST_LISTED = 8
_IMPOSSIBLE = "A balance is impossible, because "


def plain(text: str) -> str:
    """Markdown that shows `text` as typed. Labels, alerts, captions and options all need it."""
    return _PUNCTUATION.sub(r"\\\g<0>", _REWRITTEN.sub(_WORD_JOINER, " ".join(text.split())))


def amount(value: float, unit: str = "") -> str:
    """A time as a planner would write it: `8,847 s`, `12.4 min`."""
    return f"{figure(value)} {unit}".strip()


def line_summary(line: Instance) -> str:
    cycle = (
        "no cycle time"
        if line.cycle_time is None
        else f"cycle time {amount(line.cycle_time, line.time_unit)}"
    )
    if line.takt and line.takt != line.cycle_time:
        cycle += f" · takt {amount(line.takt, line.time_unit)}"
    shape = "U-shaped" if line.layout == "u" else "straight"
    parts = [count(len(line.tasks), "task"), count(len(line.models), "model"), cycle, shape]
    if line.rules:
        parts.append("with rules")
    return " · ".join(parts)


def show_list(title: str, messages: Sequence[str], *, warning: bool = False) -> None:
    """An alert with a Markdown title and plain messages. A long list scrolls."""
    alert, icon = (st.warning, ":material/warning:") if warning else (st.error, ":material/error:")
    if len(messages) == 1:
        alert(f"**{title}** {plain(messages[0])}", icon=icon)
    elif len(messages) <= _MOST_LISTED:
        alert("\n".join([f"**{title}**", *(f"- {plain(message)}" for message in messages)]), icon=icon)
    else:
        alert(f"**{title}** All {len(messages):,} are listed below.", icon=icon)
        st.container(height=200).text("\n".join(messages))


def explanation(message: str) -> str:
    """Why no balance exists, as Markdown to follow a title that says so. Lines with `- ` stay a list."""
    reason = message.removeprefix(_IMPOSSIBLE)
    if reason.startswith("of "):  # what follows "because of" is no sentence by itself
        reason = f"the cause is {reason.removeprefix('of ')}"
    first, *rest = (reason[:1].upper() + reason[1:]).splitlines()
    lines = (f"- {plain(line[2:])}" if line.startswith("- ") else f"\n{plain(line)}" for line in rest)
    return "\n".join([plain(first), *lines])


def show_error(error: Exception) -> None:
    """Say what went wrong, and above all whether more time could help."""
    messages = str(error).splitlines()
    if isinstance(error, InfeasibleError):
        st.error(f"**Impossible.** {explanation(str(error))}", icon=":material/error:")
    elif isinstance(error, NotFoundError):
        show_list("Not found in time.", messages, warning=True)
    elif isinstance(error, MmulbError):
        show_list("That did not work.", messages)
    else:
        st.error(UNEXPECTED, icon=":material/error:")
