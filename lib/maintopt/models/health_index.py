r"""The least cost of restoring a weighted health index (Wang, Elahi and Xu 2019).

States count from 1, the worst, to :math:`S`. Raising a unit from state :math:`i` to
:math:`j < S` costs :math:`c_0 + c_r ((j - i)/(S - 1))^{1/\rho}`; reaching :math:`S` is a
replacement, at :math:`c_0 + c_r`. The system's health is the weighted sum of its units'.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from .. import checks
from ..arrays import Values
from ..display import Displayed, Table, table
from ..errors import InfeasibleError, InputError
from ..solve.goal import inclusive
from ..solve.milp import cheapest_choice
from ..system import Part

__all__ = ["HealthPlan", "Machine", "Unit", "repair_share"]


def repair_share(improvement: Values, *, ageing: float) -> Values:
    """Return the share of the replacement cost that an improvement from 0 to 1 takes."""
    return improvement ** (1 / checks.positive(ageing, "repair_share", "ageing"))


@dataclass(frozen=True, kw_only=True)
class Unit(Part):
    """A component, in its state before the break.

    Attributes
    ----------
    weight
        Its share of the system's health.
    ageing
        The ρ above. A higher value makes partial repairs dearer.
    times
        ``{state: time}`` to reach each better state. Needed only under a time limit.
    """

    state: int
    weight: float
    fixed_cost: float
    replacement_cost: float
    ageing: float = 1.0
    times: Mapping[int, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        super().__post_init__()
        place = self.place
        checks.fields(self, place, "weight", "fixed_cost", "replacement_cost")
        checks.fields(self, place, "ageing", strict=True)
        times = {
            s: checks.number(t, place, f"the time to state {s}") for s, t in self.times.items()
        }
        self.__dict__.update(state=checks.whole(self.state, place, "state", least=1), times=times)


@dataclass(frozen=True, repr=False)
class HealthPlan(Displayed):
    """Each unit's state after the break, with the totals and a row of detail for each unit.

    `time` is None if the time of some repair in the plan is not known.
    """

    states: dict[str, int]
    cost: float
    time: float | None
    health: float
    rows: list[dict[str, Any]]
    optimal: bool = False

    def _table(self) -> Table:
        time = "" if self.time is None else f", time {self.time:.2f}"
        status = " (proven optimal)" * self.optimal
        caption = f"Cost {self.cost:.2f}{time}, health {self.health:.5f}{status}"
        return table(self.rows, caption, digits=2)


@dataclass(frozen=True)
class Machine:
    """Units, and the health `levels` of the states that they share, worst first.

    >>> fan = Unit("fan", state=1, weight=1, fixed_cost=1, replacement_cost=10)
    >>> Machine([fan], [0, 0.5, 1]).cheapest(min_health=0.4).cost
    6.0
    """

    units: Sequence[Unit]
    levels: Sequence[float]

    def __post_init__(self) -> None:
        levels = tuple(checks.probability(x, "machine", "a health level") for x in self.levels)
        if len(levels) < 2 or any(low > high for low, high in pairwise(levels)):
            raise InputError(f"machine: levels is {levels}; list two or more, from the worst up.")
        self.__dict__.update(levels=levels, units=tuple(self.units))
        checks.whole(len(self.units), "machine", "the number of units", least=1)
        for unit in self.units:
            checks.instance(unit, "machine", "a unit", Unit)
            for state in (unit.state, *unit.times):
                checks.whole(state, unit.place, "state", least=1, most=len(levels))
        checks.distinct((unit.name for unit in self.units), "machine", "component")

    def vary(self, **changes: Any) -> "Machine":
        """Return the machine with some fields changed in every unit."""
        return Machine([replace(unit, **changes) for unit in self.units], self.levels)

    def _cost(self, unit: Unit, state: int) -> float:
        if state == unit.state:
            return 0.0
        best = len(self.levels)
        improvement = 1.0 if state == best else (state - unit.state) / (best - 1)
        share = repair_share(improvement, ageing=unit.ageing)
        return float(unit.fixed_cost + share * unit.replacement_cost)

    def evaluate(self, states: Mapping[str, int]) -> HealthPlan:
        """Return the figures of a given plan. Units that it leaves out stay as they are."""
        checks.known(states, "plan", "a component", [unit.name for unit in self.units])
        best = len(self.levels)
        rows: list[dict[str, Any]] = []
        times, health = [], []
        for unit in self.units:
            wanted = states.get(unit.name, unit.state)
            state = checks.whole(wanted, unit.place, "the new state", least=unit.state, most=best)
            gain = self.levels[state - 1] - self.levels[unit.state - 1]
            size = ("minor", "intermediate", "major")[(gain > 0.3 + 1e-9) + (gain > 0.6 + 1e-9)]
            work = {best: "replacement", unit.state: "do nothing"}.get(state, f"{size} repair")
            rows.append(
                {
                    "component": unit.name,
                    "from": unit.state,
                    "to": state,
                    "health gain": gain,
                    "action": work,
                    "cost": self._cost(unit, state),
                }
            )
            times.append(0.0 if state == unit.state else unit.times.get(state, math.nan))
            health.append(unit.weight * self.levels[state - 1])
        time = math.fsum(times)
        return HealthPlan(
            {row["component"]: row["to"] for row in rows},
            math.fsum(row["cost"] for row in rows),
            None if math.isnan(time) else time,
            math.fsum(health),
            rows,
        )

    def cheapest(
        self, *, min_health: float, max_time: float | None = None, imperfect: bool = True
    ) -> HealthPlan:
        """Return the proven cheapest plan that reaches `min_health`, by Pyomo and HiGHS.

        With `imperfect` false, a unit is either replaced or left alone. Where all the times
        are known, the quickest of the cheapest plans is returned.
        """
        floor = checks.number(min_health, "limits", "min_health")
        limit, best = checks.limit(max_time, "limits", "max_time"), len(self.levels)
        offers = [
            [s for s in range(unit.state, best + 1) if imperfect or s in (unit.state, best)]
            for unit in self.units
        ]
        pairs = list(zip(self.units, offers, strict=True))
        untimed = [(u, s) for u, states in pairs for s in states[1:] if s not in u.times]
        if untimed and limit < math.inf:
            unit, state = untimed[0]
            raise InputError(
                f"{unit.place}: times has no entry for state {state}, but max_time is "
                f"{max_time}; give every repair's time, or leave max_time out."
            )
        options = [
            [
                (
                    self._cost(u, s),
                    -u.weight * self.levels[s - 1],
                    u.times.get(s, 0) * (s > u.state),
                )
                for s in states
            ]
            for u, states in pairs
        ]

        def solve(columns: tuple[int, ...], limits: list[float]) -> HealthPlan | None:
            groups = [[[option[c] for c in columns] for option in group] for group in options]
            picks = cheapest_choice(groups, limits)
            if picks is None:
                return None
            return self.evaluate({u.name: s[i] for (u, s), i in zip(pairs, picks, strict=True)})

        plan = solve((0, 1, 2), [-floor, limit])
        if plan is None:
            healthiest = solve((1, 2), [limit])
            assert healthiest is not None  # doing nothing takes no time
            raise InfeasibleError(
                f"no plan reaches health {floor:g}; the highest within the limits is "
                f"{healthiest.health:.10g}."
            )
        if not untimed:
            plan = solve((2, 1, 0), [-floor, inclusive(plan.cost)]) or plan
        return replace(plan, optimal=True)
