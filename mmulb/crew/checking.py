"""From what the search found to a `Shift` that the plain definitions have checked."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from mmulb.crew.annealing import pair_with_start, without_gaps
from mmulb.crew.paces import paced_tasks
from mmulb.crew.packing import PackedLine
from mmulb.crew.shifts import Shift
from mmulb.crew.teams_at_stations import teams_at_stations
from mmulb.model.balance import Balance
from mmulb.model.moves import Move, fresh_label, with_rest_paired
from mmulb.model.numbers import figure_up, round_up
from mmulb.model.station import Station
from mmulb.model.tidy import without_needless_crossovers
from mmulb.model.work_order import in_order_of_work

_NOISE = 1e-13


def checked_shift(packed: PackedLine, place: np.ndarray, cycle: float) -> Shift:
    """The shift with these places, at the shortest cycle time of ten digits that holds it.

    Raises RuntimeError if the search was wrong about it, which is a bug.
    """
    request, place = packed.request, without_gaps(place, packed.count)
    origins = _origins(packed, place)
    stations, teams = _stations(packed, place, origins), teams_at_stations(packed, place, cycle, origins)
    people = [[request.people[person] for person in team] for team in teams]
    team_of = {task: team for station, team in zip(stations, people, strict=True) for task in station.tasks}
    line = request.line
    tasks, fault = paced_tasks(line, team_of), ""
    for cycle_time in cycle_times_for(cycle, request.floor):
        timing = line.timing.with_cycle_time(cycle_time)
        is_same = timing == line.timing and all(a is b for a, b in zip(tasks, line.tasks, strict=True))
        staffed = line if is_same else line.replace(tasks=tasks, **timing._asdict())
        balance = Balance(staffed, stations, _labels(packed, origins))
        if request.start is None or stations != request.start.stations:
            balance = without_needless_crossovers(balance)
        if balance.violations:
            fault = balance.violations[0].message
        elif balance.operators != tuple(map(len, teams)):
            fault = f"The stations need {balance.operators} people."
        else:
            names = tuple(tuple(person.name for person in team) for team in people)
            return Shift(balance, names, _moves(packed, balance, origins), tuple(origins))
    raise RuntimeError(f"The search returned a wrong shift: {fault}")


def cycle_times_for(cycle: float, floor: float) -> Iterator[float]:
    """What to call a cycle time that the kernels worked out in floating point, the best name first.

    Where a line only has to slow down, that is a figure with no more digits than are shown.
    """
    under = cycle * (1 - _NOISE)
    if under <= floor:
        yield floor
    if floor:
        yield float(figure_up(under).replace(",", ""))
    yield round_up(Fraction(under))
    yield round_up(Fraction(cycle * (1 + _NOISE)))


def _origins(packed: PackedLine, place: np.ndarray) -> list[int | None]:
    count, start = int(place.max()) // 2 + 1, packed.request.start
    if start is None:
        return [None] * count
    present = [k for k in range(len(start.stations)) if k + 1 not in packed.request.vacated]
    pairs = with_rest_paired(pair_with_start(packed, place), present, range(count))
    origin_of = {new: old + 1 for old, new in pairs.items()}
    return [origin_of.get(station) for station in range(count)]


def _stations(packed: PackedLine, place: np.ndarray, origins: list[int | None]) -> tuple[Station, ...]:
    line, start = packed.request.line, packed.request.start
    sides: list[tuple[list[str], list[str]]] = [([], []) for _ in origins]
    for block, at in enumerate(place[: packed.count].tolist()):
        sides[at >> 1][at & 1].extend(packed.tasks_of(block))
    stations = [Station(tuple(front), tuple(back)) for front, back in sides]
    # The sides meet at the bend, so there the back is simply the end of the front.
    stations[-1] = Station(stations[-1].tasks)
    if start is None:
        return tuple(stations if line.cell else (in_order_of_work(line, station) for station in stations))
    bend = start.stations[-1]
    if stations[-1].tasks == bend.tasks and line.layout == "u" and not line.rules.peak_limit:
        stations[-1] = bend
    return tuple(stations)


def _labels(packed: PackedLine, origins: list[int | None]) -> tuple[str, ...]:
    start = packed.request.start
    if start is None or not start.labels:
        return ()
    taken, labels = list(start.labels), []
    for origin in origins:
        if origin is None:
            taken.append(fresh_label(taken))
        labels.append(taken[-1] if origin is None else start.labels[origin - 1])
    return tuple(labels)


def _moves(packed: PackedLine, after: Balance, origins: list[int | None]) -> tuple[Move, ...]:
    if (start := packed.request.start) is None:
        return ()
    moves = (Move(task, was, after.station_of[task]) for task, was in start.station_of.items())
    moved = (move for move in moves if origins[move.after - 1] != move.before)
    return tuple(sorted(moved, key=lambda move: (move.before, move.after)))
