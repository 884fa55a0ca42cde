import contextlib
import io
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

import pikepdf
import pytest
from fpdf import FPDF
from hypothesis import given
from hypothesis import strategies as st

from ocrmypdf_lineclean import LinecleanError
from ocrmypdf_lineclean.compare.alignment import beside, true_lines
from ocrmypdf_lineclean.compare.metrics import score
from ocrmypdf_lineclean.compare.truth import TruthFolder, read_truth, truth_from

TEXT = "L’été coûte 5 € — déjà payé.\nGrüße aus Köln, n° 7\n"
word = st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=6)
documents = st.lists(
    st.lists(st.lists(word, min_size=1, max_size=4), max_size=3), min_size=1, max_size=3
)


def pages_of(data, encoding=None):
    return truth_from(data, encoding).pages


def alto(pages):
    def line(words):
        return (
            "<TextLine>"
            + "<SP/>".join(f"<String CONTENT={quoteattr(w)}/>" for w in words)
            + "</TextLine>"
        )

    body = "".join(f"<Page>{''.join(map(line, page))}</Page>" for page in pages)
    return f'<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#"><Layout>{body}</Layout></alto>'


def hocr(pages):
    def line(words):
        return (
            "<span class='ocr_line'>"
            + "".join(f"<span class='ocrx_word'>{escape(w)}</span>" for w in words)
            + "</span>"
        )

    body = "".join(f"<div class='ocr_page'>{''.join(map(line, page))}</div>" for page in pages)
    return f'<?xml version="1.0"?><html><head><title/></head><body>{body}</body></html>'


def region(text, name=""):
    line = f"<TextLine><TextEquiv><Unicode>{escape(text)}</Unicode></TextEquiv></TextLine>"
    return f"<TextRegion id='{name}'>{line}</TextRegion>"


def page_xml(pages):
    body = "".join(
        f"<Page>{''.join(region(' '.join(line)) for line in page)}</Page>" for page in pages
    )
    return f"<PcGts xmlns='http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15'>{body}</PcGts>"


@given(
    documents,
    st.sampled_from([alto, hocr, page_xml]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_every_format_gives_back_its_words(pages, write, encoding):
    read = pages_of(write(pages).encode(encoding))
    assert [text.split() for text in read] == [sum(page, []) for page in pages]


@given(
    st.sampled_from(
        [
            b"",
            b"<alto>",
            b"<html>",
            b"<?xml ",
            b"\xff\xfe",
            b"<!--",
            b"PK\x03\x04",
            b"{\\rtf1",
            b"%PDF-",
        ]
    ),
    st.binary(max_size=40),
)
def test_any_bytes_give_text_or_a_clear_error(start, rest):
    with contextlib.suppress(LinecleanError):
        assert all(isinstance(page, str) for page in pages_of(start + rest))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
def test_text_as_people_save_it_reads_the_same(encoding):
    (page,) = pages_of((TEXT + "\n\n").replace("\n", "\r\n").encode(encoding))
    assert page.split() == TEXT.split()


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("Привет мир", "cp1251"), ("un café noir", "mac-roman"), ("Müller café", "cp850")],
)
def test_another_encoding_is_read_once_it_is_named(text, encoding):
    assert pages_of(text.encode(encoding), encoding) == [text]
    assert pages_of(text.encode("utf-8-sig"), encoding) == [text]


@pytest.mark.parametrize("text", ["12.50\t-3.00\t£7\n" * 20, "D~E~D~I~C~A~T~E~D T~O", "Größe ½"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_figures_and_signs_are_not_taken_for_another_encoding(text, encoding):
    assert pages_of(text.encode(encoding)) == [text]


def test_text_that_does_not_fit_the_languages_code_page_is_refused():
    with pytest.raises(LinecleanError, match="cp1252.*--truth-encoding"):
        pages_of("Срок оплаты истёк, просим оплатить счёт".encode("cp1251"))


def test_page_regions_follow_the_reading_order():
    order = "<ReadingOrder><OrderedGroup><RegionRefIndexed index='1' regionRef='a'/>"
    order += "<RegionRefIndexed index='0' regionRef='b'/></OrderedGroup></ReadingOrder>"
    document = f"<PcGts><Page>{order}{region('second', 'a')}{region('first', 'b')}</Page></PcGts>"
    assert pages_of(document.encode()) == ["first\nsecond"]


def test_entities_are_never_resolved(tmp_path):
    (secret := tmp_path / "secret").write_text("hidden")
    declaration = f"<!DOCTYPE alto [<!ENTITY e SYSTEM '{secret.as_uri()}'>]>"
    with pytest.raises(LinecleanError, match="entities"):
        pages_of((declaration + alto([[["X"]]]).replace('"X"', '"&e;"')).encode())


def test_a_stray_nul_is_not_taken_for_utf_16():
    with pytest.raises(LinecleanError, match="not text in Unicode"):
        pages_of(b"Total due\0\nwithin thirty days\n")
    assert pages_of("Срок оплаты".encode("utf-16-le")) == ["Срок оплаты"]


@pytest.mark.parametrize(
    ("text", "language", "code_page"),
    [
        ("Děkujeme za Vaši objednávku, přijde ve čtvrtek.", "ces", "cp1250"),
        ("Potvrďte převod", "ces+eng", "cp1250"),
        ("Siparişiniz için teşekkür ederiz, yarın gelir.", "tur", "cp1254"),
        ("Zażółć gęślą jaźń", "pol", "cp1250"),
        ("Срок оплаты истёк", "rus", "cp1251"),
        ("合同编号和付款方式", "chi_sim", "gb18030"),
    ],
)
def test_the_language_tells_the_code_page(text, language, code_page):
    truth = truth_from(text.encode(code_page), None, language)
    assert (truth.pages, code_page in truth.notes[0]) == ([text], True)


def zipped(name, content):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return buffer.getvalue()


def pdf(*lines):
    (document := FPDF()).add_page()
    document.set_font("helvetica")
    for row, line in enumerate(lines):
        document.text(20, 20 + 6 * row, line)
    return bytes(document.output())


DOCX = """<w:document xmlns:w="w"><w:body>
<w:p><w:pPr><w:tabs><w:tab/></w:tabs></w:pPr><w:r><w:t>To</w:t></w:r><w:r><w:t>tal</w:t><w:tab/>
<w:t>dû</w:t></w:r><w:del><w:r><w:delText>old</w:delText></w:r></w:del>
<w:r><w:instrText>PAGE</w:instrText></w:r></w:p>
<w:tbl><w:tr><w:tc><w:p><w:r><w:t>1,50</w:t></w:r></w:p></w:tc>
<w:tc><w:p><w:r><w:t>net</w:t></w:r></w:p></w:tc></w:tr></w:tbl></w:body></w:document>"""
ODT = """<o:content xmlns:o="o" xmlns:t="t"><t:tracked-changes><t:p>old</t:p></t:tracked-changes>
<t:h>To<t:span>tal</t:span><t:s/>dû<o:annotation><t:p>why?</t:p></o:annotation></t:h><t:p
>1,50<t:line-break/>net</t:p></o:content>"""
RTF = (
    rb"{\rtf1\ansi\ansicpg1252{\fonttbl{\f0 Arial;}}\f0 To{\b tal} d\'fb\par\trowd 1,50\cell "
    rb'{\field{\*\fldinst{HYPERLINK "http://example.org"}}{\fldrslt{\ul net}}}\cell\row}'
)
ALTO = """<alto><ReadingOrder><OrderedGroup><ElementRef REF="b"/><ElementRef REF="a"/>
</OrderedGroup></ReadingOrder><Layout><Page>
<TextBlock ID="a"><TextLine><String CONTENT="1"/><String CONTENT=",50"/><SP/>
<String CONTENT="net"/></TextLine></TextBlock>
<TextBlock ID="b"><TextLine><String CONTENT="Total"/><SP/><String CONTENT="dû"/></TextLine>
</TextBlock></Page></Layout></alto>"""
LINE = "<TextLine><TextEquiv><Unicode>{}</Unicode></TextEquiv></TextLine>"
PAGE = f"""<PcGts><Page><TextRegion>{LINE.format("Total")}{region("dû")}
<TextEquiv><Unicode>Total dû</Unicode></TextEquiv></TextRegion><TableRegion>
<TableCell row="0" col="1">{LINE.format("net")}</TableCell>
<TableCell row="0" col="0">{LINE.format("1,50")}</TableCell></TableRegion></Page></PcGts>"""
LETTERS = "".join(
    "<span class='ocrx_word'>"
    + "".join(f"\n  <span class='ocrx_cinfo'>{letter}</span>" for letter in word)
    + "<span class='ocrx_cinfo' id='lstm_choices_1'>x</span></span>"
    for word in ("Total", "dû", "1,50", "net")
)
FILES = {
    ".docx": zipped("word/document.xml", DOCX),
    ".odt": zipped("content.xml", ODT),
    ".rtf": RTF,
    ".pdf": pdf("Total dû", "1,50 net"),
    ".csv": 'Total,dû\r\n"1,50",net\r\n'.encode("utf-8-sig"),
    ".CSV": "Total;dû;\n1,50;net;\n".encode("cp1252"),
    ".alto": ALTO.encode(),
    ".page": PAGE.encode(),
    ".hocr": f"<html><div class='ocr_page'>{LETTERS}</div></html>".encode(),
}


@pytest.mark.parametrize("suffix", FILES)
def test_each_kind_of_file_gives_the_words_that_it_prints(suffix):
    (page,) = truth_from(FILES[suffix], None, "fra", suffix).pages
    assert page.split() == ["Total", "dû", "1,50", "net"]


@pytest.mark.parametrize("sign", ["-", "¬", "\xad"])
def test_an_alto_hyphen_is_the_one_that_the_page_shows(sign):
    document = alto([[["pay"], ["ment"]]]).replace('"pay"/>', f'"pay"/><HYP CONTENT="{sign}"/>')
    assert pages_of(document.encode()) == ["pay-\nment"]


def test_a_folder_has_a_file_for_each_page_in_the_order_of_their_numbers(tmp_path):
    for name in ("page10.txt", "page2.txt", "page1.txt", "notes.txt", "scan.pdf"):
        (tmp_path / name).write_text(name)
    files = TruthFolder(tmp_path).find(Path("scan.pdf"), tmp_path / "scan.pdf", alone=True)
    assert read_truth(files, None, "eng").pages == ["page1.txt", "page2.txt", "page10.txt"]


def test_a_huge_truth_is_refused_also_once_unzipped():
    for data in (b"a " * 26_000_000, zipped("word/document.xml", b" " * 51_000_000)):
        with pytest.raises(LinecleanError, match="over the limit of 50 MB"):
            pages_of(data)


def test_a_tsv_cell_keeps_its_quotation_marks():
    for text in ('"Acorn" works\t12\nBirch\t7\n', '"""Acorn"" works"\t12\nBirch\t7\n'):
        for suffix in (".tsv", ".csv"):
            assert truth_from(text.encode(), suffix=suffix).pages == ['"Acorn" works 12\nBirch 7']
    with pytest.raises(LinecleanError, match="not valid CSV"):
        truth_from(b'"Acorn" works,"1,50"\nBirch,7\n', suffix=".csv")


def expanding_pdf(content, levels=0):
    """With `levels` of forms, of which each draws the one below it ten times."""
    document = pikepdf.new()
    stream = document.make_stream(content)
    for _ in range(levels):
        stream.Subtype, resources = pikepdf.Name.Form, {"/XObject": {"/Part": stream}}
        stream = document.make_stream(b"/Part Do " * 10, Resources=resources)
    document.add_blank_page().Contents = stream
    document.pages[0].Resources = stream.get("/Resources", {})
    document.save(file := io.BytesIO())
    return file.getvalue()


PAST_A_LIMIT = {
    "page 1 is over the limit of 5 MB": lambda: expanding_pdf(b"BT (word) Tj ET " * 400_000),
    "the PDF is over the limit of 50 MB": lambda: expanding_pdf(b" " * 51_000_000),
    "it is over the limit of 50 MB": lambda: expanding_pdf(b"BT (word) Tj ET", levels=9),
    "1,000,000 elements": lambda: zipped("word/document.xml", f"<a>{'<p/>' * 1_000_001}</a>"),
    "nested over the limit": lambda: b"{\\rtf1 " + b"{\\footnote a" * 30_000,
    "left unclosed": lambda: b"<div class='ocr_page'>" + b"<span class='ocr_line'>a " * 3000,
}


@pytest.mark.parametrize("message", PAST_A_LIMIT)
def test_a_truth_past_a_limit_is_refused_before_it_is_read(message):
    with pytest.raises(LinecleanError, match=message):
        pages_of(PAST_A_LIMIT[message]())


def test_a_folder_of_truths_is_listed_once(tmp_path, monkeypatch):
    for number in range(5):
        (tmp_path / f"{number}.txt").touch(), (tmp_path / f"{number}.pdf").touch()
    listed, glob = [], Path.glob
    monkeypatch.setattr(Path, "glob", lambda path, *rest: listed.append(path) or glob(path, *rest))
    folder = TruthFolder(tmp_path)
    for name in (Path(f"{number}.pdf") for number in range(5)):
        assert folder.find(name, tmp_path / name, False) == [tmp_path / name.with_suffix(".txt")]
    assert listed == [tmp_path]


few_words = st.lists(st.sampled_from("abcde"), max_size=6).map(" ".join)


@given(st.lists(few_words).map("\n".join), few_words)
def test_the_lines_show_every_word_that_was_read_and_mark_what_word_f1_counts(truth, read):
    marked = [entry for row in beside(true_lines(truth), read) for entry in row]
    assert [word for kind, word in marked if kind != "missing"] == read.split()
    assert sum(kind in ("right", "moved") for kind, _ in marked) == score(truth, read).words_matched
