"""The one model type, n' = A(θ, n) n, and its exact derivatives."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from functools import cached_property
from math import prod
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from ..errors import InputError, unknown
from . import Array, Parameters, chunks

Entries = Mapping[tuple[int, int], sp.Expr]
_BUDGET = 10_000_000


class _Compiled:
    """A matrix of expressions as a NumPy function. Batch axes come last, where they are fastest."""

    def __init__(self, constant: Array, entries: Entries, arguments: Sequence[sp.Symbol]) -> None:
        # Our own symbols replace the user's, so none of their text reaches the generated function.
        plain = {symbol: sp.Symbol(f"arg{k}") for k, symbol in enumerate(arguments)}
        expressions = [entry.xreplace(plain) for entry in entries.values()]
        self._constant, self._has_constants = constant, constant.any()
        self._places = list(entries)
        self._function = sp.lambdify(list(plain.values()), expressions, [np], cse=True, docstring_limit=0)
        # Every shared subexpression stays in memory, as an array, until the function returns.
        self._arrays = self._function.__code__.co_nlocals + len(entries)

    def __call__(self, *groups: Array) -> Array:
        batch = np.broadcast_shapes(*(group.shape[1:] for group in groups))
        result = np.empty(self._constant.shape + batch, np.result_type(float, *groups))
        result[...] = self._constant.reshape(self._constant.shape + (1,) * len(batch))
        with np.errstate(all="ignore"):
            for part, place, value in self._values(batch, groups):
                result[*place, *part] = value
        return result

    def times(self, n: Array, theta: Array) -> Array:
        """The matrix times n, without ever holding a matrix for each member of the batch."""
        batch = np.broadcast_shapes(n.shape[1:], theta.shape[1:])
        result = np.empty((len(n), *batch), np.result_type(float, n, theta))
        with np.errstate(all="ignore"):
            result[...] = self._constant_part(n.reshape(len(n), -1)).reshape(n.shape) if self._has_constants else 0
            spread = np.broadcast_to(n, result.shape)
            for part, (i, j), value in self._values(batch, (n, theta)):
                result[i, *part] += value * spread[j, *part]
        return result

    def _constant_part(self, n: Array) -> Array:
        """Zeros here may only hold an expression's place, so they must not meet an infinite density."""
        finite = np.isfinite(n)
        product = self._constant @ np.where(finite, n, 0)
        for j in np.flatnonzero(~finite.all(axis=1)):
            rows = self._constant[:, j] != 0
            product[rows] += np.outer(self._constant[rows, j], np.where(finite[j], 0, n[j]))
        return product

    def _values(self, batch: tuple[int, ...], groups: Sequence[Array]) -> Iterator[tuple[Any, tuple[int, int], Array]]:
        """Each entry's values, for one part of the batch at a time."""
        parts: list[tuple[slice, ...]] = [()]
        if prod(batch) * self._arrays > _BUDGET:
            longest = batch.index(max(batch))
            pieces = chunks(max(batch), prod(batch) // max(batch) * self._arrays, _BUDGET)
            parts = [(slice(None),) * longest + (piece,) for piece in pieces]
        for part in parts:
            rows = (np.broadcast_to(row, batch)[part] if part else row for group in groups for row in group)
            values = self._function(*rows)
            for place, value in zip(self._places, values, strict=True):
                yield part, place, value


class Model:
    """A projection matrix whose entries may depend on parameters θ and on densities n.

    Entry (i, j) of `matrix` is the flow from stage j to stage i: a number or a SymPy expression.
    Its symbols are matched by name with `parameters`, which gives their values, and with `densities`,
    which names the symbol for each stage and defaults to the stages' own names.
    """

    def __init__(
        self,
        matrix: Any,
        stages: Sequence[str],
        parameters: Mapping[str, float],
        densities: Sequence[str] | None = None,
    ) -> None:
        self.stages = tuple(stages)
        self.parameters = {name: float(value) for name, value in parameters.items()}
        names = [*(densities or self.stages), *self.parameters]
        size = len(self.stages)
        if len(set(names)) != size + len(self.parameters):
            raise InputError("every stage and every parameter needs a name of its own.")
        self._rows = matrix.tolist() if hasattr(matrix, "tolist") else [list(row) for row in matrix]
        if not size or [len(row) for row in self._rows] != [size] * size:
            raise InputError(f"the matrix must be {size} by {size}: one row and one column for each stage.")

        symbols = {name: sp.Symbol(name) for name in names}
        self._n, self._theta = list(symbols.values())[:size], list(symbols.values())[size:]
        self._constant = np.zeros((size, size))
        self._entries: dict[tuple[int, int], sp.Expr] = {}
        for i, j in np.ndindex(size, size):
            entry = self._rows[i][j]
            if isinstance(entry, str):
                raise InputError("entries must be numbers or SymPy expressions. For text, use a model file.")
            used = getattr(entry, "free_symbols", ())
            for symbol in used:
                if symbol.name not in symbols:
                    raise unknown("name", symbol.name, names)
            if used:
                self._entries[i, j] = entry.xreplace({symbol: symbols[symbol.name] for symbol in used})
            else:
                self._constant[i, j] = float(entry)
        self.density_dependent = any(entry.free_symbols & set(self._n) for entry in self._entries.values())
        self._matrix = _Compiled(self._constant, self._entries, self._n + self._theta)
        self._derivatives: dict[str, _Compiled] = {}  # Shared with copies, so each is compiled once.

    def __repr__(self) -> str:
        return f"Model(stages={self.stages}, parameters={self.parameters})"

    @cached_property
    def symbolic(self) -> sp.Matrix:
        """A(θ, n) as it was given."""
        return sp.Matrix(self._rows)

    def with_parameters(self, parameters: Mapping[str, float]) -> "Model":
        """The same model with other values for some parameters."""
        changed = copy(self)
        changed.parameters = dict(zip(self.parameters, map(float, self.theta(parameters)), strict=True))
        return changed

    def matrix(self, density: ArrayLike | None = None, parameters: Parameters = None) -> Array:
        """A(θ, n), shaped (..., stages, stages). The density defaults to zero."""
        n, theta, batch = self.flatten(density, parameters)
        return np.moveaxis(self.evaluate(n, theta), -1, 0).reshape(batch + self._constant.shape)

    # The methods below serve the other modules of `maths`. They take n as (stages, batch) and
    # θ as (parameters, batch), and put the batch last in their results.

    def theta(self, parameters: Parameters = None) -> Array:
        for name in parameters or {}:
            if name not in self.parameters:
                raise unknown("parameter", name, self.parameters)
        values = [np.asarray(value, float) for value in {**self.parameters, **(parameters or {})}.values()]
        for name, value in zip(self.parameters, values, strict=True):
            if not np.isfinite(value).all():
                raise InputError(f"the parameter {name} must be a finite number.")
        return np.array(np.broadcast_arrays(*values), float)

    def flatten(self, density: ArrayLike | None, parameters: Parameters) -> tuple[Array, Array, tuple[int, ...]]:
        """Broadcast densities against parameters. Returns n, θ and the shape of the batch."""
        size = len(self.stages)
        n = np.zeros(size) if density is None else np.atleast_1d(np.asarray(density, float))
        if n.shape[-1] != size:
            raise InputError(f"{size} densities are needed, one for each stage, not {n.shape[-1]}.")
        theta = np.moveaxis(self.theta(parameters), 0, -1)
        batch = np.broadcast_shapes(n.shape[:-1], theta.shape[:-1])
        n, theta = (
            np.broadcast_to(x, (*batch, x.shape[-1])).reshape(int(np.prod(batch)), x.shape[-1]).T.copy()
            for x in (n, theta)
        )
        return n, theta, batch

    def evaluate(self, n: Array, theta: Array) -> Array:
        return self._matrix(n, theta)

    def step(self, n: Array, theta: Array) -> Array:
        """Next year's densities, A(θ, n) n."""
        return self._matrix.times(n, theta)

    def feedback(self, n: Array, theta: Array) -> Array:
        """(nᵀ ⊗ I) ∂vec A/∂nᵀ, stages × stages. Added to A it gives the Jacobian."""
        return self._derivative("feedback", self._n, n, theta, n)

    def direct(self, n: Array, theta: Array, vector: Array | None = None) -> Array:
        """(xᵀ ⊗ I) ∂vec A/∂θᵀ, stages × parameters, where x is n unless `vector` is given."""
        return self._derivative("direct", self._theta, n, theta, n if vector is None else vector)

    def _derivative(self, key: str, symbols: list[sp.Symbol], n: Array, theta: Array, x: Array) -> Array:
        if key not in self._derivatives:
            # The Kronecker product is multiplied out here, once, so its zeros cost nothing later.
            weights = [sp.Dummy() for _ in self.stages]
            terms = defaultdict(list)
            for (i, j), entry in self._entries.items():
                used = entry.free_symbols
                for k, symbol in enumerate(symbols):
                    if symbol in used:
                        terms[i, k].append(entry.diff(symbol) * weights[j])
            sums = {place: sp.Add(*parts) for place, parts in terms.items()}
            zero = np.zeros((len(weights), len(symbols)))
            self._derivatives[key] = _Compiled(zero, sums, self._n + self._theta + weights)
        result = self._derivatives[key](n, theta, x)
        undefined = ~np.isfinite(result)
        if undefined.any() and (n == 0).any():
            # Powers of an empty stage differentiate to 0/0 or 0 log 0. Take the limit from above.
            result = np.where(undefined, self._derivatives[key](np.where(n == 0, 1e-150, n), theta, x), result)
        return result
