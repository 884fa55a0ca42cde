"""Tell whether a program is still writing a scan."""

import fcntl
import os
import signal
import stat
import sys
import time
from contextlib import suppress
from pathlib import Path

# A file that has not changed for this long is taken to be whole.
QUIET_TIME = 2.0  # seconds
# If it is cut short and its writer cannot be seen, it gets this long for the rest to come.
MAX_STALL = 600.0  # seconds
# These refuse a lease also when no program has the file open.
NETWORK_FILE_SYSTEMS = ("nfs", "cifs", "smb", "ceph", "9p", "fuse")

Signature = tuple[int, int] | None


def signature(path: Path) -> Signature:
    """Return the file's size and modification time; None if it cannot be seen."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def still_being_written(paths: list[Path]) -> set[Path]:
    """Return the `paths` that are open for writing, or that change while they are watched."""
    before = {path: signature(path) for path in paths}
    newest = max((seen[1] for seen in before.values() if seen), default=0) / 1e9
    if time.time() - newest < QUIET_TIME:
        time.sleep(QUIET_TIME)
    opened, remote = _open_in_visible_processes(), _network_devices()
    return {
        path
        for path in paths
        if signature(path) != before[path]
        or Path(os.path.realpath(path)) in opened
        or _has_writer(path, remote)
    }


def may_have_stalled(path: Path) -> bool:
    """Whether a program that cannot be seen from here may be about to write more of it."""
    seen = signature(path)
    recent = seen is not None and abs(time.time() - seen[1] / 1e9) < MAX_STALL
    return recent and _has_writer(path, _network_devices()) is None


def _has_writer(path: Path, network_devices: set[int]) -> bool | None:
    """Whether a program has the file open for writing; Linux then refuses a read lease.

    None if it cannot be asked: that takes a local file, and its owner or CAP_LEASE.
    """
    if sys.platform != "linux":
        return None
    try:
        status = path.stat()
        if status.st_dev in network_devices or not stat.S_ISREG(status.st_mode):
            return None
        with path.open("rb") as file:
            # A writer that comes during the lease signals us, by default with a fatal SIGIO.
            fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)
            fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
    except BlockingIOError:
        return True
    except OSError:
        return None
    return False


def _network_devices() -> set[int]:
    devices = set()
    with suppress(OSError):
        for mount in Path("/proc/self/mountinfo").read_text("utf-8", "replace").splitlines():
            if mount.partition(" - ")[2].startswith(NETWORK_FILE_SYSTEMS):
                devices.add(os.makedev(*map(int, mount.split()[2].split(":"))))
    return devices


def _open_in_visible_processes() -> set[Path]:
    """Return the files that this user's programs have open for writing, on any file system."""
    paths = set()
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            for link in [*(process / "fd").iterdir()]:
                with suppress(OSError):
                    if link.lstat().st_mode & stat.S_IWUSR:
                        paths.add(link.readlink())
    return paths
