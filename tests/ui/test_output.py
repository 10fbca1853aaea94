"""The verdict and the tab *Output*, without a browser."""

from dataclasses import replace

import pytest

from mmulb import Station, evaluate, simulate
from mmulb.ui.common.state import Workspace
from tests.flow.small_lines import worked_example
from tests.lines import jackson, line

OUTPUT = {"explorer-tab": "Output"}


def said(test):
    return " ".join(text.value for text in test.markdown).replace("\\", "").replace("\u2060", "")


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


def test_todays_line_gets_it_too_and_one_model_does_not(app):
    today = swinging().instance.replace(current_stations={"1": 1, "2": 2, "3": 3})
    test = app("explore", today).finish_jobs()
    assert "1 spare piece" in said(test) and test.work.planned == evaluate(today)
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
