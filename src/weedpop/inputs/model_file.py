"""Model files: a life cycle in TOML, with parameters, and perhaps treatments and a goal."""

import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import sympy as sp

from .. import limits
from ..errors import InputError, located, quoted, unknown
from ..maths.model import Model
from ..maths.planning import Goal, Treatment
from ..population import Population
from . import toml, with_start
from .cells import clean
from .expressions import NAME, Term, parse

FORMAT = 1
_PARTS = ("survival", "fecundity", "clonal")
_KEYS = ("format", "name", "stages", "start", "matrix", *_PARTS, "define", "parameters", "treatments", "goal")


def read_model(text: str, stem: str, changes: Mapping[str, float], notes: tuple[str, ...] = ()) -> Population:
    document = toml.load(text)
    if document.get("format", FORMAT) != FORMAT:
        raise InputError(f"format: this release reads format {FORMAT}. Upgrade weedpop.")
    document = _table(document, "the top level", _KEYS, required=["stages"])
    stages = _stages(document["stages"])
    values, ranges, labels = _parameters(document.get("parameters", {}))
    for name, value in changes.items():
        with located("-p"):
            if name not in values:
                raise unknown("parameter", name, values)
        values[name] = _number(value, f"-p {name}")
        if name in ranges and not ranges[name][0] <= value <= ranges[name][1]:
            del ranges[name]
            notes += (f"{name} was set outside its range, so it is taken as exact.",)

    names = _Names(stages, values, _table(document.get("define", {}), "define"))
    given = [key for key in ("matrix", *_PARTS) if key in document]
    if given not in (["matrix"], ["survival", "fecundity"], list(_PARTS)):
        raise InputError("give either matrix, or both survival and fecundity, above the first [heading].")
    grids = {key: names.matrix(document[key], key) for key in given}
    model = Model(sum(grids.values()), stages, values)
    parts = [Model(grids[key], stages, values).matrix() if key in grids else None for key in _PARTS]
    notes += tuple(f"The parameter {name} is not used in the matrix." for name in values if name not in names.used)
    population = Population(
        _text(document.get("name", stem), "name"),
        stages,
        model.matrix(),
        parts[0],
        parts[1],
        parts[2],
        notes=notes,
        model=model,
        labels=labels,
        ranges=ranges,
        treatments=_treatments(document.get("treatments", {}), values),
        goal=_goal(document["goal"], stages) if "goal" in document else None,
    )
    if "start" not in document:
        return population
    return with_start(population, [_number(value, "start") for value in _list(document["start"], "start")])


def _table(
    value: Any, key: str, known: Collection[str] | None = None, required: Collection[str] = ()
) -> dict[str, Any]:
    """A TOML table. Where its keys are ours, and so `known`, their letter case does not matter."""
    if not isinstance(value, dict):
        raise InputError(f"{key}: expected a table of keys and values, not {quoted(value)}.")
    if known is None:
        return value
    table = {name.casefold(): item for name, item in value.items()}
    with located(key):
        for name in value:
            if name.casefold() not in known:
                raise unknown("key", name, known)
        if len(table) < len(value):
            raise InputError("a key is given twice, in different letter case. Keep one.")
        for name in required:
            if name not in table:
                raise InputError(f"the key {name!r} is missing. `weedpop example annual-weed` shows every key.")
    return table


def _list(value: Any, key: str) -> list[Any]:
    if not isinstance(value, list) or not value:
        raise InputError(f"{key}: expected a list in square brackets, not {quoted(value)}.")
    return value


def _text(value: Any, key: str) -> str:
    if not isinstance(value, str) or not clean(value):
        raise InputError(f"{key}: expected text in quotation marks, not {quoted(value)}.")
    return clean(value)


def _number(value: Any, key: str, low: float = -math.inf, high: float = math.inf) -> float:
    if (
        isinstance(value, bool)
        or not isinstance(value, int | float | np.integer | np.floating)
        or not -1e300 <= value <= 1e300
    ):
        raise InputError(f"{key}: expected a finite number without quotation marks, not {quoted(value)}.")
    if not low <= value <= high:
        allowed = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
        raise InputError(f"{key}: it must be {allowed}, not {value:g}.")
    return float(value)


def _stages(value: Any) -> tuple[str, ...]:
    stages = tuple(_text(name, "stages") for name in _list(value, "stages"))
    limits.require(len(stages), limits.STAGES, "stages", "Merge some stages.")
    for name in stages:
        if stages.count(name) > 1:
            raise InputError(f"stages: {quoted(name)} is listed twice. Give each stage its own name.")
    return stages


def _parameters(table: Any) -> tuple[dict[str, float], dict[str, tuple[float, float]], dict[str, str]]:
    values, ranges, labels = {}, {}, {}
    limits.require(len(_table(table, "parameters")), limits.PARAMETERS, "parameters", "Write some as numbers.")
    for name, item in table.items():
        if not NAME.fullmatch(name):
            raise InputError(f"parameters: {quoted(name)} cannot be a name. Use letters, digits and underscores.")
        key = f"parameters.{name}"
        item = _table(
            item if isinstance(item, dict) else {"value": item}, key, ["value", "low", "high", "label"], ["value"]
        )
        values[name] = _number(item["value"], key)
        if "label" in item:
            labels[name] = _text(item["label"], f"{key}.label")
        if ("low" in item) != ("high" in item):
            raise InputError(f"{key}: give both low and high, or neither.")
        if "low" in item:
            low, high = _number(item["low"], f"{key}.low"), _number(item["high"], f"{key}.high")
            if not low <= values[name] <= high:
                raise InputError(f"{key}: low ≤ value ≤ high is needed, not {low:g}, {values[name]:g} and {high:g}.")
            if low < high:
                ranges[name] = low, high
    return values, ranges, labels


def _treatments(table: Any, parameters: Collection[str]) -> dict[str, Treatment]:
    treatments = {}
    for name, item in _table(table, "treatments").items():
        name = _text(name, "treatments")
        key = f"treatments.{name}"
        item = _table(item, key, ["cost", "reduce"], ["cost", "reduce"])
        cuts = _table(item["reduce"], f"{key}.reduce")
        with located(f"{key}.reduce"):
            if not cuts:
                raise InputError("it is empty. Name a parameter and the fraction it loses, such as { m = 0.8 }.")
            for parameter in cuts:
                if parameter not in parameters:
                    raise unknown("parameter", parameter, parameters)
        cuts = {parameter: _number(cut, f"{key}.reduce.{parameter}", 0, 1) for parameter, cut in cuts.items()}
        treatments[name] = Treatment(_number(item["cost"], f"{key}.cost", 0), cuts)
    return treatments


def _goal(table: Any, stages: tuple[str, ...]) -> Goal:
    table = _table(table, "goal", ["stage", "below", "years"], ["stage", "below", "years"])
    stage = _text(table["stage"], "goal.stage")
    if stage not in stages:
        stage = next((name for name in stages if name.casefold() == stage.casefold()), stage)
    with located("goal.stage"):
        if stage not in stages:
            raise unknown("stage", stage, stages)
    years = limits.whole_number(table["years"], "goal.years", 1, limits.YEARS)
    return Goal(stage, _number(table["below"], "goal.below", 0), years)


class _Names:
    """What each name in an expression stands for. Definitions may use one another, in any order."""

    def __init__(self, stages: tuple[str, ...], parameters: Collection[str], definitions: dict[str, Any]) -> None:
        every = [*stages, *parameters, *definitions]
        limits.require(len(definitions), limits.EXPRESSIONS, "definitions", "Use fewer.")
        for name in every:
            if every.count(name) > 1:
                raise InputError(f"{quoted(name)} is used twice among stages, parameters and definitions. Rename one.")
        self.size, self.definitions, self.known = len(stages), definitions, every
        self.terms = {name: Term(sp.Symbol(name)) for name in [*stages, *parameters]}
        self.used: set[str] = set()
        self.open: list[str] = []
        self.expressions = self.total = 0
        try:
            for name in definitions:
                self.meaning(name)
        except RecursionError:
            raise InputError("define: the definitions are nested too deeply. Simplify them.") from None

    def meaning(self, name: str) -> Term:
        if name in self.open:
            raise InputError(f"{quoted(name)} is defined in terms of itself. Break the circle.")
        if name not in self.terms:
            if name not in self.definitions:
                raise unknown("name", name, self.known)
            self.open.append(name)
            limits.require(len(self.open), limits.EXPRESSION_DEPTH, "levels of definitions", "Use fewer.")
            self.terms[name] = self.term(self.definitions[name], f"define.{clean(name)}")
            self.open.pop()
        self.used.add(name)
        return self.terms[name]

    def term(self, entry: Any, key: str) -> Term:
        if not isinstance(entry, str):
            return Term(sp.Float(_number(entry, key), 17))
        with located(key):
            term = parse(entry, self.meaning)
        self.expressions, self.total = self.expressions + 1, self.total + term.size
        limits.require(self.expressions, limits.EXPRESSIONS, "expressions", "Write plain numbers without quotes.")
        limits.require(self.total, limits.MODEL_TERMS, "terms in the whole model", "Simplify it.")
        return term

    def matrix(self, rows: Any, key: str) -> Any:
        if len(_list(rows, key)) != self.size:
            raise InputError(f"{key}: it has {len(rows)} rows for {self.size} stages. Give one row for each.")
        grid = np.zeros((self.size, self.size), object)
        for i, row in enumerate(rows):
            if len(_list(row, f"{key}, row {i + 1}")) != self.size:
                raise InputError(f"{key}, row {i + 1}: it has {len(row)} entries for {self.size} stages.")
            for j, entry in enumerate(row):
                place = f"{key}, row {i + 1}, column {j + 1}"
                grid[i, j] = self.term(entry, place).value if isinstance(entry, str) else _number(entry, place)
        return grid
