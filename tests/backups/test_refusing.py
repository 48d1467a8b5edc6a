import base64
import io
import json

import pytest
from django.core.management import call_command
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.backups import safety
from apps.backups.restoring import reading
from tests.support.backups import SAMPLES, all_rows, backup, restore, row_of
from tests.support.people import SECRET, ok, refused

SAMPLE = (SAMPLES / "2.0.0.json").read_bytes()
OTHER_ULID, OTHER_UUID = "01HQ0000000000000000000009", "11111111-1111-4111-8111-111111111111"


def changed(table, wanted, **changes):
    """The sample with one row changed. A callable is given the file."""
    file = json.loads(SAMPLE)
    row_of(file, table, **wanted).update(
        {key: new(file) if callable(new) else new for key, new in changes.items()}
    )
    return file


def the(table, key="id", **wanted):
    return lambda file: row_of(file, table, **wanted)[key]


def with_tables(**tables):
    file = json.loads(SAMPLE)
    return file | {"data": {name: rows for name, rows in (file["data"] | tables).items() if rows is not None}}


TOP = {"title": "Top"}
BAD_FILES = [
    (b"[]", "must be a JSON object"),
    (b"{}", "not a backup"),
    (SAMPLE[:-40], "cut short"),
    (SAMPLE + b"{}", "more after the end"),
    (SAMPLE.replace(b'"workspaces":[', b'"workspaces":[,', 1), "line 2"),
    (SAMPLE.replace(b"Top", b"T\xffp"), "UTF-8"),
    (SAMPLE.replace(b'"Top"', b'"T\\u0000p"'), "NUL"),
    (SAMPLE.replace(b"1.5", b"NaN"), "finite"),
    (SAMPLE.replace(b"1.5", b"[" * 300 + b"]" * 300), "200 levels"),
    (SAMPLE.replace(b"1.5", b"[" * 100_000), "nested too deeply"),
    (SAMPLE.replace(b"2.0.0", b"2.99.0"), "Unknown version"),
    (with_tables(lists=None), "no data.lists"),
    (with_tables(novelties=[]), "no such table"),
    (with_tables(tags=[1]), "data.tags[0]: Must be an object"),
    (with_tables(blobs=[]), "does not hold its bytes"),
    (with_tables(projectVersions=[]), "has no version"),
    (changed("blobs", {}, bytes=base64.b64encode(b"forged").decode()), "another digest"),
    (changed("pages", TOP, contents={}), "contents: This release knows no such field"),
    (changed("pages", TOP, parentId=the("pages", title="Child")), "inside itself"),
    (changed("pages", TOP, workspaceId=OTHER_ULID), "is not in data.workspaces"),
    (changed("pages", TOP, content={"type": "doc", "content": [1]}), "data.pages[0]: content"),
    (changed("pages", {"title": "Child"}, id=the("pages", **TOP)), "same id"),
    (
        changed("projectFolders", {"name": "Part"}, folderId=the("projectFolders", "uuid", name="Deep")),
        "itself",
    ),
    (changed("documents", {"name": "data"}, folderId=OTHER_UUID), "folder is not in"),
    (changed("documents", {"name": "data"}, name="a/b"), "slash"),
    (
        changed("documents", {"name": "data"}, textId=the("documents", "textId", name="One")),
        "another document",
    ),
    (changed("documentRevisions", {"format": "json"}, content="{"), "Invalid JSON"),
    (changed("projectAssets", {}, path="../out.png"), "inside the project"),
    (changed("listFolders", {"name": "Outer"}, parentId=the("listFolders", name="Inner")), "inside itself"),
    (changed("listFolders", {"name": "Deleted"}, name="Outer", deletedAt=None), "same name"),
    (changed("listRows", {}, data={"number": "one"}), "takes a number"),
    (changed("listRows", {}, data={"absent": 1}), "no column"),
]


def test_a_bad_file_is_refused_with_its_cause_and_changes_nothing(owner):
    owner.page("Stays")
    before = all_rows()
    for file, cause in BAD_FILES:
        assert cause in refused(owner.post("/api/restore", file), 400)
    assert all_rows() == before
    assert safety.copies_of(owner.user) == []


def test_limits(owner, settings):
    refused(owner.post("/api/restore", SAMPLE, content_type="text/plain"), 415)
    settings.MAX_TREE_DEPTH = 3
    assert "3 levels" in refused(owner.post("/api/restore", SAMPLE), 400)
    settings.MAX_RESTORE_BYTES = len(SAMPLE) - 1
    refused(owner.post("/api/restore", SAMPLE), 413)


def test_a_backup_may_be_larger_than_any_other_json(owner, settings):
    url = owner.attach(owner.page(), content := bytes(range(256)) * 5000, "large.bin")
    settings.MAX_JSON_BYTES = 100_000
    restore(owner, backup(owner))
    assert owner.get(url).getvalue() == content


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_restores_however_it_is_laid_out_and_cut_into_chunks(owner, monkeypatch, encoding):
    monkeypatch.setattr(reading, "CHUNK", 7)
    file = json.loads(SAMPLE)
    backwards = {"stats": 1.25e10, "data": dict(reversed(file["data"].items())), "version": "2.0.0"}
    restore(owner, json.dumps(backwards, indent=1, ensure_ascii=encoding == "utf-16").encode(encoding))
    assert backup(owner)["stats"].items() >= (file["stats"] | {"publicShares": 0}).items()


def test_a_file_cannot_fetch_or_touch_what_is_someone_elses(owner, outsider):
    page = owner.page(SECRET)
    url = owner.attach(page, SECRET.encode(), "secret.txt")
    theirs = backup(owner)
    attachment = theirs["data"]["attachments"][0]
    for file in (
        changed("attachments", {}, digest=attachment["digest"]),
        changed("pageAttachments", {}, attachmentId=attachment["id"]),
        changed("pages", TOP, parentId=page),
        changed("favorites", {}, pageId=page),
        changed("publicShares", {}, pageId=page),
    ):
        refused(outsider.post("/api/restore", file), 400)
    restore(outsider, changed("pages", TOP, cover=url, createdBy=owner.user.pk))
    assert row_of(backup(outsider), "pages", **TOP)["createdBy"] is None
    refused(outsider.get(url), 404)
    assert backup(owner)["data"] == theirs["data"]


def test_who_may_use_the_routes_and_the_screen(owner, made, outsider, anonymous):
    owner.page(SECRET)
    copy = restore(owner, file := backup(owner))["safetyCopy"]
    reader, before = owner.new_key(scope="read"), all_rows()
    of_copy = [("GET", copy["url"]), ("DELETE", copy["url"]), ("POST", f"{copy['url']}/restore")]
    for method, url in [*of_copy, ("POST", "/api/restore"), ("GET", "/api/restore/safety-copies")]:
        refused(anonymous.send(method, url, file), 401)
        refused(reader.send(method, url, file), 403)
        refused(owner.key.send(method, url, file), 403)
    for method, url in of_copy:
        refused(outsider.send(method, url), 404)
    refused(owner.post("/api/restore", file, origin="https://other.example"), 403)
    refused(anonymous.get("/api/backup"), 401)
    assert ok(outsider.get("/api/restore/safety-copies")) == {"safetyCopies": []}
    assert SECRET not in json.dumps(backup(outsider))
    assert made.share not in json.dumps(backup(reader))
    assert [each.get("/settings/backup").status_code for each in (anonymous, reader)] == [302, 302]
    assert [copy["id"] in each.get("/settings/backup").text for each in (owner, outsider)] == [True, False]
    assert all_rows() == before


def places(value, path=()):
    inner = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, each in inner:
        yield (*path, key), each
        yield from places(each, (*path, key))


ODD_VALUES = [None, True, -1, 2**31, 2**70, 1.5, "", "..", "x" * 300, [], [[]], {}, "0001-01-01T00:00+01:00"]


@pytest.mark.parametrize(("name", "examples"), [("1.0.0", 8), ("2.0.0", 24)])
def test_a_mutated_backup_is_restored_whole_or_refused_with_nothing_changed(owner, outsider, name, examples):
    raw = (SAMPLES / f"{name}.json").read_bytes()
    restore(outsider, raw)
    before, theirs, spots = all_rows(), backup(outsider)["data"], list(places(json.loads(raw)))

    @settings(max_examples=examples)
    @given(st.randoms(use_true_random=True))
    def check(random):
        holder = file = json.loads(raw)
        (*path, last), _ = random.choice(spots)
        for step in path:
            holder = holder[step]
        alike = [value for place, value in spots if place[-1] == last]
        holder[last] = random.choice(random.choice([ODD_VALUES, alike]))
        if random.random() < 0.15:
            del holder[last]
        with transaction.atomic():
            reply = owner.post("/api/restore", file)
            if reply.status_code == 200:
                call_command("verify", stdout=io.StringIO())
                assert backup(outsider)["data"] == theirs
            else:
                refused(reply, 400)
                assert all_rows() == before
            transaction.set_rollback(True)

    check()
