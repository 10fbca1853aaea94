"""Where the crew comes from: a skills matrix, its own file or the sample, and what its levels mean."""

from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from mmulb.crew.ratings import RATINGS, CrewReading, Ratings
from mmulb.crew.sample import sample_crew
from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.crew import MOST_PEOPLE, Crew, unknown_skills
from mmulb.opening_crew import understand_crew
from mmulb.reading.source import MOST_BYTES
from mmulb.saving.write import to_file
from mmulb.studies.shift_wording import people_text
from mmulb.ui.common.downloads import file_stem
from mmulb.ui.common.messages import plain, show_list
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import followed

_PRIVACY = (
    "Names and ratings are kept in this browser and in the crew's own file. "
    "They are in no link, and in a workbook or a report only if you ask."
)
_FASTEST_PERCENT = 300.0


@dataclass
class Matrix:
    """The file that was uploaded for the line with this id, and what the visitor has said about it.

    `reading` is the last that worked, and `problems` say why the latest try did not.
    """

    content: bytes
    line_id: str
    ratings: Ratings | None = None
    levels: dict[str, float] = field(default_factory=dict)
    reading: CrewReading | None = None
    problems: tuple[str, ...] = ()


def skills_view(start: Balance) -> None:
    crew, matrix = workspace().crew, _matrix()
    reading = matrix.reading if matrix else None
    warnings = reading.warnings if reading else unknown_skills(crew, start.instance) if crew else ()
    title = f"Skills of {people_text(len(crew.people))}" if crew else "Add the crew's skills"
    with st.expander(title, icon=":material/badge:", key="crew-skills"):
        _upload()
        if matrix and reading and reading.ratings:
            _meanings(matrix, reading)
        _buttons(start, crew)
        st.caption(_PRIVACY)
    if matrix and matrix.problems:
        show_list("The skills could not be read.", matrix.problems)
    elif warnings:
        show_list("Check the skills.", warnings, warning=True)


def _matrix() -> Matrix | None:
    matrix: Matrix | None = st.session_state.get("skills-matrix")
    return matrix if matrix and matrix.line_id == workspace().line_id else None


def _upload() -> None:
    key = f"skills-file-{st.session_state.get('skills-edition', 0)}"

    def received() -> None:
        if file := st.session_state[key]:
            st.session_state["skills-matrix"] = matrix = Matrix(file.getvalue(), workspace().line_id)
            _read(matrix)
            st.session_state["opened-skills"] = file.file_id

    file = st.file_uploader(
        "Your skills matrix as you have it (Excel, ODS or CSV), or a crew saved here",
        key=key,
        on_change=received,
        max_upload_size=MOST_BYTES >> 20,
        help=f"Up to {MOST_PEOPLE:,} people down and tasks or equipment across, or the other way. "
        "Cells hold ticks, levels, percentages or each person's own times.",
    )
    # Any request that follows the upload closely can cut the callback short, and it is not called again.
    if file and file.file_id != st.session_state.get("opened-skills"):
        received()
        st.rerun()


def _read(matrix: Matrix) -> None:
    """After a correction the same people are here. A file that fails leaves the crew as it is."""
    work = workspace()
    try:
        reading = understand_crew(matrix.content, work.instance, ratings=matrix.ratings, levels=matrix.levels)
    except InputError as error:
        matrix.problems = tuple(str(error).splitlines())
        return
    crew = reading.crew
    if matrix.reading and work.crew:
        crew = crew.with_present(person.name for person in work.crew.present)
    work.crew, matrix.reading, matrix.problems = crew, reading, ()


def _meanings(matrix: Matrix, reading: CrewReading) -> None:
    def set_ratings(ratings: Ratings) -> None:
        matrix.ratings, matrix.levels = ratings, {}
        _read(matrix)

    def set_level(mark: str, percent: float) -> None:
        matrix.levels[mark] = percent / 100
        _read(matrix)

    with st.container(horizontal=True, vertical_alignment="bottom", key="skill-levels"):
        options = followed("skills-ratings", matrix.ratings or reading.ratings, set_ratings)
        st.selectbox("The cells hold", list(RATINGS), format_func=RATINGS.__getitem__, width=290, **options)
        for place, (mark, pace) in enumerate(reading.levels.items()):
            st.number_input(
                f"Pace at {plain(mark[:12])} (%)",
                min_value=0.0,
                max_value=_FASTEST_PERCENT,
                step=5.0,
                format="%g",
                width=130,
                **followed(f"skill-level-{place}", round(100.0 * pace, 6), partial(set_level, mark)),
            )
    st.caption(plain(" ".join([*reading.notes, "At 100% a task takes its standard time."])))


def _buttons(start: Balance, crew: Crew | None) -> None:
    stem = file_stem(start.instance)
    download = partial(st.download_button, type="tertiary", icon=":material/download:", on_click="ignore")
    with st.container(horizontal=True, vertical_alignment="center"):
        download("Template for this line (Excel)", partial(_template, start), f"{stem}-skills.xlsx")
        if crew is None:
            sample = partial(_use_sample, start)
            st.button("Try a made-up crew", type="tertiary", icon=":material/group:", on_click=sample)
        else:
            download("Save the crew (JSON)", partial(to_file, crew, "crew.json"), f"{stem}-crew.json")
            st.button(
                "Forget this crew", type="tertiary", icon=":material/delete:", on_click=_use, args=(None,)
            )


def _use_sample(start: Balance) -> None:
    _use(sample_crew(start))


def _use(crew: Crew | None) -> None:
    """Drop every trace of the crew before: its file, its pins and its answers."""
    work = workspace()
    work.crew, work.pins = crew, {}
    for key in ("skills-matrix", "crew-answer", "crew-asked", "crew-training"):
        st.session_state.pop(key, None)
    st.session_state["skills-edition"] = st.session_state.get("skills-edition", 0) + 1


def _template(start: Balance) -> bytes:
    from mmulb.saving.crew_template import crew_template  # slow to import

    return crew_template(start.instance, min(start.head_count, MOST_PEOPLE))
