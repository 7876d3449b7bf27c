"""The public solvers for one break."""

import math
from dataclasses import replace

import numpy as np

from .. import checks
from ..errors import InfeasibleError, TimeLimitError
from ..plan import Plan
from ..system import System
from .clock import GRACE, Clock, Listener
from .goal import ANY_WORKING, COST, LOSS, TIME, Goal, Record, loss_limit
from .problem import Problem


def maximize_reliability(
    system: System,
    *,
    max_cost: float | None = None,
    max_time: float | None = None,
    demand: float | None = None,
    time_limit: float | None = None,
    progress: Listener = False,
) -> Plan:
    """Return the most reliable plan within the limits.

    Among equally reliable plans the cheapest, then the quickest, is returned. If no
    affordable plan can make the system work, the plan has reliability 0.

    Parameters
    ----------
    system
        A component, or components joined by `Series`, `Parallel` and `KOutOfN`.
    max_cost, max_time
        The budget and the length of the break. A plan that meets a limit exactly is feasible.
    demand
        The capacity that a multi-state system must deliver.
    time_limit
        Seconds to search. The best plan so far is then returned, with a valid `bound`. Finding
        a first plan may take a second or two longer.
    progress
        True prints to standard error about once a second; a function gets a `Progress`.

    Raises
    ------
    InfeasibleError
        No plan meets the limits.
    TimeLimitError
        The search ended before it found any plan within the limits.

    Examples
    --------
    >>> import maintopt as mo
    >>> def pump(name, old):
    ...     leave = mo.Action("leave", cost=0, time=0, reliability=old)
    ...     renew = mo.Action("replace", cost=40, time=1.5, reliability=0.98)
    ...     return mo.Component(name, [leave, renew])
    >>> mo.maximize_reliability(mo.Series(pump("a", 0.7), pump("b", 0.9)), max_cost=50)
    Reliability 0.88200, cost 40.00, time 1.50 (proven optimal)
    component  action    cost  time  reliability
    a          replace  40.00  1.50      0.98000
    b          leave     0.00  0.00      0.90000
    """
    clock = Clock(time_limit, progress)
    problem = Problem(system, demand, max_cost, max_time, clock)
    record = Record(problem.goal((LOSS, COST, TIME), ANY_WORKING))
    clock.status = lambda: (
        None if record.totals is None else math.exp(-record.value),
        math.exp(-record.bound) if problem.lister.complete else 1.0,
    )
    problem.solve(record)
    if not record.proven:
        problem.offer_simple(record)
        record.raise_bound(problem.least_loss())
    clock.finish()
    plan = problem.plan(record.choice()) if record.choice else _cheapest(problem)
    bound = plan.reliability if record.proven else max(math.exp(-record.bound), plan.reliability)
    return replace(
        plan, optimal=record.proven and (bool(record.choice) or plan.optimal), bound=bound
    )


def minimize_cost(
    system: System,
    *,
    min_reliability: float,
    max_time: float | None = None,
    max_cost: float | None = None,
    demand: float | None = None,
    time_limit: float | None = None,
    progress: Listener = False,
) -> Plan:
    """Return the cheapest plan that reaches `min_reliability` within the limits.

    Among equally cheap plans the quickest, then the most reliable, is returned. The other
    parameters and the errors are those of :func:`maximize_reliability`.

    Examples
    --------
    >>> import maintopt as mo
    >>> pump = mo.Component("pump", [
    ...     mo.Action("leave", cost=0, time=0, reliability=0.71),
    ...     mo.Action("replace", cost=40, time=1.5, reliability=0.98),
    ... ])
    >>> mo.minimize_cost(pump, min_reliability=0.95).cost
    40.0
    >>> mo.minimize_cost(pump, min_reliability=0.99)
    Traceback (most recent call last):
    maintopt.errors.InfeasibleError: no plan reaches reliability 0.99; the highest is 0.98, ...
    """
    floor = checks.probability(min_reliability, "limits", "min_reliability")
    clock = Clock(time_limit, progress)
    problem = Problem(system, demand, max_cost, max_time, clock)
    if floor == 0:
        return _cheapest(problem)
    record = Record(problem.goal((COST, TIME, LOSS), loss_limit(floor)))
    clock.status = lambda: (
        None if record.totals is None else record.value,
        record.bound if problem.lister.complete else 0.0,
    )
    problem.solve(record)
    if not record.proven:
        problem.offer_simple(record)
        record.raise_bound(float(problem.least[COST]))
    clock.finish()
    if record.choice is None:
        left = None if time_limit is None else max(clock.remaining, GRACE)
        best = maximize_reliability(
            system, max_cost=max_cost, max_time=max_time, demand=demand, time_limit=left
        )
        if -best.log_reliability <= loss_limit(floor):
            return replace(best, optimal=False, bound=min(record.bound, best.cost))
        if not (record.proven or best.optimal or (best.bound or 0.0) < floor):
            raise TimeLimitError(
                f"the search ended with no plan of reliability {floor:.15g}; the best found "
                f"reaches {best.reliability:.10g}. Raise time_limit, or lower min_reliability."
            )
        limited = "" if np.isinf(problem.limits).all() else " within the limits"
        raise InfeasibleError(
            f"no plan reaches reliability {floor:.15g}{limited}; the highest"
            f"{'' if best.optimal else ' found'} is {best.reliability:.12g}, "
            f"at cost {best.cost:.10g} and time {best.time:.10g}."
        )
    plan = problem.plan(record.choice())
    return replace(plan, optimal=record.proven, bound=plan.cost if record.proven else record.bound)


def _cheapest(problem: Problem) -> Plan:
    """Return the cheapest plan within the limits, whatever its reliability."""
    clock = Clock(max(problem.clock.remaining, GRACE))
    record = Record(problem.goal((COST, TIME, LOSS), math.inf))
    problem.solve_resources(record, clock)
    if record.choice:
        plan = problem.plan(record.choice())
        return replace(plan, optimal=record.proven, bound=min(record.bound, plan.cost))
    if not record.proven:
        raise TimeLimitError("the search ended with no plan within the limits; raise time_limit.")
    raise infeasible(problem, clock)


def infeasible(problem: Problem, clock: Clock) -> InfeasibleError:
    """Return the error for limits on cost and time that no plan meets."""
    cost, time = problem.limits
    asked = [
        f"{name} {x:.12g}" for name, x in [("max_cost", cost), ("max_time", time)] if x < math.inf
    ]
    message = (
        f"no plan meets {' and '.join(asked)}; the least cost of any plan is "
        f"{problem.least[COST]:.12g}, and the least time is {problem.least[TIME]:.12g}."
    )
    if (problem.least <= problem.limits).all():
        record = Record(Goal((COST, TIME, LOSS), np.array([math.inf, time, math.inf])))
        problem.solve_resources(record, clock)
        if record.totals is not None:
            message += f" Within max_time, a budget of {record.value:.12g} is enough."
    return InfeasibleError(message)
