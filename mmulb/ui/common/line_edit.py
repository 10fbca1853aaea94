"""One edit of the visitor's line, and what it makes of the balances and results that they have."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.carrying import carry_over
from mmulb.model.crew import Crew
from mmulb.model.instance import Instance
from mmulb.model.result import Result
from mmulb.saving.checksum import checksum
from mmulb.saving.work import is_same


@dataclass(frozen=True)
class LineEdit:
    """The line before and after. The other fields are the options of `carry_over`."""

    before: Instance
    after: Instance
    renamed: Mapping[str, str] = field(default_factory=dict)
    place_again: Collection[str] = ()
    split_from: Mapping[str, str] = field(default_factory=dict)
    # By identity, because the pages tell balances apart by it. Each entry keeps its key's object alive.
    _lines: dict[int, tuple[Instance, Instance]] = field(default_factory=dict)
    _balances: dict[int, tuple[Balance, Balance]] = field(default_factory=dict)

    def balance(self, old: Balance) -> Balance:
        """The same stations after the edit."""
        if id(old) not in self._balances:
            line = self.line(old.instance)
            new = carry_over(
                old, line, renamed=self.renamed, place_again=self.place_again, split_from=self.split_from
            )
            self.replace_balance(old, replace(new, new_tasks=()))
        return self._balances[id(old)][1]

    def replace_balance(self, old: Balance, new: Balance) -> None:
        """Let `new` stand for `old` after the edit."""
        self._balances[id(old)] = old, new

    def line(self, old: Instance) -> Instance:
        """A balance's line after the edit. It may be a variation, such as the line with fewer operators."""
        if id(old) not in self._lines:
            line = with_differences_kept(old, self.before, self.after)
            if line.cycle_time is None and old.cycle_time is not None:  # a balance needs a cycle time
                line = line.with_cycle_time(old.cycle_time)
            self._lines[id(old)] = old, line
        return self._lines[id(old)][1]

    def result(self, old: Result) -> Result | None:
        """The result on the edited line, if nothing changed that its figures and proofs depend on."""
        moved = replace(old, instance=self.line(old.instance))
        if checksum(moved, ()) != checksum(old, ()):
            return None
        return replace(moved, balances=tuple(map(self.balance, old.balances)))

    def tasks(self, old: Collection[str]) -> set[str]:
        """The same tasks by their new ids, with the parts split from them and without those that are gone."""
        parts = {part for part, whole in self.split_from.items() if whole in old}
        return parts | {self.renamed.get(task, task) for task in old}.intersection(self.after.index)

    def crew(self, old: Crew) -> Crew:
        """Ratings follow a task to its new id, and to the parts split from it.

        Those of a deleted task stay, in case it comes back, unless another task has taken its id.
        """
        old_id = {new: was for was, new in self.renamed.items()} | dict(self.split_from)
        if not old_id:
            return old
        people = []
        for person in old.people:
            kept = {
                id: pace for id, pace in person.tasks.items() if id not in old_id and id not in self.renamed
            }
            moved = {new: person.tasks[was] for new, was in old_id.items() if was in person.tasks}
            people.append(person.replace(tasks=kept | moved))
        return Crew(people)

    def locked_tasks(self, old: frozenset[str], selected: Balance | None) -> set[str]:
        """A lock stays on its operator, and so takes in a new task that they were given."""
        kept = self.tasks(old)
        if not kept or not selected or all(frozenset(station.tasks) != old for station in selected.stations):
            return kept
        new = self.balance(selected)
        return set(new.stations[new.station_of[min(kept)] - 1].tasks)

    def history(self, states: Sequence[Balance], place: int) -> tuple[list[Balance], int]:
        """The states of a balance under moves by hand, and the place of the present one.

        A step that changed only the line, such as a new time, is no longer a step.
        """
        kept: list[Balance] = []
        new_place = 0
        for step, state in enumerate(map(self.balance, states)):
            if not kept or not is_same(kept[-1], state):
                kept.append(state)
            if step == place:
                kept[-1], new_place = state, len(kept) - 1
        return kept, new_place


def with_differences_kept(variation: Instance, before: Instance, after: Instance) -> Instance:
    """`after`, with the settings in which `variation` differs from `before`, unless those were edited."""
    if variation is before or variation.index.keys() != before.index.keys():
        return after
    kept: dict[str, Any] = {
        name: getattr(variation, name)
        for name in ("models", "rules", "layout", "cell")
        if getattr(variation, name) != getattr(before, name) == getattr(after, name)
    }
    if variation.timing != before.timing == after.timing:
        kept |= variation.timing._asdict()
    if kept:
        with suppress(InputError):  # such as a rule for a task that is gone
            return after.replace(**kept)
    return after


def changed_tasks(before: Instance, after: Instance, among: Collection[str]) -> set[str]:
    """Those of these tasks whose data or links differ between the two lines."""
    if not among:
        return set()
    relinked = {task for link in set(before.arcs) ^ set(after.arcs) for task in link}
    known = (task for task in among if task in before.index and task in after.index)
    return {task for task in known if task in relinked or before.task(task) != after.task(task)}
