"""What a search is after, and the best that it has found.

Every plan comes down to three totals: cost, time and loss (minus the log of reliability).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices

COST, TIME, LOSS = 0, 1, 2
# A limit on loss that only a system which cannot work exceeds.
ANY_WORKING = 1e300


class CrowdedError(Exception):
    """An enumeration outgrew its allowance, and another method must take over."""


def rounding(column: int, total: float) -> float:
    """Return how far two totals may differ and still count as equal."""
    noise = 1e-13 * abs(total)
    return min(noise + 1e-15, 2e-11) if column == LOSS else noise


def inclusive(limit: float) -> float:
    """Widen a limit on cost or time by rounding error, so that 0.1 + 0.2 fits 0.3."""
    return limit + rounding(COST, limit)


def loss_limit(min_reliability: float) -> float:
    """Return the greatest loss that meets a reliability floor, up to rounding error."""
    return inclusive(-math.log(min_reliability)) + 1e-14 if min_reliability else math.inf


@dataclass(frozen=True)
class Goal:
    """Minimise the total `order[0]`, break ties by the others in turn, and keep to `limits`."""

    order: tuple[int, int, int]
    limits: Floats

    @property
    def objective(self) -> int:
        return self.order[0]

    def best(self, totals: Floats) -> int:
        """Return the index of the best column of a 3-by-n array; the first, if several tie."""
        kept = np.arange(totals.shape[1])
        for column in self.order:
            values = totals[column, kept]
            least = float(values.min())
            kept = kept[values <= least + rounding(column, least)]
        return int(kept[0])

    def among_ties(self, totals: Floats) -> "Goal":
        """Return the goal of the next tie-break, among plans as good as `totals`."""
        first, second, third = self.order
        limits = self.limits.copy()
        limits[first] = min(limits[first], totals[first] + rounding(first, totals[first]))
        return Goal((second, third, first), limits)


@dataclass
class Record:
    """The best plan so far, and a lower bound on the objective of every plan.

    `choice` gives each component's action index, and is only called for the winner.
    `settled` says that ties were broken as well.
    """

    goal: Goal
    totals: Floats | None = None
    choice: Callable[[], Indices] | None = None
    bound: float = 0.0
    settled: bool = False

    @property
    def value(self) -> float:
        return math.inf if self.totals is None else float(self.totals[self.goal.objective])

    @property
    def ceiling(self) -> float:
        """The greatest objective that is still of interest."""
        objective = self.goal.objective
        tied = self.value + rounding(objective, self.value)
        return min(tied, float(self.goal.limits[objective]))

    @property
    def closed(self) -> bool:
        """Whether the bound meets the best plan, or shows that there is none."""
        if self.totals is None:
            return self.bound > self.ceiling or self.bound == math.inf
        return self.value - self.bound <= rounding(self.goal.objective, self.value)

    @property
    def proven(self) -> bool:
        """Whether the bound is within the promised tolerance, less room for tie-breaks."""
        if self.totals is None:
            return self.closed
        tolerance = 8e-11 if self.goal.objective == LOSS else 9e-10 * self.value
        return self.value - self.bound <= tolerance

    def offer(self, totals: Floats | None, choice: Callable[[], Indices] | None) -> None:
        """Keep a plan if it meets the limits and beats the best so far."""
        if totals is None or not (totals <= self.goal.limits).all():
            return
        if self.totals is None or self.goal.best(np.array([self.totals, totals]).T):
            self.totals, self.choice = totals, choice

    def raise_bound(self, bound: float) -> None:
        """Note that no plan, other than the best so far, lies below `bound`."""
        self.bound = float(max(self.bound, min(bound, self.value)))
