"""The fifth chapter's sentences, against closed forms."""

import re

import numpy as np
from chapter_runner import prose_of
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from weedpop.maths import control
from weedpop.papers import annual, elgon
from weedpop.words import percent


def test_seed_survival_needs_the_smaller_cut_unless_no_seed_waits():
    random = np.random.default_rng(0)
    g1, g2, e, m, d = random.uniform(0.05, 1, (5, 300))
    g2[:20] = 1
    rate = 400 * e * m * d * (g2 + (1 - g2) * d * g1 / (1 - d + d * g1))
    cuts = control.parameter_thresholds(annual.model(), 1, {"g1": g1, "g2": g2, "e": e, "m": m, "d": d, "b": 400})
    assert_allclose(cuts[:, 3], np.maximum(1 - 1 / rate, 0), atol=1e-9)
    assert_allclose(cuts[:20, 6], cuts[:20, 3], atol=1e-9)
    assert (cuts[20:, 6] < cuts[20:, 3])[rate[20:] > 1].all()


def test_the_advice_on_stages_is_judged_by_removing_them():
    def needed(block, stage):
        matrix = elgon.lefkovitch(elgon.completed_rates(block))
        return brentq(lambda cut: np.abs(np.linalg.eigvals(matrix * (1 - cut * np.eye(3)[stage]))).max() - 1, 0, 1)

    text = prose_of("control")
    assert f"at least {percent(min(needed(block, k) for block in elgon.BLOCKS for k in range(3)))} of it goes" in text
    assert "Over our illustrative ranges that cut is typically" in text
    misses = 1 - np.array([[needed(block, k) for k in range(3)] for block in elgon.BLOCKS])
    assert f"up to {(misses.max(axis=1) / misses.min(axis=1)).max():.1f} times as many" in text
    found, of = re.search(r"for (\d+) of the (\d+) draws in which the weed grows", text).groups()
    assert found == of


def test_both_summaries_give_the_removal_that_the_printed_matrices_need():
    matrices = elgon.lefkovitch([elgon.printed_rates(block) for block in elgon.BLOCKS[:4]])
    removal = 1 - 1 / np.abs(np.linalg.eigvals(matrices)).max(axis=1)
    for chapter in ("cestrum", "control"):
        assert f"removing {removal.min():.0%} to {removal.max():.0%} of" in prose_of(chapter)


def test_other_values_are_called_this_runs():
    text = prose_of("control", b=1.0, saboti_p33=1.0)
    assert "Over this run's illustrative ranges the annual weed dies out in every draw" in text
    assert "typically" not in text
