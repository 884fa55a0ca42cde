"""The errors that lineclean raises on purpose."""


class LinecleanError(Exception):
    """Bad input. The message is one line that names the cause."""


class PageTooLargeError(LinecleanError):
    """A page has more pixels than `settings.MAX_PIXELS`."""


class TruncatedError(LinecleanError):
    """A file ends too soon, or is damaged in a way that cannot be told from that."""


class PassingError(LinecleanError):
    """The cause may lie outside the file, as a kill or a full disk does, and go by itself."""
