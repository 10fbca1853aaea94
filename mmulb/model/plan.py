"""A plan: a balance with its launch sequence and spare pieces, and what the line then really makes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from mmulb.model.balance import Balance, Launch
from mmulb.model.instance import Instance

if TYPE_CHECKING:
    import pandas as pd

_ROUNDING = 1e-9


def needs_plan(line: Instance) -> bool:
    """One model with fixed times runs just as it is balanced."""
    return len(line.ticks.demanded) > 1 or any(task.deviation for task in line.tasks)


def keeps_up(cycle_time: float, line: Instance) -> bool:
    return cycle_time <= line.cycle * (1 + _ROUNDING)


@dataclass(frozen=True, kw_only=True)
class Plan:
    """How a balance is run, which is its `launch`, and the long-run mean time between two finished pieces.

    Where task times vary, `real_cycle_time` is a mean with the 95% `interval`. Otherwise there is no
    interval, and it equals `fixed_cycle_time`.
    """

    balance: Balance
    launch: Launch
    real_cycle_time: float
    fixed_cycle_time: float
    interval: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        if self.balance.launch != self.launch:
            object.__setattr__(self, "balance", replace(self.balance, launch=self.launch))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.spare_pieces} spare, {self.output:.1%} of the demand>"

    @property
    def sequence(self) -> tuple[str, ...]:
        """The models in the order in which they are launched, over and over."""
        return self.launch.sequence

    @property
    def spare(self) -> tuple[int, ...]:
        """The spare pieces in each gap between `balance.places`."""
        return self.launch.spare

    @property
    def spare_pieces(self) -> int:
        return sum(self.spare)

    @property
    def variation(self) -> float:
        return self.launch.variation

    @property
    def output(self) -> float:
        """What the line makes, as a share of the demand."""
        return self.balance.instance.cycle / self.real_cycle_time

    @property
    def meets_demand(self) -> bool:
        """With varying times, the whole interval must."""
        slowest = self.interval[1] if self.interval else self.real_cycle_time
        return keeps_up(max(slowest, self.fixed_cycle_time), self.balance.instance)


@dataclass(frozen=True, kw_only=True)
class Plans:
    """The best plan found for each number of spare pieces, fewest first.

    `usual` is what they improve on: the given balance in one-piece flow, with a level sequence.
    `chosen` is the place of the plan that a planner picked, if any.
    """

    plans: tuple[Plan, ...]
    usual: Plan
    seed: int = 1
    seconds: float = 0
    chosen: int | None = None

    def __iter__(self) -> Iterator[Plan]:
        return iter(self.plans)

    def __len__(self) -> int:
        return len(self.plans)

    def __getitem__(self, place: int) -> Plan:
        return self.plans[place]

    @property
    def instance(self) -> Instance:
        return self.usual.balance.instance

    @property
    def variation(self) -> float:
        return self.usual.variation

    @property
    def recommended(self) -> Plan:
        """The plan that meets the demand with the fewest spare pieces, or else the one with most output."""
        meeting = (plan for plan in self.plans if plan.meets_demand)
        return next(meeting, None) or max(self.plans, key=lambda plan: plan.output)

    @property
    def picked(self) -> Plan:
        """The chosen plan, or else the recommended one."""
        return self.recommended if self.chosen is None else self.plans[self.chosen]

    def to_frame(self) -> pd.DataFrame:
        """One row for each plan."""
        import pandas as pd  # slow to import, and the command line rarely needs it

        columns = ["spare_pieces", "real_cycle_time", "output", "meets_demand", "sequence", "spare"]
        return pd.DataFrame([[getattr(plan, name) for name in columns] for plan in self], columns=columns)

    def _repr_html_(self) -> str:
        return self.to_frame().to_html(index=False)
