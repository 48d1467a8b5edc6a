"""Restores an instance in steps, each of which can be run again after a kill."""

import errno
import json
import os
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.core.management.commands import migrate
from django.db import DataError, IntegrityError, connection, transaction

from apps.accounts.models import User
from apps.audit.log import record
from apps.backups import counters
from apps.backups.instance import database, journal
from apps.backups.instance.archive import HOMES, Warn, unpack
from apps.backups.instance.journal import Journal
from apps.backups.instance.parts import PARTS
from apps.backups.instance.services import (
    ATTACHMENTS,
    FORMAT,
    MANIFEST,
    SECRET_KEY,
    TABLES,
    back_up,
    dated_name,
)
from apps.backups.scratch import whole_file
from apps.core.errors import Conflict, Invalid


def restore(path: Path, *, overwrite: bool, say: Warn) -> None:
    """The whole file is unpacked and checked before anything here changes."""
    unfinished = journal.work_folders()
    half_restored = any(map(Journal.read, unfinished))
    in_use = not half_restored and _has_accounts()  # The unfinished one has kept what was here.
    if (in_use or half_restored or _has_homes()) and not overwrite:
        raise Conflict(
            "this instance is not empty. Stop the server, and add --overwrite to replace all in it."
        )
    folder = Path(tempfile.mkdtemp(dir=settings.DATA_DIR, prefix=journal.PREFIX))
    try:
        unpack(path, folder / journal.UNPACKED)
        work = _Restore(Journal(folder, path.name, dated_name("before-restore")), say)
        if in_use:
            work.aside.parent.mkdir(mode=0o700, exist_ok=True)
            back_up(work.aside, homes=False, warn=say)
            say(f"Kept the present database and attachments in {work.aside}")
        os.sync()  # The journal must not outlive what was unpacked.
    except BaseException:
        _remove(folder)
        raise
    for each in unfinished:
        _remove(each)
    work.journal.write()
    work.finish()


def finish_interrupted(say: Warn) -> bool:
    """Whether there was a restore to finish. One that had changed nothing yet is only cleared away."""
    finished = False
    for folder in journal.work_folders():
        if found := Journal.read(folder):
            say(f"Finishing the restore of {found.backup_name}...")
            _Restore(found, say).finish()
            finished = True
        else:
            _remove(folder)
    return finished


class _Restore:
    def __init__(self, progress: Journal, say: Warn) -> None:
        self.journal, self.say = progress, say
        self.unpacked = progress.folder / journal.UNPACKED
        self.aside = settings.DATA_DIR / "backups" / progress.aside_name
        self.manifest, self.migrations = _checked_manifest(self.unpacked)

    def finish(self) -> None:
        steps: dict[str, Callable[[], None]] = {
            "attachments": self.add_attachments,
            "database": self.load_database,
            "old homes": self.move_homes_aside,
            "new homes": self.move_homes_in,
            "secret key": self.adopt_secret_key,
            "settling": self.settle,
        }
        for part in PARTS:
            steps.update(part.steps)
        for name, step in steps.items():
            if name not in self.journal.done:
                step()
                self.journal.done.append(name)
                self.journal.write()
        _remove(self.journal.folder)

    def add_attachments(self) -> None:
        for stored in (self.unpacked / ATTACHMENTS).glob("*/*"):
            target = settings.DATA_DIR / stored.relative_to(self.unpacked)
            target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            shutil.move(stored, target)
        os.sync()  # No row may name bytes that a power cut would lose.

    def load_database(self) -> None:
        try:
            database.load(self.unpacked / TABLES, self.migrations)
        except (ValueError, LookupError, ValidationError, IntegrityError, DataError) as error:
            _remove(self.journal.folder)  # No later start would fare better.
            kept = f" What was here is in {self.aside}." if self.aside.exists() else ""
            raise Invalid(f"the backup's tables are damaged ({error}).{kept}") from error

    def move_homes_aside(self) -> None:
        if not self.manifest.get("homes"):
            self.say("The backup has no home roots, so those here were left as they are.")
        elif _has_homes():
            aside = self.aside.with_name(self.aside.name.replace(".tar.gz", "-homes"))
            _move_all(settings.DATA_DIR / HOMES, aside)
            self.say(f"Moved the present home roots to {aside}")

    def move_homes_in(self) -> None:
        _move_all(self.unpacked / HOMES, settings.DATA_DIR / HOMES)

    def adopt_secret_key(self) -> None:
        key = (self.unpacked / SECRET_KEY).read_bytes()
        with whole_file(path := settings.DATA_DIR / SECRET_KEY) as file:
            file.write(key)
        if os.environ.get("SECRET_KEY", "").strip() not in ("", key.decode()):
            self.say(f"SECRET_KEY differs from the backup's, now in {path}. Use that to keep logins valid.")

    def settle(self) -> None:
        call_command(migrate.Command(), interactive=False, verbosity=0)  # It also rebuilds the index.
        with transaction.atomic():
            record("instance.restored", None, self.journal.backup_name, made=self.manifest.get("createdAt"))
            counters.advance_all()
            for part in PARTS:
                part.settle()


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


def _move_all(source: Path, target: Path) -> None:
    """Home by home, because the directory that holds them may be a mount or a link."""
    target.parent.mkdir(mode=0o700, exist_ok=True)
    target.mkdir(mode=0o700, exist_ok=True)
    for home in list(source.glob("*")):
        if not os.path.lexists(target / home.name):  # Else an earlier try copied it whole.
            _move(home, target / home.name)
        _remove(home)


def _move(source: Path, target: Path) -> None:
    """The target appears only when it is whole. Across file systems, the source stays."""
    try:
        source.rename(target)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        _remove(draft := target.with_name(f".{target.name}.part"))
        if source.is_dir() and not source.is_symlink():
            shutil.copytree(source, draft, symlinks=True)
        else:
            shutil.copy2(source, draft, follow_symlinks=False)
        os.sync()
        draft.rename(target)


def _remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        if path.name.startswith(journal.PREFIX):
            (path / journal.NAME).unlink(missing_ok=True)  # First, so that no start takes up what is left.
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)
