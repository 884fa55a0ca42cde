import pytest

from ..helpers import Page, lines_of, read

LINES = [
    "이 계약은 서명한 날부터 효력이 있으며 두 부를 작성한다",
    "모든 직원은 다음 주 금요일까지 보고서를 제출해야 합니다",
    "회의 자료 및 일정 등 자세한 내용은 담당자에게 문의하세요",
    "배송이 늦어질 수 있으니 그 전에 주소를 확인해 주십시오",
    "신청서는 본인이 직접 작성한 후 한 부를 보관하여야 한다",
]


@pytest.mark.parametrize("underlined", [False, True])
def test_korean_words_stay_whole_and_those_of_one_syllable_stay(tmp_path, underlined):
    page = Page(1500, 560, family="NanumGothic.*|NanumGothic-Regular.*")
    for row, text in enumerate(LINES):
        line = page.text(text, 100, 110 + 85 * row)
        if underlined:
            page.line((90, line.baseline + 12), (line.right + 10, line.baseline + 12), 2)
    # Left to itself, Tesseract takes so few lines of square syllables for vertical text.
    flags = ("-l", "kor", "--tesseract-pagesegmode", "6")
    assert lines_of(read(tmp_path, page.image(), *flags)) == LINES
