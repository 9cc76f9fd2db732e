"""Square tables: entry (i, j) is the flow from stage j to stage i."""

import re

import numpy as np

from .. import limits
from ..errors import InputError, located, quoted, unknown
from ..maths import Array
from ..population import Population, numbered_stages
from ..words import counted, listing
from . import blocks
from .cells import DASHES, Numbers, Sheet, is_value

# The labels that R, pandas and spreadsheets give to rows and columns that have none.
_AUTOMATIC = re.compile(r"(?:v|x|\.\.\.|column ?|\[,?)?\d+(?:,?\])?", re.IGNORECASE)
_BLANKS_NAMED = 60


def read(
    sheet: Sheet, numbers: Numbers, name: str, transpose: bool, fecundity: str | None, entries: limits.Tally
) -> list[Population]:
    found = blocks.find(sheet)
    # A block with no header may yet find one in its first row, so each is counted in full once it is read.
    least = [(len(block.rows) - (block.header is None)) ** 2 for block in found]
    entries.add(sum(least))
    populations = []
    for block, counted_entries in zip(found, least, strict=True):
        title = block.title or name
        stages, matrix, notes = _matrix(sheet, numbers, block)
        entries.add(matrix.size - counted_entries)
        matrix = matrix.T if transpose else matrix
        if fecundity is None:
            populations.append(Population(title, stages, matrix, notes=notes))
            continue
        with located("--fecundity"):
            births = _fecundity_entries(fecundity, stages)
        parts = np.where(births, 0.0, matrix), np.where(births, matrix, 0.0)
        populations.append(Population(title, stages, matrix, *parts, notes=notes))
    return populations


def _matrix(sheet: Sheet, numbers: Numbers, block: blocks.Block) -> tuple[tuple[str, ...], Array, tuple[str, ...]]:
    header, rows, notes = block.header, block.rows, []
    used = [sheet.rows[row] for row in [*rows, *([] if header is None else [header])]]
    left = min(next(k for k, cell in enumerate(row) if cell) for row in used)
    right = max(max(k for k, cell in enumerate(row) if cell) for row in used) + 1

    # Names of rows may stand on the right, and are then read as if they were on the left.
    ends = [(sheet.rows[row] + [""] * right)[right - 1] for row in rows]
    on_right = right - left == len(rows) + 1 and all(end and not is_value(end) for end in ends)
    on_right = on_right and all(is_value(sheet.rows[row][left] or "0") for row in rows)

    def cells(row: int) -> list[str]:
        line = (sheet.rows[row] + [""] * right)[left:right]
        return line[-1:] + line[:-1] if on_right else line

    if header is None and _is_header(cells(rows[0]), [cells(row)[0] for row in rows[1:]]):
        header, rows = rows[0], rows[1:]
        if (cells(header)[0] == "0" and cells(rows[0])[0] != "0") or len(rows) == 1:
            notes.append(f"The numbers in {sheet.place(header)} were read as names of columns, not as entries.")
    edge = [cells(row)[0] for row in rows]
    size = len(rows)
    limits.require(size, limits.STAGES, "stages", blocks.LONG_TABLE_HINT)
    named = sum(bool(cell) and not is_value(cell) for cell in edge)
    labelled = named * 2 > size or (header is not None and right - left == size + 1 and all(edge))
    first, end = left + labelled - on_right, right - on_right
    if header is None and end - first < size == len(sheet.rows[rows[0]]) - labelled:
        first, end = (int(labelled), size + labelled)  # A column of blanks at the edge, kept by its delimiters.
    if end - first != size:
        raise InputError(
            f"{sheet.place(rows[0])}: the table that starts here has {counted(size, 'row')} and "
            f"{counted(end - first, 'column')} of entries, but a projection matrix is square. Remove totals "
            "and notes, write 0 in a row of blanks, and put a title or an empty row between matrices."
        )

    matrix, blank = _entries(sheet, numbers, rows, first)
    if blank:
        notes.append(f"Blank or dashed cells were read as zero: {listing(blank, _BLANKS_NAMED)}.")

    with located(sheet.place(rows[0] if header is None else header)):
        across = None
        if header is not None:
            heads = cells(header)
            # R's write.table leaves out the corner, so its names start one cell early.
            across = heads[:-1] if labelled and heads[0] and not heads[-1] else heads[labelled:]
        stages, order = _stages(across, edge if labelled else None, size)
    return stages, matrix[order], tuple(notes)


def _entries(sheet: Sheet, numbers: Numbers, rows: list[int], first: int) -> tuple[Array, list[str]]:
    """The matrix whose columns start at `first`, and the cells in it that were blank, the later ones unnamed."""
    size, end = len(rows), first + len(rows)
    matrix = np.zeros((size, size))
    blank: list[str] = []
    for i, row in enumerate(rows):
        line = sheet.rows[row]
        if sheet.delimiter and len(line) < end:
            raise InputError(
                f"{sheet.place(row)}: it has {counted(len(line), 'cell')} where {end} are expected, so it is "
                "unclear which are missing. Write 0 for an entry that is zero."
            )
        for j in range(size):
            if first + j >= len(line) or not line[first + j] or line[first + j] in DASHES:
                blank.append(sheet.place(row, first + j).rpartition(" ")[2] if len(blank) < _BLANKS_NAMED else "")
            elif line[first + j] != "0":
                matrix[i, j] = numbers.read(row, first + j)
    return matrix, blank


def _is_header(top: list[str], edge: list[str]) -> bool:
    """Whether a first row that holds numbers is really names: ages, sizes, or pandas' 0, 1, 2."""
    names = top[1:]
    if not edge or len(set(blocks.filled(top))) < len(blocks.filled(top)):
        return False
    if top == [str(k) for k in range(len(edge))]:
        return True
    if len(names) != len(edge) or is_value(top[0]) or not all(names):
        return False
    if not top[0] and not all(map(is_value, edge)) and all(edge):
        return True
    return sorted(names) == sorted(edge) and all(name.isdigit() or not is_value(name) for name in names)


def _stages(across: list[str] | None, down: list[str] | None, size: int) -> tuple[tuple[str, ...], list[int]]:
    """The stages' names, and the order that puts the rows in step with the columns."""
    edges = [names for names in (across, down) if names is not None]
    for names in edges:
        if not all(names):
            raise InputError(f"stage {names.index('') + 1} has no name. Name every stage, or none.")
        if len(set(names)) < size:
            twice = next(name for name in names if names.count(name) > 1)
            raise InputError(f"two stages are named {quoted(twice)}. Give each its own name.")
    if across and down:
        # R turns 'small rosette' into 'small.rosette' and '1yr' into 'X1yr' in headers alone.
        for fold in (str, str.casefold, lambda name: re.sub(r"^x(?=\W|\d)|[\W_]", "", name.casefold())):
            position = {fold(name): k for k, name in enumerate(down)}
            if len(position) == size and set(position) == set(map(fold, across)):
                order = [position[fold(name)] for name in across]
                return tuple(across if fold in (str, str.casefold) else [down[k] for k in order]), order
    given = [names for names in edges if not all(map(_AUTOMATIC.fullmatch, names))]
    if len(given) == 2:
        stray = next((name for name in given[1] if name not in given[0]), "")
        raise InputError(f"rows and columns must name the same stages: {unknown('stage', stray, given[0])}")
    return tuple(given[0]) if given else numbered_stages(size), list(range(size))


def _fecundity_entries(option: str, stages: tuple[str, ...]) -> Array:
    births = np.zeros((len(stages), len(stages)), bool)
    position = {name.casefold(): k for k, name in enumerate(stages)}
    for part in map(str.strip, option.split(",")):
        if part.casefold() == "first-row":
            births[0, 1:] = True
        elif part.casefold() == "last-column":
            births[:-1, -1] = True
        elif "->" in part:
            source, _, target = map(str.strip, part.partition("->"))
            for name in (source, target):
                if name.casefold() not in position:
                    raise unknown("stage", name, stages)
            births[position[target.casefold()], position[source.casefold()]] = True
        else:
            raise unknown("choice", part, ["first-row", "last-column", "FROM->TO"])
    return births
