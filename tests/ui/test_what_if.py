"""The What if page and the explorer's tabs for adjusting, without a browser."""

import pytest

from mmulb import evaluate, solve
from mmulb.saving.scenarios import to_scenario_file
from mmulb.ui.common.state import Workspace
from mmulb.ui.explore import adjust
from mmulb.ui.what_if import head_count, options, scenarios
from tests.lines import jackson, line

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
    for module in (adjust, options, scenarios):
        monkeypatch.setattr(module, "default_seconds", lambda instance: 0.3)


def words(test):
    return " ".join(text.value for text in test.markdown).replace("\\", "").replace("\u2060", "")


def press(test, label):
    test.labelled("button", label).click().run()
    return test.finish_jobs() if "jobs" in test.session_state else test


def study(app, tab, instance=TODAY, **state):
    return app("what_if", instance, {"what-if-tab": tab, **state})


def test_a_first_visit_is_one_click_from_a_cycle_time(app):
    test = press(app("what_if"), "Find the shortest")
    assert test.labelled("metric", "Shortest cycle time with 4 operators").value == "66 s"


def test_head_count_gives_output_and_proof_and_needs_no_cycle_time(app):
    test = study(app, "Head count", TODAY.replace(cycle_time=None))
    test.labelled("number_input", "Operators").set_value(9)
    press(test, "Find the shortest")
    assert test.labelled("metric", "Products an hour").value == "15"
    assert "Proven: no shorter cycle time" in words(test) and "takes only 3 operators" in words(test)


def test_a_step_opens_in_the_explorer_and_leaves_the_line_alone(app):
    test = press(study(app, "Takt", jackson(11)), "Draw the staircase")
    assert "With 5 operators, demand can grow by 10.0%" in words(test)
    test.selectbox(key="takt-step").set_value(0).run()
    press(test, "Open in the explorer")
    assert (len(test.work.selected.stations), test.work.selected.instance.cycle_time) == (7, 7)
    assert test.work.instance == jackson(11) and not test.work.is_outdated(test.work.run)


def test_a_study_says_when_the_line_has_changed_or_the_range_is_wrong(app):
    test = press(study(app, "Takt"), "Draw the staircase")
    test.work.edit(cycle_time=7)
    test.run().labelled("number_input", "Shortest").set_value(99.0).run()
    assert test.labelled("button", "Draw the staircase").disabled
    assert "earlier version of the line" in test.alerts() and "must be under the longest" in test.alerts()


def test_mix_shows_overloads_before_any_search_and_then_rebalances(app):
    test = study(app, "Mix")
    assert "no station is overloaded" in test.success[0].value
    test.labelled("number_input", "B ").set_value(3.0).run()
    assert "station 1 is overloaded" in test.alerts()
    press(test.finish_jobs(), "Keep as scenario, not")
    test.button(key="keep-study").click().run()
    holds = {name: balance.feasible for name, balance in test.session_state["scenarios"].items()}
    assert holds == {"B 3, not rebalanced": False, "B 3, rebalanced": True}
    assert press(test, "Reset").labelled("number_input", "B ").value == 1


def test_mix_without_a_balance_is_one_click_from_one_and_survives_no_demand(app):
    test = press(study(app, "Mix", jackson()), "Balance this line")
    assert "no station is overloaded" in test.success[0].value
    assert "demand" in test.labelled("number_input", "A ").set_value(0.0).run().alerts()


def test_scenarios_are_made_renamed_and_removed(app):
    test = press(study(app, "Scenarios"), "Keep today's line")
    test.text_input(key="scenario-name").set_value("![a](b)")
    test.labelled("number_input", "Cycle time").set_value(11.0)
    table = press(test, "Balance and keep").dataframe[0].value
    assert table[["scenario", "stations"]].to_numpy().tolist() == [["Today's line", 3], ["![a](b)", 1]]
    test.labelled("text_input", "Rename").set_value("Today's line").run()
    assert list(test.session_state["scenarios"]) == ["Today's line", "Today's line (2)"]
    assert list(press(test, "Remove").session_state["scenarios"]) == ["Today's line"]


def test_an_upload_adds_scenarios_and_a_bad_one_loses_none(app):
    today = evaluate(TODAY)
    test = study(app, "Scenarios", scenarios={"A": today})
    other = evaluate(jackson(), [jackson().order])
    content = to_scenario_file({"A": other})
    test.file_uploader(key="scenario-file").set_value(("s.json", content, "application/json")).run()
    assert "No other scenario has the same tasks" in test.alerts()
    test.file_uploader(key="scenario-file").set_value(("s.csv", b"a,b", "text/csv")).run()
    assert "not a file of scenarios" in test.alerts()
    assert test.session_state["scenarios"] == {"A": today, "A (2)": other}


@pytest.mark.parametrize("tab", ["Head count", "Takt", "Mix", "Scenarios"])
def test_a_line_with_a_bad_edit_is_not_studied(app, tab):
    work = Workspace(jackson())
    work.edit(cycle_time=-1)
    test = study(app, tab, work)
    assert "Fix this on the Instance page first" in test.alerts()
    assert all(button.disabled for button in test.button)


def test_a_move_says_what_it_would_break_and_is_undone(app):
    test = app("explore", TODAY, {"explorer-tab": "Move tasks"})
    test.selectbox(key="edit-task").set_value("4").run()
    overloading, holding = test.selectbox(key="edit-target").options
    assert (overloading, holding) == ("✗ Station 1, 0 min free: overloads", "✓ Station 2, 2 min free")
    test.selectbox(key="edit-target").set_value(overloading).run()
    assert test.labelled("metric", "Stations").value == "2" and "Operator 1 has a load of 7" in test.alerts()
    edited = test.work.selected
    assert press(test, "Undo").labelled("metric", "Stations").value == "3" and not test.alerts()
    assert press(test, "Redo").work.selected is edited
    test.work.select(evaluate(TODAY))
    assert press(test.run(), "Back to my edited").work.selected is edited


def test_rebalancing_today_lists_the_moves_and_can_be_undone(app):
    test = press(app("explore", TODAY, {"explorer-tab": "Rebalance"}), "Rebalance with few moves")
    assert "1 task moved.** Stations from 3 to 2." in words(test) and len(test.dataframe[0].value) == 1
    assert press(test, "Undo").work.selected == evaluate(TODAY)


def test_re_solving_keeps_the_locked_station_and_adds_no_rule_to_the_line(app):
    test = app("explore", TODAY, {"explorer-tab": "Rebalance"})
    test.multiselect[0].set_value([2]).run()
    result = press(test, "Re-solve the rest").work.run.result
    assert {balance.stations[1].tasks for balance in result.balances} == {("3",)}
    assert result.instance == TODAY and "station 2 locked" in test.work.run.label


def test_scenarios_uploaded_on_the_instance_page_open_with_their_line(app):
    saved = to_scenario_file({"Today": evaluate(TODAY)})
    test = app(None, jackson())
    test.file_uploader(key="file").set_value(("plans.json", saved, "text/plain")).run()
    assert list(test.dataframe[0].value["scenario"]) == ["Today"]
    assert (test.work.instance, test.work.previous.instance) == (TODAY, jackson())


def test_head_count_starts_from_the_balances_already_found(app, monkeypatch):
    found, starts = solve(jackson(), time_limit=20), []

    def spy(instance, **options):
        starts.extend(options["initial"])
        return solve(instance, **options)

    monkeypatch.setattr(head_count, "solve", spy)
    work = Workspace(jackson())
    work.keep(found, "first")
    press(study(app, "Head count", work), "Find the shortest")
    assert found.fronts[5][-1] in starts


def test_locks_outlast_a_change_in_the_number_of_stations(app):
    test = app("explore", TODAY, {"explorer-tab": "Rebalance"})
    test.multiselect[0].set_value([1, 3]).run()
    test.work.select(evaluate(TODAY, [["1", "2"], ["3", "4"]]))
    assert test.run().multiselect[0].value == [1]
