"""Changing a balance that exists: by hand, or round locked stations."""

import dataclasses
from collections.abc import Iterable, Iterator, Mapping
from itertools import compress, product
from typing import Any

from mmulb.errors import InputError
from mmulb.model.assignment import evaluate, rearranged
from mmulb.model.balance import Balance
from mmulb.model.moves import fresh_label, with_labels_of
from mmulb.model.result import Result, fronts_of
from mmulb.model.station import Station
from mmulb.model.stretches import handed_over, nested_order
from mmulb.solve import lower_bound, solve
from mmulb.studies.locks import blaming_locks, lock_stations
from mmulb.studies.rebalancing import derived


class Editor:
    """A balance under hand edits. An edit may break any rule: see `balance.violations`.

    Sides and order are inferred. A station that loses its last task closes, and those after it move up.
    Operators keep their labels, and a new one gets a fresh label. On fixed benches, a task takes its whole
    bench along, and a move to a neighbour shifts the hand-over point up to it.

    start: the balance to edit. It stays as it is, and `balance` is the one after the edits so far.
    """

    def __init__(self, start: Balance) -> None:
        self.start = self.balance = start
        self._done: list[Balance] = []
        self._undone: list[Balance] = []

    @property
    def can_undo(self) -> bool:
        return bool(self._done)

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    def move(self, task: str, station: int) -> Balance:
        """Give the `task` with this id to the `station` with this number, from 1.

        On fixed benches, the benches between the two go with it, so that the hand-over point shifts.
        """
        self._require_station(station, len(self.balance.stations))
        task, cell = self._known(task), self.balance.instance.cell
        moved = handed_over(cell, self.balance.station_of, task, station) if cell else [task]
        return self._edit(dict.fromkeys(moved, station))

    def move_to_new_station(self, task: str, station: int | None = None) -> Balance:
        """Open a `station` with this number for the `task` with this id. By default it is the last."""
        last = len(self.balance.stations) + 1
        self._require_station(last if station is None else station, last)
        return self._edit({self._known(task): (station or last) - 0.5})

    def swap(self, one: str, other: str) -> Balance:
        """Let the tasks with the ids `one` and `other` change stations."""
        one, other, at = self._known(one), self._known(other), self.balance.station_of
        return self._edit({one: at[other], other: at[one]})

    def undo(self) -> Balance:
        """Take back the last edit, if there is one."""
        return self._step_through(self._done, self._undone)

    def redo(self) -> Balance:
        """Make the last edit that was taken back again, if there is one."""
        return self._step_through(self._undone, self._done)

    def _step_through(self, source: list[Balance], target: list[Balance]) -> Balance:
        if source:
            target.append(self.balance)
            self.balance = source.pop()
        return self.balance

    def _edit(self, places: Mapping[str, float]) -> Balance:
        if cell := self.balance.instance.cell:
            places = {t: at for task, at in places.items() for t in cell.benches[cell.bench_of[task]].tasks}
        edited = _reassign(self.balance, places)
        if edited.station_of != self.balance.station_of:
            self._undone.clear()
            self._done.append(self.balance)
            self.balance = self._with_same_people(edited, places)
        return self.balance

    def _with_same_people(self, edited: Balance, places: Mapping[str, float]) -> Balance:
        """Each station keeps its label, and its head count if that was not set by the rule for long tasks."""
        before = self.balance
        firsts = (station.tasks[0] for station in edited.stations)
        origins = [places.get(task, before.station_of[task]) for task in firsts]
        if before.head_counts:
            people_at = dict[float, int](enumerate(before.head_counts, 1))
            edited = dataclasses.replace(edited, head_counts=tuple(people_at.get(at, 1) for at in origins))
        if not before.labels:
            return edited
        label_at = dict[float, str](enumerate(before.labels, 1))
        fresh = fresh_label([*self.start.labels, *before.labels])
        return dataclasses.replace(edited, labels=tuple(label_at.get(at, fresh) for at in origins))

    def _known(self, task: str) -> str:
        if str(task) not in self.balance.station_of:
            raise InputError(f"The line has no task {task}.")
        return str(task)

    @staticmethod
    def _require_station(station: int, last: int) -> None:
        if station not in range(1, last + 1):
            raise InputError(f"The station is {station!r}, but must be a number from 1 to {last}.")


def solve_unlocked(
    balance: Balance, locked: Iterable[int], *, keep_places: bool = True, **options: Any
) -> Result:
    """Solve the line again, while the `locked` stations keep exactly their tasks.

    What the search proves holds only with the locks, so it is not kept.

    balance: the balance as it stands.
    locked: the numbers of its locked stations, from 1.
    keep_places: they keep their numbers too.
    options: any of `solve` but `initial`, such as `time_limit` or `stations`.
    """
    locked = set(locked)
    with blaming_locks(balance, locked):
        found = solve(lock_stations(balance, locked, keep_places=keep_places), initial=balance, **options)
    line = balance.instance.with_timing(found.instance.timing)
    start = dataclasses.replace(balance, instance=line)
    if not locked:
        return dataclasses.replace(found, balances=tuple(with_labels_of(start, b) for b in found.balances))
    return dataclasses.replace(
        found,
        instance=line,
        balances=fronts_of(derived(start, other) for other in found.balances),
        lower_bound=lower_bound(line),
        front_proven=False,
        cycle_time_bound=None,
    )


def _reassign(balance: Balance, places: Mapping[str, float]) -> Balance:
    """A place between two station numbers is a new station."""
    members: dict[float, list[str]] = {}
    for task, station in balance.station_of.items():
        members.setdefault(places.get(task, station), []).append(task)
    stations = [members[place] for place in sorted(members)]
    if cell := balance.instance.cell:
        order = nested_order(cell, stations, balance.instance.layout) or range(len(stations))
        return evaluate(balance.instance, [stations[place] for place in order])
    # Other operators keep their sides and order, unless changing those mends something.
    choices = [rearranged(balance, stations), evaluate(balance.instance, stations)]
    if all(map(_out_of_order, choices)):
        choices += _with_sides_kept(balance, stations, list(places))

    def harm(choice: Balance) -> tuple[bool, int, int]:
        broken = _out_of_order(choice)
        return bool(broken), sum(places.keys().isdisjoint(arc) for arc in broken), len(choice.violations)

    return min(choices, key=harm)


def _out_of_order(balance: Balance) -> list[tuple[str, ...]]:
    return [violation.tasks for violation in balance.violations if violation.rule == "precedence"]


def _with_sides_kept(balance: Balance, stations: list[list[str]], moved: list[str]) -> Iterator[Balance]:
    """Only the moved tasks change sides, so that a broken precedence is laid at their door."""
    line = balance.instance
    ordered = [sorted(tasks, key=line.rank.__getitem__) for tasks in stations]
    staying = {task for station in balance.stations for task in station.back}.difference(moved)
    for sides in product((False, True) if line.layout == "u" else (False,), repeat=len(moved)):
        back = staying.union(compress(moved, sides)).difference(stations[-1])
        split = (([t for t in tasks if t not in back], [t for t in tasks if t in back]) for tasks in ordered)
        yield Balance(line, tuple(Station(tuple(front), tuple(rear)) for front, rear in split))
