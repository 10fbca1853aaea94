"""The options for the takt, the working time and the target loading."""

import json

import pytest

import mmulb
from tests.lines import line

LINE = line([(20, 30), (25, 25)], [(1, 2)], 60, (300, 150), time_unit="s")


@pytest.fixture
def solve(command):
    def run(*options, instance=LINE):
        mmulb.write(instance, "line.json")
        return command("solve", "line.json", "--json", "--iterations", 3, *options)

    return run


@pytest.mark.parametrize(
    ("options", "cycle_time", "takt"),
    [
        (["--loading", 90], 54, 60),
        (["--takt", 50], 50, None),
        (["--takt", 50, "--cycle-time", 70], 70, 50),
        (["--working-hours", 5, "--loading", 90], 36, 40),
        (["--working-hours", 7.5, "--demand", "A=750"], 30, None),
        (["--stations", 2], 25, 60),
    ],
)
def test_the_options_set_the_cycle_time_and_the_takt(solve, options, cycle_time, takt):
    saved = json.loads(solve(*options)[1])["instance"]
    assert (saved["cycle_time"], saved.get("takt")) == (cycle_time, takt)


def test_the_takt_follows_the_demand_where_the_file_knows_the_working_time(solve):
    printed = solve("--demand", "A=750", instance=LINE.replace(working_time=27_000))[1]
    assert json.loads(printed)["instance"]["cycle_time"] == 30


@pytest.mark.parametrize(
    ("options", "instance", "message"),
    [
        (["--loading", 0.9], LINE, "must be a percentage above 1"),
        (["--takt", 0], LINE, "--takt is 0"),
        (["--takt", 50, "--working-hours", 8], LINE, "either --working-hours or --takt"),
        (["--loading", 90, "--cycle-time", 50], LINE, "The loading sets the cycle time"),
        (["--loading", 90], LINE.replace(cycle_time=None), "the line has none"),
        (["--working-hours", 8], LINE.replace(time_unit=""), "needs task times in s, min or h"),
    ],
)
def test_options_that_make_no_sense_are_named(solve, options, instance, message):
    status, printed, errors = solve(*options, instance=instance)
    assert status and message in printed + errors
