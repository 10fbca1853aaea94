import pytest

from mmulb import InputError, Rules, evaluate
from mmulb.studies.mix import study_mix
from mmulb.studies.wording import mix_findings
from tests.lines import line


def balance(**fields):
    """Loads of 8 and 7 with equal demand; model B is heavy at station 1."""
    return evaluate(line([(4, 12), (9, 5)], [(1, 2)], 9, (50, 50), **fields), [["1"], ["2"]])


def test_a_shift_overloads_the_station_where_that_model_is_heavy():
    study = study_mix(balance(), {"A": 25, "B": 75})
    assert (study.after.loads, study.overloaded, study.shortest_cycle_time) == ((10, 6), (1,), 10)
    assert (study.growth, study.takt) == (0, 9)
    assert study.to_frame().to_numpy().tolist() == [[1, 8, 10, 12, True], [2, 7, 6, 9, False]]
    assert next(mix_findings(study)) == "With this demand, Operator 1 is overloaded."


def test_a_load_of_exactly_the_cycle_time_holds():
    assert study_mix(balance(), {"A": 0.3, "B": 0.5}).overloaded == ()


def test_more_of_the_same_mix_matters_only_in_the_same_working_time():
    kept, followed = (study_mix(balance(), {"A": 60, "B": 60}, follow_demand=flag) for flag in (False, True))
    assert (kept.overloaded, kept.after.instance.cycle_time, kept.takt) == ((), 9, 7.5)
    assert (followed.overloaded, followed.after.instance.cycle_time) == ((1,), 7.5)
    assert "grows by 20%. The takt is kept, as if the working time changed with it" in "".join(
        mix_findings(kept)
    )


def test_the_takt_is_rounded_down_so_that_demand_is_met():
    assert study_mix(balance(), {"A": 85}).takt == 6.6666


def test_a_model_that_returns_to_demand_counts_towards_the_peak_limit():
    without = study_mix(balance(rules=Rules(peak_limit=1.2)), {"B": 0})
    again = study_mix(without.after, {"B": 1})
    assert (without.overloaded, again.overloaded, again.shortest_cycle_time) == ((), (1,), 10)


@pytest.mark.parametrize(
    ("demand", "message"), [({"C": 1}, "no model 'C'"), ({"A": -1}, "negative"), ({"A": 0, "B": 0}, "demand")]
)
def test_bad_demand_is_named(demand, message):
    with pytest.raises(InputError, match=message):
        study_mix(balance(), demand, follow_demand=True)
