"""Balance mixed-model U-shaped assembly lines. The names in `__all__` are the public API."""

from mmulb import charts
from mmulb.crew.shifts import Shift, Shifts
from mmulb.crew.staffing import staff
from mmulb.crew.training import study_training
from mmulb.errors import InfeasibleError, InputError, MmulbError, NotFoundError
from mmulb.flow.planning import plan
from mmulb.flow.simulation import Flow, simulate
from mmulb.generate import generate
from mmulb.model.assignment import evaluate
from mmulb.model.balance import Balance
from mmulb.model.benches import fix_benches
from mmulb.model.carrying import carry_over
from mmulb.model.cell import Bench, Cell
from mmulb.model.crew import Crew, Person
from mmulb.model.instance import Instance
from mmulb.model.moves import moves_between
from mmulb.model.parts import Model, Rules, Task
from mmulb.model.plan import Choice, Plan, Plans
from mmulb.model.result import Progress, Result
from mmulb.model.station import Station
from mmulb.model.today import as_today
from mmulb.model.violations import Violation
from mmulb.opening import InputWarning, read, read_result, understand
from mmulb.opening_crew import read_crew
from mmulb.saving.scenarios import read_scenarios, write_scenarios
from mmulb.saving.write import write
from mmulb.solve import ALGORITHMS, solve
from mmulb.studies.absence import study_absence
from mmulb.studies.arranging import arrange
from mmulb.studies.comparison import Comparison, compare
from mmulb.studies.demand import study_demand
from mmulb.studies.edits import Editor, solve_unlocked
from mmulb.studies.mix import study_mix
from mmulb.studies.playbook import Playbook
from mmulb.studies.playbook_search import study_playbook
from mmulb.studies.rebalancing import rebalance
from mmulb.studies.scenarios import compare_scenarios
from mmulb.studies.takt import study_takt

__all__ = [
    "ALGORITHMS",
    "Balance",
    "Bench",
    "Cell",
    "Choice",
    "Comparison",
    "Crew",
    "Editor",
    "Flow",
    "InfeasibleError",
    "InputError",
    "InputWarning",
    "Instance",
    "MmulbError",
    "Model",
    "NotFoundError",
    "Person",
    "Plan",
    "Plans",
    "Playbook",
    "Progress",
    "Result",
    "Rules",
    "Shift",
    "Shifts",
    "Station",
    "Task",
    "Violation",
    "arrange",
    "as_today",
    "carry_over",
    "charts",
    "compare",
    "compare_scenarios",
    "evaluate",
    "fix_benches",
    "generate",
    "moves_between",
    "plan",
    "read",
    "read_crew",
    "read_result",
    "read_scenarios",
    "rebalance",
    "simulate",
    "solve",
    "solve_unlocked",
    "staff",
    "study_absence",
    "study_demand",
    "study_mix",
    "study_playbook",
    "study_takt",
    "study_training",
    "understand",
    "write",
    "write_scenarios",
]
