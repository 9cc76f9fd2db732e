"""An analysis in plain words, for the terminal and the top of a report. The sentences are plain text."""

from typing import TYPE_CHECKING

import numpy as np

from ..words import counted, listing, number, percent
from .jupyter import described
from .results import Analysis, Result

if TYPE_CHECKING:
    import pandas as pd


def trend(growth: float) -> str:
    """What λ means, as a phrase that follows 'is'."""
    if abs(growth - 1) < 1e-9:
        return "neither growing nor shrinking (λ = 1)"
    if growth == 0:
        return "dying out within a few years (λ = 0)"
    direction, pace = ("growing", "doubling") if growth > 1 else ("shrinking", "halving")
    time = number(np.log(2) / abs(np.log(growth)), 2)
    return f"{direction} by {percent(abs(growth - 1))} a year (λ = {number(growth)}), {pace} every {time} years"


def leaders(names: list[str], scores: np.ndarray) -> tuple[list[str], float]:
    """The names that tie for the largest magnitude, and that magnitude."""
    top = np.abs(scores).max()
    return [name for name, score in zip(names, scores, strict=True) if abs(score) >= top * (1 - 1e-7)], top


def outlook(result: Result) -> list[str]:
    """Growing or shrinking, how fast, and which rates matter most."""
    one, growth, balance, effects = result.population, result.growth, result.balance, result.effects
    crowded = bool(one.model and one.model.density_dependent)
    if np.isnan(growth.growth_rate):
        sentences = [f"{one.name} has no growth rate; the warnings say why."]
    else:
        sentences = [
            f"{'While it is rare, ' if crowded else 'In the long run, '}{one.name} is {trend(growth.growth_rate)}."
        ]
    if balance and balance.equilibrium is not None:
        where = listing((f"{number(n)} {stage}" for n, stage in zip(balance.equilibrium, one.stages, strict=True)), 6)
        kind = "a stable equilibrium" if balance.stable else "an unstable equilibrium, where it will not settle,"
        others = len(balance.equilibria) - 1
        sentences.append(f"It has {kind} at {where}." + (f" The search found {others} more." if others else ""))
    elif crowded:
        sentences.append("No positive equilibrium was found.")
    if effects and effects.parameters:
        names, scores = effects.parameters, effects.lambda_elasticity
    else:
        places = np.nonzero(one.matrix)
        names, scores = ([one.flow(*place) for place in zip(*places, strict=True)], growth.elasticity[places])
    if names and np.isfinite(scores).all() and scores.any():
        first, top = leaders([f"{name} ({one.labels[name]})" if name in one.labels else name for name in names], scores)
        subject = f"The rate that matters most is {first[0]}: a 1% change in it"
        if len(first) > 1:
            subject = f"The rates that matter most are {listing(first, 5)}: a 1% change in any one"
        sentences.append(f"{subject} changes λ by about {number(top, 2)}%.")
    return sentences


def overview(analysis: Analysis) -> list[str]:
    """The same for several populations."""
    known = [result for result in analysis if np.isfinite(result.growth_rate)]
    growth = np.array([result.growth_rate for result in known])
    growing, shrinking = (growth > 1 + 1e-9).sum(), (growth < 1 - 1e-9).sum()
    counts = {
        "growing": growing,
        "shrinking": shrinking,
        "steady": len(known) - growing - shrinking,
        "without a growth rate": len(analysis) - len(known),
    }
    states = listing(f"{count:,} {'is' if count == 1 else 'are'} {state}" for state, count in counts.items() if count)
    sentences = [f"Of {counted(len(analysis), 'population')}, {states}."]
    if len(known) > 1:
        low, high = known[growth.argmin()], known[growth.argmax()]
        sentences.append(
            f"λ runs from {number(low.growth_rate)} in {low.name} to {number(high.growth_rate)} in {high.name}."
        )
    if analysis.comparison and len(table := analysis.comparison.table()):
        sentences.append(
            f"The flow that does most to set a population apart from {analysis.comparison.reference.name} is "
            f"{table.index[0]}, in {table.iloc[0].abs().idxmax()}."
        )
    return sentences


@described.register(Result)
def _one(result: Result) -> "tuple[list[str], pd.DataFrame]":
    return [*outlook(result), *result.warnings], result.by_stage()


@described.register(Analysis)
def _several(analysis: Analysis) -> "tuple[list[str], pd.DataFrame]":
    return _one(analysis[0]) if len(analysis) == 1 else (overview(analysis), analysis.table())
