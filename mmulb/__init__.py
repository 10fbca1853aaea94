"""Balance mixed-model U-shaped assembly lines. The names in `__all__` are the public API."""

from mmulb.analysis.comparison import Comparison, compare
from mmulb.assignment import evaluate
from mmulb.balance import Balance, Station, Violation
from mmulb.errors import InfeasibleError, InputError, MmulbError, NotFoundError
from mmulb.files import InputWarning, read, read_result
from mmulb.files.write import write
from mmulb.instance import Instance, Model, Rules, Task
from mmulb.result import Progress, Result
from mmulb.solve import ALGORITHMS, solve

__all__ = [
    "ALGORITHMS",
    "Balance",
    "Comparison",
    "InfeasibleError",
    "InputError",
    "InputWarning",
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
    "compare",
    "evaluate",
    "read",
    "read_result",
    "solve",
    "write",
]
