"""Which station an option means. It takes an operator's name as printed, or a station's number as ever."""

import re
from collections.abc import Sequence

from mmulb.cli.options import listed
from mmulb.cli.session import say
from mmulb.cli.what_if.balance_io import TODAY, Start
from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.reading.tables.values import read_stations

_MOST_LISTED = 12


def stations_given(flag: str, texts: Sequence[str], start: Start) -> list[int]:
    balance, stations = start.require_balance(), []
    for text in texts:
        is_one_name = _called(balance, text) and not read_stations(text)
        for item in [text] if is_one_name else listed(text) or [text]:
            numbers = read_stations(item)
            stations += [station_numbered(flag, number, start, balance) for number in numbers]
            if not numbers:
                stations.append(station_named(flag, item, balance))
    return stations


def station_named(flag: str, name: str, balance: Balance) -> int:
    if station := _called(balance, name):
        return station
    names = [balance.name_of(number) for number in balance.flow_order]
    more = ", ..." if len(names) > _MOST_LISTED else ""
    raise InputError(
        f"{flag} takes a station's operator, and there is no {name!r}. "
        f"The line has {', '.join(names[:_MOST_LISTED])}{more}."
    )


def station_numbered(flag: str, number: int, start: Start, balance: Balance) -> int:
    """A bare number is the file's own for today's line, and otherwise counts positions from the entrance.

    `balance` is the start after any edits, with its names as labels.
    """
    first, namesake = start.require_balance(), _called(balance, str(number))
    own = {at: first.station_of[task] for task, at in start.instance.current_stations.items()}
    if start.title == TODAY and any(at != station for at, station in own.items()):
        station = station_named(flag, first.names[own[number] - 1] if number in own else str(number), balance)
    else:
        station = number if number <= len(balance.stations) else namesake or number
    if namesake not in (None, station) and 1 <= station <= len(balance.stations):
        say(
            f"warning: {flag} {number} counts stations, and so means {balance.name_of(station)}. "
            f"For Operator {number}, write op{number}."
        )
    return station


def _called(balance: Balance, name: str) -> int | None:
    """`Packing`, `OP10`, `Operator 3`, `op3` or `3`. Each of those who share a station stands for it."""
    wanted = name.strip().casefold()
    names = [known.casefold() for known in balance.names]
    if wanted in names:
        return names.index(wanted) + 1
    if not (given := re.fullmatch(r"(?:op|operators?)? ?([0-9]{1,9})(?:–[0-9]+)?", wanted)):
        return None
    for station, known in enumerate(names, 1):
        span = re.fullmatch(r"([0-9]{1,9})(?:–([0-9]{1,9}))?", known)
        if span and int(span[1]) <= int(given[1]) <= int(span[2] or span[1]):
            return station
    return None
