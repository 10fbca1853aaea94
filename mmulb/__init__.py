"""Balance mixed-model U-shaped assembly lines. The names in `__all__` are the public API."""

from mmulb.analysis.comparison import Comparison, compare
from mmulb.analysis.edits import Editor, solve_unlocked
from mmulb.analysis.mix import study_mix
from mmulb.analysis.scenarios import compare_scenarios
from mmulb.analysis.takt import study_takt
from mmulb.assignment import evaluate
from mmulb.balance import Balance, Station, Violation
from mmulb.errors import InfeasibleError, InputError, MmulbError, NotFoundError
from mmulb.files import InputWarning, read, read_result, understand
from mmulb.files.scenarios import read_scenarios, write_scenarios
from mmulb.files.write import write
from mmulb.generate import generate
from mmulb.instance import Instance, Model, Rules, Task
from mmulb.moves import moves_between
from mmulb.rebalancing import rebalance
from mmulb.result import Progress, Result
from mmulb.solve import ALGORITHMS, solve

__all__ = [
    "ALGORITHMS",
    "Balance",
    "Comparison",
    "Editor",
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
    "compare_scenarios",
    "evaluate",
    "generate",
    "moves_between",
    "read",
    "read_result",
    "read_scenarios",
    "rebalance",
    "solve",
    "solve_unlocked",
    "study_mix",
    "study_takt",
    "understand",
    "write",
    "write_scenarios",
]
