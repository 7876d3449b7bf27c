"""Simulate one mission after a plan, or a horizon of them under a schedule."""

import numpy as np

from .. import checks
from ..arrays import Floats
from ..errors import InputError
from ..models import imperfect_repair, multistate
from ..models.horizon import Horizon, Schedule
from ..models.imperfect_repair import SOUND, Rule
from ..plan import Plan, evaluate
from ..system import Action, Part, System, leaves
from . import draws
from .draws import Rng
from .estimate import Estimate, proportion, ratio, sample


def plan(
    system: System, plan: Plan, *, demand: float | None = None, runs: int = 100_000, seed: int = 0
) -> Estimate:
    """Estimate a plan's reliability from its actions' own probabilities.

    >>> import maintopt as mo
    >>> pair = mo.Parallel(*(mo.Component(n, [mo.Action("leave", reliability=0.7)]) for n in "ab"))
    >>> 0.91 in plan(pair, mo.maximize_reliability(pair))
    True
    """
    actions = evaluate(system, plan.actions, demand=demand).actions

    def draw(rng: Rng, size: int) -> Floats:
        def outcome(part: Part) -> Floats:
            action = actions[part.name]
            if action.performance is None:
                return 1.0 * (rng.random(size) < (action.reliability or 0.0))
            return rng.choice(list(action.performance), size, p=list(action.performance.values()))

        return draws.delivers(draws.capacity(system, outcome), demand)

    return proportion(sample(draw, runs, seed))


def mission(
    plant: System,
    plan: Plan,
    *,
    mission_length: float,
    demand: float | None = None,
    rule: Rule = SOUND,
    runs: int = 100_000,
    seed: int = 0,
) -> Estimate:
    """Estimate a plan's reliability from the hazards or rates of a plant's units.

    The plant is the one given to `imperfect_repair.build`, with the same `rule`; or, with a
    `demand`, to `multistate.build`.
    """
    length = checks.number(mission_length, "mission", "mission_length")
    _check(rule)
    multi = isinstance(leaves(plant, Part)[0], multistate.Unit)
    if multi or demand is not None:
        checks.number(demand, "mission", "demand")
    for unit in leaves(plant, Part):
        checks.instance(plan.actions.get(unit.name), unit.place, "the planned action", Action)
    descents = {}
    for degrading in leaves(plant, multistate.Unit) if demand is not None else ():
        name, outcomes = plan.actions[degrading.name].name, degrading.outcomes()
        checks.one_of(name, degrading.place, "the planned action", list(outcomes))
        state, age = outcomes[name]
        descents[degrading.name] = state, draws.Descent(degrading, age, length)
    starts = {}
    for binary in leaves(plant, imperfect_repair.Unit) if demand is None else ():
        repair = binary.repair(plan.actions[binary.name].name)
        starts[binary.name] = binary.after(repair, rule), binary.working or repair.kind != "none"

    def draw(rng: Rng, size: int) -> Floats:
        def survives(unit: imperfect_repair.Unit) -> Floats:
            wear, working = starts[unit.name]
            return 1.0 * working * (draws.failures(unit, wear, length, rng, size, 1) == 0)

        def ends_with(unit: Part) -> Floats:
            state, descent = descents[unit.name]
            return descent.capacity(descent.draw(state, rng, size), length)

        return draws.delivers(draws.capacity(plant, ends_with if multi else survives), demand)

    return proportion(sample(draw, runs, seed))


def schedule(
    horizon: Horizon, schedule: Schedule, *, runs: int = 100_000, seed: int = 0
) -> tuple[Estimate, list[Estimate]]:
    """Estimate a schedule's total cost, and the reliability of each mission."""
    _check(horizon.rule)
    history, length = horizon.wear(schedule.actions), horizon.mission_length
    units = {unit.name: unit for unit in leaves(horizon.plant, imperfect_repair.Unit)}
    work = [(units[name], action) for done in schedule.actions for name, action in done.items()]
    planned = sum(unit.use(unit.repair(action))[0] for unit, action in work)
    planned += horizon.shutdown_cost * len(schedule.actions)

    def draw(rng: Rng, size: int) -> Floats:
        costs = np.full(size, planned, dtype=float)

        def survives(unit: imperfect_repair.Unit) -> Floats:
            wears = history[unit.name]
            counts = np.array([draws.failures(unit, w, length, rng, size, np.inf) for w in wears])
            costs[:] += unit.failure_cost * counts.sum(axis=0)
            return 1.0 * (counts == 0)

        return np.vstack([draws.capacity(horizon.plant, survives) > 0, costs])

    *missions, costs = sample(draw, runs, seed)
    return ratio(costs), [proportion(successes) for successes in missions]


def _check(rule: Rule) -> None:
    if rule.coupling != "current":
        raise InputError(
            f"simulation: the rule's coupling is {rule.coupling!r}; only 'current' is simulated."
        )
