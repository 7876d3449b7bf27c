"""Time a solve, alone or beside HiGHS."""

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

from . import baseline, plants

_LONG = 1.0  # seconds; a longer run varies little, and is not worth repeating


def timed(call: Callable[[], Any]) -> tuple[Any, float]:
    """Return a call's result and its time: for a short call, the median of three runs."""
    times: list[float] = []
    while len(times) < 3 and min(times, default=0) < _LONG:
        started = perf_counter()
        result = call()
        times.append(perf_counter() - started)
    return result, median(times)


def compare(
    instance: plants.Instance, rival: Callable[[plants.Instance], baseline.Result]
) -> dict[str, Any]:
    """Solve both ways, and stop if HiGHS finds a better plan than the one that we call optimal."""
    plan, seconds = timed(instance.solve)
    other = rival(instance)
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
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, getrusage would count the peak of the parent process too
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1e3
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def alone(call: Callable[..., Any], *arguments: Any) -> Any:
    """Run in a process of its own, so that the peak memory is this call's."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(call, *arguments).result()


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "highspy"))
    return (
        f"{names[0] if names else platform.machine()}, {os.cpu_count()} cores, "
        f"{platform.system()}, Python {platform.python_version()}, {libraries}"
    )
