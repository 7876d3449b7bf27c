# %% [markdown]
# # Why the plans are optimal
#
# A plant of 1,000 components with five actions each has about $10^{699}$ plans. This page explains how the library
# proves one of them best without looking at the rest, and where it stops. [](speed.md) has the measurements.

# %%
from math import log

import numpy as np

import maintopt as mo
from maintopt import plots
from maintopt.display import table
from maintopt.plots.style import COLOURS, PALE, canvas
from maintopt.replication import quoted

# %% [markdown]
# ## Patterns and search
#
# Reliabilities multiply along a series, so the *loss*, $\ell = -\ln R$, adds up, as cost and time do. A *pattern* is
# one way to choose the actions within a subsystem. It has a value in each *row*: its loss, its cost, its time, and what
# it takes of each further resource. A plan is one pattern from each subsystem, and its totals are the sums.
#
# That leaves a problem with no reliability in it: **take one option from each group, so that one row's total is least
# and the others stay within their limits.** One side of the solver turns a plant into this *choice*, and the other side
# searches it. To the search, a budget, a spare part, a trade's hours and a least reliability are all just limits.

# %% mystnb={"figure": {"caption": "How each kind of subsystem reaches the search. The names are those of the modules in `maintopt.solve`."}, "image": {"alt": "Three columns: patterns, the choice, and the search. Small subsystems become a menu, wide ones suppliers, and long trains curves. Boxes call shortlists, which call the search of a menu."}} tags=["hide-input"]
columns = {
    "patterns": [
        "long trains,\nshared supplies",
        "wide subsystems,\nnetworks, horizons",
        "small\nsubsystems",
    ],
    "choice": ["curves", "suppliers", "menu"],
    "search": ["boxes", "shortlists", "prices, then halves,\nbeam or HiGHS"],
}
with canvas(3.1) as (diagram, axes):
    frame, boxes = {"boxstyle": "round,pad=0.5", "fc": PALE, "ec": COLOURS[0]}, {}
    for x, (title, names) in enumerate(columns.items()):
        axes.text(x, 0.65, title, ha="center", weight="bold")
        for y, name in enumerate(names):
            boxes[x, -y] = axes.text(x, -y, name, ha="center", va="center", bbox=frame)
    across = [((x, y), (x + 1, y)) for x in (0, 1) for y in (0, -1, -2)]
    for start, end in [*across, ((2, 0), (2, -1)), ((2, -1), (2, -2))]:
        ends = {"patchA": boxes[start].get_bbox_patch(), "patchB": boxes[end].get_bbox_patch()}
        axes.annotate("", end, start, arrowprops={"arrowstyle": "-|>", "color": "0.3", **ends})
    axes.set(xlim=(-0.5, 2.5), ylim=(-2.45, 0.9))
    axes.set_axis_off()
diagram

# %% [markdown]
# We start with the bottom row, since the two above it lead there. A small subsystem's patterns are simply listed, in a
# *menu*. Inside a nested block they are built up a part at a time, and one that is no better than another in any row
# is dropped. This *Pareto dominance*, applied to the whole system, is all that `frontier` needs.
#
# ## Prices give a bound
#
# Put a price $\pi_r \ge 0$ on each limit $L_r$. A pattern that uses $u_r$ of each has the priced value
# $\ell + \sum_r \pi_r u_r$. Its *reduced cost* $\delta$ is the amount by which that exceeds the lowest value in its
# group. Add up those lowest values, subtract $\sum_r \pi_r L_r$, and call the result the *floor*, $\ell_0$. Then any
# plan with totals $U_r$ has
#
# $$
# \ell = \ell_0 + \sum \delta + \sum_r \pi_r (L_r - U_r).
# $$ (method-identity)
#
# For a plan within the limits, no term after $\ell_0$ is negative. So the floor is a lower bound, and **a plan within a
# gap $\gamma$ of it uses no pattern with $\delta > \gamma$**. This is true for any prices. Good ones, which a small
# linear programme finds, only raise the floor. `minimize_cost` is the same with the roles of cost and loss exchanged.
#
# ### A worked example
#
# Three components are in series, and the only limit is a budget of 9. We try one price for money, and work out each
# action's reduced cost.

# %%
offers = {  # each action's cost and reliability
    "pump": [(0, 0.70), (3, 0.90), (8, 0.95)],
    "fan": [(0, 0.80), (4, 0.93), (7, 0.96)],
    "valve": [(0, 0.90), (3, 0.98), (6, 0.99)],
}
price, budget = 0.0284, 9
lowest = {name: min(price * c - log(r) for c, r in actions) for name, actions in offers.items()}
bound = sum(lowest.values()) - price * budget

# %% tags=["hide-input"]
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
# ## Searching a menu
#
# In a large plant the gap is tiny beside a typical reduced cost, so nearly every group is left with one option. The
# search enumerates what remains, in one of three ways.
#
# - **Halves**, under one or two limits. For a small trial gap, split the undecided groups in two, list each half's
#   partial plans, and join the halves where together they nearly fill the limits. If the best plan found lies within
#   the gap, it is optimal. If not, widen the gap.
# - **A beam**, under more. Decide the groups in turn, and keep only the partial plans of least bound. One that has used
#   too much of a limit gets a better bound from a higher price for it, so the beam carries many sets of prices. The
#   least bound that it drops is a bound on all that it missed; a wider beam drops less.
# - **HiGHS**, where those grow too large, or where many groups are copies that it can count together. It sees only the
#   options that are left, and each of its plans is checked against the limits outside it.
#
# One shortcut matters for a fleet of like units. Where a row moves in equal steps, as the gain from one more
# replacement does, the bound rises to the next step.
#
# ## Too many patterns: suppliers
#
# Fifteen out of twenty units, with five actions each, have $10^{14}$ patterns. Such a *wide* subsystem has a
# *supplier* in place of a list. Local search finds it good patterns at the current prices. For the proof it gives a
# *shortlist* with a *cutoff*: no pattern priced below the cutoff is missing. By {eq}`method-identity`, the best plan
# from the shortlists is optimal once the cutoffs lie outside the gap.
#
# To build a shortlist, the supplier reads the subsystem as a *decision diagram*. It asks about one part at a time,
# and remembers only what still matters: how many have failed, how much capacity there is, or which paths of a bridge
# are open. A component that stands in several places is asked about once. A table, worked out backwards, gives the best
# that the remaining parts could do for each state and each amount spent, and so rules out most beginnings.
#
# ## Long trains: curves
#
# Two trains with losses $\ell_1$ and $\ell_2$ fail together with probability $(1 - e^{-\ell_1})(1 - e^{-\ell_2})$.
# Each train's loss is a sum, and can have a row of its own. The block's loss is not a sum, but a *curve* of those two.
# Hold the second train's loss fixed, and look at the shape.

# %% mystnb={"figure": {"caption": "The loss of two trains in parallel, when the second has a loss of 1."}, "image": {"alt": "A rising curve that bends down, above one long chord and two shorter ones that lie closer to it"}}
first = np.linspace(0, 2, 101)
block = -np.log(1 - (1 - np.exp(-first)) * (1 - np.exp(-1)))
lines = {
    "curve": block,
    "one box": np.interp(first, first[::100], block[::100]),
    "two boxes": np.interp(first, first[::50], block[::50]),
}
plots.curves(first, lines, xlabel="Loss of the first train", ylabel="Loss of the block")

# %% [markdown]
# The curve bends down, so a straight line between two of its points lies under it. The same holds for a plane under the
# corners of a *box* of the trains' losses. With the plane in place of the curve the problem is a plain sum again, and
# its optimum is a bound for every plan in the box. The search drops a box whose bound is too high, and splits the
# others; halving a box leaves about a quarter of the error. In a small enough box it enumerates the few plans that the
# plane allows, and judges them by the curve itself.
#
# A long series on a few shared supplies is a curve too. Given which supplies work, its stages are independent, so the
# loss in each such scenario is a sum.
#
# ## Crews
#
# A trade's pooled hours are one more limit, and give a bound. If the best plan within them can be shared among the
# crews, it is the best roster. Often it cannot: two crews with 12 hours each have 24 in all, yet cannot do three jobs
# of 7. The reason is itself a limit. No crew does two jobs of over 6 hours, so a plan may hold at most two.
#
# In general, each job gets a weight such that no crew can carry more than 1, and a plan may weigh no more than its
# number of crews. The weights are the prices of a linear programme in which a crew's break is a path through time, with
# an arc for each job (the *arc-flow* model). The search adds this *cut* and runs again, until its plan fits. Cuts are
# ordinary limits, so crews work with every structure.
#
# Every roster is checked against the jobs' true lengths. With many jobs of unrounded length there may be neither a
# roster nor a cut. The search then takes a little off that trade's hours until a roster exists, and reports it with the
# bound that the cuts gave.
#
# (method-horizon)=
# ## Schedules
#
# A horizon has a row for each break's time and for each mission's loss, and {eq}`method-identity` has a term for each.
# A pattern is then a schedule: a sequence of actions for each unit.
#
# A unit's sequences are never listed in full. They are the paths through a graph of its wear at the start of each
# mission, so the best sequence at any prices is a shortest path. Where the graph grows too large, near nodes merge into
# the least worn among them. That can only flatter a path, so bounds stay valid, and a schedule is always judged by its
# true figures. With small subsystems and up to ten missions, each subsystem is a supplier, and the search joins them.
#
# Trains, banks and longer horizons need a stronger bound. Actions link a unit's missions, and the structure links a
# mission's units, so let each side choose the chances of failure for itself. The unit pays a toll on its choice, and
# the mission is paid the same toll on its own. Each side is then a dynamic programme. In a real schedule the two agree
# and the tolls cancel, so any tolls give a bound. The whole plant is then one supplier, led by that bound. What it cannot
# prove, local search improves.
#
# ## What "proven" means
#
# `plan.optimal` is true only when no plan within the limits is better by more than $10^{-10}$ in reliability, or
# $10^{-9}$ in cost, relatively. Otherwise `plan.bound` says how much better one could be. With `gap=`, the search stops
# as soon as the bound is that close.
#
# Totals that differ only by rounding count as equal: by one part in $10^{13}$, so that `0.1 + 0.2` fits a budget of
# `0.3`, and by $10^{-14}$ for a least reliability. Nothing is rounded onto a grid. Among equally reliable plans the
# cheapest, then the quickest, is returned. Where that tie-break is itself a hard problem it gets a fixed amount of work,
# and `plan.ties_broken` is false.
#
# Every method has such an allowance, counted in work and not in seconds. So a search ends by itself, and gives the same
# plan on every run unless `time_limit=` or Ctrl-C stops it first. Stopped very early, it may have only a rough plan, and
# the bound of every component at its best.

# %% [markdown]
# (method-limits)=
# ## Limits
#
# The problem is NP-hard, so some plants are out of reach of a proof. They get the best plan found, with
# `optimal=False` and a valid bound. These are the ones that we measured, each with `time_limit=30`.
#
# ```{include} ../../benchmarks/results/hard.md
# ```
#
# | Case | What happens |
# |---|---|
# | Six or more long trains in one plant | Each train is one more side of the boxes. The bound loosens, as the table shows. |
# | From about 100 units whose capacities add | The plan stays good, but the supplier's table gets coarser, and so does the bound. |
# | Long trains of multi-state components whose capacities add | Past 100,000 patterns a train, only a sample is kept. The bound is then that of every component at its best. |
# | Gain exactly proportional to unrounded cost and time together | The plan comes very close to its bound, but may not be proven. Without `time_limit=`, the search takes minutes to give up. |
# | Crews, with hundreds of jobs of unrounded length | [A valid roster, close to its bound](speed-crews) |
# | A horizon of a dozen missions or more, whose least reliability binds | [Seldom proven, but close to its bound](speed-horizons). With trains or banks of 50, or with hundreds of units, the gap can reach a tenth. |
# | A horizon whose limits barely admit a schedule | A wider gap, or a `TimeLimitError`: neither a schedule nor a proof that there is none |
# | A frontier of over 100,000 plans, or 5,000,000 plans times components | `TooLargeError` |
# | Blocks nested over 200 deep, over 200,000 total capacities in one block, or shared components whose decision diagram passes 1,000,000 nodes | `TooLargeError` |
# | A shared component with a capacity | `InputError`, since nothing says how its capacity would be divided |
#
# All the models assume that components fail independently. A common cause can be stated only as a component that others
# share. A horizon adds all its jobs' times, and knows no crews or spares.

# %% tags=["hide-input"]
# The numbers that the text quotes.
quoted("0.0568", 2 * price)
assert round(1000 * log(5, 10)) == 699
assert round(20 * log(5, 10)) == 14
assert plan.cost == 7
