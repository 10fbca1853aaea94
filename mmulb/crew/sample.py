"""A made-up crew for any balance, to try things with."""

import random

from mmulb.model.balance import Balance
from mmulb.model.crew import MOST_PEOPLE, Crew, Person

_OWN_PACES, _NEIGHBOURS_PACES, _OTHER_PACES = (1, 1, 1.1), (0.75, 0.9, 1), (0, 0, 0.5, 0.75, 1)


def sample_crew(balance: Balance) -> Crew:
    """P1, P2 and so on. Each knows their own station well, the next ones fairly, and some of the others.

    One task is known to a single person, as is usual in a plant.
    """
    dice, order = random.Random(1), balance.flow_order
    stations = [number for number in order for _ in range(balance.operators[number - 1])][:MOST_PEOPLE]
    longest = max(balance.station_of, key=balance.instance.mean_times.__getitem__)
    people = []
    for person, own in enumerate(stations, 1):
        paces: dict[str, float] = {}
        for number, station in enumerate(balance.stations, 1):
            choices = {0: _OWN_PACES, 1: _NEIGHBOURS_PACES}.get(abs(number - own), _OTHER_PACES)
            paces |= dict.fromkeys(station.tasks, dice.choice(choices))
        if balance.station_of[longest] != own:
            paces[longest] = 0
        people.append(Person(f"P{person}", tasks=paces))
    return Crew(people)
