"""The planner's questions, in a real browser."""

from playwright.sync_api import expect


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
