"""Fixed benches: what makes them valid, the walks between them, and how they follow an edit."""

import random
from dataclasses import replace

import pytest

import mmulb
from mmulb import Balance, Bench, Cell, InputError, Rules, Station, Task
from mmulb.model.benches import cell_from_columns, fit_cell, tasks_relocated, usual_walk_per_metre
from tests.lines import line

CHAIN = line([4, 5, 6, 3], [(1, 2), (2, 3), (3, 4)], 20)
# Four benches of 1 m round a U: 1 faces 4, and 2 faces 3, across an aisle of 2 m.
SQUARE = CHAIN.replace(cell=Cell([Bench([task], 1) for task in "1234"], aisle=2, walk_per_metre=0.9))


def layout(cell):
    return [("".join(bench.tasks), bench.width, bench.name) for bench in cell.benches]


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        (Cell([["1", "2"], ["3"]]), "Task 4 is on no bench."),
        (Cell([["1", "2"], ["2", "3", "4"]]), "Task 2 is listed more than once: on bench 1 and on bench 2."),
        (Cell([["1", "3"], ["2", "4"]]), "Task 3 on bench 1 comes before its predecessor 2 on bench 2."),
        (
            Cell([Bench(list("1234"), -1, "Press")]),
            "The width of bench 1 (Press) is -1, but cannot be negative.",
        ),
        (
            Cell([Bench(list("1234"), 1200)]),
            "The width of bench 1 is 1200; the limit is 100. Give it in metres.",
        ),
        (Cell([list("1234"), []]), "Bench 2 has no tasks."),
        (Cell([list("12349")]), "Bench 1 holds the unknown task 9."),
        (Cell([list("1234")], walk_per_metre=1), "The width of bench 1 is missing."),
        (Cell([list("1234")], aisle="wide"), "The aisle is 'wide', which is not a number."),
        ({"benches": []}, "The cell must be a Cell of benches."),
    ],
)
def test_wrong_benches_get_a_message(cell, message):
    with pytest.raises(InputError) as raised:
        CHAIN.replace(cell=cell)
    assert str(raised.value).startswith(message)


def test_a_loop_is_part_of_the_load_and_the_peak():
    balance = Balance(SQUARE, (Station(("1",), ("4",)), Station(("2", "3"))))
    assert [loop.metres for loop in balance.loops] == [4, 4]
    assert balance.walks == (3.6, 3.6)
    assert balance.loads == balance.peak_loads == (10.6, 14.6)


def test_each_step_is_rounded_up_to_a_centimetre():
    loop = mmulb.evaluate(SQUARE, [["1", "2", "3"], ["4"]]).loops[0]
    assert loop.step_centimetres == (224, 100, 200)


def test_a_straight_line_has_no_bend():
    assert mmulb.evaluate(SQUARE.replace(layout="straight"), [list("1234")]).loops[0].metres == 6


def test_measures_replace_the_crossover_time():
    stations, rules = [["1", "4"], ["2", "3"]], Rules(crossover_time=2)
    assert mmulb.evaluate(SQUARE.replace(rules=rules), stations).walks == (3.6, 3.6)
    unmeasured = CHAIN.replace(rules=rules, cell=Cell(list("1234")))
    assert mmulb.evaluate(unmeasured, stations).walks == (2, 0)


def test_crossing_loops_and_split_benches_are_violations():
    loose = line([1, 1, 1, 1], [], 20)
    crossing = mmulb.evaluate(loose.replace(cell=Cell(list("1234"))), [["1", "3"], ["2", "4"]])
    split = mmulb.evaluate(loose.replace(cell=Cell([["1", "2"], ["3", "4"]])), [["1"], ["2", "3", "4"]])
    assert [v.rule for v in crossing.violations] == [v.rule for v in split.violations] == ["benches"]
    assert "the whole of bench 1" in split.violations[0].message


def test_todays_stations_are_nested_whatever_their_numbers():
    today = mmulb.evaluate(SQUARE.replace(current_stations={"1": 2, "2": 1, "3": 1, "4": 2}))
    assert today.feasible
    assert today.labels == ("2", "1")


def test_fixed_benches_stand_in_the_balances_order():
    balance = mmulb.evaluate(line([1, 2, 3], [], 9), [Station(("3",), ("1",)), Station(("2",))])
    assert mmulb.fix_benches(balance).cell == Cell(list("321"))
    measured = mmulb.fix_benches(balance, walk_per_metre=0.9, width={"2": 2})
    assert measured.cell.widths == (0.5, 2, 0.5)


def test_benches_cannot_be_fixed_against_the_precedence():
    with pytest.raises(InputError, match="task 2 comes before its predecessor 1"):
        mmulb.fix_benches(Balance(CHAIN, (Station(tuple("2134")),)))


def test_a_table_gives_benches_in_the_order_of_their_numbers():
    tasks = line([1, 1, 1, 1], [(4, 3)], 9).tasks
    cell = cell_from_columns(tasks, {"1": "B10", "2": "B2", "3": "B1", "4": "B1"}, {"1": 2, "3": 1}, "min")
    assert layout(cell) == [("43", 1, "B1"), ("2", 0.5, "B2"), ("1", 2, "B10")]
    assert cell.walk_per_metre == usual_walk_per_metre("min") == 0.015


def test_benches_follow_new_renamed_and_deleted_tasks():
    cell = Cell([Bench(["1", "2"], 2, "Press"), Bench(["3"], 1), Bench(["4"], 1)])
    times = CHAIN.tasks[0].times
    tasks = [Task("a", times), Task("2", times, ["a"]), Task("4", times, ["2"]), Task("5", times, ["2"])]
    assert layout(fit_cell(cell, tasks, renamed={"1": "a"})) == [
        ("a2", 2, "Press"),
        ("5", 1, ""),
        ("4", 1, ""),
    ]
    assert fit_cell(cell, CHAIN.tasks) == cell


@pytest.mark.parametrize("seed", range(40))
def test_fitted_benches_are_valid_after_any_edit(seed):
    dice = random.Random(seed)
    old = dice.sample("12345678", 8)
    cell = Cell([old[:3], old[3:4], old[4:6], old[6:7]])
    ids = dice.sample(range(1, 9), 8)
    arcs = [(ids[a], ids[b]) for b in range(8) for a in range(b) if dice.random() < 0.2]
    edited = line([1] * 8, arcs, 9)
    assert sorted(edited.replace(cell=fit_cell(cell, edited.tasks)).cell.order) == list("12345678")


def test_a_new_link_moves_the_fewest_tasks():
    tasks = list(line([1] * 5, [(2, 3), (3, 4)], 9).tasks)
    tasks[1] = replace(tasks[1], predecessors=["5"])
    assert fit_cell(Cell(list("12345")), tasks).order == tuple("15234")


def test_only_tasks_that_stand_elsewhere_are_relocated():
    loose = line([1] * 5, [], 9)
    before = Balance(loose, (Station(tuple("12")), Station(tuple("345"))))
    handed_over = Balance(loose, (Station(("1",), ("5",)), Station(tuple("234"))))
    assert tasks_relocated(before, handed_over) == ()
    assert tasks_relocated(before, Balance(loose, (Station(tuple("512")), Station(tuple("34"))))) == ("5",)


def test_operators_go_with_their_benches_when_those_are_reordered():
    before = mmulb.evaluate(line([1] * 4, [], 9, cell=Cell(list("1234"))), [["1", "2"], ["3", "4"]])
    after = mmulb.carry_over(before, before.instance.replace(cell=Cell(list("3214"))))
    assert after.feasible
    assert dict(zip(after.names, after.stations, strict=True)) == {
        "2": Station(("3",), ("4",)),
        "1": Station(("2", "1")),
    }
