"""Pareto dominance on arrays. Smaller is better in every column."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Indices

_BLOCK = 256


def ranks(values: Floats, noise: float) -> Indices:
    """Rank values from 0, giving one rank to those that differ only by rounding noise."""
    order = np.argsort(values)
    ordered = values[order]
    rises = np.diff(ordered) > noise
    if noise > 0:
        # Without a break now and then, a dense run of values would chain into one rank.
        rises |= np.diff(np.floor(ordered / (64 * noise) + 0.37)) > 0
    result = np.zeros(len(values), dtype=np.int64)
    result[order[1:]] = np.cumsum(rises)
    return result


def undominated(keys: Sequence[Indices], columns: Sequence[Indices]) -> Indices:
    """Sort points by `keys`, and drop each that an earlier one equals or beats in all `columns`.

    Both hold ranks. Returns the survivors' indices in sorted order.
    """
    order = np.lexsort([*columns[::-1][-3:], *keys[::-1]])
    if len(order) == 0 or not columns:
        return order[:1]
    ordered = [column[order] for column in columns]
    if len(ordered) == 1:
        least = np.minimum.accumulate(ordered[0])
        return order[np.concatenate([[True], least[1:] < least[:-1]])]
    if len(ordered) == 2 and len(order) > _BLOCK:
        return order[_by_halving(*ordered)]
    return order[_by_pairs(np.array(ordered, dtype=np.int32))]


def _by_halving(first: Indices, second: Indices) -> Indices:
    """Merge-sort on `first`; at each merge the earlier half may dominate the later one.

    This is the divide-and-conquer method for maxima of vectors, run a level at a time.
    """
    count = len(first)
    span = int(max(first.max(), second.max())) + 2
    alive = np.arange(count)
    for level in range((count - 1).bit_length()):
        offset = (alive >> (level + 1)) * span
        alive = alive[np.argsort(offset + first[alive], kind="stable")]
        later = (alive >> level) & 1 == 1
        own = second[alive] - offset
        least = np.minimum.accumulate(np.where(later, span - 1 - offset, own))
        alive = alive[~later | (least > own)]
    return np.sort(alive)


def _by_pairs(columns: Indices) -> Indices:
    """Compare each block of points with the survivors before it, and with itself."""
    kept = np.zeros(0, dtype=np.int64)
    for start in range(0, columns.shape[1], _BLOCK):
        block = np.arange(start, min(start + _BLOCK, columns.shape[1]))
        rivals = np.concatenate([kept, block])
        beats = rivals[:, None] < block
        for column in columns:
            beats &= column[rivals, None] <= column[block]
            if len(columns) > 8 and not beats.any():
                break
        kept = np.concatenate([kept, block[~beats.any(axis=0)]])
    return kept


def cells(values: Floats, count: int) -> Indices:
    """Number each value by which of `count` equal intervals holds it."""
    low, span = values.min(), np.ptp(values)
    return ((values - low) / (span or 1.0) * (count - 1)).astype(np.int64)


def sieve(first: Floats, second: Floats, third: Floats) -> Indices:
    """Drop most dominated points without sorting: those that a lower grid cell beats."""
    size = min(512, int(len(first) ** 0.5 / 2) + 2)
    row, column = cells(first, size), cells(second, size)
    least = np.full((size + 2) * (size + 1), np.inf)
    # The extra row keeps a value that rounding put across a cell's edge from counting as lower.
    np.minimum.at(least, (row + 2) * (size + 1) + column + 1, third)
    grid = least.reshape(size + 2, size + 1)
    grid = np.minimum.accumulate(np.minimum.accumulate(grid, axis=0), axis=1)
    return np.flatnonzero(third < grid[row, column + int(np.ptp(second) == 0)])
