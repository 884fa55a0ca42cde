"""Text for generated pages."""

from __future__ import annotations

import string
from collections.abc import Iterator

from .dice import Dice

_PASSAGE = """
The regional office received your application on Monday and passed it to the planning group for a
first reading. Please keep a copy of every page, together with the receipt, until the money has
been paid into your account. If any figure is wrong, write to us quickly and quote the number at
the top of this letter. Goods remain the property of the supplier until payment is complete.
Damaged packages must be reported within seven days; photographs help us to judge each claim
fairly. Our engineers inspected the bridge in January and again in July. They found light rust on
the upper joints, but the supporting frame was sound. Repairs will begin next spring, when the
river is low enough for heavy equipment. Members of the Library Committee agreed to extend the
opening hours during examinations. Quiet study rooms may be booked by telephone or at the front
desk. Employees who travel on company business should submit their expenses every month, signed by
a manager. Hotel bills, railway tickets and parking charges qualify; private journeys do not. The
Board thanks everybody who helped to organize the autumn meeting, especially the young people from
Valley College. Six new projects were approved (subject to funding) and a further four will be
examined in February. Why did deliveries slow down? Fuel prices rose sharply, two warehouses
closed for cleaning, and a storm kept the ships in port. We apologize for the delay and hope that
you will enjoy shopping with us again.
"""
PROSE = _PASSAGE.split()

VOCABULARIES = {
    "arabic": "الشركة الموظف رسالة مدينة الحكومة تاريخ العمل مدرسة كتاب السوق جديد كبير اليوم الذي "
    "على في من هذا بين بعد عند رقم الاسم العنوان المدير اجتماع تقرير السنة البنك حساب الدولة",
    "devanagari": "सरकार विद्यालय पुस्तक नगर समय काम पानी घर नाम पता दिनांक बैठक सूचना भारत लोग और "
    "का की में से पर है था नहीं लिए अधिकारी योजना विकास बाजार परिवार शिक्षा जनता कमरा",
    "chinese": "一 二 三 十 工人 土地 王国 日期 目的 中国 上海 下面 公司 会议 报告 银行 学校 "
    "地址 电话 姓名 金额 合同 我们 今天 市场 发展 经济 时间 问题 管理 一般 第三 田野 出口"
    " 回答 生活",
}
ALPHABETS = {
    "arabic": [(0x627, 0x63A), (0x640, 0x64A), (0x640, 0x648)],
    "devanagari": [(0x915, 0x928), (0x92A, 0x930), (0x93E, 0x942)],
    "bengali": [(0x995, 0x9A8), (0x9AA, 0x9B0), (0x9BE, 0x9C2)],
    "tamil": [(0xBAE, 0xBB5), (0xBA8, 0xBAA), (0xBBE, 0xBC2)],
    "thai": [(0xE01, 0xE2E), (0xE01, 0xE2E), (0xE32, 0xE39)],
    "hebrew": [(0x5D0, 0x5EA)],
    "cyrillic": [(0x430, 0x44F), (0x430, 0x44F), (0x410, 0x42F), (0x3B1, 0x3C9)],
    "chinese": [(0x4E00, 0x9FA0), (0x4E00, 0x4F00)],
    "japanese": [(0x3041, 0x3093), (0x30A1, 0x30F6), (0x30FC, 0x30FC), (0x4E00, 0x4E0E)],
    "korean": [(0xAC00, 0xD7A3)],
}
ACCENTS = ("", "", "", "ééèêàâçîôùÉ", "äöüßÄÜ", "áéíýčěřšžůňťľôČŠ", "æøåØÅ", "áéíóúñãõ")
# Marks under a letter, which an underline runs through or past.
MARKS_BELOW = ("ạậặẹệịọộợụựỵẠỊỘđươếốầểữ", "ạậẹệịọộợụự", "ąęąęįųçşłżĄÇ", "șțșțăîķļņģḍḥṣṭȘ")
REPEATED = "<<<<<<<>>**##xX~/\\^+=%8()|vo"
SYMBOLS = (
    "= + - — – ... I l 1 (7) [3] a/b x_y USER_NAME -18.40 3-4 TITLE HILL 50% & * # $20 <b> : !"
)


def number(dice: Dice) -> str:
    return f"{dice.between(1, 10 ** dice.whole(2, 5)):,.2f}"


def prose(dice: Dice, script: str = "latin", symbols: float = 0.0) -> Iterator[str]:
    """An endless run of words that Tesseract should read, a share of them `symbols`."""
    while script in VOCABULARIES:
        yield dice.pick(VOCABULARIES[script].split())
    while True:
        start = dice.whole(0, len(PROSE) - 1)
        for word in PROSE[start : start + 40]:
            if dice.chance(symbols):
                yield dice.pick(SYMBOLS.split())
            yield number(dice) if dice.chance(0.07) else word


def jumble(dice: Dice, script: str) -> Iterator[str]:
    """Words and non-words, so that a network learns letters and not this module's prose."""
    words = prose(dice, script, dice.pick([0.02, 0.1, 0.4]))
    accents = dice.pick(MARKS_BELOW if script == "diacritics" else ACCENTS)
    repeats = 0.5 if script == "passport" else dice.pick([0.0] * 12 + [0.2])
    capitals, numbers = dice.chance(0.15), dice.pick([0.05, 0.05, 0.1, 0.7])
    joins = dice.pick([0.0] * 9 + [0.3])
    while True:
        if script in ALPHABETS:
            if script in VOCABULARIES and dice.chance(0.5):
                yield next(words)
                continue
            spans = ALPHABETS[script]
            picks = [spans[0]] + [dice.pick(spans) for _ in range(dice.whole(1, 5))]
            yield "".join(chr(dice.whole(*span)) for span in picks)
            continue
        word = next(words)
        if dice.chance(numbers):
            word = dice.pick([number(dice), str(dice.whole(0, 10 ** dice.whole(1, 9)))])
        elif dice.chance(0.9 if script == "diacritics" else 0.45):
            pool = "etaoinsrhldcumfpgwybvkxjqz"
            word = "".join(pool[int(26 * dice.between(0, 1) ** 1.6)] for _ in word)
            if dice.chance(0.2):
                word = word.title()
            word = "".join(dice.pick(accents) if accents and dice.chance(0.2) else c for c in word)
        if dice.chance(joins):
            word = word + "_" + next(words)
        if dice.chance(0.16):
            ends = [",", ".", ",", ".", ";", ":", "...", "'s", "?", dice.pick(string.punctuation)]
            ends += [" . . ."] * dice.chance(0.5)
            word = dice.pick([word + dice.pick(ends)] * 4 + [f"({word})", f'"{word}"'])
        if dice.chance(repeats):
            sign = "<" if script == "passport" and dice.chance(0.6) else dice.pick(REPEATED)
            word = dice.pick([word, ""]) + sign * dice.whole(1, 22) + dice.pick(["", "04", word])
        yield word.upper() if capitals or script == "passport" else word
