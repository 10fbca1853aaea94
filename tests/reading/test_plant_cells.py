"""A cell is what the planner sees in it; a takt from a shift's figures; and files that are no tables."""

import io
import re
import zipfile

import pandas as pd
import pytest

from mmulb.opening import understand
from tests.reading.fan import DEMAND, TIMES, as_csv, as_xlsx, mixed, plain, problems_of, reads_as_fan

IN_SECONDS = plain(("Task", "Name", "Time (s)", "Pred"))


def respelt(content, change):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(out, "w") as new:
        for name in old.namelist():
            xml = old.read(name).decode()
            new.writestr(name, change(xml) if re.search("worksheets/sheet|content", name) else xml)
    return out.getvalue()


def with_cell(spelling, place="C3"):
    return respelt(as_xlsx(mixed()), lambda xml: re.sub(f'<c r="{place}".*?</c>', spelling, xml))


@pytest.mark.parametrize(
    ("spelling", "word"),
    [
        ("<c t='e' r='C3'>\n <v>#N/A</v>\n</c>", "#N/A"),
        ('<c r="C3" t = "e"><f>A1#</f><v>#SPILL!</v></c>', "#SPILL!"),
        ('<c r="C3"><f t="shared" si="0"/></c>', "never calculated"),
        ('<c s="0" r="C3" t="str"><f>B3</f></c>', "never calculated"),
        ('<c r="C3"><f aca="false">B3</f><v>0</v></c>', "never calculated"),
    ],
)
def test_a_cell_without_a_value_is_named_however_it_is_spelt(spelling, word):
    problems = problems_of(with_cell(spelling))
    assert "row 3, column C" in problems and word in problems


def test_a_name_that_was_never_calculated_is_not_kept():
    reading = understand(with_cell('<c r="B3"><f>X1</f><v>0</v></c>', "B3"))
    assert reading.instance.tasks[1].name == "" and "never calculated" in reading.warnings[0]


def test_a_model_of_nothing_but_such_formulas_is_not_dropped():
    rows = [[*row[:4], row[4] if k == 0 else f"=C{k + 1}*2", row[5]] for k, row in enumerate(mixed())]
    assert "row 2, column E" in problems_of(as_xlsx(rows))


def test_saved_results_count_and_an_uncalculated_total_does_no_harm():
    def calculate(book):
        for row, time in enumerate([0, *TIMES[1:]], 1):
            book.worksheets()[0].write_formula(row, 2, f"={time}", None, time)

    reads_as_fan(as_xlsx(plain(), calculate), times=[[0, *TIMES[1:]]])
    reads_as_fan(as_xlsx([*plain(), ["Total", "", "=SUM(C2:C13)"]]))


@pytest.mark.parametrize(
    ("code", "seconds"),
    [("0.00\\ \\m\\i\\n", 90), ('General" Min."', 90), ('#,##0.0"分";-0', 90), ('0.0" pcs"', 1.5)],
)
def test_a_unit_in_the_number_format(code, seconds):
    def format_cell(book):
        book.worksheets()[0].write("C2", 1.5, book.add_format({"num_format": code}))

    reads_as_fan(as_xlsx(IN_SECONDS, format_cell), times=[[seconds, *TIMES[1:]]])


def test_ods_cells_are_what_they_show():
    def with_first_time(cell):
        out = io.BytesIO()
        pd.DataFrame(plain(IN_SECONDS[0], times=[777, *TIMES[1:]])).to_excel(
            out, engine="odf", header=False, index=False
        )
        old = r'<table:table-cell[^>]*office:value="777.*?</table:table-cell>'
        return respelt(out.getvalue(), lambda xml: re.sub(old, cell, xml))

    minutes = 'office:value-type="float" office:value="0.2"><text:p>0,2 min</text:p></table:table-cell>'
    reads_as_fan(with_first_time(f"<table:table-cell {minutes}"))
    assert "never calculated" in problems_of(with_first_time('<table:table-cell table:formula="of:=1+1"/>'))


def test_merged_times():
    def merge(book):
        page = book.worksheets()[0]
        page.merge_range("B2:C2", "20 s")
        page.merge_range("B3:B4", 7)
        for column, cell in zip("ABC", (4, 8, 9), strict=True):
            page.merge_range(f"{column}5:{column}6", cell)

    reading = understand(as_xlsx([["Task", "Desk (s)", "Floor (s)"], [1], [2, "", 5], [3, "", 6]], merge))
    assert [list(task.times.values()) for task in reading.instance.tasks] == [
        [20, 20],
        [7, 5],
        [7, 6],
        [8, 9],
    ]
    assert "tasks 2 and 3 share a merged cell" in reading.warnings[0]


def test_a_stray_cell_on_another_sheet_is_only_mentioned():
    sheets = {"Notes": [["x"]], "Tasks": [row[:3] for row in plain()]}
    content = as_xlsx(sheets, lambda book: book.worksheets()[0].write("XFD1048576", 1))
    assert "Notes" in reads_as_fan(content, arcs=[]).warnings[0]


@pytest.mark.parametrize(
    "rows",
    [
        [["Pitch time", 45]],
        [["Available time (min)", 450], ["Daily demand", 600]],
        [["Working hours", 7.5], ["Target output", "600 pcs"]],
        [["Shift length", 8, "h"], ["Breaks", 30, "min"], ["Output per shift", 600]],
        [["Working time per shift", "450 min"], ["Shifts per day", 2], ["Demand per day", "1,200"]],
        [["Working time per day (h)", 7.5], ["Working days per month", 20], ["Monthly demand", 12000]],
        [["Arbeitszeit: 450 min"], ["Stückzahl: 600"]],
        [["Tiempo disponible (s)", 27000, "", "Demanda", 600]],
        [["Working minutes", "Target"], [450, 600]],
        [["Target / hour", 80]],
    ],
    ids=lambda rows: rows[0][0],
)
def test_a_takt_from_working_time_and_output(rows):
    for content in ([*rows, [], *IN_SECONDS], [*IN_SECONDS, [], *rows]):
        assert reads_as_fan(as_csv(content)).instance.cycle_time == 45


def test_the_models_demand_is_the_output_and_a_stated_takt_wins():
    rows = [["Available time", "6.25 h"], [], *mixed(), ["Demand", "", *DEMAND]]
    reading = understand(as_csv(rows))
    assert reading.instance.cycle_time == 45 and "375 min of working time for 500" in reading.warnings[0]
    assert understand(as_csv([["Takt", 40], *rows])).instance.cycle_time == 40


def test_figures_for_different_periods_give_no_takt():
    reading = understand(as_csv([["Working hours per day", 8], ["Annual demand", 9000], [], *IN_SECONDS]))
    assert reading.instance.cycle_time is None and "same period" in reading.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "cycle_time: 45\ntasks:\n"
        + "".join(f"  - id: {n}\n    time: 4\n    after: [1, 2]\n" for n in range(60)),
        "- id: 1\n  time: 4\n- id: 2\n  time: 5\n",
        "data;\nparam n := 60;\nparam t :=\n" + "".join(f"{n} 4\n" for n in range(60)) + ";",
        "n = 3;\ntimes = [4, 5, 6];\narcs = [|1, 2|2, 3|];",
        "".join(f"[[task]]\nid = {n}\ntime = 4\n" for n in range(40)),
        "import pulp\n\nfor task in range(3):\n    print(task, 4)\n",
        "<line><task id='1'>4</task></line>",
        "%PDF-1.7\n1 0 obj",
        "".join(f"Lorem ipsum {n} dolor sit amet, {'sed ' * (n % 4)}do {n}\n" for n in range(60)),
    ],
    ids=lambda text: text[:12],
)
def test_what_is_no_table_gets_one_line(text):
    (problem,) = understand(text.encode()).problems
    assert "not a table" in problem or "XML" in problem or "A table needs" in problem
