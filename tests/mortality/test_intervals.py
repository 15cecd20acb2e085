"""Intervals that allow for a wrong model, and the ways in which they leave the package."""

from itertools import product

import numpy as np
import pytest

import ogdenkit as ok
from docs import validation_projection as trials
from ogdenkit import mortality
from ogdenkit.mortality.projection.back_testing import interval_score
from ogdenkit.mortality.projection.model_error import misfit_of
from tests.mortality.made_up import experience
from tests.office import word_text
from tests.paths import ROOT, public


@pytest.fixture(scope="module")
def draws():
    fit = mortality.fit(mortality.example_experience(), "male")
    return mortality.bootstrap(mortality.project(fit), 50)


def wandered(seed, step, lives=1e6, years=45):
    """Lee-Carter deaths at ages 60 to 89, and a random walk of each age's own."""
    rng = np.random.default_rng(seed)
    k = np.cumsum(rng.normal(-0.02, 0.005, years))
    logs = np.linspace(-4.5, -1.8, 30)[:, None] + k + rng.normal(0, step, (30, years)).cumsum(1)
    return experience(rng.poisson(lives * np.exp(logs)), lives, 60)


def test_the_interval_score_by_hand():
    assert list(interval_score(1, 3, np.array([2, 0.5, 4]), 0.9)) == pytest.approx([2, 12, 22])


def test_the_misfit_finds_a_planted_walk_and_ignores_chance():
    planted, none = (
        misfit_of(mortality.fit(wandered(0, step, 2e4), model="cbd")).step for step in (0.03, 0)
    )
    assert planted.mean() == pytest.approx(0.03, rel=0.15)
    assert none.mean() < 0.006


def test_only_the_default_intervals_hold_when_the_model_is_wrong():
    ours, papers = (
        mortality.back_test(wandered(1, 0.02), last_fitted=2014, refits=100, **method).mean()
        for method in ({}, {"method": "paper"})
    )
    assert papers["covered"] < 0.6 < 0.88 < ours["covered"]
    assert ours["score"] < papers["score"] / 2


def test_the_back_tests_actual_figures_by_hand():
    data = wandered(2, 0.01)
    last = mortality.back_test(data, last_fitted=2014, refits=50, age=70, rate="2%").loc[2024]
    q = data.rates() / (1 + data.rates() / 2)
    period, cohort = q.loc[70:, 2024], np.diagonal(q.loc[70:, 2015:])
    assert last["life_expectancy"] == pytest.approx(np.trapezoid(np.r_[1, np.cumprod(1 - period)]))
    alive = np.r_[1, np.cumprod(1 - cohort)] / 1.02 ** np.arange(11)
    assert last["multiplier"] == pytest.approx(np.trapezoid(alive))


def test_the_intervals_hold_on_the_uk_and_japan():
    folder = public("jmd-japan-deaths-1x1.txt").parent
    tests = product(trials.COUNTRIES, trials.SEXES, (1994, 2004))
    held = [trials.scores_of(folder, *test)["covered"].mean() for test in tests]
    assert 0.88 <= np.mean(held) <= 0.98
    assert min(held) >= 0.75


@pytest.mark.parametrize("age", [0, 40.5, 90])
def test_a_basiss_bounds_are_close_to_the_claims_own_interval(draws, age):
    basis = draws.basis(2020)
    low, central, high = draws.multiplier(age, "0.5%", 2020)
    row = ok.compare_bases(age, "male", "0.5%", ["ogden8", basis]).intervals().iloc[0]
    assert row["multiplier"] == pytest.approx(central)
    assert [row["low"], row["high"]] == pytest.approx([low, high], abs=0.05 * (high - low))
    assert basis.rated(2).bounds is basis.scaled(2).bounds is None


def test_a_saved_basis_keeps_its_interval(draws, tmp_path):
    def interval(basis):
        return list(ok.compare_bases(40, "male", 0, ["ogden8", basis]).intervals().iloc[0])

    basis, path = draws.basis(2020, "90%"), tmp_path / "basis.csv"
    mortality.save_basis(basis, path)
    assert interval(mortality.read_basis(path)) == pytest.approx(interval(basis))
    path.write_bytes(path.read_bytes().partition(b"male high")[0])
    with pytest.raises(ok.InputError, match="each end of an interval"):
        mortality.read_basis(path)


def test_the_annex_in_word(draws, tmp_path):
    annex = mortality.expert_annex(draws, 40, "0.5%", 2026, end=68)
    ok.export(annex, tmp_path / "annex.docx")
    text = " ".join(word_text(tmp_path / "annex.docx"))
    low, central, high = draws.multiplier(40, "0.5%", 2026, end=68)
    assert f"is {central:.2f}. Its 95% interval runs from {low:.2f} to {high:.2f}" in text
    assert f"Ogden 8 {ok.multiplier(40, 'male', '0.5%', end=68):.2f}" in text
    for words in ("not real data", "without 1998 to 2006", "Kannisto", "not an official"):
        assert words in text


def test_the_annex_names_its_population_and_counts_the_multipliers_held():
    files = map(public, ("hmd-uk-deaths-1x1.txt", "hmd-uk-exposures-1x1.txt"))
    data, cells = mortality.read_experience(*files), {"ages": (20, 95), "years": (1963, 2012)}
    draws = mortality.bootstrap(mortality.project(mortality.fit(data, "female", **cells)), 50)
    text = " ".join(str(mortality.expert_annex(draws, 65, "0.5%", 2013, end=80)).split())
    tested = mortality.back_test(data, "female", last_fitted=1997, refits=50, **cells)
    held = len(tested.query("multiplier_low <= multiplier <= multiplier_high"))
    assert held < 10
    assert f"held the multiplier for {held} of the 15 terms" in text
    assert "United Kingdom, Deaths" in text
    assert "read as male" not in text


def test_an_intervals_note_quotes_the_validation_page(draws):
    page = (ROOT / "docs/validation.md").read_text("utf-8")
    table = page.split("## Back-tests of multipliers")[1].split("##")[0]
    rows = [line.split("|") for line in table.replace("*", "").splitlines() if "% |" in line]
    *each, mean = (float(row[6].strip(" %")) for row in rows)
    note = draws.basis(2026).notes[-1]
    assert f"In {len(each)} back-tests" in note
    assert f"held {mean:.0f}% of multipliers, and {min(each):.0f}% in the worst" in note
