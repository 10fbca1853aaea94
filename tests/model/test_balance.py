"""The definitions, on the paper's balances and on cases worked out on paper."""

import pytest

from mmulb import InputError, Rules, Station, evaluate
from tests.brute_force import outcomes, tiny_line
from tests.lines import jackson, line

PUBLISHED = [
    ([{1, 11}, {4}, {3, 10}, {2, 7, 9}, {5, 6, 8}], 1.4142, 4.4444),
    ([{1}, {3}, {9, 11}, {5, 7, 10}, {6, 8}, {2, 4}], 2.0817, 5.2500),
    ([{1}, {3}, {4}, {9, 11}, {2, 7, 10}, {5, 6, 8}], 2.9439, 5.3333),
    ([{1}, {3}, {4}, {5, 10, 11}, {7}, {9}, {2, 6, 8}], 4.2088, 6.1250),
    ([{1}, {2}, {3}, {9, 11}, {10}, {5, 7, 8}, {4, 6}], 4.3425, 6.2222),
]
CHAIN = [(1, 2), (2, 3)]


def broken(balance):
    return [violation.rule for violation in balance.violations]


@pytest.mark.parametrize(("stations", "smoothness", "relatedness"), PUBLISHED)
def test_the_papers_balances_have_the_printed_values(stations, smoothness, relatedness):
    balance = evaluate(jackson(), stations)
    assert balance.feasible
    assert (round(balance.smoothness, 4), round(balance.relatedness, 4)) == (smoothness, relatedness)


@pytest.mark.parametrize(
    ("times", "cycle_time", "fits"),
    [
        ([0.1, 0.2], 0.3, True),
        ([0.1, 0.2000001], 0.3, False),
        ([7 * 0.01, 3 * 0.01], 0.1, True),
        ([7 / 60, 53 / 60], 1, True),
        ([2 / 3, 2 / 3, 2 / 3], 2, True),
        ([10**12, 1], 10**12, False),
    ],
)
def test_fitting_is_decided_on_the_numbers_meant(times, cycle_time, fits):
    assert evaluate(line(times, cycle_time=cycle_time), [range(1, len(times) + 1)]).feasible == fits


def test_a_crossover_walks_and_may_hold_two_models():
    instance = line([(4, 2, 99), (3, 3, 0), (1, 5, 0)], CHAIN, 8, (1, 1, 0), rules=Rules(crossover_time=2))
    balance = evaluate(instance, [[1, 3], [2]])
    assert balance.stations == (Station(("1",), ("3",)), Station(("2",)))
    assert (balance.crossovers, balance.loads, balance.peak_loads) == ((1,), (8, 3), (11, 3))
    assert balance.model_loads["B"] == (9, 3)
    assert (balance.groups, balance.efficiency) == (3, 9 / 16)


def test_the_bend_is_no_crossover():
    instance = line([1, 1, 1], CHAIN, 3, rules=Rules(crossover_time=2))
    balance = evaluate(instance, [{"front": [1, 2], "back": [3]}])
    assert (balance.crossovers, balance.loads, balance.groups) == ((), (3,), 1)


@pytest.mark.parametrize(
    ("fields", "stations", "rule"),
    [
        ({}, [[1, 2, 3]], "cycle_time"),
        ({}, [[2], [1, 3]], "precedence"),
        ({}, [Station(("2", "1")), Station(("3",))], "precedence"),
        ({}, [[1, 2], [], [3]], "empty"),
        ({"layout": "straight"}, [Station(("1",), ("3",)), Station(("2",))], "layout"),
        ({"rules": Rules(together=[[1, 3]])}, [[1, 2], [3]], "together"),
        ({"rules": Rules(apart=[[1, 2, 3]])}, [[1, 2], [3]], "apart"),
        ({"rules": Rules(allowed_stations={3: [1]})}, [[1, 2], [3]], "allowed_stations"),
        ({"rules": Rules(peak_limit=0.9)}, [[1, 2], [3]], "peak_limit"),
    ],
)
def test_each_kind_of_violation_is_reported(fields, stations, rule):
    assert broken(evaluate(line([1, 1, 1], CHAIN, 2, **fields), stations)) == [rule]


def test_missing_unknown_and_repeated_tasks_are_refused():
    with pytest.raises(InputError, match=r"not in the line: 9.*\n.*more than once: 1.*\n.*no station: 2, 3"):
        evaluate(line([1, 1, 1], cycle_time=5), [[1, 9], [1]])


def test_todays_line_is_evaluated_even_when_overloaded():
    instance = line([2, 1, 2], CHAIN, 3, current_stations={1: 1, 2: 2, 3: 1})
    assert broken(evaluate(instance)) == ["cycle_time"]
    with pytest.raises(InputError, match="today"):
        evaluate(jackson())


@pytest.mark.parametrize("seed", range(25))
def test_inferred_sides_are_feasible_whenever_any_are(seed):
    instance = tiny_line(seed, ("peak_limit", "crossover_time"), 5)
    workable = {tuple(at.items()) for _, _, needed, at in outcomes(instance) if needed < instance.cycle_time}
    for stations in sorted(workable)[:: len(workable) // 30 + 1]:
        assert evaluate(instance.replace(current_stations=dict(stations))).feasible


def test_the_table_lists_each_station_in_working_order():
    frame = evaluate(jackson(), PUBLISHED[0][0]).to_frame()
    assert frame.iloc[:3].to_numpy().tolist() == [
        [1, "front", 1, "1", "", 6],
        [1, "back", 2, "11", "", 4],
        [2, "front", 1, "4", "", 7],
    ]
