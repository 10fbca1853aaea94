"""The switch that keeps the benches, and their editor under Line > Rules."""

from mmulb import Bench, Cell
from mmulb.ui.common.keep_benches import LABEL
from mmulb.ui.common.state import Workspace
from mmulb.ui.instance.benches import edited
from tests.lines import line

TODAY = line([2, 3, 4, 1], [(1, 2)], 20, time_unit="s", current_stations={"3": 1, "1": 2, "2": 2, "4": 2})
FIXED = TODAY.replace(cell=Cell([Bench([task], 1) for task in "3124"]))


def rules(app, instance):
    return app(None, instance, {"instance-tab": "Rules"})


def held(test):
    return ["".join(bench.tasks) for bench in test.work.instance.cell.benches]


def use(test, tool, *tasks):
    test.labelled("multiselect", "Benches to").set_value(list(tasks)).run()
    return test.labelled("button", tool).click().run()


def test_the_switch_takes_todays_benches_and_forgets_nothing_when_turned_off(app):
    test = rules(app, TODAY)
    test.labelled("toggle", LABEL).set_value(True).run()
    assert held(test) == ["3", "1", "2", "4"] and test.work.instance.cell.walk_per_metre == 0.9
    use(test, "Join", "1", "2").labelled("number_input", "Aisle").set_value(2).run()
    cell = test.work.instance.cell
    test.labelled("toggle", LABEL).set_value(False).run()
    assert test.work.instance.cell is None
    test.labelled("toggle", LABEL).set_value(True).run()
    assert test.work.instance.cell == cell and (cell.aisle, cell.widths) == (2, (0.5, 1, 0.5))


def test_benches_are_moved_joined_and_split_within_the_precedence(app):
    test = rules(app, FIXED)
    assert held(use(test, "Earlier", "4")) == ["3", "1", "4", "2"]
    assert held(use(test, "Join", "1", "2")) == ["3", "12", "4"]
    assert held(use(test, "Split", "1")) == ["3", "1", "2", "4"]
    assert held(use(test, "Later", "1")) == ["3", "1", "2", "4"]
    assert "task 1 must come before task 2" in test.alerts()


def test_measures_come_in_a_click(app):
    test = rules(app, TODAY.replace(time_unit="min", cell=Cell(list("3124"))))
    test.labelled("toggle", "Count walks").set_value(True).run()
    assert test.work.instance.cell == Cell([Bench([task], 0.5) for task in "3124"], walk_per_metre=0.015)


def test_the_table_names_measures_and_places_a_bench():
    cell = edited(FIXED, {3: {"Name": " Press ", "Width (m)": 2.5, "Place": 1}})
    assert cell.benches[0] == Bench(["4"], 2.5, "Press") and cell.order == tuple("4312")


def test_an_edit_to_the_tasks_keeps_the_benches():
    work = Workspace(FIXED)
    first, *others = work.draft.tasks
    work.edit_table("tasks", [{**first, "id": "10"}, *others])
    work.edit_table("tasks", work.draft.tasks[:-1])
    assert work.instance.cell == Cell([Bench([task], 1) for task in ("3", "10", "2")])
