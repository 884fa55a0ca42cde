"""The last release's code, built from git, for `make check` to measure against."""

import io
import subprocess
import tarfile
import tempfile
import threading
from pathlib import Path

ROOT = Path(__file__).parent.parent
LAST_RELEASE = "1240f0f76381be2f6c1e4e21cf5321e6a9cbaf56"

_building = threading.Lock()


def release_folder() -> Path:
    """A folder from which Python imports that release's package. It needs no compiling."""
    folder = ROOT / "build" / "releases" / LAST_RELEASE
    with _building:
        if not folder.exists():
            command = ["git", "-C", str(ROOT), "archive", LAST_RELEASE, "ocrmypdf_lineclean"]
            archive = subprocess.run(command, capture_output=True)
            if archive.returncode:
                raise SystemExit(
                    f"git cannot give release {LAST_RELEASE[:7]}; this needs a clone with its "
                    f"whole history: {archive.stderr.decode().strip()}"
                )
            folder.parent.mkdir(parents=True, exist_ok=True)
            unpacked = tempfile.mkdtemp(dir=folder.parent)
            with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
                files.extractall(unpacked, filter="data")
            Path(unpacked).rename(folder)
    return folder
