"""Subsystems with too many patterns to list, such as 15 out of 20 with five actions each.

Each offers a shortlist of its best-priced patterns, with a cutoff: every pattern priced below
it is on the list or dominated. The best plan from the shortlists is proven once no pattern
past a cutoff could be part of a better one.
"""

import math
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from .catalogue import Catalogue
from .goal import ANY_WORKING, COST, LOSS, TIME, Record
from .patterns import Lister, Patterns, Recipe
from .pricing import price
from .search import search
from .shortlist import shortlist

_WIDTHS = (64, 512, 4_096, 16_384)
_PRICING_WIDTH, _PRICING_ROUNDS = 12, 30


def _extremes(lister: Lister, recipe: Recipe) -> Patterns:
    """Return the most reliable, the cheapest and the quickest pattern."""
    found = [shortlist(lister, recipe, w, math.inf, 4)[0] for w in np.eye(3)[[LOSS, COST, TIME]]]
    return _merged(lister, recipe, found)


def _merged(lister: Lister, recipe: Recipe, lists: list[Patterns]) -> Patterns:
    both = replace(
        lists[0],
        use=np.hstack([p.use for p in lists]),
        shares=np.vstack([p.shares for p in lists]),
        choice=np.vstack([p.choice for p in lists]),
    )
    return both.take(lister.undominated(recipe.layers[-1], both.use, both.shares))


def _cheapest(patterns: Patterns, weights: Floats) -> float:
    """Return the lowest priced value among the patterns that can work."""
    totals = patterns.totals()
    return float((weights @ totals[:, totals[LOSS] < math.inf]).min(initial=math.inf))


def _prices(
    catalogue: Catalogue, lister: Lister, record: Record, pools: list[Patterns]
) -> tuple[Floats, float]:
    """Grow the pools until the prices stand still; return them and the pools' bound."""
    recipes, goal = [recipe for _, recipe in catalogue.wide], record.goal
    weights, floor = np.eye(3)[goal.objective], -math.inf
    for _ in range(_PRICING_ROUNDS):
        menu = catalogue.menu(pools).within(np.array([math.inf, math.inf, ANY_WORKING]))
        if menu is None:
            return weights, math.inf
        trial = Record(goal)
        prices = price(menu, trial, lister.clock)
        record.offer(trial.totals, trial.choice)
        weights = prices.weights
        totals = menu.offer(menu.reduced(weights)[1], record)
        # The pools' own values may have let `price` lower a limit that other patterns reach.
        floor = replace(prices, limits=goal.limits).bound(totals) - prices.noise(totals)
        gain = 0.0
        for index, recipe in enumerate(recipes):
            before = _cheapest(pools[index], weights)
            found = shortlist(lister, recipe, weights, before, _PRICING_WIDTH)[0]
            pools[index] = _merged(lister, recipe, [pools[index], found])
            gain += before - _cheapest(pools[index], weights)
        floor -= gain
        if gain <= 1e-6 * abs(floor):
            break
    return weights, floor


def search_wide(catalogue: Catalogue, lister: Lister, record: Record, *, persist: bool) -> None:
    """Search the shortlists, lengthening them until the record is proven or they are full."""
    recipes = [recipe for _, recipe in catalogue.wide]
    # A short list would fill with patterns that only later run into a limit.
    unlimited = replace(lister, spare=np.full(2, math.inf))
    floor = math.inf
    if all(len(part) for recipe in recipes for part in recipe.parts):
        pools = [_extremes(unlimited, recipe) for recipe in recipes]
        weights, floor = _prices(catalogue, unlimited, record, pools)
    if floor == math.inf:
        record.raise_bound(math.inf)
        return
    for width in _WIDTHS[: None if persist else 2]:
        gap = record.ceiling - floor
        margins = []
        for index, recipe in enumerate(recipes):
            before = _cheapest(pools[index], weights)
            most = (before + gap) * (1 + 1e-9)
            source = unlimited if width == _WIDTHS[0] else lister
            found, cutoff = shortlist(source, recipe, weights, most, width)
            pools[index] = _merged(lister, recipe, [pools[index], found])
            best = _cheapest(pools[index], weights)
            floor -= before - best
            margins.append(cutoff - best if cutoff < ANY_WORKING else math.inf)
        # The least objective of a plan with a pattern that is on no shortlist.
        short = sum(min(margin, 0.0) for margin in margins)
        outside = math.inf if min(margins) == math.inf else floor + (short or min(margins))
        inner = Record(record.goal, record.totals, record.choice)
        try:
            search(catalogue.menu(pools), inner, lister.clock, persist=persist)
        finally:
            record.offer(inner.totals, inner.choice)
            record.raise_bound(min(inner.bound, outside))
        record.settled = inner.settled and outside > record.ceiling
        if record.closed or outside > record.ceiling:
            return
