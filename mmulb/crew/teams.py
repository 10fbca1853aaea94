"""The teams that could share a station with a long task. A team lists its people's profiles."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

Team = tuple[int, ...]


def team_times(pace: np.ndarray, mean: np.ndarray, teams: Sequence[Team]) -> np.ndarray:
    """[team, task]: the time at their mean pace, or infinity unless all can do it."""
    times = np.full((len(teams), len(mean)), math.inf)
    for row, team in zip(times, teams, strict=True):
        profiles, people = np.unique(team, return_counts=True)
        paces = pace[profiles]
        np.divide(mean * len(team), people @ paces, out=row, where=paces.all(axis=0))
    return times


def teams_of_size(people: Sequence[int], size: int) -> Iterator[Team]:
    """Every different team of so many of these people, who are given by their profiles in rising order."""
    chosen = list(range(size))
    while size <= len(people):
        yield tuple(people[place] for place in chosen)
        for member in reversed(range(size)):
            # The next person of another profile, if enough people are left after them.
            place, last = chosen[member], len(people) - size + member
            while place <= last and people[place] == people[chosen[member]]:
                place += 1
            if place <= last:
                chosen[member:] = range(place, place + size - member)
                break
        else:
            return


def likely_teams(
    pace: np.ndarray, profile: np.ndarray, mean: np.ndarray, shortest_cycle: float, largest: int, most: int
) -> tuple[list[Team], bool]:
    """At most `most` teams of two or more, and whether those are all that could ever share a station."""
    teams: list[Team] = []
    for size in range(2, largest + 1):
        of_size = list(islice(teams_of_size(profile.tolist(), size), most + 1))
        if len(teams) + len(of_size) > most:
            similar = _similar_people(pace, profile, mean, shortest_cycle, size)
            return teams + list(islice(dict.fromkeys(islice(similar, 4 * most)), most)), False
        teams += of_size
    return teams, True


def _similar_people(
    pace: np.ndarray, profile: np.ndarray, mean: np.ndarray, shortest_cycle: float, smallest: int
) -> Iterator[Team]:
    """For each long task, people who are next to each other in their pace at it, as many as it may need."""
    for task in np.argsort(-mean, kind="stable"):
        ranked = sorted((p for p in profile.tolist() if pace[p, task]), key=lambda p: -pace[p, task])
        for first, fastest in enumerate(ranked):
            needed = math.ceil(mean[task] / pace[fastest, task] / shortest_cycle)
            for size in range(max(smallest, needed - 1), needed + 1):
                if first + size <= len(ranked):
                    yield tuple(sorted(ranked[first : first + size]))
