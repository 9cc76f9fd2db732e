"""XLSX, XLS and ODS files as sheets of cells. An error cell keeps its text, so it is never taken for a blank."""

import io
import re
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

from .. import limits
from ..errors import InputError
from . import ods
from .archive import Archive
from .cells import Shared, Sheet, Stored, TableSize, clean

Rows = Iterable[tuple[Iterable[Any], int]]
"""Each row's values, and how many times it is repeated."""


def read_workbook(content: bytes) -> list[Sheet]:
    try:
        with warnings.catch_warnings(action="ignore"):
            return _sheets(_zipped(content) if content.startswith(b"PK") else _xls(content))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # The libraries raise a dozen unrelated types on a damaged file.
        if isinstance(error.__cause__, InputError):  # openpyxl wraps what is raised while it loads.
            raise error.__cause__ from None
        raise InputError(
            "the workbook is damaged, protected or of an unknown kind. Save it again as XLSX, ODS or CSV."
        ) from None


def _sheets(tables: Iterable[tuple[str, Rows]]) -> list[Sheet]:
    sheets, size = [], TableSize()
    texts, numbers = Shared(clean), Shared(Stored)

    def cell(value: Any) -> str:
        if isinstance(value, int | float) and not isinstance(value, bool):
            return numbers[repr(value).removesuffix(".0")]
        size.characters.add(len(text := str(value)))
        return texts[text]

    for name, table in tables:
        limits.require(len(name), limits.SHEET_NAME_LENGTH, "characters in a sheet's name", "Shorten it.")
        rows: list[list[str]] = []
        for values, repeats in table:
            before = size.characters.total
            row = ["" if value is None else cell(value) for value in values]
            size.add_row(len(row), repeats)
            size.characters.add((size.characters.total - before) * (repeats - 1))
            rows += [row] * repeats
        if any(map(any, rows)):
            sheets.append(Sheet(clean(name), rows))
            limits.require(len(sheets), limits.MATRICES, "sheets", "Split the file.")
    return sheets


def _zipped(content: bytes) -> Iterator[tuple[str, Rows]]:
    archive = Archive(content)
    return ods.tables(archive) if "content.xml" in archive.namelist() else _xlsx(archive, content)


def _xlsx(archive: Archive, content: bytes) -> Iterator[tuple[str, Rows]]:
    from openpyxl.reader.excel import ExcelReader

    def load(data_only: bool) -> Any:
        reader = ExcelReader(io.BytesIO(content), read_only=True, data_only=data_only, keep_links=False)
        reader.archive = archive
        reader.read()
        return reader.wb

    parts = (b"".join(archive.pieces(name)) for name in archive.namelist() if "worksheets/" in name)
    has_formulas = any(re.search(rb"<(?:\w+:)?f[ >]", part) for part in parts)
    values = load(data_only=True)
    formulas = load(data_only=False) if has_formulas else values
    for sheet, written in zip(values.worksheets, formulas.worksheets, strict=True):
        sheet.reset_dimensions()
        written.reset_dimensions()
        rows = map(_calculated, sheet.rows, written.values) if has_formulas else sheet.values
        yield sheet.title, ((row, 1) for row in rows)


def _calculated(cells: Iterable[Any], written: Iterable[Any]) -> list[Any]:
    """A formula that was never calculated has no value. Its text is kept, and refused as a number."""
    pairs = zip(cells, written, strict=True)
    return [text if cell.value is None and cell.data_type == "n" else cell.value for cell, text in pairs]


def _xls(content: bytes) -> Iterator[tuple[str, Rows]]:
    import xlrd

    def value(kind: int, stored: Any) -> Any:
        if kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[stored]
        if kind == xlrd.XL_CELL_BOOLEAN:
            return str(bool(stored))
        return "a date" if kind == xlrd.XL_CELL_DATE else stored

    # One sheet at a time, since each may fill out to 16 million cells before it can be counted.
    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True, on_demand=True)
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        rows = (zip(sheet.row_types(k), sheet.row_values(k), strict=True) for k in range(sheet.nrows))
        yield sheet.name, (([value(kind, stored) if kind else None for kind, stored in row], 1) for row in rows)
        book.unload_sheet(index)
