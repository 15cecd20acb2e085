"""The ages and years that the Mortality lab fits."""

import re

from ....core.engine.basis import UNDATED
from ....mortality.experience import Experience, Range, span, years_of
from ...kit.form import Entries

RANGES = {"ages": ("first_age", "last_age"), "years": ("first_year", "last_year")}
_OLDEST = 99


def _range(entries: Entries, what: str, whole: Range, usual_last: int) -> Range:
    """An entry that is refused is marked, and its usual value is returned."""
    found, names = [whole[0], usual_last], RANGES[what]
    for at, name in enumerate(names):
        if entries[name].strip():
            figure = entries.number(name, -9_999, 9_999, str(found[at]))
            if figure is None or figure % 1 or not whole[0] <= figure <= whole[1]:
                entries.errors[name] = f"Enter a whole number from {span(whole)}, as in the data."
            else:
                found[at] = int(figure)
    if found[0] > found[1]:
        entries.errors[place_of(entries, what)] = f"The {what} run backwards: {span(found)}."
    return found[0], found[1]


def chosen_ranges(data: Experience, entries: Entries) -> tuple[Range, Range | None]:
    deaths = data.deaths(entries["sex"])
    ages, years = ((int(each[0]), int(each[-1])) for each in (deaths.index, years_of(deaths)))
    dated = entries.show_if(years[0] != UNDATED, *RANGES["years"])
    return (
        _range(entries, "ages", ages, min(ages[1], _OLDEST)),
        _range(entries, "years", years, years[1]) if dated else None,
    )


def _run_of_years(ends: re.Match[str]) -> str:
    """One that runs backwards is left as it is, to be refused."""
    return " ".join(map(str, range(int(ends[1]), int(ends[2]) + 1))) or ends[0]


def chosen_gaps(entries: Entries, years: Range | None) -> tuple[int, ...]:
    """The years to leave out. If they are refused, the entry is marked."""
    text = re.sub(r"\b(\d{4}) *(?:[-–]|to) *(\d{4})\b", _run_of_years, entries["leave_out"])
    typed = text.replace(",", " ").replace(" and ", " ").split()
    allowed = {str(year) for year in range(years[0], years[1] + 1)} if years else set()
    if allowed.issuperset(typed):
        return tuple(sorted(set(map(int, typed))))
    within = f"List years from {span(years)}, with commas between." if years else ""
    entries.errors["leave_out"] = within or "The data has no years. Leave it empty."
    return ()


def place_of(entries: Entries, what: str) -> str:
    """The entry that is to blame for "ages" or "years": one that was typed, if either was."""
    first, last = RANGES[what]
    return first if entries[first].strip() and not entries[last].strip() else last
