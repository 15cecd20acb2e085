"""Decide what each of a file's columns holds, from its labels and from what the user says."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, product
from pathlib import PurePath
from textwrap import shorten

from ...core.engine.basis import UNDATED
from ...core.values.errors import InputError, listed
from ...core.values.numbers import NumberFormat
from ...files.formats import marks_shown, number_format
from ...files.questions import column_answer
from ...files.table import FileTable
from ...files.text import Upload
from ...files.understanding import column_names
from ...files.words import WORDS, has_word, says, words
from .age_year_table import RATES, SCALED, AgeYearTable, Kind, measured, merged
from .arithmetic import Figures, check_against, with_open_group
from .labels import (
    BORN,
    BOTH,
    COUNTS,
    EITHER,
    EXPECTANCY,
    MEANINGS,
    MEASURES,
    TABLES,
    birthday_in,
    lone_year,
    marks_in,
    measure_in,
    one_sex,
    scale_in,
)
from .layouts import LabelledCell, TableLayout
from .options import BIRTH, WARNING, ChoiceNeededError, ReadOptions, named, some
from .sheets import chosen_sheets, has_years

_Series = dict[Kind, list[LabelledCell]]
_LONGEST_TITLE = 200
_NOT_AS_LABELLED = "That is not as they are labelled, but it gives the table’s own other figures."
_JOINED = re.compile(r"(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])")
_SCALES = (100, 1_000, 10_000, 100_000)


class _SheetRead:
    """One table. What a cell's own labels leave unsaid is sought in the title and the name."""

    def __init__(
        self, file: str, title: str, grid: FileTable, options: ReadOptions, alone: bool
    ) -> None:
        """`alone` is whether this is the only table to be read."""
        self._alone = alone
        self._file, self._title, self._grid, self._options = file, title, grid, options
        self._where = f"{file}, sheet {title}" if title else file
        self._above = [" ".join(filter(None, row.cells)) for row in grid.above]
        self._titles = [title, *reversed(self._above)]
        self._layout = TableLayout(self._where, grid, options)
        self._cells = list(self._layout.figures())
        self._keys = {column.key: column.heading for column in self._layout.columns[::-1]}
        self._notes = [
            f"Totals are set aside, the first on line {n}." for n in self._layout.totals[:1]
        ]
        self.chose_table = False
        # What the figures in use show of their decimal mark, and their measures.
        self._shown, self._measures = marks_shown(()), set[str]()

    def _usual(self, read: Callable[[str], str | None], what: str) -> str | None:
        if found := next(filter(None, map(read, self._titles)), None):
            return found
        if found := read(PurePath(self._file).stem):
            self._notes.append(f"Only the name of {self._file} gives {what}.")
        return found

    def _sex(self) -> str:
        """The user's word corrects the title, unless it is there to pick among tables."""
        own, options = self._usual(one_sex, "its sex"), self._options
        if options.holds == "improvement":
            return own or options.sex or EITHER
        return own if own and not self._alone else options.sex_of(self._file, own, self._notes)

    def _series(self) -> _Series:
        cells, options = self._cells, self._options
        sex = measure = year = None
        if not all(cell.sex for cell in cells if cell.measure != EXPECTANCY):
            sex = self._sex()
        if not all(cell.measure for cell in cells):
            usable = partial(measure_in, among=tuple(MEASURES))
            measure = options.holds or self._usual(usable, "what it holds")
            if measure is None:
                choices = listed(repr(each) for each in MEASURES)
                problem = f"{self._file} does not say what its figures are. Give {choices}."
                raise ChoiceNeededError("holds", problem, MEASURES)
        headed: dict[int | None, int | None] = {}
        if not any(cell.year for cell in cells) and options.holds != "improvement":
            # A heading may give its own year, as qx1994 does.
            headed |= enumerate(lone_year(_JOINED.sub(" ", c.about)) for c in self._layout.columns)
            texts = self._titles if any(self._titles) else [PurePath(self._file).stem]
            year = next(filter(None, map(lone_year, texts)), None)
            if any(headed.get(cell.column) for cell in cells):
                self._notes.append("The year of the figures is taken from their heading.")
            elif year:
                place = "title" if any(self._titles) else "name"
                self._notes.append(f"The year of the figures is taken from the file’s {place}.")
        found: _Series = {}
        for cell in cells:
            who, when = cell.sex or sex or BOTH, headed.get(cell.column) or year
            if who != BOTH and options.sex in (None, who):
                kind = cell.measure or measure or "", who, marks_in(cell.about)
                found.setdefault(kind, []).append(cell._replace(year=when) if when else cell)
        return found

    def _corrected(self, series: _Series) -> _Series:
        """Where a table gives its rates one way only, the user's word on them prevails."""
        holds, held = self._options.holds, {measure for measure, _, _ in series} & set(TABLES)
        if holds is None or holds not in TABLES or len(held) != 1 or holds in held:
            return series
        own, chosen = MEASURES[min(held)], MEASURES[holds]
        self._notes.append(f"{WARNING}the labels suggest {own}, and the user says {chosen}.")
        return {(holds if k[0] in held else k[0], k[1], k[2]): c for k, c in series.items()}

    def _needed(self, series: _Series, counts_first: bool) -> _Series:
        """A column that will not be used is not judged, so it cannot spoil the file."""
        kept = {}
        for kind, cells in series.items():
            held = {measure for measure, sex, _ in series if sex == kind[1]} - {EXPECTANCY}
            rates = [m for m in (self._options.holds, *TABLES) if m in held and m in TABLES][:1]
            if self._options.holds == "improvement":
                wanted: Sequence[str | None] = ["improvement"] if "improvement" in held else [*held]
            elif not counts_first:
                wanted = rates or [*held]
            elif held >= set(COUNTS) and self._options.holds not in TABLES:
                wanted = COUNTS
            else:
                wanted = [*rates, "exposure"] if "exposure" in held and rates else [*rates, *COUNTS]
            if kind[0] in wanted or (kind[0] in held and not held & set(wanted)):
                kept[kind] = cells
        return kept

    def _tables(self, cells: list[LabelledCell]) -> dict[str, list[LabelledCell]]:
        """A series by the name of each table in it: its column, or a label such as its country."""
        names, found = column_names([c.heading for c in self._layout.columns]), defaultdict(list)
        repeated = len({(c.column, c.age, c.year) for c in cells}) <= len(cells) / 2
        several = len({cell.column for cell in cells}) > 1
        for cell in cells:
            name = cell.part * repeated, names[cell.column or 0] * several
            found[" ".join(filter(None, name))].append(cell)
        return found

    def _one_table_each(self, series: _Series) -> _Series:
        """Where tables compete, as smokers' and non-smokers' do, the user chooses."""
        tables = {kind: self._tables(cells) for kind, cells in series.items()}
        if not (rivals := {kind: found for kind, found in tables.items() if len(found) > 1}):
            return series
        names = dict.fromkeys(chain(*rivals.values()))
        if (name := named(self._options.table or "", names)) is None:
            problem = f"{self._where} has more than one table that could be used."
            raise ChoiceNeededError("table", f"{problem} Choose {some(names, 'or')}.", names)
        self.chose_table = True
        chosen = {kind: found[name] for kind, found in rivals.items() if name in found}
        # A sex whose tables do not include the chosen one is left out.
        dropped = {sex for _, sex, _ in rivals.keys() - chosen.keys()}
        for sex in dropped & {sex for _, sex, _ in chosen}:
            raise InputError(
                self._where, f"Several of the {sex} columns compete. Keep one of each."
            )
        return {kind: cells for kind, cells in (series | chosen).items() if kind[1] not in dropped}

    def _by_birth(self) -> bool:
        header = self._grid.header
        if self._options.years_are:
            return self._options.years_are == BIRTH
        if BORN in self._keys and "year" not in self._keys:
            return True
        heading = words(" ".join([self._title, *self._above[:1]])).split()
        if "cohort" in heading or "period" in heading:
            return "period" not in heading
        stem = words(PurePath(self._file).stem).split()
        in_name = "cohort" in stem and "period" not in stem
        if not has_years(header):
            if in_name:
                self._notes.append(
                    f"The name of {self._file} says cohort. If its rates are those of one year "
                    "of birth, they are right only for a claimant born in that year."
                )
            return False
        below = words(" ".join([*self._above, header[0]]))
        if re.search("year of birth|birth year|cohort (q|mortality|death|rate|life)", below):
            return True
        if in_name:
            self._notes.append(f"Only the name of {self._file} says that it is by year of birth.")
        elif "period" not in (*stem, *below.split()) and "year" not in self._keys:
            self._notes.append("The years are taken as calendar years, and not years of birth.")
        return in_name

    def _numbers(self, cells: list[LabelledCell]) -> NumberFormat:
        shown = marks_shown(cell.text for cell in cells)
        return number_format(shown, self._grid.separator, False, self._shown)

    def _beside(self, cells: list[LabelledCell], used: LabelledCell) -> Figures:
        """The figures beside those that are `used`. They are not judged, and only test those."""
        numbers, found = self._numbers(cells), {}
        if len({cell.column for cell in cells}) == 1 and (used.part or not self.chose_table):
            for cell in (c for c in cells if c.part == used.part or not self.chose_table):
                with suppress(InputError):
                    found[cell.age[0], cell.year or UNDATED] = numbers.read("", cell.text)
        return found

    def _scaled(self, kind: Kind, cells: list[LabelledCell], per: int | None) -> AgeYearTable:
        texts, said = [cells[0].about, *self._grid.header[:1], *self._titles], self._options.per
        # A death rate in the wrong units is plain to see. A small improvement is not.
        others = [*self._layout.remarks * (kind[0] == "improvement"), PurePath(self._file).stem]
        stated = next(filter(None, map(scale_in, [*texts, *others])), None)
        sheet = measured(self._where, kind, cells, self._numbers(cells), per or said or stated)
        notes, texts = list(sheet.notes), texts if len(self._measures) == 1 else texts[:1]
        if kind[0] in SCALED and stated and said not in (None, stated):
            notes.append(f"{WARNING}the labels say per {stated:,}, and the user says {said:,}.")
        if kind[0] == "exposure" and has_word(WORDS["mortality"]["not_in_years"], texts[0]):
            raise InputError(self._where, "Its exposures are not in years. Convert them to years.")
        if kind[0] in COUNTS and any(says("units", "thousands", text) for text in texts):
            notes.append(f"The {MEASURES[kind[0]]} are in thousands, as their label says.")
            sheet = replace(sheet, values=sheet.values * 1_000)
        return replace(sheet, notes=tuple(notes))

    def _tested(self, kind: Kind, cells: list[LabelledCell], every: _Series) -> AgeYearTable:
        """The reading of a series that gives the table's own survivors and life expectancies.

        The labels' reading is tried first. Any other is tried only where the user has not spoken.
        """
        if kind[0] not in TABLES:
            return self._scaled(kind, cells, None)
        others = {m: every.get((m, *kind[1:]), []) for m in ("lx", EXPECTANCY, "mx")}
        lx, ex, mx = (self._beside(each, cells[0]) for each in others.values())
        free, refusals = kind[0] in RATES and bool(lx or ex), []
        scales = None, *_SCALES * (free and not self._options.per)
        measures = dict.fromkeys((kind[0], *RATES * (free and not self._options.holds)))
        # A curtate life expectancy leaves out the half year lived in the year of death.
        for per, measure, half in product(scales, measures, (0, 0.5) if ex else (0,)):
            left = {at: years + half for at, years in ex.items()}
            try:
                sheet = self._scaled((measure, *kind[1:]), cells, per)
                for test, figures in (("lx", lx), (EXPECTANCY, left)):
                    at = others[test][0].column if figures else None
                    aside = [] if at is None else [column_answer(self._grid.header, at)]
                    check_against(sheet, test, figures, aside)
            except InputError as error:
                refusals.append(error)
                continue
            notes = *sheet.notes, *[_NOT_AS_LABELLED] * bool(per or measure != kind[0])
            return with_open_group(replace(sheet, notes=notes), left, mx)
        raise refusals[0]

    def read(self, counts_first: bool, notes: list[str]) -> Iterator[AgeYearTable]:
        every, columns = self._corrected(self._series()), self._layout.columns
        series = self._one_table_each(self._needed(every, counts_first))
        self._shown = marks_shown(cell.text for cells in series.values() for cell in cells)
        self._measures = {measure for measure, _, _ in series}
        used = {cell.column for cells in series.values() for cell in cells}
        used |= {at for at, c in enumerate(columns) if c.key or (c.figures and None in used)}
        spare = (c.heading for at, c in enumerate(columns) if c.heading and at not in used)
        if unused := dict.fromkeys(spare):
            self._notes.append(f"Columns of {self._file} that are not used: {some(unused)}.")
        by_birth, keys = self._by_birth(), {c.heading: c.key for c in columns if c.key}
        for kind, cells in series.items():
            sheet, at = self._tested(kind, cells, every), cells[0].column
            own = None if at is None else columns[at]._replace(measure=sheet.measure)
            yield replace(
                sheet,
                notes=(*sheet.notes, *self._notes, *notes),
                file=self._file,
                sheets=(self._title,),
                heading=own.heading if own else "",
                columns=keys | {own.heading: own.meaning} if own else {},
                by_birth=by_birth,
                birthday=birthday_in(self._keys.get("age", "")),
                title=shorten(next(filter(None, self._above), ""), _LONGEST_TITLE),
            )


def read_measures(
    files: Sequence[Upload],
    options: ReadOptions,
    *,
    counts_first: bool = False,
    one_period: bool = False,
    year: int | None = None,
) -> dict[Kind, AgeYearTable]:
    """What the files hold. A table with both counts and rates gives its rates, or `counts_first`.

    `one_period` and `year` choose among sheets, as `chosen_sheets` says.
    """
    found, chose_table = list[AgeYearTable](), False
    chosen = [chosen_sheets(file, options, one_period, year) for file in files]
    options.check_columns(*(g.header for grids, _ in chosen for g in grids.values()))
    told = [
        f"The user says that the column “{heading}” holds: {MEANINGS[meaning].lower()}."
        for heading, meaning in (options.columns or {}).items()
        if meaning
    ]
    for file, (grids, notes) in zip(files, chosen, strict=True):
        before = len(found)
        for title, grid in grids.items():
            sheet = _SheetRead(file.name, title, grid, options, len(files) == len(grids) == 1)
            found += sheet.read(counts_first, [*told, *notes])
            chose_table |= sheet.chose_table
        if len(found) == before:
            whom = f"{options.sex}s" if options.sex else "males or for females"
            raise InputError(file.name, f"It has no figures for {whom} below its header.")
    name = listed((file.name for file in files), "and")
    held = dict.fromkeys(sheet.measure for sheet in found)
    holding = f"{name} holds {listed((MEASURES[measure] for measure in held), 'and')}"
    if options.holds is not None and options.holds not in held:
        field = "path" if options.holds == "improvement" else "holds"
        raise InputError(field, f"{holding}, and no {MEASURES[options.holds]}.")
    if held.keys().isdisjoint(SCALED):
        options.refuse(holding, "per")
    if all("" in grids for grids, _ in chosen):
        options.refuse(f"{name} has no sheets", "sheet")
    if not chose_table:
        options.refuse(f"{name} has no columns to choose between", "table")
    return merged(found)
