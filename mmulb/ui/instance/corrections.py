"""How the last file was understood: its messages, the questions that it leaves, and the corrections."""

import re

import streamlit as st

from mmulb.model.plurals import count
from mmulb.reading.source import MOST_BYTES
from mmulb.reading.understanding import ROLE_TITLES, TIME_COLUMNS
from mmulb.ui.common.messages import plain, show_list
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import followed, latest
from mmulb.ui.instance.last_file import Upload, choose, last_file, read
from mmulb.ui.instance.mapping import DETECT
from mmulb.ui.instance.sheet_view import sheet_view

_WIDTH = 185
_WHAT_IS_KEPT = (
    "A correction reads the file again. It keeps your rules and settings, but not your edits to the tasks."
)
_TIMES = {
    "models": "Product models",
    "stations": "Today's stations",
    "readings": "Stopwatch readings",
    "parts": "Parts that add up",
    "stamps": "Start and finish",
}
# Advice names an option of the command line, where the page has a control.
_FLAGS = re.compile(r"say so \(--.*\)\.$")
_TEXT_OPTIONS = {
    "separator": ("Separator", {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Vertical bar"}),
    "decimal": ("Decimal mark", {".": "Point: 1.5", ",": "Comma: 1,5"}),
    "encoding": (
        "Encoding",
        {
            "utf-8": "Unicode (UTF-8)",
            "cp1252": "Western European",
            "cp1250": "Central European",
            "cp1251": "Cyrillic",
            "cp1254": "Turkish",
            "cp874": "Thai",
            "gb18030": "Simplified Chinese",
            "cp950": "Traditional Chinese",
            "cp932": "Japanese",
            "cp949": "Korean",
        },
    ),
}


def how_understood() -> None:
    if (upload := last_file()) is None:
        return
    reading, work = upload.reading, workspace()
    has_options = bool(reading.cells or reading.sheets or upload.overrides or reading.problems)
    # Whoever has balanced the line comes back for its tables, which the reading would push off the screen.
    came_with_balance = reading.result is not None or reading.balance is not None
    is_folded = has_options and work.selected is not None and not (came_with_balance or reading.problems)
    with st.container(key="file-messages"):
        if reading.problems:
            title = f"{plain(upload.name)} could not be read, so the line is unchanged."
            show_list(title, [_for_the_page(problem) for problem in reading.problems])
        _questions(upload)
        if not is_folded:
            _warnings(upload)
        if reading.stations:
            st.info(
                f"The file asks for {count(reading.stations, 'station')}: see *Head count* under *What if*."
            )
    if has_options:
        title = f"How {plain(upload.name)} was understood"
        with st.expander(title, expanded=not is_folded, icon=":material/rule:"):
            with st.container():
                if is_folded:
                    _warnings(upload)
            _corrections(upload)


def _warnings(upload: Upload) -> None:
    if warnings := _open_warnings(upload):
        show_list("Please check.", warnings, warning=True)


def _open_warnings(upload: Upload) -> list[str]:
    """Without those that the page shows in another way, and those about what has since been entered."""
    reading, line = upload.reading, workspace().instance
    elsewhere, settled = {reading.questions.get("in_order")}, []
    if upload.choices:
        elsewhere.update(other.warning for other in reading.alternatives if other.is_likely)
    if (as_read := reading.instance) is not None:
        elsewhere.update(as_read.doubts)
        if line.cycle_time != as_read.cycle_time:
            settled += ["cycle time", "takt"]
        if line.models != as_read.models:
            settled.append("demand")
        if len(line.current_stations) == len(line.tasks):
            settled.append("has no station")
    return [
        _for_the_page(warning)
        for warning in reading.warnings
        if warning not in elsewhere and not any(subject in warning for subject in settled)
    ]


def _for_the_page(message: str) -> str:
    return _FLAGS.sub("say so below.", message).replace("role 'ignore'", f"role '{ROLE_TITLES['ignore']}'")


def _questions(upload: Upload) -> None:
    if upload.choices:
        with st.container(border=True):
            _which_reading(upload)
    if upload.lacks_links or upload.overrides.get("links") is not None:
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            if upload.lacks_links:
                _order_of_rows(upload)
            _links_file(upload)


def _which_reading(upload: Upload) -> None:
    choices = upload.choices
    picked = next((k for k, choice in enumerate(choices) if choice.overrides == upload.overrides), 0)
    doubts = [other.warning for other in upload.reading.alternatives if other.is_likely and not picked]
    st.radio(
        "**This file can be read in more than one way. Which is right?**",
        range(len(choices)),
        format_func=lambda k: plain(f"{choices[k].title}: {choices[k].summary}"),
        **followed("which-reading", picked, lambda k: choose(upload, choices[k])),
    )
    if said := [doubt.rpartition(" If ")[0] for doubt in doubts if "--in-order" not in doubt]:
        st.caption(plain(" ".join(said)))


def _order_of_rows(upload: Upload) -> None:
    st.radio(
        "**The table has no links between its tasks. Are its rows in the order of work?**",
        [True, False],
        format_func={True: "Yes, each waits for the one above", False: "No, any order will do"}.get,
        horizontal=True,
        **followed(
            "in-order", upload.overrides.get("in_order", True), lambda yes: read(upload, in_order=yes)
        ),
    )


def _links_file(upload: Upload) -> None:
    def received() -> None:
        read(upload, links=file.getvalue() if (file := st.session_state[key]) else None)

    key = f"links-file-{id(upload)}"
    if upload.overrides.get("links") is not None:
        st.markdown("The links are taken from a second file.")
        st.button(
            "Do without it", type="tertiary", on_click=latest("no-links", lambda: read(upload, links=None))
        )
        return
    with st.popover("The links are in another file", icon=":material/upload_file:"):
        st.file_uploader(
            "Pairs of tasks, lists of predecessors or a matrix",
            key=key,
            on_change=latest("links-file", received),
            max_upload_size=MOST_BYTES >> 20,
        )


def _corrections(upload: Upload) -> None:
    reading = upload.reading
    if reading.cells:
        sheet_view(upload)
    _table_options(upload)
    notes = [note for note in reading.notes if note not in reading.questions.values()]
    st.caption(plain(" ".join([*notes, _WHAT_IS_KEPT])))


def _table_options(upload: Upload) -> None:
    reading = upload.reading
    with st.container(horizontal=True):
        if reading.sheets:
            st.selectbox(
                "Sheet with the tasks",
                reading.sheets,
                index=None,
                width=_WIDTH,
                **followed("sheet", reading.sheet, lambda s: read(upload, sheet=s, **DETECT)),
            )
        if reading.times:
            st.selectbox(
                "The columns of times are",
                list(TIME_COLUMNS),
                format_func=_TIMES.__getitem__,
                width=_WIDTH,
                **followed("times", reading.times, lambda times: read(upload, times=times)),
            )
        if reading.cells:
            _direction(upload)
        for name in ["decimal"] if reading.sheets else _TEXT_OPTIONS:
            _text_option(upload, name)


def _direction(upload: Upload) -> None:
    def turn(across: bool) -> None:
        # The preview is turned too, so its first filled column is the sheet's first row.
        filled = (k for k, cells in enumerate(zip(*upload.reading.cells, strict=True), 1) if any(cells))
        read(upload, **{**DETECT, "across": across, "header_row": None if across else next(filled)})

    st.selectbox(
        "Each task is",
        [False, True],
        format_func={False: "A row", True: "A column"}.__getitem__,
        width=_WIDTH,
        **followed("across", upload.reading.across, turn),
    )


def _text_option(upload: Upload, name: str) -> None:
    label, choices = _TEXT_OPTIONS[name]
    st.selectbox(
        label,
        list(choices),
        index=None,
        format_func=choices.__getitem__,
        placeholder="Detect",
        width=_WIDTH,
        **followed(name, upload.overrides.get(name), lambda choice: read(upload, **{name: choice})),
    )
