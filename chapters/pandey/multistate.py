# %% [markdown]
# # Multi-state components
#
# A conveyor rarely stops at once; it loses capacity by degrees. Which components should be raised to which
# state, so that the coal system still meets its demand at the end of the next mission? This is chapter 5 of
# the thesis {cite:p}`pandey2014`.
#
# **Verdict.** The conclusion holds: imperfect repair adds three to four points of reliability, and three of
# the four published plans are optimal. But our reliabilities are 0.002 to 0.005 below the published ones.
# Simulation supports ours, and the cause is open.
#
# ## The model
#
# Component $i$ has states $0, \ldots, S$ with capacities $g_s$. It starts the mission in the state that
# maintenance leaves, and falls at constant rates, so its state probabilities follow {eq}`deng-chain`.
# Capacities add in parallel and the least one rules in series, and the universal generating function (UGF)
# combines them into the system's capacity $G$. The plan maximises
#
# $$
# R = \Pr(G(L) \ge w)
# $$ (multistate-reliability)
#
# for a demand $w$, within a budget and a break. Raising a component from state $y$ to a state $s < S$ costs
#
# $$
# c = c^0 + \frac{g_s - g_y}{g_S}\, c^R,
# $$ (multistate-cost)
#
# where $c^0$ is a fixed cost and $c^R$ the price of a replacement. Reaching $S$ is a replacement, and costs
# $c^0 + c^R$. Times follow the same rule.

# %%
from dataclasses import replace

import numpy as np

import maintopt as mo
from maintopt import cases, plots, simulate
from maintopt.cases import pandey
from maintopt.display import table
from maintopt.markov import PolynomialRate
from maintopt.models import transform, units
from maintopt.models.imperfect_repair import DO_NOTHING
from maintopt.models.multistate import build
from maintopt.replication import Ledger

plant, ledger = pandey.multistate_plant(), Ledger("pandey", "published_multistate")

# %% mystnb={"figure": {"caption": "Pandey Fig. 5.4. The steps of the method. The thesis makes the last one by differential evolution."}, "image": {"alt": "Flowchart of five steps"}}
plots.flow(
    [
        "List the states that each component can be raised to",
        "Work out each action's cost and time",
        "Solve its Markov chain to the end of the mission",
        "Combine the capacities by the UGF, and compare with the demand",
        "Search for the most reliable plan within the limits",
    ]
)

# %% [markdown]
# (multistate-example)=
# ## A small example
#
# Components 1 and 2, in parallel, feed component 3, against a demand of 30.

# %%
shares = {}
for row in cases.records("pandey", "ugf_example"):
    shares.setdefault(row["component"], {})[int(row["capacity"])] = float(row["probability"])
one, two, three = (
    mo.Component(name, [mo.Action("given", performance=p)]) for name, p in shares.items()
)
example = mo.evaluate(mo.Series(mo.Parallel(one, two), three), {}, default="given", demand=30)
ledger.check("5.1", example.reliability)
rows = ({"component": name, "probability of each capacity": p} for name, p in shares.items())
table(rows, f"Pandey Table 5.1. The reliability is {example.reliability:.5f}")

# %% [markdown]
# (multistate-data)=
# ## The data
#
# The structure is that of [the coal system](coal-system). The mission lasts half a year, and the demand is
# 50 tons a day. Costs are in \$1,000, and times in days.
#
# Table 5.4 counts the starting states from 1, so we take them from Tables 5.5 and 5.6, which count from 0.
# The times in those tables also imply a fixed time of 0.05 for component 14, where Table 5.4 prints 0.35.

# %%
rows = (
    {"component": name, "capacities": ", ".join(f"{g:g}" for g in u.capacities), "state": u.state}
    | {
        "fixed": f"{u.fixed_cost:g}, {u.fixed_time:g}",
        "replacement": f"{u.replacement_cost:g}, {u.replacement_time:g}",
    }
    for name, u in units(plant).items()
)
table(rows, "Pandey Tables 5.2 and 5.4. Capacities, starting state, and costs with times")

# %%
rows = (
    {"component": name} | {f"{s}→{t}": rate for (s, t), rate in u.rates.items()}
    for name, u in units(plant).items()
)
table(rows, "Pandey Table 5.3. Yearly rates between states")

# %% mystnb={"figure": {"caption": "Pandey Figs 5.1 and 5.2. The states of component 1, with its yearly rates."}, "image": {"alt": "Four states with arrows to every lower state"}}
plots.degradation([units(plant)["1"]])

# %% mystnb={"figure": {"caption": "Pandey Fig. 5.3. An illustrative mission. It succeeds, because the capacity is still above the demand at the end."}, "image": {"alt": "A falling staircase that stays above a level line"}}
years = np.linspace(0, 0.5, 501)
lines = {
    "system capacity": np.select([years < 0.15, years < 0.38], [120, 90], 70),
    "demand": 50 + 0 * years,
}
plots.curves(years, lines, xlabel="Time (years)", ylabel="Capacity (tons a day)")

# %% [markdown]
# (multistate-plans)=
# ## The best plans
#
# The budget is 100. Table 5.6 also limits the break to 10 days.

# %%
system, basic = build(plant, mission_length=0.5), build(plant, mission_length=0.5, imperfect=False)
best = {
    f"{number} {kind}": mo.maximize_reliability(offered, max_cost=100, max_time=days, demand=50)
    for number, days in {"5.5": None, "5.6": 10}.items()
    for kind, offered in {"replacement": basic, "imperfect": system}.items()
}
given = {
    key: mo.evaluate(system, pandey.published_plan(key), default=DO_NOTHING, demand=50)
    for key in best
}

# %%
for key, plan in best.items():
    ledger.optimum(key, plan, given[key], of="reliability")
    ledger.check(f"{key} cost", given[key].cost)
    ledger.check(f"{key} time", given[key].time)

# What a published total leaves for component 14's fixed time.
key = "5.6 replacement"
rest = sum(action.time for name, action in given[key].actions.items() if name != "14")
implied = float(ledger.published(f"{key} time")) - rest - units(plant)["14"].replacement_time
ledger.check("fixed time", implied)

# %%
columns = {
    "table": best,
    "published": map(ledger.published, best),
    "its plan gives": [plan.reliability for plan in given.values()],
    "optimum": [plan.reliability for plan in best.values()],
    "cost": [plan.cost for plan in best.values()],
    "time": [plan.time for plan in best.values()],
}
table(columns, "Pandey Tables 5.5 and 5.6", digits={"its plan gives": 5, "optimum": 5})


# %%
def work(key, name):
    """Our action for a component, with the thesis's in brackets where it is another."""
    ours, theirs = (
        plans[key].actions[name].name.replace(DO_NOTHING, "–") for plans in (best, given)
    )
    return ours if ours == theirs else f"{ours} ({theirs})"


rows = ({"component": name} | {key: work(key, name) for key in best} for name in units(plant))
table(rows, "The optimal actions; the published ones are in brackets where they differ")

# %% [markdown]
# (multistate-resources)=
# ## More money, or more time?

# %% mystnb={"figure": {"caption": "Pandey Fig. 5.6. Best reliability against budget, for four lengths of break."}, "image": {"alt": "Four rising curves; the one for six days levels off first"}}
budgets, breaks = range(50, 121, 10), (6, 8, 10, 16)
sweep = {
    (c, d): mo.maximize_reliability(system, max_cost=c, max_time=d, demand=50)
    for c in budgets
    for d in breaks
}
quoted = {f"cost {c} time {d}": sweep[c, d] for c, d in [(60, 8), (80, 6), (80, 16)]}
for key, plan in quoted.items():
    ledger.optimum(key, plan, of="reliability")
lines = {f"{d} days": [sweep[c, d].reliability for c in budgets] for d in breaks}
plots.curves(budgets, lines, xlabel="Budget ($1,000)", ylabel="Reliability")

# %% [markdown]
# ## State probabilities during the mission

# %% mystnb={"figure": {"caption": "Pandey Fig. 5.7(a). Component 1, which starts new, in state 3."}, "image": {"alt": "State 3 falls from 1 while the lower states rise"}}
axes = {"xlabel": "Time (years)", "ylabel": "Probability"}
shares = units(plant)["1"].probabilities(years, state=3)
plots.curves(years, {f"state {s}": p for s, p in enumerate(shares)}, **axes)

# %% mystnb={"figure": {"caption": "Pandey Fig. 5.7(b). Component 5, which starts in state 1 and so never reaches state 2."}, "image": {"alt": "State 1 falls slowly while state 0 rises"}}
shares = units(plant)["5"].probabilities(years, state=1)
plots.curves(years, {f"state {s}": p for s, p in enumerate(shares)}, **axes)

# %% [markdown]
# (multistate-gap)=
# ## The gap of 0.004
#
# First, is our own figure right? The simulator draws each change of state from the rates.

# %%
key = "5.6 imperfect"
found = simulate.mission(plant, given[key], mission_length=0.5, demand=50, runs=1_000_000)
print(f"Published {ledger.published(key)}, model {given[key].reliability:.5f}, simulated {found}")

# %% [markdown]
# The interval holds our value and excludes the published one, so the difference lies in the data or in the
# thesis's computation. The ratios give a clue.

# %%
plans = given | quoted
published = np.array([float(ledger.published(key)) for key in plans])
ratios = published / [plan.reliability for plan in plans.values()]
table(
    ({"plan": key, "published / ours": ratio} for key, ratio in zip(plans, ratios, strict=True)),
    digits=5,
)

# %% [markdown]
# The five plans with imperfect repairs share a ratio of 1.0044. They treat only one subsystem alike, the
# fourth, so we suspect its data. We try every value from 0 to 0.5, in steps of 0.01, for each rate of
# components 9 and 10, and keep the changes that fit those five best.


# %%
def errors(unit):
    """How far each plan is from its published reliability, with one unit's data changed."""
    other = build(unit, mission_length=0.5)
    changed = transform(system, lambda part: other if part.name == unit.name else part)
    found = [mo.evaluate(changed, plan.actions, demand=50).reliability for plan in plans.values()]
    return abs(found - published)


feeders, rates = plant.parts[3].parts, np.arange(51) / 100
suspects = [(unit, move, rate) for unit in feeders for move in unit.rates for rate in rates]
trials = [errors(replace(u, rates=u.rates | {move: rate})) for u, move, rate in suspects]
imperfect = np.array(["replacement" not in key for key in plans])

# %%
rows = [
    {"component": u.name, "rate": f"{s}→{t}", "printed": u.rates[s, t], "tried": rate}
    | {"worst error, five plans": error[imperfect].max(), "other two": error[~imperfect].max()}
    for (u, (s, t), rate), error in zip(suspects, trials, strict=True)
]
rows.sort(key=lambda row: row["worst error, five plans"])
table(
    rows[:4],
    "The single changes that fit best",
    digits={"worst error, five plans": 5, "other two": 5},
)

# %% [markdown]
# Several different changes fit the five about equally well, so the data cannot single one out, and none fits
# the replacement-only pair. In fact no change to subsystems 1 to 4 could fit both. Those two plans differ only in
# subsystem 5, so their ratios would have to be equal, and they are 1.0053 and 1.0022. So it seems that at least two things
# differ between the printed data and the thesis's computation. We leave the data as printed.
#
# ## Beyond the thesis: rates that change with age
#
# The thesis leaves open components whose rates are not constant (its section 6.2). Here a rate may be any
# function of age. Suppose that every component is two years old, and that its rates grow each year by a
# quarter of the printed values. Only replacement resets the age.


# %%
def ageing(unit):
    rates = {move: PolynomialRate(rate, rate / 4) for move, rate in unit.rates.items()}
    return replace(unit, rates=rates, age=2)


aged = transform(plant, ageing)
plan = mo.maximize_reliability(
    build(aged, mission_length=0.5), max_cost=100, max_time=10, demand=50
)
print("Simulated", simulate.mission(aged, plan, mission_length=0.5, demand=50))
plan

# %% [markdown]
# ## Published against computed

# %%
ledger

# %% [markdown]
# ## Exercises
#
# **1.** How does the best reliability within a budget of 100 fall as the demand rises?

# %% tags=["hide-cell"]
rows = (
    {
        "demand": w,
        "reliability": mo.maximize_reliability(system, max_cost=100, demand=w).reliability,
    }
    for w in (30, 50, 80, 110)
)
table(rows, digits=5)

# %% [markdown]
# **2.** What is the cheapest way to reach 0.95 within 10 days?

# %% tags=["hide-cell"]
mo.minimize_cost(system, min_reliability=0.95, max_time=10, demand=50)
