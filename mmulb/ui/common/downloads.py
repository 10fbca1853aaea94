"""Files and links to take away. A file is made only when its button is pressed."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

import streamlit as st

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.result import Result
from mmulb.saving import link
from mmulb.saving.scenarios import to_scenario_file
from mmulb.saving.summary import Subject, contents
from mmulb.saving.write import to_file
from mmulb.studies.playbook import Playbook
from mmulb.ui.common.messages import plain, show_error
from mmulb.ui.common.state import place_in, workspace
from mmulb.ui.common.widgets import latest

_OPEN_AGAIN = (".json", ".xlsx")
_UNSAVED = "No file holds your latest work. This browser keeps it, but may delete it without asking."
_LINE_FILES = {
    ".json": "Line with its rules (JSON)",
    ".xlsx": "Line with its rules (Excel)",
    ".csv": "Task table (CSV)",
}
_BALANCE_FILES = {
    ".xlsx": "Workbook, a sheet for each station (Excel)",
    ".html": "Report to print (HTML)",
    ".csv": "Assignment (CSV)",
    ".json": "Result, to reopen here (JSON)",
}


def line_downloads(instance: Instance) -> None:
    _menu(instance, None, _LINE_FILES, file_stem(instance))


def balance_downloads(balance: Balance, result: Result | None) -> None:
    """A balance of `result` is saved with its whole front, and any with the plan chosen for it."""
    chosen, balance = place_in(result, balance), workspace().with_plan(balance)
    files = {
        suffix: label for suffix, label in _BALANCE_FILES.items() if balance.feasible or suffix != ".json"
    }
    stem = f"{file_stem(balance.instance)}-{balance.head_count}-operators"
    if result is None or chosen is None:
        _menu(balance, None, files, stem)
    else:
        balances = (*result.balances[:chosen], balance, *result.balances[chosen + 1 :])
        _menu(replace(result, balances=balances), chosen, files, stem)


def playbook_downloads(playbook: Playbook, shown: int) -> None:
    """The workbook also has the operators' sheets for the head count at the place `shown`."""
    stem = f"{file_stem(playbook.instance)}-playbook"
    download("Playbook to print (HTML)", playbook, f"{stem}.html", key="download-playbook")
    download("Playbook (Excel)", playbook, f"{stem}.xlsx", chosen=shown, key="download-playbook-workbook")


def scenario_download(*, key: str, kind: Literal["secondary", "tertiary"] = "secondary") -> None:
    """All scenarios in one file. It is made at once, so that a refusal can be shown."""
    work = workspace()
    kept = dict(work.scenarios)

    def note_saved() -> None:
        work.saved_scenarios = list(kept.values())

    try:
        content = to_scenario_file(kept)
    except InputError as error:
        show_error(error)
        return
    name, icon = f"{file_stem(work.instance)}-scenarios.json", ":material/download:"
    on_click = latest(key, note_saved)
    st.download_button("Save scenarios", content, name, key=key, icon=icon, type=kind, on_click=on_click)


def download(label: str, subject: Subject, name: str, *, chosen: int | None = None, key: str) -> None:
    """A button for the file `name`, whose suffix decides the format."""
    subject = workspace().with_plan(subject) if isinstance(subject, Balance) else subject
    work, revision = workspace(), st.session_state.get("sheet-revision", "")

    def make() -> bytes:
        content = to_file(subject, name, chosen=chosen, revision=revision, todays_plan=work.todays_plan)
        if name.endswith(_OPEN_AGAIN):
            line, _, balance = contents(subject, chosen)
            work.note_saved(line, balance)
        return content

    st.download_button(
        label, make, name, key=key, icon=":material/download:", on_click="ignore", type="tertiary"
    )


def file_stem(instance: Instance) -> str:
    return re.sub(r"""[\s\x00-\x1f<>:"'/\\|?*.,()\[\]]+""", "-", instance.name).strip("-")[:60] or "line"


def _menu(subject: Subject, chosen: int | None, files: Mapping[str, str], stem: str) -> None:
    is_unsaved = workspace().has_unsaved_work
    with st.container(width="content", key="unsaved"):  # always there, so that the menu stays open
        if is_unsaved:
            st.badge("Not in a file", icon=":material/warning:", color="orange", help=_UNSAVED)
    menu = st.popover("Save and share", icon=":material/ios_share:", key="save", on_change="rerun")
    if not menu.open:
        return
    with menu, st.container(gap="xsmall", width=380):
        if ".html" in files:
            st.text_input(
                "Revision on the sheets",
                key="sheet-revision",
                max_chars=40,
                placeholder="Such as B. Press Enter",
                persist_state="session",
            )
        for suffix, label in files.items():
            download(label, subject, stem + suffix, chosen=chosen, key=f"download-{suffix[1:]}")
        if workspace().scenarios:
            scenario_download(key="download-scenarios", kind="tertiary")
        kept = _UNSAVED if is_unsaved else "This browser keeps your work."
        st.caption(f"{kept} To carry on here or elsewhere, upload the Excel or JSON file.")
        try:
            url = link.to_link(subject, chosen=chosen, base_url=st.context.url or "")
        except InputError as error:
            st.info(plain(str(error)), icon=":material/link_off:")
            download(
                "File to send instead (Excel)", subject, f"{stem}.xlsx", chosen=chosen, key="download-instead"
            )
        else:
            st.markdown("**Share link**")
            st.code(url, language=None)
            st.caption("The link itself holds the data: whoever has it can read the line.")
