"""The cells outweigh the headers: ids, names and links."""

import json

import pandas as pd
import pytest

import mmulb
from mmulb.model.validation import MOST_LINKS
from mmulb.opening import understand
from tests.reading.fan import (
    ARCS,
    NAMES,
    NUMBERS,
    TIMES,
    as_csv,
    as_xlsx,
    lists,
    plain,
    problems_of,
    reads_as_fan,
    table,
)

CODES = [f"K-{37 * n % 100}" for n in NUMBERS]
AFTER = [[later for earlier, later in ARCS if earlier == task] for task in NUMBERS]
CHAIN = [(n, n + 1) for n in NUMBERS[:-1]]
TASKS = [row[:3] for row in plain()]


@pytest.mark.parametrize("header", ["Station", "Total", "Model", "Zone", "Machine", "Kennzahl", ""])
def test_the_ids_are_what_the_links_name(header):
    rows = table(
        ("No.", NUMBERS), ("Task", NAMES), (header, CODES), ("Time", TIMES), ("Pred", lists(ids=CODES))
    )
    assert reads_as_fan(as_csv(rows), ids=CODES).instance.tasks[0].name == "Place base"


@pytest.mark.parametrize(
    "column",
    [
        ("Step", [1, 2, 3, 4] * 3),
        ("Operation", [10] * 5 + [20] * 7),
        ("Activity", [1, 0.9, 1.1] * 4),
        ("Baugruppe", ["Fuß"] * 6 + ["Kopf"] * 6),
        ("Process", ["Base", *[""] * 5, "Head", *[""] * 5]),
    ],
)
def test_a_column_that_repeats_is_no_id(column):
    line = understand(as_csv(table(column, ("Description", NAMES), ("Time", TIMES)))).require_instance()
    assert [(task.name, *task.times.values()) for task in line.tasks] == list(zip(NAMES, TIMES, strict=True))


def test_names_may_repeat_unless_a_link_names_them():
    names = ["Walk", "Drive screws", "Pick part"] * 4
    for columns in ([("Time", TIMES)], [("Desk", TIMES), ("Floor", TIMES)]):
        line = understand(as_csv(table(("Task", names), *columns))).require_instance()
        assert [(task.name, line.mean_times[task.id]) for task in line.tasks] == list(
            zip(names, TIMES, strict=True)
        )
    rows = [["Task", "Time", "After"], ["Walk", 1, ""], ["Pick", 2, "Walk"], ["Walk", 3, "Pick"]]
    assert "several tasks are called 'Walk'" in problems_of(as_csv(rows))


@pytest.mark.parametrize("header", ["Line name", "Product description", "Name", "Área"])
def test_what_is_the_same_in_each_row_names_no_task(header):
    rows = table((header, ["North cell"] * 12), ("ID", NUMBERS), ("Operation", NAMES), ("Time", TIMES))
    assert [task.name for task in understand(as_csv(rows)).instance.tasks] == NAMES


def test_a_reading_with_a_loop_loses():
    shuffled = [7, 2, 11, 4, 1, 9, 3, 12, 5, 8, 10, 6]
    reads_as_fan(as_csv(table(("ID", shuffled), ("Seq", NUMBERS), ("Time", TIMES), ("Pred", lists()))))
    reads_as_fan(
        as_csv(table(("ID", NUMBERS), ("Time", TIMES), ("Previous", lists()), ("After", lists(links=AFTER))))
    )


@pytest.mark.parametrize("separator", [" ", "\t", ";"])
@pytest.mark.parametrize("order", [(0, 1, 2, 3), (0, 2, 1, 3), (0, 3, 1, 2)])
@pytest.mark.parametrize("none", ["0", "-"])
def test_both_kinds_of_link_without_headers(separator, order, none):
    rows = zip(NUMBERS, lists(none=none), lists(links=AFTER, none=none), TIMES, strict=True)
    reads_as_fan("\n".join(separator.join(str(row[k]) for k in order) for row in rows).encode())


@pytest.mark.parametrize(
    "headers",
    [
        "Task No. Task Time (s) Immediate Predecessors",
        "Work element Duration in minutes Depends on",
        "Vorgang Nr. Dauer in Sekunden Direkte Vorgänger",
        "Tarea Tiempo de tarea Tareas precedentes",
    ],
)
@pytest.mark.parametrize("joint", [",", ", "])
def test_headers_of_several_words_over_single_spaces(headers, joint):
    rows = zip(NUMBERS, TIMES, lists(joint, none="-"), strict=True)
    reads_as_fan("\n".join([headers, *(" ".join(map(str, row)) for row in rows)]).encode())


def test_names_of_several_words_between_single_spaces():
    rows = plain(("Task", "Task name", "Time (s)", "Must follow"), links=lists(none="-"))
    line = reads_as_fan("\n".join(" ".join(map(str, row)) for row in rows).encode()).instance
    assert [task.name for task in line.tasks] == NAMES


@pytest.mark.parametrize("ids", [NUMBERS, CODES])
def test_a_list_without_quotes_is_rejoined_or_named(ids):
    def text(*columns):
        return "\n".join(
            ",".join(map(str, row)) for row in table(("ID", ids), *columns, ("Note", [""] * 12))
        ).encode()

    links, times = ("Pred", lists(ids=ids)), ("Time", TIMES)
    assert "row 7" in reads_as_fan(text(times, links, ("Zone", ["left"] * 12)), ids=ids).warnings[0]
    if ids is NUMBERS:
        assert "row 7" in problems_of(text(links, times))
    else:
        reads_as_fan(text(links, times), ids=ids)


@pytest.mark.parametrize(
    "links", [[("From", "To"), *ARCS], table(("Task", NUMBERS), ("After", lists())), ARCS]
)
def test_links_may_count_the_rows(links):
    named = table(("Task", NAMES), ("Time", TIMES))
    reads_as_fan(as_xlsx({"Work": named, "Links": links}))
    reads_as_fan(as_csv(named), links=as_csv(links))


@pytest.mark.parametrize(
    "links",
    [
        as_csv([("Vorgänger", "Nachfolger"), *ARCS], ";"),
        as_csv([("Task", "Predecessor"), *(arc[::-1] for arc in ARCS)]),
        as_csv([["", *NUMBERS], *([a, *(int((a, b) in ARCS) for b in NUMBERS)] for a in NUMBERS)]),
        "\n".join(f"{a} {b}" for a, b in ARCS).encode(),
        "\n".join(f"{a} -> {b}" for a, b in ARCS).encode(),
        json.dumps(ARCS).encode(),
        json.dumps([{"from": a, "to": b} for a, b in ARCS]).encode(),
        as_xlsx([("From", "To"), *ARCS]),
        pd.DataFrame(ARCS, columns=["source", "target"]),
    ],
    ids=range(9),
)
def test_links_from_a_second_file(links):
    assert reads_as_fan(as_csv(TASKS), links=links).questions == {}


@pytest.mark.parametrize(
    ("links", "word"),
    [
        (b"From,To\n1,2\n3,44", "the file of links, row 3"),
        (b"a,b,c\nx,y,z", "has no pairs"),
        (b"", "links: The file is empty"),
    ],
)
def test_a_fault_in_the_second_file_is_placed_there(links, word):
    assert word in problems_of(as_csv(TASKS), links=links)


def test_rows_in_order():
    assert "--in-order" in understand(as_csv(TASKS)).questions["in_order"]
    assert reads_as_fan(as_csv(TASKS), arcs=CHAIN, in_order=True).warnings == ()
    reads_as_fan(as_csv(plain()), arcs=ARCS + CHAIN, in_order=True)
    assert mmulb.read(b"3\n4\n5\n6\n", in_order=True).arcs == (("1", "2"), ("2", "3"))
    assert "loop" in problems_of(b"Task,Time,Pred\n1,4,2\n2,5,", in_order=True)


def test_a_data_frame_is_a_table():
    headers, *rows = plain(links=[text or None for text in lists()])
    frame = pd.DataFrame(rows, columns=headers)
    as_lists = frame.assign(Predecessors=[[int(n) for n in text.split(",") if n] for text in lists()])
    for source in (frame, frame.set_index("Task"), frame.convert_dtypes(), as_lists, pd.DataFrame(rows)):
        reads_as_fan(source)
    assert reads_as_fan(frame.assign(Time=pd.to_timedelta(frame["Time"], "s"))).instance.time_unit == "s"
    assert "row 2" in problems_of(frame.assign(Time=[None, *TIMES[1:]]))


@pytest.mark.parametrize("header", ["Predecessors", "Undanfarar"])
def test_too_many_links_are_refused(header):
    rows = [[n, 2.5, "1..400" * (n > 400)] for n in range(1, 801)]
    tasks = as_csv(row[:2] for row in [["Task", "Time"], *rows])
    for content, options in (
        (as_csv([["Task", "Time", header], *rows]), {}),
        (tasks, {"links": b"From,To\n1..400,401..800"}),
        (b"2\n4\n5\n" + b"1,2\n" * (MOST_LINKS + 1), {}),
    ):
        (problem,) = understand(content, **options).problems
        assert f"{MOST_LINKS:,}" in problem
