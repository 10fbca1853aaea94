"""Annealing the order of the benches together with the hand-over points of every head count.

A head count's cycle time is its highest need. That changes too rarely to guide a search, so the energy is
a high norm of all the needs. A change is made in a trial layout, and then copied one way or the other.
"""

import math
from typing import NamedTuple

import numpy as np

from mmulb.cell.arranging.kernels.needs import (
    BenchRules,
    Floor,
    Layout,
    loop_at,
    loop_metres,
    need_under_rules,
)
from mmulb.runtime.arrays import entries
from mmulb.runtime.compiled import inline, kernel, step
from mmulb.runtime.records import Dice, Record, chance, roll

# A need of this many usual cycle times counts as no worse than that, so that its power stays finite.
_WORST = 8.0
_DOUBLINGS_OF_REACH = 7


class Heat(Record):
    """The state of one annealing between calls."""

    temperature: float
    squarings: int  # the power of the norm is 2 to this
    cut_share: float  # of the steps, those that shift one hand-over point
    swap_share: float  # of the others, those that swap two benches
    patience: float  # the temperatures that each head count not yet looked at may still gain
    best_output: float


class Rows(NamedTuple):
    """What is kept for each head count."""

    usual_cycle: np.ndarray  # the scale of its needs
    least: np.ndarray  # the shortest that machines and shared tasks allow
    cycle: np.ndarray
    energy: np.ndarray
    trial_energy: np.ndarray
    touched: np.ndarray  # the first and last stretch of the change on trial
    best_cycle: np.ndarray  # in the best order seen


@kernel
def anneal(
    floor: Floor,
    rules: BenchRules,
    now: Layout,
    trial: Layout,
    rows: Rows,
    heat: Heat,
    dice: Dice,
    best_order: np.ndarray,
    steps: int,
) -> None:
    """Make so many steps. Both layouts must be the same, but for their needs, which step 0 works out."""
    head_counts = len(now.stations)
    for step_number in range(steps + 1):
        first_row, end_row, source, target, is_swap = 0, head_counts, 0, 0, True
        bearable = -heat.temperature * math.log(chance(dice)) if step_number else math.inf
        if step_number and chance(dice) < heat.cut_share:
            first_row = roll(dice, head_counts)
            end_row = first_row + 1
        elif step_number:
            source, target, is_swap = _choose_places(floor, now.order, now.place, heat, dice)
            if source == target:
                continue
            _reorder(floor, now, trial, source, target, is_swap)

        rise, row = 0.0, first_row
        # Most changes are so bad for the first head counts that the others cannot make up for it.
        while row < end_row and rise <= bearable + (end_row - row) * heat.temperature * heat.patience:
            if not step_number:
                first, last = 0, 2 * now.stations[row] - 1
            elif source == target:
                first, last = _shift_cut(trial.cuts, row, now.stations[row], floor.is_u, dice)
            else:
                first, last = _follow(
                    now.cuts, trial.cuts, now.need, row, now.stations[row], source, target, is_swap
                )
            rows.touched[row, 0], rows.touched[row, 1] = first, last
            rows.trial_energy[row] = _energy(floor, rules, trial, rows, heat, row)
            rise += rows.trial_energy[row] - rows.energy[row]
            row += 1

        is_taken = row == end_row and rise <= bearable
        kept, lost = (trial, now) if is_taken else (now, trial)
        _copy(kept, lost, rows.touched, min(source, target), max(source, target), first_row, row)
        if is_taken:
            _take(now, rows, heat, best_order, first_row, end_row)


@inline
def _window(floor: Floor, place_of: np.ndarray, bench: int) -> tuple[int, int]:
    """The first and last place to which the precedence lets a bench go."""
    first, last = 0, len(place_of) - 1
    for link in entries(floor.predecessors, bench):
        first = max(first, place_of[floor.predecessors.items[link]] + 1)
    for link in entries(floor.successors, bench):
        last = min(last, place_of[floor.successors.items[link]] - 1)
    return first, last


@step
def _choose_places(
    floor: Floor, order: np.ndarray, place_of: np.ndarray, heat: Heat, dice: Dice
) -> tuple[int, int, bool]:
    """Where a bench is taken from, where it goes, and whether the one that stands there takes its place."""
    source = roll(dice, len(order))
    earliest, latest = _window(floor, place_of, order[source])
    reach = 2 << roll(dice, _DOUBLINGS_OF_REACH)  # near places are the likelier to do
    earliest, latest = max(earliest, source - reach), min(latest, source + reach)
    target = earliest + roll(dice, latest - earliest + 1)
    earliest, latest = _window(floor, place_of, order[target])
    return source, target, earliest <= source <= latest and chance(dice) < heat.swap_share


@step
def _reorder(floor: Floor, now: Layout, trial: Layout, source: int, target: int, is_swap: bool) -> None:
    direction = 1 if target > source else -1
    if is_swap:
        trial.order[source] = now.order[target]
    else:
        for place in range(source, target, direction):
            trial.order[place] = now.order[place + direction]
    trial.order[target] = now.order[source]
    first = min(source, target)
    edge = now.middle[first] - floor.width[now.order[first]] / 2
    for place in range(first, max(source, target) + 1):
        bench = trial.order[place]
        trial.place[bench], trial.middle[place] = place, edge + floor.width[bench] / 2
        trial.work_before[place + 1] = trial.work_before[place] + floor.work[bench]
        edge += floor.width[bench]


@step
def _stretch_at(cuts: np.ndarray, row: int, stations: int, place: int) -> int:
    low, high = 0, 2 * stations - 1
    while low < high:
        middle = (low + high + 1) // 2
        if cuts[row, middle] <= place:
            low = middle
        else:
            high = middle - 1
    return low


@inline
def _station_of(stretch: int, stations: int) -> int:
    return min(stretch, 2 * stations - 1 - stretch)


@step
def _follow(
    cuts: np.ndarray,
    new_cuts: np.ndarray,
    need: np.ndarray,
    row: int,
    stations: int,
    source: int,
    target: int,
    is_swap: bool,
) -> tuple[int, int]:
    """Shift the cuts so that only a carried bench changes station. Returns the first and last touched.

    If it lands between two stations, it goes to its own, or else to the lighter.
    """
    direction = 1 if target > source else -1
    own, near = _stretch_at(cuts, row, stations, source), _stretch_at(cuts, row, stations, target)
    if is_swap:
        return min(own, near), max(own, near)
    is_at_edge = target + 1 == cuts[row, near + 1] if direction > 0 else target == cuts[row, near]
    if is_at_edge and near != own and 0 <= target + direction < cuts[row, 2 * stations]:
        far = _stretch_at(cuts, row, stations, target + direction)
        is_own = _station_of(far, stations) == _station_of(own, stations)
        if is_own or need[row, _station_of(far, stations)] < need[row, _station_of(near, stations)]:
            near = far
    for cut in range(min(own, near) + 1, max(own, near) + 1):
        new_cuts[row, cut] -= direction
    return min(own, near), max(own, near)


@step
def _shift_cut(cuts: np.ndarray, row: int, stations: int, is_u: bool, dice: Dice) -> tuple[int, int]:
    """Hand a bench to a nearby stretch, which may be empty. Returns the first and last touched."""
    stretches = 2 * stations if is_u else stations
    cut, direction = 1 + roll(dice, stretches - 1), 2 * roll(dice, 2) - 1
    was, beyond = cuts[row, cut], cut
    if stretches == 1 or not 0 <= was + direction <= cuts[row, 2 * stations]:
        return 0, 0
    while cuts[row, beyond] == was:
        cuts[row, beyond] += direction
        beyond += direction
    return min(cut - 1, beyond), max(cut, beyond - 1)


@step
def _energy(floor: Floor, rules: BenchRules, layout: Layout, rows: Rows, heat: Heat, row: int) -> float:
    """Work out the needs of a row's touched stations. Returns the logarithm of the norm of all its needs."""
    stations, before = layout.stations[row], layout.work_before
    first, last = rows.touched[row, 0], rows.touched[row, 1]
    for stretch in range(first, last + 1):
        station = _station_of(stretch, stations)
        loop = loop_at(layout.cuts, row, station, stations)
        need = walk = 0.0
        if loop[0] < loop[1]:
            if floor.metre:
                walk = floor.metre * loop_metres(layout.middle, loop, floor.bend, floor.aisle)
            elif loop[2] < loop[3]:
                walk = floor.crossover
            need = walk + before[loop[1]] - before[loop[0]] + before[loop[3]] - before[loop[2]]
            if rules.apply:
                need = need_under_rules(rules, layout.order, layout.place, row, station, loop, walk)
        weight = min(need / rows.usual_cycle[row], _WORST)
        for _ in range(heat.squarings):
            weight *= weight
        layout.need[row, station], layout.weight[row, station] = need, weight
    total = 1e-300
    for station in range(stations):
        total += layout.weight[row, station]
    return math.log(total) / (1 << heat.squarings)


@step
def _copy(
    source: Layout, target: Layout, touched: np.ndarray, first: int, last: int, first_row: int, end_row: int
) -> None:
    """Copy the places from `first` to `last`, and the touched stretches of these rows."""
    for place in range(first, last + 1):
        target.order[place], target.place[source.order[place]] = source.order[place], place
        target.middle[place] = source.middle[place]
        target.work_before[place + 1] = source.work_before[place + 1]
    for row in range(first_row, end_row):
        for stretch in range(touched[row, 0], touched[row, 1] + 1):
            station = _station_of(stretch, source.stations[row])
            target.cuts[row, stretch] = source.cuts[row, stretch]
            target.need[row, station] = source.need[row, station]
            target.weight[row, station] = source.weight[row, station]


@step
def _take(
    layout: Layout, rows: Rows, heat: Heat, best_order: np.ndarray, first_row: int, end_row: int
) -> None:
    """Note the new figures of these rows, and the order if it has the most output so far."""
    for row in range(first_row, end_row):
        rows.energy[row], rows.cycle[row] = rows.trial_energy[row], rows.least[row]
        for station in range(layout.stations[row]):
            rows.cycle[row] = max(rows.cycle[row], layout.need[row, station])
    output = 0.0
    for row in range(len(rows.cycle)):
        output += 1 / rows.cycle[row]
    if output > heat.best_output:
        heat.best_output = output
        for row in range(len(rows.cycle)):
            rows.best_cycle[row] = rows.cycle[row]
        for place in range(len(best_order)):
            best_order[place] = layout.order[place]
