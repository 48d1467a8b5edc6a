"""Safety copies: a person's backup from just before each restore, kept as a file."""

import contextlib
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from django.conf import settings
from django.utils import timezone
from ulid import ULID

from apps.accounts.models import User
from apps.audit.log import record
from apps.backups.scratch import whole_file
from apps.backups.writing import write_backup
from apps.core.errors import NotFound
from apps.core.ids import is_ulid, new_ulid


@dataclass(frozen=True)
class SafetyCopy:
    path: Path
    size: int

    @property
    def id(self) -> str:
        return self.path.stem

    @property
    def created_at(self) -> datetime:
        return ULID.from_str(self.id).datetime

    @property
    def expires_at(self) -> datetime:
        return self.created_at + timedelta(days=settings.SAFETY_COPY_DAYS)

    @property
    def url(self) -> str:
        return f"/api/restore/safety-copies/{self.id}"


def _shelf() -> Path:
    return settings.DATA_DIR / "safety-copies"


def keep_copy(*, actor: User) -> SafetyCopy:
    path = _shelf() / actor.pk / f"{new_ulid()}.json"
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with whole_file(path) as file:
        file.writelines(write_backup(file, actor=actor))
    return SafetyCopy(path, path.stat().st_size)


def copies_of(actor: User) -> list[SafetyCopy]:
    """Newest first."""
    return _current(_shelf() / actor.pk)


def access_copy(actor: User, copy_id: str) -> SafetyCopy:
    for copy in copies_of(actor):
        if copy.id == copy_id:
            return copy
    raise NotFound("Safety copy not found")


def delete_copy(*, actor: User, copy_id: str) -> None:
    access_copy(actor, copy_id).path.unlink(missing_ok=True)
    record("safety_copy.deleted", actor, actor, safety_copy=copy_id)


def prune(user_id: str = "*") -> None:
    """Removes copies past their time or number, those of deleted accounts, and drafts that a crash left."""
    yesterday = (timezone.now() - timedelta(days=1)).timestamp()
    for folder in _shelf().glob(user_id):
        paths = set(folder.glob("*"))  # Listed first, so that a copy finished meanwhile is not among them.
        kept = _current(folder) if User.objects.filter(pk=folder.name).exists() else []
        for path in paths - {copy.path for copy in kept}:
            with contextlib.suppress(FileNotFoundError):
                if path.suffix != ".part" or path.stat().st_mtime < yesterday:
                    path.unlink()


def _current(folder: Path) -> list[SafetyCopy]:
    found = []
    for path in sorted(folder.glob("*.json"), reverse=True):
        with contextlib.suppress(FileNotFoundError):
            if is_ulid(path.stem):
                found.append(SafetyCopy(path, path.stat().st_size))
    return [copy for copy in found if copy.expires_at > timezone.now()][: settings.SAFETY_COPIES]
