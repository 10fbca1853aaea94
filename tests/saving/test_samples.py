from dataclasses import replace

import pytest

import mmulb
from mmulb.model.parts import RULE_FIELDS
from mmulb.saving.samples import SAMPLES, load_sample, sample_folder
from tests.lines import jackson


def test_the_list_and_the_folder_agree():
    assert set(SAMPLES) == {path.stem for path in sample_folder().glob("*.json")}


@pytest.mark.parametrize("name", SAMPLES)
def test_each_sample_is_as_described_and_offers_a_trade_off(name):
    line = load_sample(name)
    assert f"{len(line.tasks)} tasks" in SAMPLES[name]
    assert "models" not in SAMPLES[name] or f"{len(line.models)} models" in SAMPLES[name]
    assert bool(replace(line.rules, crossover_time=0)) == ("rules" in SAMPLES[name])
    assert bool(line.ticks.longest_walk) == (name != "paper-example")
    result = mmulb.solve(line, iterations=400, extra_stations=0)
    assert len(result.balances) >= (2 if name in ("paper-example", "machining-cell") else 4)


def test_the_papers_example_is_jacksons_graph():
    line = load_sample("paper-example")
    assert (line.mean_times, line.arcs, line.cycle_time) == (jackson().mean_times, jackson().arcs, 10)


def test_one_sample_has_every_rule_and_todays_line():
    line = load_sample("espresso-machine")
    assert all(getattr(line.rules, rule.name) for rule in RULE_FIELDS if rule.since == 1)
    assert {violation.rule for violation in mmulb.evaluate(line).violations} == {"cycle_time", "peak_limit"}


def test_the_csv_is_the_same_line_as_its_document():
    table, line = mmulb.read(sample_folder() / "office-chair.csv"), load_sample("office-chair")
    assert (table.tasks, table.models, table.time_unit) == (line.tasks, line.models, "s")


def test_an_unknown_sample_is_refused():
    with pytest.raises(mmulb.InputError, match="Choose from"):
        load_sample("../README")
