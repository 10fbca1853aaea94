"""From who does what to a Balance, working out sides and order where they are not given."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.station import Station, peak_work, require_each_task_once

GivenStation = Station | Mapping[str, Sequence[str]] | Iterable[str]
# Beyond this many tasks that could stand on either side, their splits are too many to try.
_MOST_FREE_TASKS = 10


def evaluate(instance: Instance, stations: Iterable[GivenStation] | None = None) -> Balance:
    """A planner's own balance, with its figures and violations.

    `stations` runs from the entrance. Each is a Station, a mapping with `front` and `back`, or just its
    task ids, whose sides and order are then inferred. Without `stations`, it is the line as it stands today.
    """
    if stations is None:
        if not instance.current_stations:
            raise InputError("The line does not say which station does each task today.")
        return from_stations(instance, instance.current_stations)
    given = [_as_station(station) for station in stations]
    members = [s.tasks if isinstance(s, Station) else s for s in given]
    require_each_task_once(instance, [task for tasks in members for task in tasks])
    if all(isinstance(station, Station) for station in given):
        return Balance(instance, tuple(s for s in given if isinstance(s, Station)))
    station_of = {task: number for number, tasks in enumerate(members, 1) for task in tasks}
    inferred = _infer_stations(instance, station_of, len(given))
    return Balance(instance, tuple(s if isinstance(s, Station) else inferred[k] for k, s in enumerate(given)))


def from_stations(instance: Instance, station_of: Mapping[str, int]) -> Balance:
    """The balance that has each task at the given station, from 1, with sides inferred."""
    require_each_task_once(instance, list(station_of))
    return Balance(instance, _infer_stations(instance, station_of, max(station_of.values())))


def from_sides(instance: Instance, stations: Sequence[int], on_back: Sequence[int]) -> Balance:
    """The balance that a search found: each task's station from 0 and side, in the order of `tasks`."""
    sides: list[tuple[list[str], list[str]]] = [([], []) for _ in range(max(stations) + 1)]
    for task in instance.order:
        place = instance.index[task]
        # The sides meet at the bend, so there the back is simply the end of the front.
        at_bend = stations[place] == len(sides) - 1
        sides[stations[place]][bool(on_back[place]) and not at_bend].append(task)
    return Balance(instance, tuple(Station(tuple(front), tuple(back)) for front, back in sides))


def _as_station(given: GivenStation) -> Station | tuple[str, ...]:
    if isinstance(given, Station):
        return given
    if isinstance(given, Mapping):
        return Station(tuple(given.get("front", ())), tuple(given.get("back", ())))
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"A station is a list of task ids, not {given!r}.")
    return tuple(map(str, given))


def _infer_stations(instance: Instance, station_of: Mapping[str, int], count: int) -> tuple[Station, ...]:
    members: list[list[str]] = [[] for _ in range(count)]
    for task in instance.order:
        members[station_of[task] - 1].append(task)
    if instance.layout == "straight":
        return tuple(Station(tuple(tasks)) for tasks in members)
    front, back = _forced_sides(instance, station_of)
    return tuple(_split(instance, tasks, front, back) for tasks in members)


def _forced_sides(instance: Instance, station_of: Mapping[str, int]) -> tuple[set[str], set[str]]:
    """Work for a later station must be on the front, and work that waits for one must be on the back."""
    front, back = set(), set()
    for task in instance.order:
        for before in instance.task(task).predecessors:
            if station_of[before] > station_of[task] or (
                station_of[before] == station_of[task] and before in back
            ):
                back.add(task)
    for task in reversed(instance.order):
        for before in instance.task(task).predecessors:
            if station_of[before] < station_of[task] or (
                station_of[before] == station_of[task] and task in front
            ):
                front.add(before)
    return front, back


def _split(instance: Instance, tasks: Sequence[str], front: set[str], back: set[str]) -> Station:
    """Use one side where that is possible, since it needs no walk and has the lowest peak."""

    def with_back(chosen: set[str]) -> Station:
        return Station(tuple(t for t in tasks if t not in chosen), tuple(t for t in tasks if t in chosen))

    # A task forced to both sides breaks precedence wherever it stands; it stays on the front.
    needed = {task for task in tasks if task in back and task not in front}
    if not needed:
        return with_back(set())
    if not front.intersection(tasks):
        return with_back(set(tasks))
    free = [task for task in tasks if task not in front and task not in back]
    if instance.rules.peak_limit is None or len(free) > _MOST_FREE_TASKS:
        return with_back(needed)
    choices = (needed.union(extra) for size in range(len(free) + 1) for extra in combinations(free, size))
    in_order = (
        chosen
        for chosen in choices
        if all(task in chosen or chosen.isdisjoint(instance.task(task).predecessors) for task in free)
    )
    return min(map(with_back, in_order), key=lambda station: peak_work(instance, station))
