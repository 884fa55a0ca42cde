"""Import NumPy and OpenCV without the cost of their idle threads."""

import os
import sys
import threading

# Each brings an OpenBLAS, which starts a thread for each core and has it spin for a tenth of a
# second. This is how long instead, as a power of two in CPU cycles. It is read once, at import.
SPIN = "OPENBLAS_THREAD_TIMEOUT", "20"

_importing = threading.Lock()


def import_opencv() -> None:
    """A host that has imported them, or has set that variable, is left as it is."""
    with _importing:
        if "cv2" in sys.modules or SPIN[0] in os.environ:
            return
        os.putenv(*SPIN)
        try:
            import cv2  # noqa: F401
        finally:
            os.unsetenv(SPIN[0])
