import io
import json
import zipfile
from datetime import timedelta

import pytest
import time_machine
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.utils import timezone

from apps.attachments.models import Attachment
from apps.backups import safety
from apps.backups.writing import write_backup
from apps.core.roles import Role
from apps.documents.models import Document
from apps.pages.models import Page
from apps.things import orphans
from tests.support.backups import ODD_JSON, SAMPLES, all_rows, backup, restore, row_of
from tests.support.documents import PNG, doc, lines
from tests.support.lists import Table
from tests.support.people import Person, Project, at_once, ok, refused
from tests.support.trash import trash_of


def test_a_backup_restored_onto_an_empty_instance_gives_the_same_backup(owner, made):
    Document.objects.filter(uuid=made.document).update(former_names=["Jottings"])
    file, texts = backup(owner), made.project.texts("?version=1")
    history = ok(owner.get(f"/api/documents/{made.document}/revisions"))["revisions"]
    for attachment in Attachment.objects.all():
        default_storage.delete(attachment.stored_name)
    Attachment.objects.all().delete()
    owner.workspace.delete()
    owner.user.delete()
    orphans.clear()
    heir = Person("heir")

    assert restore(heir, file)["stats"]["pages"] == 4
    assert backup(heir)["data"] == file["data"] | {"publicShares": []}
    assert json.dumps(heir.read(made.top)["properties"]) == json.dumps(ODD_JSON)
    assert heir.get(made.picture).getvalue() == PNG
    project = Project(heir, made.project.id)
    assert project.texts("?version=1") == texts
    assert len(ok(heir.get(f"/api/documents/{made.document}/revisions"))["revisions"]) == len(history) == 2
    assert project.branch(2) == 3
    assert project.document("New")["name"] == "New"
    assert Table(heir, id=made.table.id).read()["rowCount"] == 2
    assert [title for title, item in trash_of(heir).items() if item["type"] == "page"] == ["Binned"]
    call_command("verify", stdout=io.StringIO())


def test_a_restore_undoes_later_changes_and_its_safety_copy_undoes_the_restore(owner, made):
    file, key = backup(owner), owner.key
    owner.page("Later")
    owner.project("Later")
    ok(owner.delete(f"/api/pages/{made.child}?permanent=true"))
    ok(made.table.add({"text": "later"}), 201)
    later = backup(owner)

    copy = restore(owner, file)["safetyCopy"]
    assert backup(key)["data"] == file["data"]
    assert ok(owner.get("/api/restore/safety-copies"))["safetyCopies"] == [copy]
    assert json.loads(owner.get(copy["url"]).getvalue())["data"] == later["data"]
    ok(owner.post(f"{copy['url']}/restore"))
    assert backup(owner)["data"] == later["data"]
    ok(owner.delete(copy["url"]))
    refused(owner.get(copy["url"]), 404)


def test_someone_elses_backup_gets_new_ids_that_its_links_follow(owner, made, outsider):
    file, before = backup(owner), all_rows()
    restore(outsider, file)
    copy = backup(outsider)
    after = all_rows()
    for model, rows in before.items():
        assert [
            row for row in rows if row not in after[model] and outsider.workspace.pk not in row.values()
        ] == []
    child, table = row_of(copy, "pages", title="Child"), row_of(copy, "lists", title="Things")
    top, notes = row_of(copy, "pages", title="Top"), row_of(copy, "documents", name="Notes")
    mention, *links = top["content"]["content"][0]["content"]
    assert mention["attrs"]["pageId"] == child["id"]
    assert [each["marks"][0]["attrs"]["href"] for each in links] == [
        f"/page/{child['id']}",
        f"/list/{table['id']}",
        f"/document/{notes['uuid']}",
    ]
    assert outsider.get(top["cover"]).getvalue() == PNG
    exported = zipfile.ZipFile(io.BytesIO(Project(outsider, copy["data"]["projects"][0]["id"]).export()))
    [name] = [name for name in exported.namelist() if name.endswith("One.markdown")]
    assert exported.read(name).endswith(f"(/page/{top['id']})\r\n".encode())
    written = json.dumps(copy)
    assert [
        old for old in (made.top, made.child, made.picture, made.table.id, made.document) if old in written
    ] == []
    call_command("verify", stdout=io.StringIO())


def test_what_has_other_members_is_left_alone_and_gets_a_copy(owner, teammate, made):
    made.project.add(teammate, Role.EDITOR)
    theirs = teammate.page("Theirs")
    file = backup(owner)
    ok(teammate.patch(f"/api/pages/{theirs}", {"title": "Theirs, later"}))
    for _ in range(2):
        assert len(restore(owner, file)["warnings"]) == 3
    now = backup(owner)
    assert teammate.read(theirs)["title"] == "Theirs, later"
    assert teammate.get(made.picture).getvalue() == PNG
    assert ok(owner.get("/api/workspace"))["id"] == owner.workspace.pk
    assert [row["name"] for row in now["data"]["workspaces"]] == [
        "Owner's Workspace",
        "Owner's Workspace (restored)",
    ]
    assert sorted(row["name"] for row in now["data"]["projects"]) == ["Novel", "Novel (restored)"]
    copied = row_of(now, "pages", title="Theirs")
    assert copied["createdBy"] == teammate.user.pk
    refused(teammate.get(f"/api/pages/{copied['id']}"), 404)


def test_a_members_backup_and_restore_leave_out_the_workspace_that_they_joined(owner, teammate):
    page = owner.page("Not theirs")
    ok(teammate.post("/api/favorites", {"pageId": page}))
    file = backup(teammate)
    assert not any(file["stats"].values())
    restore(teammate, file)
    assert [each["id"] for each in ok(teammate.get("/api/favorites"))["favorites"]] == [page]


def test_a_restore_opens_and_widens_nothing(owner, anonymous, project):
    pages = {name: owner.page(name) for name in ("live", "narrowed", "revoked", "locked", "expired")}
    options = {"locked": {"password": "secret"}, "expired": {"expiresIn": 60}}
    shares = {
        name: owner.share(page, allowEditing=True, **options.get(name, {})) for name, page in pages.items()
    }
    ok(owner.patch(project.url, {"visibility": "public"}))
    file = backup(owner)
    ok(owner.patch(project.url, {"visibility": "private"}))
    owner.share(pages["narrowed"], allowEditing=False)
    ok(owner.delete(f"/api/pages/{pages['revoked']}/share"))
    with time_machine.travel(timezone.now() + timedelta(minutes=2)):
        assert restore(owner, file)["warnings"][0].startswith("3 share links are switched off")
    replies = {name: anonymous.get(f"/api/public/{share}") for name, share in shares.items()}
    still = {
        name: reply.json()["share"]["allowEditing"]
        for name, reply in replies.items()
        if reply.status_code != 404
    }
    assert still == {"live": True, "narrowed": False}
    assert ok(owner.get(project.url))["visibility"] == "private"


def test_no_etag_from_before_a_restore_matches_after_it(owner, project):
    page, document = owner.page(), project.document("Notes")["id"]
    file, stale = backup(owner), []
    for url, field in ((f"/api/pages/{page}", "title"), (f"/api/documents/{document}", "content")):
        stale += [(url, field, owner.patch(url, {field: words})["ETag"]) for words in "ab"]
    project.branch()
    ok(owner.delete(f"/api/pages/{page}?permanent=true"))
    restore(owner, file)
    for url, field, etag in stale:
        assert int(owner.patch(url + "?version=1", {field: etag})["ETag"].strip('"')) > int(
            stale[-1][2].strip('"')
        )
        assert owner.patch(url, {field: "stale"}, if_match=etag).status_code == 412
    assert project.branch() == 3


def test_an_open_editor_adds_only_its_own_change_to_the_restored_page(owner):
    page = owner.page(content=doc("Old start", "Middle", "End"))
    file = backup(owner)
    etag = owner.patch(f"/api/pages/{page}", {"content": doc("New start", "Middle", "End")})["ETag"]
    restore(owner, file)
    typed = {"content": doc("New start", "Middle", "End", "Typed"), "base_revision": etag}
    ok(owner.patch(f"/api/pages/{page}", typed))
    assert lines(owner.read(page)["content"]) == ["Old start", "Middle", "End", "Typed"]


@pytest.mark.parametrize("damage", [None, b"other bytes"])
def test_a_backup_restores_though_an_attachment_was_lost_on_the_server(owner, damage):
    page = owner.page()
    owner.attach(page, b"soon to be lost", "lost.txt")
    name = Attachment.objects.get().stored_name
    default_storage.save(name, io.BytesIO(damage)) if damage else default_storage.delete(name)
    reply = restore(owner, backup(owner))
    assert "lost.txt" in reply["warnings"][0]
    assert (reply["stats"]["pages"], reply["stats"]["pageAttachments"]) == (1, 0)


def test_a_save_between_the_safety_copy_and_the_swap_is_in_the_copy(owner, monkeypatch):
    page, keep_copy = owner.page(), safety.keep_copy
    file = backup(owner)

    def copy_then_save(**arguments):
        copy = keep_copy(**arguments)
        ok(owner.patch(f"/api/pages/{page}", {"title": "Just in time"}))
        return copy

    monkeypatch.setattr(safety, "keep_copy", copy_then_save)
    assert b"Just in time" in owner.get(restore(owner, file)["safetyCopy"]["url"]).getvalue()
    assert len(safety.copies_of(owner.user)) == 1


def test_a_failure_at_the_end_of_the_swap_changes_nothing(owner, monkeypatch):
    file = backup(owner)
    owner.page("Stays")
    before = all_rows()
    monkeypatch.setattr("apps.search.backup.sync_for", lambda user: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        owner.post("/api/restore", file)
    assert all_rows() == before


def test_a_backup_is_of_one_moment_and_writers_do_not_wait_for_it(transactional_db):
    owner = Person("owner")
    owner.page()

    class Interrupted(io.BytesIO):
        def writelines(self, pieces):
            super().writelines(pieces)
            if not written:
                written.extend(at_once(lambda: owner.tag("Meanwhile", owner.page("Meanwhile"))))

    file, written = Interrupted(), []
    ending = b"".join(write_backup(file, actor=owner.user))
    stats = json.loads(file.getvalue() + ending)["stats"]
    assert (stats["pages"], stats["tags"], stats["pageTags"]) == (1, 0, 0)
    assert Page.objects.count() == 2
    assert restore(owner, backup(owner))["stats"]["pageTags"] == 1


def test_safety_copies_are_kept_by_number_and_by_age(owner, settings):
    settings.SAFETY_COPIES = 2
    file = backup(owner)
    ids = [restore(owner, file)["safetyCopy"]["id"] for _ in range(3)]
    folder = safety.copies_of(owner.user)[0].path.parent
    assert sorted(path.stem for path in folder.iterdir()) == ids[1:]
    with time_machine.travel(timezone.now() + timedelta(days=31)):
        safety.prune()
    assert list(folder.iterdir()) == []


def test_the_frozen_sample_of_version_2_restores_as_it_is(owner):
    raw = (SAMPLES / "2.0.0.json").read_bytes()
    restore(owner, raw)
    again = backup(owner)["data"]
    for name, rows in (json.loads(raw)["data"] | {"publicShares": []}).items():
        assert [{key: new[key] for key in old} for old, new in zip(rows, again[name], strict=True)] == rows


def test_version_1_replaces_pages_and_leaves_the_other_rooms(owner, made):
    before = backup(owner)["data"]
    reply = restore(owner, (SAMPLES / "1.0.0.json").read_bytes())
    file = backup(owner)
    for name in ("projects", "documents", "projectAssets", "lists", "listRows", "notifications"):
        assert file["data"][name] == before[name]
    assert sorted(owner.titles()) == ["Garden", "Roses"]
    assert sorted(owner.titles("trash=true")) == ["Bindweed", "Weeds"]
    garden, roses = owner.read("01HQ0000000000000000000001"), row_of(file, "pages", title="Roses")
    assert garden["content"]["content"][0]["content"][0]["attrs"]["pageId"] == roses["id"]
    assert (roses["parentId"], roses["createdAt"]) == (garden["id"], "2025-01-15T10:00:00.000Z")
    assert lines(roses["content"]) == ["Prune in März"]
    counts = {
        name: reply["stats"][name]
        for name in ("pages", "pageVersions", "favorites", "pageTags", "publicShares")
    }
    assert counts == {"pages": 4, "pageVersions": 1, "favorites": 1, "pageTags": 1, "publicShares": 0}
    assert owner.get("/").status_code in (200, 302)
    call_command("verify", stdout=io.StringIO())
