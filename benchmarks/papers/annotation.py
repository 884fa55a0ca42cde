"""Character precision and recall after pen marks are removed: Kaur and Mittal."""

from __future__ import annotations

import cv2
import numpy as np
import pytesseract
from PIL import Image
from rapidfuzz.distance import LCSseq

from ocrmypdf_lineclean import clean_page
from synthetic import kinds


def colour_clusters(image: Image.Image) -> Image.Image:
    """Fuzzy c-means in Lab; the cluster that is neither paper nor print is inpainted."""
    rgb = np.asarray(image.convert("RGB"))
    lab = cv2.cvtColor(rgb, cv2.COLOR_RGB2Lab).reshape(-1, 3).astype(np.float32)
    some = lab[::23]
    vivid = some[np.abs(some[:, 1:] - 128).sum(1).argmax()]
    centres = np.array([some[some[:, 0].argmax()], some[some[:, 0].argmin()], vivid + 1])
    for _ in range(20):
        closeness = 1 / (((some[:, None] - centres) ** 2).sum(2) + 1)
        weights = (closeness / closeness.sum(1, keepdims=True)) ** 2
        centres = weights.T @ some / weights.sum(0)[:, None]
    pen = (((lab[:, None] - centres) ** 2).sum(2).argmin(1) == 2).reshape(rgb.shape[:2])
    mask = cv2.dilate(pen.view(np.uint8), np.ones((3, 3), np.uint8))
    return Image.fromarray(cv2.inpaint(rgb, mask, 2, cv2.INPAINT_TELEA))


def measure(kind: str, count: int) -> dict[str, tuple[float, float]]:
    methods = {"plugin": lambda image: clean_page(image).image, "clusters": colour_clusters}
    counts = {name: np.zeros(3) for name in methods}
    for seed in range(count):
        page = kinds.generate(kind, seed)
        truth = "".join(page.sheet.text.split())
        for name, method in methods.items():
            read = "".join(pytesseract.image_to_string(method(page.image)).split())
            counts[name] += LCSseq.similarity(truth, read), len(read), len(truth)
    return {
        name: (right / max(1, read), right / true) for name, (right, read, true) in counts.items()
    }
