"""Today's line is a fact: recording it in a line, and keeping it through edits of that line."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from mmulb.model.assignment import backward_links, evaluate, inferred_today
from mmulb.model.balance import Balance
from mmulb.model.carrying import carry_over
from mmulb.model.instance import Instance
from mmulb.model.moves import with_labels_of
from mmulb.model.station import Station
from mmulb.model.today_fields import Legs
from mmulb.model.validation import MOST_TASKS


def has_today(line: Instance) -> bool:
    """Whether the line says for every task where it is done today."""
    return len(line.current_stations) == len(line.tasks)


def as_today(balance: Balance) -> Instance:
    """The balance's line, with this balance as today's line: its names, head counts, legs and order."""
    working = [number for number in balance.flow_order if balance.stations[number - 1].tasks]
    names = [balance.names[number - 1] for number in working]
    are_numbers = len(set(names)) == len(names) and all(map(_is_station_number, names))
    numbers = list(map(int, names)) if are_numbers else list(range(1, len(names) + 1))
    number_of = dict(zip(working, numbers, strict=True))
    line = balance.instance.replace(
        current_stations={task: number_of[balance.station_of[task]] for task in balance.instance.index},
        station_labels={} if are_numbers else dict(zip(numbers, names, strict=True)),
        current_operators={number_of[station]: balance.operators[station - 1] for station in working},
    )
    return _recorded(line, balance.stations)


def in_order_of_rows(line: Instance) -> Instance:
    """A planner's table lists each station's tasks in their order of work, as far as precedence allows."""
    if not has_today(line):
        return line
    return _recorded(line, inferred_today(line, order=list(line.index)).stations)


def with_today_kept(
    before: Instance,
    after: Instance,
    *,
    renamed: Mapping[str, str] | None = None,
    place_again: Collection[str] = (),
    split_from: Mapping[str, str] | None = None,
) -> Instance:
    """An edited line whose today's stations still have the legs and the order of work that they had.

    before: the line before the edit.
    after: the line after it. A new task without a station is given one.
    renamed: the new id of each task whose id has changed.
    place_again: tasks to give a station as if they were new.
    split_from: for each new task that was part of another, that task.
    """
    if not has_today(before) or not after.current_stations:
        return after if after.current_work else in_order_of_rows(after)
    is_same_work = after.current_stations == before.current_stations and not (renamed or place_again)
    if before.current_work and is_same_work and has_today(after) and after.layout == before.layout:
        return (
            after
            if after.current_work == before.current_work
            else after.replace(current_work=before.current_work)
        )
    carried = carry_over(
        evaluate(before), after, renamed=renamed, place_again=place_again, split_from=split_from
    )
    line = _with_stations_for_new_tasks(carried, place_again)
    # A task that the planner gave a station is placed within that station, by `evaluate`.
    given = set(carried.new_tasks).intersection(after.current_stations).difference(place_again)
    line = line.replace(current_work=_legs(carried.stations, without=given))
    if not has_today(line):
        return line
    today = evaluate(line)
    # A straight line has no back sides. On a U, using them may keep more of the precedence.
    if before.layout == "straight" and line.layout == "u":
        today = min(today, inferred_today(line, order=today.path), key=backward_links)
    unrecorded = line.replace(current_work=())
    if not before.current_work and evaluate(unrecorded).stations == today.stations:
        return unrecorded
    return line.replace(current_work=_legs(today.stations))


def work_to_save(line: Instance) -> Sequence[Legs]:
    """Today's order of work, unless a reader would infer the same from the line's present rules."""
    if line.current_work or not has_today(line) or line.as_today_was_given is line:
        return line.current_work
    stations = evaluate(line).stations
    return () if inferred_today(line).stations == stations else _legs(stations)


def with_todays_labels(balance: Balance) -> Balance:
    """A fresh balance, with each operator under the name of today's operator who has most of their work."""
    line = balance.instance
    if not has_today(line):
        return balance
    # Pairing looks only at who does what, so the legs need not be worked out.
    members: dict[int, list[str]] = {number: [] for number in sorted(set(line.current_stations.values()))}
    for task, number in line.current_stations.items():
        members[number].append(task)
    labels = tuple(line.station_labels.get(number, str(number)) for number in members)
    today = Balance(line, tuple(Station(tuple(tasks)) for tasks in members.values()), labels)
    return with_labels_of(today, replace(balance, labels=()))


def _is_station_number(name: str) -> bool:
    return bool(re.fullmatch("[1-9][0-9]{0,3}", name)) and int(name) <= MOST_TASKS


def _with_stations_for_new_tasks(carried: Balance, place_again: Collection[str]) -> Instance:
    """Each new task gets today's number of the tasks that it was placed with."""
    line, stations = carried.instance, dict(carried.instance.current_stations)
    new, labels = set(carried.new_tasks), dict(line.station_labels)
    for task in carried.new_tasks:
        if task in place_again or task not in stations:
            mates = carried.stations[carried.station_of[task] - 1].tasks
            numbers = [stations[mate] for mate in mates if mate in stations and mate not in new]
            if not numbers:  # the same edit took away all the other tasks of this station
                stations.pop(task, None)
                numbers = [stations[mate] for mate in mates if mate in stations]
            stations[task] = max(numbers, key=numbers.count, default=max(stations.values(), default=0) + 1)
            if line.station_labels and not numbers:
                labels[stations[task]] = carried.names[carried.station_of[task] - 1]
    return line.replace(current_stations=stations, station_labels=labels)


def _legs(stations: Sequence[Station], without: Collection[str] = ()) -> list[Legs]:
    return [
        (
            tuple(t for t in station.front if t not in without),
            tuple(t for t in station.back if t not in without),
        )
        for station in stations
    ]


def _recorded(line: Instance, stations: Sequence[Station]) -> Instance:
    """The order of work is left out where nothing else could be inferred, so older releases open the file."""
    is_plain = not any(station.back for station in stations) and inferred_today(line).stations == tuple(
        stations
    )
    return line.replace(current_work=() if is_plain else _legs(stations))
