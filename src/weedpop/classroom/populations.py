"""A lesson on any small matrix or model file. The file's text enters only as escaped Markdown, never as code."""

from collections.abc import Callable, Mapping
from functools import cache
from types import CodeType
from typing import Any

import numpy as np

from .. import limits, plots
from ..errors import InputError, quoted
from ..markup import escape, pipe_table
from ..maths import Array
from ..maths.linear import eigen_analysis
from ..maths.transient import project
from ..population import Population
from ..report.document import div
from ..words import listing, number, percent
from . import equations
from .equations import decimal, symbol
from .lesson import Drawn, Exercise, Lesson, Pick, Worked, slug
from .variation import possible_rates, rounded, varied_matrix, varied_rates, varied_start

MOST_STAGES = 12
MOST_PARAMETERS = 24
_YEARS = range(4, 13)
_PATH = """def totals(n, p, years, kept=1):
    found = []
    for _ in range(years):
        n = kept * step(n, p)
        found.append(n.sum())
    return np.array(found)"""
Reread = Callable[[dict[str, float]], Population]


def lesson_on(one: Population, reread: Reread) -> Lesson:
    """`reread` gives the population with other values of its parameters."""
    cure = "Merge some, or write a lesson of your own: see `weedpop example lesson`."
    limits.require(len(one.stages), MOST_STAGES, "stages on a sheet", cure)
    if one.model and not one.model.linear:
        limits.require(len(one.model.parameters), MOST_PARAMETERS, "parameters on a sheet", "Write some as numbers.")
        return _ModelLesson(one, reread)
    for fault, marked in {"missing": ~np.isfinite(one.matrix), "negative": one.matrix < 0}.items():
        if marked.any():
            entries = listing((quoted(one.flow(*place)) for place in np.argwhere(marked)), 5)
            raise InputError(f"a sheet needs a matrix that can be projected. Correct what is {fault}: {entries}.")
    used = one.matrix[one.matrix > 0]
    if not used.size or not 1e-12 <= used.min() <= used.max() <= 1e12:
        raise InputError("a sheet needs flows between 1e-12 and 1e12, and at least one. Check the matrix's units.")
    return _MatrixLesson(one)


@cache
def _compiled(code: str) -> CodeType:
    return compile(code, "key", "exec")


class _Asker:
    """Runs each solution, so that the key's notebook shows the very code that gave its answers."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self.names: dict[str, Any] = {"np": np, **values}
        self.exercises: list[Exercise] = []

    def __call__(self, question: str, code: str, room: int, written: int = 0) -> Exercise:
        with np.errstate(all="ignore"):
            exec(_compiled(code), self.names)
        answer = {name: float(value) for name, value in self.names["answer"].items()}
        if not np.isfinite(list(answer.values())).all():
            raise InputError("its projection does not stay finite, so no key can be written. Check it with `analyse`.")
        self.exercises.append(Exercise(question, room, 0.01, code, answer, marks=len(answer), written=written))
        return self.exercises[-1]


def _numbers(values: Any) -> str:
    return "; ".join(number(rounded(value, 4)) for value in values)


class _PopulationLesson(Lesson):
    def __init__(self, one: Population, flows: Array) -> None:
        self.one, self.flows = one, flows
        self.title, self.chapter, self.source = one.name[:120], f"own-{slug(one.name)}", ""
        self.imports, self.setup = "import numpy as np", ""
        self._shared, self._places = {}, {}
        self.typical = np.full(len(flows), 50.0)
        if one.start is not None and one.start.any():
            self.typical = np.where(one.start > 0, one.start, one.start[one.start > 0].min() / 5)

    def _start(self, pick: Pick | None) -> list[float]:
        return varied_start(self.typical.tolist(), pick) if pick else [rounded(x, 6) for x in self.typical]

    def figure(self) -> Drawn:
        figure, ax = plots.panels()
        labels = {(i, j): f"${_entry(i, j, len(self.flows))}$" for i, j in np.argwhere(self.flows).tolist()}
        plots.life_cycle(ax, self.one.stages, labels)
        if len(self.flows) < 3:  # So few circles would be drawn very large.
            figure.set_figheight(min(figure.get_figheight(), 1.7))
        caption = "The life cycle. The arrow $a_{ij}$ is the yearly flow from stage $j$ to stage $i$."
        return figure, caption, f"Arrows show the flows among {listing(self.one.stages)}."

    def _stages(self, values: Mapping[str, Any]) -> str:
        rows = [[f"$n_{{{k + 1}}}$", escape(name), values["start"][k]] for k, name in enumerate(self.one.stages)]
        return div("table", "**The stages.**\n\n" + pipe_table(["", "Stage", "Year 0"], rows, 6, markup=True))

    def _first_year(self, ask: _Asker, code: str, fed: Any) -> None:
        asked = np.flatnonzero(fed)[:4].tolist()
        names = ", ".join(f'"n{k + 1}": first[{k}]' for k in asked)
        question = f"By hand, find {listing(f'$n_{{{k + 1}}}$' for k in asked)} in year 1."
        exercise = ask(question, f"{code}\nanswer = {{{names}}}", len(asked) + 1)
        exercise.working = f"Put year 0 into the model. In order, the stages become: {_numbers(ask.names['first'])}."


def _entry(i: int, j: int, size: int) -> str:
    return f"a_{{{i + 1}{',' * (size > 9)}{j + 1}}}"


class _MatrixLesson(_PopulationLesson):
    def __init__(self, one: Population) -> None:
        super().__init__(one, one.matrix > 0)

    def values(self, identity: str | None) -> dict[str, Any]:
        pick = self._picker(identity)
        matrix = self.one.matrix if identity is None else varied_matrix(self.one, pick)
        return {
            "A": [[rounded(entry, 6) for entry in row] for row in matrix],
            "start": self._start(None if identity is None else pick),
            "years": pick(_YEARS),
            "cut": pick(range(15, 81)),
            "fold": pick(range(3, 51)),
        }

    def work(self, values: Mapping[str, Any]) -> Worked:
        rows = r" \\ ".join(" & ".join(map(decimal, row)) for row in values["A"])
        opening = (
            "**Aims.** To project a stage matrix, to find what it implies in the long run, and to weigh control.\n\n"
            "**The model.** Each year the column of numbers $n$ is multiplied by the matrix $A$, whose entry "
            "$a_{ij}$ is the flow from stage $j$ to stage $i$. The total is the sum of all stages. "
            "Keep full precision as you work, and answer to three significant figures.\n\n"
            rf"$$A = \begin{{pmatrix}} {rows} \end{{pmatrix}}$$"
            f"\n\n{self._stages(values)}"
        )
        ask = _Asker(values)
        self._first_year(ask, "A = np.array(A)\nfirst = A @ start", self.flows.any(axis=1))
        eigen = eigen_analysis(values["A"])
        if eigen.growth_rate > 0:
            self._long_run(ask, eigen)
        else:
            self._dying_out(ask)
        return Worked(values, opening, ask.exercises)

    def _long_run(self, ask: _Asker, eigen: Any) -> None:
        given, growth = ask.names, float(eigen.growth_rate)
        years, cut, fold, grows = given["years"], given["cut"], given["fold"], growth > 1
        one = ask(
            f"With a computer, project to year {years}. What is the total then?",
            "totals = [(np.linalg.matrix_power(A, t) @ start).sum() for t in range(1, years + 1)]\n"
            'answer = {"total": totals[-1]}',
            2,
        )
        one.working = f"Multiply by $A$ once for each year. From year 1 the totals are {_numbers(given['totals'])}."

        one = ask(
            "Find the growth rate $\\lambda$, the largest real eigenvalue of $A$. "
            "Will the total come to be multiplied by $\\lambda$ every year? Explain.",
            'growth = np.linalg.eigvals(A).real.max()\nanswer = {"growth rate": growth}',
            3,
            written=2,
        )
        level = abs(growth - 1) < 1e-9
        trend = "neither grows nor shrinks" if level else "grows" if grows else "shrinks"
        one.working = (
            "Not in general. Another eigenvalue is as large in modulus, so the stages need not settle into fixed "
            "proportions, and may cycle for ever. The yearly factor is $\\lambda$ only as a long-run average."
            if eigen.damping_ratio == 1
            else "Yes, in the long run. Every other eigenvalue is smaller in modulus, so the stages approach fixed "
            f"proportions: {listing(map(percent, eigen.stable_stage.round(4)))}."
        ) + f" A population in the proportions of the eigenvector {trend}."

        if not level:
            change = f"grow to {fold} times" if grows else f"shrink to 1/{fold} of"
            one = ask(
                f"How many years, not rounded to a whole number, does a population take to {change} its size "
                "if it is multiplied by $\\lambda$ every year?",
                'answer = {"years": np.log(fold) / abs(np.log(growth))}',
                3,
            )
            one.also = [{"years": np.log(fold) / abs(np.log(near))} for near in [rounded(growth, 3)] if near != 1]
            one.working = f"Solve $\\lambda^t = {'1/' * (not grows)}{fold}$ by taking logarithms."

        known = np.isfinite(eigen.elasticity).all()
        weights = np.round(eigen.elasticity, 9) if known else given["A"]
        i, j = divmod(int(np.argmax(weights)), len(weights))
        entry = _entry(i, j, len(weights))
        one = ask(
            f"A treatment cuts ${entry}$, the flow from {escape(self.one.stages[j])} to "
            f"{escape(self.one.stages[i])}, by {cut}%. By what percentage does $\\lambda$ fall? "
            "Does the treated population grow?",
            f"treated = A.copy()\ntreated[{i}, {j}] *= 1 - cut / 100\n"
            "after = np.linalg.eigvals(treated).real.max()\n"
            'answer = {"fall in %": round(100 * (1 - after / growth), 9)}',
            3,
            written=1,
        )
        one.working = (
            f"With ${entry} = {decimal(given['treated'][i, j])}$, $\\lambda$ is {number(given['after'])}, so the "
            f"population {'grows' if given['after'] > 1 + 1e-9 else 'does not grow'} in the long run."
        )
        if known:
            one.working += (
                f" No entry has a greater elasticity than this one's {number(weights[i, j], 3)}, "
                f"which predicts a fall of about {percent(weights[i, j] * cut / 100)}."
            )

        rises = given["totals"][-1] > sum(given["start"])
        aim = "its size in year 0" if rises else "what it would be without control"
        one = ask(
            "A manager removes the same share of every stage at the end of each year. What percentage must be "
            f"*left* each year to bring the total in year {years} to 1/{fold} of {aim}? "
            "Would removal from one stage alone serve as well? Advise the manager.",
            f"wanted = {'sum(start)' if rises else 'totals[-1]'} / fold\n"
            'answer = {"left in %": 100 * (wanted / totals[-1]) ** (1 / years)}',
            5,
            written=2,
        )
        one.working = (
            f"Leaving a share $k$ multiplies the total in year {years} by $k^{{{years}}}$, and that total must go from "
            f"{number(given['totals'][-1])} to {number(given['wanted'])}. Taking the same share from one stage "
            "alone can never do more. Credit advice that weighs this against the ease of reaching each stage."
        )

    def _dying_out(self, ask: _Asker) -> None:
        given = ask.names
        one = ask(
            "Project until nobody is left, and add up the totals from year 0 onwards. "
            "Use figure 1 to explain why the population must vanish.",
            "totals = [(np.linalg.matrix_power(A, t) @ start).sum() for t in range(len(A) + 1)]\n"
            'answer = {"sum of totals": sum(totals)}',
            5,
            written=2,
        )
        one.working = (
            f"The totals are {_numbers(given['totals'])}. No path of arrows returns to where it began, so every "
            "eigenvalue is 0 and there is no stable stage distribution."
        )
        one = ask(
            f"Suppose that {given['fold']} newcomers join every stage at the end of each year. "
            "At what total does the population settle? What should a manager do?",
            'steady = np.linalg.solve(np.eye(len(A)) - A, np.full(len(A), fold))\nanswer = {"total": steady.sum()}',
            5,
            written=2,
        )
        one.working = (
            f"Solve $n = An + b$, where $b$ holds the newcomers. The stages settle at {_numbers(given['steady'])}. "
            "The population lasts only through newcomers, so stopping them ends it."
        )


class _ModelLesson(_PopulationLesson):
    def __init__(self, one: Population, reread: Reread) -> None:
        assert one.model
        super().__init__(one, equations.flows(one.model))
        self.model, self.reread = one.model, reread
        self.equations = equations.as_tex(one.model)
        self.functions = f"{equations.as_code(one.model)}\n\n\n{_PATH}"
        self.densities = self._path(self._start(None), one.model.parameters)
        if not (np.isfinite(self.densities) & (self.densities >= 0)).all():
            raise InputError(
                f"within {_YEARS[-1]} years its densities are negative, infinite or undefined, so no key can be "
                "written. Give another --start, or check the model with `weedpop analyse`."
            )
        self.added = one.model.inflow(self.typical, one.model.theta())
        # λ is asked for only if it exists, and parameters move it enough to differ from sheet to sheet.
        nudged = [one.model.matrix(None, {name: 0.9 * value}) for name, value in one.model.parameters.items()]
        growth, *others = eigen_analysis([one.matrix, *nudged]).growth_rate
        closed = not one.model.inflow(0 * self.typical, one.model.theta()).any()
        self.has_growth = closed and growth > 0 and sum(abs(other / growth - 1) for other in others) > 0.02

    def _path(self, start: list[float], rates: dict[str, float]) -> Array:
        return project(self.model, start, _YEARS[-1], rates)

    def _usable(self, start: list[float], rates: dict[str, float]) -> bool:
        if not possible_rates(self.one, rates, self.densities):
            return False
        path, survival, births = self._path(start, rates), self.one.survival, self.one.births
        if not (np.isfinite(path) & (path >= 0)).all():
            return False
        if survival is None or births is None or not (survival * births).any():
            return True
        # Where survival and births share an entry, only the file can tell them apart.
        varied: Any = self.reread(rates).survival
        return not ((varied.sum(axis=0) > 1 + 1e-9) & (survival.sum(axis=0) <= 1 + 1e-9)).any()

    def values(self, identity: str | None) -> dict[str, Any]:
        pick = self._picker(identity)
        start, rates = self._start(None), {name: rounded(x, 6) for name, x in self.model.parameters.items()}
        if identity is not None:
            starts = (self._start(pick) for _ in range(20))
            start = next((one for one in starts if self._usable(one, self.model.parameters)), start)
            rates = varied_rates(self.one, pick, lambda rates: self._usable(start, rates))
        return {"rates": rates, "start": start, "years": pick(_YEARS), "cut": pick(range(15, 81))}

    def work(self, values: Mapping[str, Any]) -> Worked:
        rows = [
            [f"${symbol(name)}$", escape(self.one.labels.get(name, "")), value]
            for name, value in values["rates"].items()
        ]
        parts = [
            "**Aims.** To project a model that is not simply a fixed matrix, and to test what control does to it.",
            "**The model.** A prime marks next year's number, and the total is the sum of all stages. "
            "Keep full precision as you work, and answer to three significant figures.",
            *(f"$${line}$$" for line in self.equations),
            self._stages(values),
        ]
        if rows:
            table = pipe_table(["", "Meaning" * bool(self.one.labels), "Value"], rows, 6, markup=True)
            parts.append(div("table", f"**The parameters.**\n\n{table}"))
        self._exercises(ask := _Asker(values))
        return Worked(values, "\n\n".join(parts), ask.exercises)

    def _exercises(self, ask: _Asker) -> None:
        given = ask.names
        years, cut = given["years"], given["cut"]
        code = f"{self.functions}\n\n\nn, p = np.array(start), np.array(list(rates.values()))\nfirst = step(n, p)"
        self._first_year(ask, code, self.flows.any(axis=1) | (self.added != 0))

        one = ask(
            "Double every stage in year 0. What is the total in year 1? Is it twice what it was, and why?",
            'doubled = step(2 * n, p).sum()\nanswer = {"total": doubled}',
            3,
            written=1,
        )
        twice = 2 * given["first"].sum()
        one.working = (
            "It is twice as large: here, doubling all stages together changes no rate that matters."
            if np.isclose(given["doubled"], twice, rtol=1e-9, atol=0)
            else f"Twice the earlier total is {number(twice)}, and this is "
            f"{'less' if given['doubled'] < twice else 'more'}. "
            + ("The rates change with density. " * self.model.density_dependent)
            + ("What arrives from outside need not double with the population." * bool(self.added.any()))
        )

        if self.has_growth:
            one = ask(
                "As all densities approach 0, the flows $a_{ij}$ become a fixed matrix. Find its largest real "
                "eigenvalue, $\\lambda$. Can the weed spread from a very few plants?",
                'growth = np.linalg.eigvals(matrix(0 * n, p)).real.max()\nanswer = {"growth rate": growth}',
                3,
                written=1,
            )
            one.working = "While the weed is rare, $\\lambda$ is its yearly factor in the long run. " + (
                "It is 1, which leaves the matter to the effects of density."
                if abs(given["growth"] - 1) < 1e-9
                else "It is above 1, so the weed can spread."
                if given["growth"] > 1
                else "It is below 1, so a very few plants die out, whatever a larger stand may do."
            )

        one = ask(
            f"With a computer, project to year {years}. Add up the totals of years 1 to {years}, as a measure of "
            "the burden of weeds. Describe how the total changes.",
            'free = totals(n, p, years)\nanswer = {"burden": free.sum()}',
            3,
            written=1,
        )
        steps = np.diff([rounded(total, 4) for total in given["free"]])
        rises, falls = bool((steps > 0).any()), bool((steps < 0).any())
        shape = ["stay level", "rise and never fall", "fall and never rise", "both rise and fall"][rises + 2 * falls]
        one.working = f"From year 1 the totals are {_numbers(given['free'])}. They {shape}."

        one = ask(
            f"Starting again, a manager removes {cut}% of every stage at the end of each year, before the count. "
            f"Find the burden over the same years. Has it fallen by {cut}%? Advise the manager.",
            'treated = totals(n, p, years, 1 - cut / 100)\nanswer = {"burden": treated.sum()}',
            5,
            written=2,
        )
        free, treated = given["free"].sum(), given["treated"].sum()
        fall = 1 - treated / free if free else 0.0
        one.working = f"The totals are {_numbers(given['treated'])}. " + (
            f"The burden *rises* by {percent(-fall)}: the survivors more than make up the loss, so control backfires."
            if fall < 0
            else f"The burden falls by {percent(fall)}. "
            + (
                "That is more than the share removed, because each year's loss carries into the next."
                if fall > cut / 100 + 1e-9
                else "That is no more than the share removed: the losses do not build up from year to year."
            )
        )
