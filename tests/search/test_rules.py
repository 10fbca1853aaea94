"""Rules on lines too large for brute force, and what is said when they cannot be kept."""

import threading

import pytest

from benchmarks.rules import with_drawn_rules
from mmulb import InfeasibleError, NotFoundError, Rules, solve
from mmulb.generate import generate
from tests.lines import jackson, line

LONG_CHAIN = [(task, task + 1) for task in range(1, 200)]


@pytest.mark.parametrize("layout", ["u", "straight"])
@pytest.mark.parametrize("seed", range(3))
def test_rules_drawn_from_a_balance_can_be_kept_on_as_many_stations(layout, seed):
    known = solve(generate(45, models=3, seed=seed).replace(layout=layout), iterations=50).recommended
    result = solve(with_drawn_rules(known, seed), iterations=3_000, stations_only=True)
    assert result.fewest_stations <= len(known.stations)


@pytest.mark.parametrize(
    ("rules", "layout", "words"),
    [
        ({"together": [[1, 2], [2, 3]], "apart": [[1, 3]]}, "u", "but 1, 3 must be apart"),
        ({"together": [[1, 2, 3, 4]]}, "u", "take 12, over the cycle time of 10"),
        ({"together": [[1, 9]]}, "straight", "would share a station and take 27"),
        ({"together": [[1, 2]], "allowed_stations": {1: [1], 2: [2]}}, "u", "no station is allowed for all"),
        ({"allowed_stations": {100: [2]}}, "u", "keeps task 100 from any station before position 34"),
        (
            {"allowed_stations": {1: [5], 2: [4]}},
            "straight",
            "keeps task 2 from any station before position 5",
        ),
        (
            {"allowed_stations": {task: [1] for task in (1, 2, 199, 200)}},
            "u",
            "more than position 1 from the entrance can hold",
        ),
        ({"allowed_stations": {1: [1], 200: [1]}, "apart": [[1, 200]]}, "u", "need 2 stations"),
        ({"allowed_stations": {1: [500]}}, "u", "No station may be empty"),
        ({"peak_limit": 0.2}, "u", "Task 1 alone takes 3 for model A, over the peak limit of 2"),
    ],
)
def test_a_contradiction_is_explained_and_innocent_rules_are_left_out(rules, layout, words):
    apart = [[150, 160], *rules.get("apart", [])]
    instance = line([3] * 200, LONG_CHAIN, 10, layout=layout, rules=Rules(**{**rules, "apart": apart}))
    with pytest.raises(InfeasibleError, match=words) as raised:
        solve(instance, iterations=100)
    assert "150" not in str(raised.value)


def test_a_contradiction_that_only_a_search_shows_names_its_rules():
    rules = Rules(together=[[1, 11]], apart=[[3, 4]], crossover_time=1)
    with pytest.raises(InfeasibleError) as raised:
        solve(jackson(rules=rules), iterations=1_000)
    assert str(raised.value).splitlines()[1:3] == ["- together: tasks 1, 11", "- crossover time: 1"]


def test_too_few_operators_for_the_rules_is_impossible():
    with pytest.raises(InfeasibleError, match=r"apart: tasks 1, 2, 3\n.*at most 2 stations"):
        solve(jackson(rules=Rules(apart=[[1, 2, 3]])), stations=2)


def test_running_out_of_time_is_not_called_impossible():
    stop, instance = threading.Event(), jackson(rules=Rules(allowed_stations={1: [9]}))
    stop.set()
    with pytest.raises(NotFoundError, match="not found in time"):
        solve(instance, stop=stop)
    assert solve(instance, iterations=500, stations_only=True).fewest_stations == 9
