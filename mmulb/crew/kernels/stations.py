"""The line as arrays, and the one place where the kernels apply its rules to a station."""

import math
from typing import NamedTuple

import numpy as np

from mmulb.runtime.arrays import Lists, entries
from mmulb.runtime.compiled import inline, kernel, step
from mmulb.runtime.records import Record

FRONT, BACK = 0, 1
NOWHERE = -1
# Sums of times carry binary noise. A cycle time must stay this share under a station's ceiling.
NOISE, UNDER_CEILING = 1e-10, 1e-7
# What a label on a block stands for.
APART, TOGETHER, EQUIPMENT, LOCK = range(4)
# A task with nobody is worse than any broken rule, so that a search first hands such tasks out.
_FAULTS_FOR_NOBODY = 4
_NOISE_IN_CENTIMETRES = 1e-6  # as in `Spot.centimetres_to`


class Blocks(NamedTuple):
    """The work and the people, without the rules."""

    time: np.ndarray  # [team, block]: infinite if they cannot do it. Team k is one person of profile k
    links: Lists  # for each entry, the blocks that must be placed before it: on the back, its successors
    profile: np.ndarray  # of each person; people of one profile are numbered in a row
    is_u: bool
    has_rules: bool  # whether a station needs more than the sum of its times


class StationRules(NamedTuple):
    """What decides whether a station holds. The last fields are scratch space."""

    first_task: np.ndarray  # the tasks of block b are first_task[b] to first_task[b + 1] - 1
    mean: np.ndarray
    pace: np.ndarray  # [profile, task]
    by_model: np.ndarray  # [task, model]: no models without a peak limit
    machine: np.ndarray  # each task's machine, or NOWHERE. Single equipment serves several tasks
    machine_time: np.ndarray  # for the mean product
    pinned_to: np.ndarray  # for each profile, the task that its one person must work, or NOWHERE
    pins: np.ndarray  # for each task, how many people are pinned to it
    labels: Lists  # of each block
    labelled: Lists  # the blocks of each label
    label_rule: np.ndarray
    allowed: np.ndarray  # [block, position from 0]: no rows without such a rule
    spots: np.ndarray  # [block]: x, y, and the centimetres from the first block by way of all between
    walk_per_centimetre: float
    crossover_time: float
    peak_limit: float
    most_equipment: int
    load: np.ndarray  # the entries of the station to rate
    team: np.ndarray  # the profiles of its people
    label_count: np.ndarray
    task_time: np.ndarray
    task_shares: np.ndarray
    machine_busy: np.ndarray
    model_work: np.ndarray


class Rating(Record):
    """A station holds at any cycle time from `need` up to, but not including, `ceiling`.

    At the ceiling, its long tasks no longer bring as many people as it has.
    """

    need: float
    ceiling: float
    work: float
    faults: int  # broken rules that no further task would mend
    split_groups: int  # sets of tasks that must stay together, and are here only in part


@step
def rate(rules: StationRules, size: int, people: int, position: int, is_bend: bool, rating: Rating) -> None:
    """Rate the first `size` entries of `rules.load` for the first `people` of `rules.team`."""
    rating.faults = rating.split_groups = 0
    tasks, slowest_machine = _time_tasks(rules, size, people, rating)
    walk = _walk(rules, size, is_bend)
    need = rating.work + walk
    if rules.peak_limit:
        need = max(need, (_peak(rules, size) + walk) / rules.peak_limit)
    rating.need = max(need / max(people, 1), slowest_machine)
    rating.ceiling = _ceiling(rules, tasks, people) if tasks else math.inf
    if len(rules.label_rule):
        _check_labels(rules, size, rating)
    if len(rules.allowed):
        for k in range(size):
            if not rules.allowed[rules.load[k] >> 1, position]:
                rating.faults += 1


@inline
def _time_tasks(rules: StationRules, size: int, people: int, rating: Rating) -> tuple[int, float]:
    """Fill `task_time`. Returns the number of tasks, and the time of the busiest machine."""
    tasks, work, slowest_machine = 0, 0.0, 0.0
    for k in range(size):
        block = rules.load[k] >> 1
        for task in range(rules.first_task[block], rules.first_task[block + 1]):
            paces, able, pinned = 0.0, 0, 0
            for member in range(people):
                profile = rules.team[member]
                paces += rules.pace[profile, task]
                if rules.pace[profile, task] > 0:
                    able += 1
                if rules.pinned_to[profile] == task:
                    pinned += 1
            rating.faults += people - able + rules.pins[task] - pinned if people else _FAULTS_FOR_NOBODY
            time = rules.mean[task] * able / paces if able else rules.mean[task]
            rules.task_time[tasks] = time
            tasks, work = tasks + 1, work + time
            if rules.machine[task] != NOWHERE:
                rules.machine_busy[rules.machine[task]] += time + rules.machine_time[task]
                slowest_machine = max(slowest_machine, rules.machine_busy[rules.machine[task]])
    if slowest_machine:
        for k in range(size):
            block = rules.load[k] >> 1
            for task in range(rules.first_task[block], rules.first_task[block + 1]):
                if rules.machine[task] != NOWHERE:
                    rules.machine_busy[rules.machine[task]] = 0.0
    rating.work = work
    return tasks, slowest_machine


@inline
def _walk(rules: StationRules, size: int, is_bend: bool) -> float:
    """On fixed benches, each side is one stretch, so its two ends are enough."""
    if not (rules.walk_per_centimetre or rules.crossover_time) or not size:
        return 0.0
    first, last = len(rules.first_task), NOWHERE
    last_in_front, first_at_back = NOWHERE, len(rules.first_task)
    for k in range(size):
        block = rules.load[k] >> 1
        first, last = min(first, block), max(last, block)
        if rules.load[k] & 1 == FRONT:
            last_in_front = max(last_in_front, block)
        else:
            first_at_back = min(first_at_back, block)
    crosses = last_in_front != NOWHERE and first_at_back < len(rules.first_task)
    if not rules.walk_per_centimetre:
        return rules.crossover_time if crosses and not is_bend else 0.0
    spots = rules.spots
    centimetres = spots[last, 2] - spots[first, 2] + _distance(spots, last, first)
    if crosses:
        centimetres -= spots[first_at_back, 2] - spots[last_in_front, 2]
        centimetres += _distance(spots, last_in_front, first_at_back)
    return centimetres * rules.walk_per_centimetre


@inline
def _distance(spots: np.ndarray, one: int, other: int) -> int:
    across, along = spots[one, 0] - spots[other, 0], spots[one, 1] - spots[other, 1]
    return math.ceil(100 * math.sqrt(across * across + along * along) - _NOISE_IN_CENTIMETRES)


@inline
def _peak(rules: StationRules, size: int) -> float:
    """The heaviest model on the front, plus the heaviest on the back."""
    models, work, timed = rules.by_model.shape[1], rules.model_work, 0
    for model in range(models):
        work[FRONT, model] = work[BACK, model] = 0.0
    for k in range(size):
        block, side = rules.load[k] >> 1, rules.load[k] & 1
        for task in range(rules.first_task[block], rules.first_task[block + 1]):
            if rules.mean[task]:
                slowness = rules.task_time[timed] / rules.mean[task]
                for model in range(models):
                    work[side, model] += rules.by_model[task, model] * slowness
            timed += 1
    front = back = 0.0
    for model in range(models):
        front, back = max(front, work[FRONT, model]), max(back, work[BACK, model])
    return front + back


@inline
def _ceiling(rules: StationRules, tasks: int, people: int) -> float:
    """A task of time t brings a k-th further person while the cycle time is under t / k."""
    ceiling, times, shares = math.inf, rules.task_time, rules.task_shares
    if people > 1:
        for task in range(tasks):
            shares[task] = 1
    for _ in range(people - 1):
        longest = 0
        for task in range(tasks):
            if times[task] * shares[longest] > times[longest] * shares[task]:
                longest = task
        ceiling = times[longest] / shares[longest]
        shares[longest] += 1
    return ceiling


@inline
def _check_labels(rules: StationRules, size: int, rating: Rating) -> None:
    kinds = locks = 0
    for k in range(size):
        for at in entries(rules.labels, rules.load[k] >> 1):
            label = rules.labels.items[at]
            rules.label_count[label] += 1
            rule, seen = rules.label_rule[label], rules.label_count[label]
            if rule == APART and seen > 1:
                rating.faults += 1
            elif rule == EQUIPMENT and seen == 1:
                kinds += 1
            elif rule == LOCK and seen == 1:
                locks += 1
            elif rule == TOGETHER and seen == 1:
                rating.split_groups += 1
            elif rule == TOGETHER and seen == len(entries(rules.labelled, label)):
                rating.split_groups -= 1
    rating.faults += max(0, kinds - rules.most_equipment) + max(0, locks - 1)
    for k in range(size):
        for at in entries(rules.labels, rules.load[k] >> 1):
            rules.label_count[rules.labels.items[at]] = 0


@kernel
def rate_teams(
    rules: StationRules,
    size: int,
    position: int,
    is_bend: bool,
    teams: Lists,
    rating: Rating,
    spans: np.ndarray,
) -> None:
    """Rate the station in `rules.load` for each team. Its row of `spans` gets the need and the ceiling."""
    for team in range(len(teams.start) - 1):
        people = 0
        for at in entries(teams, team):
            rules.team[people] = teams.items[at]
            people += 1
        rate(rules, size, people, position, is_bend, rating)
        spans[team, 0] = math.inf if rating.faults or rating.split_groups else rating.need
        spans[team, 1] = rating.ceiling
