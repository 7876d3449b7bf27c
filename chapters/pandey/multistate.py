# %% [markdown]
# # Multi-state components
#
# A conveyor rarely stops all at once; it loses capacity by degrees. Maintenance can likewise
# restore part of its capacity, or all. Which components should be raised how far, so that the coal
# system still meets its demand at the end of the next mission? This is chapter 5 of the thesis
# {cite:p}`pandey2014`.
#
# **Verdict.** The conclusion holds: imperfect repair adds three to four percentage points of
# reliability. With the data as printed, our reliabilities are 0.002 to 0.005 below the published
# ones. With three rates amended, all seven agree to the printed digits, and all four published
# plans are optimal. The amendment is our inference, so we keep the printed data and
# [show both](multistate-gap).

# %%
from dataclasses import replace

import numpy as np
import pandas as pd

import maintopt as mo
from maintopt import plots, simulate, ugf
from maintopt.cases import pandey
from maintopt.markov import PolynomialRate
from maintopt.models import transform, units
from maintopt.models.multistate import build

# %% [markdown]
# ## The model
#
# A *multi-state* component has *states* $0, \ldots, S$, from failed to new. In state $s$ it can
# carry $g_s$ tons of coal a day, its *capacity*. The system must carry a *demand* $w$. Its capacity
# $G$ can only fall during a mission, so it meets the demand throughout if it still does at the end,
# at time $L$. Its reliability is therefore
#
# $$
# R = \Pr(G(L) \ge w).
# $$

# %% mystnb={"figure": {"caption": "Pandey Fig. 5.3. An illustrative mission."}, "image": {"alt": "A falling staircase that stays above a level line"}} tags=["hide-input"]
years = np.linspace(0, 0.5, 501)
lines = {"system capacity": np.select([years < 0.15, years < 0.38], [120, 90], 70)}
axes = {"xlabel": "Time (years)", "ylabel": "System capacity (tons a day)"}
plots.curves(years, lines, **axes, levels={"demand": 50})

# %% [markdown]
# This mission succeeds, although the system has lost capacity twice. To find how likely success is,
# and the plan that makes it likeliest, takes five steps.

# %% mystnb={"figure": {"caption": "Pandey Fig. 5.4. The steps of the method."}, "image": {"alt": "Flowchart of five steps"}} tags=["hide-input"]
from maintopt.display import table
from maintopt.replication import Ledger, matches, quoted

plots.flow(
    [
        "List the states that each component can be raised to",
        "Work out each action's cost and time",
        "Find its state probabilities at the end of the mission",
        "Combine the capacities, and compare with the demand",
        "Search for the most reliable plan within the limits",
    ]
)

# %% [markdown]
# The last step is the same search as on the other pages. We work the middle three by hand.
#
# ### What an action costs
#
# A replacement takes a component to its best state $S$, at the price $c^R$. An imperfect repair
# raises it from state $y$ to some state $s$ short of that, and is priced by the capacity that it
# restores:
#
# $$
# c = c^0 + \frac{g_s - g_y}{g_S}\, c^R.
# $$
#
# Here $c^0$ is a fixed cost, which a replacement pays too. Times follow the same rule. For example,
# component 9 of the coal system has capacities 0, 30, 50 and 80, and is in state 1. With
# $c^0 = 1.4$ and $c^R = 20$, raising it to state 2 costs $1.4 + 20 \times 20/80 = 6.4$, and
# replacing it costs 21.4.

# %%
plant = pandey.multistate_plant()
system = build(plant, mission_length=0.5)
{action.name: action.cost for action in units(system)["9"].actions}

# %% [markdown]
# The last step is the dear one, because a replacement also pays for the capacity that the component
# still had.
#
# ### How a component degrades
#
# During the mission a component falls from state $s$ to a lower state $s'$ at a constant rate
# $\lambda_{ss'}$. That makes it a [Markov chain](ideas-markov).

# %% mystnb={"figure": {"caption": "Pandey Figs 5.1 and 5.2, for components 5 and 1. The states, and the yearly rates between them."}, "image": {"alt": "Chains of three and four states, with arrows to every lower state"}}
parts = units(plant)
plots.degradation([parts["5"], parts["1"]])

# %% [markdown]
# Every arrow points to a worse state, and some skip states: a component can fail outright from its
# best.
#
# Start component 5 new, in state 2, and let $p_s(t)$ be its chance of being in state $s$ at time
# $t$. State 2 only loses probability, by two arrows. State 1 gains by one and loses by one:
#
# $$
# \begin{aligned}
# dp_2/dt &= -(0.2 + 0.2)\, p_2, \\
# dp_1/dt &= 0.2\, p_2 - 0.2\, p_1.
# \end{aligned}
# $$
#
# The solution is $p_2 = e^{-0.4t}$ and $p_1 = e^{-0.2t} - e^{-0.4t}$. After half a year,
# $p_2 = 0.819$ and $p_1 = 0.086$, which leaves $p_0 = 0.095$.

# %%
parts["5"].probabilities(0.5, state=2).ravel().round(3)

# %% [markdown]
# Those are the same three numbers, from state 0 up. The next two figures follow such probabilities
# through the mission, stacked so that they add up to 1.

# %% mystnb={"figure": {"caption": "Pandey Fig. 5.7(a). Component 1, starting new in state 3."}, "image": {"alt": "The band of state 3 narrows while three lower bands widen"}} tags=["hide-input"]
axes = {"xlabel": "Time (years)", "ylabel": "Probability"}
shares = parts["1"].probabilities(years, state=3)
plots.bands(years, {f"state {s}": p for s, p in enumerate(shares)}, **axes)

# %% [markdown]
# States 1 and 2 fill at almost the same pace, since both are entered from state 3 at a rate of 0.2.
# State 0 fills fastest, because nothing leaves it.

# %% mystnb={"figure": {"caption": "Pandey Fig. 5.7(b). Component 5, left in state 1."}, "image": {"alt": "The band of state 1 narrows while that of state 0 widens"}} tags=["hide-input"]
shares = parts["5"].probabilities(years, state=1)[:2]
plots.bands(years, {f"state {s}": p for s, p in enumerate(shares)}, **axes)

# %% [markdown]
# State 2 is out of reach, as nothing is repaired during a mission. And the chance of ending in
# state 0 is 0.095, just as for a new component, because both working states fail at the same rate.
# Replacing component 5 would buy capacity, but no protection against failure.
#
# (multistate-example)=
# ### From components to the system
#
# The components' [generating functions](ideas-ugf), with a term $p z^g$ for each capacity $g$ and
# its probability $p$, combine into the system's. In the thesis's Table 5.1, two components in
# parallel feed a third, and end the mission with
#
# $$
# \begin{aligned}
# u_1 &= 0.3 z^0 + 0.7 z^{20}, \\
# u_2 &= 0.1 z^0 + 0.4 z^{25} + 0.5 z^{50}, \\
# u_3 &= 0.2 z^0 + 0.4 z^{30} + 0.4 z^{60}.
# \end{aligned}
# $$
#
# Parallel capacities add, so the pair's function is the product:
#
# $$
# \begin{aligned}
# u_1 u_2 = {} & 0.03 z^0 + 0.07 z^{20} + 0.12 z^{25} \\
# & + 0.28 z^{45} + 0.15 z^{50} + 0.35 z^{70}.
# \end{aligned}
# $$
#
# The demand is 30. The pair meets it in its last three terms, with probability 0.78, and the third
# component in its last two, with 0.8. In series both must, so $R = 0.78 \times 0.8 = 0.624$.

# %%
one = mo.Component("1", [mo.Action("given", performance={0: 0.3, 20: 0.7})])
two = mo.Component("2", [mo.Action("given", performance={0: 0.1, 25: 0.4, 50: 0.5})])
three = mo.Component("3", [mo.Action("given", performance={0: 0.2, 30: 0.4, 60: 0.4})])
example = mo.evaluate(mo.Series(mo.Parallel(one, two), three), {}, default="given", demand=30)
round(example.reliability, 6)

# %% [markdown]
# The library agrees, and so does the thesis. The coal system needs nothing more, only longer
# polynomials.
#
# (multistate-data)=
# ## The data
#
# The structure is that of [the coal system](coal-system), and the thesis takes the capacities and
# rates from Liu and Huang {cite:p}`liu2010replacement`. The mission lasts half a year, and the
# demand is 50 tons a day.

# %% tags=["hide-input"]
rows = (
    {"component": name, "state now": u.state}
    | {f"capacity in {s}": u.capacities[s] if s <= u.best else None for s in range(1, 5)}
    | {"fixed cost": u.fixed_cost, "fixed time": u.fixed_time}
    | {"replace cost": u.replacement_cost, "replace time": u.replacement_time}
    for name, u in parts.items()
)
table(rows, "Pandey Tables 5.2 and 5.4. Tons a day, $1,000 and days; state 0 carries nothing")

# %% [markdown]
# The plant arrives in poor condition. All three components of feeder 1 have failed, so without work
# it carries nothing. But the demand is modest: most components can meet it alone from state 2.
#
# We depart from the thesis's Table 5.4 twice, both times to follow its Tables 5.5 and 5.6. It
# counts the starting states from 1, where they count from 0. And it gives component 14 a fixed time
# of 0.35, where their times imply 0.05.

# %% tags=["hide-input"]
rows = (
    {"component": name} | {f"{s}→{t}": rate for (s, t), rate in u.rates.items()}
    for name, u in parts.items()
)
table(rows, "Pandey Table 5.3, as printed. Yearly rates between states")

# %% [markdown]
# A higher state gives spare capacity, but not always a longer life. Component 7, for one, fails
# outright twice as often from state 3 as from state 2.
#
# (multistate-plans)=
# ## The best plans
#
# The budget is 100. The thesis's Table 5.6 also limits the break to 10 days. Here is the optimum
# for that case.

# %%
mo.maximize_reliability(system, max_cost=100, max_time=10, demand=50)

# %% [markdown]
# It spreads the money thinly. Seven components are raised to state 2, and only one is replaced. Now
# compare plans that may only replace, with and without the limit on time.

# %%
limits = {  # imperfect repairs, budget, days
    "5.5 replacement": (False, 100, None),
    "5.5 imperfect": (True, 100, None),
    "5.6 replacement": (False, 100, 10),
    "5.6 imperfect": (True, 100, 10),
}


def solve(plant, imperfect, cost, days):
    system = build(plant, mission_length=0.5, imperfect=imperfect)
    return mo.maximize_reliability(system, max_cost=cost, max_time=days, demand=50)


best = {key: solve(plant, *case) for key, case in limits.items()}

# %% tags=["hide-input"]
ledger = Ledger("pandey", "published_multistate")


def evaluate(system, key):
    return mo.evaluate(system, pandey.published_plan(key), default="do nothing", demand=50)


given = {key: evaluate(system, key) for key in best}
columns = {
    "table": best,
    "printed": map(ledger.published, best),
    "its plan gives": [plan.reliability for plan in given.values()],
    "optimum": [plan.reliability for plan in best.values()],
    "optimum's cost": [plan.cost for plan in best.values()],
    "optimum's time": [plan.time for plan in best.values()],
}
digits = {"its plan gives": 5, "optimum": 5, "optimum's cost": 2, "optimum's time": 2}
table(columns, "The thesis's reliabilities, its plans in our model, and our optima", digits=digits)

# %% [markdown]
# Imperfect repair adds 3.2 points, and 4.1 when time is limited too. Every one of our figures is a
# little below the printed one; [we return to that](multistate-gap). The actions show where the gain
# comes from.


# %% tags=["hide-input"]
def work(key, name):
    """Our action for a component, with the thesis's in brackets where it is another."""
    ours, theirs = (p[key].actions[name].name.replace("do nothing", "–") for p in (best, given))
    return ours if ours == theirs else f"{ours} ({theirs})"


rows = ({"component": name} | {key: work(key, name) for key in best} for name in parts)
table(rows, "Our optimal actions, with the thesis's in brackets where they differ; – is no work")

# %% [markdown]
# Replacements reach five or six components, and the same budget in repairs reaches eight or nine.
# Against a demand of 50, a second component that is good enough is worth more than one that is as
# good as new.
#
# (multistate-resources)=
# ## More money, or more time?
#
# As on the earlier pages, look for where each curve goes flat.

# %% mystnb={"figure": {"caption": "Pandey Fig. 5.6. Best reliability against budget, for four lengths of break."}, "image": {"alt": "Four rising curves; the one for six days levels off first"}}
budgets, lines = range(50, 121, 10), {}
for days in (6, 8, 10, 16):
    plans = [mo.maximize_reliability(system, max_cost=c, max_time=days, demand=50) for c in budgets]
    lines[f"{days} days"] = [plan.reliability for plan in plans]
plots.curves(budgets, lines, xlabel="Budget ($1,000)", ylabel="Reliability")

# %% [markdown]
# Cost and time both grow with the capacity restored, so a day of break absorbs about 9 of budget.
# Each of the three shorter breaks goes flat about where its days run out, and money beyond that is
# wasted.
#
# (multistate-gap)=
# ## The gap of 0.004
#
# Why are our reliabilities lower than the thesis's? First we should suspect ourselves. The
# simulator draws every change of state from the rates, and uses neither our differential equations
# nor our generating functions.

# %%
plan = best["5.6 imperfect"]  # which is also the thesis's plan
found = simulate.mission(plant, plan, mission_length=0.5, demand=50, runs=1_000_000)
print(f"Published 0.9613, model {plan.reliability:.5f}, simulated {found}")

# %% [markdown]
# The interval holds our value and excludes the published one. So what the thesis computed seems to
# differ from what it printed. We can look for the place, because the system's reliability is the
# *product* of its five subsystems' reliabilities. If one subsystem is off, every plan that treats
# it alike is off by the same ratio. The thesis prints seven reliabilities: four with their plans,
# and three optima from Fig. 5.6.

# %% tags=["hide-input"]
limits |= {f"cost {c} time {d}": (True, c, d) for c, d in [(60, 8), (80, 6), (80, 16)]}
optima = {key: solve(plant, *case) for key, case in limits.items()}
compared = optima | given
ratios = {key: float(ledger.published(key)) / plan.reliability for key, plan in compared.items()}
rows = (
    {"case": key, "published / ours": ratios[key]}
    | {f"component {c}": plan.actions[c].name.replace("do nothing", "–") for c in ("9", "10", "14")}
    for key, plan in compared.items()
)
table(rows, "The ratio of the published reliability to ours, with three of the actions", digits=4)

# %% [markdown]
# The first four rows evaluate the thesis's own plans. There are two clues.
#
# 1. The five plans with imperfect repairs share the ratio 1.0044, within the rounding of the
#    printed figures. The only subsystem that they all treat alike is feeder 2, components 9 and 10.
# 2. The two replacement plans differ only in conveyor 2, yet their ratios differ. So something is
#    off there as well, and the second plan is the only one that puts component 14 in its best
#    state.
#
# A search over the rates led us to three changes in those two places.

# %%
amended = pandey.multistate_plant(rates="amended")

# %% tags=["hide-input"]
changes = [
    (name, move)
    for name, unit in units(amended).items()
    for move, rate in unit.rates.items()
    if rate != parts[name].rates[move]
]
rows = (
    {"component": name, "rate": f"{s}→{t}"}
    | {"printed": parts[name].rates[s, t], "amended": units(amended)[name].rates[s, t]}
    for name, (s, t) in changes
)
table(rows, "The three amended rates")

# %% [markdown]
# None moves by more than 0.05 a year. Now we solve all seven cases again, with each set of rates.

# %% tags=["hide-input"]
again = {key: solve(amended, *case) for key, case in limits.items()}
columns = {
    "case": limits,
    "published": map(ledger.published, limits),
    "printed rates": [plan.reliability for plan in optima.values()],
    "amended rates": [plan.reliability for plan in again.values()],
}
table(columns, "The best reliability with the printed and the amended rates", digits=6)

# %% [markdown]
# Every figure in the last column rounds to the published one. How much does that prove? Five of the
# seven share one ratio, so we have fitted three rates to about three independent facts. A fit alone
# would be no surprise. These things make it more than that:
#
# - **The values are not arbitrary.** Component 10's two amended rates are exactly those of
#   component 7, as if copied from the wrong row. Component 14's printed 0.115 is the table's only
#   entry with three decimals, and is one keystroke from 0.15.
# - **The fit is sharp.** Move any one of the three by 0.01 either way, and it fails (exercise 3).
# - **Something that we did not fit follows.** With the printed rates, the thesis's first plan is
#   not optimal. With the amended rates, all four are.
#
# It remains an inference. We have seen neither the thesis's program nor Liu and Huang's table, so
# we cannot say which set of rates was intended. The library's default is the printed one.
#
# (multistate-ageing)=
# ## Beyond the thesis: rates that change with age
#
# With constant rates, a component in a given state is as good at ten years as at one. The thesis
# leaves other lifetimes open (its section 6.2). In the library a rate may be any function of age.
# Suppose that every component is two years old, and that its rates grow each year by a quarter of
# the printed values. Only replacement resets the age.


# %%
def ageing(unit):
    rates = {move: PolynomialRate(rate, rate / 4) for move, rate in unit.rates.items()}
    return replace(unit, rates=rates, age=2)


aged = solve(transform(plant, ageing), imperfect=True, cost=100, days=10)
aged

# %% [markdown]
# The reliability falls, and the plan leans towards replacement, which now buys lower rates as well
# as capacity. It replaces three components in place of one.
#
# ## Published against computed

# %% tags=["hide-input"]
ledger.check("5.1", example.reliability)
for key, plan in optima.items():
    ledger.optimum(key, plan, given.get(key), of="reliability", amended=again[key].reliability)
for key, plan in given.items():
    ledger.check(f"{key} cost", plan.cost)
    ledger.check(f"{key} time", plan.time)

# What a published total leaves for component 14's fixed time.
key = "5.6 replacement"
rest = sum(action.time for name, action in given[key].actions.items() if name != "14")
implied = float(ledger.published(f"{key} time")) - rest - parts["14"].replacement_time
ledger.check("fixed time", parts["14"].fixed_time, implied=implied)
gains = [
    best[f"{t} imperfect"].reliability - best[f"{t} replacement"].reliability
    for t in ("5.5", "5.6")
]
ledger.conclusion("helps", "yes" if min(gains) > 0 else "no")
ledger

# %% [markdown]
# Both differences have an explanation, though that of the reliabilities is an inference. The front
# page defines [the verdicts](verdicts).
#
# ## What to take away
#
# - Restore what the demand needs, and no more. Several components that are good enough beat a few
#   that are new.
# - That advice rests on two assumptions: that a repair's price is in proportion to the capacity
#   that it restores, and that components do not age. Check both for your plant.
# - When two calculations disagree, look at their ratios across cases. A product of subsystems shows
#   where the difference lies.
#
# The model also takes each state as known exactly at the break, and the demand as constant. It has
# no stockpile of coal, so a shortfall of an hour counts the same as one of months.
#
# ## Exercises
#
# **1.** With a budget of 100, does imperfect repair still help as the demand rises?

# %% tags=["hide-cell"]
offers = {"with repairs": system, "without": build(plant, mission_length=0.5, imperfect=False)}
by_demand = pd.DataFrame(index=pd.Index([30, 50, 80, 110], name="demand"))
for name, offer in offers.items():
    plans = [mo.maximize_reliability(offer, max_cost=100, demand=w) for w in by_demand.index]
    by_demand[name] = [plan.reliability for plan in plans]
by_demand.round(4)

# %% [markdown]
# :::{admonition} Why
# :class: dropdown
# It helps at every demand, but no plan rescues a high one. Once the demand needs two components of
# a subsystem at a time, they stop being spares for each other, and the reliability collapses.
# Redundancy depends on the demand, and not only on the diagram.
# :::
#
# **2.** What is the cheapest way to reach 0.95 within 10 days?

# %% tags=["hide-cell"]
cheapest = mo.minimize_cost(system, min_reliability=0.95, max_time=10, demand=50)
cheapest

# %% [markdown]
# :::{admonition} Why
# :class: dropdown
# It costs 76.72, against 87.51 for the most reliable plan, which is only 0.6 points better.
# Components 3 and 13 stop at state 1. They cannot meet the demand alone, but they can top up a
# neighbour that has slipped.
# :::
#
# **3.** Move each amended rate by 0.01 either way. How many of the seven published reliabilities
# still come out?


# %% tags=["hide-cell"]
def agreeing(name, move, step):
    unit = units(amended)[name]
    moved = replace(unit, rates=unit.rates | {move: unit.rates[move] + step})
    other = build(transform(amended, lambda u: moved if u.name == name else u), mission_length=0.5)
    found = {key: mo.evaluate(other, plan.actions, demand=50) for key, plan in again.items()}
    return sum(matches(ledger.published(key), plan.reliability) for key, plan in found.items())


counts = pd.DataFrame(
    {step: [agreeing(name, move, step) for name, move in changes] for step in (-0.01, 0, 0.01)},
    index=[f"component {name}, {s}→{t}" for name, (s, t) in changes],
)
counts

# %% [markdown]
# :::{admonition} Why
# :class: dropdown
# Only the middle column has all seven. Component 10 starts in state 2 in every plan, so its rates
# move all the values. Component 14's rate out of state 4 moves just one, since only one plan puts
# it there. That rate rests on a single published figure, though one printed to five decimals.
# :::

# %% tags=["hide-input"]
# The numbers that the text quotes.
gaps = [float(ledger.published(key)) - plan.reliability for key, plan in compared.items()]
quoted("0.002", min(gaps))
quoted("0.005", max(gaps))
quoted("0.004", np.median(gaps))
quoted("3.2", 100 * gains[0])
quoted("4.1", 100 * gains[1])
quoted("0.095", shares[0, -1])
quoted("0.78", mo.evaluate(mo.Parallel(one, two), {}, default="given", demand=30).reliability)
pair = ugf.parallel([one.actions[0].performance, two.actions[0].performance])
for text, capacity in {
    "0.03": 0,
    "0.07": 20,
    "0.12": 25,
    "0.28": 45,
    "0.15": 50,
    "0.35": 70,
}.items():
    quoted(text, pair[capacity])
quoted("9", best["5.6 imperfect"].cost / best["5.6 imperfect"].time)
quoted("0.6", 100 * (best["5.6 imperfect"].reliability - cheapest.reliability))
for key in given:
    assert {c: a.name for c, a in again[key].actions.items() if a.cost} == pandey.published_plan(
        key
    )
assert sum(action.name == "replace" for action in aged.actions.values()) == 3
assert (by_demand["with repairs"] > by_demand["without"]).all()
assert (counts[0] == 7).all()
repairing = [plan for key, plan in compared.items() if "replacement" not in key]
treatments = [
    {tuple(plan.actions[name].name for name in units(part)) for plan in repairing}
    for part in system.parts
]
assert [len(each) == 1 for each in treatments] == [False, False, False, True, False]
assert (counts[[-0.01, 0.01]] < 7).all(axis=None)
