"""A takt study, and the planner's questions, in a real browser."""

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
    visitor.wait_for_line()
    expect(visitor.page.get_by_text("still being improved")).to_have_count(0)
    assert max(visitor.stations().values()) == 5

    visitor.click_point("takt", *visitor.chart("takt").evaluate(_STEP, "Straight, operators: 8"))
    expect(visitor.page.get_by_text("no shorter cycle time is possible with 8 operators")).to_be_visible()
    saved = mmulb.read_result(visitor.settle().download("Result, to reopen here (JSON)"))
    assert (saved.instance.layout, saved.instance.cycle_time, saved.fewest_stations) == ("straight", 7, 8)
    visitor.expect_stations(saved.recommended.station_of)


def test_an_absent_operator_and_more_demand_are_answered_from_one_field(visitor):
    visitor.open().load_sample("Espresso")
    visitor.go("Explore balances")
    visitor.tab("Improve")
    visitor.page.get_by_text("An operator is away", exact=True).click()
    visitor.settle().choose(
        visitor.page.get_by_test_id("stSelectbox").filter(has_text="Who is away"), "Operator 2"
    )
    expect(visitor.keyed("answer")).to_contain_text("Without Operator 2, move")
    expect(visitor.keyed("answer")).to_contain_text("With 6 operators")

    visitor.settle().page.get_by_text("Demand changes", exact=True).click()
    visitor.settle().type("Demand changes by", "20")
    expect(visitor.keyed("answer")).to_contain_text("and the line holds with")
    visitor.settle().button("Use this line").click()
    expect(visitor.keyed("heading")).to_contain_text("cycle time 100 s")
