"""The sheet on the Line page, with a real mouse."""

from playwright.sync_api import expect

import mmulb

SHEET = b"Task,Time\nCut,4\nBend,5\n<b>Weld</b>,6\nTotal,15\nPack,3\n"
HEADERS = b"Heiti,Time,Lengd,Undanfarar\n"


def test_a_row_that_was_left_out_is_taken_back_by_its_tick(visitor):
    visitor.open().upload("cell.csv", SHEET)
    expect(visitor.page.get_by_text("2 rows with a time left out")).to_be_visible()
    view = visitor.settle().keyed("sheet-view")
    expect(view.locator("td", has_text="a remark on the whole line")).to_be_attached()
    expect(view.locator("td", has_text="<b>Weld</b>")).to_be_attached()
    view.get_by_label("Row 6 is a task").check()
    expect(visitor.page.get_by_text("4 rows read as tasks")).to_be_visible()


def test_a_mapping_by_hand_is_remembered_for_the_next_file_with_its_headers(visit):
    visitor = visit().open()
    visitor.upload("monday.csv", HEADERS + b"Cut,90,4,\nBend,70,5,Cut\nWeld,60,6,Cut\n")
    view = visitor.settle().keyed("sheet-view")
    view.get_by_role("button", name="1 Header row").click()
    for header in ("Time", "Heiti", "Lengd"):
        view.get_by_role("cell", name=header, exact=True).click()
    view.get_by_role("button", name="4 Predecessors").click()
    view.get_by_role("cell", name="Undanfarar").click()
    expect(view.get_by_label("Role of column C")).to_have_value("time")
    visitor.settle().reload()

    visitor.upload("tuesday.csv", b"Week 2\n\n" + HEADERS + b"Cut,90,7,\nBend,70,8,Cut\n")
    expect(view.get_by_text("Mapped as the last file with these headers")).to_be_visible()
    line = mmulb.read(visitor.settle().download("Line with its rules (JSON)"))
    assert (dict(line.mean_times), line.arcs) == ({"Cut": 7, "Bend": 8}, (("Cut", "Bend"),))

    view.get_by_role("button", name="Forget my mapping").click()
    expect(view.get_by_label("Role of column B")).to_have_value("time")
