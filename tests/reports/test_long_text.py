"""No format loses the end of a long comment, or a letter that its fonts lack."""

import re
import subprocess

import docx
import openpyxl
import pytest

import ogdenkit as ok
from ogdenkit.core.working.blocks import Document, Paragraph
from ogdenkit.reports.pdf import document_pdf
from tests.schedules.cases import case


def scott(heads, words):
    """A Scott schedule, and each word of its comments. No two words are alike."""
    comments = [[f"w{head}x{word}" for word in range(words)] for head in range(heads)]
    texts = [" ".join(each) for each in comments]
    sides = (
        case(*({"kind": "one-off", "amount": amount, "at": 35, "comment": text} for text in texts))
        for amount in (1111, 1000)
    )
    return ok.compare_cases(*sides), sorted(word for each in comments for word in each * 2)


def comment_words(text):
    return sorted(re.findall(r"w\d+x\d+", text))


@pytest.mark.parametrize(("heads", "words"), [(3, 45), (1, 170)])
def test_a_pdf_keeps_every_word_and_its_total(heads, words, tmp_path):
    both, wanted = scott(heads, words)
    ok.export(both, tmp_path / "scott.pdf")
    text = subprocess.check_output(["pdftotext", "-layout", tmp_path / "scott.pdf", "-"], text=True)
    assert comment_words(text) == wanted
    assert re.search(rf"Total +{1111 * heads:,}\.00 +{1000 * heads:,}\.00", text)


def test_a_pdf_keeps_a_claim_number_on_one_line(tmp_path):
    court = (
        "In the High Court of Justice, King’s Bench Division, Newcastle upon Tyne District Registry"
    )
    ok.export(case(court=court, claim_number="KB-2025-NCL-000123").schedule(), tmp_path / "a.pdf")
    text = subprocess.check_output(["pdftotext", "-layout", tmp_path / "a.pdf", "-"], text=True)
    assert "KB-2025-NCL-000123" in text


def test_word_may_split_only_a_tall_row(tmp_path):
    ok.export(scott(1, 170)[0], tmp_path / "scott.docx")
    rows = docx.Document(tmp_path / "scott.docx").element.xpath("//w:tr[w:trPr]")
    assert len(rows) > 3
    for row in rows:
        is_tall = bool(comment_words(" ".join(row.xpath(".//w:t/text()"))))
        assert bool(row.xpath("w:trPr/w:cantSplit")) != is_tall


def test_excel_continues_a_long_comment_in_further_rows(tmp_path):
    both, wanted = scott(1, 170)
    ok.export(both, tmp_path / "scott.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "scott.xlsx").worksheets[0]
    assert comment_words(" ".join(str(cell) for row in sheet.values for cell in row)) == wanted
    # Excel stops a row at 409 points, which is read back as a little less.
    assert max(row.height or 0 for row in sheet.row_dimensions.values()) < 400


def test_a_letter_that_is_in_no_font_is_refused_and_not_printed_as_a_box():
    # A letter of Toto, a script that came into Unicode in 2021 and that few computers can print.
    if subprocess.getoutput("fc-list :charset=1e290").startswith("/"):
        pytest.skip("This computer has a font for Toto")
    with pytest.raises(ok.InputError, match=r"No font on this computer can print .* Word"):
        document_pdf(Document("Schedule", [Paragraph("Mr \U0001e290")]))
