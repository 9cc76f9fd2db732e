"""Text and tables as Markdown and CSV, written so that users' text stays text."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

from .words import number

_SPECIAL = re.compile(
    r"""[\\`*_\[\]{}<>#|~&$@"'!]"""
    r"|^[-+:=]|(?<=\d)[.)](?=\s)"  # Lists, rules and fences.
    r"|(?<=-)-|-$|(?<=\.)\."  # Dashes and ellipses, which the text that follows may complete.
    r"|:(?=[/:])|(?<=www)\."  # Addresses.
)
_LIST_NUMBER = re.compile(r"^(\d+)([.)])$")
# Jupyter's MathJax reads the rendered page, where a backslash no longer protects these two.
SHIELDED = {mark: f'<span class="tex2jax_ignore mathjax_ignore">&#{ord(mark)};</span>' for mark in "$\\"}


def escape(text: object) -> str:
    """Markdown that shows exactly this text, on one line."""
    escaped = _SPECIAL.sub(lambda mark: SHIELDED.get(mark[0], "\\" + mark[0]), " ".join(str(text).split()))
    return _LIST_NUMBER.sub(r"\1\\\2", escaped)


def _is_number(cell: Any) -> bool:
    return isinstance(cell, Real) and not isinstance(cell, bool)


def pipe_table(head: Sequence[Any], rows: Sequence[Sequence[Any]], digits: int = 4, markup: bool = False) -> str:
    """A Markdown table with rounded numbers. Text is escaped unless it is our own `markup`."""

    def shown(cell: Any) -> str:
        if _is_number(cell):
            return number(cell, digits) if isinstance(cell, float) else str(cell)
        return str(cell) if markup else escape(cell)

    def line(cells: Iterable[str]) -> str:
        return "| " + " | ".join(cells) + " |"

    numeric = [
        any(_is_number(row[k]) or re.fullmatch(r"[−\d.,]+%", str(row[k])) for row in rows) for k in range(len(head))
    ]
    rule = line("--:" if right and k else ":--" for k, right in enumerate(numeric))
    return "\n".join([line(map(shown, head)), rule, *(line(map(shown, row)) for row in rows)])


def write_csv(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    """Numbers keep full precision. Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def stored(cell: Any) -> Any:
        if _is_number(cell):
            return cell if math.isfinite(cell) else "NA"
        text = "" if cell is None else str(cell)
        return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text

    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(map(stored, row) for row in rows)
    text = buffer.getvalue()
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode("utf-8" if text.isascii() else "utf-8-sig"))  # Excel needs the mark.
