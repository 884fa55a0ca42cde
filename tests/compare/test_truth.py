import contextlib
from xml.sax.saxutils import escape, quoteattr

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrmypdf_lineclean import LinecleanError
from ocrmypdf_lineclean.compare.truth import parse_truth

TEXT = "L’été coûte 5 € — déjà payé.\nGrüße aus Köln, n° 7\n"
word = st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=6)
documents = st.lists(
    st.lists(st.lists(word, min_size=1, max_size=4), max_size=3), min_size=1, max_size=3
)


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
    read = parse_truth(write(pages).encode(encoding))
    assert [text.split() for text in read] == [sum(page, []) for page in pages]


@given(
    st.sampled_from([b"", b"<alto>", b"<html>", b"<?xml ", b"\xff\xfe", b"<!--"]),
    st.binary(max_size=40),
)
def test_any_bytes_give_text_or_a_clear_error(start, rest):
    with contextlib.suppress(LinecleanError):
        assert all(isinstance(page, str) for page in parse_truth(start + rest))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
def test_text_as_people_save_it_reads_the_same(encoding):
    (page,) = parse_truth((TEXT + "\n\n").replace("\n", "\r\n").encode(encoding))
    assert page.split() == TEXT.split()


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("Привет мир", "cp1251"), ("un café noir", "mac-roman"), ("Müller café", "cp850")],
)
def test_an_ambiguous_encoding_is_refused_until_it_is_named(text, encoding):
    with pytest.raises(LinecleanError, match="ambiguous.*line 1.*--truth-encoding"):
        parse_truth(text.encode(encoding))
    assert parse_truth(text.encode(encoding), encoding) == [text]


def test_page_regions_follow_the_reading_order():
    order = "<ReadingOrder><OrderedGroup><RegionRefIndexed index='1' regionRef='a'/>"
    order += "<RegionRefIndexed index='0' regionRef='b'/></OrderedGroup></ReadingOrder>"
    document = f"<PcGts><Page>{order}{region('second', 'a')}{region('first', 'b')}</Page></PcGts>"
    assert parse_truth(document.encode()) == ["first\nsecond"]


def test_entities_are_never_resolved(tmp_path):
    (secret := tmp_path / "secret").write_text("hidden")
    declaration = f"<!DOCTYPE alto [<!ENTITY e SYSTEM '{secret.as_uri()}'>]>"
    with pytest.raises(LinecleanError, match="entities"):
        parse_truth((declaration + alto([[["X"]]]).replace('"X"', '"&e;"')).encode())


def test_a_stray_nul_is_not_taken_for_utf_16():
    with pytest.raises(LinecleanError, match="byte 9 is NUL"):
        parse_truth(b"Total due\0\nwithin thirty days\n")
    assert parse_truth("Срок оплаты".encode("utf-16-le")) == ["Срок оплаты"]
