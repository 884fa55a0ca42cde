import shutil
import subprocess
import sys
from pathlib import Path

from .cleaning.test_marks import signed
from .helpers import RECOGNISER, ocrmypdf

EXAMPLES = Path(__file__).parent.parent / "examples"
TRUTH = (EXAMPLES / "invoice.gt.txt").read_text()


def run(name, *arguments):
    return subprocess.check_output([sys.executable, EXAMPLES / name, *arguments], text=True)


def test_the_demo_shows_the_whole_true_text():
    before, after = run("demo.py").split("--- After: with ocrmypdf_lineclean ---")
    assert after.partition("On poor print")[0].split() == TRUTH.split()
    assert "Please quote order 58214" not in before


def test_the_example_reads_the_same_with_the_recogniser(tmp_path):
    source = Path(shutil.copy(EXAMPLES / "invoice.pdf", tmp_path))
    assert ocrmypdf(source, *RECOGNISER).text.split() == TRUTH.split()


def test_the_api_example_cuts_out_the_handwriting(tmp_path):
    signed().image().save(tmp_path / "page.png")
    run("python_api.py", tmp_path / "page.png", tmp_path / "out")
    assert len(list(tmp_path.glob("out/handwriting-*.png"))) >= 3
