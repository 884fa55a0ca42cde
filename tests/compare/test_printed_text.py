"""A truth is what its file prints, in every format that has the construct."""

import contextlib
import io
import zipfile

import pikepdf
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrmypdf_lineclean import LinecleanError
from ocrmypdf_lineclean.compare.truth import truth_from


def package(parts):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, body in parts.items():
            archive.writestr(name, f"<root xmlns='urn:example'>{body}</root>")
    return buffer.getvalue()


def docx(body, **parts):
    links = "<Relationship Id='h' Target='header1.xml'/>"
    parts = {"document": body, **parts}
    files = {f"word/{name}.xml": part for name, part in parts.items()}
    return package(files | {"word/_rels/document.xml.rels": links})


def odt(body, styles="", kind="text"):
    return package({"content.xml": f"<body><{kind}>{body}</{kind}></body>", "styles.xml": styles})


def rtf(body):
    fonts = r"{\fonttbl{\f0 Arial;}{\f1\fcharset2 Symbol;}{\f2\fcharset161 Arial;}"
    return (r"{\rtf1\ansi" + fonts + r"{\f3\fcharset128 Mincho;}}" + body + "}").encode()


def run(text, properties=""):
    return f"<r><rPr>{properties}</rPr><t>{text}</t></r>"


def item(text, level):
    return f"<p><pPr><numPr><ilvl val='{level}'/><numId val='7'/></numPr></pPr>{run(text)}</p>"


def field(code, data="", result=""):
    begin = f"<r><fldChar fldCharType='begin'><ffData>{data}</ffData></fldChar></r>"
    begin += f"<r><instrText>{code}</instrText><fldChar fldCharType='separate'/></r>"
    return begin + run(result) + "<r><fldChar fldCharType='end'/></r>"


def styled(name, properties, parent=""):
    names = f"family='text' name='{name}' parent-style-name='{parent}'"
    return f"<style {names}><text-properties {properties}/></style>"


def filled_pdf():
    (pdf := pikepdf.new()).add_blank_page()
    font = pikepdf.Dictionary(Type=pikepdf.Name.Font, Subtype=pikepdf.Name.Type1)
    font.BaseFont = pikepdf.Name.Helvetica
    widget = pikepdf.Dictionary(Subtype=pikepdf.Name.Widget, FT=pikepdf.Name.Tx, T="way", F=4)
    widget.V, widget.DA, widget.Rect = "By air", "/F 12 Tf", [50, 700, 250, 720]
    pdf.pages[0].Annots = fields = [pdf.make_indirect(widget)]
    pdf.Root.AcroForm = pikepdf.Dictionary(Fields=fields, DR={"/Font": {"/F": font}})
    pdf.save(buffer := io.BytesIO())
    return buffer.getvalue()


def alto(*words):
    return f"<TextLine>{''.join(f'<String CONTENT={word!r}/>' for word in words)}</TextLine>"


LEVELS = """<abstractNum abstractNumId='1'>
<lvl ilvl='0'><start val='4'/><numFmt val='upperRoman'/><lvlText val='%1'/></lvl>
<lvl ilvl='1'><start val='1'/><numFmt val='lowerLetter'/><lvlText val='%1.%2'/></lvl>
</abstractNum><num numId='7'><abstractNumId val='1'/></num>"""
ODT_LEVELS = """<list-style name='L'><list-level-style-number level='1' num-format='I'
start-value='4'/><list-level-style-number level='2' num-format='a' display-levels='2'/>
</list-style>"""
SUBLIST = "<list-item><p>{}</p><list><list-item><p>{}</p></list-item></list></list-item>"
WORD_STYLES = """<style styleId='A'><rPr><caps/></rPr></style>
<style styleId='B'><basedOn val='A'/></style><style styleId='H'><rPr><vanish/></rPr></style>"""
MENU = "<ddList><result val='1'/><listEntry val='sea'/><listEntry val='air'/></ddList>"
CELL = "<table-cell number-columns-repeated='{}'><p>{}</p></table-cell>"
TEXT = "<TextEquiv><Unicode>{}</Unicode></TextEquiv>"
FILES = {
    "IV Fees IV.a rent V Terms V.a cash": [
        docx(
            item("Fees", 0) + item("rent", 1) + item("Terms", 0) + item("cash", 1), numbering=LEVELS
        ),
        odt(
            f"<list style-name='L'>{SUBLIST.format('Fees', 'rent')}</list><list style-name='L' "
            f"continue-numbering='true'>{SUBLIST.format('Terms', 'cash')}</list>",
            ODT_LEVELS,
        ),
        rtf(r"{\listtext IV\tab}Fees\par{\listtext IV.a\tab}rent\par{\pntext V}Terms\par V.a cash"),
    ],
    "FINAL notice": [
        docx(
            f"""<p><pPr><pStyle val='B'/></pPr>{run("Final ")}{run("draft", "<rStyle val='H'/>")}
            {run("notice", "<rStyle val='A'/>")}<del>{run("old")}</del></p>""",
            styles=WORD_STYLES,
        ),
        odt(
            "<p><span style-name='B'>Final</span> <span style-name='H'>draft</span>notice</p>",
            styled("A", "text-transform='uppercase'")
            + styled("B", "", "A")
            + styled("H", "display='none'"),
        ),
        rtf(r"\caps Final \caps0\v draft\v0 notice{\deleted old}"),
    ],
    "Ward 1 Paid1 now Seal 1 Late | Ward 2 End": [
        docx(
            f"""<p>{run("Paid")}<r><footnoteReference id='2'/><txbxContent><p>{run("Seal")}</p>
            </txbxContent></r>{run(" now")}</p><p><pPr><pageBreakBefore/></pPr>
            <r><lastRenderedPageBreak/></r>{run("End")}</p>
            <sectPr><headerReference type='default' id='h'/></sectPr>""",
            footnotes=f"<footnote id='2'><p><r><footnoteRef/></r>{run(' Late')}</p></footnote>",
            header1=f"<p>{run('Ward ')}{field('PAGE', result='9')}</p>",
        ),
        odt(
            "<p>Paid<note><note-citation>1</note-citation><note-body><p>Late</p></note-body></note>"
            "<text-box><p>Seal</p></text-box> now</p><soft-page-break/><p>End</p>",
            "<master-page name='Standard'><header><p>Ward <page-number>9</page-number></p></header>"
            "</master-page>",
        ),
        rtf(
            r"{\header Ward {\field{\*\fldinst PAGE}{\fldrslt 9}}}Paid\chftn{\footnote\chftn  Late}"
            r"{\shp{\*\shpinst{\shptxt Seal}}{\shprslt Seal}} now\par\page End"
        ),
    ],
    "8 ≤ α": [
        docx(f"""<p>{run("8 ")}<r><sym font='Symbol' char='F0A3'/></r>
            {run(" a", "<rFonts ascii='Symbol'/>")}</p>"""),
        odt("<p>8 <span style-name='S'>\uf0a3 a</span></p>", styled("S", "font-name='Symbol'")),
        rtf(r"8 {\f1\'a3} {\f2\'e1}"),
    ],
    "表 😀": [rtf(r"{\f3\'95\\} \u-10179?\u-8704?")],
    "By air ☒": [
        docx(
            f"<p>{run('By ')}{field('FORMDROPDOWN', MENU)}{run(' ')}"
            f"{field('FORMCHECKBOX', '<checkBox><checked/></checkBox>')}</p>"
        ),
        odt(
            "<forms><form><text id='a' current-value='air'/><checkbox id='b' "
            "current-state='checked'/></form></forms><p>By<control control='a'/>"
            "<control control='b'/></p>"
        ),
        rtf(
            r"By {\field{\*\fldinst FORMDROPDOWN{\*\formfield{\ffres1{\*\ffl sea}{\*\ffl air}}}}"
            r"{\fldrslt}} {\field{\*\fldinst FORMCHECKBOX{\*\formfield{\ffres1}}}{\fldrslt}}"
        ),
    ],
    "By air": [filled_pdf()],
    "7 7 x 7 7 x": [
        odt(
            "<table><table-column/><table-column visibility='collapse'/><table-row "
            f"number-rows-repeated='2'>{CELL.format(3, 7)}{CELL.format(1, 'x')}</table-row>"
            "</table>",
            kind="spreadsheet",
        )
    ],
    "Ward pay- ment 12": [
        f"""<alto><Page><BottomMargin><TextBlock>{alto("12")}</TextBlock></BottomMargin><PrintSpace>
        <TextBlock ID='b'>{alto("ment")}</TextBlock><TextBlock ID='a' IDNEXT='b'>
        {alto("Ward", "pay&#173;")}</TextBlock></PrintSpace></Page></alto>""".encode(),
        b"""<div class='ocr_header'><span class='ocr_line'>Ward pay&shy;</span></div><span
        class='ocrx_word'><span class='alternatives'><ins>ment</ins><del>rnent</del></span></span>
        <div class='ocr_pageno'>12</div>""",
        f"""<PcGts><Page><TextRegion><TextRegion/>{TEXT.format("Ward pay&#173;")}</TextRegion>
        <TextRegion><TextLine index='1'><Word><Glyph>{TEXT.format(1)}</Glyph><Glyph>{TEXT.format(2)}
        </Glyph></Word></TextLine><TextLine index='0'>{TEXT.format("ment")}</TextLine></TextRegion>
        </Page></PcGts>""".encode(),
    ],
    "Срок": ["<html><meta charset='koi8-r'><p class='ocr_page'>Срок</p></html>".encode("koi8-r")],
}


def printed(data, suffix=""):
    return " | ".join(" ".join(p.split()) for p in truth_from(data, None, "eng", suffix).pages)


@pytest.mark.parametrize(("text", "index"), [(t, n) for t in FILES for n in range(len(FILES[t]))])
def test_a_file_reads_as_it_prints(text, index):
    assert printed(FILES[text][index]) == text


@pytest.mark.parametrize(
    ("data", "suffix", "text"),
    [(b"Sum\n2,400\nred, blue\n", ".tsv", "Sum 2,400 red, blue"),
     (b'a,"b; c",1\nd,"e; f",2\n', ".csv", "a b; c 1 d e; f 2"),
     (b"Sum\n2,400\nnet\n", ".csv", "Sum 2,400 net")],
)  # fmt: skip
def test_only_the_files_own_delimiter_parts_its_cells(data, suffix, text):
    assert printed(data, suffix) == text


@pytest.mark.parametrize(
    ("data", "construct"),
    [(docx("<p><oMath/></p>"), "an equation"), (rtf(r"{\mmath x}"), "an equation"),
     (odt("<p><object/></p>"), "chart"),
     (docx("<r><sym font='Webdings' char='F021'/></r>"), "Webdings")],
)  # fmt: skip
def test_what_cannot_be_read_as_printed_is_named(data, construct):
    with pytest.raises(LinecleanError, match=f"{construct} cannot be read as printed; save .* PDF"):
        printed(data)


TOKENS = r"{ } \* \u-1 \uc9 \'83 \f3 \f1 \bin2 \field \footnote \par x \\ \fldinst \header \page"


@given(st.lists(st.sampled_from(TOKENS.split())))
def test_any_rtf_gives_text_or_a_clear_error(tokens):
    with contextlib.suppress(LinecleanError):
        assert "\\par" not in printed(rtf(" ".join(tokens))).replace("\\ ", "")
