"""The Compare dashboard: why do the bases differ?"""

from collections.abc import Mapping
from datetime import date
from functools import lru_cache, partial
from typing import TYPE_CHECKING

import traitlets

from ....analysis.basis_comparison import MOST_BASES
from ....analysis.valuation import SideBySide, side_by_side
from ....core.bases.catalogue import BY_YEAR, COMPARED, basis_titles
from ....core.bases.cmi import cmi_tables
from ....core.engine.basis import Basis
from ....core.loss import Loss
from ....core.values.errors import InputError
from ....core.values.inputs import several
from ....core.values.rates import from_percent
from ....files.text import LARGEST
from ....plots import basis_charts, loss_charts
from ....plots.style import Drawing
from ....reports.bases import BasesReport
from ...kit.bases import MOST_OWN, table_slot
from ...kit.compared_bases import BASES, DATE_FIELDS, at_one_date
from ...kit.downloads import download_of
from ...kit.form import Entries, Field, Groups, Values, defaults
from ...kit.linked import LinkedPage
from ...kit.loss_form import loss_fields
from ...kit.page import View, html, panel, unfinished
from ...kit.several_files import FileSlots
from ...kit.whole_loss import IMPLIED, WholeLossForm

if TYPE_CHECKING:
    from ....reports.case_on_bases import CaseOnBases

_LISTED = tuple(dict.fromkeys((*COMPARED, *BY_YEAR, *BASES)))
_CHOSEN = ("first", "other")


@lru_cache(maxsize=2 * MOST_BASES)
def _improved(basis: Basis, fall: float, year: int) -> Basis:
    """Cached, so that a case is not valued again each time that the loss changes."""
    return basis.improved(fall, trial_year=year)


class ComparePage(LinkedPage):
    takes_basis = True
    _classes = ("ok-results-first",)
    implied = IMPLIED
    standing = ("nearest_row",)
    result = traitlets.Instance(SideBySide, allow_none=True, read_only=True)

    def __init__(self, bases: object, loss: Loss | None, entries: Mapping[str, object]) -> None:
        self._loss_form, self._year = WholeLossForm(loss), date.today().year
        names = [each for each in several(bases) if isinstance(each, str)]
        own = [each for each in several(bases) if not isinstance(each, str)]
        if not all(isinstance(each, Basis) for each in own):
            raise InputError(
                "bases", "Give a list of names, or of bases such as read_basis returns."
            )
        if len(own) > MOST_OWN:
            raise InputError("bases", f"Up to {MOST_OWN} can be added.")
        if loss:
            # The loss's own basis is the one to measure from.
            names, self._year = names or list(COMPARED), (loss.trial_date or date.today()).year
            if isinstance(loss.basis, str):
                names = list(dict.fromkeys([loss.basis, *names]))
            else:
                own = list(dict.fromkeys([loss.mortality, *own]))
        self._given = {f"own-{at}": basis for at, basis in enumerate(own)}
        self._tables = FileSlots(
            "basis", lambda name: table_slot(name, lambda: self._year), MOST_OWN
        )
        self._case: CaseOnBases | None = None
        keys = [*(names or COMPARED), *self._given]
        usual: Values = {"bases": keys, "first": keys[0], "other": keys[-1]} if names or own else {}
        if loss and own and own[0] is loss.mortality:
            usual |= {"first": "own-0", "other": keys[0]}
        if tables := [key for key in keys if key in cmi_tables()]:
            spare = [key for key in tables if key not in (usual["first"], usual["other"])] or tables
            if spare[1:] and spare is not tables:
                raise InputError("bases", "Give further CMI tables as bases, from get_basis.")
            usual |= {"bases": [key for key in keys if key not in tables], "table": spare[0]}
        super().__init__(usual | dict(entries), described=self._loss_form.entries())

    @property
    def _own(self) -> dict[str, Basis]:
        return self._given | {key: own.basis for key, own in self._tables.results.items()}

    def has_file(self) -> bool:
        return bool(self._case or self._tables.results)

    def files(self) -> dict[str, object]:
        tables = self._tables.results.values()
        return {f"Your own table {at}": own.basis for at, own in enumerate(tables, 1)}

    def _follow_files(self, before: Mapping[str, Basis]) -> None:
        """Tick each table that has been added, and forget each that has gone."""
        values, gone = self.values, before.keys() - self._own.keys()
        added = [key for key in self._own if key not in before]
        values["bases"] = [key for key in (*values["bases"], *added) if key not in gone]
        usual = defaults(self.form())
        values |= {name: usual[name] for name in _CHOSEN if values[name] in gone}
        if added:
            values["other"] = added[-1]

    def form(self) -> Groups:
        titles = basis_titles() | {key: basis.title for key, basis in self._own.items()}
        listed = {key: titles[key] for key in (*_LISTED, *self._own)}
        tables = {"": "None"} | {k: title for k, title in titles.items() if k not in listed}
        yearly = "A year, to this year and beyond."
        mortality = [
            Field("bases", "Compare", "checks", COMPARED, options=listed),
            *DATE_FIELDS,
            Field("table", "And a CMI table", "select", options=tables),
            Field("improve", "Improve period tables by (%)", "text", help=yearly, unit="rate"),
            Field("first", "Measure from", "select", COMPARED[0], options=titles),
            Field("other", "Explain", "select", COMPARED[2], options=titles),
        ]
        names = "age", "sex", "rate", "start", "end", "annual_loss"
        loss = loss_fields(*names, age="55", sex="male")
        return [
            ("The loss", loss),
            ("Mortality", mortality),
            ("Less usual", self._loss_form.less_usual()),
        ]

    def _bases(self, entries: Entries) -> dict[str, Basis]:
        """Those that are ticked, with the one to measure from first."""
        # A CMI table that is chosen to measure from, or to explain, needs no tick.
        chosen = (entries[name] for name in _CHOSEN if entries[name] in cmi_tables())
        wanted = list(dict.fromkeys(filter(None, (*entries["bases"], entries["table"], *chosen))))
        wanted.sort(key=lambda key: key != entries["first"])
        every = self._own | at_one_date(
            entries, [k for k in wanted if k not in self._own], self._year
        )
        found = {key: every[key] for key in wanted if key in every}
        if not 2 <= len(set(found.values())) <= MOST_BASES and "long_term" not in entries.errors:
            entries.errors["bases"] = f"Tick 2 to {MOST_BASES}."
        if entries["improve"].strip():
            with entries.checking("improve"):
                fall, year = from_percent("improve", entries["improve"]), self._year
                dated = {key: basis.period for key, basis in found.items() if basis.period}
                found |= {k: _improved(found[k], fall, max(year, at)) for k, at in dated.items()}
                if not dated:
                    entries.hints["improve"] = "None of these is a period table with a known year."
        return found

    def answer(self, changes: Values, action: str, data: bytes) -> View:
        for key in (changes[n] for n in _CHOSEN if n in changes and action != "address"):
            if key in (*_LISTED, *self._own) and key not in self.values["bases"]:
                self.values["bases"] = [*self.values["bases"], key]
        before = self._own
        if self._tables.act(action, data):
            self._follow_files(before)
        view = self._view(action, self._take_case(action, data))
        view.headline = self._tables.panel(folded=True) + view.headline
        view.download = view.download or self._tables.download(action)
        return view

    def _take_case(self, action: str, data: bytes) -> str:
        """Why the file was refused, if it was."""
        verb, _, target = action.partition(":")
        if verb == "close":
            self._case = None
        elif verb == "open":
            # Here, because schedules need pandas, and one loss does not.
            from ....reports.case_on_bases import CaseOnBases
            from ....schedules.casefile import read_case

            try:
                self._case = CaseOnBases(read_case(target, data))
            except InputError as error:
                return str(error)
        return ""

    def _view(self, action: str, refusal: str) -> View:
        entries, form = Entries(self.values), self.form()
        loss, bases = self._loss_form.read(entries, needs_sum=False), self._bases(entries)
        ready = loss is not None and not entries.errors
        toolbar = html(
            "compare_toolbar.html",
            ready=ready,
            served=self.served,
            case=self._case,
            tables=self._tables.button(),
            largest=LARGEST,
        )
        if loss is None or not ready:
            return unfinished(form, entries, toolbar, refusal)

        first, pinned = bases.get(entries["first"]), self.pinned and self.pinned.result
        result, since = (
            side_by_side(loss, list(dict.fromkeys(bases.values())), first),
            self.since_pin(entries),
        )
        notices = self._case.notices if self._case else ()
        notes = [f"When the case was opened: {notice}" for notice in notices]
        notes += self.pin_notes(entries)
        report = BasesReport(result, first, self._case, pinned, notes)
        other = _other(report, entries, bases)
        headline = html(
            "compare.html",
            title=loss,
            refusal=refusal,
            figures=report.figures(1),
            on_case=report.on_case(1),
            notices=notices,
            pinned=pinned,
            since=since,
        )
        return View(
            form,
            entries,
            headline,
            "; ".join(f"{each.title}: {each.multiplier}" for each in report.explained)
            or "No basis gives a figure for this case.",
            toolbar,
            later=lambda: ("", _charts(report, other)),
            last=lambda: panel("The gaps by age, and the working", report.details(1)),
            download=download_of(action, "comparison", report.document),
            result=result,
        )


def _other(report: BasesReport, entries: Entries, bases: Mapping[str, Basis]) -> int:
    """The place of the basis to explain. A choice that has no figure is kept, with a hint."""
    found = report.explained
    places = {each.basis: at for at, each in enumerate(found)}
    first, other = (places.get(bases.get(entries[name])) for name in _CHOSEN)  # type: ignore[arg-type]
    if found and first is None:
        entries.hints["first"] = f"That has no figure here, so {found[0].title} is used."
    if found[1:] and not other:
        entries.hints["other"] = f"That has no gap to explain here, so {found[1].title} is shown."
    return other or 1


def _charts(report: BasesReport, other: int) -> list[Drawing]:
    result, causes = report.result, report.causes
    gaps = loss_charts.gaps(result, report.pinned)
    if causes is None:
        return gaps
    own: list[Drawing] = [
        partial(basis_charts.death_rates, causes),
        partial(loss_charts.survival, causes.loss, causes.bases),
    ]
    # A shortened life is this claimant's alone, so it says nothing of other ages.
    if result.loss.short_life is None:
        own.append(partial(basis_charts.ratios, causes, other))
        own.append(partial(basis_charts.life_expectancies, causes))
    return [partial(basis_charts.gap, causes, other), *gaps, *own]
