"""The charts of a fund, of periodical payments, and of two lives."""

from typing import TYPE_CHECKING

import numpy as np

from ..analysis.fund.drawdown import Drawdown
from ..core.engine.basis import Basis
from ..core.ogden.joint_lives import simplified_and_joint
from ..core.values.figures import percent
from .style import (
    COLOURS,
    Chart,
    axis,
    band,
    compared_at,
    curve,
    heat,
    layout,
    money_axis,
    plain,
    rule,
    stairs,
    this_case,
)

if TYPE_CHECKING:
    from ..schedules.claim import Schedule

# The best lives can grow so rich that the rest of the fan would be a sliver.
_HEADROOM = 1.6


def fan(result: Drawdown) -> Chart:
    """The spread of the money left at each age."""
    table = result.fan_columns()
    ages, sign = plain(table["age"]), result.sign.strip()
    worst, low, middle, high, best = (plain(table[c], 0) for c in list(table)[3:])
    data = [
        *band(ages, worst, best, "9 in 10 outcomes", 0.16),
        *band(ages, low, high, "Half of outcomes", 0.34),
        curve(ages, middle, "The middle outcome", 0, yhoverformat=",.0f"),
    ]
    top = max(min(max(best, default=0), _HEADROOM * max(high, default=0)), 1)
    up = money_axis(f"Money left, at today’s value ({sign})", range=[0, 1.03 * top])
    axes = compared_at("Age", up)
    notes = ["Where the shading touches the bottom, the money has run out in some outcomes."]
    if (table["alive"] < 0.5).any():
        half = float(np.interp(-0.5, -table["alive"], table["age"]))
        axes["shapes"] = [rule("x", half)]
        notes.append(f"Half of such claimants live past {half:.0f}, the dotted line.")
    return Chart("The money left at each age, if still alive", data, axes, tuple(notes))


def running_out(result: Drawdown) -> Chart:
    """The chance of being alive at each age, with money and without."""
    table, stacked = result.fan_columns(), {"stackgroup": "all", "yhoverformat": ".0%"}
    empty = table["alive"] * table["run_out"]
    parts = (("Alive, money gone", empty, 1), ("Alive, money left", table["alive"] - empty, 5))
    ages = plain(table["age"])
    data = [
        curve(ages, plain(share), name, n, line={"color": COLOURS[n]}) | stacked
        for name, share, n in parts
    ]
    axes = compared_at("Age", axis("Chance", tickformat=".0%", range=[0, 1]))
    return Chart("The chance of being alive with nothing left", data, axes)


def payments(schedule: "Schedule") -> Chart:
    """The steps of a schedule's periodical payments, a line for each index."""
    table, context = schedule.periodical_payments().astype(float), schedule.award.context
    last = max(float(context.age + context.own.expectancy().value), table["start"].max() + 5)
    ages = [*table["start"], min(table["end"].iloc[-1], last)]
    indices = enumerate(table.columns[2:])
    data = [
        stairs(ages, [*table[name], table[name].iloc[-1]], name, look) for look, name in indices
    ]
    up = money_axis(f"A year, at trial prices ({schedule.case.sign})", rangemode="tozero")
    return Chart("The periodical payments", data, layout("Age", up, showlegend=True))


def joint_lives(
    sex: str, other_sex: str, rate: float, basis: Basis, couple: tuple[float, float] | None = None
) -> Chart:
    ages = np.arange(max(np.ceil(basis.ages[0]), 20), min(basis.ages[1], 90) + 1, 2)
    simple, joint = simplified_and_joint(ages, sex, rate, ages[:, None], other_sex, basis)
    excess, hover = (
        plain((simple / joint - 1) * 100, 1),
        "Deceased %{x}, dependant %{y}: %{z}% more",
    )
    data = [heat(ages, ages, excess, hover, {"ticksuffix": "%"}, zmin=0)]
    data += [this_case([couple[0]], [couple[1]])] if couple else []
    across, up = f"Deceased’s age at trial ({sex})", f"Dependant’s age ({other_sex})"
    note = (
        f"For a dependency for life at {percent(rate)}, on {basis.title}. The gap is widest where "
        "either could well die first."
    )
    title = "How far the simplified multiplier exceeds the joint-life one"
    return Chart(title, data, layout(across, up, showlegend=False), (note,))
