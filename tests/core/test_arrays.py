"""The short cuts for sparse masks give what OpenCV gives for the whole image."""

from unittest import mock

import cv2
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ocrmypdf_lineclean.core import arrays, components
from ocrmypdf_lineclean.core.components import Components
from ocrmypdf_lineclean.core.windows import windows_on

SHAPE = (500, 260)
OPERATIONS = {
    arrays.dilate: cv2.MORPH_DILATE,
    arrays.erode: cv2.MORPH_ERODE,
    arrays.opening: cv2.MORPH_OPEN,
    arrays.closing: cv2.MORPH_CLOSE,
}
sides = st.integers(0, 20).map(lambda half: 2 * half + 1)


@st.composite
def blots(draw):
    """A few boxes of any grey, some of them over the image's edge."""
    image = np.zeros(SHAPE, np.uint8)
    for _ in range(draw(st.integers(0, 8))):
        y, x = (draw(st.integers(-20, side)) for side in SHAPE)
        box = (x, y, draw(sides), draw(sides))
        cv2.rectangle(image, box, draw(st.integers(1, 255)), draw(st.sampled_from([1, -1])))
    return image


@given(blots(), sides, sides)
def test_morphology(image, width, height):
    for ours, theirs in OPERATIONS.items():
        expected = cv2.morphologyEx(image, theirs, np.ones((height, width), np.uint8))
        assert np.array_equal(ours(image, width, height), expected)


@given(blots(), st.sampled_from([4, 8]), st.sampled_from([1, 9000, components.BAND]))
def test_components(image, connectivity, band):
    with mock.patch.object(components, "BAND", band):
        parts = Components.of(image, connectivity)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(image, connectivity=connectivity)
    ours = np.stack([parts.left, parts.top, parts.width, parts.height, parts.area], 1)
    assert sorted(ours[1:].tolist()) == sorted(stats[1:].tolist())
    pixels = np.flatnonzero(image)
    assert np.array_equal(parts.pixels, pixels)
    assert np.array_equal(ours[parts.at(pixels)], stats[labels.ravel()[pixels]])
    assert np.array_equal(parts.mask(parts.area > 50) > 0, (parts.area > 50)[parts.labels])


@given(st.integers(0, 99), st.floats(0.2, 0.8), st.sampled_from([4, 8]))
def test_components_of_noise_are_those_of_opencv(seed, density, connectivity):
    image = (np.random.default_rng(seed).random((60, 80)) < density).astype(np.uint8)
    ours = Components.of(image, connectivity)
    count, theirs = cv2.connectedComponents(image, connectivity=connectivity)
    pairs = {*zip(ours.labels.ravel(), theirs.ravel(), strict=True)}
    assert len(pairs) == len(ours) == count


@given(blots(), st.booleans(), st.lists(st.integers(0, 520), min_size=4, max_size=4))
def test_labels_in_a_window(image, dense, corners):
    parts = Components.of(arrays.below(image, 0) if dense else image)
    window = np.s_[corners[0] : corners[1], corners[2] : corners[3]]
    assert np.array_equal(parts.labels > 0, (image > 0) != dense)
    assert np.array_equal(parts.within(window), parts.labels[window])


@given(blots(), st.floats(1, 4))
def test_windows_hold_a_whole_mask_at_any_size(image, scale):
    size = arrays.scaled(arrays.size_of(image), scale)
    pieced = np.zeros(size[::-1], np.uint8)
    for source, window in windows_on(image, size):
        pieced[window] = cv2.resize(image[source], arrays.size_of(pieced[window]))
    assert cv2.absdiff(pieced, cv2.resize(image, size)).max() < 130
