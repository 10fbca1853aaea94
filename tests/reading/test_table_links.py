"""Precedence in every form."""

import datetime

import pytest

from mmulb.opening import understand
from tests.reading.fan import (
    ARCS,
    MODELS,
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
)  # fmt: skip

TASKS = [row[:3] for row in plain()]
AFTER = [[later for earlier, later in ARCS if earlier == task] for task in NUMBERS]
LETTERS = list("ABCDEFGHIJKL")


def matrix(tick=1, blank=0, *, backward=False, ids=NUMBERS):
    arcs = [arc[::-1] for arc in ARCS] if backward else ARCS
    return [
        ["", *ids],
        *([ids[a - 1], *(tick if (a, b) in arcs else blank for b in NUMBERS)] for a in NUMBERS),
    ]


@pytest.mark.parametrize(
    "joint", [", ", ";", " ", " & ", "+", "/", "|", " and ", " und ", " y ", "\n", "、", ", and "]
)
@pytest.mark.parametrize(
    "ids", [NUMBERS, LETTERS, [f"OP-{n}0" for n in NUMBERS], [f"Op {n}" for n in NUMBERS]]
)
def test_lists_in_any_usual_spelling(joint, ids):
    assert reads_as_fan(as_csv(plain(ids=ids, links=lists(joint, ids=ids))), ids=ids).warnings == ()


@pytest.mark.parametrize("each", ["{}FS", "#{}", "Task {}", "'{}'", "({})", "{}.0", "0{}", "{},"])
def test_decorated_ids(each):
    assert reads_as_fan(as_csv(plain(links=lists("; ", each=each)))).warnings == ()


@pytest.mark.parametrize(
    "none", ["-", "—", "0", "None", "N/A", "n.a.", "keine", "[]", "nan", "Start", "NULL", "无", "--"]
)
def test_words_for_no_predecessor(none):
    reads_as_fan(as_csv(plain(links=lists(none=none))))


def test_link_types_and_lags_are_dropped_with_a_warning():
    assert "lag" in reads_as_fan(as_csv(plain(links=lists(each="{}SS+2 days")))).warnings[0]


def test_predecessors_by_name_even_with_commas_and_connectives():
    names = ["Cut, bend and weld", "Test (hot)", "Nut & bolt", *NAMES[3:]]
    for joint in (", ", "; ", " and "):
        reads_as_fan(
            as_csv(
                table(("ID", NUMBERS), ("Name", names), ("Time", TIMES), ("After", lists(joint, ids=names)))
            )
        )


@pytest.mark.parametrize("text", ["8-11", "8 - 11", "8–11", "8..11", "8 to 11", "8-10, 11"])
def test_a_range_lists_every_task_in_it(text):
    reads_as_fan(as_csv(plain(links=[*lists()[:-1], text])), arcs=[*ARCS, (8, 12), (9, 12), (10, 12)])


def test_a_dash_is_a_separator_where_the_column_has_no_other():
    assert "2 and 4" in reads_as_fan(as_csv(plain(links=lists("-")))).warnings[0]


def test_letters_may_run_together():
    assert reads_as_fan(as_csv(plain(ids=LETTERS, links=lists("", ids=LETTERS))), ids=LETTERS).warnings


@pytest.mark.parametrize(
    "header", ["Successors", "Next task", "Followed by", "Nachfolger", "Precedes", "Síðar"]
)
def test_successors(header):
    reads_as_fan(as_csv(plain(("Task", "Name", "Time", header), links=lists(links=AFTER))))


def test_predecessors_and_successors_together():
    rows = table(
        ("Task", NUMBERS),
        ("Time", TIMES),
        ("", [""] * 12),
        ("Predecessors", lists()),
        ("Successors", lists(links=AFTER)),
    )
    reads_as_fan(as_csv(rows))


@pytest.mark.parametrize("headers", [("Predecessors", ""), ("P1", "P2"), ("Vorgänger 1", "Vorgänger 2")])
def test_lists_spread_over_columns(headers):
    split = [[*text.split(","), ""][:2] for text in lists()]
    reads_as_fan(as_csv([[*row, *cells] for row, cells in zip(TASKS, [headers, *split], strict=True)]))


def test_a_row_for_each_predecessor():
    rows = [[*row[:3], before] for row in plain() for before in row[3].split(",")]
    assert reads_as_fan(as_csv(rows)).warnings


@pytest.mark.parametrize(
    "links",
    [
        [("From task", "To task"), *ARCS],
        [("Predecessor", "Successor"), *ARCS],
        [("Before", "After"), *ARCS],
        [("i", "j"), *ARCS],
        [("Von", "Nach"), *ARCS],
        [("To", "From"), *(arc[::-1] for arc in ARCS)],
        [("Task", "Predecessor"), *(arc[::-1] for arc in ARCS)],
        table(("Task", NUMBERS), ("Depends on", lists())),
        matrix(),
        matrix("x", ""),
        matrix(backward=True),
    ],
)
def test_links_on_another_sheet_or_below_the_tasks(links):
    reads_as_fan(as_xlsx({"One": links, "Two": TASKS}))
    reads_as_fan(as_csv([*TASKS, [], ["Links"], *links]))


@pytest.mark.parametrize(
    "links",
    [
        ARCS,
        [("Frá", "Til"), *ARCS],
        [[f"{a} -> {b}"] for a, b in ARCS],
        [[f"{a},{b}"] for a, b in ARCS],
        [r[1:] for r in matrix()[1:]],
    ],
)
def test_unlabelled_links_on_another_sheet(links):
    assert reads_as_fan(as_xlsx({"Sheet1": TASKS, "Sheet2": links})).warnings


def test_arcs_beside_the_tasks():
    arcs = [("From", "To"), *ARCS]
    reads_as_fan(as_csv([[*row, "", *arc] for row, arc in zip([*TASKS, [""] * 3], arcs, strict=True)]))


@pytest.mark.parametrize("ids", [NUMBERS, LETTERS])
@pytest.mark.parametrize("backward", [False, True])
def test_a_matrix_beside_the_times(ids, backward):
    rows = [
        [*row[:3], *ticks[1:]]
        for row, ticks in zip(plain(ids=ids), matrix(backward=backward, ids=ids), strict=True)
    ]
    assert bool(reads_as_fan(as_csv(rows), ids=ids).warnings) == backward


def test_an_unreadable_precedence_sheet_is_refused():
    assert "Precedence" in problems_of(as_xlsx({"Tasks": TASKS, "Precedence": [["see drawing"], ["A4"]]}))


def test_an_unknown_task_in_a_list_of_arcs_is_placed():
    assert "sheet 'Arcs', row 15" in problems_of(
        as_xlsx({"Tasks": TASKS, "Arcs": [("From", "To"), *ARCS, (3, 44)]})
    )


def test_no_precedence_at_all_is_worth_a_warning():
    assert "No precedence" in reads_as_fan(as_csv(TASKS), arcs=[]).warnings[0]


def test_models_with_different_arcs_are_merged_and_a_conflict_is_named():
    rows = [
        ["Task", "Model", "Time", "Pred"],
        [1, "Desk", 4, ""],
        [2, "Desk", 5, 1],
        [2, "Wall", 6, ""],
        [3, "Wall", 7, 2],
    ]
    assert set(understand(as_csv(rows)).instance.arcs) == {("1", "2"), ("2", "3")}
    message = problems_of(as_csv([*rows, [1, "Wall", 3, 2]]))
    assert all(word in message for word in ["contradict", "model Desk, row 3", "model Wall, row 6"])


@pytest.mark.parametrize("cell", [2.4, "2.4", datetime.date(2026, 2, 4), datetime.date(2026, 4, 2)])
def test_a_converted_list_with_one_reading_is_recovered(cell):
    links = lists()
    links[5] = cell
    assert "row 7" in reads_as_fan(as_xlsx(plain(links=links))).warnings[0]


def test_a_list_that_became_thousands_is_recovered():
    ids = list(range(101, 113))
    links = [float(text.replace(",", "")) if text else "" for text in lists(ids=ids)]
    assert len(reads_as_fan(as_xlsx(plain(ids=ids, links=links)), ids=ids).warnings) == 3


@pytest.mark.parametrize(
    "cell", [7.1, "7.1", "04-Feb", "2026-02-04", datetime.time(2, 4), 2.44, "?", "#REF!", "TBD", "=1/0"]
)
def test_a_cell_without_exactly_one_reading_is_named(cell):
    def with_error(book):
        if cell == "=1/0":
            book.worksheets()[0].write_formula("D13", cell, None, "#DIV/0!")

    assert "row 13, column D" in problems_of(as_xlsx(plain(links=[*lists()[:-1], cell]), with_error))


def test_small_whole_times_are_not_taken_for_links():
    rows = table(
        ("Task", NUMBERS),
        ("Desk", [3, 5, 2, 8, 4, 6, 1, 9, 3, 2, 7, 5]),
        ("Wall", ["", 4, 2, 7, "", 6, 2, 8, 3, 3, 6, 4]),
    )
    line = understand(as_csv(rows)).instance
    assert ([model.name for model in line.models], line.arcs) == ([*MODELS][::2], ())
