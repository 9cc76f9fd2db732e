"""Tables as they come from the field, in which a heading or a cell is not what it seems."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from weedpop import InputError, analyse
from weedpop.inputs import read
from weedpop.studies import first_breeding

STEPS = [("s", "a", 0), ("s", "dead", 0), ("a", "a", 3), ("a", "dead", 1)]
MATRIX = [[0, 2], [0.5, 0.5]]


def census(heading, row="{},{},{}", repeats=2):
    return "\n".join([heading, *(row.format(*step) for step in STEPS * repeats)]) + "\n"


@pytest.mark.parametrize(("stage", "repeats"), [("s", 1), ("s", 2), ("p", 2)])
def test_offspring_under_a_stage_mark_a_census(write, stage, repeats):
    text = census(f"stage,fate,{stage}", repeats=repeats).replace("\ns,", f"\n{stage},")
    assert_allclose(read(write(text))[0].matrix, MATRIX)


def test_two_columns_of_recruits_need_a_choice(write):
    path = write(census("stage,fate,seedlings,fertility", "{},{},9,{}"))
    with pytest.raises(InputError, match="'seedlings' and 'fertility' could each"):
        read(path)
    assert_allclose(read(path, columns={"offspring": "fertility"})[0].matrix, MATRIX)


@pytest.mark.parametrize("heading", ["seedlings", "a"])
def test_a_total_for_the_plot_is_not_each_plants_offspring(write, heading):
    path = write(census(f"year,stage,fate,{heading}", "2020,{},{},9") + "2021,s,a,4\n2021,a,a,4\n")
    with pytest.raises(InputError, match="looks like their total"):
        read(path)
    assert read(path, columns={"offspring": heading}, offspring="s")[0].fecundity[0, 1] == pytest.approx(8)


@pytest.mark.parametrize("error", ["#REF!", "#DIV/0!", "#NAME?", "#¡VALOR!", "Err:502", "#####"])
@pytest.mark.parametrize(("row", "cell"), [("{},a,a,1", "A10"), ("n,{},a,1", "B10"), ("n,a,{},1", "C10")])
def test_a_failed_formula_is_no_stage_or_site(write, error, row, cell):
    with pytest.raises(InputError, match=f"cell {cell}: .* spreadsheet's error"):
        read(write(census("site,stage,fate,recruits", "n,{},{},{}") + row.format(error)))


def test_blank_fates_are_not_all_deaths(write):
    with pytest.raises(InputError, match="holds no plant's fate"):
        read(write("plant,year,stage,fate,recruits\n1,2020,small,,0\n2,2020,large,,2\n3,2021,large,,1\n"))


def test_a_path_that_only_offspring_take_is_not_called_empty(write):
    assert any("still take" in note for note in read(write(census("stage,fate,s")))[0].notes)
    seen = census("stage,fate,s") + "a,s,1\n"
    assert not any("still take" in note for note in read(write(seen))[0].notes)


@pytest.mark.parametrize(
    "text",
    ["x,lx,mx\n0,1,\n1,0.5,\n2,0.25,\n", "Age,mx,qx,lx\n0,0.667,0.5,1000\n1,0.667,0.5,500\n2,2,1,250\n"],
    ids=["blank", "death rate"],
)
def test_an_mx_that_is_no_fecundity_gives_survival_alone(write, text):
    result = analyse(write(text))[0]
    assert np.isnan(result.growth_rate)
    assert result.life_expectancy.iloc[0] == pytest.approx(1.75)
    assert not any("nothing can be computed" in warning for warning in result.warnings)


def test_an_mx_beside_qx_is_otherwise_fecundity(write):
    result = analyse(write("x,qx,mx\n0,0.5,0\n1,0.5,0.667\n2,1,4\n"))[0]
    assert result.net_reproductive_rate == pytest.approx(0.5 * 0.667 + 0.25 * 4)


def test_a_blank_first_age_does_not_drop_the_first_deaths(write):
    with pytest.raises(InputError, match="cell A2: the first age is missing"):
        read(write("age,alive,mx\n,900,0\n1,90,2\n2,30,9\n"))


def test_parts_join_despite_case_and_punctuation(write):
    text = "matU\n,SEED,ADULT\nSEED,0,0\nADULT,0.5,0.5\n\nmatF\n,adult.,seed\nadult.,0,0\nseed,2,0\n"
    (one,) = read(write(text))
    assert_allclose(one.matrix, MATRIX)


def test_a_failed_formula_is_no_stage_of_a_long_table(write):
    with pytest.raises(InputError, match=r"cell B3: .* spreadsheet's error"):
        read(write("from,to,value\nseed,plant,0.1\nplant,#REF!,20\n"))


def test_a_misspelt_part_does_not_leave_its_fellow_as_the_whole(write):
    survival = "matU\n,seed,small,large\nseed bank,0.4,0,0\nsmall,0.1,0.2,0\nlarge,0,0.5,0.6\n"
    fecundity = "matF\n,seed,small,large\nseed,0,1,9\nsmall,0,0,2\nlarge,0,0,0\n"
    with pytest.raises(InputError, match="must name the same stages"):
        read(write(f"{survival}\n{fecundity}"))


def test_first_breeding_is_said_to_be_the_reaching_of_a_stage(write):
    # Nearly all wait a year longer to breed than to reach the middle stage.
    path = write(",a,b,c\na,0,0.001,9\nb,0.5,0,0\nc,0,0.5,0\n")
    (sentence,) = first_breeding(analyse(path, fecundity="first-row")[0])
    assert "reach a stage with any fecundity first do so at age 1." in sentence
