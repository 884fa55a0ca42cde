"""Words, the edits that change them, and their way from hOCR to the text layer."""
