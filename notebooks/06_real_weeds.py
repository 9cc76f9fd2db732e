# %% [markdown]
# # Two real weeds
#
# *This chapter is our own addition. It reproduces no paper.*
#
# A reader might take three lessons from the four papers: aim at establishment or germination, expect more control to help more, and let elasticities be the guide. We try them on models of two weeds that others have published. This tests how far the advice travels, and changes no verdict.

# %%
from dataclasses import replace

import numpy as np
import pandas as pd

import weedpop
from weedpop import plots
from weedpop.maths import eradication, fate, planning, prospects
from weedpop.notebook import Page, listing, number, percent, say, timetable

# %% tags=["parameters"]
s1 = 0.5  # establishment of garlic mustard
effort = 0.9  # the yearly cut that is tried on each of its rates; illustrative
kill = 0.98  # share of black-grass that the herbicide kills
price = 200.0  # of a tonne of wheat; illustrative
output = None  # a folder for figures/ and tables/

# %%
page = Page("real-weeds", output, prefix="W", own_values=(s1, effort, kill, price) != (0.5, 0.9, 0.98, 200))
(mustard,) = weedpop.read(weedpop.example("garlic-mustard"), parameters={"s1": s1})
(grass,) = weedpop.read(weedpop.example("black-grass"), parameters={"price": price})
treatments = {**grass.treatments, "herbicide": replace(grass.treatments["herbicide"], set={"kill": kill})}
TARGETS = {
    "s1": "establishment",
    "g2": "germination of old seed",
    "kr": "survival of rosettes",
    "ka": "seeding of adults",
}


def after(cut, name):
    """The parameters of garlic mustard with one of them cut by this share."""
    return {name: mustard.model.parameters[name] * (1 - cut)}


def in_words(long_run):
    kind, period = np.ravel(long_run.kind)[0], np.ravel(long_run.period)[0]
    plain = {"dies-out": "dies out", "undecided": "has an undecided fate"}
    return f"cycles every {period:.0f} years" if kind == "cycles" else plain.get(kind, kind)


def change(factor):
    if factor >= 2:
        return f"rises {number(factor, 2)}-fold"
    if factor < 0.05:
        return f"falls to {number(100 * factor, 2)}% of its untreated level"
    return f"{'rises' if factor > 1 else 'falls'} by {percent(float(f'{abs(factor - 1):.2g}'))}"


# %%
alone = weedpop.fate(mustard.model, mustard.start)
treated = {name: weedpop.fate(mustard.model, mustard.start, after(effort, name)) for name in TARGETS}
left = eradication.eradication(mustard.model, mustard.start, dict.fromkeys(TARGETS, 0))
needed = {name: 1 - value / mustard.model.parameters[name] for name, value in zip(TARGETS, left, strict=True)}
best = prospects.most_profitable(grass.model, grass.start, treatments, grass.goal)

# %%
persists, sprayed = alone.kind != "dies-out", treated["kr"]
spraying = f"{percent(effort)} of its rosettes are killed every year"
if not persists:
    finding = "It needs no control, so it cannot test the advice."
elif "undecided" in (alone.kind, sprayed.kind):
    finding = f"We cannot say whether its seed bank rises or falls if {spraying}."
elif sprayed.kind == "dies-out":
    finding = f"If {spraying}, it dies out."
else:
    factor = sprayed.mean[0] / alone.mean[0]
    finding = f"{'Control can backfire: if' if factor > 1 else 'If'} {spraying}, its mean seed bank {change(factor)}."
if persists:
    enough = "no" if np.isnan(needed["g2"]) else "a"
    finding += f" To remove it through establishment takes a cut of {percent(needed['s1'])}, and {enough} cut in the germination of old seed is enough."
page.summary(
    f"In a published model, with second-hand values, garlic mustard left alone {in_words(alone)}. {finding} "
    f"For black-grass in wheat, at illustrative prices, the most profitable plan for {grass.goal.years} years is: {timetable(best)}.",
    figure="backfire",
)

# %% [markdown]
# ## Garlic mustard
#
# Garlic mustard spends a year as a rosette, flowers in the next and dies. We use the model of Pardini et al. (2009), with seeds $S$, rosettes $R$ and adults $A$. **Its values are second-hand.** They come from a public R example, which chooses $s_1 = 0.5$, and we have not seen the paper. So nothing here is a verdict on it.
#
# $$S' = (1 - g_2)\,S + (1 - g_1)\,v\,k_a\,f A$$
#
# $$R' = s_1\,(g_2\,S + g_1\,v\,k_a\,f A)$$
#
# $$A' = k_r\,s_2\,s_3\,R$$
#
# A share $v$ of seed is viable. Fresh seed germinates with chance $g_1$ and old seed with chance $g_2$, and a seedling establishes with chance $s_1$. Control leaves a share $k_r$ of the rosettes alive and lets a share $k_a$ of the adults seed. Crowding sets the survival of summer and of winter, and the seeds of each adult:
#
# $$s_2 = \frac{1}{1 + e^{\,b_{20} + b_{21}(R + A) + b_{22} R A}}, \qquad s_3 = (R + 1)^{b_{31}}, \qquad f = e^{\,b_{f0} + b_{f1} A}.$$
#
# The command `weedpop example garlic-mustard` prints every value. In the first paper's model, more plants never set fewer seeds. Here the total $fA$ peaks at $A = -1/b_{f1}$ and then falls.

# %%
v, b20, bf0, bf1 = (mustard.model.parameters[name] for name in ["v", "b20", "bf0", "bf1"])
A = np.linspace(0, 220, 221)
f = np.exp(bf0 + bf1 * A)
peak = -1 / bf1
path = weedpop.project(mustard.model, mustard.start, 40)

# %%
figure, axes = plots.panels(2, height=2.6)
plots.lines(axes[0], A, {"seeds": f * A}, "adults, A", "seeds set, fA", "A crowded stand sets less seed")
plots.lines(axes[1], np.arange(len(path)), {"adults": path[:, 2]}, "year", "adults, A", "An invasion left alone")
page.figure(
    figure,
    "mustard",
    f"Garlic mustard's seed production, and its course from {number(mustard.start[0])} seeds.",
    alt=f"Total seed rises to a peak at {peak:.0f} adults and falls towards zero. Over the years the weed {in_words(alone)}.",
)
say(
    f"Seed production peaks at {number(peak, 3)} adults, so thinning a denser stand towards that level gives more seed. "
    f"Left alone, the weed {in_words(alone)}."
)
if alone.kind in ("cycles", "fluctuates"):
    say(
        f"Adults swing between {number(alone.low[2], 3) if alone.low[2] > 0.01 else 'almost none'} and {number(alone.high[2], 3)}. "
        f"No single year is typical, so we judge control by the long-run mean: {number(alone.mean[0], 3)} seeds, {number(alone.mean[1], 3)} rosettes and {number(alone.mean[2], 3)} adults."
    )

# %% [markdown]
# ### Does more control always help?
#
# We kill a share $1 - k_r$ of the rosettes every year, and follow the weed from the same start until its fate is plain.

# %%
cut = np.r_[np.linspace(0, 0.98, 99), np.linspace(0.982, 1, 10)]
scan = weedpop.fate(mustard.model, mustard.start, {"kr": 1 - cut})
late = weedpop.project(mustard.model, mustard.start, 1000, {"kr": 1 - cut})[:, -48:]
worse = scan.mean[:, 0] > 1.1 * alone.mean[0]

# %%
figure, axes = plots.panels(2, height=2.9)
for ax, stage, label in zip(axes, [0, 2], ["seeds in the soil", "adults"], strict=True):
    plots.bifurcation(ax, 100 * cut, late[..., stage], scan.mean[:, stage], "rosettes killed each year, %", label)
plots.legend(figure)
page.figure(
    figure,
    "backfire",
    "Garlic mustard in the long run, as more of its rosettes are killed. Where the dots part, the weed cycles or fluctuates."
    + " The mean has a gap where the fate is undecided." * bool(np.isnan(scan.mean).any()),
    alt="Seeds and adults against the share of rosettes killed."
    + " The seed bank climbs with the kill before it collapses." * bool(worse.any()),
)
if worse.any():
    worst = np.nanargmax(scan.mean[:, 0])
    say(
        f"More control does not always help. Of the {len(cut)} kills tried, {worse.sum()} raise the mean seed bank by over a tenth, from {percent(cut[worse].min())} to {percent(cut[worse].max())}. "
        f"The worst is {percent(cut[worst])}: the seed bank {change(scan.mean[worst, 0] / alone.mean[0])}, while the number of adults {change(scan.mean[worst, 2] / alone.mean[2])}."
    )
elif alone.kind == "undecided":
    say("The untreated weed's fate is undecided, so there is no mean to compare these with.")
else:
    say(f"With these values, none of the {len(cut)} kills tried raises the mean seed bank by over a tenth.")

# %% [markdown]
# ### Should control aim at establishment or germination?
#
# A rare weed spreads if each adult leaves more than one adult. In this model no seed dies in the soil, so every viable seed germinates sooner or later, and
#
# $$R_0 = e^{b_{f0}}\,k_a\,v\,s_1\,\frac{k_r}{1 + e^{b_{20}}}.$$
#
# Establishment, $k_r$ and $k_a$ each enter once, so each must lose the same fraction $1 - 1/R_0$. Germination does not enter at all: to cut it only makes the seed wait. If buried seed did die, waiting would cost the weed something.

# %%
R0 = np.exp(bf0) * v * s1 / (1 + np.exp(b20))
factors = {name: one.mean / alone.mean for name, one in treated.items()} if alone.mean.min() > 0 else {}

# %%
say(
    f"Without control $R_0$ is {number(R0)}, so "
    + (f"the formula asks for a cut of {percent(1 - 1 / R0)}." if persists else "no cut is needed.")
)
if factors:
    table = pd.DataFrame(factors, [f"{stage} ×" for stage in mustard.stages]).T
    table.insert(0, "the weed then", [in_words(one) for one in treated.values()])
    table["cut that removes it"] = [percent(share) if np.isfinite(share) else "none" for share in needed.values()]
    page.table(
        table.rename(TARGETS).rename_axis("rate"),
        "targets",
        f"What a lasting cut of {percent(effort)} in one rate multiplies each long-run mean by. The last column comes from a search that knows nothing of the formula.",
        digits=3,
    )
    raising = [TARGETS[name] for name, factor in factors.items() if factor.max() > 1.1]
    harmless = [TARGETS[name] for name, factor in factors.items() if factor.max() <= 1]
    say(
        (f"Some stage rises by over a tenth when the cut falls on {listing(raising)}. " if raising else "")
        + (f"No stage rises when it falls on {listing(harmless)}." if harmless else "")
    )

# %% [markdown]
# ### Are elasticities a guide?
#
# The mean $\bar n$ over a cycle has an exact elasticity $E$ to each rate, just as a steady state has. It predicts that a cut $c$ multiplies the mean by
#
# $$\frac{\bar n(c)}{\bar n(0)} \approx 1 - E\,c.$$

# %%
E = dict(zip(mustard.model.parameters, alone.mean_elasticity[0], strict=True))  # Of the seed bank.
guided = {name: factor[0] for name, factor in factors.items() if np.isfinite(E[name] * factor[0])}
predicted = {name: 1 - E[name] * effort for name in guided}
slight = {
    name: weedpop.fate(mustard.model, mustard.start, after(0.01, name)).mean[0] / alone.mean[0] for name in guided
}

# %%
if guided:
    columns = {
        "elasticity": {name: E[name] for name in guided},
        "1% cut: predicted": {name: 1 - E[name] * 0.01 for name in guided},
        "1% cut: found": slight,
        "full cut: predicted": predicted,
        "full cut: found": guided,
    }
    page.table(
        pd.DataFrame(columns).rename(TARGETS).rename_axis("rate"),
        "elasticities",
        f"What a cut multiplies the mean seed bank by, for a cut of 1% and for the full {percent(effort)}.",
    )
    right = sum((predicted[name] > 1) == (guided[name] > 1) for name in guided)
    furthest = max(guided, key=lambda name: abs(guided[name] - predicted[name]))
    say(
        f"For the cut of {percent(effort)}, elasticity gives the right direction for {right} of these {len(guided)} rates. "
        f"It is furthest out for {TARGETS[furthest]}, where it predicts a factor of {number(predicted[furthest], 3)} and the model gives {number(guided[furthest], 3)}. "
        "An elasticity describes a small push, so a large one has to be simulated."
    )
else:
    say("With these values there is nothing to compare: that needs a weed that settles or cycles when left alone.")

# %% [markdown]
# ## Black-grass
#
# Black-grass is an annual weed of wheat. The equations and rates are those of `weed.model` in the R package ZeBook 1.2 (Wallach, Makowski, Jones and Brun); we have not seen the field data behind them. `weedpop example black-grass` prints them all.
#
# Shed seed joins a surface bank, and tillage moves seed between that and a deep bank, from which nothing emerges. Ploughing buries most of the surface seed and brings up some of the deep. Of $d$ seedlings in a square metre, $D = (1 - k)\,d$ survive a herbicide that kills a share $k$. They shed $S$ seeds, and leave a yield of $Y$ tonnes a hectare:
#
# $$S = \frac{s_{\max} D}{1 + s_{\max} D / 160000}, \qquad Y = 8\left(1 - \frac{0.002\,D}{1 + 0.005\,D}\right).$$
#
# Here more plants never set fewer seeds, as in the first paper. We ask of three rates what elasticity says of the untreated field, and what cut removes the weed. Herbicide acts on next year's seedlings just as a cut in $s_{\max}$ does.

# %%
LEVERS = {"v": "viable seed reaching the soil", "dnew": "germination of fresh seed", "smax": "survival of herbicide"}
field = weedpop.fate(grass.model, grass.start)
elasticity = pd.Series(field.mean_elasticity[0], list(grass.model.parameters))[list(LEVERS)]
today = pd.Series(grass.model.parameters)[list(LEVERS)]
removes = 1 - eradication.eradication(grass.model, grass.start, dict.fromkeys(LEVERS, 0)) / today

# %%
table = pd.DataFrame({"elasticity of seedlings": elasticity})
table["cut that removes it"] = [percent(share) if np.isfinite(share) else "none" for share in removes]
page.table(
    table.rename(LEVERS).rename_axis("rate"),
    "levers",
    f"Untreated black-grass, which {in_words(field)} at {number(field.mean[0], 3)} seedlings. They are counted before any herbicide acts.",
    digits=3,
)
say(
    f"By elasticity, destroying seed does {number(elasticity['v'] / elasticity['smax'], 2)} times as much as herbicide to thin later years' seedlings, because a crowded stand makes up for lost plants. "
    f"To remove the weed, the first needs a cut of {percent(removes['v'])} and the second {percent(removes['smax'])}. "
    f"Germination has an elasticity of {number(elasticity['dnew'], 2)}, and "
    + ("no cut in it is enough." if np.isnan(removes["dnew"]) else f"needs {percent(removes['dnew'])}.")
)

# %% [markdown]
# ### What pays?
#
# A farmer counts money, not weeds. With a price $p$ for wheat and a cost $C_t$ for the treatments of year $t$, a plan's profit is
#
# $$\sum_t \left(p\,Y_t - C_t\right).$$
#
# We compare some fixed habits with the best of every possible schedule.

# %%
years = grass.goal.years
habits = {
    "no control": [[]],
    "plough every year": [["plough"]],
    "plough every other year": [["plough"], []],
    "herbicide every year": [["herbicide"]],
    "herbicide every other year": [["herbicide"], []],
    "both every year": [["plough", "herbicide"]],
}
plans = {name: (run * years)[:years] for name, run in habits.items()} | {"best plan": best}
Y = {name: planning.outputs(grass.model, grass.start, treatments, plan)["yield"] for name, plan in plans.items()}
C = {name: np.array([sum(treatments[one].cost for one in used) for used in plan]) for name, plan in plans.items()}
profit = {name: (price * Y[name] - C[name]).sum() for name in plans}

# %%
paths = {name: planning.follow(grass.model, grass.start, treatments, plan) for name, plan in plans.items()}
theta, start = grass.model.theta()[:, None], grass.start[:, None]
kept_up = {
    name: fate.fate_under(planning.years_of(grass.model, theta, treatments, run), start, elasticities=False)
    for name, run in habits.items()
}

# %%
shown, year = ["no control", "plough every year", "herbicide every year", "best plan"], np.arange(1, years + 1)
figure, axes = plots.panels(2, height=2.9)
plots.lines(axes[0], year, {name: paths[name][1:, 1] for name in shown}, "year", "seeds shed per m²", log=True)
plots.lines(axes[1], year, {name: Y[name] for name in shown}, "year", "yield, tonnes a hectare")
plots.legend(figure, 4)
page.figure(
    figure,
    "black-grass",
    "Black-grass and wheat under four plans.",
    alt="Seeds shed and yield in each year, with no control, yearly ploughing, yearly herbicide and the best plan.",
)
table = pd.DataFrame(
    {
        "mean yield": {name: Y[name].mean() for name in plans},
        "cost": {name: C[name].sum() for name in plans},
        "profit": profit,
        "kept up, the weed": {name: in_words(one) for name, one in kept_up.items()} | {"best plan": "–"},
    }
)
page.table(
    table.rename_axis("plan"),
    "plans",
    f"Plans for a hectare over {years} years. Wheat fetches {price:g} a tonne, ploughing costs {treatments['plough'].cost:g} and herbicide {treatments['herbicide'].cost:g}, all illustrative. The herbicide kills {percent(kill)}.",
    digits=3,
)

# %%
ploughed = kept_up["plough every year"].mean[0] / field.mean
rival = max(habits, key=profit.get)
gain, shed = profit["best plan"] - profit[rival], paths["best plan"][1:, 1]
say(
    f"Under yearly ploughing the long-run number of seedlings {change(ploughed[0])}, and the deep seed bank {change(ploughed[3])}.",
    f"The best plan is: {timetable(best)}. "
    + (
        f"It earns {number(gain, 3)} more than the best habit, {rival}."
        if gain > 1e-6
        else "That is one of the habits."
    )
    + (
        f" But it counts nothing after year {years}, and lets the weed rebound: {number(shed[-1], 3)} seeds are shed in its last year, against {number(shed.min(), 3)} in year {shed.argmin() + 1}."
        if shed[-1] > 2 * shed.min()
        else ""
    ),
    "To try your own prices, save the example and run `weedpop manage` on it.",
)
