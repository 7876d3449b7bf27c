"""Hand a menu to HiGHS where our own enumeration would grow too large.

Identical groups share their variables, which count how many of them take each option.
"""

import numpy as np

from ..arrays import Floats
from . import highs
from .clock import Clock
from .goal import Record
from .menu import Menu
from .pricing import Prices

_TIE_BREAK_NODES, _TIE_BREAK_COLUMNS = 500, 300
# HiGHS's tolerances are absolute, so the largest coefficients are scaled to these.
_ROW_SCALE, _COST_SCALE = 1e3, 1e5


def _classes(menu: Menu) -> list[list[int]]:
    """Return the undecided groups, with identical ones together."""
    classes: dict[bytes, list[int]] = {}
    for group in np.flatnonzero(menu.sizes > 1):
        options = menu.values[:, menu.starts[group] : menu.starts[group + 1]]
        classes.setdefault(options.tobytes(), []).append(int(group))
    return list(classes.values())


def repeats(menu: Menu) -> bool:
    """Return whether most undecided groups are copies of others."""
    return 4 * len(_classes(menu)) <= int((menu.sizes > 1).sum())


def hand_over(menu: Menu, prices: Prices, record: Record, clock: Clock, *, persist: bool) -> None:
    """Solve at zero gap. Every plan is checked against the limits outside the solver."""
    base = menu.reduced(prices.weights)[1]
    totals = menu.offer(base, record)
    classes = _classes(menu)
    if not classes:
        record.raise_bound(np.inf)
        return
    leaders = np.array([members[0] for members in classes])
    sizes = menu.sizes[leaders]
    owner = np.repeat(np.arange(len(classes)), sizes)
    edges = np.append(0, np.cumsum(sizes))
    options = np.arange(len(owner)) + (menu.starts[leaders] - edges[:-1])[owner]
    if len(options) > _TIE_BREAK_COLUMNS and not persist:
        return
    changes = menu.values[:, options] - menu.values[:, base[leaders][owner]]
    objective, rows = record.goal.objective, prices.rows
    largest = abs(changes).max(axis=1)
    scales = _ROW_SCALE / np.where(largest > 0, largest, 1.0)
    scales[objective] *= _COST_SCALE / _ROW_SCALE
    changes *= scales[:, None]
    room = (prices.limits - totals)[rows] * scales[rows]
    counts = np.array([len(members) for members in classes])
    excess = np.zeros(len(rows))

    def found(amounts: Floats) -> None:
        picks, taken = base.copy(), np.rint(amounts).astype(int)
        for members, first, last in zip(classes, edges, edges[1:], strict=False):
            picks[members] = menu.starts[members] + np.repeat(
                range(last - first), taken[first:last]
            )
        excess[:] = (menu.offer(picks, record) - record.goal.limits)[rows] * scales[rows]

    def bounded(bound: float) -> None:
        record.raise_bound(totals[objective] + bound / scales[objective])

    for attempt in range(3 if persist else 1):
        solver = highs.model(changes[objective], owner, counts, changes[rows], room)
        if not persist:
            solver.setOptionValue("mip_max_nodes", _TIE_BREAK_NODES)
        highs.run(solver, clock, found, bounded if attempt == 0 else lambda _: None)
        clock.tick()
        if not (excess > 0).any():
            return
        # HiGHS's tolerance let a plan past a limit. Tighter rows find plans but prove nothing.
        room = room - (excess > 0) * (excess + 1e-6 * 30**attempt)
