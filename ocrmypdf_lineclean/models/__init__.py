"""The recogniser's files: where they lie, and their download."""
