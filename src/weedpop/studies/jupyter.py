"""How results show in Jupyter. The modules of sentences register here, so results need not import them."""

from functools import singledispatch
from html import escape
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


@singledispatch
def described(result: object) -> "tuple[list[str], pd.DataFrame]":
    """Some sentences and a table."""
    raise TypeError(f"nothing describes a {type(result).__name__}.")


class Shown:
    def _repr_html_(self) -> str:
        sentences, table = described(self)
        body = "".join(f"<p>{escape(sentence)}</p>" for sentence in sentences)
        shown = table.to_html(max_rows=30, float_format="{:.4g}".format, na_rep="undefined")
        # The classes keep MathJax away from dollar signs in names.
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}{shown}</div>'
