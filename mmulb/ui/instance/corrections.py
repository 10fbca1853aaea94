"""How the last file was understood: its messages, the questions that it leaves, and the corrections."""

import re
from typing import Any

import streamlit as st

from mmulb.model.plurals import count
from mmulb.model.validation import MOST_MODELS
from mmulb.plots.style import shorten
from mmulb.reading.source import MOST_BYTES
from mmulb.reading.understanding import ROLE_TITLES, SHARED_ROLES, TIME_COLUMNS, Column
from mmulb.ui.common.messages import plain, show_list
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import followed, latest
from mmulb.ui.instance.last_file import Upload, last_file, read
from mmulb.ui.instance.sheet_view import sheet_view

_MOST_COLUMNS = MOST_MODELS + 12
_WIDTH = 185
_AFRESH: dict[str, Any] = {"columns": {}, "times": None, "keep_rows": (), "skip_rows": ()}
_TIMES = {
    "models": "Product models",
    "stations": "Today's stations",
    "readings": "Stopwatch readings",
    "parts": "Parts that add up",
    "stamps": "Start and finish",
}
_FLAG = re.compile(r" \(--[\w-]+(?: \d+)?\)")  # of the command line, where the page has a control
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
    reading = upload.reading
    with st.container(key="file-messages"):
        if reading.problems:
            show_list(f"{plain(upload.name)} could not be read, so the line is unchanged.", reading.problems)
        _questions(upload)
        if warnings := _open_warnings(upload):
            show_list("Please check.", warnings, warning=True)
        if reading.stations:
            st.info(
                f"The file asks for {count(reading.stations, 'station')}: see *Head count* under *What if*."
            )
    if reading.columns or reading.sheets or upload.overrides or reading.problems:
        with st.expander(f"How {plain(upload.name)} was understood", expanded=True, icon=":material/rule:"):
            _corrections(upload)


def _open_warnings(upload: Upload) -> list[str]:
    """Without those that the page shows in another way, and those about what has since been entered."""
    reading, line = upload.reading, workspace().instance
    elsewhere, settled = {*reading.questions.values()}, []
    if (as_read := reading.instance) is not None:
        elsewhere.update(as_read.doubts)
        settled += ["cycle time", "takt"] * (line.cycle_time != as_read.cycle_time)
        settled += ["demand"] * (line.models != as_read.models)
        settled += ["has no station"] * (len(line.current_stations) == len(line.tasks))
    return [
        _FLAG.sub("", warning).replace("role 'ignore'", f"role '{ROLE_TITLES['ignore']}'")
        for warning in reading.warnings
        if warning not in elsewhere and not any(subject in warning for subject in settled)
    ]


def _questions(upload: Upload) -> None:
    if "times" in upload.questions and upload.reading.times:
        with st.container(border=True):
            _times_choice(upload)
    if "in_order" in upload.questions or upload.overrides.get("links") is not None:
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            if "in_order" in upload.questions:
                st.radio(
                    "**The table has no links between its tasks. Are its rows in the order of work?**",
                    [True, False],
                    format_func={
                        True: "Yes, each waits for the one above",
                        False: "No, any order will do",
                    }.get,
                    horizontal=True,
                    **followed(
                        "in-order",
                        upload.overrides.get("in_order", True),
                        lambda yes: read(upload, in_order=yes),
                    ),
                )
            _links_file(upload)


def _times_choice(upload: Upload) -> None:
    reading = upload.reading
    role = "reading" if any(column.role == "reading" for column in reading.columns) else "time"
    headers = ", ".join(c.header or c.letter for c in reading.columns if c.role == role)
    st.radio(
        f"**What are the columns {plain(shorten(headers, 70))}?**",
        list(TIME_COLUMNS),
        format_func=_TIMES.__getitem__,
        horizontal=True,
        **followed("times", reading.times, lambda times: read(upload, times=times)),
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
    with st.container(horizontal=True):
        for column in reading.columns[:_MOST_COLUMNS]:
            _column_role(upload, column)
    if len(reading.columns) > _MOST_COLUMNS:
        st.caption(f"Only the first {_MOST_COLUMNS} of {len(reading.columns):,} columns are shown.")
    if reading.times and "times" not in upload.questions:
        _times_choice(upload)
    _table_options(upload)
    notes = [note for note in reading.notes if note not in reading.questions.values()]
    st.caption(
        plain(" ".join([*notes, "A correction reads the file again, and keeps your rules and settings."]))
    )


def _table_options(upload: Upload) -> None:
    reading = upload.reading
    with st.container(horizontal=True):
        if reading.sheets:
            st.selectbox(
                "Sheet with the tasks",
                reading.sheets,
                index=None,
                width=_WIDTH,
                **followed(
                    "sheet", reading.sheet, lambda s: read(upload, sheet=s, header_row=None, **_AFRESH)
                ),
            )
        st.number_input(
            "Header row",
            min_value=0,
            value=None,
            step=1,
            placeholder="Detect",
            help="The row that holds the columns' titles, or 0 if there is none.",
            width=_WIDTH,
            **followed("header-row", reading.header_row, lambda row: read(upload, header_row=row, **_AFRESH)),
        )
        for name in ["decimal"] if reading.sheets else _TEXT_OPTIONS:
            _text_option(upload, name)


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


def _column_role(upload: Upload, column: Column) -> None:
    def correct(role: str) -> None:
        roles = upload.overrides.get("columns", {})
        if role not in SHARED_ROLES:
            roles = {number: other for number, other in roles.items() if other != role}
        times = [other.number for other in upload.reading.columns if other.role == "time"]
        if len(times) > 1 and "time" in (role, column.role):  # the others on show must stay as they are
            roles = roles | dict.fromkeys(times, "time")
        read(upload, columns={**roles, column.number: role})

    st.selectbox(
        f"**{column.letter}** {plain(shorten(column.header, 22))}",
        list(ROLE_TITLES),
        format_func=ROLE_TITLES.__getitem__,
        width=_WIDTH,
        **followed(f"role-{column.number}", column.role, correct),
    )
