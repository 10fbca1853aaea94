"""The What if page and the explorer's tabs for adjusting, without a browser."""

import pytest

from mmulb import evaluate
from mmulb.saving.scenarios import to_scenario_file
from mmulb.ui.common.state import Workspace
from mmulb.ui.explore import adjust
from mmulb.ui.what_if import scenarios
from tests.lines import jackson, line
from tests.studies.test_choosing import waiting_for_a_machine

TODAY = line(
    [(2, 2), (2, 6), (4, 4), (1, 1)],
    [(1, 2), (2, 3), (3, 4)],
    6,
    (1, 1),
    time_unit="min",
    current_stations={"1": 1, "2": 1, "3": 2, "4": 3},
)


@pytest.fixture(autouse=True)
def brief_searches(monkeypatch):
    for module in (adjust, scenarios):
        monkeypatch.setattr(module, "default_seconds", lambda instance: 0.3)


def words(test):
    return " ".join(text.value for text in test.markdown).replace("\\", "").replace("\u2060", "")


def press(test, label):
    test.labelled("button", label).click().run()
    return test.finish_jobs() if "jobs" in test.session_state else test


def study(app, tab, instance=TODAY, **state):
    return app("what_if", instance, {"what-if-tab": tab, **state})


def test_another_mix_shows_its_overloads_at_once_and_then_the_moves_that_meet_it(app):
    test = study(app, "Demand")
    assert "Real output now: 100% of the demand" in test.success[0].value.replace("\\", "")
    test.labelled("number_input", "B ").set_value(1.5).run()
    assert "Operator 1 is overloaded" in test.alerts() and "if nothing moves: 75%" in test.alerts()
    assert "and the line holds with" in words(test.finish_jobs()) and "Real output: 1" in words(test)
    assert press(test, "Keep as scenario").work.scenarios["B 1.5"].feasible
    assert press(test, "Reset").labelled("number_input", "B ").value == 1


def test_more_of_every_model_is_built_in_the_same_working_time(app):
    test = study(app, "Demand")
    for model in "AB":
        test.labelled("number_input", f"{model} ").set_value(1.2).run()
    assert "Operator 1 is overloaded" in test.alerts() and "grows by 20%" in test.alerts()
    assert (
        "no operator is overloaded"
        in test.labelled("toggle", "Only the mix").set_value(True).run().success[0].value
    )


def test_demand_without_a_balance_is_one_click_from_one_and_survives_no_demand(app):
    test = press(study(app, "Demand", jackson()), "Balance this line")
    assert "Real output now" in test.success[0].value
    assert "demand" in test.labelled("number_input", "A ").set_value(0.0).run().alerts()


def test_scenarios_are_made_renamed_and_removed(app):
    test = press(study(app, "Scenarios"), "Keep today's line")
    test.text_input(key="scenario-name").set_value("![a](b)")
    test.labelled("number_input", "Cycle time").set_value(11.0)
    table = press(test, "Balance and keep").dataframe[0].value
    assert table[["Scenario", "Operators"]].to_numpy().tolist() == [["Today's line", "3"], ["![a](b)", "1"]]
    test.labelled("text_input", "Rename").set_value("Today's line").run()
    assert list(test.work.scenarios) == ["Today's line", "Today's line (2)"]
    assert list(press(test, "Remove").work.scenarios) == ["Today's line"]


def test_an_upload_adds_scenarios_and_a_bad_one_loses_none(app):
    today = evaluate(TODAY)
    test = study(app, "Scenarios", Workspace(TODAY, scenarios={"A": today}))
    other = evaluate(jackson(), [jackson().order])
    content = to_scenario_file({"A": other})
    test.file_uploader(key="scenario-file").set_value(("s.json", content, "application/json")).run()
    assert "No other scenario has the same tasks" in test.alerts()
    test.file_uploader(key="scenario-file").set_value(("s.csv", b"a,b", "text/csv")).run()
    assert "not a file of scenarios" in test.alerts()
    assert test.work.scenarios == {"A": today, "A (2)": other}


@pytest.mark.parametrize("tab", ["Head count", "Demand", "Scenarios"])
def test_a_line_with_a_bad_edit_is_not_studied(app, tab):
    work = Workspace(jackson())
    work.edit(cycle_time=-1)
    test = study(app, tab, work)
    assert "The cycle time is -1" in test.alerts()
    assert all(button.disabled for button in test.button)


def improve(app, instance=TODAY):
    return app("explore", instance, {"explorer-tab": "Improve"})


def test_rebalancing_lists_the_moves_and_changes_nothing_until_it_is_used(app):
    test = press(improve(app), "Rebalance with few moves")
    assert "Move 1 task, and the line holds with 2 operators, 1 fewer than now." in words(test)
    assert len(test.dataframe[0].value) == 1 and test.work.selected is None
    assert press(test, "Use this balance").work.selected.labels in (("1", "2"), ("1", "3"))


def test_a_change_in_demand_takes_one_field_and_an_impossible_one_leaves_with_its_cause(app):
    test = study(app, "Demand")
    test.labelled("number_input", "Demand changes by").set_value(100.0).run().finish_jobs()
    assert "Impossible" in test.alerts() and "longer than the cycle time of 3" in test.alerts()
    test.labelled("number_input", "Demand changes by").set_value(20.0).run()
    assert not test.error
    assert "and the line holds with the same 3 operators." in words(test.finish_jobs())
    assert (
        press(test, "Use this balance").work.selected.instance.cycle_time == 5 and test.work.instance == TODAY
    )


def test_a_task_that_demand_makes_too_long_is_shared_in_one_click(app):
    test = study(app, "Demand")
    test.labelled("number_input", "Demand changes by").set_value(100.0).run().finish_jobs()
    assert "more than now" in words(press(test, "Let operators share long tasks"))
    assert max(press(test, "Use this balance").work.selected.operators) > 1


def test_a_lock_that_leaves_no_way_is_named_in_a_whole_sentence(app):
    test = study(app, "Demand")
    test.multiselect[0].set_value([1]).run()
    test.labelled("number_input", "Demand changes by").set_value(20.0).run().finish_jobs()
    assert "**Impossible.** The cause is the lock on Operator 1." in test.alerts()


def test_a_line_that_waits_for_its_machine_is_not_said_to_hold_and_a_lower_loading_mends_it(app):
    test = press(improve(app, waiting_for_a_machine()), "Rebalance with few moves")
    assert "But the line misses the demand" in words(test) and "waiting for a machine" in words(test)
    assert "line holds with 2 operators" in words(press(test, "Try a target loading"))
    assert press(test, "Use this balance").work.selected.instance.demand_takt == 40


def test_balancing_afresh_keeps_the_locked_work_and_adds_no_rule_to_the_line(app):
    test = improve(app)
    test.multiselect[0].set_value([2]).run()
    result = press(test, "Balance the rest").work.run.result
    assert all(("3",) in [station.tasks for station in balance.stations] for balance in result.balances)
    assert result.instance == TODAY and "Operator 2 locked" in test.work.run.label


def test_scenarios_uploaded_on_the_instance_page_open_with_their_line(app):
    saved = to_scenario_file({"Today": evaluate(TODAY)})
    test = app(None, jackson())
    test.file_uploader(key="file").set_value(("plans.json", saved, "text/plain")).run()
    assert list(test.dataframe[0].value["Scenario"]) == ["Today"]
    assert (test.work.instance, test.work.previous.instance) == (TODAY, jackson())


def test_locks_outlast_a_change_in_the_number_of_stations(app):
    test = app("explore", TODAY, {"explorer-tab": "Improve"})
    test.multiselect[0].set_value([1, 3]).run()
    test.work.select(evaluate(TODAY, [["1", "2"], ["3", "4"]]))
    assert test.run().multiselect[0].value == [1]
