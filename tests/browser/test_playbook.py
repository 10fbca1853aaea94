"""From a planner's table to a printed playbook, in a real browser."""

import re

from playwright.sync_api import expect

from tests.browser.test_report import LETTER_PAGE, heights

TABLE = b"""Cycle time (s),40
Task,Name,Time (s),Predecessors,Station
1,Load casting,9,,1
2,Mill face,14,1,1
3,Drill holes,12,2,1
4,Tap holes,16,3,2
5,Deburr,8,4,2
6,Wash,11,5,2
7,Press bush,15,6,3
8,Gauge,10,7,3
9,Pack,13,8,3
"""
_BENCHES = (
    """all => all.map(bench => [bench.dataset.tasks, bench.getAttribute('x'), bench.getAttribute('y')])"""
)
# The curve and index of a point well inside a step, by its hover text.
_STEP = """(chart, title) => {
    const curve = chart._fullData.findIndex(t => t.customdata && t.hovertext.some(h => h.includes(title)));
    return [curve, chart._fullData[curve].hovertext.findIndex(h => h.includes(title)) + 2];
}"""


def show_head_count(visitor, operators):
    visitor.keyed("playbook-operators").get_by_text(str(operators), exact=True).click()
    expect(visitor.keyed("head-count-answer")).to_contain_text(f"With {operators} operators")
    visitor.wait_for_jobs()
    assert max(visitor.stations().values()) == operators
    return visitor.keyed("line").locator("[data-tasks]").evaluate_all(_BENCHES)


def test_a_table_becomes_a_printed_playbook_on_the_same_benches(visitor, browser, tmp_path):
    visitor.open().upload("bracket.csv", TABLE)
    expect(visitor.page.locator("h1")).to_contain_text("bracket")
    visitor.settle().go("What if")
    visitor.wait_for_line()
    visitor.wait_for_jobs().page.get_by_text("Keep the benches where they are").click()
    expect(visitor.button("Arrange the benches")).to_be_enabled()
    assert show_head_count(visitor, 4) == show_head_count(visitor, 2)
    expect(visitor.keyed("head-count-answer")).to_contain_text("No work moves to another place")

    visitor.page.get_by_text("Operators against cycle time").click()
    visitor.settle().click_point("takt", *visitor.chart("takt").evaluate(_STEP, "U-shaped, operators: 3"))
    expect(visitor.keyed("head-count-answer")).to_contain_text("With 3 operators")

    path = tmp_path / "playbook.html"
    path.write_bytes(visitor.wait_for_jobs().download("Playbook to print (HTML)"))
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.goto(path.as_uri())
        titles = page.locator("h1").all_text_contents()
        assert titles == ["Playbook", "1 operator", *(f"{many} operators" for many in range(2, 6))]
        assert all("Press bush" in text for text in page.locator("article").all_text_contents())
        assert max(heights(page, "article")) < LETTER_PAGE
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format="Letter"))) == len(titles)
