"""Spoil one cell of a good file. Every other row keeps its value, or that line is named."""

import random
import re

import pytest

import ogdenkit as ok
from ogdenkit import schemes
from ogdenkit.files.questions import FileAnswers
from ogdenkit.files.text import Upload
from ogdenkit.law.tables import law_table
from ogdenkit.schedules.case.index_file import read_indices
from ogdenkit.schedules.case.item_file import read_items
from ogdenkit.schedules.case.rate_file import read_rates
from ogdenkit.schemes.factors import read_factors

UNSAID = FileAnswers()
SLIPS = [
    *("12,50", "12,5", "12.5", "25.000", "1,234", "1.234,56", "1,234.56", "0,5%", "5%", "-1"),
    *("02/13/1985", "13/02/1985", "1/2/03", "x", "", "n/a", "#REF!", "Total", "=1+1", "1e99"),
]
# These go into the file as they are, so they change how its line is split.
RAW = ['"', '"open', 'close"', '5" scar', '"a" b', "a,b", "a;b", None]


def claims(file, _):
    return dict(ok.value_claims(file, rates=[]).claims["value"].dropna())


def members(file, _):
    return dict(schemes.value_members("cash-equivalent", file)["cash_equivalent"].dropna())


def indices(file, _):
    found = read_indices(file, ("Pay", "Prices"), UNSAID)[0]
    return {
        year - 2018: [dict(some).get(year) for some in found.values()] for year in range(2020, 2025)
    }


def yields(file, _):
    # Inflation is averaged over three lines, so it is the yields that are compared.
    return {year - 1998: each for year, each in ok.fisher_rate(file).to_frame()["yield"].items()}


def grid(file, _):
    cells = ok.read_grid(file, "male").compare(0, "ogden8")
    return {age - 33: rows["grid"].tolist() for age, rows in cells.groupby("age")}


def factors(file, _):
    return {
        key[1] - 56: (key, cell) for key, cell in read_factors(file, "ukaea", UNSAID).cells.items()
    }


def _items(file):
    found = read_items(file, "£", None, UNSAID)
    if found.faults:
        raise found.faults[0]
    return dict(zip(found.lines, found.rows, strict=True))


def receipts(file, _):
    return _items(file)


def equipment(file, _):
    return _items(file)


def hourly_rates(file, _):
    rates = read_rates(file, "£", UNSAID)[0]
    return {year - 2018: [r for r in rates if r.start.year == year] for year in range(2020, 2024)}


def law(file, folder):
    (folder / "made-up.csv").write_bytes(file.data)

    @law_table("made-up.csv", ("day", "sum", "rate"))
    def read(rows):
        return {
            int(row.where.split()[-1]): (row.date("day"), row.money("sum"), row.number("rate", 20))
            for row in rows
        }

    return read()


# Each reader gives a result by line. The cells are as in the UK, with | between them.
GOOD = {
    claims: """ref|dob|trial date|sex|rate|end|annual loss
        A|01/02/1980|01/06/2026|male|0.5%|65|30,000
        B|05/03/1990|02/06/2026|female|-0.25%||25,000
        C|11/12/1985|03/06/2026|male|0.5%|67.5|1,000
        D|04/07/2001|04/06/2026|female|0.5%|68|740
        E|06/08/1975|05/06/2026|female|0.5%|68|12,345.50
        F|06/09/1976|05/06/2026|male|0.5%||2,345.75""",
    members: """name|sex|dob|calculation date|pension|survivor pension
        A|male|18/08/1956|15/04/2020|7,000|4,000.25
        B|female|01/02/1957|15/04/2020|8,000.50|3,000
        C|male|03/04/1955|16/04/2020|9,000.75|500.50
        D|male|23/04/1955|01/04/2020|9,100.75|600.50""",
    indices: """Year|Pay|Prices
        2020|12.5|1,100.5
        2021|13|1,150
        2022|13.25|1,200.25
        2023|14.75|1,250
        2024|15.5|1,300.5""",
    yields: """Year|Yield|Inflation
        2000|3.5|1.5
        2001|3.125|2
        2002|4.25|0.4
        2003|4.375|1.25
        2004|4.5|2.5""",
    grid: """Age|40|68|life
        35|4.875|25.5|30.25
        36|3.9|24.375|29.5
        37|2.95|23.25|28.125""",
    factors: """Guidance: made up
        Applies from: 2024-01-01
        table|row|column|factor
        703|60|pension|19.5
        703|61|pension|19.125
        703|62|pension|18.75
        703|63|pension|18.25""",
    receipts: """Date|Description|Qty|Rate|Amount
        01/02/2023|Taxi|||18.50
        20/03/2023|Travel|34.5|0.45|
        11/12/2023|Ramp|||1,200
        25/07/2024|Physiotherapy|6|55.25|331.50
        06/08/2024|Holiday|||2,345.75""",
    equipment: """Item|Qty|Cost|Replacement|Maintenance|From|To
        Chair|1|14,500|5|450.50||
        Cushion|2|520.25|2.5||12|19
        Bed|1|3,900.75|10|1,150.25|20/06/2030|life
        Hoist|2|4,900|7.5|280.75||""",
    hourly_rates: """From|Basic|Aggregate
        01/04/2020|9.5|12.25
        13/04/2021|9.75|12.5
        14/04/2022|10.5|13.75
        01/04/2023|11.25|15""",
    law: """day|sum|rate
        13/01/2020|12,980|0.5
        01/02/2021|15,120.50|2.125
        25/03/2022|1,000.25|6.25
        26/03/2023|2,000.25|4.5""",
}


def saved(rows, separator):
    return Upload("file.csv", "\n".join(separator.join(row) for row in rows).encode())


def cell_of(text, separator):
    return f'"{text}"' if separator in text else text


@pytest.mark.parametrize("separator", [",", ";"])
@pytest.mark.parametrize("read", GOOD, ids=lambda read: read.__name__)
def test_one_spoilt_cell_changes_no_other_row(read, separator, tmp_path, monkeypatch):
    monkeypatch.setenv("OGDENKIT_TABLES", str(tmp_path))
    text, rng = GOOD[read], random.Random(read.__name__ + separator)
    # With semicolons, points and commas change places, as on the Continent.
    text = text.translate(str.maketrans(".,", ",.")) if separator == ";" else text
    rows = [[cell_of(c, separator) for c in line.strip().split("|")] for line in text.split("\n")]
    top = next(at for at, row in enumerate(rows) if len(row) > 1)
    clean, compared = read(saved(rows, separator), tmp_path), 0
    assert len(clean) >= 3
    for _ in range(80):
        spoilt, at = [list(row) for row in rows], rng.randrange(top + 1, len(rows))
        slip = rng.choice([*(cell_of(each, separator) for each in SLIPS), *RAW])
        column = rng.randrange(len(rows[at]))
        spoilt[at][column : column + 1] = [] if slip is None else [slip]
        try:
            found, refusal = read(saved(spoilt, separator), tmp_path), ""
        except ok.InputError as error:
            found, refusal = {}, str(error)
        if refusal:
            assert re.search(rf"line {at + 1}\b", refusal), (spoilt[at], refusal)
            continue
        # A year with no inflation takes the next two with it, and the result lists them.
        lost = {at + 1, *((at + 2, at + 3) if read is yields and column == 2 else ())}
        others = {line: value for line, value in clean.items() if line not in lost}
        assert {line: found.get(line) for line in others} == others, spoilt[at]
        compared += 1
    assert compared
