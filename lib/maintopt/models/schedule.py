"""The result of planning a horizon."""

from dataclasses import dataclass

from ..display import Displayed, Table, table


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
        status = "" if self.bound is None else f" (not proven optimal; bound {self.bound:.2f})"
        if self.optimal or not self.feasible:
            status = " (proven optimal)" if self.optimal else " (infeasible)"
        return table(rows, f"Cost {self.cost:.2f}{status}", digits={"break time": 2})
