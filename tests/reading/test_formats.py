"""Encodings, separators, kinds of workbook, JSON task lists, benchmark files and the limits."""

import io
import json
import zipfile
from pathlib import Path

import pandas as pd
import pytest
import xlwt

import mmulb
from mmulb.opening import understand
from tests.reading.fan import (
    ARCS,
    BEFORE,
    DEMAND,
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
    reads_as_mixed_fan,
)  # fmt: skip

RECORDS = [
    {"id": n, "name": NAMES[n - 1], "time": TIMES[n - 1], "predecessors": BEFORE[n - 1]} for n in NUMBERS
]
BY_MODEL = [{model: times[k] for model, times in MODELS.items()} for k in range(12)]
ARC_LINES = "\n".join(f"{a},{b}" for a, b in ARCS)
TIME_LINES = "\n".join(f"{n} {time}" for n, time in zip(NUMBERS, TIMES, strict=True))
ALB = (
    "<number of tasks>\n12\n\n<cycle time>\n45\n<order strength>\n0,3\n"
    f"<task times>\n{TIME_LINES}\n<precedence relations>\n{ARC_LINES}\n<end>"
)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *(
            (name, ["Fuß prüfen", "ประกอบฐาน"])
            for name in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
        ),
        ("cp1252", ["Fuß prüfen", "Größe wählen"]),
        ("cp1252", ["Fixer à 90°", "Contrôle – pièce"]),
        ("cp1250", ["Montaż śruby", "Złożyć obudowę"]),
        ("cp1251", ["Установить основание", "Проверка"]),
        ("cp1254", ["Tabanı yerleştir", "Kapağı tak"]),
        ("cp874", ["ประกอบฐานพัดลม", "ติดตั้งมอเตอร์"]),
        ("cp932", ["ベースを置く", "モーターを取り付ける"]),
        ("gbk", ["安装底座", "检查电机和开关"]),
        ("cp949", ["베이스 놓기", "모터 장착"]),
    ],
)
def test_encodings(encoding, names):
    rows = plain()
    rows[1][1], rows[2][1] = names
    reading = reads_as_fan(as_csv(rows, ";", encoding))
    assert [task.name for task in reading.instance.tasks[:2]] == names
    assert bool(reading.warnings) != encoding.startswith("utf")


@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
@pytest.mark.parametrize("end", [b"\n", b"\r", b"\r\r\n"])
def test_separators_and_line_ends_with_decimal_commas(separator, end):
    rows = plain(times=[str(time).replace(".", ",") for time in TIMES])
    assert reads_as_fan(as_csv(rows, separator).replace(b"\r\n", end)).warnings == ()


def test_stray_bytes_in_utf8_do_not_garble_the_rest():
    content = as_csv(plain()).replace(b"base", "Fuß".encode()).replace(b"feet", b"F\xfc\xdfe\x00")
    assert [task.name for task in reads_as_fan(content).instance.tasks[:2]] == ["Place Fuß", "Fit Füße"]


def test_a_declared_separator_is_not_a_row():
    assert reads_as_fan(b"sep=~\r\n" + as_csv(plain(), "~")).header_row == 1


@pytest.mark.parametrize(
    "form", ["| {} | {} | {} | {} |", "{:<6}{:<17}{:>5}   {}", "{0} {2} {3}", '"{}", "{}", "{}", "{}"']
)
def test_pasted_text(form):
    lines = [form.format(*map(str, row)) for row in plain()]
    lines.insert(1, "|---|---|---|---|" if "|" in form else "")
    reads_as_fan("\n".join(lines).encode())


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ('id,name,time\n1,"Cut,4\n2,Bend,5\n', "Row 2"),
        ('id,name,time\n1,"Cut,4\n2,Bend,5\n3,Weld",6\n4,Pack,7\n', "Row 2"),
        ("id,name,time\n1,Cut,4\n2,Bend,5,5\n3,Weld,6\n", "row 3"),
        ("id,name,time,predecessors\n", "empty"),
        (" \n,,,\n", "empty"),
        ("Dear colleague, please find the times attached.", "No column of task times"),
        ("\x00\x01\x02binary", "neither text"),
        ('{"tasks": [{"id": 1,}]}', "line 1"),
        ('[{"id": 1, "time": 2, "time": 3}]', "twice"),
        ('[{"id": 1, "time": 2}, {"id": 2, "time": NaN}]', "item 2"),
        ("[" * 100_000, "nested"),
    ],
    ids=lambda text: text[:20],
)
def test_broken_text_is_refused(text, word):
    assert word in problems_of(text.encode())


def test_a_cell_that_may_have_slipped_gets_a_warning():
    assert "row 4" in understand(b"id,time,pred,tool\n1,4,,a\n2,5,1,b\n3,6,1,2,\n4,7,3,c").warnings[0]


def test_xls_and_ods():
    book, old, open_document = xlwt.Workbook(), io.BytesIO(), io.BytesIO()
    page = book.add_sheet("Fan")
    for down, row in enumerate(plain()):
        for across, cell in enumerate(row):
            page.write(down, across, cell)
    book.save(old)
    pd.DataFrame(plain()).to_excel(open_document, engine="odf", header=False, index=False)
    assert reads_as_fan(old).sheet == "Fan"
    assert reads_as_fan(open_document).header_row == 1


@pytest.mark.parametrize("name", ["errors.xls", "errors.ods"])
def test_a_formula_that_fails_is_not_a_blank(name):
    """As LibreOffice saves =1/0 in C3, =#REF! in D4, and the true blank ="" in C5."""
    problems = problems_of(Path(__file__).with_name("spreadsheets") / name).splitlines()
    assert len(problems) == 2
    assert "row 3, column C" in problems[0] and "row 4, column D" in problems[1]


def test_a_formula_without_a_saved_value_is_not_a_blank():
    out = io.BytesIO()
    pd.DataFrame(plain(links=["", "=A2", *lists()[2:]])).to_excel(
        out, engine="openpyxl", header=False, index=False
    )
    assert "row 3, column D" in problems_of(out)


@pytest.mark.parametrize(
    "data",
    [
        RECORDS,
        {"name": "Fan", "Tasks": RECORDS},
        {"data": {"line": {"operations": RECORDS}}},
        {str(r["id"]): {"duration": r["time"], "depends_on": r["predecessors"]} for r in RECORDS},
        {"tasks": {str(r["id"]): {"time": r["time"], "after": r["predecessors"]} for r in RECORDS}},
        {key: [record[key] for record in RECORDS] for key in RECORDS[0]},
        plain(),
        [dict(zip(plain()[0], row, strict=True)) for row in plain()[1:]],
        [
            record | {"predecessors": [{"id": n} for n in record["predecessors"]] or None}
            for record in RECORDS
        ],
        {"tasks": [{"id": r["id"], "time": r["time"]} for r in RECORDS], "precedence": ARCS},
        {
            "nodes": [{"id": r["id"], "time": r["time"]} for r in RECORDS],
            "edges": [{"source": a, "target": b} for a, b in ARCS],
        },
        {
            "tasks": dict(zip(NUMBERS, TIMES, strict=True)),
            "predecessors": dict(zip(NUMBERS, BEFORE, strict=True)),
        },
        {"task_times": TIMES, "arcs": ARCS},
        {"tasks": NUMBERS, "times": TIMES, "precedences": ARCS},
    ],
)
def test_json_task_lists(data):
    reads_as_fan(json.dumps(data).encode())


def test_json_lines_and_ids_that_look_like_numbers():
    reads_as_fan("\n".join(map(json.dumps, RECORDS)).encode())
    line = understand(b'[{"id": 1.1, "time": 1.250}, {"id": 1.10, "time": 2, "after": [1.1]}]').instance
    assert (line.mean_times, line.arcs) == ({"1.1": 1.25, "1.10": 2}, (("1.1", "1.10"),))


@pytest.mark.parametrize(
    "models",
    [
        {"demand": dict(zip(MODELS, DEMAND, strict=True))},
        {"models": [{"name": name, "demand": amount} for name, amount in zip(MODELS, DEMAND, strict=True)]},
        {"models": list(MODELS), "demand": DEMAND},
    ],
)
@pytest.mark.parametrize(
    "form",
    [
        dict,
        lambda times: [{"model": m, "time": t} for m, t in times.items()],
        lambda times: list(times.values()),
    ],
)
def test_json_with_models(models, form):
    tasks = [
        {"id": r["id"], "times": form(t), "predecessors": r["predecessors"]}
        for r, t in zip(RECORDS, BY_MODEL, strict=True)
    ]
    line = reads_as_mixed_fan(json.dumps({"cycleTime": 45, **models, "tasks": tasks}).encode()).instance
    assert ([model.name for model in line.models], line.cycle_time) == (list(MODELS), 45)


def test_alb_under_any_name_with_a_cycle_time_or_stations():
    assert reads_as_fan(ALB.replace("\n", "\r\n").encode(), filename="fan.txt").instance.cycle_time == 45
    reading = reads_as_fan(ALB.replace("<cycle time>\n45", "<number of stations>\n4").encode())
    assert (reading.instance.cycle_time, reading.stations) == (None, 4)


@pytest.mark.parametrize(
    "end", [b"", b"\n-1,-1\n\x1a", b"\n-1,-1\nPfeile gel\x94scht:\n12,1\n", b"\nA remark"]
)
def test_in2_up_to_its_end_mark(end):
    reads_as_fan("\n".join(["12", *map(str, TIMES), ARC_LINES]).encode() + end)


@pytest.mark.parametrize(
    ("old", "new", "word"),
    [
        ("\n12\n", "\n13\n", "13 tasks"),
        ("3 21", "3 soon", "Line 11"),
        ("11,12", "11,13", "13"),
        ("1,2", "1,2\n2,1", "loop"),
    ],
)
def test_a_broken_alb_is_refused(old, new, word):
    assert word in problems_of(ALB.replace(old, new).encode())


def test_every_kind_of_source(tmp_path):
    path = tmp_path / "fan.csv"
    path.write_bytes(as_csv(plain()))
    with path.open("rb") as binary, path.open(encoding="utf-8") as text:
        lines = {mmulb.read(source) for source in (path, str(path), binary, binary, text)}
    assert [line.name for line in lines] == ["fan"]
    with pytest.raises(mmulb.InputError, match="Cannot open"):
        mmulb.read(tmp_path / "missing.csv")


def test_read_warns_of_its_guesses():
    with pytest.warns(mmulb.InputWarning, match="No precedence"):
        mmulb.read(b"Task,Time\n1,4\n2,5")


def grid(tasks, models):
    rows = ([n, *(5 + n * m % 7 for m in range(models))] for n in range(tasks))
    return as_csv([["Task", *(f"Model {m}" for m in range(models))], *rows])


def test_the_limits_on_tasks_models_and_bytes():
    assert len(understand(grid(2000, 1)).instance.tasks) == 2000
    assert len(understand(grid(5, 100)).instance.models) == 100
    assert "2,000" in problems_of(grid(2001, 1))
    assert "2,000" in problems_of(grid(30_000, 1))
    assert "100" in problems_of(grid(5, 101))
    assert "5 MB" in problems_of(b" " * (5 * 2**20 + 1))
    assert "limits" in problems_of(b"," * 3000 + b"\n1,2" * 3000)


@pytest.mark.parametrize(("cell", "word"), [("XFD1048576", "far from the table"), ("H600000", "H600000")])
def test_one_far_away_cell_does_not_exhaust_memory(cell, word):
    assert word in problems_of(as_xlsx(plain(), lambda book: book.worksheets()[0].write(cell, "x")))


def test_a_workbook_that_expands_too_far_or_is_cut_short_is_refused():
    packed = io.BytesIO(as_xlsx(plain()))
    assert "damaged" in problems_of(packed.getvalue()[:2000])
    with zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", bytes(61 * 2**20))
    assert "60 MB" in problems_of(packed)
