import dataclasses

from mmulb.saving.summary import pareto_title, proofs
from tests.balances import result_of
from tests.lines import jackson


def test_nothing_is_called_proven_or_optimal_without_a_proof():
    found = dataclasses.replace(result_of(jackson()), lower_bound=2, cycle_time_bound=8)
    said = " ".join([*proofs(found), pareto_title(found)])
    assert "not under 8" in said
    assert "proven" not in said.lower() and "optimal" not in said


def test_each_proof_has_its_sentence():
    found = result_of(jackson())
    claims = {"lower_bound": found.fewest_stations, "cycle_time_bound": found.instance.cycle_time}
    proven = dataclasses.replace(found, front_proven=True, **claims)
    assert ["proven" in sentence.lower() for sentence in proofs(proven)] == [True] * 3
    assert pareto_title(proven) == "Pareto-optimal"
