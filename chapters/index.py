# %% [markdown]
# # Maintenance optimisation, reproduced
#
# Machines wear out, and there is seldom the money or the time to renew them all. Some parts can be
# left alone, some patched, and some must be replaced. **Maintenance optimisation** makes that choice
# with a model of how parts fail, what each repair does, and how the plant depends on each part.
#
# The choice matters. The figure takes a coal transport system of 14 components, stopped for
# maintenance, and shows its chance of then running for 90 days without a breakdown. One curve
# follows a natural rule: replace the weakest components first, for as long as the money lasts. The
# other shows the best plan for the same money.

# %% mystnb={"figure": {"caption": "Two ways to spend a budget on the coal system of Pandey's thesis, with no limit on time."}, "image": {"alt": "Reliability against budget. The best plan's curve lies above that of replacing the weakest first, most of all at small budgets."}} tags=["hide-input"]
from itertools import accumulate

import maintopt as mo
from maintopt import plots
from maintopt.cases import pandey
from maintopt.display import table
from maintopt.models import units
from maintopt.models.imperfect_repair import DO_NOTHING, Rule, build
from maintopt.replication import SOURCES, book_claims, quoted, tally

system = build(pandey.two_mode_plant(), mission_length=90, rule=Rule(residual_life="thesis"))
offers = {name: {a.name: a for a in part.actions} for name, part in units(system).items()}


def weakest_first(budget):
    """Replace components in order of reliability, passing over any that cost too much."""
    work = {}
    for name in sorted(offers, key=lambda name: offers[name][DO_NOTHING].reliability):
        if offers[name]["replace"].cost <= budget:
            work[name] = "replace"
            budget -= offers[name]["replace"].cost
    return mo.evaluate(system, work, default=DO_NOTHING)


budgets = range(0, 401, 5)
best = {budget: mo.maximize_reliability(system, max_cost=budget).reliability for budget in budgets}
# More money can mislead the rule, so let it keep the best of its plans so far.
found = accumulate((weakest_first(budget).reliability for budget in budgets), max)
rule = dict(zip(budgets, found, strict=True))

# The numbers that the text quotes.
quoted("14", len(offers))
quoted("88%", best[50])
quoted("68%", rule[50])
quoted("190", min(budget for budget in budgets if best[budget] >= 0.94))
quoted("265", min(budget for budget in budgets if rule[budget] >= 0.94))

curves = {"the best plan": list(best.values()), "replace the weakest first": list(rule.values())}
plots.curves(
    budgets, curves, xlabel="Budget (thousands of dollars)", ylabel="Chance of no breakdown"
)

# %% [markdown]
# With 50 thousand dollars, the rule gives a 68% chance and the best plan 88%. To reach 94%, the
# rule needs about 265 thousand and the best plan about 190. The best plan gains by using cheap,
# partial repairs, and by putting them where the plant has the least to fall back on. At some budgets
# the rule comes close, but it takes the best plan to know that.
#
# This book teaches the subject by rebuilding four publications from their equations, and says which
# of their results hold. Where a source searched for a good plan, we prove which is best. Every
# chapter is a notebook that runs on one Python library, `maintopt`, which can also plan your own plant.
#
# (verdicts)=
# ## What we found
#
# - **Wang, Elahi and Xu** {cite:p}`wang2019`, on an aero-engine's health. The plans and the conclusion
#   hold. A few slips are explained, and one side result is open.
# - **Deng, Liu, Huang and Hao** {cite:p}`deng`, on repairs before replacement. The decision, to replace
#   after six runs, follows under one reading of a rule that the paper leaves unstated. The benefit
#   that it reports does not follow under any that we tried.
# - **Wei, Nourelfath and Nahas** {cite:p}`wei2022`, on the side effects of wear. The results and both
#   conclusions hold.
# - **Pandey** {cite:p}`pandey2014`, a thesis on the coal system above. Its models reproduce, and its
#   conclusions hold but for one: **splitting the year into five runs between shutdowns is cheaper than
#   its six**. The reliabilities of its last study reproduce once three rates are amended, which is our
#   inference. A side result, a gain of 4% from partial repairs, all but vanishes at the thesis's budget.
#
# The chapters set each source's claims beside our results. A claim counts once, however
# many numbers state it, and takes the gravest verdict among them.

# %% tags=["hide-input"]
changed = [c for s in SOURCES for c in book_claims(s) if c.verdict == "conclusion changes"]
assert [(c.gravest.published, c.gravest.computed) for c in changed] == [("6", "5")]
table(tally(), "The sources' claims, by verdict")

# %% [markdown]
# Code derives each verdict from the numbers:
#
# - **Reproduced**: our value rounds to the printed digits.
# - **Improved**: our proven optimum is better, under the same model.
# - **Explained**: the values differ, and a computation shows a cause that accounts for it. Either our
#   value, *amended* for that cause, rounds to the printed one, or the value *implied* by the source's
#   own other numbers agrees with ours. The cause is our inference, not the authors' word.
# - **Not checkable**: the source does not give the data.
# - **Open**: the values differ, and nothing that we tried accounts for it.
# - **Conclusion changes**: our result leads to a different decision from the source's.
#
# [Discrepancies with the sources](reference/discrepancies.ipynb) lists all but the first kind, with
# links to the evidence. We worked from the sources' text, without their images. Each figure is
# therefore redrawn from its caption, its equations and the values that the text quotes, and may look
# different from the original.
#
# ## Where to start
#
# If the subject is new to you, read [the ideas](ideas/ideas.ipynb) first. The other chapters build on
# that one, so go next to the question that is yours.
#
# | Your question | The data that it takes | Chapter |
# |---|---|---|
# | What is the cheapest way to a health score? | Each component's state and weight | [Wang](wang/wang.ipynb) |
# | How many repairs before replacement? | How lives shorten and repairs lengthen | [Deng](deng/deng.ipynb) |
# | At what level of wear should I maintain? | Rates of wear, and what wear costs | [Wei](wei/wei.ipynb) |
# | How much is a partial repair worth? | Weibull lives and ages | [Pandey: binary](pandey/binary.ipynb), [two modes](pandey/two_modes.ipynb) |
# | How often should the plant stop? | The same, and the cost of failures | [Pandey: horizon](pandey/horizon.ipynb) |
# | Will the plant still meet its demand? | Capacities, and rates between them | [Pandey: multi-state](pandey/multistate.ipynb) |
# | Which jobs fit my budget and my break? | Each job's cost, time and effect | [Your own system](own_system/own_system.ipynb) |
# | Who does which job, and when? | Crews, trades and spares | [Planning a shutdown](shutdown/shutdown.ipynb) |
# | What do my failure records say? | Ages at failure, and of survivors | [Failure records](records/records.ipynb) |
# | What if jobs depend on each other? | Your rules, as constraints | [Your own rules](rules/rules.ipynb) |
#
# [The method chapter](method/method.ipynb) explains why the plans are optimal,
# {ref}`the benchmarks <method-speed>` say how large a plant it can take, and
# [Open problems](reference/open_problems.md) lists what the sources leave to be done. Our equations
# are lettered, so a numbered equation, table or figure is always a source's. Cells marked "Show code"
# hold layout and checks, and can be skipped.
#
# ## Run it yourself
#
# You need Python 3.11 or later. In a clone of the repository, `make lab` opens the book's notebooks
# in JupyterLab, and installs what is missing.
#
# You can also download one page as a notebook, with the button at its top. It runs in any folder
# once you have installed the library with its extra `lab`, which adds JupyterLab and pandas:
#
# ```sh
# pip install ".[lab]"    # in the clone
# jupyter lab             # in any folder
# ```
