"""Lines whose text and numbers are hard to carry unchanged."""

from hypothesis import strategies as st

from mmulb import Instance, Model, Rules, Task
from mmulb.model.parts import TASK_FIELDS

NAMES = ["=1+1", "<b>x</b>", "![a](b)", "</script>", "$x$", "%{x}", "ขันสกรู", "&amp;", "<r>x</r>", "_x0041_"]


def awkward_line():
    """A chain with each awkward name on a task, and others on the line, its unit and its models."""
    models = [Model("<i>m</i>", 2), Model("=A1", 1)]
    tasks = [
        Task(str(number), {"<i>m</i>": 8, "=A1": 11}, [str(number - 1)] * (number > 1), name)
        for number, name in enumerate(NAMES, 1)
    ]
    return Instance(tasks, models, cycle_time=30, name="</title><!--<script>", time_unit="<u>")


_TRAPS = ["Name", "Task", "a, b", 'a"b', "a b", "a;b", "1", "01", "1.10", "-", "none"]
# What a planner can type into a cell, and what a spreadsheet would trim or rewrite.
typed_texts = st.sampled_from(NAMES[:-1] + _TRAPS)
texts = st.one_of(typed_texts, st.sampled_from([NAMES[-1], " x ", "a\nb", "\x01"]), st.text(max_size=8))
numbers = st.one_of(st.integers(0, 90), st.floats(0.001, 90), st.sampled_from([0.1 + 0.2, 1 / 3]))


@st.composite
def lines(draw, texts=texts, numbers=numbers):
    """Any small line, with any rules."""
    keys = st.lists(
        texts.map(lambda text: text if text.strip() else "x"), min_size=1, max_size=6, unique=True
    )
    ids, models = draw(keys), draw(keys)[:3]
    is_cell, values = draw(st.booleans()), {"text": st.just("") | texts, "time": st.sampled_from([0, 0.5, 7])}
    tasks = [
        Task(
            id,
            {model: draw(numbers) for model in models},
            [before for before in ids[:place] if draw(st.booleans())],
            draw(texts),
            **{field.name: draw(values[field.kind]) for field in TASK_FIELDS if is_cell},
        )
        for place, id in enumerate(ids)
    ]
    some = st.sampled_from(ids)
    groups = st.lists(st.lists(some, min_size=2, unique=True), max_size=2) if len(ids) > 1 else st.just([])
    rules = Rules(
        together=draw(groups),
        apart=draw(groups),
        allowed_stations=draw(st.dictionaries(some, st.lists(st.integers(1, 5), min_size=1, max_size=3))),
        peak_limit=draw(st.sampled_from([None, 1.25])),
        crossover_time=draw(st.sampled_from([0, 1.5])),
        max_equipment=draw(st.sampled_from([None, 2])) if is_cell else None,
        share_long_tasks=is_cell and draw(st.booleans()),
    )
    return Instance(
        draw(st.permutations(tasks)),
        [Model(name, 1 + draw(st.integers(0, 9))) for name in models],
        cycle_time=draw(st.sampled_from([100, 150.5])),
        layout=draw(st.sampled_from(["u", "straight"])),
        rules=rules if draw(st.booleans()) else Rules(),
        name=draw(texts),
        time_unit=draw(texts),
        current_stations=draw(st.dictionaries(some, st.integers(1, 4))),
        station_labels=draw(st.dictionaries(st.integers(1, 4), typed_texts)),
    )
