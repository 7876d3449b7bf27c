"""The search of a menu: price the limits, then widen a gap until the best plan is proven."""

import math
from contextlib import suppress

import numpy as np

from ..arrays import Floats, Indices
from .clock import Clock
from .core import Core
from .goal import CrowdedError, Record, rounding
from .handover import hand_over, repeats
from .menu import Menu
from .pricing import Prices, price

_FIRST_OPTIONS = 12  # alternatives that the first gap admits
_MANY_TIES = 48  # more options than this at no reduced cost leave too much undecided
_NEIGHBOURHOOD_BITS = (16, 24, 32, 36, 38)


def search(full: Menu, record: Record, clock: Clock, *, persist: bool = True) -> None:
    """Improve the record until it is proven. Without `persist`, give up where that is hard."""
    menu = full.within(record.goal.limits)
    if menu is None:
        record.raise_bound(math.inf)
        return
    prices = price(menu, record, clock)
    unit = menu.unit(record.goal.objective)
    if unit and record.bound < math.inf:
        record.raise_bound(math.ceil(record.bound * (1 - 1e-12) / unit) * unit)
    if record.closed:
        record.settled = record.totals is None or menu.sizes.max() == 1
        return
    reduced, base = menu.reduced(prices.weights)
    totals = menu.offer(base, record)
    noise = prices.noise(totals)
    floor = prices.bound(totals) - noise
    worst = float(menu.most(menu.values[record.goal.objective]).sum()) * (1 + 1e-12) + 2 * noise

    def admitted(ceiling: float) -> Menu:
        return menu.take(np.flatnonzero(reduced <= ceiling - floor + noise))

    rounded = _round(menu, prices)
    menu.offer(rounded, record)
    if record.totals is not None:
        clock.grace = 0.0
    tie = 64 * noise + rounding(record.goal.objective, floor)
    with suppress(CrowdedError):
        if np.count_nonzero(reduced <= tie) - len(base) > _MANY_TIES:
            raise CrowdedError
        for gap in _gaps(reduced, tie, record.ceiling - floor):
            ceiling = min(floor + gap, record.ceiling, worst)
            Core(admitted(ceiling), prices, ceiling, record, clock).run()
            record.raise_bound(math.inf if ceiling >= min(record.ceiling, worst) else ceiling)
            if ceiling >= min(record.ceiling, worst):
                record.settled = True
            if record.closed:
                return

    if not repeats(admitted(record.ceiling)):
        for seed, bits in enumerate(_NEIGHBOURHOOD_BITS[: None if persist else 2]):
            if record.proven:
                return
            nearby = _neighbourhood(menu, np.maximum(reduced, tie), rounded, bits, seed)
            with suppress(CrowdedError):
                Core(nearby, prices, min(record.ceiling, worst), record, clock).run()
    if not record.proven:
        hand_over(admitted(record.ceiling), prices, record, clock, persist=persist)


def _gaps(reduced: Floats, tie: float, widest: float) -> list[float]:
    """Return rising gaps that each admit about a third more options; the last admits all."""
    steps = reduced[(reduced > tie) & (reduced <= widest)]
    if len(steps) > 4096:
        steps = np.partition(steps, 4096)[:4096]
    steps.sort()
    gaps: list[float] = []
    count = _FIRST_OPTIONS
    while count < len(steps):
        if not gaps or steps[count] > 1.1 * gaps[-1]:
            gaps.append(float(steps[count]))
        count += count // 3
    return [*gaps, *(gaps[-1] * 2**power for power in range(1, 8) if gaps), math.inf]


def _round(menu: Menu, prices: Prices) -> Indices:
    """Round the relaxation's mixture to one plan that uses about the same of each limit."""
    shares = np.array([share for share, _ in prices.mixture])
    plans = np.array([picks for _, picks in prices.mixture])
    picks = plans[0].copy()
    split = np.flatnonzero((plans != picks).any(axis=0))
    use = (prices.weights[:, None, None] * menu.values[:, plans[:, split]])[prices.rows].T
    offsets = use - np.einsum("p,gpr->gr", shares, use)[:, None]
    drift = np.zeros(len(prices.rows))
    for group, offset in zip(split, offsets, strict=True):
        nearest = ((drift + offset) ** 2).sum(axis=1).argmin()
        picks[group], drift = plans[nearest, group], drift + offset[nearest]
    return picks


def _neighbourhood(menu: Menu, reduced: Floats, picks: Indices, bits: int, seed: int) -> Menu:
    """Return `picks` and the best-priced alternatives, making about 2**bits plans in all."""
    shuffled = reduced * np.random.default_rng(seed).uniform(1, 2, len(reduced))
    shuffled[picks] = np.inf
    count = min(4 * bits, len(reduced) - 1)
    nearest = np.argpartition(shuffled, count)[:count]
    nearest = nearest[np.argsort(shuffled[nearest])]
    sizes: dict[int, int] = {}
    chosen = []
    for option, group in zip(nearest, np.searchsorted(menu.starts, nearest, "right"), strict=True):
        sizes[group] = sizes.get(group, 1) + 1
        if math.prod(sizes.values()) > 2**bits:
            break
        chosen.append(option)
    return menu.take(np.union1d(picks, np.array(chosen, dtype=picks.dtype)))
