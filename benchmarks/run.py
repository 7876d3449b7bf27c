"""Run every benchmark, and store the results that the book's page on the method shows."""

import json
import os
import platform
import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any

import maintopt as mo
from maintopt.cases import pandey
from maintopt.models import multistate
from maintopt.models.imperfect_repair import Rule

from . import baseline, evolution_baseline, horizon_baseline, plants

RESULTS = Path(__file__).with_name("results.json")
SEEDS = range(3)
AWKWARD_SECONDS = 60.0


def timed(call: Callable[[], Any]) -> tuple[Any, float]:
    """Return a call's result, and the median time of three runs."""
    times = []
    for _ in range(3):
        started = perf_counter()
        result = call()
        times.append(perf_counter() - started)
    return result, median(times)


def compare(instance: plants.Instance, time_limit: float = float("inf")) -> dict[str, Any]:
    """Solve both ways, and stop if HiGHS finds a better plan than the one that we call optimal."""
    plan, seconds = timed(instance.solve)
    other = baseline.solve(instance, time_limit)
    by_cost = "min_reliability" in instance.limits
    value, tolerance = (plan.cost, 1e-9 * plan.cost) if by_cost else (-plan.log_reliability, 1e-10)
    if not plan.optimal or other.value < value - tolerance:
        raise SystemExit(f"wrong or unproven: ours {value}, HiGHS {other}")
    return {
        "components": len(plan.actions),
        "ours": seconds,
        "baseline": other.seconds,
        "baseline finished": other.proven,
        "same optimum": bool(abs(other.value - value) <= tolerance),
    }


def alone(size: int, seed: int) -> dict[str, Any]:
    """Solve in a process of its own, so that the peak memory is this plant's."""
    plan, seconds = timed(plants.plant(size, seed=seed).solve)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
    return {"components": size, "ours": seconds, "proven": plan.optimal, "megabytes": megabytes}


def largest() -> list[dict[str, Any]]:
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        return [pool.submit(alone, 100_000, seed).result() for seed in SEEDS]


def evolution() -> list[dict[str, Any]]:
    system = multistate.build(pandey.multistate_plant(), mission_length=0.5)
    limits = {"max_cost": 100, "max_time": 10, "demand": 50}
    plan, seconds = timed(lambda: mo.maximize_reliability(system, **limits))
    ways: dict[str, Callable[[int], float]] = {
        "a plan at a time": lambda seed: evolution_baseline.solve(system, seed=seed, **limits),
        "vectorised": lambda seed: (
            mo.differential_evolution(system, seed=seed, **limits).reliability
        ),
    }
    rows = []
    for name, solve in ways.items():
        runs = [timed(lambda seed=seed, solve=solve: solve(seed)) for seed in SEEDS]
        same = all(abs(found - plan.reliability) < 1e-10 for found, _ in runs)
        other = median(time for _, time in runs)
        rows.append({"case": name, "ours": seconds, "baseline": other, "same optimum": same})
    return rows


def horizon(missions: int) -> dict[str, Any]:
    problem = pandey.coal_horizon(missions, rule=Rule(residual_life="thesis"))
    schedule, seconds = timed(problem.cheapest)
    other = horizon_baseline.solve(problem, schedule.cost)
    same = schedule.optimal and other.proven and abs(other.value - schedule.cost) < 1e-6
    return {"missions": missions, "ours": seconds, "baseline": other.seconds, "same optimum": same}


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "highspy"))
    return (
        f"{names[0] if names else platform.machine()}, {os.cpu_count()} cores, "
        f"{platform.system()}, Python {platform.python_version()}, {libraries}"
    )


def main() -> None:
    def logged(row: Any) -> Any:
        print(row, flush=True)
        return row

    results = {
        "machine": machine(),
        "largest": logged(largest()),
        "evolution": logged(evolution()),
        "horizon": [logged(horizon(missions)) for missions in range(4, 9)],
        "awkward": [
            logged({"case": name} | compare(make(1000, 0), AWKWARD_SECONDS))
            for name, make in plants.AWKWARD.items()
        ],
        "scaling": [
            logged(compare(plants.plant(size, seed=seed)))
            for size in (100, 1_000, 10_000)
            for seed in SEEDS
        ],
    }
    rounded = json.loads(json.dumps(results), parse_float=lambda text: float(f"{float(text):.3g}"))
    RESULTS.write_text(json.dumps(rounded, indent=1) + "\n")


if __name__ == "__main__":
    main()
