"""A file or pasted cells as the source of a line."""

import streamlit as st

from mmulb.errors import InputError
from mmulb.reading.source import MOST_BYTES
from mmulb.saving.scenarios import holds_scenarios, read_scenarios
from mmulb.ui.common.shell import go_to
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import open_tab
from mmulb.ui.instance.last_file import Upload, read
from mmulb.ui.what_if.study_parts import add_scenarios


def file_source() -> None:
    def received() -> None:
        if file := st.session_state["file"]:
            open_file = _open_scenarios if holds_scenarios(file.getvalue()) else read
            open_file(Upload(file.getvalue(), file.name))
            st.session_state["opened-file"] = file.file_id

    file = st.file_uploader(
        "Your task list as you have it (Excel, ODS, CSV, JSON, .alb or .IN2), or a file saved here",
        key="file",
        on_change=received,
        max_upload_size=MOST_BYTES >> 20,
    )
    # Any request that follows the upload closely can cut the callback short, and it is not called again.
    if file and file.file_id != st.session_state.get("opened-file"):
        received()
        st.rerun()


def template_button() -> None:
    st.download_button(
        "Download an Excel template",
        _template,
        "mmulb-template.xlsx",
        type="tertiary",
        icon=":material/download:",
        on_click="ignore",
    )


def paste_source() -> None:
    def received() -> None:
        read(Upload(st.session_state["pasted"].encode(errors="replace"), "Pasted cells"))

    st.text_area(
        "Cells copied from a spreadsheet",
        placeholder="Copy the task table from your spreadsheet, with its headers, and paste it here.",
        width=520,
        key="pasted",
        persist_state="session",
        label_visibility="collapsed",
    )
    st.button("Read these cells", on_click=received)


def _open_scenarios(upload: Upload) -> None:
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


def _template() -> bytes:
    from mmulb.saving.template import template_workbook  # slow to import

    return template_workbook()
