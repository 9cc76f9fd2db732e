"""The cheapest schedule of treatments that keeps one stage down."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .. import limits
from . import Array, Parameters, chunks

if TYPE_CHECKING:
    from .model import Model

Schedule = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Treatment:
    """In a treated year each parameter in `reduce` loses that fraction of its value."""

    cost: float
    reduce: Mapping[str, float]


@dataclass(frozen=True)
class Goal:
    """The density of `stage` must not exceed `below` at the end of any of the next `years` years."""

    stage: str
    below: float
    years: int


def _kept(model: "Model", used: Sequence[Treatment]) -> Array:
    """The fraction of each parameter that a set of treatments leaves."""
    return np.array([np.prod([1 - one.reduce.get(name, 0.0) for one in used]) for name in model.parameters])


def _years(
    model: "Model", n: Array, theta: Array, treatments: Mapping[str, Treatment], schedule: Schedule
) -> Iterator[Array]:
    for names in schedule:
        n = model.step(n, theta * _kept(model, [treatments[name] for name in names])[:, None])
        yield n


def follow(
    model: "Model", start: Array, treatments: Mapping[str, Treatment], schedule: Schedule, parameters: Parameters = None
) -> Array:
    """Densities under a schedule, shaped (..., years + 1, stages)."""
    n, theta, batch = model.flatten(start, parameters)
    path = [n, *_years(model, n, theta, treatments, schedule)]
    return np.moveaxis(np.array(path), -1, 0).reshape(*batch, len(path), len(n))


def succeeds(
    model: "Model",
    start: Array,
    treatments: Mapping[str, Treatment],
    schedule: Schedule,
    goal: Goal,
    parameters: Parameters = None,
) -> Array:
    """Whether a schedule meets the goal, with no negative or undefined density on the way."""
    first, theta, batch = model.flatten(start, parameters)
    met = np.ones(first.shape[1], bool)
    for n in _years(model, first, theta, treatments, schedule):
        met &= (n[model.stages.index(goal.stage)] <= goal.below) & (n >= 0).all(axis=0)
    return met.reshape(batch)


@np.errstate(all="ignore")
def best_schedule(
    model: "Model", start: Array, treatments: Mapping[str, Treatment], goal: Goal
) -> list[list[str]] | None:
    """The cheapest schedule that meets the goal or, if none does, the one whose summed excess is least.

    Branch and bound over every schedule. Excess and cost only grow along one, so a partial schedule that is
    no better than the best whole one can be dropped. Nothing else is assumed: under density dependence
    more control can mean more weeds. None if every schedule gives negative or undefined densities.
    """
    if not treatments:
        return [[] for _ in range(goal.years)]
    limits.require(len(treatments), limits.TREATMENTS, "treatments", "Drop some, or merge them.")
    limits.require(
        len(treatments) * goal.years,
        limits.TREATMENT_YEARS,
        "treatments × goal.years",
        f"Plan {limits.TREATMENT_YEARS // len(treatments)} years at a time, or drop a treatment.",
    )
    options = [[name for k, name in enumerate(treatments) if code >> k & 1] for code in range(2 ** len(treatments))]
    prices = np.array([sum(treatments[name].cost for name in option) for option in options], float)
    kept = np.array([_kept(model, [treatments[name] for name in option]) for option in options])
    theta = (model.theta() * kept).T[:, :, None]
    watched, size = model.stages.index(goal.stage), len(model.stages)
    best = (np.inf, np.inf, -1)  # Excess, cost, and the schedule with one digit for each year.

    def extend(n: Array, excess: Array, cost: Array, code: Array, year: int) -> None:
        nonlocal best
        n = model.step(n[:, None, :], theta).reshape(size, -1)
        over = np.where((n >= 0).all(axis=0), np.maximum(n[watched] - goal.below, 0), np.inf)
        excess = np.tile(excess, len(options)) + over
        cost = (prices[:, None] + cost).ravel()
        code = (np.arange(len(options))[:, None] + code * len(options)).ravel()

        def promising(among: Array) -> Array:
            return among[(excess[among] < best[0]) | (excess[among] == best[0]) & (cost[among] < best[1])]

        alive = promising(np.flatnonzero(np.isfinite(excess)))
        alive = alive[np.lexsort((cost[alive], excess[alive]))]
        if year < goal.years:
            for part in chunks(len(alive), len(options) * size * size):
                if (some := promising(alive[part])).size:
                    extend(n[:, some], excess[some], cost[some], code[some], year + 1)
        elif alive.size:
            best = excess[alive[0]], cost[alive[0]], int(code[alive[0]])

    extend(np.asarray(start, float)[:, None], np.zeros(1), np.zeros(1), np.zeros(1, np.int64), 1)
    if best[2] < 0:
        return None
    return [options[best[2] // len(options) ** year % len(options)] for year in reversed(range(goal.years))]
