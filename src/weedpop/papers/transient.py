"""The claims of Abubakar and Nasir about the annual weed's first years."""

from collections.abc import Iterable
from itertools import groupby
from typing import Any

import numpy as np

from ..maths import Array
from ..maths.transient import transient_sensitivity
from ..words import listing
from .algebra import Equations, every, plain, positive, tidy
from .annual import ILLUSTRATIVE, PERSISTS, THETA, derived, model
from .printed.steady_state import d, e, g1, n2
from .printed.transient import CARRIED, PRINTED, K
from .transient_working import ONE_SEED, STEP, Printed, check_working
from .verdicts import Claim, Ledger, over_cases

__all__ = ["CARRIED", "ONE_SEED", "PRINTED", "K", "ahead", "claims", "in_years", "ledger"]

_YEARS = 50
_DEFAULTS = "At the default (illustrative) values"


def ahead(sensitivity: Array, first: Iterable[Any], rest: Iterable[Any] | None = None) -> Any:
    """Where each parameter in `first` has a larger absolute sensitivity than all of `rest`, by default the others.

    The last axis is θ. A tie within rounding is no lead.
    """
    leaders = _columns(first)
    others = [k for k in range(len(THETA)) if k not in leaders] if rest is None else _columns(rest)
    size = np.abs(sensitivity)
    return size[..., leaders].min(axis=-1) > size[..., others].max(axis=-1) * (1 + 1e-9)


def in_years(true: Any, most: int = 8) -> str:
    """'in years 1, 3 and 5 to 9', from a truth value for each year from year 1; a count if that would be long."""
    years, spans = [year for year, flag in enumerate(true, 1) if flag], []
    for _, run in groupby(enumerate(years), lambda pair: pair[1] - pair[0]):
        span = [str(year) for _, year in run]
        spans += [f"{span[0]} to {span[-1]}"] if len(span) > 2 else span
    if len(spans) > most:
        return f"in {len(years)} scattered years"
    return f"in year{'s' * (len(years) > 1)} {listing(spans)}" if years else "in no year"


def _columns(parameters: Iterable[Any]) -> list[int]:
    return [[str(name) for name in THETA].index(str(name)) for name in parameters]


def ledger(printed: Printed = PRINTED) -> Ledger:
    found = Equations("transient")
    check_working(found, printed)
    seedlings = transient_sensitivity(model(), [1, 0, 0], _YEARS).sensitivity[1:, 1, :5]
    _rankings(found, printed, seedlings)
    _control(found, printed, seedlings)
    found.conclude("recursion", "e-outranks-g1", "e-and-g1-lead", "contrary-to-2015", "cutting-frees-space", "targets")
    return found


def claims(printed: Printed = PRINTED) -> list[Claim]:
    return ledger(printed).claims


def _rankings(found: Ledger, printed: Printed, seedlings: Array) -> None:
    values = plain(", ".join(f"{name} = {value:g}" for name, value in ILLUSTRATIVE.items()))
    first, second = printed["ranking"]
    larger, smaller = (STEP[1].subs(ONE_SEED).diff(name) for name in (first, second))
    verdict = positive(larger - smaller, PERSISTS)
    found.add(
        "e-outranks-g1",
        "abstract, conclusion",
        "Transient growth is more sensitive to establishment e than to germination g1.",
        verdict,
        f"{first} above {second}",
        f"{plain(larger)} against {plain(smaller)} for seedlings in year 1",
        f"For seedlings in year 1 it needs {plain(larger / d)} > {plain(smaller / d)}. "
        * (verdict == "holds-if")
        + f"{_DEFAULTS} ({values}), from one seed, it is true of seedlings "
        f"{in_years(ahead(seedlings, [first], [second]))} of the first {_YEARS}.",
    )
    larger, smaller = printed["reason"]
    verdict = positive(larger - smaller, PERSISTS)
    found.add(
        "reason-for-e",
        "after (22)",
        "The reason given: r24 > r11.",
        verdict,
        "r24 > r11",
        plain(tidy(larger - smaller)),
        "As printed, the difference takes both signs among weeds that persist. " * (verdict == "holds-if")
        + "The two terms belong to different stages of (21): seedlings and seeds.",
    )
    lead = ahead(seedlings, printed["leading"])
    found.add(
        "e-and-g1-lead",
        "after (22)",
        "Transient density is more sensitive to e and g1 than to any other parameter.",
        over_cases(lead),
        listing(printed["leading"]),
        f"{lead.sum()} of {_YEARS} years",
        f"{_DEFAULTS} it is true of seedlings {in_years(lead)} of the first {_YEARS}.",
    )
    # Read kindly, "contrary" says that other parameters lead before equilibrium than at it.
    pair = printed["leading in 2015"]
    settled = np.array(derived()["33"][1, :].subs(ILLUSTRATIVE), float)[0]
    reported, alike = bool(ahead(settled, pair)), ahead(seedlings, pair)
    contrast = lead & ~alike & reported
    found.add(
        "contrary-to-2015",
        "after (22)",
        "The lead of e and g1 is contrary to the 2015 result that the equilibrium responds to m and e.",
        over_cases(contrast),
        "contrary",
        f"other parameters lead in {contrast.sum()} of {_YEARS} years",
        f"As a contrast, it holds while {listing(printed['leading'])} lead. " * bool(contrast.any())
        + f"{_DEFAULTS}, {listing(pair)} lead for seedlings {in_years(alike)}"
        + (" and at equilibrium, so the two do not conflict." if reported else ", and not at equilibrium."),
    )


def _control(found: Ledger, printed: Printed, seedlings: Array) -> None:
    crowding = tidy((STEP[1] / e).diff(n2))
    found.add(
        "cutting-frees-space",
        "after (22)",
        "Removing seedlings lets more seeds germinate.",
        positive(-crowding if printed["fewer seedlings raise germination"] else crowding, {}),
        "germination falls with n2",
        plain(crowding),
        "From the sign of the derivative of germination with respect to seedling density.",
    )
    first_year = STEP.subs(ONE_SEED)
    effects = [first_year[1].diff(name) for name in printed["targets"]]
    verdict = every(*(positive(effect, {}) for effect in effects))
    lowered = (seedlings[:, _columns(printed["targets"])] > 0).all(axis=1)
    stores_seed = g1 in printed["targets"] and positive(-first_year[0].diff(g1), {}) == "holds"
    found.add(
        "targets",
        "abstract, conclusion",
        "Short-term control could target germination and the seedling stage.",
        verdict,
        listing(printed["targets"]),
        f"{listing(map(plain, effects))} for seedlings in year 1",
        "From one seed, a cut in either rate lowers year 1's seedlings, whatever the values. " * (verdict == "holds")
        + f"{_DEFAULTS} both cuts lower them {in_years(lowered)} of the first {_YEARS}."
        + " A cut in germination leaves more seed in the soil in year 1." * stores_seed,
    )
