"""One line that uses everything of version 3, as saved in every format."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import mmulb
from mmulb.saving.link import from_link
from mmulb.saving.work import work_from_document

FOLDER = Path(__file__).with_name("version-3")
STATIONS = [mmulb.Station(["1"], ["4"]), mmulb.Station(["2", "3"])]
CREW = mmulb.Crew(
    [mmulb.Person("P1", pace=1.25), mmulb.Person("P2", tasks={"1": 0}, equipment={"Booth": 0.8})]
)


def todays_balance():
    tasks = [
        mmulb.Task("1", {"A": 10, "B": 14}, note="Wear gloves"),
        mmulb.Task("2", {"A": 8, "B": 8}, ["1"], equipment="Booth"),
        mmulb.Task("3", {"A": 9, "B": 5}, ["2"], equipment="Booth"),
        mmulb.Task("4", {"A": 6, "B": 6}, ["3"]),
    ]
    benches = [mmulb.Bench(["1"], 1, "Press"), mmulb.Bench(["2", "3"], 2), mmulb.Bench(["4"], 1)]
    line = mmulb.Instance(
        tasks,
        [mmulb.Model("A", 60), mmulb.Model("B", 60)],
        cycle_time=27,
        takt=30,
        working_time=3600,
        time_unit="s",
        rules=mmulb.Rules(single_equipment=["Booth"]),
        cell=mmulb.Cell(benches, aisle=1.2, walk_per_metre=0.9),
    )
    balance = mmulb.Balance(line, STATIONS, ["OP10", "OP20"])
    return replace(balance, instance=mmulb.as_today(balance))


OPENERS = {
    "result.json": lambda path: mmulb.read_result(path).recommended,
    "plan.json": lambda path: mmulb.understand(path).balance,
    "workbook.xlsx": lambda path: mmulb.read_result(path).recommended,
    "link.txt": lambda path: from_link(path.read_text()).balance,
    "scenarios.json": lambda path: mmulb.read_scenarios(path)["Now"],
    "work.json": lambda path: work_from_document(json.loads(path.read_bytes())).selected,
}


@pytest.mark.parametrize("name", OPENERS)
def test_a_saved_example_opens_whole(name):
    opened = OPENERS[name](FOLDER / name)
    assert opened == todays_balance()
    assert opened.labels == ("OP10", "OP20")
    assert opened.walks == pytest.approx((2.16, 0))


def test_a_saved_table_keeps_its_notes_benches_and_todays_line():
    opened, line = mmulb.read(FOLDER / "line.csv", cycle_time=27), todays_balance().instance
    assert (opened.tasks, opened.cell.benches) == (line.tasks, line.cell.benches)
    assert list(mmulb.evaluate(opened).stations) == STATIONS


def test_a_saved_crew_and_shift_open():
    line = todays_balance().instance
    assert mmulb.read_crew(FOLDER / "crew.json", line) == mmulb.read_crew(FOLDER / "shift.json", line) == CREW
    assert work_from_document(json.loads((FOLDER / "work.json").read_bytes())).crew == CREW
    assert mmulb.understand(FOLDER / "shift.json").balance.instance.demand_takt == 30
