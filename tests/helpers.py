"""Pages to test on, and the real commands to run on them."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pypdfium2
from PIL import Image

from benchmarks.recogniser import models_folder
from ocrmypdf_lineclean.compare.metrics import score
from synthetic import fonts, kinds, rules, words
from synthetic.pdfs import write_pdf
from synthetic.sheet import Sheet, typeset, write

from . import forked

PLUGINS = Path(__file__).parent / "plugins"
RECOGNISER = ("--lineclean-models", models_folder())
ENGINE = ("--plugin", PLUGINS / "no_recogniser.py")
READERS = {"engine": ENGINE, "built-in": (), "recogniser": RECOGNISER}  # each second reader's flags
FALLBACK = re.compile("OCRed uncleaned|keeps its first reading|the report lacks|cannot be used")
SANS, SERIF = "OpenSans-Regular.*|OpenSans?wdth*", "Caladea-Regular.*"


def font(size=42, family=SANS):
    return fonts.load(fonts.families(family)[0][0], size)


class Page:
    """A small page drawn by hand, as it were."""

    def __init__(self, width=1500, height=600, size=42, family=SANS):
        self.sheet, self.font = Sheet(width, height, size), font(size, family)

    def text(self, text, x, y, colour=(15, 15, 15), size=None):
        cover = self.sheet.blank()
        word = write(cover, self.font.font_variant(size=size) if size else self.font, text, x, y)
        self.sheet.lines.append([word])
        self.sheet.put("print", cover, colour)
        return word

    def prose(self, box, start=0):
        cover = self.sheet.blank()
        text = iter(words.PROSE[start:] * 3)
        self.sheet.lines += typeset(cover, self.font, text, box, 1.5 * self.font.size)
        self.sheet.put("print", cover)
        return self

    def line(self, start, end, width=3, dash=None, colour=(15, 15, 15)):
        cover = self.sheet.blank()
        rules.line(cover, start, end, width, dash)
        self.sheet.put("rules", cover, colour)

    def grid(self, xs, ys):
        for x in xs:
            self.line((x, ys[0]), (x, ys[-1]))
        for y in ys:
            self.line((xs[0], y), (xs[-1], y))

    def image(self, mode="L", dpi=300):
        image = Image.fromarray(self.sheet.image).convert(mode, dither=Image.Dither.NONE)
        image.info["dpi"] = (dpi, dpi)
        return image


def underlined():
    """Five lines of prose, each with a rule through it."""
    page = Page(height=450).prose((100, 80, 1400, 380))
    for row in page.sheet.lines:
        page.line((60, row[0].baseline - 9), (1440, row[0].baseline - 9))
    return page


def pdf_of(folder, *images, name="in.pdf"):
    return write_pdf(list(images), folder / name)


def ocrmypdf(source, *flags, plugin=True, check=True, fresh=False, faults=False, pdf=True):
    """Run the real command, `fresh` in a new interpreter. The result has `text` and `output`.

    Unless `faults` are expected, a run that fell back on a simpler reading fails the test.
    """
    output = source.with_name(f"{source.stem}-{'with' if plugin else 'without'}.pdf")
    sidecar = output.with_suffix(".txt")
    command = [Path(sys.executable).with_name("ocrmypdf"), source, "--sidecar", sidecar]
    command += [output, "--output-type", "pdf"] if pdf else ["-", "--output-type", "none"]
    command += ["-O0", *["--plugin", "ocrmypdf_lineclean"] * plugin, *flags]
    command = list(map(str, command))
    if fresh or "--no-use-threads" in flags:
        result = subprocess.run(command, capture_output=True, text=True)
    else:
        result = forked.call(forked.ocrmypdf, *command)
    assert not check or result.returncode == 0, result.stderr
    assert faults or not FALLBACK.search(result.stderr), result.stderr
    result.output, result.text = output, sidecar.read_text() if sidecar.exists() else None
    return result


def read(folder, image, *flags, plugin=True):
    """The text of one page. No PDF is made, unless the renderer is what reads."""
    return ocrmypdf(pdf_of(folder, image), *flags, plugin=plugin, pdf="sandwich" in flags).text


def small(kind, seed=0):
    """A generated page with a third of the text of the benchmark's."""
    return kinds.generate(kind, seed, size=(1500, 800))


def lineclean(*arguments, fresh=False, **options):
    """Run the real command. It and its runs of OCRmyPDF start new interpreters if it is `fresh`."""
    if fresh or options:
        command = [sys.executable, "-m", "ocrmypdf_lineclean", *map(str, arguments)]
        result = subprocess.run(command, capture_output=True, text=True, **options)
    else:
        result = forked.lineclean(*map(str, arguments))
    assert "keeps its first reading" not in result.stdout + result.stderr
    return result


def f1(truth, text):
    return score(truth, text).word_f1


def lines_of(text):
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


def rendered(pdf, dpi=150):
    document = pypdfium2.PdfDocument(pdf)
    return [np.array(page.render(dpi / 72).to_pil().convert("RGB")) for page in document]


def text_layer(pdf):
    return pypdfium2.PdfDocument(pdf)[0].get_textpage().get_text_bounded()


def ink(image):
    return np.asarray(image.convert("L")) < 128
