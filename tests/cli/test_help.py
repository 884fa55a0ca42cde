import re

import pytest

from ..helpers import lineclean, pdf_of, underlined


@pytest.mark.parametrize("command", ["clean", "compare", "batch"])
def test_a_command_has_a_description_help_for_each_argument_and_an_example(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "400")
    _, description, *arguments, examples = lineclean(command, "--help").stdout.split("\n\n")
    assert description.endswith(".")
    assert f"\n  lineclean {command} " in examples
    lines = [line for part in arguments for line in re.sub(r"\n {5,}", "  ", part).split("\n")[1:]]
    assert len(lines) > 3
    assert all("  " in line.strip() for line in lines)


def test_clean_says_what_it_removed_and_where_a_pdf_is_cleaned(tmp_path):
    (image := underlined().image()).save(tmp_path / "a.png")
    result = lineclean("clean", tmp_path / "a.png", "-o", tmp_path / "b.png", "--skip", "restore")
    assert result.stdout == f"Page 1: rules removed: 5\nWrote {tmp_path / 'b.png'}\n"
    result = lineclean("clean", pdf_of(tmp_path, image), "-o", tmp_path / "b.pdf")
    assert (result.returncode, "--force-ocr --lineclean-visible" in result.stderr) == (2, True)
