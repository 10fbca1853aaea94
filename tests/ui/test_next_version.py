"""Next week's spreadsheet updates the line that the visitor has, with all that they entered for it."""

import random
from dataclasses import replace

import pytest

from mmulb import (
    Crew,
    Instance,
    Person,
    Rules,
    as_today,
    evaluate,
    fix_benches,
    generate,
    simulate,
    solve,
    understand,
)
from mmulb.model.new_version import NewVersion
from mmulb.saving.write import to_file
from mmulb.ui.common.state import Workspace
from tests.ui.test_output import captions

HEADER = "Task,Name,A,B,Predecessors,Station\n"
LAST_WEEK = HEADER + "1,Cut,4,6,,OP10\n2,Bend,5,5,1,OP20\n3,Weld,6,2,2,OP30\n4,Pack,3,3,3,OP40\n"
# Bend is slower, Pack has another number, and Label is new.
THIS_WEEK = (
    HEADER + "1,Cut,4,6,,OP10\n2,Bend,6,6,1,OP20\n3,Weld,6,2,2,OP30\n8,Pack,3,3,3,OP40\n9,Label,1,1,8,OP40\n"
)
OTHER_LINE = HEADER + "1,Wash,4,6,,OP10\n2,Dry,5,5,1,OP20\n3,Fold,6,2,2,OP30\n4,Pack,3,3,3,OP40\n"
UPDATE = "Update my line from this file"


@pytest.fixture
def work():
    line = understand(LAST_WEEK.encode()).instance.with_demand({"A": 30, "B": 10})
    tasks = [replace(line.tasks[0], equipment="Saw"), *line.tasks[1:]]
    rules = Rules(together=[["3", "4"]], single_equipment=["Saw"])
    work = Workspace(line.replace(tasks=tasks, cycle_time=12, rules=rules, time_unit="s"))
    work.adopt(simulate(evaluate(work.instance, [["1", "2"], ["3", "4"]]), "ABAA", [2]).balance)
    work.edit_line(fix_benches(work.selected))
    work.crew, work.pins = Crew([Person("Ana", tasks={"4": 0.5}), Person("Bo")]), {"Ana": "1"}
    return work


def upload(test, content, name="line.csv"):
    return test.file_uploader(key="file").set_value((name, content, "text/csv")).run()


def is_offered(test):
    return UPDATE in [button.label for button in test.button]


def test_one_click_takes_the_files_tasks_into_the_line_and_undo_takes_them_out(app, work):
    before, line_id = work.instance, work.line_id
    test = upload(app(None, work), THIS_WEEK.encode())
    assert "**New:** 9 (Label). **Other times:** 2 (Bend). **At another station" in captions(test)
    assert work.instance.cycle_time is None and not work.instance.rules
    test.labelled("button", UPDATE).click().run()
    line, today = work.instance, work.with_plan(work.today(work.instance))
    assert (line.cycle_time, line.time_unit, line.models, work.line_id) == (12, "s", before.models, line_id)
    assert line.rules == Rules(together=[["3", "8"]], single_equipment=["Saw"])
    assert line.cell.order == ("1", "2", "3", "8", "9") and work.new_tasks == {"9"}
    assert today.loads == (10.5, 9) and today.launch[:2] == (tuple("ABAA"), (2,))
    assert dict(work.crew.person("Ana").tasks) == {"8": 0.5} and not is_offered(test)
    work.step_tables(back=True)
    assert work.instance == before


def test_the_files_own_stations_count_if_the_visitor_says_so(app, work):
    test = upload(app(None, work), THIS_WEEK.encode())
    next(pills for pills in test.pills if pills.label == "What to keep").set_value(["Cycle time"]).run()
    test.labelled("button", UPDATE).click().run()
    assert work.today(work.instance).names == ("OP10", "OP20", "OP30", "OP40") and not work.instance.rules


def test_another_line_gets_neither_the_offer_nor_the_crew(app, work):
    assert not is_offered(upload(app(None, work), OTHER_LINE.encode())) and work.crew is None


def test_the_crew_stays_when_the_lines_workbook_is_opened_again(app, work):
    crew = work.crew
    upload(app(None, work), to_file(work.selected, "line.xlsx"), "line.xlsx")
    assert (work.crew, work.pins, work.origin) == (crew, {"Ana": "1"}, "From line.xlsx")


def test_what_the_file_says_itself_is_not_replaced(work):
    new = understand(THIS_WEEK.encode()).instance.with_demand({"A": 5, "B": 5})
    new = new.replace(cycle_time=20, rules=Rules(together=[["1", "2"]]))
    version = NewVersion(work.instance, new)
    merged = version.merged(version.entries)
    assert (merged.models, merged.cycle_time, merged.rules.together) == (new.models, 20, new.rules.together)
    assert NewVersion(merged, merged).entries == []
    assert not NewVersion(work.instance, new.replace(time_unit="min")).is_same_line


@pytest.mark.parametrize("seed", range(12))
def test_any_new_version_keeps_each_remaining_task_with_its_operator(seed):
    dice, plain = random.Random(seed), generate(20, models=2, seed=seed)
    plain = plain.replace(tasks=[replace(task, name=f"Step {task.id}") for task in plain.tasks])
    today = solve(plain, iterations=1, stations_only=True).recommended
    old = as_today(today).replace(cell=fix_benches(today).cell if seed % 2 else None)
    gone, renumbered, *_ = dice.sample(old.order, 2)
    new_id = {
        task: (gone if seed % 4 < 2 else "99") if task == renumbered else task
        for task in old.order
        if task != gone
    }
    tasks = [
        replace(task, id=new_id[task.id], predecessors=[new_id[p] for p in task.predecessors if p != gone])
        for task in old.tasks
        if task.id != gone
    ]
    tasks.append(replace(tasks[0], id="100", name="New step", predecessors=[dice.choice(tasks).id]))
    version = NewVersion(old, Instance(tasks, old.models))
    merged = evaluate(version.merged(version.entries))
    assert (
        version.is_same_line and "100" in merged.station_of and bool(merged.instance.cell) == bool(old.cell)
    )
    if old.cell:
        assert [task for task in merged.instance.cell.order if task != "100"] == [
            new_id[task] for task in old.cell.order if task != gone
        ]
    for was, now in new_id.items():
        assert merged.name_of(merged.station_of[now]) == today.name_of(today.station_of[was])


def test_a_link_against_the_order_of_the_benches_says_which_bench_must_move(work):
    new = understand(LAST_WEEK.replace("6,,OP10", "6,4,OP10").replace("3,3,3,OP40", "3,3,,OP40").encode())
    changes = NewVersion(work.instance, new.instance).changes
    assert (changes["Other predecessors"], changes["Their bench must move"]) == (
        ["1 (Cut)", "4 (Pack)"],
        ["4 (Pack)"],
    )
