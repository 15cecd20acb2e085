"""What the headings and labels of a mortality table mean. Their words are in `words.toml`."""

import re
from collections.abc import Collection, Iterable
from functools import lru_cache

from ...core.values.inputs import LONGEST, SEXES
from ...files.words import WORDS, has_word, says, words

# What a column may hold, and its name in a message.
MEASURES = {
    "deaths": "deaths",
    "exposure": "exposures",
    "mx": "central death rates",
    "qx": "chances of death",
    "lx": "survivors",
    "improvement": "improvements",
}
COUNTS = ("deaths", "exposure")
# The ways to give a life table, the most direct first.
TABLES = ("qx", "mx", "lx")
# The measures that are given as a share of some number of lives.
RATES = ("mx", "qx")
SCALED = (*RATES, "improvement")
# The two sexes together, and a scale of improvement that suits each of them.
BOTH, EITHER = "both", "either"
# A life expectancy only tests the rates, and other figures are not used at all.
EXPECTANCY, OTHER = "ex", "other"
KEYS, BORN = tuple(WORDS["keys"]), "year of birth"
# Each thing that a column can be said to hold, and its title.
MEANINGS = (
    {key: key.capitalize() for key in KEYS}
    | {measure: title.capitalize() for measure, title in MEASURES.items()}
    | {sex: f"{sex.capitalize()} figures" for sex in SEXES}
    | {f"{s} {m}": f"{s.capitalize()} {title}" for s in SEXES for m, title in MEASURES.items()}
)
_PERIOD = r"(1[6-9]\d\d|2[01]\d\d)(?:\.0+)?(?: ?(?:-|–|/|to) ?(\d{4}|\d\d))?"
_LONGEST_PERIOD = 20
_PER = re.compile(r"\b(?:per|x) (10{0,6}(?: 000)*)\b|^(10{2,6}(?: 000)*|1 000) [qm]")
_DAY = r"\b\d{4}([-/.]\d\d?){2}\b|\b(\d\d?[-/.]){2}\d{4}\b"


@lru_cache(maxsize=1024)
def sex_in(text: str) -> str | None:
    """The one sex that the text names, or BOTH for the two together."""
    found = [sex for sex in WORDS["sexes"] if says("sexes", sex, words(text))]
    named = [sex for sex in found if sex != BOTH]
    return named[0] if len(named) == 1 else BOTH if found else None


def one_sex(*texts: str) -> str | None:
    """The sex of the first text that names just one."""
    return next((sex for sex in map(sex_in, texts) if sex in SEXES), None)


@lru_cache(maxsize=1024)
def measure_in(text: str, among: Collection[str] = tuple(WORDS["measures"])) -> str | None:
    # A table's name may run on from its symbol, as in qxA62.
    text = re.sub(r"^(n?[qml][xy])(?=[A-Z])", r"\1 ", text)
    forms = WORDS["measures"].items()
    found = next((name for name, form in forms if name in among and has_word(form, text)), None)
    return None if found in COUNTS and says("mortality", "not_counted", words(text)) else found


def measures_of(labels: Iterable[str]) -> dict[str, str | None]:
    """The measure of each of a table's labels. In a life table, dx, Lx and ex are not counts.

    An initial exposure is not needed beside a central one.
    """
    found = {label: measure_in(label) for label in labels}
    lived = [label for label in found if re.search(r"\bn?L ?\(?x", label)]
    held = {measure for label, measure in found.items() if label not in lived}
    life_table = not {"qx", "lx"}.isdisjoint(found.values())
    central = any(found[label] == "exposure" and not has_word("initial", label) for label in found)
    for label, measure in found.items():
        beside_rates = "mx" in held and "deaths" not in held and label.strip().islower()
        notional = measure in COUNTS and has_word(WORDS["mortality"]["notional"], label)
        twice = central and has_word("initial", label)
        if measure == "exposure" and has_word("e ?[xy]", label) and (life_table or beside_rates):
            found[label] = EXPECTANCY
        elif twice or (life_table and notional) or (label in lived and held & set(TABLES)):
            found[label] = OTHER
    return found


@lru_cache(maxsize=1024)
def key_in(heading: str) -> str:
    """Whether a column gives each row's "age", "year", "year of birth" or "sex"."""
    fitting = (key for key, form in WORDS["keys"].items() if re.fullmatch(form, words(heading)))
    measured = measure_in(heading, (*TABLES, *COUNTS)) and "at death" not in heading
    return "" if measured else next(fitting, "")


def scale_in(text: str) -> int | None:
    """How many lives a rate is out of, from words such as "per 1,000", "%" or "1000 qx"."""
    plain = words(text)
    if found := _PER.search(plain):
        return int((found[1] or found[2]).replace(" ", ""))
    if found := re.search(rf"\bper ?({'|'.join(WORDS['scales'])})\b", plain):
        return int(WORDS["scales"][found[1]])
    # A sign after a figure, as in "95% limits", is not the unit of the table.
    sign = re.search(r"(?<!\d)(?<!\d )([%‰])", text)
    return None if sign is None else 100 if sign[1] == "%" else 1_000


@lru_cache(maxsize=1024)
def ages_in(text: str) -> tuple[int, int | None] | None:
    """The first age and the width: 0 for an open group, and None if only one age is given."""
    forms = WORDS["ages"]
    plain = " ".join(re.sub(forms["around"], "", text[:60].casefold()).split())
    if re.fullmatch(forms["infant"], plain):
        return 0, 1
    if found := re.fullmatch(forms["open"], plain):
        return (first, 0) if (first := int(found[1] or found[2])) <= LONGEST else None
    found = re.fullmatch(forms["group"], plain)
    if found is None or int(found[1]) > LONGEST or int(found[2] or found[1]) < int(found[1]):
        return None
    return int(found[1]), int(found[2]) - int(found[1]) + 1 if found[2] else None


@lru_cache(maxsize=1024)
def year_in(text: str) -> int | None:
    """A run of years is filed under its middle. Its last may have two figures, as in 2020-22."""
    found = re.fullmatch(rf"(?:year ?|[xy])?{_PERIOD}(?: ?\(?p\)?|\*)?", text.casefold())
    if found is None:
        return None
    first = int(found[1])
    length = (int(found[2] or first) - first) % (100 if len(found[2] or "") == 2 else 10_000)
    return first + length // 2 if length <= _LONGEST_PERIOD else None


@lru_cache(maxsize=1024)
def lone_year(text: str) -> int | None:
    """The year that a title gives, if it gives just one. That of its publication does not count."""
    # A name may run on into its year, as in qx1994 and table_2018_2020.
    text = re.sub(r"(?<=\d{4})_(?=\d)", "-", text[:500])
    text = re.sub(r"_|(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])", " ", text)
    text = re.sub(rf"({WORDS['mortality']['published']}).*|{_DAY}", "", text, flags=re.I)
    spans = re.finditer(rf"\b{_PERIOD}\b(?![- ]based)", text)
    years = {year_in(span[0]) or int(span[1]) for span in spans}
    return years.pop() if len(years) == 1 else None
