"""What a line with fixed benches would gain if it were rebuilt, and how much would have to move."""

import threading
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from mmulb.errors import InfeasibleError, NotFoundError
from mmulb.model.balance import Balance
from mmulb.model.benches import tasks_relocated
from mmulb.model.instance import Instance
from mmulb.model.plurals import count
from mmulb.solve import solve
from mmulb.studies.arranging import arrange
from mmulb.studies.wording import growth_text

# Fixed budgets of work, so that the answer is the same each time. Each takes about half a second.
_ARRANGING_ITERATIONS, _SOLVING_ITERATIONS = 50, 300
# A gain under this share is not worth a sentence.
_LEAST_GAIN = 0.001


@dataclass(frozen=True)
class Rebuilding:
    """The fastest balances found for one head count: on the benches as they stand, and on a rebuilt line.

    `leaner` is a rebuilt line that keeps the balance's own cycle time with `operators_saved` fewer operators
    than the benches need. It is None if there is no such saving.
    """

    kept: Balance
    rebuilt: Balance
    operators_saved: int = 0
    leaner: Balance | None = None

    @property
    def gain(self) -> float:
        """How much faster the rebuilt line is by its mean loads, as a share."""
        return max(self.kept.instance.cycle / self.rebuilt.instance.cycle - 1, 0)

    @property
    def relocated(self) -> tuple[str, ...]:
        """The tasks that stand at another place in `rebuilt`."""
        return tasks_relocated(self.kept, self.rebuilt)

    @property
    def sentence(self) -> str:
        """All of it, for a planner."""
        takt = self.kept.instance.demand_takt or 0
        if self.leaner:
            gain = f"save {count(self.operators_saved, 'operator')}"
        elif self.rebuilt.instance.cycle <= takt < self.kept.instance.cycle:
            gain = (
                f"make it {growth_text(self.gain)} faster, so that these operators' mean loads fit the takt"
            )
        elif self.gain >= _LEAST_GAIN:
            gain = f"make it {growth_text(self.gain)} faster, but would save no operator at this cycle time"
        else:
            return "A short search found nothing to gain by rebuilding the line."
        moved = count(len(tasks_relocated(self.kept, self.leaner or self.rebuilt)), "task")
        return f"Rebuilding the line could {gain}. For that, {moved} would be set up at another place."


def study_rebuilding(balance: Balance, stop: threading.Event | None = None) -> Rebuilding:
    """What this balance's operators could gain if its benches might stand in any order.

    balance: of a line with benches.
    stop: when it is set, the searches return what they have.

    Raises InfeasibleError or NotFoundError if so many operators cannot work the benches within the rules.
    """
    line, operators = balance.instance, balance.head_count
    search = partial(solve, stations_only=True, iterations=_SOLVING_ITERATIONS, stop=stop)

    def rebuilt_for(head_count: int) -> Instance:
        if not line.spots:  # without measures a walk does not depend on the order, so the free search will do
            return line.replace(cell=None)
        return arrange(line, head_count, iterations=_ARRANGING_ITERATIONS, stop=stop)

    kept, other = search(line, stations=operators).recommended, rebuilt_for(operators)
    rebuilt = search(other, stations=operators, initial=None if other.cell else kept).recommended
    with suppress(InfeasibleError, NotFoundError):  # the cycle time may be too short for any balance
        fewest = search(line).fewest_operators
        if (fewest - 1) * line.cycle >= line.total_time:
            leaner = search(rebuilt_for(fewest - 1)).recommended
            if leaner.head_count < fewest:
                return Rebuilding(kept, rebuilt, fewest - leaner.head_count, leaner)
    return Rebuilding(kept, rebuilt)


def rebuilding_sentence(balance: Balance, stop: threading.Event | None = None) -> str:
    """What rebuilding would gain. Nothing on a line without benches, or if there is nothing to compare."""
    if balance.instance.cell and balance.instance.total_time:
        with suppress(InfeasibleError, NotFoundError):
            return study_rebuilding(balance, stop).sentence
    return ""
