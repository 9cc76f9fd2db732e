"""The three-stage annual weed of the steady-state and transient papers, and what follows from it."""

from functools import cache
from typing import Any

import numpy as np
import sympy as sp

from ..maths import Array, Parameters
from ..maths.model import Model
from .algebra import fractions, root, tidy
from .printed.steady_state import alpha, b, d, e, g1, g2, m, n1, n2, n3

STAGES = ("seeds", "seedlings", "adults")
ILLUSTRATIVE = {"g1": 0.3, "g2": 0.2, "b": 50.0, "e": 0.4, "m": 0.5, "alpha": 0.05, "d": 1.0}
"""The papers give no parameter values, so these are made up."""

SEED_SLIP = (
    "The second term of (1) has g1 where the matrix has g2. Both papers on this model print it so, which makes it "
    "unlikely to be our copy's fault. The working follows the matrix, so no result is affected."
)
OUR_D = "We take d = 1."

THETA = sp.Matrix([g1, g2, b, e, m])
DENSITY = sp.Matrix([n1, n2, n3])
_crowding = 1 / (1 + alpha * n2)
MATRIX = sp.Matrix(
    [
        [d * (1 - g1 * _crowding), 0, b * d * (1 - g2 * _crowding)],
        [d * e * g1 * _crowding, 0, b * d * e * g2 * _crowding],
        [0, m * _crowding, 0],
    ]
)
PERSISTS = fractions(g1, g2, e, m) | {b: (1 + b) * (1 + m) * (1 + e) / (m * e)}
"""The domain, for `algebra.positive`, in which the fractions are fractions and R = bme > 1."""


@cache
def model() -> Model:
    return Model(MATRIX, STAGES, ILLUSTRATIVE, densities=["n1", "n2", "n3"])


def vec(matrix: sp.Matrix) -> sp.Matrix:
    """The columns of a matrix, stacked."""
    return matrix.T.reshape(len(matrix), 1)


def kronecker(density: sp.Matrix) -> sp.Matrix:
    """nᵀ ⊗ I."""
    return sp.Matrix.hstack(*(entry * sp.eye(len(density)) for entry in density))


def inverse(matrix: sp.Matrix) -> sp.Matrix:
    """The inverse of a 3 × 3 matrix, by cofactors."""
    x, y, z = (tidy(matrix[:, k]) for k in range(3))
    adjugate = sp.Matrix.hstack(y.cross(z), z.cross(x), x.cross(y)).T
    return tidy(adjugate / tidy(x.dot(y.cross(z))))


@cache
def derived() -> dict[str, Any]:
    """The matrix calculus with d = 1, under the 2015 paper's equation numbers where it has them."""
    matrix = MATRIX.subs(d, 1)
    # The last row gives n3. The first, times e, plus the second gives n2 = be·n3. The second then gives n1.
    change = matrix * DENSITY - DENSITY
    adults = root(change[2], n3)
    seedlings = root((e * change[0] + change[1]).subs(n3, adults) / n2, n2)
    at = {n2: seedlings, n3: tidy(adults.subs(n2, seedlings))}
    at[n1] = root(change[1].subs(at), n1)

    def steady(expression: sp.Matrix) -> sp.Matrix:
        return tidy(expression.xreplace(at))

    found = {"7": steady(DENSITY), "16": steady(matrix)}
    found |= {str(17 + k): matrix.diff(parameter) for k, parameter in enumerate(THETA)}
    found["22"], found["24"] = vec(matrix).jacobian(THETA), vec(matrix).jacobian(DENSITY)
    found["23"], found["25"], found["27"] = steady(found["22"]), steady(found["24"]), kronecker(found["7"])
    found["29"], found["32"] = tidy(found["27"] * found["25"]), tidy(found["27"] * found["23"])
    found["30"] = tidy(sp.eye(3) - found["16"] - found["29"])
    found["31"] = inverse(found["30"])
    found["33"] = tidy(found["31"] * found["32"])
    found["36"] = tidy(sp.diag(*(1 / entry for entry in found["7"])) * found["33"] * sp.diag(*THETA))
    found["matrix"] = matrix
    found["feedback"], found["direct"] = kronecker(DENSITY) * found["24"], kronecker(DENSITY) * found["22"]
    return found


@np.errstate(all="ignore")
def steady_seedlings(parameters: Parameters = None) -> Array:
    """Seedlings at equilibrium for any d, or zero where the weed dies out.

    With u = 1 + α n₂, the equilibrium solves (1 − d)u² + d·g₁·u = bdem(d·g₁ + (1 − d)g₂).
    """
    g1, g2, b, e, m, alpha, d = model().theta(parameters)
    right = b * d * e * m * (d * g1 + (1 - d) * g2)
    u = 2 * right / (d * g1 + np.sqrt((d * g1) ** 2 + 4 * (1 - d) * right))
    return np.where(u > 1, (u - 1) / alpha, 0.0)
