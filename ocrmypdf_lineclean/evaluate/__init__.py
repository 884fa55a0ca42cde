"""Measure OCR with and without cleaning."""
