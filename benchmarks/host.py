"""The app on a small shared host: `python -m benchmarks.host [PART ...]`.

A real server is held to one core with `taskset` (Linux), listens on loopback only, and is driven by Chromium
on the other cores. Its peak memory is checked against 1 GB. The status is 1 if any target is missed.
"""

import os
import re
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, suppress
from pathlib import Path
from typing import NamedTuple

import psutil
from playwright.sync_api import Browser, expect

import mmulb
from mmulb.generate import generate
from mmulb.saving.samples import load_sample
from mmulb.saving.write import to_json
from tests.browser.driver import STATIONS_JS, Visitor, chromium
from tests.browser.serving import PATIENCE_MS, Server, serve

CORES = sorted(os.sched_getaffinity(0))
STARTS, PICKS = 7, 16
_ON_ONE_CORE = ["taskset", "--cpu-list", str(CORES[0])]
_ONE_BUTTON = "import streamlit\nstreamlit.button('Balance', key='balance')\n"
_SECONDS_TO_OPEN_A_TAB = 1
_SHOWS = f"""wanted => {{
    const shown = Object.entries(({STATIONS_JS})());
    return shown.length && shown.every(([task, station]) => wanted[task] === station) }}"""
_NOTE_WAITING = """void new MutationObserver(
    () => window.waited ||= document.body.textContent.includes('in the queue'))
    .observe(document.body, {subtree: true, childList: true, characterData: true})"""


class Row(NamedTuple):
    """A figure, and the most that it may be. Without a target it is only for scale."""

    what: str
    value: float
    unit: str
    target: float | None = None

    @property
    def missed(self) -> bool:
        return self.target is not None and self.value > self.target


def host(**environment: str) -> AbstractContextManager[Server]:
    return serve(prefix=_ON_ONE_CORE, environment=environment)


def megabytes(server: Server, field: str) -> float:
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return int(re.findall(rf"{field}:\s*(\d+)", status)[0]) / 1024


def peak(server: Server, during: str) -> Row:
    return Row(f"Peak memory, {during}", megabytes(server, "VmHWM"), "MB", 1024)


def with_line(browser: Browser, server: Server, line: mmulb.Instance) -> Visitor:
    visitor = Visitor(browser, server.url).open()
    visitor.upload("line.json", to_json(line))
    expect(visitor.page.locator("h1")).to_have_text(line.name)
    return visitor.settle()


def start(browser: Browser) -> Iterator[Row]:
    """Cold starts, in turn with those of an app that has one button: that shows Streamlit's own share."""
    with tempfile.TemporaryDirectory() as folder:
        bare = Path(folder, "bare.py")
        bare.write_text(_ONE_BUTTON, encoding="utf-8")
        times = [(*_cold_start(browser, "app.py"), _cold_start(browser, str(bare))[0]) for _ in range(STARTS)]
    page, picture, one_button = map(statistics.median, zip(*times, strict=True))
    yield Row(f"Cold start to the first page, median of {STARTS}", page, "s", 2.5)
    yield Row("... until its picture is drawn too", picture, "s", 3)
    yield Row("... to a page with one button", one_button, "s")


def _cold_start(browser: Browser, script: str) -> tuple[float, float]:
    """The seconds from starting the server to the main button, and to the picture if there is one."""
    with closing(Visitor(browser, url="")) as visitor:
        visitor.next_frame()
        time.sleep(_SECONDS_TO_OPEN_A_TAB)  # that is not the host's work
        began = time.perf_counter()
        with serve(prefix=_ON_ONE_CORE, program=(sys.executable, "-m", "streamlit", "run", script)) as server:
            visitor.page.goto(server.url)
            visitor.page.wait_for_function("document.querySelector('.st-key-balance button')")
            shown = time.perf_counter()
            if script == "app.py":
                visitor.picture("precedence")
                visitor.next_frame()
            return shown - began, time.perf_counter() - began


def first_click(browser: Browser) -> Iterator[Row]:
    """The visitor of a cold server clicks as soon as the page is whole."""
    with tempfile.TemporaryDirectory() as empty:
        for state, environment, target in (("empty", {"NUMBA_CACHE_DIR": empty}, 5), ("filled", {}, 3)):
            with host(**environment) as server, closing(Visitor(browser, server.url).open()) as visitor:
                clicked = time.perf_counter()
                visitor.balance()
                seconds = time.perf_counter() - clicked
                yield Row(f"First click to a balance drawn, {state} compile cache", seconds, "s", target)
                yield peak(server, f"start with {state} cache")


def picks(browser: Browser) -> Iterator[Row]:
    """From the mouse button to the painted stations, going to and fro between two points of the front."""
    for line, target in ((load_sample("washing-machine"), 0.3), (generate(1000, models=5), 0.6)):
        with host() as server, closing(with_line(browser, server, line)) as visitor:
            visitor.balance()
            result = visitor.saved_result()
            times = []
            for turn in range(PICKS):
                place = 0 if turn % 2 else len(result.fronts[result.fewest_stations])
                visitor.hover_balance(place)
                began = time.perf_counter()
                visitor.click_here()
                visitor.page.wait_for_function(
                    _SHOWS, polling=20, arg=dict(result.balances[place].station_of)
                )
                visitor.next_frame()
                times.append(time.perf_counter() - began)
            size = f"{len(line.tasks):,} tasks"
            yield Row(f"Pick to redrawn stations, {size}, median", statistics.median(times), "s", target)
            yield Row(f"Pick to redrawn stations, {size}, slowest of {PICKS}", max(times), "s")
            yield peak(server, size)


def crowd(browser: Browser) -> Iterator[Row]:
    """Five visitors solve their own lines at once, while a sixth clicks about."""
    sample = load_sample("washing-machine")
    cycle = float(sample.cycle_time or 0)
    lines = [
        sample.replace(name=f"Line of visitor {k}", cycle_time=round(cycle * (1 + k / 5))) for k in range(5)
    ]
    with host() as server:
        visitors = [with_line(browser, server, line) for line in lines]
        _yield_processor()
        bystander = Visitor(browser, server.url).open()
        bystander.balance()
        bystander.go("Line")
        for visitor in visitors:
            visitor.go("Run and compare")
            visitor.type("Search for up to", "5")
            visitor.settle().page.evaluate(_NOTE_WAITING)
        began, clicks = time.perf_counter(), list[float]()
        for visitor in visitors:
            visitor.button("Balance this line").dispatch_event("click")
        while not all(visitor.page.url.endswith("/explore") for visitor in visitors):
            if time.perf_counter() - began > PATIENCE_MS / 1000:
                raise TimeoutError("The five searches did not end.")
            clicked = time.perf_counter()
            bystander.tab("Precedence" if len(clicks) % 2 else "Demand")
            clicks.append(time.perf_counter() - clicked)
        yield Row("Five searches of 5 s at once, until the last ends", time.perf_counter() - began, "s")
        yield Row("Meanwhile, another visitor's click, median", statistics.median(clicks), "s", 1)
        yield Row("Meanwhile, another visitor's click, slowest", max(clicks), "s")
        told = sum(visitor.page.evaluate("Boolean(window.waited)") for visitor in visitors)
        yield Row("Visitors beyond the cap of 2 who were not told to wait", max(0, 3 - told), "", 0)
        wrong = sum(not _has_own_result(visitor, line) for visitor, line in zip(visitors, lines, strict=True))
        yield Row("Visitors with a wrong result, or a trace of another's", wrong, "", 0)
        yield peak(server, "six visitors")
        for visitor in (*visitors, bystander):
            visitor.close()


def _yield_processor() -> None:
    """Real visitors bring their own computers, so the tabs open by now must not hold up the next one."""
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            if "--type=renderer" in " ".join(process.cmdline()):
                for thread in process.threads():
                    with suppress(ProcessLookupError):
                        os.setpriority(os.PRIO_PROCESS, thread.id, 10)


def _has_own_result(visitor: Visitor, line: mmulb.Instance) -> bool:
    visitor.wait_for_line()
    result = visitor.saved_result()  # reading it checks every balance against the definitions
    fewest = mmulb.solve(line, stations_only=True).fewest_stations
    names = set(re.findall(r"Line of visitor \d", visitor.page.content()))
    shown = visitor.stations() in [balance.station_of for balance in result.balances]
    return shown and (result.instance, result.fewest_stations, names) == (line, fewest, {line.name})


def abandonment(browser: Browser) -> Iterator[Row]:
    with host() as server:
        with closing(with_line(browser, server, load_sample("washing-machine"))) as visitor:
            visitor.go("Run and compare")
            visitor.type("Search for up to", "60")
            visitor.button("Balance this line").click()
            visitor.page.get_by_text("Best so far").wait_for(timeout=PATIENCE_MS)
        left, process = time.perf_counter(), psutil.Process(server.process.pid)
        while process.cpu_percent(interval=0.5) > 10 and time.perf_counter() - left < 60:
            pass
        yield Row(
            "Tab closed during a search of 60 s, until the server idles", time.perf_counter() - left, "s", 15
        )


def repetition(browser: Browser) -> Iterator[Row]:
    """Memory rises at first, while the kept runs fill up. After that it must stay level."""
    with host() as server, closing(with_line(browser, server, load_sample("washing-machine"))) as visitor:
        used = []
        for _ in range(50):
            visitor.go("Run and compare")
            visitor.type("Search for up to", "0.3")
            visitor.balance()
            used.append(megabytes(server, "VmRSS"))
        early, late = statistics.median(used[15:25]), statistics.median(used[40:])
        yield Row("Memory after the first run", used[0], "MB")
        yield Row("Memory after 50 runs", used[-1], "MB")
        yield Row("Growth from runs 16-25 to runs 41-50", late - early, "MB", 10)
        yield peak(server, "50 runs")


PARTS: dict[str, Callable[[Browser], Iterator[Row]]] = {
    part.__name__: part for part in (start, first_click, picks, crowd, abandonment, repetition)
}


def main(names: list[str]) -> int:
    if not set(names) <= PARTS.keys():
        sys.exit(f"The parts are {', '.join(PARTS)}.")
    os.sched_setaffinity(0, CORES[1:] or CORES)  # the browser inherits this
    print("| Figure | Measured |\n|---|--:|")
    missed = False
    with chromium() as browser:
        for name in names or PARTS:
            for row in PARTS[name](browser):
                digits = 2 if row.unit == "s" else 0
                over = f", over its target of {row.target:g}" if row.missed else ""
                print(f"| {row.what} | {row.value:.{digits}f} {row.unit}{over} |", flush=True)
                missed |= row.missed
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
