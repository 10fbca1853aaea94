"""The sheet on the Line page, with a real mouse."""

from playwright.sync_api import expect

SHEET = b"Task,Time\nCut,4\nBend,5\n<b>Weld</b>,6\nTotal,15\nPack,3\n"


def test_a_row_that_was_left_out_is_taken_back_by_its_tick(visitor):
    visitor.open().upload("cell.csv", SHEET)
    expect(visitor.page.get_by_text("2 rows with a time left out")).to_be_visible()
    view = visitor.settle().keyed("sheet-view")
    expect(view.locator("td", has_text="A remark on the whole line")).to_be_attached()
    expect(view.locator("td", has_text="<b>Weld</b>")).to_be_attached()
    tick = {"x": 105, "y": 35 + 28 * 5 + 14}
    view.locator(".dvn-scroller").hover(position=tick)
    view.locator(".dvn-scroller").click(position=tick)
    expect(visitor.page.get_by_text("4 rows read as tasks")).to_be_visible()
