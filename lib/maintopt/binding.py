"""Which limits hold a plan back: those without which a better plan exists."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from .errors import InfeasibleError, TimeLimitError
from .plan import Plan

# A solver's limits, by the names of its arguments.
Limits = Mapping[str, Any]


def limit_names(limits: Limits) -> list[str]:
    """Name each limit, as in "max_cost", "resources.rotor", "crews" or "crews.mechanical"."""
    return [
        name
        for key, value in limits.items()
        for name in ([f"{key}.{x}" for x in value] if isinstance(value, Mapping) else [key])
    ]


def _without(limits: Limits, names: list[str], jobs: int) -> dict[str, Any]:
    """Lift some limits. Crews are lifted by giving each of the `jobs` its own."""
    eased = {key: dict(x) if isinstance(x, Mapping) else x for key, x in limits.items()}
    for name in names:
        key, _, own = name.partition(".")
        if key == "crews":
            eased[key] = eased[key] | {own: jobs} if own else jobs
        elif own:
            del eased[key][own]
        elif key == "min_reliability":
            eased[key] = 0
        else:
            del eased[key]
    return eased


def binding_limits(
    plan: Plan, limits: Limits, solve: Callable[[Limits], Plan]
) -> Iterator[tuple[str, bool | None]]:
    """Give each limit's name and whether it binds, or None if `solve` did not settle that."""
    cheapest, names = "min_reliability" in limits, limit_names(limits)

    def beats(other: Plan) -> bool:
        """Whether it is better than any plan within the limits could be."""
        if cheapest:
            return other.cost < (plan.bound or 0) * (1 - 1e-9)
        if plan.optimal:
            return other.log_reliability > plan.log_reliability + 1e-10
        return other.reliability > (plan.bound or 1)

    def binds(*lifted: str) -> bool | None:
        try:
            other = solve(_without(limits, list(lifted), len(plan.actions)))
        except (InfeasibleError, TimeLimitError):
            return None
        return beats(other) or (False if other.optimal and plan.optimal else None)

    verdicts = set()
    for name in names:
        verdicts.add(verdict := binds(name))
        yield name, verdict
    if len(names) > 1 and verdicts == {False} and not cheapest:
        together = binds(*names)  # each may hide behind another
        yield from ((name, together) for name in names)
