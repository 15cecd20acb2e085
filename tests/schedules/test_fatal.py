"""Dependency claims. Unless a test says, the facts are those of Example 15."""

from decimal import Decimal

import pytest

import ogdenkit as ok
from tests.schedules.cases import FIT, case, column, yearly

DEAD = {"sex": "male", "age_at_death": 37, "date_of_death": "1/7/2020", "retirement_age": 65}
WIDOW = {"name": "Widow", "sex": "female", "age": 38, "relationship": "partner"}


def child(name, age, until=18, **more):
    return {"name": name, "sex": "f", "age": age, "relationship": "child", "until": until, **more}


def fatal(*heads, dependants=(WIDOW,), **facts):
    usual = {"trial_date": "1/7/2023", "claimant": None, "deceased": DEAD}
    plain = ({"interest": "none"} | head for head in heads)
    return case(*plain, dependants=list(dependants), **usual | facts)


def income(**period):
    career = {"periods": [{"amount": 36_000, **period}], **FIT}
    return {"kind": "earnings-dependency", "career": career}


def services(**period):
    return {"kind": "services-dependency", "periods": [{"amount": 1_000, **period}]}


def test_the_fraction_falls_when_the_last_child_leaves():
    family = [WIDOW, child("A", 17), child("B", 8)]
    schedule = fatal(income(partner_income=12_000), dependants=family).schedule()
    assert column(schedule, "multiplicand") == [24_000, 24_000, 20_000]
    assert list(schedule.to_frame()["period"][1:]) == ["Age 40 to 50", "Age 50 to 65"]


def test_a_child_born_after_the_death_counts_from_birth():
    baby = child("A", None, date_of_birth="1/1/2021")
    schedule = fatal(income(), dependants=[WIDOW, baby]).schedule()
    assert column(schedule, "multiplicand") == [24_000, 27_000, 27_000, 24_000]


def test_a_richer_partner_has_no_dependency():
    assert fatal(income(partner_income=80_000)).schedule().total == 0


def test_scotland_takes_three_quarters_and_ignores_the_partners_income():
    schedule = fatal(income(partner_income=12_000), jurisdiction="Scotland").schedule()
    assert column(schedule, "multiplicand") == [27_000, 27_000]


def test_a_dependants_short_life_governs():
    frail = WIDOW | {"life_expectancy": 10}
    schedule = fatal(services(), dependants=[frail]).schedule()
    assert column(schedule, "multiplier") == [3, 10.13]  # Table 36, for ten years
    assert schedule.joint_lives()["rests_on"][0] == "Widow"


def test_tables_e_and_f_for_an_old_man():
    old = {"sex": "male", "age_at_death": 80, "date_of_death": "1/7/2018"}
    young = WIDOW | {"age": 60}
    life = ok.ogden_table(1).loc[85, "-0.25%"]
    schedule = fatal(services(), deceased=old, dependants=[young]).schedule()
    assert column(schedule, "multiplier") == [5 * 0.86, round(life * 0.72, 2)]
    waived = fatal(services(), deceased=old | {"early_death": False}, dependants=[young])
    assert column(waived.schedule(), "multiplier") == [5, life]
    # Table E runs only to the end of the dependency.
    brief = fatal(services(end="1/7/2020"), deceased=old, dependants=[young]).schedule()
    assert column(brief, "multiplier") == [2 * 0.95]


def test_a_pensioner_who_had_retired_is_claimed_from_the_death():
    pension = {"kind": "pension-dependency", "periods": [{"amount": 9_000}]}
    schedule = fatal(pension, deceased=DEAD | {"retirement_age": 30}).schedule()
    assert schedule.to_frame()["amount"][1] == 18_000


def test_the_joint_life_figure_can_be_claimed():
    joint = ok.joint_multiplier(40, "male", "-0.25%", other_age=38, other_sex="female")
    assert fatal(services()).schedule().joint_lives()["joint"][0] == round(joint * 100) * 10
    claimed = fatal(services() | {"joint_life": True}).schedule()
    assert column(claimed, "multiplier") == [3, round(joint, 2)]


def test_apportionment_by_hand():
    heads = (services(end="trial"), {"kind": "bereavement"}, {"kind": "funeral", "amount": 900})
    family = [WIDOW, child("A", 19), child("B", 8)]
    fault = {"contributory_negligence": "50%"}
    shares = fatal(*heads, dependants=family, deductions=fault).schedule().apportionment()
    # A shares the children's third for two of the three years.
    expected = [2_000 + 15_120, 333.33, 666.67, 900]
    assert list(map(float, shares["total"])) == expected
    assert shares["after_deductions"].sum() == Decimal(19_020) / 2
    stated = fatal(heads[0], dependants=[WIDOW, child("B", 8, share="10%")]).schedule()
    assert list(stated.apportionment()["total"]) == [2_700, 300]


def test_the_shares_of_a_whole_claim_add_up():
    schedule = ok.example_case("fatal").schedule()
    shares = schedule.apportionment()
    assert shares["after_deductions"].sum() == schedule.total
    assert shares["total"].sum() == schedule.summary()["Total before deductions"]


@pytest.mark.parametrize(
    ("place", "died", "amount"),
    [
        ("England and Wales", "30/4/2020", 12_980),
        ("England and Wales", "1/5/2020", 15_120),
        ("Northern Ireland", "31/10/2022", 15_100),
        ("Northern Ireland", "1/11/2022", 17_200),
    ],
)
def test_bereavement_goes_by_the_date_of_death(place, died, amount):
    claim = fatal(
        {"kind": "bereavement"}, jurisdiction=place, deceased=DEAD | {"date_of_death": died}
    )
    assert claim.schedule().total == amount


@pytest.mark.parametrize(
    ("heads", "facts", "message"),
    [
        ([income()], {"dependants": [child("A", 8)]}, r"periods\[1\].fraction: With no dependent"),
        ([income()], {"dependants": []}, "dependants: This head"),
        ([services(start="1/1/2020")], {"injury_date": "1/1/2019"}, "start: That is before the d"),
        ([services() | {"dependants": ["Window"]}], {}, "Did you mean 'Widow'"),
        ([yearly()], {}, "estate’s loss"),
        ([{"kind": "accommodation", "price": 1}], {}, "belongs in an injury claim"),
        ([{"kind": "bereavement"}], {"jurisdiction": "Scotland"}, "amount: We know no"),
        ([], {"dependants": [WIDOW, WIDOW]}, r"dependants\[2\].name"),
        ([], {"dependants": [child("A", 8, until=None)]}, r"dependants\[1\].until"),
        ([services()], {"dependants": [child("A", 30)]}, r"^dependants\[1\].until: That is before"),
        ([], {"trial_date": "1/1/2020"}, "deceased.date_of_death"),
        ([], {"claimant": {"sex": "m", "age": 3}}, "not both"),
        (
            [services()],
            {"dependants": [WIDOW | {"share": "80%"}, child("A", 8, share="30%")]},
            "more than the whole",
        ),
    ],
)
def test_refusals(heads, facts, message):
    with pytest.raises(ok.InputError, match=message):
        fatal(*heads, **facts).schedule()


def test_scenarios_and_comparisons_work_on_a_fatal_claim():
    ours = fatal(income(), scenarios=[{"name": "Sooner", "retirement_age": 60}])
    theirs = fatal(income(), deceased=DEAD | {"retirement_age": 60})
    assert ours.schedule(scenario="Sooner").total == theirs.schedule().total
    both = ok.compare_cases(ours, theirs)
    assert both.causes["Retirement age"] == both.gap < 0
    with pytest.raises(ok.InputError, match="fatal"):
        ok.compare_cases(ours, case())


def test_a_survivors_pension_beside_autys_method():
    keys = ok.example_case("ogden-14").to_dict()
    keys["heads"][0]["survivor"] = {"sex": "female", "age": 50}
    row = ok.Case(**keys).schedule().joint_lives().iloc[0]
    his, hers = (ok.ogden_table(n).loc[50, "-0.25%"] for n in (1, 2))
    assert float(row["simplified_multiplier"]) == pytest.approx(hers - his)
    pair = {"other_age": 50, "other_sex": "female", "start": 67}
    both = ok.joint_multiplier(50, "male", "-0.25%", **pair)
    expected = ok.multiplier(50, "female", "-0.25%", start=67) - both
    # Half of Example 14's pension of 10,267, less 20% tax.
    assert float(row["joint"]) == pytest.approx(4_106.8 * round(expected, 2), abs=0.005)
