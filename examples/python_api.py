"""Cut out a page's handwriting, for a handwriting recogniser: python_api.py IMAGE FOLDER"""

import sys
from pathlib import Path

import numpy as np
from PIL import Image

from ocrmypdf_lineclean import Settings, clean_page

page, folder = Image.open(sys.argv[1]), Path(sys.argv[2])
folder.mkdir(parents=True, exist_ok=True)

result = clean_page(page, Settings(skip="align"))
result.image.save(folder / "for-ocr.png")

written = Image.fromarray(np.where(result.masks["handwriting"], page.convert("L"), 255))
for number, finding in enumerate(f for f in result.findings if f.kind == "handwriting"):
    written.crop(finding.box).save(folder / f"handwriting-{number}.png")
    print(f"handwriting at {[round(side) for side in finding.box]}, {finding.confidence:.2f}")
