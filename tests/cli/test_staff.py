"""`mmulb staff`."""

import json
from pathlib import Path

import pytest

SAMPLES = Path(__file__).parents[2] / "sample_instances"
LINE, CREW = SAMPLES / "espresso-machine.json", SAMPLES / "crews/espresso-machine.csv"


def test_an_absence_is_covered_from_todays_line_and_printed(command):
    options = "--away P3 --level 2=80% --keep-benches --train --iterations 20 --output shift.html"
    status, printed, _ = command("staff", LINE, "--crew", CREW, *options.split())
    assert status == 0 and "2 = 0.8" in printed and "Away: P3." in printed and "learns task 18" in printed
    assert "every task stays at its place" in printed
    assert "Manning sheet" in Path("shift.html").read_text("utf-8")


def test_the_template_staffs_a_line_without_stations(command):
    chair = SAMPLES / "office-chair.json"
    assert command("staff", chair, "--template", "skills.xlsx")[0] == 0
    _, printed, errors = command(
        "staff", chair, "--crew", "skills.xlsx", "--away", "P6", "--iterations", 20, "--json"
    )
    document = json.loads(printed)
    [option] = document["options"]
    assert (document["format"], errors) == ("mmulb-shift", "")
    assert sorted(name for s in option["stations"] for name in s["people"]) == ["P1", "P2", "P3", "P4", "P5"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--away P9", "Nobody in the crew is called 'P9'"),
        ("--away P5", "can do task 18 (Wire boiler and pump). P5 could"),
        ("--pin P1=op9", "there is no 'op9'"),
        ("--level 2=lots", "--level takes a pace"),
    ],
)
def test_bad_input_ends_with_status_2_and_its_cause(command, options, message):
    status, _, errors = command("staff", LINE, "--crew", CREW, *options.split())
    assert status == 2 and message in errors
