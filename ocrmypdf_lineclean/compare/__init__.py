"""Truth files, metrics, and OCR without and with cleaning."""
