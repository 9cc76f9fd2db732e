"""A management study in plain words, and the small tables that go with it."""

from typing import TYPE_CHECKING

import numpy as np

from ..words import counted, listing, number, percent, timetable
from .jupyter import described
from .management import Management
from .summaries import trend
from .thresholds import Thresholds

if TYPE_CHECKING:
    import pandas as pd

DESCRIBED = 8
"""The most populations that get a sentence each."""


def advice(study: Management) -> list[str]:
    """The answers, the most practical first."""
    sentences = _plan(study)
    if study.cycle and np.isfinite(study.cycle.growth_rate):
        phases = ", ".join(phase.name for phase in study.cycle.phases)
        sentences.append(
            f"Under the rotation {phases} the population is {trend(study.cycle.annual_growth_rate)}. "
            f"Each cycle multiplies it by {number(study.cycle.growth_rate)}."
        )
    if len(study.populations) <= DESCRIBED:
        sentences += [_threshold(one, study.target) for one in study.populations]
    else:
        cuts = [min(filter(np.isfinite, (one.thresholds or {}).values()), default=np.nan) for one in study.populations]
        sentences.append(
            f"Of {len(cuts):,} populations, {cuts.count(0):,} are already at or below λ = {number(study.target)}, "
            f"and {sum(cut > 0 for cut in cuts):,} more can be brought there by cutting a single rate."
        )
    if study.stochastic and not study.cycle and np.isfinite(study.stochastic.log_lambda):
        sentences.append(
            f"If the matrices are years that come at random, the population is "
            f"{trend(np.exp(study.stochastic.log_lambda))}. If they are sites, this means nothing."
        )
    if study.uncertainty and np.isfinite(study.uncertainty.growth_rate).all():
        low, _, high = study.uncertainty.growth_rate
        sentences.append(
            f"Over the parameters' ranges, λ lies between {number(low, 3)} and {number(high, 3)} in 95% of draws."
        )
    return sentences


def _threshold(one: Thresholds, target: float) -> str:
    name, goal = one.name, f"λ = {number(target)}"
    if one.thresholds is None:
        return f"{name} cannot be assessed; the warnings say why."
    cuts = {rate: cut for rate, cut in one.thresholds.items() if np.isfinite(cut)}
    now = f"{name} has λ = {number(one.growth_rate)}"
    if one.growth_rate <= target or 0 in cuts.values():
        return f"{now}, so it needs no control to reach {goal}."
    if not cuts:
        return f"{now}, and no cut in any single rate brings it to {goal}."
    least = min(cuts.values())
    rates = [rate for rate, cut in cuts.items() if cut <= least + 1e-9]
    which = rates[0] if len(rates) == 1 else f"any one of {listing(rates, 5)}"
    return f"{now}. The smallest single cut that brings it to {goal} is {percent(least)}, in {which}."


def _plan(study: Management) -> list[str]:
    goal, plan = study.sources[0].goal, study.plan or study.nearest_plan
    if not goal or not plan:
        return []
    aim = f"{goal.stage} at or below {number(goal.below)} for {counted(goal.years, 'year')}"
    schedule = f"costs {number(plan.cost, 6)}: {timetable(plan.years)}"
    if not study.plan:
        return [f"No plan keeps {aim}. The nearest peaks at {number(plan.density[1:].max())} and {schedule}."]
    sentences = [f"The cheapest plan that keeps {aim} {schedule}."]
    if plan.chance is not None:
        sentences.append(
            "It is fitted to the central values, "
            f"and succeeds in {percent(round(plan.chance, 2))} of draws from the ranges."
        )
    return sentences


def threshold_table(study: Management) -> "pd.DataFrame":
    """The thresholds as words, least first. Among many populations, only the least of each."""
    import pandas as pd

    most = 1 if len(study.populations) > DESCRIBED else None
    rows = [
        (one.name, rate, percent(cut) if np.isfinite(cut) else "no cut is enough")
        for one in study.populations
        for rate, cut in sorted(
            (one.thresholds or {}).items(), key=lambda item: round(np.nan_to_num(item[1], nan=2), 9)
        )[:most]
    ]
    table = pd.DataFrame(rows, columns=["population", "rate", "cut needed"])
    return table.set_index("population") if len(study.populations) > 1 else table.set_index("rate")[["cut needed"]]


def strategy_table(study: Management) -> "pd.DataFrame":
    import pandas as pd

    rows = {
        one.name: {
            "cost": one.cost,
            "highest density": one.density[1:].max(),
            "meets the goal": "yes" if one.meets_goal else "no",
            **({} if one.chance is None else {"chance of success": percent(round(one.chance, 2))}),
        }
        for one in filter(None, [study.plan, study.nearest_plan, *study.alternatives])
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("strategy")


@described.register(Management)
def _described(study: Management) -> "tuple[list[str], pd.DataFrame]":
    return [*advice(study), *study.warnings], study.thresholds()
