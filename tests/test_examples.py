import subprocess
import sys
from pathlib import Path

from .cleaning.test_marks import signed

EXAMPLES = Path(__file__).parent.parent / "examples"


def run(name, *arguments):
    return subprocess.check_output([sys.executable, EXAMPLES / name, *arguments], text=True)


def test_the_demo_shows_a_gain():
    before, after = run("demo.py").split("--- After")
    sentence = "Please quote order 58214 when you pay, and report any damaged packages by Friday."
    for passage in (sentence, "EINGANG 18 SEP", "Steel hinge 4 86.00"):
        assert passage in " ".join(after.split())
    assert "Please quote order 58214" not in before


def test_the_api_example_cuts_out_the_handwriting(tmp_path):
    signed().image().save(tmp_path / "page.png")
    run("python_api.py", tmp_path / "page.png", tmp_path / "out")
    assert len(list(tmp_path.glob("out/handwriting-*.png"))) >= 3
