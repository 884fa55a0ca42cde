"""Run OCRmyPDF on the example without and with the plugin, and show both texts."""

import tempfile
from pathlib import Path

import ocrmypdf

EXAMPLE = Path(__file__).with_name("invoice.pdf")


def text_of(plugins: list[str]) -> str:
    with tempfile.TemporaryDirectory() as folder:
        sidecar = Path(folder, "out.txt")
        ocrmypdf.ocr(
            EXAMPLE, Path(folder, "out.pdf"), plugins=plugins, sidecar=sidecar, progress_bar=False
        )
        return "\n".join(line for line in sidecar.read_text("utf-8").splitlines() if line.strip())


if __name__ == "__main__":
    print(f"--- Before: plain OCRmyPDF ---\n{text_of([])}\n")
    print(f"--- After: with ocrmypdf_lineclean ---\n{text_of(['ocrmypdf_lineclean'])}")
    print(
        "\nOn poor print it reads better with the optional recogniser: see `lineclean models -h`."
    )
