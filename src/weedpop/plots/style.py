"""The look of every figure, and saving it so that a rebuild gives the same bytes."""

import io
import warnings
from collections.abc import Sequence
from itertools import cycle, islice
from typing import Any

import matplotlib
from cycler import cycler
from matplotlib.figure import Figure

# Okabe and Ito's palette, which the colour-blind can tell apart.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9", "#777777"]
_DASHES = ["-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)), (0, (2, 1))]
_STYLE: Any = {
    "axes.prop_cycle": cycler(color=COLOURS) + cycler(linestyle=list(islice(cycle(_DASHES), len(COLOURS)))),
    "axes.formatter.useoffset": False,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 9.5,
    "axes.titley": 1.0,
    "font.family": "DejaVu Sans",
    "font.size": 9,
    "hatch.linewidth": 0.6,
    "legend.fontsize": 8.5,
    "legend.frameon": False,
    "legend.handlelength": 2.6,
    "lines.linewidth": 1.6,
    "lines.markersize": 4.5,
    "svg.hashsalt": "weedpop",
    "text.parse_math": False,  # A dollar sign in a stage's name is a dollar sign.
    "text.usetex": False,
}


def panels(columns: int = 1, rows: int = 1, height: float = 2.9, **sharing: Any) -> tuple[Figure, Any]:
    """A figure as wide as the text, and its axes."""
    matplotlib.rcParams.update(_STYLE)
    figure = Figure(figsize=(6.6, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **sharing)


def export(figure: Figure, kinds: Sequence[str]) -> dict[str, bytes]:
    images = {}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")  # The command warns of these once.
        if engine := figure.get_layout_engine():
            engine.execute(figure)  # Left to savefig, this is done twice for every file.
            figure.set_layout_engine("none")
            figure.set_layout_engine(None)  # Both calls are needed to remove it.
        for kind in kinds:
            buffer = io.BytesIO()
            unstamped = {"Software": None} if kind == "png" else dict.fromkeys(["Creator", "Date", "Format", "Type"])
            figure.savefig(buffer, format=kind, dpi=200, metadata=unstamped)
            images[kind] = buffer.getvalue()
    return images
