"""What the studies found, in the plain sentences that the command line and the app both show."""

import math
from collections.abc import Iterator

import numpy as np

from mmulb.analysis.mix import MixStudy
from mmulb.analysis.takt import Headroom, TaktStudy
from mmulb.balance import Balance, name_stations
from mmulb.instance import Instance, Layout
from mmulb.moves import CLOSED, match_stations, moves_between

LAYOUT_NAMES: dict[Layout, str] = {"u": "U-shaped", "straight": "Straight"}


def takt_findings(study: TaktStudy) -> Iterator[str]:
    if room := study.headroom:
        yield _headroom(room)
    yield from _savings(study)
    for layout, reason in study.obstacles.items():
        if layout == "u" or reason != study.obstacles.get("u"):
            what = "No balance" if layout == "u" else "No straight balance"
            ruled_out = (p.cycle_time for p in study.points if (p.layout, p.status) == (layout, "impossible"))
            yield f"{what} exists at {time_text(max(ruled_out), study.instance)} or less. {reason}"
    if missing := {point.cycle_time for point in study.points if point.status == "not found"}:
        yield f"At {len(missing)} of the cycle times a balance was not found in time, though one may exist."


def mix_findings(study: MixStudy) -> Iterator[str]:
    line = study.after.instance
    if study.overloaded:
        verb = "is" if len(study.overloaded) == 1 else "are"
        yield f"With this demand, {name_stations(study.overloaded)} {verb} overloaded."
    else:
        yield "With this demand, no station is overloaded."
    if study.shortest_cycle_time:
        yield f"As they are, the stations can run at {time_text(study.shortest_cycle_time, line)}."
    if study.growth:
        change = f"Total demand {'grows' if study.growth > 0 else 'falls'} by {abs(study.growth):.1%}"
        takt, cycle = time_text(study.takt, line), time_text(float(line._cycle), line)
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
        return f"Closed: {name_stations(closed)} of the line before."
    opened = sorted(set(range(1, len(after.stations) + 1)).difference(was))
    return f"New: {name_stations(opened)}." if opened else ""


def time_text(time: float, line: Instance) -> str:
    """Rounded up, so that a cycle time read off the text still holds."""
    decimals = max(0, 4 - math.floor(math.log10(time)))
    rounded = math.ceil(round(time * 10**decimals, 6)) / 10**decimals
    return f"{rounded:,.10g} {line.time_unit}".strip()


def _headroom(room: Headroom) -> str:
    step, growth = room.step, math.floor(round(1000 * room.growth, 6)) / 1000
    crew = f"{step.stations} operator{'s' * (step.stations > 1)}"
    reach = f"With {crew}, demand can grow by {growth:.1%}, to a cycle time of "
    reach += f"{time_text(step.cycle_time, step.result.instance)}."
    if step.result.cycle_time_proven:
        return f"{reach} Proven: any more is beyond {crew}."
    return f"{reach} More may be possible, but not over {math.ceil(1000 * room.bound) / 1000:.1%}."


def _savings(study: TaktStudy) -> Iterator[str]:
    line, first, last = study.instance, study.cycle_times[0], study.cycle_times[-1]
    if study.saving(last) is None:
        return
    own = study.saving(line.cycle_time) if line.cycle_time else None
    finding = "The U saves no station in this range"
    if savings := study.savings:
        most = max(saving.stations for saving in savings)
        share = sum(saving.end - saving.start for saving in savings) / (last - first)
        finding = f"The U saves {'a station' if most == 1 else f'up to {most} stations'} in "
        finding += f"{share:.0%} of this range" if share >= 0.01 else "under 1% of this range"
        finding += "" if own is None else f", and {own or 'none'} at the line's own cycle time"
    elif study.saving(last):
        finding = f"The U saves {study.saving(last)} of the stations at {time_text(last, line)}"
    proven = all(step.result.cycle_time_proven and step.result.stations_proven for step in study.steps)
    yield f"{finding}." if proven else f"{finding}, going by the best balances found."


def _old_numbers(before: Balance, after: Balance) -> dict[int, int]:
    """The number that each station had before. A new station has none."""
    old, new = (np.array([b.station_of[task] - 1 for task in before.station_of]) for b in (before, after))
    matches = match_stations(old, new, len(before.stations), len(after.stations)).tolist()
    return {now + 1: was for was, now in enumerate(matches, 1) if now != CLOSED}
