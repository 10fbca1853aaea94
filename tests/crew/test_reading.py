"""Skills matrices as plants keep them, and a crew's own file. All are made up."""

import io
import json

import pytest
import xlsxwriter

from mmulb import Crew, InputError, InputWarning, Instance, Model, Person, Task, read_crew
from mmulb.model.crew import MOST_PEOPLE
from mmulb.opening_crew import understand_crew
from mmulb.saving.crew_template import crew_template
from mmulb.saving.write import to_file

SHIRT = Instance(
    [
        Task("1", {"A": 20}, name="Join shoulder", equipment="Overlock"),
        Task("2", {"A": 40}, name="Attach collar", equipment="Lockstitch"),
        Task("3", {"A": 10}, name="Hem", equipment="Flatlock"),
    ],
    [Model("A")],
    time_unit="s",
)
LEVELS = {"Ana": [1, 0.75, 0], "Sam": [0.5, 1, 1]}
FIGURES = {"Ana": [1, 0.8, 0], "Sam": [0.5, 1.25, 1]}
TICKS = {"Ana": [1, 1, 0], "Sam": [0, 1, 1]}


def paces(crew):
    return {person.name: [round(person.pace_at(task), 6) for task in SHIRT.tasks] for person in crew.people}


def workbook(rows):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        book.add_worksheet("Notes").write(0, 0, "Updated in March")
        sheet = book.add_worksheet("Skills")
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return content.getvalue()


@pytest.mark.parametrize("is_turned", [False, True])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Name,1,2,3/Ana,3,2,0/Sam,1,4,3", LEVELS),
        ("Operator,Join shoulder,attach collar,HEM/Ana,U,L,/Sam,I,O,u", LEVELS),
        ("No.,Name,Overlock,Lockstitch,Flatlock/1,Ana,3,2,-/2,Sam,1,4,3", LEVELS),
        (",Op 1,Task 2,#3/Ana,●,◑,○/Sam,◔,●,◕", LEVELS),
        ("Who,1 Join shoulder,2 - Attach collar,3 (Hem)/Ana,x,x,/Sam,,X,x", TICKS),
        ("Who,1,2,3/Ana,✓,✓,x/Sam,x,✓,✓", TICKS),
        ("Who,Join shoulder,Attach collar,Hem/Bo,1,2,3/Cy,3,3,3", {"Bo": [0.5, 0.75, 1], "Cy": [1, 1, 1]}),
        ("Who,1,2,3/Ana,1,1,0/Sam,0,1,1", TICKS),
        ("Who,1,2,3/Ana,yes,yes,no/Sam,no,yes,yes", TICKS),
        ("Name,1,2,3/Ana,100%,80%,0%/Sam,50%,125%,100%", FIGURES),
        ("Name,1,2,3/Ana,100,80,/Sam,50,125,100", FIGURES),
        ("Name,1,2,3/Ana,1,0.8,0/Sam,0.5,1.25,1", FIGURES),
        ("Name,1,2,3/Ana,20,50,n.a./Sam,40,32,10", FIGURES),
        ("Name,1,2,3/Ana,0:20,0:50,/Sam,0:40,0:32,0:10", FIGURES),
        (
            "Skills of line 2,,,,/,,,,/,1,2,3,/Name,Join shoulder,Attach collar,Hem,Total/SAM,0.33,0.67,0.17,"
            "/Ana,3,2,,2/Sam,1,4,3,3/Total qualified,2,2,1,",
            LEVELS,
        ),
    ],
)
def test_a_matrix_is_read_either_way_round(text, expected, is_turned):
    rows = [row.split(",") for row in text.split("/")]
    rows = zip(*rows, strict=True) if is_turned else rows
    reading = understand_crew("\n".join(map(",".join, rows)).encode(), SHIRT)
    assert (paces(reading.crew), reading.warnings) == (expected, ())


def test_a_workbook_gives_each_persons_pace_and_attendance():
    rows = [
        ["Name", "Efficiency", "Present", "Overlock", "Lockstitch"],
        ["Ana", 0.8, "yes", 3, 2],
        ["Bo", 1, "", 0, 4],
    ]
    with pytest.warns(InputWarning, match=r"not rated, so everybody can do them: 3 \(Hem\)"):
        crew = read_crew(workbook(rows), SHIRT)
    assert paces(crew) == {"Ana": [0.8, 0.6, 0.8], "Bo": [0, 1, 1]}
    assert [person.name for person in crew.present] == ["Ana"]


def test_levels_are_shown_and_what_the_user_says_wins():
    text = b"Name,1,2,3\nAna,U,L,T\nSam,I,O,U"
    reading = understand_crew(text, SHIRT)
    assert reading.levels == {"T": 0, "I": 0.5, "L": 0.75, "U": 1, "O": 1}
    assert "'T' in row 2, column D is not a known level" in reading.warnings[0]
    assert paces(read_crew(text, SHIRT, levels={"t": 0.3, "O": 1.2})) == {
        "Ana": [1, 0.75, 0.3],
        "Sam": [0.5, 1.2, 1],
    }
    assert paces(read_crew(b"Name,1,2,3\nAna,4,4,4", SHIRT, ratings="times")) == {"Ana": [5, 10, 2.5]}


def test_what_matches_nothing_is_reported_with_its_cell():
    rows = [
        ["Name", "Join shoulder", "Atach colar", "Hem", "Hem"],
        ["Ana", 3, 3, 3, 1],
        ["", 1, 1, 1],
        ["Bo"],
    ]
    assert understand_crew(workbook(rows), SHIRT).warnings == (
        "'Atach colar' in sheet 'Skills', row 1, column C matches no task, equipment or station, "
        "and is left out. "
        "Is it 'Attach collar'?",
        "'Hem' in sheet 'Skills', row 1, column E is rated a second time. The first one counts.",
        "The name in sheet 'Skills', row 3, column A is blank, so its ratings are left out.",
        "Bo in sheet 'Skills', row 4, column A has no ratings, and so can do none of these tasks.",
        "These tasks are not rated, so everybody can do them: 2 (Attach collar).",
    )


def own_file(*people, **fields):
    return json.dumps({"format": "mmulb-crew", "version": 1, "people": people, **fields}).encode()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"Name,Weld,Paint\nAna,x,x", "No skills matrix was found"),
        (b"Name,1,2,3\nAna,x,x,x\nAna,x,,x", "Ana is listed twice: in row 2, column A, and in row 3"),
        (b"Name,1,2,3\nAna,90,-80,100", "row 2, column C is -80"),
        (b"Name,1,2,3\nAna,3,#REF!,3", "row 2, column C is the error"),
        (b"Name,Pace,1,2,3\nAna,fast,3,3,3", "The pace in row 2, column B is 'fast'"),
        (b"Name,1,2,3" + b"".join(b"\nP%d,x,x,x" % k for k in range(MOST_PEOPLE + 1)), "the limit is 1,000"),
        (own_file(), "no people"),
        (own_file({"name": "P1", "pace": -1}), "The pace of P1 is -1"),
        (own_file({"name": "P1", "tasks": {"2": "fast"}}), "The pace of P1 at task 2 is 'fast'"),
        (own_file({"name": "P1", "presnt": False}), "Did you mean 'present'"),
        (own_file({"name": "P1"}, {"name": "P1"}), "P1 is listed 2 times"),
        (own_file({"name": "P1"}, version=2), "Upgrade mmulb"),
        (to_file(SHIRT, "line.json"), "has the format 'mmulb-instance'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause_and_place(content, message):
    with pytest.raises(InputError, match=message):
        read_crew(content, SHIRT)


def test_a_crew_opens_again_whole_and_names_what_the_line_lacks():
    crew = Crew([Person("=Ana <b>", 1.1, equipment={"Overlock": 0.8}, tasks={"1": 0, "9": 1}, present=False)])
    with pytest.warns(InputWarning, match="tasks that the line does not have: 9"):
        assert read_crew(to_file(crew, "crew.json"), SHIRT) == crew
    assert paces(crew) == {"=Ana <b>": [0, 1.1, 1.1]}


def test_the_template_is_filled_in_and_reads_without_a_doubt():
    reading = understand_crew(crew_template(SHIRT, 2), SHIRT)
    assert (paces(reading.crew), reading.warnings) == ({"P1": [1, 1, 1], "P2": [1, 1, 1]}, ())


NUMBERED = Instance(
    [Task(id, {"A": time}) for id, time in (("10", 20), ("20", 40), ("30", 10))],
    [Model("A")],
    current_stations={"10": 1, "20": 1, "30": 2},
)
LABELLED = NUMBERED.replace(station_labels={1: "OP10", 2: "OP20"})


@pytest.mark.parametrize(
    ("line", "text", "expected"),
    [
        (LABELLED, "Name,OP10,OP20\nAna,x,\nBo,,x", [1, 1, 0]),
        (NUMBERED, "Name,Station 1,Station 2\nAna,x,\nBo,,x", [1, 1, 0]),
        (LABELLED, "Name,OP10,OP20,Task 20\nAna,x,x,\nBo,,x,x", [1, 0, 1]),
        (LABELLED, "Name,OP10,OP20\nAna,75,10\nBo,60,12", [0.8, 0.8, 1]),
        (LABELLED, ",OP10,,OP20\nName,10,20,30\nAna,,x,x\nBo,x,,x", [0, 1, 1]),
        (LABELLED, "Name,OP10,OP20,OP30\nAna,x,x,\nBo,,x,x", [1, 1, 1]),
        (NUMBERED, "Name,OP10,OP20\nAna,x,\nBo,,x", [1, 0, 1]),
    ],
)
def test_a_rating_for_one_of_todays_stations_counts_for_its_tasks(line, text, expected):
    ratings = "times" if "75" in text else None
    ana = understand_crew(text.encode(), line, ratings=ratings).crew.person("Ana")
    assert [ana.pace_at(task) for task in line.tasks] == expected
