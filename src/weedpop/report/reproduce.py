"""The main report. A chapter is run again only if its notebook, its parameters or the package changed."""

import hashlib
import shutil
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from pathlib import Path

from ..progress import tell
from ..resources import NOTEBOOKS, PACKAGE, examples
from .chapters import CHAPTERS, settings
from .folder import Folder, digest, files_in, scratch

Settings = Mapping[str, Mapping[str, float]]


def reproduce(
    chapters: Sequence[str], changes: Mapping[str, float], out: Path, formats: Sequence[str], paper: str
) -> None:
    chosen, folder = settings(chapters, changes), Folder(out)
    folder.check()
    sources = sorted(path for path in PACKAGE.rglob("*.*") if path.suffix != ".pyc" and NOTEBOOKS not in path.parents)
    tools = [version(name) for name in ("numpy", "scipy", "sympy", "pandas", "matplotlib", "typst")]
    package = _key(tools, list(map(digest, [*sources, *examples().values()])))
    keys = {name: _key(package, digest(_script(name)), sorted(values.items())) for name, values in chosen.items()}
    whole = _key(keys, sorted(formats), paper)
    if folder.memo.get("whole") == whole and folder.intact(folder.files):
        tell("The report is up to date.")
        return

    made = {
        name: folder.memo[key] for name, key in keys.items() if key in folder.memo and folder.intact(folder.memo[key])
    }
    with scratch() as built:
        for file in (file for files in made.values() for file in files):
            (built / file).parent.mkdir(exist_ok=True)
            shutil.copyfile(out / file, built / file)
        made |= _run({name: values for name, values in chosen.items() if name not in made}, built)
        _write_pages(chosen, built, formats, paper)
        folder.publish(built, {"whole": whole, **{keys[name]: files for name, files in made.items()}})


def _key(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _script(name: str) -> Path:
    return NOTEBOOKS / f"{CHAPTERS[name].notebook}.py"


def _run(chosen: Settings, built: Path) -> dict[str, list[str]]:
    """Run each chapter in a folder of its own, to learn which files are its."""
    if not chosen:
        return {}
    from .runner import Run, execute

    tell(f"Running {', '.join(chosen)}.")
    with scratch() as work:
        execute(
            [
                Run(_script(name), {**values, "output": "."}, work / name / f"{name}.ipynb")
                for name, values in reversed([*chosen.items()])  # Ending on a short one keeps the cores busy.
            ]
        )
        for name in chosen:
            shutil.copytree(work / name, built, dirs_exist_ok=True)
        return {name: files_in(work / name) for name in chosen}


def _write_pages(chosen: Settings, built: Path, formats: Sequence[str], paper: str) -> None:
    from .back_pages import errata, gallery
    from .document import div, from_notebook, with_contents
    from .front_page import TITLE, front_page
    from .references import references
    from .render import Document, download_links, render

    contents = {name: from_notebook(built / f"{name}.ipynb") for name in chosen}
    front, corrections = front_page(chosen, contents, built), errata(contents)
    back = {name: text for name, text in {"errata": corrections, "gallery": gallery(contents)}.items() if text}
    pages = [("Summary", "index.html")]
    pages += [(name.capitalize().replace("-", " "), f"{name}.html") for name in [*chosen, *back]]
    whole = [*pages, *download_links("report", formats)]
    documents = [Document("index.html", TITLE, f"{front}\n\n## References\n\n{references()}", links=whole)]
    documents += [Document(f"{name}.html", name.capitalize(), text, links=whole) for name, text in back.items()]
    chapters = [content.text for content in contents.values()]
    book = "\n\n".join([front, div("contents"), *chapters, corrections, div("appendix"), "# References", references()])
    documents += [Document(f"report.{kind}", TITLE, book, "book") for kind in formats if kind != "html"]
    for name, content in contents.items():
        links = [*pages, *download_links(name, ["ipynb", *formats])]
        page = with_contents(content.text)
        printed = "\n\n".join([page, errata({name: content}), div("appendix")])
        documents += [
            Document(f"{name}.{kind}", CHAPTERS[name].title, page if kind == "html" else printed, "chapter", links)
            for kind in {"html", *formats}
        ]
    render(built, documents, paper)
