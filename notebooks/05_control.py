# %% [markdown]
# # What control would work?
#
# *This chapter is our own addition. It reproduces no paper.*
#
# The papers on sensitivity advise on control from derivatives. A derivative says which way to push. A manager also needs to know how hard, and how far to trust the answer. So we ask what it would take to stop *Cestrum*, and whether the advice to target establishment survives when the annual weed's rates are uncertain.

# %%
import numpy as np
import pandas as pd
import sympy as sp

import weedpop
from weedpop import plots
from weedpop.maths import control, planning, uncertainty
from weedpop.notebook import Page, listing, number, percent, say, timetable
from weedpop.papers import annual, elgon

BLOCKS, RATES = elgon.BLOCKS, elgon.RATES

# %% tags=["parameters"]
# The annual weed's values and ranges are illustrative.
g1 = 0.3
g2 = 0.2
b = 50.0
e = 0.4
m = 0.5
alpha = 0.05
spread = 0.5  # each rate may be this fraction above or below its value
lowest_d = 0.6  # seed survival lies between this and 1
saboti_p33 = None  # None infers it, as the chapter on Cestrum does
seed = 0
output = None  # a folder for figures/ and tables/

# %%
values = {"g1": g1, "g2": g2, "b": b, "e": e, "m": m, "alpha": alpha}
changed = not values.items() <= annual.ILLUSTRATIVE.items() or (spread, lowest_d, saboti_p33) != (0.5, 0.6, None)
page = Page("control", output, prefix="M", own_values=changed)
basis = "this run's" if changed else "our"

# %%
sources = {
    "printed": elgon.lefkovitch([elgon.completed_rates(block, saboti_p33) for block in BLOCKS]),
    "recovered": elgon.lefkovitch([elgon.recovered_rates(block) for block in BLOCKS]),
}
matrices = np.concatenate(list(sources.values()))
growth = weedpop.eigen_analysis(matrices).growth_rate
cuts = elgon.by_rate(np.array([control.entry_thresholds(matrix, 1.0) for matrix in matrices]))
through_births = np.nan_to_num(cuts[:, -1], nan=1.0)
removal = 1 - 1 / growth
printed_removal, recovered_removal = removal.reshape(2, -1)

# %%
model = annual.model().with_parameters(values | {"d": (1 + lowest_d) / 2})
central = {name: model.parameters[name] for name in ["g1", "g2", "b", "e", "m"]}
ranges = {
    name: (value * (1 - spread), min(value * (1 + spread), np.inf if name == "b" else 1))
    for name, value in central.items()
}
ranges["d"] = (lowest_d, 1.0)
draws = uncertainty.draw(ranges, 512, seed)
needed = pd.DataFrame(
    control.parameter_thresholds(model, 1.0, draws, precision=1e-6), columns=list(model.parameters)
).drop(columns="alpha")
invading = needed[needed["e"] != 0]

# %%
if len(invading):
    median = {name: percent(round(cut, 2)) for name, cut in invading[["e", "d"]].median().items()}
    annual_finding = (
        "For the annual weed, establishment is a sound target but not a special one, since seed production and maturation need just the same cut. "
        f"Over {basis} illustrative ranges that cut is typically {median['e']}, against {median['d']} in the survival of seed; which is cheapest depends on the treatments."
    )
else:
    annual_finding = f"Over {basis} illustrative ranges the annual weed dies out in every draw, without any control."
page.summary(
    f"To stop *Cestrum* by preventing seed alone, a manager must prevent {percent(through_births[: len(BLOCKS)].min())} of it every year, even in the easiest forest block. "
    f"On the paper's printed rates, removing {printed_removal.min():.0%} to {printed_removal.max():.0%} of the plants of every size each year also does it, and forgives more misses. "
    + annual_finding,
    figure="cestrum",
)

# %% [markdown]
# ## Stopping *Cestrum*
#
# The population stops growing when each seedling leaves just one seedling in its lifetime. That number, the net reproductive rate, is
#
# $$R_0 = \frac{G_{12}}{1 - P_{11}} \cdot \frac{G_{23}}{1 - P_{22}} \cdot \frac{F}{1 - P_{33}}.$$
#
# It is proportional to each of $G_{12}$, $G_{23}$ and $F$, so any one of them must lose a fraction $1 - 1/R_0$. (A cut in growth here kills the plants; it does not hold them back.) Removing a share of *every* stage scales the whole matrix instead, and then $1 - 1/\lambda$ is enough.

# %%
P11, P22, P33, G12, G23, F = elgon.by_rate(matrices).T
R0 = G12 / (1 - P11) * G23 / (1 - P22) * F / np.where(P33 < 1, 1 - P33, np.nan)
survival = np.maximum(P11 + G12, P22 + G23)  # No real stage can exceed 1.

# %%
table = (
    pd.DataFrame(
        {
            "λ": growth,
            "R₀": R0,
            "cut in F, G12 or G23": [percent(cut) if np.isfinite(cut) else "no cut is enough" for cut in cuts[:, -1]],
            "removal of all stages": map(percent, removal),
            "highest survival": survival,
        },
        pd.MultiIndex.from_product([sources, BLOCKS], names=["matrix", "block"]),
    )
    .swaplevel()
    .loc[list(BLOCKS)]
)
page.table(
    table,
    "cestrum",
    "What it takes to reach λ = 1, with the printed matrices and with those recovered from the paper's results. Saboti's P33 is not the paper's. Survival above 1 is impossible, and some matrices of each set have it.",
    digits=3,
)
shift = np.abs(np.diff([through_births.reshape(2, 5), removal.reshape(2, 5)], axis=1)).max(axis=(1, 2))
say(
    f"Removal must reach {printed_removal.min():.0%} to {printed_removal.max():.0%} with the printed matrices, and {recovered_removal.min():.0%} to {recovered_removal.max():.0%} with the recovered ones. "
    f"The choice of matrices moves the cut in one rate by at most {number(100 * shift[0], 2)} percentage points, and the removal by at most {number(100 * shift[1], 2)}. "
    f"Neither set is beyond doubt: survival out of a stage reaches {survival[:5].max():.2f} in the printed matrices and {survival[5:].max():.2f} in the recovered ones."
)

# %% [markdown]
# ### The paper's advice
#
# For each block the paper names a stage to give most attention to, and it closes by advising a cut in fecundity. It does not say how hard to press, so we work that out. Removing a share of one stage each year scales that stage's whole column of the matrix: those that would have stayed, and those that would have grown or bred.

# %%
left = sp.symbols("s1:4")  # The share of each stage that escapes.
one_stage = np.array(
    [
        control.parameter_thresholds(
            weedpop.Model(sp.Matrix(matrix) * sp.diag(*left), elgon.STAGES, dict.fromkeys(map(str, left), 1)), 1.0
        )
        for matrix in sources["printed"]
    ]
)
missed = 1 - one_stage[(one_stage < 1 - 1e-9).all(axis=1)]  # If trees never die, no other stage allows a miss.
leeway = missed.max(axis=1) / missed.min(axis=1)

# %%
page.table(
    pd.DataFrame(one_stage, pd.Index(BLOCKS, name="block"), elgon.STAGES).map(percent),
    "stages",
    "The share of one stage that must be removed every year to reach λ = 1, with the printed matrices. Saboti's P33 is not the paper's.",
)
say(
    f"Any one stage will do, but only if at least {percent(one_stage.min())} of it goes every year. "
    f"Within a block, the choice of stage moves that by at most {number(100 * np.ptp(one_stage, axis=1).max(), 2)} percentage points, "
    f"though the best stage lets up to {number(leeway.max(), 2)} times as many plants be missed as the worst. "
    "So the advice points the right way, and cutting fecundity works too. What matters more than the choice of stage is to miss almost nothing, or to attack several stages at once."
)

# %%
kitale, cut = sources["printed"][0], np.linspace(0, 1, 401)
rates, elasticity = elgon.by_rate(kitale), elgon.by_rate(weedpop.eigen_analysis(kitale).elasticity)
figure, axes = plots.panels(3, height=2.7, sharey=True)
for ax, (title, chosen) in zip(
    axes,
    {"Removing saplings": ["P22", "G23"], "Preventing seed": ["F"], "Removing all stages": RATES}.items(),
    strict=True,
):
    hit = np.isin(RATES, chosen)
    exact = weedpop.eigen_analysis(elgon.lefkovitch(rates * (1 - np.outer(cut, hit)))).growth_rate
    plots.against_cut(ax, cut, exact, elasticity[hit].sum(), 1.0, title)
plots.legend(figure)
page.figure(
    figure,
    "cestrum",
    "The yearly growth of *Cestrum* in the Kitale block under three kinds of control. It stops spreading below the dotted line. The tangent is what elasticity predicts, and for one stage or rate it misses the plunge at the very end.",
    alt="As saplings are removed or seed is prevented, growth rate falls slowly and then plunges. Under removal of all stages it falls in a straight line.",
)

# %% [markdown]
# ## Is establishment the right target?
#
# The two papers on the annual weed give no parameter values, and neither asks about the survival of seed, $d$: the 2015 paper takes it to be close to 1, and the transient paper leaves it out of the parameters that it varies. We let every rate vary, draw many weeds at random, and ask of each which parameter has the largest elasticity. Parameters that tie share the credit.

# %%
steady = weedpop.equilibrium(model, draws)
columns = [list(model.parameters).index(name) for name in ranges]
elasticities = {
    "growth when rare": uncertainty.growth_derivatives(model, draws)[1][:, columns],
    "seedlings at equilibrium": steady.elasticity[:, 1, columns],
    "adults at equilibrium": steady.elasticity[:, 2, columns],
}
firsts = {aim: uncertainty.share_ranked_first(scores) for aim, scores in elasticities.items()}

# %%
table = pd.DataFrame(ranges, ["low", "high"]).T.rename_axis("parameter")
for aim, shares in firsts.items():
    table[f"first for {aim}"] = [percent(round(share, 2)) for share in shares]
page.table(
    table,
    "ranks",
    f"Illustrative ranges, and how often each parameter ranks first in {len(needed)} draws. The weed has an equilibrium in {steady.found.sum()} of them.",
    digits=3,
)

# %%
alone = {
    aim: (np.abs(scores[:, 3]) > np.abs(np.delete(scores, 3, axis=1)).max(axis=1) * (1 + 1e-6)).sum()
    for aim, scores in elasticities.items()
}
adults = elasticities["adults at equilibrium"]

# %%
wins = listing(f"{count} draws for {aim}" for aim, count in alone.items() if count)
say(
    f"Establishment is the outright leader in {wins or 'none of the draws'}. "
    "Every path from one generation to the next passes through $b$, $e$ and $m$ once each, so for growth the three always tie."
    + (
        f" For adults, maturation beats establishment in {(adults[:, 4] > adults[:, 3]).sum()} of the {steady.found.sum()} draws with an equilibrium."
        if steady.found.any()
        else ""
    )
)

# %%
if len(invading):
    ends = uncertainty.interval(invading.fillna(np.inf).to_numpy())
    table = pd.DataFrame(ends.T, pd.Index(invading.columns, name="parameter"), ["2.5% point", "median", "97.5% point"])
    table = table.map(lambda cut: percent(round(cut, 3)) if np.isfinite(cut) else "no cut is enough")
    table["some cut is enough"] = [percent(round(share, 2)) for share in invading.notna().mean()]
    page.table(
        table,
        "cuts",
        f"The cut in one parameter that stops the weed, over the {len(invading)} draws in which it would otherwise grow.",
    )

# %% [markdown]
# ### Seed survival never needs a larger cut
#
# A rare annual weed grows just when its net reproductive rate is above 1. A seed survives with chance $d$, germinates at once with chance $g_2$, and otherwise waits in the bank, from which it germinates in the end with chance $d g_1/(1 - d + d g_1)$. So
#
# $$R_0 = b\,e\,m\,d\,h(d), \qquad h(d) = g_2 + (1 - g_2)\,\frac{d\,g_1}{1 - d + d\,g_1}.$$

# %%
D, G1, G2 = sp.symbols("d g_1 g_2")
h = G2 + (1 - G2) * D * G1 / (1 - D + D * G1)
slope = sp.factor(h.diff(D) / (1 - G2)) * (1 - G2)

# %%
say(rf"$$h'(d) = {sp.latex(slope)}$$")

# %% [markdown]
# **Theorem.** Let $g_1 > 0$, $g_2 < 1$ and $R_0 > 1$. The cut in $d$ that brings $R_0$ to 1 is smaller than the cut in $e$, $m$ or $b$ that does.
#
# *Proof.* $R_0$ is proportional to each of $e$, $m$ and $b$, so keeping a share $k = 1/R_0$ of one of them is just enough. Keeping that share of $d$ gives $h(kd)/h(d)$ instead of 1. The slope of $h$ is positive, so this is below 1, and a smaller cut would have done. If $g_2 = 1$, no seed waits, $h$ is constant and the cuts are equal. ∎
#
# Killing seed counts for more because a buried seed meets the risk again in every year that it waits. The theorem compares percentages, and does not say which is cheaper to achieve.

# %%
if len(invading):
    say(
        f"As a check, the search above found the smaller cut in $d$ for {(invading['d'] < invading['e']).sum()} of the {len(invading)} draws in which the weed grows."
    )

# %% [markdown]
# ## When the rates tie, cost decides
#
# Since $b$, $e$ and $m$ do the same for growth, the choice among them is practical. Suppose that hoeing removes 80% of maturing plants for a cost of 40, mulch stops 70% of establishment for 55, and capturing seed at harvest removes 60% for 25. These numbers are illustrative. From a bank of 100 seeds, we search every schedule for the cheapest that holds adults to 0.5 for six years.

# %%
treatments = {
    "hoeing": planning.Treatment(40, {"m": 0.8}),
    "mulch": planning.Treatment(55, {"e": 0.7}),
    "seed capture": planning.Treatment(25, {"b": 0.6}),
}
start, goal = np.array([100.0, 0, 0]), planning.Goal("adults", 0.5, 6)
best = planning.best_schedule(model, start, treatments, goal)
schedules = {"best plan": best, "no control": [[]] * 6, **{f"{name} every year": [[name]] * 6 for name in treatments}}
rows = {}
for name, schedule in schedules.items():
    peak, peaks = (
        planning.follow(model, start, treatments, schedule, values)[..., 1:, 2].max(axis=-1) for values in (None, draws)
    )
    cost = sum(treatments[used].cost for year in schedule for used in year)
    rows[name] = {
        "cost": cost,
        "most adults": float(peak),
        "draws that meet the goal": percent(round((peaks <= goal.below).mean(), 2)),
    }

# %%
page.table(
    pd.DataFrame.from_dict(rows, orient="index").rename_axis("strategy"),
    "plan",
    f"Strategies at the central values, with d = {model.parameters['d']:g}, and their chances over the ranges.",
    digits=3,
)
met = rows["best plan"]["most adults"] <= goal.below
opening = "The cheapest plan is" if met else "No plan meets the goal. The nearest is"
say(
    f"{opening}: {timetable(best)}. "
    "A cheapest plan is not chosen to leave a margin for error, and it ignores the seed it leaves for the year after the last. To plan for your own weed, use `weedpop manage`."
)
