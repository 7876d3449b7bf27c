"""From a system to a menu, with a group for each subsystem and an option for each pattern."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .. import structure, ugf
from ..arrays import Floats, Indices
from ..system import Block, System, subsystems
from .goal import CrowdedError
from .menu import Menu
from .patterns import MAX_PATTERNS, Lister, Patterns, Recipe

_SMALL = 4096  # a flat subsystem with no more patterns than this lists them all
_MOST_LISTED, _FEW_PARTS = 3_000, 5
_CHUNK = 100_000
_MAX_BATCHED = 20_000_000


@dataclass(frozen=True)
class _Batch:
    """Flat binary subsystems of one shape, whose patterns are worked out together.

    `members` has a row for each subsystem, with the positions of its components.
    """

    k: int
    shape: tuple[int, ...]
    members: Indices

    def fill(self, out: Floats, actions: Floats, starts: Indices) -> None:
        count = len(self.members)
        use, chances = np.zeros((2, count, *[1] * len(self.shape))), []
        for axis, size in enumerate(self.shape):
            own = actions[:, starts[self.members[:, axis], None] + np.arange(size)]
            own = own.reshape(3, count, *(size if a == axis else 1 for a in range(len(self.shape))))
            use = use + own[:2]
            chances.append((1 - own[2], own[2]))
        out[:2] = use.reshape(2, -1)
        out[2] = structure.loss(*np.broadcast_arrays(*ugf.at_least(self.k, chances))).ravel()


class Catalogue:
    """The subsystems' patterns. `wide` holds the subsystems with too many to list."""

    def __init__(self, system: System, actions: Floats, starts: Indices, lister: Lister) -> None:
        self._count = len(starts) - 1
        self._listed: list[tuple[int, Patterns]] = []
        self.wide: list[tuple[int, Recipe]] = []
        shapes = defaultdict(list)
        sizes = np.diff(starts).tolist()
        position = batched = 0
        for node in subsystems(system):
            width, k, depth = (
                (len(node.leaves), node.k, node.depth) if isinstance(node, Block) else (1, 1, 1)
            )
            shape = tuple(sizes[position : position + width])
            count = math.prod(shape) if width <= 12 else math.inf
            small = count <= _SMALL and batched + count <= _MAX_BATCHED
            if lister.demand is None and depth == 1 and (small or width == 1):
                shapes[k, shape].append(position)
                batched += int(count)
            else:
                self._list(position, node, lister)
            position += width

        self._batches = []
        for (k, shape), firsts in shapes.items():
            members = np.array(firsts)[:, None] + np.arange(len(shape))
            step = _CHUNK // math.prod(shape) + 1
            self._batches += [
                _Batch(k, shape, members[i : i + step]) for i in range(0, len(members), step)
            ]
        counts = [np.full(len(b.members), math.prod(b.shape)) for b in self._batches]
        self._sizes = np.concatenate([*counts, [len(p) for _, p in self._listed]]).astype(int)
        self._values = np.empty((3, self._sizes.sum()))
        end = 0
        for batch, size in zip(self._batches, map(np.sum, counts), strict=True):
            lister.clock.tick()
            batch.fill(self._values[:, end : end + size], actions, starts)
            end += size
        if self._listed:
            self._values[:, end:] = np.hstack([p.totals() for _, p in self._listed])

    def _list(self, position: int, node: System, lister: Lister) -> None:
        if not isinstance(node, Block):
            self._listed.append((position, lister.patterns(node)))
            return
        recipe = lister.recipe(node)
        try:
            # Shortlists suit many parts with few patterns each, so those give up sooner.
            most = _MOST_LISTED if len(recipe.parts) > _FEW_PARTS else MAX_PATTERNS
            self._listed.append((position, lister.listed(recipe, most)))
        except CrowdedError:
            self.wide.append((position, recipe))

    def menu(self, shortlists: Sequence[Patterns] = ()) -> Menu:
        """Return the menu, in which each wide subsystem offers its shortlist."""
        extra = [(position, p) for (position, _), p in zip(self.wide, shortlists, strict=True)]
        values = (
            np.hstack([self._values, *(p.totals() for _, p in extra)]) if extra else self._values
        )
        starts = np.cumsum(
            np.concatenate([[0], self._sizes, [len(p) for _, p in extra]]), dtype=int
        )

        def decode(picks: Indices) -> Indices:
            choice, own, group = np.zeros(self._count, dtype=int), picks - starts[:-1], 0
            for batch in self._batches:
                taken = own[group : group + len(batch.members)]
                choice[batch.members] = np.transpose(np.unravel_index(taken, batch.shape))
                group += len(taken)
            for (position, patterns), pick in zip(self._listed + extra, own[group:], strict=True):
                choice[position : position + patterns.choice.shape[1]] = patterns.choice[pick]
            return choice

        return Menu(values, starts, decode)
