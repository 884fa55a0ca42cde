"""Rebuilds the shipped weights; see docs/training.md."""
