"""Claims, members, factors and index figures on their dashboards."""

import io
import re
from html import unescape

import pytest
from openpyxl import load_workbook

import ogdenkit as ok
from ogdenkit import apps
from tests.office import word_text
from tests.paths import ROOT

# A woman of 35 at 0.5%, losing 25,000 a year: 29.75 to 68, and 46.24 for life.
CLAIMS = b"Ref,Age,Sex,Rate,Until,Annual loss\nA1,35,F,0.5%,68,25000\nA2,35,F,0.5%,68,lots\n"
MEMBERS = (ROOT / "examples/ukaea-members.csv").read_bytes()
FACTORS = (ROOT / "tables/schemes/ukaea.csv").read_bytes()
# The guidance's Example 1 has 7,000 a year at 18.40, so this adds 7,000 to its 138,996.
NEWER = FACTORS.replace(b"703,63,pension,18.40", b"703,63,pension,19.40")


def text(page):
    return " ".join(unescape(re.sub("<[^>]+>", " ", page.view["headline"])).split())


def saved(page, action):
    sent = []
    page.send = lambda message, buffers: sent.append((message["name"], buffers[0]))
    page.enter({}, action)
    (file,) = sent
    return file


def cells(data):
    rows = (row for sheet in load_workbook(io.BytesIO(data)) for row in sheet.values)
    return " ".join(str(cell) for row in rows for cell in row if cell)


@pytest.mark.parametrize(
    ("typed", "rates"),
    [
        ("-0.25,0.5", ["-0.25%", "0.5%"]),
        ("0, 1", ["0%", "1%"]),
        ("0%,1%", ["0%", "1%"]),
        ("0,5; 1,5", ["0.5%", "1.5%"]),
    ],
)
def test_a_list_of_rates(typed, rates):
    page = apps.portfolio()
    page.enter({"rates": typed})
    assert re.findall(r"\S+%", text(page).replace("−", "-")) == rates


@pytest.mark.parametrize("typed", ["0,1", "0,5,1,5", "0.5 0,1", "0.5; 0,1"])
def test_a_list_of_rates_that_could_mean_two_things_is_a_question(typed):
    page = apps.portfolio()
    page.enter({"rates": typed})
    assert "one figure, or more?" in page.view["errors"]["rates"]
    assert "Total" not in text(page)


def test_a_row_is_named_by_its_first_headed_column_and_faulted_in_the_screens_words():
    page = apps.portfolio()
    rows = b",Ref,Age,Sex,Rate\n,Smith,35,F,0.5%\n,Jones,,F,0.5%\n,Patel,trial_date,F,0.5%\n"
    page.enter({}, "open:book.csv", rows)
    assert "Smith" in page.view["detail"]
    assert "Give it, or “Date of birth” and “Trial date”." in text(page)
    assert "'trial_date' is not a number" in text(page)


def test_claims_are_corrected_kept_and_removed():
    page = apps.portfolio()
    example = page.view["headline"]
    page.enter({}, "open:book.csv", CLAIMS)
    assert re.search("“Until” looks like “End age”.*No figures yet", text(page))
    assert "disabled" in page.view["toolbar"]
    page.enter({}, "open-answer:1")
    assert re.search("for life.*1,156,000.*A2, line 3 Annual loss: 'lots'", text(page))
    assert "Not used: Ref and Until" in cells(saved(page, "download:.xlsx")[1])
    page.enter({}, "open-column:4:end")
    page.enter({}, "open:letter.csv", b"Dear Sir")
    assert re.search("letter.csv was not used.*book.csv Valued: 1.*743,750", text(page))
    assert "Until as end" in saved(page, "download:.csv")[1].decode()
    page.enter({}, "open-remove")
    assert page.view["headline"] == example


def test_claims_with_no_rate_wait_for_one_and_never_give_way_to_the_example():
    page = apps.portfolio()
    page.enter({}, "open:book.csv", b"age,sex,end,annual loss\n35,f,68,25000\n")
    assert "“Revalue all at (%)”" in text(page)
    page.enter({"rate": "0.5"})
    assert "743,750" in text(page)
    page.enter({"rate": ""})
    assert "No figures yet" in text(page)
    assert "Valued" not in text(page)
    page.enter({"rate": "0.5"})
    assert "743,750" in text(page)


def test_members_are_named_and_shown_and_a_bad_file_is_not_taken_for_them():
    page = apps.pension_schemes()
    page.enter({}, "members:good.csv", MEMBERS + b"Slip,x,1957-08-18,2020-04-15,,,1,1,,,,,\n")
    assert re.search("members in good.csv.*2 Example 1 138,996.00.*Slip Sex: 'x'", text(page))
    page.enter({}, "members:bad.csv", b"Dear Sir")
    assert "bad.csv was not used. The figures are still from good.csv." in text(page)
    assert "How good.csv was read" in cells(saved(page, "results:.xlsx")[1])
    page.enter({}, "members-remove")
    assert not re.search("good.csv|bad.csv|Results", text(page))


def test_newer_factors_are_named_reach_the_members_and_can_be_removed():
    page = apps.pension_schemes()
    page.enter({}, "members:m.csv", MEMBERS)
    before = page.view["headline"]
    page.enter({}, "factors:new.csv", NEWER)
    assert text(page).count("145,996.00") == 1
    assert re.search("In use: new.csv.*Warning: new.csv differs .* in 1 of its cells", text(page))
    assert "apply from" not in text(page)
    assert saved(page, "download:.xlsx")[0] == "members.xlsx"
    assert "factors are from new.csv" in saved(page, "results:.csv")[1].decode()
    page.enter({}, "factors-remove")
    assert page.view["headline"] == before


def test_a_column_of_factors_is_chosen():
    page = apps.pension_schemes()
    page.enter({}, "factors:new.csv", NEWER.replace(b"column,factor", b"column,2025"))
    assert "138,996.00" in text(page)
    page.enter({}, "factors-column:3:factor")
    assert re.search("An example: .*145,996.00", text(page))
    assert "How new.csv was read" in cells(saved(page, "download:.xlsx")[1])


def ordered():
    page = apps.schedule(ok.example_case("ogden-07"))
    for action in ("tab:award", "periodical:heads.0"):
        page.enter({}, action)
    return page


def test_index_figures_are_chosen_explained_and_removed(tmp_path):
    page = ordered()
    page.enter({}, "indices:two.csv", b"When,Pay,Prices\n2022,100,100\n2023,120,110\n")
    assert page.case.indices == ()
    page.enter({}, "indices-column:0:year")
    # 25,000 x 0.86 less 5,000 x 0.44 is 19,300: a fifth more, and then a tenth.
    for column, due in ((1, "23,160.00"), (2, "21,230.00")):
        page.enter({}, f"indices-column:{column}:RPI")
        assert due in page.charts["more"]
    (tmp_path / "a.docx").write_bytes(saved(page, "uprating:.docx")[1])
    assert "Not used: Pay." in str(page.view)
    assert "Not used: Pay." not in word_text(tmp_path / "a.docx")
    page.enter({}, "indices-remove")
    assert page.case.indices == ()


def test_an_index_file_is_not_named_once_its_figures_have_gone():
    page = ordered()
    page.enter({}, "indices:rpi.csv", b"Year,RPI\n2022,100\n2023,110\n")
    assert "In use: rpi.csv" in text(page)
    page.enter({"indices.0.figures": "2022 100\n2023 111"})
    assert "rpi.csv" not in text(page) + cells(saved(page, "uprating:.xlsx")[1])


@pytest.mark.parametrize(
    ("make", "tab", "upload"),
    [
        (apps.portfolio, "", "open"),
        (ordered, "", "indices"),
        *[
            (apps.pension_schemes, f"tab:{tab}", upload)
            for tab in ("cash-equivalent", "effective-pension-age")
            for upload in ("members", "factors")
        ],
    ],
)
def test_each_sample_is_read_with_no_warning(make, tab, upload):
    page = make()
    page.enter({}, tab)
    name, data = saved(page, f"{upload}-sample")
    page.enter({}, f"{upload}:{name}", data)
    assert f"In use: {name}" in text(page)
    assert "Warning:" not in text(page)
