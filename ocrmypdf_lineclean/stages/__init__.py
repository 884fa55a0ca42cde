"""Image stages: arrays in, arrays out, with no knowledge of OCRmyPDF, files or the CLI."""
