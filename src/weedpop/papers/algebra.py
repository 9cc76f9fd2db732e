"""Exact checks on rational expressions: equality, and sign over a whole range of parameters."""

import random
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import sympy as sp

from .verdicts import Ledger, Verdict, decided, over_cases

_GREEK = {"alpha": "α", "beta": "β", "gamma": "γ"}


@lru_cache(maxsize=4096)
def _fraction(expression: Any) -> Any:
    """The expression in lowest terms, as one polynomial over another."""
    expression = sp.sympify(expression)
    return sp.QQ.frac_field(*sorted(expression.free_symbols, key=str) or [sp.Dummy()]).from_sympy(expression)


def tidy(expression: Any) -> Any:
    """A rational expression, or a matrix of them, cancelled and factored."""
    if isinstance(expression, sp.MatrixBase):
        return expression.applyfunc(tidy)
    return _factored(expression)


@lru_cache(maxsize=4096)
def _factored(expression: Any) -> Any:
    fraction = _fraction(expression)
    return sp.factor(fraction.numer.as_expr() / fraction.denom.as_expr())


def same(left: Any, right: Any) -> bool:
    difference = sp.sympify(left - right)
    # One exact value other than zero proves a difference, and costs far less than cancelling.
    point = {x: sp.Rational(7 + 4 * k, 101) for k, x in enumerate(sorted(difference.free_symbols, key=str))}
    value = sp.sympify(difference.xreplace(point))
    return not (value.is_Rational and value != 0) and not _fraction(difference)


def differing(printed: sp.Matrix, derived: sp.Matrix) -> list[tuple[int, int]]:
    """The places, counted from 0, where two matrices are not identically equal."""
    places = [(i, j) for i in range(derived.rows) for j in range(derived.cols)]
    return [place for place in places if not same(printed[place], derived[place])]


def positive(expression: Any, domain: Mapping[sp.Symbol, Any]) -> Verdict:
    """Whether an expression is above zero everywhere, somewhere or nowhere.

    `domain` rewrites the parameters through symbols that may take any positive value. Coefficients all of
    one sign then prove the answer; otherwise it takes one exact example on each side to settle it.
    """
    fraction = _fraction(sp.sympify(expression).xreplace(domain))
    if not fraction:
        return "fails"
    signs = {top * bottom > 0 for top in fraction.numer.coeffs() for bottom in fraction.denom.coeffs()}
    if len(signs) == 1:
        return over_cases(signs)
    generator, seen = random.Random(0), set()
    for _ in range(300):
        point = [sp.QQ(generator.randint(1, 99), generator.choice([3, 30, 1000])) for _ in fraction.field.gens]
        seen.add(fraction.numer(*point) * fraction.denom(*point) > 0)
        if len(seen) == 2:
            return "holds-if"
    return "not-checkable"


def every(*verdicts: Verdict) -> Verdict:
    """The verdict on several statements made together: that of the weakest."""
    order: list[Verdict] = ["fails", "not-checkable", "holds-if", "within-rounding", "holds"]
    return min(verdicts, key=order.index)


def fractions(*symbols: sp.Symbol) -> dict[sp.Symbol, Any]:
    """The part of a domain that keeps these symbols between 0 and 1."""
    return {symbol: symbol / (1 + symbol) for symbol in symbols}


def plain(expression: Any) -> str:
    """An expression as one line of text."""
    text = str(expression.tolist() if isinstance(expression, sp.MatrixBase) else expression)
    text = re.sub("|".join(_GREEK), lambda name: _GREEK[name[0]], text)
    return text.replace("**", "^").replace("*", "·").replace("-", "−")


class Equations(Ledger):
    """A ledger that can also compare a printed formula with a derived one."""

    def equation(
        self, name: str, where: str, statement: str, printed: Any, derived: Any, unless_holds: str = ""
    ) -> None:
        """`printed` is None for a formula that our copy of the paper has lost."""
        verdict: Verdict
        if printed is None:
            verdict, note = "not-checkable", "It is missing from our copy, or too damaged to read."
        elif isinstance(derived, sp.MatrixBase):
            wrong = differing(printed, derived)
            places = " and ".join(f"({i + 1},{j + 1})" if derived.cols > 1 else str(i + 1) for i, j in wrong)
            verdict, note = decided(not wrong), f"All {len(derived)} entries agree."
            if len(wrong) > 2:
                note = f"{len(wrong)} of {len(derived)} entries differ."
            elif wrong:
                note = f"Entry {places} differs." if len(wrong) == 1 else f"Entries {places} differ."
        else:
            verdict = decided(same(printed, derived))
            note = "The printed and derived forms are identical." if verdict == "holds" else ""
        shown = None if printed is None else plain(printed)
        self.add(name, where, statement, verdict, shown, plain(derived), note, unless_holds)
