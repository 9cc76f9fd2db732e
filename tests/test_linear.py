import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

from weedpop import InputError, eigen_analysis
from weedpop.maths import demography


def precise(matrix):
    """λ and its sensitivities to 60 digits."""
    with mpmath.workdps(60):
        values, left, right = mpmath.eig(mpmath.matrix(matrix.tolist()), left=True)
        k = max(range(len(matrix)), key=lambda k: values[k].real)
        v, w = left[k, :], right[:, k]
        return float(values[k].real), np.array((v.T * w.T / (v * w)[0]).apply(mpmath.re).tolist(), float)


@pytest.mark.parametrize("seed", range(12))
def test_badly_scaled_matrices_agree_with_high_precision_in_every_entry(seed):
    random = np.random.default_rng(seed)
    pattern = (random.random((5, 5)) < 0.3) | np.roll(np.eye(5, dtype=bool), 1, axis=0)
    matrix = pattern * 10 ** random.uniform(-7, 4, (5, 5))
    growth, sensitivity = precise(matrix)
    result = eigen_analysis(matrix)
    assert result.growth_rate == pytest.approx(growth, rel=1e-11)
    assert_allclose(result.sensitivity, sensitivity, rtol=1e-7)


def test_properties_of_random_sparse_matrices():
    random = np.random.default_rng(0)
    stack = random.random((2000, 6, 6)) * (random.random((2000, 6, 6)) < 0.25)
    result = eigen_analysis(stack)
    defined = result.growth_rate > 0
    assert 1000 < defined.sum() < 2000
    assert all(result.reason[~defined])
    good = result[defined]
    assert_allclose(good.elasticity.sum(axis=(1, 2)), 1)
    assert_allclose(good.elasticity.sum(axis=1), good.elasticity.sum(axis=2), atol=1e-9)
    assert_allclose(
        np.einsum("bij,bj->bi", stack[defined], good.stable_stage), good.growth_rate[:, None] * good.stable_stage
    )
    assert (good.stable_stage >= 0).all()
    assert (good.reproductive_value >= 0).all()


def test_periodic_matrix():
    result = eigen_analysis([[0, 8], [0.5, 0]])
    assert result.growth_rate == pytest.approx(2)
    assert result.damping_ratio == 1
    assert_allclose(result.stable_stage, [0.8, 0.2])
    assert_allclose(result.elasticity, [[0, 0.5], [0.5, 0]])


def test_a_cycle_of_500_stages_has_its_closed_form():
    matrix = np.diag(np.full(499, 0.5), -1)
    matrix[0, -1] = 7
    result = eigen_analysis(matrix)
    assert result.growth_rate == pytest.approx((7 * 0.5**499) ** (1 / 500), rel=1e-10)
    assert_allclose(result.elasticity[matrix > 0], 1 / 500)


def test_a_defective_remainder_does_not_stop_sensitivities():
    result = eigen_analysis([[2, 0, 0], [1, 0.5, 0], [0, 1, 0.5]])
    assert_allclose(result.sensitivity[0], [1, 2 / 3, 4 / 9])
    assert result.reproductive_value.tolist() == [1, 0, 0]


def test_the_first_non_zero_reproductive_value_is_one():
    assert_allclose(eigen_analysis([[0.5, 1], [0, 2]]).reproductive_value, [0, 1])


@pytest.mark.parametrize(
    ("matrix", "why"),
    [
        ([[0, 0], [0.5, 0]], "zero"),
        ([[0.7, 0], [0, 0.7]], "repeated"),
        ([[0, 2, 0, 0], [0.5, 0, 0, 0], [0.1, 0, 0, 4], [0, 0, 0.25, 0]], "repeated"),
        ([[np.nan, 1], [1, 0]], "missing"),
        ([[0, -1], [1, 0]], "Negative"),
    ],
)
def test_undefined_elasticities_say_why(matrix, why):
    result = eigen_analysis(matrix)
    assert np.isnan(result.elasticity).all()
    assert why in result.reason


def test_a_repeated_root_keeps_eigenvectors_only_when_unique():
    assert_allclose(eigen_analysis([[1, 0], [1, 1]]).stable_stage, [0, 1])
    assert np.isnan(eigen_analysis(np.eye(2)).stable_stage).all()


def test_mixed_sizes_keep_their_order():
    result = eigen_analysis([[[3.0]], [[0, 8], [0.5, 0]], [[np.nan]], [[0.25]]])
    assert_allclose(result.growth_rate, [3, 2, np.nan, 0.25])
    assert result[1].sensitivity.shape == (2, 2)
    assert eigen_analysis(np.ones((4, 5, 2, 2))).stable_stage.shape == (4, 5, 2)
    assert len(eigen_analysis([]).growth_rate) == 0


@pytest.mark.parametrize("bad", [[[1, 2, 3], [4, 5, 6]], [[1, 2], [3]], "text", 3, [[1j]], [np.eye(2), np.ones(3)]])
def test_what_is_not_a_square_matrix_is_refused(bad):
    with pytest.raises(InputError):
        eigen_analysis(bad)


def test_transient_bounds_agree_with_plain_powers():
    random = np.random.default_rng(1)
    stack = np.array(
        [
            np.diag(random.uniform(0.5, 0.95, 5)) + np.roll(np.diag(random.uniform(0.02, 0.6, 5)), 1, 0)
            for _ in range(20)
        ]
    )
    eigen = eigen_analysis(stack)
    bounds = demography.transient_bounds(stack, eigen)
    totals = [np.ones((20, 1, 5))]
    for _ in range(5000):
        totals.append(totals[-1] @ stack / eigen.growth_rate[:, None, None])
    totals = np.array(totals)[1:, :, 0]
    assert_allclose(bounds.reactivity, totals[0].max(axis=1))
    assert_allclose(bounds.attenuation, totals[0].min(axis=1))
    assert_allclose(bounds.inertia_upper, totals[-1].max(axis=1))
    assert_allclose(bounds.inertia_lower, totals[-1].min(axis=1))
    assert_allclose(bounds.max_amplification, totals.max(axis=(0, 2)))


def test_transient_bounds_of_cycles_and_of_unbounded_growth():
    stack = np.array([[[0, 8], [0.5, 0]], [[1, 0], [1, 1.0]]])
    bounds = demography.transient_bounds(stack, eigen_analysis(stack))
    assert_allclose(bounds.max_amplification, [4, np.nan])
    assert np.isnan(bounds.inertia_upper).all()


def test_an_immortal_stage_spoils_only_what_depends_on_it():
    survival = np.array([[[0.5, 0, 0], [0.25, 1, 0], [0, 0, 0.5]]])
    assert_allclose(demography.life_expectancy(survival), [[np.nan, np.nan, 2]])
    fecundity = np.zeros((1, 3, 3))
    fecundity[0, 0, 0] = 3
    assert_allclose(demography.net_reproductive_rate(survival, fecundity), [6])
    fecundity[0, 0, 1] = 1
    assert np.isnan(demography.net_reproductive_rate(survival, fecundity)).all()


def test_generation_time_at_replacement_is_the_limit():
    survival, fecundity = np.array([[[0, 0], [0.5, 0]]]), np.array([[[0, 2.0], [0, 0]]])
    assert_allclose(demography.generation_time(np.ones(1), fecundity, eigen_analysis(survival + fecundity)), [2])
