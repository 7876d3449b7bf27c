"""One option from each group under linear limits, as a Pyomo model that HiGHS solves."""

import math
from collections.abc import Sequence

from ..errors import TimeLimitError
from .goal import inclusive

# For each group, for each option: the objective, then what it uses of each limit.
Options = Sequence[Sequence[Sequence[float]]]


def cheapest_choice(groups: Options, limits: Sequence[float]) -> list[int] | None:
    """Return each group's option in a proven optimum, or None if no choice meets the limits."""
    import pyomo.environ as pyo
    from pyomo.contrib.solver.common.factory import SolverFactory
    from pyomo.contrib.solver.common.results import TerminationCondition as Ending

    pairs = [(g, o) for g, group in enumerate(groups) for o in range(len(group))]
    model = pyo.ConcreteModel()
    model.take = pyo.Var(pairs, domain=pyo.Binary)
    model.rows = pyo.ConstraintList()
    for g, group in enumerate(groups):
        model.rows.add(sum(model.take[g, o] for o in range(len(group))) == 1)
    for column, limit in enumerate([math.inf, *limits]):
        # HiGHS's tolerances are absolute, so every row is scaled to one size.
        largest = max(abs(groups[g][o][column]) for g, o in pairs)
        scale = 1e4 / (largest or 1.0)
        total = sum(scale * groups[g][o][column] * model.take[g, o] for g, o in pairs)
        if column == 0:
            model.objective = pyo.Objective(expr=total)
        elif limit < math.inf and largest:
            model.rows.add(total <= scale * limit)
        elif limit < 0:
            return None

    solver = SolverFactory("highs")
    for _ in range(100):
        result = solver.solve(
            model,
            rel_gap=0,
            abs_gap=0,
            load_solutions=False,
            raise_exception_on_nonoptimal_result=False,
        )
        ending = result.termination_condition
        if ending in (Ending.provenInfeasible, Ending.infeasibleOrUnbounded):
            return None
        if ending != Ending.convergenceCriteriaSatisfied:
            break
        result.solution_loader.load_vars()
        taken = [(g, o) for g, o in pairs if model.take[g, o].value > 0.5]
        totals = [math.fsum(x) for x in zip(*(groups[g][o] for g, o in taken), strict=True)]
        if all(x <= inclusive(cap) for x, cap in zip(totals[1:], limits, strict=True)):
            return [o for _, o in taken]
        # The tolerance let this choice past a limit, so rule it out and solve again.
        model.rows.add(sum(model.take[pair] for pair in taken) <= len(groups) - 1)
    raise TimeLimitError(
        f"HiGHS ended without a proven plan ({ending.name}); many plans may miss a limit by a "
        "hair, so move the limits slightly."
    )
