# %% [markdown]
# # The first few years
#
# Abubakar and Nasir, *Transient dynamic analysis of a mathematical model for weed population density* (FUDMA Journal of Sciences; our copy shows no year).
#
# **The paper asks** which vital rates matter while a weed is still invading, long before it reaches equilibrium. It answers that establishment $e$ and germination $g_1$ matter most, in that order.

# %%
import numpy as np
import pandas as pd
import sympy as sp

import weedpop
from weedpop import plots
from weedpop.notebook import Page, listing, number, say
from weedpop.papers import annual, beside, tex, transient

PRINTED = transient.PRINTED

# %% tags=["parameters"]
# The paper gives no values, so these are illustrative.
g1 = 0.3  # germination of old seed
g2 = 0.2  # germination of fresh seed
b = 50.0  # seeds per plant
e = 0.4  # establishment
m = 0.5  # maturation
alpha = 0.05  # strength of crowding
d = 1.0  # survival of seed
n1 = 1.0  # seeds at the start, as in the paper
n2 = 0.0  # seedlings at the start
n3 = 0.0  # adults at the start
years = 30
output = None  # a folder for figures/ and tables/

# %%
model = annual.model().with_parameters({"g1": g1, "g2": g2, "b": b, "e": e, "m": m, "alpha": alpha, "d": d})
start = [n1, n2, n3]
own_values = dict(model.parameters) != annual.ILLUSTRATIVE or (*start, years) != (1, 0, 0, 30)
these_values = "this run's values" if own_values else "the default (illustrative) values"
page = Page("transient", output, prefix="T", own_values=own_values)
ledger = transient.ledger()
claims, stages, time = ledger.claims, list(annual.STAGES), np.arange(years + 1)
names = {"g1": "germination of old seed", "g2": "germination of fresh seed", "b": "seed production"}
names |= {"e": "establishment", "m": "maturation"}
rates = list(names)

# %%
run = weedpop.transient_sensitivity(model, start, years)
seedlings = run.sensitivity[1:, 1, :5]
e_and_g1_lead = transient.ahead(seedlings, ["e", "g1"])
e_and_m_lead = transient.ahead(seedlings, ["e", "m"])
last_elasticity = np.nan_to_num(run.elasticity[-1, 1, :5])
best_cuts = np.isclose(last_elasticity, last_elasticity.max(), rtol=1e-6) & (last_elasticity > 0)

# %%
judged = {True: "right", False: "wrong"}
best = " or ".join(name for name, chosen in zip(names.values(), best_cuts, strict=True) if chosen)
advice = f"no small cut in any of the five rates lowers the seedlings of year {years}"
if best:
    advice = f"to lower the seedlings of year {years}, a lasting cut of 1% does best in {best}"
    advice += f" (a fall of {number(last_elasticity.max(), 2)}%"
    runner_up = last_elasticity[~best_cuts].max(initial=0)
    advice += f", against {number(runner_up, 2)}% for the next best)" if runner_up > 0 else ")"
page.summary(
    f"The paper's rule for following an invasion from year to year is {judged[ledger['recursion'].verdict == 'holds']}, "
    f"{'and' if ledger['recursion'].verdict == ledger['eq21'].verdict else 'but'} "
    f"its worked result for the first year is {judged[ledger['eq21'].verdict == 'holds']}. "
    "Its conclusion, that seedling establishment and the germination of old seed matter most, depends on the weed and the year. "
    f"At {these_values}, seedling numbers are most sensitive to those two in "
    f"{e_and_g1_lead.sum() or 'none'} of the {years} year{'s' * (years > 1)} followed. "
    f"So choose the target for the year that you care about: here, {advice}.",
    figure="leaders",
)

# %% [markdown]
# ## The model: (1) to (9)
#
# The model is that of the 2015 paper: seeds $n_1$, seedlings $n_2$ and adults $n_3$, with crowding $u = 1 + \alpha n_2$. Old and fresh seeds germinate at rates $g_1$ and $g_2$, a share $e$ establishes, a share $m$ matures, each adult sets $b$ seeds, and a share $d$ of seeds survives the year. The paper writes $\lambda$ for $1/u$; we keep that letter for growth rates.

# %%
path = weedpop.project(model, start, years)

# %%
say(
    rf"$$\mathbf{{n}}_{{t+1}} = P\,\mathbf{{n}}_t, \qquad P = {tex(annual.MATRIX)} \tag{{9, 9a}}$$",
    f"The paper gives no values. We use {these_values}: {listing(f'{name} = {value:g}' for name, value in model.parameters.items())}.",
)
figure, ax = plots.panels()
plots.lines(ax, time, dict(zip(stages, path.T, strict=True)), "year, t", "density", log=True)
plots.legend(figure)
page.figure(
    figure,
    "trajectory",
    f"The weed from a start of ({n1:g}, {n2:g}, {n3:g}). By year {years} it has {listing(f'{number(n)} {stage}' for n, stage in zip(path[-1], stages, strict=True))}.",
    alt="The densities of seeds, seedlings and adults over the years.",
)

# %% [markdown]
# ## The recursion: (10) to (13)
#
# Write $S_t = d\mathbf{n}_t/d\theta^{\mathsf{T}}$ for the sensitivities in year $t$: one row for each stage and one column for each parameter in $\theta = (g_1, g_2, b, e, m)$. The chain rule carries them forward a year:
#
# $$S_{t+1} = \left[P + (\mathbf{n}_t^{\mathsf{T}} \otimes I)\frac{\partial \operatorname{vec} P}{\partial \mathbf{n}^{\mathsf{T}}}\right] S_t + (\mathbf{n}_t^{\mathsf{T}} \otimes I)\frac{\partial \operatorname{vec} P}{\partial \theta^{\mathsf{T}}} \tag{13}$$
#
# The bracket is the Jacobian. It passes on whatever difference a parameter has already made. The last term is the *direct* effect, the new difference made this year. The start is given and does not depend on $\theta$, so $S_0 = 0$. Nothing more is needed.

# %%
P, n, theta = annual.MATRIX, annual.DENSITY, annual.THETA
jacobian = P + annual.kronecker(n) * annual.vec(P).jacobian(n)
direct = annual.kronecker(n) * annual.vec(P).jacobian(theta)
terms = sp.lambdify([*n, *sp.symbols(list(model.parameters))], [jacobian, direct], "numpy")

S = np.zeros((3, 5))
for density in path[:-1]:
    carried, added = terms(*density, *model.parameters.values())
    S = carried @ S + added

agree = np.allclose(S, run.sensitivity[-1, :, :5], rtol=1e-7, atol=1e-9 * np.abs(S).max())

# %%
outcome = "agrees" if agree else "does not agree"
say(f"This loop, run to year {years}, {outcome} with the package's faster version, which we use from here.")

# %% [markdown]
# ## A wrong turn: (14)
#
# The paper does not start from $S_0 = 0$. It takes $S_t$ from the formula for an *equilibrium*. Write $J$ for the Jacobian and $D$ for the direct term, so that (13) is $S_{t+1} = J S_t + D$. Setting $S_{t+1} = S_t$ gives
#
# $$S_t = (I - J)^{-1} D \tag{14}$$
#
# But standing still is the one thing that an invading population does not do.

# %%
page.verdicts(claims, "eq14")

# %% [markdown]
# ## The working: (15) to (20)
#
# The seed survival $d$ of (9a) is absent from (16) onwards. The 2015 paper assumes $d \approx 1$; this one does not say so. We set $d = 1$ to follow its working, and keep $d$ in our own results over time.

# %%
J, D = jacobian.subs("d", 1), direct.subs("d", 1)
u = 1 + sp.Symbol("alpha") * n[1]


def times_u(matrix):
    return (matrix * u).applyfunc(lambda entry: sp.factor(entry.subs(u, sp.Symbol("u"))))


# %%
page.verdicts(claims, "eq16", "eq19")

# %% [markdown]
# Equation (17) writes out (14), with letters $k_{ij}$ for the entries of $(I - J)^{-1}$. So it should be the matrix of those letters times $D$. Its rows share one pattern. Here is the first, multiplied by $u$, with a box round any entry that differs.

# %%
product = transient.K * D

# %%
say(beside(times_u(PRINTED["17"][0, :]), times_u(product[0, :]), "17", stack=True))
page.verdicts(claims, "eq17-matrix", "eq17")

# %% [markdown]
# The direct term $D$ is itself printed in (18), and again in (19). Here it is, multiplied by $u$.

# %%
say(beside(times_u(PRINTED["18 direct"]), times_u(D), "18", stack=True))
page.verdicts(claims, "eq18")

# %% [markdown]
# Equation (20) is the whole step, with letters $R_{ij}$ for the entries of $J S_t$. So it should be those letters plus $D$. Here are entries (2,3) and (2,4), the seedlings' for $b$ and $e$, multiplied by $u$.

# %%
step = transient.CARRIED + D

# %%
say(beside(times_u(PRINTED["20"][1, 2:4]), times_u(step[1, 2:4]), "20", stack=True))
page.verdicts(claims, "eq20", "eq20-terms")

# %% [markdown]
# ## The first step: (21)
#
# The paper's result is for one year after a start of one seed. This can be done by eye. With $d = 1$, the seed germinates with chance $g_1$ and then establishes with chance $e$, so $\mathbf{n}_1 = (1 - g_1,\ e\,g_1,\ 0)$. Differentiating gives:

# %%
first_step = D.subs(transient.ONE_SEED)

# %%
say(rf"$$S_1 = {tex(first_step)}$$", "A check needs no calculus: nudge each parameter, and run the model again.")

# %%
values = {**model.parameters, "d": 1.0}
symbols = {sp.Symbol(name): value for name, value in values.items()}
printed = np.full((3, 5), np.nan)
if abs(b * m * e - 1) > 1e-12:  # The printed (21) divides by 1 − bme.
    printed = np.array(PRINTED["21"].subs(symbols), float)
exact = np.array(first_step.subs(symbols), float)


def nudged(name, change):
    return weedpop.project(model, [1, 0, 0], 1, {**values, name: values[name] + change})[1]


perturbed = np.transpose([(nudged(name, 1e-4) - nudged(name, -1e-4)) / 2e-4 for name in rates])

# %%
entries = pd.Index([f"{stage}, {name}" for stage in stages for name in rates], name="entry")
table = pd.DataFrame(
    {"printed (21)": printed.ravel(), "derived": exact.ravel(), "perturbed": perturbed.ravel().round(9)}, entries
)
table["check"] = np.where(np.isclose(printed, exact).ravel(), "agrees", "**differs**")
page.table(
    table, "first-step", f"The first step from one seed, three ways, at {these_values} with *d* = 1.", markup=True
)
page.verdicts(claims, "eq21-terms", "eq21")

# %% [markdown]
# The printed (21) is divided by $1 - bme$, so it would be infinite when $bme = 1$. One year of a smooth model cannot do that. The factor comes from inverting $I - J$ in (14). The column for $b$ has another source: it would be zero, even with (14), had (17) and (18) kept their factor $n_3$.

# %%
to_invert = (sp.eye(3) - J).subs(transient.ONE_SEED)
determinant = sp.factor(to_invert.det())
column_b = annual.inverse(to_invert) * first_step[:, 2]

# %%
say(
    rf"$$\det(I - J) = {sp.latex(determinant)}, \qquad \text{{column }} b \text{{ of (14)}} = {tex(column_b.T)}^{{\mathsf{{T}}}}$$"
)

# %% [markdown]
# ## Sensitivities over time
#
# With the right start, (13) gives every year's sensitivities.


# %%
def over_time(values, quantity):
    figure, axes = plots.panels(3, height=2.8)
    for k, ax in enumerate(axes):
        series = dict(zip(rates, values[:, k, :5].T, strict=True))
        plots.lines(ax, time, series, "year, t", "" if k else quantity, stages[k].capitalize())
    plots.legend(figure)
    rows = pd.MultiIndex.from_product([time, stages], names=["year", "stage"])
    page.save(pd.DataFrame(values[..., :5].reshape(-1, 5), rows, rates), f"all-{quantity}")
    return figure


page.figure(
    over_time(run.sensitivity, "sensitivity"),
    "sensitivities",
    "The change in each stage, in each year, per unit of a parameter changed from the start.",
    alt="Three panels, for seeds, seedlings and adults, of sensitivity to five parameters over the years.",
)
shown = pd.Index(sorted({min(year, years) for year in (1, 2, 3, 5, 10, 20, years)}), name="year")
table = pd.DataFrame(run.sensitivity[shown, 1, :5], shown, rates)
table.insert(0, "seedlings", path[shown, 1])
page.table(table, "seedlings", "Seedlings and their sensitivities in chosen years.", digits=6)

# %% [markdown]
# ## Beyond the paper: elasticities over time
#
# The paper leaves transient elasticity as future work. It takes one more line: multiply each sensitivity by its parameter and divide by that year's density. An empty stage has no elasticity, so some curves begin late.

# %%
page.figure(
    over_time(run.elasticity, "elasticity"),
    "elasticities",
    "The percentage change in each stage for a change of 1% in a parameter. Where curves coincide, one hides the others.",
    alt="Three panels, for seeds, seedlings and adults, of elasticity to five parameters over the years.",
)

# %%
to_e = run.elasticity[:, 1, 3]
if np.isfinite(to_e).any():
    peak = int(np.nanargmax(to_e.round(9)))
    say(
        "An elasticity can pass 1 because a lasting change acts again in every generation, until crowding takes the gain away. "
        f"Up to year {years}, the seedlings' elasticity to establishment is greatest in year {peak}, at {number(to_e[peak], 3)}."
    )

# %% [markdown]
# ## Where and when $e$ outranks $g_1$
#
# In year 1 from one seed, the seedlings number $d\,e\,g_1$. Their sensitivity to $e$ is $d\,g_1$, and to $g_1$ it is $d\,e$. So the *smaller* rate has the larger sensitivity, and the two elasticities are both 1. Later the symmetry breaks. A seed that fails to germinate can try again next year, but a seedling that fails to establish is lost.

# %%
axis = np.linspace(0.01, 1, 50)
grid_g1, grid_e = np.meshgrid(axis, axis)
swept = np.abs(weedpop.transient_sensitivity(model, start, 20, {"g1": grid_g1, "e": grid_e}).sensitivity[..., 1, :])
counts = transient.ahead(run.sensitivity[1:, :, :5], ["e"], ["g1"]).sum(axis=0)

# %%
figure, axes = plots.panels(4, height=2.1, sharey=True)
for ax, year in zip(axes, [1, 2, 5, 20], strict=True):
    plots.region(ax, axis, axis, swept[:, :, year, 3] - swept[:, :, year, 0], "germination, g1", "", f"Year {year}")
    ax.plot(g1, e, "o", color="black")
    ax.set_xticks([0.2, 0.5, 0.8])
axes[0].set_ylabel("establishment, e")
page.figure(
    figure,
    "ranking",
    f"Shaded: seedlings are more sensitive to *e* than to *g*₁. The dot marks {these_values}.",
    alt="Four maps of germination against establishment, for years 1, 2, 5 and 20, shaded where establishment has the larger sensitivity.",
)
tally = listing(f"{count} for {stage}" for count, stage in zip(counts, stages, strict=True))
say(f"At {these_values}, the years up to year {years} in which *e* outranks *g*₁ number {tally}.")
page.verdicts(claims, "e-outranks-g1", "reason-for-e")

# %% [markdown]
# ## Which rates lead
#
# The paper also puts $e$ and $g_1$ above the other three rates. To see the order in each year, divide the size of each of the seedlings' sensitivities by the sum of all five.

# %%
size = np.abs(seedlings)
total = size.sum(axis=1, keepdims=True)
share = 100 * size / np.where(total > 0, total, np.nan)

# %%
figure, ax = plots.panels()
plots.lines(ax, time[1:], dict(zip(names.values(), share.T, strict=True)), "year", "share of sensitivity, %")
plots.legend(figure, 3)
page.figure(
    figure,
    "leaders",
    f"Which rates matter in each year of an invasion, at {these_values}: each rate's share of the summed sensitivities of seedling numbers. "
    "Sensitivity is per unit, so one more seed per plant is set against a whole unit of a fraction.",
    alt="Five lines over the years, one for each vital rate's share of the seedlings' sensitivity.",
)
say(
    f"Up to year {years}, *e* and *g*₁ lead {transient.in_years(e_and_g1_lead)}, "
    f"and *e* and *m* lead {transient.in_years(e_and_m_lead)}."
)
page.verdicts(claims, "e-and-g1-lead", "cutting-frees-space", "targets")

# %% [markdown]
# ## Does it contradict the 2015 paper?
#
# The paper calls its result contrary to that of 2015, in which the equilibrium responds to $m$ and $e$. The two can differ without conflict. If the densities settle, so do $J$ and $D$, and $S_t$ tends to the equilibrium sensitivities of the previous chapter. The two papers then describe the two ends of one curve.

# %%
steady = weedpop.equilibrium(model)
settles = steady.found and steady.stable and any(start)
if settles:
    horizon = int(np.clip(np.log(1e-6) / np.log(steady.multiplier), 30, 3000))
    long_run = weedpop.transient_sensitivity(model, start, horizon).sensitivity[..., :5]
    limit = steady.sensitivity[:, :5]
    gap = np.abs(long_run - limit).max(axis=2) / np.abs(limit).max(axis=1)
    near = np.flatnonzero(gap.max(axis=1) > 0.05)[-1] + 1

# %%
if settles:
    later = np.arange(horizon + 1)
    figure, ax = plots.panels()
    series = dict(zip(stages, gap.T, strict=True))
    series[f"× {number(steady.multiplier)} a year"] = steady.multiplier**later
    plots.lines(ax, later, series, "year, t", "distance from equilibrium values", log=True)
    plots.legend(figure)
    page.figure(
        figure,
        "convergence",
        "The largest gap between a stage's transient and equilibrium sensitivities, as a share of its largest equilibrium sensitivity.",
        alt="On a logarithmic scale, the gaps for the three stages against time, beside a straight line that falls at the predicted rate.",
    )
    wait = f"It takes {near:,} years for every stage to come within 5%."
    if near > horizon:
        wait = f"After {horizon:,} years it is still above 5%."
    say(
        f"In the end the gap shrinks by the equilibrium's multiplier, {number(steady.multiplier)} a year. {wait} "
        "For any shorter horizon, the transient values are the ones to use."
    )
elif not steady.found:
    say(
        f"At {these_values} there is no positive equilibrium, so only the transient sensitivities have anything to say."
    )
elif any(start):
    say(f"At {these_values} the weed does not approach the positive equilibrium: it is unstable.")
else:
    say(f"At {these_values} the weed does not approach the positive equilibrium: the field starts empty.")
page.verdicts(claims, "contrary-to-2015")

# %% [markdown]
# ## The claims

# %%
page.close(ledger)
