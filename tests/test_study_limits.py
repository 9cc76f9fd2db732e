"""Sizes that multiply are counted first, or worked through a part at a time."""

import tracemalloc

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy import stats

import weedpop
from weedpop.maths import model as compiled
from weedpop.maths import uncertainty
from weedpop.papers import annual


def peak_megabytes(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def sum_of(count):
    return weedpop.Model([[sum(sp.symbols(f"p:{count}"))]], ["n"], {f"p{k}": 1 for k in range(count)})


def test_sobol_indices_are_scipys():
    ranges = {"b": (30, 80), "e": (0.1, 0.5), "d": (0.5, 0.9)}

    def growth(values):
        matrices = annual.model().matrix(None, dict(zip(ranges, values, strict=False)))
        return np.abs(np.linalg.eigvals(matrices)).max(axis=1)

    spreads = [stats.uniform(low, high - low) for low, high in [*ranges.values(), (0, 1)]]
    peer = stats.sobol_indices(func=growth, n=8192, dists=spreads, rng=np.random.default_rng(4))
    assert_allclose(uncertainty.sobol(annual.model(), ranges, 8192, 4), [peer.first_order[:3], peer.total_order[:3]])


def test_sobol_does_not_hold_parameters_squared_times_draws():
    model = sum_of(60)
    assert peak_megabytes(lambda: uncertainty.sobol(model, dict.fromkeys(model.parameters, (0, 2)), 4096, 0)) < 40


def test_a_step_does_not_hold_a_matrix_for_each_draw():
    r = sp.Symbol("r")
    model = weedpop.Model(sp.diag(r, *[0.5] * 99), [f"n{k}" for k in range(100)], {"r": 1})
    assert peak_megabytes(lambda: weedpop.project(model, np.ones(100), 1, {"r": np.ones(2000)})) < 20


def test_a_batch_in_parts_gives_what_it_gives_whole(monkeypatch):
    model, random = annual.model(), np.random.default_rng(0)
    n, theta = random.random((3, 1, 50)), random.random((7, 9, 1))
    whole = model.evaluate(n, theta)
    monkeypatch.setattr(compiled, "_BUDGET", 500)
    assert_allclose(model.evaluate(n, theta), whole)
    assert_allclose(model.step(n, theta), np.einsum("ij...,j...->i...", whole, n))


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ('[goal]\nstage = "n"\nbelow = 1\nyears = 9000', "limit of 100,000,000.*goal.years"),
        ("".join(f"q{k} = 1\n" for k in range(150)), "draws × parameters.*limit of 20,000,000"),
    ],
    ids=["goal", "parameters"],
)
def test_draws_are_counted_before_they_are_made(write, monkeypatch, more, message):
    monkeypatch.setattr(uncertainty, "draw", pytest.fail)
    text = 'stages = ["n"]\nstart = [1]\nmatrix = [["r"]]\n[parameters]\nr = { value = 2, low = 1, high = 3 }\n'
    with pytest.raises(weedpop.InputError, match=message):
        weedpop.manage(write(text + more, "m.toml"), draws=200_000)


def test_a_rotation_is_counted_before_it_is_stacked(write):
    path = write("from,to,value\n" + "".join(f"s{k},s{k + 1},1\n" for k in range(299)))
    with pytest.raises(weedpop.InputError, match=r"--cycle.*limit of 30,000,000"):
        weedpop.manage(path, cycle=["plants"] * 400)


def test_names_of_flows_are_counted_before_they_are_written(write):
    rows = [["", *(f"s{k}" + "x" * 4000 for k in range(300))], *([f"{k + 1}", *["1"] * 300] for k in range(300))]
    populations = weedpop.read(write("\n".join(map(",".join, rows))))
    for study in (weedpop.analyse, weedpop.manage):
        with pytest.raises(weedpop.InputError, match="name the flows"):
            study(populations)


def test_an_overflow_stays_infinite_and_spares_the_other_stages():
    model = weedpop.Model([[sp.Symbol("r"), 0], [0, 0.5]], ["a", "b"], {"r": 1e200})
    assert weedpop.project(model, [1, 16], 4)[-1].tolist() == [np.inf, 1]
