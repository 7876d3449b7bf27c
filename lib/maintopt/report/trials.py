"""Solve a plan's problem again with one thing changed."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from time import monotonic
from typing import Any, TypeAlias

from ..errors import InfeasibleError, TimeLimitError
from ..plan import Plan
from ..solve.calls import maximize_reliability, minimize_cost
from ..solve.clock import Listener, Progress
from ..system import System

# A solver's limits, by the names of its arguments.
Limits: TypeAlias = Mapping[str, Any]
# A plan, or else IMPOSSIBLE or UNSETTLED.
Outcome: TypeAlias = Plan | str
IMPOSSIBLE, UNSETTLED = "impossible", "not settled"

# A batch of trials gets this long, or this many times what the plan took if that is longer.
# Both trade a quick report against proven figures in it.
_LEAST_SECONDS, _PATIENCE = 20.0, 6


def solve(system: System, limits: Limits, **options: Any) -> Plan:
    """Solve for the least cost if `limits` has a floor, and otherwise for the best reliability."""
    call: Any = minimize_cost if "min_reliability" in limits else maximize_reliability
    return call(system, **limits, **options)


@dataclass(frozen=True)
class Trials:
    """A problem whose solve began at `started`, took `seconds`, and gave `plan`."""

    system: System
    limits: Limits
    plan: Plan
    demand: float | None
    gap: float | None
    time_limit: float | None
    progress: Listener
    started: float
    seconds: float

    @property
    def objective(self) -> str:
        return "cost" if "min_reliability" in self.limits else "reliability"

    def batch(self, problems: Iterable[tuple[System, Limits]], count: int) -> Iterator[Outcome]:
        """Solve `count` problems in turn, each in at most twice an even share of the time left."""
        end = min(
            monotonic() + max(_LEAST_SECONDS, _PATIENCE * self.seconds),
            self.started + (math.inf if self.time_limit is None else self.time_limit),
        )
        for waiting, (system, limits) in zip(range(count, 0, -1), problems, strict=False):
            yield self._outcome(system, limits, (end - monotonic()) * 2 / (waiting + 1))

    def under(self, others: Sequence[Limits]) -> Iterator[Outcome]:
        """Solve the same system under other limits."""
        return self.batch(((self.system, limits) for limits in others), len(others))

    def _outcome(self, system: System, limits: Limits, seconds: float) -> Outcome:
        if seconds <= 0:
            return UNSETTLED
        options = {"demand": self.demand, "gap": self.gap, "progress": self._still_busy}
        try:
            return solve(system, limits, time_limit=seconds, **options)
        except InfeasibleError:
            return IMPOSSIBLE
        except TimeLimitError:
            return UNSETTLED

    def _still_busy(self, _: Progress) -> None:
        """Keep showing the plan's own figures, since a trial's would mislead."""
        if callable(self.progress):
            best = getattr(self.plan, self.objective)
            self.progress(Progress(monotonic() - self.started, best, self.plan.bound or 0.0))
