# %% [markdown]
# # Two failure modes
#
# Maintenance can undo some wear, such as a loose belt, but not all, such as fatigue in the frame. The
# second kind also speeds up the first. Chapter 3 of the thesis {cite:p}`pandey2014` plans one break of
# a coal transport system with both.
#
# **Verdict.** The model reproduces, but the main conclusion does not. At the thesis's budget, **imperfect maintenance gains
# under 0.01 points of reliability, not 4%**, because the figure that it was compared with is too low.
# Several published plans can also be bettered slightly.
#
# ## The model
#
# Each component has two Weibull hazards: $h_m$, which is maintainable, and $h_n$, which is not. A
# repair changes the effective age to $bB$ and multiplies $h_m$ by $a$, as in {eq}`binary-effect`. The
# calendar age $A$ is reset only by replacement. At time $t$ into the mission, the hazard is
#
# $$
# h(t) = a\, h_m(bB + t)\, \mu^{H_n(A + t)} + h_n(A + t),
# $$ (modes-hazard)
#
# where $H_n$ is the cumulative form of $h_n$. The coupling $\mu \ge 1$ says how strongly the second mode
# drives the first. The component survives with probability
#
# $$
# R_i = \exp\Big(-\int_0^L h(t)\, dt\Big).
# $$ (modes-survival)
#
# For the mean residual life in $m$, the thesis's eq. 3.12 uses the survival function
# $\exp(-\mu^{H_n} H_m - H_n)$, which is not quite the one that {eq}`modes-hazard` implies. The library
# uses the implied one by default. This page uses the thesis's, and the first exercise shows how little
# that matters.

# %%
from dataclasses import replace

import numpy as np

import maintopt as mo
from maintopt import cases, plots, simulate
from maintopt.cases import pandey
from maintopt.display import table
from maintopt.lifetime import Weibull
from maintopt.models import transform, two_modes, units, vary
from maintopt.models.imperfect_repair import DO_NOTHING, Rule, Wear, build
from maintopt.replication import Ledger

plant, ledger = pandey.two_mode_plant(), Ledger("pandey", "published_two_modes")
thesis = Rule(residual_life="thesis")

# %% [markdown]
# (coal-system)=
# ## The coal system
#
# Five subsystems in series carry coal from a bin to a boiler. This study and the next two share the
# structure, which we take from the thesis's Table 5.2. Costs are in \$1,000, and times in days.

# %% mystnb={"figure": {"caption": "Pandey Figs 3.3, 4.3 and 5.5. The coal transport system."}, "image": {"alt": "Five parallel groups of 3, 2, 3, 2 and 4 components in series"}}
titles = dict.fromkeys(row["subsystem"] for row in cases.records("pandey", "coal_structure"))
plots.blocks(plant, list(titles))

# %% [markdown]
# The next mission lasts 90 days, with $p = 20$ and $\mu = 1.02$. This is the first break, so we take
# each calendar age to equal the effective age, as if a failed component stopped ageing when it failed.

# %%
rows = (
    {"component": name, "working": u.working, "age": u.age}
    | {"maintainable": f"{u.life.shape:g}, {u.life.scale:g}"}
    | {"non-maintainable": f"{u.non_maintainable.shape:g}, {u.non_maintainable.scale:g}"}
    for name, u in units(plant).items()
)
table(rows, "Pandey Table 3.1. The components, with each mode's shape and scale")

# %%
rows = (
    {"component": name, "fixed": f"{u.fixed_cost:g}, {u.fixed_time:g}"}
    | {r.name: f"{r.cost:g}, {r.time:g}" for r in u.repairs[:0:-1]}
    for name, u in units(plant).items()
)
table(rows, "Pandey Table 3.1, continued. Cost and time of each action")

# %% mystnb={"figure": {"caption": "Pandey Fig. 3.1. A partial repair of component 2, on day 120, acts on its maintainable hazard alone."}, "image": {"alt": "The maintainable hazard drops at the break; the other does not"}}
unit = units(plant)["2"]
days, wear = np.linspace(0, 210, 421), unit.after(unit.repair("repair 2"), thesis)
after = wear.factor * unit.life.hazard(np.maximum(wear.age + days - unit.age, 0))
lines = {"maintainable": np.where(days > unit.age, after, unit.life.hazard(days))}
lines["non-maintainable"] = unit.non_maintainable.hazard(days)
plots.curves(days, lines, xlabel="Time (days)", ylabel="Hazard before coupling (per day)")

# %% [markdown]
# (modes-constant)=
# ## The characteristic constant
#
# The text says that the example component has $m < 1$ at ages 50, 100 and 150, and $m > 1$ at 200 and
# 250. That holds with a non-maintainable scale of 1000, but not with the printed 100.

# %% mystnb={"figure": {"caption": "Pandey Fig. 3.2. The characteristic constant, for two values of the non-maintainable scale."}, "image": {"alt": "Two rising curves; the lower passes 1 between ages 150 and 200"}}
ages, lines = np.arange(50, 251, 50), {}
for scale in (100, 1000):
    modes = {
        "life": Weibull(shape=1.5, scale=300),
        "non_maintainable": Weibull(shape=1.3, scale=scale),
    }
    example = two_modes.Unit("example", repairs=[], coupling=1.02, **modes)
    lines[f"scale {scale}"] = example.characteristic_constant(Wear(ages, ages), thesis)
ledger.check("young", ", ".join(map(str, ages[lines["scale 100"] < 1])))
plots.curves(ages, lines, xlabel="Effective age (days)", ylabel="Characteristic constant m")

# %% [markdown]
# (modes-plans)=
# ## The best plans
#
# We read the published plans from their action numbers. In Table 3.5, the labels beside those numbers do
# not all agree with them.

# %%
system = build(plant, mission_length=90, rule=thesis)
basic = build(plant, mission_length=90, rule=thesis, imperfect=False)
best = {
    "3.2": mo.maximize_reliability(system, max_cost=400),
    "3.3": mo.maximize_reliability(system, max_cost=400, max_time=7),
    "3.4": mo.maximize_reliability(basic, max_cost=500, max_time=13),
    "3.5": mo.maximize_reliability(system, max_cost=500, max_time=13),
}
given = {key: mo.evaluate(system, pandey.published_plan(key), default=DO_NOTHING) for key in best}

# %%
rows = []
for key in best:
    ledger.optimum(key, best[key], given[key], of="reliability")
    for name, plan in {"published plan": given[key], "proven optimum": best[key]}.items():
        figures = {"cost": plan.cost, "time": plan.time, "reliability": plan.reliability}
        rows.append({"table": key, "plan": name} | figures)
ledger.check("3.4 cost", given["3.4"].cost)
table(rows, "Pandey Tables 3.2 to 3.5")


# %%
def work(key, name):
    """Our action for a component, with the thesis's in brackets where it is another."""
    ours, theirs = (
        plans[key].actions[name].name.replace(DO_NOTHING, "–") for plans in (best, given)
    )
    return ours if ours == theirs else f"{ours} ({theirs})"


rows = (
    {"component": name} | {f"Table {key}": work(key, name) for key in best} for name in units(plant)
)
table(rows, "The optimal actions; the published ones are in brackets where they differ")

# %% [markdown]
# (modes-gain)=
# ## What imperfect maintenance gains
#
# The thesis compares 0.9626, with imperfect repairs (Table 3.5), against 0.9268 without (Table 3.4). But
# the plan in Table 3.4 evaluates to 0.96208, and the best plan without imperfect repairs is better
# still. A budget of 500 already pays to replace nearly everything that matters. On a very tight budget
# imperfect repairs do help, as the second exercise shows.

# %%
having, lacking = best["3.5"].reliability, best["3.4"].reliability
ledger.check("gain", 100 * (having - lacking))
print(f"{having:.5f} against {lacking:.5f}: a gain of {100 * (having - lacking):.4f} points.")

# %% [markdown]
# Simulating the published plan of Table 3.4 settles which figure is right.

# %%
found = simulate.mission(plant, given["3.4"], mission_length=90, rule=thesis, runs=1_000_000)
print(
    f"Published {ledger.published('3.4')}, model {given['3.4'].reliability:.5f}, simulated {found}"
)

# %% [markdown]
# (modes-resources)=
# ## More money, or more time?

# %% mystnb={"figure": {"caption": "Pandey Fig. 3.4. Best reliability against budget, for four lengths of break."}, "image": {"alt": "Four curves that start together and level off at different heights"}}
budgets, breaks = (50, 100, 200, 300, 400), (3, 5, 7, 9)
sweep = {
    (c, d): mo.maximize_reliability(system, max_cost=c, max_time=d) for c in budgets for d in breaks
}
for budget in (50, 100, 200):
    ledger.optimum(f"cost {budget}", sweep[budget, 3], of="reliability")
lines = {f"{d} days": [sweep[c, d].reliability for c in budgets] for d in breaks}
plots.curves(budgets, lines, xlabel="Budget ($1,000)", ylabel="Reliability")

# %% [markdown]
# (modes-coupling)=
# ## The strength of the coupling
#
# The thesis builds on a model by Castro, which freezes $\mu^{H_n}$ at the last break. We plot that
# beside {eq}`modes-hazard`, and beside a third form that holds it at the mission's end.


# %% mystnb={"figure": {"caption": "Pandey Fig. 3.5. Best reliability against the coupling, with a budget of 400 and a break of 7 days."}, "image": {"alt": "Three falling curves"}}
def solve(plant, mu, when="current"):
    system = build(vary(plant, coupling=mu), mission_length=90, rule=replace(thesis, coupling=when))
    return mo.maximize_reliability(system, max_cost=400, max_time=7)


mus, forms = (
    (1, 5, 10, 15, 20),
    {"current": "integrated", "start": "held at the start", "end": "held at the end"},
)
lines = {label: [solve(plant, mu, when).reliability for mu in mus] for when, label in forms.items()}
plots.curves(mus, lines, xlabel="Coupling μ", ylabel="Reliability")

# %% [markdown]
# The thesis quotes 0.9429 at $\mu = 5$, 0.9453 with Castro's form, and 0.8843 when every
# non-maintainable scale is 500. Only the first appears below, and in the form held at the end.


# %%
def weakened(unit):
    return replace(unit, non_maintainable=replace(unit.non_maintainable, scale=500))


usual = {when: solve(plant, 5, when).reliability for when in forms}
worn = {when: solve(transform(plant, weakened), 5, when).reliability for when in forms}
columns = {"coupling": forms.values(), "Table 3.1": usual.values(), "scales of 500": worn.values()}
table(columns, "Best reliability at μ = 5", digits=5)

# %%
ledger.check("mu 5", usual["current"])
ledger.check("castro", usual["start"])
ledger.check("scale 500", worn["current"])
independent = build(vary(plant, coupling=1), mission_length=90, rule=thesis)
published = mo.evaluate(independent, pandey.published_plan("3.6"), default=DO_NOTHING)
ledger.optimum("3.6", solve(plant, 1), published, of="reliability")
print(
    "Pandey Table 3.6. At μ = 1, the published plan is the optimum:",
    published.actions == solve(plant, 1).actions,
)

# %% [markdown]
# ## Published against computed

# %%
ledger

# %% [markdown]
# ## Exercises
#
# **1.** Solve Table 3.2 with the library's default, the mean residual life that the hazard implies.

# %% tags=["hide-cell"]
sound = mo.maximize_reliability(build(plant, mission_length=90), max_cost=400)
print(f"{sound.reliability:.6f}, against {best['3.2'].reliability:.6f}")

# %% [markdown]
# **2.** Does imperfect repair matter more when money is short? Compare the two systems at smaller
# budgets.

# %% tags=["hide-cell"]
rows = (
    {"budget": c}
    | {
        n: mo.maximize_reliability(s, max_cost=c).reliability
        for n, s in {"with": system, "without": basic}.items()
    }
    for c in (50, 100, 150, 200, 300)
)
table(rows, digits=5)
