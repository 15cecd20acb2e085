"""Decide what each of a file's columns holds, from its labels and from what the user says."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, product
from pathlib import PurePath
from textwrap import shorten

from ...core.engine.basis import UNDATED
from ...core.values.errors import InputError, listed
from ...files.formats import figures_in, number_format
from ...files.questions import QuestionError, column_answer
from ...files.table import FileTable
from ...files.text import Upload
from ...files.understanding import column_names
from ...files.words import WORDS, has_word, label_in, named, says, words
from . import labels
from .age_year_table import AgeYearTable, Kind, measured, merged
from .arithmetic import Figures, check_against, with_open_group
from .headings import across
from .labels import COUNTS, EXPECTANCY, MEASURES, RATES, SCALED, TABLES, lone_year
from .layouts import LabelledCell, TableLayout
from .options import BIRTH, WARNING, ChoiceNeededError, ReadOptions, some
from .sheets import chosen_sheets, has_years

# The sets of measures that would serve, with the best first.
Ways = Sequence[Sequence[str]]
_Series = dict[Kind, list[LabelledCell]]
_LONGEST_TITLE = 200
_WHICH_RATES = "The rates in {} may be central ones, or chances of death. Give 'mx' or 'qx'."
_NOT_AS_LABELLED = "That is not as they are labelled, but it gives the table’s own other figures."
_SCALES = (100, 1_000, 10_000, 100_000)


class _SheetRead:
    """One table. What a cell's own labels leave unsaid is sought in the title and the name."""

    def __init__(self, table: FileTable, options: ReadOptions, alone: bool) -> None:
        """`alone` is whether this is the only table to be read."""
        self._table, self._options, self._alone = table, options, alone
        self._where = f"{table.name}, sheet {table.sheet}" if table.sheet else table.name
        self._above = [row.text for row in table.above]
        self._titles, self._stem = [table.sheet, *self._above[::-1]], PurePath(table.name).stem
        self._layout = layout = TableLayout(self._where, table, options)
        self._cells = list(layout.figures())
        self._notes = [f"Totals are set aside, the first on line {n}." for n in layout.totals[:1]]
        self._birthday = label_in("birthdays", layout.columns[layout.keys.get("age", 0)].about)
        if self._birthday == "next":
            if any(cell.age[0] == 0 for cell in self._cells):
                raise InputError(self._where, "Nobody is aged 0 next birthday. Correct the ages.")
            self._cells = [c._replace(age=(c.age[0] - 1, c.age[1])) for c in self._cells]
            self._notes.append("Ages next birthday are made ages last birthday, by taking off 1.")
            self._birthday = "last"
        self._chosen = {at: each.measure for at, each in enumerate(layout.columns) if each.chosen}
        self.chose_table = False
        # The figures in use.
        self._used: _Series = {}

    def _usual(self, read: Callable[[str], str | None], what: str, *first: str) -> str | None:
        if found := next(filter(None, map(read, (*first, *self._titles))), None):
            return found
        if found := read(self._stem):
            self._notes.append(f"Only the name of {self._table.name} gives {what}.")
        return found

    def _sex(self) -> str:
        """The user's word corrects the title, unless it is there to pick among tables."""
        own, options = self._usual(labels.one_sex, "its sex"), self._options
        if options.holds == "improvement":
            return own or options.sex or labels.EITHER
        if own and not self._alone:
            return own
        return options.sex_of(self._table.name, own, self._notes)

    def _measure(self) -> str:
        usable = partial(labels.measure_in, among=tuple(MEASURES))
        if found := self._options.holds or self._usual(usable, "what it holds"):
            return found
        problem = f"{self._table.name} does not say what its figures are."
        raise ChoiceNeededError("holds", f"{problem} Give {listed(map(repr, MEASURES))}.", MEASURES)

    def _series(self) -> _Series:
        cells, options, found = self._cells, self._options, defaultdict(list)
        usable = [cell for cell in cells if cell.measure in (None, *MEASURES)]
        sex = labels.BOTH if all(cell.sex for cell in usable) else self._sex()
        measure = "" if all(cell.measure for cell in usable) else self._measure()
        if not any(cell.year for cell in cells) and options.holds != "improvement":
            texts = self._titles if any(self._titles) else [self._stem]
            year = next(filter(None, map(lone_year, texts)), None)
            cells = [cell._replace(year=lone_year(cell.about) or year) for cell in cells]
            if any(cell.year for cell in cells):
                self._notes.append("The year is taken from a heading, a title or the file’s name.")
        for cell in cells:
            if (who := cell.sex or sex) != labels.BOTH and options.sex in (None, who):
                found[cell.measure or measure, who, "amount" in cell.about.casefold()].append(cell)
        # Where a table gives its rates one way only, the user's word on them prevails.
        holds, held = options.holds, {measure for measure, _, _ in found} & set(TABLES)
        if holds is None or holds not in TABLES or len(held) != 1 or holds in held:
            return found
        own, chosen = MEASURES[min(held)], MEASURES[holds]
        self._notes.append(f"{WARNING}the labels suggest {own}, and the user says {chosen}.")
        return {(holds if k[0] in held else k[0], k[1], k[2]): c for k, c in found.items()}

    def _needed(self, series: _Series, ways: Ways) -> Iterator[Kind]:
        """A column that will not be used is not judged, so it cannot spoil the file."""
        said = {self._options.holds, *self._chosen.values()} & set(TABLES)
        for kind in series:
            held = {measure for measure, sex, _ in series if sex == kind[1]} & MEASURES.keys()
            fitting = [way for way in ways if held >= set(way)]
            if kind[0] in min(fitting, key=said.isdisjoint, default=held):
                yield kind

    def _rivals(self, cells: list[LabelledCell]) -> dict[str, list[LabelledCell]]:
        """The tables that give figures for the same ages and years, by name, if there are several.

        A table is named by its column, or by a label such as its country.
        """
        names, found = column_names(self._table.header), defaultdict(list)
        several = len({cell.column for cell in cells}) > 1
        for cell in cells:
            found[f"{cell.part} {names[cell.column or 0] * several}".strip()].append(cell)
        repeated = len({(cell.age, cell.year) for cell in cells}) < 0.75 * len(cells)
        return found if len(found) > 1 and (repeated or self._options.table is not None) else {}

    def _one_table_each(self, series: _Series) -> _Series:
        """Where tables compete, as smokers' and non-smokers' do, the user chooses."""
        for kind, cells in series.items():
            series[kind] = [cell for cell in cells if cell.column in self._chosen] or cells
        rivals = {kind: found for kind, cells in series.items() if (found := self._rivals(cells))}
        names = dict.fromkeys(chain(*rivals.values()))
        if (name := named(self._options.table, names)) is None and names:
            problem = f"{self._where} has more than one table that could be used."
            raise ChoiceNeededError("table", f"{problem} Choose {some(names, 'or')}.", names)
        self.chose_table = bool(rivals)
        chosen = {kind: found[name] for kind, found in rivals.items() if name in found}
        # A sex whose tables do not include the chosen one is left out.
        dropped = {sex for _, sex, _ in rivals.keys() - chosen.keys()}
        for sex in dropped & {sex for _, sex, _ in chosen}:
            raise InputError(self._where, f"Several {sex} columns compete. Keep one of each.")
        return {kind: cells for kind, cells in (series | chosen).items() if kind[1] not in dropped}

    def _by_birth(self) -> bool:
        keys, header = self._layout.keys, self._table.header
        if labels.BORN in keys and not ("year" in keys or self._options.years_are):
            return True
        first = self._table.sheet, *self._above[:1], header[0] * has_years(header)
        read = partial(label_in, "years")
        kind = self._options.years_are or self._usual(read, "its kind of year", *first)
        if across(header) == "year" and not kind:
            self._notes.append("The years are taken as calendar years, and not years of birth.")
        return kind == BIRTH

    def _beside(self, cells: list[LabelledCell], used: LabelledCell) -> Figures:
        """The figures beside those that are `used`. They are not judged, and only test those."""
        cells = [c for c in cells if not self.chose_table or (used.part and c.part == used.part)]
        texts = {(cell.age[0], cell.year or UNDATED): cell.text for cell in cells}
        found = {} if self._rivals(cells) else figures_in(texts, self._table.separator)
        return {at: float(figure) for at, figure in found.items()}

    def _scaled(self, kind: Kind, cells: list[LabelledCell], per: int | None) -> AgeYearTable:
        texts, said = [cells[0].about, self._table.header[0], *self._titles], self._options.per
        # A death rate in the wrong units is plain to see. A small improvement is not.
        others = [*self._layout.remarks * (kind[0] == "improvement"), self._stem]
        stated = next(filter(None, map(labels.scale_in, [*texts, *others])), None)
        every = (cell.text for own in self._used.values() for cell in own)
        numbers = number_format((cell.text for cell in cells), self._table.separator, table=every)
        notes, alone = list[str](), all(other[0] == kind[0] for other in self._used)
        if kind[0] in SCALED and stated and said not in (None, stated):
            notes.append(f"{WARNING}the labels say per {stated:,}, and the user says {said:,}.")
        if kind[0] == "exposure" and has_word(WORDS["mortality"]["not_in_years"], texts[0]):
            raise InputError(self._where, "Its exposures are not in years. Convert them to years.")
        if kind[0] in COUNTS and says("units", "thousands", " ".join(texts) if alone else texts[0]):
            notes.append(f"The {MEASURES[kind[0]]} are in thousands, as their label says.")
            numbers = replace(numbers, scale=1_000)
        sheet = measured(self._where, kind, cells, numbers, per or said or stated)
        return replace(sheet, notes=(*sheet.notes, *notes))

    def _tested(self, kind: Kind, cells: list[LabelledCell], every: _Series) -> AgeYearTable:
        """The reading of a series that gives the table's own survivors and life expectancies.

        The labels' reading is tried first. Any other is tried only where the user has not spoken.
        """
        others = {m: every.get((m, *kind[1:]), []) for m in ("lx", EXPECTANCY, "mx")}
        lx, ex, mx = (self._beside(c * (kind[0] in TABLES), cells[0]) for c in others.values())
        free, refusals = kind[0] in RATES and bool(lx or ex), []
        # No chance of death can be over 1,000 per 1,000, and the ONS's close at 100,000.
        closes = kind[0] == "qx" and any(says("mortality", "certain", cell.text) for cell in cells)
        scales = () if self._options.per else _SCALES if free else _SCALES[-1:] * closes
        measures = dict.fromkeys((kind[0], *RATES * (free and not self._options.holds)))
        # A curtate life expectancy leaves out the half year lived in the year of death.
        for per, measure, half in product((None, *scales), measures, (0, 0.5) if ex else (0,)):
            left = {at: years + half for at, years in ex.items()}
            try:
                sheet = self._scaled((measure, *kind[1:]), cells, per)
                for test, figures in (("lx", lx), (EXPECTANCY, left)):
                    at = others[test][0].column if figures else None
                    aside = [] if at is None else [column_answer(self._table.header, at)]
                    check_against(sheet, test, figures, aside)
            except InputError as error:
                refusals.append(error)
                continue
            if measure == "mx" and not (free or sheet.grouped) and self._may_be_chances(cells[0]):
                raise ChoiceNeededError("holds", _WHICH_RATES.format(self._where), RATES)
            notes = *sheet.notes, *[_NOT_AS_LABELLED] * bool(free and (per or measure != kind[0]))
            return with_open_group(replace(sheet, notes=notes), left, mx)
        raise refusals[0]

    def _may_be_chances(self, cell: LabelledCell) -> bool:
        """Whether neither their label, nor the user, nor any counts show rates to be central."""
        label = words(cell.about if cell.measure else " ".join([*self._titles, self._stem]))
        said = self._options.holds or cell.column in self._chosen
        alone = all(measure == "mx" for measure, _, _ in self._used)
        return alone and not said and says("mortality", "unsure", label)

    def _pass_over(self, unused: dict[int, str]) -> None:
        """An expert's sheet may have normal rates beside the claimant's own, or a loading."""
        table, rates = self._table, all(measure in TABLES for measure, _, _ in self._used)
        for at in unused if rates and not (self._chosen or self.chose_table) else ():
            if says("mortality", "impaired", unused[at]):
                question = f"The column “{unused[at]}” may hold other rates, or change these."
                own = column_answer(table.header, at, "qx", "it holds the chances of death to use")
                raise QuestionError(self._where, question, [own, column_answer(table.header, at)])
        if names := dict.fromkeys(unused.values()):
            self._notes.append(f"Columns of {table.name} that are not used: {some(names)}.")

    def read(self, ways: Ways, notes: list[str]) -> Iterator[AgeYearTable]:
        every, table = self._series(), self._table
        self._used = self._one_table_each({kind: every[kind] for kind in self._needed(every, ways)})
        columns, by_birth = self._layout.columns, self._by_birth()
        header = [own or column.about for own, column in zip(table.header, columns, strict=True)]
        used = {cell.column for cells in self._used.values() for cell in cells}
        used |= {at for at, c in enumerate(columns) if c.key or (c.figures and None in used)}
        self._pass_over({at: name for at, name in enumerate(header) if name and at not in used})
        initial = says("mortality", "initial", " ".join([*self._titles, *self._layout.remarks]))
        keys = {header[at]: key for key, at in self._layout.keys.items()}
        for kind, cells in self._used.items():
            sheet, about = self._tested(kind, cells, every), cells[0].about
            heading = "" if cells[0].column is None else header[cells[0].column]
            yield replace(
                sheet,
                notes=(*sheet.notes, *self._notes, *notes),
                file=table.name,
                sheets=(table.sheet,),
                heading=heading,
                columns=keys | {heading: f"{sheet.sex} {sheet.measure}"} if heading else {},
                by_birth=by_birth,
                initial=has_word("initial", about) or (initial and not has_word("central", about)),
                birthday=self._birthday,
                title=shorten(next(filter(None, self._above), ""), _LONGEST_TITLE),
            )


def read_measures(
    files: Sequence[Upload],
    options: ReadOptions,
    ways: Ways,
    one_period: bool = False,
    year: int | None = None,
) -> dict[Kind, AgeYearTable]:
    """What the files hold. Each table gives the first of the `ways` that it can.

    `one_period` and `year` choose among sheets, as `chosen_sheets` says.
    """
    found, chose_table = list[AgeYearTable](), False
    chosen = [chosen_sheets(file, options, one_period, year) for file in files]
    every = [table for tables, _ in chosen for table in tables]
    options.check_columns(*(table.header for table in every))
    for file, (tables, notes) in zip(files, chosen, strict=True):
        readers = [_SheetRead(table, options, len(every) == 1) for table in tables]
        if not (own := [sheet for each in readers for sheet in each.read(ways, notes)]):
            whom = f"{options.sex}s" if options.sex else "males or for females"
            raise InputError(file.name, f"It has no figures for {whom} below its header.")
        found, chose_table = found + own, chose_table or any(r.chose_table for r in readers)
    name = listed((file.name for file in files), "and")
    held = dict.fromkeys(sheet.measure for sheet in found)
    holding = f"{name} holds {listed((MEASURES[measure] for measure in held), 'and')}"
    if options.holds is not None and options.holds not in held:
        field = "path" if options.holds == "improvement" else "holds"
        raise InputError(field, f"{holding}, and no {MEASURES[options.holds]}.")
    if held.keys().isdisjoint(SCALED):
        options.refuse(holding, "per")
    if not any(table.sheet for table in every):
        options.refuse(f"{name} has no sheets", "sheet")
    if not chose_table:
        options.refuse(f"{name} has no columns to choose between", "table")
    return merged(found)
