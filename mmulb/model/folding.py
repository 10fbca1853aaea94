"""Where the stations stand on the floor. Pictures and sheets all follow this, so that they agree.

Past the last crossover, nothing ties a station to a leg. There the line is folded at its middle, which
changes neither the product's path nor anyone's work. The rule for allowed stations does tie them, so a line
that has it is left as it is numbered.
"""

from itertools import zip_longest
from typing import Literal, NamedTuple

from mmulb.model.balance import Balance

Side = Literal["front", "back", "crossover", "bend", "straight"]


class Row(NamedTuple):
    """The numbers of the stations that face each other. A crossover, and the bend, are on both legs."""

    front: int | None
    back: int | None

    @property
    def stations(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys(filter(None, self)))


def fold(balance: Balance) -> list[Row]:
    """The rows from the entrance to the bend."""
    numbers = range(1, len(balance.stations) + 1)
    if balance.instance.layout == "straight":
        return [Row(number, None) for number in numbers]
    returning = {k for k, station in enumerate(balance.stations, 1) if station.back and not station.front}
    if balance.instance.rules.allowed_stations:
        spanning = {*balance.crossovers, numbers[-1]}
        return [
            Row(k, k) if k in spanning else Row(None, k) if k in returning else Row(k, None) for k in numbers
        ]
    rows, last = [], 0
    for crossover in balance.crossovers:
        between = range(last + 1, crossover)
        legs = [k for k in between if k not in returning], [k for k in between if k in returning]
        rows += [*(Row(*pair) for pair in zip_longest(*legs)), Row(crossover, crossover)]
        last = crossover
    inner = [number for number in balance.flow_order if number > last]
    return rows + [Row(inner[depth], inner[-1 - depth]) for depth in range((len(inner) + 1) // 2)]


def sides(balance: Balance) -> dict[int, Side]:
    """Where each station stands, by its number."""
    found: dict[int, Side] = {}
    crossing = set(balance.crossovers)
    for row in fold(balance):
        for number in row.stations:
            if balance.instance.layout == "straight":
                found[number] = "straight"
            elif row.front == row.back:
                found[number] = "crossover" if number in crossing else "bend"
            else:
                found[number] = "front" if number == row.front else "back"
    return found


SIDE_WORDS: dict[Side, str] = {
    "front": "on the entrance leg",
    "back": "on the exit leg",
    "crossover": "on both legs",
    "bend": "at the bend",
    "straight": "on the line",
}
