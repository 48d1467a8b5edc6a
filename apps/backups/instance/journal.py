"""How far a restore has come, kept beside what it unpacked, so that the next start can finish it."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Self

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from apps.backups.scratch import whole_file

PREFIX = ".restoring-"
NAME = "journal.json"
#: The archive is unpacked below this, so that none of its files can pass for the journal.
UNPACKED = "unpacked"


def work_folders() -> list[Path]:
    return sorted(settings.DATA_DIR.glob(f"{PREFIX}*"))


@dataclass
class Journal:
    """It is first written when the backup has passed its checks. Until then nothing has changed."""

    folder: Path
    backup_name: str
    #: The name under which what the restore replaces is kept.
    aside_name: str
    done: list[str] = field(default_factory=list)

    @classmethod
    def read(cls, folder: Path) -> Self | None:
        try:
            return cls(folder, **json.loads((folder / NAME).read_bytes()))
        except FileNotFoundError:
            return None

    def write(self) -> None:
        fields = {key: value for key, value in asdict(self).items() if key != "folder"}
        with whole_file(self.folder / NAME) as file:
            file.write(json.dumps(fields).encode())


def require_no_unfinished_restore() -> None:
    """What people wrote in a half-restored instance would be replaced when the restore was finished."""
    if any((folder / NAME).exists() for folder in work_folders()):
        raise ImproperlyConfigured("a restore has not finished. If it was stopped, run `scrivenry migrate`.")
