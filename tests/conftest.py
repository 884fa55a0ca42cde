import os

from hypothesis import settings

os.environ["OMP_THREAD_LIMIT"] = "1"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")
