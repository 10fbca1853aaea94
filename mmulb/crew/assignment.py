"""Who stands where if no task moves: the people for given stations that give the shortest cycle time."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from mmulb.crew.kernels.stations import NOWHERE, UNDER_CEILING, Rating, rate_teams
from mmulb.crew.packing import PackedLine
from mmulb.crew.teams import Team, teams_of_size
from mmulb.model.moves import best_pairs
from mmulb.runtime.arrays import pack

# Limits on the search among teams for shared stations. Past them, the answer is no longer proven.
_MOST_TEAMS_OF_A_SIZE, _MOST_TRIES = 2_000, 20_000
MOST_PAIRS_TO_WEIGH = 12_000


class Assignment(NamedTuple):
    """The best way found to put the people at stations whose tasks stay.

    `place` is that of every item, or None if no way was found. `is_exact` says that none is better.
    """

    place: np.ndarray | None
    cycle: float
    is_exact: bool


class Choice(NamedTuple):
    """A team for a station, which then holds from `need` up to `ceiling`."""

    need: float
    ceiling: float
    team: Team


def assign_people(packed: PackedLine) -> Assignment:
    """Staff the stations of `packed.home`, which must keep the precedence."""
    return _Assigning(packed).best()


def rate_stations(
    packed: PackedLine, place: np.ndarray, stations: Sequence[int], teams: Sequence[Team]
) -> np.ndarray:
    """[station, team]: the need and the ceiling. `place` is by block. Empty stations do not count."""
    rules, numbers, lists, rating = packed.rules, np.unique(place >> 1), pack(teams), Rating.new()
    spans = np.empty((len(stations), len(teams), 2))
    for station, row in zip(stations, spans, strict=True):
        blocks = np.flatnonzero(place >> 1 == numbers[station])
        rules.load[: len(blocks)] = 2 * blocks + place[blocks] % 2
        rate_teams(rules, len(blocks), station, station == len(numbers) - 1, lists, rating, row)
    return spans


class _Assigning:
    """Branch and bound over the teams of stations that may be shared, and a matching for all the others."""

    def __init__(self, packed: PackedLine) -> None:
        self.packed, self.is_exact, self._tries = packed, True, 0
        self._numbers = np.unique(packed.home >> 1)
        singles = [(profile,) for profile in range(len(packed.pace))]
        spans = rate_stations(packed, packed.home, range(len(self._numbers)), singles)
        self.needs = spans[:, packed.profile, 0]  # [station, person]
        self.shared = self._shared_stations() if packed.shares else {}
        self._cycle = math.inf
        self._teams: dict[int, list[int]] = {}

    def best(self) -> Assignment:
        self._choose(
            sorted(self.shared, key=lambda station: len(self.shared[station])),
            {},
            self.packed.bound,
            math.inf,
        )
        if self._cycle == math.inf:
            return Assignment(None, math.inf, self.is_exact)
        place = np.concatenate([self.packed.home, np.full(len(self.packed.profile), NOWHERE)])
        for station, people in (self._teams | self._lightest_matching()).items():
            place[self.packed.count + np.array(people)] = 2 * self._numbers[station]
        return Assignment(place, self._cycle, self.is_exact)

    def _shared_stations(self) -> dict[int, list[Choice]]:
        """Each station that several people could work, with all its choices from the fastest."""
        packed, shared = self.packed, {}
        station_of_task = np.repeat(packed.home >> 1, np.diff(packed.first_task))
        spare_people = len(packed.profile) - len(self._numbers)
        for station, number in enumerate(self._numbers):
            tasks = np.flatnonzero(station_of_task == number)
            able = [p for p in packed.profile.tolist() if packed.pace[p, tasks].all()]
            able.sort(key=lambda p: ((packed.mean[tasks] / packed.pace[p, tasks]).sum(), p))
            if not able:
                continue
            slowest = packed.mean[tasks] / packed.pace[:, tasks][able].min(axis=0)
            helpers = int((np.ceil(slowest / packed.bound) - 1).clip(0).sum())
            teams = [
                t for size in range(2, 2 + min(helpers, spare_people)) for t in self._teams_of(able, size)
            ]
            teams += teams_of_size(able, 1)
            spans = rate_stations(packed, packed.home, [station], teams)[0].tolist()
            choices = [
                Choice(need, ceiling * (1 - UNDER_CEILING), team)
                for (need, ceiling), team in zip(spans, teams, strict=True)
                if need < math.inf and max(need, packed.bound) <= ceiling * (1 - UNDER_CEILING)
            ]
            if any(len(choice.team) > 1 for choice in choices):
                shared[station] = sorted(choices)
        return shared

    def _teams_of(self, able: Sequence[int], size: int) -> list[Team]:
        teams = list(islice(teams_of_size(able, size), _MOST_TEAMS_OF_A_SIZE + 1))
        if len(teams) > _MOST_TEAMS_OF_A_SIZE:
            self.is_exact = False
            teams += [tuple(able[first : first + size]) for first in range(len(able) - size + 1)]
        return teams

    def _choose(
        self, open_stations: list[int], teams: dict[int, list[int]], floor: float, ceiling: float
    ) -> None:
        """Go on from these teams, which hold from `floor` up to `ceiling`."""
        taken = {person for people in teams.values() for person in people}
        free = [person for person in range(len(self.packed.profile)) if person not in taken]
        rest = [s for s in range(len(self._numbers)) if s not in self.shared]
        floor = max(
            floor, _shortest_matching(self.needs[np.ix_(rest, free)], floor, min(ceiling, self._cycle))
        )
        if not open_stations:
            if floor <= ceiling and floor < self._cycle:
                self._cycle, self._teams = floor, teams
            return
        station, *later = open_stations
        for choice, people in self._choices(station, free, floor):
            if max(floor, choice.need) >= self._cycle or max(floor, choice.need) > ceiling:
                return
            if len(free) - len(people) < len(rest) + len(later):
                continue
            self._tries += len(self._numbers) // 8 + 1
            if self._tries > _MOST_TRIES:
                self.is_exact = False
                return
            self._choose(
                later, teams | {station: people}, max(floor, choice.need), min(ceiling, choice.ceiling)
            )

    def _choices(self, station: int, free: Sequence[int], floor: float) -> Iterator[tuple[Choice, list[int]]]:
        of_profile: dict[int, list[int]] = {}
        for person in free:
            of_profile.setdefault(int(self.packed.profile[person]), []).append(person)
        for choice in self.shared[station]:
            if choice.ceiling >= floor:
                wanted = {profile: choice.team.count(profile) for profile in choice.team}
                people = [one for p, many in wanted.items() for one in of_profile.get(p, [])[:many]]
                if len(people) == len(choice.team):
                    yield choice, people

    def _lightest_matching(self) -> dict[int, list[int]]:
        """Of the ways to staff the other stations at the best cycle time, one with little work in all."""
        taken = {person for people in self._teams.values() for person in people}
        rest = [s for s in range(len(self._numbers)) if s not in self._teams]
        free = [person for person in range(len(self.packed.profile)) if person not in taken]
        needs = self.needs[np.ix_(rest, free)]
        fits = needs <= self._cycle
        pairs = _matching(fits)
        if len(self.packed.pace) > 1 and fits.sum() <= MOST_PAIRS_TO_WEIGH:
            # Every pair is worth more than all savings together, so that each station gets somebody.
            worth = (len(rest) + 2 - needs[fits] / (self._cycle or 1)) * 1e6
            cells = [(row, column) for row, column in np.argwhere(fits).tolist()]
            pairs = best_pairs(dict(zip(cells, map(int, worth), strict=True)))
        assert pairs is not None
        return {rest[row]: [free[column]] for row, column in pairs.items()}


def _shortest_matching(needs: np.ndarray, least: float, most: float) -> float:
    """The shortest cycle time from `least` to `most` at which each row has its own column, or infinity."""
    if _matching(needs <= least) is not None:
        return least
    cycles = np.unique(needs[(needs > least) & (needs <= most) & np.isfinite(needs)]).tolist()
    first = bisect_left(cycles, True, key=lambda cycle: _matching(needs <= cycle) is not None)
    return cycles[first] if first < len(cycles) else math.inf


def _matching(fits: np.ndarray) -> dict[int, int] | None:
    """A column for each row, by augmenting paths, or None. Sets of columns are bits."""
    columns_of = [int.from_bytes(row.tobytes(), "little") for row in np.packbits(fits, 1, "little")]
    column_of: dict[int, int] = {}
    row_of: dict[int, int] = {}
    unused = (1 << fits.shape[1]) - 1
    for start in range(len(fits)):
        queue, reached_from, seen = [start], {}, 0
        for row in queue:
            if ends := columns_of[row] & unused:
                break
            new, seen = columns_of[row] & ~seen, seen | columns_of[row]
            while new:
                column = new.bit_length() - 1
                new ^= 1 << column
                reached_from[column] = row
                queue.append(row_of[column])
        else:
            return None
        column = (ends & -ends).bit_length() - 1
        unused ^= 1 << column
        while row != start:
            row_of[column], column_of[row], column = row, column, column_of[row]
            row = reached_from[column]
        row_of[column], column_of[start] = start, column
    return column_of
