# %% [markdown]
# # Binary components
#
# A component either works or has failed. During a break it can be left alone, restarted by a minimal
# repair, partly renewed, or replaced. What mix gives the next mission its best chance? This is
# chapter 2 of the thesis {cite:p}`pandey2014`.
#
# **Verdict.** Every reliability reproduces, and every published plan is optimal. One equation is
# misprinted: the tables were computed with the exponent $m$ where eq. 2.11 has $1/m$.
#
# ## The model
#
# A new component has a Weibull life with scale $\alpha$ and shape $\beta$, so its cumulative hazard
# is $H(t) = (t/\alpha)^\beta$. At effective age $B$, its *characteristic constant* compares that age
# with its mean residual life (MRL):
#
# $$
# m = \frac{B}{\mathrm{MRL}}, \quad \mathrm{MRL} = \int_B^\infty e^{H(B) - H(t)}\, dt.
# $$ (binary-constant)
#
# A repair's *cost ratio* $r$ is its variable cost over the replacement cost. For a failed component,
# the cost of a minimal repair is taken off first. The repair multiplies the age by $b$ and the hazard
# by $a$:
#
# $$
# b = 1 - r^m, \qquad a = \frac{p}{p - 1 + r^m}.
# $$ (binary-effect)
#
# The constant $p$ caps $a$ at $p/(p-1)$. An old component, with a large $m$, gains little from a cheap
# repair. Doing nothing and minimal repair leave $a = b = 1$, and replacement gives $a = 1$, $b = 0$.
# A working component then survives a mission of length $L$ with probability
#
# $$
# R_i = e^{-a\,[H(bB + L) - H(bB)]}.
# $$ (binary-survival)
#
# A parallel subsystem fails only if all its components do, and the system needs every subsystem:
#
# $$
# R = \prod_{\text{subsystems}} \Big(1 - \prod_i (1 - R_i)\Big).
# $$ (binary-system)
#
# The plan maximises $R$, within a budget $C$ and a break of length $D$.

# %%
import numpy as np

import maintopt as mo
from maintopt import plots, simulate
from maintopt.cases import pandey
from maintopt.display import table
from maintopt.lifetime import Weibull
from maintopt.models import units, vary
from maintopt.models.imperfect_repair import DO_NOTHING, Rule, build, factors
from maintopt.replication import Ledger

plant, ledger = pandey.binary_plant(), Ledger("pandey", "published_binary")

# %% [markdown]
# ## The data
#
# The mission lasts 8 time units, and $p = 8$. The thesis gives no physical units.

# %% mystnb={"figure": {"caption": "Pandey Fig. 2.5. The system."}, "image": {"alt": "Two parallel pairs in series"}}
plots.blocks(plant, ["subsystem 1", "subsystem 2"])

# %%
rows = (
    {
        "component": name,
        "scale": u.life.scale,
        "shape": u.life.shape,
        "age": u.age,
        "working": u.working,
    }
    for name, u in units(plant).items()
)
table(rows, "Pandey Table 2.1. The components")

# %%
names = [repair.name for repair in units(plant)["3"].repairs[1:]]
rows = (
    {"action": name}
    | {
        c: f"{r.cost:g}, {r.time:g}"
        for c, u in units(plant).items()
        for r in u.repairs
        if r.name == name
    }
    for name in names[::-1]
)
table(rows, "Pandey Table 2.1, continued. Cost and time of each action, by component")

# %% [markdown]
# (binary-factors)=
# ## What a repair does

# %% mystnb={"figure": {"caption": "Pandey Fig. 2.1. The hybrid model, for component 4. Its best partial repair, at time 15, cuts the effective age but multiplies the hazard."}, "image": {"alt": "Hazard curves with and without a repair"}}
unit = units(plant)["4"]
time = np.linspace(0, 23, 461)
wear = unit.after(unit.repair("repair 4"))
after = wear.factor * unit.life.hazard(np.maximum(wear.age + time - unit.age, 0))
lines = {
    "repaired": np.where(time > unit.age, after, unit.life.hazard(time)),
    "left alone": unit.life.hazard(time),
}
plots.curves(time, lines, xlabel="Time (time units)", ylabel="Hazard (per time unit)")

# %% mystnb={"figure": {"caption": "Pandey Fig. 2.2. The characteristic constant, for scale 25 and shape 1.2."}, "image": {"alt": "A rising curve that passes 1 near age 20"}}
ages = np.linspace(0, 50, 101)
m = ages / Weibull(shape=1.2, scale=25).mean_residual_life(ages)
plots.curves(
    ages, {"m": m}, xlabel="Effective age (time units)", ylabel="Characteristic constant m"
)

# %% mystnb={"figure": {"caption": "Pandey Fig. 2.3. The age factor."}, "image": {"alt": "Curves falling from 1 to 0"}}
ratio = np.linspace(0, 1, 201)
effects = {f"m = {m}": factors(ratio, m, hazard_constant=5) for m in (0.4, 1, 2, 3)}
plots.curves(
    ratio, {k: b for k, (b, a) in effects.items()}, xlabel="Cost ratio r", ylabel="Age factor b"
)

# %% mystnb={"figure": {"caption": "Pandey Fig. 2.4. The hazard factor, for p = 5."}, "image": {"alt": "Curves falling from 1.25 to 1"}}
plots.curves(
    ratio, {k: a for k, (b, a) in effects.items()}, xlabel="Cost ratio r", ylabel="Hazard factor a"
)

# %%
for name, unit in units(plant).items():
    ledger.check(f"m{name}", unit.characteristic_constant())
    print(f"Component {name}: m = {unit.characteristic_constant():.3f}")

# %% [markdown]
# (binary-plans)=
# ## The best plans
#
# `build` turns each component's repairs into actions with a reliability, and the common solver does
# the rest. With 16 time units, everything is replaced.

# %%
system, basic = build(plant, mission_length=8), build(plant, mission_length=8, imperfect=False)
plan = mo.maximize_reliability(system, max_time=16)
ledger.optimum("time 16", plan, of="reliability")
plan

# %%
plans = {
    "2.2 imperfect": mo.maximize_reliability(system, max_time=9),
    "2.2 replacement": mo.maximize_reliability(basic, max_time=9),
    "2.3 imperfect": mo.maximize_reliability(system, max_time=9, max_cost=25),
    "2.3 replacement": mo.maximize_reliability(basic, max_time=9, max_cost=25),
}

# %%
rows = (
    {"table": key}
    | {c: a.name for c, a in p.actions.items()}
    | {"cost": p.cost, "time": p.time, "reliability": p.reliability}
    for key, p in plans.items()
)
table(
    rows,
    "Pandey Tables 2.2 (time 9) and 2.3 (time 9, cost 25)",
)

# %%
ages = {}
for key, plan in plans.items():
    given = mo.evaluate(system, pandey.published_plan(key), default=DO_NOTHING)
    ledger.optimum(key, plan, given, of="reliability")
    ages[key] = {c: u.after(u.repair(plan.actions[c].name)).age for c, u in units(plant).items()}
for key in ("2.2 imperfect 1", "2.2 imperfect 4", "2.3 imperfect 3", "2.3 replacement 3"):
    ledger.check(key, ages[key[:-2]][key[-1]])
table(({"table": key} | row for key, row in ages.items()), "Effective ages afterwards", digits=4)

# %% [markdown]
# A simulation that draws failures from the hazards agrees with the plan of Table 2.3.

# %%
plan = plans["2.3 imperfect"]
found = simulate.mission(plant, plan, mission_length=8, runs=1_000_000)
print(f"Model {plan.reliability:.5f}, simulated {found}")

# %% [markdown]
# (binary-sensitivity)=
# ## More money, or more time?
#
# A curve levels off once the break limits the plan, or once every component is replaced.

# %% mystnb={"figure": {"caption": "Pandey Fig. 2.6. Best reliability against budget, for five lengths of break."}, "image": {"alt": "Five rising curves that level off"}}
budgets = range(10, 61, 5)
lines = {
    f"time {time}": [
        mo.maximize_reliability(system, max_cost=c, max_time=time).reliability for c in budgets
    ]
    for time in (6, 7.5, 9, 12, 16)
}
ledger.optimum(
    "cost 25 time 6", mo.maximize_reliability(system, max_cost=25, max_time=6), of="reliability"
)
ledger.optimum("time 12", mo.maximize_reliability(system, max_time=12), of="reliability")
plots.curves(budgets, lines, xlabel="Budget (cost units)", ylabel="Reliability")

# %% [markdown]
# (binary-forms)=
# ## Other forms of the model
#
# The thesis compares its hybrid model with age reduction alone ($a = 1$) and hazard adjustment alone
# ($b = 0$). We add the exponent as eq. 2.11 prints it, $a = p/(p - 1 + r^{1/m})$.

# %%
rules = {effect: Rule(effect=effect) for effect in ("hybrid", "age", "hazard")}
rules["printed 1/m"] = Rule(exponent="1/m")
forms = {name: build(plant, mission_length=8, rule=rule) for name, rule in rules.items()}
loose = {n: mo.maximize_reliability(form, max_time=9) for n, form in forms.items()}
tight = {n: mo.maximize_reliability(form, max_time=9, max_cost=25) for n, form in forms.items()}

# %%
ledger.optimum("age", tight["age"], of="reliability")
ledger.optimum("hazard", tight["hazard"], of="reliability")
ledger.check("exponent", loose["printed 1/m"].reliability)
columns = {
    "form": rules,
    "time 9": [plan.reliability for plan in loose.values()],
    "time 9, cost 25": [plan.reliability for plan in tight.values()],
}
table(columns, "Best reliability under each form", digits=5)

# %% [markdown]
# Only $m$ gives the published 0.7969 and 0.7293. It is also what the thesis's prose describes, a
# hazard factor that grows with age, so the library uses it by default.
#
# ## Published against computed

# %%
ledger

# %% [markdown]
# ## Exercises
#
# **1.** What is the cheapest plan with a reliability of at least 0.8?

# %% tags=["hide-cell"]
mo.minimize_cost(system, min_reliability=0.8)

# %% [markdown]
# **2.** With $p = 2$, a poor repair can double the hazard. Are partial repairs still worth making in
# a break of 9?

# %% tags=["hide-cell"]
mo.maximize_reliability(build(vary(plant, hazard_constant=2), mission_length=8), max_time=9)
