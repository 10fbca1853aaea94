"""What a takt study found, in plain sentences."""

from collections.abc import Iterator
from itertools import pairwise

from mmulb.model.plurals import count
from mmulb.studies.real_output import output_sentence, plan_of
from mmulb.studies.takt import Headroom, TaktStudy
from mmulb.studies.wording import growth_text, machine_at_its_limit, time_text


def takt_findings(study: TaktStudy) -> Iterator[str]:
    """How far the demand can grow, what the U saves, and where no balance exists or was found."""
    if room := study.headroom:
        yield _headroom(room)
        yield output_sentence(
            plan_of(room.step.balance), "That is by the mean loads. Real output of that balance"
        )
        if machine := machine_at_its_limit(room.step.result.instance):
            yield machine
    yield from layout_findings(study)


def layout_findings(study: TaktStudy) -> Iterator[str]:
    """What the U saves, and why the staircase has gaps or rises."""
    yield from _savings(study)
    if missing := {point.cycle_time for point in study.points if point.status == "not found"}:
        yield f"At {len(missing)} of the cycle times a balance was not found in time, though one may exist."
    joined = [(a, b) for a, b in pairwise(study.steps) if (a.layout, a.until) == (b.layout, b.cycle_time)]
    if any(a.stations - b.stations > 2 and not a.is_proven for a, b in joined):
        yield "Where the staircase drops by several operators at once, a longer search may find more steps."
    if any(a.stations < b.stations for a, b in joined):
        yield "Where it rises, a long task is no longer shared. Running a little faster then takes fewer."
    for layout, reason in study.obstacles.items():
        if layout == "u" or reason != study.obstacles.get("u"):
            what = "No balance" if layout == "u" else "No straight balance"
            ruled_out = [p.cycle_time for p in study.points if (p.layout, p.status) == (layout, "impossible")]
            if ruled_out:
                longest = max(ruled_out)
                is_an_end = not any(s.layout == layout and s.cycle_time < longest for s in study.steps)
                at = time_text(longest, study.instance, is_bound=True)
                yield f"{what} exists at {at}{' or less' if is_an_end else ''}.\n{reason}"


def _headroom(room: Headroom) -> str:
    step, growth = room.step, growth_text(room.growth)
    people, has_room = count(step.stations, "operator"), growth != growth_text(0)
    cycle = time_text(step.cycle_time, step.result.instance)
    reach = f"With {people}, demand can grow by {growth}, to a cycle time of {cycle}."
    if step.is_proven:
        return f"{reach} Proven: no further." if has_room else f"Proven: with {people}, demand cannot grow."
    reach = reach if has_room else f"With {people}, no room to grow was found."
    return f"{reach} More may be possible, but not over {growth_text(room.bound, is_bound=True)}."


def _savings(study: TaktStudy) -> Iterator[str]:
    line, first, last = study.instance, study.cycle_times[0], study.cycle_times[-1]
    if (at_last := study.saving(last)) is None:
        return
    if not (savings := study.savings):
        where = f"only at {time_text(last, line)}" if at_last else "nowhere in this range"
        yield f"Of the balances found, the U has fewer operators than the straight line {where}."
        return

    def share(length: float) -> str:
        part = length / (last - first)
        return f"{part:.0%}" if part >= 0.01 else "under 1%" if part else "none"

    most = max(saving.stations for saving in savings)
    found, proven = (sum(s.end - s.start for s in savings), sum(s.proven_until - s.start for s in savings))
    finding = f"The U saves {'an operator' if most == 1 else f'up to {most} operators'} in {share(found)}"
    finding += " of this range"
    if line.cycle_time and (own := study.saving(line.cycle_time)) is not None:
        finding += f", and {own or 'none'} at the line's own cycle time"
    doubt = f"That is proven in {share(proven)} of the range; elsewhere" if proven else "That is not proven:"
    doubt += " a better straight line may exist."
    yield f"{finding}." if share(found) == share(proven) else f"{finding}. {doubt}"
