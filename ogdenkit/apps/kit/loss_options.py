"""The entries for a shortened life, dual rates, and payments every few years."""

from dataclasses import replace
from typing import Any

from ...core.engine.discount import Discount, with_long_term
from ...core.engine.impairment import IMPAIRMENTS, USUAL_PARITY_AGE
from ...core.engine.payments import Payments
from ...core.loss import Loss
from ...core.ogden.shortened_life import (
    DECLINING,
    FIGURE_LIMITS,
    LIFE_FIGURES,
    LIFE_METHODS,
    PARITY_AGES,
    RATED,
    USUAL_LIFE_METHOD,
)
from ...core.values.inputs import FOR_LIFE
from ...core.values.rates import from_percent
from .form import Entries, Field, Values

_NORMAL = "normal"
# The choice that keeps a rate or payments from Python, where the form could not describe them.
_GIVEN = "given"
_LIVES = {**LIFE_METHODS, RATED: "An age rating"}
# A doctor's own figures: the label, an example, and what it is a part of.
_FIGURES = {
    "relative_risk": ("Or relative risk", "4", 1),
    "excess_death_rate": ("Or excess death rate (% a year)", "2", 100),
    "share_of_normal": ("Or share of normal (%)", "60", 100),
}
_RATES = {
    "flat": "One rate",
    "stepped": "Two, stepped",
    "switched": "Two, switched",
    "blended": "Two, blended",
}
_DUAL = {
    "stepped": "A loss that ends within these years takes the short-term rate throughout.",
    "switched": "A payment within these years takes the short-term rate, all the way from trial.",
    "blended": "Every payment takes the short-term rate for these years.",
}
_PAID = {"continuously": "Continuously", "every": "Every few years"}
_CERTAIN = "Otherwise each is certain, up to the expected age at death."

_EVERY = 0.25, 100
# How dual rates combine is left for the caller to say, as the three ways differ widely.
IMPLIED: dict[str, Values] = {
    "life": {"life_method": USUAL_LIFE_METHOD},
    "rating": {"life_method": RATED},
    "parity_age": {"life_method": DECLINING},
    **{key: {"life_method": ways[0]} for key, ways in LIFE_FIGURES.items() if not ways[1:]},
    "every": {"paid": "every"},
}


class LossOptions:
    """`given` is the loss that the page opened on, if any.

    With `asks_life`, the life expectancy is always on show, and a normal life leaves it empty.
    """

    def __init__(self, given: Loss | None, asks_life: bool = False) -> None:
        self._asks_life = asks_life
        rate, paid = (given.rate, given.payments) if given else (None, None)
        dual = isinstance(rate, Discount) and rate.kind in _DUAL and len(rate.rates) == 2
        self._rate = rate if isinstance(rate, Discount) and not dual else None
        plain = paid is not None and paid.kind == "every" and _EVERY[0] <= paid.gap <= _EVERY[1]
        # The form's certain payments always stop at the expected death.
        if given and paid and given.end and not (paid.mortality or paid.stop_at_death):
            plain = False
        self._paid = None if plain else paid

    def fields(self) -> list[Field]:
        lives = _LIVES if self._asks_life else {_NORMAL: "Normal"} | _LIVES
        rates = _RATES | ({_GIVEN: self._rate.description.capitalize()} if self._rate else {})
        paid = _PAID | ({_GIVEN: self._paid.description} if self._paid else {})
        life = Field(
            "life", "Life expectancy", "text", help="Years from trial (paragraphs 16 and 17)."
        )
        if self._asks_life:
            life = replace(life, help="Years to live. Leave it empty if it is normal.")
        return [
            Field("life_method", "Length of life", "select", next(iter(lives)), options=lives),
            life,
            *(
                Field(key, label, "text", help="A doctor’s own figure, in place of the years.")
                for key, (label, *_) in _FIGURES.items()
            ),
            Field(
                "parity_age",
                "Risk is normal by age",
                "text",
                f"{USUAL_PARITY_AGE:g}",
                "An assumption.",
            ),
            Field("rating", "Years older", "text", help="Negative for younger (paragraph 15)."),
            Field("rates", "Rates", "select", "flat", options=rates),
            Field("short_rate", "Short-term rate (%)", "text", unit="rate"),
            Field("short_years", "For the first (years)", "text"),
            Field("paid", "The loss is paid", "select", "continuously", options=paid),
            Field(
                "every",
                "Years between payments",
                "text",
                help="The first is at the start of the loss.",
            ),
            Field("risk_of_death", "Allow for death before each", "check", False, _CERTAIN),
        ]

    def entries(self, loss: Loss) -> Values:
        """The entries that describe these parts of the loss that was given."""
        found: Values = {}
        if life := loss.short_life:
            key = "rating" if life.method == RATED else "life"
            found["life_method"], figure = life.method, life.figure
            if life.direct:
                key = IMPAIRMENTS[life.method].key
                figure = round(figure * _FIGURES[key][-1], 9)
            found[key] = figure
            if life.method == DECLINING:
                found["parity_age"] = life.parity_age
        if self._rate:
            found["rates"] = _GIVEN
        elif isinstance(rate := loss.rate, Discount):
            found |= {"rates": rate.kind, "short_rate": rate.rates[0], "short_years": rate.after[0]}
        if self._paid:
            found["paid"] = _GIVEN
        elif paid := loss.payments:
            found |= {"paid": "every", "every": paid.gap, "risk_of_death": paid.mortality}
        return found

    def read(self, entries: Entries, rate: float | None) -> dict[str, Any]:
        """As keys of a `Loss`. `rate` is the one that was entered as the discount rate."""
        return self._life(entries) | {
            "rate": self._discount(entries, rate),
            "payments": self._payments(entries),
        }

    def _life(self, entries: Entries) -> dict[str, Any]:
        method = entries["life_method"]
        stated = entries.show_if(method not in (_NORMAL, RATED), "life")
        shown = [k for k, ways in LIFE_FIGURES.items() if entries.show_if(method in ways, k)]
        found: dict[str, Any] = {"life_method": method}
        if entries.show_if(method == DECLINING, "parity_age"):
            found["parity_age"] = entries.number("parity_age", *PARITY_AGES, "100")
        for key in (key for key in shown if entries[key].strip()):
            (_, example, whole), (least, most) = _FIGURES[key], FIGURE_LIMITS[key]
            if entries["life"].strip():
                entries.errors[key] = "Give this or “Life expectancy”, and not both."
                return {}
            figure = entries.number(key, least * whole, most * whole, example)
            return {} if figure is None else found | {key: figure / whole}
        if entries.show_if(method == RATED, "rating"):
            return {"age_rating": entries.number("rating", -100, 100, "5")}
        if stated and self._asks_life and not entries["life"].strip():
            entries.hints["life_method"] = "This is not used, because the life is normal."
            return {}
        if not stated:
            return {}
        return found | {"life_expectancy": entries.number("life", 0, FOR_LIFE, "20")}

    def _discount(self, entries: Entries, rate: float | None) -> float | Discount | None:
        kind = entries["rates"]
        if kind != "flat":
            entries.hints["rates"] = (
                f"{_DUAL.get(kind, '')} “Discount rate” is the long-term one.".strip()
            )
        if entries.show_if(kind in _DUAL, "short_rate", "short_years"):
            years = entries.number("short_years", 0.01, FOR_LIFE, "20")
            with entries.checking("short_rate"):
                short = from_percent("short_rate", entries["short_rate"])
                if years is not None and rate is not None:
                    dual: Discount = getattr(Discount, kind)(short, rate, after=years)
                    return dual
        elif kind == _GIVEN and self._rate and rate is not None:
            with entries.checking("rate"):
                return with_long_term(self._rate, rate)
        return rate

    def _payments(self, entries: Entries) -> Payments | None:
        if not entries.show_if(entries["paid"] == "every", "every", "risk_of_death"):
            return self._paid if entries["paid"] == _GIVEN else None
        entries.hints["annual_loss"] = "The sum paid each time, in today’s money."
        if (years := entries.number("every", *_EVERY, "5")) is None:
            return None
        return Payments.every(years, mortality=entries["risk_of_death"], stop_at_death=True)
