"""Which person stands at which station of a shift that was found. People stay where they usually are."""

import numpy as np

from mmulb.crew.assignment import MOST_PAIRS_TO_WEIGH, rate_stations
from mmulb.crew.kernels.stations import NOWHERE
from mmulb.crew.packing import PackedLine
from mmulb.model.moves import best_pairs

# What a person at a station is worth to the matching. Each outweighs any sum of those before it.
_LIGHTNESS, _STAYING, _STAFFED = 10**3, 10**6, 10**9


def teams_at_stations(
    packed: PackedLine, place: np.ndarray, cycle: float, origins: list[int | None]
) -> list[list[int]]:
    """Each station's people, by their places in the request. `origins` is as in a `Shift`."""
    now_at = {origin: station for station, origin in enumerate(origins) if origin is not None}
    usual = {person: now_at[was] for person, was in packed.request.usual.items() if was in now_at}
    teams = _teams_as_found(packed, place, usual, len(origins))
    if len(packed.pace) > 1 and any(person not in teams[station] for person, station in usual.items()):
        return _fewest_changes(packed, place, cycle, usual, teams)
    return teams


def _teams_as_found(
    packed: PackedLine, place: np.ndarray, usual: dict[int, int], stations: int
) -> list[list[int]]:
    """The search tells people apart only by their paces. Among equals, each gets their usual station."""
    seats: dict[int, list[int]] = {}
    members: dict[int, list[int]] = {}
    for person, profile, at in zip(
        packed.person, packed.profile.tolist(), place[packed.count :].tolist(), strict=True
    ):
        members.setdefault(profile, []).append(person)
        if at != NOWHERE:
            seats.setdefault(profile, []).append(at >> 1)
    teams: list[list[int]] = [[] for _ in range(stations)]
    for profile, open_seats in seats.items():
        others = []
        for person in members[profile]:
            if usual.get(person) in open_seats:
                open_seats.remove(usual[person])
                teams[usual[person]].append(person)
            else:
                others.append(person)
        for station, person in zip(sorted(open_seats), others, strict=False):
            teams[station].append(person)
    return [sorted(team) for team in teams]


def _fewest_changes(
    packed: PackedLine, place: np.ndarray, cycle: float, usual: dict[int, int], teams: list[list[int]]
) -> list[list[int]]:
    """The same stations staffed anew within the cycle time. A member of a team gives way only to an equal."""
    pins, profile_of = packed.request.pins, dict(zip(packed.person, packed.profile.tolist(), strict=True))
    seats = [(station, person) for station, team in enumerate(teams) for person in team if person not in pins]
    free = [person for person in sorted(profile_of) if person not in pins]
    if len(seats) * len(free) > MOST_PAIRS_TO_WEIGH:
        return teams
    blocks, singles = place[: packed.count], [(profile,) for profile in range(len(packed.pace))]
    needs = rate_stations(packed, blocks, range(len(teams)), singles)[:, :, 0]
    station_of_task = np.repeat(blocks >> 1, np.diff(packed.first_task))
    worth = {}
    for seat, (station, holder) in enumerate(seats):
        paces = packed.pace[:, station_of_task == station]
        fits = (paces == paces[profile_of[holder]]).all(axis=1)
        if len(teams[station]) == 1:
            fits |= needs[station] <= cycle
        for person in free:
            if fits[profile := profile_of[person]]:
                lightness = int(_LIGHTNESS * max(0, 1 - needs[station, profile] / cycle))
                worth[seat, person] = _STAFFED + _STAYING * (usual.get(person) == station) + lightness
    staffed = [[person for person in team if person in pins] for team in teams]
    for seat, person in best_pairs(worth).items():
        staffed[seats[seat][0]].append(person)
    return [sorted(team) for team in staffed]
