"""Who does what in one balance: a row for each station, for a page that shows the whole team."""

from typing import NamedTuple

from mmulb.model.balance import Balance
from mmulb.model.folding import SIDE_WORDS, sides
from mmulb.plots.floor_look import operator_colours
from mmulb.plots.style import shorten
from mmulb.saving.floor_sheets import benches_of


class TeamRow(NamedTuple):
    """One station. `steps` name its benches or tasks in order, and `metres` is None without measures.

    `load` is that of each of its operators, and includes their part of the `walk`.
    """

    name: str
    colour: str
    where: str
    steps: list[str]
    load: float
    walk: float
    metres: float | None

    def steps_within(self, letters: int) -> str:
        """All the steps if so many letters hold them, or else the first and the last."""
        whole = " → ".join(self.steps)
        if len(whole) <= letters or len(self.steps) <= 3:
            return shorten(whole, letters)
        first, last = (shorten(self.steps[end], (letters - 14) // 2) for end in (0, -1))
        return f"{first} → {len(self.steps) - 2} more → {last}"


def team_rows(balance: Balance) -> list[TeamRow]:
    """In the order of the flow."""
    colours, side_of = operator_colours(balance), sides(balance)
    return [
        TeamRow(
            name=balance.name_of(number),
            colour=colours[number],
            where=(benches_of(balance, number) or SIDE_WORDS[side_of[number]]).capitalize(),
            steps=_steps(balance, number),
            load=balance.loads[number - 1] / balance.operators[number - 1],
            walk=balance.walks[number - 1],
            metres=balance.loops[number - 1].metres if balance.instance.spots else None,
        )
        for number in balance.flow_order
    ]


def _steps(balance: Balance, number: int) -> list[str]:
    """A bench that has a name stands for all its tasks."""
    line, steps = balance.instance, []
    for task in balance.stations[number - 1].tasks:
        bench = line.cell.benches[line.cell.bench_of[task]] if line.cell else None
        if not (bench and bench.name):
            steps.append(line.task(task).name or f"Task {task}")
        elif task == bench.tasks[0]:
            steps.append(bench.name)
    return steps
