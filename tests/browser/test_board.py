"""Moving tasks on the board, with a real mouse, a finger and the keyboard."""

import re
from dataclasses import replace

from playwright.sync_api import expect

import mmulb
from mmulb.saving.link import to_link
from mmulb.saving.write import to_json
from tests.balances import result_of
from tests.browser import driver
from tests.browser.test_journey import AWKWARD, SLOW_LINK
from tests.lines import jackson, line

LINE = line([4, 3, 5, 2, 6, 1], [(1, 2), (2, 3), (3, 5)], 10, rules=mmulb.Rules(apart=[["4", "5"]]))
START = {"Operator 1": "1 2", "Operator 2": "3 4", "Operator 3": "5 6"}
BALANCE = mmulb.evaluate(LINE, [tasks.split() for tasks in START.values()])
PHONE = {"size": driver.PHONE, "has_touch": True, "is_mobile": True}


def open_board(visitor, balance=BALANCE):
    visitor.open(to_link(balance, base_url="/explore"))
    visitor.tab("Board")
    visitor.page.locator(".task").first.wait_for()
    return visitor.settle().page


def task(page, id):
    return page.locator(f'.task[data-task="{id}"]')


def column(page, title):
    return page.get_by_role("region", name=title, exact=True)


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def carry(page, id, target):
    page.mouse.move(*middle(task(page, id)))
    page.mouse.down()
    page.mouse.move(*middle(column(page, target)), steps=3)


def drag(page, id, target):
    carry(page, id, target)
    page.mouse.up()


def on_board(page):
    """Each operator's tasks, sorted."""
    return page.locator(".operator:not(.new)").evaluate_all("""columns => Object.fromEntries(columns.map(c =>
        [c.ariaLabel, [...c.querySelectorAll('.task')].map(t => t.dataset.task).sort().join(' ')]))""")


def confirmed(visitor):
    """What the board shows once the server has had the last word."""
    expect(visitor.page.locator(".board")).to_have_attribute("aria-busy", "false")
    return on_board(visitor.settle().page)


def test_a_drag_shows_what_each_target_would_break_and_is_undone_and_redone(visitor):
    page = open_board(visitor)
    carry(page, 4, "Operator 3")
    expect(page.locator(".verdict")).to_have_text(["✓ Holds", "", "✗ Keep from 5", "✓ Holds"])
    page.keyboard.press("Escape")
    page.mouse.up()
    assert on_board(page) == START

    carry(page, 5, "Operator 1")
    expect(column(page, "Operator 1").locator(".verdict")).to_have_text("✗ 3 over")
    page.mouse.up()
    moved = START | {"Operator 1": "1 2 5", "Operator 3": "6"}
    assert confirmed(visitor) == moved
    expect(page.get_by_text("Operator 1 has a load of 13")).to_be_visible()

    page.keyboard.press("Control+z")
    assert confirmed(visitor) == START
    expect(page.get_by_text("Operator 1 has a load of 13")).to_have_count(0)
    page.keyboard.press("Control+Shift+z")
    assert confirmed(visitor) == moved
    visitor.button("Keep as scenario").click()
    expect(page.get_by_text("Kept as the scenario")).to_be_visible()


def test_loads_change_before_the_server_answers_and_quick_moves_all_count(visitor):
    visitor.page.add_init_script(SLOW_LINK)
    page = open_board(visitor)
    page.evaluate("window.held = []")
    drag(page, 4, "Operator 1")
    expect(page.locator(".load")).to_have_text(["9 · 90%", "5 · 50%", "7 · 70%", "Drop a task here"])
    drag(page, 6, "Operator 1")
    page.keyboard.press("Control+z")
    drag(page, 6, "Operator 2")
    drag(page, 1, "New operator")
    wanted = {"Operator 1": "2 4", "Operator 2": "3 6", "Operator 3": "5", "Operator 4": "1"}
    assert on_board(page) == wanted
    page.evaluate("held.forEach(hear => hear()); window.held = null")
    assert confirmed(visitor) == wanted
    expect(page.get_by_test_id("stMetric").filter(has_text="Operators")).to_contain_text("4")

    page.evaluate("window.held = []")
    for _ in range(3):
        page.get_by_role("button", name="Undo").click()
    page.get_by_role("tab", name="The line").click()  # before the first of the three is answered
    page.evaluate("held.forEach(hear => hear()); window.held = null")
    visitor.expect_stations(BALANCE.station_of)


def test_the_keyboard_moves_swaps_and_locks(visitor):
    page = open_board(visitor)
    page.locator(".task[tabindex='0']").focus()

    def press(keys):
        for key in keys.split():
            page.keyboard.press(key)

    press("ArrowRight ArrowUp Enter ArrowLeft")
    expect(page.locator(".board .status")).to_have_text("Operator 1: 9 · 90%. Holds.")
    press("Enter")
    assert confirmed(visitor) == START | {"Operator 1": "1 2 4", "Operator 2": "3"}
    expect(task(page, 4)).to_be_focused()
    press("Control+z Space ArrowRight ArrowUp ArrowUp Space")
    swapped = START | {"Operator 2": "3 6", "Operator 3": "4 5"}
    assert confirmed(visitor) == swapped

    press("l Enter")
    expect(page.locator(".board .status")).to_contain_text("Operator 3 is locked")
    drag(page, 6, "Operator 3")
    assert confirmed(visitor) == swapped
    visitor.tab("Improve")
    expect(visitor.button("Locks (1)")).to_be_visible()


def test_on_a_phone_a_link_shows_a_readable_line_and_a_finger_moves_tasks(visit):
    visitor = visit(**PHONE).open(to_link(BALANCE, base_url="/explore"))
    page, first = visitor.page, visitor.keyed("operator-list").get_by_text("1. Task 1")
    expect(first).to_be_in_viewport()
    assert first.evaluate("step => parseFloat(getComputedStyle(step).fontSize)") >= 14
    visitor.tab("Board")
    column(page, "New operator").scroll_into_view_if_needed()
    screen = visitor.settle().context.new_cdp_session(page)

    def touch(kind, *points):
        screen.send(
            "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y} for x, y in points]}
        )

    (x, y), (to_x, to_y) = middle(task(page, 4)), middle(column(page, "Operator 1"))
    touch("touchStart", (x, y))
    expect(page.locator(".ghost")).to_be_visible()
    for point in [(x, y - 20), (x, y - 40), (to_x, to_y)]:  # upwards first, which would otherwise scroll
        touch("touchMove", point)
    touch("touchEnd")
    assert confirmed(visitor) == START | {"Operator 1": "1 2 4", "Operator 2": "3"}

    task(page, 6).tap()
    column(page, "Operator 2").tap()
    assert confirmed(visitor) == {"Operator 1": "1 2 4", "Operator 2": "3 6", "Operator 3": "5"}
    column(page, "Operator 1").get_by_role("button", name="Lock").tap()
    expect(column(page, "Operator 1")).to_have_class(re.compile("locked"))


def test_an_edit_stays_a_point_on_the_front_with_its_undo(visitor):
    result = result_of(jackson(name="Jackson"))
    visitor.open().upload("result.json", to_json(result))
    visitor.wait_for_line()
    visitor.tab("Board")
    page = visitor.page
    page.locator(".task").first.wait_for()
    start = confirmed(visitor)
    drag(page, 5, "New operator")
    edited = confirmed(visitor)
    assert edited != start

    visitor.tab("The line")
    visitor.pick(len(result.fronts[result.fewest_stations]))
    visitor.expect_stations(result.fronts[result.fewest_stations + 1][0].station_of)
    expect(visitor.settle().picture("front-2d")).to_contain_text("Your moves")
    visitor.button("Your moves").click()
    expect(visitor.keyed("heading")).to_contain_text("Your moves")
    visitor.tab("Board")
    assert confirmed(visitor) == edited
    page.keyboard.press("Control+z")
    assert confirmed(visitor) == start


def test_names_stay_text_and_categories_and_shared_stations_are_shown(visitor):
    markup = "<img src=x><b>x</b>"
    made = line([(4, 2), (3, 3), (16, 12), (2, 2), (6, 6), (1, 1)], [], 10, (1, 1), time_unit="<i>s")
    tasks = [
        replace(task, name=name, category=markup if task.id in "12" else "Waste", equipment=markup)
        for task, name in zip(made.tasks, AWKWARD, strict=True)
    ]
    made = made.replace(tasks=tasks, rules=mmulb.Rules(share_long_tasks=True))
    page = open_board(
        visitor, replace(mmulb.evaluate(made, BALANCE.stations), labels=(markup, "OP20", "OP30"))
    )
    expect(page.locator(".words")).to_have_text([f"{k} {name}" for k, name in enumerate(AWKWARD, 1)])
    expect(page.locator(".board .legend")).to_contain_text(f"{markup} 6 <i>s · 21%")
    expect(column(page, "OP20")).to_contain_text("8 <i>s each · 80%")
    page.get_by_label("Times shown").select_option("A")
    expect(column(page, "OP20")).to_contain_text("9 <i>s each · 90%")
    drag(page, 2, "OP30")
    assert confirmed(visitor) == {markup: "1", "OP20": "3 4", "OP30": "2 5 6"}
    expect(page.locator(".board .status")).to_contain_text("Moved task 2 (<b>x</b>) to OP30")
    expect(page.locator(".board img")).to_have_count(0)
    visitor.tab("The line")
    page.set_viewport_size({"width": driver.PHONE[0], "height": driver.PHONE[1]})
    expect(visitor.keyed("operator-list")).to_contain_text(markup)
    expect(page.get_by_test_id("stMain").locator("img")).to_have_count(0)
