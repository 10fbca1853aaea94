"""What a planner does, in a real browser."""

import json
import re
from urllib.parse import urlsplit

from playwright.sync_api import expect

import mmulb
from mmulb.saving.link import to_link
from mmulb.saving.samples import load_sample
from mmulb.saving.write import to_json
from tests.browser import driver, serving
from tests.lines import JACKSON_ARCS, JACKSON_TIMES, jackson

AWKWARD = ["=1+1", "<b>x</b>", "![a](http://b.invalid/c.png)", "ประกอบ", ":smile: a -> b", "**$x$** :red[y]"]


def jackson_csv():
    rows = [
        f'{task},{time},"{" ".join(str(a) for a, b in JACKSON_ARCS if b == task)}"'
        for task, time in enumerate(JACKSON_TIMES, 1)
    ]
    return "\n".join(["Task,Time (s),Predecessors", *rows]).encode()


def upload_line(visitor, name, content):
    visitor.open().upload(name, content)
    expect(visitor.page.locator("h1")).not_to_have_text("Office chair")
    visitor.settle()


def test_upload_run_and_pick_in_3d_in_2d_and_in_the_table(visitor):
    upload_line(visitor, "jackson.csv", jackson_csv())
    expect(visitor.page.get_by_text("Type the cycle time above")).to_be_visible()
    visitor.type("Cycle time", "10")
    visitor.balance()
    result = visitor.saved_result()
    assert result.fewest_stations == 5
    assert visitor.stations() == result.recommended.station_of

    visitor.button("3-D").click()
    visitor.click_point("front-3d", 2, 0)
    visitor.expect_stations(result.fronts[7][0].station_of)

    visitor.button("2-D").click()
    visitor.pick(len(result.fronts[5]))
    visitor.expect_stations(result.fronts[6][0].station_of)

    visitor.button("Table").click()
    grid = visitor.keyed("front-table").locator(".dvn-scroller")
    grid.hover(position={"x": 120, "y": 50})
    grid.click(position={"x": 120, "y": 50})
    visitor.expect_stations(result.balances[0].station_of)
    assert visitor.download("Assignment (CSV)").count(b"\n") == 12
    assert (
        mmulb.read_result(visitor.download("Workbook, a sheet for each station (Excel)")).fewest_stations == 5
    )
    assert b"Operator 5" in visitor.download("Report to print (HTML)")


def test_a_column_s_role_is_corrected_and_the_typed_cycle_time_stays(visitor):
    upload_line(visitor, "fan.csv", b"Task,Desk,Floor,Predecessors\n1,4.5,30.5,\n2,6,20,1\n3,5,45,2\n")
    models = visitor.page.get_by_text("of work in a mean piece")
    expect(models).to_contain_text("2 models")
    visitor.type("Cycle time", "60")
    expect(visitor.page.get_by_text("Type the cycle time above")).to_have_count(0)
    visitor.page.get_by_label("Role of column C").select_option(label="Not used")
    expect(models).to_contain_text("1 model")
    line = mmulb.read(visitor.download("Line with its rules (JSON)"))
    assert (line.total_time, line.cycle_time) == (15.5, 60)


def test_a_share_link_opens_on_a_cold_server(visit, server):
    sender = visit()
    upload_line(sender, "line.json", to_json(jackson(name="Jackson")))
    sender.balance()
    recommended = sender.stations()
    sender.button("Most related").click()
    expect(sender.keyed("heading")).to_contain_text("Most related")
    sender.button("Save and share").click()
    link = urlsplit(sender.page.get_by_test_id("stCode").inner_text().strip())
    assert f"{link.scheme}://{link.netloc}" == server.url
    with serving.serve() as cold:
        receiver = visit(cold.url).open(f"{link.path}?{link.query}")
        receiver.wait_for_line()
        assert receiver.stations() == sender.stations() != recommended
        expect(receiver.page.get_by_test_id("stTopNavLink").first).to_have_text("Line")


def test_the_first_visitor_of_a_cold_server_balances_a_sample_at_its_own_cycle_time(visit):
    with serving.serve() as cold:
        visitor = visit(cold.url).open()
        expect(visitor.page.get_by_text("Starting mmulb")).to_have_count(0)
        visitor.load_sample("Bicycle")
        visitor.balance()
        assert visitor.saved_result().instance.cycle_time == load_sample("bicycle").cycle_time


def test_the_instance_page_has_its_own_url_too(visitor):
    visitor.open(to_link(jackson(name="Jackson"), base_url="/instance"))
    expect(visitor.page.locator("h1")).to_have_text("Jackson")
    expect(visitor.page.get_by_text("Page not found")).to_have_count(0)


def test_a_rule_is_added_and_honoured(visitor):
    upload_line(visitor, "line.json", to_json(jackson(name="Jackson")))
    visitor.balance()
    assert len({visitor.stations()[task] for task in "245"}) > 1
    visitor.go("Line")
    visitor.tab("Rules")
    for task in ("2", "4", "5"):
        visitor.choose(visitor.page.get_by_test_id("stMultiSelect"), task)
        visitor.page.keyboard.press("Escape")
    visitor.button("Add rule").click()
    expect(visitor.page.get_by_text("Keep together: 2, 4, 5")).to_be_visible()
    visitor.balance()
    assert len({visitor.stations()[task] for task in "245"}) == 1


def test_table_edits_add_up_and_a_bad_one_survives_a_page_switch(visitor):
    upload_line(visitor, "line.json", to_json(jackson(name="Jackson")))
    visitor.tab("Tasks")
    work = visitor.page.get_by_text("of work in a mean piece")
    visitor.edit_cell(0, 2, "5,5")
    expect(work).to_contain_text("45.5")
    visitor.edit_cell(1, 2, "3")
    expect(work).to_contain_text("46.5")
    visitor.edit_cell(2, 2, "slow")
    expect(visitor.page.get_by_text(re.compile("row 3.*'slow'"))).to_be_visible()
    visitor.go("Run and compare")
    expect(visitor.page.get_by_text("Fix this on the Line page first")).to_be_visible()
    visitor.go("Line")
    visitor.edit_cell(2, 2, "6")
    expect(work).to_contain_text("47.5")


def test_a_search_survives_page_switches_and_stop_keeps_its_best(visitor):
    visitor.open().load_sample("Washing machine")
    visitor.go("Run and compare")
    visitor.type("Search for up to", "300")
    visitor.button("Balance this line").click()
    best = visitor.page.get_by_text("Best so far")
    best.wait_for(timeout=driver.PATIENCE_MS)
    visitor.go("Explore balances")
    expect(best).to_be_visible()
    visitor.button("Stop").click()
    visitor.wait_for_line()
    assert len(visitor.stations()) == 111


def test_todays_line_is_picked_on_the_front_though_infeasible(visitor):
    today = jackson(name="Jackson", current_stations={str(task): 1 + task // 4 for task in range(1, 12)})
    upload_line(visitor, "line.json", to_json(today))
    visitor.balance()
    expect(visitor.picture("front-2d")).to_contain_text("Today's line (does not hold)")
    visitor.pick(None)
    visitor.expect_stations(today.current_stations)
    expect(visitor.page.get_by_text("This balance does not hold")).to_be_visible()


def test_awkward_names_stay_text(visitor):
    document = json.loads(to_json(jackson(name=" ".join(AWKWARD), rules=mmulb.Rules(apart=[list("123456")]))))
    for task, name in zip(document["tasks"], AWKWARD, strict=False):
        task["name"] = name
    document["time_unit"] = "*s*"
    upload_line(visitor, "![x](y).json", json.dumps(document).encode())

    def shown(locator):
        return locator.inner_text().replace("\u2060", "")

    assert shown(visitor.page.locator("h1")) == " ".join(AWKWARD)
    visitor.tab("Tasks")
    expect(visitor.cell(1, 1)).to_have_text("<b>x</b>")
    visitor.tab("Rules")
    rule = shown(visitor.page.get_by_test_id("stMarkdown").filter(has_text="Keep apart:"))
    assert all(name in rule for name in AWKWARD)
    visitor.type("Cycle time", "4")
    assert "(ประกอบ)" in shown(visitor.page.get_by_test_id("stAlert").filter(has_text="Impossible"))
    assert AWKWARD[2] in shown(visitor.page.get_by_test_id("stAlert"))
    expect(visitor.page.get_by_test_id("stMain").locator("img, a[href^=http], .katex")).to_have_count(0)
    visitor.type("Cycle time", "10")
    visitor.balance()
    picture = visitor.picture("line").text_content()
    assert all(name in picture for name in ("=1+1", "<b>x</b>", "ประกอบ", "**$x$**"))


def test_visitors_see_nothing_of_each_other(visit):
    first, second = visit(), visit()
    upload_line(first, "line.json", to_json(jackson(name="Secret")))
    first.balance()
    second.open("/run")
    expect(second.page.locator("h1")).to_have_text(load_sample("office-chair").name)
    assert "Secret" not in second.page.content()


def test_charts_follow_the_theme_when_it_changes(visit):
    visitor = visit(dark=True).open()
    light_ink = """() => {
        const colour = document.querySelector('.st-key-precedence text[font-weight]')?.getAttribute("fill");
        return colour && (parseInt(colour.slice(1, 3), 16) > 128 ? 'light' : 'dark') }"""
    for scheme, ink in [("dark", "light"), ("light", "dark")]:
        visitor.page.emulate_media(color_scheme=scheme)
        visitor.page.wait_for_function(f"({light_ink})() === '{ink}'")


def test_two_lines_each_keep_room_for_their_labels_on_a_tablet_held_sideways(visit):
    visitor = visit(size=driver.TABLET[::-1])
    upload_line(visitor, "line.json", to_json(jackson(name="Jackson")))
    visitor.balance()
    visitor.choose(visitor.keyed("line-view"), "Compared with")
    assert all(visitor.picture(key).bounding_box()["width"] > 600 for key in ("side-0", "side-1"))


# While `held` is a list, the server's answers wait in it, as on a slow connection.
SLOW_LINK = """{
    const listen = WebSocket.prototype.addEventListener;
    WebSocket.prototype.addEventListener = function (type, hear) {
        listen.call(this, type, event => window.held ? held.push(() => hear(event)) : hear(event));
    };
}"""


def test_a_click_before_the_new_line_arrives_leaves_its_cycle_time_alone(visitor):
    visitor.page.add_init_script(SLOW_LINK)
    visitor.open().picture("precedence")
    visitor.settle().page.evaluate("window.held = []")
    visitor.choose(visitor.keyed("sample"), "Espresso")
    visitor.page.wait_for_function("held.length > 40")
    visitor.page.get_by_role("tab", name="Rules").click()
    visitor.page.evaluate("held.forEach(hear => hear()); window.held = null")
    expect(visitor.page.get_by_text("Keep together:").first).to_be_visible()
    expect(visitor.settle().page.locator('input[aria-label^="Cycle time"]')).to_have_value("120")
