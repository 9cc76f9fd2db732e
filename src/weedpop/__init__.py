"""Matrix models of weed populations, n' = A(θ, n) n. See docs/api.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .errors import InputError
    from .inputs import read
    from .maths.equilibrium import all_equilibria, equilibrium
    from .maths.fate import fate
    from .maths.linear import eigen_analysis
    from .maths.model import Model
    from .maths.transient import project, transient_sensitivity
    from .papers import claims
    from .resources import example
    from .studies.analysis import analyse
    from .studies.management import manage

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "Model",
    "all_equilibria",
    "analyse",
    "claims",
    "eigen_analysis",
    "equilibrium",
    "example",
    "fate",
    "manage",
    "project",
    "read",
    "transient_sensitivity",
]

# Imported on first use, so that the command starts without NumPy and tables never load SymPy.
_HOMES = {
    "InputError": "errors",
    "Model": "maths.model",
    "all_equilibria": "maths.equilibrium",
    "analyse": "studies.analysis",
    "claims": "papers",
    "eigen_analysis": "maths.linear",
    "equilibrium": "maths.equilibrium",
    "example": "resources",
    "fate": "maths.fate",
    "manage": "studies.management",
    "project": "maths.transient",
    "read": "inputs",
    "transient_sensitivity": "maths.transient",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'weedpop' has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
