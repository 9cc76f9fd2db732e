"""The reports of `analyse` and `manage`: a template notebook, run on a copy of the user's file."""

import re
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..population import Population
from ..resources import NOTEBOOKS
from .document import div, from_notebook, with_contents
from .folder import Folder, scratch
from .fonts import warn_of_missing_glyphs
from .render import Document, download_links, render
from .runner import Run, execute


def write_report(
    template: str,
    source: Path,
    populations: Sequence[Population],
    options: Mapping[str, Any],
    out: Path,
    formats: Sequence[str],
    paper: str,
) -> None:
    folder = Folder(out)
    folder.check()
    warn_of_missing_glyphs(
        text for one in populations[:50] for text in (one.name, *one.stages, *one.labels.values(), *one.treatments)
    )
    with scratch() as built:
        # The copy lets the notebook run again wherever the folder goes.
        data = Path("data", re.sub(r"[\x00-\x1f\ud800-\udfff]", "_", source.name))
        (built / "data").mkdir()
        shutil.copyfile(source, built / data)
        notebook = built / f"{template}.ipynb"
        execute(
            [
                Run(
                    NOTEBOOKS / f"{template}.py",
                    {"source": data.as_posix(), "options": dict(options), "output": "."},
                    notebook,
                )
            ]
        )
        text, title = (
            with_contents(from_notebook(notebook).text) + "\n\n" + div("appendix"),
            f"weedpop {template}: {data.name}",
        )
        documents = [Document("index.html", title, text, links=download_links(template, ["ipynb", *formats]))]
        documents += [Document(f"{template}.{kind}", title, text) for kind in formats if kind != "html"]
        for name in ("figures", "tables"):
            (built / name).mkdir(exist_ok=True)
        render(built, documents, paper)
        folder.publish(built)
