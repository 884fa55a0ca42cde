"""The only code that knows OCRmyPDF's hooks."""
