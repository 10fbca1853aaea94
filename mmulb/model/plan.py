"""A plan: a balance with its launch sequence and spare pieces, and what the line then really makes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from mmulb.model.balance import Balance, Launch
from mmulb.model.instance import Instance
from mmulb.model.sequence import mix_factor

if TYPE_CHECKING:
    import pandas as pd

_ROUNDING = 1e-9


def runs_as_balanced(line: Instance) -> bool:
    """With one model, fixed times and no machines, the real cycle time is just the highest load."""
    return len(line.ticks.demanded) <= 1 and not any(t.deviation or t.machine_time for t in line.tasks)


def needs_plan(line: Instance) -> bool:
    """Whether a balance that keeps the cycle time still leaves open how much of the demand it makes."""
    return line.takt is not None or not runs_as_balanced(line)


def keeps_up(time_per_piece: float, line: Instance) -> bool:
    """Whether a piece so often meets the demand. Never, on a line that has no demand."""
    takt = line.demand_takt
    return takt is not None and time_per_piece <= takt * (1 + _ROUNDING)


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
        made = f"{self.output:.1%} of the demand"
        if not self.has_demand:
            made = f"a piece every {self.real_cycle_time:.5g}"
        return f"<{type(self).__name__}: {self.spare_pieces} spare, {made}>"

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

    @cached_property
    def mix_factor(self) -> float:
        """The lowest of a model's share of the sequence over its share of the demand."""
        return mix_factor(self.balance.instance, self.sequence)

    @property
    def has_demand(self) -> bool:
        """False for a line that never had a cycle time. Such a line gets no verdict."""
        return self.balance.instance.demand_takt is not None

    @property
    def output(self) -> float:
        """What the line makes, as a share of the demand. Without a demand, of a piece every cycle time."""
        line = self.balance.instance
        return (line.demand_takt or line.cycle) / self.real_cycle_time * self.mix_factor

    @property
    def meets_demand(self) -> bool:
        """With varying times, the whole interval must. False where there is no demand to meet."""
        slowest = self.interval[1] if self.interval else self.real_cycle_time
        return keeps_up(max(slowest, self.fixed_cycle_time) / self.mix_factor, self.balance.instance)


@dataclass(frozen=True, kw_only=True)
class Choice:
    """Why `plan` chose one balance of a result, and what it found for the others.

    `place` is the balance's index in `result.balances`. It is None if a further search found the balance.
    `rated` has the best plan found for each of the result's balances, or None for one that was not tried.
    """

    reason: str
    place: int | None
    rated: tuple[Plan | None, ...] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Plans:
    """The best plan found for each number of spare pieces, fewest first.

    `usual` is what they improve on: the given balance in one-piece flow, with a level sequence.
    `chosen` is the place of the plan that a planner picked, if any.
    `choice` is there if the balance was chosen from a result.
    """

    plans: tuple[Plan, ...]
    usual: Plan
    seed: int = 1
    seconds: float = 0
    chosen: int | None = None
    choice: Choice | None = field(default=None, compare=False)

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
    def balance(self) -> Balance:
        """The balance that was given or chosen, before any task was moved."""
        return replace(self.usual.balance, launch=None)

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


AnyPlan = TypeVar("AnyPlan", bound=Plan)


def up_to_recommended(plans: Sequence[AnyPlan]) -> list[AnyPlan]:
    """The plans that have no more spare pieces than the recommended one."""
    last = Plans(plans=tuple(plans), usual=plans[0]).recommended
    return [plan for plan in plans if plan.spare_pieces <= last.spare_pieces]
