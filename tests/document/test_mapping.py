"""Properties of the coordinate map and of the hOCR rewrite."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from ocrmypdf import Baseline, BoundingBox, OcrClass, OcrElement
from ocrmypdf.hocrtransform import HocrParser
from PIL import Image

from ocrmypdf_lineclean import CoordinateMap
from ocrmypdf_lineclean.cleaning.tables import Layout, Move
from ocrmypdf_lineclean.core.geometry import Bend, Warp
from ocrmypdf_lineclean.document.answers import rows_of_answer
from ocrmypdf_lineclean.document.hocr import read_hocr, write_hocr
from ocrmypdf_lineclean.document.placement import bent_back, moved_back, respaced
from ocrmypdf_lineclean.document.text_layer import as_text
from ocrmypdf_lineclean.page import PagePlan, Readers, finish_page

from .helpers import engine_page

SIZE = (1000, 800)


@st.composite
def warps(draw):
    y, x = np.indices((150, 150)) * 8.0
    drop = draw(st.floats(0, 20)) * np.sin(
        x / draw(st.floats(80, 300)) + y / draw(st.floats(100, 900))
    )
    shift = draw(st.tuples(st.floats(-30, 30), st.floats(-30, 30)))
    return Warp(
        draw(st.floats(-0.2, 0.2)), Bend(drop, (-100.0, -100.0)), draw(st.floats(0.85, 1)), shift
    )


@given(
    warps(),
    st.floats(0.3, 3),
    st.lists(st.tuples(st.floats(0, 2000), st.floats(0, 1600)), min_size=1),
)
def test_points_survive_the_round_trip(warp, scale, points):
    coordinates = CoordinateMap((2000, 1600), (int(2000 * scale), int(1600 * scale)), SIZE, (warp,))
    assert coordinates.to_original(coordinates.to_cleaned(points)) == pytest.approx(
        np.array(points), abs=0.05
    )


@given(warps(), st.integers(300, 600), st.integers(300, 500))
def test_ink_lands_where_the_map_says(warp, x, y):
    image, coordinates = (
        np.full(SIZE[::-1], 255, np.uint8),
        CoordinateMap(SIZE, SIZE, SIZE, (warp,)),
    )
    image[y - 3 : y + 3, x - 3 : x + 3] = 0
    centre = np.argwhere(coordinates.straighten(image) < 128).mean(0)[::-1] + 0.5
    assert centre == pytest.approx(coordinates.to_cleaned([(x, y)])[0], abs=0.8)


text = st.text("ab<>&\"'é中", min_size=1, max_size=5)


@given(warps(), st.lists(st.lists(text, min_size=1, max_size=8), min_size=1, max_size=4))
def test_the_rewrite_keeps_every_word_in_order_and_moves_it_to_its_ink(
    tmp_path_factory, warp, lines
):
    paragraph = OcrElement(OcrClass.PARAGRAPH, BoundingBox(200, 250, 800, 500), language="eng")
    for row, line in enumerate(lines):
        top = 250 + 50 * row
        words = [
            OcrElement(
                OcrClass.WORD,
                BoundingBox(200 + 70 * n, top, 260 + 70 * n, top + 24),
                text=word,
                confidence=0.9,
            )
            for n, word in enumerate(line)
        ]
        box = BoundingBox(200, top, words[-1].bbox.right, top + 24)
        paragraph.children.append(
            OcrElement(OcrClass.LINE, box, children=words, baseline=Baseline(0, -4))
        )
    original = OcrElement(OcrClass.PAGE, BoundingBox(0, 0, *SIZE), children=[paragraph], dpi=300)
    page, coordinates = read_hocr(write_hocr(original)), CoordinateMap(SIZE, SIZE, SIZE, (warp,))
    plan = PagePlan(Image.new("L", SIZE), 300, coordinates, Layout(SIZE))
    revision = finish_page(plan, (page, "as it was"), Readers(None))
    assert (revision.text, revision.failure) == ("as it was", "")
    (path := tmp_path_factory.mktemp("hocr") / "page.hocr").write_bytes(write_hocr(revision.page))
    parsed = HocrParser(path).parse()

    def centres(tree):
        return (
            np.array([(w.bbox.left + w.bbox.right, w.bbox.top + w.bbox.bottom) for w in tree.words])
            / 2
        )

    assert [(w.text, w.confidence) for w in parsed.words] == [(w.text, 0.9) for w in original.words]
    assert parsed.dpi == 300
    assert centres(parsed) == pytest.approx(coordinates.to_original(centres(original)), abs=4)


def move(left, right, top, shift, letters, number):
    return Move((left, top, right, top + 24), np.empty(0), (shift, 0.0), letters, number)


entries = st.tuples(
    st.integers(0, 800), st.integers(5, 200), st.floats(-300, 300), st.integers(1, 9)
)


@given(
    warps(),
    st.lists(
        st.lists(st.text("1 1十二ab", min_size=1).filter(str.strip), min_size=1),
        min_size=1,
        max_size=3,
    ),
    st.lists(entries, max_size=12),
)
def test_undoing_moves_and_bends_changes_no_words_text_and_no_order(warp, lines, entries):
    moves = [
        move(left, left + width, 250 + 50 * (n % 3), shift, letters, n)
        for n, (left, width, shift, letters) in enumerate(entries)
    ]
    read = rows_of_answer(engine_page(lines))
    coordinates = CoordinateMap(SIZE, SIZE, SIZE, (warp,))
    placed = [[bent_back(word, coordinates) for word in row] for row in moved_back(read, moves)]
    assert as_text([placed]) == as_text([read])


@pytest.mark.parametrize(
    ("read", "letters", "wanted"),
    [("37", (1, 1), ["3", "7"]), ("11", (2, 1), ["11"]), ("4 11", (1, 3), ["4 11"])],
)
def test_a_word_over_two_cells_is_parted_only_if_its_letters_are_theirs(read, letters, wanted):
    moves = [move(200 + 35 * n, 225 + 35 * n, 250, 0, count, n) for n, count in enumerate(letters)]
    (row,) = respaced(rows_of_answer(engine_page([[read]])), moves)
    assert [word.text for word in row] == wanted


@given(st.lists(st.lists(text, min_size=1), min_size=1), st.sampled_from(["", " ", "   "]))
def test_the_engines_own_spacing_is_kept(lines, space):
    page, sidecar = engine_page(lines, space)
    assert as_text([rows_of_answer((page, sidecar))]) == sidecar
