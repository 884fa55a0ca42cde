"""The package's log.

It lies under `ocrmypdf`, since hosts such as paperless-ngx keep nothing else. Handlers and a level
that are set on `ocrmypdf_lineclean` apply too.
"""

import logging

log = logging.getLogger("ocrmypdf.lineclean")
_host, _package = logging.getLogger("ocrmypdf"), logging.getLogger("ocrmypdf_lineclean")


def _share(record: logging.LogRecord) -> bool:
    for handler in _package.handlers if _package.isEnabledFor(record.levelno) else ():
        if record.levelno >= handler.level:
            handler.handle(record)
    return record.levelno >= (_package.level or _host.getEffectiveLevel())


log.setLevel(logging.DEBUG)  # the filter decides
log.addFilter(_share)


def cause_of(error: BaseException) -> str:
    """Return the error in a few words, for a warning. Call it while handling the error."""
    log.debug("lineclean: the cause in full", exc_info=True)
    return str(error).strip() or type(error).__name__
