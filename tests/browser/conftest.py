"""Fixtures for tests in a real browser. `visitor` knows the shared server; `visit` makes new ones."""

import os

import pytest

from mmulb.cold_start.precompile import compile_essentials
from mmulb.ui.common.messages import UNEXPECTED
from tests.browser import driver, serving


@pytest.fixture(scope="session")
def browser():
    if driver.find_chromium() is None:
        reason = "The browser tests need Chromium on PATH (on Debian: chromium-headless-shell, or chromium)."
        (pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip)(reason)
    with driver.chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def server(browser):
    compile_essentials()  # so that no test meets a new server's first answer by chance
    with serving.serve() as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Make visitors. None of them may have met a bug or asked another host for anything."""
    visitors = []

    def make(url=server.url, **options):
        visitors.append(driver.Visitor(browser, url, **options))
        return visitors[-1]

    yield make
    bugs = [
        v.page.get_by_test_id("stException").or_(v.page.get_by_text(UNEXPECTED)).count()
        for v in visitors
        if not v.page.is_closed()
    ]
    for visitor in visitors:
        visitor.close()
    assert not any(bugs)
    assert [address for visitor in visitors for address in visitor.outside] == []


@pytest.fixture(scope="session")
def profile(browser, tmp_path_factory):
    with driver.lasting_profile(browser, tmp_path_factory.mktemp("profile")) as lasting:
        yield lasting


@pytest.fixture
def visitor(visit, profile):
    return visit(profile=profile)
