"""What a search for shifts is asked."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from mmulb.model.balance import Balance
from mmulb.model.crew import Person
from mmulb.model.instance import Instance


@dataclass(frozen=True, kw_only=True)
class Request:
    """What a search for shifts is asked: the line, the people, and the limits on what may change.

    Stations are those of `start`, from 1. People are told by their place in `people`.

    line: with standard times.
    people: those who are present.
    start: the balance that moves are counted from, if any.
    most_moves: no shift with more is wanted.
    pins: for some people, the station that they must work.
    usual: for some people, the station that they keep unless the cycle time needs them elsewhere.
    vacated: stations whose operator is away, so that all their tasks count as moved.
    locked: stations that keep exactly their tasks.
    floor: no shorter cycle time is wanted.
    seeks_fastest: whether to seek the fastest shift too, however many tasks it moves.
    """

    line: Instance
    people: Sequence[Person]
    start: Balance | None = None
    most_moves: int | None = None
    pins: Mapping[int, int] = field(default_factory=dict)
    usual: Mapping[int, int] = field(default_factory=dict)
    vacated: Collection[int] = ()
    locked: Collection[int] = ()
    floor: float = 0
    seeks_fastest: bool = True
