"""Work is kept in the visitor's browser, and comes back."""

from dataclasses import replace
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

import mmulb
from mmulb.model.balance import Launch
from mmulb.saving.link import from_link, to_link
from mmulb.saving.write import to_json
from tests.browser import serving
from tests.browser.test_board import START, confirmed, drag, open_board
from tests.lines import jackson, line


def title(visitor):
    return visitor.page.locator("h1")


def cycle_time(visitor):
    return visitor.page.locator('input[aria-label^="Cycle time"]')


def notice(visitor):
    return visitor.keyed("stored-work").get_by_role("alert")


def with_line(visitor, name="Jackson"):
    visitor.open().upload("line.json", to_json(jackson(name=name)))
    expect(title(visitor)).to_have_text(name)
    return visitor.settle()


def recent(visitor):
    visitor.button("Recent lines").click()
    visitor.page.locator(".recent-lines > small").wait_for()
    return visitor.page.locator(".recent-lines button.open")


def test_the_work_comes_back_after_a_reload_and_after_a_restart(visit):
    with serving.serve() as first:
        visitor = with_line(visit(first.url))
        visitor.balance()
        recommended = visitor.stations()
        visitor.pick(0)
        chosen = visitor.settle().stations()
        assert chosen != recommended
        visitor.reload().expect_stations(chosen)
        visitor.go("Line")
        visitor.tab("Tasks")
        visitor.edit_cell(2, 2, "slow")
        session = visitor.page.evaluate("mmulbTab.session")
    with serving.serve(port=urlsplit(first.url).port):
        visitor.page.wait_for_function("old => mmulbTab.session !== old", arg=session)
        expect(title(visitor.settle())).to_have_text("Jackson")
        visitor.tab("Tasks")
        expect(visitor.cell(2, 2)).to_have_text("slow")
        visitor.edit_cell(2, 2, "5")
        later = visitor.new_tab()
        visitor.page.close()
        later.open("/explore").expect_stations(chosen)
        later.picture("front-2d")
        later.go("Line")
        expect(recent(later)).to_have_count(1)


def test_moves_by_hand_a_scenario_and_a_plan_come_back(visitor):
    drag(open_board(visitor), 4, "Operator 1")
    moved = confirmed(visitor)
    visitor.button("Keep as scenario").click()
    assert visitor.settle().page.evaluate("mmulbTraffic.serial") > 0  # or the driver would not wait for it
    visitor.reload().tab("Board")
    assert confirmed(visitor) == moved != START
    visitor.page.get_by_role("button", name="Undo").click()
    assert confirmed(visitor) == START

    mixed = mmulb.evaluate(line([(2, 8), (7, 1)], [(1, 2)], 6, demands=(1, 1)), [["1"], ["2"]])
    launch = Launch(tuple(model.name for model in mixed.instance.models), (3,))
    visitor.open(to_link(replace(mixed, launch=launch), base_url="/explore")).reload()
    visitor.button("Save and share").click()
    assert from_link(visitor.page.get_by_test_id("stCode").inner_text()).balance.launch == launch
    visitor.page.keyboard.press("Escape")
    visitor.go("What if")
    visitor.tab("Scenarios")
    [kept] = mmulb.read_scenarios(visitor.download("Save scenarios")).values()
    assert kept.station_of["4"] == kept.station_of["1"]


def test_two_tabs_and_a_link_keep_each_their_own_until_all_are_forgotten(visitor):
    first = with_line(visitor, "<b>x</b>")
    second = first.new_tab().open()
    expect(title(second)).to_have_text("<b>x</b>")
    second.type("Cycle time", "12")
    expect(cycle_time(first.reload())).to_have_value("10")
    first.type("Cycle time", "14")
    expect(cycle_time(second.reload())).to_have_value("12")

    second.open(to_link(jackson(name="Linked"), base_url="/"))
    second.type("Cycle time", "16")
    expect(cycle_time(second.reload())).to_have_value("16")
    lines = recent(second)
    expect(lines.locator("strong")).to_have_text(["Linked", "<b>x</b>", "<b>x</b>"])
    lines.nth(1).click()
    expect(cycle_time(second)).to_have_value("12")

    recent(second.settle())
    second.page.get_by_role("button", name="Forget all").click()
    second.page.get_by_role("button", name="Yes, forget them").click()
    expect(lines).to_have_count(0)
    first.page.wait_for_function("mmulbTab.own === null")
    expect(title(first.reload())).to_have_text("Office chair")


BLOCKED = """for (const name of ["localStorage", "sessionStorage"])
    Object.defineProperty(window, name, { get() { throw new DOMException("No", "SecurityError"); } });"""
FILL = """() => {
    for (let size = 2 ** 22, k = 0; size >= 1; k++)
        try { localStorage.setItem(`other-${k}`, "x".repeat(size)); } catch { size /= 2; }
}"""
DAMAGE = """([old, text]) => {
    for (const storage of [localStorage, sessionStorage])
        for (const key of Object.keys(storage).filter(key => key.startsWith("mmulb")))
            storage.setItem(key, storage.getItem(key).replace(old, text));
}"""


def test_blocked_storage_gives_a_notice_and_a_page_that_works(visitor):
    visitor.page.add_init_script(BLOCKED)
    expect(notice(with_line(visitor))).to_contain_text("does not let the page store")
    notice(visitor).get_by_role("button", name="Dismiss").click()
    visitor.type("Cycle time", "12")
    expect(notice(visitor)).to_have_count(0)


def test_full_storage_gives_a_notice_until_there_is_room(visitor):
    visitor.open().page.evaluate(FILL)
    visitor.type("Cycle time", "99")
    expect(notice(visitor)).to_contain_text("storage is full")
    visitor.page.evaluate("localStorage.clear()")
    visitor.type("Cycle time", "98")
    expect(notice(visitor)).to_have_count(0)


@pytest.mark.parametrize("damage", [("{", "?"), ('"tasks":"', '"tasks":"AAAA')])
def test_damaged_storage_gives_a_notice_and_the_sample(visitor, damage):
    visitor.open().type("Cycle time", "99")
    visitor.next_frame()
    visitor.page.evaluate(DAMAGE, damage)
    expect(notice(visitor.reload())).to_contain_text("damaged")
    expect(cycle_time(visitor)).to_have_value("72")
