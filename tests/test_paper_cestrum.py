"""The Cestrum paper: its verdicts, their notes and its errata all follow what is printed."""

from copy import deepcopy

import numpy as np
import pytest
from chapter_runner import prose_of
from numpy.testing import assert_allclose

import weedpop
from weedpop.papers import cestrum, elgon
from weedpop.papers.errata import erratum

EXPECTED = {
    "holds": "lambda.kimothon regressions control-priority cut-fecundity greatest-impact sensitivity-formula "
    "elasticity-formula",
    "holds-if": "g23-outranks-g12",
    "within-rounding": "lambda.kitale lambda.suam",
    "fails": "lambda.kiptogot elasticities.saboti",
    "not-checkable": "lambda.saboti",
}


@pytest.fixture(scope="module")
def ledger():
    return cestrum.ledger()


@pytest.fixture
def printed():
    return deepcopy(cestrum.PRINTED)


def test_verdicts(ledger):
    for verdict, names in EXPECTED.items():
        assert {ledger[name].verdict for name in names.split()} == {verdict}
    assert "true of the mean (2.598 against 2.478)" in ledger["g23-outranks-g12"].note
    assert "read to one decimal, rounding would explain" in ledger["sensitivities.kitale"].note
    assert "We read" not in ledger["sensitivities.suam"].note


def test_every_failure_is_a_slip_or_inherits_one(ledger):
    slips = {slip.id for slip in ledger.slips}
    assert all(one.id in slips or one.follows_from in slips for one in ledger.claims if one.verdict == "fails")
    heirs = {one.id.removeprefix("cestrum.") for one in ledger.spoiled_by("cestrum.lambda.kiptogot")}
    assert heirs == {"sensitivities.kiptogot", "elasticities.kiptogot", "survival"}
    text = erratum(ledger)
    assert "P22 = 0.43 and G12 = 0.48" in text
    assert "1.13 for Kimothon's saplings" in text
    assert len(text.split()) < 480


def test_corrected_entries_leave_the_errata(printed):
    printed["table 1"]["Kiptogot"] |= {"P22": "0.43", "G12": "0.48"}
    printed["elasticities"]["Saboti"]["P33"] = "0.022"
    printed["P11 elasticities in the text"][-1] = ("Saboti", "0.052")
    found = cestrum.ledger(printed)
    assert found["lambda.kiptogot"].verdict == found["survival"].verdict == "within-rounding"
    assert found["elasticities.saboti"].verdict == "not-checkable"
    assert found["elasticity-sums"].verdict == "within-rounding"
    assert "twice" not in found["p11-in-text"].note
    assert not [slip for slip in found.slips if "kiptogot" in slip.id or "saboti" in slip.id]


def test_a_failure_that_the_repair_leaves_is_not_inherited(printed):
    printed["table 1"]["Suam"]["G23"] = "0.27"
    printed["elasticities"]["Kimothon"]["P11"] = "0.143"
    found = cestrum.ledger(printed)
    assert not any(found[name].follows_from for name in ("survival", "elasticities.kimothon", "elasticity-sums"))


def test_verdicts_on_the_tables_flip(printed):
    printed["table 1"]["Saboti"]["P33"] = "0.27"
    printed["table 2"]["Kimothon"]["lambda"] = "3.31"
    printed["R squared"]["Suam"] = "0.0753"
    for row in printed["table 2"].values():
        row["G23"] = "9.000"
    found = cestrum.ledger(printed)
    assert found["lambda.saboti"].verdict == found["g23-outranks-g12"].verdict == "holds"
    assert found["lambda.kimothon"].verdict == found["regressions"].verdict == "fails"
    assert found["most-sensitive"].verdict == "holds-if"


def test_verdicts_on_the_advice_flip(printed):
    printed["stage to control"]["Suam"] = ("P11", "0.069")
    printed["table 2"]["Suam"]["G23"] = "1.000"
    printed["elasticities"]["Kitale"]["F"] = "0.000"
    printed["greatest impact"] = {"staying": ("P11", "P22", "P33")}
    found = cestrum.ledger(printed)
    assert found["control-priority"].verdict == found["cut-fecundity"].verdict == "holds-if"
    assert found["greatest-impact"].verdict == found["g23-outranks-g12"].verdict == "fails"
    assert "false of the mean" in found["g23-outranks-g12"].note


def test_the_halting_cut_brings_growth_to_one():
    rates = np.random.default_rng(0).uniform(0.2, 0.8, (50, 6)) * [1, 1, 1, 1, 1, 500]
    rates[:, 5] *= 1 - elgon.halting_cut(rates)
    assert_allclose(np.abs(np.linalg.eigvals(elgon.lefkovitch(rates))).max(axis=1), 1)


@pytest.mark.parametrize(("p33", "scale"), [(None, 1.0), (1.0, 0.005)])
def test_the_chapter_says_what_its_numbers_show(p33, scale):
    text = prose_of("cestrum", saboti_p33=p33, fecundity_scale=scale)
    rates = np.array([elgon.completed_rates(block, p33) for block in elgon.BLOCKS]) * [1, 1, 1, 1, 1, scale]
    growing = (np.abs(np.linalg.eigvals(elgon.lefkovitch(rates))).max(axis=1) > 1).sum()
    assert f"grows in {growing} of the 5 blocks" in text
    assert ("this run's fecundity" in text) == (scale != 1)
    assert text.count("1.13 for Kimothon's saplings, 1.02 for Suam's seedlings") == 2
    assert "break that rule in Kimothon." in text


@pytest.mark.parametrize("block", elgon.BLOCKS[:4])
def test_the_rounding_range_holds_every_matrix_that_rounds_to_table_1(block):
    nudges = np.random.default_rng(0).uniform(-1, 1, (5000, 6)) * [*[0.005] * 5, 0.5]
    found = elgon.results(elgon.printed_rates(block) + nudges)
    low, high = elgon.rounding_range(block)
    assert ((low <= found) & (found <= high)).all()


@pytest.mark.parametrize("block", ["Kiptogot", "Kimothon"])
def test_recovered_matrices_predict_the_companion_paper(block):
    rates = np.array(elgon.recovered_rates(block))
    assert np.abs(elgon.misfit(block, rates)).max() <= 1
    assert_allclose(
        100 * weedpop.eigen_analysis(elgon.lefkovitch(rates)).stable_stage,
        elgon.COMPANION_STABLE_STAGES[block],
        atol=0.1,
    )


def test_the_blank_is_never_zero():
    assert np.isnan(elgon.printed_rates("Saboti")[2])
    assert elgon.completed_rates("Saboti")[2] == 0.36
    assert elgon.saboti_estimates()["λ alone"] == pytest.approx(0.27, abs=0.005)


def test_notes_give_the_paper_what_table_1_allows(ledger):
    assert "In Kitale the two stages tie within its rounding." in ledger["control-priority"].note
    assert "Table 1 supports the text." in ledger["p11-in-text"].note
    other = deepcopy(elgon.PRINTED)
    other["table 1"]["Kitale"]["P11"] = "0.70"
    changed = cestrum.ledger(other)
    assert "tie within" not in changed["control-priority"].note
    assert "supports the text" not in changed["p11-in-text"].note
