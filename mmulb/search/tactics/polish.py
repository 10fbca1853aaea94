"""The tactic `polish`: simulated annealing from a balance of the front. Short and cool attempts gain most."""

from dataclasses import dataclass

from mmulb.search.kernels.anneal import Schedule
from mmulb.search.tactics.focus import Front
from mmulb.search.worker import Range, Worker


@dataclass(frozen=True)
class PolishTuning:
    """The length, temperatures and prices of annealing. Most are multiples of the price of one task group."""

    work: float = 110  # for each task; the length is the geometric mean of this and the usual effort
    heat: Range = (0.24, 0.6)
    coldest: float = 1 / 18
    excess_price: Range = (0.5, 5)  # of a tick of overload, in ticks of smoothness
    fault_price: float = 4
    shuffle: int = 150  # of 1,000 tries, how many let two stations trade places
    # Of 128 tries, how many are chains. They gain most, but only single transfers move a bundle whole.
    chains: Range = (110, 124)
    chains_with_rules: Range = (60, 124)


TUNING = PolishTuning()


def polish(front: Front, worker: Worker) -> None:
    entry, price = front.focus(worker)
    schedule = Schedule.new(
        length=(front.effort(worker) * TUNING.work * front.tasks) ** 0.5,
        hottest=price * worker.draw(TUNING.heat),
        coldest=price * TUNING.coldest,
        group_price=price,
        excess_price=worker.draw(TUNING.excess_price),
        fault_price=price * TUNING.fault_price + entry.smoothness,
        shuffle=TUNING.shuffle,
        chains=int(worker.draw(TUNING.chains_with_rules if worker.line.limits.has_rules else TUNING.chains)),
    )
    worker.anneal(entry.balance, schedule, front.findings.archive)
