"""Uses a release as people would, and keeps what it wrote and replied. See docs/releases.md."""

import json
import lzma
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from argparse import ArgumentParser
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()  # The tests' own helpers import models.

from tests.releases import surface  # noqa: E402
from tests.releases.instance import Instance  # noqa: E402
from tests.releases.provider import SameProvider  # noqa: E402
from tests.releases.recorder import accounts, files, lists, pages, projects, unfinished  # noqa: E402
from tests.releases.recorder.questions import questions  # noqa: E402
from tests.releases.recorder.story import Story  # noqa: E402
from tests.releases.recordings import FOLDER, Recording  # noqa: E402
from tests.releases.replies import ask_all, leaks  # noqa: E402
from tests.support.services import program  # noqa: E402

#: So long ago that everything in a recording has expired. A test that goes by the true clock fails at once.
TODAY = datetime(2025, 3, 4, 9, tzinfo=UTC)
EARLIER, UPGRADE = TODAY - timedelta(days=45), TODAY + timedelta(minutes=15)
#: The data names its mounted root, so it is written in a place that every machine has.
PLACE = Path("/tmp/scrivenry-release")
SECRET_KEY = "not-a-secret-" * 5
MAY_BE_EMPTY = {
    "account_emailconfirmation",  # Confirmation links are signed, not stored.
    "socialaccount_socialapp",  # The provider is set by the environment.
    "socialaccount_socialtoken",  # No tokens are kept.
    "filetasks_batch",  # It has rows only while a task runs.
    "core_event",  # With Redis, events go there.
}


def use(story):
    instance = story.instance
    instance.data_dir.mkdir(mode=0o700)
    (instance.data_dir / "secret_key").write_text(story.secret(SECRET_KEY))
    instance.start()
    for room in (accounts, pages, projects):
        room.begin(story)
    instance.stop()

    instance.set_clock(TODAY)
    with SameProvider() as provider:
        usual, instance.env = instance.env, instance.env | provider.env
        instance.start()
        instance.env = usual
        accounts.log_in_again(story)
        accounts.add_identity(story, provider)
        for step in (
            accounts.add_keys_and_invitations,
            accounts.add_second_factor,
            lists.write,
            pages.write_tree,
            pages.write_history,
            pages.write_together,
            pages.organise,
            pages.write_shares,
            pages.notify,
            pages.import_vault,
            projects.write,
            restore_own_backup,
            accounts.administer,
            files.write,
        ):
            step(story)
        instance.stop()


def restore_own_backup(story):
    backup = json.loads(story.outsider.download("/api/backup"))
    story.ids["safety_copy"] = story.outsider.post("/api/restore", backup)["safetyCopy"]["id"]


def export(story, folder):
    for name, address in {
        "personal-backup.json": "/api/backup",
        "pages.zip": f"/api/pages/{story.ids['page']}/export/zip",
        "project.zip": f"/api/projects/{story.ids['project']}/export",
    }.items():
        (folder / name).write_bytes(story.owner.download(address))
    story.instance.manage("backup", folder / "instance-backup.tar.gz")
    (folder / "instance-backup.tar.gz").chmod(0o644)


def require_every_table(instance):
    names = instance.sql(
        "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"
        if instance.postgres
        else "SELECT name FROM sqlite_master WHERE type = 'table'"
    )
    empty = {name for (name,) in names if not instance.sql(f'SELECT 1 FROM "{name}" LIMIT 1')} - MAY_BE_EMPTY
    assert not empty, f"Nothing in the story writes to {sorted(empty)}"


def dump(instance):
    """Plain statements, without the settings and psql commands that come and go between versions."""
    options = ["--inserts", "--no-owner", "--no-privileges", "--no-comments", "--no-tablespaces"]
    text = subprocess.check_output([program("pg_dump"), *options, instance.env["DATABASE_URL"]]).decode()
    statements = text[text.index("\nCREATE ") :]
    return re.sub(r"\n\\unrestrict \w+\s*\Z", "", statements).encode()


def pack(instance, path):
    def unowned(entry):
        return entry.replace(uid=0, gid=0, uname="", gname="", deep=False)

    if instance.postgres:
        (PLACE / "database.sql").write_bytes(dump(instance))
    instance.log_path.unlink()
    with tarfile.open(path, "w:xz") as archive:
        for each in sorted(PLACE.iterdir()):
            archive.add(each, each.name, filter=unowned)


def write_json(path, value, depth):
    """One line for each value that lies `depth` deep."""

    def lines(value, depth):
        if not (depth and isinstance(value, dict) and value):
            return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
        entries = (f"{json.dumps(key)}:{lines(inner, depth - 1)}" for key, inner in value.items())
        return "{\n" + ",\n".join(entries) + "\n}"

    path.write_text(lines(value, depth) + "\n", encoding="utf-8")


@contextmanager
def fresh_place():
    PLACE.mkdir()
    try:
        yield PLACE
    finally:
        shutil.rmtree(PLACE)


def record_data(code, recording):
    with fresh_place() as place, Instance(place, EARLIER, code) as instance:
        use(story := Story(instance))
        instance.start_web()
        asked = questions(story)
        export(story, recording.folder)
        unfinished.leave(story)
        # Reading the database here would tidy the files that the kill left, so they are packed first.
        pack(instance, recording.folder / "data.tar.xz")
        require_every_table(instance)
        unfinished.require_unstored_edit(instance)
        audit = instance.sql("SELECT id, action, actor_email, subject FROM audit_record ORDER BY id")
    write_json(
        recording.folder / "facts.json", {"now": UPGRADE.isoformat(), **story.facts(), "audit": audit}, 2
    )
    return asked


def record_replies(code, recording, asked):
    """The release reads the packed data, just as the tests will have later code do."""
    with tempfile.TemporaryDirectory() as directory, recording.instance(directory, code=code) as instance:
        recording.load(instance)
        replies = ask_all(recording, instance.start_web(), asked)
        if not (path := recording.folder.parent / "openapi.json").exists():
            write_json(path, recording.caller(instance, "anonymous").get("/api/schema?format=json"), 3)
            described = instance.run("-P", surface.__file__, DATABASE_URL="", REDIS_URL="")
            write_json(path.with_name("surface.json"), json.loads(described), 2)
    assert not (found := leaks(replies, recording.facts["secrets"])), "\n".join(found)
    (recording.folder / "replies.json.xz").write_bytes(lzma.compress(json.dumps(replies).encode()))


def main():
    parser = ArgumentParser(prog="python -m tests.releases.recorder", description=__doc__)
    parser.add_argument("checkout", type=Path, help="the release's code, with its front end built")
    code = parser.parse_args().checkout.resolve()
    if not (named := code / "scrivenry/__init__.py").exists():
        sys.exit(f"{code} is not a checkout of Scrivenry.")
    recording = Recording(re.search(r'__version__ = "(.+)"', named.read_text())[1])
    if recording.folder.exists():
        sys.exit(
            f"{recording.folder.relative_to(FOLDER)} is recorded already, and a recording never changes."
        )
    recording.folder.mkdir(parents=True)
    try:
        record_replies(code, recording, record_data(code, recording))
    except BaseException:
        shutil.rmtree(recording.folder)
        raise
    print(f"Wrote {recording.folder}")


main()
