# %% [markdown]
# # Your own system
#
# You have a budget, a break, and more candidate jobs than either allows. This chapter goes from a spreadsheet
# to a plan that is proven to be the best. To install the library alone, run `pip install .` in a clone of the
# book's repository.
#
# ## From a spreadsheet to a plan
#
# Write out an example, and replace its rows with yours:
#
# ```console
# $ maintopt example actions --output plant.xlsx
# $ maintopt plan plant.xlsx --max-cost 90 --max-time 4
# ```
#
# The table has a row for each action that a component could get, including leaving it alone. The reliability is
# the chance that the component then survives the next mission. A subsystem works when `k` of its components do,
# and the plant needs every subsystem. [](../reference/tables.ipynb) describes each column.

# %%
import numpy as np
from scipy import stats

import maintopt as mo
from maintopt import cases, cli, plots, simulate, tables
from maintopt.display import table
from maintopt.lifetime import Weibull
from maintopt.models import imperfect_repair

path = cases.path("examples", "actions")
table(cases.records("examples", "actions"), "The example action table")

# %% [markdown]
# This is what the command prints. A limit *binds* if a better plan exists without it.

# %%
status = cli.main(["plan", str(path), "--max-cost", "90", "--max-time", "4"])

# %% [markdown]
# In Python, read the file (or a pandas DataFrame) and call the solver.

# %% mystnb={"figure": {"caption": "The example plant. Draw yours to check that the table says what you meant."}, "image": {"alt": "Two pumps in parallel, two out of three fans, and a valve"}}
system = tables.read_system(path)
plots.blocks(system, ["feed", "cooling", "outlet"])

# %%
plan = mo.maximize_reliability(system, max_cost=90, max_time=4)
plan

# %% [markdown]
# `tables.write_plan(plan, "plan.xlsx")` saves it. To ask the opposite question, give a reliability to reach.

# %%
mo.minimize_cost(system, min_reliability=0.9)

# %% [markdown]
# ## What would more budget, or a longer break, buy?
#
# The frontier holds every plan that no other beats on cost, time and reliability together.

# %% mystnb={"figure": {"caption": "The frontier of the example plant. The grey line is the best reliability for each budget."}, "image": {"alt": "Reliability rises quickly with cost, then levels off"}}
plots.frontier(mo.frontier(system), cost_unit="$1,000", time_unit="days")

# %% [markdown]
# A large plant has too many such plans to list. Solve for each budget of interest instead.

# %% mystnb={"figure": {"caption": "Best reliability against budget, for three lengths of break."}, "image": {"alt": "Three rising curves; the one for the shortest break levels off first"}}
budgets = range(20, 161, 10)
lines = {
    f"{days} days": [
        mo.maximize_reliability(system, max_cost=c, max_time=days).reliability for c in budgets
    ]
    for days in (2, 4, 6)
}
plots.curves(budgets, lines, xlabel="Budget ($1,000)", ylabel="Reliability")

# %% [markdown]
# ## When you know ages, not reliabilities
#
# A Weibull table gives each component's shape, scale and age, and the [imperfect-repair model](../pandey/binary.ipynb)
# works out what each action does. `maintopt example weibull` writes one, and `--mission-length` gives the mission in
# the unit of the ages.

# %%
records = cases.records("examples", "weibull")
table(
    ({k: v for k, v in row.items() if k not in ("k", "subsystem")} for row in records[:6]),
    "The pumps of the example Weibull table",
)

# %%
plant = tables.read_weibull_plant(cases.path("examples", "weibull"))
plan = mo.maximize_reliability(
    imperfect_repair.build(plant, mission_length=90), max_cost=90, max_time=4
)
plan

# %% [markdown]
# You can check any plan by simulation.

# %%
print(simulate.mission(plant, plan, mission_length=90))

# %% [markdown]
# ## Weibull parameters from your records
#
# Most records are *censored*: some units failed, and the rest were still running when you looked. Leaving the
# survivors out would make the life look too short. The records below are invented.

# %%
failed = [152, 208, 251, 290, 334, 371, 420, 515]
running = [180, 240, 300, 310, 365, 400]
lives = stats.CensoredData(uncensored=failed, right=running)
shape, _, scale = stats.weibull_min.fit(lives, floc=0)
life = Weibull(shape=shape, scale=scale)
print(f"Shape {shape:.2f}, scale {scale:.0f} days.")
print(f"Without the survivors, the scale would be {stats.weibull_min.fit(failed, floc=0)[2]:.0f}.")

# %% [markdown]
# Put the shape and scale in the table. A plan is optimal for the numbers that it is given, and eight failures pin
# them down only loosely, so solve again with other plausible values before you rely on it.
#
# ## Nested structures
#
# A table describes subsystems in series. In Python, blocks nest freely. Here either of two trains can feed a bank
# of fans, and each train needs both its pump and its motor.


# %%
def part(name, age, price):
    old, new = np.exp(-life.hazard_over(90, age=np.array([age, 0])))
    leave = mo.Action("leave", cost=0, time=0, reliability=old)
    return mo.Component(name, [leave, mo.Action("replace", cost=price, time=1, reliability=new)])


trains = [
    mo.Series(part(f"pump {n}", age, 40), part(f"motor {n}", 150, 25))
    for n, age in [(1, 300), (2, 220)]
]
fans = [part(f"fan {n}", 80 * n, 15) for n in (1, 2, 3)]
nested = mo.Series(mo.Parallel(*trains), mo.KOutOfN(2, *fans))
nested

# %%
mo.maximize_reliability(nested, max_cost=100)

# %% [markdown]
# If capacity matters, give each action a `performance` in place of a reliability, and pass a `demand`, as in
# [](../pandey/multistate.ipynb). For a long search, `time_limit=` returns the best plan so far with a bound, and
# `progress=True` reports on the way.
#
# ## Exercises
#
# **1.** Your colleague proposes to replace both pumps and nothing else. How does that compare with the best plan for
# the same money, in the first example?

# %% tags=["hide-cell"]
proposal = mo.evaluate(system, {"pump A": "replace", "pump B": "replace"}, default="leave")
best = mo.maximize_reliability(system, max_cost=proposal.cost)
print(f"{proposal.reliability:.5f}, against {best.reliability:.5f}")

# %% [markdown]
# **2.** Ask for a reliability of 0.99 within 4 days. What does the error tell you?

# %% tags=["hide-cell"]
try:
    mo.minimize_cost(system, min_reliability=0.99, max_time=4)
except mo.InfeasibleError as error:
    print(error)
