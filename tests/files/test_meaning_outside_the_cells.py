"""Files whose meaning lies in a format, a note or a column that we do not read."""

import io

import openpyxl
import pytest
from openpyxl.styles import Font

import ogdenkit as ok
from ogdenkit import mortality, schemes
from ogdenkit.files.text import Upload
from tests.office import converted

CLAIM = "Age,Sex,Rate,Annual loss"
MEMBER = "Sex,DOB,Calculation date,Pension,Survivor pension"
RETIRED = "M,18/08/1956,15/04/2020,600,300"
PAID = {"kind": "recurring", "name": "Care", "paid_as": "periodical", "index": "ASHE 6115"}
CARE = ok.Case(
    trial_date="1 July 2025",
    injury_date="1 January 2022",
    claimant={"sex": "male", "age": 40},
    heads=[PAID | {"periods": [{"amount": 50_000}]}],
)


def text(lines):
    return Upload("a.csv", lines.encode())


def sheet(rows, **styles):
    """`styles` gives a number format or a font, by cell."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cell, style in styles.items():
        setattr(book.active[cell], "font" if isinstance(style, Font) else "number_format", style)
    book.save(file)
    return Upload("a.xlsx", file.getvalue())


def members(file):
    return schemes.value_members("cash-equivalent", file)


def orders(file):
    return ok.value_orders(file, rate="0.5%")


def items(file):
    return CARE.with_items(file, "X").to_dict()["heads"][-1]["items"]


@pytest.mark.parametrize(
    ("read", "lines", "named"),
    [
        (ok.value_claims, f"{CLAIM},Paid\n35,F,0.5%,2000,pcm", "Paid"),
        (ok.value_claims, f"{CLAIM},Loss period\n35,F,0.5%,2000,to age 68", "Loss period"),
        (ok.value_claims, f"{CLAIM},Months\n35,F,0.5%,2000,6", "Months"),
        (ok.value_claims, f"Retirement age:,67\n{CLAIM}\n35,F,0.5%,2000", "Retirement age"),
        (ok.value_claims, f"{CLAIM},Head\n35,F,0.5%,2000,Earnings to 67", "Head"),
        (ok.value_claims, "Age,Sex,Rate,Care p.a.\n35,F,0.5%,2000", "Care p.a."),
        (ok.value_claims, f"{CLAIM},Duration\n35,F,0.5%,2000,10", "as an age or a date"),
        (ok.value_claims, "Sex,Rate,Age now\nF,0.5%,35", "If “Age now” holds “Age at trial”"),
        (items, "Item,Cost,Life\nHoist (from age 65),1800,10", "names an age"),
        (items, "Item,Amount\nClinic,NZD 55", "not in GBP"),
        (ok.value_claims, f"Ref,{CLAIM}\nA,35,F,0.5%,10\nA total,35,F,0.5%,10", "row of totals"),
        (orders, "Order,Sex,Age,Payment\nA,F,35,9000\nSubtotal,F,35,9000", "row of totals"),
        (members, f"Name,{MEMBER}\nA,{RETIRED}\nTotal,{RETIRED}", "row of totals"),
        (CARE.with_hourly_rates, "From,Basic\n4/1/2022,10\n4/1/2023,11", "the month first"),
        (items, "Item,Amount,Basis\nCleaner,40,Weekly", "claimed once"),
        (orders, "Sex,Age,Annual payment\nF,35,9000\nCeased,,\nM,60,7000", "Ceased"),
        (members, f"{MEMBER},Pay freq\n{RETIRED},M", "Pay freq"),
        (items, "Date,Details,Amount\n1/5/2024,Taxi,25\n20/6/2024,Less refund,10", "a credit"),
        (items, "Item,Cost,Replacement\nGloves,10,1 month", "each year as the quantity"),
        (items, "Item,Cost,Life,When required\nHoist,1000,10,From age 65", "When required"),
        (CARE.with_indices, "Consumer Prices Index\n\nYear,Index\n2022,121.7", "ASHE 6115"),
        (CARE.with_indices, "Year,ASHE 6115\n2023,373.3\n2024,103.6", "same base"),
        (ok.fisher_rate, "Year,Inflation,Gilt yield,Dividend yield\n2007,1.5,3.6,5", "Dividend"),
        (members, f"{MEMBER},Pay frequency\n{RETIRED},M", "Pay frequency"),
        (members, f"{MEMBER},Retirement type\n{RETIRED},Ill health", "Retirement type"),
        (members, f"{MEMBER}\nIll-health pensioners,,,,\n{RETIRED}", "Ill-health"),
        (members, f"{MEMBER},Pre 88 GMP\n,,,£ pa,£ pa,£ pw\n{RETIRED},20", "£ pw"),
        (items, "Details,Amount,Claimed?\nBrace,48,Yes\nFood,55,No", "Claimed"),
        (items, "Details,Amount\nBrace,48\nLess refunds received,\nInsurer,30", "Less refunds"),
        (items, "Item,Price,Life\nBed,1000,10\nNote: add 20% VAT to all prices,,", "VAT"),
        (items, "Item,Cost,Replacement,\nBed,1000,10,years\nCushion,300,6,months", "Column 4"),
        (items, "Item,Cost,Replacements per year\nGloves,10,12", "cannot be used"),
        (CARE.with_hourly_rates, "From,Basic ($/hr)\n2022-04-01,10.50", "not in GBP"),
        (CARE.with_hourly_rates, "Rates, pence per hour\n\nFrom,Basic\n2022-04-01,1050", "pence"),
        (CARE.with_hourly_rates, "From,Basic,Increase\n2022-04-01,10.50,5.8", "Increase"),
        (CARE.with_indices, "Annual percentage change\nYear,ASHE 6115\n2022,5.1", "change"),
        (CARE.with_indices, "Year,Uplift\n2022,1.051\n2023,1.081", "Uplift"),
        (
            mortality.read_experience,
            "Year,Sex,Age,Deaths,Exposure (person-months)\n2018,male,60,351,480000",
            "not in years",
        ),
    ],
)
def test_it_gives_no_figure_until_the_doubt_is_settled(read, lines, named):
    with pytest.raises(ok.InputError, match=named):
        read(text(lines))


@pytest.mark.parametrize(("figure", "form"), [(25, '"£"0.0"k"'), (25_000, '"£"0.0,"k"')])
def test_a_format_that_shows_thousands_is_read_as_it_shows(figure, form):
    rows = [[*CLAIM.split(","), "End age"], [35, "F", "0.5%", figure, 68]]
    # Table 12 gives 29.75.
    assert ok.value_claims(sheet(rows, D2=form)).claims["value"].tolist() == [743_750]


def test_a_format_gives_a_period_its_months_and_a_sum_its_currency():
    cushion = [["Item", "Cost", "Replacement"], ["Cushion", 300, 6]]
    assert items(sheet(cushion, C2='0" months"')) == items(
        text("Item,Cost,Replacement\nCushion,300,6 months")
    )
    receipt = [["Details", "Amount"], ["Clinic", 55]]
    for sign in ("€-2", "EUR", "NZD", "kr-414"):
        with pytest.raises(ok.InputError, match=r"not in GBP|not a number"):
            items(sheet(receipt, B2=f"[${sign}] #,##0.00"))
    # The first is Excel's own format for money, whatever the currency of the computer.
    for form in '"$"#,##0.00_);("$"#,##0.00)', "[$£-809]#,##0.00", "[$-809]0.00":
        assert items(sheet(receipt, B2=form)) == items(sheet(receipt))


def test_a_row_that_is_struck_through_is_asked_about():
    rows = [CLAIM.split(","), [35, "F", "0.5%", 1_000], [35, "F", "0.5%", 2_000]]
    file = sheet(rows, D2=Font(strike=True))
    with pytest.raises(ok.InputError, match=r"struck-through.*line 2"):
        ok.value_claims(file)
    assert ok.value_claims(file, rows={"hidden": None}).valued == 1


def test_a_rate_at_the_next_birthday_applies_from_a_year_earlier():
    rates = "".join(f"\n{age},{min(0.0002 * 1.085**age, 1):.6f}" for age in range(1, 111))
    basis = mortality.read_basis(text(f"Age next birthday,Male qx{rates}"))
    assert 1 - basis.survival(65, "male", 1) == pytest.approx(0.0002 * 1.085**66, abs=1e-6)


def test_a_note_can_say_that_the_month_comes_first():
    rates = text("From,Basic\n04/01/2021,10.50\nNote: dates are in US format (month/day/year),")
    assert str(CARE.with_hourly_rates(rates).hourly_rates[0].start) == "2021-04-01"


@pytest.mark.slow
def test_formats_and_struck_rows_in_the_other_kinds_of_workbook(tmp_path):
    claims = [CLAIM.split(","), [35, "F", "0.5%", 1_000], [35, "F", "0.5%", 2_000]]
    to_68 = [[*CLAIM.split(","), "End age"], *([35, "F", "0.5%", n, 68] for n in (25, 25_000))]
    cushion = [["Item", "Cost", "Replacement"], ["Cushion", 300, 6]]
    books = {
        "struck": sheet(claims, D2=Font(strike=True)),
        "thousands": sheet(to_68, D2='"£"0.0"k"', D3='"£"0.0,"k"'),
        "months": sheet(cushion, B2='"£"#,##0.00', C2='0" months"'),
        "euros": sheet([["Details", "Amount"], ["Clinic", 55]], B2="[$€-2] #,##0.00"),
    }
    for name, book in books.items():
        (tmp_path / f"{name}.xlsx").write_bytes(book.data)
    for kind in ("ods", "xls"):
        paths = [tmp_path / f"{name}.xlsx" for name in books]
        struck, thousands, months, euros = converted(tmp_path, paths, kind)
        with pytest.raises(ok.InputError, match=r"struck-through or hidden rows: line 2\."):
            ok.value_claims(struck)
        # Table 12 gives 29.75.
        assert ok.value_claims(thousands).claims["value"].tolist() == [743_750] * 2
        assert items(months) == items(text("Item,Cost,Replacement\nCushion,300,6 months"))
        with pytest.raises(ok.InputError, match="not in GBP"):
            items(euros)


@pytest.mark.parametrize("credit", ["10.00 CR", "£10.00CR", "10.00-", "(10.00)"])
def test_a_credit_as_an_accountant_writes_it(credit):
    found = items(text(f"Details,Amount\nBrace,48\nBrace returned,{credit}"))
    assert [each["amount"] for each in found] == [48, -10]


def test_a_dash_for_no_pence_is_no_minus_sign():
    with pytest.raises(ok.InputError, match="not a number"):
        items(text("Details;Amount\nBrace;48,-"))


@pytest.mark.parametrize("heading", ["Payment terms", "How paid", "Basis of order"])
def test_how_an_order_is_paid_is_never_passed_over(heading):
    def reserve(name, **said):
        file = text(f"Sex,Age,Annual payment,{name}\nF,35,80000,Quarterly in arrears")
        return ok.value_orders(file, rate="0.5%", **said).orders["reserve"].item()

    said = {"columns": {heading: "payments"}} if "Basis" in heading else {}
    if said:
        with pytest.raises(ok.InputError, match="Basis of order"):
            reserve(heading)
    assert reserve(heading, **said) == reserve("payments") < reserve("Notes")


@pytest.mark.parametrize(
    ("table", "exposure"),
    [
        ("Men\nAge,Exposure*,Deaths\nROWS\n* Initial exposed to risk", 990),
        ("Men: initial exposures\nAge,Exposure,Deaths\nROWS", 990),
        ("Men, from initial exposures\nAge,Central exposure,Deaths\nROWS", 1_000),
        ("Men: initial results\nAge,Exposure,Deaths\nROWS", 1_000),
    ],
)
def test_a_title_or_a_note_can_say_that_exposures_are_initial(table, exposure):
    data = mortality.read_experience(text(table.replace("ROWS", "60,1000,20\n61,900,20")))
    assert data.exposures().loc[60, 0] == exposure


def test_a_named_subtotal_with_no_sex_is_set_aside():
    book = ok.value_claims(text(f"Firm,{CLAIM}\nA,35,F,0.5%,10\nA Total,,,,10"))
    assert (book.valued, book.failed) == (1, 0)
