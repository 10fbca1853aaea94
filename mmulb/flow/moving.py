"""The search that moves tasks between a plan's stations, for one number of spare pieces."""

import dataclasses
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from mmulb.flow.belts import new_rig, table_of
from mmulb.flow.effort import Effort
from mmulb.flow.floors import best_balance, floor_of
from mmulb.flow.kernels.launches import BEST
from mmulb.flow.kernels.pace import BeltStep, Size
from mmulb.flow.kernels.task_moves import Logged, Mover, Moving, anneal_tasks
from mmulb.flow.route import Route
from mmulb.flow.simulation import Flow
from mmulb.model.balance import Balance, Launch
from mmulb.model.moves import with_labels_of
from mmulb.solve import usable_cores

# Temperatures and prices are in cycle times over the number of tasks: the more, the less each matters.
_HOT, _COLD, _FROZEN = 0.17, 0.06, 0.01
# A task group is worth a little output, or related work would scatter. Once the demand is met it is worth
# more, and so is a crossover.
_GROUP, _MOVE, _ONCE_MET = 0.045, 0.002, 0.07
_HOPE, _TRUST = 0.5, 0.1
_FAULT = 0.02  # cycle times
# Shares of the annealing: for how long only lockstep is looked at, and overloads are cheap; and its last part
_LOCKSTEP_SHARE, _LOOSE_SHARE, _FREEZING_SHARE = 0.1, 0.2, 0.15
_OVERLOAD, _LEAST_OVERLOAD, _MOST_OVERLOAD = 0.05, 0.01, 10
# Shares of the changes: those to the launch, and those that should start from a balance that keeps every rule
_LAUNCH_SHARE, _SOUND_SHARE = 0.03, 0.15
# A longer line gets too few changes for each task to recover from a hot start.
_MELTED_TASKS = 150
_FEW_TASKS = 110  # on a shorter line, a group is worth no more than on one of so many tasks
_LEEWAY = 1  # cycle times
# For each round: its share of what is left, where in the cooling it begins, and a factor for _GROUP
_ROUNDS = ((0.75, 0.0, 1.0), (1.0, 0.55, 0.55))
_CHAINS = 2
_PRICE_CHANGES = 25  # how fast the price of an overload adapts. A sudden rise would freeze the search


def move_tasks(
    start: Flow, home: Balance, effort: Effort, share: float, *, reorders: bool, dice: np.random.Generator
) -> Balance | None:
    """The best balance found, with its launch. None if none keeps every rule. Moves count from `home`.

    An annealing decides early where the crossovers are, and with some luck. So two run side by side, and
    both then warm up the better one's balance again, with more of an eye on output.
    """
    until, best = effort.spent + share, None
    # A budget of iterations must give the same answer on any number of cores.
    chains = _CHAINS if effort.run.iterations else min(_CHAINS, usable_cores())
    for part, begin, tidiness in _ROUNDS:
        if (left := until - effort.spent) <= 0:
            break
        seeds = dice.integers(1, 2**32, chains).tolist()
        first, *others = field = [
            TaskMoves(start, home, reorders=reorders, seed=seed, tidiness=tidiness) for seed in seeds
        ]
        with ThreadPoolExecutor(_CHAINS) as pool:
            beside = [pool.submit(other.anneal, effort.beside(), part * left, begin) for other in others]
            first.anneal(effort, part * left, begin)
            for running in beside:
                running.result()
        best = min(field, key=lambda chain: chain.rig.search.state.best).best() or best
        if best is not None and best.launch is not None:
            start = dataclasses.replace(start, balance=best, launch=best.launch, route=Route(best))
    return best


class TaskMoves:
    """A balance under annealing, from the plan `start`."""

    def __init__(self, start: Flow, home: Balance, *, reorders: bool, seed: int, tidiness: float = 1) -> None:
        self.start, self.home = start, home
        line, route, pieces = home.instance, start.route, start.spare_pieces
        self.floor, ticks = floor_of(start.balance, home, route.per_tick)
        stations, slots, length = len(home.stations), len(self.floor.slots), len(start.sequence)
        self.names = [line.models[model].name for model in line.ticks.demanded]
        steps = [BeltStep.new(place=place) for place in range(slots)]
        times = np.zeros((slots, len(self.names)), np.int64)
        self.rig = new_rig(steps, times, Size.new(places=slots, stations=stations), length, pieces, None)
        self.rig.set_launch(map(self.names.index, start.sequence), start.spare)
        state, cycle = self.rig.search.state, float(line.ticks.cycle / route.unit)
        # What variation costs is not seen here, so the target is that much shorter.
        takt = line.demand_takt or line.total_time / home.head_count
        target = takt * start.mix_factor / float(route.unit)
        state.least = target * (start.fixed_cycle_time / start.interval[1] if start.interval else 1)
        state.best, self.rig.search.dice.state = math.inf, seed
        # With three stations there are always two gaps for a spare piece to move between.
        shifts = pieces > 0 and stations > 2 and all(station.tasks for station in start.balance.stations)
        state.sequence_share = 0.6 if reorders and shifts else float(reorders)
        self.scale = cycle / len(line.tasks)
        moving = Moving.new(
            per_overload=_OVERLOAD * route.per_tick,
            per_fault=_FAULT * cycle,
            per_group=tidiness * _GROUP * cycle / max(len(line.tasks), _FEW_TASKS),
            per_move=_MOVE * self.scale,
            launch_share=_LAUNCH_SHARE * (reorders or shifts),
            hope=_HOPE * self.scale,
            leeway=_LEEWAY * line.ticks.capacity,
            trust=_TRUST * (not pieces),
            most_dragged=sum(map(len, line.together)),
        )
        log = table_of(Logged, [Logged.new() for _ in range(32 + 2 * moving.most_dragged)])
        self.mover = Mover(moving, log, ticks, np.zeros((stations + 1, 8 * math.ceil(length / 8)), np.int32))

    def anneal(self, effort: Effort, share: float, begin: float) -> None:
        """From this point of the cooling, which runs from 0 to 1."""
        state, moving, size = self.rig.search.state, self.mover.state, self.rig.belt.size
        heat = min(1, _MELTED_TASKS / len(self.floor.tasks))
        lockstep, overload = _LOCKSTEP_SHARE * bool(moving.trust), _OVERLOAD / heat * (1 + 3 * bool(begin))
        marks, temperatures = (0, 1 - _FREEZING_SHARE, 1), np.log([max(_HOT * heat, _COLD), _COLD, _FROZEN])
        before = begin
        for part, work in effort.stretches(share):
            done = begin + part * (1 - begin)
            state.temperature = self.scale * math.exp(np.interp(done, marks, temperatures))
            moving.in_lockstep, moving.per_overload = done < lockstep, overload * self.start.route.per_tick
            state.tried = moving.sound = size.effort = 0
            self.advance(work)
            effort.spend(int(size.effort), int(state.tried))
            if state.best < state.least / 2 and not moving.per_crossover:
                self._seek_tidiness()
            # Overloads are a way from one balance to another, so their price follows how often they happen.
            if done > _LOOSE_SHARE:
                change = math.exp(_PRICE_CHANGES * done * (done - before))
                overload *= change if moving.sound < _SOUND_SHARE * state.tried else 1 / change
                overload = min(_MOST_OVERLOAD, max(_LEAST_OVERLOAD, overload))
            before = done

    def _seek_tidiness(self) -> None:
        best, moving, more = best_balance(self.floor, self.home), self.mover.state, _ONCE_MET * self.scale
        moving.per_group, moving.per_crossover = moving.per_group + more, more
        self.rig.search.state.best += more * (best.groups + len(best.crossovers))

    def advance(self, work: int) -> None:
        anneal_tasks(*self.rig, self.floor, self.mover, work)

    def best(self) -> Balance | None:
        """The best balance seen, with its launch. None if none kept every rule."""
        if self.rig.search.state.best == math.inf:
            return None
        balance, length = best_balance(self.floor, self.home), len(self.start.sequence)
        found = self.rig.search.launches[BEST].tolist()
        sequence = tuple(self.names[model] for model in found[:length])
        launch = Launch(sequence, tuple(found[length:][: len(balance.places) - 1]), self.start.variation)
        return dataclasses.replace(with_labels_of(self.home, balance), launch=launch)
