# %% [markdown]
# # Differential evolution
#
# The thesis {cite:p}`pandey2014` solves every study by differential evolution, which gives no measure of how close it
# comes. With proven optima in hand, we can measure that.
#
# **Verdict.** With a large population, the method usually finds the optimum of these small systems. With a
# small one it often does not, and nothing in its output tells the two cases apart.
#
# ## The method
#
# A candidate plan is a vector $x$ with one action number for each component. In each generation, every
# candidate meets a challenger built from the best candidate so far and two others, picked at random:
#
# $$
# x' = x_{\text{best}} + F\,(x_1 - x_2).
# $$ (evolution-mutant)
#
# The challenger takes each entry from $x'$ with a fixed probability, and otherwise from the candidate. The
# better of the two survives. This is appendix A of the thesis, and SciPy's strategy `best1bin`. The thesis
# does not give its settings, so we keep SciPy's for $F$ and the crossover, and rank any plan that breaks a
# limit below all that do not. The rates below are therefore those of our set-up, not of the thesis's runs.

# %%
from functools import partial

import maintopt as mo
from maintopt.cases import pandey
from maintopt.display import table
from maintopt.models import imperfect_repair, multistate

rule = imperfect_repair.Rule(residual_life="thesis")
binary = imperfect_repair.build(pandey.binary_plant(), mission_length=8)
modes = imperfect_repair.build(pandey.two_mode_plant(), mission_length=90, rule=rule)
states = multistate.build(pandey.multistate_plant(), mission_length=0.5)

# %% [markdown]
# It takes the same systems and limits as the exact solver. Its plan is never marked optimal, and its bound is
# only the reliability with every component at its best.

# %%
mo.differential_evolution(binary, max_cost=25, max_time=9, seed=0)

# %% [markdown]
# ## How often it reaches the optimum
#
# We run ten seeds on each problem, with SciPy's usual 15 candidates for each component, and with 2.

# %%
problems = {
    "Table 2.3": (binary, {"max_cost": 25, "max_time": 9}),
    "Table 3.2": (modes, {"max_cost": 400}),
    "Table 3.3": (modes, {"max_cost": 400, "max_time": 7}),
    "Table 3.5": (modes, {"max_cost": 500, "max_time": 13}),
    "Table 5.6": (states, {"max_cost": 100, "max_time": 10, "demand": 50}),
}

# %%
rows = []
for name, (system, limits) in problems.items():
    best = mo.maximize_reliability(system, **limits).reliability
    for size in (15, 2):
        evolve = partial(mo.differential_evolution, system, population=size, **limits)
        found = [evolve(seed=seed).reliability for seed in range(10)]
        hits = {"optimal, of 10": sum(best - value < 1e-10 for value in found)}
        spread = {"worst run": min(found), "optimum": best}
        rows.append({"problem": name, "population": size} | hits | spread)
table(rows, digits=5)

# %% [markdown]
# The thesis reports 3,150 seconds for Table 5.6, on the hardware of its day. [The benchmarks](method-speed)
# compare the two methods on one machine.
#
# ## Exercises
#
# **1.** How good is the plan for Table 3.2 after 5, 20 and 80 generations?

# %% tags=["hide-cell"]
rows = (
    {
        "generations": n,
        "reliability": mo.differential_evolution(modes, max_cost=400, generations=n).reliability,
    }
    for n in (5, 20, 80)
)
table(rows, digits=5)

# %% [markdown]
# **2.** With a population of 2, does the best of ten seeds reach the optimum of Table 3.2?

# %% tags=["hide-cell"]
found = max(
    mo.differential_evolution(modes, max_cost=400, population=2, seed=s).reliability
    for s in range(10)
)
print(f"{found:.5f}, against {mo.maximize_reliability(modes, max_cost=400).reliability:.5f}")
