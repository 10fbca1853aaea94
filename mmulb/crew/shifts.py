"""A shift, which says who stands where, and the choice between shifts."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from mmulb.flow.quick import quick_plan
from mmulb.flow.simulation import Flow
from mmulb.model.balance import Balance
from mmulb.model.crew import Crew
from mmulb.model.instance import Instance
from mmulb.model.moves import Move
from mmulb.model.plan import Plan

# In shares of the demand: what a further move must gain to be recommended, and what keeping up is worth.
_PRICE_OF_A_MOVE, _WORTH_OF_KEEPING_UP = 0.03, 0.06
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Shift:
    """Who stands where.

    balance: the stations, on the line with each task's times as its people take them, at the shift's cycle
        time. It holds no names, and works wherever a balance does.
    people: the names at each station, from the entrance.
    moves: the tasks that change station against the start.
    origins: for each station, its number in the start, or None if it is new.
    """

    balance: Balance
    people: tuple[tuple[str, ...], ...]
    moves: tuple[Move, ...] = ()
    origins: tuple[int | None, ...] = field(default=(), repr=False)

    @property
    def cycle_time(self) -> float:
        return self.balance.instance.cycle

    @cached_property
    def station_of(self) -> Mapping[str, int]:
        """Each person's station, from 1. Those who are not needed have none."""
        return {name: number for number, names in enumerate(self.people, 1) for name in names}

    @cached_property
    def plan(self) -> Flow:
        """What the shift really makes, with a good sequence and few spare pieces. Worked out on first use."""
        return real_flow(self.balance)


@dataclass(frozen=True, kw_only=True)
class Shifts:
    """The options trade tasks moved against the cycle time: the first moves fewest, and the last is fastest.

    instance: the line with its standard times.
    start: the balance that moves are counted from, if any.
    crew: with those who are away marked so.
    cycle_time_bound: proven. No shift of these people that keeps the pins is faster.
    usual: where somebody is away, the station of `start` that each of the others has with everybody here.
    """

    instance: Instance
    start: Balance | None
    crew: Crew
    options: tuple[Shift, ...]
    cycle_time_bound: float
    usual: Mapping[str, int] = field(default_factory=dict, compare=False)
    seed: int = 1
    seconds: float = 0

    def __repr__(self) -> str:
        return f"<Shifts: {len(self.options)} options, the fastest at {self.fastest.cycle_time:.5g}>"

    @property
    def fastest(self) -> Shift:
        return self.options[-1]

    @property
    def cycle_time_proven(self) -> bool:
        """Whether no shift is faster than the last option."""
        return self.cycle_time_bound >= self.fastest.cycle_time

    @cached_property
    def recommended(self) -> Shift:
        """The fewest moves that really meet the demand. Else the fewest, unless each further one gains 3%."""
        if len(self.options) == 1:
            return self.fastest
        takt = self.instance.demand_takt
        for shift in self.options:
            if takt and shift.cycle_time <= takt * (1 + _ROUNDING) and shift.plan.meets_demand:
                return shift
        offers = [(len(shift.moves), shift.cycle_time) for shift in self.options]
        place = worth_its_moves(offers, takt or self.fastest.cycle_time, lambda k: self.options[k].plan)
        return self.options[place]

    def not_needed(self, shift: Shift) -> tuple[str, ...]:
        """Those who are present, and have no station in this shift."""
        return tuple(person.name for person in self.crew.present if person.name not in shift.station_of)

    def displaced(self, shift: Shift) -> tuple[str, ...]:
        """Those who work in this `shift`, but would stand elsewhere or nowhere with everybody here."""
        now_at = {name: shift.origins[number - 1] for name, number in shift.station_of.items() if self.usual}
        return tuple(name for name, station in now_at.items() if self.usual.get(name, 0) != station)


def real_flow(balance: Balance) -> Flow:
    """The plan of a balance that holds."""
    plan = quick_plan(balance)
    if plan is None:
        raise RuntimeError("A balance that holds cannot run.")
    return plan


def worth_its_moves(
    offers: Sequence[tuple[int, float]], takt: float, plan_of: Callable[[int], Plan | None] | None = None
) -> int:
    """The place of the best of these (moves, cycle time), when each move must gain 3% of the demand.

    plan_of: gives an offer's plan by its place, and the choice is then by real output. That is never above
        what the cycle time allows, so most plans are not needed.
    """

    def worth(moves: int, time_per_piece: float) -> float:
        keeps_up = time_per_piece <= takt * (1 + _ROUNDING)
        return (1 + _WORTH_OF_KEEPING_UP if keeps_up else takt / time_per_piece) - _PRICE_OF_A_MOVE * moves

    best, best_worth = 0, -math.inf
    for place in sorted(range(len(offers)), key=lambda place: -worth(*offers[place])):
        moves, time = offers[place]
        if worth(moves, time) <= best_worth:
            break
        if plan_of is not None and len(offers) > 1 and (plan := plan_of(place)):
            time = max(time, plan.real_cycle_time / plan.mix_factor)
        if worth(moves, time) > best_worth:
            best, best_worth = place, worth(moves, time)
    return best
