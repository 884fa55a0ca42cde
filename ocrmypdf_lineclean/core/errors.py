"""The errors that lineclean raises on purpose."""


class LinecleanError(Exception):
    """Bad input. The message is one line that names the cause."""


class PageTooLargeError(LinecleanError):
    """A page has more pixels than `settings.MAX_PIXELS`."""
