"""The tab Head count, without a browser."""

import pytest

from mmulb import Rules, solve
from mmulb.model.assignment import evaluate
from mmulb.model.benches import fix_benches
from mmulb.studies.playbook_search import study_playbook
from mmulb.studies.playbook_wording import staffing_change
from mmulb.ui.common.state import Workspace
from mmulb.ui.what_if import playbooks
from tests.balances import greedy
from tests.lines import jackson, line
from tests.ui.test_what_if import words


@pytest.fixture(autouse=True)
def repeatable_searches(monkeypatch):
    """A budget of work in place of each time limit. Returns the options that each playbook was given."""
    given = []

    def by_work(search):
        def run(*arguments, time_limit, **options):
            given.append(options)
            return search(*arguments, iterations=20, **options)

        return run

    for name in ("study_playbook", "arrange"):
        monkeypatch.setattr(playbooks, name, by_work(getattr(playbooks, name)))
    return given


def answered(test):
    """After the first search, and those that follow it by themselves."""
    while test.session_state["jobs"]:
        test.finish_jobs()
    return test


def tab(app, instance, **state):
    return answered(app("what_if", instance, {"what-if-tab": "Head count", **state}))


def step_to(test, operators):
    return answered(test.button_group(key="playbook-operators").set_value(operators).run())


def press(test, label):
    return answered(test.labelled("button", label).click().run())


def test_it_opens_at_the_head_count_that_meets_the_demand_and_steps_to_the_others(app):
    test = tab(app, jackson())
    assert "With 5 operators, the line makes a piece every 10: 100% of the demand" in words(test)
    assert "With 3 operators, the line makes a piece every 16: 62% of the demand" in words(step_to(test, 3))
    assert test.dataframe[0].value["Share of the demand"].tolist() == ["62%", "83%", "100%", "111%", "143%"]


def test_a_head_counts_line_is_used_and_kept_with_the_demand_as_it_was(app):
    test = press(step_to(tab(app, jackson()), 4), "Keep as scenario")
    [scenario] = test.work.scenarios.values()
    selected = test.labelled("button", "Explore this balance").click().run().work.selected
    for balance in (scenario, selected):
        assert (balance.head_count, balance.instance.cycle_time, balance.instance.demand_takt) == (4, 12, 10)
    assert test.work.instance == jackson()


def test_it_follows_the_line_and_needs_no_cycle_time(app):
    test = tab(app, jackson(None))
    assert "no demand" in words(test) and "of the demand" not in words(test)
    test.work.edit(cycle_time=12)
    assert "The demand is met with 4 operators" in words(answered(test.run()))


def test_any_number_typed_gives_a_range_and_an_impossible_one_says_why(app):
    test = tab(app, jackson(rules=Rules(apart=[["1", "2", "3"]])))
    answered(test.labelled("number_input", "To").set_value(2).run())
    assert test.labelled("number_input", "From").value == 2
    assert "Impossible" in test.alerts()
    answered(test.labelled("number_input", "To").set_value(3).run())
    assert not test.alerts() and "With 3 operators" in words(test)


def test_the_search_starts_from_the_balances_already_found(app, repeatable_searches):
    work, found = Workspace(jackson()), solve(jackson(), iterations=20)
    work.keep(found, "first")
    tab(app, work)
    assert found.fronts[5][-1] in repeatable_searches[0]["initial"]


def test_a_step_of_the_other_layout_opens_from_the_staircase(app):
    test = tab(app, jackson(), staircase=True)
    steps = test.session_state["playbook-question"].playbook.staircase.steps
    straight = next(
        place for place, step in enumerate(steps) if (step.layout, step.stations) == ("straight", 4)
    )
    test.selectbox(key="takt-step").set_value(straight)
    test.session_state["staircase"] = True
    test.run().button(key="explore-step").click().run()
    assert (test.work.selected.instance.layout, test.work.selected.head_count) == ("straight", 4)


def test_kept_benches_say_what_rebuilding_gains_and_can_be_arranged(app):
    """Long tasks and short ones stand apart, so two operators are slower than they could be."""
    free = line([8, 8, 2, 2], cycle_time=10, layout="straight")
    poor = fix_benches(greedy(free)).cell.replace(benches=[["1"], ["2"], ["3"], ["4"]])
    test = step_to(tab(app, free.replace(cell=poor)), 2)
    assert "a piece every 12" in words(test) and "No work moves" in words(test) and "ebuilding" in words(test)
    assert "a piece every 10" in words(press(test, "Arrange the benches"))
    assert test.work.instance.cell == poor
    assert "a piece every 12" in words(press(test, "Keep the present order"))
    press(press(test, "Arrange the benches"), "Use this order")
    assert test.work.instance.cell.order != poor.order and "a piece every 10" in words(test)


def test_another_order_of_the_benches_says_what_the_demand_then_takes():
    free = line([8, 8, 2, 2], cycle_time=10, layout="straight")
    cell = fix_benches(greedy(free)).cell
    poor, good = (
        study_playbook(free.replace(cell=cell.replace(benches=list(map(list, order)))), range(2, 4))
        for order in ("1234", "1324")
    )
    assert staffing_change(good, poor) == "But the demand would take 3 operators instead of 2."
    assert staffing_change(poor, good) == "The demand would take 2 operators instead of 3."
    assert staffing_change(good, good) == ""


def test_todays_operators_take_the_playbooks_loops_where_a_new_order_would_cross_their_own(app):
    free = line(
        [8, 8, 2, 2], cycle_time=16, layout="straight", current_stations={"1": 1, "2": 1, "3": 2, "4": 2}
    )
    test = step_to(tab(app, fix_benches(evaluate(free))), 2)
    press(press(test, "Arrange the benches"), "Use this order")
    today = test.work.today(test.work.instance)
    assert today.feasible and today.loads == (10, 10)
