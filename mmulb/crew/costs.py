"""What a block is taken to cost each profile. That steers the beam, and bounds the cycle time."""

import numpy as np

from mmulb.crew.kernels.stations import NOWHERE
from mmulb.crew.packing import PackedLine

_MOST_CELLS = 2_000_000


def neighbours_cost(packed: PackedLine, cycle: float) -> np.ndarray:
    """[profile, block]: how much slower than the fastest they are at the blocks just before and after it.

    Whoever takes a block tends to take those too, so their own time at it tells only part of the cost.
    """
    links, cost = packed.blocks.links, np.zeros((packed.count, len(packed.pace)))
    if len(links.items) * len(packed.pace) <= _MOST_CELLS:
        time = np.minimum(packed.single_time.T, cycle)
        neighbours = np.diff(links.start[::2])
        slower = time - time.min(axis=1, keepdims=True)
        np.add.at(cost, np.repeat(np.arange(packed.count), neighbours), slower[links.items])
        cost /= np.cbrt(np.maximum(neighbours, 1))[:, None]
    return cost.T


def use_in(packed: PackedLine, places: np.ndarray) -> np.ndarray:
    """[profile, block]: the share of these partial shifts in which that profile does that block."""
    stations, people = places >> 1, len(packed.profile)
    rows = np.arange(len(places))[:, None]
    profile_at = np.zeros((len(places), people + 1), np.int64)
    profile_at[rows, stations[:, packed.count :]] = packed.profile
    row, block = np.nonzero(places[:, : packed.count] != NOWHERE)
    pairs = profile_at[row, stations[row, block]] * packed.count + block
    return np.bincount(pairs, minlength=packed.single_time.size).reshape(-1, packed.count) / len(places)


def time_prices(packed: PackedLine, rounds: int) -> tuple[np.ndarray, float]:
    """A price for each profile's time, and the bound on the cycle time that follows from them.

    Each block costs at least its cheapest price, and all people together can pay one cycle of their time.
    That holds for any prices. Raising those of the people in most demand raises the bound.
    """
    time, people = packed.least_time, np.bincount(packed.profile)
    prices = best_prices = np.ones(len(people))
    best, blocks = 0.0, np.arange(packed.count)
    for done in range(rounds):
        cheapest = (time * prices[:, None]).argmin(axis=0)
        work = np.bincount(cheapest, time[cheapest, blocks], len(people))
        bound = float(work @ prices / (people @ prices))
        if bound > best:
            best, best_prices = bound, prices
        if not bound:
            break
        prices = prices * np.exp(np.clip(work / people / bound - 1, -1, 1) / (3 + done / 2))
        prices /= prices.mean()
    return best_prices, best
