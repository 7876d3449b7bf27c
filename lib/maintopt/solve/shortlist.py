"""The best-priced patterns of one subsystem, by a beam search that says how far it is complete."""

import math

import numpy as np

from .. import structure
from ..arrays import Floats, Indices
from .goal import ANY_WORKING, LOSS, CrowdedError
from .patterns import Lister, Patterns, Recipe

_MAX_TABLE = 10_000_000
_COARSE_CELLS = 32
_CHUNK = 200_000


def _outlook(
    recipe: Recipe, weights: Floats, most: float, size: int
) -> tuple[Floats, list[Floats]]:
    """Return, for each layer, a grid of priced spending and a table by state and spending.

    A table holds lower bounds on the probability of failing and on minus that of working,
    given that much to spend on the parts still to come. Rounding spending down and letting
    later choices depend on the state both err on the hopeful side.
    """
    spends = [weights[:2] @ part.use for part in recipe.parts]
    extras = [spend - spend.min() for spend in spends]
    span = min(sum(extra.max() for extra in extras), most - sum(s.min() for s in spends))
    size = min(size, _MAX_TABLE // sum(len(layer.states) for layer in recipe.layers))
    size, cell = (size, span / (size - 1)) if span > 0 and size > 1 else (1, math.inf)
    tables = [np.repeat([[[1.0], [0.0]], [[0.0], [-1.0]]], size, axis=2)]
    for index in range(len(spends) - 1, 0, -1):
        after, shares = tables[-1][:, recipe.layers[index].step], recipe.parts[index].shares
        table = np.ones((2, after.shape[1], size))
        shifts = np.minimum(extras[index] / cell, size - 1).astype(int)
        options = np.arange(len(shifts))
        if shares.shape[1] == 2:  # only the most reliable option in each cell can matter
            options = np.lexsort([-shares[:, 1], shares[:, 0]])
            options = options[np.unique(shifts[options], return_index=True)[1]]
        for option in options:
            rest = table[..., shifts[option] :]
            np.minimum(rest, shares[option] @ after[..., : rest.shape[-1]], out=rest)
        tables.append(table)
    grid = np.arange(size) * cell if size > 1 else np.zeros(1)
    to_come = np.cumsum([0.0] + [spend.min() for spend in spends[:0:-1]])[::-1]
    return to_come[:, None] + grid, tables[::-1]


def shortlist(
    lister: Lister, recipe: Recipe, weights: Floats, most: float, width: int
) -> tuple[Patterns, float]:
    """Return up to `width` patterns priced at most `most`, and a cutoff.

    Every working pattern that is priced below the cutoff is on the list, or is dominated.
    """
    spending, tables = _outlook(recipe, weights, most, 4096 if width > 100 else 512)
    cutoff = most

    def hopes(shares: Floats, spend: Floats, table: Floats) -> Floats:
        """Return a lower bound on what each partial pattern has still to pay."""
        found, step = [], _CHUNK // len(spend) + 1
        for start in range(0, len(shares), step):
            lister.clock.tick()
            fails, minus_works = shares[start : start + step] @ table
            loss = structure.loss(fails, 0.0 - minus_works)
            with np.errstate(invalid="ignore"):  # a price of 0 on a pattern that cannot work
                priced = np.where(loss < math.inf, spend + weights[LOSS] * loss, math.inf)
            found.append(priced.min(axis=1))
        return np.concatenate(found)

    def select(index: int, use: Floats, shares: Floats) -> Indices:
        nonlocal cutoff
        useful = np.append(True, (np.diff(tables[index]) < 0).any(axis=(0, 1)))
        table, spend = tables[index][..., useful], spending[index][useful]
        spent, enough = weights[:2] @ use, 2 * width

        # Bound all on a coarse grid, then refine from the best until the rest cannot get in.
        firsts = np.arange(0, len(spend), len(spend) // _COARSE_CELLS + 1)
        lasts = np.append(firsts[1:], len(spend)) - 1
        hope = (spent + hopes(shares, spend[firsts], table[..., lasts])) * (1 - 1e-14)
        order, bar = np.argsort(hope), min(most, ANY_WORKING)
        done = 0
        while done < len(order) and hope[order[done]] <= bar:
            batch = order[done : 2 * done + enough + 1]
            hope[batch] = (spent[batch] + hopes(shares[batch], spend, table)) * (1 - 1e-14)
            done += len(batch)
            if done > enough:
                bar = min(bar, float(np.partition(hope[order[:done]], enough)[enough]))

        order = np.argsort(hope, kind="stable")
        order = order[hope[order] <= min(most, ANY_WORKING)]
        if len(order) > enough:
            cutoff, order = min(cutoff, float(hope[order[enough]])), order[:enough]
        kept = lister.undominated(recipe.layers[index], use[:, order], shares[order])
        order = order[np.sort(kept)]
        if len(order) > width:
            cutoff = min(cutoff, float(hope[order[width]]))
        return order[:width]

    try:
        return lister.fold(recipe, select), cutoff
    except CrowdedError:
        if width == 1:
            raise
        return shortlist(lister, recipe, weights, most, max(width // 4, 1))
