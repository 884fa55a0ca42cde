import compileall
import os
import shutil
import sys
from pathlib import Path

import pytest
from hypothesis import settings
from selenium import webdriver

os.environ["OMP_THREAD_LIMIT"] = "1"
# Page-sized arrays are costly to fault in anew; glibc keeps freed memory, in huge pages.
os.environ["GLIBC_TUNABLES"] = ":".join(
    f"glibc.malloc.{name}={value}"
    for name, value in {"hugetlb": 1, "mmap_threshold": 2**25, "trim_threshold": 2**30}.items()
)
os.environ["LINECLEAN_MODELS"] = "none"  # whatever this user has installed

# Where Python may not keep bytecode, each of the suite's many runs would compile the package.
compileall.compile_dir(Path(__file__).parent.parent / "ocrmypdf_lineclean", quiet=2)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


def pytest_xdist_auto_num_workers():
    """One more than there are cores, since the tests of watchers and timeouts mostly wait."""
    return len(os.sched_getaffinity(0)) + 1 if sys.platform == "linux" else None


@pytest.fixture
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-background-networking",
        "--disable-component-update",
    ]
    for flag in flags + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    if not shutil.which("chromedriver") and not os.environ.get("CI"):
        pytest.skip("chromedriver is not installed")
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver
