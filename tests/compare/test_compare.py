import json

import pikepdf
import pytest

from ocrmypdf_lineclean.compare.comparison import Comparison, Reading
from ocrmypdf_lineclean.compare.comparison import Page as ComparedPage
from ocrmypdf_lineclean.compare.metrics import score
from ocrmypdf_lineclean.compare.presentation import verdict

from ..helpers import Page, lineclean, ocrmypdf, pdf_of, underlined

PAGE = underlined()
OTHER = Page(height=300).prose((100, 60, 1400, 260), start=90)


def compare(tmp_path, *arguments, code=0, fresh=False):
    result = lineclean("compare", "--json", tmp_path / "result.json", *arguments, fresh=fresh)
    assert result.returncode == code, result.stderr
    return result, json.loads((tmp_path / "result.json").read_text())


def truth(tmp_path, *pages, name="truth.txt"):
    (tmp_path / name).write_text("\f".join(pages))
    return tmp_path / name


def test_the_texts_are_ocrmypdfs_sidecars_and_the_totals_add_up(tmp_path):
    source = pdf_of(tmp_path, PAGE.image(), OTHER.image())
    true = truth(tmp_path, PAGE.sheet.text, OTHER.sheet.text, "")
    result, report = compare(tmp_path, source, "--truth", true, "--fail-if-worse", fresh=True)
    total = report["total"]
    for side in ("before", "after"):
        assert (
            "\f".join(p[side]["text"] for p in report["pages"])
            == ocrmypdf(source, plugin=side == "after").text
        )
        errors = sum(page[side]["character_errors"] for page in report["pages"])
        assert total[side]["cer"] == errors / total[side]["characters"]
    assert report["schema"] == 1
    assert total["after"]["word_f1"] > total["before"]["word_f1"] + 0.1
    low, high = total["change_interval"]["word_f1"]
    assert low <= total["after"]["word_f1"] - total["before"]["word_f1"] <= high
    assert "interval" not in result.stdout  # two pages are too few
    won = sum(len(page["words_won"]) for page in report["pages"])
    gain = total["after"]["words_matched"] - total["before"]["words_matched"]
    assert (total["words_won"], total["words_won"] - total["words_lost"]) == (won, gain)
    assert f"Reads {won} more words right and loses 0; 0 of 2 pages are worse." in result.stdout
    assert "[2/2] Reading in.pdf with cleaning" in result.stdout
    assert result.stdout.endswith(f"Wrote {tmp_path / 'result.json'}\n")
    assert result.stderr == ""


def test_worse_pages_come_first_and_set_the_exit_code(tmp_path):
    source = pdf_of(tmp_path, OTHER.image(), PAGE.image())
    true = truth(tmp_path, ocrmypdf(source, plugin=False).text)  # so that any change is a loss
    _, report = compare(tmp_path, source, "--truth", true, "--fail-if-worse", code=1)
    assert [(page["page"], page["worse"]) for page in report["pages"]] == [(2, True), (1, False)]


def test_a_page_whose_order_got_worse_is_worse_though_its_word_f1_rose():
    true = "Payment is due within thirty days of delivery. Please quote order 58214."
    before = true.replace("quote order 58214", "qnote orcer 58714")
    after = "thirty days " + true.replace(" thirty days", "")
    readings = (Reading(text, score(true, text), []) for text in (before, after))
    result = Comparison(True, [ComparedPage("a.pdf", 1, *readings, [], truth=true)])
    assert result.worse
    assert verdict(result) == (
        "Reads 3 more words right and loses 0; 1 of 1 page is worse. "
        "The order of the words got worse in 1 page. "
        "Of 1 number, it reads 0 right without cleaning and 1 with it. "
        "Numbers that are not on the page: 1 without cleaning and 0 with it."
    )


def test_without_truth_confidence_is_labelled_as_not_accuracy(tmp_path):
    PAGE.image("1").save(
        tmp_path / "scan.tif", save_all=True, append_images=[OTHER.image("1")], dpi=(300, 300)
    )
    result, report = compare(tmp_path, tmp_path / "scan.tif")
    assert "not accuracy" in result.stdout
    assert len(report["pages"]) == 2
    assert report["total"]["after"]["cer"] is None
    assert (
        report["total"]["after"]["mean_confidence"] > report["total"]["before"]["mean_confidence"]
    )
    assert report["pages"][0]["changed_words"]
    added, changed, removed = (
        report["total"][f"words_{n}"] for n in ("added", "changed", "removed")
    )
    assert added + changed > 5
    assert f", changes {changed} and removes {removed}." in result.stdout
    assert "Nobody has checked which readings are right" in result.stdout


def test_a_text_layer_a_page_range_and_further_flags_are_handled(tmp_path):
    source = ocrmypdf(
        pdf_of(tmp_path, OTHER.image(), OTHER.image(), PAGE.image()), plugin=False
    ).output
    true = truth(tmp_path, "", "", PAGE.sheet.text)
    _, report = compare(
        tmp_path,
        source,
        "--truth",
        true,
        "--pages",
        "3",
        "--",
        "--lineclean-skip",
        "align",
        "--oversample",
        "300",
    )
    assert [page["page"] for page in report["pages"]] == [3]
    assert report["total"]["after"]["word_f1"] > 0.93
    assert "--force-ocr" in report["notes"][0]


def test_a_folder_goes_on_past_a_bad_file(tmp_path):
    (folder := tmp_path / "scans").mkdir()
    OTHER.image().save(folder / "good.png", dpi=(300, 300))
    (folder / "bad.pdf").touch()
    truth(folder, OTHER.sheet.text, name="good.gt.txt")
    result, report = compare(tmp_path, folder, "--truth", folder, code=2)
    assert result.stderr == "lineclean: bad.pdf: the file is empty\n"
    assert report["total"]["after"]["word_f1"] == 1


@pytest.mark.parametrize("fault", ["encrypted", "truncated", "empty", "page count"])
def test_bad_input_gets_one_line_that_names_the_cause(tmp_path, fault):
    source = pdf_of(tmp_path, OTHER.image())
    if fault == "encrypted":
        with pikepdf.open(source, allow_overwriting_input=True) as pdf:
            pdf.save(encryption=pikepdf.Encryption(user="a", owner="b"))
    elif fault != "page count":
        source.write_bytes(source.read_bytes()[: 3000 * (fault == "truncated")])
    result = lineclean("compare", source, "--truth", truth(tmp_path, "one", "two"))
    assert result.returncode == 2
    assert fault in result.stderr
    assert result.stderr.count("\n") == 1


def test_an_output_never_takes_the_place_of_the_truth_or_of_another_output(tmp_path):
    pdf_of(tmp_path, Page(300, 100).image())
    (truth := tmp_path / "in.gt.txt").write_text("typed for hours")
    result = lineclean("compare", tmp_path, "--truth", tmp_path, "--json", truth)
    assert (result.returncode, truth.read_text()) == (2, "typed for hours")
    result = lineclean("compare", tmp_path, "--json", tmp_path / "x", "--html", tmp_path / "x")
    assert (result.returncode, "the same file" in result.stderr) == (2, True)


def test_a_text_without_page_breaks_is_scored_as_a_whole(tmp_path):
    source = pdf_of(tmp_path, OTHER.image(), OTHER.image())
    true = truth(tmp_path, f"{OTHER.sheet.text}\n{OTHER.sheet.text}")
    result, report = compare(tmp_path, source, "--truth", true)
    assert (report["total"]["pages"], report["total"]["after"]["cer"]) == (2, 0)
    assert "scored as a whole" in result.stdout


def test_the_truth_of_another_document_is_warned_of(tmp_path):
    true = truth(tmp_path, PAGE.sheet.text[:200])
    result, report = compare(tmp_path, pdf_of(tmp_path, OTHER.image()), "--truth", true)
    assert "may belong to another document" in result.stderr
    assert "may belong to another document" in report["notes"][0]


def test_an_empty_truth_passes_nothing(tmp_path):
    true = truth(tmp_path, " \n")
    result = lineclean(
        "compare", pdf_of(tmp_path, OTHER.image()), "--truth", true, "--fail-if-worse"
    )
    assert (result.returncode, "the truth is empty" in result.stderr) == (2, True)
