# %% [markdown]
# # Management options

# %%
from itertools import combinations

import numpy as np
import pandas as pd

import weedpop
from weedpop import plots
from weedpop.notebook import Page, escape, number, percent, say
from weedpop.studies import DESCRIBED, Levers, advice, strategy_table, threshold_table

# %% tags=["parameters"]
source = "../examples/annual-weed.toml"  # a table, a model file or a COMPADRE release
options = {}  # keyword arguments of weedpop.manage, such as {"target": 0.9, "cycle": ["maize", "clover"]}
output = None  # a folder for figures/ and tables/

# %%
study = weedpop.manage(source, **options)
page = Page("manage", output)
first = study.sources[0]
say(*map(escape, advice(study)))
if warnings := study.all_warnings():
    say("**Before you rely on it:**", "\n".join(f"- {escape(warning)}" for warning in warnings))

# %% [markdown]
# ## How much control?
#
# Each threshold is the exact fraction by which one rate must be cut, every year, to bring the growth rate λ to the target. Elasticity predicts a straight line, which can be far out for a large cut. Under density dependence, λ is the growth rate of a rare population.

# %%
page.save(study.thresholds(), "thresholds")
page.table(
    threshold_table(study),
    "cuts",
    f"The cut that brings λ to {number(study.target)}."
    + " Only the least is shown for each population." * (len(study.sources) > DESCRIBED),
    most=40,
)

cut = np.linspace(0, 1, 101)
# Up to six populations are drawn. Change this list to see others.
drawn = (
    [k for k, one in enumerate(study.populations) if one.thresholds and one.growth_rate > study.target]
    if len(study.sources) <= 6
    else []
)
if len(study.sources) > 6:
    say("To draw the curves for a population, run the command again with `--select` and its name.")
for k in drawn:
    levers = Levers(study.sources[k], study.populations[k].thresholds)
    name, best = escape(study.sources[k].name), levers.rates[:3]
    figure, axes = plots.panels(len(best), height=2.7, sharey=True)
    for ax, rate in zip(np.atleast_1d(axes), best, strict=True):
        plots.against_cut(ax, cut, levers.growth({rate: cut}), levers.elasticity[rate], study.target, rate)
    plots.legend(figure)
    page.figure(
        figure,
        f"cuts-{k + 1}",
        f"{name}: λ against a cut in each of the most promising rates.",
        alt="Curves of growth rate against the cut, each beside its tangent and the target.",
    )

    if pairs := list(combinations(best, 2)):
        axis = np.linspace(0, 1, levers.resolution)
        figure, axes = plots.panels(len(pairs), height=2.4)
        for ax, (across, up) in zip(np.atleast_1d(axes), pairs, strict=True):
            margin = study.target - levers.growth({across: axis, up: axis[:, None]})
            plots.region(
                ax, 100 * axis, 100 * axis, margin, f"cut in {plots.short(across)}, %", f"cut in {plots.short(up)}, %"
            )
        page.figure(
            figure,
            f"pairs-{k + 1}",
            f"{name}: two cuts together. Shaded combinations bring λ below {number(study.target)}.",
            alt="Maps of one cut against another, shaded where the target is met.",
        )

# %%
if first.model and first.model.density_dependent and first.model.parameters and study.populations[0].thresholds:
    rates, coarse = Levers(first, study.populations[0].thresholds).rates[:4], cut[:-1:2]
    found = {
        rate: weedpop.equilibrium(first.model, {rate: first.model.parameters[rate] * (1 - coarse)}) for rate in rates
    }
    if any(one.found.any() for one in found.values()):
        figure, ax = plots.panels()
        plots.lines(
            ax,
            100 * coarse,
            {rate: one.density.sum(axis=1) for rate, one in found.items()},
            "cut, %",
            "total density at equilibrium",
        )
        for one in found.values():
            if (unstable := one.found & ~one.stable).any():
                ax.plot(100 * coarse[unstable], one.density.sum(axis=1)[unstable], "x", color="black", label="unstable")
        ax.set(xlim=(0, 100), ylim=(0, None))
        plots.legend(figure)
        page.figure(
            figure,
            "equilibrium",
            "Where the population settles under a lasting cut. A curve ends where no positive equilibrium is found.",
            alt="Equilibrium density against the cut in each of the most promising rates.",
        )

# %%
if cycle := study.cycle:
    say(
        "## The rotation",
        f"The phases act in turn, so the cycle's matrix is their product. It multiplies the population by {number(cycle.growth_rate)} a cycle, or {number(cycle.annual_growth_rate)} a year.",
        "A change of 1% in the whole of any phase or season changes the cycle's growth by 1%, so the elasticities within each sum to 1. What differs is the flows that carry them.",
    )
    names = [f"{k} {phase.name}" for k, phase in enumerate(cycle.phases, 1)]
    table = pd.DataFrame(
        [cycle.start, *(phase.density for phase in cycle.phases)],
        pd.Index(["start", *names], name="after phase"),
        cycle.stages,
    )
    table = table.loc[:, table.any()]
    page.save(table, "rotation-densities")
    shown = table.iloc[:, :5].copy()
    shown.insert(0, "all stages", table.sum(axis=1, min_count=1), allow_duplicates=True)
    page.table(
        shown,
        "rotation",
        "Density after each phase"
        + (", from one plant's worth of the cycle's stable mix." if first.start is None else "."),
    )

    rows = []
    for name, phase in zip(names, cycle.phases, strict=True):
        for part in [phase, *phase.seasons]:
            for i, j in np.argwhere(part.elasticity > 0):
                rows.append(
                    [
                        name,
                        "whole year" if part is phase else part.name,
                        f"{cycle.stages[j]}->{cycle.stages[i]}",
                        part.elasticity[i, j],
                    ]
                )
    if rows:
        table = pd.DataFrame(rows, columns=["phase", "season", "flow", "elasticity"]).set_index(["phase", "season"])
        page.save(table, "rotation-elasticities")
        largest = table.groupby(level=[0, 1], sort=False)["elasticity"].rank(ascending=False, method="first") <= 2
        page.table(table[largest], "rotation-leaders", "The two most elastic flows of each phase and season.", digits=3)

# %%
if years := study.stochastic:
    say(
        "## Variable years",
        "**This section treats the matrices as years**, drawn independently and with equal chances. If they are sites, treatments or the phases of a fixed rotation, it means nothing.",
        f"The stochastic log growth rate is {number(years.log_lambda, 3)}, with a standard error of {number(years.standard_error, 1)} from the simulation. Tuljapurkar's approximation, which assumes that years differ little, gives {number(years.tuljapurkar, 3)}. Below zero, the population declines in the end.",
    )
    time = np.arange(len(years.chance_below))
    series = {
        f"has fallen to {number(years.below)}": years.chance_below,
        f"has risen to {number(years.above)}": years.chance_above,
    }
    figure, ax = plots.panels()
    plots.lines(ax, time, series, "year", "chance").set_ylim(-0.02, 1.02)
    plots.legend(figure)
    caption = f"The chance that total density, from {number(years.start.sum())}, has reached each level at least once. Set the levels with `--below` and `--above`."
    page.figure(figure, "chances", caption, alt="Two curves of cumulative chance over the years.")
    page.save(pd.DataFrame(series, pd.Index(time, name="year")), "chances")

# %%
if spread := study.uncertainty:
    low, middle, high = spread.growth_rate
    say(
        "## How sure?",
        f"Each parameter with a range was drawn evenly from it, independently of the others, {spread.draws:,} times. The median λ is {number(middle, 3)}, and 95% of draws lie between {number(low, 3)} and {number(high, 3)}. The intervals are only as good as the ranges.",
    )
    table = pd.DataFrame(spread.thresholds, ["2.5% point", "median", "97.5% point"]).T.rename_axis("parameter")
    table = table.map(lambda cut: percent(round(cut, 3)) if np.isfinite(cut) else "none")
    table["some cut is enough"] = [percent(round(share, 2)) for share in spread.threshold_exists.values()]
    page.table(table, "threshold-intervals", "The cut needed, over the draws. *None* means that no cut is enough.")

    table = pd.DataFrame(
        {"ranks first": {name: percent(round(share, 2)) for name, share in spread.ranks_first.items()}}
    )
    for column, indices in {"Sobol, alone": spread.sobol_first, "Sobol, in total": spread.sobol_total}.items():
        table[column] = [round(indices[name], 2) if name in indices else "no range" for name in table.index]
    page.table(
        table.rename_axis("parameter"),
        "importance",
        "What to attack, and what to measure. A parameter ranks first when λ is most elastic to it; ties share the credit. A Sobol index is the share of the variance of λ that comes from its range, alone or with its interactions.",
    )

if spread and spread.trajectory is not None:
    watched = first.stages.index(first.goal.stage) if first.goal else -1
    low, middle, high = spread.trajectory[..., watched]
    figure, ax = plots.panels()
    ax.fill_between(range(len(low)), low, np.minimum(high, 1e200), color="#BFDCEC", label="95% of draws")
    plots.lines(
        ax,
        np.arange(len(low)),
        {"median": middle},
        "year",
        f"density of {plots.short(first.stages[watched])}",
        log=True,
    )
    plots.legend(figure)
    page.figure(
        figure,
        "trajectory",
        "The population without control.",
        alt="The median density over the years, inside a band that holds 95% of draws.",
    )

# %%
if plan := study.plan or study.nearest_plan:
    goal = first.goal
    say(
        "## The cheapest plan" if study.plan else "## The nearest plan",
        "Every schedule was considered, with any set of treatments in any year."
        + ("" if study.plan else " None meets the goal. This one has the least excess over it, summed over the years.")
        + " The plan does not look past its last year, so it may leave a population ready to rebound.",
    )
    table = pd.DataFrame(
        {
            "treatments": [", ".join(used) or "none" for used in plan.years],
            "cost": [float(sum(first.treatments[name].cost for name in used)) for used in plan.years],
            f"{goal.stage} at the end": plan.density[1:],
        },
        pd.RangeIndex(1, goal.years + 1, name="year"),
    )
    page.table(table, "plan", "The plan, year by year.")
    page.table(strategy_table(study), "strategies", "The plan beside simpler strategies.")
    figure, ax = plots.panels(height=3.3)
    series = {one.name: one.density for one in [plan, *study.alternatives]}
    plots.lines(ax, np.arange(goal.years + 1), series, "year", f"density of {plots.short(goal.stage)}")
    ax.lines[0].set(linewidth=2.6, marker="o")
    ax.axhspan(0, goal.below, color="#E4F0F7", zorder=0, label="goal")
    plots.legend(figure)
    page.figure(
        figure,
        "strategies",
        "Density under each strategy.",
        alt="Curves of density over the years for each strategy, with the goal shaded.",
    )

# %% [markdown]
# ---
#
# This report was made by the notebook `manage.ipynb` in the same folder, which you can edit and run again. The folders `tables` and `figures` hold the numbers and the figures.
