"""The Demand tab with the benches kept."""

from mmulb import solve
from mmulb.ui.common.state import Workspace
from tests.ui.test_what_if import TODAY, press, study, words


def with_benches_kept(app, line):
    test = study(app, "Demand", line)
    test.labelled("toggle", "Keep the benches").set_value(True).run()
    return test.labelled("number_input", "Demand changes by").set_value(20.0).run().finish_jobs()


def test_nothing_moves_on_the_floor_and_rebuilding_is_weighed(app):
    test = with_benches_kept(app, TODAY)
    assert "every task stays at its place" in words(test) and "ebuilding the line" in words(test)
    assert press(test, "Use this balance").work.selected.instance.cell == test.work.instance.cell is not None


def test_the_benches_are_kept_for_a_balance_of_another_head_count_too(app):
    work = Workspace(TODAY)
    work.keep(solve(TODAY, stations=3, iterations=5), "3 operators", made_for=TODAY)
    answer = with_benches_kept(app, work).session_state["answer"]
    assert answer.line.cell == work.instance.cell is not None and answer.line.demand_takt == 5
