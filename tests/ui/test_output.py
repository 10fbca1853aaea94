"""The verdict and the tab *Output*, without a browser."""

from dataclasses import replace

import pytest

from mmulb import Rules, Station, evaluate, read, simulate, solve
from mmulb.ui.common.state import Workspace
from tests.flow.small_lines import worked_example
from tests.flow.test_cases import CASES
from tests.lines import jackson, line

OUTPUT = {"explorer-tab": "Output"}


def said(test):
    return " ".join(text.value for text in test.markdown).replace("\\", "").replace("\u2060", "")


def captions(test):
    return " ".join(text.value for text in test.caption).replace("\\", "").replace("\u2060", "")


def real_output(test):
    return test.labelled("metric", "Real output").value.replace("\\", "")


def showing(balance):
    work = Workspace(balance.instance)
    work.keep_balance(balance, "given")
    return work


def swinging():
    """One spare piece takes it from two thirds of the demand to all of it."""
    instance = line([(5, 15), (15, 5), (15, 5)], cycle_time=10, demands=(1, 1), layout="straight")
    return evaluate(instance, [["1"], ["2"], ["3"]])


def test_the_verdict_comes_at_once_and_the_plan_follows(app):
    test = app("explore", showing(swinging()))
    assert "In one-piece flow this line makes 67% of the demand." in said(test)
    assert "With this sequence and 1 spare piece it makes 100%." in said(test.finish_jobs())
    assert test.work.planned.launch.spare == (0, 1)


def test_todays_line_is_only_offered_a_plan_and_one_model_needs_none(app):
    today = swinging().instance.replace(current_stations={"1": 1, "2": 2, "3": 3})
    test = app("explore", today).finish_jobs()
    assert real_output(test) == "67%" and test.work.planned is None
    assert "would make 100% of the demand with 1 spare piece" in captions(test)
    test.labelled("button", "Use that plan").click().run()
    assert real_output(test) == "100%" and test.work.planned == evaluate(today)
    test = app("explore", showing(evaluate(jackson(), [[task] for task in jackson().order])))
    assert "demand" not in said(test) and "Output" not in [tab.label for tab in test.tabs]
    assert not test.session_state["jobs"]


def test_an_opened_plan_is_kept(app):
    opened = simulate(swinging(), "BA", [2, 3], 0.05).balance
    test = app("explore", showing(opened), OUTPUT).finish_jobs()
    assert "5 spare pieces" in said(test) and test.work.planned.launch == opened.launch
    assert test.labelled("number_input", "Variation").value == 5
    test.labelled("button", "Back to the recommended").click().run().finish_jobs()
    assert test.work.planned.launch[1:] == ((0, 1), 0)


def test_a_typed_sequence_is_used_or_refused_and_stays_in_its_field(app):
    test = app("explore", showing(worked_example(10)), OUTPUT).finish_jobs()
    test.labelled("text_input", "Your own sequence").set_value("A, B").run()
    assert "lacks C" in test.alerts() and test.labelled("text_input", "Your own sequence").value == "A, B"
    test.labelled("text_input", "Your own sequence").set_value("a a b b c").run().finish_jobs()
    assert test.work.planned.launch.sequence == tuple("AABBC") and "lacks" not in test.alerts()


def test_without_room_it_offers_moves_and_the_next_head_count(app, monkeypatch):
    monkeypatch.setattr("mmulb.ui.explore.output.ways_out._MOVING_SECONDS", 1)
    test = app("explore", showing(worked_example(10)), OUTPUT).finish_jobs()
    test.labelled("number_input", "Most spare pieces").set_value(0).run().finish_jobs()
    assert "No plan was found that meets the demand within your limit" in said(test)
    test.labelled("button", "Search with tasks moved").click().run().finish_jobs()
    assert "change operator" in said(test) and "takes no time" in test.alerts()
    test.labelled("button", "Use this balance").click().run().finish_jobs()
    assert test.work.edits == [
        worked_example(10),
        test.work.selected,
    ] and test.work.selected != worked_example(10)
    assert test.work.planned == test.work.selected and not any(test.work.planned.launch.spare)
    test.labelled("button", "Try 5 operators").click().run().finish_jobs()
    assert test.work.selected.head_count == 5


@pytest.mark.parametrize(
    ("stations", "answer"),
    [([["1", "2"], [], ["3"]], "No sequence or spare piece makes up"), ([["2"], ["1"], ["3"]], None)],
)
def test_a_balance_that_does_not_hold_is_told_why(app, stations, answer):
    instance = line([(5, 15), (15, 5), (15, 5)], [(1, 2)], 10, (1, 1))
    balance = replace(evaluate(instance, stations), stations=list(map(Station, stations)))
    test = app("explore", showing(balance), OUTPUT).finish_jobs()
    assert answer in said(test) if answer else "demand" not in said(test)


def test_variation_keeps_the_spare_pieces_in_use(app):
    test = app("explore", showing(swinging()), OUTPUT).finish_jobs()
    test.labelled("number_input", "Variation").set_value(20.0).run().finish_jobs()
    assert test.work.planned.launch[1:] == ((0, 1), 0.2) and int(real_output(test)[:-1]) < 100
    typed = simulate(swinging(), "BA", [2, 3]).balance
    test = app("explore", showing(typed), OUTPUT).finish_jobs()
    test.labelled("number_input", "Variation").set_value(10.0).run().finish_jobs()
    assert test.work.planned.launch == (("B", "A"), (2, 3), 0.1)


def test_a_missing_walk_is_named_and_added_in_one_click(app):
    balance = worked_example()
    test = app("explore", showing(replace(balance, instance=balance.instance.replace(time_unit="s"))))
    assert "3 operators cross the U, and no walk is given" in captions(test.finish_jobs())
    test.labelled("button", "Count a walk of 2").click().run().finish_jobs()
    assert test.work.instance.rules.crossover_time == 2.7 and "no walk" not in captions(test)
    assert test.work.selected.stations == balance.stations


def test_a_line_without_a_demand_gets_no_verdict(app):
    found = solve(swinging().instance.replace(cycle_time=None), stations=3, iterations=5).recommended
    test = app("explore", showing(found), OUTPUT).finish_jobs()
    assert "has no demand to meet" in said(test) and "%" not in said(test) + real_output(test)


def test_a_search_opens_at_the_balance_that_meets_the_demand(app):
    test = app("explore", read(CASES / "machine-never-meets.json"), {"front-view": "Table"})
    test.labelled("button", "Balance this line").click().run().finish_jobs()
    assert test.work.selected.head_count == 2 and "With 1 operator, no plan was found" in captions(test)
    table = test.dataframe[0].value
    assert table[["Output", "Spare", "Note"]].to_numpy().tolist() == [
        ["80%", "0", ""],
        ["114%", "0", "Recommended"],
    ]


def test_figures_that_come_later_leave_the_selection_alone(app):
    result = solve(read(CASES / "machine-never-meets.json"), iterations=5)
    work = Workspace(result.instance)
    work.keep(result, "opened")
    test = app("explore", work).finish_jobs()
    assert test.work.selected is result.recommended
    assert "With 1 operator, no plan was found" in captions(test)


def test_a_balance_that_breaks_a_rule_gets_no_green_tick(app):
    parted = evaluate(swinging().instance.replace(rules=Rules(together=[["1", "2"]])), [["1"], ["2"], ["3"]])
    shown = said(app("explore", showing(parted)).finish_jobs())
    assert "it makes 100%. But this balance breaks a rule" in shown and "check_circle" not in shown
