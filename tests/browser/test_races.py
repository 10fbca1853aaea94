"""Things that happen at the same moment, made to happen so every time."""

from playwright.sync_api import expect

from tests.browser import driver

# The visitor clicks on another page just before the status bar is due to ask for news. The connection is
# slow, so that both requests would reach the server together.
CLICK_BEFORE_A_TICK = """async title => {
    const answered = () => new Promise(done => window.mmulbTraffic.onFinished = done);
    const pause = milliseconds => new Promise(done => setTimeout(done, milliseconds));
    await answered();
    await pause(100);
    window.mmulbTraffic.hold();
    [...document.querySelectorAll('[data-testid=stTopNavLink]')].find(a => a.innerText === title).click();
    const asked = window.mmulbTraffic.requests;
    await pause(1000);
    const more = window.mmulbTraffic.requests - asked;
    window.mmulbTraffic.release();
    return more;
}"""


# The visitor opens a tab in the very moment after the status bar has asked for news.
CLICK_AFTER_A_TICK = """label => new Promise(done => {
    const tab = [...document.querySelectorAll('[role=tab]')].find(tab => tab.innerText === label);
    const waiting = window.mmulbVisit.waiting;
    window.mmulbVisit.waiting = new Proxy(waiting, {set(_, name, request) {
        waiting[name] = request;
        if (new Error().stack.includes('attempt')) {
            window.mmulbVisit.waiting = waiting;
            queueMicrotask(() => done(tab.click()));
        }
        return true;
    }});
})"""


def test_the_status_bar_neither_undoes_a_page_switch_nor_swallows_a_click(visitor):
    visitor.open().load_sample("Washing machine")
    visitor.go("Run and compare")
    visitor.type("Search for up to", "300")
    visitor.button("Balance this line").click()
    visitor.page.get_by_text("Best so far").wait_for(timeout=driver.PATIENCE_MS)
    for title, tab in [("What if", "Scenarios"), ("Line", "Rules")]:
        requests_for_the_old_page = visitor.settle().page.evaluate(CLICK_BEFORE_A_TICK, title)
        expect(visitor.settle().page.get_by_role("tab", name=tab)).to_be_visible()
        assert requests_for_the_old_page == 0
    visitor.page.evaluate(CLICK_AFTER_A_TICK, "Tasks")
    expect(visitor.page.get_by_label("Name of the line")).to_be_visible()
    visitor.button("Stop").click()
    expect(visitor.button("Stop")).to_have_count(0)
