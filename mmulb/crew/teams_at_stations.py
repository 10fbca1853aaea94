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
        for station, person in _fewest_changes(packed, place, cycle, usual, teams).items():
            teams[station] = [person]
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
) -> dict[int, int]:
    """A person for each station of one, within the same cycle time. Teams and pinned people stay."""
    stations = [s for s, team in enumerate(teams) if len(team) == 1 and team[0] not in packed.request.pins]
    settled = {person for s, team in enumerate(teams) if s not in stations for person in team}
    profile_of = dict(zip(packed.person, packed.profile.tolist(), strict=True))
    free = [person for person in sorted(profile_of) if person not in settled]
    if len(stations) * len(free) > MOST_PAIRS_TO_WEIGH:
        return {}
    singles = [(profile,) for profile in range(len(packed.pace))]
    needs = rate_stations(packed, place[: packed.count], stations, singles)[:, :, 0]
    worth = {}
    for station, row in zip(stations, needs.tolist(), strict=True):
        for person in free:
            need = row[profile_of[person]]
            if need <= cycle or teams[station] == [person]:
                lightness = int(_LIGHTNESS * (1 - need / cycle))
                worth[station, person] = _STAFFED + _STAYING * (usual.get(person) == station) + lightness
    return best_pairs(worth)
