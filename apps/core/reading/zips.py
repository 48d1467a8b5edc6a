"""Reads a zip in place. Nothing is ever unpacked to disk under a name that the zip chose."""

import re
import shutil
import stat
import struct
import unicodedata
import zipfile
import zlib
from dataclasses import dataclass
from typing import IO, Any

from django.conf import settings

from apps.core.errors import Invalid, TooLarge, TooMany
from apps.core.reading.encodings import guess_encoding

CLUTTER = frozenset({"__MACOSX", ".DS_Store", ".git", ".obsidian"})
NAMES_ARE_UTF8 = 0x800
ENCRYPTED = 0x1
UNICODE_PATH_FIELD = 0x7075
MOST_DIRECTORY_BYTES_PER_ENTRY = 1000
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    ValueError,
    OverflowError,
    NotImplementedError,
    struct.error,
)


@dataclass(frozen=True, slots=True)
class Entry:
    #: In NFC, with "/" between its parts.
    path: str
    info: zipfile.ZipInfo

    @property
    def problem(self) -> str | None:
        """Why it will not be read."""
        if self.path.startswith("/") or re.match(r"[A-Za-z]:/", self.path):
            return "its path is absolute"
        if ".." in self.path.split("/"):
            return "its path leads out of the zip with '..'"
        if stat.S_ISLNK(self.info.external_attr >> 16):
            return "it is a symbolic link"
        if self.info.flag_bits & ENCRYPTED:
            return "it is encrypted with a password"
        # The other methods cannot be stopped at a size while they unpack.
        if self.info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            return "it is compressed with a method other than Deflate"
        return None


class Archive:
    """Its `entries` are its files, without directories and clutter."""

    def __init__(self, file: IO[bytes]) -> None:
        self._zip = _open(file)
        infos = self._zip.infolist()
        names, self.guessed_encoding = _names(infos)
        self.is_obsidian_vault = any(".obsidian/" in _tidy(name) for name in names)
        self.entries = [
            Entry(path, info)
            for info, path in zip(infos, map(_tidy, names), strict=True)
            if path and not path.endswith("/") and not _is_clutter(path)
        ]

    def read(self, entry: Entry, limit: int) -> bytes:
        if entry.problem:
            raise Invalid(entry.problem)
        if entry.info.file_size > limit:
            raise TooLarge("it", limit)
        try:
            with self._zip.open(entry.info) as file:
                return file.read(
                    entry.info.file_size + 1
                )  # A bare read() unpacks all before it checks the size.
        except _DAMAGE as error:
            raise Invalid(f"it is damaged in the zip ({error})") from error

    def copy(self, entry: Entry, target: IO[bytes]) -> None:
        """For an entry too large to hold in memory. No more is written than the size that it declares."""
        if entry.problem:
            raise Invalid(entry.problem)
        try:
            with self._zip.open(entry.info) as file:
                shutil.copyfileobj(file, target)
        except _DAMAGE as error:
            raise Invalid(f"it could not be unpacked ({error})") from error


def check_limits(archives: list[Archive]) -> None:
    entries = [entry for archive in archives for entry in archive.entries]
    if len(entries) > settings.MAX_ZIP_ENTRIES:
        raise _too_many()
    if sum(entry.info.file_size for entry in entries) > settings.MAX_UNPACKED_BYTES:
        raise TooLarge("Unpacked, the upload", settings.MAX_UNPACKED_BYTES)


def _too_many() -> TooMany:
    return TooMany(f"The upload has more than the limit of {settings.MAX_ZIP_ENTRIES:,} entries")


def _open(file: IO[bytes]) -> zipfile.ZipFile:
    file.seek(0)
    began_as_zip = file.read(4) == b"PK\x03\x04"
    try:
        # ZipFile reads the whole directory at once, so its size is checked first.
        internals: Any = zipfile
        if end := internals._EndRecData(file):
            count, size = end[internals._ECD_ENTRIES_TOTAL], end[internals._ECD_SIZE]
            if (
                count > 2 * settings.MAX_ZIP_ENTRIES
                or size > settings.MAX_ZIP_ENTRIES * MOST_DIRECTORY_BYTES_PER_ENTRY
            ):
                raise _too_many()
        return zipfile.ZipFile(file)
    except _DAMAGE as error:
        raise Invalid(
            "zip file is truncated or damaged" if began_as_zip else "file is not a zip file"
        ) from error


def _names(infos: list[zipfile.ZipInfo]) -> tuple[list[str], str | None]:
    """One program made the whole zip, so its unmarked names share one guess."""
    names = [_stated_name(info) for info in infos]
    unknown = [name for name in names if isinstance(name, bytes)]
    encoding = guess_encoding(b"\n".join(unknown), western="cp437", cyrillic="cp866") if unknown else None
    return [
        name.decode(encoding or "", "replace") if isinstance(name, bytes) else name for name in names
    ], encoding


def _stated_name(info: zipfile.ZipInfo) -> str | bytes:
    if info.flag_bits & NAMES_ARE_UTF8 or info.orig_filename.isascii():
        return info.orig_filename
    raw, extra = info.orig_filename.encode("cp437"), info.extra
    while len(extra) >= 4:
        kind, length = struct.unpack("<HH", extra[:4])
        if kind == UNICODE_PATH_FIELD and extra[5:9] == struct.pack("<I", zlib.crc32(raw)):
            return extra[9 : 4 + length].decode(errors="replace")
        extra = extra[4 + length :]
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw


def _tidy(name: str) -> str:
    path = re.sub(r"[\x00-\x1f\x7f]", " ", unicodedata.normalize("NFC", name).replace("\\", "/"))
    return re.sub(r"/(?:\.?/)+", "/", path).removeprefix("./")


def _is_clutter(path: str) -> bool:
    parts = path.split("/")
    return not CLUTTER.isdisjoint(parts) or parts[-1].startswith("._")
