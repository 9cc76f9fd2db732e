# %% [markdown]
# # The first few years
#
# Abubakar and Nasir, *Transient dynamic analysis of a mathematical model for weed population density* (FUDMA Journal of Sciences; our copy shows no year).
#
# **The paper asks** which vital rates matter while a weed is still invading, long before it reaches equilibrium. It answers that establishment $e$ matters more than germination $g_1$.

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
page = Page("transient", output, prefix="T")
claims = transient.claims()
stages, rates, start = list(annual.STAGES), ["g1", "g2", "b", "e", "m"], [n1, n2, n3]
say(
    "**We find** that the answer depends on the year and on the values. On the paper's method, its worked result and its conclusion:"
)
page.verdicts(claims, "recursion", "eq21", "e-outranks-g1")

# %% [markdown]
# ## The model: (1) to (9)
#
# The model is that of the 2015 paper: seeds $n_1$, seedlings $n_2$ and adults $n_3$, with crowding $u = 1 + \alpha n_2$. Old and fresh seeds germinate at rates $g_1$ and $g_2$, a share $e$ establishes, a share $m$ matures, each adult sets $b$ seeds, and a share $d$ of seeds survives the year. The paper writes $\lambda$ for $1/u$; we keep that letter for growth rates.

# %%
path = weedpop.project(model, start, years)
time = np.arange(years + 1)
say(
    rf"$$\mathbf{{n}}_{{t+1}} = P\,\mathbf{{n}}_t, \qquad P = {tex(annual.MATRIX)} \tag{{9, 9a}}$$",
    f"The paper gives no values. Our illustrative ones are {listing(f'{name} = {value:g}' for name, value in model.parameters.items())}.",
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
terms = sp.lambdify([*n, *sp.symbols(list(model.parameters))], [jacobian, direct])

S = np.zeros((3, 5))
for density in path[:-1]:
    carried, added = terms(*density, *model.parameters.values())
    S = carried @ S + added

run = weedpop.transient_sensitivity(model, start, years)
agree = np.allclose(S, run.sensitivity[-1, :, :5], rtol=1e-7, atol=1e-9 * np.abs(S).max())
say(
    f"This loop, run for {years} years, {'agrees' if agree else 'does not agree'} with the package's faster version, which we use from here."
)

# %% [markdown]
# ## A wrong turn: (14) to (20)
#
# The paper does not start from $S_0 = 0$. In (14) it takes $S_t$ from the formula for an *equilibrium*. That formula comes from setting $S_{t+1} = S_t$ in (13), which is the one thing an invading population does not do.

# %%
page.verdicts(claims, "eq14", "eq17")
derived = annual.derived()
u = 1 + sp.Symbol("alpha") * n[1]
say(
    "The two terms of (13) are written out in (18) and (19), with $d = 1$. Here is the direct term, multiplied by $u$. A box marks any entry that differs.",
    beside(
        *(
            (matrix * u).applyfunc(lambda entry: sp.factor(entry.subs(u, sp.Symbol("u"))))
            for matrix in (PRINTED["18 direct"], derived["direct"])
        ),
        "18",
        stack=True,
    ),
)
page.verdicts(claims, "eq18", "eq19")

# %% [markdown]
# ## The first step: (21)
#
# The paper's result is for one year after a start of one seed, with $d = 1$. This can be done by eye. The seed germinates with chance $g_1$ and then establishes with chance $e$, so $\mathbf{n}_1 = (1 - g_1,\ e\,g_1,\ 0)$. Differentiating gives:

# %%
first_step = derived["direct"].subs(transient.ONE_SEED)
say(rf"$$S_1 = {tex(first_step)}$$")

values = {**model.parameters, "d": 1.0}
symbols = {sp.Symbol(name): value for name, value in values.items()}
printed = (
    np.array(PRINTED["21"].subs(symbols).replace(sp.zoo, sp.nan), float)
    if abs(b * m * e - 1) > 1e-12
    else np.full((3, 5), np.nan)
)
exact = np.array(first_step.subs(symbols), float)


def nudged(name, step):
    return weedpop.project(model, [1, 0, 0], 1, {**values, name: values[name] + step})[1]


perturbed = np.transpose([(nudged(name, 1e-4) - nudged(name, -1e-4)) / 2e-4 for name in rates])
entries = pd.Index([f"{stage}, {name}" for stage in stages for name in rates], name="entry")
table = pd.DataFrame(
    {"printed (21)": printed.ravel(), "derived": exact.ravel(), "perturbed": perturbed.ravel().round(9)}, entries
)
table["check"] = np.where(np.isclose(printed, exact).ravel(), "agrees", "**differs**")
page.table(
    table,
    "first-step",
    "The first step at our values, three ways. The last uses no calculus: it nudges each parameter and runs the model again.",
    markup=True,
)

# %% [markdown]
# The printed (21) is also divided by $1 - bme$, so it would be infinite when $bme = 1$. One year of a smooth model cannot do that. The factor comes from the equilibrium formula.
#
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
    "The percentage change in each stage for a change of 1% in a parameter. Where the curves for *b*, *e* and *m* coincide, one hides the others.",
    alt="Three panels, for seeds, seedlings and adults, of elasticity to five parameters over the years.",
)
to_e = run.elasticity[:, 1, 3]
if np.isfinite(to_e).any():
    peak = int(np.nanargmax(to_e.round(9)))
    say(
        "An elasticity can pass 1 because a lasting change acts again in every generation, until crowding takes the gain away. "
        f"Within these {years} years, the seedlings' elasticity to establishment is greatest in year {peak}, at {number(to_e[peak], 3)}."
    )

# %% [markdown]
# ## The approach to equilibrium
#
# If the densities settle, so do the two terms of (13), and $S_t$ tends to the equilibrium sensitivities of the previous chapter. The two papers then describe the two ends of one curve.

# %%
steady = weedpop.equilibrium(model)
if steady.found and steady.stable and any(start):
    horizon = int(np.clip(np.log(1e-6) / np.log(steady.multiplier), 30, 3000))
    long_run = weedpop.transient_sensitivity(model, start, horizon).sensitivity[..., :5]
    limit = steady.sensitivity[:, :5]
    gap = np.abs(long_run - limit).max(axis=2) / np.abs(limit).max(axis=1)
    later = np.arange(horizon + 1)
    figure, ax = plots.panels()
    series = {
        **dict(zip(stages, gap.T, strict=True)),
        f"× {number(steady.multiplier)} a year": steady.multiplier**later,
    }
    plots.lines(ax, later, series, "year, t", "distance from equilibrium values", log=True)
    plots.legend(figure)
    page.figure(
        figure,
        "convergence",
        "The largest gap between a stage's transient and equilibrium sensitivities, as a share of its largest equilibrium sensitivity.",
        alt="On a logarithmic scale, the gaps for the three stages against time, beside a straight line that falls at the predicted rate.",
    )
    near = np.flatnonzero(gap.max(axis=1) > 0.05)[-1] + 1
    say(
        f"In the end the gap shrinks by the equilibrium's multiplier, {number(steady.multiplier)} a year. "
        + (
            f"It takes {near} years for every stage to come within 5%."
            if near <= horizon
            else f"After {horizon:,} years it is still above 5%."
        )
        + " For any shorter horizon, the transient values are the ones to use."
    )
elif not steady.found:
    say(
        "At these values there is no positive equilibrium. The weed cannot increase, so only the transient sensitivities have anything to say."
    )
else:
    say(
        "At these values the weed does not approach the positive equilibrium: "
        + ("it is unstable." if any(start) else "the field starts empty.")
    )

# %% [markdown]
# ## Where and when $e$ outranks $g_1$
#
# In year 1 from seed, the seedlings number $e\,g_1$. Their sensitivity to $e$ is $g_1$, and to $g_1$ it is $e$. So the *smaller* rate has the larger sensitivity, and the two elasticities are both 1. Later the symmetry breaks. A seed that fails to germinate can try again next year, but a seedling that fails to establish is lost.

# %%
axis = np.linspace(0.01, 1, 50)
grid_g1, grid_e = np.meshgrid(axis, axis)
swept = np.abs(weedpop.transient_sensitivity(model, start, 20, {"g1": grid_g1, "e": grid_e}).sensitivity[..., 1, :])
figure, axes = plots.panels(4, height=2.1, sharey=True)
for ax, year in zip(axes, [1, 2, 5, 20], strict=True):
    plots.region(ax, axis, axis, swept[:, :, year, 3] - swept[:, :, year, 0], "germination, g1", "", f"Year {year}")
    ax.plot(g1, e, "o", color="black")
    ax.set_xticks([0.2, 0.5, 0.8])
axes[0].set_ylabel("establishment, e")
page.figure(
    figure,
    "ranking",
    "Shaded: seedlings are more sensitive to *e* than to *g*₁. The dot marks our values.",
    alt="Four maps of germination against establishment, for years 1, 2, 5 and 20, shaded where establishment has the larger sensitivity.",
)
size = np.abs(run.sensitivity[1:])
counts = (size[..., 3] > size[..., 0] * (1 + 1e-9)).sum(axis=0)
say(
    f"At our values, *e* outranks *g*₁ in {listing(f'{count} years for {stage}' for count, stage in zip(counts, stages, strict=True))}, out of the first {years}."
)
page.verdicts(claims, "e-and-g1-lead", "reason-for-e")

# %% [markdown]
# ## The claims

# %%
page.claims(claims)
