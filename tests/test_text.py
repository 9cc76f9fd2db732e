"""Any label comes back unchanged from the page, the PDF and the Word file, wherever it stands."""

import html
import os
import random
import re
import string
import subprocess
import sys
import zipfile

import pytest
from matplotlib.figure import Figure

from weedpop.markup import escape, pipe_table
from weedpop.report.document import div, figure
from weedpop.report.render import Document, render

pypdf = pytest.importorskip("pypdf")

KNOWN = [
    "+ N",
    "- N",
    "= N",
    "/ ha",
    "a-?b",
    "-5",
    "1.",
    "2)",
    "3. x",
    "+",
    "a-",
    "a\\",
    "\\|",
    '"a"',
    "it's",
    "5’ “b”",
]
PIECES = [
    *string.punctuation,
    *"   aN07éλ–—…’“−×",
    "--",
    "...",
    "//",
    "/*",
    ":::",
    "http://",
    "www.",
    "&lt;",
    "\\u{41}",
]
# Each pair is Markdown and what it shows.
PLACES = [
    ("{0}", "{0}"),
    ("{0} grows", "{0} grows"),
    ("first\n{0} grows", "first {0} grows"),
    ("- {0} grows", "{0} grows"),
    ("> {0}", "{0}"),
    ("## {0}", "{0}"),
    ("**{0}**: *{0}*, [{0}](a.html)", "{0}: {0}, {0}"),
    ("**b**{0} $2${0}", "b{0} 2{0}"),
    ("in ({0}), {0}; {0}-led {0}? {0}/{0}: {0}.", "in ({0}), {0}; {0}-led {0}? {0}/{0}: {0}."),
    ('"{0} x" and {0}', "“{0} x” and {0}"),
]


def labels(seed):
    draw = random.Random(seed)
    drawn = ("".join(draw.choices(PIECES, k=draw.randint(1, 6))) for _ in range(24))
    return [" ".join(label.split()) for label in drawn if label.strip()]


def squeezed(text):
    """Without the spaces and break points that a PDF's layout adds and removes."""
    return re.sub(r"[\s\u200b\xad]", "", text)


def untagged(markup):
    return html.unescape(re.sub("<[^>]+>", "", re.sub("<annotation.*?</annotation>", "", markup)))


def descriptions(node):
    node = node.get_object()
    if isinstance(node, list):
        return [alt for child in node for alt in descriptions(child)]
    if not isinstance(node, dict):
        return []
    return [node["/Alt"]] if "/Alt" in node else descriptions(node["/K"]) if "/K" in node else []


def read_back(path):
    """The text, the title and the images' descriptions."""
    if path.suffix == ".pdf":
        pdf = pypdf.PdfReader(path)
        text = "".join(page.extract_text().rpartition("\n")[0] for page in pdf.pages)  # Less the page number.
        return text.replace("•", ""), pdf.metadata.title, descriptions(pdf.root_object["/StructTreeRoot"])
    if path.suffix == ".docx":
        with zipfile.ZipFile(path) as word:
            body, head = (word.read(part).decode() for part in ("word/document.xml", "docProps/core.xml"))
        alts = re.findall('<wp:docPr[^>]* descr="([^"]*)"', body)
    else:
        head, _, body = path.read_text("utf-8").partition("<main>")
        alts = re.findall('<img[^>]* alt="([^"]*)"', body)
    return untagged(body), html.unescape(re.search("title>(.*?)</", head)[1]), list(map(html.unescape, alts))


@pytest.mark.parametrize("chosen", [KNOWN, *map(labels, range(3))], ids=["known", "seed0", "seed1", "seed2"])
def test_any_label_comes_back_unchanged(tmp_path, chosen):
    for kind in ("png", "svg"):
        Figure(figsize=(4, 0.1)).savefig(tmp_path / f"blank.{kind}")
    documents, expected = [], {}
    for k, label in enumerate(chosen):
        safe = escape(label)
        parts = [(f"# {safe}", label), *((source.format(safe), shown.format(label)) for source, shown in PLACES)]
        parts.append((div("table", f"{safe}\n\n{pipe_table([label, label], [[label, label]])}"), label * 5))
        parts.append((figure("blank", label, safe), label))
        markdown, shown = ("\n\n".join(column) for column in zip(*parts, strict=True))
        for kind in ("html", "pdf", "docx"):
            documents.append(Document(f"{k}.{kind}", label, markdown))
            expected[f"{k}.{kind}"] = squeezed(shown), label, [label]
    render(tmp_path, documents, "a4")
    for one in documents:
        text, title, alts = read_back(tmp_path / one.path)
        assert (squeezed(text), title, alts) == expected[one.path], one.path
        assert one.path.endswith("pdf") or text.count(one.title) >= len(PLACES)  # Its spaces are there too.


def test_names_like_list_marks_survive_a_whole_report(tmp_path, write, command):
    rows = [f"{name},{move}" for name in ("+ P", "= K") for move in ("/ m2,a-?b,0.5", "a-?b,/ m2,3", "/ m2,/ m2,0.1")]
    source = write("\n".join(["population,from,to,value", *rows]))
    ran = command("analyse", source, "--out", tmp_path / "out", "--format", "pdf,docx")
    assert ran.status == 0, ran.err
    page, pdf, word = (
        squeezed(read_back(tmp_path / "out" / name)[0]) for name in ("index.html", "analyse.pdf", "analyse.docx")
    )
    for label in ("+P", "=K", "/m2", "a-?b"):
        assert label in page
        assert pdf.count(label) >= word.count(label) > 0  # The PDF also has the figures' text.


@pytest.mark.skipif(os.name == "nt", reason="the other pandoc is a shell script")
def test_another_pandoc_is_never_run(tmp_path):
    other = tmp_path / "pandoc"
    other.write_text('#!/bin/sh\n: > "$0.ran"\necho pandoc 99.0\n')
    other.chmod(0o755)
    script = (
        "from pathlib import Path; from weedpop.report.render import Document, render;"
        "render(Path.cwd(), [Document(f'{k}.html', 'Title', '*text*') for k in range(4)], 'a4')"
    )
    for setting in ({"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}, {"PYPANDOC_PANDOC": str(other)}):
        subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=os.environ | setting, check=True)
        assert "<em>text</em>" in (tmp_path / "3.html").read_text("utf-8")
        assert not (tmp_path / "pandoc.ran").exists()
