"""What the studies found, in the plain sentences that the command line and the app both show."""

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

import numpy as np

from mmulb.model.balance import Balance
from mmulb.model.instance import Instance, Layout
from mmulb.model.moves import CLOSED, match_stations, moves_between
from mmulb.model.naming import name_stations
from mmulb.model.plurals import count
from mmulb.studies.mix import MixStudy
from mmulb.studies.takt import Headroom, TaktStudy

LAYOUT_NAMES: dict[Layout, str] = {"u": "U-shaped", "straight": "Straight"}
_MOST_NAMED = 12


def takt_findings(study: TaktStudy) -> Iterator[str]:
    if room := study.headroom:
        yield _headroom(room)
    yield from _savings(study)
    for layout, reason in study.obstacles.items():
        if layout == "u" or reason != study.obstacles.get("u"):
            what = "No balance" if layout == "u" else "No straight balance"
            ruled_out = (p.cycle_time for p in study.points if (p.layout, p.status) == (layout, "impossible"))
            yield f"{what} exists at {time_text(max(ruled_out), study.instance)} or less.\n{reason}"
    if missing := {point.cycle_time for point in study.points if point.status == "not found"}:
        yield f"At {len(missing)} of the cycle times a balance was not found in time, though one may exist."
    if any(a.stations - b.stations > 2 and not a.result.cycle_time_proven for a, b in pairwise(study.steps)):
        yield "Where the staircase drops by several stations at once, a longer search may find steps between."


def mix_findings(study: MixStudy) -> Iterator[str]:
    line = study.after.instance
    if study.overloaded:
        verb = "is" if len(study.overloaded) == 1 else "are"
        yield f"With this demand, {_stations(study.overloaded, study.after)} {verb} overloaded."
        if study.after != study.before and (before := study.before.overloaded):
            yield f"Overloaded before too: {_stations(before, study.before)}."
    else:
        yield "With this demand, no station is overloaded."
    if study.shortest_cycle_time:
        shortest = time_text(study.shortest_cycle_time, line)
        yield f"Unchanged, the stations need a cycle time of at least {shortest}."
    if study.growth:
        change = f"Total demand {'grows' if study.growth > 0 else 'falls'} by {abs(study.growth):.1%}"
        takt, cycle = time_text(study.takt, line), time_text(line.cycle, line)
        if line.cycle_time == study.takt:
            yield f"{change}, so in the same working time the cycle time is {takt}."
        else:
            yield f"{change}. The cycle time is kept at {cycle}; in the same working time it would be {takt}."


def move_columns(before: Balance, after: Balance) -> dict[str, list[str]]:
    """The moves as a table. A station whose number changes is named by both numbers."""
    moves, was = moves_between(before, after), _old_numbers(before, after)

    def target(number: int) -> str:
        if number not in was:
            return f"{number} (new)"
        return str(number) if was[number] == number else f"{number} (was {was[number]})"

    return {
        "Task": [move.task for move in moves],
        "Name": [after.instance.task(move.task).name for move in moves],
        "From station": [str(move.before) for move in moves],
        "To station": [target(move.after) for move in moves],
    }


def station_changes(before: Balance, after: Balance) -> str:
    """Which stations close or open, if any."""
    was = _old_numbers(before, after)
    if closed := sorted(set(range(1, len(before.stations) + 1)).difference(was.values())):
        return f"Closed: the old {name_stations(closed)}."
    opened = sorted(set(range(1, len(after.stations) + 1)).difference(was))
    return f"New: {name_stations(opened)}." if opened else ""


def lock_warnings(balance: Balance, locked: Collection[int]) -> list[str]:
    """The violations that lie wholly within locked stations, where no move can mend them."""
    within = (v for v in balance.violations if all(station in locked for station in v.stations))
    return [f"{violation.message} No move can mend that while it is locked." for violation in within]


def time_text(time: float, line: Instance, *, is_bound: bool = False) -> str:
    """Five digits, rounded so that what is read off the text is still true: up, or down for a lower bound."""
    decimals = max(0, 4 - math.floor(math.log10(time)))
    rounded = (math.floor if is_bound else math.ceil)(round(time * 10**decimals, 6)) / 10**decimals
    return f"{rounded:,.10g} {line.time_unit}".strip()


def _headroom(room: Headroom) -> str:
    step, growth = room.step, math.floor(round(1000 * room.growth, 6)) / 1000
    crew = count(step.stations, "operator")
    cycle = time_text(step.cycle_time, step.result.instance)
    reach = f"With {crew}, demand can grow by {growth:.1%}, to a cycle time of {cycle}."
    if step.result.cycle_time_proven:
        return f"{reach} Proven: no further." if room.growth else f"Proven: with {crew}, demand cannot grow."
    reach = reach if room.growth else f"With {crew}, no room to grow was found."
    return f"{reach} More may be possible, but not over {math.ceil(1000 * room.bound) / 1000:.1%}."


def _savings(study: TaktStudy) -> Iterator[str]:
    line, first, last = study.instance, study.cycle_times[0], study.cycle_times[-1]
    if (at_last := study.saving(last)) is None:
        return
    if not (savings := study.savings):
        where = f"only at {time_text(last, line)}" if at_last else "nowhere in this range"
        yield f"Of the balances found, the U has fewer stations than the straight line {where}."
        return

    def share(length: float) -> str:
        part = length / (last - first)
        return f"{part:.0%}" if part >= 0.01 else "under 1%" if part else "none"

    most = max(saving.stations for saving in savings)
    found, proven = (sum(s.end - s.start for s in savings), sum(s.proven_until - s.start for s in savings))
    finding = f"The U saves {'a station' if most == 1 else f'up to {most} stations'} in {share(found)}"
    finding += " of this range"
    if line.cycle_time and (own := study.saving(line.cycle_time)) is not None:
        finding += f", and {own or 'none'} at the line's own cycle time"
    doubt = f"A saving is proven in {share(proven)} of the range; elsewhere a better straight line may exist."
    yield f"{finding}." if share(found) == share(proven) else f"{finding}. {doubt}"


def _stations(numbers: Sequence[int], balance: Balance) -> str:
    many = f"{len(numbers):,} of the {len(balance.stations):,} stations"
    return name_stations(numbers) if len(numbers) <= _MOST_NAMED else many


def _old_numbers(before: Balance, after: Balance) -> dict[int, int]:
    """The number that each station had before. A new station has none."""
    old, new = (np.array([b.station_of[task] - 1 for task in before.station_of]) for b in (before, after))
    matches = match_stations(old, new, len(before.stations), len(after.stations)).tolist()
    return {now + 1: was for was, now in enumerate(matches, 1) if now != CLOSED}
