"""Lump sum or periodical payments: will the money last?"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import traitlets

from ...analysis.fund.drawdown import Drawdown, chance_text, drawdown
from ...analysis.fund.market import AUTOREGRESSIVE_ONLY, MODELS, TERMS, Market
from ...analysis.fund.paths import INDEXATIONS
from ...core.bases.catalogue import COMPARED, get_basis
from ...core.engine.basis import Basis
from ...core.loss import Loss
from ...core.values.errors import InputError, of_kind
from ...core.values.figures import percent
from ...core.values.rates import read_share
from ...files.text import LARGEST
from ...plots import award_charts
from ...plots.style import Chart
from ...reports.drawdown import DrawdownReport
from ..kit.compared_bases import BASES
from ..kit.downloads import download_of
from ..kit.form import Entries, Field, Groups, Values, defaults
from ..kit.linked import LinkedPage
from ..kit.loss_form import loss_fields
from ..kit.page import View, html, panel, unfinished
from ..kit.whole_loss import IMPLIED, WholeLossForm

# Schedules are loaded only with a case, since they need pandas and one loss does not.
if TYPE_CHECKING:
    from ...schedules.claim import Case, Schedule

_OF_THE_LIFE = ("share_of_normal", "parity_age")
# Enough for a standard error of 0.4 of a point, and quick enough for a slider.
_PATHS = 20_000
_IMPLIED = IMPLIED | {name: {"model": "autoregressive"} for name in AUTOREGRESSIVE_ONLY}


def _typed(market: Market, name: str) -> str:
    value = getattr(market, name)
    return "" if value is None else percent(value).removesuffix("%")


def _term(name: str) -> Field:
    label, usual = f"{TERMS[name][0]} (%)", _typed(Market.autoregressive(), name)
    if name == "volatility":
        advice = "Higher for shares, lower for bonds."
        return Field(name, label, "slider", usual, advice, scale=(0, 25, 1), unit="share")
    advice = "" if usual else "Leave it empty to assume the return that the discount rate implies."
    return Field(name, label, "text", usual, advice, unit="share")


def _stated(case: Case, form: Groups) -> Values:
    """A case's investment assumptions, with the usual ones for any that it leaves out."""
    usual = defaults(form)
    values = {name: usual[name] for name in ("model", "indexation", *TERMS)}
    if stated := case.investment:
        hidden = AUTOREGRESSIVE_ONLY if stated.model == "lognormal" else ()
        values |= {"model": stated.model, "indexation": stated.indexation}
        values |= {n: _typed(stated.market(), n) for n in TERMS if n not in hidden}
    return values


def _form(loss_form: WholeLossForm, bases: Mapping[str, Basis]) -> Groups:
    less_usual = {each.name: each for each in (*loss_fields("start"), *loss_form.less_usual())}
    titles = {key: BASES.get(key, basis.title) for key, basis in bases.items()}
    claim = [
        *loss_fields("age", "sex"),
        less_usual.pop("life"),
        Field("basis", "Mortality", "select", COMPARED[0], options=titles),
        *loss_fields("annual_loss", "end", "rate", annual_loss="50,000"),
        Field("close", "Close the case file", "button"),
    ]
    award = [
        Field(
            "periodical", "Paid periodically (%)", "slider", "0", scale=(0, 100, 5), unit="share"
        ),
        Field("indexation", "Payments follow", "select", "loss", options=INDEXATIONS),
        Field(
            "confidence",
            "Chance of lasting wanted (%)",
            "slider",
            "90",
            scale=(50, 99, 1),
            unit="share",
        ),
    ]
    market = [Field("model", "Model", "radio", "lognormal", options=MODELS), *map(_term, TERMS)]
    groups = [("The claim", claim), ("The award", award), ("Investment (illustrative)", market)]
    return [*groups, ("Less usual", list(less_usual.values()))]


class AwardPage(LinkedPage):
    result = traitlets.Instance(Drawdown, allow_none=True, read_only=True)
    implied = _IMPLIED
    standing = ("nearest_row",)

    def __init__(self, case: Case | None, loss: Loss | None, entries: Mapping[str, object]) -> None:
        if case is not None and loss is not None:
            raise InputError("loss", "Give a case or a loss, and not both.")
        self._loss_form = WholeLossForm(loss, asks_life=True)
        self._bases = {name: get_basis(name) for name in BASES}
        described = self._loss_form.entries()
        if loss and described:
            described["basis"] = (
                loss.basis if self._bases.get(str(loss.basis)) is loss.mortality else "own"
            )
            self._bases[described["basis"]] = loss.mortality
        self._form = _form(self._loss_form, self._bases)
        self._schedule: Schedule | None = None
        self._notices: tuple[str, ...] = ()
        stated = {} if case is None else self._open(case)
        super().__init__(entries, stated, described)

    def form(self) -> Groups:
        return self._form

    def has_file(self) -> bool:
        return self._schedule is not None

    def opening(self) -> Values:
        usual = super().opening()
        return usual | _stated(self._schedule.case, self._form) if self._schedule else usual

    def _whole(self, entries: Entries) -> Values:
        """Back does not close a case, so the history holds only the user's changes to its terms."""
        usual, of_a_case = self.opening(), ("model", "indexation", *TERMS)
        every = super()._whole(entries).items()
        return {name: v for name, v in every if name not in of_a_case or v != usual[name]}

    def _open(self, case: Case) -> Values:
        """Take a case, and give the entries that come with it."""
        from ...schedules.claim import Case, opening_notices

        schedule = of_kind("case", case, Case, "load_case").schedule()
        schedule.drawdown()  # Refuses a case with nothing to simulate.
        self._schedule, self._notices = schedule, opening_notices(case)
        return _stated(case, self._form)

    def _market(self, entries: Entries) -> Market | None:
        entries.show_if(entries["model"] == "autoregressive", *AUTOREGRESSIVE_ONLY)
        terms = {}
        for name in TERMS.keys() - entries.hidden:
            if name != "returns" or entries[name].strip():
                with entries.checking(name):
                    terms[name] = _share(entries, name, *TERMS[name][1:])
        return None if entries.errors else Market(**terms)

    def _own_claim(self, entries: Entries, market: Market | None) -> Drawdown | None:
        loss = self._loss_form.read(entries)
        with entries.checking("periodical"):
            share = _share(entries, "periodical", 0, 1)
        if entries.errors or loss is None or loss.annual_loss is None:
            return None
        places = {name: name for name in ("end", "annual_loss", "periodical", *_OF_THE_LIFE)}
        with entries.checking("age", **places, life_expectancy="life", age_rating="rating"):
            return drawdown(
                loss.on(self._bases[entries["basis"]]),
                periodical=loss.annual_loss * share,
                indexation=entries["indexation"],
                market=market,
                paths=_PATHS,
            )
        return None

    def _simulated(self, entries: Entries, market: Market | None) -> Drawdown | None:
        entries.show_if(self._schedule is not None, "close")
        own = (f.name for _, group in (self._form[0], self._form[-1]) for f in group)
        if entries.show_if(self._schedule is None, "periodical", *set(own) - {"close"}):
            return self._own_claim(entries, market)
        if market is None or self._schedule is None:
            return None
        from ...schedules.case.investment import Investment

        case = self._schedule.case
        stated = case.investment or Investment.model_construct()
        chosen = stated.model_copy(update={"indexation": entries["indexation"]})
        if chosen != case.investment:
            self._schedule = case.model_copy(update={"investment": chosen}).schedule()
        return self._schedule.drawdown(market=market, paths=_PATHS)

    def answer(self, changes: Values, action: str, data: bytes) -> View:
        verb, _, target = action.partition(":")
        refusal = ""
        if verb == "close":
            self._schedule, self._notices = None, ()
        elif verb == "open":
            from ...schedules.casefile import read_case

            try:
                self.values |= self._open(read_case(target, data))
            except InputError as error:
                refusal = str(error)
        entries, confidence = Entries(self.values), 0.0
        with entries.checking("confidence"):
            confidence = _share(entries, "confidence", 0.01, 0.999)
        result = self._simulated(entries, self._market(entries))
        toolbar = html(
            "award_toolbar.html", ready=result is not None, served=self.served, largest=LARGEST
        )
        if result is None:
            return unfinished(self._form, entries, toolbar, refusal)

        chance = result.chance_of_running_out
        report = DrawdownReport(result, confidence, self._schedule)
        headline = html(
            "award.html",
            result=result,
            chance=chance,
            in_100=f"{chance.value * 100:.0f}",
            chance_text=chance_text(chance),
            needed=result.confidence_table([confidence]).rows[0],
            title=self._schedule and self._schedule.case.title,
            refusal=refusal,
            notices=self._notices,
        )

        def later() -> tuple[str, list[Chart]]:
            return "", [award_charts.fan(result), award_charts.running_out(result)]

        return View(
            self._form,
            entries,
            headline,
            f"Chance that the money runs out: {chance.value:.0%}",
            toolbar,
            later=later,
            last=lambda: panel("The figures", report.details(1)),
            download=download_of(action, "will-the-money-last", report.document),
            result=result,
        )


def _share(entries: Entries, name: str, low: float, high: float) -> float:
    return read_share(name, f"{entries[name].strip().removesuffix('%')}%", low, high, hint=False)
