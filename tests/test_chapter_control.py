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
    assert "At our illustrative values that is typically" in text
    found, of = re.search(r"for (\d+) of the (\d+) draws in which the weed grows", text).groups()
    assert found == of


def test_other_values_are_called_this_runs():
    text = prose_of("control", b=1.0, saboti_p33=1.0)
    assert "At this run's illustrative values the annual weed dies out in every draw" in text
    assert "typically" not in text
