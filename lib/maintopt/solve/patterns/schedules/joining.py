"""Schedules from lists of sequences, by a beam that decides one unit at a time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .... import structure
from ....arrays import Floats, Indices
from ...choice import Request
from ...clock import Clock
from .guide import Guide
from .layout import Layout, least_loss
from .sequences import Sequences

_PAIRS = 100_000  # bounded at once: few enough to stay in the processor's cache
# The numbers that a beam may hold (160 MB), and the pairs that it may try for one unit (a second).
_SHARES, _ALL_PAIRS = 20_000_000, 100_000_000

# Each candidate's bound, its partial schedule, and the next unit's sequence.
Candidates = tuple[Floats, Indices, Indices]


@dataclass(frozen=True)
class Joined:
    """The best schedules, as a column of each unit's sequences. None below `cutoff` is missing."""

    chosen: list[Sequences]
    prices: Floats
    cutoff: float


class Beam:
    """A partial schedule's bound takes each later unit at its cheapest and at its most reliable.

    A `guide` gives a better bound.
    """

    def __init__(
        self,
        layout: Layout,
        lists: Sequence[Sequences],
        request: Request,
        clock: Clock,
        guide: Guide | None = None,
    ) -> None:
        self.layout, self.lists, self.request = layout, lists, request
        self.clock, self.guide = clock, guide
        self.missions = missions = len(lists[0].hazards)
        self.risks = layout.risks([own.hazards.min(axis=1) for own in lists])
        self.prices = [request.weights[:missions] @ own.spending for own in lists]
        self.price_to_come = _later([price.min() for price in self.prices])
        self.spending_to_come = _later([own.spending.min(axis=1) for own in lists])
        if guide:
            self.tolled = [guide.tolled(unit, own) for unit, own in enumerate(lists)]
            self.tolled_to_come = _later([terms[-1].min() for terms in self.tolled])

    def run(self, width: int) -> Joined:
        """Return as many schedules as were requested, holding up to `width` partial ones."""
        width = max(1, min(width, _SHARES // (self.layout.widest * self.missions)))
        shares, spent = self.layout.start(self.missions, 1), np.zeros((self.missions, 1))
        trail, cutoff = [], self.request.most
        counts = [min(width, _ALL_PAIRS // len(own)) for own in self.lists[1:]]
        for unit, own in enumerate(self.lists):
            count = counts[unit] if unit < len(counts) else self.request.width
            (bounds, parent, pick), bar = self._extend(unit, shares, spent, count)
            cutoff = min(cutoff, bar)
            if not len(parent):
                return Joined([own.take(pick) for own in self.lists], bounds, cutoff)
            chances = structure.survival(own.hazards).take(pick, axis=2)
            shares = self.layout.advance(unit, shares.take(parent, axis=2), chances)
            spent = spent.take(parent, axis=1) + own.spending.take(pick, axis=1)
            trail.append((own, parent, pick))
        chosen, at = [], np.arange(len(bounds))
        for own, parent, pick in reversed(trail):
            chosen.append(own.take(pick[at]))
            at = parent[at]
        return Joined(chosen[::-1], bounds, cutoff)

    def _extend(
        self, unit: int, shares: Floats, spent: Floats, count: int
    ) -> tuple[Candidates, float]:
        """Return the `count` best ways to decide one more unit, and the bound of the next."""
        own, bar, found = self.lists[unit], self.request.most, []
        spending_weights, loss_weights = np.split(self.request.weights, 2)
        spending_room, loss_room = np.split(self.request.room[:, None], 2)
        spending_room = spending_room * (1 + 1e-15) - self.spending_to_come[unit][:, None]
        fails = -np.expm1(-own.hazards)
        step = max(1, _PAIRS // max(len(own), self.missions))
        for start in range(0, spent.shape[1], step):
            self.clock.tick()
            held, used = shares[..., start : start + step], spent[:, start : start + step]
            # The block's chance of failure is linear in this unit's: `base + slope * fails`.
            if_failed, base = np.einsum("asj,sjp->ajp", self.risks[unit], held)
            slope, paid = if_failed - base, spending_weights @ used + self.price_to_come[unit]

            # One matrix product gives every pair a first bound.
            if self.guide:
                first = self.guide.outlook(unit, held, used) @ self.tolled[unit]
                first += self.tolled_to_come[unit]
            else:
                first = (slope.T * loss_weights) @ fails + self.prices[unit]
                first += (paid + loss_weights @ base)[:, None]
            pairs = np.flatnonzero(first < bar)
            parent, pick = np.divmod(pairs, len(own))

            risk = base.take(parent, 1) + slope.take(parent, 1) * fails.take(pick, 1)
            loss = least_loss(risk)
            bounds = paid[parent] + self.prices[unit][pick] + loss_weights @ loss
            bounds = np.maximum(bounds, first.ravel()[pairs])
            kept = np.flatnonzero((bounds < bar) & (loss <= loss_room).all(axis=0))
            spending = used.take(parent[kept], 1) + own.spending.take(pick[kept], 1)
            kept = kept[(spending <= spending_room).all(axis=0)]
            found.append((bounds[kept], parent[kept] + start, pick[kept]))
            if sum(len(each[0]) for each in found) > 2 * count:
                best, bar = _best(found, count, bar)
                found = [best]
        return _best(found, count, bar)


def _later(values: list[Floats]) -> Floats:
    """Return for each value the sum of those that follow it."""
    return np.cumsum([0 * values[0], *values[:0:-1]], axis=0)[::-1]


def _best(found: list[Candidates], count: int, bar: float) -> tuple[Candidates, float]:
    bounds, parent, pick = map(np.concatenate, zip(*found, strict=True))
    order = np.argsort(bounds, kind="stable")
    if len(order) > count:
        order, bar = order[:count], float(bounds[order[count]])
    return (bounds[order], parent[order], pick[order]), bar
