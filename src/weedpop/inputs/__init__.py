"""Files in, populations out. docs/inputs.md describes the formats."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from .. import limits
from ..errors import InputError, located, quoted, unknown
from ..population import Population, distinct
from . import long, square
from .cells import Numbers
from .files import decode, load, reading, sheets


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
    """The populations in a table, a model file or a COMPADRE release. The options are the command's."""
    path = Path(path)
    with reading(path):
        content, suffix = load(path), path.suffix.lower()
        if parameters and suffix != ".toml":
            raise InputError("-p sets the parameters of a model file (.toml). This file has none.")
        if suffix in (".toml", ".rdata", ".rda") and (transpose or fecundity):
            raise InputError("--transpose and --fecundity are for square tables. Leave them out.")
        if suffix == ".toml":
            from .model_file import read_model

            limits.require(len(content), limits.MODEL_FILE_BYTES, "bytes", "Put plain numbers in a table.")
            text, notes = decode(content, encoding)
            populations = [read_model(text, path.stem, parameters or {}, notes)]
        elif suffix in (".rdata", ".rda"):
            from .compadre import read_database

            populations = read_database(content)
        else:
            populations = _tables(content, path.stem, encoding, transpose, fecundity)
        if select:
            populations = _selected(populations, [select] if isinstance(select, str) else select)
        return populations if start is None else [with_start(one, start) for one in populations]


def _tables(
    content: bytes, stem: str, encoding: str | None, transpose: bool, fecundity: str | None
) -> list[Population]:
    tables, notes = sheets(content, encoding)
    populations: list[Population] = []
    entries = limits.Tally(limits.MATRIX_ENTRIES, "entries in all the matrices", "Split the file.")
    for sheet in tables:
        name, numbers = sheet.name if len(tables) > 1 else stem, Numbers(sheet)
        header = long.find_header(sheet)
        if header is None:
            populations += square.read(sheet, numbers, name, transpose, fecundity, entries)
        elif transpose or fecundity:
            raise InputError(
                "--transpose and --fecundity are for square tables. In a long table, swap the headings "
                "from and to, or add a column named kind."
            )
        else:
            populations += long.read(sheet, numbers, name, header, entries)
        limits.require(len(populations), limits.MATRICES, "matrices", "Split the file.")
    if not populations:
        raise InputError("it holds no numbers. `weedpop example cestrum` prints a table to start from.")
    return [
        replace(one, name=name, notes=notes + one.notes) if notes or name != one.name else one
        for one, name in zip(populations, distinct(one.name for one in populations), strict=True)
    ]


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
    if not (np.isfinite(densities) & (densities >= 0)).all():
        raise InputError("start must hold finite densities, none below zero.")
    return replace(population, start=densities)
