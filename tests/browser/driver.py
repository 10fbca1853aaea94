"""A visitor in Chromium, for the tests and the benchmarks."""

import json
import shutil
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from copy import copy
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from playwright.sync_api import Browser, BrowserContext, Locator, Page, Request, expect, sync_playwright
from playwright.sync_api import TimeoutError as PlaywrightTimeout
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

import mmulb
from mmulb.ui.common.messages import UNEXPECTED
from tests.browser.serving import PATIENCE_MS

LAPTOP, TABLET, PHONE = (1366, 768), (820, 1180), (390, 844)

# No other host is reached. Without a graphics card, emulating one is slower than doing without.
_FLAGS = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-gpu"]
_FIELDS = {
    "request": BackMsg.DESCRIPTOR.fields_by_name["rerun_script"].number,
    "started": ForwardMsg.DESCRIPTOR.fields_by_name["new_session"].number,
    "finished": ForwardMsg.DESCRIPTOR.fields_by_name["script_finished"].number,
    "cutShort": ForwardMsg.FINISHED_EARLY_FOR_RERUN,
}
_FOLLOW_TRAFFIC = Path(__file__).with_name("traffic.js").read_text(encoding="utf-8").rstrip(";\n")
_TRAFFIC = f"({_FOLLOW_TRAFFIC})({json.dumps(_FIELDS)})"
_IDLE = """() =>
    !window.mmulbTraffic.isBusy()
    && document.querySelector('[data-testid=stApp]')?.dataset.testScriptState === 'notRunning'
    && window.mmulbTab?.serial >= window.mmulbTraffic.serial
    && document.querySelector('h1')
    && document.documentElement.dataset.work === 'ready'
    && !document.querySelector('[data-stale=true], [data-testid=stSkeleton]')"""
# Where a point is on the screen: through the axes in 2-D, and through the camera's matrices in 3-D.
_SPOT = """(chart, [curve, index]) => {
    const trace = chart._fullData[curve], layout = chart._fullLayout;
    if (trace.type !== 'scatter3d') {
        const box = chart.getBoundingClientRect(), {xaxis, yaxis} = layout;
        return [box.left + xaxis._offset + xaxis.d2p(trace.x[index]),
                box.top + yaxis._offset + yaxis.d2p(trace.y[index])];
    }
    const scene = layout.scene._scene, box = scene.glplot.canvas.getBoundingClientRect();
    const {model, view, projection} = scene.glplot.cameraParams;
    let p = [...['x', 'y', 'z'].map((axis, k) => trace[axis][index] * scene.dataScale[k]), 1];
    for (const m of [model, view, projection])
        p = [0, 1, 2, 3].map(row => p.reduce((sum, value, k) => sum + m[4 * k + row] * value, 0));
    return [box.left + box.width * (1 + p[0] / p[3]) / 2, box.top + box.height * (1 - p[1] / p[3]) / 2];
}"""
# The task ids on the picture of the line, each with its station.
STATIONS_JS = """() => Object.fromEntries(
    [...document.querySelectorAll('.st-key-line [data-tasks]')]
        .flatMap(({dataset}) => JSON.parse(dataset.tasks).map(task => [task, Number(dataset.station)])))"""


def find_chromium() -> str | None:
    """The headless shell if there is one. A full browser spends over a second on each window's own bars."""
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        expect.set_options(timeout=PATIENCE_MS // 2)
        yield playwright.chromium.launch(executable_path=find_chromium(), args=_FLAGS)


def lasting_profile(browser: Browser, folder: Path) -> BrowserContext:
    """It keeps the scripts that it has fetched and compiled, which are most of the time to a first page."""
    profile = browser.browser_type.launch_persistent_context(
        folder,
        executable_path=find_chromium(),
        args=_FLAGS,
        viewport={"width": LAPTOP[0], "height": LAPTOP[1]},
    )
    return _prepared(profile)


def _prepared(context: BrowserContext) -> BrowserContext:
    context.set_default_timeout(PATIENCE_MS // 2)
    context.add_init_script(_TRAFFIC)
    return context


class Visitor:
    """One person with their own browser profile. `outside` lists requests to any other host."""

    def __init__(
        self,
        browser: Browser,
        url: str,
        *,
        size: tuple[int, int] = LAPTOP,
        dark: bool = False,
        profile: BrowserContext | None = None,
        **options: Any,
    ) -> None:
        self.url, self._is_borrowed = url, profile is not None
        self.outside: list[str] = []
        self.context = profile or _prepared(
            browser.new_context(
                viewport={"width": size[0], "height": size[1]},
                color_scheme="dark" if dark else "light",
                **options,
            )
        )
        self.context.on("request", self._note)
        self.page: Page = self.context.new_page()

    def new_tab(self) -> "Visitor":
        """The same person, in another tab of the same browser."""
        other = copy(self)
        other.page = self.context.new_page()
        return other

    def _note(self, request: Request) -> None:
        if urlsplit(request.url).hostname not in ("127.0.0.1", None):
            self.outside.append(request.url)

    def close(self) -> None:
        """A borrowed `profile` is left with its first, empty tab, and nothing that the app has stored."""
        if not self._is_borrowed:
            return self.context.close()
        self.context.remove_listener("request", self._note)
        empty, *opened = self.context.pages
        for page in opened:
            page.close()
        stored = {"origin": self.url, "storageTypes": "local_storage,indexeddb,cookies"}
        self.context.new_cdp_session(empty).send("Storage.clearDataForOrigin", stored)
        return None

    def open(self, path: str = "/") -> "Visitor":
        self.page.goto(self.url + path)
        return self.settle()

    def settle(self) -> "Visitor":
        """Wait until the page is drawn, with the answers to all that the visitor has done."""
        self.page.evaluate("new Promise(done => setTimeout(done))")  # Streamlit sends a click a moment later
        self.page.wait_for_function(_IDLE, polling=50, timeout=PATIENCE_MS)
        assert not self.page.get_by_text(UNEXPECTED).count(), "The page met a bug: see the server's log."
        return self

    def wait_for_jobs(self) -> "Visitor":
        self.page.wait_for_function(
            f"({_IDLE})() && !document.querySelector('[class*=st-key-stop-]')",
            polling=50,
            timeout=PATIENCE_MS,
        )
        return self.settle()

    def go(self, title: str) -> None:
        """Switch page by the navigation bar, which keeps the session."""
        link = self.page.get_by_test_id("stTopNavLink").filter(has_text=title).first
        link.click()
        expect(link).to_have_attribute("aria-current", "page")
        self.settle()

    def tab(self, label: str) -> None:
        tab = self.page.get_by_role("tab", name=label, exact=True)
        tab.click()
        panel = self.page.locator(f"[id='{tab.get_attribute('aria-controls')}']")
        panel.get_by_test_id("stElementContainer").first.wait_for(state="attached")
        self.settle()

    def button(self, label: str) -> Locator:
        return self.page.locator("button:visible").filter(has=self.page.get_by_text(label, exact=True)).first

    def keyed(self, key: str) -> Locator:
        return self.page.locator(f".st-key-{key}")

    def choose(self, box: Locator, option: str) -> None:
        """Pick an option in a select box or a multiselect."""
        field = box.get_by_role("combobox")
        wanted = self.page.get_by_role("option").filter(has_text=option).first
        for _ in range(10):  # the list closes if the page scrolls or is redrawn under it
            field.click()
            field.fill(option)
            with suppress(PlaywrightTimeout):
                return wanted.click(timeout=3000)
        raise TimeoutError(f"The option {option} was never on offer.")

    def type(self, label: str, text: str) -> None:
        field = self.page.locator(f'input[aria-label^="{label}"]')
        field.fill(text)
        field.press("Enter")
        self.settle()

    def cell(self, row: int, column: int) -> Locator:
        """In the editable table on show, from 0."""
        return self.page.locator(f".grid [aria-rowindex='{row + 1}'] [role=gridcell]").nth(column)

    def edit_cell(self, row: int, column: int, text: str) -> None:
        self.cell(row, column).click()
        self.page.locator(".grid .typing").select_text()
        self.page.keyboard.type(text)
        self.page.keyboard.press("Enter")
        self.settle()

    def reload(self) -> "Visitor":
        self.settle().page.reload()
        return self.settle()

    def load_sample(self, name: str) -> None:
        """`name` is the start of both the sample's title and its line's name."""
        self.choose(self.keyed("sample"), name)
        expect(self.page.locator("h1")).to_contain_text(name)
        self.settle()

    def upload(self, name: str, content: bytes) -> None:
        self.settle()
        file: Any = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.page.locator("input[type=file]").set_input_files(file)

    def balance(self) -> None:
        """From the Line or the Run page: one click, and wait for the picture of the line."""
        self.settle().button("Balance this line").click()
        self.wait_for_line()

    def wait_for_line(self) -> None:
        drawn, failure = self.keyed("line").locator("[data-tasks]"), self.keyed("job-failure")
        try:
            drawn.or_(failure).first.wait_for(state="attached", timeout=PATIENCE_MS)
        except PlaywrightTimeout as error:
            error.add_note(f"{self.page.url} shows: {self.page.locator('body').inner_text()[:1000]}")
            raise
        if failure.count():
            raise AssertionError(failure.inner_text())
        self.settle()

    def stations(self) -> dict[str, int]:
        """Each task's station, as the picture of the line shows it. Between two drawings there is none."""
        drawn = f"() => {{ const at = ({STATIONS_JS})(); return Object.keys(at).length && at }}"
        return self.page.wait_for_function(drawn, polling=50).json_value()

    def expect_stations(self, station_of: Mapping[str, int]) -> None:
        same = f"wanted => {{ const at = ({STATIONS_JS})(); return wanted.every(([t, s]) => at[t] === s) }}"
        self.page.wait_for_function(same, polling=50, arg=[list(pair) for pair in station_of.items()])

    def picture(self, key: str) -> Locator:
        picture = self.keyed(key).locator("svg.floor").first
        picture.wait_for()
        return picture

    def hover_balance(self, place: int | None) -> None:
        """Move the mouse onto a point of the 2-D front. A planner's own balance has no `place`."""
        point = self.wait_for_jobs().picture("front-2d").locator(f"[data-choice^='[{json.dumps(place)},']")
        point.first.hover(force=True)

    def pick(self, place: int | None) -> None:
        self.hover_balance(place)
        self.click_here()

    def chart(self, key: str) -> Locator:
        chart = self.keyed(key).locator(".js-plotly-plot")
        chart.locator(".main-svg").first.wait_for()
        return chart

    def hover_point(self, key: str, curve: int, index: int) -> None:
        """Move the mouse onto a point of a 2-D or 3-D chart, until its label shows."""
        self.wait_for_jobs()  # the end of one draws the chart anew, which then forgets the mouse
        chart = self.chart(key)
        chart.scroll_into_view_if_needed()
        self.page.mouse.move(0, 0)
        deadline = time.monotonic() + PATIENCE_MS / 2000
        while time.monotonic() < deadline:
            x, y = chart.evaluate(_SPOT, [curve, index])
            self.page.mouse.move(x + 1, y)
            self.page.mouse.move(x, y)
            # A new chart is laid out twice, so the point must also have stayed where it was.
            if self._keeps_label(chart) and chart.evaluate(_SPOT, [curve, index]) == [x, y]:
                return
        raise TimeoutError(f"Point {index} of curve {curve} in {key} never showed its label.")

    def _keeps_label(self, chart: Locator) -> bool:
        for _ in range(3):
            self.next_frame()
            if not chart.locator(".hovertext").count():
                return False
        return True

    def click_point(self, key: str, curve: int, index: int) -> None:
        self.hover_point(key, curve, index)
        self.click_here()

    def click_here(self) -> None:
        self.page.mouse.down()
        self.page.mouse.up()

    def next_frame(self) -> None:
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def saved_result(self) -> mmulb.Result:
        """The explorer's open run, by way of its download."""
        content = self.download("Result, to reopen here (JSON)")
        self.page.keyboard.press("Escape")
        self.page.get_by_test_id("stPopoverBody").wait_for(state="hidden")
        return mmulb.read_result(content)

    def download(self, label: str) -> bytes:
        """A file from the open page, or else from the menu *Save and share*."""
        if not self.settle().button(label).is_visible():
            self.button("Save and share").click()
            self.settle()
        with self.page.expect_download() as started:
            self.button(label).click()
        return Path(started.value.path()).read_bytes()
