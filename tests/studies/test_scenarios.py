from dataclasses import replace

from mmulb import Rules, evaluate
from mmulb.model.balance import Launch
from mmulb.studies.real_output import plan_of
from mmulb.studies.scenario_wording import scenario_columns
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


def test_operators_equipment_and_plans_have_columns_only_where_they_are_used():
    plain = line([8, 2, 3], [(1, 2), (2, 3)], 8)
    tasks = [
        replace(task, equipment=kind) for task, kind in zip(plain.tasks, ["Press", "Saw", ""], strict=True)
    ]
    cell = plain.replace(tasks=tasks, cycle_time=5, rules=Rules(share_long_tasks=True))
    before = evaluate(plain, [["1"], ["2", "3"]])
    planned = replace(evaluate(cell, before.stations), launch=Launch(("A",), (2,)))
    assert not {"operators", "sequence", "equipment: Saw"} & set(compare_scenarios({"Before": before}))
    shown = scenario_columns({"Before": before, "Cell": planned}, [plan_of(before), plan_of(planned)])
    assert (shown["Operators"], shown["Press (number)"], shown["Saw (number)"]) == (
        ["2", "3"],
        ["0", "2"],
        ["0", "1"],
    )
    assert shown["Real output"] == [
        "100% of the demand without spare pieces",
        "100% of the demand with 2 spare pieces",
    ]


def test_a_name_that_is_taken_gets_a_number():
    assert [free_name(name, {"A", "A (2)"}) for name in "AB"] == ["A (3)", "B"]
