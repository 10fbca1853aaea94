import random
from collections import Counter

import pytest

from mmulb.model.launch import mix_note
from mmulb.model.sequence import blocks_of, level_sequence, mix_factor, sequence_text
from tests.lines import line


def with_demands(*demands):
    return line([(1,) * len(demands)], cycle_time=10, demands=demands)


def test_a_short_mix_is_held_exactly():
    instance = with_demands(240, 120, 0, 120)
    assert level_sequence(instance) == tuple("ABDA") and mix_note(instance, "ABDA") == ""


def test_an_odd_mix_gets_a_sequence_that_loses_next_to_nothing():
    instance = with_demands(317, 142, 55)
    assert Counter(sequence := level_sequence(instance)) == {"A": 98, "B": 44, "C": 17}
    assert mix_factor(instance, sequence) == pytest.approx(17 / 159 / (55 / 514))
    assert "sequence of 159" in mix_note(instance, sequence)


@pytest.mark.parametrize("seed", range(10))
def test_any_mix_of_a_few_models_comes_close_and_reads_back_from_its_blocks(seed):
    dice = random.Random(seed)
    instance = with_demands(*(dice.randint(5, 900) for _ in range(dice.randint(2, 4))))
    sequence = level_sequence(instance)
    assert len(sequence) <= 600 and mix_factor(instance, sequence) > 0.997
    assert sum((models * repeats for repeats, models in blocks_of(sequence)), ()) == sequence


def test_only_a_long_sequence_is_shown_in_blocks():
    assert sequence_text("ABAB") == "A, B, A, B"
    assert sequence_text("A" * 199 + "B") == "199 × A, then B"
    assert sequence_text("AAB" * 30 + "CD") == "30 × (A, A, B), then C, D"
