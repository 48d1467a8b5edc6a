"""An upload is written under a temporary name as it arrives, and takes its own only when it is whole."""

import contextlib
import os
import secrets
import time
from pathlib import Path
from types import TracebackType
from typing import Self

from django.conf import settings

from apps.accounts.models import User
from apps.core.syncing import sync_directory
from apps.filetasks import changes, disk, errors, links
from apps.filetasks.names import check_new, on_disk, temporary
from apps.filetasks.places import Place, Storage

ABANDONED_SECONDS = 24 * 3600


class Incoming:
    """A temporary file in a directory, removed on leaving unless it was given a name."""

    def __init__(self, directory: Place) -> None:
        self.place, self.name = directory, temporary(f"upload-{secrets.token_hex(8)}")

    def __enter__(self) -> Self:
        with contextlib.ExitStack() as undo:
            self.directory = undo.enter_context(self.place.entered())
            # Noted first, so that the sweep finds it if this process is killed.
            note = note_temporary(self.place.real / self.name)
            undo.callback(note.unlink, missing_ok=True)
            descriptor = os.open(self.name, os.O_RDWR | os.O_CREAT | os.O_EXCL, 0o666, dir_fd=self.directory)
            undo.callback(self._remove)
            self.file = undo.enter_context(os.fdopen(descriptor, "r+b"))
            self.undo = undo.pop_all()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.undo.__exit__(kind, error, trace)

    def _remove(self) -> None:
        with contextlib.suppress(FileNotFoundError):
            os.unlink(self.name, dir_fd=self.directory)


def free_place(directory: Place, name: str) -> Place:
    place = directory.below(on_disk(check_new(name)))
    if place.exists():
        raise errors.AlreadyExists(place.path)
    return place


def keep_upload(*, actor: User, incoming: Incoming, path: str, name: str) -> Place:
    target = free_place(Storage(actor).locate(path, write=True), name)
    with target.parent.entered() as directory, errors.about(target.path), contextlib.ExitStack() as stack:
        incoming.file.flush()
        if not disk.can_rename_between(incoming.directory, directory):
            source, incoming = incoming.file.fileno(), stack.enter_context(Incoming(target.parent))
            for _ in disk.copy_bytes(source, incoming.file.fileno(), 0, os.fstat(source).st_size):
                pass
        os.fsync(incoming.file.fileno())
        disk.rename_new(incoming.directory, incoming.name, directory, target.name)
        sync_directory(directory)
    links.forget_earlier([target])
    changes.made_at([target])
    return target


def _notes() -> Path:
    directory = settings.DATA_DIR / "uploading"
    directory.mkdir(mode=0o700, exist_ok=True)
    return directory


def note_temporary(file: Path) -> Path:
    """It is removed once nothing has written to it for a day."""
    note = _notes() / file.name
    with contextlib.suppress(FileExistsError):
        note.symlink_to(file)
    return note


def clear_abandoned() -> None:
    for note in _notes().iterdir():
        with contextlib.suppress(OSError):
            if time.time() - (note.stat() if note.exists() else note.lstat()).st_mtime > ABANDONED_SECONDS:
                note.readlink().unlink(missing_ok=True)
                note.unlink()
