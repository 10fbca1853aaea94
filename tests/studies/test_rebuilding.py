"""What rebuilding a line with fixed benches would gain."""

import pytest

from mmulb import evaluate, fix_benches, solve
from mmulb.studies.rebuilding import rebuilding_sentence, study_rebuilding
from tests.lines import line


def on_benches(times, **measures):
    """Tasks without links on a straight line, with their benches in the order in which they are listed."""
    free = line(times, cycle_time=11, layout="straight")
    return solve(fix_benches(evaluate(free, [free.order]), **measures), iterations=5).recommended


@pytest.mark.parametrize("measures", [{}, {"width": 0.1, "walk_per_metre": 1}])
def test_another_order_of_the_benches_saves_an_operator(measures):
    balance = on_benches([6, 6, 4, 4], **measures)
    study = study_rebuilding(balance)
    assert (balance.head_count, study.operators_saved) == (3, 1)
    assert "could save 1 operator. For that, " in study.sentence and " 0 tasks" not in study.sentence
    assert study.leaner.feasible and study.rebuilt.instance.demand_takt == 11


def test_a_gain_in_speed_is_told_and_so_is_none():
    assert "22.2% faster" in rebuilding_sentence(on_benches([6, 5, 4, 3]))
    assert "nothing to gain" in rebuilding_sentence(on_benches([5, 5, 5, 5]))
    assert not rebuilding_sentence(evaluate(line([5, 5], cycle_time=11), [["1", "2"]]))
