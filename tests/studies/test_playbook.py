"""The playbook: every head count's line, plan and real output, against a demand that stays."""

import threading
from functools import cache

import pytest

import mmulb
from mmulb import Balance, InfeasibleError, InputError, Rules, Station, study_playbook
from mmulb.flow.simulation import as_launched
from mmulb.model.benches import fix_benches
from mmulb.studies import playbook_wording as words
from mmulb.studies.playbook_search import usual_head_counts
from tests.balances import greedy
from tests.lines import jackson, line
from tests.studies.test_choosing import waiting_for_a_machine

REPEATABLE = {"iterations": 20, "threads": 1}


def mixed_cell():
    times = [(4, 8), (6, 6), (9, 3), (5, 7), (2, 6), (8, 8), (7, 3), (4, 4)]
    free = line(times, [(k, k + 1) for k in range(1, 8)], 20, (60, 30), time_unit="s", working_time=1800)
    return fix_benches(greedy(free), width=1, walk_per_metre=0.9)


@cache
def cell_playbook():
    return study_playbook(mixed_cell(), range(1, 6), **REPEATABLE)


def test_each_head_count_has_the_known_shortest_cycle_time_and_the_demand_stays():
    playbook = study_playbook(jackson(), **REPEATABLE)
    assert {entry.operators: entry.time_a_piece for entry in playbook} == {3: 16, 4: 12, 5: 10, 6: 9, 7: 7}
    assert [entry.output for entry in playbook] == pytest.approx([10 / 16, 10 / 12, 1, 10 / 9, 10 / 7])
    assert all(entry.balance.feasible and entry.result.cycle_time_proven for entry in playbook)
    assert playbook.recommended is playbook.with_operators(5)
    assert words.headline(playbook) == "The demand is met with 5 operators. With 4, the line makes 83% of it."
    assert playbook.to_frame()["operators"].tolist() == [3, 4, 5, 6, 7]


def test_on_fixed_benches_nothing_moves_and_each_figure_is_that_of_its_own_plan():
    playbook = cell_playbook()
    assert [entry.operators for entry in playbook] == [1, 2, 3, 4, 5]
    for entry in playbook:
        assert entry.balance.path == playbook.instance.cell.order
        assert not playbook.relocated(entry)
        assert (
            entry.balance.instance.cycle == mmulb.solve(mixed_cell(), stations=entry.operators).instance.cycle
        )
        real = as_launched(entry.balance).real_cycle_time
        assert real >= max(entry.balance.loads) - 1e-9
        assert (entry.pieces_an_hour, entry.output) == pytest.approx((3600 / real, 20 / real))
        assert entry.pieces_covered == int(1800 / real + 1e-9)


def test_a_head_count_above_the_demand_is_planned_for_all_that_it_can_make():
    uneven = line([(2, 8), (2, 8), (2, 8)], [(1, 2), (2, 3)], 20, (1, 1), layout="straight")
    entry = study_playbook(uneven, [3], **REPEATABLE).with_operators(3)
    one_piece_flow = mmulb.simulate(entry.balance)
    assert one_piece_flow.meets_demand
    assert entry.time_a_piece < one_piece_flow.real_cycle_time


def test_a_line_without_a_demand_gets_no_verdict():
    playbook = study_playbook(jackson(None), [3, 4], **REPEATABLE)
    assert (playbook.recommended, [entry.output for entry in playbook]) == (None, [None, None])
    assert "Share of the demand" not in words.columns(playbook)
    assert words.answer(playbook.with_operators(3)) == "With 3 operators, the line makes a piece every 16."


def test_an_operator_who_shortens_no_cycle_time_counts_if_the_line_then_waits_less():
    playbook = study_playbook(waiting_for_a_machine(), [1, 2], **REPEATABLE)
    assert [entry.plan.meets_demand for entry in playbook] == [False, True]


def test_operators_who_add_nothing_are_said_to_add_nothing():
    playbook = study_playbook(line([9, 1, 1, 1], cycle_time=5), range(2, 7), **REPEATABLE)
    assert playbook.usual.operators == 2
    assert words.no_gain(playbook, playbook.with_operators(3)) == "That is no more than with 2 operators."
    assert words.headline(playbook).startswith("No head count here meets the demand.")
    assert list(playbook.missing) == [5, 6]


def test_work_that_stands_elsewhere_is_counted_from_the_present_line():
    instance = line([6, 4, 6, 4], cycle_time=12)
    present = Balance(instance, [Station("13"), Station("24")])
    playbook = study_playbook(instance, [2], present=present, **REPEATABLE)
    entry = playbook.with_operators(2)
    assert entry.time_a_piece == 10
    assert f"{len(playbook.relocated(entry))} of the 4 tasks move" in words.relocation(playbook, entry)


def test_a_head_count_that_the_rules_forbid_is_missing_with_its_reason():
    instance = jackson(rules=Rules(apart=[["1", "2", "3"]]))
    playbook = study_playbook(instance, [2, 3], **REPEATABLE)
    assert ([entry.operators for entry in playbook], list(playbook.missing)) == ([3], [2])
    with pytest.raises(InputError, match="no line for 2 operators"):
        playbook.with_operators(2)
    with pytest.raises(InfeasibleError):
        study_playbook(instance, [1, 2], **REPEATABLE)


@pytest.mark.parametrize("operators", [[], [0], [2.5], "3-5", range(1, 40), range(1, 10**12)])
def test_head_counts_that_make_no_sense_are_refused(operators):
    with pytest.raises(InputError, match="head count"):
        study_playbook(jackson(), operators)


def test_the_usual_range_lies_round_the_need_and_within_the_tasks():
    assert usual_head_counts(jackson()) == range(3, 8)
    assert usual_head_counts(line([5, 5], cycle_time=1)) == range(1, 3)
    assert len(usual_head_counts(line([1] * 1000, cycle_time=5))) == 11


def test_a_stopped_study_keeps_the_head_counts_that_it_has():
    stop = threading.Event()

    def stop_after_the_staircase(done):
        if done > 0.5:
            stop.set()

    playbook = study_playbook(jackson(), on_progress=stop_after_the_staircase, stop=stop, **REPEATABLE)
    assert playbook.with_operators(5).time_a_piece == 10
