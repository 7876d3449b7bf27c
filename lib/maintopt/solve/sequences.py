"""The schedules of one subsystem: a sequence of actions for each of its components."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from .. import structure
from ..arrays import Floats, Indices, index_pairs
from ..system import Part, System, leaves
from .clock import Clock
from .goal import CrowdedError

_CHUNK = 50_000
_MAX_PAIRS = 50_000_000
_MAX_SCHEDULES = 2_000_000


@dataclass(frozen=True)
class Sequences:
    """A component's sequences, one a column: the cost, each break's time, each mission's hazard."""

    cost: Floats
    times: Floats
    hazards: Floats


class Subsystem:
    """Prices and lists a subsystem's schedules.

    A schedule is a row of sequence indices. Its totals are a column: the cost, each break's
    time, then each mission's loss. `weights` price those totals.
    """

    def __init__(self, node: System, sequences: Mapping[str, Sequences], clock: Clock) -> None:
        self.node, self.clock = node, clock
        self.names = [leaf.name for leaf in leaves(node, Part)]
        own = [sequences[name] for name in self.names]
        self.use = [np.vstack([s.cost, s.times]) for s in own]
        self.chances = [np.array([-np.expm1(-s.hazards), np.exp(-s.hazards)]) for s in own]
        self.missions = len(own[0].hazards)

    def _loss(self, chances: list[Floats]) -> Floats:
        by_name = dict(zip(self.names, chances, strict=True))
        chance = structure.chance(self.node, lambda part: tuple(by_name[part.name]))
        return np.minimum(structure.loss(*chance), 1e3)

    def _ideal(self, index: int, among: Indices | slice = slice(None)) -> Floats:
        """Return the best chance that any of some sequences gives, mission by mission."""
        fails, works = self.chances[index][..., among]
        return np.array([fails.min(axis=1), works.max(axis=1)])[..., None]

    def least_loss(self) -> Floats:
        """Return a lower bound on each mission's loss."""
        return self._loss([self._ideal(i) for i in range(len(self.names))])[:, 0]

    def totals(self, schedules: Indices) -> Floats:
        use = sum(own[:, picks] for own, picks in zip(self.use, schedules.T, strict=True))
        chances = [own[..., picks] for own, picks in zip(self.chances, schedules.T, strict=True)]
        return np.vstack([use, self._loss(chances)])

    def improve(self, schedule: Indices, weights: Floats) -> list[Indices]:
        """Return the schedules met while each component in turn takes its best sequence."""
        spends = [weights[: -self.missions] @ use for use in self.use]
        schedule, found = schedule.copy(), []
        value = float((weights @ self.totals(schedule[None]))[0])
        for index, spend in enumerate(spends):
            others = sum(s[pick] for s, pick in zip(spends, schedule, strict=True))
            others -= spend[schedule[index]]
            among = np.flatnonzero(others + spend < value)
            chances = [own[..., [pick]] for own, pick in zip(self.chances, schedule, strict=True)]
            chances[index] = self.chances[index][..., among]
            values = others + spend[among] + weights[-self.missions :] @ self._loss(chances)
            for better in np.argsort(values)[:3][::-1]:
                if values[better] < value * (1 - 1e-12):
                    schedule[index], value = among[better], values[better]
                    found.append(schedule.copy())
        return found

    def within(self, weights: Floats, most: float, room: Floats) -> Indices:
        """Return every schedule that is priced at most `most` and whose totals fit `room`."""
        prices, loss_room = weights[-self.missions :], room[-self.missions :, None]
        spends = [weights[: -self.missions] @ use for use in self.use]
        spare = most - sum(spend.min() for spend in spends)
        extras = [spend - spend.min() for spend in spends]
        among = [np.flatnonzero(extra <= spare) for extra in extras]

        def hopeful(extra: Floats, chances: list[Floats]) -> Indices:
            loss = self._loss(chances)
            return np.flatnonzero(
                (extra + prices @ loss <= spare) & (loss <= loss_room).all(axis=0)
            )

        # Components not yet decided are taken at their best, at no extra price.
        if not all(len(each) for each in among):
            return np.zeros((0, len(spends)), dtype=int)
        ideal = [self._ideal(index, each) for index, each in enumerate(among)]
        for index, each in enumerate(among):
            chances = [*ideal[:index], self.chances[index][..., each], *ideal[index + 1 :]]
            each = each[hopeful(extras[index][each], chances)]
            among[index] = each[np.argsort(extras[index][each], kind="stable")]
            if len(each):
                ideal[index] = self._ideal(index, each)
        spendable = spare - float((prices @ self._loss(ideal))[0])

        schedules, spent = np.zeros((1, 0), dtype=int), np.zeros(1)
        for index, each in enumerate(among):
            counts = np.searchsorted(extras[index][each], spendable - spent, side="right")
            if counts.sum() > _MAX_PAIRS:
                raise CrowdedError
            found, sums = [np.zeros((0, index + 1), dtype=int)], [np.zeros(0)]
            for old, new in index_pairs(counts, counts, _CHUNK):
                self.clock.tick()
                rows = np.column_stack([schedules[old], each[new]])
                extra = spent[old] + extras[index][each[new]]
                chances = [self.chances[i].take(rows[:, i], axis=2) for i in range(index + 1)]
                kept = hopeful(extra, chances + ideal[index + 1 :])
                found.append(rows[kept])
                sums.append(extra[kept])
                if sum(map(len, sums)) > _MAX_SCHEDULES:
                    raise CrowdedError
            schedules, spent = np.vstack(found), np.concatenate(sums)
        return schedules[(self.totals(schedules) <= room[:, None]).all(axis=0)]
