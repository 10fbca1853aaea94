"""The HTML report, opened from disk."""

import re

import pytest

from mmulb import evaluate
from mmulb.generate import generate
from mmulb.saving.samples import load_sample
from mmulb.saving.write import write
from tests.awkward import NAMES, awkward_line
from tests.balances import greedy, planned_sewing_line
from tests.browser.serving import PATIENCE_MS

LETTER_PAGE = 960  # pixels, within the margins


def heights(page, selector):
    return page.eval_on_selector_all(selector, "all => all.map(one => one.getBoundingClientRect().height)")


@pytest.fixture
def show(browser, tmp_path):
    """Open a report without a network. It may ask for nothing and raise no error."""
    context = browser.new_context(offline=True)
    context.set_default_timeout(PATIENCE_MS)
    page, path, requests, errors = context.new_page(), tmp_path / "report.html", [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))

    def open_report(subject):
        write(subject, path)
        page.goto(path.as_uri())
        page.wait_for_function(
            "() => [...document.querySelectorAll('.chart')].every(c => c.querySelector('.point'))"
        )
        return page

    yield open_report
    context.close()
    assert (requests, errors) == ([path.as_uri()], [])


def test_names_come_out_as_typed_in_charts_and_tables(show):
    line = awkward_line()
    page = show(greedy(line))
    assert page.title() == page.locator("h1").first.text_content() == line.name
    assert set(NAMES) <= set(page.locator("td").all_text_contents())
    yamazumi, loads = page.locator(".chart").all_text_contents()
    u = " ".join(page.locator(".whole-floor text").all_text_contents())
    assert all(name in text for name in NAMES for text in (u, yamazumi))
    assert all(text in loads for text in ("<i>m</i>", "=A1", "Load (<u>)"))


def test_an_infeasible_balance_says_so_and_claims_no_proof(show):
    text = show(evaluate(load_sample("espresso-machine"))).locator("body").inner_text()
    assert "does not hold" in text
    assert "Operator 3 has a load of 129.6" in text
    assert "Walk over to the exit leg" in text
    assert "Proven" not in text


def test_a_long_line_prints_with_every_station_and_no_chart_taller_than_a_page(show):
    balance = greedy(generate(200).replace(cycle_time=60))
    page = show(balance)
    drawn = re.findall(r"Operator \d+", " ".join(page.locator(".whole-floor text").all_text_contents()))
    names = [f"Operator {number}" for number in range(1, len(balance.stations) + 1)]
    assert sorted(drawn) == sorted(names)
    assert max(heights(page, "section, article")) < LETTER_PAGE
    assert page.locator(".operator h1").all_text_contents() == names
    assert page.pdf(format="Letter").startswith(b"%PDF")


def test_a_long_list_of_steps_keeps_to_one_page(show):
    balance = greedy(load_sample("washing-machine").replace(cycle_time=400))
    assert max(len(station.tasks) for station in balance.stations) > 25
    assert max(heights(show(balance), "article")) < LETTER_PAGE


def test_the_app_prints_the_revision_that_the_planner_gives(visitor):
    visitor.open().balance()
    visitor.button("Save and share").click()
    visitor.type("Revision on the sheets", "Rev C7")
    visitor.settle()
    assert b"</small>Rev C7" in visitor.download("Report to print (HTML)")


def test_each_operator_of_a_cell_and_its_launch_get_a_page(show):
    page = show(planned_sewing_line())
    assert page.locator(".operator").count() == planned_sewing_line().head_count
    assert max(heights(page, "article")) < LETTER_PAGE
    first = page.locator(".operator").first
    assert all(text in first.inner_text() for text in ("Sewing cell", "50 s", "Fusing press", "Pocket"))
    assert all(first.locator(f"path.{kind}").count() > 2 for kind in ("manual", "machine", "walk", "wait"))
    assert page.locator(".sequence .piece").all_text_contents() == ["Pl", "Po", "Pl", "Lo"]
    assert "OP20 → OP30\t2\t4" in page.locator(".launch").inner_text()
