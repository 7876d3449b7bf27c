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
        self.members = [sequences[name] for name in self.names]
        self.missions = len(self.members[0].hazards)
        # The best chance that any of a component's sequences gives, mission by mission.
        self._ideal = [
            structure.survival(own.hazards.min(axis=1, keepdims=True)) for own in self.members
        ]

    def _loss(self, chances: list[Floats]) -> Floats:
        by_name = dict(zip(self.names, chances, strict=True))
        chance = structure.chance(self.node, lambda part: tuple(by_name[part.name]))
        return np.minimum(structure.loss(*chance), 1e3)

    def _spends(self, weights: Floats) -> list[Floats]:
        return [own.cost + weights[1 : self.missions] @ own.times for own in self.members]

    def least_loss(self) -> Floats:
        """Return a lower bound on each mission's loss."""
        return self._loss(self._ideal)[:, 0]

    def totals(self, schedules: Indices) -> Floats:
        chosen = list(zip(self.members, schedules.T, strict=True))
        cost = sum(own.cost[picks] for own, picks in chosen)
        times = sum(own.times[:, picks] for own, picks in chosen)
        chances = [structure.survival(own.hazards[:, picks]) for own, picks in chosen]
        return np.vstack([cost, times, self._loss(chances)])

    def improve(self, schedule: Indices, weights: Floats) -> list[Indices]:
        """Return the schedules met while each component in turn takes its best sequence."""
        spends, prices = self._spends(weights), weights[-self.missions :]
        schedule, found = schedule.copy(), []
        value = float((weights @ self.totals(schedule[None]))[0])
        for index, spend in enumerate(spends):
            others = sum(s[pick] for s, pick in zip(spends, schedule, strict=True))
            others -= spend[schedule[index]]
            chosen = zip(self.members, schedule, strict=True)
            chances = [structure.survival(own.hazards[:, [pick]]) for own, pick in chosen]
            chances[index] = self._ideal[index]
            among = np.flatnonzero(spend < value - others - prices @ self._loss(chances))
            chances[index] = structure.survival(self.members[index].hazards[:, among])
            values = others + spend[among] + prices @ self._loss(chances)
            for better in np.argsort(values)[:3][::-1]:
                if values[better] < value * (1 - 1e-12):
                    schedule[index], value = among[better], values[better]
                    found.append(schedule.copy())
        return found

    def within(self, weights: Floats, most: float, room: Floats) -> Indices:
        """Return every schedule that is priced at most `most` and whose totals fit `room`.

        Components that are not yet decided are taken at their best, at no extra price.
        """
        prices, loss_room = weights[-self.missions :], room[-self.missions :, None]
        spends = self._spends(weights)
        spare = most * (1 + 1e-14) - sum(spend.min() for spend in spends)

        def hopeful(extra: Floats, chances: list[Floats]) -> Indices:
            loss = self._loss(chances)
            fits = (loss <= loss_room).all(axis=0)
            return np.flatnonzero(fits & (extra + prices @ loss <= spare))

        ideal, among, extras, own = list(self._ideal), [], [], []
        for index, (member, spend) in enumerate(zip(self.members, spends, strict=True)):
            extra = spend - spend.min()
            each = np.flatnonzero(extra <= spare - prices @ self._loss(ideal))
            ideal[index] = structure.survival(member.hazards[:, each])
            each = each[hopeful(extra[each], ideal)]
            if not len(each):
                return np.zeros((0, len(spends)), dtype=int)
            among.append(each[np.argsort(extra[each], kind="stable")])
            extras.append(extra[among[-1]])
            own.append(structure.survival(member.hazards[:, among[-1]]))
            ideal[index] = structure.survival(member.hazards[:, each].min(axis=1, keepdims=True))
        spendable = spare - prices @ self._loss(ideal)

        partial, spent = np.zeros((1, 0), dtype=int), np.zeros(1)
        for index, extra in enumerate(extras):
            counts = np.searchsorted(extra, spendable - spent, side="right")
            if counts.sum() > _MAX_PAIRS:
                raise CrowdedError
            found, sums = [np.zeros((0, index + 1), dtype=int)], [np.zeros(0)]
            for old, new in index_pairs(counts, counts, _CHUNK):
                self.clock.tick()
                rows, total = np.column_stack([partial[old], new]), spent[old] + extra[new]
                chances = [own[i].take(rows[:, i], axis=2) for i in range(index + 1)]
                kept = hopeful(total, chances + ideal[index + 1 :])
                found.append(rows[kept])
                sums.append(total[kept])
                if sum(map(len, sums)) > _MAX_SCHEDULES:
                    raise CrowdedError
            partial, spent = np.vstack(found), np.concatenate(sums)
        schedules = np.column_stack(
            [each[picks] for each, picks in zip(among, partial.T, strict=True)]
        )
        return schedules[(self.totals(schedules) <= room[:, None]).all(axis=0)]
