"""Pixels: the pipeline, and a folder for each stage."""
