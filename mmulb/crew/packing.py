"""A request as the arrays that the kernels read."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from mmulb.crew.kernels.stations import (
    APART,
    BACK,
    EQUIPMENT,
    FRONT,
    LOCK,
    NOWHERE,
    TOGETHER,
    Blocks,
    StationRules,
)
from mmulb.crew.paces import pace_table
from mmulb.crew.request import Request
from mmulb.crew.teams import Team, likely_teams, team_times
from mmulb.runtime.arrays import invert, pack

_GRIDS = (1.0, 0.5, 0.1, 0.01)


class PackedLine:
    """A request's line and people, as the arrays that the kernels read.

    Tasks are numbered in an order of work, and people by their profile. See `kernels` for the words.
    """

    def __init__(self, request: Request, most_teams: int) -> None:
        self.request, line = request, request.line
        groups = self._blocks_of_tasks()
        self.tasks = [task for group in groups for task in group]
        self.block_of = {task: block for block, group in enumerate(groups) for task in group}
        self.first_task = np.fromiter(accumulate(map(len, groups), initial=0), np.int64)
        self.count = len(groups)
        self._rows = [line.index[task] for task in self.tasks]
        self.mean = np.array(line.ticks.mean, float)[self._rows] * float(line.ticks.unit)
        self._number_people(pace_table(line, request.people)[:, self._rows])
        self.rules = self._station_rules()
        self.single_time = self._single_times()
        self.bound = max(request.floor, self._simple_bound())
        self.largest_team = self._largest_team()
        self.teams: list[Team] = [(profile,) for profile in range(len(self.pace))]
        self.has_all_teams = True
        if self.shares:
            more, self.has_all_teams = likely_teams(
                self.pace, self.profile, self.mean, self.bound, self.largest_team, most_teams
            )
            self.teams += more
        self.blocks = self._blocks()

    @property
    def shares(self) -> bool:
        """Whether a station may have several people, at some cycle time from the bound up."""
        return self.largest_team > 1

    @property
    def items(self) -> int:
        return self.count + len(self.profile)

    @cached_property
    def ample(self) -> float:
        """A cycle time at which nothing but the rules and the skills can stand in the way."""
        line, rules = self.request.line, self.rules
        heaviest = rules.by_model.max(axis=1) if rules.peak_limit else self.mean
        work = float((heaviest / self._slowest_pace).sum()) + line.ticks.time(line.ticks.longest_walk)
        needed = work / min(1, rules.peak_limit or 1) + float(rules.machine_time.sum())
        return 2 * max(needed, self.bound)

    @cached_property
    def grid(self) -> float:
        """A step of which every station's need is a multiple, or 0."""
        rules = self.rules
        if self.shares or rules.peak_limit or (rules.machine != NOWHERE).any():
            return 0.0
        times = self.single_time[np.isfinite(self.single_time)]
        times = np.append(times, [rules.crossover_time, rules.walk_per_centimetre])
        for grid in _GRIDS:
            steps = times / grid
            if (np.abs(steps - steps.round()) <= 1e-12 * steps).all():
                return grid
        return 0.0

    @cached_property
    def least_time(self) -> np.ndarray:
        """[profile, block]: the time that bounds may count. A mixed team can be faster than each member."""
        if not self.request.line.rules.share_long_tasks or self.count == len(self.tasks):
            return self.single_time
        fastest = np.add.reduceat(self.mean / self.pace.max(axis=0), self.first_task[:-1])
        return np.where(np.isfinite(self.single_time), fastest, math.inf)

    @cached_property
    def typical_time(self) -> float:
        """The mean time of a block for its fastest person. Prices and temperatures are scaled by it."""
        fastest = self.single_time.min(axis=0)
        return float(fastest[np.isfinite(fastest)].sum() / self.count) or 1.0

    @cached_property
    def home(self) -> np.ndarray:
        """Each block's place in the balance that moves are counted from, by its first task."""
        home = np.full(self.count, NOWHERE, np.int64)
        stations = self.request.start.stations if self.request.start else ()
        for number, station in enumerate(stations):
            is_bend = number == len(stations) - 1
            for side, tasks in ((BACK, station.back), (FRONT, station.front)):
                on_front = is_bend or not self.blocks.is_u
                home[[self.block_of[task] for task in tasks]] = 2 * number + (FRONT if on_front else side)
        return home

    def tasks_of(self, block: int) -> list[str]:
        return self.tasks[self.first_task[block] : self.first_task[block + 1]]

    def _blocks_of_tasks(self) -> list[Sequence[str]]:
        """In the start's order of work if that keeps the precedence, so that a shift keeps it too."""
        line, start = self.request.line, self.request.start
        if line.cell:
            return [bench.tasks for bench in line.cell.benches]
        order = line.order
        if start is not None:
            step = {task: number for number, task in enumerate(start.path)}
            if all(step[before] < step[after] for before, after in line.arcs):
                order = start.path
        return [(task,) for task in order]

    def _number_people(self, paces: np.ndarray) -> None:
        """Set `person`, each item's place in the request, and what belongs to the profiles."""
        anchors = {person: self._anchor(paces[person], at) for person, at in self.request.pins.items()}
        alike: dict[tuple[bytes, int], list[int]] = {}
        for person, row in enumerate(paces):
            alike.setdefault((row.tobytes(), person if person in anchors else NOWHERE), []).append(person)
        groups = list(alike.values())
        self.person = [person for group in groups for person in group]
        self.profile = np.repeat(np.arange(len(groups)), list(map(len, groups)))
        self.pace = np.ascontiguousarray(paces[[group[0] for group in groups]])
        self._pinned_to = np.array([anchors.get(group[0], NOWHERE) for group in groups], np.int64)
        self._slowest_pace = np.where(self.pace > 0, self.pace, math.inf).min(axis=0)

    def _anchor(self, paces: np.ndarray, station: int) -> int:
        """Where tasks may move, a pinned person stays with the station's longest task that they can do."""
        assert self.request.start is not None
        own = set(self.request.start.stations[station - 1].tasks)
        numbers = (number for number, task in enumerate(self.tasks) if task in own)
        return max(numbers, key=lambda task: (paces[task] > 0, self.mean[task]))

    def _single_times(self) -> np.ndarray:
        singles = [(profile,) for profile in range(len(self.pace))]
        return np.add.reduceat(team_times(self.pace, self.mean, singles), self.first_task[:-1], axis=1)

    def _simple_bound(self) -> float:
        """From all the work at the best paces, the busiest machine and the longest block."""
        rules, fastest = self.rules, self.least_time.min(axis=0)
        bounds = [fastest.sum() / len(self.profile)]
        if not self.request.line.rules.share_long_tasks:
            bounds.append(fastest.max())
        if (on_machine := rules.machine != NOWHERE).any():
            busy = self.mean / self.pace.max(axis=0) + rules.machine_time
            bounds.append(np.bincount(rules.machine[on_machine], busy[on_machine]).max())
        return float(max(bounds))

    def _largest_team(self) -> int:
        if not self.request.line.rules.share_long_tasks or not 0 < self.bound < math.inf:
            return 1
        helpers = np.ceil(self.mean / self._slowest_pace / self.bound) - 1
        return int(min(len(self.profile), 1 + helpers.clip(0).sum()))

    def _blocks(self) -> Blocks:
        line, rules = self.request.line, self.rules
        if line.cell:
            before = [[block - 1] if block else [] for block in range(self.count)]
        else:
            before = [[self.block_of[other] for other in line.task(task).predecessors] for task in self.tasks]
        time = self.single_time
        if shared := self.teams[len(self.pace) :]:
            by_task = team_times(self.pace, self.mean, shared)
            time = np.vstack([time, np.add.reduceat(by_task, self.first_task[:-1], axis=1)])
        limits = rules.peak_limit, rules.crossover_time, rules.walk_per_centimetre, self.shares
        tables = rules.label_rule.size, rules.allowed.size, rules.pins.any(), (rules.machine != NOWHERE).any()
        return Blocks(
            time=np.ascontiguousarray(time),
            links=pack([side for sides in zip(before, invert(before), strict=True) for side in sides]),
            profile=self.profile,
            is_u=line.layout == "u",
            has_rules=any(limits) or any(tables),
        )

    def _station_rules(self) -> StationRules:
        line, ticks, tasks = self.request.line, self.request.line.ticks, len(self.tasks)
        by_model = np.empty((tasks, 0))
        if line.rules.peak_limit:
            by_model = np.array(ticks.by_model, float)[np.ix_(self._rows, ticks.demanded)] * float(ticks.unit)
        machine, machine_time = self._machines()
        labels = self._labels()
        labels_of: list[list[int]] = [[] for _ in range(self.count)]
        for label, (_, blocks) in enumerate(labels):
            for block in blocks:
                labels_of[block].append(label)
        return StationRules(
            first_task=self.first_task,
            mean=self.mean,
            pace=self.pace,
            by_model=np.ascontiguousarray(by_model),
            machine=machine,
            machine_time=machine_time,
            pinned_to=self._pinned_to,
            pins=np.bincount(self._pinned_to[self._pinned_to != NOWHERE], minlength=tasks),
            labels=pack(labels_of),
            labelled=pack([blocks for _, blocks in labels]),
            label_rule=np.array([rule for rule, _ in labels], np.int64),
            allowed=self._allowed(),
            spots=self._spots(),
            walk_per_centimetre=float(line.cell.walk_per_metre or 0) / 100 if line.cell else 0.0,
            crossover_time=0.0 if line.spots or line.layout != "u" else float(line.rules.crossover_time),
            peak_limit=float(line.rules.peak_limit or 0),
            most_equipment=line.rules.max_equipment or 0,
            load=np.zeros(self.count + 1, np.int64),
            team=np.zeros(len(self.profile), np.int64),
            label_count=np.zeros(len(labels), np.int64),
            task_time=np.zeros(tasks),
            task_shares=np.zeros(tasks, np.int64),
            machine_busy=np.zeros(tasks),
            model_work=np.zeros((2, by_model.shape[1])),
        )

    def _machines(self) -> tuple[np.ndarray, np.ndarray]:
        """Each task's machine, numbered by the first task on it, and its time for the mean product."""
        line, first_on = self.request.line, dict[str, int]()
        machine, time = np.full(len(self.tasks), NOWHERE, np.int64), np.zeros(len(self.tasks))
        demand = sum(model.demand for model in line.models)
        for number, task in enumerate(map(line.task, self.tasks)):
            if task.equipment in line.rules.single_equipment:
                machine[number] = first_on.setdefault(task.equipment, number)
            elif task.machine_time:
                machine[number] = number
            if task.machine_time:
                users = sum(model.demand for model in line.models if task.times[model.name])
                time[number] = task.machine_time * users / demand
        return machine, time

    def _labels(self) -> list[tuple[int, list[int]]]:
        """Each label's rule and blocks. Two tasks of one bench that must be apart list it twice."""
        line, start = self.request.line, self.request.start
        locks = [start.stations[number - 1].tasks for number in sorted(self.request.locked)] if start else []

        def blocks_of(tasks: Sequence[str]) -> list[int]:
            return sorted({self.block_of[task] for task in tasks})

        labels = [(TOGETHER, b) for b in map(blocks_of, [*locks, *line.together]) if len(b) > 1]
        labels += [(APART, [self.block_of[task] for task in group]) for group in line.rules.apart]
        if locks:
            unlocked = set(self.tasks).difference(*locks)
            labels += [(LOCK, blocks_of(list(tasks))) for tasks in [*locks, unlocked]]
        kinds: dict[str, list[str]] = {}
        for task in line.tasks:
            if task.equipment:
                kinds.setdefault(task.equipment, []).append(task.id)
        if len(kinds) > (line.rules.max_equipment or len(kinds)):
            labels += [(EQUIPMENT, blocks_of(tasks)) for tasks in kinds.values()]
        return labels

    def _allowed(self) -> np.ndarray:
        rule = self.request.line.rules.allowed_stations
        allowed = np.ones((self.count if rule else 0, self.count + 1), np.bool_)
        for task, stations in rule.items():
            allowed[self.block_of[task]] &= np.isin(np.arange(1, self.count + 2), stations)
        return allowed

    def _spots(self) -> np.ndarray:
        line = self.request.line
        if not (line.cell and line.spots):
            return np.empty((0, 3))
        spots = line.cell.spots(line.layout)
        walked = accumulate((one.centimetres_to(other) for one, other in pairwise(spots)), initial=0)
        return np.array(
            [(*spot, centimetres) for spot, centimetres in zip(spots, walked, strict=True)], float
        )
