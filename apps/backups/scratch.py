"""Files that hold work in progress."""

import contextlib
import os
import pickle
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from apps.core.scratch import scratch_file
from apps.core.syncing import sync_directory


class Spool:
    """A list on disk: fill it, and then read it as often as needed."""

    def __init__(self, stack: contextlib.ExitStack) -> None:
        self.file, self.count = stack.enter_context(scratch_file()), 0

    def append(self, item: Any) -> None:
        pickle.dump(item, self.file)
        self.count += 1

    def __iter__(self) -> Iterator[Any]:
        self.file.seek(0)
        return (pickle.load(self.file) for _ in range(self.count))


@contextlib.contextmanager
def whole_file(path: Path) -> Iterator[IO[bytes]]:
    """A private file, which takes its name only once it is complete and on disk."""
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.", suffix=".part")
    try:
        with os.fdopen(descriptor, "wb") as file:
            yield file
            file.flush()
            os.fsync(descriptor)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
    directory = os.open(path.parent, os.O_RDONLY)
    try:
        sync_directory(directory)
    finally:
        os.close(directory)
