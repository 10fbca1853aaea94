"""Finding the table, and the role of each column."""

import pytest

from mmulb.opening import understand
from tests.reading.fan import (
    BEFORE,
    DEMAND,
    MODELS,
    NAMES,
    NUMBERS,
    TIMES,
    as_csv,
    as_xlsx,
    lists,
    mixed,
    plain,
    problems_of,
    reads_as_fan,
    reads_as_mixed_fan,
    table,
)  # fmt: skip

KNOWN = """
    TASK ID|TASK NAME|TASK TIME (SEC)|IMMEDIATE PREDECESSORS
    taskId|taskName|processingTime|dependsOn
    #|Activity|Duration|After
    No.|Work element|Element time, s|Must follow
    Op No|Operation description|SMV|Preceding operations
    Step|Description|Cycle time (s)|Prerequisite tasks
    S.No|Operation|Avg time|Prev
    Element #|Details|CT|Precedence
    task_no|task_desc|t_i|pred_ids
    Activity|Description|Time required (minutes)|Tasks that must precede
    Task|Description|Performance time|Task must follow task listed below
    Task|Description|Time|Must be done before this task
    Vorgang|Beschreibung|Vorgabezeit [s]|Direkte Vorgänger
    AVO-Nr.|Arbeitsgang|Dauer|Vorgaenger
    N°|Tâche|Durée (s)|Antécédents
    Tarea|Descripción|Tiempo (seg)|Predecesoras inmediatas
    Tarefa|Descrição|Duração|Precedências
    Attività|Descrizione|Durata|Precedenze
    Taak|Omschrijving|Tijd|Voorgangers
    Lp.|Nazwa operacji|Czas [s]|Poprzedniki
    Görev No|İşlem Adı|Süre (sn)|Öncül Görevler
    No|Elemen Kerja|Waktu Baku (detik)|Pendahulu
    №|Операция|Время, с|Предшествующие операции
    工序号|工序名称|作业时间(秒)|紧前工序
    作業番号|作業名|時間|先行作業
    번호|작업명|작업시간|선행작업
    ลำดับ|ชื่องาน|เวลา (วินาที)|งานก่อนหน้า
"""
UNKNOWN = [("Rif", "Heiti", "Lengd", "Undanfarar"), ("ა", "ბ", "გ", "დ"), ("c1", "c2", "c3", "c4")]


@pytest.mark.parametrize("headers", [line.strip() for line in KNOWN.strip().splitlines()])
@pytest.mark.parametrize("order", [(0, 1, 2, 3), (3, 2, 1, 0)])
def test_known_headers_in_any_order_need_no_guess(headers, order):
    reading = reads_as_fan(as_csv([[row[k] for k in order] for row in plain(headers.split("|"))]))
    assert reading.warnings == ()
    assert reading.instance.tasks[0].name == "Place base"


@pytest.mark.parametrize("headers", UNKNOWN)
@pytest.mark.parametrize("order", [(0, 1, 2, 3), (1, 0, 3, 2), (0, 3, 2), (2, 3, 1, 0)])
def test_unknown_headers_are_inferred_with_a_warning(headers, order):
    rows = [["Bíll 7"], [], *([row[k] for k in order] for row in plain(headers))]
    assert reads_as_fan(as_csv(rows)).warnings


@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
@pytest.mark.parametrize("ids", [NUMBERS, list("ABCDEFGHIJKL"), [f"Task {n}" for n in NUMBERS]])
def test_a_table_without_headers_keeps_its_first_task(separator, ids):
    assert reads_as_fan(as_csv(plain(ids=ids)[1:], separator), ids=ids).header_row == 0


def test_unknown_headers_over_models_and_other_figures():
    others = [
        ("Röð", NUMBERS),
        ("Frávik", [round(t / 9, 2) for t in TIMES]),
        ("Stöð", [1 + k // 3 for k in range(12)]),
    ]
    rows = table(("Rif", [f"R{n}" for n in NUMBERS]), *others, *MODELS.items(), ("Undan", lists(each="R{}")))
    reading = reads_as_mixed_fan(as_csv(rows), ids=[f"R{n}" for n in NUMBERS], demand=None)
    assert any("Frávik" in warning for warning in reading.warnings)


OTHER = [
    "Sequence", "Std. Dev.", "Standard deviation (s)", "Skill level", "Labour cost", "Operators", "Priority",
    "Standardabweichung", "Rating %", "Variance", "No. of workers", "Cumulative time", "Station time", "Qty",
    "time_std", "Height mm",
]  # fmt: skip


@pytest.mark.parametrize("header", OTHER)
def test_other_figures_are_not_models(header):
    extra = [header, *(1 + 7 * n % 3 for n in NUMBERS)]
    reads_as_fan(as_csv([[*row, cell] for row, cell in zip(plain(), extra, strict=True)]))
    reads_as_mixed_fan(as_csv([[*row, cell] for row, cell in zip(mixed(), extra, strict=True)]), demand=None)


@pytest.mark.parametrize(
    ("headers", "names"),
    [
        (("A", "B", "C"), None),
        (("S", "M", "L"), None),
        (("Model 1", "Model 2", "Model 3"), None),
        (("Standard", "Max", "Basic"), None),
        (("Side table", "Chair", "Step stool"), None),
        (("Sedan", "Station wagon", "Next Gen"), None),
        (("100", "200", "300"), None),
        (("T1", "T2", "T3"), None),
        (("X-200 (s)", "X-300 (s)", "X-400 (s)"), ("X-200", "X-300", "X-400")),
        (("Time A", "Time B", "Time C"), ("A", "B", "C")),
        (("Cycle time A", "Cycle time B", "Cycle time D"), ("A", "B", "D")),
        (("time_desk", "time_floor", "time_wall"), ("desk", "floor", "wall")),
        (("Basic time", "Standard time", "Deluxe time"), ("Basic", "Standard", "Deluxe")),
        (
            ("Zeit Modell A [s]", "Zeit Modell B [s]", "Zeit Modell C [s]"),
            ("Modell A", "Modell B", "Modell C"),
        ),
        (("Time (Desk)", "Time (Floor)", "Time (Wall)"), ("Desk", "Floor", "Wall")),
    ],
)
def test_models_are_named_by_their_headers(headers, names):
    line = reads_as_mixed_fan(as_csv(mixed(headers)), demand=None).instance
    assert tuple(model.name for model in line.models) == (names or headers)


@pytest.mark.parametrize("header", ["Average", "Weighted time", "Total", "Mean time (s)"])
def test_a_column_worked_out_from_the_models_is_not_one(header):
    rows = [[*row, cell] for row, cell in zip(mixed(), [header, *TIMES], strict=True)]
    reads_as_mixed_fan(as_csv(rows), demand=None)


def test_a_time_study_gives_its_standard_time_and_says_so():
    observed = [
        (name, [t * 0.9 for t in TIMES]) for name in ("Obs 1", "Obs 2", "Observed time", "Normal time")
    ]
    rows = table(("Task", NUMBERS), *observed, ("Standard time", TIMES), ("Pred", lists()))
    assert "Standard time" in reads_as_fan(as_csv(rows)).warnings[0]


@pytest.mark.parametrize(
    "top",
    [
        [["Task", "Name", "Time (s)", "", "", "Predecessors"], ["", "", *MODELS, ""]],
        [["", "", "Time (s)", "", "", ""], ["Task", "Name", *MODELS, "Predecessors"]],
        [["Task", "Name", *MODELS, "Predecessors"], ["-", "-", "s", "s", "s", "-"]],
        [["Task", "Name", *MODELS, "Predecessors"], ["", "", "sec", "sec", "sec", ""]],
        [["Task", "Name", *MODELS, "Immediate"], ["No.", "", "[s]", "[s]", "[s]", "predecessors"]],
    ],
)
def test_headers_may_take_two_rows(top):
    line = reads_as_mixed_fan(as_csv([*top, *mixed()[1:], ["Demand", "", *DEMAND]])).instance
    assert ([model.name for model in line.models], line.time_unit) == (list(MODELS), "s")


def test_each_model_may_head_its_own_times_and_links():
    rows = table(
        ("", NUMBERS), *(c for times in MODELS.values() for c in (("Time", times), ("Pred", lists())))
    )
    reads_as_mixed_fan(as_csv([["Task", "Desk", "", "Floor", "", "Wall", ""], *rows]), demand=None)


def test_merged_titles_headers_and_times():
    def merge(book):
        page = book.worksheets()[0]
        page.merge_range("A1:F1", "Fan line, task times")
        page.merge_range("C2:E2", "Time (s)")
        for letter, header in {"A": "Task", "B": "Name", "F": "Predecessors"}.items():
            page.merge_range(f"{letter}2:{letter}3", header)
        page.merge_range("C15:E15", 19)

    times = [[*column[:-1], 19] for column in MODELS.values()]
    reads_as_fan(as_xlsx([[], [], ["", "", *MODELS], *mixed()[1:]], merge), times=times)


def test_titles_headings_totals_and_notes_are_not_tasks():
    header, *tasks = plain()
    rows = [
        ["Process sheet"],
        ["Product:", "Fan", "Date:", "2026-01-05"],
        ["Operation", "Assembly", "Shift", 2],
        [],
        header,
        ["Base"],
        *tasks[:6],
        ["", "Subtotal base", 83],
        [],
        header,
        ["", "Head"],
        *tasks[6:],
        ["", "", 174.5],
        ["Average", "", 14.54],
        [],
        ["Operators", "", 5],
        ["Checked by planning", " on Monday"],
    ]
    assert reads_as_fan(as_csv(rows)).header_row == 5


def test_a_total_that_was_numbered_like_a_task():
    reads_as_fan(as_csv([*plain(), [13, "TOTAL", 174.5]]))


def test_empty_columns_and_rows_may_stand_anywhere():
    rows = [cells for row in plain() for cells in (["", row[0], "", *row[1:3], "", row[3]], [])]
    reads_as_fan(as_csv(rows))


def test_tasks_may_run_across_the_sheet():
    reads_as_fan(as_csv(zip(*plain(), strict=True)))
    across = [
        ["Model", *NUMBERS, "Demand"],
        *([m, *t, d] for (m, t), d in zip(MODELS.items(), DEMAND, strict=True)),
    ]
    reads_as_mixed_fan(as_csv([*across, ["Predecessors", *lists()]]))
    reads_as_mixed_fan(as_csv(across), arcs=[])


def test_the_column_that_links_refer_to_holds_the_ids():
    letters = list("ABCDEFGHIJKL")
    reads_as_fan(
        as_csv(table(("No.", NUMBERS), ("Task", letters), ("Time", TIMES), ("Pred", lists(ids=letters)))),
        ids=letters,
    )
    reads_as_fan(as_csv([[index, *row] for index, row in zip(["", *range(12)], plain(), strict=True)]))


def test_names_serve_as_ids_or_rows_are_numbered():
    reads_as_fan(as_csv(table(("Task", NAMES), ("Time", TIMES), ("After", lists(ids=NAMES)))), ids=NAMES)
    assert "numbered" in reads_as_fan(as_csv([row[1:] for row in plain()])).warnings[0]


@pytest.mark.parametrize(
    "name", ["Mix", "Total check", "Cycle", "Sum", "Start", "Time stamp", "Demand valve"]
)
def test_a_task_may_be_named_like_a_label(name):
    for place in (0, 4):
        ids = [*NAMES[:place], name, *NAMES[place + 1 :]]
        reads_as_fan(as_csv(table(("ID", NUMBERS), ("Name", ids), ("Time", TIMES), ("After", lists()))))
        reads_as_fan(as_csv(table(("Task", ids), ("Time", TIMES), ("After", lists(ids=ids)))), ids=ids)


def test_outline_headings_are_not_tasks():
    ids = [f"{1 + k // 6}.{1 + k % 6}" for k in range(12)]
    header, *tasks = plain(ids=ids)
    reads_as_fan(as_csv([header, [1, "Base"], *tasks[:6], [2, "Head", 91.5], *tasks[6:]]), ids=ids)


def test_every_guess_can_be_overridden():
    rows = [["Task", "Time", "Pred"], [1, 1, ""], [], *plain(("Key", "Text", "Stock", "Next"))]
    overrides = {"header_row": 4, "columns": {"stock": "time", "D": "predecessors", 2: "ignore"}}
    assert reads_as_fan(as_csv(rows), **overrides).instance.tasks[0].name == ""


def test_an_ignored_model_leaves_the_others_and_given_times_replace_the_guess():
    times = list(MODELS.values())
    reads_as_fan(as_csv(mixed()), times=times[:2], columns={"Wall": "ignore"})
    reads_as_fan(as_csv(mixed(("Desk", "Floor", "Cost"))), times=times[2:], columns={"Cost": "time"})
    reads_as_fan(as_csv(mixed(("Time", "Floor", "Wall"))), times=times[2:], columns={"Wall": "time"})


@pytest.mark.parametrize(
    ("overrides", "word"),
    [
        ({"columns": {"Nope": "time"}}, "no column 'Nope'"),
        ({"columns": {"Time": "clock"}}, "no role 'clock'"),
        ({"columns": {1: "id", 2: "id"}}, "Only one column"),
        ({"header_row": 99}, "Row 99"),
        ({"header_row": -1}, "header row"),
        ({"sheet": "Nope"}, "no sheet"),
        ({"decimal": ";"}, "decimal mark"),
        ({"separator": "::"}, "one character"),
        ({"encoding": "nope"}, "no text encoding"),
    ],
)
def test_a_wrong_override_is_named(overrides, word):
    assert word in problems_of(as_csv(plain()), **overrides)


def test_all_problems_are_reported_at_once_with_their_rows():
    rows = plain(times=[12, "soon", -21, "", *TIMES[4:]], links=lists(links=[*BEFORE[:5], [9], *BEFORE[6:]]))
    rows[7][3], rows[12][0] = "4,55", ""
    reading = understand(as_csv(rows))
    expected = ["row 3", "'soon'", "row 4", "-21", "row 5", "row 8", "'55'", "row 13", "6 -> 8 -> 9 -> 6"]
    assert [word for word in expected if word not in "\n".join(reading.problems)] == []
    assert [column.role for column in reading.columns] == ["id", "name", "time", "predecessors"]
