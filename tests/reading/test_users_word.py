"""What the user says wins, and every advised option does what it promises."""

import re
import shlex

import pytest

from mmulb.opening import understand
from tests.reading.fan import (
    BEFORE,
    MODELS,
    NAMES,
    NUMBERS,
    TIMES,
    as_csv,
    as_xlsx,
    lists,
    mixed,
    plain,
    reads_as_fan,
    table,
)
from tests.reading.test_plant_forms import CASES, options_of

LATER = [time + 1 for time in TIMES]
ACROSS = [["Model", *NUMBERS], *([model, *times] for model, times in MODELS.items())]


def with_columns(*columns):
    return as_csv(table(("Task", NUMBERS), ("Name", NAMES), *columns))


DOUBTFUL = [
    as_csv(mixed(("Time", "Floor", "Wall"))),
    as_csv(ACROSS),
    as_csv(plain(("Task", "Name", "Time", "Before"), links=lists(links=BEFORE))),
    as_csv([*table(("Task", NAMES), ("Time", TIMES)), ["Kokku", sum(TIMES)]]),
    as_csv([*table(("Task", [*NAMES[:11], "Output"]), ("Time", TIMES))]),
    as_csv([*table(("Task", [*NAMES[:5], "Total", *NAMES[6:]]), ("Time", TIMES))]),
    as_csv([[13, "Wipe", 4], [14, "Wrap", 5], [], *plain()]),
    as_csv([*plain(), [], *plain(times=LATER)[:1], ["A", "Cut", 3], ["B", "Bend", 4]]),
    as_csv([*plain(), [], ["Step", "Text", "Duration"], ["A", "Cut", 3], ["B", "Bend", 4], ["C", "Oil", 9]]),
    as_xlsx({"Rev 1": plain(), "Rev 2": plain(times=LATER)}),
    as_xlsx({"Desk": plain(), "Floor": plain(times=LATER)}),
    with_columns(("Time", TIMES), ("Time", LATER)),
    with_columns(("Current", TIMES), ("Proposed", LATER)),
    with_columns(("Virði", TIMES), ("Sóun", [2, 0, 3] * 4)),
    with_columns(("Time", TIMES), ("Operator", ["Ann", "Bob"] * 6)),
    with_columns(("Time", TIMES), ("Pred", lists()), ("See also", ["", *(f"{n}; 1" for n in range(1, 12))])),
    with_columns(("Time", TIMES), ("Bench", [1] * 6 + [2] * 6)),
    *(case["path"].read_bytes() for case in CASES),
]


def keeps_its_promise(name, value, before, after):
    if name == "columns":
        roles = {key: c.role for c in after.columns for key in (c.letter, c.header)}
        others = [
            c for c in after.columns if c.role in value.values() and not {c.letter, c.header} & set(value)
        ]
        return value.items() <= roles.items() and all(c.role == "ignore" for c in others)
    if name in ("keep_rows", "skip_rows"):
        return all(
            (row in after.task_rows) == (name == "keep_rows") != (row in before.task_rows) for row in value
        )
    if name == "in_order":
        return len(after.instance.arcs) >= len(after.instance.tasks) - len(after.instance.models)
    if name == "sheet" and not after.sheets:  # the lists of a JSON file
        return len(after.instance.models) == 1
    return getattr(after, name) == value and not after.across


def test_every_advised_option_gives_the_reading_that_it_promises():
    advised = set()
    for content in DOUBTFUL:
        before = understand(content)
        flagged = [w for w in before.warnings if "(--" in w]
        assert set(flagged) <= {other.warning for other in before.alternatives}
        for other in before.alternatives if before.instance else ():
            options = options_of(shlex.split(re.search(r"\((--.*)\)\.$", other.warning)[1]))
            assert options == other.options
            after = understand(content, **options)
            assert after.problems == () and after.instance != before.instance, other.warning
            assert all(keeps_its_promise(*option, before, after) for option in options.items()), other.warning
            assert other.warning not in after.warnings
            advised |= {*options, *options.get("columns", {}).values()}
    options = {"columns", "times", "keep_rows", "skip_rows", "in_order", "sheet", "header_row"}
    assert advised == options | {"time", "predecessors", "station", "ignore"}


def test_the_advised_decimal_mark_gives_the_other_number():
    content = b"Task;Time;Pred\n1;1,250;\n2;2,500;1"
    assert "set the decimal mark to '.'" in understand(content).warnings[0]
    assert understand(content, decimal=".").instance.total_time == 3750


@pytest.mark.parametrize(
    ("role", "cells"),
    [
        ("time", LATER),
        ("predecessors", ["", *NUMBERS[:-1]]),
        ("id", NUMBERS),
        ("name", NAMES[::-1]),
        ("station", [1] * 12),
        ("equipment", ["Press"] * 12),
        ("note", ["Mind the edge"] * 12),
        ("machine_time", TIMES),
    ],
)
def test_a_given_role_replaces_the_guess(role, cells):
    guessed = [("Desk", TIMES), ("Floor", LATER), ("Pred", lists()), ("Station", [1, 2] * 6), ("Tool", NAMES)]
    content = with_columns(*guessed, ("Note", NAMES), ("Machine time", TIMES), ("Mine", cells))
    reading = understand(content, columns={"Mine": role})
    assert [column.header for column in reading.columns if column.role == role] == ["Mine"]


def test_a_given_header_row_ends_the_guessing_of_formats():
    assert understand(b"3\n4\n5\n6\n", header_row=0).instance.total_time == 18
    assert "--header-row 0" in understand(b"30\n4\n5\n6\n").problems[-1]
    assert understand(b"import tax,Time\nA,4\nB,5", header_row=1).instance.total_time == 9
    assert understand(b"Cycle time,Time\nA,4\nB,5", header_row=1).instance.total_time == 9
    assert len(understand(as_csv(ACROSS), header_row=1).instance.tasks) == 3


def test_tasks_run_across_when_the_user_says_so():
    rows = [["Rif", *NUMBERS], ["Lengd", *TIMES], ["Undanfarar", *lists()]]
    assert reads_as_fan(as_csv(rows), across=True).across


def test_what_was_rightly_refused_still_is():
    for content in (b"1.5", b'["1"]', b"l3\n4\n5", b"Task,Time,Predecessors\n1,4,Desk\n2,5,1"):
        assert understand(content).problems
