"""A student's own version of a population: near the file's numbers, and as possible as they are."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product

import numpy as np

from ..maths import Array
from ..maths.linear import eigen_analysis
from ..population import Population
from .lesson import Pick

_STEPS = np.linspace(-1, 1, 41).tolist()
_SPREAD = 0.3
_ONE = 1 + 1e-9


def rounded(value: float, digits: int = 2) -> float:
    return float(f"{value:.{digits}g}")


def _near(value: float, spread: float, pick: Pick) -> float:
    """A chance above a half varies by its complement if it rises, so it never reaches 1."""
    step = spread * pick(_STEPS)
    if 0.5 < value <= 1 and step > 0:
        return min(rounded(value + step * (1 - value) * 2, 3), max(value, 0.999))
    return rounded(value * (1 + step), 2 if abs(value) < 1 else 3)


def _spreads() -> Iterator[float]:
    """Ever narrower, for populations that allow little change."""
    return (_SPREAD * 0.8 ** (attempt // 10) for attempt in range(120))


def _as_possible(varied: Array, original: Array) -> bool:
    """Files seldom say which flows are survival, so no set of flows out of a stage may newly add up to over 1."""
    if (varied[original >= 0] < 0).any() or (np.isfinite(original) & ~np.isfinite(varied)).any():
        return False
    for new, old in zip(varied.T, original.T, strict=True):
        chances = (old >= 0) & (old <= _ONE) & (new > 0)
        if new[chances].sum() > _ONE:
            sets = np.array(list(product([0, 1], repeat=int(chances.sum()))))
            if ((sets @ new[chances] > _ONE) & (sets @ old[chances] <= _ONE)).any():
                return False
    return True


def _same_side(varied: Array, original: Array) -> bool:
    """Whether it grows or shrinks as the original does, clearly enough for rounding not to matter."""
    new, old = eigen_analysis([varied, original]).growth_rate
    return not old > 0 or (abs(new - 1) > 0.01 and (abs(old - 1) < 0.02 or (new > 1) == (old > 1)))


def varied_matrix(one: Population, pick: Pick) -> Array:
    """Zeros stay. Survival and births vary apart where the file gives them apart."""
    split = one.survival is not None and one.births is not None and np.isfinite(one.survival + one.births).all()
    parts = np.vstack([one.survival, one.births]) if split else one.matrix  # type: ignore[list-item]
    size = len(one.stages)

    def column(old: Array, spread: float) -> Array:
        for _ in range(20):
            new = np.array([_near(value, spread, pick) for value in old])
            if _as_possible(*(x.reshape(-1, size).T for x in (new, old))) and _as_possible(
                *(x.reshape(-1, size).sum(axis=0)[:, None] for x in (new, old))
            ):
                return new
        return np.array([rounded(value * (0.85 + 0.1 * pick(_STEPS))) for value in old])

    for spread in _spreads():
        total = np.column_stack([column(old, spread) for old in parts.T]).reshape(-1, size, size).sum(axis=0)
        matrix = np.vectorize(rounded)(total, 12)
        if _same_side(matrix, one.matrix):
            break
    return matrix


def possible_rates(one: Population, rates: dict[str, float], densities: Array) -> bool:
    """Whether the model is as possible with these parameters as with its own, when rare and at these densities."""
    assert one.model
    both = [one.model.matrix(np.vstack([1e-12 * densities[0], densities]), given) for given in (rates, None)]
    if not _as_possible(both[0][0], both[1][0]):
        return False
    # Crowding brings births through 1 as well, so at higher densities only survival is held below it.
    surviving = np.tri(len(one.stages), dtype=bool) if one.survival is None else one.survival != 0
    new, old = ((matrices * surviving).sum(axis=1) for matrices in both)
    return not (((new > _ONE) & (old <= _ONE).all(axis=0)).any() or ((both[0] < 0) & (both[1] >= 0)).any())


def varied_rates(one: Population, pick: Pick, usable: Callable[[dict[str, float]], bool]) -> dict[str, float]:
    """Within each parameter's range if it has one. The file's own values if no `usable` ones turn up."""
    assert one.model

    def varied(name: str, value: float, spread: float) -> float:
        if name not in one.ranges:
            return value if value == 1 else _near(value, spread, pick)
        low, high = one.ranges[name]
        step = spread / _SPREAD * pick(_STEPS)
        return min(max(rounded(value + step * (high - value if step > 0 else value - low), 3), low), high)

    for spread in _spreads():
        rates = {name: varied(name, value, spread) for name, value in one.model.parameters.items()}
        when_rare = one.model.matrix(None, rates)
        if (one.model.parameters == rates or _same_side(when_rare, one.matrix)) and usable(rates):
            return rates
    return dict(one.model.parameters)


def varied_start(typical: Sequence[float], pick: Pick) -> list[float]:
    return [rounded(value * 3 ** pick(_STEPS)) for value in typical]
