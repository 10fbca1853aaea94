"""Every shift of a tiny line, straight from the definitions and with no code of the search."""

import math
import random
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import pairwise, permutations, product

from mmulb.model.cell import Bench, Cell
from mmulb.model.crew import Crew, Person
from tests.brute_force import mean_times, number, placements


def tiny_crew(line, seed, most_people=4):
    """Some people are alike, some cannot do a task, and some are rated by equipment."""
    dice, people = random.Random(seed), []
    for place in range(dice.randint(2, most_people)):
        rated = dice.sample([task.id for task in line.tasks], dice.randint(0, len(line.tasks)))
        paces = {task: dice.choice([0, 0.5, 0.8, 1, 1.25, 2]) for task in rated}
        person = Person(f"P{place + 1}", dice.choice([1, 1, 0.8]), tasks=paces, equipment={"P": 0.5})
        people.append(people[-1].replace(name=person.name) if people and dice.random() < 0.25 else person)
    return Crew(people)


def on_benches(line, seed):
    dice, groups = random.Random(seed), []
    for task in line.order:
        if groups and dice.random() < 0.25:
            groups[-1].append(task)
        else:
            groups.append([task])
    benches = [Bench(tasks, dice.choice([0.4, 1, 1.5])) for tasks in groups]
    return line.replace(cell=Cell(benches, walk_per_metre=dice.choice([None, 0.05, 0.4])))


def layouts(line, most_stations):
    """Each station's (front, back), for every balance that keeps the rules which do not depend on times."""
    rules = line.rules
    for stations in range(1, most_stations + 1):
        for placed in placements(line, stations):
            at = {task: min(p, 2 * stations - 1 - p) + 1 for task, p in placed.items()}
            kinds = {(at[task.id], task.equipment) for task in line.tasks if task.equipment}
            order = line.cell.order if line.cell else line.order
            whole = [bench.tasks for bench in line.cell.benches] if line.cell else []
            if not (
                any(len({at[task] for task in group}) > 1 for group in [*rules.together, *whole])
                or any(len({at[task] for task in group}) < len(group) for group in rules.apart)
                or any(at[task] not in allowed for task, allowed in rules.allowed_stations.items())
                or any(n > (rules.max_equipment or n) for n in Counter(k for k, _ in kinds).values())
                or any(sum(kind == single for _, kind in kinds) > 1 for single in rules.single_equipment)
                or (line.cell and any(placed[a] > placed[b] for a, b in pairwise(order)))
            ):
                yield tuple(
                    tuple(tuple(t for t in order if placed[t] == p) for p in (k, 2 * stations - 1 - k))
                    for k in range(stations)
                )


class Staffings:
    """The shortest cycle time of any layout with these people, in fractions."""

    def __init__(self, line, people):
        self.line, self.people, self.mean = line, people, mean_times(line)
        self.running = {
            t: busy - self.mean[t] for t, busy in mean_times(line, lambda t: t.machine_time).items()
        }
        self.span = cache(self._span)

    def shortest(self, layout, pins=(), floor=0):
        """Infinity if it cannot be staffed. `pins` has (person, station), both from 0."""
        best = math.inf
        for seats in product(range(len(layout) + 1), repeat=len(self.people)):
            teams = [tuple(p for p, seat in enumerate(seats) if seat == k) for k in range(len(layout))]
            if all(teams) and all(seats[person] == station for person, station in pins):
                spans = [self.span(*sides, team) for sides, team in zip(layout, teams, strict=True)]
                cycle = max(floor, *(need for need, _ in spans))
                if all(heads(cycle) == len(team) for (_, heads), team in zip(spans, teams, strict=True)):
                    best = min(best, cycle)
        return best

    def _span(self, front, back, team):
        """The least cycle time for a station's work, and how many people it takes at a cycle time."""
        line, tasks = self.line, [self.line.task(id) for id in front + back]
        paces = {task.id: [number(self.people[p].pace_at(task)) for p in team] for task in tasks}
        if not all(map(all, paces.values())):
            return math.inf, lambda cycle: 0
        slowness = {id: len(team) / sum(of_task) for id, of_task in paces.items()}
        times = {id: self.mean[id] * slow for id, slow in slowness.items()}
        walk = self._walk(front, back)
        needs = [(walk + sum(times.values())) / len(team)]
        if line.rules.peak_limit:
            models = [model.name for model in line.models if model.demand]
            peak = sum(
                max(sum(number(line.task(id).times[m]) * slowness[id] for id in side) for m in models)
                for side in (front, back)
            )
            needs.append((walk + peak) / len(team) / number(line.rules.peak_limit))
        busy = Counter()
        for task in tasks:
            if task.machine_time or task.equipment in line.rules.single_equipment:
                machine = task.equipment if task.equipment in line.rules.single_equipment else task.id
                busy[machine] += times[task.id] + self.running[task.id]

        def heads(cycle):
            if not line.rules.share_long_tasks or cycle in (0, math.inf):
                return 1
            return 1 + sum(max(0, math.ceil(time / cycle) - 1) for time in times.values())

        return max([*needs, *busy.values()]), heads

    def _walk(self, front, back):
        if not self.line.spots:
            return number(self.line.rules.crossover_time) if front and back else 0
        spots = [self.line.spots[task] for task in front + back]
        steps = (math.dist(a, b) for a, b in pairwise([*spots, spots[0]]))
        return number(self.line.cell.walk_per_metre) * Fraction(
            sum(math.ceil(100 * s - 1e-6) for s in steps), 100
        )


def moves_from(start, layout):
    """The fewest tasks that change station, however the stations are paired."""
    old = [set(front + back) for front, back in start]
    new = [set(front + back) for front, back in layout] + [set()] * len(old)
    pairings = permutations(new, len(old))
    return sum(map(len, old)) - max(sum(len(a & b) for a, b in zip(old, p, strict=True)) for p in pairings)
