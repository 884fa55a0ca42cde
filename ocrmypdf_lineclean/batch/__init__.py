"""OCR a tree of scans into a mirror of it, here or on Dask."""
