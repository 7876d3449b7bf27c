# %% [markdown]
# # A schedule over a horizon
#
# The coal system must run for 360 days, and has 18 more for maintenance. How many missions should that
# time be split into, and what should be done in each break? This is chapter 4 of the thesis
# {cite:p}`pandey2014`.
#
# **Verdict.** The published schedules evaluate to the published reliabilities, but none is the cheapest.
# Of two to eight missions, **five are best, at 929.48, not the thesis's six.** Five are also best with the true mean
# residual life.
#
# ## The model
#
# There are $J$ missions of length $L = 360/J$, and $J - 1$ breaks of length $D = 18/(J - 1)$. All
# components start new. Each repair acts as in {eq}`binary-effect`, and the hazard factors multiply up
# until a replacement. If component $i$ starts mission $j$ at effective age $B$, with $\bar a$ the product
# of its factors so far, its expected number of failures in that mission is
#
# $$
# N_{ij} = \bar a\, [H(B + L) - H(B)].
# $$ (horizon-failures)
#
# Each failure gets a minimal repair that costs $c^F_i$. The work on component $i$ in break $j$ costs
# $c_{ij}$ and takes $d_{ij}$, and every shutdown costs $c^S$. The problem is
#
# $$
# \begin{aligned}
# \min\ & \textstyle\sum_{i,j} (c^F_i N_{ij} + c_{ij}) + (J - 1)\, c^S \\
# \text{subject to}\ & \textstyle\sum_i d_{ij} \le D \quad \text{in every break} \\
# & R_j \ge R^* \quad \text{in every mission,}
# \end{aligned}
# $$ (horizon-problem)
#
# where $R_j$ comes from {eq}`binary-system` with $R_i = e^{-N_{ij}}$.
#
# The thesis's eq. 4.6, for the mean residual life, starts its integral at the effective age $B$ on a
# clock that counts from the start of the mission. That gives the true value only for a component that
# began the mission new. The tables follow the equation as printed, so we use it here, through
# `Rule(residual_life="thesis")`, and then repeat the search with the true value.

# %%
from dataclasses import replace

import numpy as np

import maintopt as mo
from maintopt import cases, plots, simulate
from maintopt.cases import pandey
from maintopt.display import table
from maintopt.models import units, vary
from maintopt.models.imperfect_repair import Rule
from maintopt.replication import Ledger

thesis, ledger = Rule(residual_life="thesis"), Ledger("pandey", "published_horizon")
horizons = {missions: pandey.coal_horizon(missions, rule=thesis) for missions in range(2, 9)}

# %% [markdown]
# ## The data
#
# The structure is that of [the coal system](coal-system). The floor is $R^* = 0.96$, a shutdown costs 80,
# and $p = 20$. Costs are in \$1,000, and times in days.

# %%
rows = (
    {"component": name, "shape": u.life.shape, "scale": u.life.scale, "failure": u.failure_cost}
    | {"fixed": f"{u.fixed_cost:g}, {u.fixed_time:g}"}
    | {r.name: f"{r.cost:g}, {r.time:g}" for r in u.repairs[1:]}
    for name, u in units(horizons[4].plant).items()
)
table(
    rows, "Pandey Table 4.1. The components, the cost of a failure, and each action's cost and time"
)

# %% mystnb={"figure": {"caption": "Pandey Fig. 4.1. The horizon, split into five missions."}, "image": {"alt": "Five long missions with four short breaks"}}
spans = [("mission", horizons[5].mission_length), ("break", horizons[5].max_time)] * 5
plots.timeline(spans[:-1], xlabel="Time (days)")

# %% mystnb={"figure": {"caption": "Pandey Fig. 4.2. The hazard of component 4 over four missions, with a partial repair in every break."}, "image": {"alt": "A saw-tooth hazard that drifts upwards"}}
unit, days = units(horizons[4].plant)["4"], np.linspace(0, 90, 91)
history = horizons[4].wear([{"4": "repair 2"}] * 3)["4"]
running = np.concatenate([90 * j + days for j in range(4)])
repaired = np.concatenate([wear.factor * unit.life.hazard(wear.age + days) for wear in history])
lines = {"repaired": repaired, "left alone": unit.life.hazard(running)}
plots.curves(running, lines, xlabel="Running time (days)", ylabel="Hazard (per day)")

# %% [markdown]
# (horizon-published)=
# ## The published schedules

# %%
tables = {4: "4.2", 5: "4.3", 6: "4.4"}
given = {j: horizons[j].evaluate(pandey.published_schedule(key)) for j, key in tables.items()}
printed = cases.records("pandey", "schedule_reliabilities")
for j, key in tables.items():
    values = [row["reliability"] for row in printed if row["table"] == key]
    ledger.cells(f"{key} reliabilities", zip(values, given[j].reliabilities, strict=True))
ledger.check("4.2 cost", given[4].cost)
ledger.unknown("check")

# %%
given[4].titled("Pandey Table 4.2, four missions")

# %%
given[5].titled("Pandey Table 4.3, five missions")

# %%
given[6].titled("Pandey Table 4.4, six missions")

# %% [markdown]
# (horizon-optima)=
# ## The proven optima
#
# With eight missions, each of the 14 components has $4^7$ sequences of actions. [The method](method-horizon)
# proves the cheapest schedule without listing their combinations.

# %%
best = {}
for missions, horizon in horizons.items():
    try:
        best[missions] = horizon.cheapest()
    except mo.InfeasibleError as error:
        print(f"J = {missions}: {error}")
    else:
        ledger.optimum(str(missions), best[missions], given.get(missions), of="cost")
ledger.check("3", horizons[3].evaluate([{}, {}]).reliabilities[0])
ledger.check("best", min(best, key=lambda missions: best[missions].cost))

# %%
true = {missions: pandey.coal_horizon(missions).cheapest() for missions in best}
columns = {
    "missions": best,
    "published": [ledger.published(str(j)) for j in best],
    "its schedule gives": [given[j].cost if j in given else None for j in best],
    "optimum": [schedule.cost for schedule in best.values()],
    "optimum, true MRL": [schedule.cost for schedule in true.values()],
    "proven": [best[j].optimal and true[j].optimal for j in best],
}
table(columns, "Total cost for each number of missions", digits=2)

# %% mystnb={"figure": {"caption": "Pandey Fig. 4.4. Total cost against the number of missions. Two and three are infeasible."}, "image": {"alt": "The published curve is lowest at six missions, the optimal curves at five"}}
lines = {
    "published": [float(ledger.published(str(j))) for j in best],
    "proven optimum": [schedule.cost for schedule in best.values()],
    "with the true MRL": [schedule.cost for schedule in true.values()],
}
plots.curves(list(best), lines, xlabel="Number of missions", ylabel="Total cost ($1,000)")

# %% [markdown]
# This is the cheapest schedule for any of these numbers of missions.

# %%
best[5]

# %% mystnb={"figure": {"caption": "Five missions: the schedule of Pandey Table 4.3, and the proven optimum."}, "image": {"alt": "Two charts of actions by component and break"}}
plots.schedule(horizons[5], {"Published": given[5], "Optimal": best[5]})

# %% mystnb={"figure": {"caption": "Four missions: the schedule of Pandey Table 4.2, and the proven optimum."}, "image": {"alt": "Two charts of actions by component and break"}}
plots.schedule(horizons[4], {"Published": given[4], "Optimal": best[4]})

# %% mystnb={"figure": {"caption": "Six missions: the schedule of Pandey Table 4.4, and the proven optimum."}, "image": {"alt": "Two charts of actions by component and break"}}
plots.schedule(horizons[6], {"Published": given[6], "Optimal": best[6]})

# %% [markdown]
# A simulation of every failure confirms the optimum's cost, and the reliability of each mission.

# %%
cost, missions = simulate.schedule(horizons[5], best[5], runs=400_000)
print(f"Cost: model {best[5].cost:.2f}, simulated {cost}")
pairs = enumerate(zip(best[5].reliabilities, missions, strict=True), 1)
rows = (
    {"mission": j, "model": model, "simulated": e.value, "low": e.low, "high": e.high}
    for j, (model, e) in pairs
)
table(rows, "Reliability, with 99.9% intervals", digits=5)

# %% [markdown]
# (horizon-breaks)=
# ## How long must a break be?
#
# For four missions, the thesis lifts the time limit and asks how much break time each floor needs. We plot
# **three times the longest break in the cheapest schedule**, which is what its text describes. A dearer
# schedule may reach the same floor with shorter breaks; the first exercise finds one.

# %% mystnb={"figure": {"caption": "Pandey Fig. 4.5. Total break time of the cheapest four-mission schedule, against the floor."}, "image": {"alt": "Break time rises with the reliability floor"}}
floors = (0.94, 0.95, 0.96)
free = [replace(horizons[4], min_reliability=floor, max_time=None).cheapest() for floor in floors]
totals = [3 * max(schedule.break_times) for schedule in free]
for floor, total in zip(floors, totals, strict=True):
    ledger.check(str(floor), total)
lines = {
    "published": [float(ledger.published(str(floor))) for floor in floors],
    "proven cheapest": totals,
}
plots.curves([94, 95, 96], lines, xlabel="Reliability floor (%)", ylabel="Total break time (days)")

# %% [markdown]
# ## Beyond the thesis: two failure modes over a horizon
#
# The thesis leaves this combination open (its section 6.2). A horizon takes any unit that can give its
# expected failures, so the units of [the previous section](two_modes.ipynb) fit as they are. We start them
# new, and assume a cost of 30 for every failure.

# %%
renewed = vary(pandey.two_mode_plant(), age=0, working=True, failure_cost=30)
replace(pandey.coal_horizon(5), plant=renewed, min_reliability=0.95).cheapest()

# %% [markdown]
# ## Published against computed

# %%
ledger

# %% [markdown]
# ## Exercises
#
# **1.** The thesis needs breaks of 6 days for four missions at 0.96. Try 5.5, 5 and 4.5 days.

# %% tags=["hide-cell"]
for days in (5.5, 5, 4.5):
    try:
        print(f"{days} days: cost {replace(horizons[4], max_time=days).cheapest().cost:.2f}")
    except mo.InfeasibleError:
        print(f"{days} days: no schedule")

# %% [markdown]
# **2.** The shutdown cost does not change any schedule, only the choice among them. Below what shutdown cost
# would six missions beat five?

# %% tags=["hide-cell"]
print(f"{horizons[5].shutdown_cost - (best[6].cost - best[5].cost):.2f}")
