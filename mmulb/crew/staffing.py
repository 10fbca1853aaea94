"""`staff`: who stands where, and what a few moves would gain."""

import threading
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from mmulb.crew.paces import require_skills
from mmulb.crew.request import Request
from mmulb.crew.shifts import Shift, Shifts
from mmulb.crew.tuning import Tuning
from mmulb.errors import InfeasibleError, InputError, MmulbError, NotFoundError
from mmulb.model.balance import Balance
from mmulb.model.crew import Crew, Person, listed, standard_crew
from mmulb.model.instance import Instance
from mmulb.model.parts import Model, Task
from mmulb.model.plurals import count
from mmulb.model.result import Progress
from mmulb.model.station import Station
from mmulb.runtime.run import Run
from mmulb.solve import check_options

# With neither limit, a search does a fixed amount of work. Without Numba that would take minutes.
USUAL_ITERATIONS, USUAL_SECONDS = 400, 2.0
# For a larger crew, working out who usually stands where would take much of the time limit.
_MOST_WITH_USUAL_STATIONS = 100


def staff(
    start: Balance | Instance,
    crew: Crew,
    *,
    away: Iterable[str] = (),
    max_moves: int | None = None,
    pins: Mapping[str, int] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Shifts:
    """Put the people who are present at stations, trading the tasks moved against the cycle time.

    start: the balance as it stands, or a line, for the fastest shift alone.
    crew: the people, with their skills.
    away: the names of more people who are not here.
    max_moves: no option moves more tasks. At 0, it only says who stands where, which takes no time.
    pins: for some names, the station of `start`, from 1, that they must work. Where tasks move, they stay
        with that station's longest task.
    time_limit: seconds, not counting one-off compilation. With neither limit, it does a fixed amount of
        work that takes up to about 2 s, so that the same question gets the same answer.
    iterations: a budget of work. Without a time limit, a seed then gives the same shifts on every run.
    seed: of the random choices.
    on_progress: called now and then with a `Progress`.
    stop: when it is set, the search returns what it has.

    Raises InputError, InfeasibleError if no shift exists, or NotFoundError if none was found in time.
    """
    if not isinstance(start, Balance | Instance):
        raise InputError(f"Staffing starts from a balance or a line, not from a {type(start).__name__}.")
    if not isinstance(crew, Crew):
        raise InputError("The crew must be a Crew. Read one with `read_crew`.")
    if max_moves is not None and (type(max_moves) is not int or max_moves < 0):
        raise InputError(f"The option max_moves is {max_moves!r}, but must be a whole number from 0 up.")
    line, balance = (start.instance, start) if isinstance(start, Balance) else (start, None)
    crew = crew.without(away)
    if balance is None or (max_moves is not None and max_moves >= len(line.tasks)):
        max_moves = None
    request = Request(
        line=line,
        people=crew.present,
        start=balance,
        most_moves=max_moves,
        pins=_checked_pins(balance, crew, pins or {}),
        seeks_fastest=max_moves is None,
    )
    run = start_run(line, time_limit, iterations, seed, on_progress=on_progress, stop=stop)
    return find_shifts(replace(request, usual=_usual_stations(request, crew, pins or {}, run)), crew, run)


def _usual_stations(request: Request, crew: Crew, pins: Mapping[str, int], run: Run) -> dict[int, int]:
    """Where each person would stand with everybody here and no task moved, if that can be staffed."""
    if request.start is None or not len(crew.present) < len(crew.people) <= _MOST_WITH_USUAL_STATIONS:
        return {}
    everybody = crew.with_present(crew.names)
    try:
        pinned = _checked_pins(request.start, everybody, pins)
        unmoved = replace(request, people=everybody.people, pins=pinned, most_moves=0, seeks_fastest=False)
        shift = find_shifts(unmoved, everybody, run).options[0]
    except MmulbError:
        return {}
    was_at = {name: shift.origins[number - 1] for name, number in shift.station_of.items()}
    return {place: at for place, person in enumerate(crew.present) if (at := was_at.get(person.name))}


def operators_of(balance: Balance) -> dict[str, int]:
    """A name for each operator of the balance, with their station. They stand in where no crew is given."""
    stations: dict[str, int] = {}
    for number in balance.flow_order:
        name, people = balance.name_of(number), balance.operators[number - 1]
        for person in range(1, people + 1):
            own = name if people == 1 else f"{name}, person {person}"
            stations[own if own not in stations else f"{own} ({len(stations) + 1})"] = number
    return stations


def staff_operators(balance: Balance, away: Iterable[str], **watching: Any) -> Shifts:
    """`staff` for the balance's own operators, who are all alike and stay at their stations if they can.

    away: names from `operators_of`.
    watching: `on_progress` and `stop`, as for `staff`.
    """
    stations = operators_of(balance)
    crew = standard_crew(stations).without(away)
    usual = {place: stations[person.name] for place, person in enumerate(crew.present)}
    vacated = set(stations.values()).difference(usual.values())
    request = Request(line=balance.instance, people=crew.present, start=balance, usual=usual, vacated=vacated)
    return find_shifts(request, crew, start_run(balance.instance, None, None, 1, **watching))


def swapped(shifts: Shifts, shift: Shift, one: str, other: str) -> Shift:
    """The shift with two people in each other's place. One of them may be somebody who was not needed.

    Raises InputError if one is away, or InfeasibleError if the line would not run so.
    """
    pins = {{one: other, other: one}.get(name, name): station for name, station in shift.station_of.items()}
    line, crew = shifts.instance, shifts.crew
    start = Balance(line, shift.balance.stations, shift.balance.labels)
    for name in {one, other}.intersection(pins):
        if not crew.person(name).present:
            raise InputError(f"{name} is away.")
    new = staff(start, crew.with_present(pins), max_moves=0, pins=pins).fastest
    return replace(shift, balance=new.balance, people=new.people)


def start_run(
    line: Instance,
    time_limit: float | None,
    iterations: int | None,
    seed: int,
    *,
    usual_iterations: int = USUAL_ITERATIONS,
    **more: Any,
) -> Run:
    """Its clock starts once the kernels are compiled."""
    check_options(time_limit=time_limit, iterations=iterations, seed=seed)
    from mmulb.runtime.compiled import COMPILING  # imports Numba

    if COMPILING:
        compile_kernels()
    if time_limit is None and iterations is None:
        time_limit, iterations = (None, usual_iterations) if COMPILING else (USUAL_SECONDS, None)
    return Run(instance=line, seed=int(seed), time_limit=time_limit, iterations=iterations, **more)


def find_shifts(request: Request, crew: Crew, run: Run, tuning: Tuning | None = None) -> Shifts:
    """Raises InfeasibleError if no shift exists, or NotFoundError if none was found in time."""
    from mmulb.crew.answer import answer  # imports Numba

    if not request.line.total_time:
        raise InputError("The line has no work to share out: every time is 0.")
    require_skills(request.line, crew)
    found = answer(request, run, tuning or Tuning())
    if not found.options:
        raise _failure(request, found.is_impossible, found.fewest_moves)
    return Shifts(
        instance=request.line,
        start=request.start,
        crew=crew,
        options=found.options,
        cycle_time_bound=found.bound,
        usual={request.people[person].name: station for person, station in request.usual.items()},
        seed=run.seed,
        seconds=run.seconds,
    )


@cache
def compile_kernels() -> None:
    """Ready the kernels, by staffing a tiny line."""
    from mmulb.crew.answer import answer  # imports Numba

    line = Instance([Task(id, {"A": time}) for id, time in (("1", 3), ("2", 3), ("3", 5))], [Model("A")])
    start = Balance(line, (Station(("1",)), Station(("2", "3"))))
    request = Request(line=line, people=[Person("P1"), Person("P2", 0.9)], start=start)
    answer(request, Run(instance=line, iterations=3), Tuning())


def _checked_pins(start: Balance | None, crew: Crew, pins: Mapping[str, int]) -> dict[int, int]:
    """The pins by each person's place among those present. The pins of those who are away lapse."""
    if not pins:
        return {}
    if start is None:
        raise InputError("A pin names a station, so start from a balance.")
    places = {person.name: place for place, person in enumerate(crew.present)}
    pinned_at: dict[int, list[str]] = {}
    for name, station in pins.items():
        person, stations = crew.person(name), len(start.stations)
        if station not in range(1, stations + 1) or not start.stations[station - 1].tasks:
            raise InputError(f"{name} is pinned to station {station!r}, but the line has 1 to {stations}.")
        if person.present:
            _require_able(start, station, person)
            pinned_at.setdefault(station, []).append(name)
    for station, names in pinned_at.items():
        if len(names) > 1 and not start.instance.rules.share_long_tasks:
            raise InputError(f"{listed(names)} are pinned to one station, that of {start.name_of(station)}.")
    return {places[name]: int(station) for name, station in pins.items() if name in places}


def _require_able(start: Balance, station: int, person: Person) -> None:
    tasks = map(start.instance.task, start.stations[station - 1].tasks)
    if unable := [task.label for task in tasks if not person.pace_at(task)]:
        what = "task" if len(unable) == 1 else "tasks"
        raise InputError(
            f"{person.name} cannot work as {start.name_of(station)}: they cannot do {what} {listed(unable)}."
        )


def _failure(request: Request, is_impossible: bool, fewest_moves: int | None) -> MmulbError:
    people = "1 person" if len(request.people) == 1 else f"{len(request.people):,} people"
    if request.most_moves == 0:
        text = f"With the {people} here, the stations cannot be staffed as they are. Let some tasks move."
        if is_impossible:
            return InfeasibleError(text)
    if fewest_moves is not None and request.most_moves is not None:
        most = count(request.most_moves, "task")
        return NotFoundError(
            f"No shift was found with at most {most} moved. The fewest found is {fewest_moves}."
        )
    if not is_impossible:
        return NotFoundError(f"No shift was found in time for the {people} here, though one may exist.")
    line = request.line
    for place, bench in enumerate(line.cell.benches if line.cell else ()):
        if line.cell and not any(all(p.pace_at(line.task(t)) for t in bench.tasks) for p in request.people):
            where = line.cell.label(place)
            return InfeasibleError(f"The line cannot run: nobody who is here can do all of bench {where}.")
    causes = ["the order of the benches" if line.cell else "the order of the tasks"]
    for cause, applies in (
        ("the rules", line.rules),
        ("the pins", request.pins),
        ("the locks", request.locked),
    ):
        if applies:
            causes.append(cause)
    return InfeasibleError(
        f"The line cannot run with the {people} here, however slowly. Somebody can do each task, but no way "
        f"to share them out keeps {' and '.join(causes)}."
    )
