"""Long horizons, and those of trains and banks. No baseline finishes these, so a bound judges."""

from collections.abc import Callable
from functools import partial
from time import perf_counter
from typing import Any

from maintopt.models.horizon import Horizon

from .horizon_plants import coal, redundant

SEEDS = (1, 2, 3)
_REDUNDANT = [
    *[("trains", *shape) for shape in [(4, 4), (7, 6), (10, 8), (5, 12)]],
    *[("bank", *shape) for shape in [(8, 6), (12, 8), (8, 12)]],
]
_NAMES = {"trains": "Two trains of {}", "bank": "A bank of {}, with two to spare"}

CASES: list[tuple[str, list[Callable[[], Horizon]]]] = [
    *(
        (_NAMES[layout].format(size), [partial(redundant, layout, size, j, s) for s in SEEDS])
        for layout, size, j in _REDUNDANT
    ),
    *(
        (f"The coal system, floor {floor}", [partial(coal, missions, floor)])
        for missions, floor in [(12, 0.96), (12, 0.99), (24, 0.96), (24, 0.996)]
    ),
]


def measure(name: str, makers: list[Callable[[], Horizon]]) -> dict[str, Any]:
    """Solve each of a case's horizons with no time limit, and report the worst."""
    seconds, schedules = [], []
    for horizon in (make() for make in makers):
        started = perf_counter()
        schedules.append(horizon.cheapest())
        seconds.append(perf_counter() - started)
        if not schedules[-1].feasible:
            raise SystemExit(f"{name}: the schedule breaks a limit")
    return {
        "case": name,
        "missions": horizon.missions,
        "proven": f"{sum(each.optimal for each in schedules)} of {len(schedules)}",
        "widest gap (%)": max(100 * (each.cost / each.bound - 1) for each in schedules),
        "slowest (s)": max(seconds),
    }


def rows() -> list[dict[str, Any]]:
    return [measure(name, makers) for name, makers in CASES]
