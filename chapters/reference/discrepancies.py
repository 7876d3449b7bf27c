# %% [markdown]
# # Discrepancies with the sources
#
# This page lists every published result that we did not simply reproduce. It is generated from the chapters'
# comparisons, and each entry links to its evidence. Most are small, and a cause is a guess wherever it says "appears".

# %% tags=["remove-input"]
from IPython.display import Markdown

from maintopt.replication import stored_findings


def listing(source):
    """List a source's findings, with those that share a reason together."""
    groups = {}
    studies = ["binary", "modes", "horizon", "multistate", source]
    findings = stored_findings(f"../{source}")
    for f in sorted(findings, key=lambda f: studies.index(f.section.split("-")[0])):
        if f.verdict != "reproduced":
            ours = f"; ours: {f.computed}" if f.computed else ""
            entry = f"{{ref}}`{f.result} <{f.section}>`. Published: {f.published}{ours} (**{f.verdict}**)."
            groups.setdefault(f.reason or f.result, (f.reason, []))[1].append(entry)
    items = (
        "- " + "\\\n  ".join([*entries, reason] if reason else entries)
        for reason, entries in groups.values()
    )
    return Markdown(
        "\n\n".join(items).replace("$", "\\$").replace("\\$ million", "million dollars")
    )


# %% [markdown]
# ## Wang, Elahi and Xu

# %% tags=["remove-input"]
listing("wang")

# %% [markdown]
# ## Deng, Liu, Huang and Hao

# %% tags=["remove-input"]
listing("deng")

# %% [markdown]
# ## Wei, Nourelfath and Nahas

# %% tags=["remove-input"]
listing("wei")

# %% [markdown]
# ## Pandey

# %% tags=["remove-input"]
listing("pandey")

# %% [markdown]
# ## Equations that we read differently
#
# | Source | As printed | As used |
# |---|---|---|
# | [Wei](../wei/wei.ipynb), eq. 6 | The generator multiplies the probabilities | Its transpose does |
# | [Wei](../wei/wei.ipynb), eq. 8 | Sums start at state 1 | They start at state 0 |
# | [Pandey](binary-forms), eqs 2.11, 3.13 and 4.7 | The exponent $1/m$ | $m$; `Rule(exponent="1/m")` gives the printed form |
# | [Pandey](../pandey/binary.ipynb), eqs 2.10 and 3.10 | The cost ratio includes the fixed cost | It uses the variable cost alone |
# | [Pandey](../pandey/two_modes.ipynb), eq. 3.12, and [eq. 4.6](../pandey/horizon.ipynb) | Not the true mean residual life | As printed in the chapters; the library's default is the true one |
# | [Pandey](multistate-data), Table 5.4 | Starting states count from 1 | They count from 0 |
