"""Files that hold work in progress. They have no name, so a crash leaves nothing."""

import shutil
import tempfile
from pathlib import Path
from typing import IO

from django.conf import settings

NEARLY_FULL = 64 * 2**20


def scratch_directory() -> Path | None:
    """The system's own is often memory, so it is used only to let people export from a full disk."""
    return settings.DATA_DIR if shutil.disk_usage(settings.DATA_DIR).free > NEARLY_FULL else None


def scratch_file() -> IO[bytes]:
    return tempfile.TemporaryFile(dir=scratch_directory())
