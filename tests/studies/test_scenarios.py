from mmulb import evaluate
from mmulb.studies.scenarios import compare_scenarios, free_name
from tests.lines import line


def test_the_table_has_each_scenarios_own_figures():
    chain = line([2, 3, 5], [(1, 2), (2, 3)], 5)
    scenarios = {
        "Today": evaluate(chain, [["1"], ["2"], ["3"]]),
        "Lean": evaluate(chain, [["1", "2"], ["3"]]),
        "Too fast": evaluate(chain.replace(cycle_time=4), [["1", "2"], ["3"]]),
        "Other product": evaluate(line([1], cycle_time=2), [["1"]]),
    }
    table = compare_scenarios(scenarios).set_index("scenario")
    assert table["stations"].tolist() == [3, 2, 2, 1]
    assert table["efficiency"].round(2).tolist() == [0.67, 1, 1.25, 0.5]
    assert table["violations"].tolist() == [0, 0, 2, 0]
    assert table["tasks_moved"].fillna(-1).tolist() == [0, 1, 1, -1]
    assert compare_scenarios({}).empty


def test_a_name_that_is_taken_gets_a_number():
    assert [free_name(name, {"A", "A (2)"}) for name in "AB"] == ["A (3)", "B"]
