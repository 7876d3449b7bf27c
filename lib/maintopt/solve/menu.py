"""A menu: for each group a list of options, of which a plan takes exactly one."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Indices
from .goal import Record, inclusive


@dataclass(frozen=True)
class Menu:
    """Options in columns of `values` (cost, time, loss), group g's from `starts[g]`.

    `decode` turns one option index for each group into each component's action index.
    """

    values: Floats
    starts: Indices
    decode: Callable[[Indices], Indices]

    @cached_property
    def sizes(self) -> Indices:
        return np.diff(self.starts)

    def least(self, values: Floats) -> Floats:
        """Return each group's minimum, along the last axis."""
        return np.minimum.reduceat(values, self.starts[:-1], axis=-1)

    def most(self, values: Floats) -> Floats:
        """Return each group's maximum, along the last axis."""
        return np.maximum.reduceat(values, self.starts[:-1], axis=-1)

    def reduced(self, weights: Floats) -> tuple[Floats, Indices]:
        """Return how much dearer each option is than its group's best, and those best."""
        priced = weights @ self.values
        priced -= np.repeat(self.least(priced), self.sizes)
        best = np.flatnonzero(priced == 0)
        return priced, best[np.searchsorted(best, self.starts[:-1])]

    def take(self, kept: Indices) -> "Menu":
        """Return the menu of some options, given in rising order."""
        decode = self.decode
        starts = np.searchsorted(kept, self.starts)
        return Menu(self.values.take(kept, axis=1), starts, lambda picks: decode(kept[picks]))

    def within(self, limits: Floats) -> "Menu | None":
        """Drop options that break a limit whatever else is chosen; None if no plan is left."""
        menu = self
        for _ in range(3):
            if not menu.sizes.all():
                return None
            least = menu.least(menu.values)
            spare = limits - np.minimum(least.sum(axis=1), np.finfo(float).max)
            if (spare < 0).any():
                return None
            breaks = (menu.most(menu.values) > least + spare[:, None]).any(axis=1)
            if not breaks.any():
                break
            fits = np.ones(menu.values.shape[1], dtype=bool)
            for row in np.flatnonzero(breaks):
                fits &= menu.values[row] <= np.repeat(least[row] + spare[row], menu.sizes)
            menu = menu.take(np.flatnonzero(fits))
        return menu if menu.sizes.all() else None

    def offer(self, picks: Indices, record: Record) -> Floats:
        """Offer a plan to the record, and return its totals."""
        totals: Floats = self.values.take(picks, axis=1).sum(axis=1)
        decode = self.decode
        record.offer(totals, lambda: decode(picks))
        return totals

    def unit(self, column: int) -> float:
        """Return a decimal step of which every value is a multiple, or 0 if there is none."""
        values = self.values[column]
        sample = values[:: len(values) // 64 + 1]
        for scale in (1, 100, 10_000):
            if _whole(sample, scale) and _whole(values, scale):
                step = np.gcd.reduce(np.rint(sample * scale).astype(np.int64))
                if step != 1:
                    step = np.gcd.reduce(np.rint(values * scale).astype(np.int64))
                return float(step) / scale
        return 0.0

    def reachable(self, column: int, limit: float) -> float:
        """Lower a limit to the greatest total that the values can add up to."""
        unit = self.unit(column)
        return min(limit, inclusive(np.floor(limit / unit) * unit)) if unit else limit


def _whole(values: Floats, scale: int) -> bool:
    pieces = (values[start : start + 50_000] * scale for start in range(0, len(values), 50_000))
    return all(x.max() < 1e12 and (abs(x - np.rint(x)) <= 1e-15 * x).all() for x in pieces)
