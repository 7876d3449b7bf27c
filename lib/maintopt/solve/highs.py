"""A thin, interruptible call to the HiGHS solver."""

import math
from collections.abc import Callable
from threading import Event, Thread
from typing import Any

import numpy as np

from ..arrays import Floats, Indices
from .clock import Clock


def model(
    costs: Floats,
    classes: Indices,
    counts: Indices,
    rows: Floats,
    room: Floats,
    *,
    integer: bool = True,
) -> Any:
    """Set up: take `counts[c]` columns of each class c, at least cost, with `rows` in `room`."""
    import highspy

    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    options = {
        "output_flag": False,
        "mip_rel_gap": 0.0,
        "mip_abs_gap": 0.0,
        "mip_feasibility_tolerance": 1e-8,
        # On many columns presolve can run for minutes, and it cannot be interrupted.
        "presolve": "on" if len(costs) < 5000 else "off",
    }
    for name, value in options.items():
        solver.setOptionValue(name, value)
    width, height = len(costs), len(rows) + 1
    lower, upper = np.append(np.full(len(rows), -math.inf), counts), np.append(room, counts)
    solver.addRows(len(lower), lower, upper, 0, [], [], [])
    index = np.vstack([np.tile(np.arange(len(rows))[:, None], width), len(rows) + classes])
    values = np.vstack([rows, np.ones(width)])
    most = counts[classes] if integer else np.full(width, math.inf)
    starts = np.arange(width) * height
    solver.addCols(
        width, costs, np.zeros(width), most, index.size, starts, index.T.ravel(), values.T.ravel()
    )
    if integer:
        solver.changeColsIntegrality(width, np.arange(width), np.ones(width, dtype=np.uint8))
    return solver


def run(
    solver: Any,
    clock: Clock,
    found: Callable[[Floats], object],
    bounded: Callable[[float], object],
) -> None:
    """Solve in a thread, so that Ctrl-C and the clock can stop it. Report plans and bounds."""
    stop, done = Event(), Event()
    solutions: list[Floats] = []
    bounds = [-math.inf]

    def poll(event: Any) -> None:
        bounds[0] = event.data_out.mip_dual_bound
        if stop.is_set():
            event.interrupt()

    def work() -> None:
        try:
            solver.run()
        finally:
            done.set()

    def collect() -> None:
        while solutions:
            found(solutions.pop(0))
        bounded(bounds[0])

    solver.cbMipInterrupt.subscribe(poll)
    solver.cbMipImprovingSolution.subscribe(
        lambda event: solutions.append(np.array(event.data_out.mip_solution))
    )
    if clock.remaining < math.inf:
        solver.setOptionValue("time_limit", max(clock.remaining, 0.0) + 0.1)
    Thread(target=work).start()
    try:
        while not done.wait(0.05):
            collect()
            clock.tick()
    finally:
        stop.set()
    if solver.getSolution().value_valid:
        solutions.append(np.array(solver.getSolution().col_value))
    status = solver.getModelStatus().name
    if status in ("kOptimal", "kInfeasible"):
        bounds[0] = solver.getObjectiveValue() if status == "kOptimal" else math.inf
    collect()
