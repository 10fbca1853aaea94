"""Round trips of random lines, and seeded damage to good files."""

import json
import random
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mmulb import Instance, Model, Task
from mmulb.opening import understand
from mmulb.saving.template import template_workbook
from mmulb.saving.write import to_json, to_table
from tests.reading.fan import as_csv, as_xlsx, mixed, plain
from tests.reading.test_formats import ALB, RECORDS

HERE = Path(__file__).parent
NAMES = [
    "",
    "Fit blade",
    "=1+1",
    "<b>x</b>",
    "![a](b)",
    "ประกอบ",
    'Say "hi", twice; then -1',
    "Total",
    "Demand",
    "12",
    "a\nb",
]
MODELS = ["Desk", "A", "Model 2", "X-200", "Product", "Basic", "Max", "Side table", "ตั้งโต๊ะ", "300"]
STYLES = [str, "OP{:03}".format, "{}.1".format, "Task {}".format, lambda k: chr(ord("A") + k)]
TIMES = st.one_of(st.integers(0, 5000), st.integers(0, 10**6).map(lambda n: n / 1000))


@st.composite
def lines(draw, names):
    models = [
        Model(name, draw(st.integers(1, 900)))
        for name in draw(st.lists(st.sampled_from(MODELS), min_size=1, max_size=4, unique=True))
    ]
    ids = list(map(draw(st.sampled_from(STYLES)), draw(st.permutations(range(draw(st.integers(1, 14)))))))
    tasks = [
        Task(
            task,
            {m.name: draw(TIMES) for m in models},
            draw(st.lists(st.sampled_from(ids[:k]), max_size=3)) if k else [],
            draw(names),
        )
        for k, task in enumerate(ids)
    ]
    today = {task: 1 + k // 3 for k, task in enumerate(ids)} if draw(st.booleans()) else {}
    return Instance(
        draw(st.permutations(tasks)),
        models,
        time_unit=draw(st.sampled_from(["", "s", "min"])),
        current_stations=today,
    )


@settings(derandomize=True, deadline=None, max_examples=60)
@given(lines(st.text()))
def test_a_line_survives_json(line):
    assert understand(to_json(line)).instance == line


@settings(derandomize=True, deadline=None, max_examples=200)
@given(lines(st.sampled_from(NAMES)))
def test_a_line_survives_csv(line):
    reading = understand(to_table(line))
    guesses = [warning for warning in reading.warnings if "has demand but no task times" not in warning]
    assert (reading.problems, guesses) == ((), [])
    assert reading.instance == line


def test_the_template_reads_without_a_guess():
    reading = understand(template_workbook())
    line = reading.instance
    assert (reading.warnings, line.cycle_time, line.time_unit, len(line.arcs)) == ((), 45, "s", 5)
    assert line.models == (Model("Model A", 300), Model("Model B", 100))


SCRAPS = [
    b",", b";", b"\t", b"\n", b'"', b"-", b".", b"0", b"1e999", b"[", b"{", b"null", b"\xff", b"\x00",
    b"<end>", b"9" * 5000, "²".encode(), b"Total", b"Demand", b"Model", b"From,To", b"Cycle time", b"1:2",
    b" min", b"%",
]  # fmt: skip
CELLS = [
    "", "", "-", "x", 0, 1, -1, 2.4, 1e300, "1,2", "3-5", "Task", "Time", "Name", "Model", "Demand",
    "Total", "From", "To", "Pred", "Cycle time", "Station", "Unit", "Layout", "u", "s", "50%", "1:30",
    "2 min", "All", "Desk", "Mix", "()", "1e999",
]  # fmt: skip
VALUES = [
    None,
    True,
    -1,
    0,
    1.5,
    1e400,
    10**400,
    "",
    "x",
    "1",
    [],
    {},
    [[]],
    [{}],
    {"a": {"b": []}},
    [None],
    ["1"],
    [1, "a"],
]


def damaged_bytes(content, rng):
    content = bytearray(content)
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(content) + 1)
        content[at : at + rng.choice([0, 1, 1, 8, 60])] = rng.choice(
            [b"", rng.randbytes(1), rng.choice(SCRAPS)]
        )
    return bytes(content)


def damaged_table(rows, rng):
    rows = [list(row) for row in rows[: rng.choice([2, 3, 20])]]
    for _ in range(rng.randint(1, 8)):
        row = rng.choice(rows)
        if rng.random() < 0.3:
            rows.insert(rng.randrange(len(rows) + 1), rng.choices(CELLS, k=rng.randrange(6)))
        elif row:
            row[rng.randrange(len(row))] = rng.choice(CELLS)
    return rows


def damaged_json(data, rng):
    if not isinstance(data, list | dict) or not data or rng.random() < 0.15:
        return rng.choice(VALUES)
    data, key = data.copy(), rng.choice(list(data) if isinstance(data, dict) else range(len(data)))
    data[key] = damaged_json(data[key], rng)
    return data


def damaged_files(rng, rounds):
    documents = [
        json.loads(path.read_bytes()) for path in sorted((HERE.parent / "saving" / "saved").iterdir())
    ]
    documents += [RECORDS, {"tasks": RECORDS, "models": ["A"], "demand": [1], "arcs": [[1, 2]], "times": [1]}]
    texts = [path.read_bytes() for path in sorted((HERE / "forms").glob("[!b]*.csv"))]
    texts += [ALB.encode(), b"3\n4\n5\n6\n1,2\n-1,-1\n", json.dumps(RECORDS).encode()]
    workbook = (HERE / "forms" / "from-to-sheet.xlsx").read_bytes()
    for number in range(rounds):
        yield damaged_bytes(rng.choice(texts), rng)
        yield as_csv(damaged_table(rng.choice([plain(), mixed()]), rng), rng.choice(",;\t"))
        yield json.dumps(damaged_json(rng.choice(documents), rng)).encode()
        if number % 40 == 0:
            yield damaged_bytes(workbook, rng)
            yield as_xlsx(
                {"Tasks": damaged_table(mixed(), rng), "Arcs": damaged_table([["From", "To"], [1, 2]], rng)}
            )


@pytest.mark.parametrize("seed", [1, 2])
def test_damage_yields_a_line_or_problems_and_never_a_crash(seed):
    readings = [understand(content) for content in damaged_files(random.Random(seed), 200)]
    assert all((reading.instance is None) == bool(reading.problems) for reading in readings)
    assert {reading.instance is None for reading in readings} == {True, False}
