"""Write docs/validation.md: python -m docs.validation DATA_FOLDER

The folder holds the public files that the later sections name.
"""

import sys
from decimal import Decimal
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import ogdenkit as ok
from docs import validation_projection as trials
from ogdenkit import mortality, schemes
from ogdenkit.core.ogden.edition import get_edition
from ogdenkit.schemes.examples import EXAMPLES
from tables.ogden.tables_e_and_f import averaged
from tests.mortality.ons import FITTED_ENDS, RATES, from_trial, latest_gaps, ogden_gaps
from tests.paths import DATA, TABLES
from tests.published import PRINTED, figures

PAGE = Path(__file__).with_name("validation.md")
FILES = (
    "singstat-death-rates.csv",
    "singstat-residents.csv",
    "ons-uk-2020-based-qx-males.csv",
    "ons-uk-2020-based-qx-females.csv",
)


def section(title, about, head, rows):
    lines = [head, ["---"] * len(head), *rows]
    table = "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)
    return f"## {title}\n\n{about}\n\n{table}\n\n"


def gaps(name, printed, ours, places):
    printed, ours = np.asarray(printed, dtype=float), np.asarray(ours, dtype=float)
    gap = np.abs(ours - printed)
    same = np.count_nonzero(gap <= 0.5 * 10.0**-places + 1e-12)
    return (
        name,
        f"{gap.size:,}",
        f"{same:,}",
        *(f"{x:.{places + 1}f}" for x in (gap.max(), gap.mean())),
    )


def ogden_tables():
    cells = pd.read_csv(TABLES / "ogden/8th/multipliers.csv").query("status == 'read'")
    printed, ours = [], []
    for table in get_edition().tables:
        _, _, age, rate, value, _ = (
            column for _, column in cells[cells["table"] == table.number].items()
        )

        def to(end, age=age, rate=rate, sex=table.sex):
            return ok.multiplier(age, sex, rate / 100, end=end).to_numpy()

        printed += list(value)
        ours += list(to(None).round(2) - to(table.start).round(2) if table.start else to(table.end))
    yield gaps("Ogden Tables 1 to 34 (the mortality was fitted to them)", printed, ours, 2)
    quoted = get_edition().quoted_cells
    ours = [ok.multiplier(age, sex, float(rate) / 100, end=end) for sex, rate, age, end in quoted]
    yield gaps(
        "Additional Table cells in the notes, by the engine",
        [v for v, _ in quoted.values()],
        ours,
        2,
    )
    cells = pd.read_csv(
        TABLES / "ogden/8th/tables-e-and-f.csv", index_col=[0, 1, 2, 3]
    ).sort_index()
    for sex in ("male", "female"):
        read = cells.loc["E", sex].query("status == 'read'")["factor"]
        ours = [
            averaged([1, *cells.loc["F", sex, age]["factor"].iloc[:n]]) for age, n in read.index
        ]
        yield gaps(f"Table E ({sex}s), as the average of Table F", read, ours, 2)


def singapore_tables():
    cells = pd.read_csv(TABLES / "singapore/printed-tables.csv")
    for number, own in cells.groupby("table"):
        ours = ok.multiplier(own.age, own.sex, own.rate_percent / 100, end=60, basis="singapore")
        yield gaps(f"Chan, Chan and Li, Table {number}", own.multiplier, ours, 2)
    cells = pd.read_csv(TABLES / "singapore/printed-terms.csv").query("status == 'read'")
    for number, formula, places in ((27, ok.discount_factor, 4), (28, ok.term_certain, 2)):
        own = cells[cells.table == number]
        ours = formula(own.term, own.rate_percent / 100)
        yield gaps(f"Chan, Chan and Li, Table {number}, slips apart", own.value, ours, places)


def cmi_tables():
    printed, ages = pd.read_csv(DATA / "cmi-appendix-b.csv", index_col="table"), [50, 65, 80]
    tables = {name: mortality.rebuild_cmi(name) for name in printed.index}
    rebuilt = pd.concat(tables).query("rebuilt")
    for column in ("mu", "qx"):
        name = f"Working Paper 32, Appendix A: {column}, from the parameters"
        yield gaps(name, rebuilt[f"printed_{column}"], rebuilt[column], 6)
    lives, annuities, yearly = [], [], ok.Payments.instalments("yearly", "advance")
    for name, table in tables.items():
        (sex,) = ok.get_basis(name).sexes
        lives.append(ok.life_expectancy(ages, sex, name) - table["mu"][ages].to_numpy() / 12)
        annuities.append(ok.multiplier(ages, sex, "5%", basis=name, payments=yearly))
    yield gaps("Appendix B: life expectancy, less mu/12 as there", printed.iloc[:, :3], lives, 3)
    yield gaps("Appendix B: annuities", printed.iloc[:, 3:], annuities, 3)


def examples():
    for name, (totals, on_the_way) in PRINTED.items():
        schedule, wanted = ok.example_case(name).schedule(), on_the_way.split()
        found = figures(schedule)
        missing = [each for each in wanted if Decimal(each) not in found]
        steps = ", ".join(wanted) + (f". Not reached: {', '.join(missing)}" if missing else "")
        yield schedule.case.title, f"{sum(totals):,}", f"{schedule.total:,.0f}", steps


def pension_schemes():
    divorce, judge = EXAMPLES.values()
    for name, printed in zip(divorce, ("138,996.00", "182,533.30", "163,630.50"), strict=True):
        yield f"UKAEA, {name}", printed, f"{schemes.cash_equivalent(**divorce[name]).value:,}"
    judge = judge | {"B.7": judge["Example B1"] | {"start_date": "1/4/2020"}}
    for name, key, form, printed in (
        ("Example B1", "monthly_contribution", ",", "193.00"),
        ("B.7", "monthly_contribution", ",", "199.00"),
        ("Example B2", "contribution_rate", ".4%", "3.0325%, a [slip](sources.md#slips)"),
        ("Example B2", "monthly_contribution", ",", "303.25, from that slip"),
        ("Example D1", "equivalent_added_pension", ",", "1,955.07"),
        ("Example D1", "option_value", ",", "1,730"),
        ("Example D1", "headroom_used", ".0%", "25%"),
        ("Example D2", "lapsed_headroom_used", ".0%", "8%"),
    ):
        ours = schemes.effective_pension_age(**judge[name]).figures[key]
        yield f"Judicial, {name}: {key.replace('_', ' ')}", printed, format(ours, form)


def from_what_ships():
    return (
        "# Validation\n\nThis page sets each published figure beside ours. "
        "`python -m docs.validation DATA_FOLDER` writes this page,\n"
        "and the tests check its first three sections.\n\n"
        + section(
            "Worked examples",
            "The last column lists the printed figures on the way. Each is in our working too.",
            ("Case", "Printed", "Ours", "On the way"),
            examples(),
        )
        + section(
            "Pension schemes",
            "From the two guidance notes.",
            ("Figure", "Printed", "Ours"),
            pension_schemes(),
        )
        + section(
            "Tables",
            "Gaps are from our unrounded figure. A CMI rate may differ by 0.0000005 for its own\n"
            "rounding, and by 0.000002 × mu for its four parameters' rounding: 0.0000012 at most.",
            ("Table", "Cells", "To the printed digit", "Largest gap", "Mean gap"),
            [*ogden_tables(), *singapore_tables(), *cmi_tables()],
        )
    )


def cmi_style(folder):
    uk = mortality.read_experience(
        *(Path(folder, f"hmd-uk-{n}-1x1.txt") for n in ("deaths", "exposures"))
    )
    ours = mortality.cmi_style(uk, long_term="1.5%", years=(1978, 2018)).population(2019)
    return section(
        "The CMI-style projection",
        "Cohort life expectancy at 65 on 1 January 2019. CMI_2018's figures are from The Actuary\n"
        "of 5 April 2019, and are for England and Wales on the CMI's own data. Ours is a fit to\n"
        "the Human Mortality Database's deaths for the whole United Kingdom in 1978 to 2018. The\n"
        "article gives no long-term rate. We use 1.5%, which the CMI is understood to use in its\n"
        "illustrations, though that is unconfirmed.",
        ("Sex", "CMI_2018", "Ours"),
        [
            (sex.capitalize(), theirs, f"{ok.life_expectancy(65, sex, ours):.2f}")
            for sex, theirs in (("male", 19.8), ("female", 22.4))
        ],
    )


def singapore_model(rates, residents):
    printed = {
        "male": ("-10,564", "-10,612", "-11,129", "-11,499", "0.1625", "-1.60"),
        "female": ("-9,681", "-9,738", "-10,246", "-10,624", "0.5516", "-1.80"),
    }
    names = (
        "AIC, Lee-Carter",
        "AIC, cohort",
        "SBC, Lee-Carter",
        "SBC, cohort",
        "Cohort test, p-value",
        "Dickey-Fuller",
    )
    sets = mortality.read_experience(rates), mortality.read_experience(rates, residents)
    for sex, column in printed.items():
        ours = []
        for data in sets:
            fits = [
                mortality.fit(data, sex, m, years=(1980, 2006))
                for m in ("lee-carter", "renshaw-haberman-level")
            ]
            table, root = mortality.compare_fits(*fits), mortality.project(fits[0]).unit_root()
            scores = (f"{x:,.0f}" for x in (*table["aic"], *table["sbc"]))
            ours.append([*scores, f"{table['p_value'].iloc[1]:.4f}", f"{root['statistic']:.2f}"])
        yield from (
            (f"{name} ({sex}s)", *row) for name, *row in zip(names, column, *ours, strict=True)
        )
    rounded = ok.fisher_rate({2007: "2.57%"}, dict.fromkeys((2005, 2006, 2007), 0)).rate
    yield "Mean real yield, 1997 to 2007", "2.57%", "Not checked", "Not checked"
    yield "That, to the nearest half point", "2.5%", f"{rounded:.1%}", f"{rounded:.1%}"


def ons(*files):
    basis = mortality.read_basis(*files, trial_year=2022)
    for sex, printed in (("male", "87.55, 44.20, 19.88"), ("female", "90.41, 47.26, 22.18")):
        yield (
            f"{sex.capitalize()}s",
            printed,
            ", ".join(f"{e:.2f}" for e in ok.life_expectancy([0, 40, 65], sex, basis)),
        )


def projection(folder, base, sex):
    return Path(folder, f"ons-uk-{base}-based-period-qx-{sex}s.csv")


def unfitted_periods(folder):
    for sex in ("male", "female"):
        every = pd.concat(ogden_gaps(projection(folder, 2018, sex), sex, rate) for rate in RATES)
        fitted = every.end.isin(FITTED_ENDS) & (
            every.start.isin(FITTED_ENDS) | (every.start == every.age)
        )
        for name, some in (
            ("Not fitted, ending by 80", every[~fitted & (every.end <= 80)]),
            ("Not fitted, ending after 80", every[~fitted & (every.end > 80)]),
            ("All", every),
        ):
            close = f"{(some.gap <= 0.005).mean():.2%}"
            yield f"{name} ({sex}s)", f"{len(some):,}", close, f"{some.gap.max():.4f}"


def some_periods(folder):
    for sex, age, start, end, rate in (
        ("male", 84, 84, 91, 0.5),
        ("male", 35, 35, 67, 0.5),
        ("male", 10, 85, 100, -1.5),
        ("female", 60, 60, 88, -0.25),
        ("female", 5, 21, 97, -2),
        ("female", 90, 93, 99, 2.5),
    ):
        to = from_trial(projection(folder, 2018, sex), 2022, age, rate)
        ours = ok.multiplier(age, sex, f"{rate}%", start=start, end=end)
        theirs = to[end - age] - to[start - age]
        yield (
            f"{sex.capitalize()}, {age}",
            f"{start} to {end}",
            f"{rate}%",
            f"{theirs:.4f}",
            f"{ours:.4f}",
        )


def latest(folder):
    for sex in ("male", "female"):
        path = projection(folder, 2024, sex)
        found = {year: latest_gaps(path, sex, year).max() for year in range(2025, 2061)}
        yield f"{sex.capitalize()}s", f"{found[2026]:.3f}", f"{max(found.values()):.3f}"


def uk_projections(folder):
    return (
        section(
            "The Ogden mortality beside the ONS's",
            "Every period between whole ages, for each age at trial and each of the book's rates,\n"
            "against the trapezium sum on `ons-uk-2018-based-period-qx-males.csv` and its pair,\n"
            "followed from 2022. A period is fitted if the fit had a figure for both its ends.",
            ("Periods", "Count", "Within 0.005", "Largest gap"),
            unfitted_periods(folder),
        )
        + section(
            "Some periods that were not fitted",
            "From the same files.",
            ("At trial", "Ages", "Rate", "ONS-based", "Ours"),
            some_periods(folder),
        )
        + section(
            "`uk-latest` beside the ONS's projection",
            "The largest gap for life at 0.5%, over ages 0 to 100, from\n"
            "`ons-uk-2024-based-period-qx-males.csv` and its pair. The model was fitted to them.",
            ("Sex", "Trial in 2026", "Any trial from 2025 to 2060"),
            latest(folder),
        )
    )


def back_tests(folder):
    scores = ("Held", "Width", "Score")
    head = ("Lives", "Fitted to", *(f"{x}, {how}" for how in ("paper", "ours") for x in scores))
    return (
        section(
            "Back-tests of death rates",
            "Each test fits Lee-Carter to 35 years, at ages 20 to 95. It is tested on the next\n"
            "15 years, or up to 2019.\n"
            "The data is the Human Mortality Database's and the Japanese Mortality Database's.\n"
            "“Held” is the share of later rates inside the 95% interval. Its width and its\n"
            "[interval score](methods.md#back-tests) are in log rates, and lower is better.\n"
            "Our method was tuned on these same two countries, though on fits that end in other\n"
            "years. So expect it to hold less elsewhere. It holds fewer multipliers than rates,\n"
            "as the tables below show.",
            head,
            trials.each_test(folder, trials.rate_scores),
        )
        + section(
            "Back-tests of life expectancy",
            "These test each later year's life expectancy from 65 to 96. One test's years\n"
            "move together, so these are far fewer trials than they seem.",
            head,
            trials.each_test(folder, partial(trials.figure_scores, name="life_expectancy")),
        )
        + section(
            "Back-tests of multipliers",
            "The life is 65 when the fit ends. It is valued at 0.5%, for each "
            "term up to the test's end.",
            head,
            trials.each_test(folder, partial(trials.figure_scores, name="multiplier")),
        )
        + section(
            "How the interval method was chosen",
            "We scored tests fitted to 1984, 1989 and 1999, on 27 "
            "[settings](methods.md#intervals).\n"
            "These are the five best by score, and the plainest. The years forecast here overlap\n"
            "those above, and the countries are the same, so the two are not independent.",
            ("Place", "Span", "Stretch", "Years that a pace lasts", *scores),
            trials.candidates(folder),
        )
        + section(
            "Back-tests of each model",
            "These test death rates, fitted to 1994 and 2004. A test is missing "
            "if its fit did not converge.\n"
            "Scores from different ages cannot be compared.",
            ("Model", "From age", "Tests, of 8", "Least held", *scores),
            trials.other_models(folder),
        )
        + section(
            "Age groups and old ages",
            "Years to live at 40 in 2026, by Lee-Carter on 1980 to 2018. The data is put in\n"
            "SingStat's groups, to age 84, and [split again](methods.md#old-ages) in three ways.",
            (
                "Lives",
                "Closure",
                "No exposures: the paper's cohort",
                "Deaths and exposures split apart",
                "Smooth log rates (used)",
                "True single ages, to 84",
                "True single ages, to 99",
            ),
            trials.splits(folder),
        )
    )


def papers_tests(folder):
    return (
        section(
            "The paper's tests, on data with no cohort effect",
            f"Deaths are drawn {trials.DRAWS} times from our Lee-Carter fit for men, on\n"
            "Singapore's residents. A sound test has a ratio near its extra parameters, about\n"
            "100, and finds an effect one time in twenty.",
            ("Data", "Median likelihood ratio", "Effect found", "Median Dickey-Fuller"),
            trials.switched(folder),
        )
        + section(
            "Forms of the cohort test",
            "On SingStat's rates. The ratio is given on its extra parameters. The paper prints\n"
            "p-values of 0.1625 and 0.5516.",
            ("Form", "Ratio, males", "p-value", "Ratio, females", "p-value"),
            trials.cohort_forms(folder),
        )
        + section(
            "Forms of the unit-root test",
            "The Dickey-Fuller statistic on SingStat's rates, with one change at a time.",
            ("Form", "Males", "Females"),
            trials.root_forms(folder),
        )
    )


def from_public_data(folder):
    paths = [Path(folder, name) for name in FILES]
    return (
        uk_projections(folder)
        + back_tests(folder)
        + section(
            "Chan, Chan and Li's model",
            f"From `{FILES[0]}` and `{FILES[1]}`, for 1980 to 2006,\n"
            "with the cohort effect level by age. We do not reproduce these.\n"
            "[Methods](methods.md#the-singapore-bases) says what we know of the reasons.",
            (
                "Figure",
                "Printed",
                "Ours, on the paper's cohort of 100,000",
                "Ours, on real exposures",
            ),
            singapore_model(*paths[:2]),
        )
        + papers_tests(folder)
        + section(
            "The ONS's 2020-based projection",
            f"Cohort life expectancy in 2022 at ages 0, 40 and 65, from `{FILES[2]}` and its pair.",
            ("Sex", "Expected", "Ours"),
            ons(*paths[2:]),
        )
    )


if __name__ == "__main__":
    text = from_what_ships() + from_public_data(sys.argv[1]) + cmi_style(sys.argv[1])
    PAGE.write_text(text.rstrip() + "\n", "utf-8")
