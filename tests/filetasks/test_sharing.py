import io
import shutil
import zipfile
from unittest import mock

import pytest
from django.core.management import call_command
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.accounts import deletion
from apps.accounts.models import User
from apps.core.errors import Invalid
from apps.core.roles import Role, allows, highest
from apps.filetasks import disk, live, searching
from apps.filetasks.models import FileLink, StorageRoot
from apps.jobs.lease import Lease
from apps.things import orphans
from apps.things.access import role_of
from apps.things.models import Grant
from tests.support.access import grant, group, revoke
from tests.support.disk import fill
from tests.support.files import Caller, error
from tests.support.people import ok

ACME = "home/Clients/Acme"


def hits(caller, query):
    return ok(caller.person.get(f"/api/search?q={query}&types=file"))


def test_a_shared_directory_is_a_root_that_follows_its_owners_renames_and_moves(files, home, guest):
    alias = files.share(ACME, "editor", guest.person)
    assert alias.startswith("Acme~")
    assert guest.roots() == ["home", alias]
    ok(files.post("rename", path=ACME, new_name="Acme Ltd"))
    files.do("move", source="home/Clients", destination="home/Old")
    ok(guest.upload(alias, "reply.txt", b"thanks"), 201)
    assert guest.names(alias) == ["Drafts/", "brief.txt", "reply.txt"]
    assert (home / "Old/Acme Ltd/reply.txt").read_text() == "thanks"
    guest.do("copy", sources=[alias], destination_base="home")
    assert guest.names("home") == ["Acme Ltd/"]
    assert files.share("home/Old/acme", "viewer", guest.person) != alias
    assert files.roots() == ["home", "one", "two"]


@pytest.mark.parametrize("role", ["viewer", "commenter"])
def test_a_reader_changes_nothing(files, home, guest, role):
    alias = files.share(ACME, role, guest.person)
    assert guest.get("files/download", f"{alias}/brief.txt").getvalue() == b"the brief"
    refusals = [
        guest.upload(alias, "a"),
        guest.post("mkdir", parent_path=alias, name="a"),
        guest.post("delete", path=f"{alias}/brief.txt"),
        guest.post("move", source=f"{alias}/brief.txt", destination="home/a"),
    ]
    assert {error(each, 403) for each in refusals} == {"read_only"}


def test_nobody_leaves_a_shared_directory_or_learns_what_is_around_it(files, home, guest, owner):
    (home / "Clients/Acme/out").symlink_to("../Acme two")
    alias, beside = files.share(ACME, "owner", guest.person), files.link("home/Clients/Acme two")
    assert error(guest.get("browse", f"{alias}/.."), 403) == "path_traversal_detected"
    assert error(guest.get("browse", f"{alias}/out"), 403) == "path_outside_whitelist"
    for refusal in (
        guest.post("rename", path=alias, new_name="mine"),
        guest.post("move", source=alias, destination="home/mine"),
        guest.post("delete", path=alias, recursive=True),
    ):
        assert error(refusal, 400) == "invalid_request"
    zipped = zipfile.ZipFile(io.BytesIO(guest.get("files/download", alias).getvalue())).namelist()
    assert "Acme/brief.txt" in zipped
    found = hits(guest, "brief")
    assert sorted(each["id"] for each in found["results"]) == [
        f"{alias}/Drafts/first brief.txt",
        f"{alias}/brief.txt",
    ]
    assert found["total"] == 2
    assert hits(guest, "clients")["total"] == hits(guest, "rival")["total"] == 0
    task = guest.do("duplicate", paths=[f"{alias}/brief.txt"])
    assert "Clients" not in f"{found}{task}{zipped}{guest.person.get(f'/files/{alias}').text}"
    assert guest.person.get(beside).status_code == 404
    assert guest.person.get(files.link(f"{ACME}/brief.txt")).url == f"/files/{alias}?show=brief.txt"


def test_owners_share_directories_through_the_access_routes_but_no_single_file(files, home, viewer):
    def share(path):
        body = {"thing": files.link(path), "email": viewer.user.email, "role": "owner"}
        return files.person.post("/api/access", body)

    assert "Share its directory" in ok(share(f"{ACME}/brief.txt"), 400)["message"]
    with pytest.raises(Invalid, match="Share its directory"):
        files.share(f"{ACME}/brief.txt", "viewer", viewer)
    assert share("one").status_code == 403
    assert share(ACME).json()["grant"]["role"] == "owner"
    _, root = ok(viewer.get("/api/files/roots"))["roots"]
    assert (root["label"], root["shared_by"]) == ("Acme", files.person.user.display_name)
    files.share("home/Clients/acme", "viewer", files.person.workspace)
    marked = [each["path"] for each in ok(files.person.get("/api/files/roots"))["shared"]]
    assert sorted(marked) == [ACME, "home/Clients/acme"]
    access = viewer.get(f"/api/access?thing={files.link(f'{ACME}/brief.txt')}")
    assert (ok(access)["access"]["role"], ok(access)["access"]["shareable"]) == ("owner", False)
    assert "Clients" not in access.text + viewer.get("/api/files/roots").text


CHAIN = ["home/Clients", ACME, f"{ACME}/Drafts"]
ROLE = st.none() | st.sampled_from(Role.values)


@settings(max_examples=12)
@given(personal=st.tuples(ROLE, ROLE, ROLE), of_group=st.tuples(ROLE, ROLE, ROLE))
def test_the_highest_role_at_or_above_a_directory_counts_by_every_path(
    files, home, owner, viewer, personal, of_group
):
    with transaction.atomic():
        reader, team, aliases = Caller(viewer), group(owner.workspace, "Team", viewer), {}
        for depth, path in enumerate(CHAIN):
            for role, to in ((personal[depth], viewer), (of_group[depth], team)):
                if role:
                    aliases[depth] = files.share(path, role, to)
        assert set(reader.roots()) == {"home", *aliases.values()}
        for depth, path in enumerate(CHAIN):
            role = highest(personal[: depth + 1] + of_group[: depth + 1])
            assert role_of(viewer.user, files.link(path)) == role
            for top in (top for top in aliases if top <= depth):
                missing = f"{path.replace(CHAIN[top], aliases[top])}/missing"
                code = reader.post("delete", path=missing).json()["error"]["code"]
                assert code == ("path_not_found" if allows(role, "editor") else "read_only")
        transaction.set_rollback(True)


def test_lost_access_stops_a_queued_task(files, home, guest):
    alias = files.share(ACME, "editor", guest.person)
    task = guest.start("delete", path=f"{alias}/brief.txt")
    grant(files.link(ACME), "viewer", guest.person)
    assert guest.run(task)["status"] == "failed"
    assert (home / "Clients/Acme/brief.txt").exists()
    revoke(files.link(ACME), guest.person)
    assert error(guest.get("browse", alias), 403) == "invalid_root_alias"
    assert hits(guest, "brief")["total"] == 0


@pytest.mark.parametrize("is_due", [True, False])
def test_lost_access_stops_a_running_task_and_leaves_no_part_of_a_file(files, home, guest, is_due):
    alias, copy_bytes = files.share(ACME, "editor", guest.person), disk.copy_bytes
    task = guest.start("copy", source=f"{alias}/brief.txt", destination=f"{alias}/copy.txt")

    def revoking(*arguments):
        revoke(files.link(ACME), guest.person)
        return copy_bytes(*arguments)

    with (
        mock.patch.multiple(disk, copy_bytes=revoking, CHUNK=2),
        mock.patch.object(Lease, "is_due", return_value=is_due),
    ):
        assert guest.run(task)["status"] == "failed"
    assert sorted(each.name for each in (home / "Clients/Acme").iterdir()) == ["Drafts", "brief.txt"]


def test_a_deleted_directory_takes_its_grants_and_addresses_along(files, home, guest, owner):
    files.share(ACME, "editor", guest.person)
    inner = files.link(f"{ACME}/brief.txt")
    files.do("delete", path="home/Clients", recursive=True)
    assert not FileLink.objects.exists()
    assert not Grant.objects.filter(thing__startswith="/file/").exists()
    fill(home, {"Clients/Acme/brief.txt": "another"})
    assert (guest.roots(), owner.get(inner).status_code) == (["home"], 404)


@pytest.mark.parametrize("then", ["scan", "rename", "link"])
def test_what_another_program_puts_in_its_place_is_not_shared(files, home, guest, owner, then):
    alias, address = files.share(ACME, "editor", guest.person), files.link(ACME)
    inner = files.link(f"{ACME}/brief.txt")
    shutil.rmtree(home / "Clients/Acme")
    fill(home, {"Clients/Acme/brief.txt": "another"})
    assert error(guest.get("browse", alias), 403) == "invalid_root_alias"
    assert role_of(guest.person.user, address) is role_of(guest.person.user, inner) is None
    assert (owner.get(address).status_code, guest.person.get(inner).status_code) == (404, 404)
    if then == "scan":
        searching.scan()
    elif then == "rename":
        ok(files.post("rename", path=ACME, new_name="New"))
    else:
        assert files.link(ACME) != address
    assert guest.roots() == ["home"]
    assert not Grant.objects.filter(thing=address).exists()


def test_a_share_outlasts_edits_and_a_copy_of_the_whole_root(files, home, guest):
    alias, inner = files.share(ACME, "viewer", guest.person), files.link(f"{ACME}/brief.txt")
    (home / "Clients/Acme/brief.txt").write_text("edited in place")
    assert files.link(f"{ACME}/brief.txt") == inner
    shutil.copytree(home.rename(home.with_name("before")), home)
    shutil.rmtree(home.with_name("before"))
    assert guest.names(alias) == ["Drafts/", "brief.txt"]
    searching.scan()
    shutil.rmtree(home / "Clients/Acme")
    (home / "Clients/Acme").mkdir()
    assert guest.roots() == ["home"]


def test_a_directory_that_an_editor_takes_away_is_no_longer_shared(files, home, guest, viewer):
    alias = files.share(ACME, "editor", guest.person)
    files.share(f"{ACME}/Drafts", "viewer", viewer)
    address = files.link(f"{ACME}/Drafts")
    ok(guest.person.post("/api/favorites", {"thing": address}))
    guest.do("move", source=f"{alias}/Drafts", destination="home/Mine")
    assert "Mine" in guest.person.get("/api/favorites/all").text
    assert Caller(viewer).roots() == ["home"]
    assert guest.person.get(address).url == "/files/home?show=Mine"
    assert files.person.get(address).status_code == 404


@pytest.mark.parametrize(("role", "stays"), [("owner", True), ("editor", False)])
def test_in_another_root_a_directory_stays_shared_only_if_the_mover_may_share_there(
    files, home, guest, role, stays
):
    grant(StorageRoot.objects.get(alias="one").address, role, files.person)
    alias = files.share(ACME, "viewer", guest.person)
    files.do("move", source="home/Clients", destination="one/Clients")
    assert guest.roots() == ["home", *[alias] * stays]
    assert role_of(files.person.user, files.link("one/Clients/Acme")) == role


def test_everyone_who_can_open_a_directory_hears_of_a_change_by_their_own_path(files, home, guest, viewer):
    alias = files.share(ACME, "editor", guest.person)
    files.share("home/Clients/Acme two", "editor", viewer)
    with mock.patch.object(live.events, "publish") as publish:
        guest.do("duplicate", paths=[f"{alias}/Drafts/first brief.txt"])
    sent = [message for call in publish.call_args_list for message in call.args]
    assert {(topic, data["path"]) for topic, data in sent if data["type"] == "files"} == {
        (f"files:{guest.person.user.pk}", f"{alias}/Drafts"),
        (f"files:{files.person.user.pk}", f"{ACME}/Drafts"),
    }


def test_the_roots_cost_the_same_queries_however_many_are_shared(files, home, guest):
    counts = []
    for paths in (CHAIN[:1], CHAIN[1:]):
        for path in paths:
            files.share(path, "viewer", guest.person)
        with CaptureQueriesContext(connection) as queries:
            guest.roots()
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_deleting_an_account_says_which_shared_directories_go(files, home, guest, owner):
    files.share(ACME, "editor", guest.person)
    plan = deletion.new_plan(actor=guest.person.user, final=True)
    deletion.add_accounts(plan, User.objects.filter(pk=owner.user.pk))
    assert f"Deletes the directories that {owner.user} shares with others: “Clients/Acme”." in plan.notes
    deletion.carry_out(plan, {})
    assert guest.roots() == ["home"]
    assert not Grant.objects.filter(thing__startswith="/file/").exists()


def test_an_operator_grants_a_root_on_its_own_screen(client, owner, viewer, tmp_path):
    client.force_login(User.objects.create_superuser("operator@example.com", "operator's password"))
    form = {"alias": "media", "path": tmp_path, "grants-TOTAL_FORMS": 2, "grants-INITIAL_FORMS": 0}
    form |= {"grants-0-workspace": owner.workspace.pk, "grants-0-role": "viewer", "grants-1-role": "owner"}
    assert "Choose one person" in client.post("/admin/filetasks/storageroot/add/", form).text
    form["grants-1-user"] = owner.user.pk
    assert client.post("/admin/filetasks/storageroot/add/", form).status_code == 302
    root = StorageRoot.objects.get()
    assert [role_of(each.user, Caller(owner).link("media")) for each in (owner, viewer)] == [
        "owner",
        "viewer",
    ]
    ids = {f"grants-{at}-id": each.pk for at, each in enumerate(Grant.objects.order_by("created_at"))}
    form |= {**ids, "grants-INITIAL_FORMS": 2, "grants-0-DELETE": "on", "grants-1-role": "editor"}
    assert client.post(f"/admin/filetasks/storageroot/{root.pk}/change/", form).status_code == 302
    assert [role_of(each.user, root.address) for each in (owner, viewer)] == ["editor", None]
    client.post(f"/admin/filetasks/storageroot/{root.pk}/delete/", {"post": "yes"})
    assert (Grant.objects.count(), FileLink.objects.count(), list(orphans.problems())) == (0, 0, [])


def test_released_root_grants_keep_their_roles(transactional_db, files, viewer):
    root = StorageRoot.objects.get(alias="one")
    try:
        call_command("migrate", "filetasks", "0003", verbosity=0)
        with connection.cursor() as cursor:
            cursor.execute(
                "INSERT INTO filetasks_rootgrant (root_id, user_id, read_only) VALUES (%s, %s, %s)",
                [root.pk, viewer.user.pk, True],
            )
    finally:
        call_command("migrate", verbosity=0)
    assert [role_of(each.user, root.address) for each in (files.person, viewer)] == ["editor", "viewer"]
