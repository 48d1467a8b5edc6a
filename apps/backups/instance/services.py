import io
import json
import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.db import connection, transaction
from django.utils import timezone

from apps.accounts.models import User
from apps.audit.log import record
from apps.backups import counters
from apps.backups.instance import database
from apps.backups.instance.archive import HOMES, Warn, new_archive, unpack
from apps.backups.scratch import scratch_file, whole_file
from apps.backups.snapshot import snapshot
from apps.core.api.fields import timestamp
from apps.core.errors import Conflict, Invalid
from apps.filetasks.models import ACTIVE, Batch, FileTask, Status
from apps.search.upkeep import rebuild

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


def restore(path: Path, *, overwrite: bool, say: Warn) -> None:
    """The whole file is unpacked and checked before anything here changes."""
    in_use = _has_accounts()
    if (in_use or _has_homes()) and not overwrite:
        raise Conflict(
            "this instance is not empty. Stop the server, and add --overwrite to replace all in it."
        )
    with tempfile.TemporaryDirectory(dir=settings.DATA_DIR, prefix=".restoring-") as name:
        unpack(path, folder := Path(name))
        manifest, migrations = _checked_manifest(folder)
        aside = settings.DATA_DIR / "backups" / dated_name("before-restore")
        aside.parent.mkdir(mode=0o700, exist_ok=True)
        if in_use:
            back_up(aside, homes=False, warn=say)
            say(f"Kept the present database and attachments in {aside}")
        for stored in (folder / ATTACHMENTS).glob("*/*"):
            target = settings.DATA_DIR / stored.relative_to(folder)
            target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            shutil.move(stored, target)
        os.sync()  # No row may name bytes that a power cut would lose.
        database.load(folder / TABLES, migrations)
        if manifest.get("homes"):
            _replace_homes(folder / HOMES, aside.with_name(aside.name.replace(".tar.gz", "-homes")), say)
        else:
            say("The backup has no home roots, so those here were left as they are.")
        _adopt_secret_key((folder / SECRET_KEY).read_bytes(), say)
    call_command("migrate", interactive=False, verbosity=0)
    record("instance.restored", None, path.name, made=manifest.get("createdAt"))
    _settle()
    rebuild()


def _has_accounts() -> bool:
    return User._meta.db_table in connection.introspection.table_names() and User.objects.exists()


def _has_homes() -> bool:
    return any((settings.DATA_DIR / HOMES).glob("*"))


def _checked_manifest(folder: Path) -> tuple[dict[str, Any], database.Migrations]:
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        if manifest["format"] != FORMAT:
            raise Invalid(f"this backup is from release {manifest['release']}. Use that one or a newer.")
        migrations = {(app, name) for app, name in manifest["migrations"]}
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise Invalid(f"this is not a backup of an instance: it has no usable {MANIFEST}.") from error
    tables = (
        f"{TABLES}/{database.file_name(model)}" for model in database.carried(database.models_at(migrations))
    )
    if missing := [name for name in (SECRET_KEY, *tables) if not (folder / name).is_file()]:
        raise Invalid(f"the backup is incomplete: it has no {missing[0]}.")
    return manifest, migrations


def _replace_homes(new: Path, aside: Path, say: Warn) -> None:
    """Home by home, because the directory that holds them may be a mount or a link."""
    homes = settings.DATA_DIR / HOMES
    homes.mkdir(mode=0o700, exist_ok=True)
    if _has_homes():
        aside.mkdir(mode=0o700)
        for home in list(homes.iterdir()):
            shutil.move(home, aside)
        say(f"Moved the present home roots to {aside}")
    for home in list(new.glob("*")):
        shutil.move(home, homes)


def _adopt_secret_key(key: bytes, say: Warn) -> None:
    with whole_file(path := settings.DATA_DIR / SECRET_KEY) as file:
        file.write(key)
    if os.environ.get("SECRET_KEY", "").strip() not in ("", key.decode()):
        say(f"SECRET_KEY differs from the backup's, which is now in {path}. Use it to keep logins valid.")


@transaction.atomic
def _settle() -> None:
    counters.advance_all()
    # A move or a delete that was under way must not run again, on files that have since changed.
    Batch.objects.all().delete()
    FileTask.objects.filter(status__in=ACTIVE).update(
        status=Status.CANCELLED, finished_at=timezone.now(), holder=None
    )
