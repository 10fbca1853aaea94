"""The cycle times that a balance or a line allows, in the line's own unit."""

from collections.abc import Sequence
from fractions import Fraction

from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.numbers import figure_down, figure_up, round_up


def shortest_cycle_time(balance: Balance, operators: Sequence[int] | None = None) -> Fraction:
    """The fastest that the stations keep up, with their own operators or with so many."""
    line = balance.instance
    if not any(line.ticks.helpers) and operators in (None, balance.operators):
        return balance.shortest_cycle_ticks * line.ticks.unit
    # Without a cycle time the unit is coarse, and so the times are exact.
    untimed, head_counts = (
        Balance(line.replace(cycle_time=None), balance.stations),
        operators or balance.operators,
    )
    ticks = untimed.instance.ticks
    load, peak = (max(map(Fraction, work, head_counts)) for work in (untimed.load_ticks, untimed.peak_ticks))
    return max([ticks.cycle_for(load, peak) * ticks.unit, *line.machine_cycles.values()])


def as_figure_up(time: float) -> float:
    """The nearest cycle time from this one up that has no more digits than are shown."""
    return float(figure_up(time).replace(",", ""))


def as_figure_down(time: float) -> float:
    return float(figure_down(time).replace(",", ""))


def slowest_step(instance: Instance) -> float:
    """The cycle time that the slowest machine needs, or the longest task unless operators may share it."""
    longest = 0 if instance.rules.share_long_tasks else max(instance.ticks.mean) * instance.ticks.unit
    return round_up(max([Fraction(longest), *instance.machine_cycles.values()]))
