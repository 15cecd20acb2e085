"""The Mortality lab: from a file of deaths to a basis and its tables."""

from functools import lru_cache

from ....core.engine.basis import Basis
from ....core.values.errors import InputError, of_kind
from ....core.working.blocks import Block, Paragraph
from ....files.text import LARGEST_TABLE, Upload
from ....mortality.experience import Experience, years_of
from ....mortality.projection.fitting import step_of
from ....mortality.projection.time_series import RANDOM_WALK, fewest_years
from ....mortality.reading.basis_file import basis_csv
from ....mortality.samples import sample_counts
from ....mortality.simulated import example_experience
from ....reports.export import rendered
from ....reports.multiplier_tables import book_file
from ...kit.form import Entries, Values, defaults
from ...kit.page import Page, View, html, panel, unfinished
from ...kit.upload import SPREADSHEETS
from ...kit.url_state import Address
from .cmi_style import OF_A_FIT, cmi_style_result
from .files import LabFiles
from .form import UNUSED, arima_order, lab_form
from .graduation import graduation_result
from .panels import LabResult
from .projection import projection_result, ranking_result
from .ranges import RANGES, chosen_gaps, chosen_ranges, place_of

_TABS = {
    "projection": "Projection",
    "ranking": "Which model?",
    "cmi": "CMI style",
    "graduation": "Graduation",
}
_EXAMPLES = {
    "projection": "national",
    "ranking": "national",
    "cmi": "national",
    "graduation": "pensioners",
}
# Entries that describe one set of data, and are emptied with it.
_OF_THE_DATA = (*RANGES["ages"], *RANGES["years"], "leave_out", "by", "age_is")
_YOUNG, _PENSIONER = 20, 65

_example = lru_cache(maxsize=2)(example_experience)


class LabPage(Page):
    def __init__(self, experience: Experience | None) -> None:
        if experience is not None:
            of_kind("experience", experience, Experience, "read_experience")
        self._form, self._given, self._files = lab_form(), experience, LabFiles(self._sample)
        self._values = defaults(self._form)
        self._tab = "projection"
        self._result: LabResult | None = None
        self._fresh = experience is not None
        super().__init__()

    @property
    def basis(self) -> Basis | None:
        """That of the fit on show."""
        return self._result.basis() if self._result and self._result.basis else None

    def _sample(self) -> Upload:
        return Upload("sample-deaths.csv", sample_counts(_example(_EXAMPLES[self._tab])))

    def _data(self, entries: Entries) -> Experience:
        if self._files.results:
            return self._files.experience(entries["by"])
        return self._given or _example(_EXAMPLES[self._tab])

    def _open(self, data: Experience) -> None:
        """New data opens on a sex that it has, and on the tab that can use it."""
        self._fresh, values = False, self._values
        values["sex"] = values["sex"] if values["sex"] in data.sexes else data.sexes[0]
        years = years_of(data.deaths(values["sex"]))
        order = RANDOM_WALK if step_of(years) > 1 else arima_order(values["arima"])
        if years.size < fewest_years(order):
            self._tab = "graduation"

    def _work(self, entries: Entries) -> tuple[Experience | None, LabResult | None]:
        if self._tab == "cmi" and not (self._files.results or self._given):
            entries.hidden.update(OF_A_FIT)
            return None, cmi_style_result(None, entries, None)
        data = self._data(entries)
        if self._fresh:
            self._open(data)
        ages, years = chosen_ranges(data, entries)
        if self._tab == "graduation":
            return data, None if entries.errors else graduation_result(data, entries, ages, years)
        cells = ages, years, chosen_gaps(entries, years)
        if self._tab == "cmi":
            return data, None if entries.errors else cmi_style_result(data, entries, cells)
        work = projection_result if self._tab == "projection" else ranking_result
        return data, None if entries.errors else work(data, entries, cells, self._tell)

    def _tell(self, step: str, done: int, steps: int) -> None:
        """Show how far long work has got, in the place of the figures."""
        request = (self.view or {}).get("request")
        if self._tab == "ranking":
            # Earlier charts must not stand under its heading for so long.
            self.charts = {"request": request, "more": "", "charts": []}
        shown = html("progress.html", step=step, done=done, steps=steps)
        self.send({"type": "last", "request": request, "html": shown})

    def _taken(self, action: str, layout: str) -> tuple[str, bytes] | None:
        """The file that an action asks for."""
        (verb, _, target), result = action.partition(":"), self._result
        if result and result.basis and verb in ("basis", "carry"):
            return "basis.csv", basis_csv((result.bounded or result.basis)())
        if result and result.basis and verb == "tables":
            return f"tables{target}", book_file(result.basis(), layout, target)
        if result and result.report and action == "report":
            name = "annex" if self._tab == "projection" else "ranking"
            return f"{name}.docx", rendered(result.report(), ".docx")
        return None

    def _act(self, action: str, data: bytes) -> None:
        verb, _, target = action.partition(":")
        before = self._files.results.keys()
        if verb == "tab" and target in _TABS:
            self._tab = target
        elif verb == "example" or self._files.act(action, data):
            if verb == "example":
                self._files.clear()
            self._given, self._fresh = None, bool(self._files.results)
            if before.isdisjoint(self._files.results):
                self._values |= dict.fromkeys(_OF_THE_DATA, "")

    def _place(self, entries: Entries, field: str) -> str:
        """The entry that a refusal belongs under."""
        if field in RANGES:
            return place_of(entries, field)
        if field == "weights":
            return "leave_out"
        order = "formula" if self._tab == "graduation" else "arima"
        return order if field == "order" else field

    def _claimant(self, entries: Entries) -> dict[str, str]:
        """The entries that go with the basis to each other dashboard, as its address."""
        names = {"sex", "age", "end", "rate"} - entries.hidden - entries.errors.keys()
        given = {name: entries[name].strip() for name in sorted(names)}
        if self._tab == "graduation" and (basis := self.basis) and basis.ages[0] > _YOUNG:
            # Those pages would open at an age that a pensioners' table does not cover.
            given |= {"age": f"{max(basis.ages[0], _PENSIONER):g}", "end": ""}
        period = {"period": "between" if given["end"] else "life"} if "end" in given else {}
        return {"compare": Address(given).text(), "explorer": Address(given | period).text()}

    def replay(self, changes: Values, action: str, data: bytes) -> None:
        """Nothing is fitted until the last step."""
        self._values.update({k: v for k, v in changes.items() if k in self._values})
        self._act(action, data)
        if self._fresh:
            self._open(self._data(Entries(self._values)))

    def respond(self, changes: Values, action: str, data: bytes) -> View:
        self._values.update(changes)
        self._act(action, data)
        entries, refusal, result = Entries(self._values), "", None
        try:
            if self._files.waiting and not self._files.results:
                # The example never stands in for a file of the user's, even one that is refused.
                raise InputError("", "Say what the file holds, or dismiss it.")
            experience, result = self._work(entries)
        except InputError as error:
            name = self._place(entries, error.field)
            if name in self._values and name not in entries.hidden:
                entries.errors[name] = error.problem
            else:
                refusal = error.problem if name in self._values else str(error)
        self._result = result
        entries.hidden.update(UNUSED[self._tab])
        files = entries.show_if(bool(self._files.results), "by")
        ready = bool(result and result.basis)
        toolbar = html(
            "lab_toolbar.html",
            tab=self._tab,
            report=bool(result and result.report),
            ready=ready,
            files=files,
            claimant=self._claimant(entries),
            accept=SPREADSHEETS,
            largest=LARGEST_TABLE,
        )
        if result is None:
            view = unfinished(self._form, entries, toolbar, refusal)
        else:
            # A file's own notes stand beside its name.
            source: list[Block] = []
            if experience is not None:
                notes = () if files else experience.notes
                lead = "Data:" if files or self._given else "An example:"
                source.append(Paragraph(" ".join((f"{experience.source}.", *notes)), lead=lead))
            view = View(
                self._form,
                entries,
                panel("The fit", [*result.headline, *source]),
                result.headline[0].text,  # type: ignore[union-attr]
                toolbar,
                later=lambda: ("", result.charts()),
                last=lambda: panel("The figures", result.details()),
            )
        if files:
            view.asks = {"example": "Use the example in place of your files?"}
        tabs = html("tabs.html", tabs=_TABS, tab=self._tab)
        view.headline = self._files.panel(folded=True) + tabs + view.headline
        try:
            taken = self._taken(action, entries["layout"])
        except InputError as error:
            taken, view.headline = None, panel("No file", [], error.problem) + view.headline
        view.download, view.carried = taken or self._files.download(action), action == "carry"
        return view
