"""From who does what to a Balance, working out sides and order where they are not given."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.moves import best_pairs
from mmulb.model.nesting import Nesting, bits
from mmulb.model.placing import with_tasks_placed
from mmulb.model.sides import choose_sides
from mmulb.model.station import Station, require_each_task_once
from mmulb.model.stretches import nested_order, stations_on
from mmulb.model.work_order import in_earlier_order, in_given_order

GivenStation = Station | Mapping[str, Sequence[str]] | Iterable[str]


def evaluate(instance: Instance, stations: Iterable[GivenStation] | None = None) -> Balance:
    """A planner's own balance, with its figures and violations.

    instance: the line.
    stations: from the entrance. Each is a Station, a mapping with `front` and `back`, or just its task ids,
        whose sides and order are then inferred. Without `stations`, it is the line as it stands today, in any
        numbering that can form a U, and with the planner's own numbers or names as `labels`.
    """
    if stations is None:
        return _today(instance)
    given = [_as_station(station) for station in stations]
    members = [s.tasks if isinstance(s, Station) else s for s in given]
    require_each_task_once(instance, [task for tasks in members for task in tasks])
    if all(isinstance(station, Station) for station in given):
        return Balance(instance, tuple(s for s in given if isinstance(s, Station)))
    station_of = {task: number for number, tasks in enumerate(members, 1) for task in tasks}
    inferred = _infer_stations(instance, station_of, len(given))
    return Balance(instance, tuple(s if isinstance(s, Station) else inferred[k] for k, s in enumerate(given)))


def from_sides(instance: Instance, stations: Sequence[int], on_back: Sequence[int]) -> Balance:
    """The balance that a search found: each task's station from 0 and side, in the order of `tasks`."""
    sides: list[tuple[list[str], list[str]]] = [([], []) for _ in range(max(stations) + 1)]
    for task in instance.order:
        place = instance.index[task]
        # The sides meet at the bend, so there the back is simply the end of the front.
        at_bend = stations[place] == len(sides) - 1
        front, back = sides[stations[place]]
        (back if on_back[place] and not at_bend else front).append(task)
    return Balance(instance, tuple(Station(tuple(front), tuple(back)) for front, back in sides))


def rearranged(before: Balance, members: Sequence[Collection[str]]) -> Balance:
    """The same line with these tasks at its stations, from the entrance. Sides and order are inferred.

    A station that keeps its tasks stays as it was, unless that now breaks something or its walk has lost
    its purpose. One that does not keeps the order of the tasks that stay.
    """
    line, inferred = before.instance, evaluate(before.instance, members)
    if line.cell:
        return inferred
    old = {frozenset(station.tasks): number for number, station in enumerate(before.stations, 1)}
    front, back = _forced_sides(line, inferred.station_of)
    step = {task: place for place, task in enumerate(before.path)}
    walks_in_vain = set(before.needless_crossovers)

    def kept(number: int, new: Station) -> Station:
        if (was := old.get(frozenset(new.tasks))) is None:
            return in_earlier_order(line, new, before.station_of, step)
        station = before.stations[was - 1]
        if number == len(members) and was != len(before.stations):
            return Station(station.tasks)
        has_new_walk = station.front and station.back and not (new.front and new.back)
        is_wrong = front.intersection(station.back) or back.intersection(station.front)
        is_bend = number == len(members)
        return new if is_wrong or (has_new_walk and was not in walks_in_vain and not is_bend) else station

    stations = [kept(number, station) for number, station in enumerate(inferred.stations, 1)]
    for violation in Balance(line, tuple(stations)).violations:
        if violation not in inferred.violations and len(violation.stations) == 1:
            stations[violation.stations[0] - 1] = inferred.stations[violation.stations[0] - 1]
    return Balance(line, tuple(stations))


def inferred_today(line: Instance, order: Sequence[str] = ()) -> Balance:
    """Today's line with its legs and the places of its stations worked out from the precedence.

    order: all task ids. Each station works in this order, as far as the precedence allows.
    """
    today = line.current_stations
    numbers = sorted(set(today.values()))

    def standing(from_entrance: Sequence[int]) -> Balance:
        position = {number: place for place, number in enumerate(from_entrance, 1)}
        station_of = {task: position[at] for task, at in today.items()}
        stations = _infer_stations(line, station_of, len(numbers))
        if order and not line.cell:
            step, front = {task: k for k, task in enumerate(order)}, _forced_sides(line, station_of)[0]
            stations = tuple(in_given_order(line, station, step, front) for station in stations)
        return _named_today(line, stations, from_entrance)

    as_numbered = standing(numbers)
    if line.cell:
        members = [station.tasks for station in as_numbered.stations]
        nested = nested_order(line.cell, members, line.layout)
        return standing([numbers[place] for place in nested]) if nested else as_numbered
    if not backward_links(as_numbered):
        return as_numbered
    groups: dict[int, list[int]] = {number: [] for number in numbers}
    for task, number in today.items():
        groups[number].append(line.index[task])
    nesting, work = Nesting(line), list(map(bits, groups.values()))
    nested = nesting.order(work, one_leg_first=True) or nesting.nearest_order(work)
    return min(as_numbered, standing([numbers[place] for place in nested]), key=backward_links)


def backward_links(balance: Balance) -> int:
    """How many links lead back to an earlier place. Unlike `violations`, this needs no cycle time."""
    place_of = {task: number for number, place in enumerate(balance.places) for task in place.tasks}
    return sum(place_of[before] > place_of[after] for before, after in balance.instance.arcs)


def _today(line: Instance) -> Balance:
    today = line.current_stations
    if not today:
        raise InputError("The line does not say which station does each task today.")
    require_each_task_once(line, list(today))
    if not line.current_work:
        first = inferred_today(line.as_today_was_given)
        return Balance(line, first.stations, first.labels, head_counts=first.operators)
    recorded = _recorded_stations(line)
    position = {number: place for place, number in enumerate(recorded, 1)}
    operators = list(map(line.operators_today, recorded))
    given = {task: position[number] for task, number in today.items()}
    stations = with_tasks_placed(line, list(recorded.values()), operators, given)
    balance = _named_today(line, stations, list(recorded))
    if stations == tuple(recorded.values()) or not backward_links(balance):
        return balance
    # Tasks were given other stations since the order was recorded, and may need other legs.
    return min(balance, inferred_today(line, balance.path), key=backward_links)


def _recorded_stations(line: Instance) -> dict[int, Station]:
    """Today's stations from the entrance by their numbers, each with its recorded tasks that it still has."""
    today, work = line.current_stations, line.current_work
    shared = Counter((place, today[task]) for place, legs in enumerate(work) for leg in legs for task in leg)
    stations = {}
    for place, number in sorted(best_pairs(shared).items()):
        front, back = (tuple(task for task in leg if today[task] == number) for leg in work[place])
        stations[number] = Station(front, back)
    numbers = list(stations)
    for new in sorted(set(today.values()).difference(stations)):
        lower = max((number for number in numbers if number < new), default=None)
        numbers.insert(0 if lower is None else numbers.index(lower) + 1, new)
    return {number: stations.get(number, Station()) for number in numbers}


def _named_today(line: Instance, stations: tuple[Station, ...], numbers: Sequence[int]) -> Balance:
    labels = tuple(line.station_labels.get(number, str(number)) for number in numbers)
    return Balance(line, stations, labels, head_counts=tuple(map(line.operators_today, numbers)))


def _as_station(given: GivenStation) -> Station | tuple[str, ...]:
    if isinstance(given, Station):
        return given
    if isinstance(given, Mapping):
        return Station(tuple(given.get("front", ())), tuple(given.get("back", ())))
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"A station is a list of task ids, not {given!r}.")
    return tuple(map(str, given))


def _infer_stations(instance: Instance, station_of: Mapping[str, int], count: int) -> tuple[Station, ...]:
    if instance.cell:
        return stations_on(instance.cell, station_of, count, instance.layout)
    members: list[list[str]] = [[] for _ in range(count)]
    for task in station_of:
        members[station_of[task] - 1].append(task)
    front, back = _forced_sides(instance, station_of)
    return tuple(choose_sides(instance, tasks, front, back) for tasks in members)


def _forced_sides(instance: Instance, station_of: Mapping[str, int]) -> tuple[set[str], set[str]]:
    """Work for a later station must be on the front, and work that waits for one must be on the back."""
    front, back = set[str](), set[str]()
    if instance.layout == "straight":
        return front, back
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
