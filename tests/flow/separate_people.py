"""A SimPy model in which every operator is a process of their own, who works on whole pieces.

It shares no code with the simulation. Pieces are numbered in launch order, and each place takes them so.
"""

import itertools
from collections import Counter

import simpy


class SeparatePeople:
    """With `in_turn`, the operators of a station take fixed turns. Otherwise whoever is free goes next."""

    def __init__(self, balance, sequence, spare, *, in_turn=False):
        self.line, self.sequence, self.spare, self.in_turn = balance.instance, sequence, spare, in_turn
        self.places, self.clock = balance.places, simpy.Environment()
        self.changed, self.exits = self.clock.event(), []
        self.taken, self.emptied = Counter(), Counter()
        # For each machine: the piece whose turn it is, and the end of its run
        self.machines = {task.id: (0, self.clock.timeout(0)) for task in self.line.tasks if task.machine_time}
        # The line starts full: each place has one piece, and its rack the spare ones.
        self.waiting = [set(range(1 + pieces)) for pieces in (0, *spare)]
        for station, operators in enumerate(balance.operators, 1):
            own = [place for place, (at, _) in enumerate(self.places) if at == station]
            for person in range(operators):
                self.clock.process(self.operator(own, person, operators))

    def cycle_time(self, pieces):
        """The mean time between so many finished pieces, after as many again."""
        while len(self.exits) <= 2 * pieces:
            self.clock.step()
        return (self.exits[2 * pieces] - self.exits[pieces]) / pieces

    def operator(self, own, person, operators):
        walk = self.line.rules.crossover_time / 2 if len(own) == 2 else 0
        leaving = dict.fromkeys(own, self.clock.timeout(0))
        for place in itertools.cycle(own):
            yield leaving[place]  # their work space must be clear
            if place == own[0]:
                while not self.can_take(place) or (self.in_turn and self.taken[place] % operators != person):
                    yield self.changed
                piece = self.taken[place]
            while not self.can_take(place) or self.taken[place] != piece:
                yield self.changed
            self.taken[place] += 1
            if operators > 1:  # they carry the piece to their own work space
                self.empty(place)
            yield from self.work(place, piece)
            leaving[place] = self.clock.process(self.pass_on(place, piece, stays=operators == 1))
            yield self.clock.timeout(walk)

    def work(self, place, piece):
        ahead = place + sum(self.spare[:place])
        ahead += sum(task in self.machines for _, tasks in self.places[:place] for task in tasks)
        for task in map(self.line.task, self.places[place].tasks):
            time = task.times[self.sequence[(piece - ahead) % len(self.sequence)]]
            if task.id not in self.machines:
                yield self.clock.timeout(time)
                continue
            while self.machines[task.id][0] != piece:
                yield self.changed
            yield self.machines[task.id][1]
            yield self.clock.timeout(time)
            self.machines[task.id] = piece + 1, self.clock.timeout(task.machine_time if time else 0)
            self.announce()
            ahead += 1  # they go on with the piece that came out

    def can_take(self, place):
        piece = self.taken[place]
        return (place == 0 or piece in self.waiting[place]) and self.emptied[place] == piece

    def pass_on(self, place, piece, *, stays):
        """A piece waits for its position in the rack. One that `stays` blocks its place till then."""
        if place == len(self.places) - 1:
            self.exits.append(self.clock.now)
        else:
            number, room = piece + 1 + self.spare[place], 2 * self.spare[place]
            while number - self.emptied[place + 1] > room:
                yield self.changed
            self.waiting[place + 1].add(number)
        if stays:
            self.empty(place)
        self.announce()

    def empty(self, place):
        self.emptied[place] += 1
        self.announce()

    def announce(self):
        changed, self.changed = self.changed, self.clock.event()
        changed.succeed()
