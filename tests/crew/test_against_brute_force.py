"""On tiny lines, the fastest shift and who stands where are those of trying everything."""

import math
import random

import pytest

from mmulb import Balance, InfeasibleError, InputError, Station
from mmulb.crew.staffing import staff
from tests.brute_force import CELLS, RULES, tiny_line
from tests.crew.every_shift import Staffings, layouts, moves_from, on_benches, tiny_crew

ALL_RULES = (*RULES, *CELLS, "single_equipment")


def case(seed, most_tasks=4):
    """Each rule alone and with shared tasks, then mixtures. Every third line has fixed benches."""
    dice = random.Random(seed)
    rules = {ALL_RULES[seed % len(ALL_RULES)], *dice.sample(ALL_RULES, seed // 30 % 3)}
    if seed % 2:
        rules.add("share_long_tasks")
    line = tiny_line(seed, sorted(rules) if seed % 10 else (), most_tasks)
    if not line.total_time:
        return case(seed + 1_000, most_tasks)
    return on_benches(line, seed) if seed % 3 == seed // 9 % 3 else line, tiny_crew(line, seed)


@pytest.mark.parametrize("seed", range(63))
def test_the_fastest_shift_is_exact_and_proven(seed, most_tasks=4):
    line, crew = case(seed, most_tasks)
    staffings = Staffings(line, crew.people)
    best = min(map(staffings.shortest, layouts(line, len(crew.people))), default=math.inf)
    if best == math.inf:
        with pytest.raises(InfeasibleError):
            staff(line, crew, iterations=50)
        return
    shifts = staff(line, crew, iterations=50)
    assert shifts.fastest.cycle_time == pytest.approx(float(best), rel=1e-8)
    assert shifts.cycle_time_proven


@pytest.mark.parametrize("seed", range(100, 136))
def test_who_stands_where_is_exact_with_and_without_a_pin(seed, most_tasks=4):
    line, crew = case(seed, most_tasks)
    dice, staffings = random.Random(seed), Staffings(line, crew.people)
    found = list(layouts(line, len(crew.people)))
    for layout in dice.sample(found, min(3, len(found))):
        start = Balance(line, tuple(Station(*sides) for sides in layout))
        for pins in ((), [(0, dice.randrange(len(layout)))]):
            named = {crew.people[person].name: station + 1 for person, station in pins}
            if (best := staffings.shortest(layout, pins)) == math.inf:
                with pytest.raises((InfeasibleError, InputError)):
                    staff(start, crew, max_moves=0, pins=named)
                continue
            [shift] = staff(start, crew, max_moves=0, pins=named).options
            assert shift.cycle_time == pytest.approx(float(best), rel=1e-8)
            assert shift.balance.stations == start.stations and not shift.moves
            assert named.items() <= shift.station_of.items()


@pytest.mark.parametrize("seed", range(200, 216))
def test_each_number_of_moves_gets_its_fastest_shift(seed, most_tasks=4):
    line, crew = case(seed, most_tasks)
    staffings, found = Staffings(line, crew.people), list(layouts(line, len(crew.people)))
    offers = [(layout, cycle) for layout in found if (cycle := staffings.shortest(layout)) < math.inf]
    if not offers:
        with pytest.raises(InfeasibleError):
            staff(line, crew, iterations=50)
        return
    start = random.Random(seed).choice(found)
    shifts = staff(Balance(line, tuple(Station(*sides) for sides in start)), crew, iterations=40)
    offers = [(moves_from(start, layout), cycle) for layout, cycle in offers]
    for most in range(len(line.tasks) + 1):
        best = min((cycle for moves, cycle in offers if moves <= most), default=math.inf)
        ours = min((o.cycle_time for o in shifts.options if len(o.moves) <= most), default=math.inf)
        assert ours == pytest.approx(float(best), rel=1e-8)
