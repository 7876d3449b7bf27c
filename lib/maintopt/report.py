"""A plan in its context: what doing nothing gives, and which limit holds it back."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from time import monotonic
from typing import Any

from .binding import Limits, binding_limits, limit_names
from .display import printable, table
from .errors import SolveInterrupt, TimeLimitError
from .plan import Plan, evaluate
from .solve.calls import maximize_reliability, minimize_cost
from .solve.clock import Listener, Progress
from .system import Component, System, leaves
from .tables.writer import UNBROKEN_TIES, plan_rows

_LEAST_PATIENCE = 10.0  # seconds; trades a quick answer against knowing which limits bind
_WORDS = {
    "max_cost": "the budget",
    "max_time": "the time",
    "min_reliability": "the reliability floor",
    "resources": "the supply of {}",
    "crews": "the {} crews",
}


@dataclass(frozen=True)
class Report:
    """A plan, whether each limit binds, and how the table behind it was understood.

    A limit binds if a better plan exists without it; None means that this was not settled.
    `untouched` is the reliability with no maintenance.
    """

    plan: Plan
    limits: Limits
    binds: dict[str, bool | None]
    interrupted: bool = False
    untouched: float | None = None
    outline: Sequence[str] = ()
    units: str = ""
    notes: Sequence[str] = ()

    def as_json(self) -> dict[str, Any]:
        plan = self.plan
        figures = ("reliability", "cost", "time", "optimal", "bound", "ties_broken")
        return {name: getattr(plan, name) for name in figures} | {
            "log_reliability": plan.log_reliability if plan.log_reliability > -math.inf else None,
            "reliability_without_maintenance": self.untouched,
            "binding": [name for name, binds in self.binds.items() if binds],
            "undecided": [name for name, binds in self.binds.items() if binds is None],
            "actions": {name: action.name for name, action in plan.actions.items()},
            "uses": plan.uses,
            "jobs": [asdict(job) for job in plan.jobs],
            "structure": list(self.outline),
            "notes": list(self.notes),
        }

    def summary(self) -> dict[str, str | Sequence[str]]:
        """Return the lines below the work list, by label. Those with nothing to say are empty."""
        plan, limits, crews = self.plan, self.limits, self.limits.get("crews")
        idle = "unknown, as a component has no action free of cost and time"
        if self.untouched is not None:
            idle = shown_probability(self.untouched)

        def of(limit: float | None) -> str:
            return "" if limit is None else f" of {limit:.12g}"

        def words(name: str) -> str:
            key, _, own = name.partition(".")
            return _WORDS[key].format(own).replace("  ", " ")

        binding = [words(name) for name, binds in self.binds.items() if binds]
        binding += [f"perhaps {words(name)}" for name, binds in self.binds.items() if binds is None]
        supplies = limits.get("resources", {})
        if isinstance(crews, Mapping):
            crews = ", ".join(f"{count} {trade}" for trade, count in crews.items())
        return {
            "Structure": self.outline,
            "Units": self.units,
            "Reliability": f"{shown_probability(plan.reliability)} (with no maintenance: {idle})",
            "Cost": f"{plan.cost:.2f}{of(limits.get('max_cost'))}",
            "Time": f"{plan.time:.2f}{of(limits.get('max_time'))}",
            "Crews": "" if crews is None else str(crews),
            "Uses": [f"{x} {used:.12g}{of(supplies.get(x))}" for x, used in plan.uses.items()],
            "Binding limit": " and ".join(binding) or "none",
            "Status": self._status(),
        }

    def _status(self) -> str:
        if self.plan.optimal:
            return "proven optimal" + ("" if self.plan.ties_broken else f"; {UNBROKEN_TIES}")
        side = "costs less" if "min_reliability" in self.limits else "is more reliable"
        bound = self.plan.bound
        return "not proven optimal" + (
            "" if bound is None else f"; no plan {side} than {bound:.10g}"
        )

    def __str__(self) -> str:
        work = table(plan_rows(self.plan), digits={"start": 2, "end": 2})
        return f"{work!r}\n\n{labelled(self.summary())}"


def labelled(summary: Mapping[str, str | Sequence[str]]) -> str:
    """Set each label beside its line or lines."""
    return "\n".join(
        f"{'' if index else label:15}{printable(line)}"
        for label, lines in summary.items()
        for index, line in enumerate([lines] if isinstance(lines, str) else lines)
        if line
    )


def shown_probability(value: float) -> str:
    """Use five decimals, unless they would show a 0 or a 1 that is not there."""
    if 0 < value < 1e-4:
        return f"{value:.4e}"
    return f"{value:.15f}".rstrip("0") if 0.99999 < value < 1 - 1e-15 else f"{value:.5f}"


def untouched(system: System) -> float | None:
    """Return the reliability when each component takes its first action that is free."""
    free = {
        component.name: next((a for a in component.actions if a.cost == a.time == 0), None)
        for component in leaves(system, Component)
    }
    actions = {name: action for name, action in free.items() if action is not None}
    return evaluate(system, actions).reliability if len(actions) == len(free) else None


def report(
    system: System,
    limits: Limits,
    *,
    gap: float | None,
    time_limit: float | None,
    progress: Listener,
) -> Report:
    """Solve for the least cost if `limits` has a floor, and otherwise for the best reliability.

    After Ctrl-C, the report is of the best plan so far.
    """
    call: Any = minimize_cost if "min_reliability" in limits else maximize_reliability
    effort = {} if gap is None else {"gap": gap}
    started, binds = monotonic(), dict.fromkeys(limit_names(limits))
    try:
        plan = call(system, **limits, **effort, time_limit=time_limit, progress=progress)
    except SolveInterrupt as stop:
        if stop.best is None:
            raise
        return Report(stop.best, limits, binds, interrupted=True)

    # A limit's test must not take far longer than the plan did, nor all of them twice that.
    patience = max(_LEAST_PATIENCE, 3 * (monotonic() - started))
    deadline = min(
        monotonic() + 2 * patience, started + (math.inf if time_limit is None else time_limit)
    )

    def still_busy(_: Progress) -> None:
        if callable(progress):
            best = plan.cost if call is minimize_cost else plan.reliability
            progress(Progress(monotonic() - started, best, plan.bound))

    def solve(eased: Limits) -> Plan:
        if (remaining := deadline - monotonic()) <= 0:
            raise TimeLimitError
        return call(
            system, **eased, **effort, time_limit=min(remaining, patience), progress=still_busy
        )

    try:
        if plan.optimal or gap:
            binds.update(binding_limits(plan, limits, solve))
    except KeyboardInterrupt:
        return Report(plan, limits, binds, interrupted=True)
    return Report(plan, limits, binds)
