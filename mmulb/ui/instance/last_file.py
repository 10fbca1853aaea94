"""The file that was last read, and reading it again without losing what was entered beside it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple
from uuid import uuid4

import streamlit as st

from mmulb.errors import InputError
from mmulb.model.benches import fit_cell
from mmulb.model.instance import Instance
from mmulb.model.new_version import NewVersion
from mmulb.model.parts import RULE_FIELDS, Model, Rules
from mmulb.opening import understand
from mmulb.reading.understanding import Reading
from mmulb.saving.documents import rests_on_saved_proofs
from mmulb.ui.common.line_edit import LineEdit
from mmulb.ui.common.shell import go_to
from mmulb.ui.common.state import Workspace, workspace
from mmulb.ui.instance.mapping import for_alternative, in_a_line

_MOST_ALTERNATIVES = 3  # each reads the file again
_SETTINGS = ("layout", "name", "time_unit")


class Choice(NamedTuple):
    """One answer to a doubt about a file: its title, its reading in a line, and the options that give it."""

    title: str
    summary: str
    overrides: dict[str, Any]


@dataclass
class Upload:
    """A file that the visitor has given, with their corrections to its reading.

    `edition` is the workspace's when this was last read, and `loaded` the last reading that gave a line.
    `choices` stay once one is picked, so that the visitor can go back. `clicks` counts those on its preview.
    `earlier` is the visitor's work before this file, and `version` compares its line with the file's.
    """

    content: bytes
    name: str
    overrides: dict[str, Any] = field(default_factory=dict)
    reading: Reading = field(default_factory=Reading)
    loaded: Reading | None = None
    lacks_links: bool = False
    choices: list[Choice] = field(default_factory=list)
    edition: int = -1
    clicks: int = 0
    is_recalled: bool = False
    earlier: Workspace | None = None
    version: NewVersion | None = None
    id: str = field(default_factory=lambda: uuid4().hex)


def last_file() -> Upload | None:
    """Until another line is loaded."""
    upload: Upload | None = st.session_state.get("upload")
    if upload is None or upload.edition != workspace().edition:
        st.session_state.pop("upload", None)
        return None
    return upload


def read(upload: Upload, **changes: Any) -> None:
    """Load the file's line, with these overrides changed."""
    work = workspace()
    had_own_line = work.edition > 0 or work.edited
    upload.overrides |= changes
    upload.reading = reading = _with_questions_put(upload)
    if not any(choice.overrides == upload.overrides for choice in upload.choices):
        upload.choices = _choices(upload)
    if (line := reading.instance) is not None:
        if upload.loaded is not None:
            line, lost = _with_entries(reading, upload.loaded, work.instance)
            upload.reading = replace(reading, warnings=(*lost, *reading.warnings))
        work.load(line, origin=f"From {upload.name}")
        _keep_crew(work)
        is_own_file = reading.result is not None or reading.balance is not None  # it holds all entries
        if upload.loaded is None and had_own_line and not is_own_file:
            upload.earlier = work.previous
        upload.loaded = reading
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
    if reading.balance is not None:  # the chosen one, which follows the edits made in a workbook
        work.show_carried(reading.balance)
        work.note_saved(reading.balance.instance, reading.balance)


def _keep_crew(work: Workspace) -> None:
    """No file of a line holds its people, so they stay if it is another version of the same line."""
    if (before := work.previous) and before.crew:
        version = NewVersion(before.instance, work.instance)
        if version.is_same_line:
            work.crew = LineEdit(version.old, version.new, version.renamed).crew(before.crew)
            work.pins = dict(before.pins)


def _with_questions_put(upload: Upload) -> Reading:
    """The rows of a table without links are taken to be in order, unless the visitor says no."""
    options = {"filename": upload.name, **upload.overrides}
    in_order = options.pop("in_order", True)
    reading = understand(upload.content, **options)
    upload.lacks_links = "in_order" in reading.questions
    if in_order and upload.lacks_links:
        return understand(upload.content, in_order=True, **options)
    return reading


def choose(upload: Upload, choice: Choice) -> None:
    upload.overrides = {}
    read(upload, **choice.overrides)


def _choices(upload: Upload) -> list[Choice]:
    """The present reading and those that are about as likely, or nothing if there is no doubt."""
    reading, given = upload.reading, upload.overrides
    likely = [other for other in reading.alternatives if other.is_likely and "in_order" not in other.options]
    choices = []
    for other in likely[:_MOST_ALTERNATIVES]:
        overrides = {**given, **for_alternative(other, reading, given)}
        if (read_so := understand(upload.content, **overrides)).instance is not None:
            choices.append(Choice(other.claim[0].upper() + other.claim[1:], in_a_line(read_so), overrides))
    return [Choice("As it was read", in_a_line(reading), dict(given)), *choices] if choices else []


def _with_entries(reading: Reading, before: Reading, edited: Instance) -> tuple[Instance, list[str]]:
    """The new line with the rules, benches, settings and demand entered since `before`, and what was lost."""
    line, old = reading.require_instance(), before.require_instance()
    typed = {name: getattr(edited, name) for name in _SETTINGS if getattr(edited, name) != getattr(old, name)}
    if edited.timing != old.timing:
        typed |= edited.timing._asdict()
    demand = {model.name: model.demand for model in edited.models if model not in old.models}
    models = [Model(model.name, demand.get(model.name, model.demand)) for model in line.models]
    # A task is the same if its row is, though another column may now give its id.
    if reading.sheet == before.sheet and before.task_rows:
        renamed = {
            task: reading.task_rows[row] for row, task in before.task_rows.items() if row in reading.task_rows
        }
    else:
        renamed = {task: task for task in line.index}
    rules, gone = _renamed(edited.rules, renamed)
    lost = [f"The rules no longer name {', '.join(gone)}: the file now has no such task."] if gone else []
    try:
        if edited.cell != old.cell:
            typed["cell"] = edited.cell and fit_cell(edited.cell, line.tasks, renamed=renamed)
        return line.replace(rules=rules, models=models, **typed), lost
    except InputError as error:
        return line, [
            f"What you entered does not fit this reading, and is only in the previous line. {error}"
        ]


def _renamed(rules: Rules, ids: Mapping[str, str]) -> tuple[Rules, list[str]]:
    changes: dict[str, Any] = {}
    named: list[str] = []
    for rule in RULE_FIELDS:
        value = getattr(rules, rule.name)
        if rule.kind == "groups":
            named += [task for group in value for task in group]
            groups = ([ids[task] for task in group if task in ids] for group in value)
            changes[rule.name] = [group for group in groups if len(set(group)) > 1]
        elif rule.kind == "stations":
            named += value
            changes[rule.name] = {ids[task]: stations for task, stations in value.items() if task in ids}
    return replace(rules, **changes), [task for task in dict.fromkeys(named) if task not in ids]
