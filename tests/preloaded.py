"""What the process that `forked` forks from has done already."""

from importlib import import_module

for name in ("__main__", "fpdf_renderer"):
    import_module(f"ocrmypdf.{name}")
for name in ("plugin.page", "plugin.lending", "batch.watch", "compare.presentation", "cli"):
    import_module(f"ocrmypdf_lineclean.{name}")
