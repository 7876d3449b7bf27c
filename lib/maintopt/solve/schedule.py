"""The cheapest schedule over several missions, proven by pricing whole subsystems' schedules.

This is the single-break method with a price for each break's time and each mission's loss.
Column generation finds the prices. Each subsystem then lists its schedules within a gap of
its best, and a depth-first search joins them.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ..arrays import Floats, Indices, index_pairs
from ..system import System, subsystems
from . import highs
from .clock import Clock
from .goal import CrowdedError, Record
from .sequences import Sequences, Subsystem

_MAX_ROUNDS = 100
_CHUNK = 20_000
_MAX_NODES = 20_000_000
_FEW_GROUPS, _MAX_DEPTH = 8, 200


class ScheduleSearch:
    """Fills a record, whose choice is each component's sequence index."""

    def __init__(
        self,
        system: System,
        sequences: Mapping[str, Sequences],
        limits: Floats,
        record: Record,
        clock: Clock,
    ) -> None:
        """`limits` holds the limit on each break's time, then on each mission's loss."""
        self.groups = [Subsystem(node, sequences, clock) for node in subsystems(system)]
        self.record, self.clock = record, clock
        self.limits = np.append(math.inf, limits)
        self.rows = np.flatnonzero(self.limits < math.inf)
        self.dearest = sum(float(own.cost.max()) for own in sequences.values()) * (1 + 1e-12)
        self._way, self._nodes = "", 0
        self._pools: list[Indices] = []

    def run(self) -> None:
        """Search until the record is proven, or every way's lists grow too long.

        Where the limits barely admit a schedule, or barely fail to, cost is a poor guide. The
        second way then prices the limits alone, which leaves few schedules to list.
        """
        for way in ("by cost", "by limits", "with HiGHS"):
            if way == "by limits" and len(self.groups) > _FEW_GROUPS:
                continue
            self._way, self._nodes = way, 0
            with suppress(CrowdedError):
                return self._prove()
            self._fallback()

    def _fallback(self) -> None:
        """Look briefly for a schedule among those that pricing came across."""
        totals = [g.totals(pool) for g, pool in zip(self.groups, self._pools, strict=True)]
        self._hand_over(self._pools, totals, math.inf, proving=False)

    def _prove(self) -> None:
        least = np.zeros((len(self.groups), len(self.limits)))
        for row, group in zip(least, self.groups, strict=True):
            row[-group.missions :] = group.least_loss()
        spare = self.limits - least.sum(axis=0)
        if (spare < 0).any():
            self.record.raise_bound(math.inf)
            return
        rooms = least + spare
        weights, bests = self._prices(rooms)
        floor = (sum(bests) - weights[self.rows] @ self.limits[self.rows]) - 1e-13 * sum(bests)
        self.record.raise_bound(floor if floor <= self.dearest else math.inf)
        gap = 0.004 * abs(floor) or 0.004 * self.dearest
        gap = math.inf if self._way == "by limits" else max(gap, self.record.bound - floor)
        while not self.record.closed:
            ceiling = min(floor + gap, self.record.ceiling, self.dearest)
            gap = ceiling - floor + 2e-13 * sum(bests)
            lists = [
                group.within(weights, best + gap, room)
                for group, best, room in zip(self.groups, bests, rooms, strict=True)
            ]
            if all(len(schedules) for schedules in lists):
                self._join(lists, weights, np.array(bests), floor, ceiling)
            done = ceiling >= min(self.record.ceiling, self.dearest)
            self.record.raise_bound(math.inf if done else ceiling)
            gap *= 1.4

    def _offer(self, schedules: list[Indices]) -> None:
        totals = sum(g.totals(s[None]) for g, s in zip(self.groups, schedules, strict=True))
        if (np.ravel(totals) <= self.limits).all():
            cost = np.ravel(totals)[0]
            self.record.offer(np.array([cost, 0, 0]), np.concatenate(schedules).copy)

    def _prices(self, rooms: Floats) -> tuple[Floats, list[float]]:
        """Return the prices, and each subsystem's lowest priced value."""
        pools = [np.array([[own.cost.argmin() for own in group.members]]) for group in self.groups]
        totals = [group.totals(pool) for group, pool in zip(self.groups, pools, strict=True)]
        self._pools = pools
        self._offer([pool[0] for pool in pools])
        self.record.raise_bound(sum(float(each[0, 0]) for each in totals))
        if self.record.closed:
            return np.eye(len(self.limits))[0], [float(each[0, 0]) for each in totals]

        def grow(exactly: bool) -> float:
            gain = 0.0
            for index, group in enumerate(self.groups):
                self.clock.tick()
                values = weights @ totals[index]
                if exactly:
                    found = group.within(weights, values.min(), rooms[index])
                    found = found[np.argsort(weights @ group.totals(found))[:10]]
                else:
                    found = np.array(group.improve(pools[index][values.argmin()], weights))
                if len(found):
                    pools[index] = np.vstack([pools[index], found])
                    totals[index] = np.hstack([totals[index], group.totals(found)])
                    gain += values.min() - (weights @ totals[index]).min()
            return gain

        for _ in range(_MAX_ROUNDS):
            weights, value = self._master(totals)
            if grow(False) > 2e-4 * value:
                continue
            if self.clock.remaining < math.inf or len(self.groups) > _FEW_GROUPS:
                self._fallback()  # the proof may not finish, so have some schedule in hand
            if grow(True) <= 1e-3 * value:
                break
        else:
            grow(True)
        return weights, [float((weights @ each).min()) for each in totals]

    def _model(self, totals: list[Floats], *, integer: bool) -> tuple[Any, Floats]:
        """Return the choice of one column for each subsystem, and the scale of each total."""
        values = np.hstack(totals)
        owner = np.repeat(np.arange(len(totals)), [each.shape[1] for each in totals])
        sizes = np.where(self.limits < math.inf, self.limits, self.dearest)
        scales = 1e3 / np.where(sizes > 0, sizes, 1.0)
        values, room = values * scales[:, None], (self.limits * scales)[self.rows]
        ones = np.ones(len(totals))
        return highs.model(values[0], owner, ones, values[self.rows], room, integer=integer), scales

    def _master(self, totals: list[Floats]) -> tuple[Floats, float]:
        """Return the prices and the cost of the cheapest mixture of pooled schedules."""
        solver, scales = self._model(totals, integer=False)
        for row in range(len(self.rows)):  # a limit may be broken, at a high price
            solver.addCol(100.0, 0.0, math.inf, 1, [row], [-1.0])
        if self._way == "by limits":
            # Reward room left under every limit at once, far above any cost.
            count = len(self.rows)
            solver.addCol(100.0, -math.inf, math.inf, count, np.arange(count), -np.ones(count))
        solver.run()
        weights = np.eye(len(self.limits))[0]
        duals = np.array(solver.getSolution().row_dual[: len(self.rows)])
        weights[self.rows] = np.maximum(-duals, 0) * scales[self.rows] / scales[0]
        size = weights[self.rows] @ self.limits[self.rows] if self._way == "by limits" else 0.0
        return weights, size or solver.getObjectiveValue() / scales[0]

    def _hand_over(
        self, lists: list[Indices], totals: list[Floats], ceiling: float, *, proving: bool
    ) -> None:
        """Let HiGHS join the lists."""
        solver, scales = self._model(totals, integer=True)
        if not proving:
            solver.setOptionValue("mip_max_nodes", 20)
        edges = np.cumsum([len(schedules) for schedules in lists])[:-1]
        bounds = [-math.inf]

        def found(amounts: Floats) -> None:
            shares = zip(lists, np.split(amounts, edges), strict=True)
            self._offer([schedules[share.argmax()] for schedules, share in shares])

        highs.run(solver, self.clock, found, bounds.append)
        self.clock.tick()
        if proving and bounds[-1] / scales[0] < min(ceiling, self.record.value) * (1 - 5e-10):
            raise CrowdedError  # HiGHS's tolerance let its best schedule past a limit

    def _join(
        self, lists: list[Indices], weights: Floats, bests: Floats, floor: float, ceiling: float
    ) -> None:
        """Offer the cheapest choice from the lists, if it costs at most `ceiling`."""
        totals = [group.totals(each) for group, each in zip(self.groups, lists, strict=True)]
        order = sorted(range(len(lists)), key=lambda g: -np.ptp(weights[1:] @ totals[g][1:]))
        reduced, use, ranked = [], [], []
        for g in order:
            dearer = weights @ totals[g] - bests[g]
            rank = np.argsort(dearer, kind="stable")
            reduced.append(dearer[rank])
            use.append(totals[g][self.rows][:, rank])
            ranked.append(lists[g][rank])
        # What the subsystems from each depth on can use at least and at most.
        zero = np.zeros(len(self.rows))
        low = np.cumsum([zero, *(each.min(axis=1) for each in use[::-1])], axis=0)[::-1]
        high = np.cumsum([zero, *(each.max(axis=1) for each in use[::-1])], axis=0)[::-1]
        prices, noise = weights[self.rows], 2e-13 * bests.sum()

        def descend(depth: int, spent: Floats, left: Floats, picks: Indices) -> None:
            gap = min(ceiling, self.record.ceiling) - floor + noise
            counts = np.searchsorted(reduced[depth], gap - spent, side="right")
            for old, new in index_pairs(counts, counts, _CHUNK):
                self.clock.tick()
                self._nodes += len(old)
                if self._nodes > _MAX_NODES:
                    raise CrowdedError
                room = left.take(old, axis=1) - use[depth].take(new, axis=1)
                total = spent[old] + reduced[depth][new]
                waste = total + prices @ np.maximum(room - high[depth + 1][:, None], 0)
                kept = np.flatnonzero(
                    (waste <= gap) & (room >= low[depth + 1][:, None]).all(axis=0)
                )
                taken = np.column_stack([picks[old[kept]], new[kept]])
                if len(kept) and depth + 1 < len(order):
                    descend(depth + 1, total[kept], room.take(kept, axis=1), taken)
                elif len(kept):
                    best = taken[waste[kept].argmin()]
                    self._offer([ranked[d][best[d]] for d in np.argsort(order)])

        try:
            if len(order) > _MAX_DEPTH:
                raise CrowdedError
            descend(0, np.zeros(1), self.limits[self.rows, None], np.zeros((1, 0), dtype=int))
        except CrowdedError:
            if self._way != "with HiGHS":
                raise
            self._hand_over(lists, totals, ceiling, proving=True)
