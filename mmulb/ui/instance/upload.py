"""A file or pasted cells: reading them, showing how they were understood, and taking corrections."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from mmulb.errors import InputError
from mmulb.model.plurals import count
from mmulb.model.validation import MOST_MODELS
from mmulb.opening import understand
from mmulb.plots.style import shorten
from mmulb.reading.source import MOST_BYTES
from mmulb.reading.understanding import ROLE_TITLES, Column, Reading
from mmulb.saving.documents import rests_on_saved_proofs
from mmulb.saving.scenarios import holds_scenarios, read_scenarios
from mmulb.ui.common.messages import plain, show_list
from mmulb.ui.common.shell import go_to
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import followed, open_tab
from mmulb.ui.what_if.study_parts import add_scenarios

_MOST_COLUMNS = MOST_MODELS + 12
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


@dataclass
class _Upload:
    """`edition` is the workspace's when this was last read. `loaded`: that line came from this file."""

    content: bytes
    name: str
    overrides: dict[str, Any] = field(default_factory=dict)
    reading: Reading = field(default_factory=Reading)
    edition: int = -1
    loaded: bool = False


def file_source() -> None:
    def received() -> None:
        if file := st.session_state["file"]:
            read = _open_scenarios if holds_scenarios(file.getvalue()) else _read
            read(_Upload(file.getvalue(), file.name))

    st.file_uploader(
        "Your task table, or a saved line or result",
        key="file",
        on_change=received,
        max_upload_size=MOST_BYTES >> 20,
        label_visibility="collapsed",
    )
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.caption("Excel, ODS, CSV, JSON, .alb or .IN2, laid out as you have it; or a file saved here.")
        st.download_button(
            "Template",
            _template,
            "mmulb-template.xlsx",
            type="tertiary",
            icon=":material/download:",
            on_click="ignore",
        )


def paste_source() -> None:
    def received() -> None:
        _read(_Upload(st.session_state["pasted"].encode(errors="replace"), "Pasted cells"))

    st.text_area(
        "Cells copied from a spreadsheet",
        placeholder="Copy the task table from your spreadsheet, with its headers, and paste it here.",
        key="pasted",
        persist_state="session",
        label_visibility="collapsed",
    )
    st.button("Read these cells", on_click=received)


def how_understood() -> None:
    """The last file's problems, warnings and column roles, until another line is loaded."""
    upload: _Upload | None = st.session_state.get("upload")
    if upload is None or upload.edition != workspace().edition:
        st.session_state.pop("upload", None)
        return
    reading = upload.reading
    with st.container(key="file-messages"):
        if reading.problems:
            show_list(f"{plain(upload.name)} could not be read, so the line is unchanged.", reading.problems)
        if reading.warnings:
            show_list("Please check.", reading.warnings, warning=True)
        if reading.stations:
            st.info(
                f"The file asks for {count(reading.stations, 'station')}: see *Head count* under *What if*."
            )
    if reading.columns or reading.sheets or upload.overrides or reading.problems:
        with st.expander(f"How {plain(upload.name)} was understood", expanded=True, icon=":material/rule:"):
            _table_options(upload)
            with st.container(horizontal=True):
                for column in reading.columns[:_MOST_COLUMNS]:
                    _column_role(upload, column)
            if len(reading.columns) > _MOST_COLUMNS:
                st.caption(f"Only the first {_MOST_COLUMNS} of {len(reading.columns):,} columns are shown.")
            st.caption(plain(" ".join([*reading.notes, "A correction here reads the file again."])))


def _read(upload: _Upload, **changes: Any) -> None:
    work = workspace()
    upload.overrides |= changes
    # A correction must not lose what was typed beside the file.
    typed: dict[str, Any] = {"cycle_time": work.instance.cycle_time, "layout": work.instance.layout}
    options = upload.overrides | (typed if upload.loaded else {})
    upload.reading = reading = understand(upload.content, filename=upload.name, **options)
    if reading.instance is not None:
        work.load(reading.instance, origin=f"From {upload.name}")
        upload.loaded = True
    upload.edition = work.edition
    st.session_state["upload"] = upload
    if reading.result is not None:
        notes = [*reading.warnings]
        if rests_on_saved_proofs(reading.result):
            notes.append("The figures were worked out again. The proofs are those saved in the file.")
        work.keep(reading.result, f"saved in {upload.name}", notes=notes)
        if reading.chosen is not None:
            work.select(reading.result.balances[reading.chosen])
        go_to("explore")
    elif reading.balance is not None:
        work.keep_balance(reading.balance, f"saved in {upload.name}")
        go_to("explore")


def _open_scenarios(upload: _Upload) -> None:
    """Show them under What if, with the first one's line to work on."""
    work = workspace()
    try:
        saved = read_scenarios(upload.content)
        add_scenarios(saved)
    except InputError as error:
        st.session_state["scenario-problems"] = str(error).splitlines()
    else:
        work.load(next(iter(saved.values())).instance, origin=f"From {upload.name}")
    open_tab("what-if-tab", "Scenarios")
    go_to("what_if")


def _table_options(upload: _Upload) -> None:
    reading = upload.reading
    with st.container(horizontal=True):
        if reading.sheets:
            st.selectbox(
                "Sheet with the tasks",
                reading.sheets,
                index=None,
                width=240,
                **followed(
                    "sheet", reading.sheet, lambda s: _read(upload, sheet=s, header_row=None, columns={})
                ),
            )
        st.number_input(
            "Header row",
            min_value=0,
            value=None,
            step=1,
            placeholder="Detect",
            help="The row that holds the columns' titles, or 0 if there is none.",
            width=240,
            **followed(
                "header-row", reading.header_row, lambda row: _read(upload, header_row=row, columns={})
            ),
        )
        for name in ["decimal"] if reading.sheets else _TEXT_OPTIONS:
            _text_option(upload, name)


def _text_option(upload: _Upload, name: str) -> None:
    label, choices = _TEXT_OPTIONS[name]
    st.selectbox(
        label,
        list(choices),
        index=None,
        format_func=choices.__getitem__,
        placeholder="Detect",
        width=240,
        **followed(name, upload.overrides.get(name), lambda choice: _read(upload, **{name: choice})),
    )


def _column_role(upload: _Upload, column: Column) -> None:
    def correct(role: str) -> None:
        roles = upload.overrides.get("columns", {})
        if role not in ("time", "predecessors", "successors", "ignore"):  # the others are for one column only
            roles = {number: other for number, other in roles.items() if other != role}
        _read(upload, columns={**roles, column.number: role})

    with st.container(width=240, gap="xxsmall"):
        st.selectbox(
            f"**{column.letter}** {plain(shorten(column.header, 40))}",
            list(ROLE_TITLES),
            format_func=ROLE_TITLES.__getitem__,
            **followed(f"role-{column.number}", column.role, correct),
        )
        st.caption(plain(shorten(" · ".join(column.examples), 60)) or "*empty*")


def _template() -> bytes:
    from mmulb.saving.template import template_workbook  # slow to import

    return template_workbook()
