"""The exact algebra behind the verdicts, against SymPy's general routines."""

import random

import pytest
import sympy as sp

from weedpop.papers.algebra import positive, root, same, tidy
from weedpop.papers.annual import inverse

x, y, z = sp.symbols("x y z")


def rational(generator, depth):
    if not depth:
        return generator.choice([x, y, z, 1 - x, y + z, sp.Rational(-2, 3), sp.Integer(4)])
    left, right = (rational(generator, depth - 1) for _ in range(2))
    return generator.choice([left + right, left - right, left * right, left / right if sp.cancel(right) else left])


@pytest.mark.parametrize("seed", range(25))
def test_tidy_and_same_agree_with_sympy(seed):
    expression = rational(random.Random(seed), 3)
    cancelled = sp.cancel(expression)
    assert tidy(expression) == sp.factor(cancelled)
    assert same(expression, cancelled)
    assert not same(expression, cancelled + x / 10**30)


@pytest.mark.parametrize(
    ("expression", "verdict"),
    [
        ((x**2 - y**2) / (x - y), "holds"),
        ((x + 1) * (x**2 - x + 1), "holds"),
        ((x - 1) / (1 - x) / y, "fails"),
        ((x + 1) ** 2 - x**2 - 2 * x - 1, "fails"),
        (x - y, "holds-if"),
        (x**2 - x + 1, "not-checkable"),
    ],
)
def test_signs(expression, verdict):
    assert positive(expression, {}) == verdict


def test_a_square_that_can_vanish_is_not_proved_positive():
    assert positive((x - y) ** 2, {}) != "holds"


def test_a_hidden_division_by_zero_is_refused():
    zero = (x + 1) ** 2 - x**2 - 2 * x - 1
    with pytest.raises(ZeroDivisionError):
        tidy(y / zero)


def test_root_and_inverse():
    assert same(root(y / (1 + x) - z, x), y / z - 1)
    with pytest.raises(ValueError, match="unpack"):
        root(x**2 - y, x)
    matrix = sp.Matrix([[x, 1, 0], [2, y, 1 / z], [z, 0, 3]])
    assert (inverse(matrix) * matrix).applyfunc(sp.cancel) == sp.eye(3)
