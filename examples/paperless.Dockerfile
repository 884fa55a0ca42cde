# UNTESTED: this file has not been built. From the top of the checkout:
#   docker build -f examples/paperless.Dockerfile -t paperless-lineclean .
# Add --build-arg MODELS=none to build without the recogniser, which is downloaded.
ARG VERSION=3.0.5
FROM paperlessngx/paperless-ngx:${VERSION}

COPY pyproject.toml README.md LICENSE /tmp/lineclean/
COPY ocrmypdf_lineclean /tmp/lineclean/ocrmypdf_lineclean
# The build fails, and the running image stays, if the plugin would need another OCRmyPDF.
RUN python3 -c 'import ocrmypdf; print("ocrmypdf==" + ocrmypdf.__version__)' >/tmp/lineclean/pin \
    && python3 -m pip install --no-cache-dir --constraint /tmp/lineclean/pin /tmp/lineclean \
    && ocrmypdf --plugin ocrmypdf_lineclean --version \
    && rm -rf /tmp/lineclean

ARG MODELS=/opt/lineclean-models
ENV LINECLEAN_MODELS=$MODELS
RUN [ "$MODELS" = none ] || { lineclean models && chmod -R a+rX "$MODELS"; }

ENV PAPERLESS_OCR_USER_ARGS='{"plugins": ["ocrmypdf_lineclean"]}'
