"""What a fund earns, and how fast the loss that it must meet grows."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ...core.values.errors import InputError
from ...core.values.figures import percent
from ...core.values.inputs import Array
from ...core.values.rates import read_share

# Each assumption's title, and its least and greatest value.
TERMS = {
    "returns": ("Return before charges, tax and inflation", -0.1, 0.2),
    "volatility": ("Volatility of the return", 0, 0.4),
    "charges": ("Charges, on the fund", 0, 0.05),
    "tax": ("Tax, on the fund", 0, 0.05),
    "inflation": ("Price inflation", -0.05, 0.15),
    "wage_growth": ("Wage growth above prices", -0.05, 0.1),
    "earnings_share": ("Share of the loss that follows wages", 0, 1),
    "inflation_volatility": ("Yearly shock to inflation", 0, 0.1),
    "wage_volatility": ("Yearly shock to wage growth", 0, 0.1),
    "inflation_persistence": ("Share of inflation’s gap that lasts a year", 0, 0.95),
    "wage_persistence": ("Share of wage growth’s gap that lasts a year", 0, 0.95),
    "return_persistence": ("Share of the return’s gap that lasts a year", -0.9, 0.9),
}
MODELS = {"lognormal": "Lognormal", "autoregressive": "Autoregressive"}
AUTOREGRESSIVE_ONLY = tuple(TERMS)[7:]
# For the first so many paths: the net force of return, and that of wage growth above prices.
Draws: TypeAlias = Callable[[int], tuple[Array, Array]]


@dataclass(frozen=True, kw_only=True)
class Market:
    """Yearly assumptions about investment.

    Make one with `lognormal`, `autoregressive` or `from_scenarios`. Each assumption is a fraction,
    or text like "2%". The wage growth and its share are those of paragraph 162 of the Ogden notes.
    The other defaults are only illustrative.

    Parameters
    ----------
    returns : float or str, optional
        The median return, before charges, tax and inflation. Left out, the fund earns whatever
        leaves the discount rate after those and the growth of the loss.
    volatility : float or str, default "8%"
    charges, tax : float or str, default "0.5%" and "0.25%"
        What each takes from the fund in a year.
    inflation, wage_growth : float or str, default "2%"
        The rise in prices, and the rise in wages above that.
    earnings_share : float or str, default "50%"
        The share of the loss that follows wages.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> ok.Market.lognormal(volatility="10%").volatility
    0.1
    """

    returns: float | None = None
    volatility: float = 0.08
    charges: float = 0.005
    tax: float = 0.0025
    inflation: float = 0.02
    wage_growth: float = 0.02
    earnings_share: float = 0.5
    inflation_volatility: float = 0.0
    wage_volatility: float = 0.0
    inflation_persistence: float = 0.0
    wage_persistence: float = 0.0
    return_persistence: float = 0.0

    def __post_init__(self) -> None:
        for name, (_, least, most) in TERMS.items():
            if (value := getattr(self, name)) is not None or name != "returns":
                object.__setattr__(self, name, read_share(name, value, least, most))

    @classmethod
    def lognormal(cls, **terms: float | str | None) -> "Market":
        """Make each year's return independent and lognormal, with prices and wages growing
        steadily.

        Parameters
        ----------
        **terms
            Any of a `Market`'s parameters.

        Returns
        -------
        Market

        Examples
        --------
        >>> import ogdenkit as ok
        >>> ok.Market.lognormal(returns="5%").returns
        0.05
        """
        for name in terms.keys() & AUTOREGRESSIVE_ONLY:
            raise InputError(name, "Only Market.autoregressive has it.")
        return cls(**terms)  # type: ignore[arg-type]

    @classmethod
    def autoregressive(cls, **terms: float | str | None) -> "Market":
        """Let inflation, wage growth and the return each keep a share of last year's gap from
        trend.

        Parameters
        ----------
        **terms
            Any of a `Market`'s parameters. It also takes the yearly shocks `inflation_volatility`
            and `wage_volatility`, and the shares `inflation_persistence`, `wage_persistence` and
            `return_persistence`.

        Returns
        -------
        Market

        Examples
        --------
        >>> import ogdenkit as ok
        >>> ok.Market.autoregressive().inflation_persistence
        0.6
        """
        usual = {
            "inflation_volatility": 0.015,
            "wage_volatility": 0.01,
            "inflation_persistence": 0.6,
            "wage_persistence": 0.4,
        }
        return cls(**usual | terms)  # type: ignore[arg-type]

    @classmethod
    def from_scenarios(cls, table: Any, **terms: Any) -> "Market":
        """Take the returns from your own economic scenarios.

        Parameters
        ----------
        table : pandas.DataFrame, str or path
            A row for each `scenario` and `year`, with its `return` before charges, tax and
            inflation. It may have `inflation`, and `wage_growth` above prices.
        **terms
            `charges`, `tax` and `earnings_share`, and `inflation` or `wage_growth` if the table has
            none. For a file, also `columns`, `sheet` and `rows`, as in `value_claims`.

        Returns
        -------
        Market

        Examples
        --------
        >>> import ogdenkit as ok
        >>> import pandas as pd
        >>> rows = [(s, year, r) for s, r in enumerate(["2%", "4%", "6%"]) for year in range(1, 61)]
        >>> table = pd.DataFrame(rows, columns=["scenario", "year", "return"])
        >>> round(ok.Market.from_scenarios(table, inflation="2%").returns, 4)
        0.0399
        """
        # The reader of tables is loaded only now.
        from ...discount_rates.scenarios import read_scenarios

        return read_scenarios(table, **terms)

    @property
    def independent_paths(self) -> int | None:
        """How many different futures it holds, if there is an end to them."""
        return None

    def draws(self, rate: float, paths: int, rng: np.random.Generator) -> "Draws":
        """From the number of paths still alive, the next year's forces."""
        return _RandomDraws(self, rate, paths, rng).draw

    @property
    def _steady(self) -> bool:
        return not any(getattr(self, name) for name in AUTOREGRESSIVE_ONLY)

    @property
    def _drag(self) -> float:
        wages = self.earnings_share * math.log1p(self.wage_growth)
        return math.log1p(self.inflation) + wages - math.log1p(-self.charges - self.tax)

    def _force(self, rate: float) -> float:
        """The median force of return, net of all that drags on it."""
        return math.log1p(rate) if self.returns is None else math.log1p(self.returns) - self._drag

    def described(self, rate: float) -> dict[str, str]:
        rows = {"Model": "Lognormal" if self._steady else "Autoregressive"}
        gross = math.expm1(self._force(rate) + self._drag)
        for name, (title, *_) in TERMS.items():
            if name == "returns":
                why = ", which is what the discount rate needs" if self.returns is None else ""
                rows[title] = f"A median of {percent(round(gross, 4))} a year{why}"
            elif name not in AUTOREGRESSIVE_ONLY or not self._steady:
                rows[title] = percent(getattr(self, name))
        net = percent(round(math.expm1(self._force(rate)), 4))
        return rows | {"Return after charges, tax and the growth of the loss": f"A median of {net}"}


class _RandomDraws:
    """Draws each year for the paths still alive, which are always the first so many."""

    def __init__(self, market: Market, rate: float, paths: int, rng: np.random.Generator) -> None:
        self._rng, self._market, self._force = rng, market, market._force(rate)
        # Each starts on its trend.
        self._gaps = np.zeros((3, paths))

    def _moves(self) -> Iterator[tuple[float, float]]:
        market = self._market
        yield market.return_persistence, market.volatility
        yield market.inflation_persistence, market.inflation_volatility
        yield market.wage_persistence, market.wage_volatility

    def draw(self, alive: int) -> tuple[Array, Array]:
        gaps = self._gaps[:, :alive]
        for gap, (kept, shock) in zip(gaps, self._moves(), strict=True):
            if shock:
                gap *= kept
                gap += shock * self._rng.standard_normal(alive, dtype=np.float32)
        returns, prices, wages = gaps
        force = self._force + returns
        if not self._market._steady:
            force -= prices + self._market.earnings_share * wages
        return force, wages + math.log1p(self._market.wage_growth)
