"""Files in, populations out. docs/inputs.md describes the formats."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from .. import limits
from ..errors import InputError, located, quoted, unknown
from ..maths.transient import require_start
from ..population import Population
from . import matlab, r_objects, tables
from .files import decode, load, reading, sheets
from .options import Options


def read(
    path: str | PathLike[str],
    *,
    parameters: Mapping[str, float] | None = None,
    start: Sequence[float] | None = None,
    select: str | Sequence[str] | None = None,
    transpose: bool = False,
    fecundity: str | None = None,
    encoding: str | None = None,
    read_as: str | None = None,
    range: str | None = None,
    columns: Mapping[str, str] | None = None,
    missing: str | None = None,
    offspring: str | None = None,
    census: str | None = None,
) -> list[Population]:
    """The populations in a table, a model file, or a file from R or MATLAB. The options are the command's."""
    path = Path(path)
    options = Options(transpose, fecundity, read_as, range, columns or {}, missing, offspring, census)
    with reading(path):
        content, suffix = load(path), path.suffix.lower()
        if parameters and suffix != ".toml":
            raise InputError("-p sets the parameters of a model file (.toml). This file has none.")
        if suffix == ".toml":
            from .model_file import read_model

            options.require_use({"model"})
            limits.require(len(content), limits.MODEL_FILE_BYTES, "bytes", "Put plain numbers in a table.")
            text, notes = decode(content, encoding)
            populations = [read_model(text, path.stem, parameters or {}, notes)]
        elif (from_matlab := matlab.is_mat(content)) or r_objects.is_r(content) or suffix in (".rdata", ".rda", ".rds"):
            if range is not None:
                raise InputError("--range is for text tables and workbooks. Choose among objects with --select.")
            populations = (matlab if from_matlab else r_objects).read(content, path.stem, options)
        else:
            found, notes = sheets(content, encoding)
            populations = tables.read_sheets(found, path.stem, options, notes)
        options.require_use({one.read_as for one in populations})
        if select:
            populations = _selected(populations, [select] if isinstance(select, str) else select)
        return populations if start is None else [with_start(one, start) for one in populations]


def _selected(populations: list[Population], texts: Sequence[str]) -> list[Population]:
    """Those with exactly one of these names or, failing that, with the text somewhere in their name."""
    names = [one.name.casefold() for one in populations]
    chosen: set[int] = set()
    for text in texts:
        folded = text.strip().casefold()
        found = [k for k, name in enumerate(names) if name == folded]
        found = found or [k for k, name in enumerate(names) if folded in name]
        if not found:
            with located("--select"):
                raise unknown("population", text, [one.name for one in populations[:20_000]])
        chosen.update(found)
    return [populations[k] for k in sorted(chosen)]


def with_start(population: Population, start: Sequence[float]) -> Population:
    densities = np.asarray(start, float)
    if densities.shape != (len(population.stages),):
        raise InputError(
            f"start has {densities.size} densities, but {quoted(population.name)} has "
            f"{len(population.stages)} stages. Give one density for each."
        )
    require_start(densities)
    return replace(population, start=densities)
