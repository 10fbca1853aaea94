"""Where a line comes from: a sample, a file, pasted cells, the generator, or empty tables."""

import streamlit as st

from mmulb.errors import InputError
from mmulb.generate import generate
from mmulb.model.instance import Instance
from mmulb.model.parts import Model, Task
from mmulb.model.validation import MOST_MODELS, MOST_TASKS
from mmulb.saving.samples import SAMPLES
from mmulb.ui.common.messages import show_error
from mmulb.ui.common.sample_lines import sample_line, sample_origin
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import followed, open_tab
from mmulb.ui.instance import upload


def source_picker() -> None:
    upload.file_source()
    with st.container(horizontal=True, vertical_alignment="center"):
        _sample()
        # A new key closes it once it has loaded a line.
        with st.popover("Paste or type", key=f"other-sources-{workspace().edition}"):
            _other_sources()
    work = workspace()
    if work.previous is not None:
        st.button("Back to the previous line", type="tertiary", icon=":material/undo:", on_click=work.go_back)


def _other_sources() -> None:
    sources = {"Paste": upload.paste_source, "Type in": _empty_tables, "Generate": _generator}
    chosen = st.segmented_control(
        "Load a line",
        list(sources),
        default="Paste",
        required=True,
        key="source",
        persist_state="session",
        label_visibility="collapsed",
    )
    sources[chosen]()
    upload.template_button()


def _sample() -> None:
    work = workspace()

    def load(name: str | None) -> None:
        if name:
            work.load(sample_line(name), origin=sample_origin(name))

    st.selectbox(
        "Sample",
        list(SAMPLES),
        index=None,
        format_func=SAMPLES.__getitem__,
        placeholder="Or open a sample",
        label_visibility="collapsed",
        **followed("sample", None, load),
    )


def _generator() -> None:
    tasks, models, strength, seed = st.container(width=520).columns(4)
    size = tasks.number_input("Tasks", 1, MOST_TASKS, 40, key="generate-tasks", persist_state="session")
    options = {
        "models": models.number_input(
            "Models", 1, MOST_MODELS, 3, key="generate-models", persist_state="session"
        ),
        "order_strength": strength.number_input(
            "Order strength",
            0.0,
            1.0,
            0.5,
            step=0.1,
            key="generate-strength",
            persist_state="session",
            help="The share of all pairs of tasks whose order is fixed: 0 for none, 1 for a single chain.",
        ),
        "seed": seed.number_input("Seed", 0, None, 1, key="generate-seed", persist_state="session"),
    }
    if st.button("Generate a line", icon=":material/casino:"):
        try:
            workspace().load(generate(size, **options), origin="Generated at random")  # type: ignore[arg-type]
        except InputError as error:
            show_error(error)
        else:
            st.rerun()


def _empty_tables() -> None:
    def begin() -> None:
        first = Task("1", {"Product": 10}, name="First task")
        line = Instance([first], [Model("Product")], cycle_time=60, name="New line", time_unit="s")
        workspace().load(line, origin="Typed in")
        open_tab("instance-tab", "Tasks")

    st.caption("Type or paste the tasks into the table below. Add more models under *Demand*.")
    st.button("Start a new line", icon=":material/add:", on_click=begin)
