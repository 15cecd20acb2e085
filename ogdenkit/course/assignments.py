"""The assignments: the facts that each one draws, and its questions.

A class's secret file holds the facts under these names, so a name that has been released stays.
"""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from random import Random

from ..core.values.errors import InputError
from ..core.values.inputs import SEXES
from . import slips, solutions
from .scheme import FROM_A_TABLE, POUNDS, RATE, TWO_PLACES, Assignment, Known, Question

_Facts = dict[str, int | str]
_RATES = ("-0.75%", "-0.25%", "0.5%", "2.5%")
_QUALIFICATIONS = {1: "None", 2: "A levels", 3: "A degree"}
# An unrounded multiplier is within this of the book's, even after a factor has been applied.
_UNROUNDED = Decimal("0.015")


def _person(dice: Random, age: int, years: int, sexes: Sequence[str] = SEXES) -> _Facts:
    sex = dice.choice(sexes)
    name = f"{'Mr' if sex == 'male' else 'Ms'} {dice.choice('ABCDEFGHJKLMNPRSTVW')}"
    return {"name": name, "sex": sex, "age": age, "age_then": age - years, "years": years}


def _claimant(dice: Random) -> _Facts:
    person = _person(dice, dice.randint(24, 52), dice.randint(2, 5))
    return person | {"rate": dice.choice(_RATES), "retirement": dice.choice((60, 65, 68, 70))}


def _sum(dice: Random, least: int, most: int) -> int:
    return dice.randrange(least, most, 50)


def _work(dice: Random) -> _Facts:
    gross, level = _sum(dice, 28_000, 50_000), dice.randint(1, 3)
    return {
        "gross_pay": gross,
        # This is roughly what is left after tax. The student is given both figures.
        "pay": round(gross * 72 // 100 + 3_500, -1),
        "residual_pay": _sum(dice, 6_000, 12_500),
        "level": level,
        "qualification": _QUALIFICATIONS[level],
    }


def _roll_care(dice: Random) -> _Facts:
    sums = {"care": _sum(dice, 12_000, 90_000), "pension": _sum(dice, 4_000, 20_000)}
    return _claimant(dice) | sums


def _roll_rate(dice: Random) -> _Facts:
    # In each of these years one rate was in force from January to December.
    place, injured, tried = dice.choice(
        [
            ("England and Wales", 2018, 2021),
            ("England and Wales", 2018, 2023),
            ("England and Wales", 2016, 2020),
            ("Scotland", 2016, 2020),
            ("Scotland", 2016, 2022),
        ]
    )
    day = f"{dice.randint(1, 28)} {dice.choice(('February', 'May', 'June', 'October'))}"
    return _person(dice, dice.randint(12, 50), tried - injured) | {
        "place": place,
        "injury": f"{day} {injured}",
        "trial": f"{day} {tried}",
        "care": _sum(dice, 30_000, 160_000),
        "other_rate": dice.choice(("0.5%", "1%", "1.5%", "2%")),
        "years_left": dice.randint(12, 28),
    }


def _roll_fatal(dice: Random) -> _Facts:
    # At these ages, only a man's factors in Tables E and F are far enough below 1 to be missed.
    person = _person(dice, dice.randint(48, 54), dice.randint(4, 8), ["male"])
    return _claimant(dice) | person | _work(dice) | {"partner_pay": _sum(dice, 8_000, 20_000)}


def _roll_mortality(dice: Random) -> _Facts:
    age, exposure = dice.randint(74, 88), dice.randint(3_000, 9_000)
    level, slope = dice.randint(-1_130, -1_090) / 100, dice.randint(100, 106) / 1_000
    expected = exposure * math.exp(level + slope * (age + 0.5))
    return {
        "age": age,
        "exposure": exposure,
        "deaths": round(expected + dice.choice((-1, 1)) * dice.uniform(0.5, 2.5) * expected**0.5),
        "level": f"{level:.2f}",
        "slope": f"{slope:.3f}",
        "b": f"{dice.randint(6, 12) / 1_000:.3f}",
        "drift": f"{dice.randint(-28, -15) / 10:.1f}",
        "years": dice.randint(10, 25),
    }


def _roll_claim(dice: Random) -> _Facts:
    return (_claimant(dice) | _work(dice)) | {
        "general": _sum(dice, 60_000, 220_000),
        "interest_rate": dice.randint(2, 6),
        "care": _sum(dice, 8_000, 25_000),
        "later_care": _sum(dice, 30_000, 60_000),
        "fault": dice.choice((10, 15, 20, 25, 30, 40)),
        "interim": dice.randrange(20_000, 100_000, 5_000),
    }


def _unrounded(*yearly: str) -> Callable[[Known], Decimal]:
    """The most that rounding can do to a multiplier, or to these yearly sums times one."""
    return lambda known: _UNROUNDED * (sum(known[name] for name in yearly) or 1)


def _lump_sum(name: str, text: str, yearly: str, multiplier: str) -> Question:
    return Question(
        name,
        text,
        2,
        POUNDS,
        lambda k: solutions.product(k[yearly], k[multiplier]),
        rounding=_unrounded(yearly),
    )


_ROW_AND_COLUMN = [slips.WRONG_SEX, slips.AGE_AT_INJURY, slips.SIGN_LOST, slips.NO_DISCOUNT]
_FACTOR_SLIPS = [slips.WRONG_SEX, slips.WRONG_DISABILITY, slips.NOT_EMPLOYED]
_FOR_LIFE = Question(
    "multiplier",
    "What is the multiplier for life?",
    2,
    FROM_A_TABLE,
    solutions.for_life,
    _ROW_AND_COLUMN,
    _unrounded(),
)
_TO_RETIREMENT = Question(
    "multiplier",
    "What is the multiplier from the trial to retirement, before contingencies?",
    2,
    FROM_A_TABLE,
    solutions.to_retirement,
    [*_ROW_AND_COLUMN, slips.FOR_LIFE],
    _unrounded(),
)
_FACTOR = Question(
    "factor",
    "What is the reduction factor for the career that the claimant would have had?",
    1,
    FROM_A_TABLE,
    solutions.factor,
    _FACTOR_SLIPS,
)
_BUT_FOR = Question(
    "but_for",
    "What is that career worth, from the trial to retirement?",
    2,
    POUNDS,
    lambda k: solutions.career(k["pay"], k["multiplier"], k["factor"]),
    [slips.NO_FACTOR, slips.GROSS_PAY],
    _unrounded("pay"),
)
_RESIDUAL_FACTOR = Question(
    "residual_factor",
    "What is the reduction factor for the career that is left?",
    1,
    FROM_A_TABLE,
    lambda k: solutions.factor(k, disabled=True),
    [*_FACTOR_SLIPS, *slips.WRONG_LEVEL],
)
_RESIDUAL = Question(
    "residual",
    "What is the career that is left worth? Give it as a positive sum.",
    2,
    POUNDS,
    lambda k: solutions.career(k["residual_pay"], k["multiplier"], k["residual_factor"]),
    [slips.NO_FACTOR, slips.ONE_FACTOR],
    _unrounded("residual_pay"),
)

_WHO = {
    "Claimant": "{name}, who is {sex}",
    "Age at the injury": "{age_then}",
    "Age at trial": "{age}",
}
_TERMS = {"Retirement age": "{retirement}", "Discount rate": "{rate}"}
_CAREERS = {
    "Highest qualification": "{qualification}",
    "Yearly pay but for the injury": "£{gross_pay:,} before tax, and £{pay:,} after tax",
    "Yearly pay from the trial": "£{residual_pay:,} after tax",
}

_CARE = Assignment(
    1,
    "Care for life",
    "lesson 1",
    "Your claimant will need care for life, and has lost a pension that would have been paid from "
    "retirement. The injury has not shortened their life. Apply no reduction factor.",
    _roll_care,
    _WHO | _TERMS | {"Yearly cost of care": "£{care:,}", "Yearly pension lost": "£{pension:,}"},
    [
        Question(
            "expectancy",
            "How many more years can the claimant expect to live?",
            2,
            FROM_A_TABLE,
            solutions.life_expectancy,
            [slips.WRONG_SEX, slips.AGE_AT_INJURY, slips.DISCOUNTED_YEARS, slips.AGE_REACHED],
            _unrounded(),
        ),
        _FOR_LIFE,
        _lump_sum("award", "What is the lump sum for care?", "care", "multiplier"),
        Question(
            "deferred",
            "What is the multiplier for the pension, from Tables 19 to 34?",
            2,
            FROM_A_TABLE,
            solutions.from_retirement,
            [*_ROW_AND_COLUMN, slips.FOR_LIFE, slips.FROM_RETIREMENT],
            _unrounded(),
        ),
        _lump_sum("pension_award", "What is the lump sum for the pension?", "pension", "deferred"),
    ],
)
_EARNINGS = Assignment(
    2,
    "Lost earnings",
    "lesson 2",
    "Before the injury, your claimant was in work and was not disabled. They are now disabled, and "
    "have a job at lower pay. They will retire at the same age. Value only the future loss.",
    lambda dice: _claimant(dice) | _work(dice),
    _WHO | _TERMS | _CAREERS,
    [
        _TO_RETIREMENT,
        _FACTOR,
        _BUT_FOR,
        _RESIDUAL_FACTOR,
        _RESIDUAL,
        Question(
            "loss",
            "What is the future loss of earnings?",
            2,
            POUNDS,
            solutions.net_loss,
            [slips.NO_RESIDUAL, slips.RESIDUAL_ADDED],
            _unrounded("pay", "residual_pay"),
        ),
    ],
)
_RATE = Assignment(
    3,
    "The discount rate and a shortened life",
    "lessons 1 and 4",
    "Your claimant needs care for life. Work the award as the court would have done on the day of "
    "the trial, with the 8th edition of the tables. Take a normal life until the last two parts.",
    _roll_rate,
    _WHO
    | {
        "Jurisdiction": "{place}",
        "Date of the injury": "{injury}",
        "Date of the trial": "{trial}",
        "Yearly cost of care": "£{care:,}",
        "The rate that the defendant would prefer": "{other_rate}",
        "Years left to live, on the defendant's evidence": "{years_left}",
    },
    [
        Question(
            "rate",
            'What is the statutory discount rate? Write it like "1.25%".',
            1,
            RATE,
            solutions.rate_in_force,
            [slips.RATE_AT_INJURY, slips.OTHER_JURISDICTION],
        ),
        _FOR_LIFE,
        _lump_sum("award", "What is the lump sum?", "care", "multiplier"),
        Question(
            "fall",
            "By how much would the lump sum fall at the rate that the defendant would prefer?",
            2,
            POUNDS,
            solutions.fall_in_award,
            [slips.WRONG_SEX, slips.AGE_AT_INJURY, slips.THE_AWARD],
            _unrounded("care", "care"),
        ),
        Question(
            "term",
            "Take the defendant's years as a fixed term. What is the multiplier, at the statutory "
            "rate?",
            1,
            FROM_A_TABLE,
            solutions.fixed_term,
            [slips.NO_DISCOUNT, slips.SIGN_LOST, slips.NORMAL_LIFE],
            _unrounded(),
        ),
        _lump_sum("short_award", "What is the lump sum for that term?", "care", "term"),
    ],
)
_FATAL = Assignment(
    4,
    "A fatal claim",
    "lessons 2 and 5",
    "You act for the partner of someone who was killed. The deceased was in work and was not "
    "disabled. There are no children, and the partner is expected to live well past the date on "
    "which the deceased would have retired. Value only the dependency on earnings, with no "
    "interest.",
    _roll_fatal,
    {
        "Deceased": "{name}, who was {sex}",
        "Age at death": "{age_then}",
        "Years from the death to the trial": "{years}",
        **_TERMS,
        "Highest qualification": "{qualification}",
        "The deceased's yearly pay": "£{gross_pay:,} before tax, and £{pay:,} after tax",
        "The partner's yearly pay": "£{partner_pay:,} after tax",
    },
    [
        Question(
            "dependency",
            "What is the conventional dependency for one year?",
            2,
            POUNDS,
            solutions.dependency,
            [slips.THREE_QUARTERS, slips.OWN_PAY_KEPT, slips.OWN_PAY_IGNORED, slips.GROSS_PAY],
        ),
        Question(
            "past",
            "What is the dependency from the death to the trial?",
            2,
            POUNDS,
            solutions.past_dependency,
            [slips.NO_EARLY_DEATH],
            # The yearly dependency may have been kept in pence.
            leeway=lambda k: Decimal(k["years"]) / 2,
        ),
        Question(
            "multiplier",
            _TO_RETIREMENT.text,
            2,
            FROM_A_TABLE,
            solutions.to_retirement,
            [slips.WRONG_SEX, slips.AGE_AT_DEATH, slips.NO_DISCOUNT, slips.FOR_LIFE],
            _unrounded(),
        ),
        Question(
            "factor",
            "What is the reduction factor, at the age that the deceased would have been at trial?",
            1,
            FROM_A_TABLE,
            solutions.factor,
            _FACTOR_SLIPS,
        ),
        Question(
            "future",
            "What is the dependency after the trial? Apply the reduction factor before any other.",
            3,
            POUNDS,
            solutions.future_dependency,
            [slips.NO_FACTOR, slips.NO_EARLY_DEATH],
            _unrounded("dependency"),
            leeway=lambda k: k["multiplier"] / 2,
        ),
    ],
)
_MORTALITY = Assignment(
    5,
    "Graduation and projection",
    "lessons 8 and 9",
    "You advise a pension scheme, and are checking its graduation at one age. The graduation is "
    "Gompertz's law, in which the force of mortality at the exact age x is exp(level + slope × x). "
    "Give each rate for every 1,000 lives, and each answer to two places.",
    _roll_mortality,
    {
        "Age last birthday": "{age}",
        "Years lived at that age": "{exposure:,}",
        "Deaths at that age": "{deaths:,}",
        "Gompertz's level": "{level}",
        "Gompertz's slope": "{slope}",
        "Lee-Carter's b at that age": "{b}",
        "The yearly drift of k": "{drift}",
        "Years to project": "{years}",
    },
    [
        Question(
            "crude",
            "From this age alone, what is the maximum likelihood estimate of the force?",
            1,
            TWO_PLACES,
            solutions.crude_rate,
            [slips.INITIAL_EXPOSURE],
        ),
        Question(
            "force",
            "What is the graduated force of mortality, at these members' average age?",
            2,
            TWO_PLACES,
            solutions.gompertz,
            [slips.NO_HALF_YEAR],
        ),
        Question(
            "expected",
            "How many deaths does the graduation expect?",
            1,
            TWO_PLACES,
            solutions.expected_deaths,
            [slips.CRUDE_FOR_GRADUATED],
            # The force may have been kept to more than two places.
            leeway=lambda k: Decimal("0.005") * k["exposure"] / 1_000,
        ),
        Question(
            "z",
            "What is the standardised deviation, z?",
            2,
            TWO_PLACES,
            solutions.deviation,
            [slips.Z_REVERSED, slips.NO_ROOT],
        ),
        Question(
            "chance",
            "If the graduated force is constant over the year, how many of 1,000 lives die in it?",
            2,
            TWO_PLACES,
            solutions.chance_of_dying,
            [slips.FORCE_FOR_CHANCE, slips.CRUDE_FOR_GRADUATED],
        ),
        Question(
            "projected",
            "Project the graduated force by Lee-Carter. What is it at the end of the projection?",
            2,
            TWO_PLACES,
            solutions.projected_force,
            [slips.SIMPLE_FALL, slips.RISING, slips.CRUDE_FOR_GRADUATED],
        ),
    ],
)
_CLAIM = Assignment(
    6,
    "A whole claim",
    "lessons 1 to 4",
    "Before the injury, your claimant was in work and was not disabled. They earned nothing from "
    "the injury to the trial, which is a whole number of years. They are now disabled, and start a "
    "job at lower pay on the day of the trial. They need care from the trial, and more of it after "
    "retirement. Their life has not been shortened. The general damages include their own "
    "interest, and the interim payment earns none.",
    _roll_claim,
    _WHO
    | _TERMS
    | _CAREERS
    | {
        "General damages": "£{general:,}",
        "The court's full rate of interest": "{interest_rate}% a year",
        "Yearly cost of care until retirement": "£{care:,}",
        "Yearly cost of care after retirement": "£{later_care:,}",
        "The claimant's share of the blame": "{fault}%",
        "Interim payment already made": "£{interim:,}",
    },
    [
        Question(
            "past",
            "What is the past loss of earnings?",
            1,
            POUNDS,
            solutions.past_earnings,
            [slips.GROSS_PAY],
        ),
        Question(
            "interest",
            "What is the interest on that loss?",
            2,
            POUNDS,
            solutions.interest,
            [slips.FULL_RATE, slips.ONE_YEAR],
            # A schedule counts the days, and so adds a little for each leap year.
            leeway=lambda k: k["past"] * Decimal("0.00025"),
        ),
        _TO_RETIREMENT,
        _FACTOR,
        _BUT_FOR,
        _RESIDUAL_FACTOR,
        _RESIDUAL,
        Question(
            "future_care",
            "What is the lump sum for care? For the later period, take the multiplier to "
            "retirement from the multiplier for life.",
            3,
            POUNDS,
            solutions.staged_care,
            [slips.CARE_OVERLAPS, slips.WRONG_SEX, slips.AGE_AT_INJURY],
            _unrounded("care", "later_care"),
        ),
        Question(
            "total",
            "What is the whole claim worth, before any deduction?",
            3,
            POUNDS,
            solutions.total,
            [slips.NO_GENERAL_DAMAGES, slips.NO_INTEREST, slips.NO_RESIDUAL],
            leeway=lambda _: Decimal(2),
        ),
        Question(
            "payable",
            "How much must the defendant still pay?",
            3,
            POUNDS,
            solutions.payable,
            [slips.NO_FAULT, slips.SHARE_REVERSED, slips.NO_INTERIM, slips.INTERIM_FIRST],
        ),
    ],
)
ASSIGNMENTS = {each.number: each for each in (_CARE, _EARNINGS, _RATE, _FATAL, _MORTALITY, _CLAIM)}


def chosen_assignments(numbers: Sequence[int]) -> list[Assignment]:
    """Those with these numbers, or all of them if there are no numbers."""
    for number in set(numbers) - ASSIGNMENTS.keys():
        problem = f"There is no assignment {number}. Give a number from 1 to {len(ASSIGNMENTS)}."
        raise InputError("assignment", problem)
    return [each for number, each in ASSIGNMENTS.items() if number in numbers or not numbers]
