"""Model files: a life cycle in TOML, with parameters, and perhaps treatments and a goal."""

import math
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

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
_KEYS = (
    "format",
    "name",
    "stages",
    "start",
    "matrix",
    *_PARTS,
    "define",
    "parameters",
    "treatments",
    "goal",
    "inflow",
    "outputs",
)


def read_model(text: str, stem: str, changes: Mapping[str, float], notes: tuple[str, ...] = ()) -> Population:
    document = toml.load(text)
    if document.get("format", FORMAT) != FORMAT:
        raise InputError(f"format: this release reads format {FORMAT}. Upgrade weedpop.")
    document = _table(document, "the top level", _KEYS, required=["stages"])
    stages = _stages(document["stages"])
    values, ranges, labels, levers = _parameters(document.get("parameters", {}))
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
    inflow = names.inflow(document["inflow"]) if "inflow" in document else None
    outputs = names.outputs(_table(document.get("outputs", {}), "outputs"))
    model = Model(sum(grids.values()), stages, values, inflow=inflow, outputs=outputs)
    if (model.inflow(np.zeros(len(stages)), model.theta()) < 0).any():
        raise InputError("inflow: an entry is negative in an empty field. Put losses in the matrix.")
    parts = [Model(grids[key], stages, values).matrix() if key in grids else None for key in _PARTS]
    notes += tuple(f"The parameter {name} is not used in the model." for name in values if name not in names.used)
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
        goal=_goal(document["goal"], stages, outputs) if "goal" in document else None,
        levers=levers,
        read_as="model",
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


class _Parameters(NamedTuple):
    values: dict[str, float]
    ranges: dict[str, tuple[float, float]]
    labels: dict[str, str]
    levers: dict[str, float]


def _parameters(table: Any) -> _Parameters:
    values, ranges, labels, levers = found = _Parameters({}, {}, {}, {})
    limits.require(len(_table(table, "parameters")), limits.PARAMETERS, "parameters", "Write some as numbers.")
    for name, item in table.items():
        if not NAME.fullmatch(name):
            raise InputError(f"parameters: {quoted(name)} cannot be a name. Use letters, digits and underscores.")
        key = f"parameters.{name}"
        item = _table(
            item if isinstance(item, dict) else {"value": item},
            key,
            ["value", "low", "high", "label", "control_to"],
            ["value"],
        )
        values[name] = _number(item["value"], key)
        if "label" in item:
            labels[name] = _text(item["label"], f"{key}.label")
        if "control_to" in item:
            levers[name] = _number(item["control_to"], f"{key}.control_to")
        if ("low" in item) != ("high" in item):
            raise InputError(f"{key}: give both low and high, or neither.")
        if "low" in item:
            low, high = _number(item["low"], f"{key}.low"), _number(item["high"], f"{key}.high")
            if not low <= values[name] <= high:
                raise InputError(f"{key}: low ≤ value ≤ high is needed, not {low:g}, {values[name]:g} and {high:g}.")
            if low < high:
                ranges[name] = low, high
    return found


def _treatments(table: Any, parameters: Collection[str]) -> dict[str, Treatment]:
    treatments = {}
    for name, item in _table(table, "treatments").items():
        name = _text(name, "treatments")
        key = f"treatments.{name}"
        item = _table(item, key, ["cost", "reduce", "set"], ["cost"])
        if "reduce" not in item and "set" not in item:
            raise InputError(f"{key}: it changes nothing. Give it reduce, such as {{ m = 0.8 }}, or set.")
        cuts = _changes(item["reduce"], f"{key}.reduce", parameters, 0, 1) if "reduce" in item else {}
        fixed = _changes(item["set"], f"{key}.set", parameters) if "set" in item else {}
        treatments[name] = Treatment(_number(item["cost"], f"{key}.cost", 0), cuts, fixed)
    return treatments


def _changes(table: Any, key: str, parameters: Collection[str], *bounds: float) -> dict[str, float]:
    _table(table, key)
    with located(key):
        if not table:
            raise InputError("it is empty. Name a parameter and a number, such as { m = 0.8 }.")
        for parameter in table:
            if parameter not in parameters:
                raise unknown("parameter", parameter, parameters)
    return {parameter: _number(value, f"{key}.{parameter}", *bounds) for parameter, value in table.items()}


def _goal(table: Any, stages: tuple[str, ...], outputs: Collection[str]) -> Goal:
    known = ["stage", "below", "years", "maximise", "discount", "chance"]
    table = _table(table, "goal", known, ["years"])
    if "maximise" not in table or table.keys() & {"stage", "below"}:
        _table(table, "goal", known, ["stage", "below"])
    for key, needed in {"chance": "below", "discount": "maximise"}.items():
        if key in table and needed not in table:
            raise InputError(f"goal.{key}: it applies to goal.{needed}, which is missing. Add that, or remove {key}.")
    chance = _number(table["chance"], "goal.chance", 0, 1) if "chance" in table else None
    if chance == 0:
        raise InputError("goal.chance: it must be above 0. Write 0.9 for nine draws in ten.")
    return Goal(
        _one_of(table["stage"], "goal.stage", "stage", stages) if "stage" in table else None,
        _number(table["below"], "goal.below", 0) if "below" in table else math.inf,
        limits.whole_number(table["years"], "goal.years", 1, limits.YEARS),
        _one_of(table["maximise"], "goal.maximise", "output", outputs) if "maximise" in table else None,
        _number(table.get("discount", 0), "goal.discount", 0, 1),
        chance,
    )


def _one_of(value: Any, key: str, kind: str, names: Collection[str]) -> str:
    text = _text(value, key)
    for name in sorted(names, key=lambda name: name != text):
        if name.casefold() == text.casefold():
            return name
    with located(key):
        raise unknown(kind, text, names)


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

    def inflow(self, entries: Any) -> list[sp.Expr]:
        if len(_list(entries, "inflow")) != self.size:
            raise InputError(f"inflow: it has {len(entries)} entries for {self.size} stages. Give one for each.")
        return [self.term(entry, f"inflow, entry {k}").value for k, entry in enumerate(entries, 1)]

    def outputs(self, table: dict[str, Any]) -> dict[str, sp.Expr]:
        """Each may use those before it. They come last, so that no rate can use them."""
        for name, entry in table.items():
            key = f"outputs.{clean(name)}"
            if not NAME.fullmatch(name):
                raise InputError(f"outputs: {quoted(name)} cannot be a name. Use letters, digits and underscores.")
            if name in self.known:
                raise InputError(f"{key}: a stage, parameter or definition has that name. Rename one.")
            self.terms[name] = self.term(entry, key)
            self.known.append(name)
        return {name: self.terms[name].value for name in table}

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
