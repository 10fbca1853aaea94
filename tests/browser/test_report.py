"""The HTML report, opened from disk."""

import re

import pytest

from mmulb import evaluate
from mmulb.generate import generate
from mmulb.plots import plot_precedence
from mmulb.saving.samples import load_sample
from mmulb.saving.write import write
from tests.awkward import NAMES, awkward_line
from tests.balances import greedy


@pytest.fixture
def show(browser, tmp_path):
    """Open a report without a network. It may ask for nothing and raise no error."""
    context = browser.new_context(offline=True)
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
    assert page.title() == page.locator("h1").text_content() == line.name
    assert set(NAMES) <= set(page.locator("td").all_text_contents())
    page.evaluate(
        "f => Plotly.newPlot(Object.assign(document.body.appendChild(document.createElement('div')),"
        " {className: 'chart'}), JSON.parse(f))",
        plot_precedence(line).to_json(),
    )
    u, yamazumi, loads, graph = (page.locator(".chart").nth(place).text_content() for place in range(4))
    assert all(name in text for name in NAMES for text in (u, yamazumi, graph))
    assert all(text in loads for text in ("<i>m</i>", "=A1", "Load (<u>)"))


def test_an_infeasible_balance_says_so_and_claims_no_proof(show):
    text = show(evaluate(load_sample("espresso-machine"))).locator("body").inner_text()
    assert "not feasible" in text
    assert "Operator 3 has a load of 129.6" in text
    assert "Walk between the legs" in text
    assert "Proven" not in text


def test_a_long_line_prints_with_every_station_and_no_chart_taller_than_a_page(show):
    balance = greedy(generate(200).replace(cycle_time=60))
    page = show(balance)
    drawn = re.findall(r"Station \d+", " ".join(page.locator(".chart tspan tspan").all_text_contents()))
    assert drawn == [f"Station {number}" for number in range(1, len(balance.stations) + 1)]
    assert max(section.bounding_box()["height"] for section in page.locator("section").all()) < 960
    assert page.locator("table").count() == len(balance.stations)
    assert page.pdf(format="Letter").startswith(b"%PDF")
