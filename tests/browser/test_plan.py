"""From an upload to a plan that plays."""

import re

from playwright.sync_api import expect

import mmulb

# One spare piece in the right gap takes this line from two thirds of the demand to all of it.
TABLE = "Task,Predecessors,<b>x</b>,Tall\n1,,5,15\n2,1,15,5\n3,2,15,5\n"


def test_from_an_upload_to_a_plan_that_plays(visitor):
    page = visitor.open().page
    visitor.upload("lamps.csv", TABLE.encode())
    expect(page.locator("h1")).to_contain_text("lamps")
    visitor.settle().type("Cycle time", "10")
    visitor.balance()
    verdict = visitor.keyed("verdict")
    expect(verdict).to_contain_text(
        "makes 67% of the demand. With this sequence and 1 spare piece it makes 100%"
    )

    visitor.settle().tab("Output")
    expect(page.locator(".launch-key li").first).to_contain_text("<b>x</b> × 1")
    player = visitor.keyed("player")
    player.scroll_into_view_if_needed()
    expect(player.locator(".rack")).to_have_count(1)
    assert set(player.locator(".piece title").all_text_contents()) == {"<b>x</b>", "Tall"}
    player.get_by_label("Speed").select_option("10")
    expect(player.locator(".tally")).to_have_text(re.compile(r"Made ([5-9]|\d\d+),"))
    player.get_by_role("button", name="Pause").click()
    still = player.locator("svg").inner_html()
    visitor.next_frame()
    assert player.locator("svg").inner_html() == still

    visitor.click_point("output-chart", 3, 0)
    expect(verdict).not_to_contain_text("spare piece")
    expect(player.locator(".rack")).to_have_count(0)
    visitor.click_point("output-chart", 3, 1)
    expect(verdict).to_contain_text("1 spare piece")
    saved = mmulb.understand(visitor.settle().download("Result, to reopen here (JSON)"))
    assert sum(saved.result.balances[saved.chosen].launch.spare) == 1
