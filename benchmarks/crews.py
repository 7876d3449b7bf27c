"""Shutdowns with several crews, against HiGHS with a variable for each job and crew."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, pairwise, product
from time import perf_counter
from typing import Any

import numpy as np
from scipy import sparse

import maintopt as mo

from . import baseline, plants

TRADES = ("mechanical", "electrical", "instrument")
SPARES = ("rotor", "seal")
BREAKS = (48, 12)
SECONDS = 30.0


def shutdown(
    size: int, hours: float, seed: int = 0, *, digits: int = 0, work: float = 0.12
) -> plants.Instance:
    """Parallel groups with three trades, two spares, a budget and jobs of 1 to 30 hours.

    Each trade has crews for the share `work` of its longest jobs' hours. Times are rounded to
    `digits` decimals.
    """

    def component(rng: plants.Rng, name: str) -> mo.Component:
        leave, *repairs = plants.ordinary(rng, name).actions
        trade, spare = TRADES[rng.integers(3)], rng.integers(4)
        times = np.sort(rng.uniform(1, 30, len(repairs))).round(digits)
        jobs = [replace(a, time=float(t), trade=trade) for a, t in zip(repairs, times, strict=True)]
        if spare < len(SPARES):
            jobs[-2:] = [replace(job, uses={SPARES[spare]: 1}) for job in jobs[-2:]]
        return mo.Component(name, [leave, *jobs])

    given = plants.plant(size, component, seed=seed, cost=0.2, time=None)
    tops = [component.actions[-1] for component in given.system.leaves]
    asked = {trade: sum(a.time for a in tops if a.trade == trade) for trade in TRADES}
    limits = {
        "max_time": hours,
        "crews": {t: max(round(work * total / hours), 1) for t, total in asked.items() if total},
        "resources": {s: max(size // 50, 1) for s in SPARES if any(s in a.uses for a in tops)},
    }
    return plants.Instance(given.system, given.limits | limits)


def by_crew(instance: plants.Instance, time_limit: float) -> baseline.Result:
    """Solve with a binary for each pattern, and one for each job and crew of its trade.

    Patterns with a job longer than the break are left out, and only HiGHS's own run is timed.
    """
    limits, blocks = instance.limits, instance.system.parts
    actions = [action for component in instance.system.leaves for action in component.actions]
    times, reliabilities = np.transpose([(a.time, a.reliability) for a in actions])
    usable = times <= limits["max_time"]

    takes, losses, first = [], [], 0
    for block in blocks:
        edges = first + np.cumsum([0] + [len(part.actions) for part in block.parts])
        offered = [low + np.flatnonzero(usable[low:high]) for low, high in pairwise(edges)]
        patterns, first = np.array(list(product(*offered))), edges[-1]
        losses.append(-np.log1p(-(1 - reliabilities[patterns]).prod(axis=1)))
        takes.append(sum(_marks(column, len(actions)) for column in patterns.T))
    takes, loss = sparse.hstack(takes).tocsr(), np.concatenate(losses)
    one_each = _marks(np.repeat(range(len(blocks)), [len(x) for x in losses]), len(blocks))

    trades = [trade for trade, count in limits["crews"].items() for _ in range(count)]
    jobs = np.flatnonzero(usable & (times > 0))
    pairs = [(j, c) for j in jobs for c, trade in enumerate(trades) if actions[j].trade == trade]
    job, crew = np.transpose(pairs)
    uses = [[a.cost, *(a.uses.get(name, 0) for name in limits["resources"])] for a in actions]
    caps = [limits["max_cost"], *limits["resources"].values(), *[limits["max_time"]] * len(trades)]
    matrix = sparse.block_array(
        [
            [one_each, None],
            [takes[jobs], -_marks(job, len(actions))[jobs]],
            [sparse.csr_array(np.transpose(uses)) @ takes, None],
            [None, _marks(crew, len(trades)) * times[job]],
        ]
    )
    equal = [1] * len(blocks) + [0] * len(jobs)
    costs = np.append(1e4 * loss / loss.max(), np.zeros(len(pairs)))  # tolerances are absolute
    lower, upper = np.array(equal + [-math.inf] * len(caps)), np.array(equal + caps)
    solver = baseline.highs(costs, matrix, lower, upper, np.ones(len(costs), dtype=bool))
    solver.setOptionValue("time_limit", time_limit)
    started = perf_counter()
    solver.run()
    seconds = perf_counter() - started
    taken = np.array(solver.getSolution().col_value[: len(loss)]) > 0.5
    value = float(loss[taken].sum()) if taken.any() else math.inf
    return baseline.Result(value, solver.getModelStatus().name == "kOptimal", seconds)


def _marks(rows: Any, height: int) -> Any:
    """Return a matrix with a 1 in the given row of each column."""
    places = rows, np.arange(len(rows))
    return sparse.csr_array((np.ones(len(rows)), places), shape=(height, len(rows)))


def measure(instance: plants.Instance, **options: float) -> tuple[mo.Plan, dict[str, Any]]:
    """Return a plan, and a row with its time and how far it is from its bound, relatively."""
    started = perf_counter()
    plan = instance.solve(**options)
    return plan, {
        "components": len(plan.actions),
        "break": instance.limits["max_time"],
        "crews": sum(instance.limits["crews"].values()),
        "ours": perf_counter() - started,
        "proven": plan.optimal,
        "gap": plan.bound / plan.reliability - 1,
    }


def compare(size: int, hours: float) -> dict[str, Any]:
    """Solve both ways, and stop if HiGHS finds a plan above our bound."""
    instance = shutdown(size, hours)
    plan, row = measure(instance)
    other = by_crew(instance, SECONDS)
    if other.value < -math.log(plan.bound) - 1e-10:
        raise SystemExit(f"wrong: our bound {plan.bound}, HiGHS {other}")
    return row | {
        "baseline": other.seconds,
        "baseline finished": other.proven,
        "same optimum": bool(abs(other.value + plan.log_reliability) <= 1e-10),
    }


def against_highs() -> Iterator[dict[str, Any]]:
    for size, hours in product((200, 1_000), BREAKS):
        yield compare(size, hours)


def scaling() -> Iterator[dict[str, Any]]:
    """Proofs on further seeds, then large plants and unrounded times within a time limit."""
    for hours in BREAKS:
        for seed in (1, 2, 3):
            yield {"times": "whole hours"} | measure(shutdown(1_000, hours, seed))[1]
        large, unrounded = shutdown(10_000, hours), shutdown(1_000, hours, digits=17)
        yield {"times": "whole hours"} | measure(large, gap=1e-4, time_limit=SECONDS)[1]
        yield {"times": "unrounded"} | measure(unrounded, time_limit=SECONDS)[1]


if __name__ == "__main__":
    for row in chain(against_highs(), scaling()):
        print(row, flush=True)
