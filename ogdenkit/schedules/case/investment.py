"""How a case's lump sum is assumed to be invested."""

from typing import Annotated, Any, Self

from pydantic import Field, PlainSerializer, PlainValidator, model_validator

from ...analysis.fund.market import AUTOREGRESSIVE_ONLY, MODELS, TERMS, Market
from ...analysis.fund.paths import INDEXATIONS
from ...core.values.errors import InputError
from ...core.values.figures import percent
from ...core.values.rates import read_share
from ...schema.fields import Figure, Kind, Model, OnlyIf, figure, one_of, wrong

_Term = Annotated[
    float,
    PlainValidator(lambda value: read_share("", value, -1, 1)),
    PlainSerializer(percent),
    Kind("rate"),
]
_Moving = Annotated[_Term | None, OnlyIf(lambda e: e.get("model") == "autoregressive")]


def _term(name: str) -> Any:
    usual = getattr(Market.autoregressive(), name)
    text = "the return that the discount rate implies" if usual is None else percent(usual)
    return Field(None, title=TERMS[name][0], description=f"Leave it empty for {text}.")


class Investment(Model):
    """How the lump sum is invested. A case that has this table ends with a simulation."""

    model: Annotated[str, *one_of(MODELS)] = Field("lognormal", title="Model")
    returns: _Term | None = _term("returns")
    volatility: _Term | None = _term("volatility")
    charges: _Term | None = _term("charges")
    tax: _Term | None = _term("tax")
    inflation: _Term | None = _term("inflation")
    wage_growth: _Term | None = _term("wage_growth")
    earnings_share: _Term | None = _term("earnings_share")
    inflation_volatility: _Moving = _term("inflation_volatility")
    wage_volatility: _Moving = _term("wage_volatility")
    inflation_persistence: _Moving = _term("inflation_persistence")
    wage_persistence: _Moving = _term("wage_persistence")
    return_persistence: _Moving = _term("return_persistence")
    indexation: Annotated[str, *one_of(INDEXATIONS)] = Field(
        "loss", title="Periodical payments follow"
    )
    seed: Annotated[Figure, figure(0, 10**9, whole=True)] | None = Field(
        None, title="Seed", description="Leave it empty for 0."
    )

    @model_validator(mode="after")
    def _usable(self) -> Self:
        for name in AUTOREGRESSIVE_ONLY if self.model == "lognormal" else ():
            if getattr(self, name) is not None:
                raise wrong(name, "Only the autoregressive model has it. Clear it, or choose that.")
        try:
            self.market()
        except InputError as error:
            raise wrong(error.field, error.problem) from None
        return self

    def market(self) -> Market:
        terms = {name: value for name, value in self if name in TERMS and value is not None}
        market: Market = getattr(Market, self.model)(**terms)
        return market
