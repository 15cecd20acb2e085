"""Will the money last? The answers that a simulation gives."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import astuple, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...core.engine.basis import Basis
from ...core.engine.discount import Discount, described, rate_assumed
from ...core.engine.joint import Life
from ...core.engine.payments import cash_flows
from ...core.engine.present_value import last_payment, present_value
from ...core.engine.roots import root
from ...core.loss import Loss, as_loss
from ...core.ogden.lump_sum import LARGEST_LOSS
from ...core.values.errors import InputError, NotCoveredError
from ...core.values.figures import percent
from ...core.values.inputs import SEXES, Array, choice, number, whole
from ...core.values.rates import HIGHEST, LOWEST, read_share
from ...core.working.blocks import Block, Bullets, Document, Heading, Paragraph, Table
from ...core.working.rendering import Report
from .estimate import Estimate, mean, quantile
from .market import Market
from .paths import FAN, INDEXATIONS, Outcome, Outgoing, Plan, simulate

if TYPE_CHECKING:
    import pandas as pd


PATHS, FEWEST_PATHS, MOST_PATHS = 100_000, 1_000, 2_000_000
SPREAD_BY_LOADING = "The date of death is spread about the life expectancy by a loading."
TITLE = "Will the money last?"
CONFIDENCES = (0.5, 0.75, 0.9, 0.95)
MIXES = (0, 0.25, 0.5, 0.75, 1)
_FEWEST_FAILURES, _UNIT = 20, 100
_NOTES = (
    "Each ± is one standard error of the simulation. It says nothing of whether the assumptions "
    "are right. They are not a forecast, and this is not financial advice.",
    "Sums are in today’s money. Spending meets the loss in full until the fund is empty, and "
    "does not adapt. State benefits and other means are left out.",
    "A surplus or shortfall is the award less the least sum that would have lasted that life, "
    "at the returns that it met.",
)


def worth(life: Life, needs: Sequence[Outgoing], rate: float) -> float:
    """The value of some future needs by multipliers, at a discount rate."""
    start, end, amount = np.array(needs, dtype=float).reshape(-1, 3).T
    kind = life.basis.life
    once = kind.survival(life.age, life.sex, start) * (1 + rate) ** -start
    each = np.where(start == end, once, kind.annuity(life.age, life.sex, rate, start, end))
    return float(amount @ each)


class Drawdown(Report):
    """The simulated lives of one award. Get one from `drawdown`, or from a schedule.

    It prints as a report, and `export` writes it to a file.

    Attributes
    ----------
    award : float
        The lump sum that is invested.
    chance_of_running_out : Estimate
        The chance that the fund is emptied while the claimant is alive and in need.
    age_at_running_out : Estimate or None
        The median age at which that happens, if it happens in enough lives.
    present_value, shortfall : Estimate
        The mean value of the spending, and the mean sum that is lacking.
    loss : Loss or None
        What was simulated, unless that was a schedule.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> result = ok.drawdown(60, "male", "0.5%", 50_000, paths=1_000)
    >>> 0.4 < result.chance_of_running_out.value < 0.7
    True
    """

    def __init__(
        self, plan: Plan, sign: str = "£", notes: Sequence[str] = (), loss: Loss | None = None
    ) -> None:
        self.plan, self.sign, self._notes, self.loss = plan, sign, tuple(notes), loss

    @cached_property
    def _outcome(self) -> Outcome:
        return simulate(self.plan)

    @property
    def award(self) -> float:
        """The lump sum that is invested."""
        return self.plan.award

    @property
    def chance_of_running_out(self) -> Estimate:
        """The chance that the fund is emptied while the claimant is alive and still in need."""
        return mean(np.isfinite(self._outcome.ran_out))

    @property
    def age_at_running_out(self) -> Estimate | None:
        """The median age at which the fund is emptied. None if that happens in too few lives."""
        ages = self._ages_at_running_out()
        return quantile(ages, 0.5) if ages.size >= _FEWEST_FAILURES else None

    def _ages_at_running_out(self) -> Array:
        years = self._outcome.ran_out
        ages: Array = self.plan.life.age + years[np.isfinite(years)]
        return ages

    @property
    def present_value(self) -> Estimate:
        """The mean value of all that the fund is asked for, at the returns that each life met."""
        return mean(self._outcome.spent)

    @property
    def shortfall(self) -> Estimate:
        """The mean sum by which the award falls short, counting a surplus as nil."""
        return mean(np.maximum(self._outcome.needed - self.award, 0))

    def _surpluses(self, levels: Iterable[float]) -> list[Estimate]:
        return [quantile(self.award - self._outcome.needed, level) for level in levels]

    def compensation(self, levels: Iterable[float | str] = FAN) -> pd.DataFrame:
        """Give quantiles of the award less the least sum that would have lasted.

        Parameters
        ----------
        levels : list of float or str, optional
            Left out, they are 5%, 25%, 50%, 75% and 95%.

        Returns
        -------
        pandas.DataFrame
            The `surplus` at each level, with its standard `error`.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> result = ok.drawdown(60, "male", "0.5%", 50_000, paths=1_000)
        >>> (result.compensation(["5%", "95%"])["surplus"] > 0).tolist()
        [False, True]
        """
        import pandas as pd

        chosen = [read_share("levels", level, 0.001, 0.999) for level in levels]
        rows = [vars(each) for each in self._surpluses(chosen)]
        frame = pd.DataFrame(rows, pd.Index(chosen, name="level"), ["value", "error"])
        return frame.rename(columns={"value": "surplus"})

    def award_for(self, confidence: float | str) -> Estimate:
        """Give the lump sum that lasts with a stated chance.

        Parameters
        ----------
        confidence : float or str
            The chance of lasting, such as "90%".

        Returns
        -------
        Estimate

        Examples
        --------
        >>> import ogdenkit as ok
        >>> result = ok.drawdown(60, "male", "0.5%", 50_000, paths=1_000)
        >>> result.award_for("90%").value > result.award
        True
        """
        return quantile(self._outcome.needed, read_share("confidence", confidence, 0.01, 0.999))

    def rate_for(self, confidence: float | str) -> Estimate:
        """Give the discount rate whose lump sum lasts with a stated chance.

        Parameters
        ----------
        confidence : float or str
            The chance of lasting, such as "90%".

        Returns
        -------
        Estimate

        Examples
        --------
        >>> import ogdenkit as ok
        >>> result = ok.drawdown(60, "male", "0.5%", 50_000, paths=1_000)
        >>> result.rate_for("90%").value < 0.005
        True
        """
        plan, target = self.plan, self.award_for(confidence)

        def gap(rate: float) -> float:
            due = worth(plan.life, plan.needs, rate) - worth(plan.life, plan.income, rate)
            return due - target.value

        if gap(LOWEST) * gap(HIGHEST) >= 0:
            raise NotCoveredError("confidence", "No discount rate from -5% to 15% gives that sum.")
        rate = root(gap, LOWEST, HIGHEST)
        return Estimate(rate, target.error * 2e-6 / abs(gap(rate + 1e-6) - gap(rate - 1e-6)))

    def fan(self) -> pd.DataFrame:
        """Give the spread of the fund at each age.

        Returns
        -------
        pandas.DataFrame
            By age, the chance of being `alive`, the chance of having `run_out` if so, and the
            fund's quantiles.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> result = ok.drawdown(60, "male", "0.5%", 50_000, paths=1_000)
        >>> result.fan().columns.tolist()
        ['alive', 'run_out', '5%', '25%', '50%', '75%', '95%']
        """
        import pandas as pd

        return pd.DataFrame(self.fan_columns()).set_index("age")

    def fan_columns(self) -> dict[str, Array]:
        names = ["alive", "run_out", *map(percent, FAN)]
        rows = self._outcome.fan.reshape(-1, len(names))
        ages = self.plan.life.age + np.arange(len(rows), dtype=float)
        return {"age": ages, **dict(zip(names, rows.T, strict=True))}

    def mixes(self, shares: Iterable[float | str] = MIXES) -> pd.DataFrame:
        """Simulate the same lives and returns, with part of the loss paid periodically.

        Parameters
        ----------
        shares : list of float or str, optional
            The shares to pay periodically. Left out, they run from nil to all by quarters.

        Returns
        -------
        pandas.DataFrame
            For each share, the `lump_sum`, the `chance` of running out and the mean `shortfall`,
            with standard errors.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> result = ok.drawdown(60, "male", "0.5%", 50_000, paths=1_000)
        >>> float(result.mixes([1])["chance"].iloc[0])
        0.0
        """
        import pandas as pd

        mixes = self._mixes([read_share("shares", each, 0, 1) for each in shares])
        rows = {
            share: [m.award, *astuple(m.chance_of_running_out), *astuple(m.shortfall)]
            for share, m in mixes.items()
        }
        columns = ["lump_sum", "chance", "chance_error", "shortfall", "shortfall_error"]
        return pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("periodical")

    def _mixes(self, shares: Iterable[float]) -> dict[float, Drawdown]:
        plan, found = self.plan, {}
        yearly = [need for need in plan.needs if need.end > need.start]
        whole_loss = worth(plan.life, plan.needs, plan.rate)
        all_told = plan.award + worth(plan.life, plan.income, plan.rate)
        for share in shares:
            # If only a share of the loss is awarded, every mix covers that same share.
            paid = share * min(plan.share_awarded, 1)
            income = [need._replace(amount=need.amount * paid) for need in yearly]
            taken = worth(plan.life, income, plan.rate) / (whole_loss * plan.share_awarded or 1)
            mix = Drawdown(replace(plan, income=income, award=max(all_told * (1 - taken), 0)))
            mix._outcome = simulate(mix.plan, with_fan=False)
            found[share] = mix
        return found

    def assumptions(self) -> dict[str, str]:
        """Give what the simulation assumes, in words.

        Returns
        -------
        dict

        Examples
        --------
        >>> import ogdenkit as ok
        >>> ok.drawdown(60, "male", "0.5%", 50_000, paths=1_000).assumptions()["Model"]
        'Lognormal'
        """
        plan = self.plan
        basis, age, sex = plan.life
        loss = self.loss
        return {
            **({"The loss": f"{loss}. {loss.paid()}", **dict(loss.summary_rows())} if loss else {}),
            "Life": f"{SEXES[sex].capitalize()}, aged {age:g}, on {basis.title}",
            "Discount rate": percent(plan.rate),
            **plan.market.described(plan.rate),
            "Periodical payments follow": INDEXATIONS[plan.indexation],
            "Simulation": f"{plan.paths:,} lifetimes, from seed {plan.seed}",
        }

    def written(self, value: float, error: float | None = None) -> str:
        text = f"{'-' if round(value) < 0 else ''}{self.sign}{abs(value):,.0f}"
        return text if error is None else f"{text} ± {error:,.0f}"

    def findings_table(self) -> Table:
        age, chance = self.age_at_running_out, self.chance_of_running_out
        rows = [("Lump sum invested", self.written(self.award))]
        if income := sum(n.amount for n in self.plan.income if n.start == 0):
            rows.append(("Periodical payments at first, a year", self.written(income)))
        rows += [
            ("Chance that it runs out in the claimant’s lifetime", chance_text(chance)),
            (
                "Median age at which it does",
                f"{age.value:.1f} ± {age.error:.1f}" if age else "Too few lives to say",
            ),
            ("Mean shortfall, counting a surplus as nil", self.written(**vars(self.shortfall))),
        ]
        return Table((), rows, (65, 35), (1,))

    def confidence_table(self, levels: Iterable[float] = CONFIDENCES) -> Table:
        rows = []
        for level in levels:
            try:
                found = self.rate_for(level)
                rate = f"{found.value:.2%} ± {found.error * 100:.2f}"
            except NotCoveredError:
                rate = "None from -5% to 15%"
            rows.append((percent(level), self.written(**vars(self.award_for(level))), rate))
        head = ("Chance of lasting", "Lump sum needed", "Discount rate that gives it")
        return Table(head, rows, (26, 38, 36), (1, 2))

    def _spread(self) -> Table:
        rows = [
            (
                f"{percent(level)} of lives do worse than",
                self.written(surplus, error),
                f"{surplus / self.award:+.1%} ± {error / self.award * 100:.1f}"
                if self.award >= 1
                else "",
            )
            for level, (surplus, error) in zip(FAN, map(astuple, self._surpluses(FAN)), strict=True)
        ]
        return Table(
            ("Outcome", "Surplus or shortfall", "Of the award"), rows, (38, 38, 24), (1, 2)
        )

    def _mixed(self) -> Table:
        rows = [
            (
                percent(share),
                self.written(mix.award),
                chance_text(mix.chance_of_running_out),
                self.written(**vars(mix.shortfall)),
            )
            for share, mix in self._mixes(MIXES).items()
        ]
        head = ("Paid periodically", "Lump sum", "Chance that it runs out", "Mean shortfall")
        return Table(head, rows, (22, 22, 28, 28), (1, 2, 3))

    def details(self, level: int, confidences: Iterable[float] = CONFIDENCES) -> list[Block]:
        return [
            Heading("The award needed", level),
            self.confidence_table(confidences),
            Heading("Over- and under-compensation", level),
            self._spread(),
            Heading("A mix of lump sum and periodical payments", level),
            self._mixed(),
            Paragraph(
                "Payments shrink the fund and the call on it alike, so it may run out as often. "
                "What changes is how much is lost when it does."
            ),
        ]

    def basis_blocks(self, level: int) -> list[Block]:
        return [
            Heading("What the simulation assumes", level),
            Table((), list(self.assumptions().items()), (50, 50)),
            Bullets((*self._notes, *_NOTES, *self.plan.life.basis.notes)),
        ]

    def rests_on(self) -> list[tuple[str, str]]:
        plan = self.plan
        market = "; ".join(f"{k}: {v}" for k, v in plan.market.described(plan.rate).items())
        own = self.loss.rests_on() if self.loss else [rate_assumed(plan.rate)]
        return [*own, plan.life.basis.assumed(), ("Investment", f"{market}.")]

    def document(self) -> Document:
        blocks = [self.findings_table(), *self.details(3), *self.basis_blocks(3)]
        return Document(TITLE, blocks)


def chance_text(chance: Estimate) -> str:
    return f"{chance.value:.1%} ± {chance.error * 100:.1f}"


def read_run(
    market: Market | None, indexation: str, paths: int, seed: int
) -> tuple[Market, str, int, int]:
    if market is not None and not isinstance(market, Market):
        raise InputError("market", "Give Market.lognormal(...) or Market.autoregressive(...).")
    return (
        market or Market(),
        choice("indexation", indexation, INDEXATIONS),
        whole("paths", paths, FEWEST_PATHS, MOST_PATHS),
        whole("seed", seed, 0, 2**32),
    )


def _life(loss: Loss, notes: list[str]) -> Life:
    if loss.life_method == "fixed-term":
        # A fixed term would hide the very risk that is being measured.
        loss = loss.replace(life_method="loading")
        notes.append(SPREAD_BY_LOADING)
    terms = loss.terms
    return Life(terms.basis, terms.age, terms.sex)


def _needs(loss: Loss, life: Life, amount: float, notes: list[str]) -> list[Outgoing]:
    terms, paid = replace(loss.terms, basis=life.basis), loss.payments
    if paid is None or paid.kind in ("advance", "arrears"):
        notes += ["The fund is drawn on continuously, and not in instalments."] if paid else []
        return [Outgoing(float(terms.start), float(terms.end), amount)] * bool(
            terms.end > terms.start
        )
    # A purchase falls due for as long as the claimant lives to make it.
    last = last_payment(terms, replace(paid, mortality=True))
    (years,), _ = cash_flows(paid, np.array([terms.start]), np.array([last]))
    return [Outgoing(at, at, amount) for at in years.tolist()]


def _due(loss: Loss, annual_loss: float) -> float:
    """The lump sum. A loss of a few pounds is a unit, which rounding to the pound would distort."""
    scale = 1 if (loss.annual_loss or 0) >= _UNIT else _UNIT**2
    return (loss.replace(annual_loss=annual_loss * scale).lump_sum or 0) / scale


def _one_rate(loss: Loss, notes: list[str]) -> float:
    """The flat rate that gives the same multiplier, for the fund to earn."""
    if not isinstance(loss.rate, Discount):
        return loss.rate
    terms = loss.terms
    target, (first, *_) = float(present_value(terms)), terms.spans

    def gap(rate: float) -> float:
        flat = first._replace(end=math.inf, rate=rate)
        return float(present_value(replace(terms, spans=(flat,)))) - target

    rate = round(root(gap, LOWEST, HIGHEST), 6) if terms.spans[1:] else float(first.rate)
    notes.append(
        f"The award is discounted at {described(loss.rate)}. The simulation uses {percent(rate)}, "
        "which is the one flat rate that gives the same multiplier."
    )
    return rate


def drawdown(
    age: Loss | float,
    sex: str | None = None,
    rate: float | str | Discount | None = None,
    annual_loss: float | None = None,
    *,
    start: float | None = None,
    end: float | None = None,
    basis: str | Basis | None = None,
    periodical: float = 0,
    indexation: str = "loss",
    award: float | None = None,
    market: Market | None = None,
    paths: int = PATHS,
    seed: int = 0,
) -> Drawdown:
    """Simulate a lump sum as it is invested, and drawn on to meet a loss.

    The fund starts from the sum that a court would award. A life of a fixed term is given a spread
    of ages at death, by a mortality loading. A reduction factor lowers each year's spending.

    Parameters
    ----------
    age : Loss or float
        A whole loss, or the age at trial.
    sex, rate, annual_loss, start, end, basis
        As in a `Loss`.
    periodical : float, default 0
        The part of the annual loss that periodical payments meet, in money.
    indexation : {"loss", "prices", "wages"}, default "loss"
        What those payments follow.
    award : float, optional
        The sum invested. Left out, it is the lump sum for the rest of the annual loss.
    market : Market, optional
        The assumptions about investment. The default ones are only illustrative.
    paths : int, default 100,000
        The number of lifetimes to simulate.
    seed : int, default 0

    Returns
    -------
    Drawdown

    Examples
    --------
    >>> import ogdenkit as ok
    >>> loss = ok.Loss(40, "male", "2.5%", annual_loss=100_000, life_expectancy=25)
    >>> ok.drawdown(loss, paths=1_000).award
    1865000.0
    """
    loss = as_loss(age, sex, rate, annual_loss=annual_loss, start=start, end=end, basis=basis)
    yearly, notes = number("annual_loss", loss.annual_loss, 0.01, LARGEST_LOSS), list[str]()
    share = 1.0 if loss.reduction_factor is None else loss.reduction_factor
    life = _life(loss, notes)
    needs = _needs(loss, life, yearly * share, notes)
    if not worth(life, needs, 0.0):
        raise InputError("end", "No part of the loss falls within the life. Check its ages.")
    paid = number("periodical", periodical, 0, yearly)
    if paid and needs[0].start == needs[0].end:
        raise InputError("periodical", "Periodical payments are for a loss in every year. Give 0.")
    income = [needs[0]._replace(amount=paid * share)] if paid else []
    due, whole_sum = _due(loss, yearly - paid), _due(loss, yearly) or 1
    invested = due if award is None else number("award", award, 0, 1e15)
    run = read_run(market, indexation, paths, seed)
    plan = Plan(life, _one_rate(loss, notes), needs, income, invested, *run)
    plan = replace(plan, share_awarded=1 + (invested - due) / whole_sum)
    return Drawdown(plan, loss.sign, notes, loss)
