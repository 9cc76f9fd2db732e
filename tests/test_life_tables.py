import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from weedpop import InputError, analyse, manage
from weedpop.studies import advice, outlook

ALIVE, BIRTHS = [1, 0.5, 0.25, 0.05], [0, 0, 4, 6]


def euler_lotka(ages, alive, births):
    return brentq(lambda growth: (np.multiply(alive, births) * growth ** -np.array(ages, float)).sum() - 1, 0.05, 50)


def table(heads, *columns):
    return "\n".join([heads, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


@pytest.mark.parametrize("census", ["after", "before"])
@pytest.mark.parametrize("seed", range(8))
def test_lambda_solves_euler_lotka(write, seed, census):
    random = np.random.default_rng(seed)
    ages = np.arange(random.integers(3, 9)) * (1 + seed % 3)
    alive, births = (
        np.cumprod([1, *random.uniform(0.2, 1, len(ages) - 1)]),
        random.uniform(0, 4, len(ages)) * (ages > 0),
    )
    result = analyse(write(table("x,lx,mx", ages, alive, births)), census=census)[0]
    assert result.growth_rate == pytest.approx(euler_lotka(ages, alive, births), rel=1e-9)
    assert result.net_reproductive_rate == pytest.approx(alive @ births)
    assert_allclose(result.survivorship[ages], alive)
    assert result.age_at_first_reproduction == ages[1]
    assert result.read_as == "life table"
    assert f"just {census} breeding" in result.warnings[0]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (table("Age (years),S(x),b(x)", range(4), [200, 100, 50, 10], BIRTHS), {}),
        (table("age,Sx,mx", range(4), [0.5, 0.5, 0.2, 0], BIRTHS), {}),
        (table("age,qx,m_x", range(4), [0.5, 0.5, 0.8, 1], ["-", "", 4, 6]), {}),
        (table("x,lx*mx,l(x),m(x)", range(4), [0, 0, 1, 0.3], ALIVE, BIRTHS) + "\nTotal,1.3,,", {}),
        (table("age,Survivorship (lx),fecundity", ["0-1", "1-2", "2-3", "3-4"], [1000, 500, 250, 50], BIRTHS), {}),
        (table("age,lx,mx", range(1, 4), ALIVE[1:], BIRTHS[1:]), {}),
        ("x,0,1,2,3\nlx,1,0.5,0.25,0.05\nmx,0,0,4,6", {}),
        ('"x" "lx" "mx"\n"1" 0 1 0\n"2" 1 0.5 0\n"3" 2 0.25 4\n"4" 3 0.05 6', {}),
        (
            table("t,left,young", range(4), ALIVE, BIRTHS),
            {"columns": {"age": "t", "alive": "left", "fecundity": "young"}},
        ),
    ],
)
def test_spellings_and_layouts(write, text, options):
    assert analyse(write(text), **options)[0].growth_rate == pytest.approx(euler_lotka(range(4), ALIVE, BIRTHS))


def test_several_populations_an_open_age_and_no_fecundity(write):
    sites = analyse(write(table("site,age,lx,mx", "aabb", [0, 1, 0, 1], [1, 0.5, 1, 0.25], [0, 4, 0, 12])))
    assert {one.name: one.growth_rate for one in sites} == pytest.approx({"a": 2, "b": 3})
    for census in ("after", "before"):
        assert analyse(write("age,px,mx\n0,0.2,0\n1+,0.7,3"), census=census)[0].growth_rate == pytest.approx(1.3)
    barren = analyse(write(table("age,lx", range(4), ALIVE)))[0]
    assert np.isnan(barren.growth_rate)
    assert barren.life_expectancy.iloc[0] == pytest.approx(sum(ALIVE))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("age,lx,mx", [0, 1, 5, 10], ALIVE, BIRTHS), "uneven"),
        (table("age,lx,mx", [0, 0.5, 1, 1.5], ALIVE, BIRTHS), "whole numbers"),
        (table("age,lx,mx", range(4), [1, 0.5, 0.6, 0.1], BIRTHS), "never rise"),
        (table("age,lx,mx", range(4), ALIVE, [1, 1, 1, 1]), "age 0"),
        (table("age,ax,Fx", range(4), [200, 100, 50, 10], [0, 0, 200, 60]), "for all that are alive"),
        (table("age,lx,mx", [0, 1, 2, "3+"], ALIVE, BIRTHS), "open last age"),
    ],
)
def test_doubtful_tables_are_refused_by_name(write, text, message):
    with pytest.raises(InputError, match=message):
        analyse(write(text))


def test_ages_from_stages_have_closed_forms(write):
    path = write(
        "from,to,kind,value\ns,s,survival,0.4\ns,a,survival,0.2\na,a,survival,0.5\na,s,fecundity,6\ns,z,survival,0.1"
    )
    result, x = analyse(path)[0], np.arange(8)
    adults = 0.2 * (0.5**x - 0.4**x) / 0.1
    alive = 0.4**x + adults + 0.1 * 0.4 ** (x - 1.0) * (x > 0)
    assert_allclose(result.survivorship[:8], alive)
    assert_allclose(result.fecundity_by_age[:8], 6 * adults / alive)
    assert (result.earliest_reproduction, result.age_at_first_reproduction) == (1, pytest.approx(1 / 0.6))
    terms = result.survivorship * result.fecundity_by_age * result.growth_rate ** (-1.0 - result.survivorship.index)
    assert terms.sum() == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("pace", ["a year", "a month", "a week", "a day", "an hour"])
def test_sentences_count_time_as_the_ages_do(write, pace):
    unit = pace.split()[1]
    # R₀ = 4 in a generation of two steps, so λ = 2.
    rows = [f"{site},{row}" for site in ("north", "south") for row in ("0,1,0", "1,0.5,0", "2,0.25,16")]
    path = write("\n".join([f"site,age ({unit}s),lx,mx", *rows]))
    sentences = [outlook(analyse(path)[0])[0], advice(manage(path, cycle=["north"]))[0], advice(manage(path))[-1]]
    for sentence in sentences:
        assert f"growing by 100% {pace} (λ = 2), doubling every {unit}." in sentence
        assert ("year" in sentence) == (unit == "year")
