"""Baseline (c): HiGHS with one binary for each component and sequence of actions.

A parallel subsystem's loss is convex in the sum of its components' log unreliabilities, so
tangent cuts bound it from below; cuts are added until the schedule is truly feasible. The
baseline is told the optimal cost, to drop sequences that are too dear, and only HiGHS's own
runs are timed.
"""

import math
from time import perf_counter

import numpy as np
from scipy import sparse

from maintopt.models.horizon import Horizon

from .baseline import Result, highs

_FIRST_CUTS = 12
_SCALE = 1e3  # brings losses up to the size of the other rows


def solve(horizon: Horizon, best_cost: float) -> Result:
    """Solve a horizon whose plant is parallel subsystems in series."""
    missions, blocks = horizon.missions, horizon.plant.parts
    units = [(index, unit) for index, block in enumerate(blocks) for unit in block.leaves]
    tables = [horizon._sequences(unit) for _, unit in units]
    shutdowns = horizon.shutdown_cost * (missions - 1)
    spare = best_cost - shutdowns - sum(table.cost.min() for table in tables) + 1e-6
    kept = [np.flatnonzero(table.cost <= table.cost.min() + spare) for table in tables]
    cost, times, hazards = (
        np.hstack([getattr(t, name)[..., k] for t, k in zip(tables, kept, strict=True)])
        for name in ("cost", "times", "hazards")
    )
    owner = np.repeat(np.arange(len(units)), list(map(len, kept)))
    subsystem = np.array([index for index, _ in units])[owner]
    logs = np.vstack([np.log(-np.expm1(-hazards)) * (subsystem == i) for i in range(len(blocks))])

    # The columns are the sequences, then each (subsystem, mission)'s log unreliability, negated,
    # then its loss.
    cells, most = len(logs), -math.log(horizon.min_reliability)
    none = sparse.csr_array((cells, cells))
    matrix = sparse.block_array(
        [
            [sparse.csr_array((np.ones(len(owner)), (owner, np.arange(len(owner))))), None, None],
            [sparse.csr_array(logs), sparse.eye_array(cells), none],
            [sparse.csr_array(times), None, None],
            [None, None, sparse.csr_array(np.tile(np.eye(missions), len(blocks)))],
        ]
    )
    equal = [1.0] * len(units) + [0.0] * cells
    upper = equal + [horizon.max_time] * (missions - 1) + [_SCALE * most] * missions
    lower = equal + [-math.inf] * (2 * missions - 1)
    costs = np.append(cost, np.zeros(2 * cells))
    solver = highs(
        costs, matrix, np.array(lower), np.array(upper), np.arange(len(costs)) < len(cost)
    )

    def cut(cell: int, fails: float) -> None:
        slope, loss = _SCALE * fails / (1 - fails), -_SCALE * math.log1p(-fails)
        columns = [len(cost) + cell, len(cost) + cells + cell]
        solver.addRow(loss - slope * math.log(fails), math.inf, 2, columns, [slope, 1.0])

    for cell in range(cells):
        for fails in np.geomspace(most / 100, most, _FIRST_CUTS):
            cut(cell, fails)
    seconds = 0.0
    while True:
        started = perf_counter()
        solver.run()
        seconds += perf_counter() - started
        taken = np.array(solver.getSolution().col_value[: len(cost)]) > 0.5
        fails = np.exp(logs[:, taken].sum(axis=1))
        losses = -np.log1p(-fails).reshape(-1, missions).sum(axis=0)
        if losses.max() <= most * (1 + 1e-7):
            proven = solver.getModelStatus().name == "kOptimal"
            return Result(float(cost[taken].sum()) + shutdowns, proven, seconds)
        for cell in range(cells):
            cut(cell, fails[cell])
