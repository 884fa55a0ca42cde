"""Properties of the coordinate map and of the hOCR rewrite."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from ocrmypdf import Baseline, BoundingBox, OcrClass, OcrElement
from ocrmypdf.hocrtransform import HocrParser

from ocrmypdf_lineclean import CoordinateMap
from ocrmypdf_lineclean.cleaning.tables import Layout
from ocrmypdf_lineclean.core.geometry import Bend, Warp
from ocrmypdf_lineclean.reading.hocr import read_hocr, write_hocr
from ocrmypdf_lineclean.reading.placement import Placement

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
    assert Placement(coordinates, Layout(SIZE)).put_back(page) is None  # the sidecar stands
    (path := tmp_path_factory.mktemp("hocr") / "page.hocr").write_bytes(write_hocr(page))
    parsed = HocrParser(path).parse()

    def centres(tree):
        return (
            np.array([(w.bbox.left + w.bbox.right, w.bbox.top + w.bbox.bottom) for w in tree.words])
            / 2
        )

    assert [(w.text, w.confidence) for w in parsed.words] == [(w.text, 0.9) for w in original.words]
    assert parsed.dpi == 300
    assert centres(parsed) == pytest.approx(coordinates.to_original(centres(original)), abs=4)
