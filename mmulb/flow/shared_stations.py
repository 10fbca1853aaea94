"""How the operators of a shared station must work for the line to make what its plan says.

A plan divides a shared station's times evenly. Real people each take a whole piece. If they took the pieces
in turn, one of them could get all the heavy ones. So whoever is free takes the next piece. Where needed,
a few extra pieces round the station cover the longer time that each piece spends there.
"""

import math
import operator
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from mmulb.flow.definition import times_by_cycle
from mmulb.flow.route import Route
from mmulb.flow.simulation import Flow, simulate
from mmulb.model.plan import Plan

_MOST_EXTRA = 4
# The line is run for so many cycles, or if it is long, for so many cycles of all its stages together.
_MOST_CYCLES, _MOST_STAGE_CYCLES = 1_200, 15_000
_TOLERANCE = 0.001


class ExtraPieces(NamedTuple):
    """The pieces, beyond a plan's spare pieces, in the racks before and after each shared place."""

    before: int
    after: int


def way_of_working(plan: Plan, station: int) -> str:
    """For the sheet of a station, counted from 1. Nothing if one operator works there."""
    balance = plan.balance
    operators = balance.operators[station - 1]
    if operators == 1:
        return ""
    if (extra := extra_pieces(plan)) is None:
        return (
            f"The {operators} operators work on each piece together, and divide its tasks evenly. "
            "If each took whole pieces, the line could make less than its plan says."
        )
    own = [number for number, place in enumerate(balance.places) if place.station == station]
    said = [
        f"No fixed turns: whichever of the {operators} operators is free takes the next piece to their own "
        "work space. Pieces leave in the order in which they came."
    ]
    if len(own) > 1:
        said.append("Each then does a piece at the back, in the order in which they began at the front.")
    spare, racks = spare_with_extra(plan, extra), []
    for place, side in zip(own, ("the front", "the back") if len(own) > 1 else ("the station",), strict=True):
        for gap, where in ((place - 1, "before"), (place, "after")):
            if 0 <= gap < len(spare) and spare[gap] > plan.spare[gap]:
                racks.append(f"{spare[gap]} {where} {side}")
    if racks:
        said.append(f"That takes more spare pieces than the plan lists. Start with {' and '.join(racks)}.")
    return " ".join(said)


@lru_cache(maxsize=2)  # the sheets ask once for each shared station
def extra_pieces(plan: Plan) -> ExtraPieces | None:
    """The fewest with which separate operators make what the plan says. None if a few are not enough."""
    balance, line = plan.balance, plan.balance.instance
    for users in line.single_equipment_tasks.values():
        if any(balance.operators[balance.station_of[task] - 1] > 1 for task in users):
            return None  # only one of them at a time could use it
    flow = plan if isinstance(plan, Flow) else simulate(balance, *plan.launch)
    needed = (plan.interval[1] if plan.interval else plan.real_cycle_time) * (1 + _TOLERANCE)
    for extra in map(ExtraPieces._make, sorted(product(range(_MOST_EXTRA + 1), repeat=2), key=sum)):
        if _separate_cycle_time(flow, spare_with_extra(plan, extra)) <= needed:
            return extra
    return None


def spare_with_extra(plan: Plan, extra: ExtraPieces) -> tuple[int, ...]:
    """The pieces in each gap."""
    shared = [plan.balance.operators[place.station - 1] > 1 for place in plan.balance.places]
    spare = list(plan.spare)
    for gap, pieces in enumerate(plan.spare):
        if shared[gap]:
            spare[gap] = pieces + extra.after
        if shared[gap + 1]:
            spare[gap] = max(spare[gap], pieces + extra.before)
    return tuple(spare)


def _separate_cycle_time(flow: Flow, spare: tuple[int, ...]) -> float:
    """The real cycle time if each operator takes whole pieces."""
    route, length = flow.route, len(flow.sequence)
    rounds = math.ceil(min(_MOST_CYCLES, _MOST_STAGE_CYCLES / len(route.stages)) / 2 / length)
    manual = flow.manual_times(2 * rounds, spare).tolist()
    machine = times_by_cycle(route.machine, route.models_met(flow.sequence, spare), 2 * rounds).tolist()
    line = _SeparateOperators(route, spare)
    for work, runs in zip(manual, machine, strict=True):
        line.run_cycle(work, runs)
    middle, end = line.emptied[-1 - rounds * length], line.emptied[-1]
    return route.time(max(map(operator.sub, end, middle))) / (rounds * length)


class _SeparateOperators:
    """The line of `definition.RunningLine`, but the operators of a shared station each take whole pieces.

    Each of them has a work space of their own, where a finished piece waits until it can go on.
    """

    def __init__(self, route: Route, spare: tuple[int, ...]) -> None:
        self.route, self.spare = route, spare
        self.operators = [route.balance.operators[station] for station in route.stations]
        self.operator_free = [[0] * many for many in route.balance.operators]
        self.space_free = [[0] * many for many in self.operators]
        self.has_machine = [bool(times.any()) for times in route.machine]
        self.machine_free = [0] * len(route.stages)
        # For each cycle and place: when its piece was passed on, and when the place had room for the next
        self.passed = [[0] * route.places] * (max(spare, default=0) + 1)
        self.emptied = self.passed.copy()

    def run_cycle(self, work: list[int], runs: list[int]) -> None:
        """`work` and `runs` have each stage's manual time, divided among its operators, and machine time."""
        route, spare = self.route, self.spare
        person_at: dict[int, int] = {}
        began, finished = [], []
        for place, (station, many) in enumerate(zip(route.stations, self.operators, strict=True)):
            ready = list(map(max, self.operator_free[station], self.space_free[place]))
            person = person_at.setdefault(station, ready.index(min(ready)))
            arrived = self.passed[-1 - spare[place - 1]][place - 1] if place else 0
            now = max(ready[person], self.emptied[-1][place], arrived)
            began.append(now)
            for stage in route.early_stages[place]:
                now = max(now, self.machine_free[stage]) + many * work[stage]
                if self.has_machine[stage]:
                    self.machine_free[stage] = now + runs[stage]
            now += many * work[place]
            finished.append(now)
            self.operator_free[station][person] = now + many * route.walks[place]
        passed, emptied = finished, began
        self.passed.append(passed)
        self.emptied.append(emptied)
        for place in reversed(range(route.places)):
            if place < route.places - 1:
                passed[place] = max(passed[place], self.emptied[-1 - spare[place]][place + 1])
            self.space_free[place][person_at[route.stations[place]]] = passed[place]
            if self.operators[place] == 1:  # a single operator works on the piece where it is
                emptied[place] = passed[place]
