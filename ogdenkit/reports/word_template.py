"""The page and the named styles of a Word file: ours, or a firm's own."""

import io
import re
from copy import deepcopy
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

import docx
from docx.enum.section import WD_ORIENT
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.parts.numbering import NumberingPart

from ..core.values.errors import InputError
from ..core.values.shipped import own_copy, own_folder
from ..files.text import Source, whole_upload

OURS = Path(__file__).with_name("template.docx")
_LARGEST = 20_000_000
_W = nsdecls("w")
# A twentieth of a point, in python-docx's units.
_TWIP = 635
# The parts of a document that say how it looks. Any other may hold a client's affairs.
_LOOKS = {
    RELATIONSHIP_TYPE.STYLES,
    RELATIONSHIP_TYPE.NUMBERING,
    RELATIONSHIP_TYPE.SETTINGS,
    RELATIONSHIP_TYPE.FONT_TABLE,
    RELATIONSHIP_TYPE.THEME,
}
# The settings that affect layout. Others hold variables, mail merges and the paths of files.
_LAYOUT_SETTINGS = (
    "autoHyphenation",
    "characterSpacingControl",
    "clrSchemeMapping",
    "compat",
    "defaultTabStop",
    "embedTrueTypeFonts",
    "evenAndOddHeaders",
    "gutterAtTop",
    "mirrorMargins",
    "themeFontLang",
)
_MARGIN_TEXT = "w:headerReference | w:footerReference"


def _opened(source: Source) -> Any:
    name, data = whole_upload(source, _LARGEST)
    try:
        with ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) <= _LARGEST:
                return docx.Document(io.BytesIO(data))
    except (BadZipFile, KeyError, ValueError, SyntaxError):
        raise InputError(name, "It is not a Word document. Save the template as .docx.") from None
    raise InputError(name, f"It unpacks to over {_LARGEST:,} bytes. Delete its text, and save it.")


def _named(document: Any) -> dict[str, Any]:
    return {
        style.name_val.casefold(): style
        for style in document.styles.element.style_lst
        if style.name_val
    }


def _inherit_headers(document: Any) -> None:
    """Give the last section, which alone is kept, the headers and footers of earlier ones."""
    *earlier, last = document.element.sectPr_lst or [document.element.body.get_or_add_sectPr()]
    for section in reversed(earlier):
        has = {(each.tag, each.get(qn("w:type"))) for each in last.xpath(_MARGIN_TEXT)}
        for each in section.xpath(_MARGIN_TEXT):
            if (each.tag, each.get(qn("w:type"))) not in has:
                last.insert(0, deepcopy(each))
    # A letterhead is often on the first page alone.
    if earlier and earlier[0].titlePg_val:
        last.titlePg_val = True


def _empty(document: Any) -> None:
    """Leave only the styles, the page, and the headers and footers with their pictures."""
    root, part = document.element, document.part
    _inherit_headers(document)
    root.body.clear_content()
    for each in root.xpath("w:background | .//w:printerSettings | .//w:sectPrChange"):
        each.getparent().remove(each)
    in_use = set(root.xpath("//@r:id"))
    for key, link in list(part.rels.items()):
        if link.reltype not in _LOOKS and key not in in_use:
            del part.rels[key]
    # The thumbnail and all the properties hang from the package itself.
    for key, link in list(part.package.rels.items()):
        if link.reltype != RELATIONSHIP_TYPE.OFFICE_DOCUMENT:
            del part.package.rels[key]
    settings, kept = document.settings.element, {qn(f"w:{name}") for name in _LAYOUT_SETTINGS}
    settings[:] = [each for each in settings if each.tag in kept]
    part.part_related_by(RELATIONSHIP_TYPE.SETTINGS).rels.clear()


def _has_page_number(margin: Any) -> bool:
    codes = margin.part.element.xpath(".//w:fldSimple/@w:instr | .//w:instrText/text()")
    return any(re.match(r"\s*PAGE\b", code, re.IGNORECASE) for code in codes)


class Template:
    """An empty document. A firm's keeps its page and styles, and gains any that it lacks."""

    def __init__(self, source: Source | None, landscape: bool) -> None:
        self.document = _opened(source or own_copy(OURS.name, own_folder()) or OURS)
        _empty(self.document)
        about = self.document.core_properties
        about.author = about.last_modified_by = about.comments = ""
        self.style_ids = self._styles()
        # The properties that number a paragraph, and those that give it a bullet.
        self.numbers = self._numbering("decimal", "%1.", 567, 567)
        self.bullets = self._numbering("bullet", "•", 1021, 454)
        # Of the text, in twips.
        self.width = self._page(landscape)

    def _styles(self) -> dict[str, str]:
        theirs, ours = _named(self.document), _named(_opened(OURS))
        ids = {
            s.styleId: theirs[name].styleId if name in theirs else f"Ok{s.styleId}"
            for name, s in ours.items()
        }
        for style in (deepcopy(style) for name, style in ours.items() if name not in theirs):
            style.styleId = ids[style.styleId]
            style.attrib.pop(qn("w:default"), None)
            for link in style.xpath("w:basedOn | w:next"):
                link.set(qn("w:val"), ids[link.get(qn("w:val"))])
            self.document.styles.element.append(style)
        return {style.name_val: ids[style.styleId] for style in ours.values()}

    def _numbering(self, kind: str, mark: str, indent: int, hanging: int) -> str:
        part = self.document.part
        try:
            lists = part.part_related_by(RELATIONSHIP_TYPE.NUMBERING).element
        except KeyError:
            lists, name = parse_xml(f"<w:numbering {_W}/>"), PackURI("/word/numbering.xml")
            new = NumberingPart(name, CONTENT_TYPE.WML_NUMBERING, lists, part.package)
            part.relate_to(new, RELATIONSHIP_TYPE.NUMBERING)
        free = max(map(int, lists.xpath("w:abstractNum/@w:abstractNumId")), default=0) + 1
        level = f'<w:start w:val="1"/><w:numFmt w:val="{kind}"/><w:lvlText w:val="{mark}"/>'
        level += f'<w:pPr><w:ind w:left="{indent}" w:hanging="{hanging}"/></w:pPr>'
        level = f'<w:lvl w:ilvl="0">{level}</w:lvl>'
        whole = f'<w:abstractNum {_W} w:abstractNumId="{free}">{level}</w:abstractNum>'
        lists.insert(len(lists.xpath("w:numPicBullet | w:abstractNum")), parse_xml(whole))
        return (
            f'<w:numPr><w:ilvl w:val="0"/><w:numId w:val="{lists.add_num(free).numId}"/></w:numPr>'
        )

    def _page(self, landscape: bool) -> int:
        page = self.document.sections[-1]
        # Google Docs writes fractions of a twip, which python-docx cannot read.
        for each in self.document.element.xpath(".//w:pgSz | .//w:pgMar"):
            for name, length in each.items():
                if re.fullmatch(r"-?\d+\.\d+", length):
                    each.set(name, str(round(float(length))))
        sizes = page.page_width, page.page_height, page.left_margin, page.right_margin
        if None in sizes:
            raise InputError(
                "template", "It sets no page size or margins. Save it again from Word."
            )
        if landscape and page.page_width < page.page_height:
            page.orientation, page.page_height, page.page_width = WD_ORIENT.LANDSCAPE, *sizes[:2]
        margins = page.footer, *(() if page.header.is_linked_to_previous else (page.header,))
        if not any(map(_has_page_number, margins)):
            look = f'<w:pPr><w:pStyle w:val="{self.style_ids["footer"]}"/></w:pPr>'
            number = '<w:fldSimple w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'
            page.footer.part.element.append(parse_xml(f"<w:p {_W}>{look}{number}</w:p>"))
        return int(page.page_width - page.left_margin - page.right_margin) // _TWIP
