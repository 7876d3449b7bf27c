"""Proven-optimal maintenance plans for systems that degrade and are repaired imperfectly.

Describe each component by its possible actions, join the components into a system, and ask
for the best plan within a budget and a break. The `models` package works the actions out
from engineering data, and `tables` reads them from spreadsheets.
"""

from .errors import InfeasibleError, InputError, SolveInterrupt, TimeLimitError, TooLargeError
from .plan import Job, Plan, evaluate
from .solve.calls import maximize_reliability, minimize_cost
from .solve.clock import Progress
from .solve.evolution import differential_evolution
from .solve.frontier import frontier
from .system import Action, Component, KOutOfN, Parallel, Series

__version__ = "0.1.0"

__all__ = [
    "Action",
    "Component",
    "InfeasibleError",
    "InputError",
    "Job",
    "KOutOfN",
    "Parallel",
    "Plan",
    "Progress",
    "Series",
    "SolveInterrupt",
    "TimeLimitError",
    "TooLargeError",
    "differential_evolution",
    "evaluate",
    "frontier",
    "maximize_reliability",
    "minimize_cost",
]
