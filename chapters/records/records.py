# %% [markdown]
# # From failure records to a plan
#
# So far, every life has come with its Weibull shape and scale. A real plant has a maintenance log
# instead: a dozen failed pumps, three failed valves, and many parts that have not failed yet. This
# chapter turns such a log into lives, and the lives into a plan. It then asks what a planner will
# be asked: with so few failures behind it, how far can that plan be trusted?
#
# You need {ref}`the hazard and the Weibull life <ideas-hazard>`. All the records here are invented.

# %%
from dataclasses import replace

import numpy as np
import pandas as pd

import maintopt as mo
from maintopt import cases, cli, doubt, models, plots, tables
from maintopt.lifetime import NoEstimateError, fit_weibull
from maintopt.models import imperfect_repair
from maintopt.plots.style import COLOURS, canvas

# %% [markdown]
# ## What a record says
#
# Take four seals. A and C failed, at the ages of 2 and 5 years. B and D were still running at 4
# and 6 years, when we closed the log. These **survivors** (statisticians say *right-censored*
# lives) do not tell us how long they will last, but they do tell us that it is longer than that.
#
# Seal C has one more twist. It was already 3 years old when the log began, which makes it a **late
# entry** (a *left-truncated* life). Had it failed before then, we would never have heard of it. So
# its first three years are no evidence that seals last: only a seal that got through them could be
# in the log at all.

# %% mystnb={"figure": {"caption": "Four records. Each seal is watched along its solid line, and a cross is a failure."}, "image": {"alt": "Four horizontal lines. Two end in a cross, and seal C's is dotted up to age 3"}} tags=["hide-input"]
with canvas(2.3) as (chart, axes):
    seals = [f"seal {letter}" for letter in "ABCD"]
    axes.hlines(seals, [0, 0, 3, 0], [2, 4, 5, 6], color=COLOURS[0], linewidth=3)
    axes.hlines("seal C", 0, 3, color="0.5", linestyle=":")
    axes.plot([2, 5], ["seal A", "seal C"], "X", color=COLOURS[1], markersize=12)
    axes.plot([4, 6], ["seal B", "seal D"], ">", color=COLOURS[0], markersize=9)
    axes.set(xlabel="Age (years)", xlim=(0, 6.5), ylim=(3.5, -0.5))
chart

# %% [markdown]
# One formula covers all four. A part that is watched from age $t_0$ survives to age $t$ with
# probability $\exp[H(t_0) - H(t)]$, where $H(t) = (t/\alpha)^\beta$. If it then fails, we multiply by
# the hazard $h(t)$. The product over all records is the **likelihood**: how probable this log is
# under a given shape $\beta$ and scale $\alpha$. Its logarithm is
#
# $$
# \sum_\text{failures} \ln h(t) - \sum_\text{all} \left[H(t) - H(t_0)\right].
# $$ (records-likelihood)
#
# We choose the life that makes it greatest. For a given shape, setting the derivative to zero gives
# the best scale at once. It makes the second sum, the number of failures to be expected, equal to
# the number $r$ that we saw:
#
# $$
# \alpha^\beta = \frac{1}{r} \sum_\text{all} \left(t^\beta - t_0^\beta\right).
# $$
#
# With shape 1, this is the familiar time in service over the number of failures:
# $(2 + 4 + 2 + 6)/2 = 7$ years. With shape 2, it is $\alpha^2 = (4 + 16 + 16 + 36)/2$, so
# $\alpha = 6$. The hazard is then $2t/36$, and equation {eq}`records-likelihood` comes to
# $\ln(4/36) + \ln(10/36) - 2 = -5.48$. Shape 1 gives $-5.89$ and shape 3 gives $-5.72$, so the best
# shape is near 2. The library finds the peak of this *profile* over the shapes.

# %%
seal = fit_weibull([2, 4, 5, 6], failed=[True, False, True, False], entry=[0, 0, 3, 0])
seal

# %% [markdown]
# The estimates agree with our arithmetic. But look at the **confidence intervals**, which are built
# to hold the true value for 90% of the logs that chance might have given us. The shape could be
# well below 1. Two failures cannot even tell us whether seals wear out.
#
# ## A plant's log
#
# `maintopt example lives` writes a log of three years, for pumps, fans, valves and motors. A row is
# one life, from installation as new to its end. Here are the first pumps.

# %%
log = cases.path("examples", "lives")
pd.read_csv(log).head(6)

# %% [markdown]
# The pumps that were installed before the records began are late entries. A pump that was *removed*
# while it still worked counts as a survivor, as one that is still running does.
# `maintopt fit lives.csv` works out the ages from the dates, fits each type by itself, and counts
# the `late` entries.

# %% tags=["hide-input"]
from maintopt.display import table

status = cli.main(["fit", str(log)])

# %% [markdown]
# The `shape` and `scale` columns paste into a {ref}`Weibull table <own-weibull>`.
# Twelve failures show that pumps wear out, since the whole interval for their shape is above 1.
# Three leave the question open for the valves. The motors never failed, so they have no estimate,
# and the command says why. The {ref}`tables page <tables-lives>` lists the columns and options.
#
# Survivors and late entries take some trouble to collect. What happens without them?

# %%
lives = tables.read_lives(log).types
fits = {name: fit_weibull(**lives[name]) for name in ("pump", "fan", "valve")}

# %% tags=["hide-input"]
scales = {}
for name, fit in fits.items():
    own = pd.DataFrame(lives[name])
    failures = own[own.failed]
    scales[name] = {
        "all records": fit.scale,
        "no survivors": fit_weibull(failures.ages, entry=failures.entry).scale,
        "no entry ages": fit_weibull(own.ages, own.failed).scale,
    }
table(({"type": name} | row for name, row in scales.items()), "The fitted scale, in days", digits=0)

# %% [markdown]
# Leaving out the survivors shortens every life, because it keeps the bad news and drops the good.
# Treating late entries as if they had been watched from new errs the other way. It credits them
# with years in which no failure could have been recorded, and gives the fans 15% more life than the
# evidence does. More records of the same kind would cure neither error.
#
# ## Is the life a Weibull life?
#
# A fit returns a Weibull life whether or not the records follow one, so look before you use it.
# Since $\ln H = \beta \ln t - \beta \ln \alpha$, the cumulative hazard is a straight line on
# logarithmic axes, with the shape as its slope. And $H$ can be read from the records with no model
# at all: each failure adds $1/n$, where $n$ parts were being watched at that age. For the seals,
# that is $1/3$ at age 2 and $1/2$ at age 5. A **probability plot** puts a dot halfway up each of
# these steps, and labels the height by the share that has failed, $1 - \exp(-H)$.

# %% mystnb={"figure": {"caption": "The pumps' failures on a probability plot, with the fitted life and its uncertainty."}, "image": {"alt": "Twelve dots near a rising straight line, inside a band that widens at young ages"}}
plots.probability(fits["pump"], xlabel="Age (days)")

# %% [markdown]
# The dots follow the line as well as twelve failures can. A clear bend would suggest two ways of
# failing, such as early faults and then wear; fit each by itself, and count the other's failures as
# survivors. The band is narrowest among the failures, and fans out at young ages. That will matter,
# because a plan relies on new parts being good.
#
# ## The plan
#
# The example Weibull plant has two pumps in parallel, three fans of which two must work, and one
# valve. Pump B has failed. We give each unit its type's fitted life, and plan for a mission of 90
# days, with a budget of 75 (thousand) and a break of 4 days.

# %%
plant = tables.read_weibull_plant(cases.path("examples", "weibull"))
fit_of = {name: fits[name.split()[0]] for name in models.units(plant)}  # "pump A" is a pump
plant = models.transform(plant, lambda unit: replace(unit, life=fit_of[unit.name].life))

system = imperfect_repair.build(plant, mission_length=90)
limits = {"max_cost": 75, "max_time": 4}
plan = mo.maximize_reliability(system, **limits)
plan

# %% [markdown]
# The plan renews one pump and the oldest fan, restarts the other pump, and reseals the valve. It is
# proven optimal *for these lives*. The proof says nothing about whether the lives are right.
#
# ## The doubts
#
# Many lives fit the records nearly as well as the best one. `fit.draw` samples them, each as often
# as the records support it. Here is what 200 such draws look like for two of the types.

# %% mystnb={"figure": {"caption": "Lives that could have produced the log. A star is the fit; a few draws lie above the frame."}, "image": {"alt": "A tight cloud of dots for the pump and a wide one for the valve"}} tags=["hide-input"]
drawn = {
    name: np.array([(life.shape, life.scale) for life in fits[name].draw(200)])
    for name in ("pump", "valve")
}
with canvas(3.9, *drawn.values()) as (chart, axes):
    for (name, dots), colour, marker in zip(drawn.items(), COLOURS, "o^", strict=False):
        label = f"{name}, {fits[name].failures} failures"
        axes.plot(*dots.T, marker, color=colour, alpha=0.5, markersize=4, label=label)
        axes.plot(fits[name].shape, fits[name].scale, "*", color="black", markersize=13)
    axes.set(xlabel="Shape", ylabel="Scale (days)", xlim=(0, 7), ylim=(0, 3000))
    axes.legend()
chart

# %% [markdown]
# The valve's cloud reaches from no wear at all to very sharp wear. A solve takes milliseconds, so
# we can simply try every draw. Each round draws one life for each *type*, since a fit that flatters
# one fan flatters all three. It then works out our plan's reliability under those lives, and solves
# again to see what we would have done had we known them.

# %%
study = doubt.study(plant, fit_of, mission_length=90, draws=200, **limits)
study

# %% [markdown]
# Three things come out.
#
# **How reliable is the plan?** Its estimate is 0.925, but the records support anything from 0.80 to
# 0.97. The chance of a failed mission, 7.5% on paper, could be 20%. Promise the interval.
#
# **Which jobs are settled?** The last column is the share of draws whose best plan takes the
# action. Leaving fan 1 alone is right in nearly all of them, and restarting pump B and replacing fan
# 3 in about four of five. Resealing the valve is right in only 27%, while replacing it is right in
# 48%, and fan 2 is a toss-up. Those are the decisions to argue about.
#
# **What does not knowing cost?** In each draw our plan *loses* something: the reliability of that
# draw's own best plan, less that of ours. This loss averages 0.031. A job can be in doubt and yet
# hardly matter, if its rival is almost as good, so read the shares and the loss together.
#
# Where does the doubt come from? A life that `study` is not given a fit for is taken as known, so
# we can let one type vary at a time.

# %%
rows = []
for name, fit in fits.items():
    only = {unit: own for unit, own in fit_of.items() if own is fit}
    alone = doubt.study(plant, only, mission_length=90, **limits)
    low, high = alone.interval
    rows.append({"in doubt": name, "low": low, "high": high, "mean loss": alone.losses.mean()})
pd.DataFrame(rows).round(3)

# %% [markdown]
# The valve alone accounts for nearly the whole interval. It has the fewest failures, and no second
# valve covers for it. More records of valves, from a sister plant or from the maker, are the first
# thing to look for.
#
# (records-coverage)=
# ## Do the intervals hold?
#
# The usual way to get an interval treats the estimates as normally distributed, which is true only
# with many failures. The library draws from the likelihood itself, weighted so that the shape's
# interval is exact in two cases: when every part fails, and when a few fail among very many
# survivors of one age. A plan needs one more step. A hazard can be overestimated by much more than
# it can be underestimated, so a sum over several types looks too gloomy in most draws. `study`
# rescales the draws' $-\ln R$, for reliability $R$, to centre them on the value for each type's
# median life.
#
# None of that is exact in general, so we test it. Invent a plant whose true lives we know, simulate
# a log, fit it, plan, and see whether each 90% interval holds the truth. The table gives the share
# that do in 400 trials, so chance moves a share by up to 3 points. "Failures" is roughly how many
# each type has, and each type has three units in the plant. In the three kinds of log, every part
# fails; or a tenth have failed when the log closes; or every part enters late and is watched for a
# third of a scale. `python -m benchmarks.intervals` repeats the experiment.
#
# ```{include} ../../benchmarks/results/intervals.md
# ```
#
# Our intervals for the shape and the scale are within 2 points of their claim in every row. With
# three failures, the normal ones can miss three times as often as they admit. The interval for a
# plan is rougher: it holds the truth in 84% to 98% of trials, and strays furthest with many types.
# Read it as about 90%, and not as a guarantee. Expect it to be too gloomy where many types are
# poorly known and the risk lies at ages that their records hardly reach.
#
# ## What to take away
#
# - Record every life, and not only the failures. Record when the log began.
# - It is the number of failures that narrows an interval. With three, even wear-out may be in doubt.
# - Give a plan's reliability as an interval, and spend your attention on the jobs that change from
#   draw to draw and carry a loss.
#
# The intervals cover only the luck of a small sample. They assume that each life is Weibull, that
# the parts of a type are alike and started new, that a removal was not prompted by signs of coming
# failure, and that costs, times and the effects of repairs are known. A failure that is found only
# at an inspection has an uncertain age, which this fit does not allow for.
#
# ## Exercises
#
# **1.** Suppose that seal A had not failed, and that seal D's record were lost. Fit the other three.

# %% tags=["hide-cell"]
try:
    fit_weibull([2, 4, 5], failed=[False, False, True], entry=[0, 0, 3])
except NoEstimateError as error:
    print(error)

# %% [markdown]
# :::{admonition} Why
# :class: dropdown
# The only failure is now the longest life. "Every seal fails at exactly 5 years" explains that log
# perfectly, and a Weibull life comes ever closer to it as the shape grows. The likelihood has no
# peak, so any shape that a program reported would only show where its search had stopped.
# :::
#
# **2.** Ten plants pool their valves, and each has the same records as ours. Use `counts` to fit
# them. What changes?

# %% tags=["hide-cell"]
valves = lives["valve"]
pooled = fit_weibull(**valves | {"counts": [10] * len(valves["ages"])})
pooled

# %% [markdown]
# :::{admonition} Why
# :class: dropdown
# Ten copies multiply the log-likelihood by ten. Its peak stays where it was, so the estimates do
# not move, but it is sharper, and the shape's interval shrinks to about a third of its width. Wear-out
# is then beyond doubt. In general, halving an interval takes four times the failures.
# :::
#
# **3.** A colleague would rather be safe, and replace the valve. To pay for that, fan 3 has to
# stay. Study that plan under the same draws. Is it better?

# %% tags=["hide-cell"]
jobs = {"pump A": "replace", "pump B": "restart", "valve": "replace"}
proposal = mo.evaluate(system, jobs, default="do nothing")
cautious = doubt.study(plant, fit_of, mission_length=90, plan=proposal, **limits)
pd.DataFrame(
    [
        (each.plan.reliability, each.interval[0], each.losses.mean(), each.losses.max())
        for each in (study, cautious)
    ],
    index=["ours", "new valve"],
    columns=["estimate", "low", "mean loss", "worst loss"],
).round(3)

# %% [markdown]
# :::{admonition} Why
# :class: dropdown
# No. It is worse on every count, even at the low end of its interval, because two old fans are a
# greater risk than a resealed valve. Yet replacing the valve is the commonest choice in the draws.
# Each draw's optimum pays for it by skipping whatever that draw makes safe, which we cannot know.
# The shares show where the doubt lies; they are not votes for a plan.
# :::

# %% tags=["hide-input"]
# The numbers that the text quotes.
from maintopt.lifetime import Weibull
from maintopt.replication import quoted

ages, entry = np.array([2, 4, 5, 6]), np.array([0, 0, 3, 0])
for shape, text in [(1, "-5.89"), (2, "-5.48"), (3, "-5.72")]:
    life = Weibull(shape=shape, scale=((ages**shape - entry**shape).sum() / 2) ** (1 / shape))
    quoted(text, np.log(life.hazard([2, 5])).sum() - 2)
assert seal.shape_interval()[0] < 1
assert fits["pump"].shape_interval()[0] > 1 > fits["valve"].shape_interval()[0]
assert (fits["pump"].failures, fits["valve"].failures) == (12, 3)
assert all(s["no survivors"] < s["all records"] < s["no entry ages"] for s in scales.values())
quoted("15%", scales["fan"]["no entry ages"] / scales["fan"]["all records"] - 1)

quoted("0.925", plan.reliability)
quoted("7.5%", 1 - plan.reliability)
quoted("0.80", study.interval[0])
quoted("20%", 1 - study.interval[0])
quoted("0.97", study.interval[1])
quoted("27%", study.chosen["valve"]["reseal"])
quoted("48%", study.chosen["valve"]["replace"])
assert study.chosen["fan 1"]["do nothing"] > 0.95
assert (
    round(5 * study.chosen["pump B"]["restart"]) == round(5 * study.chosen["fan 3"]["replace"]) == 4
)
assert np.ptp(alone.interval) > 0.9 * np.ptp(study.interval)
assert round(np.ptp(fits["valve"].shape_interval()) / np.ptp(pooled.shape_interval())) == 3
assert round(study.chosen["fan 2"]["replace"], 1) == 0.5
assert cautious.plan.reliability < plan.reliability and cautious.interval[0] < study.interval[0]
assert cautious.losses.mean() > study.losses.mean() and cautious.losses.max() > study.losses.max()
