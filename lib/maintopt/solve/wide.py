"""Subsystems with too many patterns to list, such as 15 out of 20 with five actions each.

Each offers a shortlist of its best-priced patterns, with a cutoff: every pattern priced below
it is on the list or dominated. The best plan from the shortlists is proven once no pattern
past a cutoff could be part of a better one.
"""

import math
from dataclasses import replace

import numpy as np

from .. import structure
from ..arrays import Floats, Indices
from .catalogue import Catalogue
from .goal import ANY_WORKING, COST, LOSS, TIME, CrowdedError, Record
from .patterns import Lister, Patterns, Recipe
from .pricing import price
from .search import search

_WIDTHS = (64, 512, 4_096, 16_384)
_PRICING_WIDTH, _PRICING_ROUNDS = 12, 30
_GRID, _MAX_TABLE = 1024, 10_000_000


def _outlook(recipe: Recipe, weights: Floats, most: float) -> tuple[Floats, list[Floats]]:
    """Return a grid of priced spending, and for each layer a table by state and spending.

    A table holds lower bounds on the probability of failing and on minus that of working,
    given that much to spend on the parts still to come. Rounding spending down and letting
    later choices depend on the state both err on the hopeful side.
    """
    spends = [weights[:2] @ part.use for part in recipe.parts]
    extras = [spend - spend.min() for spend in spends]
    span = min(sum(extra.max() for extra in extras), most - sum(s.min() for s in spends))
    size = min(_GRID, _MAX_TABLE // sum(len(layer.states) for layer in recipe.layers))
    size, cell = (size, span / (size - 1)) if span > 0 and size > 1 else (1, math.inf)
    tables = [np.repeat([[[1.0], [0.0]], [[0.0], [-1.0]]], size, axis=2)]
    for index in range(len(spends) - 1, 0, -1):
        after = tables[-1][:, recipe.layers[index].step]
        table = np.ones((2, after.shape[1], size))
        shifts = np.minimum(extras[index] / cell, size - 1).astype(int)
        for shift, shares in zip(shifts, recipe.parts[index].shares, strict=True):
            rest = table[..., shift:]
            np.minimum(rest, shares @ after[..., : size - shift], out=rest)
        tables.append(table)
    grid = np.arange(size) * cell if size > 1 else np.zeros(1)
    to_come = np.cumsum([0.0] + [spend.min() for spend in spends[:0:-1]])[::-1]
    return to_come[:, None] + grid, tables[::-1]


def shortlist(
    lister: Lister, recipe: Recipe, weights: Floats, most: float, width: int
) -> tuple[Patterns, float]:
    """Return up to `width` patterns priced at most `most`, and the list's cutoff."""
    spending, tables = _outlook(recipe, weights, most)
    cutoff = most

    def select(index: int, use: Floats, shares: Floats) -> Indices:
        nonlocal cutoff
        table, spend = tables[index], spending[index]
        useful = np.append(True, (np.diff(table) < 0).any(axis=(0, 1)))
        table, spend = table[..., useful], spend[useful]
        hope = weights[:2] @ use
        for start in range(0, len(hope), 256):
            lister.clock.tick()
            fails, minus_works = shares[start : start + 256] @ table
            loss = structure.loss(fails, 0.0 - minus_works)
            with np.errstate(invalid="ignore"):  # a price of 0 on a pattern that cannot work
                priced = np.where(loss < math.inf, spend + weights[LOSS] * loss, math.inf)
            hope[start : start + 256] += priced.min(axis=1)
        hope *= 1 - 1e-14
        order = np.argsort(hope, kind="stable")
        order = order[hope[order] <= min(cutoff, ANY_WORKING)]
        if len(order) > 2 * width:
            cutoff, order = float(hope[order[2 * width]]), order[: 2 * width]
        order = order[
            np.sort(lister.undominated(recipe.layers[index], use[:, order], shares[order]))
        ]
        if len(order) > width:
            cutoff = float(hope[order[width]])
        return order[:width]

    try:
        return lister.fold(recipe, select), cutoff
    except CrowdedError:
        if width == 1:
            raise
        return shortlist(lister, recipe, weights, most, max(width // 4, 1))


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
