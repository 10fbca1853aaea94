"""Routings, studies and other exports, with figures beside the times that are not times."""

import json
from itertools import accumulate
from pathlib import Path

import pytest

from mmulb import Instance, Model, Task
from mmulb.model.validation import MOST_LINKS
from mmulb.opening import understand
from mmulb.saving.write import to_table
from tests.reading.fan import (
    DEMAND,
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
    table,
)

CASES = Path(__file__).parent / "cases"
SETUP = [30, 10, 45, 5, 20, 15] * 2
ENDS = list(accumulate(TIMES))
STARTS = [0, *ENDS[:-1]]
RATES = [round(3600 / time) for time in TIMES]
WASTE = [2, 0, 3, 1, 0, 4] * 2
VALUE = [time - waste for time, waste in zip(TIMES, WASTE, strict=True)]


def with_columns(*columns):
    return as_csv(table(("Op", NUMBERS), ("Description", NAMES), *columns, ("Predecessors", lists())))


def times_of(content, **options):
    return [list(task.times.values()) for task in understand(content, **options).require_instance().tasks]


def clock(seconds):
    return f"8:{int(seconds) // 60:02}:{seconds % 60:04.1f}"


@pytest.mark.parametrize(
    "columns",
    [
        [("Setup", SETUP), ("Run", TIMES)],
        [("Setup Time", SETUP), ("Run Time", TIMES), ("Wait Time", WASTE), ("Move Time", [5] * 12)],
        [("SetupHrs", SETUP), ("RunHrs", TIMES), ("QueueHrs", WASTE)],
        [("setup_minutes", TIMES[::-1]), ("minutes_per_unit", TIMES), ("lot_size", SETUP)],
        [("Changeover (min)", SETUP), ("Cycle time (s)", TIMES)],
        [("std_setup_time", SETUP), ("std_run_time", TIMES), ("cost_per_hour", RATES)],
        [("Set-up time", SETUP), ("Machine time", TIMES)],
        [("Rüstzeit tr", SETUP), ("Stückzeit te", TIMES)],
        [("tr", SETUP), ("te", TIMES)],
        [("Tiempo de preparación", SETUP), ("Tiempo de ejecución", TIMES)],
        [("Fixed time", SETUP), ("Time per piece", TIMES)],
        [("Cycle time", TIMES), ("Pcs/Hr", RATES), ("Target", [170, 190] * 6)],
        [("Capacity", RATES), ("Avg. cycle", TIMES), ("Hourly target", RATES[::-1])],
        [("Afköst", RATES), ("Markmið", [170, 190] * 6), ("Cycle time", TIMES)],
        [("Shift length (min)", [480] * 12), ("Mean CT", TIMES), ("P90 CT", [t * 1.3 for t in TIMES])],
        [
            ("Planned minutes", [450] * 12),
            ("Median cycle min", TIMES),
            ("Max cycle min", [t + 3 for t in TIMES]),
        ],
        [("Tími", TIMES), ("Samtals", ENDS)],
        [("Manual time", TIMES), ("Total time", ENDS)],
        [("VA", VALUE), ("NVA", WASTE), ("Total", ENDS)],
        [("Elapsed time", ENDS), ("Lengd", TIMES)],
        [("Start time", STARTS), ("End time", ENDS), ("Lengd", TIMES)],
    ],
    ids=lambda columns: ", ".join(header for header, _ in columns),
)
def test_other_figures_are_not_the_times_and_are_named(columns):
    said = " ".join(reads_as_fan(with_columns(*columns)).warnings)
    assert [header for header, cells in columns if cells is not TIMES and f"'{header}'" not in said] == []


@pytest.mark.parametrize(
    "headers", [("Start", "End"), ("start_sec", "end_sec"), ("Time in", "Time out"), ("Frá", "Til")]
)
@pytest.mark.parametrize("written", [float, clock])
def test_time_stamps_give_the_times(headers, written):
    content = with_columns(
        *((h, list(map(written, c))) for h, c in zip(headers, (STARTS, ENDS), strict=True))
    )
    assert reads_as_fan(content).times == "stamps"


def test_time_stamps_may_have_pauses_but_not_run_backwards():
    starts = [start + 5 * k for k, start in enumerate(STARTS)]
    ends = [start + time for start, time in zip(starts, TIMES, strict=True)]
    reads_as_fan(with_columns(("Start", starts), ("Stop", ends)))
    assert "row 13" in problems_of(with_columns(("Start", starts), ("Stop", [*ends[:-1], 3])))


@pytest.mark.parametrize(
    "header", ["Item", "Part No", "item_code", "MaterialNumber", "Artikel", "routing_id", "product_id"]
)
@pytest.mark.parametrize("items", [(4711, 4712), ("PX-1", "PX-2")])
@pytest.mark.parametrize("steps", [("Op no", 10, 20, 30), ("Operation", "Cut", "Bend", "Weld")])
def test_the_routings_of_several_items_are_models(header, items, steps):
    rows = table(
        (header, [items[0]] * 3 + [items[1]] * 3), (steps[0], steps[1:] * 2), ("Run time", [4, 5, 6, 7, 8, 9])
    )
    assert times_of(as_csv(rows)) == [[4, 7], [5, 8], [6, 9]]


def test_steps_that_each_item_numbers_differently_are_matched_by_name():
    rows = [
        ["Item", "Op no", "Operation", "Time"],
        ["X1", 10, "Cut", 4],
        ["X1", 20, "Bend", 5],
        ["X1", 30, "Weld", 6],
    ]
    rows += [["X2", 10, "Cut", 7], ["X2", 20, "Weld", 9]]
    assert times_of(as_csv(rows)) == [[4, 7], [5, 0], [6, 9]]


@pytest.mark.parametrize("start", ["START", "root", "Anfang"])
@pytest.mark.parametrize("ids", [NUMBERS, [f"K{n:02}" for n in NUMBERS]])
def test_links_under_an_unknown_header_may_name_a_start(start, ids):
    reads_as_fan(
        as_csv(plain(("Code", "Name", "Time", "Undanfarar"), ids=ids, links=lists(ids=ids, none=start))),
        ids=ids,
    )


@pytest.mark.parametrize("header", ["Parent", "parent_id", "Belongs to"])
@pytest.mark.parametrize("total", ["", 15])
def test_a_parent_is_no_predecessor(header, total):
    rows = [
        ["ID", "Name", header, "Duration"],
        [1, "Stool", "", total],
        [2, "Turn", 1, 4],
        [3, "Bore", 1, 5],
        [4, "Oil", 1, 6],
    ]
    line = understand(as_csv(rows)).require_instance()
    assert (dict(line.mean_times), line.arcs) == ({"2": 4, "3": 5, "4": 6}, ())


def test_json_with_tasks_in_groups_or_in_variants():
    def tasks(*times, names="ABC"):
        return [{"name": f"Step {name}", "time": time} for name, time in zip(names, times, strict=False)]

    def read(data):
        return understand(json.dumps(data).encode()).require_instance()

    line = read(
        {
            "line": {
                "stations": [
                    {"name": "S1", "tasks": tasks(4, 5)},
                    {"name": "S2", "tasks": tasks(6, names="C")},
                ]
            }
        }
    )
    assert (list(line.mean_times.values()), list(line.current_stations.values())) == ([4, 5, 6], [1, 1, 2])
    assert read({"phases": [{"steps": tasks(4, 5)}, {"steps": tasks(6, names="C")}]}).total_time == 15
    for data in (
        {"Kettle": {"operations": tasks(4, 5)}, "Urn": {"operations": tasks(6, 7)}},
        {"variants": {"Kettle": {"tasks": tasks(4, 5)}, "Urn": {"tasks": tasks(6, 7)}}},
        {"lines": [{"name": "Kettle", "tasks": tasks(4, 5)}, {"name": "Urn", "tasks": tasks(6, 7)}]},
    ):
        assert dict(read(data).tasks[1].times) == {"Kettle": 5, "Urn": 7}


def test_json_with_lists_of_readings():
    tasks = [{"id": 1, "observations": [4, 6]}, {"id": 2, "observations": [7, 8, 9]}]
    assert times_of(json.dumps(tasks).encode()) == [[5], [8]]


@pytest.mark.parametrize("label", ["Takt", "TT", "Target", "Taktur"])
def test_one_figure_under_every_station_is_no_task(label):
    rows = [
        ["Task", "Op 1", "Op 2", "Op 3"],
        ["Pick", 6],
        ["Fold", "", 14],
        ["Stamp", "", "", 8],
        [label, 35, 35, 35],
    ]
    assert times_of(as_csv(rows)) == [[6], [14], [8]]


@pytest.mark.parametrize(
    "form",
    [
        [["Process name", "Assembly", "Operation no", 20], ["Part name", "Pump", "Cycle time", 45], []],
        [["Operation:", "Assembly", "Time:", "08:00"], ["Name:", "Ann", "Date:", "Monday"]],
        [["Task", "Assembly", "Name", "Ann"], []],
        [["Process", "Name", "Date", "Time"], ["Assembly", "Ann", "Monday", "08:00"], []],
    ],
)
@pytest.mark.parametrize("headers", [("Rif", "Heiti", "Lengd", "Undanfarar"), ("No", "Work", "Sec", "After")])
def test_the_labels_of_a_form_are_not_the_headers(form, headers):
    assert reads_as_fan(as_csv([*form, *plain(headers)])).header_row == len(form) + 1


@pytest.mark.parametrize(
    "stated",
    [
        ["Design cycle time", 45],
        ["Takt time", "45 sec/pc"],
        ["Takt time", "(s)", 45],
        ["T/T", "=", 45],
        [1, "Takt", 45, "s"],
    ],
)
def test_a_stated_cycle_time_wins_over_an_hourly_figure(stated):
    reading = reads_as_fan(as_csv([["Output per hour", 70], stated, [], *plain()]))
    assert reading.instance.cycle_time == 45 and "the stated cycle time is used" in reading.warnings[0]


def test_times_without_a_unit_take_that_of_the_takt():
    assert reads_as_fan(as_csv([["Takt (s)", 45], [], *plain()])).instance.time_unit == "s"


def test_a_stated_working_time_is_kept_with_the_demand():
    rows = [
        ["Available time", "6.25 h"],
        [],
        *mixed(("Desk (s)", "Floor (s)", "Wall (s)")),
        ["Demand", "", *DEMAND],
    ]
    assert understand(as_csv(rows)).instance.timing == (45, None, False, 22500)
    assert understand(as_csv([["Cycle time", 40], *rows])).instance.timing == (40, 45, False, 22500)


def test_key_points_safety_and_quality_make_one_note():
    notes = [("Key points", ["Flat side up", *["-"] * 11]), ("Safety", ["Gloves", "Glasses", *[""] * 10])]
    tasks = reads_as_fan(with_columns(("Time", TIMES), *notes)).instance.tasks
    assert [task.note for task in tasks[:3]] == [
        "Key points: Flat side up\nSafety: Gloves",
        "Safety: Glasses",
        "",
    ]
    assert reads_as_fan(with_columns(("Time", TIMES), notes[1])).instance.tasks[0].note == "Gloves"


def test_columns_for_bench_and_width_fix_the_benches():
    benches, widths = ("Bench", [f"B{1 + k // 4}" for k in range(12)]), ("Width (cm)", [120] * 8 + [60] * 4)
    cell = reads_as_fan(with_columns(("Time", TIMES), benches, widths)).instance.cell
    assert [(b.name, len(b.tasks), b.width) for b in cell.benches] == [
        ("B1", 4, 1.2),
        ("B2", 4, 1.2),
        ("B3", 4, 0.6),
    ]
    assert (
        reads_as_fan(with_columns(("Time", TIMES), widths, ("Workstation", benches[1]))).instance.cell is None
    )


def test_benches_that_break_the_precedence_are_refused_only_if_they_were_asked_for():
    content = with_columns(("Time", TIMES), ("Bench", [1, 2] * 6))
    reading = reads_as_fan(content)
    assert reading.instance.cell is None and "'Bench' are not used" in reading.warnings[0]
    assert "ench" in problems_of(content, columns={"Bench": "bench"})


def test_operators_who_work_on_both_legs_are_todays_stations():
    assert len(set(understand(CASES / "operator-column.csv").instance.current_stations.values())) == 6


def test_merged_cells_read_alike_in_ods_and_xlsx():
    ods, xlsx = (understand(CASES / f"merged.{kind}").instance for kind in ("ods", "xlsx"))
    assert (ods, ods.total_time) == (xlsx, 87)


def test_what_the_first_release_saved_as_csv_opens():
    assert list(understand(CASES / "old-NA-id.csv").instance.index)[1:4] == ["3..5", "#N/A", "Total"]
    rows = [[n, "", 1, ", ".join(map(str, range(n)))] for n in range(450)]
    line = understand(as_csv([["Task", "Name", "A", "Predecessors"], ["Demand", "", 1, ""], *rows])).instance
    assert len(line.arcs) > MOST_LINKS


@pytest.mark.parametrize(
    "task", ["a;b", "a, b", "q, z", "a b", "a|b", "1-2", "none", "0", "Total", "Demand", "1e+20", "[a]", "q,"]
)
def test_any_id_survives_csv(task):
    tasks = [
        Task(task, {"A": 1}),
        Task("q", {"A": 1}),
        Task("z", {"A": 1}, [task, "q"]),
        Task("y", {"A": 1}, ["q", "z"]),
    ]
    line = Instance(tasks, [Model("A")])
    assert understand(to_table(line)).instance == line


def test_a_second_list_or_sheet_is_not_dropped_without_a_word():
    extra = table(("Part", ["Screw", "Nut", "Clip"]), ("Stock", [40, 25, 10]))
    costs = table(("Task", NUMBERS), ("Cost", SETUP))
    said = reads_as_fan(as_xlsx({"Tasks": plain(), "Parts": extra, "Money": costs})).warnings
    assert [name for name in ("'Parts'", "'Cost'") if name not in " ".join(said)] == []
