"""What the explorer says about the selected balance, without a browser."""

from dataclasses import replace

import pytest

from mmulb import evaluate, solve
from mmulb.saving.summary import result_of_one
from mmulb.ui.common.state import Workspace
from tests.balances import planned_sewing_line
from tests.lines import jackson, line


@pytest.fixture(scope="module")
def result():
    return solve(jackson(), time_limit=20)


def opened(result):
    work = Workspace(result.instance)
    work.keep(result, "first")
    return work


def details(tab):
    return {"line-view": tab}


def said(test):
    return (
        " ".join(text.value for text in (*test.markdown, *test.caption))
        .replace("\\", "")
        .replace("\u2060", "")
    )


def test_a_proof_is_about_the_head_count_and_is_not_green(app, result):
    text = said(app("explore", opened(result)))
    assert "The work needs at least 5 operators: that is proven" in text and ":green" not in text
    unproven = said(app("explore", opened(replace(result, lower_bound=4))))
    assert "has not ruled out one with 4 operators" in unproven and "that is proven" not in unproven


def test_a_proof_of_the_cycle_time_stands_above_the_run_s_own_balances_only(app, result):
    work = opened(replace(result, cycle_time_bound=10))
    assert "no shorter cycle time" in said(app("explore", work))
    work.select(evaluate(jackson(), [[task] for task in jackson().order]))
    assert "no shorter cycle time" not in said(app("explore", work))


def test_operators_and_equipment_are_counted_where_stations_are_shared(app):
    cell = planned_sewing_line()
    test = app("explore", Workspace(cell.instance, selected=cell))
    assert test.metric[0].value == str(cell.head_count) != str(len(cell.stations))
    assert all(f"{many} × {kind}" in said(test) for kind, many in cell.equipment_needed.items())


def test_comparing_two_does_not_count_a_renumbered_station_as_moved(app):
    today = line([1, 1, 2, 2], [(1, 2), (2, 3), (3, 4)], 2, current_stations={str(k): k for k in range(1, 5)})
    work = Workspace(today)
    work.select(evaluate(today, [["1", "2"], ["3"], ["4"]]))
    test = app("explore", work, details("Compared with another balance"))
    figures, moves = (table.value for table in test.dataframe)
    assert list(figures["Operators"]) == ["4", "3"]
    assert len(moves) == 1


def test_a_run_of_one_balance_is_not_asked_to_run_again_for_a_comparison(app):
    test = app(
        "explore", opened(solve(line([1], [], 2), time_limit=20)), details("Compared with another balance")
    )
    assert "only balance" in test.alerts() and "Balance this line" not in [b.label for b in test.button]


def test_another_line_opens_on_its_picture(app, result):
    test = app("explore", opened(result), details("Compared with another balance"))
    test.work.load(jackson(name="Another"))
    test.work.keep(result, "second")
    assert [tab.label for tab in test.run().tabs if len(tab.children)] == ["The line"]


def test_the_assignment_names_sides_as_the_picture_does(app, result):
    table = app("explore", opened(result), details("Table of tasks")).dataframe[0].value
    assert set(table["Side"]) == {"Entrance leg", "Exit leg", "Bend"}
    assert list(table["Operator"].unique()) == list("12345")


def test_todays_line_is_offered_only_when_it_can_be_shown(app):
    today = jackson(current_stations=dict.fromkeys(jackson().order, 1))
    assert app(None, today).get("page_link")
    assert not app(None, today.replace(cycle_time=None)).get("page_link")


def test_real_output_leads_only_where_models_or_times_differ(app, result):
    plain = app("explore", opened(result))
    assert [metric.label for metric in plain.metric] == ["Operators", "Efficiency"]
    assert [tab.label for tab in plain.tabs] == ["The line", "Board", "Improve"]
    mixed = evaluate(line([(9, 1), (9, 1)], [(1, 2)], 5, (1, 1)), [["1"], ["2"]])
    test = app("explore", Workspace(mixed.instance, selected=mixed)).finish_jobs()
    assert [metric.label for metric in test.metric] == ["Operators", "Real output", "Efficiency"]
    assert "In one-piece flow this line makes 56% of the demand" in said(test) and len(test.tabs) == 4


def test_two_balances_are_compared_by_their_real_output_too(app):
    mixed = line([(9, 1), (9, 1)], [(1, 2)], 10, (1, 1), current_stations={"1": 1, "2": 2})
    test = app(
        "explore",
        Workspace(mixed, selected=evaluate(mixed, [["1", "2"]])),
        details("Compared with another balance"),
    )
    assert list(test.finish_jobs().dataframe[0].value["Output in one-piece flow"]) == ["111%", "100%"]


def test_the_list_for_a_phone_has_the_steps_in_order_and_the_spare_pieces(app):
    cell = planned_sewing_line()
    test = app("explore", Workspace(cell.instance, selected=cell, planned=cell))
    html = next(part.proto.json for part in test.get("bidi_component") if "<section" in part.proto.json)
    assert html.index("OP10") < html.index("Cross to the exit leg") < html.index("OP20")
    assert html.count("Then a rack") == 3 and "rack with 2 spare pieces" in html


def test_a_variation_of_the_line_goes_by_its_own_name(app, result):
    work = Workspace(jackson(12))
    work.keep(result_of_one(result.recommended), "Demand +20%", made_for=work.instance)
    assert "Demand +20% · cycle time 10" in said(app("explore", work))


def test_todays_line_is_the_real_one_beside_a_variation(app):
    real = line([4, 4, 4], cycle_time=10).replace(current_stations={"1": 1, "2": 1, "3": 2})
    work, alone = Workspace(real), evaluate(real.with_cycle_time(12), [["1", "2", "3"]])
    work.keep(result_of_one(alone), "1 operator", made_for=real)
    test = app("explore", work).button_group(key="shortcut").set_value("Today's line").run()
    assert test.work.selected.instance == real and "Today's line · cycle time 10" in said(test)
