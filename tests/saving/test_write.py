from pathlib import Path

import pandas as pd
import pytest

import mmulb
from mmulb.model.validation import MOST_LINKS
from mmulb.opening import understand
from mmulb.saving.link import from_link
from mmulb.saving.samples import load_sample
from mmulb.saving.template import template_workbook
from mmulb.saving.write import write
from tests.awkward import awkward_line
from tests.balances import greedy, result_of
from tests.lines import jackson

WRITTEN = Path(__file__).with_name("written")


@pytest.mark.parametrize("name", ["saved.json", "saved.XLSX"])
def test_lines_balances_and_results_open_again(name, tmp_path):
    result, path = result_of(awkward_line()), tmp_path / name
    write(result.instance, path)
    assert mmulb.read(path) == result.instance
    write(result.recommended, path)
    assert mmulb.read_result(path).balances == (result.recommended,)
    write(result, path, chosen=1)
    assert (understand(path).result, understand(path).chosen) == (result, 1)


def test_a_lines_csv_opens_again_with_its_demand_and_todays_stations(tmp_path):
    line = load_sample("espresso-machine")
    write(line, tmp_path / "line.csv")
    again = mmulb.read(tmp_path / "line.csv")
    assert (again.tasks, again.models, again.current_stations) == (
        line.tasks,
        line.models,
        line.current_stations,
    )


def test_a_results_csv_is_the_chosen_assignment(tmp_path):
    result = result_of(jackson())
    write(result, tmp_path / "who.csv", chosen=1)
    table = pd.read_csv(tmp_path / "who.csv", dtype={"task": str})
    assert dict(zip(table.task, table.station, strict=True)) == result.balances[1].station_of


@pytest.mark.parametrize(
    ("subject", "name", "chosen", "message"),
    [
        (jackson(), "line.pdf", None, "End its name with"),
        (jackson(), "line.html", None, "Solve the line first"),
        (jackson(), "missing/line.json", None, "Cannot write"),
        (jackson(), "line.json", 0, "Only a result"),
        (result_of(jackson()), "line.json", 99, "chosen balance is 99"),
        (greedy(jackson(), fill=2), "line.json", None, "only feasible balances"),
        ("text", "line.json", None, "not str"),
    ],
)
def test_what_cannot_be_written_is_refused_and_leaves_no_file(subject, name, chosen, message, tmp_path):
    with pytest.raises(mmulb.InputError, match=message):
        write(subject, tmp_path / name, chosen=chosen)
    assert list(tmp_path.iterdir()) == []


def test_the_template_reads_without_a_guess():
    reading = understand(template_workbook())
    line = reading.require_instance()
    assert (reading.warnings, line.cycle_time, line.time_unit) == ((), 45, "s")
    assert line.models == (mmulb.Model("Model A", 300), mmulb.Model("Model B", 100))
    assert (line.task("4").predecessors, line.task("3").times["Model A"]) == (("2", "3"), 0)


def check_saved_espresso_machine(balance):
    line = balance.instance
    assert (line.name, len(line.tasks), line.total_time) == ("Espresso machine", 28, pytest.approx(631.3))
    assert (line.rules.peak_limit, line.rules.apart[0], line.current_stations["28"]) == (1.3, ("14", "22"), 1)
    assert (len(balance.stations), balance.groups, balance.feasible) == (6, 7, True)


def test_a_workbook_of_version_1_opens():
    reading = understand(WRITTEN / "version-1.xlsx")
    assert (len(reading.result.balances), reading.warnings) == (30, ())
    assert not any("edited" in note for note in reading.notes)
    check_saved_espresso_machine(reading.result.balances[reading.chosen])


def test_a_link_of_version_1_opens():
    check_saved_espresso_machine(from_link((WRITTEN / "version-1-link.txt").read_text()).balance)


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
def test_a_saved_line_opens_with_more_links_than_a_table_may_have(tmp_path, suffix):
    crowded = _fully_linked(450)
    assert len(crowded.arcs) > MOST_LINKS
    mmulb.write(crowded, path := tmp_path / f"line.{suffix}")
    assert mmulb.read(path).arcs == crowded.arcs


def test_a_table_with_too_many_links_to_open_is_not_saved(tmp_path):
    with pytest.raises(mmulb.InputError, match="Not saved"):
        mmulb.write(_fully_linked(450), tmp_path / "line.csv")


def test_no_line_has_more_links_than_could_be_saved():
    with pytest.raises(mmulb.InputError, match="500,500 links between tasks; the limit is 500,000"):
        _fully_linked(1001)


def _fully_linked(count):
    ids = [str(number) for number in range(count)]
    tasks = [mmulb.Task(task, {"A": 5}, ids[:place]) for place, task in enumerate(ids)]
    return mmulb.Instance(tasks, [mmulb.Model("A")], cycle_time=100)
