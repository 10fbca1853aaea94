"""A balance follows its line: the same stations after the line's data have changed."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from mmulb.errors import InputError
from mmulb.model.balance import Balance, Launch
from mmulb.model.instance import Instance
from mmulb.model.launch import checked_launch
from mmulb.model.placing import with_tasks_placed
from mmulb.model.station import Station
from mmulb.model.stretches import nested_order, stations_on


def carry_over(
    balance: Balance,
    line: Instance,
    *,
    renamed: Mapping[str, str] | None = None,
    place_again: Collection[str] = (),
    split_from: Mapping[str, str] | None = None,
) -> Balance:
    """The same stations on a changed line, even if they now break it.

    Tasks keep their operator, leg and order, and operators their names and their number. A task that is gone
    leaves its station, which stays even if it is then empty. A new task goes where the precedence allows and
    it overloads least, and is listed in `new_tasks`. The plan is kept if it fits the places and the mix.
    Where fixed benches were reordered, each operator's order of work follows them.

    balance: the stations as they are.
    line: the line as it is now.
    renamed: the new id of each task whose id has changed.
    place_again: ids in `line` of tasks to place as if they were new.
    split_from: for each new task that was part of another, that task. It follows it at the same station.
    """
    if not isinstance(balance, Balance) or not isinstance(line, Instance):
        raise InputError("carry_over takes a balance, and then the changed line.")
    new_id = _new_ids(balance.instance, line, renamed or {})

    parts: dict[str, list[str]] = {}
    for part, whole in (split_from or {}).items():
        if part in line.index and part not in new_id.values():
            parts.setdefault(whole, []).append(part)

    def staying(tasks: tuple[str, ...]) -> tuple[str, ...]:
        ids = (new_id[task] for task in tasks if task in new_id and new_id[task] not in place_again)
        return tuple(part for task in ids for part in (task, *parts.get(task, ())))

    kept = [Station(staying(station.front), staying(station.back)) for station in balance.stations]
    known = {task for station in kept for task in station.tasks}.difference(staying(balance.new_tasks))
    carried = Balance(
        line,
        with_tasks_placed(line, kept, balance.operators),
        balance.labels,
        head_counts=balance.operators,
        new_tasks=tuple(task for task in line.index if task not in known),
    )
    labels = balance.labels if carried.names == balance.names else balance.names
    carried = replace(carried, labels=labels)
    if balance.instance.cell:
        carried = _following_benches(carried)
    return replace(carried, launch=_fitting_launch(balance, carried))


def with_racks_of(before: Balance, after: Balance) -> Balance:
    """`after` with as much of the plan of `before` as still fits.

    A new mix gets a level sequence. Where the places have changed, a rack stays if its task still ends one.
    """
    if before.launch is None:
        return replace(after, launch=None)
    spare, variation = before.launch.spare, before.launch.variation
    if not _have_same_places(before, after):
        racks = {place.tasks[-1:]: pieces for place, pieces in zip(before.places, spare, strict=False)}
        spare = tuple(racks.get(place.tasks[-1:], 0) for place in after.places[:-1])
    try:
        return replace(
            after, launch=checked_launch(after, _renamed_sequence(before, after), spare, variation)
        )
    except InputError:
        return replace(after, launch=checked_launch(after, None, spare, variation))


def _following_benches(balance: Balance) -> Balance:
    """Where benches were moved, their operators go with them, unless two loops would then cross."""
    line = balance.instance
    if line.cell is None or balance.path == line.cell.order:
        return balance
    order = nested_order(line.cell, [station.tasks for station in balance.stations], line.layout)
    if order is None or len(order) < len(balance.stations):
        return balance
    station_of = {task: k for k, place in enumerate(order, 1) for task in balance.stations[place].tasks}
    names = tuple(balance.names[place] for place in order)
    followed = replace(
        balance,
        stations=stations_on(line.cell, station_of, len(order), line.layout),
        labels=(),
        head_counts=tuple(balance.operators[place] for place in order),
    )
    return replace(followed, labels=names) if balance.labels or followed.names != names else followed


def _new_ids(before: Instance, after: Instance, renamed: Mapping[str, str]) -> dict[str, str]:
    """The id that each task has now, if it is still there. One whose id another task took is not."""
    taken = set(renamed.values())
    new_id = {task: task for task in before.index if task not in taken} | dict(renamed)
    return {old: new for old, new in new_id.items() if new in after.index}


def _have_same_places(before: Balance, after: Balance) -> bool:
    return [place.station for place in before.places] == [place.station for place in after.places]


def _fitting_launch(before: Balance, after: Balance) -> Launch | None:
    if before.launch is None or not _have_same_places(before, after):
        return None
    _, spare, variation = before.launch
    try:
        return checked_launch(after, _renamed_sequence(before, after), spare, variation)
    except InputError:
        return None


def _renamed_sequence(before: Balance, after: Balance) -> list[str]:
    """The sequence of `before`, with the names that its models have in `after`."""
    assert before.launch is not None
    old, new = ([model.name for model in balance.instance.models] for balance in (before, after))
    renamed = {was: now for was, now in zip(old, new, strict=False) if was not in new and now not in old}
    return [renamed.get(model, model) for model in before.launch.sequence]
