import dataclasses

from mmulb import Balance, Rules, Station
from mmulb.saving.summary import cycle_time, pareto_title, result_of_one, tallies
from mmulb.studies.proofs import proofs
from tests.balances import planned_sewing_line, result_of
from tests.lines import jackson, line


def test_nothing_is_called_proven_or_optimal_without_a_proof():
    found = dataclasses.replace(result_of(jackson()), lower_bound=2, cycle_time_bound=8)
    said = " ".join([*proofs(found), pareto_title(found)])
    assert "not under 8" in said
    assert "proven" not in said.lower() and "optimal" not in said


def test_each_proof_has_its_sentence():
    found = result_of(jackson())
    claims = {"lower_bound": found.fewest_stations, "cycle_time_bound": found.instance.cycle_time}
    proven = dataclasses.replace(found, front_proven=True, **claims)
    assert ["proven" in sentence.lower() for sentence in proofs(proven)][:3] == [True] * 3
    assert pareto_title(proven) == "Pareto-optimal"


def test_an_old_front_with_a_needless_crossover_keeps_a_true_claim_and_says_so():
    instance = line([4, 4, 9], cycle_time=10, rules=Rules(crossover_time=1))
    old = result_of_one(Balance(instance, [Station(["1"], ["2"]), Station(["3"])]))
    *_, claim, note = proofs(dataclasses.replace(old, front_proven=True))
    assert "no balance without a needless crossover improves on this" in claim
    assert "crosses the U who need not" in note


def test_a_cycle_time_is_shown_as_typed_or_rounded_up():
    assert [cycle_time(jackson(time)) for time in (72.125, 5.333333334, 1200)] == ["72.125", "5.34", "1,200"]


def test_equipment_and_categories_are_totalled_only_where_there_are_any():
    equipment, work = tallies(planned_sewing_line())
    assert "2 × Iron, 5 × Lockstitch, 4 × Overlock" in equipment
    assert "Necessary 88.5 s (17%)" in work
    assert list(tallies(result_of(jackson()).recommended)) == []
