"""A SimPy model of pieces, racks, operators and machines. It shares no code with the simulation."""

import itertools
import random
from collections import Counter, deque

import simpy


class Bench:
    def __init__(self, station, tasks, spare):
        self.station, self.tasks, self.room = station, tasks, 2 * spare
        self.piece, self.finished, self.rack = None, False, deque()


class ShopFloor:
    def __init__(self, balance, sequence, spare, variation=0, seed=0):
        self.line, self.sequence, self.variation = balance.instance, sequence, variation
        self.clock, self.dice = simpy.Environment(), random.Random(seed)
        self.changed, self.exits, self.launched = self.clock.event(), [], itertools.count(1)
        self.benches = [Bench(*place, b) for place, b in zip(balance.places, [*spare, 0], strict=True)]
        self.in_machine, self.running, self.waits = {}, {}, Counter()
        older = itertools.count(0, -1)
        for bench in self.benches:
            bench.piece = next(older)
            self.in_machine |= {t: next(older) for t in bench.tasks if self.line.task(t).machine_time}
            bench.rack.extendleft(itertools.islice(older, bench.room // 2))
        for number, crew in enumerate(balance.operators, 1):
            if own := [bench for bench in self.benches if bench.station == number]:
                self.clock.process(self.operator(own, crew))

    def cycle_time(self, pieces):
        """The mean time between so many finished pieces, after as many again."""
        while len(self.exits) <= 2 * pieces:
            if len(self.exits) < pieces:
                self.waits.clear()
            self.clock.step()
        return (self.exits[2 * pieces] - self.exits[pieces]) / pieces

    def operator(self, benches, crew):
        walk = self.line.rules.crossover_time / 2 / crew * (len(benches) == 2)
        for bench in itertools.cycle(benches):
            while bench.piece is None or bench.finished:
                since, why = self.clock.now, "blocked" if bench.finished else "starved"
                yield self.changed
                self.waits[bench.station, why] += self.clock.now - since
            for task in map(self.line.task, bench.tasks):
                if task.id in self.running:
                    yield self.running[task.id]
                time = task.times[self.sequence[bench.piece % len(self.sequence)]]
                yield self.clock.timeout(self.drawn(task, time) / crew)
                if task.machine_time:
                    self.running[task.id] = self.clock.timeout(task.machine_time if time else 0)
                    bench.piece, self.in_machine[task.id] = self.in_machine[task.id], bench.piece
            bench.finished = True
            self.move_pieces()
            yield self.clock.timeout(walk)

    def drawn(self, task, time):
        spread = task.deviation / self.line.mean_times[task.id] if task.deviation else self.variation
        return self.dice.gammavariate(1 / spread**2, time * spread**2) if spread and time else time

    def move_pieces(self):
        for bench, following in zip(self.benches[::-1], [None, *self.benches[:0:-1]], strict=True):
            takes = following is None or following.piece is None
            if bench.finished and len(bench.rack) < bench.room + takes:
                bench.rack.append(bench.piece)
                bench.piece, bench.finished = None, False
            if takes and bench.rack:
                piece = bench.rack.popleft()
                if following is None:
                    self.exits.append(self.clock.now)
                else:
                    following.piece = piece
        if self.benches[0].piece is None:
            self.benches[0].piece = next(self.launched)
        changed, self.changed = self.changed, self.clock.event()
        changed.succeed()
