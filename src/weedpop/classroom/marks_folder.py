"""The folder of marks: a table for the gradebook, feedback for each student, and the written answers to read."""

import hashlib
import re
import textwrap
from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError
from ..markup import escape, pipe_table, write_csv
from ..report.document import div
from ..report.folder import Folder, scratch
from ..report.render import Document, render
from ..words import number
from .check import fits
from .marks_records import Asked, Marked, Problem, Result
from .seals import seal

_MEMO = {"command": "mark"}


def write_marks(out: Path, title: str, results: Sequence[Result], problems: Sequence[Problem]) -> None:
    folder = Folder(out)
    if folder.files and folder.memo != _MEMO:
        raise InputError(f"--out: {out} holds handouts or a report, which the marks would replace. Choose another.")
    with scratch() as built:
        (built / "feedback").mkdir()
        write_csv(built / "marks.csv", _gradebook(results))
        for result in results:
            if result.exercises:
                (built / _feedback_file(result)).write_text(_feedback(title, result), "utf-8")
        (built / "written-answers.txt").write_text(_written(title, results), "utf-8")
        render(built, [Document("index.html", f"Marks: {title}", _index(title, results, problems))], "a4")
        folder.publish(built, _MEMO)


def _gradebook(results: Sequence[Result]) -> list[list[object]]:
    count = max((len(one.sheet.asked) for one in results), default=0)
    head = ["id", "name", "mark", "out of", *(f"exercise {k + 1}" for k in range(count)), "written out of", "status"]
    rows: list[list[object]] = [[*head]]
    for one in results:
        each = [e.mark if e.out_of else None for e in one.exercises] + [None] * (count - len(one.exercises))
        marks = [_tidy(value) for value in (one.mark, one.out_of, *each, one.written_out_of)]
        rows.append([one.sheet.id, one.name, *marks, one.status])
    return rows


def _tidy(value: float | None) -> float | None:
    return None if value is None else int(value) if value == int(value) else round(value, 4)


def _feedback_file(result: Result) -> str:
    if result.sheet.name:
        return f"feedback/{result.sheet.file}.txt"
    slug = "-".join(re.findall("[a-z0-9]+", result.file.lower()))[:40]
    return f"feedback/{slug}-{hashlib.sha256(result.file.encode()).hexdigest()[:8]}.txt"


def _quoted(text: str) -> str:
    """Set off line by line, so that a student's words cannot pass for ours."""
    return textwrap.indent(text or "(nothing written)", "  | ", lambda _: True)


def _question(asked: Asked) -> str:
    return re.sub(r"^\*\*\d+\.\*\* |\n\n\*Marks: .*\*$", "", asked.question)


def _numbers(asked: Asked, marked: Marked) -> list[str]:
    lines = []
    for name, seals in seal(asked.right, asked.tolerance):
        given, answer = marked.recorded.get(name), f"The answer is {number(asked.right[name][0])}."
        if given is None:
            lines.append(f"  {name}: nothing was recorded. {answer}")
        elif name in marked.right:
            lines.append(f"  {name}: {number(given, 6)} is right.")
        else:
            slip = fits(given * 100, seals) or fits(given / 100, seals)
            lines.append(f"  {name}: {number(given, 6)} is {'out by a factor of 100' if slip else 'wrong'}. {answer}")
    return lines


def _feedback(title: str, result: Result) -> str:
    lines = [title, result.name, "", f"Mark for the numbers: {result.mark:.4g} out of {result.out_of:g}."]
    if result.written_out_of:
        lines.append(f"The written answers are marked separately, out of {result.written_out_of:g}.")
    # The note on a doubled notebook comes last, and its file names may be another student's.
    lines += result.notes[:-1] if result.status == "doubled" else result.notes
    for asked, marked in zip(result.sheet.asked, result.exercises, strict=True):
        score = f": {marked.mark:.4g} out of {marked.out_of:g}" * bool(asked.right)
        lines += ["", f"Exercise {marked.number}{score}", _question(asked), *_numbers(asked, marked)]
        if marked.written or asked.written:
            lines += ["  Your written answer:", _quoted(marked.written)]
    return "\n".join(lines) + "\n"


def _written(title: str, results: Sequence[Result]) -> str:
    """Exercise by exercise, which is the fairer order to mark in."""
    answers: dict[int, list[str]] = {}
    for result in results:
        for asked, marked in zip(result.sheet.asked, result.exercises, strict=False):
            if marked.written or asked.written:
                heading = f"Exercise {marked.number}, out of {asked.written:g}, as worded for {result.name}"
                answers.setdefault(marked.number, [f"{heading}\n{'=' * 40}\n{_question(asked)}"])
                answers[marked.number].append(
                    "\n".join([result.name, *_numbers(asked, marked), _quoted(marked.written)])
                )
    return "\n\n".join([f"Written answers: {title}", *(part for k in sorted(answers) for part in answers[k])]) + "\n"


def _index(title: str, results: Sequence[Result], problems: Sequence[Problem]) -> str:
    rows = [
        [
            escape(one.name),
            "" if one.mark is None else f"{one.mark:.4g} of {one.out_of:g}",
            one.status,
            f"[Feedback]({_feedback_file(one)})" if one.exercises else "",
        ]
        for one in results
    ]
    parts = [
        f"# Marks: {escape(title)}",
        "Take [the table of marks](marks.csv) to the gradebook. It counts the numbers alone: "
        "[the written answers](written-answers.txt) are yours to read.",
    ]
    if problems:
        parts.append("## To look at")
        parts.append("\n".join(f"- **{kind}:** {escape(': '.join(filter(None, rest)))}" for kind, *rest in problems))
    table = pipe_table(["Student", "Mark", "Status", "To hand back"], rows, markup=True)
    return "\n\n".join([*parts, "## The class", div("table", f"**Marks for the numbers.**\n\n{table}")])
