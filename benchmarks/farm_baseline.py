"""Baseline for units whose capacities add: a MILP on the total's mean and variance.

It maximises the mean less a multiple of the variance, for several multiples, and keeps the plan
that turns out most reliable. It proves nothing.
"""

import numpy as np
from scipy import sparse

import maintopt as mo

from .baseline import highs
from .plants import Instance

_MULTIPLES = np.geomspace(0.003, 0.1, 8)


def solve(instance: Instance) -> mo.Plan:
    units, limits = instance.system.leaves, instance.limits
    actions = [(unit.name, action) for unit in units for action in unit.actions]
    mean, square = (
        np.array([sum(p * x**power for x, p in a.performance.items()) for _, a in actions])
        for power in (1, 2)
    )
    owner = np.repeat(np.arange(len(units)), [len(unit.actions) for unit in units])
    use = np.transpose([(a.cost, a.time) for _, a in actions])
    matrix = sparse.vstack([np.eye(len(units))[:, owner], sparse.csr_array(use)])
    lower = np.append(np.ones(len(units)), [0, 0])
    upper = np.append(np.ones(len(units)), [limits["max_cost"], limits["max_time"]])
    plans = []
    for multiple in _MULTIPLES:
        costs = multiple * (square - mean**2) - mean
        solver = highs(costs, matrix, lower, upper, np.ones(len(actions), dtype=bool))
        solver.run()
        taken = np.flatnonzero(np.array(solver.getSolution().col_value) > 0.5)
        chosen = dict(actions[index] for index in taken)
        plans.append(mo.evaluate(instance.system, chosen, demand=limits["demand"]))
    return max(plans, key=lambda plan: plan.reliability)
