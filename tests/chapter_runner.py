"""Runs a notebook's cells in this process, without drawing its figures, to read its sentences."""

from unittest import mock

import jupytext

from weedpop import notebook, plots
from weedpop.report.chapters import CHAPTERS
from weedpop.resources import NOTEBOOKS


def prose_of(name, **parameters):
    """All the Markdown that a chapter, or the template of that name, shows."""
    script = NOTEBOOKS / f"{CHAPTERS[name].notebook if name in CHAPTERS else name}.py"
    shown, names = [], {}
    with (
        mock.patch.object(notebook, "display", lambda data, **_: shown.append(data.get("text/markdown", ""))),
        mock.patch.object(plots, "export", lambda figure, kinds: dict.fromkeys(kinds, b"")),
    ):
        for cell in jupytext.read(script).cells:
            if cell.cell_type == "markdown":
                shown.append(cell.source)
                continue
            exec(cell.source, names)
            if "parameters" in cell.metadata.get("tags", []):
                assert parameters.keys() <= names.keys()
                names.update(parameters)
    return "\n\n".join(shown)
