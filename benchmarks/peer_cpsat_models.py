"""A U-line as CP-SAT models. Each can turn a balance into a complete hint, and a solution into a balance."""

from collections.abc import Callable, Iterator

import networkx as nx
from ortools.sat.python.cp_model import CpModel, Domain, IntVar, LinearExpr

from mmulb import Balance, Instance
from mmulb.model.assignment import from_sides

Values = Iterator[tuple[IntVar, int]]


class LineModel:
    """Each task takes one of the 2m - 1 positions round the U, or of the first m on a straight line."""

    def __init__(self, instance: Instance, stations: int) -> None:
        self.instance, self.stations, self.model = instance, stations, CpModel()
        self.times = dict(zip(instance.index, instance.ticks.mean, strict=True))
        self.capacity = max(1, min(instance.ticks.capacity, sum(self.times.values())))
        self.graph = nx.DiGraph(instance.arcs)
        self.graph.add_nodes_from(self.times)
        self.at = {task: {p: self.model.new_bool_var("") for p in self._window(task)} for task in self.times}
        self.position = {task: self._number(at, int) for task, at in self.at.items()}
        self.station = {task: self._number(at, self._station_at) for task, at in self.at.items()}
        self.loads = [self._load(station) for station in range(stations)]
        for at in self.at.values():
            self.model.add_exactly_one(at.values())
        for before, after in instance.arcs:
            self.model.add(self.position[before] <= self.position[after])

    def hint(self, balance: Balance) -> None:
        self.model.clear_hints()
        for variable, value in self._values(balance):
            self.model.add_hint(variable, int(value))

    def read(self, value: Callable[[IntVar], int]) -> Balance:
        """The solution's balance, without any empty stations."""
        positions = [value(position) for position in self.position.values()]
        used = sorted(set(map(self._station_at, positions)))
        stations = [used.index(self._station_at(position)) for position in positions]
        return from_sides(self.instance, stations, [position >= self.stations for position in positions])

    def _values(self, balance: Balance) -> Values:
        for task, at in self.at.items():
            station = balance.station_of[task] - 1
            position = self._opposite(station) if task in balance.stations[station].back else station
            yield from ((self.station[task], station), (self.position[task], position))
            yield from ((literal, place == position) for place, literal in at.items())
        yield from zip(self.loads, balance.load_ticks, strict=True)

    def _opposite(self, position: int) -> int:
        return 2 * self.stations - 2 - position

    def _station_at(self, position: int) -> int:
        return min(position, self._opposite(position))

    def _window(self, task: str) -> range:
        """The positions that leave room for all the work before the task, and all the work after it."""
        ahead, behind = (
            max(0, self.times[task] + sum(self.times[other] for other in others) - 1) // self.capacity
            for others in (nx.ancestors(self.graph, task), nx.descendants(self.graph, task))
        )
        positions = self.stations if self.instance.layout == "straight" else 2 * self.stations - 1
        return range(ahead, positions - behind)

    def _number(self, at: dict[int, IntVar], value: Callable[[int], int]) -> IntVar:
        values = list(map(value, at))
        number = self.model.new_int_var_from_domain(Domain.from_values(values), "")
        self.model.add(number == LinearExpr.weighted_sum(list(at.values()), values))
        return number

    def _load(self, station: int) -> IntVar:
        sides = {station, self._opposite(station)}
        load = self.model.new_int_var(0, self.capacity, "")
        work = [self.times[task] * at[side] for task, at in self.at.items() for side in sides if side in at]
        self.model.add(load == LinearExpr.sum(work))
        return load


class StationsModel(LineModel):
    """Minimises the stations in use. Those beyond `least` close from the bend towards the entrance."""

    def __init__(self, instance: Instance, stations: int, least: int) -> None:
        super().__init__(instance, stations)
        self.open = [self.model.new_bool_var("") for _ in range(least, stations)]
        for station, is_open in enumerate(self.open, least):
            self.model.add(self.loads[station] <= self.capacity * is_open)
            if station > least:
                self.model.add_implication(is_open, self.open[station - least - 1])
        self.model.minimize(LinearExpr.sum(self.open))

    def _values(self, balance: Balance) -> Values:
        yield from super()._values(balance)
        yield from ((is_open, True) for is_open in self.open)


class FrontModel(LineModel):
    """Both objectives, exactly, at a fixed number of stations.

    `roughness` is the sum of the squared gaps to the heaviest load. `groups` counts the roots of a forest:
    every other task hangs from a shallower neighbour at its own station.
    """

    def __init__(self, instance: Instance, stations: int) -> None:
        super().__init__(instance, stations)
        model, tasks = self.model, len(self.times)
        self.top = model.new_int_var(0, self.capacity, "")
        self.squares = [model.new_int_var(0, self.capacity**2, "") for _ in self.loads]
        self.gaps = [model.new_int_var(0, self.capacity, "") for _ in self.loads]
        for load, gap, square in zip(self.loads, self.gaps, self.squares, strict=True):
            model.add(gap == self.top - load)
            model.add_multiplication_equality(square, [gap, gap])
        model.add(LinearExpr.sum(self.gaps) == stations * self.top - sum(self.times.values()))
        self.roughness = LinearExpr.sum(self.squares)

        self.depth = {task: model.new_int_var(0, tasks, "") for task in self.times}
        self.root = {task: model.new_bool_var("") for task in self.times}
        self.hangs = {pair: model.new_bool_var("") for arc in instance.arcs for pair in (arc, arc[::-1])}
        for (task, parent), hangs in self.hangs.items():
            model.add(self.station[task] == self.station[parent]).only_enforce_if(hangs)
            model.add(self.depth[task] > self.depth[parent]).only_enforce_if(hangs)
            model.add_implication(hangs, ~self.hangs[parent, task])
        for task, root in self.root.items():
            model.add_exactly_one(root, *(self.hangs[task, n] for n in nx.all_neighbors(self.graph, task)))
        self.groups = model.new_int_var(stations, tasks, "")
        model.add(self.groups == LinearExpr.sum(list(self.root.values())))

    def limit_groups(self, most: int) -> None:
        self.groups.with_domain(Domain(self.stations, most))

    def _values(self, balance: Balance) -> Values:
        yield from super()._values(balance)
        top = max(balance.load_ticks)
        yield from ((self.top, top), (self.groups, balance.groups))
        for load, gap, square in zip(balance.load_ticks, self.gaps, self.squares, strict=True):
            yield from ((gap, top - load), (square, (top - load) ** 2))
        depth, parents = _spanning_forest(balance)
        for task in self.times:
            yield from ((self.depth[task], depth[task]), (self.root[task], task not in parents))
        yield from ((hangs, parents.get(task) == parent) for (task, parent), hangs in self.hangs.items())


def _spanning_forest(balance: Balance) -> tuple[dict[str, int], dict[str, str]]:
    """Each task's depth within its group, and its parent unless it is the root."""
    station_of = balance.station_of
    graph = nx.Graph([(a, b) for a, b in balance.instance.arcs if station_of[a] == station_of[b]])
    depth, parents = dict.fromkeys(station_of, 0), {}
    for group in nx.connected_components(graph):
        for parent, task in nx.bfs_edges(graph, min(group)):
            depth[task], parents[task] = depth[parent] + 1, parent
    return depth, parents
