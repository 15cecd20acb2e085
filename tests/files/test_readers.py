"""Every table reader, on files as people save them and on damaged ones."""

import csv
import io
import random
import re
import zipfile
from decimal import Decimal

import openpyxl
import pytest

import ogdenkit as ok
from ogdenkit import mortality, schemes
from ogdenkit.files.questions import FileAnswers
from ogdenkit.files.text import Upload
from ogdenkit.mortality.reading.basis_file import basis_csv
from ogdenkit.schedules.case.index_file import read_indices
from ogdenkit.schedules.casefile import read_case
from ogdenkit.schemes.examples import EXAMPLES
from tests.paths import ROOT

MEMBER = EXAMPLES["cash-equivalent"]["Example 1"]
SHORT = ok.get_basis("SPMA03").blended(ok.get_basis("SPML03"), 0.5)
XTBML = (
    "<XTbML><ContentClassification><TableName>Male</TableName></ContentClassification><Table><Values>"
    '<Axis><Y t="98">0.3</Y><Y t="99">0.5</Y><Y t="100">1</Y></Axis></Values></Table></XTbML>'
)


def expectancy(file):
    basis = mortality.read_basis(file)
    return round(ok.life_expectancy(basis.ages[0], basis.sexes[0], basis), 9)


# Each reader's sample, and what is compared of its result.
READERS = {
    "claims": (
        "name,age,sex,rate,annual_loss\nzoë,35.5,female,-0.25%,25000.50\nb,40,male,0.005,100\n",
        lambda file: ok.value_claims(file).claims.query("problem == ''").iloc[:, -2].tolist(),
    ),
    "members": (
        "name,sex,date_of_birth,calculation_date,pension,survivor_pension\n"
        "zoë,female,1956-08-18,2020-04-15,7000.50,4000\n",
        lambda file: schemes.value_members("cash-equivalent", file).iloc[0, -3],
    ),
    "factors": (
        "guidance: new\napplies from: 2024-01-01\ntable,row,column,factor\n"
        "703,63,pension,19.5\n703,63,survivor,2.5\n703,63,ni,16\n",
        lambda file: schemes.cash_equivalent(**MEMBER, factors=file).value,
    ),
    "indices": (
        "year,pay\n2022,12.5\n2023,13.25\n",
        lambda f: list(read_indices(f, ["Pay"], FileAnswers())[0].values()),
    ),
    "yields": (
        "year,yield,inflation\n2000,3,1.5\n2001,3,2\n2002,4.25,0.4\n",
        lambda file: ok.fisher_rate(file).gap,
    ),
    "grid": (
        "female\nage,40,68,life\n35,4.9,25,30.25\n36,4,24.4,29.5\n",
        lambda file: ok.read_grid(file).multiplier(35.5, "f").result,
    ),
    "experience": (
        "sex,year,age,deaths,exposure\nmale,2000,60,10.5,1000.25\nmale,2000,61,12,990\n",
        lambda file: mortality.read_experience(file).rates().to_numpy().tolist(),
    ),
    "wide rates": (
        "male death rates per 1000\nage,2000,2001\n0,3.5,3\n1-4,0.2,0.25\n5-9,0.1,0.1\n",
        lambda file: mortality.read_experience(file).deaths().round(9).to_numpy().tolist(),
    ),
    "life table": ("age,female qx\n98,0.3\n99,0.55\n100,1\n", expectancy),
    "improvement": (
        "age,2004,2005\n70,1.5%,0.02\n71,3%,0.01\n",
        lambda f: SHORT.improved(mortality.read_improvement(f), trial_year=2006).survival(
            70, "m", 3
        ),
    ),
    "saved basis": (basis_csv(SHORT).decode("utf-8-sig"), expectancy),
}


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def joined(text, separator, cell=str):
    file = io.StringIO()
    csv.writer(file, delimiter=separator).writerows(map(cell, row) for row in rows_of(text))
    return file.getvalue()


def decimal_comma(cell):
    return re.sub(r"(?<=\d)\.(?=\d)", ",", cell)


def as_workbook(text):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows_of(text):
        book.active.append([float(c) if re.fullmatch(r"[\d.]+", c) else c for c in row])
    book.save(file)
    return file.getvalue()


VARIANTS = {
    "semicolons": lambda text: joined(text, ";").encode(),
    "tabs": lambda text: joined(text, "\t").encode(),
    "decimal commas": lambda text: joined(text, ";", decimal_comma).encode(),
    "quoted decimal commas": lambda text: joined(text, ",", decimal_comma).encode(),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "utf-16": lambda text: text.encode("utf-16"),
    "title": lambda text: f"Our figures, as sent\n\n{text}".encode(),
    "empty rows": lambda text: text.replace("\n", "\n\n,,\n").encode(),
    "capitals": lambda text: text.upper().encode(),
    "excel": as_workbook,
}


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("reader", READERS)
def test_a_file_as_people_save_it_gives_the_clean_result(reader, variant):
    text, read = READERS[reader]
    clean = read(Upload("file.csv", text.encode()))
    assert clean
    assert read(Upload("file.csv", VARIANTS[variant](text))) == clean


@pytest.mark.parametrize("reader", ["indices", "saved basis", "factors", "yields", "experience"])
def test_a_column_of_remarks_is_passed_over(reader):
    text, read = READERS[reader]
    rows = rows_of(text)
    top = next(at for at, row in enumerate(rows) if len(row) > 1)
    file = io.StringIO()
    marked = [["remarks", *rows[top]], *(["checked", *row] for row in rows[top + 1 :])]
    csv.writer(file).writerows([*rows[:top], *marked])
    assert read(Upload("a.csv", file.getvalue().encode())) == read(Upload("a.csv", text.encode()))


@pytest.mark.parametrize(
    ("reader", "text", "message"),
    [
        ("grid", "sex,start,end,multiplier\nmale,35,60,20\nfemal,36,60,19", "line 3: 'femal'"),
        ("factors", READERS["factors"][0].replace("survivor", "widow"), "no column 'widow'"),
        ("improvement", "age,2004,2005\n70,0.01,\n71,0.01,0.01", "age 70 in 2005"),
    ],
)
def test_a_slip_is_named_and_not_passed_over(reader, text, message):
    with pytest.raises(ok.InputError, match=message):
        READERS[reader][1](Upload("file.csv", text.encode()))


def test_the_answer_has_its_column_when_every_member_fails():
    text = READERS["members"][0].replace("female", "x")
    frame = schemes.value_members("cash-equivalent", Upload("file.csv", text.encode()))
    assert frame["cash_equivalent"].tolist() == [None]


JUNK = [
    *',;\n"\0-%.+<>=[]',
    "",
    "1e99",
    "nan",
    "inf",
    "9" * 30,
    "-1",
    "0",
    "life",
    "male",
    "2000",
    "½",
    "²",
    "110+",
]
FUZZED = READERS | {
    "xtbml": (XTBML, expectancy),
    **{
        name: (
            (ROOT / f"examples/{name}.toml").read_text("utf-8"),
            lambda f: str(read_case(*f).schedule()),
        )
        for name in ("fatal", "ogden-14")
    },
}


def has_nan(result):
    """Anywhere within it: a list that holds a NaN is still equal to itself."""
    return bool(re.search(r"\b(nan|inf)\b", repr(result), re.IGNORECASE))


def has_a_gap(text):
    rows = [row for row in rows_of(text) if len(row) > 1]
    empty = any(cell.strip() in ("", ".", "nan", "-", "0") for row in rows for cell in row[1:])
    return empty or len(set(map(len, rows))) > 1


def test_a_nan_is_found_however_deep_it_lies():
    assert all(map(has_nan, ([[0.1, float("nan")]], Decimal("NaN"), "Total: £nan", [(1, 1e999)])))
    assert not has_nan([[0.1], "financial"])


@pytest.mark.parametrize("reader", FUZZED)
def test_a_damaged_file_is_read_or_clearly_refused(reader):
    (text, read), rng, refusals = FUZZED[reader], random.Random(reader), []
    for _ in range(60 if len(text) > 1_000 else 400):
        parts = re.findall(r"[\w.%-]+|.|\n", text)
        for _ in range(rng.randint(1, 3)):
            parts[rng.randrange(min(len(parts), 900))] = rng.choice(JUNK)
        try:
            result = read(Upload("file.csv", "".join(parts).encode()))
        except ok.InputError as error:
            refusals.append(error.problem)
        else:
            damaged = "".join(parts)
            # An experience documents NaN as its mark for a cell that is empty, or has no exposure.
            gaps = reader in ("experience", "wide rates") and has_a_gap(damaged)
            assert gaps or not has_nan(result), damaged
    assert refusals
    assert all(problem.endswith((".", "?", ")", "format = 2")) for problem in refusals)


def test_a_workbook_that_unpacks_too_far_is_refused():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(100_000_001))
    with pytest.raises(ok.InputError, match="unpacks to over"):
        ok.value_claims(Upload("claims.xlsx", file.getvalue()))
    with pytest.raises(ok.InputError, match="over 8,000,000 bytes"):
        mortality.read_basis(Upload("table.csv", bytes(8_000_001)))
