"""A firm's template gives its look to a Word file, and nothing else."""

import zipfile

import docx
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from openxml_audit import OpenXmlValidator

import ogdenkit as ok
from tests.paths import DATA


@pytest.fixture
def written_on(tmp_path):
    def write(template):
        template.save(tmp_path / "firm.docx")
        working = ok.explain(35, "female", "0.5%")
        ok.export(working, tmp_path / "out.docx", template=tmp_path / "firm.docx")
        return tmp_path / "out.docx"

    return write


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_nothing_of_an_earlier_client_is_kept(written_on):
    earlier = docx.Document(DATA / "files/earlier-client.docx")
    earlier.core_properties.keywords = "Earlier"
    variable = f'<w:docVars {nsdecls("w")}><w:docVar w:name="a" w:val="Earlier"/></w:docVars>'
    earlier.settings.element.append(parse_xml(variable))
    path = written_on(earlier)
    found = parts(path)
    assert [name for name, data in found.items() if b"Earlier" in data] == []
    assert [name for name in found if "media" in name or "comments" in name] == []
    assert OpenXmlValidator().validate(path).is_valid


def test_a_letterheads_picture_is_kept_and_the_thumbnail_is_not(written_on, tmp_path):
    logo = parts(DATA / "files/earlier-client.docx")["word/media/image1.png"]
    (tmp_path / "logo.png").write_bytes(logo)
    firm = docx.Document()
    firm.sections[0].header.paragraphs[0].add_run().add_picture(str(tmp_path / "logo.png"))
    found = parts(written_on(firm))
    assert logo in found.values()
    assert "docProps/thumbnail.jpeg" in parts(tmp_path / "firm.docx").keys() - found.keys()


def test_a_letterhead_before_a_section_break_is_kept(written_on):
    firm = docx.Document()
    first = firm.sections[0]
    first.different_first_page_header_footer = True
    first.first_page_header.paragraphs[0].text = "Letterhead"
    first.footer.paragraphs[0].text = "Regulated"
    firm.add_section().different_first_page_header_footer = False
    (page,) = docx.Document(written_on(firm)).sections
    assert page.different_first_page_header_footer
    assert page.first_page_header.paragraphs[0].text == "Letterhead"
    assert page.footer.paragraphs[0].text == "Regulated"


def test_a_margin_from_google_docs(written_on):
    firm = docx.Document()
    firm.element.xpath("//w:pgMar")[0].set(qn("w:left"), "1133.8582677165355")
    assert docx.Document(written_on(firm)).sections[0].left_margin.cm == pytest.approx(2, abs=0.001)


def test_the_word_page_in_a_firms_name_is_not_a_page_number(written_on):
    firm = docx.Document()
    firm.sections[0].header.paragraphs[0].text = "PAGE & CO"
    once = docx.Document(written_on(firm))
    twice = docx.Document(written_on(once))
    assert twice.sections[0].footer.part.element.xpath("//@w:instr") == ["PAGE"]


def test_a_template_that_unpacks_too_far_is_refused(tmp_path):
    docx.Document().save(path := tmp_path / "firm.docx")
    every = parts(path)
    body = every["word/document.xml"].replace(b"<w:body>", b"<w:body>" + b"<w:p/>" * 4_000_000)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in (every | {"word/document.xml": body}).items():
            archive.writestr(name, data)
    with pytest.raises(ok.InputError, match="unpacks to over 20,000,000 bytes"):
        ok.export(ok.explain(35, "female", "0.5%"), tmp_path / "out.docx", template=path)
