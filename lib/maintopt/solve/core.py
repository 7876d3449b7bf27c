"""The exact search among the few groups that prices leave undecided.

A plan's objective equals the Lagrangian bound, plus its options' reduced costs, plus the
value of the room that it leaves unused. All three parts are known, so a plan within `gap` of
the bound has reduced costs within `gap`, and nearly fills each priced limit. The undecided
groups are split into two halves, each is enumerated by dynamic programming, and the halves
are joined where they fill the limits together.
"""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats, Indices, index_pairs
from . import pareto
from .clock import Clock
from .goal import CrowdedError, Record, rounding
from .menu import Menu
from .pricing import Prices

_REDUCED = 3  # the row of a state that follows its cost, time and loss
_CHUNK = 500_000
_MAX_STATES = 2_500_000
_MAX_TRAIL = 20_000_000
_MAX_PAIRS = 200_000_000


@dataclass
class _Half:
    """Partial plans, as changes from the best-priced options, and the way back to their picks.

    `low` and `high` are the most that the groups outside this half can take away and add.
    """

    low: Floats
    high: Floats
    states: Floats = field(default_factory=lambda: np.zeros((4, 1)))
    trail: list[tuple[int, Indices, Indices]] = field(default_factory=list)
    filter_at: int = 500

    def __len__(self) -> int:
        return int(self.states.shape[1])

    def trace(self, state: int, picks: Indices) -> None:
        for group, parents, options in reversed(self.trail):
            picks[group], state = options[state], parents[state]


class Core:
    """One search of a menu, for all plans whose objective is at most `ceiling`."""

    def __init__(
        self, menu: Menu, prices: Prices, ceiling: float, record: Record, clock: Clock
    ) -> None:
        self.menu, self.prices, self.record, self.clock = menu, prices, record, clock
        self.reduced, self.base = menu.reduced(prices.weights)
        self.totals = menu.offer(self.base, record)
        self.bound = prices.bound(self.totals) - prices.noise(self.totals)
        self.gap = ceiling - self.bound + prices.noise(self.totals)
        self.room = prices.limits - self.totals

    def run(self) -> None:
        """Offer the record the best such plan, or raise CrowdedError."""
        menu = self.menu
        changes = menu.values - np.repeat(menu.values[:, self.base], menu.sizes, axis=1)
        low, high = menu.least(changes), menu.most(changes)
        changes = np.vstack([changes, self.reduced])
        others = self.reduced.copy()
        others[self.base] = np.inf
        nearest = menu.least(others)
        undecided = np.flatnonzero(menu.sizes > 1)
        halves = [_Half(low.sum(axis=1), high.sum(axis=1)) for _ in range(2)]
        trail = 0
        # Groups that seldom change go first, which keeps the lists short for longest.
        for group in undecided[np.argsort(-nearest[undecided], kind="stable")]:
            half = min(halves, key=len)
            half.low, half.high = half.low - low[:, group], half.high - high[:, group]
            self._extend(half, group, changes)
            trail += len(half)
            if not len(half):
                return
            if trail > _MAX_TRAIL:
                raise CrowdedError
        self._join(*halves)

    def _extend(self, half: _Half, group: int, changes: Floats) -> None:
        first, last = self.menu.starts[group : group + 2]
        if len(half) * (last - first) > _MAX_PAIRS:
            raise CrowdedError
        options, found, count = changes[:, first:last], [], 0
        step = max(1, _CHUNK // (last - first))
        for start in range(0, len(half), step):
            self.clock.tick()
            old = half.states[:, start : start + step]
            option, parent = np.nonzero(options[_REDUCED, :, None] + old[_REDUCED] <= self.gap)
            states = old.take(parent, axis=1) + options.take(option, axis=1)
            waste, fits = states[_REDUCED].copy(), np.ones(len(parent), dtype=bool)
            for row in self.prices.rows:
                left = self.room[row] - states[row]
                fits &= left >= half.low[row]
                waste += self.prices.weights[row] * np.maximum(left - half.high[row], 0)
            kept = np.flatnonzero(fits & (waste <= self.gap))
            found.append((states.take(kept, axis=1), parent[kept] + start, option[kept] + first))
            count += len(kept)
            if count > _MAX_STATES:
                raise CrowdedError
        states, parent, option = (np.concatenate(x, axis=-1) for x in zip(*found, strict=True))
        if count > half.filter_at:
            kept = self._undominated(states)
            states, parent, option = states.take(kept, axis=1), parent[kept], option[kept]
            # Where dominance removes little, it is not worth another try soon.
            half.filter_at = len(kept) * (16 if len(kept) > 0.7 * count else 2)
            half.filter_at = min(half.filter_at, _MAX_STATES // 4)
        half.states = states
        half.trail.append((group, parent.astype(np.int32), option.astype(np.int32)))

    def _undominated(self, states: Floats) -> Indices:
        ranks = [pareto.ranks(states[r], rounding(r, self.totals[r]) / 16) for r in range(3)]
        self.clock.tick()
        keys = [ranks[row] for row in self.record.goal.order]
        return pareto.undominated(keys, [ranks[row] for row in self.prices.rows])

    def _join(self, first: _Half, second: _Half) -> None:
        """Pair the halves, looking first at the pairs that come closest to the bound."""
        weights, rows = self.prices.weights, self.prices.rows
        row = max(rows, key=lambda r: weights[r] * np.ptp(second.states[r]), default=0)
        orders = np.argsort(-first.states[row]), np.argsort(second.states[row])
        left, right = first.states.take(orders[0], axis=1), second.states.take(orders[1], axis=1)
        room = self.room[row] - left[row] if rows else np.full(len(first), np.inf)
        stop = np.searchsorted(right[row], room, side="right")

        def partners(reach: float) -> Indices:
            if not rows or weights[row] == 0:
                return stop
            with np.errstate(over="ignore"):
                unused = (reach - left[_REDUCED]) / weights[row]
            return np.maximum(stop - np.searchsorted(right[row], room - unused), 0)

        reach = self._wanted()
        for _ in range(20):
            if partners(reach).sum() <= _CHUNK:
                break
            reach /= 8
        while True:
            counts = partners(reach)
            if counts.sum() > _MAX_PAIRS:
                raise CrowdedError
            for i, j in index_pairs(stop, counts, _CHUNK):
                self.clock.tick()
                for r in rows:
                    if r != row:
                        fits = np.flatnonzero(left[r, i] + right[r, j] <= self.room[r])
                        i, j = i[fits], j[fits]
                if len(i):
                    totals = left[:3].take(i, axis=1) + right[:3].take(j, axis=1)
                    best = self.record.goal.best(totals + self.totals[:, None])
                    picks = self.base.copy()
                    first.trace(orders[0][i[best]], picks)
                    second.trace(orders[1][j[best]], picks)
                    self.menu.offer(picks, self.record)
            if reach >= self._wanted():
                return
            reach = min(8 * reach, self._wanted())

    def _wanted(self) -> float:
        """Return the gap, narrowed by the best plan so far."""
        noise = self.prices.noise(self.totals)
        return min(self.gap, self.record.ceiling - self.bound + noise)
