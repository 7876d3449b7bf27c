"""Run every benchmark, and store the results that the book's page on the method shows."""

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
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

import maintopt as mo
from maintopt import tables
from maintopt.cases import pandey
from maintopt.models import multistate
from maintopt.models.imperfect_repair import Rule
from maintopt.tables.writer import write_rows

from . import baseline, evolution_baseline, horizon_baseline, plants, report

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
    broke_limit = bool(other.excess > 1e-13)
    if not plan.optimal or (other.value < value - tolerance and not broke_limit):
        raise SystemExit(f"wrong or unproven: ours {value}, HiGHS {other}")
    return {
        "components": len(plan.actions),
        "ours": seconds,
        "baseline": other.seconds,
        "baseline finished": other.proven,
        "baseline excess": other.excess * broke_limit,
        "same optimum": bool(abs(other.value - value) <= tolerance),
    }


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def alone(call: Callable[..., Any], *arguments: Any) -> Any:
    """Run in a process of its own, so that the peak memory is this call's."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(call, *arguments).result()


def largest(seed: int) -> dict[str, Any]:
    plan, seconds = timed(plants.plant(100_000, seed=seed).solve)
    measured = {"ours": seconds, "proven": plan.optimal, "megabytes": peak_megabytes()}
    return {"components": len(plan.actions)} | measured


def write_table(path: Path, rows: int) -> None:
    records = [
        {"subsystem": f"s{index}", "component": component.name, "action": action.name}
        | {"cost": action.cost, "time": action.time, "reliability": action.reliability}
        for index, block in enumerate(plants.plant(rows // 5).system.parts)
        for component in block.leaves
        for action in component.actions
    ]
    write_rows({"actions": records}, path)


def read_table(path: Path) -> dict[str, Any]:
    started = perf_counter()
    system = tables.read_system(path)
    measured = {"seconds": perf_counter() - started, "peak memory (MB)": peak_megabytes()}
    return {"format": path.suffix[1:], "rows": 5 * len(system.leaves)} | measured


def reading(suffix: str, rows: int) -> dict[str, Any]:
    with TemporaryDirectory() as folder:
        path = Path(folder) / f"plant.{suffix}"
        alone(write_table, path, rows)
        return alone(read_table, path)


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
        "largest": [logged(alone(largest, seed)) for seed in SEEDS],
        "reading": [
            logged(reading(s, n)) for s in ("csv", "xlsx") for n in (5_000, 50_000, 500_000)
        ],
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
    report.write(results)


if __name__ == "__main__":
    main()
