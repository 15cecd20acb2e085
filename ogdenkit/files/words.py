"""Look things up in the words that tables use, which are in `words.toml`."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from functools import lru_cache
from pathlib import Path

WORDS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
_FIGURE = re.compile(r"[-+(]* ?(\w{0,2}[£€$])? ?[-.,]?\d[\d,.' ]*(e[-+]?\d+)? ?[pk£€%)]*", re.I)


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """The words and figures alone, in lower case with one space between."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text[:500])
    return " ".join(re.findall(r"[^\W\d_]+|\d+", spaced.casefold()))


def named(wanted: object, names: Iterable[str]) -> str | None:
    """The name that was meant, whatever its capitals and spaces."""
    plain = None if wanted is None else str(wanted).casefold().split()
    return next((name for name in names if name.casefold().split() == plain), None)


def says(section: str, key: str, text: str) -> bool:
    return bool(re.search(WORDS[section][key], text, re.I))


def reasons(rules: Mapping[str, str], text: str) -> list[str]:
    """From patterns of words and what to say of each, what is to be said of this text."""
    return [said for pattern, said in rules.items() if has_word(pattern, text)]


def has_word(pattern: str, text: str) -> bool:
    return bool(pattern and re.search(rf"\b({pattern})\b", words(text)))


def label_in(section: str, text: str) -> str | None:
    """The first of a section's labels that the text has a word for, such as one of "birthdays"."""
    return next((name for name, form in WORDS[section].items() if has_word(form, text)), None)


def is_figure(cell: str) -> bool:
    return bool(_FIGURE.fullmatch(cell))


def has_figures(cells: Iterable[str]) -> bool:
    return any(is_figure(unflagged(cell)) for cell in cells)


def mostly(tests: Iterable[object]) -> bool:
    """Whether over half of them are true."""
    return sum(1 if test else -1 for test in tests) > 0


def unflagged(cell: str) -> str:
    """A figure less its publisher's mark, such as p for provisional."""
    found = " " in cell and re.search(WORDS["notes"]["flag"], cell)
    return cell[: found.start()] if found else cell


def is_total(cells: list[str]) -> bool:
    """Whether the first words in a row say that it is one, and nothing else."""
    return says("totals", "plain", next((c for c in cells if re.search(r"[^\W\d]", c)), ""))


def currency_in(text: str) -> str:
    """The code of the currency that the text names, or "$" for dollars of any kind, or ""."""
    return next((code for code in WORDS["currencies"] if says("currencies", code, text)), "")


def times_a_year(text: str) -> int | None:
    """From words such as "monthly". It is nil if they are unclear, and None if there are none."""
    forms, text = WORDS["frequencies"].items(), text.replace("_", " ")
    found = [n for form, n in forms if re.search(rf"\b({form})(?!\w)", text, re.I)]
    return 0 if found[1:] else next(iter(found), None)
