"""What a playbook says, in the sentences and columns that the app, the sheets and the command line share."""

from collections.abc import Iterator
from itertools import groupby

from mmulb.flow.verdict import percent
from mmulb.model.instance import Instance
from mmulb.model.naming import number_ranges
from mmulb.model.numbers import figure, figure_up
from mmulb.model.plurals import count
from mmulb.model.timing import SECONDS_IN
from mmulb.studies.playbook import HeadCount, Playbook


def headline(playbook: Playbook) -> str:
    """How many operators the demand takes."""
    if playbook.instance.demand_takt is None:
        return "This line has no takt, so there is no demand to measure its output against."
    if best := playbook.recommended:
        lead = f"The demand is met with {count(best.operators, 'operator')}"
        fewer = [entry for entry in playbook if entry.operators < best.operators]
        if not fewer:
            return f"{lead}." if best.operators == 1 else f"{lead}, the fewest in this playbook."
        return f"{lead}. With {fewer[-1].operators:,}, the line makes {percent(fewer[-1].plan)} of it."
    most = playbook.usual
    team = count(most.operators, "operator")
    return f"No head count here meets the demand. With {team}, the line makes {percent(most.plan)} of it."


def how_to_use(playbook: Playbook) -> str:
    """For the team leader."""
    find = "Find the pieces that you need, or the operators that you have, and turn to that page."
    if playbook.instance.cell is None:
        return f"{find} Tasks may move to another place."
    set_up = relocation(playbook, playbook.usual) if playbook.relocated(playbook.usual) else ""
    return f"{find} The benches stand the same for every head count. {set_up}".strip()


def answer(entry: HeadCount) -> str:
    """`With 5 operators, the line makes 58 pieces an hour: 97% of the demand.`"""
    lead = f"With {count(entry.operators, 'operator')}, the line makes {rate(entry)}"
    return f"{lead}." if entry.output is None else f"{lead}: {percent(entry.plan)} of the demand."


def rate(entry: HeadCount) -> str:
    if entry.pieces_an_hour is None:
        return f"a piece every {figure(entry.time_a_piece)} {entry.balance.instance.time_unit}".strip()
    return f"{figure(entry.pieces_an_hour)} pieces an hour"


def no_gain(playbook: Playbook, entry: HeadCount) -> str:
    """Says so if fewer operators make as much."""
    other = playbook.as_good_as(entry)
    return f"That is no more than with {count(other.operators, 'operator')}." if other else ""


def over_target(playbook: Playbook, entry: HeadCount) -> str:
    """Says so if the loads fit the takt, but not the planner's target loading."""
    target, reached = playbook.instance.timing.loading or 1, entry.balance.instance.timing.loading or 1
    if not round(target, 2) < round(reached, 2) <= 1 or target >= 1:
        return ""
    return f"The loads reach {reached:.0%} of the takt, over your target of {target:.0%}."


def relocation(playbook: Playbook, entry: HeadCount) -> str:
    """How much work `entry` puts at another place on the floor."""
    line, moved = playbook.instance, playbook.relocated(entry)
    if not moved:
        return "No work moves to another place." if playbook.present or line.cell else ""
    start = "the line as it stands"
    if playbook.present is None:
        start = f"the line for {count(playbook.usual.operators, 'operator')}"
    share = sum(line.mean_times[task] for task in moved) / line.total_time
    verb = "moves" if len(moved) == 1 else "move"
    return (
        f"Against {start}, {len(moved):,} of the {len(line.tasks):,} tasks {verb} to another place: "
        f"{share:.0%} of the work."
    )


def staffing_change(before: Playbook, after: Playbook) -> str:
    """Says so if the demand takes another number of operators in `after`. An average gain can hide that."""
    was, will_be = before.recommended, after.recommended
    if will_be is None:
        return f"But {count(was.operators, 'operator')} would no longer meet the demand." if was else ""
    if was is None or was.operators == will_be.operators:
        return ""
    lead = "But the" if will_be.operators > was.operators else "The"
    return f"{lead} demand would take {count(will_be.operators, 'operator')} instead of {was.operators:,}."


def facts(entry: HeadCount) -> str:
    """`Covers a demand of 410 · Cycle time 66 s · 2 spare pieces`."""
    line, said = entry.balance.instance, []
    if entry.pieces_covered is not None:
        said.append(f"Covers a demand of {entry.pieces_covered:,} in {_working_time(line)}")
    said.append(f"Cycle time {figure_up(line.cycle)} {line.time_unit}".strip())
    said.append(
        count(entry.plan.spare_pieces, "spare piece") if entry.plan.spare_pieces else "No spare pieces"
    )
    return " · ".join(said)


def gaps(playbook: Playbook) -> Iterator[str]:
    """Why some head counts have no line. Neighbours with the same reason share a sentence."""
    for reason, numbers in groupby(playbook.missing, playbook.missing.__getitem__):
        parts = (part.strip().removeprefix("- ") for part in reason.splitlines() if part.strip())
        sentences = (part if part.endswith((".", ":")) else f"{part}." for part in parts)
        yield f"Head count {number_ranges(numbers)}: {' '.join(sentences)}"


def columns(playbook: Playbook) -> dict[str, list[str]]:
    """A row for each head count, without the columns that this line has no use for."""
    line, rows = playbook.instance, playbook.rows()
    unit = f" ({line.time_unit})" if line.time_unit else ""
    table = {"Operators": [f"{row.operators:,}" for row in rows]}
    if rows[0].pieces_an_hour is None:
        table[f"A piece every{unit}"] = [figure(row.real_cycle_time) for row in rows]
    else:
        table["Pieces an hour"] = [figure(row.pieces_an_hour or 0) for row in rows]
    if line.demand_takt is not None:
        table["Share of the demand"] = [percent(entry.plan) for entry in playbook]
    if line.working_time is not None:
        table[f"Demand covered in {_working_time(line)}"] = [f"{row.pieces_covered:,}" for row in rows]
    table[f"Cycle time{unit}"] = [figure_up(row.cycle_time) for row in rows]
    if any(row.spare_pieces for row in rows):
        table["Spare pieces"] = [f"{row.spare_pieces:,}" for row in rows]
    if line.cell is None and any(row.tasks_relocated for row in rows):
        table["Tasks at another place"] = [f"{row.tasks_relocated:,}" for row in rows]
    if any(remarks := [_remark(playbook, entry) for entry in playbook]):
        table["Remark"] = remarks
    return table


def places(playbook: Playbook) -> list[tuple[str, str]]:
    """The benches from the entrance, or else the tasks: each one's name, and a task that is done there."""
    line = playbook.instance
    if line.cell is None:
        path = (playbook.present or playbook.usual.balance).path
        return [(f"{task} {line.task(task).name}".strip(), task) for task in path]
    firsts = [line.task(bench.tasks[0]) for bench in line.cell.benches]
    names = [
        bench.name or task.name or f"Task {task.id}"
        for bench, task in zip(line.cell.benches, firsts, strict=True)
    ]
    return [(f"{number}. {name}", firsts[number - 1].id) for number, name in enumerate(names, 1)]


def _working_time(line: Instance) -> str:
    time, seconds = line.working_time or 0, SECONDS_IN.get(line.time_unit)
    return f"{figure(time * seconds / 3600)} h" if seconds else f"{figure(time)} {line.time_unit}".strip()


def _remark(playbook: Playbook, entry: HeadCount) -> str:
    if entry is playbook.recommended:
        return "Fewest that meet the demand"
    other = playbook.as_good_as(entry)
    return f"No gain over {other.operators:,}" if other else ""
