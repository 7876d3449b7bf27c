"""The supplier for a subsystem with too many patterns to list, such as 15 out of 20.

Its picks are one pattern of each part. Good ones come from local search, and shortlists from a
beam search that is bounded by the subsystem's outlook.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ... import structure
from ...arrays import Floats, Indices
from .. import pareto
from ..choice import Menu, Options, Request
from .listing import Lister, Recipe
from .outlook import Outlook, affordable_cells, outlook
from .rows import Rows

_SWEEPS = 4  # of local search for each set of prices; the next set goes on from there
# Rounding spending down loses half a cell on each part. The first outlook keeps that to about
# 2% of the span, and a wider beam is worth a finer one.
_CELLS_A_PART, _FINE_CELLS, _NARROW = 32, 4096, 512
_COARSE_CELLS = 32  # for a first bound on each candidate, which rules out most
_MAX_WORK = 400_000_000  # probabilities that one beam may work out: several seconds
_CHUNK = 200_000  # bounds held at once
_MAX_COMPARED = 4096  # candidates for dominance in over two rows, which takes quadratic time


class Wide:
    """Supplies the patterns of one subsystem, whose loss counts in the row `row`."""

    def __init__(self, lister: Lister, recipe: Recipe, rows: Rows, row: int) -> None:
        self.lister, self.parts, self.rows, self.row = lister, recipe.parts, rows, row
        numbered = [
            replace(p, choice=np.arange(len(p), dtype=np.int32)[:, None]) for p in self.parts
        ]
        self.recipe = replace(recipe, parts=numbered)
        no_prices = np.zeros(len(lister.spare))
        ideal = outlook(recipe, no_prices, math.inf, 1, lister.clock).tables[0][0].T
        least = sum(part.use.min(axis=1, keepdims=True) for part in self.parts)
        self.least = self._values(np.asarray(least), structure.loss(*ideal))[:, 0] * (1 - 1e-14)
        most = sum(part.use.max(axis=1, keepdims=True) for part in self.parts)
        self.most = self._values(np.asarray(most), np.array([math.inf]))[:, 0]
        self._outlook: tuple[object, float, Outlook] | None = None

    def place(self, picks: Indices, plan: Indices) -> None:
        """Write the action indices that some picks stand for into a plan."""
        for part, pick in zip(self.parts, picks, strict=True):
            plan[part.members] = part.choice[pick]

    def _values(self, use: Floats, loss: Floats) -> Floats:
        return self.rows.values(use, {self.row: loss})

    def _options(self, use: Floats, loss: Floats, picks: Indices) -> Options:
        values = self._values(use, loss)
        works = values[self.row] < math.inf
        return Options(values[:, works], picks[works].astype(np.int32))

    def _alternatives(self, picks: Indices) -> Iterator[Floats]:
        """Yield, part by part, the subsystem's chance with each of that part's patterns.

        The caller may change a part's pick before it asks for the next part.
        """
        stages = list(zip(self.parts, self.recipe.layers, strict=True))
        futures = [np.eye(2)]  # by state: the chance of failing and of working from there on
        for (part, layer), pick in zip(stages[:0:-1], picks[:0:-1], strict=True):
            futures.append(part.shares[pick] @ futures[-1][layer.step])
        shares: Floats = np.ones(1)
        for index, ((part, layer), future) in enumerate(zip(stages, futures[::-1], strict=True)):
            by_level = (shares @ future[layer.step].reshape(len(shares), -1)).reshape(-1, 2)
            yield (part.shares @ by_level).T
            moved = shares[:, None] * part.shares[picks[index]]
            shares = np.bincount(layer.step.ravel(), moved.ravel(), len(layer.states))

    def option(self, picks: Indices) -> Options:
        use = sum(part.use[:, [pick]] for part, pick in zip(self.parts, picks, strict=True))
        chance = next(self._alternatives(picks))[:, picks[:1]]
        return self._options(np.asarray(use), structure.loss(*chance), picks[None])

    def improve(self, weights: Floats, start: Indices | None) -> Options:
        """Give each part in turn its best pattern, with the others as they are."""
        most_capable = (np.argmax(part.shares @ part.levels) for part in self.parts)
        picks = np.fromiter(most_capable, int) if start is None else start.copy()
        spends = [weights[self.rows.use] @ part.use for part in self.parts]
        for _ in range(_SWEEPS):
            before = picks.copy()
            for index, chance in enumerate(self._alternatives(picks)):
                priced = spends[index] + self._priced_loss(weights, structure.loss(*chance))
                if priced.min() < priced[picks[index]] * (1 - 1e-12):
                    picks[index] = priced.argmin()
            if (picks == before).all():
                break
        return self.option(picks)

    def _priced_loss(self, weights: Floats, loss: Floats) -> Floats:
        """Price a loss. A pattern that cannot work stays out even where loss is free."""
        loss = self.rows.capped(loss, self.row)
        return weights[self.row] * loss if weights[self.row] else np.where(loss < math.inf, 0, loss)

    def around(self, picks: Indices) -> Menu | None:
        """Take single changes to add up in the log odds of failing, as they nearly do."""
        groups, chances = [], list(self._alternatives(picks))
        fails, works = chances[0][:, picks[0]]
        if not (fails and works):
            return None
        share = structure.loss(np.array([fails]), np.array([works])) / len(chances)
        for part, chance in zip(self.parts, chances, strict=True):
            with np.errstate(divide="ignore"):
                rise = np.log(chance[0]) - np.log(chance[1]) - math.log(fails / works)
            groups.append(self._values(part.use, share + fails * np.maximum(rise, -30)))
        return Menu.of(groups)

    def _look(self, prices: Floats, most: float, width: int) -> Outlook:
        """Return the outlook, which is worked out again only for other prices or a finer grid."""
        wanted = _CELLS_A_PART * len(self.parts)
        cells = affordable_cells(self.recipe, max(wanted, _FINE_CELLS * (width > _NARROW)))
        key = prices.tolist(), cells
        if self._outlook is None or self._outlook[0] != key or self._outlook[1] < most:
            self._outlook = key, most, outlook(self.recipe, prices, most, cells, self.lister.clock)
        return self._outlook[2]

    def shortlist(self, request: Request) -> tuple[Options, float]:
        """Keep the `width` most hopeful partial patterns after each part."""
        prices, layers = request.weights[self.rows.use], self.recipe.layers
        room = request.room[self.rows.use]
        spendable = min(request.most, float(prices[prices > 0] @ room[prices > 0])) * (1 + 1e-13)
        look = self._look(prices, spendable, request.width)
        work = sum(len(x.states) * len(part) for x, part in zip(layers, self.parts, strict=True))
        width = max(1, min(request.width, _MAX_WORK // (work + len(layers) ** 2)))
        spare = room - self.least[self.rows.use]
        lister, cutoff = replace(self.lister, spare=np.minimum(self.lister.spare, spare)), math.inf

        def select(index: int, use: Floats, shares: Floats) -> Indices:
            nonlocal cutoff
            spent = prices @ use + look.least[index + 1]
            hope = self._hopes(request, look, index + 1, spent, spendable, shares, 2 * width)
            order = np.flatnonzero((hope <= min(request.most, cutoff)) & (hope < math.inf))
            order = order[np.argsort(hope[order], kind="stable")]
            if len(order) > 2 * width:
                cutoff, order = float(hope[order[2 * width]]), order[: 2 * width]
            if len(order) > min(width, _COARSE_CELLS):
                order = order[self._unbeaten(index, use[:, order], shares[order])]
            if len(order) > width:
                cutoff = float(hope[order[width]])
            return order[:width]

        found = lister.fold(self.recipe, select)
        return self._options(found.use, found.loss(), found.choice), min(cutoff, request.most)

    def _unbeaten(self, index: int, use: Floats, shares: Floats) -> Indices:
        """Drop dominated candidates or, where finding those would be slow, only repeats."""
        layer = self.recipe.layers[index]
        columns = layer.thresholds + len(self.lister.limited)
        if columns <= 2 or (columns <= 8 and len(shares) <= _MAX_COMPARED):
            return np.sort(self.lister.undominated(layer, use, shares))
        return pareto.distinct(np.log(np.vstack([use, shares.T]) + 1e-300), np.array(1e-14))

    def _hopes(
        self,
        request: Request,
        look: Outlook,
        index: int,
        spent: Floats,
        spendable: float,
        shares: Floats,
        enough: int,
    ) -> Floats:
        """Bound the price of any pattern that completes each candidate with parts from `index`."""
        table, weights = look.tables[index], request.weights
        free = float(weights[self.rows.use] @ request.free[self.rows.use])

        def priced(spending: Floats, chance: Floats) -> Floats:
            loss = self.rows.capped(structure.loss(chance[..., 0], chance[..., 1]), self.row)
            fits = (loss <= request.room[self.row]) & (spending <= spendable)
            loss = np.where(fits, np.maximum(loss, request.free[self.row]), math.inf)
            value = np.maximum(spending, free) + self._priced_loss(weights, loss)
            return np.where(fits, value * (1 - 1e-14), math.inf)

        def least_over(which: Indices, firsts: Indices, lasts: Indices) -> Floats:
            """Bound each run of cells by its first cell's spending and its last cell's chance."""
            chances = table[lasts].transpose(1, 0, 2).reshape(table.shape[1], -1)
            found = []
            for some in np.array_split(which, len(which) * len(lasts) // _CHUNK + 1):
                self.lister.clock.tick()
                chance = (shares[some] @ chances).reshape(len(some), len(lasts), 2)
                found.append(priced(spent[some, None] + firsts * look.cell, chance).min(axis=1))
            return np.concatenate(found)

        # Spend the least, yet get what spending the most would buy.
        dearest = look.cell_of(np.minimum(spendable - spent, 1e200))
        hope = priced(spent, (shares[:, None] @ table[dearest])[:, 0])
        if len(table) == 1 or free >= spendable * (1 - 1e-12):
            return hope  # exact, since what is not spent here is wasted

        # Bound all on a coarse grid, then refine from the best until the rest cannot get in.
        useful = np.flatnonzero(np.append(True, np.diff(table, axis=0).any(axis=(1, 2))))
        runs = np.arange(0, len(useful), len(useful) // _COARSE_CELLS + 1)
        left, bar = np.flatnonzero(hope < min(request.most * (1 + 1e-13), math.inf)), request.most
        hope[left] = least_over(left, useful[runs], useful[np.append(runs[1:], 0) - 1])
        order, done = left[np.argsort(hope[left])], 0
        while done < len(order) and hope[order[done]] <= bar:
            batch = order[done : 2 * done + enough + 1]
            hope[batch] = least_over(batch, useful, useful)
            done += len(batch)
            if done > enough:
                bar = min(bar, float(np.partition(hope[order[:done]], enough)[enough]))
        return hope
