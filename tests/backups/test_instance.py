import io
import os
import tarfile
from datetime import timedelta

import pytest
import time_machine
from django.core.management import CommandError, call_command
from django.utils import timezone

from apps.backups.counters import COUNTERS
from apps.backups.tasks import back_up_instance
from apps.filetasks.models import FileTask
from tests.support.access import grant, group
from tests.support.backups import SAMPLES, all_rows, use_every_feature
from tests.support.disk import fill
from tests.support.documents import PNG
from tests.support.files import Caller
from tests.support.people import Person


@pytest.fixture
def data(settings, tmp_path):
    settings.DATA_DIR = tmp_path / "data"
    settings.DATA_DIR.mkdir()
    stored = {**settings.STORAGES["default"], "OPTIONS": {"location": settings.DATA_DIR / "attachments"}}
    settings.STORAGES = {**settings.STORAGES, "default": stored}
    return settings.DATA_DIR


def run(*arguments):
    call_command(*map(str, arguments), stdout=(output := io.StringIO()))
    return output.getvalue()


def lasting_rows():
    return {
        model: [row | {COUNTERS.get(model): None} for row in rows]
        for model, rows in all_rows().items()
        if model._meta.app_label not in ("search", "schedule") and model is not FileTask
    }


def test_an_instance_comes_back_whole_and_what_it_replaces_is_kept(
    transactional_db, data, tmp_path, settings
):
    owner = Person("owner")
    made, key, home = use_every_feature(owner), owner.key, data / "homes" / owner.user.pk
    (home / "empty").mkdir(parents=True)
    (note := home / os.fsdecode(b"caf\xe9.txt")).write_text("then")
    os.utime(note, (1e9, 1e9))
    (home / "link").symlink_to("empty")
    FileTask.objects.create(owner=owner.user, operation="delete", items=[])
    teammate, guest = Person("teammate", joins=owner.workspace, role="editor"), Person("guest")
    private = f"/page/{teammate.page(private=True)}"
    grant(private, "commenter", guest)
    grant(f"/list/{made.table.id}", "viewer", group(owner.workspace, "Readers", teammate))
    grant(f"/project/{made.project.id}", "editor", guest.workspace)
    before, path = lasting_rows(), tmp_path / "all.tar.gz"
    assert "Home roots are in it" in run("backup", path)
    assert path.stat().st_mode & 0o077 == 0

    Person("newcomer")
    etag = owner.patch(f"/api/pages/{made.top}", {"title": "Later"})["ETag"]
    note.write_text("later")
    for stored in (data / "attachments").glob("*/*"):
        stored.unlink()
    with pytest.raises(CommandError, match="--overwrite"):
        run("restore", path)
    run("restore", path, "--overwrite")

    assert lasting_rows() == before
    assert key.get(made.picture).getvalue() == PNG
    assert int(owner.get(f"/api/pages/{made.top}")["ETag"].strip('"')) > int(etag.strip('"'))
    assert made.project.document("New")["name"] == "New"
    assert (note.read_text(), note.stat().st_mtime) == ("then", 1e9)
    assert (home / "link").is_symlink()
    assert (home / "link").is_dir()
    assert (data / "secret_key").read_text() == settings.SECRET_KEY
    assert FileTask.objects.get().status == "cancelled"
    assert [each.read_text() for each in data.glob("backups/before-restore-*-homes/*/*.txt")] == ["later"]
    with tarfile.open(next(data.glob("backups/before-restore-*.tar.gz"))) as kept:
        assert b"newcomer" in kept.extractfile("tables/accounts.user.jsonl").read()


def test_shared_directories_and_trashed_files_come_back(transactional_db, data, tmp_path):
    owner, guest = Caller(Person("owner")), Caller(Person("guest"))
    fill(data / "homes" / owner.person.user.pk, {"Shared/a": "kept", "Shared/Old/b": "trashed"})
    alias = owner.share("home/Shared", "editor", guest.person)
    inner = owner.share("home/Shared/Old", "viewer", guest.person)
    task = guest.do("delete", path=f"{alias}/Old", recursive=True, trash=True)
    run("backup", tmp_path / "all.tar.gz")
    run("restore", tmp_path / "all.tar.gz", "--overwrite")
    assert guest.roots() == ["home", alias]
    assert guest.person.post(f"/api/trash/{task['id']}/undo").status_code == 200
    assert guest.get("files/download", f"{inner}/b").getvalue() == b"trashed"


def repacked(name, content):
    """The sample with one file put in, or with None, taken out."""
    packed = io.BytesIO()
    with tarfile.open(SAMPLES / "instance-1.tar.gz") as old, tarfile.open(fileobj=packed, mode="w:gz") as new:
        for entry in old:
            if entry.name != name:
                new.addfile(entry, old.extractfile(entry))
        if content is not None:
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            new.addfile(entry, io.BytesIO(content))
    return packed.getvalue()


def test_a_bad_archive_changes_nothing(owner, data, tmp_path):
    whole, before = (SAMPLES / "instance-1.tar.gz").read_bytes(), all_rows()
    for content, cause in [
        (b"{}", "not a backup"),
        (whole[:-4], "damaged"),
        (whole[:-8] + bytes(8), "damaged"),
        (repacked("../escaped", b""), "which no backup does"),
        (repacked("tables/pages.page.jsonl", None), "incomplete"),
        (repacked("manifest.json", b'{"format": 1, "migrations": [["pages", "9999_later"]]}'), "newer"),
    ]:
        (tmp_path / "bad").write_bytes(content)
        with pytest.raises(CommandError, match=cause):
            run("restore", tmp_path / "bad", "--overwrite")
    assert all_rows() == before
    assert list(data.iterdir()) == []


def test_the_schedule_keeps_the_latest(db, data, tmp_path, settings):
    settings.BACKUP_DIR, settings.BACKUP_KEEP, settings.BACKUP_HOMES = tmp_path / "kept", 1, False
    (data / "homes" / "someone").mkdir(parents=True)
    back_up_instance()
    with time_machine.travel(tomorrow := timezone.now() + timedelta(days=1)):
        back_up_instance()
    [path] = settings.BACKUP_DIR.iterdir()
    assert f"{tomorrow:%Y-%m-%d}" in path.name
    with tarfile.open(path) as kept:
        assert [name for name in kept.getnames() if name.startswith(("homes", "tables/search"))] == []


def test_the_frozen_sample_from_sqlite_and_an_older_schema_restores(new_server):
    done = new_server.command("restore", str(SAMPLES / "instance-1.tar.gz"))
    assert done.returncode == 0, done.stderr
    assert new_server.value("SELECT count(*) FROM pages_page") == 4
    assert (
        new_server.value("SELECT former_names FROM documents_document") == "[]"
    )  # A later migration's column.
    assert (new_server.data_dir / "secret_key").read_text() == "sample"
    assert [path.read_text() for path in new_server.data_dir.glob("homes/*/note.txt")] == ["At home"]
