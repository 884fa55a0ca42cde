import compileall
import os
from pathlib import Path

from hypothesis import settings

os.environ["OMP_THREAD_LIMIT"] = "1"
os.environ["LINECLEAN_MODELS"] = "none"  # whatever this user has installed

# Where Python may not keep bytecode, each of the suite's many runs would compile the package.
compileall.compile_dir(Path(__file__).parent.parent / "ocrmypdf_lineclean", quiet=2)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")
