"""An underscore between two words, and the ink that only looks like one."""

from dataclasses import replace

import numpy as np
import pytest

from ocrmypdf_lineclean.cleaning.levelled import PageInk
from ocrmypdf_lineclean.reocr.underscores import has_underscore

from .test_select import SIZE, readings_of, sure


@pytest.mark.parametrize("is_in_a_loop", [False, True])
def test_the_foot_of_a_pens_loop_between_two_words_is_no_underscore(is_in_a_loop):
    (reading,) = readings_of(sure("use of"))
    kept, marked, none = np.zeros((3, *SIZE[::-1]), np.uint8)
    kept[44:60, 20:101] = kept[44:60, 120:200] = 255
    marked[63:66, 101:120] = 255
    marked[44:60, 95:100] = marked[44:60, 121:126] = 255 * is_in_a_loop
    ink = replace(PageInk(kept, kept, none, none, none, none), marked=marked)
    assert has_underscore(reading.line, *reading.words, ink) != is_in_a_loop
