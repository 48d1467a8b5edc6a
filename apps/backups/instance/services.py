import io
import json
from pathlib import Path

from django.conf import settings
from django.utils import timezone

from apps.backups.instance import database
from apps.backups.instance.archive import HOMES, Warn, new_archive
from apps.core.api.fields import timestamp
from apps.core.errors import Invalid
from apps.core.scratch import scratch_file
from apps.core.snapshot import snapshot

FORMAT = 1
MANIFEST, SECRET_KEY, TABLES, ATTACHMENTS = "manifest.json", "secret_key", "tables", "attachments"


def dated_name(stem: str = "scrivenry") -> str:
    return f"{stem}-{timezone.now():%Y-%m-%d-%H%M%S}.tar.gz"


def back_up(path: Path, *, homes: bool, warn: Warn) -> None:
    if any(
        path.resolve().is_relative_to((settings.DATA_DIR / name).resolve()) for name in (ATTACHMENTS, HOMES)
    ):
        raise Invalid(f"{path} is inside what is backed up. Choose another place.")
    with new_archive(path, warn) as archive:
        with snapshot():
            if not (migrations := database.applied_migrations()):
                raise Invalid(f"the database is empty. Is {settings.DATA_DIR} the right data directory?")
            manifest = {
                "format": FORMAT,
                "release": settings.VERSION,
                "createdAt": timestamp(timezone.now()),
                "homes": homes,
                "migrations": sorted(migrations),
            }
            archive.add_written(MANIFEST, io.BytesIO(json.dumps(manifest).encode()))
            for model in database.carried(database.models_at(migrations)):
                with scratch_file() as file:
                    database.dump_table(model, file)
                    archive.add_written(f"{TABLES}/{database.file_name(model)}", file)
        archive.add_written(SECRET_KEY, io.BytesIO(settings.SECRET_KEY.encode()))
        # An attachment's bytes are stored before its row is, so those of every row above are there by now.
        for name in (ATTACHMENTS, HOMES) if homes else (ATTACHMENTS,):
            archive.add_tree(name, settings.DATA_DIR / name)


def back_up_on_schedule(warn: Warn) -> Path:
    """Older ones go only after the new one is whole."""
    folder: Path = settings.BACKUP_DIR
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    back_up(path := folder / dated_name("scheduled"), homes=settings.BACKUP_HOMES, warn=warn)
    for old in sorted(folder.glob("scheduled-*.tar.gz"), reverse=True)[settings.BACKUP_KEEP :]:
        old.unlink(missing_ok=True)
    for draft in folder.glob(".scheduled-*.part"):  # A run that was killed leaves one.
        if draft.stat().st_mtime < timezone.now().timestamp() - 24 * 3600:
            draft.unlink(missing_ok=True)
    return path
