import cv2
import numpy as np
import pytest

from ocrmypdf_lineclean import Settings, clean_page
from ocrmypdf_lineclean.cleaning.evidence.layers import Layers
from ocrmypdf_lineclean.cleaning.restore.patch_voting import complete_letters
from ocrmypdf_lineclean.cleaning.rules.lines import find_lines
from ocrmypdf_lineclean.reocr import crops
from synthetic import bends, kinds, pens
from synthetic.dice import Dice

from ..helpers import SERIF, Page, f1, ink, lines_of, read, underlined


def test_descenders_and_spaces_survive_an_underline(tmp_path):
    page, text = Page(height=300, family=SERIF), "a happy guppy may jump by quay or spy"
    word = page.text(text, 100, 150)
    page.line((word.left, 155), (word.right, 155))
    assert lines_of(read(tmp_path, page.image())) == [text]


def test_digits_keep_their_feet_beside_a_short_bar(tmp_path):
    page = Page(300, 120, size=28)
    word = page.text("10TH", 100, 70)
    bar = 100 + page.font.getlength("10")
    page.line((bar, 73), (word.right, 73), 2)
    digits = page.sheet.layers["print"][:, : int(bar) - 1] > 200
    assert ink(clean_page(page.image()).render())[:, : int(bar) - 1][digits].all()
    assert read(tmp_path, page.image(), "--tesseract-pagesegmode", "7").split() == ["10TH"]


def test_letters_in_boxes_read_as_one_word(tmp_path):
    page = Page(900, 300)
    page.text("Name:", 80, 160)
    page.grid(range(300, 541, 60), (110, 175))
    for index, letter in enumerate("LILI"):
        page.text(letter, 330 + 60 * index - page.font.getlength(letter) / 2, 160)
    assert read(tmp_path, page.image()).split() == ["Name:", "LILI"]


def test_a_two_keeps_the_foot_that_lies_on_its_box(tmp_path):
    page = Page(900, 300)
    page.text("Number of rooms", 80, 160)
    page.grid((460, 515), (105, 159))
    page.text("2", 475, 160)
    assert read(tmp_path, page.image()).split() == ["Number", "of", "rooms", "2"]


def test_dot_leaders_go_and_an_ellipsis_stays(tmp_path):
    page = Page(height=700, family=SERIF)
    entries = [
        ("Preface", "3"),
        ("The first voyage", "17"),
        ("Winter quarters", "42"),
        ("Index", "108"),
    ]
    for index, (title, folio) in enumerate(entries):
        y = 120 + 75 * index
        x = page.text(title, 100, y).right + 12
        page.text("." * int((1300 - x) / page.font.getlength(".")), x, y)
        page.text(folio, 1315, y)
    page.text("We waited... and then we left.", 100, 560)
    expected = [" ".join(entry) for entry in entries] + ["We waited... and then we left."]
    assert lines_of(read(tmp_path, page.image())) == expected


def test_a_leaders_last_dot_is_no_decimal_point(tmp_path):
    page = kinds.generate("leaders", 1)
    assert f1(page.sheet.text, read(tmp_path, page.image)) > 0.99


def test_the_start_of_a_blank_is_cut_from_a_crop_and_a_minus_is_not():
    crop = np.full((crops.HEIGHT + 2 * crops.MARGIN, 120), 255, np.uint8)
    baseline = crops.MARGIN + crops.HEIGHT
    crop[crops.MARGIN : baseline, 40:46] = 0  # a letter
    crop[baseline - 4 : baseline, 54:58] = 0  # its full stop
    crop[baseline - 14 : baseline - 11, :20] = 0  # a minus
    text = crop.copy()
    crop[baseline - 2 : baseline + 1, 105:] = 0
    assert np.array_equal(crops.isolated(crop), text)


def test_three_words_on_an_empty_600_dpi_page_are_kept(tmp_path):
    page = Page(5100, 6600, size=90)
    page.text("Intentionally left blank", 2000, 3200)
    assert read(tmp_path, page.image("1", dpi=600)).split() == ["Intentionally", "left", "blank"]


def test_a_page_without_rules_loses_no_ink():
    page = Page().prose((100, 60, 1400, 400))
    page.text("HILL TITLE — 3-4 = x_y (I) -18.40 ... 1/2", 100, 500)
    result = clean_page(page.image(), Settings(skip="prepare,marks,handwriting,align"))
    assert np.array_equal(result.image, page.image())
    assert result.findings == []


@pytest.mark.parametrize(
    ("skew", "dash", "colour"),
    [
        (0, None, (150, 190, 235)),
        (9, None, (15, 15, 15)),
        (-4, (14, 9), (15, 15, 15)),
        (0, (0, 11), (15, 15, 15)),
    ],
    ids=["faint-blue", "steep", "dashed", "dotted"],
)
def test_lines_of_every_style_go_and_the_print_stays(skew, dash, colour):
    page = Page().prose((100, 60, 1400, 540))
    for y in range(-200, 800, 83):
        page.line((0, y), (1500, y + 1500 * np.tan(np.radians(skew))), 3, dash, colour)
    left = np.asarray(clean_page(page.image("RGB"), Settings(skip="align")).render()) < 160
    printed, ruled = page.sheet.layers["print"], page.sheet.layers["rules"]
    assert left[(ruled > 200) & (printed == 0)].mean() < 0.05
    assert left[printed > 220].mean() > 0.98


def test_handwritten_strokes_are_restored_across_a_rule():
    page = Page()
    for index in range(4):
        page.sheet.put("handwriting", pens.scrawl(Dice(index), 60), x=80 + 350 * index, y=200)
    for y in (255, 300):
        page.line((0, y), (1500, y + 6))
    left = ink(clean_page(page.image(), Settings(skip="handwriting,align")).render())
    written, ruled = page.sheet.layers["handwriting"], page.sheet.layers["rules"]
    assert left[(written > 200) & (ruled > 200)].mean() > 0.8
    assert left[(written == 0) & (ruled > 200)].mean() < 0.1


def test_thick_rules_leave_a_signature_in_few_pieces():
    page, signatures = Page(1500, 700), 12
    for n in range(signatures):
        scrawl = pens.scrawl(Dice(0, n), 60)
        page.sheet.put("handwriting", scrawl, x=80 + 350 * (n % 4), y=60 + 200 * (n // 4))
    for y in range(115, 700, 50):
        page.line((0, y), (1500, y + 6), 6)
    left = ink(clean_page(page.image(), Settings(skip="marks,handwriting,align")).render())
    areas = cv2.connectedComponentsWithStats(left.view(np.uint8))[2][1:, cv2.CC_STAT_AREA]
    assert np.count_nonzero(areas > 10) <= 2 * signatures
    assert (
        left[(page.sheet.layers["handwriting"] == 0) & (page.sheet.layers["rules"] > 200)].mean()
        < 0.1
    )


def test_skipping_restore_leaves_the_gaps():
    page = underlined()
    crossings = (page.sheet.layers["print"] > 200) & (page.sheet.layers["rules"] > 200)
    kept = [
        ink(clean_page(page.image(), Settings(skip=skip)).render())[crossings].mean()
        for skip in ("", "restore")
    ]
    assert kept[0] > 0.85
    assert kept[1] < 0.1


def test_bowed_rules_are_removed(tmp_path):
    page = underlined()
    page.sheet.image = bends.Bend(lambda x, y: (x, y - 8 * np.sin(x / 480))).apply(page.sheet.image)
    assert f1(page.sheet.text, read(tmp_path, page.image())) > 0.95


def test_brackets_in_a_column_and_lone_dashes_are_not_lines():
    page = Page(900, 700)
    for index in range(12):
        page.text(f"({10 + 7 * index}.1)", 300, 80 + 46 * index)
        page.text("--" if index % 2 else "—", 650, 80 + 46 * index)
    assert ink(clean_page(page.image()).render())[page.sheet.layers["print"] > 220].mean() > 0.995


def test_a_ruled_line_through_words_is_one_rule_and_no_mark():
    page = underlined()
    kinds = [
        finding.kind for finding in clean_page(page.image(), Settings(skip="restore")).findings
    ]
    assert kinds == ["rule"] * len(page.sheet.lines)


def test_a_letter_hidden_by_a_heavy_line_is_completed_from_its_like_on_the_page():
    page = Page(height=700, size=32)
    for y in range(80, 680, 60):
        page.text("the best feet see these three trees", 100, y)
    printed = page.sheet.layers["print"]
    band = np.zeros_like(printed)
    band[248:255] = 255
    guess = np.where(band > 0, cv2.blur(printed, (7, 7)), printed)
    layers = Layers(printed | band, guess.copy(), band, 0 * band, 0 * band)
    revised = complete_letters(layers, band)
    assert np.array_equal(revised[band == 0], guess[band == 0])
    assert cv2.absdiff(revised, printed).sum() < 0.5 * cv2.absdiff(guess, printed).sum()


def test_commas_and_spaces_survive_a_dotted_line_on_the_baseline(tmp_path):
    page, text = Page(height=300), "in the end, at least five of the authors, if not all, agreed"
    page.text(text, 150, 150)
    page.line((60, 148), (1440, 148), 4, (0, 11))
    assert lines_of(read(tmp_path, page.image())) == [text]


@pytest.mark.parametrize("radius", [2, 4])
@pytest.mark.parametrize("beside_an_upright", [False, True])
def test_an_ellipsis_that_the_network_takes_for_a_line_stays(radius, beside_an_upright):
    ellipsis, lines = np.zeros((2, 300, 500), np.uint8)
    for x in (200, 218, 236):
        cv2.circle(ellipsis, (x, 100), radius, 255, cv2.FILLED)
    for x in range(20, 220, 18):
        cv2.circle(lines, (x, 200), radius, 255, cv2.FILLED)
    lines[:, 255:257] = 255 * beside_an_upright
    both, none = ellipsis | lines, np.zeros_like(lines)
    found = find_lines(Layers(both, none, both, none, none), none)
    assert np.array_equal(found.mask, lines)


def test_hatching_is_not_searched_for_letters_that_are_alike():
    ink = np.zeros((400, 600), np.uint8)
    ink[::7] = 255
    guess, none = np.where(ink, 90 + np.arange(600) % 80, 0).astype(np.uint8), np.zeros_like(ink)
    layers = Layers(ink, guess, ink, none, none)
    assert complete_letters(layers, ink) is layers.print


@pytest.mark.parametrize("pitch", [70, 95])
def test_the_empty_cells_of_a_grid_are_no_tick_boxes(pitch):
    page = Page(1500, 800).prose((100, 40, 1400, 200))
    page.grid(range(100, 1400, pitch), range(260, 780, pitch))
    assert {finding.kind for finding in clean_page(page.image()).findings} == {"rule"}


def test_a_large_tick_box_is_found():
    page = Page(1500, 600).prose((100, 40, 1400, 200))
    for x, label in ((100, "Approved"), (700, "Refused")):
        page.grid((x, x + 90), (300, 390))
        page.text(label, x + 120, 360)
    assert [finding.kind for finding in clean_page(page.image()).findings] == ["unticked"] * 2
