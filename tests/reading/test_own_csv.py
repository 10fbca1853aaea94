"""Whatever its models are called, a line comes back from our own CSV."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mmulb import Instance, Model, Task
from mmulb.opening import understand
from mmulb.saving.write import to_json, to_table

HERE = Path(__file__).parent
AWKWARD = [
    "Frame (S)", "Frame (M)", "Total", "Average", "Manual", "Auto", "Time", "Task", "Name", "Predecessors",
    "Demand", "Station", "Machine time", "From", "To", "min", "A (s)", "B (min)", "1", "2", "Obs 1", "Obs 2",
    "VA", "NVA", "=A1", "'=A1", " a", "a", "a\nb", "#REF!", "Takt: 5", "x;y;z", "-",
]  # fmt: skip
WORDS = st.sampled_from(["", "Press", "none", "Manual", "-", "007", "=B2", "#N/A", "a, b"])
TIMES = st.one_of(st.integers(0, 50), st.integers(1, 10**5).map(lambda n: n / 1000))


@st.composite
def lines(draw):
    name = st.one_of(st.sampled_from(AWKWARD), st.text(min_size=1, max_size=8).filter(str.strip))
    models = [Model(n, draw(TIMES) + 1) for n in draw(st.lists(name, min_size=1, max_size=4, unique=True))]
    fields = {"equipment": WORDS, "category": WORDS, "machine_time": TIMES, "deviation": TIMES}
    used = draw(st.lists(st.sampled_from(list(fields)), unique=True))
    tasks = [
        Task(
            str(n + 1),
            {m.name: draw(TIMES) for m in models},
            [str(n)] * (n % 2),
            **{f: draw(fields[f]) for f in used},
        )
        for n in range(draw(st.integers(1, 6)))
    ]
    today = {task.id: draw(st.integers(1, 30)) for task in tasks if draw(st.booleans())}
    labels = {number: f"OP{90 - number}" for number in today.values()} if draw(st.booleans()) else {}
    unit = draw(st.sampled_from(["", "s", "min", "sec", "S", "TMU", "beats (x)"]))
    return Instance(tasks, models, time_unit=unit, current_stations=today, station_labels=labels)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(lines())
def test_any_models_units_and_fields_survive(line):
    reading = understand(to_table(line))
    assert (reading.problems, reading.warnings) == ((), line.doubts)
    assert reading.instance == line


@pytest.mark.parametrize(
    ("text", "models", "unit"),
    [
        (
            "Frame (S) (min),Frame (M) (min),Predecessors\nDemand,,1,2,\n1,,1.5,1.6,",
            ["Frame (S)", "Frame (M)"],
            "min",
        ),
        ("Manual,Auto,Total,Predecessors\nDemand,,10,20,30,\n1,,11,12,13,", ["Manual", "Auto", "Total"], ""),
        ("Desk,Floor,Total,Predecessors\nDemand,,10,20,30,\n1,,11,12,23,", ["Desk", "Floor"], ""),
        ("Desk (s),Floor (min),Predecessors\nDemand,,10,20,\n1,,11,12,", ["Desk", "Floor"], "s"),
    ],
)
def test_a_table_of_version_1_or_a_planners_like_it(text, models, unit):
    line = understand(f"Task,Name,{text}".encode()).instance
    assert ([model.name for model in line.models], line.time_unit) == (models, unit)


def test_version_2_opens_as_saved_or_edited_and_a_later_one_is_refused():
    saved = (HERE / "spreadsheets" / "version-2.csv").read_bytes()
    line = understand(saved).instance
    assert (line.tasks[1].equipment, line.tasks[1].machine_time, line.station_labels[2]) == (
        "Bench",
        30,
        "Test",
    )
    assert to_table(line) == saved
    assert understand(saved.replace(b",", b";") + b"Total;;20;23\n").instance == line
    assert "Update mmulb" in understand(saved.replace(b"version 2", b"version 9")).problems[0]


def test_every_kind_of_file_warns_of_a_model_without_times():
    line = Instance([Task("1", {"Old": 9})], [Model("Old"), Model("New")])
    for content in (to_json(line), to_table(line), b"Task,Old,New\nDemand,1,1\n1,9,\n2,4,"):
        assert "Model New has demand but no task times" in understand(content).warnings[-1]
