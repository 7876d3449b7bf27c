# %% [markdown]
# # How many repairs before an engine is replaced?
#
# Each repair leaves an engine a little weaker, and takes a little longer than the last. After how
# many runs should it be replaced? Deng, Liu, Huang and Hao {cite:p}`deng` choose the number that
# earns the most for each year.
#
# **Verdict.** The reliability model reproduces, but the published optimum does not follow from the
# printed data. The paper finds six runs, at 4.721 thousand a year. We find five or seven runs, at
# 55 to 72 thousand a year, depending on a rule that the paper leaves unstated. Simulation agrees
# with our figures.
#
# ## The model
#
# Component $i$ starts each run in its best state, and falls from state $s$ to a lower state $s'$ at
# a rate $\lambda_{ss'}(t)$ that grows with its age $t$. Its state probabilities follow
#
# $$
# \dot p_s = \sum_{s' > s} \lambda_{s's}(t)\, p_{s'} - p_s \sum_{s' < s} \lambda_{ss'}(t).
# $$ (deng-chain)
#
# Each state has a capacity $g$. Capacities add in parallel, and the least one rules in series.
# Combining the components' distributions by these two rules, the method of the universal generating
# function (UGF), gives the distribution of the system's capacity $G(t)$. A run ends when $G$ falls
# below the demand $w$. With $R(t) = \Pr(G(t) \ge w)$, the run's mean length and output are
#
# $$
# \begin{aligned}
# X &= \int_0^\infty R(t)\, dt \\
# O &= \int_0^\infty \sum_{g \ge w} g \Pr(G(t) = g)\, dt.
# \end{aligned}
# $$ (deng-run)
#
# Repair is a quasi-renewal process. In run $k$, a component's life is scaled by
# $\sigma = u_i^{k-1}$, so a rate becomes $\lambda(t/\sigma)/\sigma$, and its repair time is scaled
# by $v_i^{k-1}$. (The paper writes $\alpha$ and $\beta$ for $u$ and $v$.) Let $Y$ be the total time
# of the first $K - 1$ repairs, and $Z$ the time to replace. Replacing after run $K$ then earns, for
# each year,
#
# $$
# Q(K) = \frac{c_w \sum_{k} O_k - c_f Y - c_{rw} Z - c_r}{\sum_{k} X_k + Y + Z}.
# $$ (deng-benefit)
#
# Here $c_w$ is the value of output, $c_f$ and $c_{rw}$ are the costs of a year under repair and
# under replacement, and $c_r$ is the price of a new engine.

# %%
from dataclasses import replace
from itertools import product

import numpy as np

from maintopt import cases, plots, simulate
from maintopt.cases import deng
from maintopt.display import table
from maintopt.models import quasi_renewal, units, vary
from maintopt.replication import Ledger

engine, economics, demand, ledger = deng.engine(), deng.economics(), deng.demand(), Ledger("deng")

# %% [markdown]
# ## The data
#
# Time is in years, and money in thousands. The engine has failed when it delivers less than 0.55 of
# its full output. We number states from 0, where the paper starts at 1.

# %% mystnb={"figure": {"caption": "Deng Fig. 3. The engine's reliability block diagram."}, "image": {"alt": "A and B in series with C and D in parallel"}}
plots.blocks(engine, ["nozzle", "compressor", "combustion chamber"])

# %% mystnb={"figure": {"caption": "Deng Figs 2 and 4, and Table 1. Each component's states, capacities and yearly rates at age t."}, "image": {"alt": "State diagrams of the four components"}}
plots.degradation(list(units(engine).values()))

# %%
table(
    cases.records("deng", "engine"),
    "Deng Tables 1 and 3. The factors u and v, and the first repair's time",
)

# %%
table(
    ({"quantity": name.replace("_", " "), "value": x} for name, x in vars(economics).items()),
    "Deng Table 3. Money and replacement",
)

# %% [markdown]
# (deng-table-2)=
# ## The first run
#
# The paper's Table 2 gives a formula for the probability of each output level. We type those in,
# and compare them with the library's general UGF, which knows nothing of this engine.

# %%
times = np.linspace(0, 2, 81)
(a0, a1, a2), (b0, b1), (c0, c1), (d0, d1) = (
    u.probabilities(times) for u in units(engine).values()
)
printed = {
    0: b0 + a0 * b1 + (a2 + a1) * b1 * c0 * d0,
    0.45: (a2 + a1) * b1 * c1 * d0,
    0.55: (a2 + a1) * b1 * c0 * d1,
    0.6: a1 * b1 * c1 * d1,
    1: a2 * b1 * c1 * d1,
}

# %%
general = quasi_renewal.performance(engine, times)
agree = {
    level: bool(np.allclose(general[level], printed[level], rtol=0, atol=1e-12))
    for level in general
}
ledger.check("levels", ", ".join(f"{level:g}" for level in general))
ledger.check("formulas", sum(agree.values()))
rows = (
    {"output": f"{x:g}", "UGF": p[20], "formula": printed[x][20], "agree throughout": agree[x]}
    for x, p in general.items()
)
table(rows, f"Deng Table 2. Probability of each output level after {times[20]} years", digits=5)

# %% [markdown]
# ## Later runs
#
# Runs shorten, and repairs lengthen.

# %% mystnb={"figure": {"caption": "Reliability during the first, third and sixth runs."}, "image": {"alt": "Three falling curves, steepest for the sixth run"}}
lines = {
    f"run {k}": quasi_renewal.reliability(engine, times, demand=demand, cycle=k) for k in (1, 3, 6)
}
plots.curves(times, lines, xlabel="Time into the run (years)", ylabel="Reliability")

# %%
runs = quasi_renewal.cycles(engine, demand=demand, count=12)
rows = (
    {"run": k, "mean length X": run.up_time, "output O": run.output}
    | {f"ended by {name}": share for name, share in run.causes.items()}
    for k, run in enumerate(runs[:6], 1)
)
table(rows, "The first six runs, and the chance that each component ends them", digits=5)

# %% mystnb={"figure": {"caption": "Deng Fig. 1. A life of six runs, drawn to scale, with the components' repair times summed."}, "image": {"alt": "Timeline of shortening runs and lengthening repairs"}}
spans = []
for run in runs[:6]:
    spans += [("running", run.up_time), ("repair", sum(run.repair_times.values()))]
spans[-1] = ("replacement", economics.replacement_time)
plots.timeline(spans, xlabel="Time (years)")

# %% [markdown]
# (deng-readings)=
# ## The benefit rate
#
# Equation {eq}`deng-benefit` needs the *system's* repair time, and the paper gives only the four
# components'. The system's could be their sum, the longest, or that of the component that caused
# the failure. We try all three.

# %% mystnb={"figure": {"caption": "Deng Fig. 5. Benefit rate against the number of runs, under three readings. The paper reports 4.721 at K = 6."}, "image": {"alt": "Three curves that peak between 55 and 73, at five or seven runs"}}
rules = ("sum", "longest", "cause")
readings = {rule: quasi_renewal.benefit(runs, economics, repair=rule) for rule in rules}
lines = {rule: reading.rates for rule, reading in readings.items()}
plots.curves(
    range(1, 13), lines, xlabel="Runs before replacement, K", ylabel="Q (thousands a year)"
)

# %%
for rule, reading in readings.items():
    ledger.check(f"best {rule}", reading.best)
    print(f"{rule:8} {reading}; Q(6) = {reading.rates[5]:.2f}")

# %% [markdown]
# The gap to 4.721 is a factor of more than ten. To see whether a plausible slip would explain it,
# we also swap the costs $c_f$ and $c_{rw}$, read the price $c_r$ as a yearly rate during
# replacement, and try the other demands that the output levels allow.

# %%
money = {
    "as printed": economics,
    "rates swapped": replace(
        economics,
        repair_cost_rate=economics.replacement_cost_rate,
        replacement_cost_rate=economics.repair_cost_rate,
    ),
    "price as a rate": replace(
        economics, replacement_cost=0, replacement_cost_rate=economics.replacement_cost
    ),
}
others = {w: quasi_renewal.cycles(engine, demand=w, count=6) for w in (0.45, 0.55, 0.6, 1)}
rows = [
    {"demand": f"{w:g}", "costs": name}
    | {rule: quasi_renewal.benefit(others[w], money[name], repair=rule).rates[5] for rule in rules}
    for w, name in product(others, money)
]
table(rows, "Q(6) under other readings", digits=2)

# %%
tried = [row[rule] for row in rows for rule in rules]
why = f"Over {len(tried)} readings of the data, Q(6) is never below {min(tried):.2f}."
ledger.check("rate", readings["sum"].rates[5], why)
print(why, f"The nearest to 47.21 is {min(tried, key=lambda q: abs(q - 47.21)):.2f}.")

# %% [markdown]
# So a misplaced decimal point, which would make the figure 47.21, does not fit either. Our guess is
# that the published curve was computed from other data than the paper prints.
#
# ## A check by simulation
#
# The simulator draws every change of state from the rates, and shares no probability code with the
# model. Each interval holds our value, and is far from the published one.

# %%
rows = []
for rule, reading in readings.items():
    found = simulate.life_cycle(engine, economics, demand=demand, cycles=6, repair=rule)
    interval = {"simulated": found.value, "low": found.low, "high": found.high}
    rows.append({"repair time": rule, "model": reading.rates[5]} | interval)
table(rows, "Q(6) over 100,000 simulated lives, with 99.9% intervals", digits=2)

# %% [markdown]
# ## Published against computed

# %%
ledger

# %% [markdown]
# ## Exercises
#
# **1.** If a new engine cost half as much again, how many runs would be best, with the repair times
# summed?

# %% tags=["hide-cell"]
dear = replace(economics, replacement_cost=1.5 * economics.replacement_cost)
print(quasi_renewal.benefit(runs, dear, repair="sum"))

# %% [markdown]
# **2.** Make every repair perfect, with $u = v = 1$. What does the search over $K$ report?

# %% tags=["hide-cell"]
ageless = quasi_renewal.cycles(
    vary(engine, life_factor=1, repair_factor=1), demand=demand, count=12
)
print(quasi_renewal.benefit(ageless, economics, repair="sum"))
