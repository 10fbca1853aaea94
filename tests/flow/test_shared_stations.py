import pytest

import mmulb
from mmulb.flow.quick import quick_plan
from mmulb.flow.shared_stations import extra_pieces, spare_with_extra, way_of_working
from tests.flow.separate_people import SeparatePeople
from tests.flow.small_lines import chain, small_balance

SHARING = mmulb.Rules(share_long_tasks=True)


@pytest.mark.parametrize("seed", [2, 5, 9, 16, 22, 25, 26, 41, 45, 47, 94])
def test_separate_people_who_follow_the_sheet_make_what_the_plan_says(seed):
    plan = quick_plan(small_balance(seed, machines=seed % 2))
    assert max(plan.balance.operators) > 1
    people = SeparatePeople(plan.balance, plan.sequence, spare_with_extra(plan, extra_pieces(plan)))
    assert people.cycle_time(40 * len(plan.sequence)) <= plan.real_cycle_time * 1.003


def test_fixed_turns_would_give_one_person_all_the_heavy_pieces():
    plan = quick_plan(chain([(10, 10), (30, 10), (10, 10)], [1, 1], rules=SHARING))
    spare = spare_with_extra(plan, extra_pieces(plan))
    assert plan.meets_demand and "No fixed turns" in way_of_working(plan, 2) and not way_of_working(plan, 1)
    assert SeparatePeople(plan.balance, plan.sequence, spare).cycle_time(100) == pytest.approx(10)
    assert SeparatePeople(plan.balance, plan.sequence, spare, in_turn=True).cycle_time(100) == pytest.approx(
        15
    )


def test_the_sheet_names_the_extra_pieces():
    plan = quick_plan(small_balance(26, machines=False))
    after = spare_with_extra(plan, extra_pieces(plan))[1]
    assert after > plan.spare[1] and f"Start with {after} after the station" in way_of_working(plan, 2)


def test_where_whole_pieces_fall_short_the_operators_work_together():
    plan = quick_plan(small_balance(51))
    assert extra_pieces(plan) is None and "together" in way_of_working(plan, 3)
