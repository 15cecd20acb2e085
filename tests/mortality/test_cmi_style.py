"""The CMI-style projection: against published figures, planted terms, and sums by hand."""

import numpy as np
import pandas as pd
import pytest

import ogdenkit as ok
from ogdenkit import mortality
from ogdenkit.mortality.experience import Experience
from tables.uk.rebuild_apci import parameters
from tests.paths import TABLES, public

AGES, YEARS = np.arange(20, 101), np.arange(1979, 2020)
UK = mortality.uk_improvement()


def national(name):
    return public(f"{name}-deaths-1x1.txt"), public(f"{name}-exposures-1x1.txt")


@pytest.fixture(scope="module")
def uk():
    return mortality.read_experience(*national("hmd-uk"))


def at_65(basis):
    return [ok.life_expectancy(65, sex, basis) for sex in ("male", "female")]


def test_it_is_within_a_quarter_of_a_year_of_cmi_2018(uk):
    falls = mortality.cmi_style(uk, long_term="1.5%", years=(1978, 2018))
    assert at_65(falls.population(2019)) == pytest.approx([19.8, 22.4], abs=0.25)


def test_the_shipped_fit_is_what_the_script_gives():
    shipped = pd.read_csv(TABLES / "uk/apci-parameters.csv")
    pd.testing.assert_frame_equal(parameters(*national("hmd-uk")), shipped, atol=1e-6)


def test_it_fits_japan():
    data = mortality.read_experience(*national("jmd-japan"))
    falls = mortality.cmi_style(data, years=(1979, 2019))
    for sex in data.sexes:
        deaths, lives = (each.loc[20:100, 1979:2019] for each in data.counts[sex])
        expected = lives * np.exp(falls.fit_to(sex).log_rates())
        # At the best fit, the expected deaths add up to the actual ones.
        assert expected.sum().sum() == pytest.approx(deaths.sum().sum(), rel=1e-6)
        assert (deaths.sum() / expected.sum()).between(0.95, 1.05).all()
    assert at_65(falls.population(2026))[1] > at_65(UK.population(2026))[1] + 2


def detrended(series, degree):
    at = np.linspace(-1, 1, series.size)
    return series - np.polyval(np.polyfit(at, series, degree), at)


@pytest.fixture(scope="module")
def planted():
    alpha, beta = -9.6 + 0.09 * AGES, -0.03 + 0.0002 * AGES
    kappa = detrended(0.04 * np.sin((YEARS - 1979) / 7), 1)
    gamma = detrended(0.06 * np.sin(np.arange(121) / 9), 2)
    logs = np.array(
        [
            [
                alpha[i] + beta[i] * (t - 1999) + kappa[j] + gamma[t - x - 1879]
                for j, t in enumerate(YEARS)
            ]
            for i, x in enumerate(AGES)
        ]
    )
    lives = pd.DataFrame(2e7, AGES, YEARS)
    deaths = pd.DataFrame(
        np.random.default_rng(0).poisson(lives * np.exp(logs)), AGES, YEARS, float
    )
    return Experience("made-up deaths", (), {"male": (deaths, lives)}), (alpha, beta, kappa, gamma)


def test_it_recovers_planted_terms(planted):
    data, (alpha, beta, kappa, gamma) = planted
    fit = mortality.cmi_style(data).fit_to("male")
    assert fit.alpha == pytest.approx(alpha, abs=0.005)
    assert fit.beta == pytest.approx(beta, abs=0.0005)
    assert fit.kappa == pytest.approx(kappa, abs=0.003)
    assert fit.gamma == pytest.approx(gamma, abs=0.015)


def test_a_year_with_no_weight_has_no_say(planted):
    data = planted[0]
    deaths = data.deaths()
    deaths[2019] *= 1.2
    spoilt = Experience("a bad year", (), {"male": (deaths, data.exposures())})
    clean, unweighted, weighted = (
        mortality.cmi_style(each, weights=weights).initial_rates("male")
        for each, weights in ((data, {2019: 0}), (spoilt, {2019: 0}), (spoilt, None))
    )
    pd.testing.assert_frame_equal(clean, unweighted)
    assert weighted["age_period"][70] < clean["age_period"][70] - 0.01
    smoother = mortality.cmi_style(spoilt, period_smoothing=10).initial_rates("male")
    assert weighted["age_period"][70] < smoother["age_period"][70]


def test_the_convergence_by_hand():
    falls = UK.replace(long_term="1.5%", initial_addition="0.5%")
    first, rates = falls.initial_rates("female"), falls.rates("female")
    assert first["age_period"][70] - UK.initial_rates("female")["age_period"][70] == pytest.approx(
        0.005
    )
    # At 70, ten years on, half of the age-period gap is left. That cohort was 60, and is a quarter
    # of the way through its 40 years, which leaves 1 - 3/16 + 2/64.
    expected = 0.015 + (first["age_period"][70] - 0.015) / 2 + first["cohort"][60] * 27 / 32
    assert rates.loc[70, 2029] == pytest.approx(expected)
    assert rates.loc[[85, 100, 110], 2059].tolist() == pytest.approx([0.015, 0.006, 0], abs=1e-12)
    assert UK.rates("female").loc[:100, 2019].to_numpy() == pytest.approx(
        UK.initial_rates("female").sum(axis=1)
    )


def test_the_cohort_born_around_1931_improves_fastest():
    rates = UK.rates("male").loc[60:80, 1990:2012].stack()
    by_birth = rates.groupby([year - age for age, year in rates.index]).mean()
    assert abs(by_birth.loc[1915:1945].idxmax() - 1931) <= 3


def test_cmi_projected_is_the_table_times_the_fitted_falls():
    basis = ok.get_basis("cmi-projected", trial_year=2026, long_term="2%")
    falls = mortality.uk_improvement("2%").rates("male")
    alive = 1 - ok.get_basis("cmi").death_rates(65, "male")[75]
    expected = 1 - alive ** np.exp(-falls.loc[75, 2004:2036].sum())
    assert basis.death_rates(65, "male")[75] == pytest.approx(expected)
    # An independent trial of the method gave about 21.3 and 23.7.
    assert at_65(ok.get_basis("cmi-projected", trial_year=2026)) == pytest.approx(
        [21.3, 23.7], abs=0.05
    )
    assert "not the CMI's numbers" in " ".join(ok.explain(65, "male", 0, basis=basis).notes)


def test_a_bare_rate_fades_and_a_level_one_does_not():
    cmi = ok.get_basis("cmi")
    fading, level = (
        cmi.improved(rate, trial_year=2026)
        for rate in ("1.5%", mortality.Improvement.level("1.5%"))
    )
    assert ok.multiplier(20, "female", "0.5%", basis=fading) == pytest.approx(60.6, abs=0.05)
    assert ok.multiplier(20, "female", "0.5%", basis=level) == pytest.approx(63.26, abs=0.005)
    assert fading.death_rates(20, "female")[112] == pytest.approx(
        cmi.death_rates(20, "female")[112]
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"long_term": 1.25}, 'long_term: .*Did you mean "1.25%"'),
        ({"weights": {2021: 0}}, "weights: 2021 is not among the years"),
        ({"weights": {2019: 2}}, "weights: 2 is out of range"),
        ({"years": (2015, 2019)}, "years: The fit needs 10 years"),
        ({"ages": (20, 50)}, "ages: Give six ages or more, ending from 69"),
    ],
)
def test_a_slip_is_named(planted, keys, message):
    with pytest.raises(ok.InputError, match=message):
        mortality.cmi_style(planted[0], **keys)


def test_a_table_that_the_fit_cannot_reach_is_refused(planted):
    with pytest.raises(ok.InputError, match="Its fit starts in 1979, and 1970 is needed"):
        ok.get_basis("cmi").improved(UK, trial_year=2026, base_year=1970)
    with pytest.raises(ok.InputError, match="It is for males"):
        ok.get_basis("SPFA03").improved(mortality.cmi_style(planted[0]), trial_year=2026)
    with pytest.raises(ok.InputError, match="Only cmi-projected takes it"):
        ok.get_basis("cmi", long_term="1%")


def causes(*bases):
    comparison = ok.compare_bases(65, "male", "0.5%", bases)
    found = comparison.causes().sum()
    gap = np.diff([ok.multiplier(65, "male", "0.5%", basis=each) for each in bases])
    assert found.sum() == pytest.approx(gap[0])
    return found


def test_each_cause_alone():
    assert causes("SPMA03Light", "SPMA03Heavy")[["date", "improvement"]].tolist() == [0, 0]
    early, late = (ok.get_basis("singapore-latest", trial_year=year) for year in (2020, 2040))
    found = causes(early, late)
    assert abs(found["population"]) < 1e-6 < 1 < found["date"]
    slow, fast = (ok.get_basis("cmi").improved(rate, trial_year=2003) for rate in ("0%", "2%"))
    assert causes(slow, fast)[["population", "date"]].tolist() == pytest.approx([0, 0], abs=1e-9)
    # The projected table is the published one, at a later date.
    assert causes("cmi", "cmi-projected")["population"] == pytest.approx(0, abs=1e-6)


def test_at_one_date_both_gaps_change_sign():
    for published, projected in (("cmi", "cmi-projected"), ("singapore", "singapore-latest")):
        assert causes("ogden8", published).idxmin() == "date"
        assert causes("ogden8", published).sum() < 0 < causes("ogden8", projected).sum()
        assert causes(published, "ogden8").to_numpy() == pytest.approx(-causes("ogden8", published))
