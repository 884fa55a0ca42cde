# UNTESTED: this file has not been built. From the top of the checkout:
#   docker build -f examples/Dockerfile -t ocrmypdf-lineclean .
#   docker run --rm -i ocrmypdf-lineclean - - <in.pdf >out.pdf
# Add --build-arg MODELS=none to build without the recogniser, which is downloaded.
#
# Not the Alpine image: ONNX Runtime has no wheels for it.
FROM jbarlow83/ocrmypdf-ubuntu

USER root
COPY pyproject.toml README.md LICENSE /tmp/lineclean/
COPY ocrmypdf_lineclean /tmp/lineclean/ocrmypdf_lineclean
# The image's virtual environment has no pip of its own.
RUN apt-get update \
    && apt-get install -y --no-install-recommends python3-pip \
    && pip3 --python /app/.venv/bin/python install --no-cache-dir /tmp/lineclean \
    && rm -rf /tmp/lineclean /var/lib/apt/lists/*

ARG MODELS=/opt/lineclean-models
ENV LINECLEAN_MODELS=$MODELS
RUN [ "$MODELS" = none ] || { /app/.venv/bin/lineclean models && chmod -R a+rX "$MODELS"; }
USER app

ENTRYPOINT ["/app/.venv/bin/ocrmypdf", "--plugin", "ocrmypdf_lineclean"]
