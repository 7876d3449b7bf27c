# %% [markdown]
# # Restoring an aero-engine's health at least cost
#
# An engine comes in between missions with 19 components in various states of wear. Which should be repaired, and how
# far, so that its health reaches a required level at least cost? Wang, Elahi and Xu
# {cite:p}`wang2019` answer with a mixed-integer model.
#
# **Verdict.** The results hold. We get the same optimal plan, at a cost of 426.97, and the same
# large saving from imperfect repair. One sensitivity figure is about 1% off, a few figures in the
# text are misprinted, and the time limit cannot be checked.
#
# ## The model
#
# Component $i$ is in one of $S$ states, from 1 (failed) to $S$ (new), and state $s$ has health
# $h_s$. Raising it from its present state $y_i$ to state $s$ costs
#
# $$
# c_{is} = \begin{cases}
# 0 & s = y_i \\
# c^0_i + c^R_i \left(\frac{s - y_i}{S - 1}\right)^{1/\rho_i} & y_i < s < S \\
# c^0_i + c^R_i & y_i < s = S
# \end{cases}
# $$ (wang-cost)
#
# where $c^0_i$ is a fixed cost and $c^R_i$ the price of a replacement. The ageing factor $\rho_i$
# is higher for an older component, whose partial repairs cost more.
#
# Let $x_{is}$ be 1 if component $i$ leaves in state $s$, and 0 otherwise. With weights $\omega_i$,
# repair times $d_{is}$, a required health $h^*$ and a break of length $D$, the problem is
#
# $$
# \begin{aligned}
# \min\ & \textstyle\sum_{i,s} c_{is} x_{is} \\
# \text{subject to}\ & \textstyle\sum_{i,s} \omega_i h_s x_{is} \ge h^* \\
# & \textstyle\sum_{i,s} d_{is} x_{is} \le D \\
# & \textstyle\sum_s x_{is} = 1 \quad \text{for every } i.
# \end{aligned}
# $$ (wang-problem)
#
# The library writes this in Pyomo, and HiGHS solves it with no gap. Costs are in units of
# \$10,000 throughout.

# %%
from dataclasses import replace

import numpy as np

import maintopt as mo
from maintopt import cases, plots
from maintopt.cases import wang
from maintopt.display import table
from maintopt.models.health_index import Machine, repair_share
from maintopt.replication import Ledger

engine, ledger = wang.engine(), Ledger("wang")

# %% mystnb={"figure": {"caption": "Wang Fig. 2. Cost against improvement, for a fixed cost of 1 and a replacement cost of 10."}, "image": {"alt": "Three rising cost curves, highest for the oldest component"}}
improvement = np.linspace(0, 1, 101)
lines = {f"ρ = {rho}": 1 + 10 * repair_share(improvement, ageing=rho) for rho in (0.5, 1, 2)}
plots.curves(improvement, lines, xlabel="Improvement (share of all states)", ylabel="Cost (units)")

# %% [markdown]
# ## The data
#
# The paper groups the components by function. The grouping plays no part in {eq}`wang-problem`,
# where health is a weighted sum.

# %% mystnb={"figure": {"caption": "Wang Figs 1, 3 and 4. The engine's components, grouped and numbered in the order in which the text names them."}, "image": {"alt": "Block diagram of 19 components in eight groups"}}
groups = {}
for row in cases.records("wang", "structure"):
    groups.setdefault(row["subsystem"], []).append(engine.units[int(row["component"]) - 1])
plots.blocks(mo.Series(*(mo.Parallel(*units) for units in groups.values())), list(groups))

# %%
table(
    [{"state": "health"} | dict(zip("1234567", engine.levels, strict=True))],
    "Wang Table 1. Health of each state",
)

# %%
table(cases.records("wang", "engine"), "Wang Table 2. The components")

# %% [markdown]
# (wang-table-3)=
# ## The optimal plan
#
# The paper asks for a health of 0.85 (its Table 3). It also sets a limit of 500 minutes, but gives
# no repair times, so we solve without it. The second exercise adds times.

# %%
plan = engine.cheapest(min_health=0.85)
plan.titled("Wang Table 3")

# %% [markdown]
# No component is replaced. Every repair stops at state 6, because the last step, to state 7, costs
# a full replacement. We compare the plan with the published one, cell by cell.


# %%
def cells(number, plan, column):
    """Pair a published table's column with the same column of a plan."""
    printed = [row for row in cases.records("wang", "plans") if row["table"] == str(number)]
    ours = [row["to" if column == "state" else column] for row in plan.rows]
    return zip([row[column] for row in printed], ours, strict=True)


ledger.optimum("table3", plan, of="cost")
ledger.cells("table3 states", cells(3, plan, "state"))
ledger.cells("table3 costs", cells(3, plan, "cost"))
ledger.unknown("time")

# %% [markdown]
# (wang-sensitivity)=
# ## How the cost grows with the required health
#
# Each point of the curves below is a proven optimum.

# %% mystnb={"figure": {"caption": "Wang Fig. 5. Least cost against required health."}, "image": {"alt": "Cost is zero up to 0.51, rises steadily to 0.91, then steeply"}}
levels = np.arange(45, 101) / 100
axes = {"xlabel": "Required health (0 to 1)", "ylabel": "Cost ($10,000)"}


def costs(machine, **options):
    return np.array([machine.cheapest(min_health=level, **options).cost for level in levels])


usual = costs(engine)
plots.curves(levels, {"seven states, ρ = 1": usual}, **axes)

# %% [markdown]
# The curve turns upwards at 0.91, where repairs to state 6 run out and replacements must begin.
# The paper says that a health of 1 replaces everything. It does not quite: the printed weights sum
# to slightly more than 1, which lets one repair stop at state 6.

# %%
full = engine.cheapest(min_health=1)
renewed = engine.evaluate(dict.fromkeys(full.states, 7))
why = (
    f"The weights sum to {renewed.health:.3f}. Replacing everything would cost {renewed.cost:.2f}."
)
ledger.check("replaced", sum(state < 7 for state in full.states.values()), why)
ledger.check("free", levels[usual == 0].max())
ledger.check("cost 91", usual[levels == 0.91].item())
ledger.check("cost 100", full.cost)
print(f"Health 1 costs {full.cost:.2f}. {why}")

# %% [markdown]
# (wang-ageing)=
# ## Younger and older engines

# %% mystnb={"figure": {"caption": "Wang Fig. 6. Least cost for three ageing factors."}, "image": {"alt": "Three cost curves that part after 0.51 and nearly meet at 1"}}
young, old = costs(engine.vary(ageing=0.5)), costs(engine.vary(ageing=2))
plots.curves(levels, {"ρ = 0.5": young, "ρ = 1": usual, "ρ = 2": old}, **axes)


# %%
def widest(name, gaps, per_unit=1):
    """Enter the largest gap between two curves in the ledger, and describe it."""
    ledger.check(f"{name} gap", gaps.max() / per_unit)
    ledger.check(f"{name} level", levels[gaps.argmax()])
    return f"The largest gap is {gaps.max():.3f}, at health {levels[gaps.argmax()]}."


print("ρ = 1 against 0.5.", widest("young", usual - young, per_unit=100))
print("ρ = 2 against 1.", widest("old", old - usual, per_unit=100))

# %% [markdown]
# (wang-states)=
# ## Three states in place of seven
#
# With only the states failed, worn and new, a worn component can only be replaced. Several plans
# tie for the optimum, so we show the paper's own (its Table 4) and check its cost against ours.

# %%
coarse = wang.engine(states=3)
best, given = coarse.cheapest(min_health=0.85), coarse.evaluate(wang.published_states(4))
ledger.optimum("table4", best, given, of="cost")
ledger.cells("table4 costs", cells(4, given, "cost"))
print(f"The proven optimum costs {best.cost:.2f}.")
given.titled("Wang Table 4")

# %% mystnb={"figure": {"caption": "Wang Fig. 7. Least cost with three states and with seven."}, "image": {"alt": "The three-state curve lies above the seven-state curve"}}
three = costs(coarse)
plots.curves(levels, {"seven states": usual, "three states": three}, **axes)

# %%
print(widest("states", three - usual))

# %% [markdown]
# (wang-perfect)=
# ## Perfect against imperfect maintenance
#
# Table 5 allows only replacement.

# %%
perfect = engine.cheapest(min_health=0.85, imperfect=False)
ledger.check("table5", perfect.cost / 100)
ledger.check("table5 health", perfect.health)
ledger.cells("table5 states", cells(5, perfect, "state"))
ledger.check("table5 text", ", ".join(row["component"] for row in perfect.rows if not row["cost"]))
perfect.titled("Wang Table 5")

# %% mystnb={"figure": {"caption": "Wang Fig. 8. Least cost with and without imperfect repair."}, "image": {"alt": "Replacement alone costs more at every level between 0.52 and 0.99"}}
replacing = costs(engine, imperfect=False)
plots.curves(levels, {"imperfect repair": usual, "replacement only": replacing}, **axes)

# %%
gaps = replacing - usual
ledger.check("perfect share", 100 * gaps.max() / usual[gaps.argmax()])
print(widest("perfect", gaps))

# %% [markdown]
# ## Published against computed
#
# The model has no randomness to simulate. Its independent check, in the test suite, is a dynamic
# programme over the health totals that gives the same curves.

# %%
ledger

# %% [markdown]
# ## Exercises
#
# **1.** Rescale the weights to sum to exactly 1. What does a health of 0.85 cost then?

# %% tags=["hide-cell"]
total = sum(unit.weight for unit in engine.units)
rescaled = Machine([replace(u, weight=u.weight / total) for u in engine.units], engine.levels)
print(f"{rescaled.cheapest(min_health=0.85).cost:.2f}")

# %% [markdown]
# **2.** Suppose that any work takes 30 minutes, plus 5 for each state gained. These times are ours,
# not the paper's. What do breaks of 600, 500 and 450 minutes cost?


# %% tags=["hide-cell"]
def timed(unit):
    return replace(unit, times={s: 30 + 5 * (s - unit.state) for s in range(unit.state + 1, 8)})


hurried = Machine([timed(unit) for unit in engine.units], engine.levels)
plans = {limit: hurried.cheapest(min_health=0.85, max_time=limit) for limit in (600, 500, 450)}
table(({"limit": limit, "time": p.time, "cost": p.cost} for limit, p in plans.items()), digits=2)
