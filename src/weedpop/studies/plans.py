"""The best schedule of treatments, beside simpler ones."""

from typing import NamedTuple

from ..errors import InputError
from ..maths import Array
from ..maths.planning import best_schedule, follow, succeeds
from ..population import Population
from .records import Record


class Plan(Record):
    name: str
    cost: float
    years: list[list[str]]
    density: Array
    meets_goal: bool
    chance: float | None


class Plans(NamedTuple):
    best: Plan | None = None
    nearest: Plan | None = None
    alternatives: tuple[Plan, ...] = ()


def plans_for(one: Population, samples: dict[str, Array], warnings: list[str]) -> Plans:
    model, goal, start, treatments = one.model, one.goal, one.start, one.treatments
    if not model or not goal:
        warnings += ["There is no plan, because the file has treatments but no [goal]."] if treatments else []
        return Plans()
    if start is None:
        raise InputError("goal: a plan needs starting densities. Add start to the file, or give --start.")

    def plan(name: str, schedule: list[list[str]]) -> Plan:
        return Plan(
            name=name,
            cost=float(sum(treatments[used].cost for year in schedule for used in year)),
            years=schedule,
            density=follow(model, start, treatments, schedule)[:, model.stages.index(goal.stage)],
            meets_goal=bool(succeeds(model, start, treatments, schedule, goal)),
            chance=succeeds(model, start, treatments, schedule, goal, samples).mean() if samples else None,
        )

    schedule = best_schedule(model, start, treatments, goal)
    steady = {"no control": [], **{f"{name} every year": [name] for name in treatments}}
    steady |= {"everything every year": list(treatments)} if len(treatments) > 1 else {}
    alternatives = tuple(plan(name, [used] * goal.years) for name, used in steady.items())
    if schedule is None:
        warnings.append("There is no plan: every schedule gives negative or undefined densities.")
        return Plans(alternatives=alternatives)
    if succeeds(model, start, treatments, schedule, goal):
        return Plans(plan("cheapest plan", schedule), None, alternatives)
    warnings.append("No plan meets the goal. The nearest is the one whose excess, summed over years, is least.")
    return Plans(None, plan("nearest plan", schedule), alternatives)
