"""Models get marks that differ from each other, and from operators' numbers."""

import pytest

from mmulb import Instance, Model, Task
from mmulb.plots.model_marks import model_marks


def letters_for(names):
    line = Instance([Task("1", {names[0]: 1})], [Model(name) for name in names])
    return [mark.letters for mark in model_marks(line).values()]


@pytest.mark.parametrize(
    ("names", "letters"),
    [
        (["Basic", "deluxe"], ["B", "D"]),
        (["Model X", "Model Y"], ["X", "Y"]),
        (["Plain", "Pocket"], ["Pl", "Po"]),
        (["Model 1", "Model 2"], ["A", "B"]),
        (["110", "220"], ["A", "B"]),
        (["PW 1", "A", "PW 2"], ["B", "A", "C"]),
    ],
)
def test_a_mark_is_made_of_letters(names, letters):
    assert letters_for(names) == letters


def test_a_hundred_numbered_models_get_a_hundred_marks():
    letters = letters_for([str(number) for number in range(100)])
    assert len(set(letters)) == 100
    assert all(mark.isalpha() for mark in letters)
