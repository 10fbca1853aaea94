"""`mmulb solve --keep-benches` and `mmulb arrange`."""

import json

import mmulb
from mmulb import Cell
from mmulb.saving.documents import instance_from_document, result_from_document
from tests.lines import line

LOOSE = line([5, 5, 1, 1], [], 7, time_unit="s")


def test_the_benches_of_a_saved_balance_are_kept(command):
    mmulb.write(mmulb.evaluate(LOOSE, [["3", "1"], ["4", "2"]]), "saved.json")
    saved = mmulb.read_result("saved.json").recommended
    status, output, _ = command("solve", "saved.json", "--keep-benches", "--stations", 3, "--json")
    result = result_from_document(json.loads(output))
    assert (status, result.instance.cell.order, result.cycle_time_proven) == (0, saved.path, True)


def test_todays_benches_get_measures_and_need_no_cycle_time(command):
    today = LOOSE.replace(cycle_time=None, current_stations={"1": 1, "2": 1, "3": 2, "4": 2})
    mmulb.write(today, "today.json")
    status, output, _ = command("solve", "today.json", "--keep-benches", "--stations", 1, "--bench-width", 1)
    assert status == 0
    assert "4 fixed benches" in output and "0.9 s a metre" in output and "Loop (m)" in output


def test_a_line_without_any_balance_has_no_benches_to_keep(command):
    mmulb.write(LOOSE, "line.json")
    status, _, errors = command("solve", "line.json", "--keep-benches")
    assert status == 2 and "no saved balance and no stations of today" in errors
    assert "Add --keep-benches" in command("solve", "line.json", "--aisle", 2)[2]


def test_arrange_gives_an_instance_and_says_what_it_gains(command):
    mmulb.write(LOOSE.replace(layout="straight", cell=Cell(list("1234"))), "line.json")
    words = ("arrange", "line.json", "--operators", "2-3", "--iterations", 1)
    arranged = instance_from_document(json.loads(command(*words, "--json", "--output", "new.json")[1]))
    assert arranged == mmulb.read("new.json")
    assert mmulb.solve(arranged, stations=2).instance.cycle_time == 6
    assert "+16.7%" in command(*words)[1]
    assert "head counts such as 6-12" in command("arrange", "line.json", "--operators", "many")[2]
