"""The takt, the working time and the target loading: how they follow each other, and that they are saved."""

import json
from pathlib import Path

import pytest

import mmulb
from mmulb import InputError
from mmulb.model.timing import Timing
from mmulb.saving.link import from_link, to_link
from mmulb.saving.write import to_file
from mmulb.ui.common.unfinished_line import Draft
from tests.lines import line
from tests.saving.test_workbook import after_edit

SHIFT = line([(20, 30), (25, 25)], [(1, 2)], 60, (300, 150), time_unit="s", working_time=27_000)
LOADED = SHIFT.with_timing(SHIFT.timing.with_loading(0.9))
NO_DEMAND = SHIFT.replace(cycle_time=None).with_cycle_time(50)


def test_a_target_loading_lowers_the_cycle_time_and_not_the_takt():
    assert LOADED.timing == Timing(54, 60, False, 27_000)
    assert LOADED.timing.with_loading(1) == SHIFT.timing


def test_the_takt_follows_the_demand_at_the_same_loading():
    assert SHIFT.with_demand({"A": 600, "B": 300}).timing == Timing(30, None, False, 27_000)
    assert LOADED.with_demand({"A": 750}).timing == Timing(27, 30, False, 27_000)
    assert SHIFT.with_demand({"A": 550}).cycle_time == 38.571  # rounded down, so that it meets the demand


def test_without_a_working_time_only_the_mix_changes():
    assert SHIFT.replace(working_time=None).with_demand({"A": 600}).timing == Timing(60)


def test_a_working_time_that_does_not_give_the_takt_is_dropped():
    assert SHIFT.replace(cycle_time=70).timing == Timing(70)
    assert SHIFT.with_cycle_time(70).timing == Timing(70, 60, False, 27_000)
    with pytest.raises(InputError, match="The working time is -1"):
        SHIFT.replace(working_time=-1)


def test_a_cycle_time_that_is_given_is_the_takt_unless_that_is_known():
    def reread(saved):
        return mmulb.read(to_file(saved, "line.json"), cycle_time=80).demand_takt

    assert [reread(saved) for saved in (SHIFT, LOADED)] == [60, 60]
    assert [reread(saved) for saved in (SHIFT.replace(working_time=None), NO_DEMAND)] == [80, 80]


@pytest.mark.parametrize("saved", [SHIFT, LOADED, SHIFT.with_cycle_time(75), NO_DEMAND])
def test_every_format_keeps_them(saved):
    assert mmulb.read(to_file(saved, "line.json")).timing == saved.timing
    assert mmulb.read(to_file(saved, "line.xlsx")).timing == saved.timing
    assert after_edit(saved, Tasks_B2="Renamed").instance.timing == saved.timing
    assert from_link(to_link(saved)).instance.timing == saved.timing
    stored = json.loads(json.dumps(Draft.of(saved).document))
    assert Draft.from_document(stored).to_instance().timing == saved.timing


def test_only_a_takt_or_no_demand_needs_the_third_version():
    versions = [json.loads(to_file(saved, "line.json"))["version"] for saved in (SHIFT, LOADED, NO_DEMAND)]
    assert versions == [1, 3, 3]


def test_the_saved_example_keeps_its_takt():
    assert mmulb.read(Path(__file__).parents[1] / "saving/saved/instance-3-takt.json").timing == LOADED.timing


def test_the_takt_follows_a_demand_that_is_edited_in_a_workbook():
    reading = after_edit(LOADED, Models_B2=750)
    assert reading.instance.timing == Timing(27, 30, False, 27_000)
    assert "give a takt of 30" in " ".join(reading.warnings)


def test_the_takt_follows_the_table_in_the_app_and_outlasts_a_typed_cycle_time():
    draft = Draft.of(SHIFT)
    doubled = [{**row, "demand": str(2 * int(row["demand"]))} for row in draft.models]
    assert draft.changed(models=doubled).to_instance().cycle_time == 30
    assert draft.changed(models=[{**row, "demand": "many"} for row in draft.models]).timing == SHIFT.timing
    assert draft.changed(cycle_time=80).to_instance().timing == Timing(80, 60, False, 27_000)
