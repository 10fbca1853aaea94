"""A takt study and a move by hand, in a real browser."""

from playwright.sync_api import expect

import mmulb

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
