"""The tactics `polish`, `reheat` and `join_groups`, which improve a front by simulated annealing."""

from dataclasses import dataclass

from mmulb.search.kernels.anneal import Schedule
from mmulb.search.tactics.focus import Front
from mmulb.search.worker import Range, Worker


@dataclass(frozen=True)
class AnnealingTuning:
    """The temperatures and prices of annealing. Most are multiples of the price of one task group."""

    polish_heat: Range = (0.24, 0.6)
    polish_work: float = 110  # for each task; the length is the geometric mean of this and the effort
    reheat_heat: Range = (0.7, 1.7)
    coldest: float = 1 / 18
    excess_price: Range = (0.5, 5)  # of a tick of overload, in ticks of smoothness
    fault_price: float = 4
    shuffle: int = 150  # of 1,000 tries, how many let two stations trade places
    # Of 128 tries, how many are chains. They gain most, but only single transfers move a bundle whole.
    chains: Range = (110, 124)
    chains_with_rules: Range = (60, 124)
    joining_price: Range = (1, 10)  # of a group when joining, in a station's mean idle time
    joining_heat: Range = (0.2, 0.45)
    joining_coldest: float = 0.1
    joining_excess_price: Range = (3, 30)  # of an overload by one mean task


TUNING = AnnealingTuning()


class Annealing:
    """Improves one front by moving tasks between the stations of its balances."""

    def __init__(self, front: Front) -> None:
        self.front = front

    def polish(self, worker: Worker) -> None:
        """Short and cool attempts gain most, for as long as they gain."""
        length = (self.front.effort(worker) * TUNING.polish_work * self.front.tasks) ** 0.5
        self._anneal(worker, worker.draw(TUNING.polish_heat), length)

    def reheat(self, worker: Worker) -> None:
        """Longer and hotter, to get away from a balance that polishing cannot improve."""
        self._anneal(worker, worker.draw(TUNING.reheat_heat), self.front.effort(worker))

    def join_groups(self, worker: Worker) -> None:
        """Seek fewer groups than any balance has, however rough the line gets."""
        front = self.front
        price = front.mean_idle * worker.draw(TUNING.joining_price)
        task_time = max(float(front.line.time.mean()), 1.0)
        schedule = Schedule.new(
            length=front.effort(worker),
            hottest=price * worker.draw(TUNING.joining_heat),
            coldest=price * TUNING.joining_coldest,
            group_price=price,
            excess_price=price / task_time * worker.draw(TUNING.joining_excess_price),
            fault_price=price * TUNING.fault_price,
            shuffle=TUNING.shuffle,
            chains=self._chains(worker),
        )
        worker.anneal(front.entries[0].balance, schedule, front.findings.archive)

    def _anneal(self, worker: Worker, heat: float, length: float) -> None:
        entry, price = self.front.focus(worker)
        schedule = Schedule.new(
            length=length,
            hottest=price * heat,
            coldest=price * TUNING.coldest,
            group_price=price,
            excess_price=worker.draw(TUNING.excess_price),
            fault_price=price * TUNING.fault_price + entry.smoothness,
            shuffle=TUNING.shuffle,
            chains=self._chains(worker),
        )
        worker.anneal(entry.balance, schedule, self.front.findings.archive)

    def _chains(self, worker: Worker) -> int:
        return int(worker.draw(TUNING.chains_with_rules if worker.line.limits.has_rules else TUNING.chains))
