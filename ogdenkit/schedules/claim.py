"""The public `Case`, and the `Schedule` that is worked from it."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from decimal import Decimal
from pathlib import Path
from typing import Any, cast

import pandas as pd
import tomli_w
from pydantic import PrivateAttr, ValidationError

from .. import __version__
from ..core.engine.basis import Basis
from ..core.values.errors import InputError, of_kind, quoted
from ..core.values.frames import floats_if
from ..core.values.inputs import choice, several
from ..core.working.rendering import as_html, as_text
from ..files.questions import Choices, FileAnswers
from ..files.text import LARGEST, NamedFile, Source, source_name, write_atomically
from ..files.understanding import Understanding
from ..schema.fields import FactNeededError, checked, first_fault, inside
from .award import other_side, variations
from .award.award import work
from .award.particulars import CaseData
from .award.replacing import replaced
from .award.saved_defaults import as_it_was_typed, as_the_law_was, filled_in, rests_on
from .award.sharing import shared_copy
from .case.attachments import save_beside
from .case.counter_answers import Claimed
from .case.facts import ANNEXES
from .case.index_file import REVISED, read_indices
from .case.indices import Index
from .case.item_file import read_items
from .case.rate_file import read_rates
from .case.saved_total import Opened, SavedTotal, moved
from .context.item_memory import ItemMemory
from .court_documents.overview import overview
from .settlement.prospects import Prospects
from .tables import ScheduleTables

FORMAT = 3


class Case(CaseData):
    """The facts of one claim, and its heads of loss.

    A case is immutable. `schedule` values it, and `replace` makes another.

    Parameters
    ----------
    **keys
        The keys of a case file, with a dict for each table. Every case needs a `trial_date`, and a
        `claimant` or a `deceased`. The manual’s page of case keys lists the rest.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> case = ok.Case(
    ...     trial_date="1 July 2022",
    ...     jurisdiction="Scotland",
    ...     claimant={"sex": "male", "age": 48},
    ...     heads=[{"kind": "recurring", "name": "Care", "periods": [{"amount": 50_000}]}],
    ... )
    >>> case.schedule().total
    Decimal('2137500.00')
    """

    _opened: Opened = PrivateAttr(Opened())

    def __init__(self, /, **keys: Any) -> None:
        version, saved = keys.pop("format", FORMAT), keys.pop("saved", None)
        keys.pop("unfinished", None)
        if type(version) is not int or not 1 <= version <= FORMAT:
            raise InputError(
                "format",
                f"This version of ogdenkit reads formats 1 to {FORMAT}, and not {quoted(version)}. "
                "If the file is from a later version, upgrade.",
            )
        try:
            super().__init__(**keys)
        except ValidationError as error:
            raise first_fault(error) from None
        # Keys that say their format are from a file, whose total may not be the one it had.
        if version == 1 or saved is not None:
            with inside("saved"):
                then = None if saved is None else checked(SavedTotal, saved)
            self._reopen(version, then)

    def _reopen(self, version: int, then: SavedTotal | None) -> None:
        keys, said = None, list[str]()
        if then and version == 2:
            keys = as_it_was_typed(self, lambda keys: Case(**keys))
        elif then and then.rests_on == rests_on(self):
            keys, said = as_the_law_was(self, then.filled_in, then.total)
        if keys is not None:
            Case.__init__(self, **keys)
        try:
            total: Decimal | None = work(self, "book").total
        except FactNeededError:
            # It asks for that fact when it is valued.
            total = None
        read = tuple(Understanding(**dict(each)) for each in (then.read if then else ()))
        notices = (*moved(then, total, self.currency), *said)
        self._opened = Opened(notices, read, then.other_side if then else None)

    def __repr__(self) -> str:
        return as_text(overview(self))

    __str__ = __repr__

    def _repr_html_(self) -> str:
        # These classes stop a notebook from typesetting the text between two dollar signs.
        return f'<div class="tex2jax_ignore mathjax_ignore">{as_html(overview(self))}</div>'

    @property
    def understanding(self) -> tuple[Understanding, ...]:
        """How each file that was given to `with_items` or `with_hourly_rates` was read."""
        return self._opened.read

    def schedule(
        self,
        method: str = "book",
        *,
        scenario: str | None = None,
        annexes: Iterable[str] | None = None,
    ) -> "Schedule":
        """Value the case.

        Parameters
        ----------
        method : {"book", "exact"}, default "book"
            Whether multipliers are rounded as in the Ogden notes, or computed to nine places.
        scenario : str, optional
            The name of one of the case’s scenarios, to value in its place.
        annexes : iterable of str, optional
            Any of "workings", "joint-lives" and "simulation", in place of the case’s own.

        Returns
        -------
        Schedule
            The schedule of loss.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> ok.example_case("ogden-07").schedule().total
        Decimal('648350.00')
        """
        if annexes is not None:
            chosen = tuple(choice("annexes", each, ANNEXES) for each in several(annexes))
            return self.model_copy(update={"annexes": chosen}).schedule(method, scenario=scenario)
        if scenario is None:
            award = work(self, method)
            doubts = (
                f"{each.file}: {doubt}" for each in self.understanding for doubt in each.warnings
            )
            return Schedule(
                replace(award, warnings=(*self._opened.notices, *doubts, *award.warnings))
            )
        names = [each.name for each in self.scenarios]
        if not names:
            raise InputError("scenario", "This case has no scenarios.")
        at = names.index(choice("scenario", scenario, names))
        return Schedule(variations.in_scenario(self, at, method))

    def replace(self, **values: Any) -> "Case":
        """Make a new case with some values changed.

        Parameters
        ----------
        **values
            New values for the keys of the case, of its claimant or of its deductions.
            `heads={"Care": {"chance": "50%"}}` reaches a head by name. None clears a key, or
            removes a head.

        Returns
        -------
        Case
            The new case. This one is unchanged.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> case = ok.example_case("ogden-07")
        >>> case.replace(contributory_negligence="20%").schedule().total
        Decimal('518680.00')
        """
        new, doubts = replaced(self, values)
        case = Case(**new.to_dict())
        case._opened = replace(self._opened, notices=tuple(doubts))
        return case

    def compare_scenarios(self, method: str = "book", *, floats: bool = False) -> pd.DataFrame:
        """Set each head’s total as claimed beside its total in each scenario.

        Parameters
        ----------
        method : {"book", "exact"}, default "book"
            Whether multipliers are rounded as in the Ogden notes, or computed to nine places.
        floats : bool, default False
            Whether figures are floats and not `Decimal`.

        Returns
        -------
        pandas.DataFrame
            A row for each head, and a column for the claim and for each scenario.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> case = ok.example_case("ogden-07")
        >>> case = case.replace(scenarios=[{"name": "Half", "contributory_negligence": "50%"}])
        >>> case.compare_scenarios().loc["Total claimed", "Half"]
        Decimal('324175.00')
        """
        return floats_if(floats, variations.side_by_side(self, method))

    def compare_bases(
        self, bases: Iterable[str | Basis], method: str = "book", *, floats: bool = False
    ) -> pd.DataFrame:
        """Value the case on each of several mortality bases.

        Parameters
        ----------
        bases : iterable of str or Basis
            The bases. The others are compared with the first.
        method : {"book", "exact"}, default "book"
            Whether multipliers are rounded as in the Ogden notes, or computed to nine places.
        floats : bool, default False
            Whether figures are floats and not `Decimal`.

        Returns
        -------
        pandas.DataFrame
            Each head’s total on each basis, and each total’s difference from the first.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> case = ok.example_case("ogden-07")
        >>> case.compare_bases(["ogden8", "cmi"]).loc["Total claimed"].iloc[0]
        Decimal('648350.00')
        """
        return floats_if(floats, variations.on_bases(self, bases, method))

    def sensitivity(
        self,
        *,
        rates: Iterable[float | str] | None = None,
        life_expectancies: Iterable[float] | None = None,
        retirement_ages: Iterable[float | str] | None = None,
        method: str = "book",
        floats: bool = False,
    ) -> pd.DataFrame:
        """Value the case with one assumption changed at a time.

        An assumption that is left out is moved two steps either side of the case’s own.

        Parameters
        ----------
        rates : iterable of float or str, optional
            The discount rates to try.
        life_expectancies : iterable of float, optional
            The years of life from trial to try.
        retirement_ages : iterable of float or str, optional
            The retirement ages to try.
        method : {"book", "exact"}, default "book"
            Whether multipliers are rounded as in the Ogden notes, or computed to nine places.
        floats : bool, default False
            Whether figures are floats and not `Decimal`.

        Returns
        -------
        pandas.DataFrame
            A row for each setting, with its total and the change from the case’s own.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> case = ok.example_case("ogden-07")
        >>> table = case.sensitivity(rates=["0.5%"], life_expectancies=[], retirement_ages=[65])
        >>> list(table["setting"])
        ['0.5%', '65']
        """
        return floats_if(
            floats,
            variations.sensitivity(
                self,
                method,
                rate=rates,
                life_expectancy=life_expectancies,
                retirement_age=retirement_ages,
            ),
        )

    def with_indices(
        self,
        path: Source,
        *,
        columns: Choices = None,
        sheet: str | None = None,
        rows: Choices = None,
    ) -> "Case":
        r"""Read the figures of the indices that periodical payments follow.

        Parameters
        ----------
        path : str or path
            A CSV or Excel file with a column of years, and a column under each index’s name. A lone
            column goes to a case’s lone index, unless its heading suggests another.
        columns : dict, optional
            From a heading in the file to what that column holds.
        sheet : str, optional
            The sheet to read, if several hold a table.
        rows : dict, optional
            What some lines of the file are, like ``{4: "header", 9: None, "hidden": "keep"}``.

        Returns
        -------
        Case
            The case with those figures.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> import pathlib, tempfile
        >>> folder = tempfile.TemporaryDirectory()
        >>> path = pathlib.Path(folder.name, "index.csv")
        >>> _ = path.write_text("Year,Clerical pay\n2022,100\n2023,104")
        >>> case = ok.example_case("periodical").with_indices(path)
        >>> len(case.schedule().uprating().to_frame())
        2
        >>> folder.cleanup()
        """
        return with_index_file(self, path, columns, sheet, rows)[0]

    def with_items(
        self,
        path: Source,
        name: str,
        *,
        kind: str | None = None,
        section: str = "",
        columns: Choices = None,
        sheet: str | None = None,
        rows: Choices = None,
    ) -> "Case":
        r"""Add a head from a spreadsheet of receipts or of equipment.

        Parameters
        ----------
        path : str or path
            A CSV or Excel file with a row for each item.
        name : str
            The name of the new head.
        kind : {"expenses", "equipment-list"}, optional
            Left out, the file’s headings decide.
        section : str, optional
            The section of the schedule that the head belongs in.
        columns : dict, optional
            From a heading in the file to what that column holds.
        sheet : str, optional
            The sheet to read, if several hold a table.
        rows : dict, optional
            What some lines of the file are, like ``{4: "header", 9: None, "hidden": "keep"}``.

        Returns
        -------
        Case
            The case with the new head. Its `understanding` says how the file was read.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> import pathlib, tempfile
        >>> folder = tempfile.TemporaryDirectory()
        >>> path = pathlib.Path(folder.name, "receipts.csv")
        >>> _ = path.write_text("Date,Details,Amount\n20/9/2024,Coat,120")
        >>> case = ok.example_case("modest").with_items(path, "Clothes")
        >>> case.schedule().by_head().loc["Clothes", "past"]
        Decimal('120.00')
        >>> folder.cleanup()
        """
        found = read_items(path, self.sign, kind, FileAnswers(columns, sheet, rows))
        if found.faults:
            raise found.faults[0]
        head = {"kind": found.kind, "name": name, "section": section, "items": found.rows}
        try:
            case = self._after_reading(found.understanding, heads=(*self.heads, head))
            work(case, "book")
        except InputError as error:
            ours = rf"heads\[{len(self.heads) + 1}\]\.(?:items\[(\d+)\]\.?)?(\w*)"
            if not (at := re.fullmatch(ours, error.field)):
                raise
            raise InputError(
                found.place(int(at[1]) - 1, at[2]) if at[1] else at[2], error.problem
            ) from None
        return case

    def with_hourly_rates(
        self,
        path: Source,
        *,
        columns: Choices = None,
        sheet: str | None = None,
        rows: Choices = None,
    ) -> "Case":
        r"""Read dated hourly rates for care, which replace any of the same name.

        Parameters
        ----------
        path : str or path
            A CSV or Excel file with a From column, and a column for each kind of rate.
        columns : dict, optional
            From a heading in the file to what that column holds.
        sheet : str, optional
            The sheet to read, if several hold a table.
        rows : dict, optional
            What some lines of the file are, like ``{4: "header", 9: None, "hidden": "keep"}``.

        Returns
        -------
        Case
            The case with those rates.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> import pathlib, tempfile
        >>> folder = tempfile.TemporaryDirectory()
        >>> path = pathlib.Path(folder.name, "rates.csv")
        >>> _ = path.write_text("From,Basic\n20/4/2021,9.50")
        >>> case = ok.example_case("ogden-07").with_hourly_rates(path)
        >>> case.hourly_rates[0].name
        'Basic'
        >>> folder.cleanup()
        """
        rates, understanding = read_rates(path, self.sign, FileAnswers(columns, sheet, rows))
        names = {each.name.casefold() for each in rates}
        kept = (each for each in self.hourly_rates if each.name.casefold() not in names)
        return self._after_reading(understanding, hourly_rates=(*kept, *rates))

    def _after_reading(self, understanding: Understanding, **changes: Any) -> "Case":
        case = Case(**(self.to_dict() | changes))
        case._opened = replace(self._opened, read=(*self.understanding, understanding))
        return case

    def for_other_side(self) -> "Case":
        """Make the copy that may be sent to the other side.

        Returns
        -------
        Case
            A case with the same total, and no scenarios, offers, positions, drafter’s notes or
            unconfirmed figures.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> case = ok.example_case("ogden-07")
        >>> case.replace(notes="Our expert is weak.").for_other_side().notes
        ''
        """
        award = work(self, "book")
        copy = shared_copy(self, award)
        if work(copy, "book").total != award.total:
            raise RuntimeError("The copy has another total, so a key is missing from `SHARED`.")
        return copy

    def answer(self) -> "Case":
        """Start the defendant’s answer to this claim.

        Returns
        -------
        Case
            The defendant’s case, at the claimant’s figures until they are changed.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> case = ok.example_case("ogden-07")
        >>> case.answer().side
        'defendant'
        """
        shared = self.for_other_side()
        return Case(**other_side.first_answer(shared, _as_claimed("side", shared)).to_dict())

    def answering(self, claim: "Case", pairs: Mapping[str, str] | None = None) -> "Case":
        """Tie this case, as the defendant’s, to a claim that was drafted apart or has changed.

        Parameters
        ----------
        claim : Case
            The claimant’s case.
        pairs : dict, optional
            From the name of a head here to one in the claim. Other heads are paired by name.

        Returns
        -------
        Case
            The defendant’s case, with the claimant’s figures recorded in it.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> case = ok.example_case("ogden-07")
        >>> case.replace(retirement_age=60).answering(case).claimed.total
        Decimal('648350')
        """
        claimed = _as_claimed("claim", of_kind("claim", claim, Case, "load_case"))
        if claim.currency != self.currency:
            raise InputError("currency", f"The claim is in {claim.currency}, and this case is not.")
        return Case(
            **other_side.tied_to(other_side.with_pairs(self, claim, pairs), claimed).to_dict()
        )

    def prospects(self, method: str = "book") -> Prospects:
        """Weigh the scenarios and the risk on liability, and set each offer against them.

        Parameters
        ----------
        method : {"book", "exact"}, default "book"
            Whether multipliers are rounded as in the Ogden notes, or computed to nine places.

        Returns
        -------
        Prospects
            A privileged report, with its `weighted` award, its `value` and its `offers`.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> case = ok.example_case("ogden-07")
        >>> case.replace(settlement={"chance_of_winning": "80%"}).prospects().value
        Decimal('518680.00')
        """
        found = Prospects(self, variations.every_scenario(self, method))
        # Work them now, so that a fault in an offer shows here.
        _ = found.offers
        return found

    def to_dict(self) -> dict[str, Any]:
        """Give the keys that differ from their defaults.

        Returns
        -------
        dict
            The keys, from which `Case(**keys)` makes the case again.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> case = ok.example_case("ogden-07")
        >>> ok.Case(**case.to_dict()) == case
        True
        """
        return _as_lists(self.model_dump(exclude_defaults=True))  # type: ignore[no-any-return]

    def to_toml(self) -> str:
        """Give the text of the case file.

        It records the total, and pins the rates, the tax year and the state pension date.

        Returns
        -------
        str
            The file’s text.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> case = ok.example_case("ogden-07")
        >>> case.to_toml().splitlines()[0]
        'format = 3'
        """
        award = work(self, "book")
        saved = {
            "total": award.total,
            "version": __version__,
            "other_side": self._opened.other_side,
            "rests_on": rests_on(self),
            "filled_in": _as_lists(filled_in(award)),
            "read": [asdict(each) for each in self.understanding],
        }
        saved = {key: value for key, value in saved.items() if value not in (None, [], {})}
        keys = {"format": FORMAT, "basis": self.basis, "saved": saved, **self.to_dict()}
        order = ["format", *Case.model_fields, "saved"]
        text = tomli_w.dumps({k: keys[k] for k in order if k in keys}, multiline_strings=True)
        if len(text.encode()) > LARGEST:
            raise InputError(
                "case", f"Its file would be over {LARGEST:,} bytes. Shorten or divide it."
            )
        return text

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the case file, and beside it any basis or grid that it names.

        Parameters
        ----------
        path : str or path
            Where to write it. If writing fails, any earlier file is left as it was.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> import pathlib, tempfile
        >>> folder = tempfile.TemporaryDirectory()
        >>> path = pathlib.Path(folder.name, "case.toml")
        >>> ok.example_case("ogden-07").save(path)
        >>> ok.load_case(path).schedule().total
        Decimal('648350.00')
        >>> folder.cleanup()
        """
        text = self.to_toml()
        save_beside(Path(path), named_files(self))
        write_atomically(Path(path), text.encode())


class Schedule(ScheduleTables):
    """A case’s schedule of loss, as `Case.schedule` returns it.

    It prints as a document, and `export` writes it to a file.

    Attributes
    ----------
    case : Case
        The case that was valued.
    total : Decimal
        The sum claimed, with interest and after deductions, all as a lump sum.
    lump_sum : Decimal
        What is left of `total` beside any periodical payments.
    warnings : tuple of str
        What deserves a second look before the schedule is served.
    notes : tuple of str
        What the figures rest on.
    left_out : tuple of str
        What `total` does not yet include.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> schedule = ok.example_case("ogden-07").schedule()
    >>> schedule.total
    Decimal('648350.00')
    """

    @property
    def case(self) -> Case:
        return cast(Case, self.award.case)


def _as_claimed(field: str, claim: Case) -> Claimed:
    if claim.side != "claimant":
        raise InputError(field, "That case is the defendant’s. Only a claimant’s can be answered.")
    award = work(claim, "book")
    return other_side.as_claimed(award.heads, award.total)


def _as_lists(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _as_lists(item) for key, item in value.items()}
    return [_as_lists(item) for item in value] if isinstance(value, tuple | list) else value


def named_files(case: Case) -> list[NamedFile]:
    """The bases and grid that must be kept beside the case file."""
    names = (
        case.basis,
        case.but_for_basis,
        case.grid,
        *(scenario.basis for scenario in case.scenarios),
    )
    return [name for name in names if isinstance(name, NamedFile)]


def schedule_after_edit(case: Case, memory: ItemMemory) -> Schedule:
    """The case's figures, without valuing again the items that an edit has left alone."""
    return Schedule(work(case, "book", memory=memory))


def came_with(case: Case) -> Opened:
    return case._opened


def with_its_files(case: Case, read: Iterable[Understanding], other_side: Sequence[str]) -> Case:
    """The case, to be saved with how its files were read and with the other side's case."""
    whole = case.model_copy()
    whole._opened = Opened((), tuple(read), (other_side[0], other_side[1]) if other_side else None)
    return whole


def opening_notices(case: Case) -> tuple[str, ...]:
    return case._opened.notices


def with_index_file(
    case: Case,
    path: Source,
    columns: Choices = None,
    sheet: str | None = None,
    rows: Choices = None,
) -> tuple[Case, Understanding]:
    """`Case.with_indices`, and how the file was read."""
    used = list(work(case, "book").ordered().indices())
    if not used:
        raise InputError(source_name(path), "No head is paid periodically, so no index is needed.")
    found, understanding = read_indices(path, used, FileAnswers(columns, sheet, rows))
    own = {index.name.casefold(): index for index in case.indices}
    for title, figures in found.items():
        name, key = (
            (title, "figures") if title in used else (title.removesuffix(REVISED), "revised")
        )
        index = own.get(name.casefold()) or Index.model_construct(name=name)
        own[name.casefold()] = index.model_copy(update={key: figures})
    return case.model_copy(update={"indices": tuple(own.values())}), understanding
