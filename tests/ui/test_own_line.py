"""The explorer after an edit: the planner's own stations, mending them, and today's head counts."""

from mmulb import Rules, evaluate
from mmulb.saving.summary import result_of_one
from mmulb.saving.write import to_file
from mmulb.ui.common.state import Workspace
from tests.lines import line, pressure_washer
from tests.ui.test_following import edit, key_of, type_in

CHAIN = line([(4, 4), (5, 5), (3, 3), (2, 2), (6, 6)], [(1, 2), (2, 3), (3, 4)], 10, (1, 1))


def working_on(stations):
    work = Workspace(CHAIN)
    work.keep(result_of_one(evaluate(CHAIN, stations)), "search")
    return work


def test_one_click_mends_an_overload_without_another_operator_and_is_undone(app):
    work = working_on([["1", "2"], ["3", "4"], ["5"]])
    type_in(work, "1", "model-0", "8")
    test, carried = app("explore", work), work.selected
    assert "Operator 1 has a load of 11" in test.alerts() and "earlier version" not in test.alerts()
    test.button(key="mend").click().run().finish_jobs()
    assert work.selected.feasible and work.selected.head_count == 3
    assert test.success[0].value.startswith("Mended with 1 move")
    test.button(key="undo-mending").click().run()
    assert work.selected is carried


def test_an_operator_whose_last_task_is_deleted_is_shown_and_then_freed(app):
    work = working_on([["1", "2"], ["5"], ["3", "4"]])
    edit(work, remove=[key_of(work, "5")])
    for tab in ("Output", "Board", "Improve", "The line"):
        test = app("explore", work, {"explorer-tab": tab})
    assert "Operator 2 has no tasks" in test.alerts()
    assert all(to_file(work.selected, name) for name in ("a.xlsx", "a.html", "a.csv"))
    test.button(key="mend").click().run().finish_jobs()
    assert work.selected.feasible and work.selected.names == ("1", "3")


def test_a_task_that_is_too_long_is_named_with_the_way_out(app):
    test = app("explore", pressure_washer())
    test.button(key="mend").click().run()
    assert "longer than the cycle time" in test.alerts()
    test.labelled("button", "Let operators share").click().run()
    assert test.work.instance.rules == Rules(share_long_tasks=True)
    assert test.work.today(test.work.instance).head_count == 9


def test_the_planner_says_how_many_work_at_a_station_today(app):
    test = app("explore", pressure_washer())
    test.selectbox(key="staffed-station").select(6).run()
    test.number_input(key="staffed").set_value(2).run()
    assert test.work.instance.current_operators == {6: 2}
    assert test.labelled("metric", "Operators").value == "10"


def test_an_earlier_search_can_be_shown_on_the_edited_line(app):
    work = working_on([["1", "2"], ["3", "4"], ["5"]])
    type_in(work, "1", "model-0", "2")
    work.open(work.runs[0])
    app("explore", work).labelled("button", "Show these stations").click().run()
    assert work.selected.instance is work.instance and work.selected.loads == (8, 5, 6)
