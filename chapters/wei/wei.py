# %% [markdown]
# # When to maintain a machine whose wear has side effects
#
# A worn machine makes more defects and uses more energy long before it fails. At what level of wear
# should it be maintained, and how far back? Wei, Nourelfath and Nahas {cite:p}`wei2022` add these
# side effects to the cost of a condition-based policy.
#
# **Verdict.** The results hold. Every cell of the two result tables reproduces, once a cost of 0.003
# a day that Table 5 leaves out is set aside, and both conclusions stand: side effects call for
# earlier maintenance, and a line is best planned as a whole.
#
# ## The model
#
# A machine wears through states $s = 0, 1, 2, \ldots$, from new to worst. A policy $(n, n_0)$ starts
# preventive maintenance (PM) on reaching state $n$, and restores state $n_0$. In any operating state
# the machine may also fail suddenly, which takes a minimal repair back to the same state, or
# catastrophically, which takes a renewal to state 0. All times are exponential, so this is a Markov
# chain. With $\lambda_{ss'}$ the rate from $s$ to $s'$, its long-run probabilities solve
#
# $$
# p_s \sum_{s'} \lambda_{ss'} = \sum_{s'} p_{s'} \lambda_{s's}, \qquad \sum_s p_s = 1.
# $$ (wei-balance)
#
# (The paper's eq. 6 needs its matrix transposed to say this.) In operating state $s$ the machine
# makes $g_s$ items a day, of which a share $\phi_s$ are defects that cost $q_s$ each. Every state
# has a daily cost $c_s$: side effects while operating, and the work while under PM, repair or
# renewal. The total daily cost is
#
# $$
# c = \sum_{s < n} q_s \phi_s g_s p_s + \sum_{\text{all } s} c_s p_s.
# $$ (wei-cost)
#
# In a line, the machine with the lowest rate $G_i = \sum_{s < n} g_s p_s$ sets the speed. The sum
# starts at state 0, where the paper's eq. 8 prints 1. Every other machine slows to match, so its
# cost of defects is multiplied by
#
# $$
# \min_{i'} G_{i'} \,/\, G_i.
# $$ (wei-slowdown)
#
# We take the line's production to be the least of its machines' own rates of conforming items.

# %%
from dataclasses import replace

import numpy as np

import maintopt as mo
from maintopt import cases, plots, simulate
from maintopt.cases import wei
from maintopt.display import table
from maintopt.models.production_line import Line
from maintopt.replication import Ledger

machine, ledger = wei.machine(), Ledger("wei")
policies = {str(policy): policy for policy in machine.policies}

# %% [markdown]
# ## The data
#
# Time is in days, and money in dollars.

# %% mystnb={"figure": {"caption": "Wei Figs 1 and 3. The machine wears through four operating states, shown here under policy (4, 0), with its daily rates and without catastrophic failures."}, "image": {"alt": "Markov chain with four operating states"}}
safe = replace(machine, states=[replace(s, catastrophe_rate=0) for s in machine.states])
plots.chain(safe, policies["(4, 0)"])

# %% mystnb={"figure": {"caption": "Wei Figs 2 and 4, and Table 1. All the states and daily rates under policy (3, 1), with renewal."}, "image": {"alt": "Markov chain with three operating states, repairs, maintenance and renewal"}}
plots.chain(machine, policies["(3, 1)"])


# %%
def by_state(machine):
    """One row for each quantity, with a column for each state."""
    return [
        {"quantity": name.replace("_", " ")}
        | {f"state {i}": getattr(state, name) for i, state in enumerate(machine.states)}
        for name in vars(machine.states[0])
    ]


renewal = f"Renewal has rate {machine.renewal_rate} and costs {machine.renewal_cost:,.0f}."
table(by_state(machine), f"Wei Tables 2 and 4. The states. {renewal}")

# %%
table(
    ({"policy": name, "rate": p.rate, "daily cost": p.cost} for name, p in policies.items()),
    "Wei Table 3. Preventive maintenance",
)

# %% [markdown]
# (wei-table-5)=
# ## Every policy's cost

# %%
columns = {"quality": "quality_cost", "side effects": "side_effect_cost", "repair": "repair_cost"}
columns |= {
    "PM": "preventive_cost",
    "renewal": "catastrophe_cost",
    "total": "cost",
    "conforming": "conforming",
}


def breakdown(outcome):
    return {"policy": str(outcome.policy)} | {c: getattr(outcome, x) for c, x in columns.items()}


outcomes = machine.outcomes()
table(map(breakdown, outcomes), "Wei Table 5. Daily costs, and conforming items a day", digits=3)

# %% mystnb={"figure": {"caption": "Wei Fig. 5. Total cost of each policy."}, "image": {"alt": "Stacked bars, lowest for policy (3, 0)"}}
parts = {
    name: [breakdown(o)[name] for o in outcomes]
    for name in ("PM", "repair", "side effects", "quality")
}
plots.bars(
    list(policies), parts, xlabel="Policy (threshold, restored state)", ylabel="Cost ($ a day)"
)

# %% [markdown]
# A planner who counted only maintenance would let the machine wear one state further.

# %%
best, narrow = machine.cheapest(), min(outcomes, key=lambda outcome: outcome.maintenance_cost)
ledger.check("best", str(best.policy))
ledger.check("best cost", best.cost)
ledger.check("narrow", str(narrow.policy))
ledger.check("loss", narrow.cost - best.cost)
print(f"Policy {best.policy} costs {best.cost:.2f}, and {narrow.policy} costs {narrow.cost:.2f}.")

# %% [markdown]
# The printed totals are 0.003 lower than ours, which is the cost of renewal. Every cell agrees once
# the catastrophic failures are taken out of the chain.

# %%
printed, totals = cases.records("wei", "table5"), ["maintenance_cost", "cost"]
every = list(printed[0])[1:]


def cells(machine, names):
    pairs = zip(printed, machine.outcomes(), strict=True)
    return [(row[name], getattr(outcome, name)) for row, outcome in pairs for name in names]


ledger.cells("table5", cells(machine, [name for name in every if name not in totals]))
ledger.cells("table5 totals", cells(machine, totals))
ledger.cells("table5 without", cells(safe, every))

# %% [markdown]
# A simulation of the machine, event by event, agrees with the chain.

# %%
cost, conforming = simulate.policy(machine, best.policy, runs=1_000_000)
print(f"Cost: model {best.cost:.2f}, simulated {cost}")
print(f"Conforming items: model {best.conforming:.2f}, simulated {conforming}")

# %% [markdown]
# (wei-line)=
# ## Two machines in series
#
# The two machines differ only in speed. They make no defects, have no catastrophic failures, and may
# use the policies (4, 1), (4, 2) and (4, 3).

# %% mystnb={"figure": {"caption": "Wei Fig. 6. The line. Each block is a chain like those above."}, "image": {"alt": "Two blocks in series"}}
first, second = wei.line()
plots.blocks(mo.Series(first, second), ["faster machine", "slower machine"])

# %%
speeds = ({"machine": m.name} | by_state(m)[1] for m in (first, second))
table(speeds, "Wei Table 6. Items a day; the other rates and costs are those of Tables 2 to 4")

# %%
both = [(m.name, outcome) for m in (first, second) for outcome in m.outcomes()]
rows = list(zip(cases.records("wei", "table7"), both, strict=True))
ledger.cells("table7", [(row[x], getattr(o, x)) for row, (_, o) in rows for x in list(row)[2:]])
shown = ("policy", "side effects", "repair", "PM", "total", "conforming")
table(
    ({"machine": name} | {x: breakdown(o)[x] for x in shown} for name, o in both),
    "Wei Table 7",
    digits=3,
)

# %% [markdown]
# First let each machine take its own most productive policy.

# %%
line = Line([first, second])
separate = line.evaluate(
    {m.name: max(m.outcomes(), key=lambda o: o.conforming).policy for m in line.machines}
)
separate

# %% [markdown]
# The second machine is the bottleneck under any policy, so the first can take a cheaper one and
# lose nothing.

# %%
joint = line.most_productive()
for name, plan in {"separate": separate, "joint": joint}.items():
    ledger.check(name, plan.cost)
    ledger.check(f"{name} policies", ", ".join(str(o.policy) for o in plan.outcomes.values()))
ledger.check("production", joint.production)
joint

# %% [markdown]
# ## A line of 50 machines
#
# The paper also poses two problems without an example: the least cost above a production floor, and
# the most production within a budget. Fifty machines with ten policies each have $10^{50}$ joint
# policies, but there is no need to list them. The line's speed is one of 500 values, and once it is
# fixed each machine chooses alone. The machines here are ours: the paper's, with the rates of
# production and wear scaled at random.


# %%
def scaled(state, speed, wear):
    faster = replace(state, production_rate=speed * state.production_rate)
    return replace(faster, degradation_rate=wear * state.degradation_rate)


machines, rng = [], np.random.default_rng(1)
for number in range(1, 51):
    speed, wear = rng.uniform(0.99, 1.01), rng.uniform(0.9, 1.1)
    states = [scaled(state, speed, wear) for state in machine.states]
    machines.append(replace(machine, name=str(number), states=states))

# %%
long = Line(machines)
cheapest, fastest = long.cheapest(), long.most_productive()
halfway = long.most_productive(max_cost=(cheapest.cost + fastest.cost) / 2)
plans = {"cheapest": cheapest, "on a budget halfway between": halfway, "most productive": fastest}
rows = ({"plan": name, "cost": p.cost, "production": p.production} for name, p in plans.items())
table(rows, "Proven optima", digits=2)

# %% [markdown]
# ## Published against computed

# %%
ledger

# %% [markdown]
# ## Exercises
#
# **1.** Suppose that side effects cost five times as much. Which policy is then cheapest?

# %% tags=["hide-cell"]
dirty = replace(
    machine, states=[replace(s, side_effect_cost=5 * s.side_effect_cost) for s in machine.states]
)
print(dirty.cheapest().policy, f"{dirty.cheapest().cost:.2f}")

# %% [markdown]
# **2.** What is the cheapest way for the two machines to make at least 800 items a day?

# %% tags=["hide-cell"]
line.cheapest(min_production=800)
