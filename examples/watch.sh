#!/bin/sh
# Run OCRmyPDF's watched folder with the plugin: watch.sh WATCHER_PY FOLDER
# PDFs dropped into FOLDER/in appear in FOLDER/out.
set -eu

mkdir -p "$2/in" "$2/out" "$2/archive"
export OCR_INPUT_DIRECTORY="$2/in" OCR_OUTPUT_DIRECTORY="$2/out" OCR_ARCHIVE_DIRECTORY="$2/archive"
export OCR_JSON_SETTINGS='{"plugins": ["ocrmypdf_lineclean"]}'
exec python3 "$1"
