# %% [markdown]
# # Maintenance optimisation, reproduced
#
# Four publications model how to maintain systems that degrade and are repaired imperfectly. None comes with code. This
# book rebuilds each from its equations, redraws its tables and figures, and says what holds. Where a source used a
# heuristic, we give the proven optimum.
#
# Every page runs on one small Python library, `maintopt`. To plan your own plant with it, go straight to
# [](own_system/own_system.ipynb).
#
# ## Which model answers which question
#
# | Your question | What you need to know | Chapter |
# |---|---|---|
# | Which jobs fit this budget and this break? | Each job's cost, time and effect | [Your own system](own_system/own_system.ipynb) |
# | What is the cheapest way to a health score? | Each component's state and weight | [Wang](wang/wang.ipynb) |
# | How many repairs before replacement? | How lives shorten and repairs lengthen | [Deng](deng/deng.ipynb) |
# | At what level of wear should I maintain? | Rates of wear, and its side effects | [Wei](wei/wei.ipynb) |
# | How much is a partial repair worth? | Weibull lives and ages | [Pandey: binary](pandey/binary.ipynb), [two modes](pandey/two_modes.ipynb) |
# | How often should the plant stop? | The same, and the cost of failures | [Pandey: horizon](pandey/horizon.ipynb) |
# | Will the plant still meet its demand? | Capacities, and rates between them | [Pandey: multi-state](pandey/multistate.ipynb) |
#
# ## What we found
#
# - **Wang, Elahi and Xu** {cite:p}`wang2019`: the results hold, apart from misprints and one figure that is 1% off.
# - **Deng, Liu, Huang and Hao** {cite:p}`deng`: the reliability model holds, but the published optimum does not follow
#   from the printed data.
# - **Wei, Nourelfath and Nahas** {cite:p}`wei2022`: the results hold.
# - **Pandey** {cite:p}`pandey2014`: the models hold, but two conclusions change. Five missions are cheaper than the
#   thesis's six. With two failure modes, imperfect maintenance gains under 0.01 points of reliability, not 4%. The
#   multi-state reliabilities also come out slightly lower, for a reason that is still open.
#
# Each chapter ends by comparing published results with computed ones. These counts are read from those comparisons.

# %% tags=["remove-input"]
from collections import Counter

from maintopt.display import table
from maintopt.replication import VERDICTS, stored_findings

counts = {
    name: Counter(f.verdict for f in stored_findings(name.lower()))
    for name in ("Wang", "Deng", "Wei", "Pandey")
}
counts["All"] = sum(counts.values(), Counter())
table(
    {"source": name} | {verdict: count[verdict] for verdict in VERDICTS}
    for name, count in counts.items()
)

# %% [markdown]
# Code derives each verdict:
#
# - **Reproduced**: our value rounds to the printed digits.
# - **Improved**: our proven optimum is better under the same model.
# - **Differs**: anything else, from a misprinted digit to a changed conclusion.
# - **Not checkable**: the source omits the data.
#
# [](reference/discrepancies.ipynb) lists all but the first kind, with links to the evidence.
#
# We worked from the sources' text, without their images. Each figure is therefore redrawn from its caption, its equations
# and the values that the text quotes, and may look different from the original.
