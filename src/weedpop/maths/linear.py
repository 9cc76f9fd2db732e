"""Eigenanalysis of projection matrices, including reducible and periodic ones."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError
from . import Array

TIE = 1e-11
"""Relative gap below which two growth rates count as equal."""

_REASONS = np.array(
    [
        "",
        "The matrix has missing or infinite entries, so nothing can be computed from it.",
        "λ is zero: no individual leaves descendants for ever, so there is no stable stage distribution, "
        "reproductive value, damping ratio, sensitivity or elasticity.",
        "λ is a repeated eigenvalue: separate parts of the life cycle grow equally fast, so it has no "
        "sensitivities or elasticities, and its eigenvectors are given only where they are unique.",
        "Negative entries leave the matrix with no dominant real eigenvalue, so it has no growth rate.",
        "The damping ratio is undefined: there is no second eigenvalue that can be told from zero beside λ.",
        "The entries span too many orders of magnitude for the eigenvectors to be computed reliably.",
    ],
    dtype=object,
)
_MISSING, _ZERO, _REPEATED, _NOT_DOMINANT, _NO_SECOND, _UNRELIABLE = range(1, 7)


@dataclass(frozen=True, eq=False)
class EigenAnalysis:
    """What `eigen_analysis` finds. An undefined value is NaN, and `reason` says why.

    For several matrices, each field is indexed by matrix first, and `result[k]` is the k-th analysis.
    One matrix has scalars in place of arrays with no axes, and matrices of mixed sizes have lists of arrays.
    """

    growth_rate: Array
    stable_stage: Array
    reproductive_value: Array
    damping_ratio: Array
    sensitivity: Array
    elasticity: Array
    reason: NDArray[np.str_]

    def __getitem__(self, index: int | slice | Array) -> "EigenAnalysis":
        return EigenAnalysis(*(field[index] for field in vars(self).values()))


def reachability(matrices: Array) -> Array:
    """Entry (i, j) is true if stage j leads to stage i in any number of years, none included."""
    size = matrices.shape[-1]
    reach = (matrices != 0) | np.eye(size, dtype=bool)
    for _ in range(max(size - 2, 0).bit_length()):
        paths = reach.astype(np.float32)
        reach = paths @ paths > 0
    return reach


def loops(reach: Array) -> list[Array]:
    """The groups of stages that all lead to one another, as lists of positions."""
    mutual = reach & reach.T
    return [np.flatnonzero(mutual[first]) for first in set(mutual.argmax(axis=1).tolist())]


def _spectrum(matrices: Array, reach: Array) -> Array:
    # One-way flows change no eigenvalue. Without them a repeated λ is found to full precision.
    return np.linalg.eigvals(matrices * (reach & reach.mT))


def spectral_radius(matrices: Array) -> Array:
    """The largest modulus of an eigenvalue, for each matrix of a stack. NaN where entries are missing."""
    complete: Any = np.isfinite(matrices).all(axis=(-2, -1))
    clean = np.where(complete[..., None, None], matrices, 0.0)
    return np.where(complete, np.abs(_spectrum(clean, reachability(clean))).max(axis=-1), np.nan)


def positions_by_size(matrices: Sequence[Array]) -> list[list[int]]:
    groups = defaultdict(list)
    for position, matrix in enumerate(matrices):
        groups[matrix.shape].append(position)
    return list(groups.values())


def eigen_analysis(matrices: ArrayLike | Sequence[ArrayLike]) -> EigenAnalysis:
    """λ, both eigenvectors, the damping ratio, sensitivities v wᵀ / vᵀw and elasticities.

    Takes one matrix, a stack shaped (..., stages, stages), or a list of matrices of mixed sizes.
    The stable stages w sum to 1, and the first non-zero reproductive value in v is 1.
    """
    if isinstance(matrices, list | tuple) and (not matrices or _numbers(matrices[0]).ndim == 2):
        return _analyse_list([_numbers(matrix) for matrix in matrices])
    stack = _square(_numbers(matrices))
    fields = vars(_analyse_stack(stack.reshape(-1, *stack.shape[-2:]))).values()
    return EigenAnalysis(*(field.reshape(stack.shape[:-2] + field.shape[1:])[()] for field in fields))


def _numbers(values: Any) -> Array:
    try:
        if not np.iscomplexobj(values):
            return np.asarray(values, float)
    except (TypeError, ValueError):
        pass
    raise InputError("a projection matrix must be rows of real numbers, all of one length.")


def _square(stack: Array) -> Array:
    if stack.ndim < 2 or stack.shape[-1] != stack.shape[-2] or not stack.shape[-1]:
        raise InputError(f"a projection matrix must be square, but this has shape {stack.shape}.")
    return stack


def _analyse_list(matrices: list[Array]) -> EigenAnalysis:
    groups = positions_by_size(matrices)
    if any(_square(matrices[group[0]]).ndim != 2 for group in groups):
        raise InputError("a list must hold single matrices, not stacks.")
    parts = [_analyse_stack(np.array([matrices[k] for k in group])) for group in groups]
    if len(parts) < 2:
        return parts[0] if parts else _analyse_stack(np.zeros((0, 1, 1)))
    order = np.argsort(np.concatenate(groups))
    fields: list[Any] = []
    for pieces in zip(*(vars(part).values() for part in parts), strict=True):
        if pieces[0].ndim == 1:
            fields.append(np.concatenate(pieces)[order])
        else:
            rows = [row for piece in pieces for row in piece]
            fields.append([rows[k] for k in order.tolist()])
    return EigenAnalysis(*fields)


@np.errstate(all="ignore")
def _analyse_stack(stack: Array) -> EigenAnalysis:
    complete: Any = np.isfinite(stack).all(axis=(1, 2))
    matrices = np.where(complete[:, None, None], stack, 0.0)
    signed: Any = (matrices < 0).any(axis=(1, 2))
    reach = reachability(matrices)
    growth, second, status, w, v = _dominant(matrices, reach, signed, np.linalg.inv)

    # Where stages differ by many orders of magnitude, measure each in units of its own density and redo.
    units = np.ones_like(w)
    doubtful = np.flatnonzero((status == 0) & ~signed)
    for attempt in range(8):
        doubtful = doubtful[~_accurate(matrices[doubtful], growth[doubtful], w[doubtful], v[doubtful])]
        if not doubtful.size or attempt == 7:
            break
        guess = np.abs(w[doubtful])
        units[doubtful] = unit = np.where(guess > 0, guess, units[doubtful])
        scaled = matrices[doubtful] * unit[:, None, :] / unit[:, :, None]
        scaled[~np.isfinite(scaled)] = 0.0
        redone = _dominant(scaled, reach[doubtful], signed[doubtful], _invert_without_pivots)
        growth[doubtful], second[doubtful], status[doubtful] = redone.growth, redone.second, redone.status
        w[doubtful], v[doubtful] = redone.right * unit, redone.left / unit
        doubtful = doubtful[status[doubtful] == 0]
    status[doubtful] = _UNRELIABLE
    w[doubtful] = v[doubtful] = np.nan

    status[~complete] = _MISSING
    growth[(status == _MISSING) | (status == _NOT_DOMINANT)] = np.nan
    sensitivity = v[:, :, None] * w[:, None, :] / (v * w).sum(axis=1)[:, None, None] + 0.0
    elasticity = sensitivity * matrices / growth[:, None, None] + 0.0
    for k in np.flatnonzero(status == _REPEATED):
        w[k], v[k] = _only_eigenvectors(matrices[k], growth[k])
    first = np.take_along_axis(v, (v != 0).argmax(axis=1)[:, None], axis=1)
    # Below 1e-7 of λ, a second eigenvalue cannot be told from a defective zero.
    damping = np.where(second > 1e-7 * growth, growth / second, np.nan)
    damping[np.abs(damping - 1) < 1e-10] = 1.0
    status[(status == 0) & np.isnan(damping)] = _NO_SECOND
    stable = w / w.sum(axis=1, keepdims=True) + 0.0
    return EigenAnalysis(growth, stable, v / first + 0.0, damping, sensitivity, elasticity, _REASONS[status])


class _Dominant(NamedTuple):
    """λ, the next largest modulus, a position in _REASONS, and the eigenvectors where λ is simple."""

    growth: Array
    second: Array
    status: Array
    right: Array
    left: Array


def _dominant(matrices: Array, reach: Array, signed: Array, invert: Callable[[Array], Array]) -> _Dominant:
    count, size = matrices.shape[:2]
    spectrum = _spectrum(matrices, reach)
    leading = spectrum.real.argmax(axis=1)
    growth = spectrum.real[np.arange(count), leading] + 0.0
    moduli = np.abs(spectrum)
    status = np.zeros(count, int)
    tolerance = np.where(signed, 1e-6, TIE) * growth
    status[(np.abs(spectrum - growth[:, None]) <= tolerance[:, None]).sum(axis=1) > 1] = _REPEATED
    status[growth <= 0] = _ZERO
    status[signed & (moduli.max(axis=1) > growth * (1 + 1e-9))] = _NOT_DOMINANT
    moduli[np.arange(count), leading] = 0

    w, v = np.full((2, count, size), np.nan)
    simple = np.flatnonzero(status == 0)
    # Inverse iteration needs only that λ is simple, whatever the rest of the spectrum is like.
    resolvent = _resolvent(matrices[simple] / growth[simple, None, None], invert)
    core = np.abs(resolvent.diagonal(axis1=1, axis2=2)).argmax(axis=1)
    rows = np.arange(len(simple))
    right, left = resolvent[rows, :, core], resolvent[rows, core, :]
    for _ in range(4):
        right, left = np.einsum("bij,bj->bi", resolvent, right), np.einsum("bi,bij->bj", left, resolvent)
    w[simple], v[simple] = right * reach[simple, :, core], left * reach[simple, core, :]
    w, v = (x / np.abs(x).max(axis=1, keepdims=True) for x in (w, v))
    return _Dominant(growth, moduli.max(axis=1), status, w, v)


def _resolvent(scaled: Array, invert: Callable[[Array], Array]) -> Array:
    """(σI − A/λ)⁻¹ for σ just above 1."""
    for gap in (1e-13, 1e-11, 1e-9):
        try:
            return gap * invert((1 + gap) * np.eye(scaled.shape[-1]) - scaled)
        except np.linalg.LinAlgError:
            continue
    return np.full_like(scaled, np.nan)


def _invert_without_pivots(matrices: Array) -> Array:
    """Gauss–Jordan in the given order. For σI − A it adds terms of one sign, so tiny entries stay accurate."""
    inverse = matrices.copy()
    for k in range(inverse.shape[-1]):
        column = inverse[:, :, k].copy()
        inverse[:, :, k], inverse[:, k, k] = 0, 1
        row = inverse[:, k] / column[:, [k]]
        inverse -= column[:, :, None] * row[:, None, :]
        inverse[:, k] = row
    return inverse


def _accurate(matrices: Array, growth: Array, w: Array, v: Array) -> Array:
    """Whether A w = λ w and vᵀA = λ vᵀ in every stage, however small its share."""
    checks = (np.einsum("bij,bj->bi", matrices, w), w), (np.einsum("bi,bij->bj", v, matrices), v)
    right, left = (
        (np.abs(image / growth[:, None] - x) <= 1e-10 * np.abs(x) + 1e-290).all(axis=1) for image, x in checks
    )
    return right & left


def _only_eigenvectors(matrix: Array, growth: float) -> tuple[Array, Array]:
    """The eigenvectors of a repeated λ, if there is just one on each side."""
    left, singular, right = np.linalg.svd(np.eye(len(matrix)) - matrix / growth)
    if singular[-2] <= 1e-9 * max(singular[0], 1):
        return np.full(len(matrix), np.nan), np.full(len(matrix), np.nan)
    w, v = (np.where(np.abs(x) < 1e-12, 0.0, x) for x in (right[-1], left[:, -1]))
    return w, v
