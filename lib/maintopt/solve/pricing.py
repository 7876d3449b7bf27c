"""Prices for the limits, by Lagrangian relaxation.

With a price on each limit, every group can be decided alone, and the priced total less the
value of the limits is a lower bound. Any prices give a valid bound; column generation
(Dantzig-Wolfe) finds the best.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Indices
from .clock import Clock
from .goal import Record
from .menu import Menu

_MAX_ROUNDS = 200
_MANY_GROUPS = 1000
_PENALTY = 1e6  # the highest price of a limit's whole room, in ranges of the objective


@dataclass(frozen=True)
class Prices:
    """`weights` holds 1 for the objective and a price for each of the limits in `rows`.

    The relaxation's own solution is the `mixture` of plans, each with its share.
    """

    weights: Floats
    rows: list[int]
    limits: Floats
    mixture: list[tuple[float, Indices]]

    def bound(self, totals: Floats) -> float:
        """Return the lower bound, given the totals of the options that are best when priced."""
        excess = totals.copy()
        excess[self.rows] -= self.limits[self.rows]
        return float(self.weights @ excess)

    def noise(self, totals: Floats) -> float:
        """Return the rounding error that `bound` may carry."""
        return 2e-15 * float(self.weights @ totals)


def price(menu: Menu, record: Record, clock: Clock) -> Prices:
    """Return the best prices. Plans and bounds met on the way go to the record."""
    objective, limits = record.goal.objective, record.goal.limits.copy()
    least, most = menu.least(menu.values).sum(axis=1), menu.most(menu.values).sum(axis=1)
    rows = [row for row in range(3) if row != objective and most[row] > limits[row]]
    for row in rows:
        limits[row] = menu.reachable(row, limits[row])
    if not rows or len(menu.sizes) < _MANY_GROUPS:
        return _generate(menu, rows, limits, record, clock)

    # Guess the prices from a sample of the groups, then refine them on the likely options.
    sample = menu.take(np.flatnonzero(np.repeat(np.arange(len(menu.sizes)) % 16 == 0, menu.sizes)))
    sample = Menu(sample.values, np.unique(sample.starts), sample.decode)
    low, high = sample.least(sample.values).sum(axis=1), sample.most(sample.values).sum(axis=1)
    scaled, span = limits.copy(), np.where(most > least, most - least, 1.0)
    scaled[rows] = low[rows] + (limits - least)[rows] * (high - low)[rows] / span[rows]
    prices = _generate(sample, rows, scaled, Record(record.goal), clock)
    likely = np.zeros(menu.values.shape[1], dtype=bool)
    for _ in range(6):
        reduced, picks = menu.reduced(prices.weights)
        totals = menu.offer(picks, record)
        record.raise_bound(replace(prices, limits=limits).bound(totals) - prices.noise(totals))
        if likely[picks].all():
            return prices
        share = min(1.0, 4 * len(picks) / len(reduced))
        likely |= reduced <= np.quantile(reduced[::97], share)
        kept, trial = np.flatnonzero(likely), Record(record.goal)
        try:
            prices = _generate(menu.take(kept), rows, limits, trial, clock)
        finally:
            record.offer(trial.totals, trial.choice)
        prices = replace(prices, mixture=[(part, kept[plan]) for part, plan in prices.mixture])
    return _generate(menu, rows, limits, record, clock)


def _generate(menu: Menu, rows: list[int], limits: Floats, record: Record, clock: Clock) -> Prices:
    """Alternate between the best plan at given prices and the prices of the best mixture."""
    objective = record.goal.objective
    least, most = menu.least(menu.values).sum(axis=1), menu.most(menu.values).sum(axis=1)
    room = np.maximum(abs(limits - least), 1e-9 * most)[rows]
    room[room == 0] = 1.0
    master = _Master(len(rows), _PENALTY * (most[objective] - least[objective] or 1.0))
    weights = np.eye(3)[objective]
    plans: list[Indices] = []
    best, best_bound = weights, -np.inf
    for _ in range(_MAX_ROUNDS):
        picks = menu.reduced(weights)[1]
        totals = menu.offer(picks, record)
        trial = Prices(weights, rows, limits, [])
        bound, noise = trial.bound(totals), trial.noise(totals)
        if bound > best_bound:
            best, best_bound = weights, bound
            record.raise_bound(np.inf if bound - noise > most[objective] else bound - noise)
        clock.tick()
        if plans and master.value - best_bound <= 4 * noise:
            break
        plans.append(picks)
        master.add(totals[objective], (totals - limits)[rows] / room)
        previous, weights = weights, np.eye(3)[objective]
        weights[rows] = master.solve() / room
        if (weights == previous).all():
            break
    return Prices(best, rows, limits, [(share, plans[i]) for i, share in master.shares()])


class _Master:
    """The cheapest mixture of known plans that meets the limits, by the simplex method.

    It has at most three rows, so a general solver would spend its time on overhead.
    """

    def __init__(self, rows: int, penalty: float) -> None:
        self.rows = rows
        unit = np.eye(rows + 1, rows)
        self.matrix = np.hstack([unit, -unit])  # room left over, and excess at a penalty
        self.costs = np.repeat([0.0, penalty], rows)
        self.basis: list[int] = []
        self.amounts = np.zeros(0)
        self.value = np.inf

    def add(self, cost: float, excess: Floats) -> None:
        self.matrix = np.column_stack([self.matrix, np.append(excess, 1.0)])
        self.costs = np.append(self.costs, cost)
        if not self.basis:
            self.basis = [row + self.rows * (excess[row] > 0) for row in range(self.rows)]
            self.basis.append(2 * self.rows)

    def solve(self) -> Floats:
        """Return the prices of the rows."""
        for _ in range(100):
            inverse = np.linalg.inv(self.matrix[:, self.basis])
            self.amounts = np.maximum(inverse[:, -1], 0)
            duals = self.costs[self.basis] @ inverse
            gains = duals @ self.matrix - self.costs
            gains -= 4e-15 * (abs(duals) @ abs(self.matrix) + self.costs)
            gains[self.basis] = 0
            entering = int(gains.argmax())
            direction = inverse @ self.matrix[:, entering]
            blocking = np.flatnonzero(direction > 1e-9 * abs(direction).max())
            if gains[entering] <= 0 or not len(blocking):
                break
            ratios = self.amounts[blocking] / direction[blocking]
            self.basis[blocking[ratios.argmin()]] = entering
        self.value = float(duals[-1])
        prices: Floats = np.maximum(-duals[:-1], 0)
        prices[[column for column in self.basis if column < self.rows]] = 0
        return prices

    def shares(self) -> list[tuple[int, float]]:
        """Return the number and the share of each plan in the mixture."""
        used = zip(self.basis, self.amounts, strict=True)
        return [(i - 2 * self.rows, float(share)) for i, share in used if i >= 2 * self.rows]
