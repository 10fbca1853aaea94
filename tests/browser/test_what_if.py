"""The planner's questions, in a real browser."""

from playwright.sync_api import expect


def test_more_demand_is_answered_from_one_field_with_its_real_output(visitor):
    visitor.open().load_sample("Espresso")
    visitor.go("What if")
    visitor.tab("Demand")
    visitor.type("Demand changes by", "20")
    expect(visitor.keyed("mix-findings")).to_contain_text("Real output if nothing moves: 7")
    expect(visitor.keyed("answer")).to_contain_text("and the line holds with")
    expect(visitor.keyed("answer")).to_contain_text("Real output: 10")
    visitor.settle().button("Use this balance").click()
    expect(visitor.keyed("heading")).to_contain_text("cycle time 100 s")
