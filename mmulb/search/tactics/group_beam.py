"""The tactics `group_beam`, `group_window` and `fewer_groups`, which improve a front with the group beam."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from mmulb.runtime.arrays import NO_EQUIPMENT
from mmulb.search.findings import Findings
from mmulb.search.kernels import layers, unassigned
from mmulb.search.kernels.anneal import Schedule
from mmulb.search.kernels.group_beam import WIDEST, advance_groups
from mmulb.search.kernels.group_nodes import GroupBeam, GroupSettings
from mmulb.search.kernels.packed_line import NO_BUNDLE, PackedBalance, stations_of
from mmulb.search.kernels.task_values import TaskValues
from mmulb.search.tactics.focus import Focus, Front
from mmulb.search.tactics.stretches import any_direction, splice, statuses
from mmulb.search.worker import Range, Worker


@dataclass(frozen=True)
class GroupTuning:
    """How the group beam scores lines and spends its work. Its weights are in squared ticks of idle time."""

    weight_factor: float = 1.4  # a group's weight, over stations x smoothness x price. 2 would be exact
    most_weight: float = 25  # in a station's mean idle time squared
    weight_spread: Range = (0.3, 1.3)
    cap_room: Range = (0.35, 1.6)  # of the cap above the mean load, in the smoothness of the focus
    whole_effort: float = 1.3
    fewer_cap_room: Range = (1, 12)  # the same when seeking fewer groups
    fewer_least_room: float = 1 / 300  # of the mean load, in place of a lower smoothness
    fewer_weight: Range = (3, 50)  # in the idle time under the cap, squared
    window_stations: Range = (4, 14)
    window_effort: float = 0.8
    shuffle_work: int = 150  # for each station, to change their order before a window is chosen
    shuffle: int = 700  # of 1,000 tries, how many then let two stations trade places
    listed: Range = (300, 1000)  # groups, for one partial line
    option_share: Range = (0.6, 0.9)  # of the groups still to be listed, how many may grow from one option
    foresight: Range = (0.4, 0.9)  # the weight of a group that is still to come
    lines_offered: int = 4
    # The rest up to the noise count in groups.
    thrift: Range = (0.3, 2)  # what a station costs more with no idle time, if the cap can hardly be raised
    task_value: Range = (0, 0.13)  # of assigning any task; drawn evenly, and not on a log scale
    link_value: Range = (0.04, 0.11)  # of a link that stays among the tasks left
    usual_links: float = 4  # of a task. Where it has more, each is worth less
    kind_value: Range = (0.2, 0.55)  # of assigning the last task that needs a kind of equipment
    bundle_value: Range = (0.1, 0.8)  # for each task of a bundle, which costs a group sooner or later
    noise: Range = (0.02, 0.3)
    noisy_tasks: float = 30  # the chance of noise is this over the tasks, as short lines soon repeat
    most_noise_chance: float = 0.65
    success_memory: float = 12  # about how many whole beams count towards `success`
    least_success: float = 0.05


TUNING = GroupTuning()
# Annealing at this temperature, and at this price for broken rules, accepts nothing worse.
_FROZEN, _FORBIDDEN = 1e-9, 1e18


class GroupSearch:
    """Improves one front by building whole lines, or windows of stations, out of task groups."""

    def __init__(self, front: Front) -> None:
        self.front, self.findings = front, front.findings
        # How often it has lately built a whole line. Where there are few links, three groups fill no station.
        self.success = 1.0

    def build_whole(self, worker: Worker) -> None:
        """A new line, for about the smoothness and the groups of one point of the front."""
        front, focus = self.front, self.front.focus(worker)
        balance = focus.entry.balance
        settings = self._whole_settings(worker, balance, focus.smoothness * worker.draw(TUNING.cap_room))
        weight = min(self._group_weight(focus), TUNING.most_weight * front.mean_idle**2)
        settings.group_weight = weight * worker.draw(TUNING.weight_spread)
        outcome = 1 if regroup(worker, self.findings, balance, range(front.stations), settings) else 0
        self.success = max(
            self.success + (outcome - self.success) / TUNING.success_memory, TUNING.least_success
        )

    def build_with_fewer(self, worker: Worker) -> None:
        """Seek fewer groups than any balance has, however rough the line gets."""
        front, entry = self.front, self.front.entries[0]
        scale = max(entry.smoothness, TUNING.fewer_least_room * front.mean_load)
        settings = self._whole_settings(worker, entry.balance, scale * worker.draw(TUNING.fewer_cap_room))
        # At a higher weight a long line spends its idle time early, and then needs many groups to end.
        settings.group_weight = max(settings.idle_each, 1) ** 2 * worker.draw(TUNING.fewer_weight)
        regroup(worker, self.findings, entry.balance, range(front.stations), settings)

    def rebuild_window(self, worker: Worker) -> None:
        """Take a few neighbouring stations of a balance apart, and fill them again."""
        front, focus = self.front, self.front.focus(worker)
        balance, window = self._shuffled(worker, focus), self._window(worker)
        load = worker.loads_in_draft()
        settings = GroupSettings.new(
            cap=load.max(),
            idle_each=(load.max() - load).mean(),
            walk_each=(load - np.bincount(stations_of(balance), front.line.time))[window].mean(),
            group_weight=self._group_weight(focus),
            effort=TUNING.window_effort * front.effort(worker) / len(window),
        )
        regroup(worker, self.findings, balance, window, settings)

    def _group_weight(self, focus: Focus) -> float:
        return TUNING.weight_factor * self.front.stations * focus.smoothness * focus.price

    def _whole_settings(self, worker: Worker, like: PackedBalance, room: float) -> GroupSettings:
        """With as many walks as `like` has, and a cap that is `room` above the mean load."""
        front, line, walk = self.front, self.front.line, 0.0
        if line.limits.walk:
            worker.offer(like, self.findings.archive)
            walk = float(worker.loads_in_draft().mean()) - front.mean_load
        lowest = max(math.ceil(front.mean_load), int(line.time.max()))
        cap = min(max(round(front.mean_load + walk + room), lowest), int(line.limits.capacity))
        return GroupSettings.new(
            cap=cap,
            idle_each=max(cap - front.mean_load - walk, 0),
            walk_each=walk,
            effort=TUNING.whole_effort * front.effort(worker) / front.stations,
        )

    def _shuffled(self, worker: Worker, focus: Focus) -> PackedBalance:
        """As good a balance with its stations in another order, so that a window meets other neighbours."""
        schedule = Schedule.new(
            length=self.front.tasks + TUNING.shuffle_work * self.front.stations,
            hottest=_FROZEN,
            coldest=_FROZEN,
            group_price=focus.price,
            excess_price=_FORBIDDEN,
            fault_price=_FORBIDDEN,
            shuffle=TUNING.shuffle,
        )
        return worker.anneal(focus.entry.balance, schedule, self.findings.archive)

    def _window(self, worker: Worker) -> range:
        """Neighbouring stations, a little more often at an end of the line."""
        size = min(int(worker.draw(TUNING.window_stations)), self.front.stations)
        last = self.front.stations - size
        first = min(max(int(worker.random.integers(-1, last + 2)), 0), last)
        return range(first, first + size)


def regroup(
    worker: Worker, findings: Findings, balance: PackedBalance, stretch: range, settings: GroupSettings
) -> bool:
    """Offer the archive this balance with other loads in the stretch. False if the beam found none."""
    line, rest, direction = worker.line, worker.loads.rest, any_direction(worker)
    order = worker.random.permutation(len(line.time))
    unassigned.restart(line, rest, order, statuses(balance, stretch, direction))
    settings.first_station, settings.stations = stretch.start, len(stretch)
    settings.all_stations, worker.reach.totals.sides = balance.stations, direction
    settings.listed, settings.share = int(worker.draw(TUNING.listed)), worker.draw(TUNING.option_share)
    settings.foresight = worker.draw(TUNING.foresight)
    if settings.cap + settings.idle_each > line.limits.capacity:
        settings.thrift = settings.group_weight * worker.draw(TUNING.thrift)
    values = _task_values(worker, settings.group_weight)
    beam = GroupBeam(settings, values, rest, worker.reach, worker.groups, worker.draft.check)
    layers.clear(worker.layers, 2 * WIDEST)
    has_ended = worker.drive(partial(advance_groups, line, beam, worker.layers), settings)
    found = worker.built_lines(TUNING.lines_offered) if has_ended else []
    for built in found:
        sideless = built._replace(back=np.zeros_like(built.back))  # the sides follow from the stations
        worker.offer(splice(worker, balance, stretch, sideless, direction), findings.archive)
    return bool(found)


def _task_values(worker: Worker, group_weight: float) -> TaskValues:
    """What it is worth to assign each task early."""
    line, random, count = worker.line, worker.random, len(worker.line.time)
    own = np.full(count, random.uniform(*TUNING.task_value))
    if worker.by_chance(min(TUNING.noisy_tasks / count, TUNING.most_noise_chance)):
        own += worker.draw(TUNING.noise) * random.normal(size=count)
    own[line.rules.bundle_of != NO_BUNDLE] += worker.draw(TUNING.bundle_value)
    links = len(line.linked) / 2
    link = worker.draw(TUNING.link_value) / max(2 * links / count / TUNING.usual_links, 1)
    kind = worker.draw(TUNING.kind_value)
    kinds = np.sqrt(np.bincount(line.rules.equipment[line.rules.equipment != NO_EQUIPMENT])).sum()
    # So that a heavier load is worth no more than a light one.
    own -= line.time * ((own.sum() - link * links + kind * kinds) / max(int(line.time.sum()), 1))
    return TaskValues(group_weight * own, float(group_weight * link), float(group_weight * kind))
