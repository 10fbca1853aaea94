"""A planner's own line stays theirs through edits in the tables, on the board and in a workbook."""

import io

import openpyxl
from playwright.sync_api import expect

import mmulb
from mmulb.saving.write import to_json
from tests.browser.test_board import column, confirmed, drag, middle, open_board, task
from tests.lines import PRESSURE_WASHER, line
from tests.saving.test_edited_workbook import retime_add_and_delete

WORKBOOK = "Workbook, a sheet for each station (Excel)"
_WORK = """columns => Object.fromEntries(columns.map(column =>
    [column.ariaLabel, [...column.querySelectorAll('.task')].map(task => task.dataset.task)]))"""


def work_on_board(visitor):
    """Each operator's tasks in their order of work, once the server has had the last word."""
    visitor.page.locator(".task").first.wait_for()
    confirmed(visitor)
    return visitor.page.locator(".operator:not(.new)").evaluate_all(_WORK)


def explored_work(visitor):
    visitor.go("Explore")
    visitor.tab("Board")
    return work_on_board(visitor)


def without(work, gone):
    return {operator: [task for task in tasks if task != gone] for operator, tasks in work.items()}


def test_todays_line_is_improved_adopted_edited_and_found_again(visitor):
    page = visitor.page
    visitor.open().upload("washer.xlsx", PRESSURE_WASHER.read_bytes())
    expect(page.locator("h1")).to_have_text("washer")
    visitor.settle().button("Let operators share long tasks").click()
    today = explored_work(visitor.settle())
    assert len(today) == 9 and today["ST30"] == ["130", "140", "150", "160", "170", "180"]
    expect(page.locator(".board .standing")).to_have_text("✗ Does not hold with 9 operators")

    visitor.button("Mend with the fewest moves").click()
    expect(page.get_by_text("Mended with")).to_be_visible()
    visitor.wait_for_jobs().button("Make this today's line").click()
    expect(visitor.keyed("heading")).to_contain_text("Today's line")
    adopted = work_on_board(visitor)
    assert adopted != today and adopted.keys() <= today.keys()

    visitor.go("Line")
    visitor.tab("Tasks")
    visitor.edit_cell(1, 2, "120")
    visitor.cell(3, 1).click()
    page.get_by_role("button", name="Insert row").click()
    visitor.edit_cell(3, 1, "Grease the axle")
    expect(visitor.cell(3, 0)).to_have_text("35")
    visitor.edit_cell(3, 2, "3")
    visitor.cell(2, 1).click()
    page.get_by_role("button", name="Delete row").click()
    expect(visitor.cell(3, 6)).to_have_text("20")
    expect(visitor.keyed("unsaved")).to_contain_text("Not in a file")
    expect(visitor.keyed("effect")).to_contain_text("Overloaded")

    edited = explored_work(visitor.reload())
    assert without(edited, "35") == without(adopted, "30") != edited
    retimed = next(operator for operator, tasks in edited.items() if "20" in tasks)
    expect(column(page, retimed).locator(".note.fault")).to_contain_text("over")
    expect(task(page, 35).locator(".fresh")).to_be_visible()
    visitor.button("Seen").click()
    expect(page.locator(".fresh")).to_have_count(0)

    book, out = openpyxl.load_workbook(io.BytesIO(visitor.download(WORKBOOK))), io.BytesIO()
    page.keyboard.press("Escape")
    expect(page.get_by_text("Not in a file")).to_have_count(0)
    retime_add_and_delete(book, deleted="50")
    book.save(out)
    visitor.go("Line")
    visitor.upload("edited.xlsx", out.getvalue())
    expect(page.get_by_text("New task 465")).to_be_visible()
    assert without(explored_work(visitor.wait_for_jobs()), "465") == without(edited, "50")


def test_steps_are_reordered_retimed_and_split_on_the_board_and_undone(visitor):
    made = line([4, 3, 2, 5], [(1, 2)], 10)
    page = open_board(visitor, mmulb.evaluate(made, [mmulb.Station(["1", "2", "3"]), mmulb.Station(["4"])]))
    status = page.locator(".board .status")

    def drop_on(id, other):
        page.mouse.move(*middle(task(page, id)))
        page.mouse.down()
        page.mouse.move(*middle(task(page, other)), steps=3)
        page.mouse.up()

    def first_operator():
        return work_on_board(visitor)["Operator 1"]

    drop_on(2, 1)
    expect(status).to_contain_text("Task 1 must be done before 2")
    drop_on(3, 1)
    assert first_operator() == ["3", "1", "2"]
    for key in ("Enter", "ArrowUp", "Enter"):
        page.keyboard.press(key)
    assert first_operator() == ["1", "3", "2"]

    page.keyboard.press("t")
    page.keyboard.type("6\n")
    expect(page.locator(".load").first).to_have_text("13 · 130%")
    expect(task(page, 3)).to_be_focused()
    page.get_by_role("button", name="Split 3").click()
    page.keyboard.type("2.5\n")
    expect(task(page, "3b")).to_have_accessible_name("3b 3.5")
    assert first_operator() == ["1", "3", "3b", "2"]
    drag(page, "3b", "Operator 2")
    assert first_operator() == ["1", "3", "2"]

    for load in ("13 · 130%", "13 · 130%", "9 · 90%", "9 · 90%"):
        page.keyboard.press("Control+z")
        confirmed(visitor)
        expect(page.locator(".load").first).to_have_text(load)
    assert first_operator() == ["3", "1", "2"]


def test_rows_are_sorted_and_moved_and_the_stations_stay(visitor):
    made = line([5, 2, 10], [], 20, current_stations=dict.fromkeys("123", 1), name="Three")
    visitor.open().upload("line.json", to_json(made))
    page = visitor.page
    expect(page.locator("h1")).to_have_text("Three")
    visitor.tab("Tasks")
    ids = page.locator(".grid .body [role=gridcell]:nth-child(2)")
    page.get_by_role("columnheader", name="A", exact=True).click()
    expect(ids).to_have_text(["2", "1", "3", ""])
    page.keyboard.press("Alt+ArrowDown")
    expect(ids).to_have_text(["1", "2", "3", ""])
    numbers = page.get_by_role("rowheader")
    numbers.nth(2).click()
    numbers.nth(2).drag_to(numbers.nth(0))
    expect(page.locator(".grid")).to_have_attribute("aria-busy", "false")
    expect(ids).to_have_text(["3", "1", "2", ""])
    assert explored_work(visitor.settle()) == {"Operator 1": ["1", "2", "3"]}
