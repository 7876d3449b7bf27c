# %% [markdown]
# # Discrepancies with the sources
#
# This page lists every claim that we did not simply reproduce, beginning with those that matter
# most. It is generated from the chapters' comparisons, and each entry links to its evidence. The
# front page defines {ref}`the verdicts <verdicts>`.

# %% tags=["hide-input"]
import re

from IPython.display import Markdown

from maintopt.display import table
from maintopt.replication import SOURCES, book_claims, tally


def plain(text):
    """Keep text from being read as Markdown or maths."""
    return re.sub(r"([$*_<`\[])", r"\\\1", text)


def entry(source, claim):
    """Write a claim as its link, its reason, and those of its numbers that were not reproduced."""
    lines = [f"**{source.title()}.** {{ref}}`{claim.title} <{claim.gravest.section}>`"]
    if claim.reason:
        lines[0] += f"\\\n{plain(claim.reason)}"
    for finding in claim.findings:
        if finding.verdict != "reproduced" and (finding.computed or finding.published != "yes"):
            computed, *support = finding.ours
            name = "" if finding.result == claim.title else f"{finding.result}: "
            ours = f"; **ours** {plain(computed)}" if computed else ""
            aside = plain(f" ({'; '.join(support)})") if support else ""
            lines.append(f"- {plain(name)}**published** {plain(finding.published)}{ours}{aside}")
    return "\n".join(lines)


def listing(verdict):
    found = [
        entry(s, claim) for s in SOURCES for claim in book_claims(s) if claim.verdict == verdict
    ]
    return Markdown("\n\n".join(found) or "There are none.")


table(tally(), "The sources' claims, by verdict")

# %% [markdown]
# ## Conclusions that change

# %% tags=["hide-input"]
listing("conclusion changes")

# %% [markdown]
# ## Open differences
#
# We found no cause for these. It may lie in the source, or in our reading of it.

# %% tags=["hide-input"]
listing("open")

# %% [markdown]
# ## Explained differences
#
# For each of these, a computation accounts for the printed figure. "Amended" is our value with the
# cause allowed for, and "implied" is what the source's own other numbers give.

# %% tags=["hide-input"]
listing("explained")

# %% [markdown]
# ## Plans that we improve on
#
# The model is the same, but the published plan came from a heuristic and ours is proven optimal.
# "Its plan" is our evaluation of the published plan.

# %% tags=["hide-input"]
listing("improved")

# %% [markdown]
# ## Claims that cannot be checked

# %% tags=["hide-input"]
listing("not checkable")

# %% [markdown]
# ## Where we depart from the print
#
# In these places we had to choose a reading, and each link gives our reason. They are not counted
# above, unless a published number depends on them.
#
# | Source | As printed | As used |
# |---|---|---|
# | {ref}`Wang <wang-model>`, eqs 3 to 5 | The sums run over every starting state | Only over the state that a component is in |
# | [Deng](../deng/deng.ipynb), eq. 1 | A repair scales a component's life | It scales the time to each change of state |
# | {ref}`Deng <deng-table-2>`, the structure | Shown in a figure that we did not have | Inferred from the formulas of Table 2 |
# | {ref}`Deng <deng-readings>`, eq. 13 | No rule gives the system's repair time | Four rules, side by side |
# | {ref}`Wei <wei-readings>`, eq. 6 | The generator multiplies the probabilities | Its transpose does |
# | {ref}`Wei <wei-readings>`, eq. 8 | Sums start at state 1 | They start at state 0 |
# | {ref}`Wei <wei-readings>`, eq. 9 | A defect costs $d_i$, a rate of wear | It costs $q_i$, as in eq. 1 |
# | {ref}`Wei <wei-readings>`, the costs of maintenance | For a job in one place, and for a day in another | For a day |
# | {ref}`Pandey <binary-forms>`, eqs 2.11, 3.13 and 4.7 | The exponent $1/m$ | $m$; `Rule(exponent="1/m")` gives the printed form |
# | {ref}`Pandey <binary-factors>`, eqs 2.10, 3.10 and 3.13 | The cost ratio includes the fixed cost | It leaves that out |
# | {ref}`Pandey <modes-readings>`, eq. 3.13 | A failed component's cost ratio includes its minimal repair | It leaves that out, as eq. 3.10 does |
# | {ref}`Pandey <modes-readings>`, eq. 3.12, and {ref}`eq. 4.6 <horizon-residual>` | Not quite the mean residual life | As printed, in the chapters; the library's default is the true one |
# | {ref}`Pandey <modes-readings>`, calendar ages | The plant has run for 120 days | A failed component stopped ageing when it failed |
# | {ref}`Pandey <modes-plans>`, Table 3.5 | The plan's two listings disagree | The one that gives the printed totals |
# | {ref}`Pandey <multistate-data>`, Table 5.4 | Starting states count from 1 | They count from 0, as in Tables 5.5 and 5.6 |
