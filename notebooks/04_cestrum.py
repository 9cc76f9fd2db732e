# %% [markdown]
# # An invasive tree on Mount Elgon
#
# Ojung'a, Nyakinda, Okuto and Mullah (2020), *Sensitivity analyses of population projection matrix of Cestrum aurantiacum*.
#
# **The paper asks** which part of its life cycle drives the spread of *Cestrum aurantiacum* in five blocks of forest in Kenya. It answers that growth from one stage to the next does, above all from sapling to tree, and it names a stage to control in each block.

# %%
import numpy as np
import pandas as pd

import weedpop
from weedpop import plots
from weedpop.notebook import Page, listing, number, percent, say
from weedpop.papers import cestrum, elgon

BLOCKS, RATES, STAGES, PRINTED = elgon.BLOCKS, elgon.RATES, elgon.STAGES, elgon.PRINTED

# %% tags=["parameters"]
saboti_p33 = None  # the entry that is blank in our copy; None infers it from the paper's results
fecundity_scale = 1.0  # multiplies every block's fecundity in the section on stable stages
output = None  # a folder for figures/ and tables/

# %%
page = Page("cestrum", output, prefix="C", own_values=saboti_p33 is not None or fecundity_scale != 1)
ledger = cestrum.ledger()
claims = ledger.claims
blocks = pd.Index(BLOCKS, name="block")
completed = np.array([elgon.completed_rates(block, saboti_p33) for block in BLOCKS])
results = pd.DataFrame(elgon.results(completed), blocks, elgon.RESULTS)
cells = pd.DataFrame([{"block": block, **cell._asdict()} for block in BLOCKS for cell in cestrum.cells(block)])

# %%
printed = pd.DataFrame(PRINTED["table 2"]).T.astype(float)
saplings_first = printed.index[printed.G23 > printed.G12]
whole = np.array([rates for rates in map(elgon.printed_rates, BLOCKS) if np.isfinite(rates).all()])
growth, seed_cut = elgon.results(whole)[:, 0], elgon.halting_cut(whole)
removal = 1 - 1 / growth
failing = cells[cells.verdict == "fails"].block.value_counts()
worst = failing[failing > len(elgon.RESULTS) / 2]

# %%
stands = {"holds": "follows", "holds-if": "partly follows", "fails": "does not follow"}
page.summary(
    f"The paper's printed rates have the invasive tree *Cestrum* multiplying {number(growth.min(), 2)} to {number(growth.max(), 2)} times a year, and its choice of a stage to control in each forest block {stands[ledger['control-priority'].verdict]} from its results. "
    f"Its headline, that spread is more sensitive to saplings maturing than to seedlings growing, is {'true' if printed.G23.mean() > printed.G12.mean() else 'false'} on average, and block by block holds only in {listing(saplings_first)}. "
    f"For {listing(sorted(worst.index))}, most of its results do not follow from those rates, which may be misprinted. "
    f"Taking the rates as printed, halting the spread means preventing at least {percent(seed_cut.min())} of seed, or removing {removal.min():.0%} to {removal.max():.0%} of all plants (depending on the block), every year.",
    figure="figure-2-sensitivity",
)

# %% [markdown]
# ## The matrices: Table 1
#
# Plants are classed as seedlings, saplings or mature trees. Each year a plant stays in its stage with chance $P$ or grows into the next with chance $G$, and each tree adds $F$ seedlings. There is no crowding, so one Lefkovitch matrix describes a block:
#
# $$L = \begin{pmatrix} P_{11} & 0 & F \\ G_{12} & P_{22} & 0 \\ 0 & G_{23} & P_{33} \end{pmatrix}$$
#
# The paper's subscripts read "from, to", so $G_{12}$ stands in row 2. We take its time step to be a year. Its figure 1 is a map of the forest, which cannot be rebuilt.

# %%
figure, ax = plots.panels(height=2.5)
flows = {
    (0, 0): "$P_{11}$",
    (1, 1): "$P_{22}$",
    (2, 2): "$P_{33}$",
    (1, 0): "$G_{12}$",
    (2, 1): "$G_{23}$",
    (0, 2): "$F$",
}
page.figure(
    plots.life_cycle(ax, STAGES, flows).figure,
    "life-cycle",
    "The life cycle. One loop runs through all three stages.",
    alt="Seedlings grow into saplings and saplings into trees, which produce seedlings. Each stage can also persist.",
)


def as_printed(key):
    return pd.DataFrame(PRINTED[key]).T.rename_axis("block").fillna("blank").rename(columns={"lambda": "λ"})


page.table(
    as_printed("table 1"),
    "table-1",
    "The five matrices, as printed, except that we write Kitale's 0.6 and 0.4 to two decimals.",
    in_paper="1",
)
page.verdicts(claims, "survival")

# %% [markdown]
# ## Growth rates and sensitivities: Table 2
#
# In the long run the population is multiplied each year by $\lambda$, the dominant eigenvalue of $L$. Its right eigenvector $u$ is the stable mix of stages. Its left eigenvector $v$ is the reproductive value: what one plant of each stage is worth in descendants. A transition matters if many plants are there to make it, and if it leads somewhere valuable:
#
# $$s_{ij} = \frac{\partial \lambda}{\partial a_{ij}} = \frac{v_i\,u_j}{v^{\mathsf{T}} u}$$

# %%
L = elgon.lefkovitch(elgon.printed_rates("Kitale"))
eigenvalues, right = np.linalg.eig(L)
k = eigenvalues.real.argmax()
u, v = right[:, k].real, np.linalg.inv(right)[k].real
s = np.outer(v, u) / (v @ u)

# %%
say(
    f"For Kitale this gives λ = {number(eigenvalues[k].real)} and a sensitivity to $G_{{12}}$ of {number(s[1, 0])}. Here is the paper's table, and then the same quantities worked from its Table 1."
)


def computed(kind):
    return results[[f"{kind} {rate}" for rate in RATES]].set_axis(RATES, axis=1)


inferred = (
    f"Saboti uses P33 = {completed[-1, 2]:g}, which is {'inferred' if saboti_p33 is None else 'set for this run'}."
)
page.table(as_printed("table 2"), "table-2", "Growth rates and sensitivities, as printed.", in_paper="2")
table = computed("sensitivity").round(3)
table.insert(0, "λ", results["lambda"].round(3))
page.table(table, "sensitivities", f"Growth rates and sensitivities computed from Table 1. {inferred}")

# %%
order = ["Kitale", "Kimothon", "Kiptogot", "Suam", "Saboti"]
meanings = ["seedlings stay", "saplings stay", "trees survive", "seedlings grow", "saplings mature", "fecundity"]
figure, ax = plots.panels()
plots.bars(
    ax,
    [f"{k} {block}" for k, block in enumerate(order, 1)],
    {f"{meaning}, {rate}": printed.loc[order, rate] for rate, meaning in zip(RATES, meanings, strict=True)},
    "forest block",
    "sensitivity of growth rate, λ",
)
plots.legend(figure, columns=3)
page.figure(
    figure,
    "figure-2-sensitivity",
    f"How strongly the yearly growth of *Cestrum* responds to each rate of its life cycle, as the paper's Table 2 gives it. Saplings maturing outrank seedlings growing only in {listing(saplings_first)}. The bars for fecundity are too short to see.",
    alt="Grouped bars for five blocks. The two growth transitions tower over the rest, and G12 is the taller except in Suam.",
    in_paper="2 (the first)",
)
page.verdicts(claims, "most-sensitive", "g23-outranks-g12")

# %% [markdown]
# ## Elasticities: section 4.3
#
# An elasticity, $e_{ij} = a_{ij} s_{ij}/\lambda$, compares rates on a common scale: the percentage change in $\lambda$ for a change of 1% in an entry. A matrix's elasticities sum to 1.


# %%
def matrix(entries):
    p11, p22, p33, g12, g23, f = entries
    return rf"\begin{{pmatrix}} {p11} & 0 & {f} \\ {g12} & {p22} & 0 \\ 0 & {g23} & {p33} \end{{pmatrix}}"


elasticities = computed("elasticity")
for block in BLOCKS:
    ours = [f"{value:.3f}" for value in elasticities.loc[block]]
    theirs = matrix(PRINTED["elasticities"][block].values())
    if ledger[f"elasticities.{block.lower()}"].verdict in ("holds", "within-rounding"):
        say(rf"$$\text{{{block}, printed, and as Table 1 allows: }} {theirs}$$")
    else:
        say(rf"$$\text{{{block}, printed: }} {theirs} \qquad \text{{computed: }} {matrix(ours)}$$")
say(inferred)
page.save(elasticities, "elasticities")

# %% [markdown]
# In every matrix the elasticities to $G_{12}$, $G_{23}$ and $F$ are equal. That is no accident: the three lie on one loop, so $\lambda$ depends only on their product. It also explains the sensitivities. Equal elasticities mean that the *smaller* of the two growth transitions has the larger sensitivity. It is the better target for a cut of a fixed size, but the same percentage cut in either does the same.

# %%
table_1 = pd.DataFrame(completed, blocks, RATES)
at_odds = blocks[(table_1.G12 < table_1.G23) != (printed.G12 > printed.G23)]

# %%
say(
    f"The paper's Tables 1 and 2 break that rule in {listing(at_odds) or 'no block'}. Two tables that break it cannot describe the same matrix."
)
page.verdicts(claims, "greatest-impact")

# %% [markdown]
# The paper then regresses the three survival elasticities on stage number.

# %%
figure, axes = plots.panels(5, height=2.3, sharey=True)
fits = {}
for ax, block in zip(axes, BLOCKS, strict=True):
    points = cestrum.regressed_elasticities(block)
    slope, intercept, r_squared = elgon.regression(points)
    fits[block] = {
        "slope": round(slope, 9),
        "R² printed": float(PRINTED["R squared"][block]),
        "R² computed": round(r_squared, 4),
    }
    ax.plot([1, 2, 3], points, "o", color="black")
    ax.axline((0, intercept), slope=slope, color=plots.COLOURS[0], linestyle="-")
    ax.set(title=f"{block}\nR² = {r_squared:.2f}", xlabel="stage", xticks=[1, 2, 3], xlim=(0.6, 3.4), ylim=(0, 0.12))
axes[0].set_ylabel("elasticity of λ to survival")
page.figure(
    figure,
    "figure-2-elasticity",
    "The printed survival elasticities of seedlings (1), saplings (2) and trees (3), with least-squares lines.",
    alt="Five panels of three points each. The lines fall in Kitale, Kimothon and Saboti and rise in Suam and Kiptogot.",
    in_paper="2 (the second)",
)
page.table(pd.DataFrame(fits).T.rename_axis("block"), "regressions", "The five regressions.")
page.verdicts(claims, "regressions", "p11-in-text")

# %% [markdown]
# ## The advice: section 5
#
# The paper names a stage to control in each block. A plant that is removed neither stays, grows nor breeds, so removing plants of stage $j$ scales the whole of column $j$. Removing 1% lowers $\lambda$ by about $E_j$ per cent, where $E_j$ is that column's total elasticity:
#
# $$E_j = \sum_i e_{ij}$$

# %%
e = elgon.lefkovitch(as_printed("elasticities").to_numpy(float))
E = e.sum(axis=1)

# %%
table = pd.DataFrame(E, blocks, STAGES)
table["largest"] = table.idxmax(axis=1)
table["the paper names"] = [STAGES[RATES.index(PRINTED["stage to control"][block][0])] for block in BLOCKS]
page.table(table, "stages", "Each stage's total elasticity, from the printed elasticities.", digits=3)
page.verdicts(claims, "control-priority")

# %% [markdown]
# It closes with separate advice, to lower fecundity. Any cut lowers $\lambda$, but the spread stops only when a seedling leaves one seedling in its life, so $F$ must be cut by $1 - 1/R_0$, where
#
# $$R_0 = \frac{G_{12}}{1 - P_{11}} \cdot \frac{G_{23}}{1 - P_{22}} \cdot \frac{F}{1 - P_{33}}$$

# %%
P11, P22, P33, G12, G23, F = whole.T
R0 = G12 / (1 - P11) * G23 / (1 - P22) * F / (1 - P33)

# %%
say(f"In the complete matrices of Table 1, $R_0$ runs from {number(R0.min(), 3)} to {number(R0.max(), 3)}.")
page.verdicts(claims, "cut-fecundity")

# %% [markdown]
# ## Is it only rounding?
#
# Table 1 is rounded, so exact agreement would be too much to ask. Each probability may be out by 0.005 and each fecundity by 0.5; we assume that Kitale's 0.6 and 0.4 stand for 0.60 and 0.40. We run through the matrices that round to the printed one, and record the least and greatest value of each result. A printed result *fails* only if it lies outside that range, even allowing for its own rounding.

# %%
figure, ax = plots.panels(height=3.6)
half_width = (cells.high - cells.low) / 2 + cells.printed.map(
    lambda digits: 0.5 * 10.0 ** -len(digits.partition(".")[2])
)
cells["distance"] = (cells.printed.astype(float) - (cells.high + cells.low) / 2).abs() / half_width
for block, marker, colour in zip(BLOCKS[:4], "os^D", plots.COLOURS, strict=False):
    ax.plot(
        cells[cells.block == block].distance.clip(lower=0.05),
        range(13),
        marker,
        color=colour,
        markerfacecolor="none",
        label=block,
    )
ax.axvspan(0.04, 1, color="#E4F0F7", zorder=0)
plots.log_scale(ax, "x").set_yticks(range(13), ["λ", *elgon.RESULTS[1:]])
ax.set(xlabel="distance from the middle of the allowed range, in half-widths", xlim=(0.04, None), ylim=(12.7, -0.7))
plots.legend(figure)
page.figure(
    figure,
    "rounding",
    "Each printed result against its rounding range, for the four complete matrices. Points in the shaded band can be explained by rounding.",
    alt="Most points for Kitale and Suam lie in or near the allowed band. Many for Kiptogot, and nearly all for Kimothon, lie far outside it.",
)
table = (
    cells.drop(columns="distance")
    .replace({"result": {"lambda": "λ"}, "verdict": {"fails": "**fails**"}})
    .set_index("block")
)
page.table(
    table,
    "cells",
    "Every printed result, with the range that Table 1 allows. Saboti's range is for any P33 from 0 to 1.",
    markup=True,
    most=70,
    folded=True,
)
say(
    f"Of the {cells.computed.notna().sum()} results printed for the complete matrices, {failing.sum()} lie outside their range, {worst.sum()} of them in {listing(sorted(worst.index))}. "
    f"Kitale has {failing.get('Kitale', 0)}, judged with the zeros that we assume."
)

# %% [markdown]
# ## Saboti's missing entry
#
# In our copy the survival of Saboti's trees is blank. It cannot be zero, because the paper gives it a positive elasticity. The printed results offer three ways to infer it.

# %%
estimates = elgon.saboti_estimates()
trials = np.tile(completed[-1], (len(estimates) + 2, 1))
trials[:, 2] = [*estimates.values(), 0, 1]
table = pd.DataFrame(
    elgon.results(trials), pd.Index([*estimates, "if no tree survived", "if no tree died"], name="route"), elgon.RESULTS
)
table = table[["lambda", "sensitivity G12", "sensitivity G23", "elasticity F"]].rename(columns={"lambda": "λ"})
table.insert(0, "P33", trials[:, 2])
fit_excess = elgon.excess_survival({"Saboti": elgon.recovered_rates("Saboti")})
balanced = cestrum.balancing_elasticity("Saboti")
balanced_p33 = balanced * printed.loc["Saboti", "lambda"] / printed.loc["Saboti", "P33"]

# %%
page.table(
    table,
    "saboti",
    "Three estimates of Saboti's P33, and the two extremes. The first is our default, because it uses no other rounded entry of Table 1."
    + (f" The least-squares matrix has survival above 1: {listing(fit_excess)}." if fit_excess else ""),
    digits=3,
)
say(
    f"Little hangs on the choice. Even between the extremes, λ moves only from {number(table['λ'].min(), 3)} to {number(table['λ'].max(), 3)}, "
    f"and $G_{{12}}$ outranks $G_{{23}}$ in {(table['sensitivity G12'] > table['sensitivity G23']).sum()} of these {len(table)} cases."
)
page.verdicts(claims, "elasticities.saboti")
say(
    f"So the default rests on a doubtful number. The six would sum to 1 if the elasticity to $P_{{33}}$ were {balanced:.3f} in place of {PRINTED['elasticities']['Saboti']['P33']}, and the first route would then give {balanced_p33:.2f}."
)

# %% [markdown]
# ## The matrices behind Table 2
#
# If the results did not come from Table 1, what did they come from? Each block has eleven distinct printed results and only six unknown rates. So we can solve for the rates by least squares, and still have five results left over to test the fit.

# %%
recovered = np.array([elgon.recovered_rates(block) for block in BLOCKS])
table = pd.DataFrame(recovered, blocks, RATES)
table["results matched"] = [
    int((np.abs(elgon.misfit(*pair)) <= 1).sum()) for pair in zip(BLOCKS, recovered, strict=True)
]
excess = elgon.excess_survival(dict(zip(BLOCKS, recovered, strict=True)))

# %%
caution = f"The recovered matrices have survival above 1, which no plant can have: {listing(excess)}." if excess else ""
page.table(
    table,
    "recovered",
    f"The rates that best explain each block's printed results, and how many of the eleven they match to the last digit. {caution}",
    digits=3,
)
exact = table.index[table["results matched"] == 11]
moved = pd.DataFrame(np.abs(recovered / [elgon.completed_rates(block) for block in BLOCKS] - 1) > 0.1, blocks, RATES)
say(
    f"The fit is complete for {listing(exact)}; for the other blocks no single matrix was found that gives all eleven. "
    + " ".join(
        f"In {block}, {listing(row.index[row])} differ from Table 1 by more than a tenth."
        for block, row in moved.iterrows()
        if row.any()
    ),
    "There is a check from outside the fit. The abstract of a companion paper, *Extensions of Lefkovitch matrix for modeling invasive Cestrum aurantiacum population dynamics* (Mathematical Theory and Modeling), gives the stable stages of three blocks. We did not use them in the fit.",
)

# %%
mixes = {"from Table 1": elgon.lefkovitch(completed), "recovered": elgon.lefkovitch(recovered)}
shares = {
    name: dict(zip(BLOCKS, 100 * weedpop.eigen_analysis(stack).stable_stage, strict=True))
    for name, stack in mixes.items()
}
shares = {"companion paper": elgon.COMPANION_STABLE_STAGES, **shares}
table = pd.DataFrame(
    {
        name: {block: ", ".join(f"{share:.1f}" for share in mix[block]) for block in elgon.COMPANION_STABLE_STAGES}
        for name, mix in shares.items()
    }
)
closer = [
    block
    for block, mix in elgon.COMPANION_STABLE_STAGES.items()
    if np.abs(shares["recovered"][block] - mix).max() < np.abs(shares["from Table 1"][block] - mix).max()
]
supported = [block for block in closer if block in exact]

# %%
page.table(
    table.rename_axis("block"),
    "companion",
    f"Percentages of seedlings, saplings and trees at the stable distribution. {caution}",
)
say(
    f"The recovered matrix is the closer one in {listing(closer) or 'no block'}. In {listing(supported) or 'no block'} it also matches all eleven results, "
    "which suggests that they were computed correctly from a matrix other than the one in Table 1. "
    "That does not show which matrix describes the forest, and one with survival above 1 cannot. Only the field data could settle it."
)

# %% [markdown]
# ## Stable stages and reproductive values
#
# The paper computes both but prints neither. They show the life cycle from opposite ends: how common each stage is, and how much each plant counts.

# %%
scaled = completed * [1, 1, 1, 1, 1, fecundity_scale]
eigen = weedpop.eigen_analysis(elgon.lefkovitch(scaled))

# %%
figure, (left, right) = plots.panels(2)
plots.bars(
    left,
    BLOCKS,
    dict(zip(STAGES, 100 * eigen.stable_stage.T, strict=True)),
    "forest block",
    "share of plants, %",
    "Stable stages",
)
plots.bars(
    right,
    BLOCKS,
    dict(zip(STAGES, eigen.reproductive_value.T, strict=True)),
    "forest block",
    "worth, in seedlings",
    "Reproductive values",
)
for ax in (left, right):
    ax.tick_params(axis="x", labelsize=7.5)
plots.legend(figure)
basis = (
    "Table 1"
    if fecundity_scale == 1
    else f"Table 1 with this run's fecundity, {fecundity_scale:g} times the printed one"
)
page.figure(
    figure,
    "stable-stages",
    f"Stable stages and reproductive values, from {basis}. {inferred}",
    alt="Two grouped bar charts by block: the share of each stage, and its reproductive value.",
)
columns = ["λ", *(f"{stage}, %" for stage in STAGES), "value of a sapling", "value of a tree"]
table = pd.DataFrame(
    np.c_[eigen.growth_rate, 100 * eigen.stable_stage, eigen.reproductive_value[:, 1:]], blocks, columns
)
page.table(table, "stable-stages", "The numbers behind the figure. A seedling's value is 1.", digits=3)
trees, worth = table["trees, %"], table["value of a tree"]
say(
    f"From {basis}, trees make up {number(trees.min(), 2)}% to {number(trees.max(), 2)}% of the plants, and each is worth {number(worth.min(), 2)} to {number(worth.max(), 2)} seedlings. "
    f"The population grows in {(eigen.growth_rate > 1).sum()} of the 5 blocks. These are rates for an uncrowded population: the model has no crowding, so it cannot say where an invasion stops."
)

# %% [markdown]
# ## The claims

# %%
page.close(ledger)
