"""The settings of the paper's algorithms: their defaults (Tables 6 and 7), limits and descriptions."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, NamedTuple

from mmulb.errors import InputError

TITLES = {
    "coin": "COIN",
    "nsga2": "NSGA-II",
    "mnsga2": "MNSGA-II",
    "cnsga2": "CNSGA-II",
    "coin-ma": "COIN-MA",
}
PAPER_ALGORITHMS = tuple(TITLES)
LOCAL_SEARCHES = ("pi", "ip", "2-opt", "3-opt", "none")


@dataclass(frozen=True)
class Field:
    """What a form needs to know of a setting. It is one of `choices`, or a number from `least` to `most`."""

    label: str
    help: str
    algorithms: tuple[str, ...]
    least: float = 0
    most: float = 1
    whole: bool = False
    choices: tuple[str, ...] = ()

    def fault(self, value: Any) -> str | None:
        """What the value must be, if it is not."""
        if self.choices:
            return None if value in self.choices else f"one of {', '.join(self.choices)}"
        is_number = isinstance(value, Integral if self.whole else Real) and not isinstance(value, bool)
        if is_number and self.least <= value <= self.most:
            return None
        kind = "whole number" if self.whole else "number"
        return f"a {kind} from {self.least:,} to {self.most:,}"


_GENETIC = ("nsga2", "mnsga2", "cnsga2", "coin-ma")
_MEMETIC = ("mnsga2", "coin-ma")
_MOVES = "pi swaps two tasks, ip moves one, 2-opt reverses a stretch and 3-opt rearranges two."
FIELDS = {
    "population": Field(
        "Population", "Task orders in each generation.", PAPER_ALGORITHMS, 2, 1_000, whole=True
    ),
    "learning_rate": Field(
        "Learning coefficient",
        "The paper's k: how far good and bad orders move COIN's probabilities.",
        ("coin", "cnsga2", "coin-ma"),
    ),
    "coin_share": Field(
        "COIN's share", "The part of the generations, or of the time, that COIN runs.", ("cnsga2", "coin-ma")
    ),
    "crossover_probability": Field(
        "Crossover probability", "The chance that two parents cross by weight mapping.", _GENETIC
    ),
    "mutation_probability": Field(
        "Mutation probability", "The chance that two tasks of a child change places.", _GENETIC
    ),
    "initial_search": Field("Local search at the start", _MOVES, ("mnsga2",), choices=LOCAL_SEARCHES),
    "mutation_search": Field("Local search after mutation", _MOVES, _MEMETIC, choices=LOCAL_SEARCHES),
    "neighbours": Field(
        "Neighbours", "The moves that a local search tries for each order.", _MEMETIC, 0, 10_000, whole=True
    ),
}


class _Size(NamedTuple):
    """The settings that the paper used for lines of one size."""

    generations: int
    learning_rate: float
    coin_share: float
    mnsga2_initial_search: str
    mnsga2_mutation_search: str
    coin_ma_search: str


def _size(task_count: int) -> _Size:
    """The paper's problems have 19, 61 and 111 tasks. A line takes the settings of the nearest."""
    if task_count <= 40:
        return _Size(100, 0.1, 0.8, "ip", "pi", "ip")
    if task_count <= 85:
        return _Size(150, 0.2, 0.6, "pi", "3-opt", "ip")
    return _Size(300, 0.2, 0.6, "ip", "pi", "pi")


def paper_generations(task_count: int) -> int:
    """The generations of a run that is given neither `iterations` nor a time limit."""
    return _size(task_count).generations


def fields_of(algorithm: str) -> dict[str, Field]:
    """The settings that an algorithm takes, by name."""
    return {name: field for name, field in FIELDS.items() if algorithm in field.algorithms}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Valid values for all of FIELDS. The number of generations is the `iterations` of `solve`."""

    population: int = 100
    learning_rate: float
    coin_share: float
    crossover_probability: float = 0.7
    mutation_probability: float = 0.1
    initial_search: str
    mutation_search: str
    neighbours: int = 2

    def __post_init__(self) -> None:
        problems = [
            f"The setting {name} is {getattr(self, name)!r}, but must be {fault}."
            for name, field in FIELDS.items()
            if (fault := field.fault(getattr(self, name)))
        ]
        if problems:
            raise InputError(*problems)

    @classmethod
    def for_line(
        cls, algorithm: str, task_count: int, changes: Mapping[str, Any] | None = None
    ) -> "Settings":
        """The paper's settings for a line of this size, with the user's changes."""
        if not isinstance(changes, Mapping | None):
            raise InputError(f"The settings of {algorithm} are {changes!r}, but must map names to values.")
        known, changes = fields_of(algorithm), changes or {}
        if unknown := [name for name in changes if name not in known]:
            hint = " The option iterations sets the generations." if "generations" in unknown else ""
            raise InputError(
                f"{algorithm} has no setting {' or '.join(map(repr, unknown))}. "
                f"Its settings are {', '.join(known)}.{hint}"
            )
        size = _size(task_count)
        searches = {
            "mnsga2": (size.mnsga2_initial_search, size.mnsga2_mutation_search),
            "coin-ma": ("none", size.coin_ma_search),
        }
        initial_search, mutation_search = searches.get(algorithm, ("none", "none"))
        defaults: dict[str, Any] = {
            "learning_rate": size.learning_rate,
            "coin_share": size.coin_share,
            "initial_search": initial_search,
            "mutation_search": mutation_search,
        }
        return cls(**{**defaults, **changes})
