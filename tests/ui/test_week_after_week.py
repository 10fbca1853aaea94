"""Today's line keeps its plan, its names and one figure for its output, as its demand and times change."""

from dataclasses import replace

import pytest

from mmulb import evaluate, simulate
from mmulb.ui.common.state import Workspace
from mmulb.ui.storage.snapshot import workspace_of
from tests.ui.test_output import OUTPUT, captions, real_output, said, swinging
from tests.ui.test_stored_work import stored

DEMAND, SCENARIOS = {"what-if-tab": "Demand"}, {"what-if-tab": "Scenarios"}


@pytest.fixture
def work():
    return Workspace(swinging().instance.replace(current_stations={"1": 1, "2": 2, "3": 3}))


def today(work):
    return work.today(work.instance)


def plan_today(work):
    work.adopt(simulate(today(work), "BA", [0, 1]).balance)


def set_demand(work, *pieces):
    work.edit_line(work.instance.with_demand(dict(zip("AB", pieces, strict=True))))


def test_a_new_mix_gets_a_new_sequence_and_keeps_the_spare_pieces(app, work):
    plan_today(work)
    set_demand(work, 2, 2)
    assert work.with_plan(today(work)).launch[:2] == (("B", "A"), (0, 1))
    set_demand(work, 2, 1)
    sequence, spare, _ = work.with_plan(today(work)).launch
    assert (sorted(sequence), spare) == (["A", "A", "B"], (0, 1))
    assert "Your sequence does not fit the new mix" in captions(app("explore", work))
    set_demand(work, 1, 1)
    assert work.with_plan(today(work)).launch[:2] == (("B", "A"), (0, 1))


def test_a_typed_sequence_and_a_limit_change_todays_plan_no_more_than_they_must(app, work):
    plan_today(work)
    test = app("explore", work, OUTPUT).finish_jobs()
    test.text_input(key="plan-sequence").set_value("B B A A").run().finish_jobs()
    test.number_input(key="plan-limit").set_value(1).run().finish_jobs()
    assert work.with_plan(today(work)).launch[:2] == (tuple("BBAA"), (0, 1))
    test.number_input(key="plan-limit").set_value(0).run().finish_jobs()
    assert work.with_plan(today(work)).launch[:2] == (tuple("BBAA"), (0, 0))
    test.labelled("button", "Run without a plan").click().run()
    assert work.with_plan(today(work)).launch is None


def test_todays_line_has_one_name_when_it_comes_from_a_file(app, work):
    work.keep_balance(evaluate(today(work).instance), "saved")
    assert app("explore", work).caption[0].value.startswith("Today")
    work.edit(name="Next week")
    assert not [pills for pills in app("explore", work).pills if pills.key == "shortcut"]


def test_todays_plan_outlasts_a_look_at_another_balance_an_edit_and_a_reload(work):
    plan_today(work)
    work.select(simulate(evaluate(work.instance, [["1", "2"], ["3"]]), "AB", [4]).balance)
    work.edit(name="Next week")
    back = workspace_of(stored(work))
    assert back.with_plan(today(back)).launch.spare == (0, 1)
    assert back.with_plan(back.selected).launch.spare == (4,)


def test_every_page_gives_todays_line_the_output_of_the_plan_in_use(app, work):
    assert real_output(app("explore", work).finish_jobs()) == "67%"
    alerts = app("what_if", work, DEMAND).alerts()
    assert "Real output now: 67% of the demand without spare pieces" in alerts
    assert "Another plan would make 100% of the demand with 1 spare piece" in alerts
    test = app("what_if", work, SCENARIOS).labelled("button", "Keep today's line").click().run()
    assert test.dataframe[0].value["Real output"][0].startswith("67%")


def test_an_overloaded_line_gets_its_moves_without_a_new_demand(app, work):
    work.edit_line(work.instance.replace(current_stations={"1": 1, "2": 1, "3": 2}))
    assert app("explore", work).labelled("metric", "Efficiency").value == "overloaded"
    test = app("what_if", work, DEMAND).finish_jobs()
    assert "Move 1 task" in said(test)


@pytest.mark.parametrize(("button", "takt"), [("Make this today's line", 10), ("Make it today's line,", 20)])
def test_a_demand_that_was_tried_is_adopted_only_on_request(app, work, button, takt):
    test = app("what_if", work, DEMAND)
    test.labelled("number_input", "Demand changes").set_value(-50).run().finish_jobs()
    test.labelled("button", "Use this balance").click().run()
    test = app("explore", work)
    assert "for another demand" in test.alerts()
    test.labelled("button", button).click().run()
    assert work.instance.demand_takt == takt and "for another demand" not in test.alerts()


def test_a_scenario_says_that_the_line_has_changed_since(app, work):
    work.scenarios["Last week"] = today(work)
    assert "Made for" not in app("what_if", work, SCENARIOS).dataframe[0].value
    set_demand(work, 2, 1)
    work.scenarios["Now"] = today(work)
    assert list(app("what_if", work, SCENARIOS).dataframe[0].value["Made for"]) == ["another demand", ""]


def test_a_workbook_does_not_save_the_scenarios(app, work):
    work.scenarios["Last week"] = today(work)
    work.note_saved(work.instance, today(work))
    assert work.has_unsaved_work and workspace_of(stored(work)).has_unsaved_scenarios
    app("what_if", work, SCENARIOS).download_button(key="save-scenarios").click().run()
    assert not work.has_unsaved_work and not workspace_of(stored(work)).has_unsaved_work


def test_operators_are_numbered_along_the_line_on_request_and_keep_their_plan(app, work):
    plan_today(work)
    work.adopt(replace(today(work), labels=("4", "9", "2")))
    test = app("explore", work).labelled("button", "Number them along").click().run()
    assert today(work).names == ("1", "2", "3") and real_output(test) == "100%"


def test_a_rack_and_the_variation_stay_when_other_stations_are_joined(work):
    work.adopt(simulate(today(work), "BA", [3, 1], 0.1).balance)
    work.edit_line(work.instance.replace(current_stations={"1": 1, "2": 1, "3": 2}))
    assert work.with_plan(today(work)).launch == (("B", "A"), (1,), 0.1)


def test_a_line_whose_tasks_are_out_of_order_makes_nothing_even_with_a_plan(app, work):
    plan_today(work)
    first, *others = work.instance.tasks
    tasks, in_order = [replace(first, predecessors=["3"]), *others], [([id], []) for id in "123"]
    work.edit_line(work.instance.replace(tasks=tasks, current_work=in_order))
    assert "nothing, as the line cannot run" in app("what_if", work, DEMAND).alerts()
