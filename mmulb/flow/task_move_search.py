"""The search that moves tasks between a plan's stations, for one number of spare pieces."""

import dataclasses
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from mmulb.flow.assignment_arrays import assignment_of, best_balance
from mmulb.flow.budget import Budget
from mmulb.flow.compiled_line import new_compiled_line, table_of
from mmulb.flow.kernels.running_line import LineSize, StageEntry
from mmulb.flow.kernels.task_moves import LoggedMove, MoveArrays, MoveState, anneal_tasks
from mmulb.flow.request import PlanRequest
from mmulb.flow.route import Route
from mmulb.flow.simulation import Flow
from mmulb.flow.tuning import MOVES
from mmulb.model.balance import Balance
from mmulb.model.moves import with_labels_of
from mmulb.runtime.cores import usable_cores

_MOST_MOVES_IN_A_CHANGE = 32


def move_tasks(
    start: Flow, home: Balance, request: PlanRequest, budget: Budget, share: float, dice: np.random.Generator
) -> Balance | None:
    """The best balance found, with its launch. None if none keeps every rule. Moves count from `home`.

    An annealing decides early where the crossovers are, and partly by luck. So two run side by side. Both
    then start again from the better one's balance, with more weight on output.
    """
    until, best = budget.spent + share, None
    # A budget of iterations must give the same answer on any number of cores.
    threads = MOVES.threads if budget.run.iterations else min(MOVES.threads, usable_cores())
    for part, begin, group_weight in MOVES.rounds:
        if (left := until - budget.spent) <= 0:
            break
        seeds = dice.integers(1, 2**32, threads).tolist()
        annealings = [MoveAnnealing(start, home, request, seed, group_weight) for seed in seeds]
        with ThreadPoolExecutor(threads) as pool:
            others = [
                pool.submit(other.anneal, budget.for_another_thread(), part * left, begin)
                for other in annealings[1:]
            ]
            annealings[0].anneal(budget, part * left, begin)
            for running in others:
                running.result()
        best = min(annealings, key=lambda annealing: annealing.state.best).best() or best
        if best is not None and best.launch is not None:
            start = dataclasses.replace(start, balance=best, launch=best.launch, route=Route(best))
    return best


def target_cycle_time(plan: Flow) -> float:
    """The cycle time at fixed task times that would meet the demand, or without a demand, the ideal one."""
    line = plan.balance.instance
    takt = line.demand_takt or line.total_time / plan.balance.head_count
    # A search that moves tasks does not see what variation costs, so its target is that much shorter.
    for_variation = plan.fixed_cycle_time / plan.interval[1] if plan.interval else 1
    return takt * plan.mix_factor * for_variation


class MoveAnnealing:
    """One annealing of task moves and the launch, which begins with the plan `start`."""

    def __init__(
        self, start: Flow, home: Balance, request: PlanRequest, seed: int, group_weight: float = 1
    ) -> None:
        self.start, self.home = start, home
        line, route, pieces = home.instance, start.route, start.spare_pieces
        self.assignment, ticks = assignment_of(start.balance, home, route.per_tick)
        stations, slots, length = len(home.stations), len(self.assignment.slots), len(start.sequence)
        self.models = [line.models[model].name for model in line.ticks.demanded]
        stages = [StageEntry.new(place=place) for place in range(slots)]
        times = np.zeros((slots, len(self.models)), np.int64)
        size = LineSize.new(places=slots, stations=stations)
        self.line = new_compiled_line(stages, times, size, length, pieces, None)
        self.line.set_launch(map(self.models.index, start.sequence), start.spare)
        self.line.annealing.dice.state = seed
        self.state = self.line.annealing.state
        self.state.target, self.state.best = target_cycle_time(start) / float(route.unit), math.inf
        # With three stations there are always two gaps for a spare piece to move between.
        has_two_gaps = stations > 2 and all(station.tasks for station in start.balance.stations)
        launch_can_change = self.line.allow_changes(request, spare_can_move=pieces > 0 and has_two_gaps)
        cycle_time = line.cycle / float(route.unit)
        self.scale = cycle_time / len(line.tasks)
        group_scale = cycle_time / max(len(line.tasks), MOVES.fewest_tasks_for_groups)
        prices = MoveState.new(
            per_overload=MOVES.per_overload * route.per_tick,
            per_fault=MOVES.per_fault * cycle_time,
            per_group=group_weight * MOVES.per_group * group_scale,
            per_move=MOVES.per_move * self.scale,
            launch_share=MOVES.launch_share if launch_can_change else 0,
            most_gain=MOVES.most_gain * self.scale,
            leeway=line.ticks.capacity,
            lockstep_weight=0 if pieces else MOVES.lockstep_weight,
            more_followers=sum(map(len, line.together)),
        )
        log = [LoggedMove.new() for _ in range(_MOST_MOVES_IN_A_CHANGE + 2 * prices.more_followers)]
        cycle_work = np.zeros((stations + 1, 8 * math.ceil(length / 8)), np.int32)
        self.moves = MoveArrays(prices, table_of(LoggedMove, log), ticks, cycle_work)

    def anneal(self, budget: Budget, share: float, begin: float) -> None:
        """For this share of the budget, from the point `begin` of the cooling, which runs from 0 to 1."""
        state, prices, size = self.state, self.moves.state, self.line.arrays.size
        heat = min(1, MOVES.most_tasks_fully_heated / len(self.assignment.tasks))
        lockstep_until = MOVES.lockstep_share if prices.lockstep_weight else 0
        # A second round starts from a good balance, which cheap overloads would undo.
        per_overload = MOVES.per_overload / heat * (4 if begin else 1)
        marks = (0, 1 - MOVES.freezing_share, 1)
        temperatures = np.log([max(MOVES.hot * heat, MOVES.cold), MOVES.cold, MOVES.frozen])
        before = begin
        for part, work in budget.stretches(share):
            done = begin + part * (1 - begin)
            state.temperature = self.scale * math.exp(np.interp(done, marks, temperatures))
            prices.in_lockstep = done < lockstep_until
            prices.per_overload = per_overload * self.start.route.per_tick
            state.tried = prices.feasible = size.work_done = 0
            self.advance(work)
            budget.spend(int(size.work_done), int(state.tried))
            # The cost of a plan that meets the demand leaves out its cycle time, and so is far lower.
            if state.best < state.target / 2 and not prices.per_crossover:
                self._seek_fewer_groups()
            # Overloads are a way from one balance to another, so their price follows how often they happen.
            if done > MOVES.loose_share:
                change = math.exp(MOVES.price_speed * done * (done - before))
                per_overload *= change if prices.feasible < MOVES.feasible_share * state.tried else 1 / change
                per_overload = min(MOVES.most_per_overload, max(MOVES.least_per_overload, per_overload))
            before = done

    def advance(self, work: int) -> None:
        anneal_tasks(self.line.arrays, self.line.annealing, self.assignment, self.moves, work)

    def best(self) -> Balance | None:
        """The best balance seen, with its launch. None if none kept every rule."""
        if self.state.best == math.inf:
            return None
        balance = best_balance(self.assignment, self.home)
        launch = self.line.best_launch(self.models, len(balance.places) - 1, self.start.variation)
        return dataclasses.replace(with_labels_of(self.home, balance), launch=launch)

    def _seek_fewer_groups(self) -> None:
        best, prices = best_balance(self.assignment, self.home), self.moves.state
        more = MOVES.per_group_once_met * self.scale
        prices.per_group, prices.per_crossover = prices.per_group + more, more
        self.state.best += more * (best.groups + len(best.crossovers))
