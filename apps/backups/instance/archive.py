"""The .tar.gz around an instance's backup. Its checksum covers every byte."""

import contextlib
import gzip
import os
import shutil
import stat
import tarfile
import time
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO, Any, cast

from apps.backups.instance.parts import PARTS
from apps.backups.scratch import whole_file
from apps.core.downloads import CHUNK
from apps.core.errors import Invalid

Warn = Callable[[str], object]
#: Only below this folder is a link kept as a link. Elsewhere it is followed.
HOMES = "homes"


class Archive:
    def __init__(self, tar: tarfile.TarFile, warn: Warn) -> None:
        self.tar, self.warn = tar, warn

    def add_written(self, name: str, file: IO[bytes]) -> None:
        """All of a file that has just been written."""
        entry = tarfile.TarInfo(name)
        entry.size, entry.mode, entry.mtime = file.seek(0, os.SEEK_END), 0o600, int(time.time())
        file.seek(0)
        self._add(entry, file)

    def add_tree(self, name: str, top: Path) -> None:
        """People may be working in it, so what goes away meanwhile is passed over."""
        waiting = [(name, top)]
        while waiting:
            name, path = waiting.pop()
            with contextlib.suppress(FileNotFoundError, NotADirectoryError):
                status, entry = path.stat(follow_symlinks=not _keeps_links(name)), tarfile.TarInfo(name)
                entry.mode, entry.mtime = stat.S_IMODE(status.st_mode), status.st_mtime
                if stat.S_ISDIR(status.st_mode):
                    entry.type = tarfile.DIRTYPE
                    self._add(entry)
                    inside = (each for each in path.iterdir() if not _is_skipped(each.name))
                    waiting += [(f"{name}/{each.name}", each) for each in inside]
                elif stat.S_ISLNK(status.st_mode):
                    entry.type, entry.linkname = tarfile.SYMTYPE, str(path.readlink())
                    self._add(entry)
                elif stat.S_ISREG(status.st_mode):
                    self._add_file(entry, path)

    def _add_file(self, entry: tarfile.TarInfo, path: Path) -> None:
        with path.open("rb") as file:
            before = os.fstat(file.fileno())
            entry.size = before.st_size
            self._add(entry, _Padded(file))
            if os.fstat(file.fileno()).st_mtime_ns != before.st_mtime_ns:
                self.warn(f"{entry.name} changed while it was read, so its copy may be a mixture.")

    def _add(self, entry: tarfile.TarInfo, file: Any = None) -> None:
        self.tar.addfile(entry, file)
        cast(Any, self.tar).members.clear()  # It would keep every entry in memory.


def _keeps_links(name: str) -> bool:
    parts = PurePosixPath(name).parts
    return len(parts) > 2 and parts[0] == HOMES


class _Padded:
    """The header has given the size, so a file that shrinks must still fill it."""

    def __init__(self, file: IO[bytes]) -> None:
        self.file = file

    def read(self, size: int) -> bytes:
        return self.file.read(size).ljust(size, b"\0")


@contextlib.contextmanager
def new_archive(path: Path, warn: Warn) -> Iterator[Archive]:
    with (
        whole_file(path) as file,
        gzip.GzipFile("", "wb", compresslevel=1, fileobj=file) as packed,
        tarfile.open(fileobj=packed, mode="w") as tar,
    ):
        yield Archive(tar, warn)


def unpack(path: Path, folder: Path) -> None:
    """Links are made last, so that nothing is written through one."""
    later = []
    try:
        with gzip.open(path) as packed, tarfile.open(fileobj=packed, mode="r|") as tar:
            while entry := tar.next():
                cast(Any, tar).members.clear()
                name = PurePosixPath(entry.name)
                usual = entry.isdir() or entry.isreg() or (entry.issym() and _keeps_links(entry.name))
                if name.is_absolute() or ".." in name.parts or not usual:
                    raise Invalid(f"{path} holds {entry.name!r}, which no backup does.")
                target = folder / name
                (target if entry.isdir() else target.parent).mkdir(parents=True, exist_ok=True)
                if not entry.isreg():
                    later.append((entry, target))
                    continue
                with target.open("wb") as file:
                    shutil.copyfileobj(cast(IO[bytes], tar.extractfile(entry)), file)
                _stamp(entry, target)
            while packed.read(CHUNK):  # The checksum is at the very end.
                pass
    except (tarfile.TarError, gzip.BadGzipFile, zlib.error, EOFError) as error:
        raise Invalid(f"{path} is damaged, or is not a backup of an instance ({error}).") from error
    for entry, target in sorted(later, key=lambda each: each[0].isdir()):
        if entry.isdir():
            _stamp(entry, target)
        else:
            target.symlink_to(entry.linkname)


def _stamp(entry: tarfile.TarInfo, target: Path) -> None:
    target.chmod(entry.mode & 0o777 | (0o700 if entry.isdir() else 0))
    os.utime(target, (entry.mtime, entry.mtime))


def _is_skipped(name: str) -> bool:
    return any(part.skips(name) for part in PARTS)
