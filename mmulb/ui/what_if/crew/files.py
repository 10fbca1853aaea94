"""A shift to print or to take away. A file is made only when its button is pressed."""

from dataclasses import replace
from functools import partial

import streamlit as st

from mmulb.crew.shifts import Shift, Shifts
from mmulb.saving.write import to_file
from mmulb.ui.common.downloads import file_stem


def shift_files(shifts: Shifts, shift: Shift, *, has_skills: bool) -> None:
    """has_skills: the people have names of their own, which a workbook gets only if the visitor asks."""
    stem, revision = f"{file_stem(shifts.instance)}-shift", st.session_state.get("sheet-revision", "")
    download = partial(st.download_button, type="tertiary", icon=":material/download:", on_click="ignore")

    def sheets(with_operators: bool) -> bytes:
        from mmulb.saving.report.manning_sheet import to_manning_sheet  # slow to import

        return to_manning_sheet(
            shifts, shift, revision=revision, with_operators=with_operators, with_names=has_skills
        )

    with st.popover("Print", type="primary", icon=":material/print:", key="print-shift"):
        download("Manning sheet (HTML)", partial(sheets, False), f"{stem}.html")
        download(
            "Manning sheet and a sheet for each person (HTML)", partial(sheets, True), f"{stem}-sheets.html"
        )
        with_names = has_skills and st.checkbox("Put the names into the workbook too")
        people = shift.people if with_names else None
        workbook = partial(to_file, shift.plan.balance, "shift.xlsx", revision=revision, people=people)
        download("Workbook, a sheet for each station (Excel)", workbook, f"{stem}.xlsx")
        if has_skills:
            document = partial(to_file, replace(shifts, options=(shift,)), "shift.json")
            download("Shift, with the crew's names and ratings (JSON)", document, f"{stem}.json")
