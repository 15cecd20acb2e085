"""Graduate an experience by a GM formula, as CMI Working Paper 32 does."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.engine.basis import UNDATED, Basis
from ...core.engine.lifetime import Curves
from ...core.values.errors import InputError, NotCoveredError, of_kind
from ...core.values.inputs import Array, choice, whole
from ...core.working.blocks import Bullets, Document, Heading, Paragraph, Table
from ...core.working.rendering import Report
from ..experience import Experience, Range, span
from .gompertz_makeham import BLEND_FROM, GM, into_old_age, life_table, written
from .goodness import graduation_tests
from .likelihood import Likelihood, Solution

MOST_PARAMETERS = 8
_FEWEST_BANDS = 6
# How far past its label the middle of each year of age lies.
AGE_DEFINITIONS = {"last": 0.5, "nearest": 0.0}


class _Data(NamedTuple):
    sex: str
    ages: "pd.Index[int]"
    year: int
    source: str
    # Amounts are divided by `unit`, to stand in for lives.
    unit: float
    likelihood: Likelihood
    notes: tuple[str, ...]
    # The last age of all. For data in bands, `ages` has only the first of each.
    oldest: int

    @property
    def span(self) -> str:
        return span([self.ages[0], self.oldest])


def pooled(
    experience: Experience, sex: str | None, ages: Range | None, years: Range | None
) -> tuple["pd.Series[float]", "pd.Series[float]", int]:
    """Deaths and exposures by age, and the mean year of the exposure."""
    of_kind("experience", experience, Experience, "read_experience")
    part = experience.select(ages=ages, years=years)
    deaths, exposures = part.deaths(sex), part.exposures(sex)
    known = deaths.notna() & (exposures > 0)
    deaths, exposures = (each.where(known)[known.any(axis=1)] for each in (deaths, exposures))
    if not deaths.sum().sum():
        raise InputError("ages", "There are no deaths at these ages in these years.")
    year = round(float(np.average(exposures.columns, weights=exposures.sum())))
    return deaths.sum(axis=1), exposures.sum(axis=1), year


def age_definition(experience: Experience, age_is: str | None) -> str:
    """As the user says, or else as the file's heading does, or else the last birthday."""
    if age_is is None:
        return experience.age_is or "last"
    return choice("age_is", age_is, AGE_DEFINITIONS)


def _in_bands(
    bands: Sequence[tuple[int, int]], deaths: "pd.Series[float]", exposures: "pd.Series[float]"
) -> tuple["pd.Series[float]", "pd.Series[float]", Array, int]:
    """The deaths and exposure of each whole band, the age that stands for it, and the last age.

    That age has the band's mean rate, if rates rise with age at the data's own steady pace.
    """
    kept = [range(age, age + width) for age, width in bands]
    kept = [ages for ages in kept if set(ages) <= set(deaths.index)]
    if len(kept) < _FEWEST_BANDS:
        raise InputError("ages", f"Give {_FEWEST_BANDS} whole age bands or more.")
    x, d, e = (np.asarray(each, float) for each in (deaths.index, deaths, exposures))
    pace = np.polyfit(x, np.log((d + 1e-9) / e), 1, w=np.sqrt(d))[0] or 1e-6
    members = np.array([np.isin(x, ages) for ages in kept])
    middles = np.log(members @ (e * np.exp(pace * x)) / (members @ e)) / pace
    index = pd.Index([ages[0] for ages in kept], name="age")
    return pd.Series(members @ d, index), pd.Series(members @ e, index), middles, kept[-1][-1]


def _data(
    experience: Experience,
    sex: str | None,
    ages: Range | None,
    years: Range | None,
    age_is: str | None,
) -> _Data:
    deaths, exposures, year = pooled(experience, sex, ages, years)
    who, definition = experience.chosen_sex(sex), age_definition(experience, age_is)
    middles, oldest = deaths.index.to_numpy(), int(deaths.index[-1])
    if bands := experience.bands.get(who):
        deaths, exposures, middles, oldest = _in_bands(bands, deaths, exposures)
    elif deaths.size <= MOST_PARAMETERS:
        raise InputError("ages", f"Give more than {MOST_PARAMETERS} ages that have exposure.")
    exact = middles + AGE_DEFINITIONS[definition]
    d, e, unit = deaths.to_numpy(), exposures.to_numpy(), 1.0
    notes = [
        *experience.notes,
        f"Ages are at the {definition} birthday, and exposures are central.",
        *["The fit and its tests use the age bands as they were given."] * bool(bands),
    ]
    if experience.age_is not in (None, definition):
        notes.append(f"That is as the user says. The file says the {experience.age_is} birthday.")
    part = experience.select(ages=ages, years=years)
    if gaps := int((part.deaths(sex).isna() | part.exposures(sex).isna()).to_numpy().sum()):
        notes.append(f"Cells left out for want of deaths or exposure: {gaps:,}.")
    if experience.mean_amounts is not None:
        how = "the mean amount for each life. Unequal amounts make the tests too strict"
        if not (unit := experience.mean_amounts.get(who, 0)):
            mu = GM((), tuple(Likelihood(exact, d, e).best(0, 5).b)).mu(exact)
            unit = float(((d - e * mu) ** 2 / (e * mu)).sum() / (d.size - 5)) or 1.0
            how = "their scatter about GM(0,5). So the chi-squared test says little"
        notes.append(f"Amounts are divided by {unit:,.6g}, {how}.")
    likelihood = Likelihood(exact, d / unit, e / unit)
    return _Data(who, deaths.index, year, experience.source, unit, likelihood, tuple(notes), oldest)


@dataclass(frozen=True, eq=False, repr=False)
class Graduation(Report):
    """A Gompertz-Makeham formula that has been fitted to an experience, with its tests.

    Get one from `graduate`. It prints as a report, and `export` writes it to a file.

    Attributes
    ----------
    formula : GM
        The fitted formula.
    converged : bool
        Whether the fit converged.
    deviance : float
        The Poisson deviance.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> data = ok.mortality.example_experience("pensioners")  # simulated
    >>> result = ok.mortality.graduate(data, "male", order=(1, 3))
    >>> result.formula.name, result.converged
    ('GM(1,3)', True)
    """

    formula: GM
    converged: bool
    deviance: float
    _data: _Data
    _solution: Solution

    @property
    def _count(self) -> int:
        return len(self.formula.a + self.formula.b)

    @property
    def title(self) -> str:
        return f"{self.formula.name}: {self._data.sex}s aged {self._data.span}"

    def parameters(self) -> pd.DataFrame:
        """Give the estimates of the formula's parameters.

        Returns
        -------
        pandas.DataFrame
            A row for each parameter, with its estimate, its standard error and their ratio.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> data = ok.mortality.example_experience("pensioners")  # simulated
        >>> result = ok.mortality.graduate(data, "male", order=(1, 3))
        >>> result.parameters().index.tolist()
        ['a1', 'b1', 'b2', 'b3']
        """
        a, b = self.formula.a, self.formula.b
        names = [
            f"{letter}{n + 1}" for letter, some in (("a", a), ("b", b)) for n in range(len(some))
        ]
        errors = np.sqrt(self._data.likelihood.covariance(self._solution).diagonal())
        frame = pd.DataFrame(
            {"estimate": a + b, "error": errors}, pd.Index(names, name="parameter")
        )
        return frame.assign(t=frame["estimate"] / errors)

    def _expected(self) -> Array:
        data = self._data.likelihood
        expected: Array = data.exposures * self.formula.mu(data.ages)
        return expected

    def tests(self) -> pd.DataFrame:
        """Test how well the formula fits the data.

        Returns
        -------
        pandas.DataFrame
            A row for each test. A test is `passed` if its p-value is 5% or more.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> data = ok.mortality.example_experience("pensioners")  # simulated
        >>> result = ok.mortality.graduate(data, "male", order=(1, 3))
        >>> result.tests().columns.tolist()
        ['statistic', 'p_value', 'meaning', 'passed']
        """
        return graduation_tests(self._data.likelihood.deaths, self._expected(), self._count)

    def table(self) -> pd.DataFrame:
        """Set the graduated rates beside the data.

        Returns
        -------
        pandas.DataFrame
            A row for each age, with the data, the crude force of mortality and its 95% gates, the
            graduated force, and the deviation.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> data = ok.mortality.example_experience("pensioners")  # simulated
        >>> result = ok.mortality.graduate(data, "male", order=(1, 3))
        >>> len(result.table())  # ages 55 to 95
        41
        """
        from scipy.special import gammaincinv

        data, due = self._data.likelihood, self._expected()
        d, e, unit = data.deaths, data.exposures, self._data.unit
        columns = {
            "exposure": e * unit,
            "actual": d * unit,
            "expected": due * unit,
            "crude": d / e,
            "low_gate": np.where(d > 0, gammaincinv(d, 0.025), 0) / e,
            "high_gate": gammaincinv(d + 1, 0.975) / e,
            "graduated": due / e,
            "z": (d - due) / np.sqrt(due),
        }
        return pd.DataFrame(columns, self._data.ages)

    def basis(self, *, youngest: int | None = None) -> Basis:
        """Make a period table from the formula.

        From age 95 it is blended into the limits that CMI Working Paper 32 uses.

        Parameters
        ----------
        youngest : int, optional
            The table's first age. By default it is the youngest that was fitted.

        Returns
        -------
        Basis
            A basis for this sex.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> data = ok.mortality.example_experience("pensioners")  # simulated
        >>> result = ok.mortality.graduate(data, "male", order=(1, 3))
        >>> result.basis().ages[0]
        55
        """
        if not self.converged:
            raise InputError("order", "The fit has not converged. Choose a simpler formula.")
        data = self._data
        first = whole("youngest", data.ages[0] if youngest is None else youngest, 0, BLEND_FROM)
        with np.errstate(over="ignore", invalid="ignore"):
            ages, mu, qx = life_table(into_old_age(self.formula.mu, data.sex), first)
        if (wild := ~((mu > 0) & (mu < 2))).any():
            raise NotCoveredError(
                "order", f"The formula gives no sensible rate at age {ages[wild][0]}. Try another."
            )
        when = "" if data.year == UNDATED else f", centred on {data.year}"
        notes = [
            f"This is a {self.formula.name} graduation of {data.source} at ages "
            f"{data.span}{when}. From 95 it is blended into the limits of CMI Working "
            "Paper 32. It allows for no improvement unless one is stated here.",
            *data.notes,
        ]
        if first < data.ages[0] or data.oldest < BLEND_FROM:
            notes.append("At other ages below 95 the formula is extrapolated.")
        return Basis(
            name=f"{self.formula.name} graduation",
            title=f"{self.formula.name} graduation",
            source=f"Fitted to {data.source}",
            notes=tuple(notes),
            sexes=(data.sex,),
            life=Curves.from_period({data.sex: qx}, first),
            period=data.year,
        )

    def document(self) -> Document:
        estimates = [
            (n, f"{v:.6f}", f"{e:.6f}", f"{t:,.1f}")
            for n, v, e, t in self.parameters().itertuples()
        ]
        tests = [
            (name, f"{value:,.4g}", meaning, f"{p:.3f}", "Pass" if passed else "Fail")
            for name, value, p, meaning, passed in self.tests().itertuples()
        ]
        warning = [] if self.converged else ["The fit has not converged. Choose a simpler formula."]
        return Document(
            self.title,
            [
                Paragraph(written(self.formula)),
                Table(
                    ("Parameter", "Estimate", "Standard error", "t"),
                    estimates,
                    (25, 25, 30, 20),
                    (1, 2, 3),
                ),
                Heading("Tests, at 5%", 3),
                Table(
                    ("Test", "Statistic", "Meaning", "p-value", "Result"),
                    tests,
                    (28, 14, 34, 12, 12),
                    (1, 3),
                ),
                Bullets([*warning, *self._data.notes]),
            ],
        )


def _graduation(data: _Data, r: int, s: int) -> Graduation:
    if r + s >= data.ages.size:
        raise InputError("order", f"Give fewer parameters than the {data.ages.size} age bands.")
    found = data.likelihood.best(r, s)
    return Graduation(
        GM(tuple(found.a), tuple(found.b)), found.converged, found.deviance, data, found
    )


def distinct_orders(most: int = 6) -> list[tuple[int, int]]:
    """Those with up to `most` parameters. GM(1,0) is GM(0,1), and GM(r,1) is GM(r,0)."""
    return [
        (r, s)
        for r in range(most + 1)
        for s in range(most + 1 - r)
        if s > 1 or (r, s) == (0, 1) or (r > 1 and not s)
    ]


def _searched(data: _Data, most: int) -> pd.DataFrame:
    rows = []
    for r, s in distinct_orders(min(most, data.ages.size - 2)):
        found = data.likelihood.best(r, s)
        penalties = 2 * (r + s), math.log(data.ages.size) * (r + s)
        rows.append(
            (r, s, found.converged, found.deviance, *(found.deviance + p for p in penalties))
        )
    frame = pd.DataFrame(rows, columns=["r", "s", "converged", "deviance", "aic", "bic"])
    return frame.sort_values(["converged", "bic"], ascending=[False, True]).set_index(["r", "s"])


def search_orders(
    experience: Experience,
    sex: str | None = None,
    *,
    most: int = 6,
    ages: Range | None = None,
    years: Range | None = None,
    age_is: str | None = None,
) -> pd.DataFrame:
    """Fit every distinct GM(r, s) formula up to a given size, and compare them.

    Parameters
    ----------
    experience : Experience
        The deaths and exposures, from `read_experience` or `example_experience`.
    sex : {"male", "female"}, optional
        Whose data to use. It may be left out if the data hold only one sex.
    most : int, default 6
        The most parameters that a formula may have, which is r + s.
    ages : (int, int), optional
        The first and last ages to use, both included.
    years : (int, int), optional
        The first and last calendar years to use, both included. By default, all are used.
    age_is : {"last", "nearest"}, optional
        The birthday at which ages are counted. By default it is as the file's heading says, or else
        the last.

    Returns
    -------
    pandas.DataFrame
        A row for each formula, with its deviance, AIC and BIC. The lowest BIC comes first.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> data = ok.mortality.example_experience("pensioners")  # simulated
    >>> orders = ok.mortality.search_orders(data, "male", most=3)
    >>> orders["bic"].is_monotonic_increasing
    True
    """
    return _searched(
        _data(experience, sex, ages, years, age_is), whole("most", most, 2, MOST_PARAMETERS)
    )


def graduate(
    experience: Experience,
    sex: str | None = None,
    order: tuple[int, int] | None = None,
    *,
    ages: Range | None = None,
    years: Range | None = None,
    age_is: str | None = None,
) -> Graduation:
    """Fit a Gompertz-Makeham formula by maximum likelihood, pooling the years.

    Parameters
    ----------
    experience : Experience
        The deaths and exposures, from `read_experience` or `example_experience`.
    sex : {"male", "female"}, optional
        Whose data to use. It may be left out if the data hold only one sex.
    order : (int, int), optional
        The r and s of GM(r, s). By default it is the best that `search_orders` finds.
    ages : (int, int), optional
        The first and last ages to use, both included.
    years : (int, int), optional
        The first and last calendar years to use, both included. By default, all are used.
    age_is : {"last", "nearest"}, optional
        The birthday at which ages are counted. By default it is as the file's heading says, or else
        the last.

    Returns
    -------
    Graduation
        The formula with its tests, from which a basis can be made.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> data = ok.mortality.example_experience("pensioners")  # simulated
    >>> result = ok.mortality.graduate(data, "male", order=(1, 3))
    >>> result.formula.name
    'GM(1,3)'
    """
    data = _data(experience, sex, ages, years, age_is)
    order = _searched(data, 6).index[0] if order is None else order
    if np.shape(order) != (2,):
        raise InputError("order", "Give r and s, like (1, 3).")
    r, s = (whole("order", each, 0, MOST_PARAMETERS) for each in order)
    if not 0 < r + s <= MOST_PARAMETERS or (r and s == 1):
        raise InputError("order", f"Give 1 to {MOST_PARAMETERS} parameters. GM(r,1) is GM(r,0).")
    return _graduation(data, r, s)
