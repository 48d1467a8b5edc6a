"""What `os` lacks: renaming without overwriting, copying in the kernel, and syncing many files at once."""

import contextlib
import ctypes
import errno
import os
import stat
import struct
from collections.abc import Iterator

from apps.core.syncing import UNSUPPORTED
from apps.filetasks.names import temporary

CHUNK = 8 * 2**20
#: How much of a large file may be in memory only. It bounds the last sync, and so the wait for a cancel.
UNWRITTEN = 8 * CHUNK

_libc = ctypes.CDLL(None, use_errno=True)
_renameat2 = getattr(_libc, "renameat2", None)
_sync_file_range = getattr(_libc, "sync_file_range", None)
_statx = getattr(_libc, "statx", None)
_NO_FOLLOW, _BIRTH_TIME, _BIRTH_OFFSET = 0x100, 0x800, 80
_NO_REPLACE = 1
_START_WRITING, _FINISH_WRITING = 2, 7
#: ext4, XFS, Btrfs, F2FS, ZFS, tmpfs and overlayfs. On FUSE and some network ones, `syncfs` promises nothing.
_SYNCS_WHOLE = (0xEF53, 0x58465342, 0x9123683E, 0xF2F52010, 0x2FC12FC1, 0x01021994, 0x794C7630)
#: Those and NFS. FAT, FUSE and SMB may number a file anew each time they are mounted.
_KEEPS_INODES = (*_SYNCS_WHOLE, 0x6969)


def _checked(result: int) -> None:
    if result < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))


def rename_new(directory: int, name: str, new_directory: int, new_name: str) -> None:
    """Raises FileExistsError where `os.rename` would overwrite."""
    if _renameat2:
        try:
            return _checked(
                _renameat2(directory, os.fsencode(name), new_directory, os.fsencode(new_name), _NO_REPLACE)
            )
        except OSError as error:
            if error.errno not in UNSUPPORTED:
                raise
    try:
        os.link(name, new_name, src_dir_fd=directory, dst_dir_fd=new_directory, follow_symlinks=False)
    except OSError as error:
        if error.errno not in UNSUPPORTED:
            raise
    else:
        return os.unlink(name, dir_fd=directory)
    # A directory, or a file system without links: only looking first is left.
    with contextlib.suppress(FileNotFoundError):
        os.lstat(new_name, dir_fd=new_directory)
        raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST))
    return os.rename(name, new_name, src_dir_fd=directory, dst_dir_fd=new_directory)


def can_rename_between(directory: int, other: int) -> bool:
    """Two mounts of one disk have one device number, so ask the kernel, with a name that is not there."""
    absent = temporary("probe")
    try:
        os.rename(absent, absent, src_dir_fd=directory, dst_dir_fd=other)
    except OSError as error:
        if error.errno == errno.EXDEV:
            return False
    return os.fstat(directory).st_dev == os.fstat(other).st_dev


def open_file(directory: int, name: str) -> tuple[int, os.stat_result]:
    """For reading. It follows no link, and does not hang on a FIFO."""
    descriptor = os.open(name, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK | os.O_NOCTTY, dir_fd=directory)
    facts = os.fstat(descriptor)
    if not stat.S_ISREG(facts.st_mode):
        os.close(descriptor)
        raise OSError(errno.EINVAL, "It is not a regular file")
    return descriptor, facts


def copy_bytes(source: int, target: int, start: int, size: int) -> Iterator[int]:
    """Yields how far it has come after each chunk."""
    at = start
    while at < size and (count := _copy_chunk(source, target, at, min(CHUNK, size - at))):
        if _sync_file_range and size > CHUNK:
            _write_out(target, at, count, _START_WRITING)
            if at > UNWRITTEN:
                _write_out(target, max(0, at - UNWRITTEN - CHUNK), CHUNK, _FINISH_WRITING)
        at += count
        yield at


def _copy_chunk(source: int, target: int, at: int, count: int) -> int:
    try:
        if hasattr(os, "copy_file_range") and (copied := os.copy_file_range(source, target, count, at, at)):
            return copied
    except OSError as error:
        if error.errno not in (errno.EXDEV, *UNSUPPORTED):
            raise
    return os.pwrite(target, os.pread(source, count, at), at)


def _write_out(descriptor: int, start: int, count: int, how: int) -> None:
    assert _sync_file_range
    try:  # A write error that is reported here is not reported again by the last sync.
        _checked(_sync_file_range(descriptor, ctypes.c_int64(start), ctypes.c_int64(count), how))
    except OSError as error:
        if error.errno not in UNSUPPORTED:
            raise


def _file_system(descriptor: int) -> int | None:
    facts = (ctypes.c_ulong * 32)()
    known = hasattr(_libc, "syncfs") and _libc.fstatfs(descriptor, facts) == 0
    return facts[0] & 0xFFFFFFFF if known else None


def stamp(directory: int, name: str) -> str:
    """Outlasts edits and renames, and differs for another file of the same name. It begins with the type.

    The number of a deleted inode is soon used again, so the time of its birth goes with it.
    """
    facts = os.lstat(name, dir_fd=directory)
    kind = stat.filemode(facts.st_mode)[0]
    if _file_system(directory) not in _KEEPS_INODES:
        return kind
    more = ctypes.create_string_buffer(256)
    answered = _statx and _statx(directory, os.fsencode(name), _NO_FOLLOW, _BIRTH_TIME, more) == 0
    if not (answered and struct.unpack_from("I", more)[0] & _BIRTH_TIME):
        return f"{kind}{facts.st_ino}"
    seconds, nanoseconds = struct.unpack_from("qI", more, _BIRTH_OFFSET)
    return f"{kind}{facts.st_ino}:{seconds}.{nanoseconds}"


def can_sync_whole(descriptor: int) -> bool:
    return _file_system(descriptor) in _SYNCS_WHOLE


def sync_whole(descriptor: int) -> None:
    _checked(_libc.syncfs(descriptor))


def set_mode_and_times(descriptor: int, mode: int, times: tuple[int, int]) -> None:
    """The copy belongs to the server's account, so it must not run as its owner. FAT has no modes."""
    try:
        os.utime(descriptor, ns=times)
        os.fchmod(descriptor, mode & (0o3777 if stat.S_ISDIR(mode) else 0o1777))
    except OSError as error:
        if error.errno not in UNSUPPORTED:
            raise
