"""Correcting how a file was read."""

from dataclasses import replace

import pytest
from streamlit.runtime.scriptrunner import StopException

from mmulb import Rules, evaluate
from mmulb.ui.instance import corrections, upload
from mmulb.ui.instance.last_file import read
from mmulb.ui.instance.sheet_view import receive

SHEET = b"No,Code,Task,Time,Rig\n1,K7,Cut,4,A\n2,K3,Bend,5,B\n3,K9,Weld,6,A\n"


def uploaded(app, content):
    test = app()
    return test.file_uploader(key="file").set_value(("line.csv", content, "text/csv")).run()


def test_rows_are_in_order_until_the_visitor_says_no_or_brings_the_links(app):
    test = uploaded(app, SHEET)
    assert test.radio(key="in-order").value is True
    assert test.work.instance.arcs == (("1", "2"), ("2", "3")) and "--" not in test.alerts()
    assert test.radio(key="in-order").set_value(False).run().work.instance.arcs == ()
    test.labelled("file_uploader", "Pairs").set_value(("links.csv", b"From,To\n1,3", "text/csv")).run()
    assert test.work.instance.arcs == (("1", "3"),)
    assert test.labelled("button", "Do without").click().run().work.instance.arcs == ()


@pytest.fixture
def choose_role(monkeypatch):
    """Picks a column's role as the preview's script does, which only a browser can run."""
    clicks = []
    monkeypatch.setattr(corrections, "sheet_view", lambda file: receive(file, clicks))

    def choose(test, column, role):
        clicks.append({"number": len(clicks) + 1, "what": "choose", "column": column, "role": role})
        return test.run().work.instance

    return choose


def test_two_likely_readings_are_shown_in_a_line_each_and_the_answer_can_be_changed(app):
    test = uploaded(app, b"Task,Alpha (s),Beta (s),Pred\n1,20,3,\n2,15,1,1\n3,30,20,2\n")
    first, second = (option.replace("\\", "") for option in test.radio(key="which-reading").options)
    assert "3 tasks, 2 models, 44.5 s of work" in first
    assert "3 tasks, 1 model, 89 s of work" in second and "--" not in test.alerts()
    assert test.radio(key="which-reading").set_value(1).run().work.instance.total_time == 89
    assert test.radio(key="which-reading").set_value(0).run().work.instance.total_time == 44.5


def test_a_new_role_keeps_the_rules_and_settings_even_under_other_ids(app, choose_role):
    test = uploaded(app, SHEET)
    rules = Rules(apart=[["1", "3"]], allowed_stations={"2": [1]}, crossover_time=2)
    test.work.instance = test.work.instance.replace(rules=rules, cycle_time=12)
    line = choose_role(test, 5, "equipment")
    assert (line.rules, line.cycle_time, line.tasks[1].equipment) == (rules, 12, "B")
    line = choose_role(test, 2, "id")
    assert (line.rules, line.cycle_time) == (
        replace(rules, apart=[["K7", "K9"]], allowed_stations={"K3": [1]}),
        12,
    )


def test_an_upload_whose_callback_is_cut_short_is_still_read(app, monkeypatch):
    calls = []

    def cut_short_once(file):
        calls.append(file.name)
        if len(calls) == 1:
            raise StopException
        read(file)

    monkeypatch.setattr(upload, "read", cut_short_once)
    test = uploaded(app, SHEET).run().run()
    assert (test.session_state["workspace"].origin, len(calls)) == ("From line.csv", 2)


def test_the_reading_is_folded_away_once_the_line_has_a_balance(app):
    def is_open(test):
        return next(box for box in test.expander if "was understood" in box.label).proto.expanded

    test = uploaded(app, SHEET)
    assert is_open(test)
    test.work.edit(cycle_time=20)
    test.work.select(evaluate(test.work.instance, [["1", "2", "3"]]))
    assert not is_open(test.run())
