"""A maintenance schedule over several missions (Pandey 2014, chapter 4).

Equal missions alternate with breaks. A unit that fails in service gets a minimal repair at
its `failure_cost`, so its expected number of failures is its cumulative hazard. The hazard
factors of successive imperfect repairs multiply, until a replacement resets them.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, replace

import numpy as np

from .. import checks, structure
from ..arrays import Floats
from ..display import Displayed, Table, table
from ..errors import InfeasibleError, InputError, TimeLimitError, TooLargeError
from ..solve.clock import Clock, Listener, OutOfTimeError
from ..solve.goal import Goal, Record, inclusive
from ..solve.schedule import ScheduleSearch
from ..solve.sequences import Sequences
from ..solve.totals import loss_limit
from ..system import System, leaves
from .imperfect_repair import SOUND, Repair, Rule, Unit, Wear

__all__ = ["Horizon", "Schedule"]

MAX_SEQUENCES = 4_000_000


@dataclass(frozen=True, repr=False)
class Schedule(Displayed):
    """What is done at each break, and what comes of it.

    Attributes
    ----------
    actions
        For each break, the action's name for each component that is maintained.
    reliabilities, break_times
        One for each mission, and one for each break.
    feasible
        Whether the schedule keeps to the horizon's limits.
    optimal, bound
        Whether it is proven cheapest, and a cost that no feasible schedule is below.
    """

    actions: tuple[dict[str, str], ...]
    failure_cost: float
    maintenance_cost: float
    shutdown_cost: float
    reliabilities: tuple[float, ...]
    break_times: tuple[float, ...]
    feasible: bool
    optimal: bool = False
    bound: float | None = None

    @property
    def cost(self) -> float:
        """The expected total cost."""
        return self.failure_cost + self.maintenance_cost + self.shutdown_cost

    def _table(self) -> Table:
        work = [", ".join(f"{c}: {a}" for c, a in done.items()) or "none" for done in self.actions]
        rows = [
            {"mission": j + 1, "reliability": reliability}
            | ({"break time": self.break_times[j], "work after it": work[j]} if work[j:] else {})
            for j, reliability in enumerate(self.reliabilities)
        ]
        status = " (proven optimal)" if self.optimal else "" if self.feasible else " (infeasible)"
        return table(rows, f"Cost {self.cost:.2f}{status}", digits={"break time": 2})


@dataclass(frozen=True)
class Horizon:
    """A plant of working units, facing `missions` missions with a break between each two.

    Attributes
    ----------
    plant
        Units of `imperfect_repair` or `two_modes`, joined in any structure.
    min_reliability, max_time
        The floor on every mission, and the length of every break.
    shutdown_cost
        Paid at every break, whether or not any work is done.

    Examples
    --------
    >>> from maintopt.lifetime import Weibull
    >>> renew = Repair("replace", cost=10, time=1, kind="replacement")
    >>> pump = Unit("pump", life=Weibull(shape=2, scale=100), repairs=[renew])
    >>> Horizon(pump, missions=4, mission_length=10, min_reliability=0.96).cheapest().actions
    ({}, {'pump': 'replace'}, {})
    """

    plant: System
    _: KW_ONLY
    missions: int
    mission_length: float
    min_reliability: float = 0.0
    max_time: float | None = None
    shutdown_cost: float = 0.0
    rule: Rule = SOUND

    def __post_init__(self) -> None:
        missions = checks.whole(self.missions, "horizon", "missions", least=1, most=1000)
        object.__setattr__(self, "missions", missions)
        checks.fields(self, "horizon", "mission_length", "shutdown_cost")
        checks.fields(self, "horizon", "min_reliability", most=1.0)
        checks.limit(self.max_time, "horizon", "max_time")
        checks.instance(self.rule, "horizon", "rule", Rule)
        for unit in leaves(self.plant, Unit):
            if not unit.working:
                raise InputError(
                    f"{unit.place}: working is False, but a horizon starts with a mission; "
                    "give its age after repair, and mark it as working."
                )

    @property
    def _limits(self) -> Floats:
        time = inclusive(checks.limit(self.max_time, "horizon", "max_time"))
        return np.repeat(
            [time, loss_limit(self.min_reliability)], [self.missions - 1, self.missions]
        )

    def _hazards(self, unit: Unit, wear: Wear) -> Floats:
        return np.minimum(unit.expected_failures(wear, self.mission_length, self.rule), 1e100)

    def _next(self, unit: Unit, start: Wear, repairs: Sequence[Repair]) -> list[Wear]:
        """Return the wear after a mission and then each of `repairs`."""
        length, rule, constant = self.mission_length, self.rule, None
        end = Wear(start.age + length, start.calendar_age + length, start.factor)
        if any(repair.kind == "imperfect" for repair in repairs):
            if rule.residual_life == "true":
                constant = unit.characteristic_constant(end, rule)
            else:
                # Eq. 4.6 integrates from the age B on a clock that starts with the mission.
                late = Wear(start.age + end.age, start.calendar_age + end.age, start.factor)
                extra = unit.expected_failures(start, end.age, rule) - self._hazards(unit, start)
                with np.errstate(over="ignore", divide="ignore"):
                    constant = end.age * np.exp(extra) / unit.residual_life(late, rule)
        return [unit.after(repair, rule, end, constant) for repair in repairs]

    def _repairs(self, unit: Unit, actions: Sequence[Mapping[str, str]]) -> list[Repair]:
        idle = next(repair for repair in unit.repairs if repair.kind == "none")
        return [unit.repair(done.get(unit.name, idle.name)) for done in actions]

    def wear(self, actions: Sequence[Mapping[str, str]]) -> dict[str, list[Wear]]:
        """Return each unit's wear at the start of each mission, under a given schedule."""
        units = leaves(self.plant, Unit)
        if len(actions) != self.missions - 1:
            raise InputError(
                f"schedule: it has {len(actions)} breaks; give {self.missions - 1}, with {{}} "
                "for a break without work."
            )
        names = [unit.name for unit in units]
        for number, done in enumerate(actions, 1):
            checks.known(done, f"break {number}", "a component", names)
        history = {unit.name: [unit.wear] for unit in units}
        for unit in units:
            for repair in self._repairs(unit, actions):
                history[unit.name] += self._next(unit, history[unit.name][-1], [repair])
        return history

    def evaluate(self, actions: Sequence[Mapping[str, str]]) -> Schedule:
        """Return the figures of a schedule: for each break, action names by component name."""
        history, units = self.wear(actions), leaves(self.plant, Unit)
        hazards = {u.name: np.array([self._hazards(u, w) for w in history[u.name]]) for u in units}
        use = np.zeros((len(actions), 2))
        for unit in units:
            use += np.reshape([unit.use(r) for r in self._repairs(unit, actions)], (-1, 2))
        fails, works = structure.chance(
            self.plant, lambda part: tuple(structure.survival(hazards[part.name]))
        )
        totals = np.append(use[:, 1], structure.loss(fails, works))
        return Schedule(
            tuple(dict(done) for done in actions),
            failure_cost=math.fsum(unit.failure_cost * hazards[unit.name].sum() for unit in units),
            maintenance_cost=float(use[:, 0].sum()),
            shutdown_cost=self.shutdown_cost * len(actions),
            reliabilities=tuple(np.minimum(works, 1.0).tolist()),
            break_times=tuple(use[:, 1].tolist()),
            feasible=bool((totals <= self._limits).all()),
        )

    def _options(self, unit: Unit) -> list[Repair]:
        """Return the repairs that fit a break; a minimal one does nothing for a working unit."""
        time = self._limits[0]
        return [r for r in unit.repairs if r.kind != "minimal" and unit.use(r)[1] <= time]

    def _sequences(self, unit: Unit) -> Sequences:
        """Return every sequence of a unit's options; the first break's varies fastest."""
        options = self._options(unit)
        use = np.reshape([unit.use(repair) for repair in options], (-1, 2))
        wear = Wear(*np.array(unit.wear)[:, None])
        hazards, times, cost = self._hazards(unit, wear)[None], np.zeros((0, 1)), np.zeros(1)
        for _ in range(self.missions - 1):
            wear = Wear(*np.concatenate(self._next(unit, wear, options), axis=1))
            hazards = np.vstack([np.tile(hazards, len(options)), self._hazards(unit, wear)])
            times = np.vstack([np.tile(times, len(options)), np.repeat(use[:, 1], len(cost))])
            cost = (use[:, :1] + cost).ravel()
        return Sequences(cost + unit.failure_cost * hazards.sum(axis=0), times, hazards)

    def cheapest(self, *, time_limit: float | None = None, progress: Listener = False) -> Schedule:
        """Return the cheapest schedule within the limits, marked optimal when proven.

        `time_limit` and `progress` are as in `maximize_reliability`.

        Raises
        ------
        InfeasibleError
            No schedule holds the floor on every mission.
        TooLargeError
            The units have more than 4,000,000 sequences of actions in all.
        """
        clock, units = Clock(time_limit, progress), leaves(self.plant, Unit)
        for unit in units:
            if self.missions > 1 and not self._options(unit):
                raise InfeasibleError(
                    f"{unit.place}: even doing nothing takes longer than max_time={self.max_time}; "
                    "lengthen the breaks, or shorten that action."
                )
        count = sum(len(self._options(unit)) ** (self.missions - 1) for unit in units)
        if count > MAX_SEQUENCES:
            raise TooLargeError(
                f"horizon: {self.missions} missions give over {MAX_SEQUENCES:,} sequences of "
                "actions; plan fewer missions at a time, or offer fewer repairs."
            )
        idle = self.evaluate([{}] * (self.missions - 1))
        floor, shutdowns = self.min_reliability, idle.shutdown_cost
        if idle.reliabilities[0] < math.exp(-self._limits[-1]):
            raise InfeasibleError(
                f"no schedule reaches reliability {floor:g}: the first mission, before any "
                f"maintenance, has {idle.reliabilities[0]:.5f}. Shorten the missions."
            )
        record = Record(Goal((0,), np.full(3, math.inf)))
        clock.status = lambda: (
            None if record.totals is None else record.value + shutdowns,
            record.bound + shutdowns,
        )
        sequences = {unit.name: self._sequences(unit) for unit in units}
        with suppress(OutOfTimeError):
            ScheduleSearch(self.plant, sequences, self._limits, record, clock).run()
        clock.finish()
        if record.choice is None and record.proven:
            raise InfeasibleError(
                f"no schedule holds reliability {floor:g} on every mission with breaks of "
                f"{self.max_time}; without maintenance the lowest is "
                f"{min(idle.reliabilities):.5f}. Lower the floor, or lengthen the breaks."
            )
        if record.choice is None:
            raise TimeLimitError(
                "the search ended with no schedule and no proof that none exists; raise "
                "time_limit if you set one, ease the limits, or plan fewer missions at a time."
            )
        actions: list[dict[str, str]] = [{} for _ in range(self.missions - 1)]
        for unit, index in zip(units, record.choice().tolist(), strict=True):
            options = self._options(unit)
            for done in actions:
                index, pick = divmod(index, len(options))
                if options[pick].kind != "none":
                    done[unit.name] = options[pick].name
        best = self.evaluate(actions)
        bound = best.cost if record.proven else record.bound + shutdowns
        return replace(best, optimal=record.proven, bound=bound)
