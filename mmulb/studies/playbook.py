"""The playbook: for each head count, who works where, what the line really makes, and its plan."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from mmulb.errors import InputError
from mmulb.flow.verdict import pieces_an_hour
from mmulb.model.balance import Balance
from mmulb.model.benches import tasks_relocated
from mmulb.model.instance import Instance
from mmulb.model.plan import Plan
from mmulb.model.plurals import count
from mmulb.model.result import Result
from mmulb.studies.takt import TaktStudy

if TYPE_CHECKING:
    import pandas as pd

# A further operator who raises the output by less than this share is of no use.
LEAST_GAIN = 0.005


@dataclass(frozen=True)
class HeadCount:
    """The line with one number of operators.

    result: its balances at the shortest cycle time found, with what is proven about that.
    plan: the one of them that makes most, with its launch sequence and spare pieces.
    """

    result: Result
    plan: Plan

    def __repr__(self) -> str:
        return f"<HeadCount: {count(self.operators, 'operator')}, a piece every {self.time_a_piece:.5g}>"

    @property
    def balance(self) -> Balance:
        """Who does what. It carries the plan's launch, and on measured benches each operator's `loops`."""
        return self.plan.balance

    @property
    def operators(self) -> int:
        return self.balance.head_count

    @property
    def time_a_piece(self) -> float:
        """The mean time between two finished pieces."""
        return self.plan.real_cycle_time

    @property
    def pieces_an_hour(self) -> float | None:
        """None if the line's unit of time is not known."""
        return pieces_an_hour(self.balance.instance, self.time_a_piece)

    @property
    def output(self) -> float | None:
        """The share of the demand that it covers. None for a line without a demand."""
        return self.plan.output if self.plan.has_demand else None

    @property
    def pieces_covered(self) -> int | None:
        """The highest demand that it covers in the line's working time, if that is known."""
        line = self.balance.instance
        if line.working_time is None:
            return None
        return math.floor(round(line.working_time / self.time_a_piece * self.plan.mix_factor, 6))

    def gain_over(self, other: HeadCount) -> float:
        """How much more it makes than `other`, as a share."""
        return other.time_a_piece / self.time_a_piece - 1


class PlaybookRow(NamedTuple):
    """One head count's figures, for programs. A figure that is not known is None."""

    operators: int
    cycle_time: float
    cycle_time_proven: bool
    real_cycle_time: float
    pieces_an_hour: float | None
    output: float | None
    pieces_covered: int | None
    spare_pieces: int
    tasks_relocated: int


@dataclass(frozen=True, kw_only=True)
class Playbook:
    """A line at several head counts, fewest first. The demand is the same for all.

    missing: the head counts that were asked for and have no line, each with the reason.
    staircase: the takt study behind it, of operators against cycle time for both layouts.
    present: the line as it stands, if that is known. Work that moves is counted from it.
    """

    instance: Instance
    head_counts: tuple[HeadCount, ...]
    missing: Mapping[int, str]
    staircase: TaktStudy
    present: Balance | None = None

    def __repr__(self) -> str:
        return f"<Playbook for {', '.join(str(entry.operators) for entry in self)} operators>"

    def __iter__(self) -> Iterator[HeadCount]:
        return iter(self.head_counts)

    def __len__(self) -> int:
        return len(self.head_counts)

    def with_operators(self, operators: int) -> HeadCount:
        """The line for this number of `operators`. Raises InputError if the playbook has none."""
        for entry in self:
            if entry.operators == operators:
                return entry
        reason = self.missing.get(operators, "")
        raise InputError(f"The playbook has no line for {count(operators, 'operator')}. {reason}".strip())

    @property
    def recommended(self) -> HeadCount | None:
        """The fewest operators here who meet the demand. None if none do, or if there is no demand."""
        return next((entry for entry in self if entry.plan.meets_demand), None)

    @cached_property
    def usual(self) -> HeadCount:
        """The one to show first: the recommended one, or else the nearest to the demand or to the present."""
        if self.instance.demand_takt is not None:
            return self.recommended or next(e for e in reversed(self.head_counts) if not self.as_good_as(e))
        now = self.present.head_count if self.present else self.head_counts[len(self) // 2].operators
        return min(self, key=lambda entry: abs(entry.operators - now))

    def as_good_as(self, entry: HeadCount) -> HeadCount | None:
        """The smallest head count below `entry` that makes as much as it does, if there is one."""
        fewer = (other for other in self if other.operators < entry.operators)
        return next(
            (
                other
                for other in fewer
                if entry.gain_over(other) < LEAST_GAIN and other.plan.meets_demand >= entry.plan.meets_demand
            ),
            None,
        )

    def relocated(self, entry: HeadCount) -> tuple[str, ...]:
        """The tasks that `entry` puts at another place than the present line, or else the usual one."""
        return tasks_relocated(self.present or self.usual.balance, entry.balance)

    def rows(self) -> list[PlaybookRow]:
        """The figures of each head count, as the rows of a table."""
        return [
            PlaybookRow(
                operators=entry.operators,
                cycle_time=entry.balance.instance.cycle,
                cycle_time_proven=entry.result.cycle_time_proven,
                real_cycle_time=entry.time_a_piece,
                pieces_an_hour=entry.pieces_an_hour,
                output=entry.output,
                pieces_covered=entry.pieces_covered,
                spare_pieces=entry.plan.spare_pieces,
                tasks_relocated=len(self.relocated(entry)),
            )
            for entry in self
        ]

    def to_frame(self) -> pd.DataFrame:
        """One row for each head count."""
        import pandas as pd  # slow to import, and the command line rarely needs it

        return pd.DataFrame(self.rows())

    def _repr_html_(self) -> str:
        return self.to_frame().to_html(index=False)
