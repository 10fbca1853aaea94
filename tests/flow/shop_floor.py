"""A SimPy model of pieces, racks, operators and machines. It shares no code with the simulation."""

import itertools
import math
import random
from collections import Counter, deque

import simpy


class Place:
    def __init__(self, station, tasks, spare):
        self.station, self.tasks, self.room = station, tasks, 2 * spare
        self.piece, self.finished, self.rack = None, False, deque()


class ShopFloor:
    def __init__(self, balance, sequence, spare, variation=0, seed=0):
        self.line, self.sequence, self.variation = balance.instance, sequence, variation
        self.clock, self.dice = simpy.Environment(), random.Random(seed)
        self.changed, self.exits, self.launched = self.clock.event(), [], itertools.count(1)
        self.places = [Place(*place, b) for place, b in zip(balance.places, [*spare, 0], strict=True)]
        self.in_machine, self.running, self.waits = {}, {}, Counter()
        older = itertools.count(0, -1)
        for place in self.places:
            place.piece = next(older)
            self.in_machine |= {t: next(older) for t in place.tasks if self.line.task(t).machine_time}
            place.rack.extendleft(itertools.islice(older, place.room // 2))
        for number, operators in enumerate(balance.operators, 1):
            if own := [place for place in self.places if place.station == number]:
                self.clock.process(self.operator(own, operators))

    def cycle_time(self, pieces):
        """The mean time between so many finished pieces, after as many again."""
        while len(self.exits) <= 2 * pieces:
            if len(self.exits) < pieces:
                self.waits.clear()
            self.clock.step()
        return (self.exits[2 * pieces] - self.exits[pieces]) / pieces

    def operator(self, places, operators):
        for place, following in itertools.cycle(zip(places, [*places[1:], places[0]], strict=True)):
            while place.piece is None or place.finished:
                since, why = self.clock.now, "blocked" if place.finished else "starved"
                yield self.changed
                self.waits[place.station, why] += self.clock.now - since
            for before, task in zip([None, *place.tasks], map(self.line.task, place.tasks), strict=False):
                yield self.clock.timeout(self.walk(before, task.id) / operators if before else 0)
                if task.id in self.running:
                    yield self.running[task.id]
                time = task.times[self.sequence[place.piece % len(self.sequence)]]
                yield self.clock.timeout(self.drawn(task, time) / operators)
                if task.machine_time:
                    self.running[task.id] = self.clock.timeout(task.machine_time if time else 0)
                    place.piece, self.in_machine[task.id] = self.in_machine[task.id], place.piece
            place.finished = True
            self.move_pieces()
            yield self.clock.timeout(self.walk_between(place, following) / operators)

    def walk(self, start, end):
        if not (spots := self.line.spots):
            return 0
        centimetres = math.ceil(100 * math.dist(spots[start], spots[end]) - 1e-6)
        return centimetres / 100 * self.line.cell.walk_per_metre

    def walk_between(self, place, following):
        if self.line.spots:
            return self.walk(place.tasks[-1], following.tasks[0])
        return 0 if following is place else self.line.rules.crossover_time / 2

    def drawn(self, task, time):
        spread = task.deviation / self.line.mean_times[task.id] if task.deviation else self.variation
        return self.dice.gammavariate(1 / spread**2, time * spread**2) if spread and time else time

    def move_pieces(self):
        for place, following in zip(self.places[::-1], [None, *self.places[:0:-1]], strict=True):
            takes = following is None or following.piece is None
            if place.finished and len(place.rack) < place.room + takes:
                place.rack.append(place.piece)
                place.piece, place.finished = None, False
            if takes and place.rack:
                piece = place.rack.popleft()
                if following is None:
                    self.exits.append(self.clock.now)
                else:
                    following.piece = piece
        if self.places[0].piece is None:
            self.places[0].piece = next(self.launched)
        changed, self.changed = self.changed, self.clock.event()
        changed.succeed()
