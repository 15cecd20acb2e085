"""What a user may say on a screen about a mortality file, and refusals in the screen's words."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache

from ...core.values.errors import InputError
from ...files.preview import Preview
from ...files.questions import LEAVE_OUT
from ...files.text import Upload
from ...mortality.reading.labels import MEASURES
from ...mortality.reading.options import BIRTH, CALENDAR, ChoiceNeededError, ReadOptions
from .form import Field
from .upload import UploadedFile

_AS_IT_SAYS = "As the file says"
_SCALES = {"1": "Per life"} | {str(10**n): f"Per {10**n:,}" for n in range(2, 7)}
_YEARS = {CALENDAR: "Calendar years", BIRTH: "Years of birth"}
_QUESTIONS = {
    "sex": "The file does not say which sex it is for. Choose below.",
    "holds": "The file does not say what kind of figures these are. Choose below.",
    "table": "The file holds more than one table. Choose below.",
}


def options_of(picked: UploadedFile) -> ReadOptions:
    sex, holds, per, table, years_are = map(
        picked.choice, ("sex", "holds", "per", "table", "years_are")
    )
    scale = None if per is None else int(per)
    return ReadOptions(
        picked.columns, picked.sheet, picked.rows, sex, holds, scale, table, years_are
    )


@lru_cache(maxsize=8)
def preview_of(picked: UploadedFile) -> Preview | None:
    # Here, because the readers need pandas, and a page with no file does not.
    from ...mortality.reading.previews import mortality_preview

    return mortality_preview(picked.file, options_of(picked))


def _select(name: str, label: str, options: dict[str, str], first: str = _AS_IT_SAYS) -> Field:
    return Field(name, label, "select", options={"": first} | options)


class MortalityChoices:
    """The choices beside one upload. Some, such as which table, appear once a file raises them."""

    def __init__(self, measures: Sequence[str]) -> None:
        self._measures = measures
        # By a file's hash and a field, the answers that the reader has offered.
        self._offered: dict[tuple[int, str], Sequence[str]] = {}

    def offer(self, file: Upload, error: ChoiceNeededError) -> None:
        if error.choices:
            self._offered[hash(file), error.field] = error.choices

    @contextmanager
    def asking(self, file: Upload) -> Iterator[None]:
        """Turn a reader's questions into choices."""
        try:
            yield
        except ChoiceNeededError as error:
            self.offer(file, error)
            raise InputError(error.field, _QUESTIONS.get(error.field, error.problem)) from None
        except InputError as error:
            error.problem = error.problem.replace(LEAVE_OUT, f"Choose “{_AS_IT_SAYS}”.")
            raise

    def __call__(self, picked: UploadedFile) -> list[Field]:
        def offered(field: str) -> Sequence[str]:
            return self._offered.get((hash(picked.file), field), ())

        if not (b"<XTbML" in picked.file.data or preview_of(picked)):
            return []
        measures = {name: MEASURES[name].capitalize() for name in self._measures}
        fields = [
            _select("sex", "Sex", {"male": "Male", "female": "Female"}),
            _select("holds", "Figures", measures),
            _select("per", "Scale", _SCALES),
        ]
        if tables := offered("table"):
            fields.insert(0, _select("table", "Table", {t: t for t in tables}, "Not chosen"))
        if years := offered("trial_year"):
            alone = {year: f"{year} alone" for year in reversed(years)}
            fields.append(_select("year", "Rates", alone, "Each year from trial"))
        if years or offered("years_are") or picked.choice("years_are"):
            fields.append(_select("years_are", "Years", _YEARS))
        return fields
