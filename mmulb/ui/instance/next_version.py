"""A file that is a later version of the line before it: taking along what the visitor had entered there."""

import streamlit as st

from mmulb.errors import InputError
from mmulb.model.crew import listed
from mmulb.model.new_version import NewVersion
from mmulb.ui.common.messages import plain
from mmulb.ui.common.state import Workspace, workspace
from mmulb.ui.common.widgets import latest
from mmulb.ui.instance.last_file import last_file


def update_offer() -> None:
    """The file is open as it is, so nothing is lost if the visitor does not answer."""
    upload, work = last_file(), workspace()
    if upload is None or upload.earlier is None or work.problems:
        return
    earlier = upload.earlier
    if upload.version is None or upload.version.new is not work.instance:
        upload.version = NewVersion(earlier.instance, work.instance)
    version, key = upload.version, f"kept-entries-{upload.id}"
    if not version.is_same_line or not version.entries:
        return

    def update() -> None:
        _update(earlier, version, st.session_state[key])

    frame = st.container(border=True, key="next-version")
    with frame.container(horizontal=True, vertical_alignment="center"):
        name = plain(earlier.instance.name or "the line before")
        question = f"**Is this a new version of {name}?** Then keep what you had there:"
        st.markdown(f":blue[:material/update:] {question}", width="content")
        st.pills(
            "What to keep",
            version.entries,
            selection_mode="multi",
            default=version.entries,
            key=key,
            label_visibility="collapsed",
        )
        st.button("Update my line from this file", type="primary", on_click=latest("update-line", update))
    said = [f"**{how}:** {plain(listed(tasks))}." for how, tasks in version.changes.items()]
    frame.caption(" ".join(said) or "The file changes no task.")


def _update(earlier: Workspace, version: NewVersion, entries: list[str]) -> None:
    """An edit of the earlier line, so that its balances, plan and crew follow, and Undo takes it back."""
    work = workspace()
    try:
        line = version.merged(entries)
    except InputError as error:
        st.toast(plain(f"Not updated. {error}"), icon=":material/error:", duration="long")
        return
    origin = work.origin
    work.take_up(earlier)
    work.origin = origin
    work.edit_line(line, renamed=version.renamed, marks_new_tasks=True)
    st.toast("Your line has the tasks of this file now. Undo is under *Tasks*.", icon=":material/update:")
