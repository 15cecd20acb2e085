"""The slips that students usually make. Each says what to do instead."""

from decimal import Decimal

from .scheme import Known, Slip


def _using(name: str, advice: str, **changes: object) -> Slip:
    return Slip(name, advice, lambda _: changes)


def _sign_lost(known: Known) -> Known:
    rate = str(known["rate"])
    return {"rate": rate[1:]} if rate.startswith("-") else {}


WRONG_SEX = Slip(
    "The wrong sex's table",
    "Men and women have separate tables, so check the heading before you read one.",
    lambda k: {"sex": "female" if k["sex"] == "male" else "male"},
)
AGE_AT_INJURY = Slip(
    "The age at the injury",
    "Future loss starts at the trial, so read the table at the age at trial.",
    lambda k: {"age": k["age_then"]},
)
AGE_AT_DEATH = AGE_AT_INJURY._replace(
    name="The age at death",
    advice="Since Knauer v Ministry of Justice, the multiplier runs from the trial.",
)
SIGN_LOST = Slip(
    "The rate's minus sign was lost",
    "A negative rate makes the multiplier larger than the number of years.",
    _sign_lost,
)
NO_DISCOUNT = _using(
    "No discount", "The 0% column gives years. Use the column for your rate.", rate="0%"
)
DISCOUNTED_YEARS = Slip(
    "A multiplier in place of the years",
    "Life expectancy has no discount, so it is in the 0% column.",
    lambda k: {"no_discount": k["rate"]},
)
AGE_REACHED = _using(
    "The age at death in place of the years",
    "The question asks for the years that are left, so do not add the age.",
    add_age=True,
)
FOR_LIFE = _using(
    "The multiplier for life",
    "This loss covers only part of the life, so it needs the table for its own period.",
    retirement=None,
)
FROM_RETIREMENT = Slip(
    "The multiplier at retirement",
    "A pension is valued at the trial, allowing for discount and for death before it starts.",
    lambda k: {"age": k["retirement"], "retirement": None},
)
GROSS_PAY = Slip(
    "Pay before tax",
    "Damages replace what the claimant would have kept, so use the pay after tax.",
    lambda k: {"pay": k["gross_pay"]},
)
NO_FACTOR = _using(
    "The reduction factor was forgotten",
    "Earnings are cut for time out of work, by the factor from Tables A to D.",
    factor=Decimal(1),
    residual_factor=Decimal(1),
)
ONE_FACTOR = Slip(
    "One factor for both careers",
    "The claimant is now disabled, so the residual career has its own, lower factor.",
    lambda k: {"residual_factor": k["factor"]},
)
WRONG_DISABILITY = _using(
    "The wrong table for disability",
    "Tables A and C are for people who are not disabled, and Tables B and D for those who are.",
    swap_disability=True,
)
NOT_EMPLOYED = _using(
    "The columns for people out of work", "Use the columns for the employed.", employed=False
)
WRONG_LEVEL = [
    Slip(
        "The wrong level of qualification",
        "Level 3 is a degree, Level 2 is A levels or the like, and Level 1 is below that.",
        changes,
    )
    for changes in (
        lambda k: {"level": k["level"] % 3 + 1},
        lambda k: {"level": (k["level"] + 1) % 3 + 1},
    )
]
NO_RESIDUAL = _using(
    "Residual earnings were not taken off",
    "The loss is the career that was lost, less the career that is left.",
    residual=Decimal(0),
)
RESIDUAL_ADDED = Slip(
    "Residual earnings were added",
    "What the claimant can still earn makes the loss smaller.",
    lambda k: {"residual": -k["residual"]},
)
RATE_AT_INJURY = Slip(
    "The rate at the injury",
    "The rate that counts is the one in force at the trial.",
    lambda k: {"trial": k["injury"]},
)
OTHER_JURISDICTION = Slip(
    "Another jurisdiction's rate",
    "Scotland sets its own rate, apart from England and Wales.",
    lambda k: {"place": "England and Wales" if k["place"] == "Scotland" else "Scotland"},
)
THE_AWARD = _using(
    "The new award in place of the fall",
    "The question asks for the difference between two awards.",
    whole_award=True,
)
NORMAL_LIFE = _using(
    "A normal life", "The agreed years replace the life table, so use Table 36.", years_left=None
)
THREE_QUARTERS = _using(
    "Three quarters in place of two thirds",
    "Three quarters is the share while there are dependent children.",
    share=(3, 4),
)
OWN_PAY_KEPT = _using(
    "The survivor's pay was not taken off",
    "The survivor still has their own pay, so it comes off their share of the joint income.",
    kept=0,
)
OWN_PAY_IGNORED = _using(
    "The survivor's pay was left out",
    "Start from the joint income, and take the survivor's own pay off at the end.",
    partner_pay=0,
)
NO_EARLY_DEATH = _using(
    "Table E or F was forgotten",
    "The deceased might have died before the trial anyway. Table E allows for that in the past "
    "loss, and Table F in the future loss. If you did use them, check that you read the right "
    "sex's columns.",
    no_early_death=True,
)
FULL_RATE = _using(
    "Interest at the full rate",
    "A loss that built up evenly earns half the rate (Jefford v Gee).",
    interest_share=1,
)
ONE_YEAR = _using(
    "Interest for one year", "Interest runs for every year from the injury to the trial.", years=1
)
CARE_OVERLAPS = _using(
    "Two periods of care overlap",
    "The later cost replaces the earlier one, so the two multipliers add up to that for life.",
    overlap=True,
)
NO_GENERAL_DAMAGES = _using(
    "General damages were left out", "The total includes the sum for the injury itself.", general=0
)
NO_INTEREST = _using(
    "Interest was left out", "The total includes the interest on past loss.", interest=Decimal(0)
)
NO_FAULT = _using(
    "Contributory negligence was forgotten",
    "The claimant's share of the blame comes off the whole award.",
    fault=0,
)
SHARE_REVERSED = Slip(
    "The claimant's share was kept",
    "The claimant loses their share of the blame, and keeps the rest.",
    lambda k: {"fault": 100 - k["fault"]},
)
NO_INTERIM = _using(
    "The interim payment was forgotten", "What has already been paid comes off.", interim=0
)
INTERIM_FIRST = Slip(
    "The deductions were in the wrong order",
    "The interim payment was received in full, so take it off after the share for fault.",
    lambda k: {"total": k["total"] - k["interim"], "interim": 0},
)
INITIAL_EXPOSURE = Slip(
    "The initial exposure",
    "The years lived are already the central exposure, so add nothing for those who died.",
    lambda k: {"exposure": k["exposure"] + Decimal(k["deaths"]) / 2},
)
NO_HALF_YEAR = Slip(
    "The half year was forgotten",
    "People aged x last birthday are x + 0.5 on average.",
    lambda k: {"age": k["age"] - Decimal("0.5")},
)
CRUDE_FOR_GRADUATED = Slip(
    "The crude rate in place of the graduated one",
    "This part rests on the fitted curve, and not on the crude rate.",
    lambda k: {"force": k["crude"]},
)
Z_REVERSED = _using(
    "Expected less actual", "The deviation is the actual deaths less the expected.", z_sign=-1
)
NO_ROOT = _using(
    "The variance in place of the standard deviation",
    "A Poisson count's standard deviation is the square root of its mean.",
    z_power=1,
)
FORCE_FOR_CHANCE = _using(
    "The force in place of the chance",
    "The chance of dying within the year is 1 − exp(−μ), which is a little less than μ.",
    force_for_chance=True,
)
SIMPLE_FALL = _using(
    "A straight-line fall",
    "Lee-Carter is linear in the logarithm, so multiply by exp(b × drift × years).",
    simple_fall=True,
)
RISING = Slip(
    "The drift's minus sign was lost",
    "A negative drift makes death rates fall.",
    lambda k: {"drift": k["drift"].removeprefix("-")},
)
