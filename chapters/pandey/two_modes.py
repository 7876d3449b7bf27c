# %% [markdown]
# # Two failure modes
#
# Maintenance can undo some wear, such as a slipping belt, but not all, such as fatigue in a gear.
# Worse, the second kind hastens the first. How much does that cost in reliability, and does it
# change what should be done in a break? This is chapter 3 of the thesis {cite:p}`pandey2014`.
#
# **Verdict.** The thesis's conclusions hold. A stronger link between the two kinds of wear lowers
# reliability, an earlier model of that link is too optimistic, and the best plan stays the same.
# One side result does not hold: at the thesis's budget, imperfect repair gains under 0.01
# percentage points of reliability, where the thesis reports about 4%. Several published plans can
# also be bettered slightly.

# %%
from dataclasses import replace

import numpy as np
import pandas as pd

import maintopt as mo
from maintopt import cases, plots, simulate
from maintopt.cases import pandey
from maintopt.lifetime import Weibull
from maintopt.models import transform, two_modes, units, vary
from maintopt.models.imperfect_repair import Rule, Wear, build

# %% [markdown]
# (coal-system)=
# ## The coal system
#
# This study and the next two plan the maintenance of a system that carries coal from a bin to the
# boiler of a power station. The thesis takes it from Liu and Huang {cite:p}`liu2010`. The coal
# passes through five subsystems in series, and each works as long as one of its components does.

# %% mystnb={"figure": {"caption": "Pandey Figs 3.3, 4.3 and 5.5. The coal transport system, drawn from the thesis's Table 5.2."}, "image": {"alt": "Five parallel groups of 3, 2, 3, 2 and 4 components in series"}} tags=["hide-input"]
titles = dict.fromkeys(row["subsystem"] for row in cases.records("pandey", "coal_structure"))
plots.blocks(pandey.two_mode_plant(), list(titles))

# %% [markdown]
# Conveyor 1 and feeder 2 have only two components each. Expect them to be the weak links.
#
# The system has run for 120 days and stops for its first break. The next mission lasts $L = 90$
# days. A *failure mode* is one way of failing, and every component has two, each with its own
# [Weibull life](ideas-hazard). Repairs act on the *maintainable* mode. Only replacement resets the
# *non-maintainable* one.

# %%
plant = pandey.two_mode_plant()

# %% tags=["hide-input"]
from maintopt.display import table
from maintopt.replication import Ledger, quoted

parts = units(plant)
rows = (
    {"component": name, "working": u.working, "age": u.age}
    | {"shape": u.life.shape, "scale": u.life.scale}
    | {"non-maint. shape": u.non_maintainable.shape, "non-maint. scale": u.non_maintainable.scale}
    for name, u in parts.items()
)
table(rows, "Pandey Table 3.1. The maintainable and the non-maintainable mode; times in days")

# %% [markdown]
# The non-maintainable scales are two to four times the maintainable ones, so most failures are of
# the kind that a repair can put off. Components 4, 10 and 14 have failed, and two of them are in
# the weak subsystems.
#
# The actions are those of [the previous page](binary.ipynb), with two levels of imperfect repair.
# Any work on a component also incurs its *fixed* cost and time, for setting up.

# %% tags=["hide-input"]
names = ["minimal repair", "repair 1", "repair 2", "replace"]
rows = (
    {"no.": c, "fixed cost": u.fixed_cost, "fixed time": u.fixed_time}
    | {
        f"{name} {what}": next((getattr(r, what) for r in u.repairs if r.name == name), None)
        for name in names
        for what in ("cost", "time")
    }
    for c, u in parts.items()
)
table(rows, "Pandey Table 3.1, continued. Costs in $1,000, and times in days")

# %% [markdown]
# Replacing everything would cost 624 and take 17.15 days. The budgets below are 400 or 500, and the
# breaks 7 or 13 days, so something must be left out.
#
# ## The model
#
# A component now needs two clocks. Its maintainable hazard $h_m$ runs on the effective age $B$. A
# repair multiplies $B$ by the age factor $b$, and $h_m$ by the hazard factor $a$,
# [as before](binary-factors), here with $p = 20$. Its non-maintainable hazard $h_n$ runs on the
# *calendar age* $A$, the running time since it was new.

# %% mystnb={"figure": {"caption": "Pandey Fig. 3.1. The two hazards of component 2, with repair 2 on day 120."}, "image": {"alt": "The maintainable hazard drops at the break; the other does not"}} tags=["hide-input"]
unit = parts["2"]
days, wear = (
    np.linspace(0, 210, 421),
    unit.after(unit.repair("repair 2"), Rule(residual_life="thesis")),
)
after = wear.factor * unit.life.hazard(np.maximum(wear.age + days - unit.age, 0))
lines = {"maintainable": np.where(days > unit.age, after, unit.life.hazard(days))}
lines["non-maintainable"] = unit.non_maintainable.hazard(days)
plots.curves(days, lines, xlabel="Time (days)", ylabel="Hazard before coupling (per day)")

# %% [markdown]
# The repair cuts one hazard, and the other climbs on as if nothing had happened.
#
# The modes are also *coupled*: a fatigued machine is harder on its belts. Let $H_n$ be the
# non-maintainable hazard accumulated since new. Following Castro {cite:p}`castro2009`, the thesis
# multiplies the maintainable hazard by $\mu^{H_n}$, where the *coupling* $\mu$ is at least 1. At
# $\mu = 1$ the modes are independent; the coal system has $\mu = 1.02$. At time $t$ into the
# mission, the whole hazard is
#
# $$
# \begin{aligned}
# h(t) = {} & a\, h_m(bB + t)\, \mu^{H_n(A + t)} \\
# & + h_n(A + t),
# \end{aligned}
# $$ (modes-hazard)
#
# and the component survives the mission with probability $R_i = \exp(-\int_0^L h(t)\, dt)$.
# (modes-readings)=
# ### How we read the thesis
#
# Four choices complete the model:
#
# - At this first break we take $A = B$, as if a failed component stopped ageing when it failed.
# - The hazard factor uses the exponent $m$, where the thesis's eq. 3.13 prints $1/m$
#   ([why](binary-forms)).
# - The cost ratio leaves out the fixed cost, and a failed component's minimal repair. The thesis's
#   eq. 3.10 keeps the first, and its eq. 3.13 both. But with the fixed cost in the ratio, the plan
#   of its Table 3.2 would give 0.9605, where it prints 0.9604.
# - The mean residual life, which sets $m$, now depends on both modes. The thesis's eq. 3.12 takes
#   the chance of reaching an age as $\exp(-\mu^{H_n} H_m - H_n)$, where $H_m$ is the accumulated
#   $h_m$. That is close to what {eq}`modes-hazard` implies, but not the same. We follow the thesis
#   on this page, with `Rule(residual_life="thesis")`. Exercise 1 tries the other.
#
# ### One component by hand
#
# Give component 2 its repair 2, which costs 20 against 35 for a replacement.
#
# 1. Its mean residual life is 157 days, so $m = 120/157 = 0.76$. The repair takes its effective age
#    to 41.7 days, with $a = 1.018$. Its calendar age stays 120.
# 2. Over 90 days the maintainable mode accumulates $(131.7/300)^{2.4} - (41.7/300)^{2.4}$, which is
#    0.130.
# 3. The other mode accumulates $(210/900)^2 - (120/900)^2 = 0.037$.
# 4. $H_n$ is so small that $\mu^{H_n}$ stays near 1.001 throughout.
# 5. The total is $1.018 \times 0.130 \times 1.001 + 0.037$, or 0.169, so
#    $R_2 = e^{-0.169} = 0.845$.

# %%
thesis = Rule(residual_life="thesis")
system = build(plant, mission_length=90, rule=thesis)
{action.name: round(action.reliability, 3) for action in units(system)["2"].actions}

# %% [markdown]
# The library agrees. Step 4 also tells us what to expect: at $\mu = 1.02$ the coupling hardly
# matters.
#
# (modes-constant)=
# ### Young or old?
#
# The thesis illustrates $m$ with a component whose maintainable mode has shape 1.5 and scale 300,
# and whose other mode has shape 1.3 and scale 100. It reports that this component is young
# ($m < 1$) at ages 50, 100 and 150, and old at 200 and 250.

# %% mystnb={"figure": {"caption": "Pandey Fig. 3.2. The characteristic constant, for two values of the non-maintainable scale."}, "image": {"alt": "Two rising curves; the lower crosses the line m = 1 between ages 150 and 200"}} tags=["hide-input"]
ages, constants = np.arange(50, 251, 50), {}
for scale in (100, 1000):
    lives = {
        "life": Weibull(shape=1.5, scale=300),
        "non_maintainable": Weibull(shape=1.3, scale=scale),
    }
    example = two_modes.Unit("example", repairs=[], coupling=1.02, **lives)
    constants[f"scale {scale}"] = example.characteristic_constant(Wear(ages, ages), thesis)
plots.curves(ages, constants, xlabel="Effective age (days)", ylabel="m", levels={"m = 1": 1})

# %% [markdown]
# With the printed scale of 100, the second mode cuts life so short that the component is old by
# day 100. A scale of 1000 crosses the line where the thesis says, and is in keeping with Table 3.1,
# so a zero was probably lost in print.
#
# (modes-plans)=
# ## The best plans
#
# The thesis solves four cases, with budgets of 400 or 500 and breaks of 7 or 13 days, or no limit.
# Its Table 3.4 allows only minimal repair and replacement, which is what `imperfect=False` gives.
# We solve each case exactly, and also evaluate the thesis's own plan.

# %%
basic = build(plant, mission_length=90, rule=thesis, imperfect=False)
best = {
    "3.2": mo.maximize_reliability(system, max_cost=400),
    "3.3": mo.maximize_reliability(system, max_cost=400, max_time=7),
    "3.4": mo.maximize_reliability(basic, max_cost=500, max_time=13),
    "3.5": mo.maximize_reliability(system, max_cost=500, max_time=13),
}
given = {key: mo.evaluate(system, pandey.published_plan(key), default="do nothing") for key in best}

# %% tags=["hide-input"]
ledger = Ledger("pandey", "published_two_modes")
columns = {
    "table": best,
    "printed": map(ledger.published, best),
    "its plan gives": [plan.reliability for plan in given.values()],
    "optimum": [plan.reliability for plan in best.values()],
    "optimum's cost": [plan.cost for plan in best.values()],
    "optimum's time": [plan.time for plan in best.values()],
}
digits = {"its plan gives": 5, "optimum": 5, "optimum's time": 2}
table(columns, "The thesis's reliabilities, its plans in our model, and our optima", digits=digits)

# %% [markdown]
# In three rows the thesis's plan gives the printed reliability, which shows that our model is the
# thesis's. Table 3.4 is the exception, and has the next section to itself. The optima are less than
# 0.001 above the thesis's plans, so its heuristic search came close.
#
# Compare the first two rows. Cutting the break to 7 days costs a percentage point, and leaves 150
# of the budget with no time to spend it in.


# %% tags=["hide-input"]
def work(key, name):
    """Our action for a component, with the thesis's in brackets where it is another."""
    ours, theirs = (p[key].actions[name].name.replace("do nothing", "–") for p in (best, given))
    return ours if ours == theirs else f"{ours} ({theirs})"


rows = ({"component": name} | {f"Table {key}": work(key, name) for key in best} for name in parts)
table(rows, "Our optimal actions, with the thesis's in brackets where they differ; – is no work")

# %% [markdown]
# Every plan replaces components 4, 9 and 10, in the weak subsystems. None touches 12 or 13, since
# conveyor 2 has four components to rely on. Our plans and the thesis's differ only over jobs that
# matter little.
#
# (The thesis lists each plan twice, by the actions' serial numbers in its Table 3.1 and by their
# kinds. In Table 3.5 the two lists disagree. We follow the numbers, which give its printed totals.)
#
# (modes-gain)=
# ## What imperfect repair gains
#
# The thesis sets 0.9626, with imperfect repairs, against 0.9268 without, and reports a gain of
# about 4%. But the plan that it prints beside 0.9268 evaluates to 0.96208. A simulation, which
# draws failures from the hazards, can tell which is right.

# %%
found = simulate.mission(plant, given["3.4"], mission_length=90, rule=thesis, runs=1_000_000)
print(f"Model {given['3.4'].reliability:.5f}, simulated {found}")

# %% [markdown]
# It supports the higher figure. The printed cost does not fit the plan either, 311 against 464,
# though the printed time does. We do not know how the two figures arose.
#
# Between the two optima, the gain at the thesis's budget of 500 is 0.0064 points. It could not be
# large: replacing *everything* gives only 0.96313, and replacements within that budget already
# reach 0.96254. Is imperfect repair worth more when money is short?

# %% mystnb={"figure": {"caption": "What imperfect repairs add to the best reliability, with a break of 13 days."}, "image": {"alt": "A jagged curve that is highest at small budgets and near zero at 500"}}
budgets, gain = range(25, 501, 25), {}
for cost in budgets:
    having = mo.maximize_reliability(system, max_cost=cost, max_time=13)
    lacking = mo.maximize_reliability(basic, max_cost=cost, max_time=13)
    gain[cost] = 100 * (having.reliability - lacking.reliability)
lines = {"gain": list(gain.values())}
plots.curves(budgets, lines, xlabel="Budget ($1,000)", ylabel="Gain (percentage points)")

# %% [markdown]
# The gain is largest on small budgets. At 50, about the price of one replacement, it is 1.3
# points. The curve is jagged because repairs use up what replacements leave over, and at some
# budgets that is next to nothing. So the thesis is right that imperfect repair can help, although
# its own budget is too generous to show it.
#
# (modes-resources)=
# ## More money, or more time?
#
# Look for the budget at which each length of break stops gaining.

# %% mystnb={"figure": {"caption": "Pandey Fig. 3.4. Best reliability against budget, for four lengths of break."}, "image": {"alt": "Four curves that start together and level off at different heights"}}
budgets, lines = (50, 100, 200, 300, 400), {}
for days in (3, 5, 7, 9):
    plans = [mo.maximize_reliability(system, max_cost=cost, max_time=days) for cost in budgets]
    lines[f"{days} days"] = [plan.reliability for plan in plans]
plots.curves(budgets, lines, xlabel="Budget ($1,000)", ylabel="Reliability")

# %% [markdown]
# Up to a budget of 100 the length of the break makes no difference. Beyond that, each break can
# absorb only so much money: with 3 days, a budget of 400 does no better than one of 200.
#
# The first 50 buys the most. With no work at all the reliability is 0.5389, because each weak
# subsystem hangs on one component.

# %%
mo.maximize_reliability(system, max_cost=50)

# %% [markdown]
# The best plan restarts components 4 and 10, and spends the rest on component 2. The thesis reports
# nearly the same reliability, 0.8772, but names another plan: repairs of components 6 and 8, for a
# cost of 42. That plan leaves 4 and 10 failed and evaluates to 0.5417, so it cannot be the one
# behind the figure.
#
# (modes-coupling)=
# ## The strength of the coupling
#
# Castro's model freezes $\mu^{H_n}$ at its value at the last break. The thesis argues that it
# should keep growing through the mission, as in {eq}`modes-hazard`. We compute both, and a third
# form that holds it at its value at the mission's end. The budget is 400, and the break 7 days.


# %% mystnb={"figure": {"caption": "Pandey Fig. 3.5. Best reliability against the coupling, in three forms."}, "image": {"alt": "Three curves that fall from one point; Castro's falls least"}}
def solve(plant, mu, when="current"):
    rule = Rule(residual_life="thesis", coupling=when)
    system = build(vary(plant, coupling=mu), mission_length=90, rule=rule)
    return mo.maximize_reliability(system, max_cost=400, max_time=7)


mus = (1, 5, 10, 15, 20)
forms = {"current": "growing", "start": "held at the start", "end": "held at the end"}
coupled = {(mu, when): solve(plant, mu, when) for mu in mus for when in forms}
lines = {forms[when]: [coupled[mu, when].reliability for mu in mus] for when in forms}
plots.curves(mus, lines, xlabel="Coupling μ", ylabel="Reliability")

# %% [markdown]
# The thesis's three conclusions all hold. Reliability falls as the coupling grows. Castro's form,
# held at the start, promises more than the thesis's, since it ignores the wear of the mission
# itself. And all fifteen points come from one plan, that of Table 3.3.
#
# The effect is mild, one point between $\mu = 1$ and $\mu = 20$, because no component's $H_n$
# reaches 0.2. The thesis gives the same reason, though it puts the fall at about 2%. It also shows
# that the coupling matters more if every non-maintainable scale is cut to 500.


# %% tags=["hide-input"]
def weakened(unit):
    return replace(unit, non_maintainable=replace(unit.non_maintainable, scale=500))


worn = {when: solve(transform(plant, weakened), 5, when).reliability for when in forms}
printed = {"current": ("mu 5", "scale 500"), "start": ("castro", None), "end": (None, None)}
rows = (
    {"coupling": forms[when]}
    | {"ours": coupled[5, when].reliability, "printed": usual and ledger.published(usual)}
    | {"ours, scales 500": worn[when], "printed, scales 500": weak and ledger.published(weak)}
    for when, (usual, weak) in printed.items()
)
table(rows, "Best reliability at μ = 5", digits=4)

# %% [markdown]
# Our figures are higher than the printed ones, and the last row suggests why. The thesis's 0.9429
# appears when the coupling is held at the end. So does its 0.9134 for a budget of 200 and 3 days:
# that form gives 0.913414, where the growing one gives 0.913488. Held at the end, the reliability
# also falls by 1.65 points over the range of $\mu$, nearer the thesis's 2%. Our guess is that the
# thesis's program took $\mu^{H_n}$ outside the integral, at its final value. No form gives its
# 0.9453 or its 0.8843.
#
# ## Published against computed

# %% tags=["hide-input"]
young = {label: int((m < 1).sum()) for label, m in constants.items()}
ledger.check("young", young["scale 100"], amended=young["scale 1000"])
for key in ("3.2", "3.3", "3.5"):
    ledger.optimum(key, best[key], given[key], of="reliability")
ledger.check("3.4", given["3.4"].reliability)
ledger.check("3.4 cost", given["3.4"].cost)
ledger.check("gain", gain[500])

short = {c: mo.maximize_reliability(system, max_cost=c, max_time=3) for c in (50, 100, 200)}
named = mo.evaluate(system, pandey.published_plan("cost 50"), default="do nothing")
held = build(plant, mission_length=90, rule=replace(thesis, coupling="end"))
held_200 = mo.maximize_reliability(held, max_cost=200, max_time=3).reliability
ledger.optimum("cost 50", short[50], of="reliability")
ledger.optimum("cost 100", short[100], of="reliability")
ledger.check("cost 50 plan", named.reliability)
ledger.optimum("cost 200", short[200], of="reliability", amended=held_200)

independent = build(vary(plant, coupling=1), mission_length=90, rule=thesis)
theirs = mo.evaluate(independent, pandey.published_plan("3.6"), default="do nothing")
ledger.optimum("3.6", coupled[1, "current"], theirs, of="reliability")
growing, start, end = (np.array(lines[label]) for label in forms.values())
ledger.check("mu 5", growing[1], amended=end[1])
ledger.check("fall", 100 * (growing[0] - growing[-1]), amended=100 * (end[0] - end[-1]))
ledger.check("castro", start[1])
ledger.check("scale 500", worn["current"])
chosen = {tuple(a.name for a in plan.actions.values()) for plan in [*coupled.values(), best["3.3"]]}
ledger.conclusion("lowers", "yes" if (np.diff(growing) < 0).all() else "no")
ledger.conclusion("optimistic", "yes" if (start > growing)[1:].all() else "no")
ledger.conclusion("same plan", "yes" if len(chosen) == 1 else "no")
ledger

# %% [markdown]
# No conclusion changes. Of the open differences, only Table 3.4 bears on an argument of the thesis.
# The front page defines [the verdicts](verdicts).
#
# ## What to take away
#
# - Spend first on failed components in the subsystems with the least redundancy.
# - Wear that cannot be maintained limits what any repair can do. In this young plant its coupling
#   changes the forecast a little, and the plan not at all.
# - Before you credit a method with a gain, compute the ceiling: the reliability with everything
#   new.
#
# The model takes $\mu$ as known, and it would be hard to estimate: failure records would have to
# say which mode caused each failure. The coupling acts only within a component, so one component's
# wear never harms its neighbour. The limits of [the binary model](binary.ipynb) apply too.
#
# ## Exercises
#
# **1.** Solve the case of Table 3.2 with the library's default rule, the mean residual life that
# {eq}`modes-hazard` implies. Does the thesis's approximation matter?

# %% tags=["hide-cell"]
sound = mo.maximize_reliability(build(plant, mission_length=90), max_cost=400)
print(f"{sound.reliability:.6f}, against {best['3.2'].reliability:.6f}")

# %% [markdown]
# :::{admonition} Why
# :class: dropdown
# Only in the sixth decimal. The two forms differ in how they apply $\mu^{H_n}$, which is close to 1
# here. They also affect only imperfect repairs, and this plan has just two.
# :::
#
# **2.** Which subsystem limits the reliability once everything is new? Each subsystem is in
# `system.parts`, and can be evaluated alone.

# %% tags=["hide-cell"]
renewed = [mo.evaluate(part, {}, default="replace").reliability for part in system.parts]
pd.DataFrame({"reliability": renewed}, index=list(titles)).round(4)

# %% [markdown]
# :::{admonition} Why
# :class: dropdown
# Feeder 2 carries most of the risk. It has only two components, and their shapes are close to 1, so
# they fail almost as readily when new as when old. Maintenance cannot mend that. A third component
# could.
# :::


# %% tags=["hide-input"]
# The numbers that the text quotes.
def with_fixed_cost(unit):
    extra = {"imperfect": unit.fixed_cost}
    return replace(
        unit, repairs=[replace(r, cost=r.cost + extra.get(r.kind, 0)) for r in unit.repairs]
    )


as_printed = build(transform(plant, with_fixed_cost), mission_length=90, rule=thesis)
quoted("0.9605", mo.evaluate(as_printed, given["3.2"].actions).reliability)
everything = mo.evaluate(system, {}, default="replace")
quoted("624", everything.cost)
quoted("17.15", everything.time)
quoted("0.96313", everything.reliability)
quoted("0.5389", mo.evaluate(system, {}, default="do nothing").reliability)
unit = parts["2"]
wear = unit.after(unit.repair("repair 2"), thesis)
quoted("157", unit.residual_life(unit.wear, thesis))
quoted("0.76", unit.characteristic_constant(rule=thesis))
quoted("41.7", wear.age)
quoted("131.7", wear.age + 90)
quoted("1.018", wear.factor)
quoted("0.130", unit.life.hazard_over(90, age=wear.age))
quoted("0.037", unit.non_maintainable.hazard_over(90, age=120))
quoted("1.001", unit.coupling ** unit.non_maintainable.cumulative_hazard(165))
quoted("0.169", unit.expected_failures(wear, 90))
quoted("150", 400 - best["3.3"].cost)
quoted("464", given["3.4"].cost)
quoted("0.0064", gain[500])
quoted("1.3", gain[50])
quoted("42", named.cost)
quoted("0.5417", named.reliability)
quoted("1.65", 100 * (end[0] - end[-1]))
quoted("0.913414", held_200)
quoted("0.913488", short[200].reliability)
assert gain[500] < 0.01
assert all(best[key].reliability - given[key].reliability < 0.001 for key in best)
assert all(u.non_maintainable.cumulative_hazard(u.age + 90) < 0.2 for u in parts.values())
assert 1 - renewed[3] > (1 - everything.reliability) / 2
