# %% [markdown]
# # What sets the steady state?
#
# Nasir, Usman and Olatubosun (2015), *Parameter sensitivity and elasticity analysis of a mathematical model for non-homogenous population density of a weed species*, International Journal of Mathematics and Statistics Studies 3(5), 1–10.
#
# **The paper asks** which vital rate does most to set the density at which an annual weed settles. It answers that establishment does.

# %%
import numpy as np
import pandas as pd
import sympy as sp

import weedpop
from weedpop import plots
from weedpop.notebook import Page, listing, number, percent, say
from weedpop.papers import annual, differing, entry_by_entry, equation, steady_state, tex, tidy

# %% tags=["parameters"]
# The paper gives no values, so these are illustrative.
g1 = 0.3  # germination of old seed
g2 = 0.2  # germination of fresh seed
b = 50.0  # seeds per plant
e = 0.4  # establishment
m = 0.5  # maturation
alpha = 0.05  # strength of crowding
d = 1.0  # survival of seed
output = None  # a folder for figures/ and tables/

# %%
model = annual.model().with_parameters({"g1": g1, "g2": g2, "b": b, "e": e, "m": m, "alpha": alpha, "d": d})
page = Page("steady-state", output, prefix="S")
claims = steady_state.claims()
steady = weedpop.equilibrium(model)
stages, rates = list(annual.STAGES), ["g1", "g2", "b", "e", "m"]
if steady.found:
    to_e, to_m = steady.elasticity[2, 3:5]
    finding = f"a change of 1% in establishment moves the density of mature weeds by {number(to_e, 2)}%, and the same change in maturation moves it by {number(to_m, 2)}%"
else:
    finding = "the weed dies out, so there is no steady state to set"
say(
    f"**We find** that at our illustrative values {finding}. On the paper's method, its worked result and its conclusion:"
)
page.verdicts(claims, "formula", "eq33", "e-dominates-above-ground")

# %% [markdown]
# ## The model: (1) to (6)
#
# The weed has three stages: seeds in the soil $n_1$, established seedlings $n_2$, and mature plants $n_3$, which we call adults. Adults set seed once and die. Seedlings crowd one another, dividing germination and maturation by $u = 1 + \alpha n_2$.

# %%
figure, ax = plots.panels(height=2.9)
flows = {
    (0, 0): "$d(1 - g_1/u)$",
    (1, 0): "$d e g_1/u$",
    (2, 1): "$m/u$",
    (0, 2): "$b d(1 - g_2/u)$",
    (1, 2): "$b d e g_2/u$",
}
page.figure(
    plots.life_cycle(ax, stages, flows).figure,
    "life-cycle",
    "The life cycle. Fresh seed either germinates at once or joins the seed bank.",
    alt="Seeds stay seeds or become seedlings, and seedlings become adults. Adults produce both seeds and seedlings.",
)
say(
    "Each arrow is one entry of the projection matrix $P$, which carries this year's densities to next year's:",
    rf"$$\mathbf{{n}}_{{t+1}} = {tex(annual.MATRIX)} \mathbf{{n}}_t \tag{{6}}$$",
)
meanings = [
    "share of old seed that germinates",
    "share of fresh seed that germinates",
    "seeds per adult",
    "share of germinated seed that establishes",
    "share of seedlings that mature",
    "strength of crowding",
    "share of seed that survives the year",
]
table = pd.DataFrame(
    {"meaning": meanings, "value": model.parameters.values()}, pd.Index(model.parameters, name="parameter")
)
page.table(table, "parameters", "The parameters. The paper gives no values; ours are illustrative.")
page.verdicts(claims, "eq1")

# %% [markdown]
# ## The equilibrium: (7)
#
# The paper assumes $d \approx 1$: no seed dies in the soil. We set $d = 1$ for the algebra and return to it at the end.
#
# Then every seed germinates sooner or later. A seedling matures with chance $m/u$ and sets $b$ seeds, of which a share $e$ establish. So it leaves $R/u$ seedlings, where $R = bme$. At equilibrium that is exactly 1, so $u = R$, and the rest follows.

# %%
derived = annual.derived()
R = b * m * e
if steady.found:
    where = listing(f"{number(n)} {stage}" for n, stage in zip(steady.density, stages, strict=True))
    outcome = f"the numerical solver finds {where}. The equilibrium is {'stable' if steady.stable else 'unstable'}: each year multiplies a small departure by {number(steady.multiplier)}."
else:
    outcome = "there is no positive equilibrium: the weed cannot increase even when it is rare."
say(
    rf"$$\bar n_1 = {tex(derived['7'][0])}, \qquad \bar n_2 = {tex(derived['7'][1])}, \qquad \bar n_3 = {tex(derived['7'][2])} \tag{{7}}$$",
    f"At our values R = {number(R)} and d = {d:g}, and {outcome}",
)
page.verdicts(claims, "equilibrium-positive")

# %% [markdown]
# ## The method: (8) to (15)
#
# How does the equilibrium move when a parameter in $\theta = (g_1, g_2, b, e, m)$ does? Differentiate $\bar{\mathbf{n}} = P(\theta, \bar{\mathbf{n}})\,\bar{\mathbf{n}}$. A change acts *directly*, on the entries of $P$. It also acts by *feedback*, because the new densities alter the crowding. Collecting terms gives Caswell's formula:
#
# $$\frac{d\bar{\mathbf{n}}}{d\theta^{\mathsf{T}}} = \left(I - P - (\bar{\mathbf{n}}^{\mathsf{T}} \otimes I)\frac{\partial \operatorname{vec} P}{\partial \mathbf{n}^{\mathsf{T}}}\right)^{-1} (\bar{\mathbf{n}}^{\mathsf{T}} \otimes I)\frac{\partial \operatorname{vec} P}{\partial \theta^{\mathsf{T}}} \tag{15}$$
#
# Here vec stacks a matrix's columns into one. Multiplying by $\bar{\mathbf{n}}^{\mathsf{T}} \otimes I$ weights each column by the density of its stage and adds them up. Since (7) is explicit, we can also differentiate it directly, which checks the whole calculation.

# %%
P, n, theta = annual.MATRIX.subs("d", 1), annual.DENSITY, annual.THETA
at_equilibrium = dict(zip(n, derived["7"], strict=True))

feedback = annual.kronecker(n) * annual.vec(P).jacobian(n)
direct = annual.kronecker(n) * annual.vec(P).jacobian(theta)
to_invert = tidy((sp.eye(3) - P - feedback).xreplace(at_equilibrium))
sensitivity = tidy(annual.inverse(to_invert) * direct.xreplace(at_equilibrium))

mismatches = differing(sensitivity, derived["7"].jacobian(theta))
say(f"The two routes agree in {15 - len(mismatches)} of 15 entries, for all parameter values.")

# %% [markdown]
# ## The ingredients: (16) to (29)
#
# We follow the paper step by step. Each printed matrix stands beside the one we derive, with a box round any entry that differs. First comes $P$ at the equilibrium, then its derivatives with respect to $g_1$, $g_2$, $b$, $e$ and $m$.

# %%
say(*(equation(label) for label in ["16", "17", "18", "19", "20", "21"]))

# %% [markdown]
# Stacked as five columns, those derivatives make (22), and setting $u = R$ makes (23). Our copy has lost both, so we show only our own, turned on its side.

# %%
say(
    rf"$$\frac{{\partial \operatorname{{vec}} P}}{{\partial \theta^{{\mathsf{{T}}}}}} = {tex(derived['22'].T)}^{{\mathsf{{T}}}} \tag{{22}}$$"
)

# %% [markdown]
# Only seedlings crowd, so the derivative with respect to the densities has a single non-zero column. It is (24) in general and (25) at the equilibrium. Multiplied by (27), which is $(\bar n_1 I,\ \bar n_2 I,\ \bar n_3 I)$, it gives the feedback (29). Our copy has no equation numbered (28).

# %%
say(equation("24", stack=True), equation("25", stack=True), equation("29"))
page.verdicts(claims, "eq27")

# %% [markdown]
# ## Where the results part: (30) to (32)
#
# Next, (16) and (29) are subtracted from the identity. In row 3, column 2 that is $0 - m/R + m(R - 1)/R^2 = -m/R^2$.

# %%
say(equation("30"))
page.verdicts(claims, "eq30")

# %% [markdown]
# One entry changes the determinant, and so every entry of the inverse. The correct inverse has $R - 1$ in its denominators. That makes sense: the equilibrium should be most sensitive when the weed can only just persist. The printed one has $B = bm^2e + 1$.

# %%
say(equation("31", stack=True))
page.verdicts(claims, "eq31-from-eq30")
say(
    "The direct effects come next. From here the paper abbreviates $A = 2R + g_2 - 1$, $E = R - 1$ and $G = R - g_2$.",
    equation("32", stack=True),
)
page.verdicts(claims, "eq32")

# %% [markdown]
# ## The sensitivities: (33)
#
# Multiplying (31) by (32) gives the paper's main result. The derived entries are much simpler than the printed ones.

# %%
page.table(
    entry_by_entry("33"), "equation-33", "Equation (33): the sensitivity of each stage to each parameter.", markup=True
)

# %% [markdown]
# Look at the zeros. With $d = 1$, germination has no effect at all on the plants above ground. Slower germination only keeps seed waiting longer, so the bank swells until it delivers the same flow of seedlings.


# %%
def by_stage(matrix):
    cleaned = np.where(np.abs(steady.elasticity) < 1e-10, 0.0, matrix) if g2 else matrix  # Rounding error in the zeros.
    return pd.DataFrame(cleaned[:, :5], pd.Index(stages, name="stage"), rates)


if steady.found:
    table = by_stage(steady.sensitivity)
    page.table(table, "sensitivities", "The sensitivities at our values, from (15).", digits=6)
    figure, axes = plots.panels(3, height=2.5)
    for ax, stage in zip(axes, stages, strict=True):
        plots.bars(
            ax,
            rates,
            {stage: table.loc[stage]},
            "parameter",
            "sensitivity" if ax is axes[0] else "",
            stage.capitalize(),
        )
    page.figure(
        figure,
        "sensitivities",
        "The change in each stage per unit of each parameter. One unit is a single seed for *b* but the whole range of a fraction, so these bars cannot rank the two kinds.",
        alt="Three bar charts, for seeds, seedlings and adults, of sensitivity to the five parameters.",
    )
else:
    say("At our values there is no positive equilibrium, so there are no sensitivities or elasticities to draw.")

# %% [markdown]
# ## The elasticities: (35) and (36)
#
# An elasticity removes the units. It is the percentage change in a density for a change of 1% in a parameter:
#
# $$\operatorname{diag}\left(\bar{\mathbf{n}}\right)^{-1}\,\frac{d\bar{\mathbf{n}}}{d\theta^{\mathsf{T}}}\,\operatorname{diag}(\theta) \tag{35}$$

# %%
page.table(
    entry_by_entry("36"),
    "equation-36",
    "Equation (36): the elasticity of each stage to each parameter, with common factors cancelled.",
    markup=True,
)
if steady.found:
    table = by_stage(steady.elasticity)
    page.save(table, "elasticities")
    figure, ax = plots.panels()
    plots.bars(ax, rates, dict(table.iterrows()), "parameter", "elasticity of the equilibrium")
    plots.legend(figure)
    page.figure(
        figure,
        "elasticities",
        f"The elasticities at our values. For adults they are {number(table.loc['adults', 'm'], 3)} to *m* and {number(table.loc['adults', 'e'], 3)} to *e*.",
        alt="Grouped bars of the elasticity of seeds, seedlings and adults to the five parameters.",
    )

# %% [markdown]
# Seedlings depend on $b$, $e$ and $m$ only through their product, so the three elasticities tie. Adults are different. Kill a tenth of the emerging seedlings and the survivors, less crowded, mature more often, which makes up much of the loss. Kill a tenth as they mature and nothing makes it up.

# %%
page.verdicts(claims, "equal-elasticity-to-m", "equal-elasticity-to-e", "b-outranks-m")

# %% [markdown]
# ## Where each ranking holds
#
# By elasticity the rankings are the same for every $R > 1$, as (36) shows. By sensitivity, whether $e$ outranks $m$ depends on the stage and on the values.

# %%
axis = np.linspace(0.005, 1, 200)
grid_e, grid_m = np.meshgrid(axis, axis)
margins = sp.lambdify([*theta, sp.Symbol("alpha")], list(sensitivity[:, 3] - sensitivity[:, 4]))(
    g1, g2, b, grid_e, grid_m, alpha
)
figure, axes = plots.panels(3, height=2.5, sharey=True)
for ax, stage, margin in zip(axes, stages, margins, strict=True):
    plots.region(
        ax, axis, axis, np.where(b * grid_e * grid_m > 1, margin, np.nan), "establishment, e", "", stage.capitalize()
    )
    ax.fill_between(axis, 1 / (b * axis), facecolor="white", edgecolor="grey", hatch="xxx", linewidth=0.5, zorder=2)
    ax.plot(e, m, "o", color="black")
axes[0].set_ylabel("maturation, m")
page.figure(
    figure,
    "rankings",
    f"Shaded: the equilibrium is more sensitive to *e* than to *m*, with b = {b:g} and d = 1. Hatched: the weed dies out. The dot marks our values.",
    alt="Three maps of establishment against maturation, shaded where establishment has the larger sensitivity. For seedlings the boundary is the diagonal.",
)
page.verdicts(claims, "e-outranks-m", "reason-for-e")

# %% [markdown]
# ## Beyond the paper: when seeds die
#
# How near to 1 must $d$ be? With $d < 1$, the same elimination leaves a quadratic in $u$:
#
# $$(1 - d)\,u^2 + d\,g_1\,u = b\,d\,e\,m\,\bigl(d\,g_1 + (1 - d)\,g_2\bigr)$$
#
# In a crowded stand a seed germinates with chance only $g_1/u$ a year, so it waits a long time. What matters is whether the yearly loss $1 - d$ is small beside $g_1/u$, which is a far harder test than being small beside 1.

# %%
survival = np.unique(np.r_[np.linspace(0.5, 0.95, 19), 1 - np.linspace(0, 0.05**0.5, 15) ** 2].round(6))
sweep = weedpop.equilibrium(model, {"d": survival})
figure, (left, right) = plots.panels(2)
plots.lines(
    left,
    survival,
    {"_": annual.steady_seedlings({**model.parameters, "d": survival})},
    "seed survival, d",
    "seedlings at equilibrium",
)
left.lines[0].set(color="black", label="the quadratic")
left.plot(survival[::3], np.nan_to_num(sweep.density[::3, 1]), ".", color="black", label="the solver")
elasticities = {
    "b, e or m": sweep.elasticity[:, 1, 3],
    "g1": sweep.elasticity[:, 1, 0],
    "g2": sweep.elasticity[:, 1, 1],
}
plots.lines(right, survival, elasticities, "seed survival, d", "elasticity of seedlings")
plots.legend(figure)
page.figure(
    figure,
    "seed-survival",
    "Seedlings at equilibrium, and their elasticities, as seed survival falls from 1. Elasticities exist only where the weed persists.",
    alt="Left: equilibrium seedlings against seed survival. Right: their elasticities to each parameter against seed survival.",
)

chosen = np.array([1, 0.99, 0.9, 0.8])
found = weedpop.equilibrium(model, {"d": chosen})
table = pd.DataFrame(np.nan_to_num(found.density), pd.Index(chosen, name="d"), stages)
table[["seedlings' elasticity to g1", "to e", "to d"]] = found.elasticity[:, 1, [0, 3, 6]].round(9)
page.table(table, "seed-survival", "The equilibrium at four values of seed survival.")
if found.found[0]:
    loss = 1 - table["seedlings"] / table["seedlings"].iloc[0]
    say(
        f"Losing 1% of seeds a year removes {percent(loss.iloc[1])} of the seedlings, and losing 20% removes {percent(loss.iloc[3])}. Germination also starts to matter, because a seed that waits may now die."
    )
page.verdicts(claims, "equilibrium")

# %% [markdown]
# ## The claims

# %%
page.claims(claims)
