"""A plan in its context: what doing nothing gives, and which limit holds it back."""

import math
from dataclasses import dataclass
from time import monotonic
from typing import Any

from .display import table
from .errors import InfeasibleError, TimeLimitError
from .plan import Plan, evaluate
from .solve.calls import maximize_reliability, minimize_cost
from .solve.clock import Clock
from .system import Component, System, leaves

_LEAST_PATIENCE = 10.0
_WORDS = {
    "max_cost": "the budget",
    "max_time": "the time",
    "min_reliability": "the reliability floor",
}


@dataclass(frozen=True)
class Report:
    """A plan, the reliability with no maintenance, and whether each limit binds.

    A limit binds if a better plan exists without it; None means that time ran out first.
    """

    plan: Plan
    limits: dict[str, float]
    untouched: float | None
    binds: dict[str, bool | None]

    def as_json(self) -> dict[str, Any]:
        plan = self.plan
        return {
            name: getattr(plan, name) for name in ("reliability", "cost", "time", "optimal")
        } | {
            "bound": plan.bound,
            "log_reliability": plan.log_reliability if plan.log_reliability > -math.inf else None,
            "reliability_without_maintenance": self.untouched,
            "binding": [name for name, binds in self.binds.items() if binds],
            "undecided": [name for name, binds in self.binds.items() if binds is None],
            "actions": {name: action.name for name, action in plan.actions.items()},
        }

    def __str__(self) -> str:
        plan, floor = self.plan, "min_reliability" in self.limits
        untouched = "unknown, as a component has no action free of cost and time"
        if self.untouched is not None:
            untouched = _probability(self.untouched)

        def used(name: str) -> str:
            limit = self.limits.get(f"max_{name}")
            return f"{getattr(plan, name):.2f}" + ("" if limit is None else f" of {limit:.12g}")

        status = "proven optimal"
        if not plan.optimal:
            side = "costs less" if floor else "is more reliable"
            status = f"not proven optimal; no plan {side} than {plan.bound:.10g}"
        binding = [_WORDS[name] for name, binds in self.binds.items() if binds]
        binding += [
            f"perhaps {_WORDS[name]}" for name, binds in self.binds.items() if binds is None
        ]
        lines = [
            repr(table(plan.rows())),
            "",
            f"Reliability    {_probability(plan.reliability)} (with no maintenance: {untouched})",
            f"Cost           {used('cost')}",
            f"Time           {used('time')}",
            f"Binding limit  {' and '.join(binding) or 'none'}",
            f"Status         {status}",
        ]
        return "\n".join(lines)


def _probability(value: float) -> str:
    """Use five decimals, unless they would show a 0 or a 1 that is not there."""
    if 0 < value < 1e-4:
        return f"{value:.4e}"
    return f"{value:.15f}".rstrip("0") if 0.99999 < value < 1 - 1e-15 else f"{value:.5f}"


def _untouched(system: System) -> float | None:
    """Return the reliability when each component takes its first action that is free."""
    free = {
        component.name: next((a for a in component.actions if a.cost == a.time == 0), None)
        for component in leaves(system, Component)
    }
    actions = {name: action for name, action in free.items() if action is not None}
    return evaluate(system, actions).reliability if len(actions) == len(free) else None


def report(
    system: System, limits: dict[str, float], *, time_limit: float | None, progress: bool
) -> Report:
    """Solve for the least cost if `limits` has a floor, and otherwise for the best reliability."""
    cheapest, clock = "min_reliability" in limits, Clock(time_limit)
    call: Any = minimize_cost if cheapest else maximize_reliability
    plan = call(system, **limits, time_limit=time_limit, progress=progress)

    # A limit's test must not take far longer than the plan did.
    patience = max(_LEAST_PATIENCE, 3 * (monotonic() - clock.started))

    def improves(*dropped: str) -> bool | None:
        if clock.remaining <= 0 or not plan.optimal:
            return None
        eased = {name: value for name, value in limits.items() if name not in dropped}
        try:
            other = call(
                system,
                **{"min_reliability": 0} | eased if cheapest else eased,
                time_limit=min(max(clock.remaining, 0), patience),
            )
        except (InfeasibleError, TimeLimitError):
            return None
        if cheapest:
            better = other.cost < plan.cost * (1 - 1e-9)
        else:
            better = other.log_reliability > plan.log_reliability + 1e-10
        return better or (False if other.optimal else None)

    binds = {name: improves(name) for name in limits}
    if len(limits) > 1 and not cheapest and set(binds.values()) == {False}:
        binds = dict.fromkeys(limits, improves(*limits))  # each may hide behind the other
    return Report(plan, limits, _untouched(system), binds)
