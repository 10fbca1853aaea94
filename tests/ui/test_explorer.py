"""What the explorer says about the selected balance, without a browser."""

import pytest

from mmulb import evaluate, solve
from mmulb.ui.common.state import Workspace
from tests.lines import jackson, line


@pytest.fixture(scope="module")
def result():
    return solve(jackson(), time_limit=20)


def opened(result):
    work = Workspace(result.instance)
    work.keep(result, "first")
    return work


def proof(test):
    return next(text.value for text in test.markdown if "material" in text.value).replace("\\", "")


def test_a_run_s_proofs_stand_above_its_own_balances_only(app, result):
    work = opened(result)
    own = proof(app("explore", work))
    assert own.count("Proven") == 1 and "smoothness" in own
    work.select(evaluate(jackson(), [[task] for task in jackson().order]))
    other = proof(app("explore", work))
    assert "No proof covers this balance" in other and "smoothness" not in other


def test_comparing_two_does_not_count_a_renumbered_station_as_moved(app):
    today = line([1, 1, 2, 2], [(1, 2), (2, 3), (3, 4)], 2, current_stations={str(k): k for k in range(1, 5)})
    work = Workspace(today)
    work.select(evaluate(today, [["1", "2"], ["3"], ["4"]]))
    test = app("explore", work, {"explorer-tab": "Compare two"})
    figures, moves = (table.value for table in test.dataframe)
    assert list(figures["Stations"]) == ["4", "3"]
    assert len(moves) == 1


def test_a_run_of_one_balance_is_not_asked_to_run_again_for_a_comparison(app):
    test = app("explore", opened(solve(line([1], [], 2), time_limit=20)), {"explorer-tab": "Compare two"})
    assert "only balance" in test.alerts() and "Balance this line" not in [b.label for b in test.button]


def test_another_line_opens_on_its_picture(app, result):
    test = app("explore", opened(result), {"explorer-tab": "Compare two"})
    test.work.load(jackson(name="Another"))
    test.work.keep(result, "second")
    assert [tab.label for tab in test.run().tabs if len(tab.children)] == ["The line"]


def test_the_assignment_names_sides_as_the_picture_does(app, result):
    table = app("explore", opened(result), {"explorer-tab": "Assignment"}).dataframe[0].value
    assert set(table["Side"]) == {"Entrance leg", "Exit leg", "Bend"}


def test_todays_line_is_offered_only_when_it_can_be_shown(app):
    today = jackson(current_stations=dict.fromkeys(jackson().order, 1))
    assert app(None, today).get("page_link")
    assert not app(None, today.replace(cycle_time=None)).get("page_link")
