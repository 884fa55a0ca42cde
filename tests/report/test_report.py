import base64
import io
import json
import os
import signal

import numpy as np
import pikepdf
import pytest
from PIL import Image

from ocrmypdf_lineclean import __version__, clean_page
from ocrmypdf_lineclean.report.views import draw_views

from ..cleaning.test_marks import signed
from ..helpers import PLUGINS, READERS, Page, ink, ocrmypdf, pdf_of, underlined


def one_rule():
    page = Page().prose((100, 60, 1400, 280))
    page.line((300, 450), (900, 450))
    return page.image()


def test_boxes_are_in_pdf_coordinates_and_pages_to_review_come_first(tmp_path):
    ocrmypdf(pdf_of(tmp_path, one_rule(), signed().image()), "--lineclean-report", tmp_path / "r")
    report = json.loads((tmp_path / "r" / "in.json").read_text())
    assert (report["schema"], report["input"]) == (1, "in.pdf")
    assert [(page["page"], bool(page["review"])) for page in report["pages"]] == [
        (2, True),
        (1, False),
    ]
    (rule,) = report["pages"][1]["findings"]
    assert rule["kind"] == "rule"
    assert rule["box"] == pytest.approx([72, 36, 216, 36], abs=2)
    assert 0.5 < rule["confidence"] <= 1


def test_boxes_on_a_rotated_page_are_in_its_own_coordinates(tmp_path):
    source = pdf_of(tmp_path, one_rule().rotate(90, expand=True))
    with pikepdf.open(source, allow_overwriting_input=True) as pdf:
        pdf.pages[0].Rotate = 90
        pdf.save()
    ocrmypdf(source, "--lineclean-report", tmp_path)
    (rule,) = json.loads((tmp_path / "in.json").read_text())["pages"][0]["findings"]
    assert rule["box"] == pytest.approx([108, 72, 108, 216], abs=2)


def test_two_documents_of_one_name_do_not_overwrite_each_other(tmp_path):
    for image in (one_rule(), underlined().image()):
        ocrmypdf(pdf_of(tmp_path, image), "--lineclean-report", tmp_path / "r")
    assert sorted(os.listdir(tmp_path / "r")) == [
        f"{n}.{s}" for n in ("in-2", "in") for s in ("html", "json", "md")
    ]


@pytest.mark.parametrize("angle", [2, 14])
def test_both_pictures_of_a_straightened_page_line_up(angle):
    page = Page(1500, 1100).prose((250, 250, 1250, 850)).image()
    views = draw_views(
        clean_page(page.rotate(angle, Image.BICUBIC, fillcolor=255)), seen_straight=False
    )
    before, after = (
        ink(Image.open(io.BytesIO(base64.b64decode(uri.partition(",")[2]))))
        for uri in (views.before, views.after)
    )
    assert np.count_nonzero(before & after) > 0.7 * np.count_nonzero(before | after)


@pytest.mark.parametrize("reader", READERS)
def test_the_pdf_and_the_report_say_what_made_them(tmp_path, reader):
    flags = ("--lineclean-report", tmp_path, "--lineclean-skip", "align", *READERS[reader])
    output = ocrmypdf(pdf_of(tmp_path, one_rule()), *flags, "--output-type", "pdfa").output
    made_by = json.loads((tmp_path / "in.json").read_text())["made_by"]
    assert (made_by["version"], made_by["settings"]["skip"]) == (__version__, "align")
    assert made_by["recogniser"] == (reader == "recogniser")
    with pikepdf.open(output) as pdf:
        creator = str(pdf.docinfo["/Creator"])
        assert pdf.open_metadata()["xmp:CreatorTool"] == creator
    assert f"lineclean {__version__} (skip=align;" in creator
    assert creator.endswith("recogniser=yes)" if made_by["recogniser"] else "recogniser=no)")


def test_a_report_is_whole_though_the_run_is_ended_while_it_is_written(tmp_path):
    flags = ("--lineclean-report", tmp_path / "r", "--plugin", PLUGINS / "end_in_report.py")
    result = ocrmypdf(pdf_of(tmp_path, one_rule()), *flags, check=False, fresh=True)
    assert result.returncode == -signal.SIGTERM
    assert sorted(os.listdir(tmp_path / "r")) == ["in.html", "in.json", "in.md"]
    assert (tmp_path / "r" / "in.html").read_text().endswith("</html>\n")
