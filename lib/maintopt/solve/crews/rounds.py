"""Search within pooled hours, share the jobs out, cut off what does not fit, and repeat."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..clock import GRACE, Clock, OutOfTimeError
from ..goal import BRIEF, FULL, Effort, Record
from ..problem import Problem
from ..totals import LOSS
from .trades import Misfit, Staff

# Most cuts are found at these gaps, where a search is quick; so is the first good roster.
_ROUGH_GAPS = (1e-3, 3e-5)
_ROUNDS = 30  # at each gap; every round adds limits, which slow the next
_FIRST_EASING = 3e-4  # of a trade's hours: less loses less reliability, and needs more rounds


@dataclass
class Rounds:
    """Fills `record` with rosters, and with the bounds of `relaxed`, which gathers the cuts."""

    relaxed: Problem
    staff: Staff
    record: Record
    clock: Clock
    search: Callable[[Problem, Record, Clock, Effort], None]
    trial: Record | None = None  # the latest search that found a plan

    def run(self, effort: Effort) -> None:
        """Search at ever smaller gaps, for as long as that can gain anything."""
        record, wanted = self.record, self.record.goal.gap
        may_misfit = any(trade.crews > 1 for trade in self.staff.scarce())
        rough = [(gap, BRIEF) for gap in _ROUGH_GAPS if gap > wanted and may_misfit]
        best = False
        with suppress(OutOfTimeError):
            for gap, allowed in [*rough, (wanted, effort)]:
                trial, misfits = self._cut_until_shared(gap, allowed)
                best = not misfits and trial.proven and (trial.settled or trial.choice is None)
                self._ease(misfits, max(gap, _ROUGH_GAPS[-1]))
                # Where easing has cost much more than this gap, a finer search is wasted.
                near = replace(record, goal=replace(record.goal, gap=3 * gap))
                if best or (wanted and record.done) or (misfits and not near.closed):
                    break
                self.clock.tick()
        record.settled = best

    def _cut_until_shared(self, gap: float, effort: Effort) -> tuple[Record, list[Misfit]]:
        """Cut until the search's plan has a roster, if possible. Return the last search."""
        record = self.record
        for _ in range(_ROUNDS):
            trial = self._start(self.relaxed, gap)
            if record.choice and record.totals is not None:
                use = self.relaxed.actions.use[:, record.choice() + self.staff.firsts]
                trial.offer(np.append(record.totals[LOSS], use.sum(axis=1)), record.choice)
            try:
                self.search(self.relaxed, trial, self.clock, effort)
            finally:
                record.raise_bound(trial.bound)
            misfits = self._share_out(trial)
            cuts = [misfit.cut for misfit in misfits if misfit.cut]
            for use, limit in cuts:
                self.relaxed = self.relaxed.limited("a cut", use, limit * (1 + 1e-12))
            if not cuts or (effort is FULL and not trial.done):
                break
        return trial, misfits

    def _ease(self, misfits: list[Misfit], gap: float) -> None:
        """Give the trades that do not fit ever fewer hours. This finds rosters, but no bound."""
        limits, easing = self.relaxed.limits.copy(), _FIRST_EASING
        while misfits and not self.record.done:
            for misfit in misfits:
                row = self.relaxed.names.index(misfit.trade.limit_name)
                limits[row] = (1 - easing) * misfit.fitting_hours
            eased = replace(self.relaxed, limits=limits)
            trial = self._start(eased, gap)
            self.search(eased, trial, self.clock, BRIEF)
            misfits, easing = self._share_out(trial), min(2 * easing, 1.0)

    def _start(self, problem: Problem, gap: float) -> Record:
        goal = self.record.goal
        return Record(problem.goal(goal.order, goal.limits[LOSS], gap))

    def _share_out(self, trial: Record) -> list[Misfit]:
        """Offer the trial's plan if it has a roster; if not, return what stands in the way."""
        if trial.choice is None or trial.totals is None:
            return []
        self.trial, picks = trial, trial.choice()
        self.clock.grace = GRACE  # a plan that was found in time is worth sharing out
        misfits = self.staff.share_out(picks, self.clock)
        if not misfits:
            self.record.offer(trial.totals[: len(self.record.goal.limits)], picks.copy)
        return misfits
