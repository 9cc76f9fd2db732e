"""The sixth chapter's sentences and its lesson, against plain simulations of the two weeds."""

import re
from functools import cache
from itertools import product
from math import exp

import numpy as np
import pytest
from chapter_runner import prose_of

import weedpop
from weedpop.classroom.lesson import Lesson
from weedpop.words import number, percent, timetable

chapter = cache(lambda **changes: prose_of("real-weeds", **changes))


def mustard(s1=0.5, g2=0.3171, kr=1.0, ka=1.0):
    """Seeds, rosettes and adults in 840 late years, a number that every short cycle divides."""
    seeds, rosettes, adults, path = 10.0, 0.0, 0.0, []
    for _ in range(4000):
        rain = 0.8228 * ka * adults * exp(7.489 - 0.0389 * adults)
        summer = 1 / (1 + exp(min(0.0016 * rosettes * adults - 0.0664 * (rosettes + adults) - 0.156, 700)))
        seeds, rosettes, adults = (
            (1 - g2) * seeds + 0.4497 * rain,
            s1 * (g2 * seeds + 0.5503 * rain),
            kr * summer * rosettes * (rosettes + 1) ** -0.289,
        )
        path.append((seeds, rosettes, adults))
    return np.array(path[-840:])


def grass(plan, kill=0.98, price=200, viable=0.6):
    """The profit, and the last year's seedlings, shed seed and deep bank."""
    shed, top, deep, profit = 68000, 2950, 280, 0
    for used in plan:
        down, up = (0.95, 0.3) if "plough" in used else (0.2, 0.05)
        fresh, top, deep = viable * 0.45 * shed, 0.16 * top, 0.16 * deep
        old, deep = (1 - down) * top + up * deep, (1 - up) * deep + down * (top + fresh)
        seedlings = 0.15 * (1 - down) * fresh + 0.3 * old
        top, plants = old + (1 - down) * fresh - seedlings, seedlings * (1 - kill * ("herbicide" in used))
        shed = 445 * plants / (1 + 445 * plants / 160000)
        profit += price * (8 - 0.016 * plants / (1 + 0.005 * plants))
        profit -= 60 * ("plough" in used) + 80 * ("herbicide" in used)
    return profit, seedlings, shed, deep


def best_plan(**values):
    options = [[], ["plough"], ["herbicide"], ["plough", "herbicide"]]
    return max(product(options, repeat=8), key=lambda plan: grass(plan, **values)[0])


def test_killing_rosettes_backfires():
    text, alone = chapter(), mustard()
    assert [lag for lag in range(1, 5) if np.allclose(alone[lag:], alone[:-lag])] == [4]
    assert "left alone cycles every 4 years" in text
    seeds, rosettes, adults = alone.mean(axis=0)
    assert f"{seeds:,.0f} seeds, {rosettes:.0f} rosettes and {adults:.1f} adults" in text
    factor = mustard(kr=0.1)[:, 0].mean() / seeds
    assert f"backfire: if 90% of its rosettes are killed every year, its mean seed bank rises {factor:.1f}-fold" in text
    worst, rise = map(float, re.search(r"The worst is ([\d.]+)%: the seed bank rises ([\d.]+)-fold", text).groups())
    below, at, above = (mustard(kr=1 - (worst + step) / 100)[:, 0].mean() / seeds for step in (-1, 0, 1))
    assert below < at > above
    assert rise == pytest.approx(at, abs=0.05)


def test_targets_and_elasticities():
    text, seeds = chapter(), mustard()[:, 0].mean()
    cut = float(re.search(r"establishment takes a cut of ([\d.]+)%, and no cut in the germination", text)[1]) / 100
    assert mustard(s1=0.5 * (1 - cut) * 0.9).max() < 1e-6 < mustard(s1=0.5 * (1 - cut) * 1.1).min()
    assert mustard(g2=1e-6)[:, 2].mean() > 1
    assert (mustard(ka=0.1).mean(axis=0) < mustard().mean(axis=0)).all()
    assert "No stage rises when it falls on seeding of adults." in text
    elasticity = (mustard(g2=0.3171 * (1 + 1e-6))[:, 0].mean() / seeds - 1) / 1e-6
    found = mustard(g2=0.03171)[:, 0].mean() / seeds
    assert f"old seed, where it predicts a factor of {1 - 0.9 * elasticity:.3g} and the model gives {found:.3g}" in text


def test_a_sparse_stand_does_not_backfire_and_cheap_wheat_repays_nothing():
    text = chapter(s1=0.002, effort=0.2, price=1.0)
    factor = mustard(s1=0.002, kr=0.8)[:, 0].mean() / mustard(s1=0.002)[:, 0].mean()
    assert f"its mean seed bank falls by {1 - factor:.0%}" in text
    assert "left alone settles" in text
    assert not any(best_plan(price=1))
    assert "The best plan is: no treatment at all. That is one of the habits." in text
    assert not re.search("can backfire|does not always help|swing|rebound", text)


def test_a_weed_that_dies_out_tests_nothing():
    text = chapter(s1=0.001, kill=0.5)
    assert mustard(s1=0.001).max() < 1e-6
    assert "left alone dies out. It needs no control" in text
    assert not re.search(r"To remove it through|\bnan\b|undefined", text)
    assert f"The best plan is: {timetable(best_plan(kill=0.5))}." in text


def test_an_undecided_fate_is_not_guessed():
    (weed,) = weedpop.read(weedpop.example("garlic-mustard"))
    undecided = weedpop.fate(weed.model, weed.start, {"s1": 0.375}).kind == "undecided"
    text = chapter(s1=0.375)
    assert ("We cannot say whether" in text) == ("no mean to compare" in text) == undecided
    assert not re.search(r"\bnan\b", text)


def test_black_grass():
    text, plan = chapter(), best_plan()
    assert f"for 8 years is: {timetable(plan)}." in text
    gain = grass(plan)[0] - grass([["herbicide"]] * 8)[0]
    assert f"It earns {number(gain, 3)} more than the best habit, herbicide every year." in text
    assert f"{grass(plan)[2]:,.0f} seeds are shed in its last year" in text
    ploughed = np.divide(grass([["plough"]] * 200), grass([[]] * 200))
    assert f"falls by {percent(round(1 - ploughed[1], 2))}, and the deep seed bank rises {ploughed[3]:.1f}-fold" in text
    seed, spray = (float(x) / 100 for x in re.search(r"cut of ([\d.]+)% and the second ([\d.]+)%", text).groups())
    for step, dies in ((0.003, True), (-0.003, False)):
        assert (grass([[]] * 2000, viable=0.6 * (1 - seed - step))[1] < 1e-6) == dies
        assert (grass([["herbicide"]] * 2000, kill=spray + step)[1] < 1e-6) == dies


def test_resistance_takes_over():
    (weed,) = weedpop.read(weedpop.example("resistance"))
    assert weedpop.fate(weed.model, weed.start).mean == pytest.approx([0, 0, (20 / 0.7 - 1) / 0.002], abs=1e-3)


def test_a_neighbours_answers_rarely_pass():
    lesson = Lesson("real-weeds")
    sheets = [lesson.work(lesson.values(f"0\nStudent {k}")).exercises for k in range(100)]
    for versions in zip(*sheets, strict=True):
        answers = np.array([list(one.answer.values()) for one in versions])
        passes = (np.abs(answers / answers[:, None] - 1) <= versions[0].tolerance).all(axis=2)
        assert passes[~np.eye(100, dtype=bool)].mean() < 0.1


def test_the_lessons_peak_and_elasticity_agree_with_a_grid():
    lesson = Lesson("real-weeds")
    worked = lesson.work(values := lesson.values("0\nStudent 1"))
    adults = np.arange(1, 200_000) / 1000
    seeds = values["b"] * adults * np.exp(-values["c"] * adults)
    assert list(worked.exercises[1].answer.values()) == pytest.approx([adults[seeds.argmax()], seeds.max()], rel=1e-4)
    slope = np.interp(values["A"], adults, np.gradient(np.log(seeds), np.log(adults)))
    assert worked.exercises[2].answer["predicted rise in %"] == pytest.approx(-slope * values["trim"], rel=1e-4)
