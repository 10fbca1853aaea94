"""Each page as a whole, without a browser."""

import gc
import json
import re
import threading
import weakref
from dataclasses import replace

import pytest

from mmulb import Model, NotFoundError, Rules, evaluate, solve
from mmulb.generate import generate
from mmulb.saving.link import to_link
from mmulb.saving.samples import load_sample
from mmulb.saving.workbook import to_workbook
from mmulb.saving.write import to_json
from mmulb.ui.common import solving, warmup
from mmulb.ui.common.jobs import QUEUE, Job
from mmulb.ui.common.picker import balance_at
from mmulb.ui.common.state import MOST_RUNS, Workspace
from tests.lines import jackson, line

VIEWS = ["Stations", "Loads", "Precedence", "Table of tasks", "Compared with another balance"]


@pytest.fixture(scope="module")
def result():
    return solve(jackson(), time_limit=20)


def with_run(result):
    work = Workspace(result.instance)
    work.keep(result, "first")
    return work


@pytest.mark.parametrize("page", [None, "instance", "run", "explore"])
def test_a_first_visit_is_one_click_from_a_solved_sample(app, page):
    test = app(page)
    assert test.title[0].value == "Office chair"
    test.button(key="balance").click().run().finish_jobs()
    assert test.labelled("metric", "Operators").value == str(test.work.run.result.fewest_stations)
    assert test.work.selected is test.work.run.result.recommended


@pytest.mark.parametrize("tab", ["Precedence", "Tasks", "Demand", "Rules"])
def test_only_the_open_tab_of_the_instance_page_is_drawn(app, tab):
    test = app(None, load_sample("espresso-machine"), {"instance-tab": tab})
    assert [drawn.label for drawn in test.tabs if len(drawn.children)] == [tab]


@pytest.mark.parametrize(("tab", "view"), [("Board", VIEWS[0]), *(("The line", view) for view in VIEWS)])
def test_todays_infeasible_line_is_drawn_without_a_run(app, tab, view):
    today = jackson(current_stations={str(task): 1 + task // 6 for task in range(1, 12)})
    test = app("explore", today, {"explorer-tab": tab, "line-view": view})
    assert "Operator 1 has a load of 21, over the cycle time of 10" in test.alerts()
    assert [drawn.label for drawn in test.tabs if len(drawn.children)] == [tab]


def test_a_task_longer_than_the_cycle_time_is_named_and_blocks_the_search(app):
    test = app(None, jackson())
    test.number_input(key="cycle-time").set_value(6.0).run()
    assert "Impossible" in test.alerts() and "shortest cycle time that works is 7" in test.alerts()
    test.button(key="balance").click().run()
    assert not test.session_state["jobs"] and "longer than the cycle time" in test.toast[0].value


def test_one_click_shares_a_long_task(app):
    test = app(None, jackson(6), {"instance-tab": "Rules"})
    assert not test.labelled("toggle", "Share long tasks").value
    test.labelled("button", "Let operators share").click().run()
    assert test.work.instance.rules.share_long_tasks and test.labelled("toggle", "Share long tasks").value
    assert not test.alerts()


def test_a_slow_machine_is_the_bottleneck_and_its_cycle_time_one_click_away(app):
    first, *rest = jackson().tasks
    test = app(None, jackson().replace(tasks=[replace(first, machine_time=20 / 3), *rest]))
    assert "machine of task 1 is a bottleneck" in test.alerts()
    test.labelled("button", "Use the cycle time that the machine").click().run()
    assert (
        test.work.instance.cycle_time == 12.7 and not test.error and "longer than the takt" in test.alerts()
    )


def test_a_model_without_times_is_doubted(app):
    doubtful = jackson().replace(models=[*jackson().models, Model("Spare")])
    assert "Model Spare has demand but no task times" in app(None, doubtful).alerts()


def test_a_line_is_offered_only_the_rules_that_could_matter_to_it(app):
    def controls(test):
        return {
            w.key.removeprefix("limit-") for w in (*test.number_input, *test.toggle) if "limit-" in str(w.key)
        }

    assert controls(app(None, jackson(), {"instance-tab": "Rules"})) == {"crossover_time"}
    test = app(None, load_sample("sewing-cell"), {"instance-tab": "Rules"})
    assert controls(test) == {"peak_limit", "crossover_time", "max_equipment", "share_long_tasks"}
    test.number_input(key="limit-max_equipment").set_value(3).run()
    test.number_input(key="limit-peak_limit").set_value(115.0).run()
    assert test.work.instance.rules == replace(
        load_sample("sewing-cell").rules, max_equipment=3, peak_limit=1.15
    )


def test_contradicting_rules_are_called_impossible(app):
    test = app("run", jackson(rules=Rules(together=[["2", "5"]], apart=[["2", "5"]])))
    test.button(key="balance").click().run().finish_jobs()
    title, first, second, gap, _reason = test.alerts().splitlines()
    assert title == "**Impossible.** These rules contradict each other:"
    assert all(re.match(r"- \w", rule) for rule in (first, second)) and not gap


def test_impossible_goes_with_the_rule_that_caused_it(app):
    test = app(
        None, jackson(rules=Rules(together=[["2", "5"]], apart=[["2", "5"]])), {"instance-tab": "Rules"}
    )
    assert "Impossible" in test.button(key="balance").click().run().finish_jobs().alerts()
    assert "Impossible" in test.run().alerts()
    assert "Impossible" not in test.button(key="remove-0").click().run().alerts()


@pytest.mark.parametrize("picks_another", [False, True])
def test_a_new_server_gives_a_first_answer_and_then_a_better_one(app, monkeypatch, picks_another):
    monkeypatch.setattr(warmup, "READY", threading.Event())
    test = app(None, jackson())
    test.button(key="balance").click().run().finish_jobs()
    first = test.work.run.result
    assert list(first.fronts) == [5] and test.session_state["page"] == "explore"
    assert "first answer" in test.get("progress")[0].proto.text
    picked = evaluate(jackson(), [range(1, 7), range(7, 12)])
    if picks_another:
        test.work.select(picked)
    warmup.READY.set()
    [run] = test.finish_jobs().work.runs
    assert run is test.work.run and list(run.result.fronts) == [5, 6, 7]
    assert test.work.selected is (picked if picks_another else run.result.recommended)


def test_running_out_of_time_is_not_called_impossible(app, monkeypatch):
    def give_up(*args, **options):
        raise NotFoundError("No balance was found in 2 s.")

    monkeypatch.setattr(solving, "solve", give_up)
    test = app("run")
    test.button(key="balance").click().run().finish_jobs()
    assert "Not found in time" in test.alerts() and "Impossible" not in test.alerts()


def test_a_job_beyond_the_cap_says_that_it_waits(app):
    others = [Job(lambda job: job.stop.wait()) for _ in range(QUEUE.slots)]
    try:
        for job in others:
            QUEUE.submit(job)
        test = app("run")
        test.button(key="balance").click().run()
        assert "number 1 in the queue" in test.get("progress")[0].proto.text
    finally:
        for job in others:
            job.stop.set()
    assert test.finish_jobs().work.run is not None


def test_a_run_for_an_earlier_version_says_so(app, result):
    work = with_run(result)
    assert "earlier version" not in app("explore", work).alerts()
    work.edit(cycle_time=12)
    work.open(work.runs[0])
    assert "earlier version" in app("explore", work).alerts()


def test_the_table_follows_a_pick_made_elsewhere(app, result):
    test = app(
        "explore",
        with_run(result),
        {"front-view": "Table", "line-view": "Table of tasks"},
    )
    test.pills(key="shortcut").set_value("Most related").run()
    assert test.work.selected is result.balances[0] is not result.recommended
    assert test.session_state["front-table"]["selection"]["rows"] == [0]
    in_flow = [result.balances[0].stations[number - 1] for number in result.balances[0].flow_order]
    assert list(test.dataframe[-1].value["Task"]) == [task for station in in_flow for task in station.tasks]


def test_a_click_is_matched_to_its_balance_and_a_stale_one_ignored(result):
    first, today = result.balances[0], evaluate(jackson(), [[str(task) for task in range(1, 12)]])
    marks = {"Today": today}
    assert balance_at([0, *first.point, first.relatedness], result, marks) is first
    assert balance_at([None, *today.point, today.relatedness], result, marks) is today
    for stale in ([1, *first.point], [999, *first.point], [None]):
        assert balance_at(stale, result, marks) is None


def test_every_problem_of_pasted_cells_is_shown_and_the_line_stays(app):
    test = app(None, jackson(), {"source": "Paste"})
    test.text_area(key="pasted").set_value("Task\tTime\tPredecessors\n1\t-4\t\n2\t3\t9\n3\t2\t1\n")
    test.labelled("button", "Read these cells").click().run()
    assert "row 2" in test.alerts().lower() and "row 3" in test.alerts().lower()
    assert test.work.instance == jackson()


def test_a_saved_result_reopens_at_the_chosen_balance(app, result):
    test = app()
    test.file_uploader(key="file").set_value(("saved.json", to_json(result, chosen=3), "text/plain")).run()
    assert test.work.selected == result.balances[3]
    assert test.labelled("metric", "Operators").value == str(result.balances[3].head_count)


def test_a_file_of_a_newer_version_gets_a_message(app):
    document = json.dumps(json.loads(to_json(jackson())) | {"version": 99}).encode()
    test = app()
    test.file_uploader(key="file").set_value(("line.json", document, "text/plain")).run()
    assert "newer" in test.alerts()


def test_a_link_opens_its_balance_and_a_cut_one_says_so(app, result):
    value = to_link(result, chosen=2).partition("=")[2]
    assert app("explore", query={"line": value}).work.selected == result.balances[2]
    assert "cut off" in app("explore", query={"line": value[:-20]}).alerts()


def test_a_line_too_long_for_a_link_offers_the_file(app):
    test = app(None, generate(600, models=10), {"save": True})
    assert "too large for a link" in test.alerts() and not test.code
    assert any("instead" in button.label for button in test.get("download_button"))


def test_the_generator_loads_the_line_asked_for(app):
    test = app(None, line([1]), {"source": "Generate"})
    test.number_input(key="generate-tasks").set_value(25)
    test.labelled("button", "Generate").click().run()
    assert test.work.instance == generate(25, models=3, order_strength=0.5, seed=1)


def test_a_cycle_time_from_demand_is_rounded_down(app):
    test = app(None, jackson(time_unit="min"))
    test.labelled("number_input", "Pieces to build").set_value(700.0)
    test.button(key="use-takt").click().run()
    assert test.work.instance.cycle_time == test.number_input(key="cycle-time").value == 0.64285


def test_a_value_that_arrives_with_the_click_is_used(app):
    test = app("run", jackson())
    test.number_input(key="run-extra").set_value(0)
    test.button(key="balance").click().run().finish_jobs()
    assert list(test.work.run.result.fronts) == [5]


def test_a_comparison_fills_its_table_and_opens_in_the_explorer(app):
    state = {"comparing": True, "compare-algorithms": ["beam", "coin"]}
    test = app("run", jackson(), state)
    test.labelled("number_input", "Seconds for each").set_value(0.1)
    test.labelled("button", "Compare").click().run().finish_jobs()
    assert list(test.dataframe[0].value["Algorithm"]) == ["Beam search", "COIN"]
    comparison = test.session_state["comparison"]
    for tab in ("Quality against time", "Generation by generation", "COIN's matrix"):
        drawn = app("run", jackson(), state | {"comparison": comparison, "comparison-chart": tab})
        assert len(drawn.get("plotly_chart")) == 1
    test.labelled("selectbox", "Click a point").set_value("COIN, seed 2").run()
    test.labelled("button", "Explore these balances").click().run()
    assert (test.work.run.result.algorithm, test.work.run.result.seed) == ("coin", 2)


@pytest.mark.parametrize(("page", "view"), [("run", "2-D"), ("explore", "2-D"), ("explore", "Table")])
def test_no_widget_keeps_a_dropped_run_in_memory(app, result, page, view):
    test = app(page, with_run(result), {"front-view": view})
    dropped = weakref.ref(test.work.run.result)
    for _ in range(MOST_RUNS):
        test.work.keep(replace(result, balances=result.balances[:3]), "later")
    test.run().run()  # Streamlit holds the previous run's session state for one more
    gc.collect()
    assert dropped() is None


@pytest.mark.parametrize(("is_late", "cycle_time"), [(True, 120), (False, 72)])
def test_a_message_under_way_does_not_give_a_new_line_the_old_cycle_time(app, is_late, cycle_time):
    test = app(None, load_sample("office-chair"))
    seen = test.number_input(key="revision-seen").value
    test.selectbox(key="sample").set_value("espresso-machine").run()
    if is_late:
        test.number_input(key="revision-seen").set_value(seen)
    test.number_input(key="cycle-time").set_value(72.0).run()
    assert test.work.instance.cycle_time == test.number_input(key="cycle-time").value == cycle_time


def test_a_workbook_s_infeasible_balance_reopens_beside_todays_line(app):
    line = jackson(current_stations={task: task for task in range(1, 12)})
    edited = evaluate(line, [range(1, 7), range(7, 12)])
    test = app()
    test.file_uploader(key="file").set_value(("edited.xlsx", to_workbook(edited), "application/zip")).run()
    assert test.work.selected == edited
    assert test.work.instance.current_stations == line.current_stations
