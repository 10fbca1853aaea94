"""Tables as papers, textbooks, time studies and programs lay them out."""

import json

import pytest

from mmulb.opening import understand
from tests.reading import fan
from tests.reading.fan import ARCS, BEFORE, MODELS, NAMES, NUMBERS, TIMES, as_csv, lists, plain, reads_as_fan

AFTER = [[later for earlier, later in ARCS if earlier == task] for task in NUMBERS]


def folded(rows, height, gap=0):
    headers, *body = rows
    parts = [[headers, *body[top : top + height]] for top in range(0, len(body), height)]
    parts[-1] += [["-"] * len(headers)] * (len(parts[0]) - len(parts[-1]))
    return [[cell for row in across for cell in (*row, *[""] * gap)] for across in zip(*parts, strict=True)]


def with_times(*columns):
    return as_csv(fan.table(("Task", NUMBERS), *columns, ("Predecessors", lists())))


def shifted(by):
    return [time + by for time in TIMES]


@pytest.mark.parametrize(("height", "gap"), [(6, 0), (7, 1), (5, 0)])
def test_parts_side_by_side_are_one_table(height, gap):
    assert reads_as_fan(as_csv([["Table 2"], *folded(plain(), height, gap)])).warnings == ()
    fan.reads_as_mixed_fan(as_csv(folded(fan.mixed(), height, gap)), demand=None)


def test_a_fault_in_the_second_part_is_named_where_it_stands():
    rows = plain(times=[*TIMES[:7], "soon", *TIMES[8:]])
    assert "row 3, column G: the time of task 8" in fan.problems_of(as_csv(folded(rows, 6)))


@pytest.mark.parametrize("rule", ["|:--|--:|:-:|---|", "|-|-|-|-|"])
def test_markdown_with_short_rules(rule):
    headers, *body = (f"| {' | '.join(map(str, row))} |" for row in plain())
    reads_as_fan("\n".join([headers, rule, *body]).encode())


@pytest.mark.parametrize(
    ("header", "links"),
    [
        ("Must precede", AFTER),
        ("Task after", AFTER),
        ("Task before", BEFORE),
        ("Tasks that must precede", BEFORE),
    ],
)
def test_the_whole_header_gives_the_direction(header, links):
    rows = plain(("Task", "Name", "Time", header), links=lists(links=links))
    assert reads_as_fan(as_csv(rows)).warnings == ()


@pytest.mark.parametrize(("header", "links"), [("Before", BEFORE), ("Precedence", AFTER)])
def test_a_header_used_in_the_other_sense_gets_a_warning(header, links):
    reading = understand(as_csv(plain(("Task", "Name", "Time", header), links=lists(links=links))))
    assert "every link runs up the table" in reading.warnings[0]


@pytest.mark.parametrize(
    ("joint", "none"), [("، ", "لا يوجد"), ("・", "没有"), (",", "set()"), (",", "nincs")]
)
def test_other_ways_to_list_and_to_say_none(joint, none):
    assert reads_as_fan(as_csv(plain(links=lists(joint, none=none)))).warnings == ()


def test_a_list_that_may_have_lost_its_zero_to_a_decimal_comma():
    def warnings(listed, mark):
        times = [str(time).replace(".", mark) for time in TIMES]
        return understand(as_csv(plain(times=times, links=[*lists()[:10], listed, "11"]), ";")).warnings

    (warning,) = warnings("7,1", ",")
    assert "row 12" in warning and "7,10" in warning
    assert warnings("7,10", ",") == warnings("7, 1", ",") == warnings("7,1", ".") == ()


def test_ids_typed_as_decimals_are_found_by_their_whole_numbers():
    ids = [f"{task}.0" for task in NUMBERS]
    assert reads_as_fan(as_csv(plain(ids=ids, links=lists())), ids=ids).warnings == ()


@pytest.mark.parametrize("ids", [NUMBERS, NAMES])
def test_a_total_is_known_by_its_sum_in_any_language(ids):
    rows = fan.table(("Task", ids), ("Time", TIMES), ("Predecessors", lists(";", ids=ids)))
    reading = reads_as_fan(as_csv([*rows, ["Kokku", sum(TIMES), ""]]), ids=ids)
    assert "'Kokku' is taken for a note or a total" in reading.warnings[0]


def test_a_word_among_numbered_tasks_is_a_task_only_if_a_link_names_it():
    rows = [["Task", "Time", "Predecessors"], ["Unpack", 3, ""], [1, 4, "unpack"], [2, 9, 1], [3, 5, 2]]
    reading = understand(as_csv([*rows, ["Bottleneck", 9, ""]]))
    assert [task.id for task in reading.instance.tasks] == ["Unpack", "1", "2", "3"]
    assert "'Bottleneck'" in reading.warnings[0]


@pytest.mark.parametrize(
    "columns",
    [
        [("Rüstzeit", [5] * 12), ("Personalzeit", TIMES)],
        [("VA", shifted(-2)), ("NVA", [2] * 12), ("Total time", TIMES)],
        [("Manual", shifted(-3)), ("Auto", shifted(-5)), ("Walk", [1] * 12), ("Total", TIMES)],
        [("Optimistic", shifted(-2)), ("Expected time", TIMES), ("Pessimistic", shifted(2))],
        [("Min", shifted(-1)), ("Max", shifted(2)), ("Avg", TIMES)],
    ],
)
def test_parts_and_extremes_of_a_time_are_not_models(columns):
    assert "are not used" in reads_as_fan(with_times(*columns)).warnings[0]


def test_products_may_be_called_like_parts_of_a_time():
    reads_as_fan(with_times(("Manual", TIMES), ("Auto", shifted(2))), times=(TIMES, shifted(2)))


def test_a_mean_and_a_deviation_under_each_model():
    columns = [pair for times in MODELS.values() for pair in (("Mean", times), ("SD", [0.5] * 12))]
    above = ["", *(cell for model in MODELS for cell in (model, ""))]
    reading = fan.reads_as_mixed_fan(as_csv([above]) + with_times(*columns), demand=None)
    assert [model.name for model in reading.instance.models] == list(MODELS)


def test_hungarian_is_not_taken_for_western_text():
    rows = plain(("Művelet", "Megnevezés", "Idő", "Előzmény"))
    assert reads_as_fan(as_csv(rows, ";", "cp1250")).columns[2].header == "Idő"


def test_json_as_pandas_saves_it():
    columns = {"task": NUMBERS, "time": TIMES, "pred": lists()}
    reads_as_fan(json.dumps({name: dict(enumerate(cells)) for name, cells in columns.items()}).encode())


def test_json_with_a_graph_of_successors():
    tasks, graph = (dict(zip(NUMBERS, values, strict=True)) for values in (TIMES, AFTER))
    reads_as_fan(json.dumps({"tasks": tasks, "graph": graph}).encode())


@pytest.mark.parametrize("first", [0, 1])
def test_bare_json_times_count_as_their_links_do(first):
    ids = range(first, first + 12)
    arcs = [[ids[a - 1], ids[b - 1]] for a, b in ARCS]
    before = [[ids[task - 1] for task in tasks] for tasks in BEFORE]
    for links in ({"arcs": arcs}, {"predecessors": before}):
        reads_as_fan(json.dumps({"times": TIMES, **links}).encode(), ids=ids)


def test_json_by_model():
    def tasks(times):
        return [{"id": task, "time": times[task - 1], "after": BEFORE[task - 1]} for task in NUMBERS]

    demands = zip(MODELS, fan.DEMAND, strict=True)
    models = [{"name": name, "demand": demand, "tasks": tasks(MODELS[name])} for name, demand in demands]
    fan.reads_as_mixed_fan(json.dumps({"models": models}).encode())
    lists_by_model = {"tasks": NUMBERS, "times": MODELS, "arcs": ARCS}
    fan.reads_as_mixed_fan(json.dumps(lists_by_model).encode(), demand=None)


def test_a_web_page_named_as_a_workbook_says_what_to_do():
    assert "save it as xlsx" in fan.problems_of(b"<html><table><tr><td>Task<td>Time", filename="export.xls")
