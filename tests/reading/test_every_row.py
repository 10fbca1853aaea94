"""Nothing vanishes: each row with a time is a task, or is listed with a reason and can be taken back."""

import random

import pytest

from mmulb.opening import understand
from tests.reading.fan import NAMES, TIMES, as_csv, plain, problems_of, reads_as_fan, table

VERBS = ["Fit", "Pick", "Drive", "Scan", "Wipe", "Clip", "Press"]
THINGS = ["cover", "screws", "hinge", "label", "cable", "seal", "frame", "motor", "lid"]
HEADERS = [
    ("No.", "Station", "Description", "Time (s)", "Category", "Total", "Subtotal"),
    ("Nr.", "Arbeitsplatz", "Beschreibung", "Zeit", "Kategorie", "Summe", "Zwischensumme"),
    ("序号", "工位", "作业内容", "时间", "类别", "合计", "小计"),
]


def plant_sheet(rng):
    """Rows, and the times of those that are tasks by their row numbers. Many add up their neighbours."""
    *headers, total, subtotal = rng.choice(HEADERS)
    shown = [k for k in range(5) if k in (2, 3) or rng.random() < 0.6]
    has_headings, has_subtotals, has_gaps, restarts = (rng.random() < 0.4 for _ in range(4))
    rows, tasks = [["", "", "Line 4", "", ""], [""] * 5] * (rng.random() < 0.5) + [headers], {}
    for station in range(1, rng.randint(3, 9)):
        rows += [["", "", f"Section {station}", "", ""]] * has_headings
        times = []
        for step in range(rng.randint(2, 8)):
            summed = times[-rng.randint(2, 8) :]
            times.append(sum(summed) if step > 1 and rng.random() < 0.3 else rng.randint(1, 12))
            name = f"{rng.choice(VERBS)} {rng.choice(THINGS)}"
            number = step + 1 if restarts else len(tasks) + 1
            rows.append([number, station, name, times[-1], rng.choice(["VA", "NVA"])])
            tasks[len(rows)] = times[-1]
        rows += [["", "", rng.choice([subtotal, total, ""]), sum(times), ""]] * has_subtotals
        rows += [[""] * 5] * has_gaps
    if rng.random() < 0.5:
        rows += [["", "", total, sum(tasks.values()), ""], ["", "", "Bottleneck", 12, ""]]
    return [[row[k] for k in shown] for row in rows], tasks, shown.index(3)


@pytest.mark.parametrize("seed", range(3))
def test_generated_sheets_lose_no_task_and_gain_none(seed):
    rng = random.Random(seed)
    for _ in range(60):
        rows, tasks, _ = plant_sheet(rng)
        reading = understand(as_csv(rows))
        line = reading.require_instance()
        assert {row: line.mean_times[task] for row, task in reading.task_rows.items()} == tasks, rows
        assert not [warning for warning in reading.warnings if "add up to" in warning], rows


@pytest.mark.parametrize("seed", range(3))
def test_whatever_stands_in_a_sheet_each_row_is_a_task_or_listed(seed):
    rng, taken_back = random.Random(seed), 0
    for _ in range(60):
        rows, _, column = plant_sheet(rng)
        for _ in range(rng.randint(1, 5)):
            odd = [rng.choice(["", "", "", "Takt", "Total", "Demand", "Max", "see note", 7]) for _ in rows[0]]
            odd[column] = rng.choice([3, 12, 45])
            rows.insert(rng.randint(0, len(rows)), odd)
        reading = understand(as_csv(rows))
        if reading.instance is None:
            continue
        listed = {row.row: row for row in reading.left_out if row.reason}
        filled = {n for n, row in enumerate(rows, 1) if any(cell != "" for cell in row)} - {
            reading.header_row
        }
        assert sorted([*reading.task_rows, *listed]) == sorted(filled), rows
        assert set(reading.task_rows.values()) == set(reading.instance.index)
        if timed := [n for n, row in listed.items() if row.has_time and n > reading.header_row]:
            assert timed[-1] in understand(as_csv(rows), keep_rows=timed[-1:]).task_rows, rows
            taken_back += 1
    assert taken_back > 20


def test_arithmetic_alone_only_raises_a_doubt():
    content = as_csv([*table(("Task", NAMES), ("Time", TIMES)), ["Kokku", sum(TIMES)]])
    reading = understand(content)
    assert "Kokku" in reading.instance.index and "--skip-row 14" in reading.warnings[0]
    assert reads_as_fan(content, ids=NAMES, arcs=[], skip_rows=[14]).left_out[0].label == "Kokku"


def test_a_row_is_taken_back_even_from_the_settings():
    content = as_csv([*table(("Task", NAMES), ("Time", TIMES)), ["Takt", 45]])
    assert [(row.row, row.has_time) for row in understand(content).left_out] == [(14, True)]
    line = understand(content, keep_rows=[14]).instance
    assert (line.mean_times["Takt"], line.cycle_time) == (45, None)
    assert "Row 99" in problems_of(content, keep_rows=[99])


@pytest.mark.parametrize(
    "rows",
    [
        lambda total: [*plain(), ["Total", "", total]],
        lambda total: [["Total work content (s)", total], [], *plain()],
        lambda total: [[f"Total SMV: {total}"], *plain()],
        lambda total: [plain()[0], ["", "Summe", total], *plain()[1:]],
        lambda total: [*plain()[:7], ["", "Subtotal", 83], *plain()[7:], ["", "Subtotal", total - 83]],
    ],
)
def test_a_stated_total_is_checked(rows):
    assert reads_as_fan(as_csv(rows(174.5))).warnings == ()
    (warning,) = reads_as_fan(as_csv(rows(190))).warnings
    assert "but its tasks add up to" in warning


@pytest.mark.parametrize("spare", ["", 0])
def test_the_spare_rows_of_a_form_are_listed(spare):
    for columns in (slice(None), slice(None, None, 2)):
        rows = [row[columns] for row in [*plain(), *([n, "", spare, ""] for n in range(13, 21))]]
        reading = understand(as_csv(rows))
        assert (len(reading.instance.tasks), len(reading.left_out)) == (12, 8)


def test_a_spare_row_that_a_link_names_lacks_its_time():
    assert "task 3 has no time" in problems_of(b"Task,Time,Next\n1,4,2\n2,5,3\n3,,")


def test_the_titles_of_stations_may_carry_their_totals():
    rows = [["Task", "Time"], ["Station 1", 17], ["Pick", 5], ["Screw", 12], ["Station 2", 9], ["Test", 9]]
    line = understand(as_csv(rows)).instance
    assert dict(line.current_stations) == {"Pick": 1, "Screw": 1, "Test": 2}
    assert dict(line.station_labels) == {1: "Station 1", 2: "Station 2"}
