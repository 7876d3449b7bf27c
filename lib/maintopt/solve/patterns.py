"""The patterns of a block: its non-dominated ways to choose one action for each component."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from .. import structure, ugf
from ..arrays import Floats, Indices
from ..system import Block, Component, Parallel, System
from . import pareto
from .clock import Clock
from .goal import COST, TIME, CrowdedError
from .layers import Layer, Levels, diagram

MAX_PATTERNS = 100_000
_CHUNK = 2_000_000  # probabilities held at once while two lists are crossed
_MAX_PAIRS = 30_000_000
_MAX_CHOICES = 20_000_000
_UNFILTERED = 200  # shorter lists cost more to filter than to carry
_THINNED_CELLS = 32

# Given a layer's number, and the candidates' use and shares, return those to keep.
Select = Callable[[int, Floats, Floats], Indices]


@dataclass(frozen=True)
class Patterns:
    """A list of patterns.

    `use` holds their costs and times in two rows. `shares` holds a row for each pattern, with
    the probability of each of `levels`, and `choice` a row with each component's action index.
    `least` is the lowest cost and the lowest time that the components could use.
    """

    use: Floats
    shares: Floats
    choice: Indices
    least: Floats
    levels: Levels = ()

    def __len__(self) -> int:
        return len(self.shares)

    def take(self, kept: Indices) -> "Patterns":
        use, shares, choice = self.use[:, kept], self.shares[kept], self.choice[kept]
        return Patterns(use, shares, choice, self.least, self.levels)

    def totals(self) -> Floats:
        """Return the cost, time and loss of each pattern of a judged block, in three rows."""
        return np.vstack([self.use, structure.loss(self.shares[:, 0], self.shares[:, -1])])


@dataclass(frozen=True)
class Recipe:
    """A block's decision diagram, with the patterns of each of its parts."""

    parts: list[Patterns]
    layers: list[Layer]
    levels: Levels


@dataclass
class Lister:
    """Lists patterns within what is left of the limits.

    `spare` is the cost and the time left when every component uses its least. Without
    `timed`, time only breaks ties in cost. With `may_thin`, an inner block with too many
    patterns keeps a sample, and `complete` turns false.
    """

    demand: float | None
    spare: Floats
    timed: bool
    clock: Clock
    may_thin: bool = False
    complete: bool = True
    _diagrams: dict[object, tuple[list[Layer], Levels]] = field(default_factory=dict)

    def recipe(self, block: Block, judged: bool = True) -> Recipe:
        adds = isinstance(block, Parallel) and bool(self.demand)
        parts = [self.patterns(part, judged and not adds) for part in block.parts]
        levels = tuple(part.levels for part in parts)
        key = (type(block), block.k, levels, judged)
        if key not in self._diagrams:
            self._diagrams[key] = diagram(block, levels, self.demand or 1.0, judged)
        return Recipe(parts, *self._diagrams[key])

    def patterns(self, node: System, judged: bool = True) -> Patterns:
        if isinstance(node, Component):
            return self._actions(node, judged)
        assert isinstance(node, Block)
        recipe = self.recipe(node, judged)
        try:
            return self.listed(recipe, MAX_PATTERNS)
        except CrowdedError:
            if not self.may_thin:
                raise
        self.complete = False
        return self.fold(recipe, lambda i, use, shares: self._thin(recipe.layers[i], use, shares))

    def listed(self, recipe: Recipe, most: int) -> Patterns:
        """Return all the non-dominated patterns, or raise CrowdedError past `most` of them."""
        most = min(most, _MAX_CHOICES // sum(part.choice.shape[1] for part in recipe.parts))

        def select(index: int, use: Floats, shares: Floats) -> Indices:
            if len(shares) <= min(_UNFILTERED, most):
                return np.arange(len(shares))
            kept = self.undominated(recipe.layers[index], use, shares)
            # With several thresholds, the filter takes quadratic time.
            if len(kept) > (most if shares.shape[1] <= 2 else most // 10):
                raise CrowdedError
            return kept

        return self.fold(recipe, select)

    def undominated(self, layer: Layer, use: Floats, shares: Floats) -> Indices:
        """Return the indices of the non-dominated candidates, cheapest first."""
        odds, kept = layer.odds(shares), np.arange(len(shares))
        if len(odds) == 1 and len(kept) > 2000:
            kept = pareto.sieve(use[COST], use[TIME] * self.timed, odds[0])
        with np.errstate(divide="ignore"):
            logs = np.maximum(np.log(use[:, kept]), -800)
        cost, time = (pareto.ranks(row, 1e-14) for row in logs)
        columns = [pareto.ranks(row[kept], 1e-14) for row in odds]
        return kept[pareto.undominated([cost, time], [time] * self.timed + columns)]

    def fold(self, recipe: Recipe, select: Select) -> Patterns:
        """Add the parts one at a time, keeping what `select` picks after each."""
        front = Patterns(np.zeros((2, 1)), np.ones((1, 1)), np.zeros((1, 0), np.int32), np.zeros(2))
        for index, (part, layer) in enumerate(zip(recipe.parts, recipe.layers, strict=True)):
            if len(front) * len(part) > _MAX_PAIRS:
                raise CrowdedError
            least, states = front.least + part.least, len(layer.states)
            use, shares = np.zeros((2, 0)), np.zeros((0, states))
            pairs = np.zeros((2, 0), dtype=np.int64)
            rows = max(1, _CHUNK // (states * max(len(part), len(part.levels))))
            for start in range(0, len(front), rows):
                self.clock.tick()
                both = front.use[:, start : start + rows, None] + part.use[:, None, :]
                old, new = np.nonzero((both <= (least + self.spare)[:, None, None]).all(axis=0))
                crossed = _cross(front.shares[start : start + rows], part.shares, layer)
                use = np.concatenate([use, both[:, old, new]], axis=1)
                shares = np.concatenate([shares, crossed[old, new]])
                pairs = np.concatenate([pairs, [old + start, new]], axis=1)
                if len(shares):
                    kept = select(index, use, shares)
                    use, shares, pairs = use[:, kept], shares[kept], pairs[:, kept]
            choice = np.concatenate([front.choice[pairs[0]], part.choice[pairs[1]]], axis=1)
            front = Patterns(use, shares, choice, least, recipe.levels)
        return front

    def _actions(self, component: Component, judged: bool) -> Patterns:
        actions, demand = component.actions, self.demand
        use = np.array([[a.cost for a in actions], [a.time for a in actions]])
        levels: Levels = (0.0, demand or 1.0)
        if not demand:
            works = np.array([1.0 if demand == 0 else a.reliability for a in actions])
            shares = np.column_stack([1 - works, works])
        elif judged:
            shares = np.array([ugf.chance(a.performance or {}, demand) for a in actions])
        else:
            listed = [a.performance or {} for a in actions]
            level_of = {x: ugf.capped(x, demand) for x in set().union(*listed)}
            levels = tuple(sorted(set(level_of.values())))
            shares = np.zeros((len(actions), len(levels)))
            for row, performance in zip(shares, listed, strict=True):
                for capacity, share in performance.items():
                    row[levels.index(level_of[capacity])] += share
        choice = np.arange(len(actions), dtype=np.int32)[:, None]
        found = Patterns(use, shares, choice, use.min(axis=1), levels)
        if len(found) > 20:
            layer = Layer(choice, np.array(levels)[:, None])
            return found.take(self.undominated(layer, use, shares))
        return found

    def _thin(self, layer: Layer, use: Floats, shares: Floats) -> Indices:
        """Keep the most reliable candidate in each cell of a grid, and the two extremes."""
        size = _THINNED_CELLS if self.timed else _THINNED_CELLS**2
        cell = pareto.cells(use[COST], size) * size + pareto.cells(use[TIME], size) * self.timed
        order = np.argsort(layer.odds(shares).sum(axis=0), kind="stable")
        best = order[np.unique(cell[order], return_index=True)[1]]
        kept = np.union1d(best, use.argmin(axis=1))
        return kept[self.undominated(layer, use[:, kept], shares[kept])]


def _cross(front: Floats, part: Floats, layer: Layer) -> Floats:
    """Return the shares of every pair, indexed by old pattern, new pattern and state."""
    count, levels, states = len(front), part.shape[1], len(layer.states)
    slots = np.arange(count * levels).reshape(count, 1, levels) * states + layer.step
    moved = np.bincount(slots.ravel(), np.repeat(front.ravel(), levels), count * levels * states)
    return np.asarray(part @ moved.reshape(count, levels, states))


def action_table(components: Sequence[Component]) -> tuple[Floats, Indices]:
    """Return every action's cost, time and reliability, and where each component's start."""
    actions = [action for component in components for action in component.actions]
    values = np.array(
        [
            [a.cost for a in actions],
            [a.time for a in actions],
            [a.reliability or 0.0 for a in actions],
        ]
    )
    return values, np.cumsum([0] + [len(component.actions) for component in components])
