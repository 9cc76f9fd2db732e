"""Class lists."""

import hashlib
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from .. import limits
from ..errors import InputError, quoted
from ..population import distinct
from .blocks import filled
from .cells import Sheet
from .files import load, reading, sheets

_HEADINGS = {
    "name": {"name", "names", "fullname", "student", "students", "studentname", "displayname"},
    "first": {"first", "firstname", "givenname", "forename"},
    "last": {"last", "lastname", "surname", "familyname"},
    "id": {"id", "studentid", "studentnumber", "idnumber"},
}


class Student(NamedTuple):
    """`name` is unique in the class, and `file` is safe in any file system. Neither depends on other names."""

    name: str
    file: str
    id: str = ""


def numbered_students(count: int) -> list[Student]:
    count = limits.whole_number(count, "--students", 1, limits.STUDENTS)
    return [Student(f"Student {k}", f"student-{k:03}") for k in range(1, count + 1)]


def read_roster(path: Path, encoding: str | None = None) -> tuple[list[Student], list[str]]:
    """The students on the first sheet, and notes on what was assumed."""
    with reading(path):
        tables, encoding_notes = sheets(load(path), encoding, delimiters="\t;,|")
        notes = [
            *encoding_notes,
            *[f"Only the sheet {quoted(sheet.name)} was read." for sheet in tables[:1] if len(tables) > 1],
        ]
        names = _names(tables[0], notes) if tables else []
        if not names:
            raise InputError("it lists nobody. Put one student on each row, under the heading name.")
        limits.require(len(names), limits.STUDENTS, "students", "Split the class.")
        limits.require(max(map(len, names)), 200, "characters in a name", "Shorten it.")
    if len(set(names)) < len(names):
        notes.append("Some names repeat, so they are numbered. Add a column named id to tell them apart.")
    return [Student(name, _file_name(name)) for name in distinct(names)], notes


def _file_name(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold()).encode("ascii", "ignore").decode()
    slug = "-".join(re.findall("[a-z0-9]+", letters))[:40].rstrip("-") or "student"
    return f"{slug}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def _names(sheet: Sheet, notes: list[str]) -> list[str]:
    headers = [(index, _columns(row)) for index, row in enumerate(sheet.rows[:20])]
    index, columns = max(reversed(headers), key=lambda header: len(header[1]), default=(0, {}))
    if not columns:
        for index, row in enumerate(sheet.rows):
            if len(filled(row)) > 1:
                raise InputError(
                    f"{sheet.place(index)}: there are several columns, and it is unclear which holds the names. "
                    "Add the heading name, or the headings first name and last name."
                )
        names = [cell for row in sheet.rows for cell in filled(row)]
        notes += [f"There is no heading, so every row is a name, starting with {quoted(name)}." for name in names[:1]]
        return names

    names, width = [], len(sheet.rows[index])
    for number, row in enumerate(sheet.rows[index + 1 :], index + 1):
        if not any(row) or row == sheet.rows[index]:
            continue
        if width == 1:
            row = [f"{sheet.delimiter} ".join(filled(row))]  # 'Lee, Ann' without its quotation marks.
        elif sheet.delimiter and any(row[width:]):
            raise InputError(
                f"{sheet.place(number)}: it has more cells than headings. Put the name in quotation marks."
            )
        cells = {part: (row + [""] * width)[k] for part, k in columns.items()}
        # Beside a single other part, 'name' is the rest of the name.
        order = ["first", "last"] if {"first", "last"} <= cells.keys() else ["first", "name", "last"]
        name = " ".join(filled([cells.get(part, "") for part in order]))
        if not name:
            raise InputError(f"{sheet.place(number)}: the name is blank. Fill it in, or remove the row.")
        names.append(f"{name} ({cells['id']})" if cells.get("id") else name)
        limits.require(len(names), limits.STUDENTS, "students", "Split the class.")
    return names


def _columns(row: list[str]) -> dict[str, int]:
    """Where each part of a name stands, if this row is the heading."""
    plain = [re.sub(r"[\W_]", "", cell.casefold()) for cell in row]
    found = {part: k for part, headings in _HEADINGS.items() for k in reversed(range(len(row))) if plain[k] in headings}
    return found if found.keys() - {"id"} else {}
