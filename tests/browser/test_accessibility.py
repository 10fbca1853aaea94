"""axe-core on every page and tab, and in both themes. The same walk counts the tabs."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from mmulb.plots.style import palette

PAGES = ["Line", "Run and compare", "Explore balances", "What if"]
# Faults in Streamlit's own markup, which an app cannot change: a rule, and what the element holds.
STREAMLITS_OWN = [("presentation-role-conflict", "stFileUploaderDropzone")]


def faults(visitor):
    found = Axe().run(visitor.wait_for_jobs().page).response["violations"]
    return [
        f"{fault['id']}: {node['html'][:200]} {node['failureSummary']}"
        for fault in found
        for node in fault["nodes"]
        if not any(rule == fault["id"] and mark in node["html"] for rule, mark in STREAMLITS_OWN)
    ]


def test_axe_finds_nothing_on_any_of_at_most_twelve_tabs(visitor):
    visitor.page.emulate_media(reduced_motion="reduce")
    found, tabs = {"First page, light": faults(visitor.open())}, []
    visitor.balance()
    found["Explorer, light"] = faults(visitor)
    visitor.page.emulate_media(color_scheme="dark")
    expect(visitor.picture("line").locator("text").first).to_have_attribute("fill", palette(dark=True).text)
    for page in PAGES:
        visitor.go(page)
        labels = visitor.page.get_by_role("tab").all_inner_texts()
        tabs += labels
        for label in labels or [None]:
            if label:
                visitor.tab(label)
                assert visitor.page.get_by_role("tab").count() == len(labels)
            found[page, label] = faults(visitor)
    assert {where: listed for where, listed in found.items() if listed} == {}
    assert len(tabs) <= 12
