"""Tactics for a front that use the beam of task groups, on lines with no rule but the walk."""

from functools import partial

import numpy as np

from mmulb.search.findings import Findings
from mmulb.search.kernels import layers, unassigned
from mmulb.search.kernels.group_beam import WIDEST, advance_groups
from mmulb.search.kernels.group_nodes import GroupBeam, GroupSettings
from mmulb.search.kernels.packed_line import PackedBalance, stations_of
from mmulb.search.tactics.focus import Front
from mmulb.search.tactics.refill import any_direction, splice, statuses
from mmulb.search.worker import Worker

_LEAST_SUCCESS = 0.05


class GroupSearch(Front):
    def __init__(self, findings: Findings, stations: int) -> None:
        super().__init__(findings, stations)
        # How often it has lately made a whole line. Where there are few links, three groups fill no station.
        self.success = 1.0

    def regroup_whole(self, worker: Worker) -> None:
        focus = self.focus(worker)
        settings = self._whole_settings(
            worker, focus.entry.balance, focus.smoothness * worker.between(0.35, 1.6)
        )
        settings.group_weight = min(focus.group_weight, 25 * self.mean_idle**2) * worker.between(0.4, 1.5)
        has_line = regroup(worker, self.findings, focus.entry.balance, range(self.stations), settings)
        self.success = max(self.success + (has_line - self.success) / 12, _LEAST_SUCCESS)

    def regroup_fewer(self, worker: Worker) -> None:
        """Seek fewer groups than any balance has, however rough the line gets."""
        entry = self.entries[0]
        room = max(entry.smoothness, self.mean_load / 300) * worker.between(1, 12)
        settings = self._whole_settings(worker, entry.balance, room)
        # At a high price a long line spends its idle time early, and then needs many groups to end.
        settings.group_weight = max(settings.idle_each, 1) ** 2 * worker.between(3, 120)
        regroup(worker, self.findings, entry.balance, range(self.stations), settings)

    def regroup_window(self, worker: Worker) -> None:
        focus = self.focus(worker)
        balance, window = self.shuffled(worker, focus), self.window(worker, worker.between(4, 14))
        load = worker.loads_in_draft()
        settings = GroupSettings.new(
            cap=load.max(),
            idle_each=(load.max() - load).mean(),
            walk_each=(load - np.bincount(stations_of(balance), self.line.time))[window].mean(),
            group_weight=focus.group_weight,
            effort=0.3 * self.effort(worker) / len(window),
        )
        regroup(worker, self.findings, balance, window, settings)

    def _whole_settings(self, worker: Worker, like: PackedBalance, room: float) -> GroupSettings:
        """With as many walks as `like` has, and a cap that is `room` above the mean load."""
        walk = 0.0
        if self.line.limits.walk:
            worker.offer(like, self.findings.archive)
            walk = float(worker.loads_in_draft().mean()) - self.mean_load
        cap = self.cap(walk + room)
        return GroupSettings.new(
            cap=cap,
            idle_each=max(cap - self.mean_load - walk, 0),
            walk_each=walk,
            effort=1.3 * self.effort(worker) / self.stations,
        )


def regroup(
    worker: Worker, findings: Findings, balance: PackedBalance, stretch: range, settings: GroupSettings
) -> bool:
    """Offer `found` with other loads in the stretch. False if no way to fill it was found."""
    line, rest, direction = worker.line, worker.loads.rest, any_direction(worker)
    unassigned.restart(
        line, rest, worker.random.permutation(len(line.time)), statuses(balance, stretch, direction)
    )
    settings.stations, settings.all_stations, worker.reach.totals.sides = (
        len(stretch),
        balance.stations,
        direction,
    )
    settings.first_station = stretch.start
    settings.listed, settings.share = int(worker.between(200, 1800)), worker.between(0.45, 0.9)
    settings.foresight = worker.between(0.35, 1.1)
    beam = GroupBeam(
        settings,
        settings.group_weight * _task_values(worker),
        rest,
        worker.reach,
        worker.groups,
        worker.draft.check,
    )
    layers.clear(worker.layers, 2 * WIDEST)
    has_ended = worker.drive(partial(advance_groups, line, beam, worker.layers), settings)
    paths = worker.beam_paths(6) if has_ended else []
    for path in paths:
        sideless = path._replace(back=np.zeros_like(path.back))  # the sides follow from the stations
        worker.offer(splice(worker, balance, stretch, sideless, direction), findings.archive)
    return bool(paths)


def _task_values(worker: Worker) -> np.ndarray:
    """In groups. Tasks with few links go first, since they are the ones that get cut off."""
    time, links = worker.line.time, np.minimum(np.diff(worker.line.links.start[::2]), 12)
    value = worker.random.uniform(-0.05, 0.15) - worker.random.uniform(0, 0.08) * links
    if worker.random.random() < min(35 / len(time), 0.65):  # on a short line, beams soon repeat each other
        value += worker.between(0.02, 0.3) * worker.random.normal(size=len(time))
    return value - time * (value.sum() / max(int(time.sum()), 1))  # so that a heavy load is worth no more
