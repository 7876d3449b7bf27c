"""One system under limits on cost and time, and the choice of a method to search it."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from .. import checks, ugf
from ..arrays import Floats, Indices
from ..plan import Plan, assess, checked_components
from ..system import System
from .catalogue import Catalogue
from .clock import GRACE, Clock, OutOfTimeError
from .goal import COST, LOSS, TIME, CrowdedError, Goal, Record, inclusive
from .menu import Menu
from .patterns import Lister, action_table
from .search import search
from .wide import search_wide

_ROUGH_SECONDS = 0.2


class Problem:
    """A checked system, with its actions as arrays."""

    def __init__(
        self,
        system: System,
        demand: float | None,
        max_cost: float | None,
        max_time: float | None,
        clock: Clock,
    ) -> None:
        max_cost = checks.limit(max_cost, "limits", "max_cost")
        max_time = checks.limit(max_time, "limits", "max_time")
        self.system, self.clock = system, clock
        self.components = checked_components(system, demand)
        self.demand = None if demand is None else float(demand)
        self.actions, self.starts = action_table(self.components)
        self.limits = np.array([inclusive(max_cost), inclusive(max_time)])
        self.least = np.minimum.reduceat(self.actions[:2], self.starts[:-1], axis=1).sum(axis=1)
        spare = self.limits - self.least
        self.lister = Lister(self.demand, spare, max_time < math.inf, clock, may_thin=True)

    def goal(self, order: tuple[int, int, int], max_loss: float) -> Goal:
        return Goal(order, np.append(self.limits, max_loss))

    def plan(self, choice: Indices) -> Plan:
        """Evaluate a choice of action indices, by code that shares nothing with the search."""
        chosen = zip(self.components, choice.tolist(), strict=True)
        return assess(self.system, {c.name: c.actions[i] for c, i in chosen}, self.demand)

    def solve(self, record: Record) -> None:
        """Fill the record with the best plan, breaking ties unless time runs out first."""
        if (self.lister.spare < 0).any():
            record.raise_bound(math.inf)
            return
        self.clock.grace = GRACE
        with suppress(OutOfTimeError, CrowdedError):
            catalogue = Catalogue(self.system, self.actions, self.starts, self.lister)
            _with_ties(record, catalogue, self.lister)
        if not self.lister.complete:
            record.bound = 0.0

    def solve_resources(self, record: Record, clock: Clock) -> None:
        """Fill the record with the best plan, when reliability plays no part."""
        with suppress(OutOfTimeError):
            _with_ties(record, self._plain, replace(self.lister, clock=clock))

    @cached_property
    def _plain(self) -> Menu:
        """The components' own actions as a menu, with a stand-in for loss that breaks ties."""
        firsts = self.starts[:-1]
        values = np.vstack([self.actions[:2], 1 - self._merit])
        return Menu(values, self.starts, lambda picks: picks - firsts)

    @cached_property
    def _merit(self) -> Floats:
        """Each action's reliability, or the expected share of the demand that it delivers."""
        if self.demand is None:
            return self.actions[2]
        shares = [
            sum(p * min(x / (self.demand or 1.0), 1.0) for x, p in (a.performance or {}).items())
            for component in self.components
            for a in component.actions
        ]
        return np.minimum(shares, 1.0)

    def offer_simple(self, record: Record) -> None:
        """Offer plans that need no patterns, for when the search has not finished.

        They are the most reliable, the cheapest and the quickest actions that work, and
        those that remove the most risk from the components, whatever their place.
        """
        values, choices = self._plain.values, []
        rough = Record(self.goal((LOSS, COST, TIME), math.inf))
        with suppress(OutOfTimeError):
            search(self._plain, rough, Clock(_ROUGH_SECONDS), persist=False)
        if rough.choice:
            choices.append(rough.choice())
        owner = np.repeat(np.arange(len(self.components)), self._plain.sizes)
        broken = self._merit == 0
        for keys in ([values[COST], values[LOSS]], [values[COST], broken], [values[TIME], broken]):
            choices.append(np.lexsort([*keys, owner])[self.starts[:-1]] - self.starts[:-1])
        for choice in choices:
            use = self.actions[:2].take(choice + self.starts[:-1], axis=1).sum(axis=1)
            if (use <= self.limits).all():
                record.offer(np.append(use, -self.plan(choice).log_reliability), choice.copy)

    def least_loss(self) -> float:
        """Return a lower bound on loss that needs no search: every component at its best."""
        ideal = {}
        for component in self.components:
            actions = component.actions
            if self.demand is None:
                ideal[component.name] = max(actions, key=lambda a: a.reliability or 0.0)
                continue
            listed = [action.performance or {} for action in actions]
            levels = sorted(set().union(*listed))
            short = [min(ugf.chance(d, level)[0] for d in listed) for level in levels]
            best = dict(zip(levels, np.maximum(np.diff([*short, 1.0]), 0), strict=True))
            ideal[component.name] = replace(actions[0], performance=best)
        return -assess(self.system, ideal, self.demand).log_reliability


def _with_ties(record: Record, options: Catalogue | Menu, lister: Lister) -> None:
    """Search for the objective, then for each tie-break that the search left open."""
    stage = record
    for persist in (True, False, False):
        try:
            if isinstance(options, Catalogue) and options.wide:
                search_wide(options, lister, stage, persist=persist)
            else:
                menu = options if isinstance(options, Menu) else options.menu()
                search(menu, stage, lister.clock, persist=persist)
        finally:
            record.totals, record.choice = stage.totals, stage.choice
        if stage.totals is None or stage.settled or not record.proven:
            return
        stage = Record(stage.goal.among_ties(stage.totals), stage.totals, stage.choice)
