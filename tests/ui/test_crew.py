"""The tab Crew, without a browser."""

from mmulb import Crew, Person
from mmulb.ui.common.line_edit import LineEdit
from mmulb.ui.common.state import Workspace
from mmulb.ui.storage.snapshot import Recorder, workspace_of
from tests.lines import line

TODAY = line(
    [4, 4, 3, 3],
    [(1, 2), (2, 3), (3, 4)],
    8,
    layout="straight",
    time_unit="s",
    current_stations={"1": 1, "2": 1, "3": 2, "4": 2},
)
CREW = Crew([Person("Ana", tasks={"4": 0.5}), Person("Bo", tasks={"1": 0, "2": 1})])


def words(test):
    return " ".join(text.value for text in (*test.markdown, *test.success)).replace("\\", "")


def tab(app, work):
    return app("what_if", work, {"what-if-tab": "Crew"})


def test_without_a_crew_an_absence_keeps_the_demand(app):
    test = tab(app, TODAY)
    test.labelled("checkbox", "Operator 2").uncheck().run().finish_jobs()
    assert "Real output: 57% of the demand" in test.alerts() and "Move 2 tasks" in words(test)
    test.labelled("button", "Keep as scenario").click().run()
    assert test.work.scenarios["Without Operator 2"].instance.demand_takt == 8


def test_a_crew_is_placed_and_a_missing_skill_is_named(app):
    test = tab(app, Workspace(TODAY, crew=CREW)).finish_jobs()
    assert "Real output: 100%" in words(test) and list(test.dataframe[0].value["Who"]) == ["Ana", "Bo"]
    test.labelled("selectbox", "Swap").select("Ana")
    test.labelled("selectbox", "with").select("Bo").run()
    assert "Bo cannot work as Operator 1" in test.labelled("button", "Swap").click().run().alerts()
    test.labelled("checkbox", "Ana").uncheck().run().finish_jobs()
    assert "Nobody who is here can do task 1. Ana could, but is away." in test.alerts()


def test_the_browser_keeps_the_crew():
    record = Recorder().follow(Workspace(TODAY, crew=CREW, pins={"Ana": "1"}))
    back = workspace_of(record | {"key": record["line"]})
    assert (back.crew, back.pins) == (CREW, {"Ana": "1"}) and not record["untouched"]


def test_ratings_follow_their_tasks_through_an_edit():
    edit = LineEdit(TODAY, TODAY, renamed={"1": "2", "2": "20"}, split_from={"5": "4"})
    assert [dict(person.tasks) for person in edit.crew(CREW).people] == [
        {"4": 0.5, "5": 0.5},
        {"2": 0, "20": 1},
    ]
