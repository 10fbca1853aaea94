"""The searches of a takt study. Each starts from what the others found, and none repeats what is proven."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from mmulb.errors import InfeasibleError, NotFoundError
from mmulb.model.balance import Balance
from mmulb.model.instance import Layout
from mmulb.model.numbers import exact
from mmulb.runtime.run import Run
from mmulb.solve import solve
from mmulb.studies.staircase import LAYOUTS, Staircase, Tread, longest_task

# A search that is shorter than this spends its time on setting up.
_LEAST_SECONDS_A_TASK = 0.0002
_LEAST_SECONDS, _LEAST_SECONDS_TO_BISECT = 0.01, 0.05
_NEAR = {"u": 1.004, "straight": 1.015}


class Question(NamedTuple):
    """The fewest stations at `cycle_time`, or else the shortest cycle time for `stations`."""

    layout: Layout
    cycle_time: float | None = None
    stations: int | None = None


class TaktSearch:
    def __init__(self, run: Run, grid: Sequence[float], on_progress: Callable[[float], object]) -> None:
        self.run, self.grid, self.on_progress = run, grid, on_progress
        self.known = Staircase(run.instance)
        self.obstacles: dict[Layout, str] = {}
        self.own_cycle_time = run.instance.cycle_time or grid[len(grid) // 2]
        self.asked: list[Question] = []

    def __call__(self) -> None:
        """What a planner asks first is asked first, so that a study cut short still has it."""
        stages = [
            (self._own, 0.1),
            (self._own_breaks, 0.15),
            (self._grid, 0.3),
            (self._near_breaks, 0.3),
            (self._loosest_breaks, 0.9),
        ]
        for place, (questions, share) in enumerate(stages):
            self._ask_all(questions(), share)
            self._report((place + 1) / len(stages))
        while not self.run.interrupted():
            # Answers raise new questions. Under a time limit, the undecided ones are also tried again.
            rest = [*self._own_breaks(), *self._loosest_breaks(), *self._grid()]
            if not self._ask_all([q for q in rest if self.run.time_limit or q not in self.asked], 1):
                break
        self.on_progress(1.0)

    def _own(self) -> list[Question]:
        return [Question(layout, self.own_cycle_time) for layout in reversed(LAYOUTS)]

    def _own_breaks(self) -> list[Question]:
        layout = self.run.instance.layout
        tread = self.known.at(layout, self.own_cycle_time)
        return [Question(layout, stations=len(tread.stations))] if tread else []

    def _grid(self) -> list[Question]:
        """The ends, and then ever finer between them."""
        last = len(self.grid) - 1
        places = sorted(range(last + 1), key=lambda k: (k != last, k != 0, -(k & -k)))
        cycles = [self.grid[place] for place in places]
        if self.grid[0] < (longest := longest_task(self.run.instance)) < self.grid[-1]:
            cycles.append(longest)
        return [Question(layout, cycle) for cycle in cycles for layout in reversed(LAYOUTS)]

    def _near_breaks(self) -> list[Question]:
        """Most break points lie just above their bound, and one look there is far cheaper than bisection."""
        bounds = [(q.layout, self.known.cycle_time_bound(q.layout, q.stations or 1)) for q in self._breaks()]
        near = ((layout, float(f"{bound * _NEAR[layout]:.6g}")) for layout, bound in bounds)
        return [Question(layout, cycle) for layout, cycle in near if self.grid[0] <= cycle <= self.grid[-1]]

    def _breaks(self) -> list[Question]:
        """Every station count in the range, the nearest to the line's own first."""
        questions = []
        for layout in reversed(LAYOUTS):
            if fewest := self.known.at(layout, self.grid[-1]):
                # If the range starts with no balance, more stations may still reach further down.
                first = self.known.at(layout, self.grid[0])
                most = len(first.stations) if first else len(self.known.treads(layout)[-1].stations) + 1
                questions += [Question(layout, stations=m) for m in range(len(fewest.stations), most + 1)]
        own = self.run.instance.total_time / self.own_cycle_time
        return sorted(questions, key=lambda question: abs((question.stations or 0) - own))

    def _loosest_breaks(self) -> list[Question]:
        return sorted(self._breaks(), key=self._gap, reverse=True)

    def _gap(self, question: Question) -> float:
        """The share of a break point's cycle time that is not proven to be needed."""
        best = self._best(question)
        bound = self.known.cycle_time_bound(question.layout, question.stations or 1)
        return 1 - bound / float(best.cycle_time) if best else float(bound < math.inf)

    def _ask_all(self, questions: Sequence[Question], share: float) -> bool:
        """Divide a share of the time that is left among the open questions. False if there are none."""
        run, waiting = self.run, list(filter(self._is_open, questions))
        end = run.seconds + share * ((run.time_limit or math.inf) - run.seconds)
        for place, question in enumerate(waiting):
            if self.asked and run.interrupted():
                break
            if self._is_open(question):
                self._ask(question, (end - run.seconds) / (len(waiting) - place))
                self._report(0)
        return bool(waiting)

    def _is_open(self, question: Question) -> bool:
        layout, cycle_time, _ = question
        known, best = self.known, self._best(question)
        if cycle_time is None:
            return self._gap(question) > 0
        if best is None:
            return not known.is_impossible(layout, cycle_time)
        return known.stations_bound(layout, cycle_time) < len(best.stations)

    def _best(self, question: Question) -> Tread | None:
        if question.cycle_time is None:
            return self.known.within(question.layout, question.stations or 1)
        return self.known.at(question.layout, question.cycle_time)

    def _ask(self, question: Question, seconds: float) -> None:
        run, best = self.run, self._best(question)
        line = run.instance.replace(layout=question.layout, cycle_time=question.cycle_time)
        least = _LEAST_SECONDS_TO_BISECT if question.stations else _LEAST_SECONDS
        self.asked.append(question)
        try:
            result = solve(
                line,
                stations=question.stations,
                stations_only=True,
                initial=[Balance(line, best.stations)] if best else [],
                time_limit=run.time_limit and max(seconds, least, _LEAST_SECONDS_A_TASK * len(line.tasks)),
                iterations=run.iterations,
                seed=run.seed + len(self.asked),
                threads=run.threads,
                stop=run.stop,
            )
        except NotFoundError:
            return
        except InfeasibleError as error:
            self._rule_out(question, str(error))
        else:
            self.known.add(result, stations=question.stations)

    def _rule_out(self, question: Question, reason: str) -> None:
        if question.cycle_time is None:
            self.known.rule_out(question.layout, stations=question.stations)
        else:  # it was open, so it is the longest impossible cycle time so far
            self.known.rule_out(question.layout, up_to=float(exact(question.cycle_time)))
            self.obstacles[question.layout] = reason

    def _report(self, share_of_stages: float) -> None:
        if self.run.time_limit:
            self.on_progress(min(self.run.seconds / self.run.time_limit, 1.0))
        elif share_of_stages:
            self.on_progress(share_of_stages)
