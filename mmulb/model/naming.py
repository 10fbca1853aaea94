"""What stations are called.

The library, the rules and saved documents number them from the mouth of the U to the bend. A planner sees
that number only in the rule for allowed stations, as a *position*. Everywhere else they see an operator's
name: their own label, or a number in the order in which the product first meets the operators.
"""

from collections.abc import Iterable, Sequence

from mmulb.model.station import Station


def flow_order(stations: Sequence[Station]) -> tuple[int, ...]:
    """The stations' numbers in the order in which the product first meets them."""
    numbers = range(1, len(stations) + 1)
    going_in = [number for number in numbers if stations[number - 1].front or not stations[number - 1].back]
    return (*going_in, *sorted(set(numbers).difference(going_in), reverse=True))


def names_in_flow(order: Sequence[int], operators: Sequence[int]) -> tuple[str, ...]:
    """For each station, `3`, or `3–4` where two operators share it."""
    names, met = {}, 0
    for number in order:
        first, met = met + 1, met + operators[number - 1]
        names[number] = str(met) if first == met else f"{first}–{met}"
    return tuple(names[number] for number in sorted(names))


def title(*names: str) -> str:
    """`Operator 3`, `Operators 1, 3–4`, or the planner's own labels as they are."""
    if not all(name.replace("–", "").isdecimal() for name in names):
        return ", ".join(names if len(names) == 1 else map(title, names))
    is_one = len(names) == 1 and names[0].isdecimal()
    return ("Operator " if is_one else "Operators ") + ", ".join(names)


def name_positions(numbers: Iterable[int]) -> str:
    """`position 2 from the entrance`: stations as the rule for allowed stations counts them."""
    present = set(numbers)
    noun = "positions" if len(present) > 1 else "position"
    return f"{noun} {number_ranges(present)} from the entrance"


def name_stations(numbers: Iterable[int]) -> str:
    """`station 2`, or `stations 1, 3-6`: for a caller who gave the library's own numbers."""
    present = set(numbers)
    noun = "stations" if len(present) > 1 else "station"
    return f"{noun} {number_ranges(present)}"


def number_ranges(numbers: Iterable[int]) -> str:
    """`1, 3-6`."""
    present = set(numbers)
    starts = sorted(n for n in present if n - 1 not in present)
    ends = sorted(n for n in present if n + 1 not in present)
    return ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in zip(starts, ends, strict=True))
