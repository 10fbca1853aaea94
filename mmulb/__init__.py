"""Balance mixed-model U-shaped assembly lines. The names in `__all__` are the public API."""

from mmulb.assignment import evaluate
from mmulb.balance import Balance, Station, Violation
from mmulb.errors import InfeasibleError, InputError, MmulbError, NotFoundError
from mmulb.instance import Instance, Model, Rules, Task
from mmulb.result import Progress, Result
from mmulb.solve import ALGORITHMS, solve

__all__ = [
    "ALGORITHMS",
    "Balance",
    "InfeasibleError",
    "InputError",
    "Instance",
    "MmulbError",
    "Model",
    "NotFoundError",
    "Progress",
    "Result",
    "Rules",
    "Station",
    "Task",
    "Violation",
    "evaluate",
    "solve",
]
