#!/bin/sh
# Installs the system packages that are missing to `run`, `test`, read the `corpus` or `train`,
# with apt or Homebrew. With `python`, prints the Python to use instead.
set -eu

if [ "$1" = python ]; then
    for python in python3 python3.13 python3.12 python3.11; do
        "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null &&
            exec echo "$python"
    done
    echo "Python 3.11 or later is needed, and none was found" >&2
    exit 1
fi

case "$1" in
run)
    apt="python3 python3-venv tesseract-ocr tesseract-ocr-eng ghostscript"
    brew="python@3.13 tesseract ghostscript"
    ;;
test)
    apt="tesseract-ocr-osd tesseract-ocr-fra tesseract-ocr-ara tesseract-ocr-hin
        tesseract-ocr-chi-sim tesseract-ocr-jpn-vert tesseract-ocr-kor tesseract-ocr-vie
        libreoffice-calc unpaper poppler-utils libfribidi0 chromium chromium-driver nodejs libjs-pdf
        fonts-crosextra-caladea fonts-sil-charis fonts-paratype fonts-open-sans
        fonts-sil-scheherazade fonts-lohit-deva fonts-noto-cjk fonts-nanum"
    brew="libreoffice tesseract-lang unpaper poppler fribidi font-caladea font-charis-sil font-pt-serif
        font-pt-sans font-pt-mono font-open-sans font-scheherazade-new font-hind font-noto-sans-cjk
        font-nanum-gothic"
    ;;
corpus)
    apt="tesseract-ocr-ces tesseract-ocr-dan tesseract-ocr-deu tesseract-ocr-slk"
    brew="tesseract-lang"
    ;;
train)
    apt="g++ libfribidi0 fonts-liberation fonts-crosextra-carlito fonts-dejavu fonts-dejavu-extra
        fonts-noto-core fonts-urw-base35 fonts-freefont-ttf fonts-linuxlibertine fonts-ebgaramond
        fonts-cmu fonts-roboto-unhinted fonts-vollkorn fonts-cabin fonts-lato fonts-league-spartan
        fonts-oldstandard fonts-adf-accanthis fonts-adf-gillius fonts-adf-baskervald
        fonts-quicksand fonts-comfortaa fonts-go fonts-lobster fonts-blankenburg fonts-inconsolata
        fonts-ocr-a fonts-ocr-b fonts-hosny-amiri fonts-gargi fonts-nakula fonts-sahadeva
        fonts-wqy-microhei fonts-arphic-uming fonts-ipafont-gothic fonts-nanum
        fonts-dancingscript fonts-kaushanscript fonts-leckerli-one fonts-levien-typoscript
        fonts-courier-prime fonts-gnutypewriter fonts-anonymous-pro fonts-jura fonts-dotgothic16
        fonts-3270 fonts-cantarell fonts-hack fonts-noto-mono fonts-league-mono fonts-oxygen"
    brew=""
    ;;
*)
    echo "usage: $0 run|test|corpus|train|python" >&2
    exit 2
    ;;
esac

missing=""
if command -v apt-get >/dev/null; then
    for package in $apt; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing="$missing $package"
    done
    [ -n "$missing" ] || exit 0
    echo "Installing with apt:$missing"
    sudo=""
    [ "$(id -u)" = 0 ] || sudo=sudo
    $sudo apt-get update -qq
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $missing
elif command -v brew >/dev/null && [ -n "$brew" ]; then
    for package in $brew; do
        brew list "$package" >/dev/null 2>&1 || missing="$missing $package"
    done
    [ -n "$missing" ] || exit 0
    echo "Installing with Homebrew:$missing"
    brew install $missing
else
    echo "This needs apt, or Homebrew on macOS. Install your system's equivalents of:" $apt >&2
fi
