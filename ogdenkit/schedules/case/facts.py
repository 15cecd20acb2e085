"""The facts of a case: everything but its heads and scenarios."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, PlainSerializer, PlainValidator, model_validator

from ...core.bases.catalogue import BY_YEAR, basis_titles, get_basis
from ...core.bases.ogden import USUAL_EDITION
from ...core.engine.basis import Basis
from ...core.values.dates import as_date, written, written_age
from ...core.values.errors import InputError, quoted
from ...core.values.inputs import FOR_LIFE
from ...core.values.money import currency_sign, read_currency
from ...core.working.formula import Formula
from ...law.dependants import FULL_AGE
from ...law.discount_rates import jurisdiction_names
from ...law.jurisdictions import (
    USUAL_JURISDICTION,
    Jurisdiction,
    find_jurisdiction,
    read_jurisdiction,
)
from ...law.tax import read_tax_year, tax_years
from ...schema.fields import (
    AnyRate,
    Day,
    FactError,
    Kind,
    Model,
    Money,
    Name,
    Options,
    Portion,
    Prose,
    Share,
    Tick,
    one_of,
    wrong,
)
from .attachments import basis_key, grid_key
from .counter_answers import Claimed
from .hourly_rates import HourlyRate
from .indices import Index
from .investment import Investment
from .people import Claimant, Deceased, Dependant
from .settlement import SIDES, Settlement

NIL = Share(Decimal())


# A named file is text that also holds the file's contents, which pydantic must not strip.
_AS_IS = PlainSerializer(lambda name: name, return_type=Any)
BasisName = Annotated[str, PlainValidator(basis_key), _AS_IS, Options(basis_titles)]


def _day_of_year(value: object) -> str:
    try:
        # In a common year, so that it comes round every year.
        day = as_date("", f"{value} 2025")
    except InputError:
        raise InputError(
            "", f"{quoted(value)} is not a day of each year, like 15 December."
        ) from None
    return f"{day.day} {day:%B}"


DayOfYear = Annotated[str, PlainValidator(_day_of_year), Kind("day and month")]

ANNEXES = {"workings": "Workings", "joint-lives": "Joint lives", "simulation": "Simulation"}
_SIGNERS = {
    "party": "The party",
    "litigation-friend": "The litigation friend",
    "legal-representative": "The legal representative",
}
_DEFENDANTS_WORDS = {
    "Schedule of loss": "Counter-schedule of loss",
    "Total claimed": "Total allowed",
    "Sum claimed": "Sum allowed",
    "As claimed": "As allowed",
    "claimed": "allowed",
}
_CREDITS = {
    "usual": "At the rate that the loss carries",
    "full": "At the full rate",
    "none": "None",
}
_AGAINST = {
    "past": "Past losses first",
    "general": "General damages first",
    "future": "Future loss",
}


class Interest(Model):
    rate: Portion | None = Field(
        None,
        title="Full rate on past losses",
        description="Leave it empty for the special account rate, or in Scotland the judicial "
        "rate.",
    )
    general_rate: Portion | None = Field(
        None,
        title="Rate on general damages",
        description="Leave it empty for 2% in England and Wales. Elsewhere, you must give it.",
    )
    as_at: Day | None = Field(
        None,
        title="Special account rates as at",
        description="Later changes are ignored.",
    )
    until: Day | None = Field(
        None, title="Interest stops on", description="Leave it empty if it runs to the trial."
    )
    rounded: Tick = Field(
        True,
        title="Round each rate to two places",
        description="So 7.3677605% is claimed as 7.37%.",
    )
    interim_credit: Annotated[str, *one_of(_CREDITS)] = Field(
        "usual", title="Interest credited on interim payments"
    )


class InterimPayment(Model):
    amount: Money = Field(title="Interim payment")
    date: Day | None = Field(None, title="Date paid", description="Interest stops on it from then.")
    against: Annotated[str, *one_of(_AGAINST)] = Field("past", title="Goes to")


class Deductions(Model):
    contributory_negligence: Portion = Field(
        NIL, title="Contributory negligence", description="Like 25% or 1/3."
    )
    earnings_benefits: Money = Field(Decimal(), title="Recoverable benefits: earnings")
    care_benefits: Money = Field(Decimal(), title="Recoverable benefits: care")
    mobility_benefits: Money = Field(Decimal(), title="Recoverable benefits: mobility")
    benefits_from: Day | None = Field(
        None,
        title="First claim for benefit",
        description="For a disease. Leave it empty if the relevant period runs from the injury.",
    )
    lump_sum_benefit: Money = Field(
        Decimal(),
        title="Lump sum under the 1979 Act or 2008 scheme",
        description="For a dust disease or mesothelioma.",
    )
    interim_payments: tuple[InterimPayment, ...] = Field(
        (), title="Interim payment", max_length=100
    )

    def after_fault(self, loss: Formula) -> Formula:
        fault = self.contributory_negligence
        return loss * fault.rest().formula() if fault else loss


class Facts(Model):
    title: Name = Field("Schedule of loss", title="Title")
    side: Annotated[str, *one_of(SIDES)] = Field("claimant", title="Drafted for")
    trial_date: Day = Field(title="Date of trial", description="Or of assessment. Day first.")
    injury_date: Day | None = Field(
        None,
        title="Date of injury",
        description="Needed for interest. In a fatal claim, if not the death.",
    )
    service_date: Day | None = Field(
        None,
        title="Date of service",
        description="Interest on general damages runs from it, and waits for it.",
    )
    jurisdiction: Annotated[
        Name,
        AfterValidator(read_jurisdiction),
        Options(lambda: {name: name for name in [*jurisdiction_names(), "Other"]}),
    ] = Field(USUAL_JURISDICTION, title="Jurisdiction")
    rate: AnyRate | None = Field(
        None,
        title="Discount rate",
        description="Like 0.5%, or “stepped: 0.5% to 20 years, then 1.8%”. Leave it empty for the "
        "rate in force at trial.",
    )
    basis: BasisName = Field(
        USUAL_EDITION, title="Mortality", description="Or the name of a file of your own."
    )
    but_for_basis: BasisName | None = Field(
        None,
        title="Mortality but for the injury",
        description="Only if the table above is an expert’s, for the injured life alone.",
    )
    grid: Annotated[str, PlainValidator(grid_key), _AS_IS, Kind("file name")] | None = Field(
        None, title="Grid of multipliers", description="A published grid’s file, if you own one."
    )
    currency: Annotated[str, PlainValidator(read_currency), Kind("text")] = Field(
        "GBP", title="Currency", description="A code like GBP or SGD."
    )
    tax_year: (
        Annotated[
            str,
            PlainValidator(lambda text: read_tax_year("", text)),
            Options(lambda: {year: year for year in tax_years()}),
        ]
        | None
    ) = Field(None, title="Tax year", description="Leave it empty for the year of the trial.")
    payments_due: DayOfYear | None = Field(
        None,
        title="Periodical payments are due on",
        description="Usually 15 December, with a part year first. Leave it empty if they are due "
        "on each anniversary of the trial.",
    )
    last_payment_repaid: Tick = Field(
        True,
        title="The unused part of the last periodical payment is repaid",
        description="If not, the capital value is that of yearly payments in advance.",
    )
    employment_allowance: Tick = Field(
        True,
        title="Take the Employment Allowance off paid care",
        description="Someone who employs their own carers can claim it.",
    )
    court: Name = Field("", title="Court")
    claim_number: Name = Field("", title="Claim number")
    defendant: Name = Field("", title="Defendant", description="Put a semicolon between several.")
    litigation_friend: Name = Field("", title="Litigation friend")
    signed_by: Annotated[str, *one_of(_SIGNERS)] | None = Field(
        None,
        title="Statement of truth signed by",
        description="Leave it empty for the party or their litigation friend.",
    )
    annexes: Annotated[tuple[Annotated[str, *one_of(ANNEXES)], ...], Kind("names of annexes")] = (
        Field((), title="Annexes to serve")
    )
    narrative: Prose = Field(
        "",
        title="Introduction",
        description="A blank line starts a paragraph, “- ” a list, and *stars* mark italics.",
    )
    evidence: Prose = Field("", title="Evidence", description="Reports and pages of the bundle.")
    notes: Prose = Field("", title="Drafter’s notes", description="Privileged, and never served.")
    claimant: Claimant | None = Field(None, title="Claimant", description="In an injury claim.")
    deceased: Deceased | None = Field(None, title="Deceased", description="In a fatal claim.")
    dependants: tuple[Dependant, ...] = Field((), title="Dependant", max_length=30)
    interest: Interest = Field(Interest.model_construct(), title="Interest")
    deductions: Deductions = Field(Deductions.model_construct(), title="Deductions")
    hourly_rates: tuple[HourlyRate, ...] = Field((), title="Hourly rate", max_length=2_000)
    indices: tuple[Index, ...] = Field((), title="Index", max_length=30)
    investment: Investment | None = Field(None, title="Simulation of the lump sum")
    settlement: Settlement = Field(Settlement.model_construct(), title="Settlement")
    claimed: Claimed | None = Field(None, title="The claim that is answered")

    @property
    def subject(self) -> Claimant | Deceased:
        """The person whose ages the heads are given in."""
        person = self.claimant or self.deceased
        assert person is not None
        return person

    def word(self, ours: str) -> str:
        """One of our words, as this case's court says it."""
        return self.rules().word(
            _DEFENDANTS_WORDS.get(ours, ours) if self.side == "defendant" else ours
        )

    def party(self, side: str = "") -> str:
        """What the court calls one side, or else the side that this case is for."""
        return str(getattr(self.rules(), side or self.side))

    def rules(self) -> Jurisdiction:
        return find_jurisdiction(self.jurisdiction)

    def _basis(self, name: str) -> Basis:
        try:
            return get_basis(name, trial_year=self.trial_date.year if name in BY_YEAR else None)
        except InputError as error:
            raise FactError("trial_date", f"{name} does not reach it. {error.problem}") from None

    def mortality(self) -> Basis:
        return self._basis(self.basis)

    def normal_mortality(self) -> Basis:
        """That of a normal life, which the case's own basis is unless it is for the injury."""
        return self._basis(self.but_for_basis or self.basis)

    @property
    def sign(self) -> str:
        """The currency's sign, for a column's heading."""
        return currency_sign(self.currency).strip()

    @property
    def is_for_a_child(self) -> bool:
        return self.claimant is not None and self.claimant.age_on(self.trial_date) < FULL_AGE

    @property
    def acts_by_friend(self) -> bool:
        return bool(self.litigation_friend) or self.is_for_a_child

    @property
    def role(self) -> str:
        return "deceased" if self.deceased else "claimant"

    @property
    def died(self) -> date | None:
        return self.deceased.date_of_death if self.deceased else None

    @model_validator(mode="after")
    def _one_subject(self) -> Self:
        if self.claimant is None and self.deceased is None:
            raise wrong("claimant", "This is needed. Fill it in.")
        if self.claimant and self.deceased:
            raise wrong("claimant", "A case has a claimant or a deceased, and not both.")
        if self.deceased and self.but_for_basis:
            raise wrong("but_for_basis", "Only an injury claim has two lives. Clear it.")
        if self.claimant and self.dependants:
            raise wrong("dependants", "Only a fatal claim has them. Give a deceased.")
        for number, person in enumerate(self.dependants, 1):
            born = person.date_of_birth
            if born and not (
                born <= self.trial_date and person.age_on(self.trial_date) <= FOR_LIFE
            ):
                raise wrong(
                    f"dependants[{number}].date_of_birth",
                    f"It is not in the {FOR_LIFE} years up to the trial. Check it.",
                )
        return self

    @model_validator(mode="after")
    def _one_rate_a_day(self) -> Self:
        seen = set()
        for number, each in enumerate(self.hourly_rates, 1):
            if (key := (each.name.casefold(), each.start)) in seen:
                raise wrong(f"hourly_rates[{number}].start", "That day has a rate. Keep one.")
            seen.add(key)
        return self

    @model_validator(mode="after")
    def _dates_in_order(self) -> Self:
        born, trial = self.subject.date_of_birth, self.trial_date
        if born and trial < born:
            raise wrong("trial_date", f"It is before the birth, on {written(born)}. Check both.")
        if born and written_age(born, trial) > FOR_LIFE:
            raise wrong(
                f"{self.role}.date_of_birth", f"That is over {FOR_LIFE} years ago. Check it."
            )
        days = {"injury_date": self.injury_date, "service_date": self.service_date}
        days["interest.until"] = self.interest.until
        for key, day in (days | {"deceased.date_of_death": self.died}).items():
            if day and day > trial:
                raise wrong(key, f"It is after the trial, on {written(trial)}. Check both.")
        if self.died and self.injury_date and self.died < self.injury_date:
            raise wrong("injury_date", "It is after the death. Check both.")
        if self.deceased and self.deceased.age_on(trial) > FOR_LIFE:
            raise wrong("deceased.date_of_death", f"They would be over {FOR_LIFE}. Check it.")
        if self.injury_date and self.service_date and self.service_date < self.injury_date:
            raise wrong("service_date", "It is before the injury. Check both.")
        if born and self.injury_date and (born - self.injury_date).days > 300:
            raise wrong(
                "injury_date", f"It is long before the birth, on {written(born)}. Check both."
            )
        return self
