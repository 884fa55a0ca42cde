"""Keep an output folder to one run at a time."""

import os
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Self

from filelock import FileLock, Timeout

from ..core.errors import LinecleanError
from ..core.files import PARTIAL_PREFIX
from .receipts import STATE


class Claim:
    """Locks `outputs`, and clears what killed runs and workers left unfinished there."""

    def __init__(self, outputs: Path) -> None:
        self._outputs, self._state = outputs, outputs / STATE
        self._lock = FileLock(self._state / "lock")
        self._locked_file: os.stat_result | None = None

    def __enter__(self) -> Self:
        self.renew()
        return self

    def __exit__(self, fault: object, *_: object) -> None:
        if self.is_held:
            self._sweep(f"{PARTIAL_PREFIX}*")
            if fault is None:  # only now is it certain that no job holds one
                self._sweep("*.lock")
        self._lock.release()

    @property
    def is_held(self) -> bool:
        """False once the folder was moved away, since the lock went with it."""
        with suppress(OSError):
            if self._locked_file:
                return os.path.samestat(self._locked_file, os.stat(self._lock.lock_file))
        return False

    def renew(self) -> None:
        """Lock the folder that has the name now."""
        self._lock.release()
        self._locked_file = None
        self._state.mkdir(parents=True, exist_ok=True)
        try:
            self._lock.acquire(blocking=False)
        except Timeout:
            raise LinecleanError(
                f"{self._outputs}: another batch is writing to this folder"
            ) from None
        except OSError as error:
            raise LinecleanError(
                f"{self._outputs}: it cannot be locked ({error.strerror}); it must be writable, "
                "and mounted with file locks"
            ) from None
        self._locked_file = os.stat(self._lock.lock_file)
        self._sweep(f"{PARTIAL_PREFIX}*")

    def _sweep(self, pattern: str) -> None:
        for path in self._state.glob(pattern):
            if path.is_dir():
                shutil.rmtree(path, ignore_errors=True)
            else:
                path.unlink(missing_ok=True)
