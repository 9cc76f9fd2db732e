"""A model's positive equilibria."""

from typing import TYPE_CHECKING

import numpy as np

from ..maths import Array
from ..maths.equilibrium import all_equilibria
from ..words import listing, number
from .records import Record

if TYPE_CHECKING:
    from ..maths.model import Model


class Point(Record):
    density: Array
    stable: bool
    multiplier: float


class Equilibria(Record):
    """The first four fields describe the first of `equilibria`, and are None if there is none."""

    equilibrium: Array | None
    stable: bool | None
    equilibrium_sensitivity: Array | None
    equilibrium_elasticity: Array | None
    equilibria: list[Point]


def equilibria_of(model: "Model", growth_rate: float, warnings: list[str]) -> Equilibria:
    found = all_equilibria(model)
    first = found[0] if found else None
    if not model.density_dependent:
        warnings.append("No entry depends on density, so there is no isolated positive equilibrium.")
    elif not first:
        fate = " The population dies out when rare." if growth_rate < 1 else ""
        warnings.append(f"No positive equilibrium was found at any scale of density.{fate}")
    elif len(found) > 1:
        totals = listing(f"{number(one.density.sum())} ({'stable' if one.stable else 'unstable'})" for one in found)
        warnings.append(f"Several equilibria were found, with totals of {totals}. The first is reported.")
    if first and not first.stable:
        warnings.append("The equilibrium is unstable, so the population will not settle there.")
    if first and not np.isfinite(first.elasticity).all():
        warnings.append("Some equilibrium elasticities are undefined: a stage is empty, or has no derivative.")
    return Equilibria(
        equilibrium=first.density if first else None,
        stable=bool(first.stable) if first else None,
        equilibrium_sensitivity=first.sensitivity if first else None,
        equilibrium_elasticity=first.elasticity if first else None,
        equilibria=[
            Point(density=one.density, stable=bool(one.stable), multiplier=np.float64(one.multiplier)) for one in found
        ],
    )
