# %% [markdown]
# # Why the plans are optimal
#
# A plant of 1,000 components with five actions each has about $10^{699}$ plans. This page explains how the library
# proves one of them best without looking at the rest, how fast it is, and where it stops.
#
# ## From a plant to a menu
#
# Reliabilities multiply along a series, so the *loss*, $\ell = -\ln R$, adds up, as cost and time do. A *pattern* is
# one way to choose the actions within a subsystem. The problem is to take one pattern from each subsystem, with the
# least total loss, within a budget $C$ and a break $D$.
#
# Inside a nested block, patterns are built up a part at a time. One that is no cheaper, no quicker and no more
# reliable than another can be dropped, since swapping it for the other never makes a plan worse. This *Pareto
# dominance*, applied to the whole system, is all that `frontier` needs.
#
# ## Prices give a bound
#
# Put a price $\pi_c \ge 0$ on money and $\pi_d \ge 0$ on time. A pattern's priced value is
# $\ell + \pi_c c + \pi_d d$. Its *reduced cost* $\delta$ is the amount by which that exceeds the lowest value in its
# subsystem. Add up those lowest values, subtract $\pi_c C + \pi_d D$, and call the result $\ell_0$. Then any plan with
# total cost $c$ and time $d$ has
#
# $$
# \ell = \ell_0 + \sum \delta + \pi_c (C - c) + \pi_d (D - d).
# $$ (method-identity)
#
# For a plan within the limits, no term after $\ell_0$ is negative. So $\ell_0$ is a lower bound, and **a plan within a
# gap $\gamma$ of the bound uses no pattern with $\delta > \gamma$**. This is true for any prices. Good prices, which
# column generation finds, only make the bound tighter.
#
# ## A worked example
#
# Three components are in series, and the budget is 9.

# %%
from math import log

import maintopt as mo
from maintopt.display import table

# %%
offers = {  # each action's cost and reliability
    "pump": [(0, 0.70), (3, 0.90), (8, 0.95)],
    "fan": [(0, 0.80), (4, 0.93), (7, 0.96)],
    "valve": [(0, 0.90), (3, 0.98), (6, 0.99)],
}
price, budget = 0.0284, 9
lowest = {name: min(price * c - log(r) for c, r in actions) for name, actions in offers.items()}
bound = sum(lowest.values()) - price * budget

# %%
rows = (
    {"component": n, "cost": c, "reliability": r, "reduced cost": price * c - log(r) - lowest[n]}
    for n, actions in offers.items()
    for c, r in actions
)
table(rows, f"At a price of {price}, the bound on the loss is {bound:.4f}", digits=5)

# %% [markdown]
# The actions with no reduced cost make a plan that costs 7. It leaves 2 of the budget unused, so by
# {eq}`method-identity` it lies $2 \times 0.0284 = 0.0568$ above the bound. A better plan could use only actions whose
# reduced cost is below that. This rules out everything for the pump but its first repair, and leaves six plans of the
# 27 to check. None within the budget is better, and the solver agrees.

# %%
parts = [
    mo.Component(name, [mo.Action(f"spend {c}", cost=c, reliability=r) for c, r in actions])
    for name, actions in offers.items()
]
plan = mo.maximize_reliability(mo.Series(*parts), max_cost=budget)
print(f"Its loss is {-plan.log_reliability - bound:.4f} above the bound.")
plan

# %% [markdown]
# ## The search
#
# In a large plant the gap is tiny beside a typical reduced cost, so nearly every subsystem is left with one pattern.
#
# 1. Choose a small trial gap, and drop every pattern whose reduced cost exceeds it.
# 2. Split the undecided subsystems into two halves. Enumerate each half by dynamic programming, dropping partial plans
#    that are dominated or already past the gap.
# 3. Join the halves where, together, they nearly fill the limits.
# 4. If the best plan found is within the gap, it is optimal. If not, widen the gap and repeat.
#
# `minimize_cost` is the same search with the roles of cost and loss exchanged. Two cases need more:
#
# - **Many ties**, as with identical subsystems, leave too much undecided. The search then hands over to HiGHS, with
#   identical subsystems counted together, and checks every plan that comes back against the limits.
# - **A wide subsystem**, such as 15 out of 20, has too many patterns to list. A beam search lists its best-priced ones,
#   and reports a cutoff below which none is missing. The plan is proven once the cutoffs lie outside the gap.
#
# (method-horizon)=
# ## Schedules
#
# A horizon has a price for each break's time and for each mission's loss, and {eq}`method-identity` gains a term for
# each. A pattern is then a whole subsystem's schedule. Each subsystem lists those within the gap, and a depth-first
# search joins them, or HiGHS where they are too many.
#
# ## What "proven" means
#
# `plan.optimal` is true only when no plan within the limits is better by more than $10^{-10}$ in reliability, or
# $10^{-9}$ in cost, relatively. Otherwise `plan.bound` says how much better one could be.
#
# Totals that differ only by rounding count as equal: by one part in $10^{13}$, so that 0.1 + 0.2 fits a budget of 0.3,
# and by $10^{-14}$ for a reliability floor. Nothing is rounded onto a grid. Among equally reliable plans the cheapest,
# then the quickest, is returned. Where that tie-break is itself a hard problem, it gets a fixed amount of work, so the
# plan is still optimal and still the same on every run.
#
# (method-speed)=
# ## How fast it is
#
# `make bench` measures everything below, and stores it for this page. Our time is the whole public call, as the median
# of three runs. Each baseline runs on the same data, in the same benchmark run.
#
# ```{include} ../../benchmarks/results/machine.md
# ```
#
# ### Whole plants
#
# The plants have parallel subsystems of two to four components, five actions each, and both limits binding. There are
# three random plants of each size. The baseline is HiGHS at zero gap, with one binary for each non-dominated pattern.
# Only its own run is timed; building its patterns is free.
#
# ```{figure} ../../benchmarks/results/scaling.png
# :alt: Two rising lines on logarithmic axes, ours far below that of HiGHS
#
# Median time to a proven optimum. HiGHS was not run on the largest plants.
# ```
#
# ```{include} ../../benchmarks/results/scaling.md
# ```
#
# ```{include} ../../benchmarks/results/largest.md
# ```
#
# ### Awkward plants
#
# The baseline is the same, stopped after 60 seconds. With no limit, HiGHS has almost nothing to do once it is handed
# the patterns, and our time includes finding them. With cost proportional to the log of the gain, the problem is a
# subset sum, and HiGHS's tolerance lets its plan overspend by a hair.
#
# ```{include} ../../benchmarks/results/awkward.md
# ```
#
# ### The thesis's problems
#
# For Pandey's Table 5.6 the baseline is SciPy's differential evolution, as the median of three seeds. It is run both in
# the usual way and vectorised over its population, as `mo.differential_evolution` does it.
#
# ```{include} ../../benchmarks/results/evolution.md
# ```
#
# For the horizon the baseline is HiGHS, with one binary for each component's sequence of actions, and tangent cuts on each
# subsystem's loss. It is told the optimal cost, so that it can drop the sequences that are too dear.
#
# ```{include} ../../benchmarks/results/horizon.md
# ```

# %% [markdown]
# (method-limits)=
# ## Limits
#
# The problem is NP-hard, so some instances are out of reach. Pass `time_limit=` to get the best plan so far with a valid
# bound. Ctrl-C stops the search.
#
# | Case | What happens |
# |---|---|
# | Long trains in parallel, from about 30 components each under two limits | The plan may come back with `optimal=False` and a bound. |
# | Gain exactly proportional to unrounded cost and time together | The search may not end without a `time_limit`. |
# | A horizon with over about 50 components, or limits that barely admit a schedule | The proof may take minutes, or end with `optimal=False` or a `TimeLimitError`. |
# | A horizon with over 4,000,000 sequences of actions (11 missions of the coal system) | `TooLargeError` |
# | A frontier of over 100,000 plans, or 5,000,000 plans times components | `TooLargeError` |
# | Blocks nested over 200 deep, or over 200,000 total capacities in one block | `TooLargeError` |
#
# All the models assume that components fail independently, and that jobs are done one after another, so
# that their times add.
