"""Record what a commit promises its users, in tests/released/COMMIT: python tools/freeze_release.py COMMIT

The questions are in tests/released/cases.py. Add a release's new features there before freezing it.
"""

import gzip
import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
from operator import attrgetter
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
RELEASED = ROOT / "tests" / "released"


def freeze(commit: str) -> None:
    """Unpack the commit, and record it in a Python that imports weedpop from there."""
    name = subprocess.check_output(["git", "rev-parse", f"{commit}^{{commit}}"], cwd=ROOT, text=True)[:7]
    with tempfile.TemporaryDirectory() as scratch:
        archive, tree, work, made = (Path(scratch, part) for part in ("tree.zip", "tree", "work", "made"))
        subprocess.run(["git", "archive", "-o", archive, name], cwd=ROOT, check=True)
        shutil.unpack_archive(archive, tree)
        for inputs in (tree / "examples", RELEASED / "inputs"):
            shutil.copytree(inputs, made / "inputs", dirs_exist_ok=True)
        shutil.copytree(made / "inputs", work)
        path = os.pathsep.join(map(str, [tree / "src", ROOT / "tests", ROOT / "tools"]))
        subprocess.run(
            [sys.executable, "-c", "import sys, freeze_release; freeze_release.record(*sys.argv[1:])", tree, made],
            cwd=work,
            env=os.environ | {"PYTHONPATH": path},
            check=True,
        )
        shutil.rmtree(RELEASED / name, ignore_errors=True)
        shutil.copytree(made, RELEASED / name)
    print(RELEASED / name)


def record(source: str, target: str) -> None:
    import jupytext
    from released import cases, observe

    import weedpop

    def save(name: str, entries: dict[str, Any]) -> None:
        lines = [
            f"{json.dumps(key)}:{json.dumps(value, ensure_ascii=False, separators=(',', ':'))}"
            for key, value in entries.items()
        ]
        content = ("{\n" + ",\n".join(lines) + "\n}\n").encode()
        if name == "notebooks":  # As large as all the rest, and readable in the commit itself.
            Path(target, f"{name}.json.gz").write_bytes(gzip.compress(content, mtime=0))
        else:
            Path(target, f"{name}.json").write_bytes(content)

    def code(path: Path) -> list[str]:
        return [cell.source for cell in jupytext.read(path).cells if cell.cell_type == "code"]

    tree = Path(source)
    assert Path(weedpop.__file__).is_relative_to(tree), "another weedpop was imported"
    examples = sorted(path.name for path in (tree / "examples").iterdir())
    functions = [name for name in [*weedpop.__all__, *cases.METHODS] if name != "InputError"]
    values = observe.evaluate(cases.SETUP, cases.EXPRESSIONS)
    broken = {key: value for key, value in values.items() if str(value).startswith("raises")}
    assert set(broken.values()) <= {"raises InputError"}, broken
    claims, chapters = json.loads(observe.output("claims --json")), observe.chapter_parameters()
    save(
        "interface",
        {
            "names": weedpop.__all__,
            "arguments": {name: observe.arguments(attrgetter(name)(weedpop)) for name in functions},
            "flags": {name: observe.flags(name) for name in cases.COMMANDS},
            "chapters": chapters,
            "examples": examples,
            "refused": {line: observe.command(line)[0] for line in cases.REFUSED},
            "claim keys": list(claims[0]),
            "claim ids": [claim["id"] for claim in claims],
            "setup": cases.SETUP,
            "studies": cases.STUDIES,
        },
    )
    save("expressions", values)
    lines = [line.format(name) for name in examples for line in cases.ON_EVERY_EXAMPLE] + cases.JSON
    save("commands", {line: observe.printed_json(line) for line in lines})
    save("notebooks", {path.stem: code(path) for path in sorted((tree / "notebooks").glob("*.py"))})
    save("folders", {line: _manifest(f"{line} {first}") for line, first in cases.FOLDERS.items()})
    lessons = {}
    for chapter in chapters:
        observe.output(f"handout {chapter} --students 1 --format html --out {chapter}")
        student, key = (code(next(Path(chapter, part).glob("*.ipynb"))) for part in ("students", "instructor"))
        lessons[chapter] = {"student": student, "key": key, "verdicts": _verdicts(student, key)}
    save("lessons", lessons)


def _manifest(line: str) -> dict[str, Any]:
    """A real folder's manifest, as if each file held only its own name, so that the files need not be stored."""
    from released import observe

    observe.output(f"{line} --out out")
    manifest = json.loads(Path("out", ".weedpop.json").read_bytes())
    for name, checksum in manifest["files"].items():
        assert checksum == hashlib.sha256(Path("out", name).read_bytes()).hexdigest()
        manifest["files"][name] = hashlib.sha256(name.encode()).hexdigest()
    shutil.rmtree("out")
    return manifest


def _verdicts(student: list[str], key: list[str]) -> list[list[Any]]:
    """What `check` says to answers that are right, near, wrong, wrongly shaped and empty."""
    from released import observe

    check, verdicts = observe.run_cells(student)[0]["check"], []
    for number in range(1, len(key)):
        right = [float(value) for value in observe.run_cells(key[: number + 1])[0]["answer"].values()]
        # Either side of the two tolerances in use, 1% and 10%.
        scaled = [observe.plain([factor * value for value in right]) for factor in (1, 1.009, 0.989, 1.09, 0.89)]
        first = scaled[0]
        for answer in [*scaled, [*first[:-1], -77], first[0], [*first, 1], None, [], "many"]:
            verdicts.append([number, answer, observe.verdict(check, number, answer)])
    return verdicts


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    freeze(sys.argv[1])
