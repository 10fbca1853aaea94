"""Times, models, demand, settings and today's stations."""

import datetime

import pytest

from mmulb.opening import understand
from tests.reading.fan import (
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
)

LONG = [
    [task, model, time, links]
    for model, times in MODELS.items()
    for task, time, links in zip(NUMBERS, times, lists(), strict=True)
    if time
]


def read_times(cells, header="Time", separator=";", **overrides):
    reading = understand(
        as_csv([["Task", header, "Pred"], *([k + 1, c, ""] for k, c in enumerate(cells))], separator),
        **overrides,
    )
    line = reading.require_instance()
    return list(line.mean_times.values()), line.time_unit, bool(reading.warnings)


@pytest.mark.parametrize(
    ("cells", "header", "expected"),
    [
        (["12 s", "8,5s", "3 sec."], "Time", ([12, 8.5, 3], "s", False)),
        (["0.5 min", "2min"], "Time", ([0.5, 2], "min", False)),
        (["12 s", "0.5 min", "1m 24s", "1'30\"", "PT1M5S"], "Time", ([12, 30, 84, 90, 65], "s", False)),
        (["12", "0.5 min"], "Time (s)", ([12, 30], "s", False)),
        (["12", "9 s"], "Time", ([12, 9], "s", True)),
        (["1:24", "0:08.5", "1:00:00"], "Time", ([84, 8.5, 3600], "s", False)),
        (["1:24", "0:08"], "Time (mm:ss)", ([84, 8], "s", False)),
        (["1:24", "0:08"], "Time (h:mm)", ([5040, 480], "s", False)),
        (["1.5", ".5", "1e2"], "Minutes", ([1.5, 0.5, 100], "min", False)),
        (["300", "250"], "Time [TMU]", ([300, 250], "TMU", False)),
        (["1.234,5", "2.000", "1 250"], "Time", ([1234.5, 2000, 1250], "", False)),
        (["1,234.5", "2,000", "1'250"], "Time", ([1234.5, 2000, 1250], "", False)),
        (["0,250", "1,250"], "Time", ([0.25, 1.25], "", False)),
        (["735", "1,960"], "Time", ([735, 1960], "", True)),
        (["2", "1,960"], "Time", ([2, 1.96], "", True)),
        (["１２", "0"], "Time", ([12, 0], "", False)),
    ],
)
def test_times_as_people_type_them(cells, header, expected):
    assert read_times(cells, header) == expected


def test_the_decimal_mark_can_be_given():
    assert read_times(["735", "1,960"], decimal=",") == ([735, 1.96], "", False)


@pytest.mark.parametrize(
    "cell",
    ["12 kg", "1.2.3", "5-7", "50%", "inf", "1e999", "nan", "(5)", "1.5 min", datetime.date(2026, 5, 8)],
)
def test_what_is_no_clear_time_is_refused_with_its_row(cell):
    assert "row 2" in problems_of(as_xlsx(plain(times=[cell, *TIMES[1:]])))


def test_models_in_different_units_come_to_seconds():
    line = understand(b"Task,Desk (s),Wall (min),Pred\n1,30,0.5,\n2,12,0.25,1").instance
    assert (dict(line.tasks[1].times), line.time_unit) == ({"Desk": 12, "Wall": 15}, "s")


def test_a_column_may_give_each_time_its_unit():
    assert understand(b"Task,Time,Unit\n1,30,s\n2,2,min").instance.mean_times == {"1": 30, "2": 120}


def test_clock_cells_that_may_be_minutes_and_seconds_get_a_warning():
    def as_clock(book):
        book.worksheets()[0].write_column(
            "B2", [datetime.time(1, 24), datetime.time(0, 48)], book.add_format({"num_format": "h:mm"})
        )

    assert "5040 s" in understand(as_xlsx([["Task", "Time"], [1], [2]], as_clock)).warnings[0]


@pytest.mark.parametrize(
    "label",
    [
        "Demand",
        "Daily demand (units)",
        "Volume per shift",
        "Stückzahl",
        "Model mix",
        "Qty/day",
        "Units per day",
    ],
)
@pytest.mark.parametrize("at", [0, 1, 13])
@pytest.mark.parametrize("column", [0, 1])
def test_demand_as_a_row_anywhere(label, at, column):
    rows = mixed()
    rows.insert(at, [*([label, ""] if column == 0 else ["", label]), *DEMAND])
    assert reads_as_mixed_fan(as_csv([*rows, ["Total", "", 174.5, 164.5, 186.5]])).warnings == ()


@pytest.mark.parametrize(
    ("cells", "demand"),
    [
        (["60%", "30 %", "10%"], [60, 30, 10]),
        ([0.6, 0.3, 0.1], [0.6, 0.3, 0.1]),
        (["1,200", "600", "200 pcs"], [1200, 600, 200]),
    ],
)
def test_demand_in_shares_or_thousands(cells, demand):
    reads_as_mixed_fan(as_csv([*mixed(), ["Demand", "", *cells]]), demand=demand)


@pytest.mark.parametrize(
    "demand",
    [
        [
            ("Product", "Quantity", "Mix %"),
            ("wall", 50, 10),
            ("DESK", 300, 60),
            ("Model Floor", 150, 30),
            ("Total", 500, 100),
        ],
        [("Model", *MODELS), ("Demand", *DEMAND)],
        [(f"Demand {name}", amount) for name, amount in zip(MODELS, DEMAND, strict=True)],
    ],
)
def test_demand_as_a_table_of_its_own(demand):
    reads_as_mixed_fan(as_xlsx({"Plan": demand, "Line": mixed()}))
    reads_as_mixed_fan(as_csv([*mixed(), [], *demand]))
    reads_as_mixed_fan(as_csv([*demand, [], *mixed()]))


@pytest.mark.parametrize("name", ["Demand", "Blað"])
@pytest.mark.parametrize(
    "rows",
    [
        list(zip(MODELS, DEMAND, strict=True)),
        [list(MODELS), DEMAND],
        [("Gerð", "Magn"), *zip(MODELS, DEMAND, strict=True)],
    ],
)
def test_a_demand_sheet_without_known_headers(name, rows):
    reads_as_mixed_fan(as_xlsx({name: rows, "Line": mixed()}))


def test_a_demand_names_a_model_whatever_its_header():
    reads_as_mixed_fan(as_csv([*mixed(("Level", "Weight", "Order")), ["Demand", "", *DEMAND]]))


@pytest.mark.parametrize(
    ("demand", "word"),
    [
        ([["Demand", "", 300, "lots", 50]], "'lots'"),
        ([["Demand", "", 300, -1, 50]], "'-1'"),
        ([["Demand", "", 0, 0, 0]], "no demand"),
        ([[], ["Model", "Demand"], ["Desk", 3], ["Flor", 2], ["Wall", 1]], "'Flor'"),
    ],
)
def test_bad_demand_is_refused(demand, word):
    assert word in problems_of(as_csv([*mixed(), *demand]))


def test_demand_and_totals_may_be_labelled_at_the_right():
    rows = [[*row[2:], row[0]] for row in [*mixed(), ["Demand", "", *DEMAND, ""], ["Total", "", 1, 2, 3, ""]]]
    reads_as_mixed_fan(as_csv(rows))


def test_a_model_left_out_of_the_demand_gets_none():
    assert (
        "Wall" in reads_as_mixed_fan(as_csv([*mixed(), ["Demand", "", 3, 2]]), demand=[3, 2, 0]).warnings[0]
    )


def test_a_cycle_time_that_is_no_number_is_reported():
    assert "'about 45'" in reads_as_fan(as_csv([["Cycle time", "about 45"], *plain()])).warnings[0]


def test_missing_demand_is_worth_a_warning():
    assert "count equally" in reads_as_mixed_fan(as_csv(mixed()), demand=[1, 1, 1]).warnings[0]


@pytest.mark.parametrize(
    "headers",
    [
        ("Task", "Variant", "Time", "Pred"),
        ("Task", "Type", "Time", "Pred"),
        ("Rif", "Gerð", "Lengd", "Undan"),
    ],
)
def test_a_row_for_each_model(headers):
    reads_as_mixed_fan(as_csv([headers, *LONG]), demand=None)
    reads_as_mixed_fan(as_csv([[row[1], row[0], *row[2:]] for row in [headers, *LONG]]), demand=None)


def test_rows_for_models_with_demand_and_values_given_once():
    amount = dict(zip(MODELS, DEMAND, strict=True))
    header = ["Task", "Model", "Time", "Pred", "Demand"]
    reads_as_mixed_fan(as_csv([header, *([*row, amount[row[1]]] for row in LONG)]))
    for column, rows in ((1, LONG), (0, sorted(LONG, key=lambda row: row[0]))):
        once = [
            [c if k != column or above[k] != c else "" for k, c in enumerate(row)]
            for above, row in zip([header, *rows], rows, strict=False)
        ]
        reads_as_mixed_fan(as_csv([header[:4], *once]), demand=None)


def test_a_titled_block_for_each_model():
    rows = []
    for model in MODELS:
        rows += [
            [f"Model: {model}"],
            ["Task", "Time", "Pred"],
            *([r[0], *r[2:]] for r in LONG if r[1] == model),
            [],
        ]
    assert [model.name for model in reads_as_mixed_fan(as_csv(rows), demand=None).instance.models] == list(
        MODELS
    )


def test_a_station_may_be_written_once_for_its_tasks():
    line = understand(b"Station,Task,Time\n1,a,4\n,b,3\n2,c,2\n,d,2").instance
    assert dict(line.current_stations) == {"a": 1, "b": 1, "c": 2, "d": 2}


def test_one_time_and_the_models_that_need_the_task():
    needs = [[time if floor else 0 for time, floor in zip(TIMES, MODELS["Floor"], strict=True)]]
    listed = ["All" if time else "Desk" for time in needs[0][:-1]] + ["Desk, Floor"]
    common = [("Task", NUMBERS), ("Time", TIMES), ("Pred", lists())]
    reads_as_fan(as_csv(table(*common, ("Models", listed))), times=[TIMES, *needs])
    ticks = [("Model A", ["x"] * 12), ("Model B", ["x" * bool(time) for time in needs[0]])]
    reads_as_fan(as_csv(table(*common, *ticks)), times=[TIMES, *needs])


def test_a_sheet_for_each_model_but_not_for_each_version():
    sheets = {m: [["Task", "Time", "Pred"], *([r[0], *r[2:]] for r in LONG if r[1] == m)] for m in MODELS}
    assert reads_as_mixed_fan(as_xlsx(sheets), demand=None).warnings
    versions = as_xlsx({"Rev 2": sheets["Desk"], "Rev 1": sheets["Wall"]})
    assert "Rev 1" in reads_as_fan(versions).warnings[0]
    assert reads_as_fan(versions, sheet="rev 1", times=[MODELS["Wall"]]).warnings == ()


def test_names_and_links_on_one_sheet_and_times_on_another():
    tasks = table(("Task", NUMBERS), ("Name", NAMES), ("Pred", lists()))
    reading = reads_as_mixed_fan(
        as_xlsx({"Tasks": tasks, "Times": table(("Task", NUMBERS), *MODELS.items())}), demand=None
    )
    assert reading.instance.tasks[0].name == "Place base"


def test_hidden_and_unrelated_sheets_are_passed_over():
    parts = [["Item", "Description", "Stock"], *([n, f"Screw M{n}", 37 * n % 50] for n in range(1, 40))]
    shifts = [["Shift", "Start time", "End time"], ["Early", "6:00", "14:00"], ["Late", "14:00", "22:00"]]
    sheets = {
        "Old": plain(times=MODELS["Wall"]),
        "Parts": parts,
        "Shifts": shifts,
        "Empty": [],
        "Fan": plain(),
    }

    def hide(book):
        book.worksheets()[1].activate()
        book.worksheets()[0].hide()

    assert reads_as_fan(as_xlsx(sheets, hide)).sheet == "Fan"


@pytest.mark.parametrize(
    "rows",
    [
        [["Cycle time", 45]],
        [["Takt time (s):", "", "45"]],
        [["Cycle time", 0.75, "min"]],
        [["Cycle time: 45 s"]],
        [["Fan line (takt = 0:45)"]],
        [["Line", "Fan", "Taktzeit", "45 s"]],
        [["Cycle time"], [45]],
        [["# cycle_time=45"]],
    ],
)
def test_a_stated_cycle_time_is_read_above_or_below_the_table(rows):
    tasks = plain(("Task", "Name", "Time (s)", "Pred"))
    for content in ([*rows, [], *tasks], [*tasks, [], *rows]):
        assert reads_as_fan(as_csv(content)).instance.cycle_time == 45


def test_settings_on_a_sheet_of_their_own_yield_to_the_options():
    content = as_xlsx(
        {"Settings": [["Layout", "Straight"], ["Time unit", "minutes"], ["Cycle time", 45]], "Tasks": plain()}
    )
    line = reads_as_fan(content).instance
    assert (line.layout, line.time_unit, line.cycle_time) == ("straight", "min", 45)
    line = reads_as_fan(content, cycle_time=50, layout="u").instance
    assert (line.layout, line.cycle_time) == ("u", 50)


def test_a_column_may_repeat_the_cycle_time():
    rows = [[*row, cell] for row, cell in zip(plain(), ["Takt", *[45] * 12], strict=True)]
    assert reads_as_fan(as_csv(rows)).instance.cycle_time == 45


@pytest.mark.parametrize(
    ("header", "labels", "guessed"),
    [
        ("Current station", [1, 2, 3], False),
        ("Workstation", ["WS1", "WS2", "WS3"], False),
        ("Station no.", [10, 20, 30], True),
        ("Poste", ["A", "B", "C"], True),
        ("Station", ["Base", "Motor", "Final"], True),
    ],
)
def test_todays_stations(header, labels, guessed):
    rows = [
        [cell, *row]
        for row, cell in zip(plain(), [header, *(labels[k // 4] for k in range(12))], strict=True)
    ]
    reading = reads_as_fan(as_csv(rows))
    assert dict(reading.instance.current_stations) == {str(k + 1): 1 + k // 4 for k in range(12)}
    assert bool(reading.warnings) == guessed
