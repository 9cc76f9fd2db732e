# %% tags=["imports"]
import numpy as np

import weedpop
from weedpop import plots
from weedpop.papers import annual

# %% tags=["setup"]
STANDARD = {"seeds": 100, "g1": 0.3, "g2": 0.2, "b": 50, "e": 0.4, "m": 0.5, "alpha": 0.05, "year": 12}


def draw(pick):
    g1 = pick([0.1, 0.2, 0.3, 0.4, 0.5, 0.6])
    e = pick([rate for rate in (0.2, 0.3, 0.4, 0.5, 0.6) if rate != g1])
    first = {
        "seeds": pick([50, 100, 150, 200, 300, 400]),
        "g1": g1,
        "g2": pick([0.1, 0.2, 0.25]),
        "b": pick([30, 40, 50, 60, 80]),
    }
    return first | {
        "e": e,
        "m": pick([0.4, 0.5, 0.6, 0.8]),
        "alpha": pick([0.02, 0.05, 0.1]),
        "year": pick(range(4, 19)),
    }


def figure():
    elasticity = weedpop.transient_sensitivity(annual.model(), [1, 0, 0], 20).elasticity[:, 1]
    figure, ax = plots.panels(height=3)
    plots.lines(
        ax,
        np.arange(21),
        {"to establishment, e": elasticity[:, 3], "to germination, g₁": elasticity[:, 0]},
        "year, t",
        "elasticity of seedlings",
    )
    plots.graph_paper(ax, np.arange(0, 21, 2), np.arange(0, 3.1, 0.5)).legend()
    return (
        figure,
        "A second, illustrative weed invading from one seed, for exercise 4.",
        "Two elasticities rise to a peak and then fall, establishment above germination.",
    )


# %% [markdown]
# **Aims.** To project an invasion by hand, to find how its first years depend on each rate, and to test a published result by common sense.
#
# **The model.** An annual weed has seeds $n_1$, seedlings $n_2$ and adults $n_3$. We assume that no seed dies in the soil, which is $d = 1$ in the paper's model. With crowding $u = 1 + \alpha n_2$, next year's densities are
#
# $$n_1' = \left(1 - \frac{g_1}{u}\right) n_1 + b\left(1 - \frac{g_2}{u}\right) n_3, \qquad n_2' = \frac{e\,(g_1 n_1 + b\,g_2\,n_3)}{u}, \qquad n_3' = \frac{m\,n_2}{u}.$$
#
# Your illustrative values are: germination $g_1 = <<g1>>$ and $g_2 = <<g2>>$, seeds per adult $b = <<b>>$, establishment $e = <<e>>$, maturation $m = <<m>>$, and $\alpha = <<alpha>>$. In year 0 there are <<seeds>> seeds and no plants. Work to three significant figures.

# %% [markdown] tags=["question"] room=3 marks=2
# Find the densities of seeds and seedlings in year 1.

# %% tags=["solution"]
bank, seedlings = (1 - g1) * seeds, e * g1 * seeds
answer = {"seeds": bank, "seedlings": seedlings}

# %% [markdown] tags=["solution"]
# With no seedlings, $u = 1$. Of <<seeds>> seeds, <<g1 * seeds>> germinate, and a share <<e>> of those establish.

# %% [markdown] tags=["question"] room=4 marks=2
# Find the densities of seedlings and adults in year 2.

# %% tags=["solution"]
u = 1 + alpha * seedlings
answer = {"seedlings": e * g1 * bank / u, "adults": m * seedlings / u}

# %% [markdown] tags=["solution"]
# Now $u = <<u>>$, which divides both germination and maturation. Year 1 had no adults, so there is no fresh seed yet.

# %% [markdown] tags=["question"] room=5 marks=2 written=2
# Differentiate year 1's seedlings with respect to $e$ and to $g_1$. Abubakar and Nasir conclude that early growth is more sensitive to $e$ than to $g_1$. Is that so for your weed's seedlings in year 1? When is it so in general?

# %% tags=["solution"]
answer = {"to e": g1 * seeds, "to g1": e * seeds}

# %% [markdown] tags=["solution"]
# Seedlings number $<<seeds>>\,e\,g_1$, so each rate's sensitivity is proportional to the other rate. For them, in this year, the claim needs $g_1 > e$, which is <<"true" if g1 > e else "false">> here. Later years can differ.

# %% [markdown] tags=["question"] room=3 tolerance=0.05 marks=1 written=1
# An elasticity is the percentage change in a density for a change of 1% in a rate. From figure 1, read the elasticity to $e$ in year <<year>>. How can it be more than 1?

# %% tags=["solution"]
run = weedpop.transient_sensitivity(annual.model(), [1, 0, 0], year)
answer = {"elasticity": run.elasticity[year, 1, 3]}

# %% [markdown] tags=["solution"]
# Accept a reading within 5%. A lasting change acts once in every generation, so its effect compounds until crowding takes the gain away.

# %% [markdown] tags=["question"] room=6 marks=1 written=2
# For a start of one seed, the paper's equation (21) gives the sensitivity of year 1's seedlings to $b$ as $e\,m\,(1 - g_2)/(1 - bem) + e\,g_2$. Evaluate it, and give it multiplied by 1,000. Then say in words, without any calculus, what the true value must be, and why.

# %% tags=["solution"]
first_term = e * m * (1 - g2) / (1 - b * e * m)
printed = round(first_term + e * g2, 12)  # The terms can cancel exactly.
answer = {"1000 × printed": 1000 * printed}
also = [{"1000 × printed": 1000 * round(float(f"{first_term:.3g}") + e * g2, 12)}]

# %% [markdown] tags=["solution"]
# The true value is 0<<", which the printed formula gives here only by chance" if printed == 0 else "">>. The parameter $b$ multiplies only adults, and there were none in year 0, so it can have no effect yet. Each printed term has lost a factor $n_3$, which is zero here: the paper's (17) has $m$ in its place, and its (18) leaves it out.

# %% [markdown] tags=["question"] room=6 marks=2 written=1
# A manager wants as few adults as possible in year 2, and can halve either $e$ or $m$ from the start. Find the adults under each choice, and advise.

# %% tags=["solution"]
half_e = m * (seedlings / 2) / (1 + alpha * seedlings / 2)
half_m = (m / 2) * seedlings / u
answer = {"adults with e halved": half_e, "adults with m halved": half_m}

# %% [markdown] tags=["solution"]
# Halve <<"$m$" if half_m < half_e else "$e$">>. Halving $e$ halves the seedlings but also eases crowding, from $u = <<u>>$ to <<1 + alpha * seedlings / 2>>, so more of them mature.
