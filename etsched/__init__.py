"""Schedule jobs with release dates on one machine, and choose their common due date."""

from . import plot
from ._batch import BatchError, solve_many
from ._evaluator import Evaluator, costs
from ._generate import generate
from ._instance import Instance
from ._io import load, read, write
from ._methods.annealing import SimulatedAnnealing, calibrate_temperature
from ._methods.exact import Exact
from ._methods.tabu import TabuSearch
from ._result import Interrupted, Progress, Result, Status
from ._schedule import Schedule, evaluate
from ._solve import lower_bound, solve

__version__ = "0.1.0"

__all__ = [
    "BatchError",
    "Evaluator",
    "Exact",
    "Instance",
    "Interrupted",
    "Progress",
    "Result",
    "Schedule",
    "SimulatedAnnealing",
    "Status",
    "TabuSearch",
    "calibrate_temperature",
    "costs",
    "evaluate",
    "generate",
    "load",
    "lower_bound",
    "plot",
    "read",
    "solve",
    "solve_many",
    "write",
]
