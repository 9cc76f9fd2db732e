"""The answers to the five lessons of the first release, whose notebooks ask the installed package to check them.

They are frozen: those sheets are in students' hands, whatever becomes of the lessons.
"""

import inspect
import math
from collections.abc import Callable
from itertools import count, product
from typing import Any

import numpy as np

from ..errors import InputError, unknown
from ..limits import whole_number
from ..words import listing
from .check import Check
from .seals import seal

# For each exercise, each number asked for. A list holds several values that count as right.
Answers = list[dict[str, Any]]


def _homogeneous(beta: float, a: float, gamma: float, N0: float, start: float) -> Answers:
    following, steady = beta * N0 / (1 + a * N0) + gamma * N0, (beta / (1 - gamma) - 1) / a
    for _ in range(2):
        start = 3 * start / (1 + 0.05 * start) + 0.25 * start
    return [
        {"N1": following},
        {"steady state": steady},
        {"multiplier": beta / (1 + a * steady) ** 2 + gamma},
        {"density after two years": start},
        {"q": gamma + (1 - gamma) / (1 + a * N0)},
        {"cut in %": 100 * (1 - (1 - gamma) / beta)},
    ]


def _steady_state(b: float, e: float, m: float, alpha: float, d: float, cut: float) -> Answers:
    R, kept = b * m * e, 1 - cut / 100
    right = 10 * d * (0.3 * d + 0.2 * (1 - d))
    crowding = 2 * right / (0.3 * d + math.sqrt((0.3 * d) ** 2 + 4 * (1 - d) * right))
    after = (kept * R - 1) / (alpha * b * e)
    return [
        {"R": R},
        {"seedlings": (R - 1) / alpha, "adults": (R - 1) / (alpha * b * e)},
        {"to e": 1 / (R - 1), "to m": R / (R - 1)},
        {"seedlings": max(crowding - 1, 0) / 0.05},
        {"derivative": m / R**2},
        {"adults after cutting e": after / kept, "adults after cutting m": after},
    ]


def _seedling_elasticity(year: int) -> float:
    """To establishment, in the figure's invasion from one seed, by a complex step."""
    e = 0.4 * (1 + 1e-20j)
    seeds, seedlings, adults = 1 + 0j, 0j, 0j
    for _ in range(year):
        u = 1 + 0.05 * seedlings
        germinating = (0.3 * seeds + 10 * adults) / u
        seeds, seedlings, adults = seeds + 50 * adults - germinating, e * germinating, 0.5 * seedlings / u
    return 1e20 * seedlings.imag / seedlings.real


def _transient(seeds: float, g1: float, g2: float, b: float, e: float, m: float, alpha: float, year: int) -> Answers:
    bank, seedlings = (1 - g1) * seeds, e * g1 * seeds
    u = 1 + alpha * seedlings
    return [
        {"seeds": bank, "seedlings": seedlings},
        {"seedlings": e * g1 * bank / u, "adults": m * seedlings / u},
        {"to e": g1 * seeds, "to g1": e * seeds},
        {"elasticity": _seedling_elasticity(year)},
        {"printed": e * m * (1 - g2) / (1 - b * e * m) + e * g2, "true": 0},
        {"adults with e halved": m * seedlings / (1 + u), "adults with m halved": m * seedlings / (2 * u)},
    ]


def _growth(stay: list[float], loop: float) -> float:
    """λ of three stages in a ring, where `loop` is the product of the flows round it."""
    return float(np.roots(np.poly(stay) - [0, 0, 0, loop]).real.max())


_KITALE_STAY, _KITALE_LOOP = [0.6, 0.59, 0.46], 0.4 * 0.41 * 237


def _cestrum(P11: float, P22: float, P33: float, G12: float, G23: float, F: float, trees: float, cut: float) -> Answers:
    stay, loop = [P11, P22, P33], G12 * G23 * F
    growth, R0 = _growth(stay, loop), loop / math.prod(1 - P for P in stay)
    by_log_loop = 1 / sum(1 / (growth - P) for P in stay)
    return [
        {"seedlings": 100 * P11 + F * trees, "saplings": 100 * G12 + 20 * P22, "trees": 20 * G23 + P33 * trees},
        {"R0": R0},
        {"growth rate": _growth(_KITALE_STAY, _KITALE_LOOP * (1 - cut / 100))},
        {"to G12": by_log_loop / G12, "to G23": by_log_loop / G23},
        {"blocks": 1},
        {"flowers in %": 100 - 100 / R0, "plants in %": [100 - 100 / round(growth, 2), 100 - 100 / growth]},
    ]


def _control(
    s: float, g: float, b: float, removed: float, cut: float, hoeing: float, mulch: float, capture: float
) -> Answers:
    growth, allowed, left = s + g * b, (1 - s) / (g * b), 1 - removed / 100
    kitale = math.prod(1 - left * P for P in _KITALE_STAY) / (left**3 * _KITALE_LOOP)
    plans = product([(0, 1), (hoeing, 0.2)], [(0, 1), (mulch, 0.3)], [(0, 1), (capture, 0.4)])
    enough = [plan for plan in plans if math.prod(kept for _, kept in plan) <= allowed + 1e-9]
    return [
        {"growth rate": growth, "seeds": 100 * growth**3},
        {"cut in %": 100 * (1 - allowed)},
        {"years": next(years for years in count(1) if growth * s**years < 1 - 1e-9)},
        {"cut in %": 100 * max(1 - kitale, 0)},
        {"growth rate": 3.91 * (1 - 0.051 * cut / 100)},
        {"cost": min(sum(cost for cost, _ in plan) for plan in enough)},
    ]


# Each lesson's answers, and its tolerances where they are not 1%.
_LESSONS: dict[str, tuple[Callable[..., Answers], dict[int, float]]] = {
    "homogeneous": (_homogeneous, {4: 0.1}),
    "steady-state": (_steady_state, {4: 0.1}),
    "transient": (_transient, {4: 0.1}),
    "cestrum": (_cestrum, {3: 0.1, 6: 0.002}),
    "control": (_control, {4: 0.04}),
}


def checker(chapter: str, **values: Any) -> Callable[[int, Any], None]:
    """A function that says whether an answer is right. It works the answer out afresh, and never shows it."""
    if chapter not in _LESSONS:
        raise unknown("chapter", chapter, _LESSONS)
    solve, tolerances = _LESSONS[chapter]
    needed = inspect.signature(solve).parameters
    if missing := [name for name in needed if name not in values]:
        raise InputError(f"checker: there is no value for {listing(missing)}. Use the first cell as it was handed out.")
    exercises = [
        seal({name: np.atleast_1d(right).tolist() for name, right in answer.items()}, tolerances.get(k, 0.01))
        for k, answer in enumerate(solve(*(values[name] for name in needed)), 1)
    ]
    judge = Check("", exercises)

    def check(number: int, answer: Any) -> None:
        judge(whole_number(number, "the exercise", 1, len(exercises)), answer)

    return check
