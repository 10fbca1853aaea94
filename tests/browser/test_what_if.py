"""A takt study and a move by hand, in a real browser."""

from playwright.sync_api import expect

import mmulb
from mmulb.saving.scenarios import read_scenarios

# The curve and index of a point well inside a step, by the start of its hover text.
_STEP = """(chart, title) => {
    const curve = chart._fullData.findIndex(t => t.customdata && t.hovertext.some(h => h.includes(title)));
    return [curve, chart._fullData[curve].hovertext.findIndex(h => h.includes(title)) + 4];
}"""


def test_clicking_a_step_of_the_staircase_opens_its_balance(visitor):
    visitor.open().load_sample("The paper")
    visitor.go("What if")
    visitor.tab("Takt")
    visitor.button("Draw the staircase").click()
    visitor.wait_for_line()
    assert max(visitor.stations().values()) == 5

    visitor.click_point("takt", *visitor.chart("takt").evaluate(_STEP, "Straight, stations: 8"))
    expect(visitor.page.get_by_text("no shorter cycle time is possible with 8 operators")).to_be_visible()
    saved = mmulb.read_result(visitor.settle().download("Result, to reopen here (JSON)"))
    assert (saved.instance.layout, saved.instance.cycle_time, saved.fewest_stations) == ("straight", 7, 8)
    visitor.expect_stations(saved.recommended.station_of)


def test_a_task_is_clicked_moved_kept_and_moved_back(visitor):
    visitor.open().load_sample("Espresso")
    visitor.go("Explore")
    visitor.tab("Move tasks")
    visitor.wait_for_line()
    today = visitor.stations()

    chip = visitor.chart("line").locator(".bartext").filter(has_text="Fit steam wand")
    chip.hover(force=True)
    expect(visitor.chart("line").locator(".hovertext")).to_contain_text("Fit steam wand")
    chip.click(force=True)
    expect(visitor.keyed("edit-target").get_by_role("combobox")).to_be_enabled()
    visitor.settle().choose(visitor.keyed("edit-target"), "Station 4")
    visitor.expect_stations(today | {"12": 4})
    expect(visitor.page.get_by_text("Operator 4 has a load of 149.2")).to_be_visible()
    expect(visitor.page.get_by_text("Operator 3 has a load")).to_have_count(0)

    visitor.settle().button("Keep as scenario").click()
    expect(visitor.page.get_by_text("Kept as the scenario")).to_be_visible()
    visitor.settle().button("Undo").click()
    visitor.expect_stations(today)
    expect(visitor.page.get_by_text("Operator 3 has a load of 129.6")).to_be_visible()

    visitor.go("What if")
    visitor.tab("Scenarios")
    [kept] = read_scenarios(visitor.download("Save scenarios")).values()
    assert kept.station_of == today | {"12": 4}
