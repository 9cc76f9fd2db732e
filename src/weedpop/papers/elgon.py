"""The Lefkovitch matrices of *Cestrum aurantiacum* on Mount Elgon: printed, completed and recovered."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import product
from typing import Any

import numpy as np

from ..maths import Array
from ..maths.linear import eigen_analysis
from .printed.cestrum import COMPANION_STABLE_STAGES as COMPANION_STABLE_STAGES
from .printed.cestrum import PRINTED
from .verdicts import half_unit

STAGES = ("seedlings", "saplings", "trees")
RATES = ("P11", "P22", "P33", "G12", "G23", "F")
BLOCKS = tuple(PRINTED["table 1"])
RESULTS = ("lambda", *(f"sensitivity {rate}" for rate in RATES), *(f"elasticity {rate}" for rate in RATES))
# The paper's G12 runs from stage 1 to stage 2, so it stands in row 2, column 1.
_ROWS, _COLUMNS = [0, 1, 2, 1, 2, 0], [0, 1, 2, 0, 1, 2]


def lefkovitch(rates: Any) -> Array:
    """Matrices from rates in the order of RATES, shaped (..., 6)."""
    matrices = np.zeros((*np.shape(rates)[:-1], 3, 3))
    matrices[..., _ROWS, _COLUMNS] = rates
    return matrices


def by_rate(matrices: Array) -> Array:
    """The reverse of `lefkovitch`."""
    return matrices[..., _ROWS, _COLUMNS]


def results(rates: Any) -> Array:
    """What the paper reports for a block, in the order of RESULTS."""
    eigen = eigen_analysis(lefkovitch(rates))
    growth = np.asarray(eigen.growth_rate)[..., None]
    return np.concatenate([growth, by_rate(eigen.sensitivity), by_rate(eigen.elasticity)], axis=-1)


def printed_rates(block: str, printed: Mapping[str, Any] = PRINTED) -> Array:
    """A block's rates from Table 1. A blank is NaN, never zero."""
    return np.array([float(printed["table 1"][block][rate] or "nan") for rate in RATES])


def printed_results(block: str, printed: Mapping[str, Any] = PRINTED) -> list[str]:
    table, elasticities = printed["table 2"][block], printed["elasticities"][block]
    return [table["lambda"], *(table[rate] for rate in RATES), *(elasticities[rate] for rate in RATES)]


def rounding_range(block: str, printed: Mapping[str, Any] = PRINTED) -> tuple[Array, Array]:
    """The least and greatest results over matrices that round to Table 1. A blank may be anything in [0, 1].

    The results are nearly linear over so small a box, so its corners and midpoints bound them.
    """
    cells = [printed["table 1"][block][rate] for rate in RATES]
    levels = [
        np.linspace(0, 1, 5) if cell is None else float(cell) + half_unit(cell) * np.array([-1, 0, 1]) for cell in cells
    ]
    found = results(list(product(*levels)))
    return found.min(axis=0), found.max(axis=0)


def saboti_estimates() -> dict[str, float]:
    """Three routes from the printed results back to Saboti's blank P33."""
    p11, p22, _, g12, g23, f = printed_rates("Saboti")
    printed = dict(zip(RESULTS, map(float, printed_results("Saboti")), strict=True))
    growth = printed["lambda"]
    return {
        "elasticity × λ / sensitivity": printed["elasticity P33"] * growth / printed["sensitivity P33"],
        "λ alone": growth - f * g12 * g23 / ((growth - p11) * (growth - p22)),
        "least squares on all results": recovered_rates("Saboti")[2],
    }


def completed_rates(block: str, saboti_p33: float | None = None) -> Array:
    """Table 1 with its blank filled. The default estimate uses no other rounded entry of Table 1."""
    rates = printed_rates(block)
    if np.isnan(rates[2]):
        rates[2] = round(saboti_estimates()["elasticity × λ / sensitivity"], 2) if saboti_p33 is None else saboti_p33
    return rates


def misfit(block: str, rates: Array, printed: Mapping[str, Any] = PRINTED) -> Array:
    """The eleven distinct printed results minus those of `rates`, in half units of the last printed digit."""
    return _misfit(printed_results(block, printed), rates)


def _misfit(digits: Sequence[str], rates: Array) -> Array:
    distinct = digits[:11]  # The elasticities to G12, G23 and F are one number.
    return (np.array(distinct, float) - results(rates)[..., :11]) / [half_unit(cell) for cell in distinct]


def recovered_rates(block: str, printed: Mapping[str, Any] = PRINTED) -> tuple[float, ...]:
    """The six rates that best explain a block's printed results, or NaN if the search breaks down.

    Nothing holds a stage's survival to 1, so say what `excess_survival` finds wherever they are shown.
    """
    return _gauss_newton(tuple(printed_results(block, printed)))


@cache
def _gauss_newton(digits: tuple[str, ...]) -> tuple[float, ...]:
    growth, *rest = map(float, digits)
    nudges = 1e-6 * np.vstack([np.zeros(6), np.eye(6), -np.eye(6)])
    with np.errstate(all="ignore"):
        logs = np.log(np.array(rest[6:]) * growth / rest[:6])
        for _ in range(20):
            misfits = _misfit(digits, np.exp(logs + nudges))
            slope = (misfits[1:7] - misfits[7:]).T / 2e-6
            if not np.isfinite(slope).all():
                return (np.nan,) * 6
            logs -= np.linalg.lstsq(slope, misfits[0])[0]
        return tuple(np.exp(logs).tolist())


def survival(rates: Any) -> Array:
    """Each stage's chance of staying or growing, shaped (..., 3)."""
    return lefkovitch(np.asarray(rates) * [1, 1, 1, 1, 1, 0]).sum(axis=-2)


def excess_survival(rates_by_block: Mapping[str, Any]) -> list[str]:
    """A phrase for each stage whose survival is above 1 at two decimals, worst first."""
    found = [
        (total, f"{total:.2f} for {block}'s {stage}")
        for block, rates in rates_by_block.items()
        for stage, total in zip(STAGES, survival(rates).round(2), strict=True)
        if total > 1
    ]
    return [phrase for _, phrase in sorted(found, reverse=True)]


def halting_cut(rates: Any) -> Array:
    """The cut in any one of F, G12 and G23 that brings λ to 1, which is 1 − 1/R₀."""
    p11, p22, p33, g12, g23, f = np.moveaxis(rates, -1, 0)
    return np.maximum(0, 1 - (1 - p11) * (1 - p22) * (1 - p33) / (f * g12 * g23))


def regression(values: Any) -> tuple[float, float, float]:
    """Slope, intercept and R² of three values against stage number."""
    slope, intercept = np.polyfit([1, 2, 3], values, 1)
    return slope, intercept, np.corrcoef([1, 2, 3], values)[0, 1] ** 2
