"""The editable tables, with a real keyboard."""

from playwright.sync_api import expect

import mmulb
from mmulb.saving.write import to_json

PASTE = """(input, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
}"""


def test_a_fault_is_marked_in_view_and_undone_and_new_rows_get_ids(visitor):
    line = mmulb.generate(150, models=1).replace(name="Long")
    visitor.open().upload("line.json", to_json(line))
    expect(visitor.page.locator("h1")).to_have_text("Long")
    visitor.tab("Tasks")
    keys, marked = visitor.page.keyboard, visitor.page.locator("[role=gridcell][aria-invalid]")

    visitor.cell(0, 1).click()
    keys.press("ControlOrMeta+ArrowDown")
    keys.type("<b>rinse</b>")
    keys.press("Tab")
    keys.type("slow\n")
    expect(marked).to_have_text("slow")
    message = visitor.page.locator(".grid .fault")
    expect(message).to_contain_text("Row 151")
    expect(message).to_contain_text("not a number")
    expect(message).to_be_in_viewport()
    expect(visitor.cell(150, 0)).to_have_text("151")
    expect(visitor.cell(150, 1)).to_have_text("<b>rinse</b>")

    keys.press("ControlOrMeta+z")
    expect(visitor.cell(150, 2)).to_have_text("")
    expect(message).to_be_hidden()
    visitor.settle()
    keys.press("ControlOrMeta+y")
    expect(marked).to_have_text("slow")

    visitor.cell(150, 1).click()
    visitor.page.locator(".grid .typing").evaluate(PASTE, 'Rinse\t1,5\t150\n"Dry\nwell"\t2\t151\nBox\t3\t\n')
    visitor.cell(152, 1).click()
    visitor.page.get_by_role("button", name="Delete row").click()
    expect(visitor.page.locator(".grid")).to_have_attribute("aria-busy", "false")
    saved = mmulb.read(visitor.settle().download("Line with its rules (JSON)"))
    assert saved.tasks[:150] == line.tasks
    assert [(t.id, t.name, *t.times.values(), *t.predecessors) for t in saved.tasks[150:]] == [
        ("151", "Rinse", 1.5, "150"),
        ("152", "Dry well", 2, "151"),
    ]
