"""Schedules judged by their profit, or by their chance of success over many draws of the parameters."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from .. import limits
from . import Array, Parameters, chunks
from .planning import Choices, Goal, Treatment, within

if TYPE_CHECKING:
    from .model import Model

Plan = list[list[str]]


def _walk(
    choices: Choices,
    start: Array,
    goal: Goal,
    loss: Callable[[Array, Array, int], Array],
    hopeful: Callable[[Array, Array], Array],
    finish: Callable[[Array, Array, Array], None],
) -> None:
    """Extend schedules a year at a time, depth first and least loss first, for every column of θ at once.

    `loss(n, theta, year)` is what a year adds. `hopeful(met, total)` picks the schedules worth going on with, where
    `met` marks the columns still within the goal. `finish(met, total, code)` is given whole ones.
    """
    model, count = choices.years.model, len(choices.options)
    parameters, draws = choices.years.theta.shape
    cure = "Shorten goal.years, drop a treatment, or ask for fewer --draws."
    limits.require(count**goal.years * max(draws - 1, 1), limits.SCHEDULE_DRAWS, "schedules × draws", cure)
    width = count * draws * (len(start) + parameters)
    limits.require(width, limits.TRANSIENT_VALUES, "sets of treatments × draws × (stages + parameters)", cure)
    theta = choices.thetas()[:, :, None, :]
    first = np.broadcast_to(start[:, None, None], (len(start), 1, draws))
    stack = [(first, np.ones((1, draws), bool), np.zeros(1), np.zeros(1, np.int64), 0)]
    while stack:
        n, met, total, code, year = stack.pop()
        if not (alive := hopeful(met, total)).any():
            continue
        n = model.step(n[:, None, alive], theta)
        met, total = (met[alive] & within(model, n, goal)).reshape(-1, draws), total[alive] + loss(n, theta, year)
        n, total, code = n.reshape(len(n), -1, draws), total.ravel(), choices.codes(code[alive])
        kept = np.flatnonzero(hopeful(met, total))
        if year + 1 < goal.years:
            kept = kept[np.argsort(total[kept], kind="stable")]
            for part in reversed(list(chunks(len(kept), count * draws * len(n), 200_000))):
                stack.append((n[:, kept[part]], met[kept[part]], total[kept[part]], code[kept[part]], year + 1))
        elif kept.size:
            finish(met[kept], total[kept], code[kept])


@np.errstate(all="ignore")
def frontier(
    model: "Model", start: Array, treatments: Mapping[str, Treatment], goal: Goal, parameters: Parameters
) -> list[Plan]:
    """The schedules that no other beats for both cost and number of successful draws, cheapest first.

    Along a schedule cost only rises and successes only fall, so one that is already beaten can be dropped.
    """
    choices = Choices.of(model, model.flatten(None, parameters)[1], treatments, goal)
    draws = choices.years.theta.shape[1]
    # The least cost known for at least each number of successes, and the schedule for exactly that number.
    price, codes = np.full(draws + 1, np.inf), np.zeros(draws + 1, np.int64)
    price[0] = -np.inf

    def finish(met: Array, cost: Array, code: Array) -> None:
        order = np.argsort(cost, kind="stable")
        wins, first = np.unique(np.count_nonzero(met[order], axis=1), return_index=True)
        price[wins], codes[wins] = cost[order[first]], code[order[first]]
        price[:] = np.minimum.accumulate(price[::-1])[::-1]

    _walk(
        choices,
        start,
        goal,
        lambda *_: choices.prices[:, None],
        lambda met, cost: cost < price[np.count_nonzero(met, axis=1)] * (1 - 1e-12),
        finish,
    )
    steps = np.flatnonzero(price[1:] < np.append(price[2:], np.inf) * (1 - 1e-12)) + 1
    return [choices.schedule(int(code), goal.years) for code in codes[steps]]


@np.errstate(all="ignore")
def most_profitable(
    model: "Model", start: Array, treatments: Mapping[str, Treatment], goal: Goal, parameters: Parameters = None
) -> Plan | None:
    """The schedule with the greatest discounted profit at the stated values, of those that meet the goal.

    With a `goal.chance`, it must meet the goal in that share of the draws in `parameters`. None if none does.
    """
    assert goal.maximise
    theta, output = model.theta()[:, None], model.outputs.index(goal.maximise)
    theta = np.c_[theta, model.flatten(None, parameters)[1]] if goal.chance else theta
    choices, best = Choices.of(model, theta, treatments, goal), (np.inf, -1)

    def loss(n: Array, theta: Array, year: int) -> Array:
        income = np.where(n[..., 0].min(axis=0) >= 0, model.measure(n[..., 0], theta[..., 0])[output], np.nan)
        return (choices.prices[:, None] - income) / (1 + goal.discount) ** year

    def hopeful(met: Array, total: Array) -> Array:
        return np.isfinite(total) & (met[:, 1:].mean(axis=1) >= goal.chance if goal.chance else met[:, 0])

    def finish(met: Array, total: Array, code: Array) -> None:
        nonlocal best
        best = min(best, (total.min(), int(code[total.argmin()])))

    _walk(choices, start, goal, loss, hopeful, finish)
    return None if best[1] < 0 else choices.schedule(best[1], goal.years)
