"""What a search for plans has been asked for."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from mmulb.flow.variation import varies
from mmulb.model.balance import Launch
from mmulb.model.instance import Instance
from mmulb.model.sequence import Block, level_blocks


@dataclass(frozen=True, kw_only=True)
class PlanRequest:
    """The checked options of `plan`. They hold for every balance of the line."""

    line: Instance
    kept_sequence: tuple[str, ...] | None = None
    max_spare: int | None = None
    variation: float = 0
    move_tasks: bool = False
    seed: int = 1

    @cached_property
    def blocks(self) -> tuple[Block, tuple[str, ...]]:
        """The first sequence to try: a repeated block, and the pieces after it. A search keeps this form."""
        if self.kept_sequence is not None:
            return Block(1, self.kept_sequence), ()
        return level_blocks(tuple(self.line.models))

    @cached_property
    def sequence(self) -> tuple[str, ...]:
        """The first sequence to try, in full."""
        block, rest = self.blocks
        return block.models * block.repeats + rest

    @property
    def reorders(self) -> bool:
        """Whether there are other sequences to try."""
        block, rest = self.blocks
        return self.kept_sequence is None and max(len(set(block.models)), len(set(rest))) > 1

    @cached_property
    def times_vary(self) -> bool:
        return varies(self.line, self.variation)

    def could_find(self, launch: Launch) -> bool:
        """Whether the launch is within the limit, and its sequence is one that the search may try."""
        if self.max_spare is not None and sum(launch.spare) > self.max_spare:
            return False
        if not self.reorders:
            return launch.sequence == self.sequence
        block, _ = self.blocks
        first = launch.sequence[: len(block.models)]
        return (
            Counter(launch.sequence) == Counter(self.sequence)
            and Counter(first) == Counter(block.models)
            and launch.sequence[: len(first) * block.repeats] == first * block.repeats
        )
