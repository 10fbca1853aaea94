"""Columns of times that are stations, readings or parts, and a task's optional fields."""

import statistics

import pytest

from mmulb.opening import understand
from tests.reading.fan import (
    MODELS,
    NAMES,
    NUMBERS,
    TIMES,
    as_csv,
    as_xlsx,
    lists,
    mixed,
    reads_as_fan,
    table,
)

STATIONS = [k // 4 for k in range(12)]
SCATTER = [-0.1, 0.05, 0, 0.1, -0.05]
WASTE = [2, 0, 3, 14.5, 0, 1, 0, 11, 2, 0, 5, 0]
VALUE = [time - waste for time, waste in zip(TIMES, WASTE, strict=True)]


def with_columns(*columns):
    return table(("Task", NUMBERS), ("Name", NAMES), *columns, ("Predecessors", lists()))


def by_station(headers, stations=STATIONS, blank=""):
    return [
        (header, [time if at == k else blank for time, at in zip(TIMES, stations, strict=True)])
        for k, header in enumerate(headers)
    ]


def readings(headers, scale=1):
    shares = [[1 + SCATTER[(k + row) % 5] for row in range(12)] for k in range(5)]
    columns = [[round(time * scale * s, 4) for time, s in zip(TIMES, own, strict=True)] for own in shares]
    return list(zip(headers, columns, strict=True))


@pytest.mark.parametrize("blank", ["", 0, "-"])
@pytest.mark.parametrize(
    "headers",
    [
        ("Station 1", "Station 2", "Station 3"),
        ("Operator A", "Operator B", "Operator C"),
        ("OP10", "OP20", "OP30"),
        ("Vormontage", "Prüfung", "Packen"),
        ("工位1", "工位2", "工位3"),
        ("Stöð A", "Stöð B", "Stöð C"),
    ],
)
def test_one_figure_a_row_is_todays_line(headers, blank):
    reading = reads_as_fan(as_csv(with_columns(*by_station(headers, blank=blank))))
    line = reading.instance
    assert list(line.current_stations.values()) == [at + 1 for at in STATIONS]
    assert (tuple(line.station_labels.values()), reading.questions) == (headers, {})


@pytest.mark.parametrize("label", ["Total", "", "Samtals"])
def test_a_yamazumi_with_two_rows_of_headers_and_its_totals(label):
    sums = [sum(TIMES[k : k + 4]) for k in (0, 4, 8)]
    body = table(("", NAMES), *by_station([1, 2, 3]))
    reading = reads_as_fan(as_csv([["Work element", "Operator"], *body, [label, *sums]]), ids=NAMES, arcs=[])
    assert [row.row for row in reading.left_out if row.row > 2] == [15]
    assert not any("add up" in warning for warning in reading.warnings)


def test_stations_may_repeat_a_column_of_times():
    line = reads_as_fan(as_csv(with_columns(("Time", TIMES), *by_station("ABC")))).instance
    assert set(line.current_stations.values()) == {1, 2, 3}


def test_small_times_under_stations_are_not_links():
    line = understand(b"No,Left,Middle,Right\n1,7,,\n2,9,,\n3,,1,\n4,,2,\n5,,,3\n6,,,4").instance
    assert (line.arcs, list(line.mean_times.values())) == ((), [7, 9, 1, 2, 3, 4])


@pytest.mark.parametrize(
    "headers",
    [
        [f"Obs {n}" for n in range(1, 6)],
        [f"Cycle {n} (s)" for n in range(1, 6)],
        [f"{n}. Messung" for n in range(1, 6)],
        [f"第{n}次" for n in range(1, 6)],
        [f"T{n}" for n in range(1, 6)],
        ["1st", "2nd", "3rd", "4th", "5th"],
        ["I", "II", "III", "IV", "V"],
        ["Observations", "", "", "", ""],
        [1, 2, 3, 4, 5],
    ],
    ids=str,
)
def test_readings_give_one_time_and_its_deviation(headers):
    line = reads_as_fan(as_csv(with_columns(*readings(headers)))).instance
    assert line.tasks[0].deviation == pytest.approx(12 * statistics.stdev(SCATTER), rel=1e-4)
    mean, rating = ("Average", [time * 0.8 for time in TIMES]), ("Rating %", [110] * 12)
    for standard in ("Standard time", "Tiempo tipo", "Staðaltími"):
        rows = with_columns(*readings(headers, 0.8), mean, rating, (standard, TIMES))
        line = reads_as_fan(as_csv(rows)).instance
        assert line.tasks[0].deviation == pytest.approx(12 * statistics.stdev(SCATTER), rel=1e-4)


def test_readings_in_seconds_beside_a_standard_time_in_minutes():
    rows = with_columns(*readings([f"Reading {n} (s)" for n in range(1, 6)], 50), ("SMV (min)", TIMES))
    line = reads_as_fan(as_csv(rows)).instance
    assert (line.time_unit, round(line.tasks[0].deviation, 2)) == ("min", 0.95)


@pytest.mark.parametrize(
    "headers",
    [
        ("VA", "NVA"),
        ("Value added (s)", "Non-value added (s)"),
        ("Work time", "Walk time"),
        ("Wertschöpfend", "Verschwendung"),
        ("Hauptzeit", "Nebenzeit"),
        ("Valor agregado", "Desperdicio"),
        ("增值时间", "非增值时间"),
        ("Montage", "Muda"),
    ],
)
def test_value_and_waste_add_up(headers):
    line = reads_as_fan(as_csv(with_columns(*zip(headers, (VALUE, WASTE), strict=True)))).instance
    categories = [task.category for task in line.tasks]
    assert categories[0] == "" != categories[1] != categories[3] != ""


def test_each_model_may_have_its_parts():
    parts = [("VA", VALUE), ("NVA", WASTE), ("VA", TIMES), ("NVA", [1] * 12)]
    rows = [["", "", "Desk", "", "Floor"], *with_columns(*parts)]
    line = reads_as_fan(as_csv(rows), times=[TIMES, [time + 1 for time in TIMES]]).instance
    assert [model.name for model in line.models] == ["Desk", "Floor"]


@pytest.mark.parametrize("headers", [("Min", "Sec"), ("Minuten", "Sekunden"), ("Time (min)", "Time (s)")])
def test_minutes_and_seconds_add_up(headers):
    rows = with_columns((headers[0], [k % 2 for k in range(12)]), (headers[1], TIMES))
    line = reads_as_fan(as_csv(rows), times=[[time + 60 * (k % 2) for k, time in enumerate(TIMES)]]).instance
    assert (line.time_unit, line.task_fields) == ("s", ())


@pytest.mark.parametrize(
    "headers",
    [("Current", "Proposed"), ("Time before (s)", "Time after (s)"), ("Ist", "Soll"), ("改善前", "改善后")],
)
def test_a_proposal_is_not_a_model(headers):
    reading = reads_as_fan(as_csv(with_columns((headers[0], TIMES), (headers[1], [t - 1 for t in TIMES]))))
    assert headers[1] in reading.warnings[0]


def test_where_it_stays_unclear_the_option_is_named_and_decides():
    content = as_csv(with_columns(("Virði", VALUE), ("Sóun", WASTE)))
    assert "--times" in understand(content).questions["times"]
    assert understand(content).questions["times"] in understand(content).warnings
    parts = understand(content, times="parts")
    assert (list(parts.instance.mean_times.values()), parts.questions) == (TIMES, {})
    assert len(understand(content, times="models").instance.models) == 2
    assert "not 'days'" in understand(content, times="days").problems[0]


def test_models_that_are_plainly_models_raise_no_question():
    assert understand(as_csv(mixed())).questions == {}
    assert understand(as_csv(mixed(("Model 1", "Model 2", "Model 3")))).questions == {}


def test_models_in_blocks_side_by_side_are_matched_by_id():
    blocks = [
        [
            [model, "", ""],
            ["Task", "Time", "Pred"],
            *([n, t, ""] for n, t in zip(NUMBERS, own, strict=True) if t),
        ]
        for model, own in MODELS.items()
    ]
    rows = [[cell for block in blocks for cell in [*block, *[[""] * 3] * 3][k]] for k in range(14)]
    line = reads_as_fan(as_csv(rows), times=list(MODELS.values()), arcs=[]).instance
    assert [model.name for model in line.models] == list(MODELS)


@pytest.mark.parametrize(
    "headers",
    [
        ("Time (s)", "Equipment", "Machine time (s)", "Deviation", "Category"),
        ("time", "equipment", "machine_time", "deviation", "category"),
        ("Manual time", "M/C type", "Auto time", "Std. dev.", "VA/NVA"),
        ("Handzeit", "Betriebsmittel", "Maschinenzeit", "Standardabweichung", "Kategorie"),
        ("Tiempo", "Máquina", "Tiempo de máquina", "Desviación estándar", "Categoría"),
        ("作业时间", "设备", "机器时间", "标准差", "类别"),
    ],
)
def test_optional_fields_are_picked_up_aloud(headers):
    cells = (TIMES, ["Press", "manual", "-"] * 4, [30, "", ""] * 4, [1.5, 0.5] * 6, ["Check", "VA"] * 6)
    reading = reads_as_fan(as_csv(with_columns(*zip(headers, cells, strict=True))))
    fields = [(t.equipment, t.machine_time, t.deviation, t.category) for t in reading.instance.tasks[:2]]
    assert fields == [("Press", 30, 1.5, "Check"), ("", 0, 0.5, "VA")]
    (said,) = reading.warnings
    assert all(f"'{header}'" in said for header in headers[1:])


def test_a_field_can_be_given_ignored_or_in_another_unit():
    content = as_xlsx(
        with_columns(("Time (s)", TIMES), ("Machine (min)", [0.5] * 12), ("Rig", ["A", "B"] * 6))
    )
    assert reads_as_fan(content).instance.tasks[0].machine_time == 30
    line = reads_as_fan(content, columns={"D": "ignore", "Rig": "equipment"}).instance
    assert [field.name for field in line.task_fields] == ["equipment"]


def test_a_total_that_includes_the_machine_does_not_load_the_operator():
    parts = [("Manual", VALUE), ("Auto", [40] * 12), ("Walk", WASTE), ("Total", [t + 40 for t in TIMES])]
    assert reads_as_fan(as_csv(with_columns(*parts))).instance.tasks[0].machine_time == 40


def test_a_faulty_field_does_not_refuse_the_file():
    reading = reads_as_fan(as_csv(with_columns(("Time", TIMES), ("Machine time", ["ask", *[5] * 11]))))
    assert "row 2, column D" in reading.warnings[0]


def test_operators_are_stations_unless_they_are_a_head_count():
    for cells, stations in ((["A"] * 6 + ["B"] * 6, {1, 2}), ([1, 2, 1] * 4, set())):
        line = reads_as_fan(as_csv(with_columns(("Time", TIMES), ("Operator", cells)))).instance
        assert set(line.current_stations.values()) == stations


def test_stations_in_blocks_side_by_side():
    rows = [["Station 1", "", "Station 2"], ["Task", "Time"] * 2, ["Pick", 5, "Test", 9], ["Screw", 12]]
    assert dict(understand(as_csv(rows)).instance.current_stations) == {"Pick": 1, "Screw": 1, "Test": 2}


def test_one_kind_of_equipment_may_be_spelt_in_several_ways():
    rows = with_columns(("Time", TIMES), ("Machine", ["snls", "SNLS", "SNLS.", "SNLS"] * 3))
    assert {task.equipment for task in reads_as_fan(as_csv(rows)).instance.tasks} == {"SNLS"}


def test_a_faulty_reading_beside_a_standard_time_is_named():
    rows = with_columns(*readings([f"Obs {n}" for n in range(5, 0, -1)]), ("Standard time", TIMES))
    rows[2][3] = "about 9"
    assert any("row 3, column D" in warning for warning in reads_as_fan(as_csv(rows)).warnings)
