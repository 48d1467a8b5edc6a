import io
import shutil
import zipfile
from datetime import timedelta
from unittest import mock

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from apps.filetasks import disk, searching, tasks
from apps.filetasks.models import FileLink, FileTask, TrashedFile
from apps.filetasks.names import TRASH
from apps.filetasks.services.roots import mount
from apps.filetasks.trash import checking, putting
from apps.things.access import role_of
from apps.things.models import Grant
from apps.trash.models import Item
from apps.trash.tasks import finish_purges, tidy_trash
from tests.support import backups
from tests.support.access import revoke
from tests.support.disk import contents, fill
from tests.support.files import Caller, error, run_task
from tests.support.people import ok, refused

ACME = "home/Clients/Acme"


class Killed(BaseException):
    pass


def trash(caller, *paths):
    return caller.do("delete", paths=paths, recursive_paths=paths, trash=True)


def listed(caller):
    return ok(caller.person.get("/api/trash"))["items"]


def places(caller):
    return {each["title"]: each["place"] for each in listed(caller)}


def restore(caller, title):
    (item,) = (each for each in listed(caller) if each["title"] == title)
    return ok(caller.person.post(f"/api/trash/{item['id']}/restore"))["restored"]


def found(caller, query):
    return sorted(
        each["id"] for each in ok(caller.person.get(f"/api/search?q={query}&types=file"))["results"]
    )


def test_a_delete_is_for_good_unless_it_asks_for_the_trash(files):
    fill(files.one, {"a": "1", "b": "2", "d/c": "3"})
    files.do("delete", path="one/a")
    files.do("delete", path="one/b", trash=False)
    assert error(files.post("delete", path="one/d", trash=True), 409) == "directory_not_empty"
    assert (listed(files), contents(files.one)) == ([], {"d/c": "3"})


def test_undo_brings_back_the_same_files_with_their_addresses_and_grants(
    files, home, guest, owner, django_capture_on_commit_callbacks
):
    alias, inner = files.share(ACME, "editor", guest.person), files.link(f"{ACME}/brief.txt")
    before, inode = contents(home), (home / "Clients/Acme/brief.txt").stat().st_ino
    reply = files.post(
        "delete", paths=[ACME, "home/Clients/acme"], recursive_paths=[ACME, "home/Clients/acme"], trash=True
    )
    task = files.run(ok(reply, 202)["task_id"])
    assert (task["status"], task["done_items"], task["total_items"]) == ("completed", 2, 2)
    assert {(each["title"], each["contents"], *each["place"]) for each in listed(files)} == {
        ("Acme", "2 files", "home", "Clients"),
        ("acme", "1 file", "home", "Clients"),
    }
    assert (guest.roots(), listed(guest), role_of(guest.person.user, inner)) == (["home"], [], None)
    assert (owner.get(inner).status_code, found(files, "first")) == (404, [])
    searching.scan()
    with django_capture_on_commit_callbacks(execute=True):
        assert ok(owner.post(f"/api/trash/{reply['X-Trash-Id']}/undo"))["count"] == 2
    assert contents(home) == {**before, f"{TRASH}/": ""}
    assert (home / "Clients/Acme/brief.txt").stat().st_ino == inode
    assert guest.person.get(inner).url == f"/files/{alias}?show=brief.txt"
    assert found(guest, "first") == [f"{alias}/Drafts/first brief.txt"]


def test_nothing_reaches_into_the_trash_even_through_a_root_around_it(files, owner):
    fill(files.one, {"inner/secret plan": "classified", "inner/kept": "kept"})
    mount(alias="inner", path=str(files.one / "inner"), user=owner.user, read_only=False)
    searching.scan()
    trash(files, "inner/secret plan")
    box = f"{TRASH}/{TrashedFile.objects.get().pk}"
    (files.one / "inner/peek").symlink_to(box)
    for top in ("inner", "one/inner"):
        assert files.names(top, show_hidden="true") == ["kept", "peek"]
        for path in (f"{top}/{box}/secret plan", f"{top}/peek/secret plan", f"{top}/{TRASH}"):
            attempts = [
                files.get("browse", path),
                files.get("files/download", path),
                files.post("link", path=path),
                files.post("copy", source=path, destination="two/a"),
                files.post("move", source=path, destination="two/a"),
                files.post("move", source="inner/kept", destination=path),
                files.post("delete", path=path, recursive=True),
                files.upload(path, "a"),
            ]
            assert {error(each, 404) for each in attempts} == {"path_not_found"}
    assert error(files.post("mkdir", parent_path="two", name=TRASH.upper()), 400) == "invalid_request"
    files.do("copy", source="one/inner", destination="two/copy")
    zipped = zipfile.ZipFile(io.BytesIO(files.get("files/download", "one").getvalue())).namelist()
    assert "secret" not in f"{zipped}{list(contents(files.two))}"
    assert found(files, "secret") == []


def test_each_reader_sees_what_was_in_their_directories_where_they_know_it(files, home, guest, viewer):
    alias, reader = files.share(ACME, "editor", guest.person), Caller(viewer)
    files.share(f"{ACME}/Drafts", "viewer", viewer)
    trash(guest, f"{alias}/brief.txt", f"{alias}/Drafts/first brief.txt")
    trash(files, "home/Clients/Acme two/rival brief.txt")
    ok(files.post("rename", path=ACME, new_name="Acme Ltd"))
    assert places(guest) == {"brief.txt": ["Acme Ltd"], "first brief.txt": ["Acme Ltd", "Drafts"]}
    assert places(reader) == {"first brief.txt": ["Drafts"]}
    (item,) = listed(reader)
    assert (item["trashedBy"]["id"], item["canRestore"]) == (guest.person.user.pk, False)
    refused(viewer.post(f"/api/trash/{item['id']}/restore"), 403)
    refused(viewer.delete(f"/api/trash/{item['id']}"), 403)
    assert ok(guest.person.post("/api/trash/empty"))["count"] == 0
    assert restore(guest, "brief.txt")["url"] == f"/files/{alias}?show=brief.txt"
    revoke(files.link("home/Clients/Acme Ltd"), guest.person)
    refused(guest.person.post(f"/api/trash/{item['id']}/restore"), 404)
    assert places(files)["first brief.txt"] == ["home", "Clients", "Acme Ltd", "Drafts"]
    restore(files, "first brief.txt")
    assert (home / "Clients/Acme Ltd/Drafts/first brief.txt").read_text() == "a draft"


def test_a_new_directory_of_the_same_name_shows_nothing_of_the_old_ones_trash(files, home, guest):
    trash(files, f"{ACME}/brief.txt")
    files.do("delete", path=ACME, recursive=True)
    ok(files.post("mkdir", parent_path="home/Clients", name="Acme"))
    files.share(ACME, "owner", guest.person)
    assert (list(places(files)), listed(guest)) == (["brief.txt"], [])


def test_a_restore_takes_a_free_name_and_leaves_the_newcomer_its_own_address(files, owner):
    fill(files.one, {"a.tar.gz": "old", "a (restored).tar.gz": "other"})
    old = files.link("one/a.tar.gz")
    trash(files, "one/a.tar.gz")
    ok(files.upload("one", "a.tar.gz", b"new"), 201)
    new = files.link("one/a.tar.gz")
    assert restore(files, "a.tar.gz")["title"] == "a (restored 2).tar.gz"
    assert [(files.one / name).read_text() for name in ("a.tar.gz", "a (restored 2).tar.gz")] == [
        "new",
        "old",
    ]
    assert owner.get(old).url.endswith("a%20%28restored%202%29.tar.gz")
    assert owner.get(new).url.endswith("show=a.tar.gz")


@pytest.mark.parametrize(
    ("in_the_way", "path", "note"),
    [
        ({}, "a/b/c/file", "Its folder had gone, so it is in a new “one / a / b / c”."),
        ({"a/b": "a file"}, "a/file", "Its folder has gone, so it is now in “one / a”."),
    ],
)
def test_a_restore_says_where_it_went_when_its_directory_has_gone(files, in_the_way, path, note):
    fill(files.one, {"a/b/c/file": "text"})
    trash(files, "one/a/b/c/file")
    trash(files, "one/a/b")
    fill(files.one, in_the_way)
    assert restore(files, "file")["note"] == note
    assert (files.one / path).read_text() == "text"


def test_an_undo_that_fails_halfway_leaves_everything_in_the_trash(files, owner):
    fill(files.one, {"a": "1", "b": "2"})
    task = trash(files, "one/a", "one/b")
    last = TrashedFile.objects.get(pk=Item.objects.latest("pk").key)
    shutil.rmtree(files.one / TRASH / last.pk)
    assert "cannot be restored" in owner.post(f"/api/trash/{task['id']}/undo").text
    assert (files.names("one"), len(listed(files))) == ([], 2)
    assert list(checking.problems()) == [f"“{last.name}” is listed in the trash, but is not there"]
    checking.repair()
    assert ok(owner.post(f"/api/trash/{task['id']}/undo"))["count"] == 1


@pytest.fixture
def mounted(files, monkeypatch):
    """`one/media/disk` acts as a mount: nothing can be renamed across its edge."""
    fill(files.one, {"media/disk/films/a": "film"})
    inode = (files.one / "media/disk").stat().st_ino

    def is_inside(descriptor):
        path = files.one.joinpath(f"/proc/self/fd/{descriptor}").readlink()
        return any(each.stat().st_ino == inode for each in (path, *path.parents))

    monkeypatch.setattr(disk, "can_rename_between", lambda one, other: is_inside(one) == is_inside(other))
    return files.one / "media/disk"


def test_a_mount_inside_a_root_keeps_its_own_trash(files, mounted):
    trash(files, "one/media/disk/films/a")
    assert [each.parent.parent.parent for each in files.one.glob(f"**/{TRASH}/*/a")] == [mounted]
    ok(files.post("rename", path="one/media", new_name="video"))
    restore(files, "a")
    assert (files.one / "video/disk/films/a").read_text() == "film"


def test_where_no_trash_can_be_kept_the_delete_is_refused(files, mounted):
    (mounted / TRASH).symlink_to(files.outside)
    refusal = files.post("delete", path="one/media/disk/films/a", trash=True)
    assert error(refusal, 400) == "invalid_request"
    assert "can still be deleted for good" in refusal.text
    assert (mounted / "films/a").exists()


def test_the_worker_purges_what_is_deleted_for_good_or_has_expired(files, home, guest, owner, settings):
    files.share(ACME, "viewer", guest.person)
    (home / "Clients/Acme/out").symlink_to(files.outside)
    trash(files, ACME, "home/Clients/acme", "home/Clients/Acme two")
    ok(owner.delete(f"/api/trash/{Item.objects.get(title='Acme').pk}"))
    assert (len(listed(files)), len(list((home / TRASH).iterdir()))) == (2, 3)
    finish_purges()
    assert not Grant.objects.filter(thing__startswith="/file/").exists()
    for title, days in (("acme", 31), ("Acme two", 29)):
        Item.objects.filter(title=title).update(trashed_at=timezone.now() - timedelta(days=days))
    tidy_trash()
    assert [name.split("/", 1)[1] for name in contents(home / TRASH)] == ["Acme two/rival brief.txt"]
    settings.FILE_TRASH_DAYS = 7
    tidy_trash()
    assert (contents(home / TRASH), TrashedFile.objects.count()) == ({}, 0)
    assert contents(files.outside) == {"secret": "classified"}


def killed_after(module, name, nth):
    original, calls = getattr(module, name), []

    def dying(*arguments, **options):
        calls.append(result := original(*arguments, **options))
        if len(calls) == nth:
            raise Killed
        return result

    return mock.patch.object(module, name, dying)


@pytest.mark.parametrize("point", [("rows_for", 1), ("move_in", 1), ("move_in", 2), ("list_in_trash", 1)])
@pytest.mark.parametrize("taken_over", [True, False])
def test_a_kill_on_the_way_to_the_trash_loses_nothing(files, guest, owner, point, taken_over):
    fill(files.one, {"a/file": "1", "b": "2"})
    alias = files.share("one/a", "viewer", guest.person)
    task = files.start("delete", paths=["one/a", "one/b"], recursive_paths=["one/a"], trash=True)
    with killed_after(putting, *point), pytest.raises(Killed):
        run_task(task)
    left = files.names("one")
    if "b" not in left:
        fill(files.one, {"b": "a newcomer"})
    if taken_over:
        FileTask.objects.update(lease_until=timezone.now())
        assert [files.run(task)[key] for key in ("status", "done_items")] == ["completed", 2]
    else:
        FileTask.objects.update(status="cancelled")
        tasks.tidy_files()
    assert len(listed(files)) == (2 if taken_over else 2 - len(left))
    assert list(checking.problems()) == []
    owner.post(f"/api/trash/{task}/undo")
    newcomer = {"b": "a newcomer", "b (restored)": "2"} if "b" not in left else {"b": "2"}
    assert {name: text for name, text in contents(files.one).items() if text} == {"a/file": "1", **newcomer}
    assert guest.names(alias) == ["file"]


@pytest.mark.parametrize("then", ["again", "verify"])
def test_a_restore_that_was_killed_before_its_commit_can_be_finished(files, home, guest, then):
    alias = files.share(ACME, "viewer", guest.person)
    trash(files, ACME)
    (home / TRASH / TrashedFile.objects.get().pk / "Acme").rename(home / "Clients/Acme")
    if then == "again":
        assert restore(files, "Acme")["title"] == "Acme"
    else:
        checking.repair()
    assert (listed(files), guest.names(alias)) == ([], ["Drafts/", "brief.txt"])


@pytest.mark.parametrize("lost", [TrashedFile, FileLink])
def test_verify_lists_again_what_lies_in_the_trash_unlisted(files, lost):
    fill(files.one, {"a": "text"})
    trash(files, "one/a")
    assert [each["canDelete"] for each in listed(files)] == [True]
    Item.objects.all().delete()
    lost.objects.all().delete()
    assert [each.endswith("is in the trash, but not listed") for each in checking.problems()] == [True]
    call_command("verify", "--repair", stdout=io.StringIO())
    restore(files, "a")
    assert (files.one / "a").read_text() == "text"


def test_a_sharees_trash_costs_the_same_queries_at_any_size(files, home, guest):
    alias, counts = files.share(ACME, "editor", guest.person), []
    for names in (["1"], ["2", "3", "4"]):
        fill(home / "Clients/Acme", {f"{name}/file": "" for name in names})
        trash(guest, *(f"{alias}/{name}/file" for name in names))
        with CaptureQueriesContext(connection) as queries:
            listed(guest)
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_a_personal_backup_holds_no_files_and_its_restore_leaves_shares_and_trash_alone(files, home, guest):
    alias = files.share(ACME, "editor", guest.person)
    trash(guest, f"{alias}/brief.txt")
    for person in (files.person, guest.person):
        backup = backups.backup(person)
        assert "brief.txt" not in str(backup)
        backups.restore(person, backup)
    assert restore(guest, "brief.txt")["url"] == f"/files/{alias}?show=brief.txt"
