"""The page that is a row's body."""

import io

import pytest
from django.core.management import CommandError, call_command

from apps.accounts.models import User
from apps.pages.models import Inheritance, Page, PageVersion
from apps.search.models import Entry
from apps.workspaces.models import Workspace
from tests.support.access import grant, revoke
from tests.support.backups import backup, restore, row_of
from tests.support.coediting import Copy
from tests.support.documents import doc, node, p
from tests.support.lists import Table, column
from tests.support.people import at_once, count_queries, declined, ok, refused
from tests.support.searching import found, titles
from tests.support.trash import bring_back, purge, trash_of, undo


class Body:
    """The first row of a new list, with a page."""

    def __init__(self, person, text="Sharpen it before Nantucket"):
        self.table = Table(person, column("name"), column("note"), rows=[{"name": "Harpoon"}], title="Stores")
        self.list, self.row_id = f"/list/{self.table.id}", self.table.rows()[0]["id"]
        self.row = f"{self.table.url}/data/{self.row_id}"
        self.id = ok(person.post(f"{self.row}/page"))["page"]["id"]
        self.url = f"/api/pages/{self.id}"
        ok(person.patch(self.url, {"content": doc(text)}))


@pytest.fixture
def body(owner):
    return Body(owner)


def verify(*options):
    call_command("verify", *options, stdout=io.StringIO())


def test_it_is_made_once_and_the_row_then_names_it(owner, body):
    ok(body.table.add({"name": "Rope"}), 201)
    again = ok(owner.key.post(f"{body.row}/page"))["page"]
    assert (again["id"], again["title"], again["workspaceId"]) == (body.id, "Harpoon", "")
    assert again["content"] == doc("Sharpen it before Nantucket")
    assert [row.get("pageId") for row in body.table.rows()] == [body.id, None]
    verify()


def test_naming_the_pages_takes_the_same_queries_for_more_rows(owner, body):
    few = count_queries(lambda: owner.get(f"{body.table.url}/data"))
    for name in "abc":
        row = ok(body.table.add({"name": name}), 201)["data"]
        ok(owner.post(f"{body.table.url}/data/{row['id']}/page"))
    assert count_queries(lambda: owner.get(f"{body.table.url}/data")) == few


def test_two_who_ask_at_once_get_the_same_page(transactional_db, owner, teammate):
    table = Table(owner, rows=[{"name": "Harpoon"}])
    grant(f"/list/{table.id}", "editor", teammate)
    url = f"{table.url}/data/{table.rows()[0]['id']}/page"
    replies = at_once(lambda: owner.post(url), lambda: teammate.post(url))
    assert {ok(each)["page"]["id"] for each in replies} == {Page.objects.get().pk}


def test_a_reader_gets_the_page_that_is_there_but_makes_none(body, outsider):
    grant(body.list, "commenter", outsider)
    assert ok(outsider.post(f"{body.row}/page"))["page"]["id"] == body.id
    other = ok(body.table.add({"name": "Rope"}), 201)["data"]["id"]
    assert "not change it" in declined(outsider.post(f"{body.table.url}/data/{other}/page"), 403)


@pytest.mark.parametrize("role", ["viewer", "commenter", "editor", "owner"])
def test_it_has_the_lists_access_and_none_from_a_workspace(body, teammate, outsider, role):
    grant(body.list, role, outsider)
    assert ok(outsider.get(f"/api/access?thing=/page/{body.id}"))["access"]["role"] == role
    assert titles(outsider, "nantucket") == ["Harpoon"]
    written = outsider.patch(body.url, {"content": doc("Nantucket is behind us")})
    assert written.status_code == (200 if role in ("editor", "owner") else 403)
    revoke(body.list, outsider)
    for person in (teammate, outsider):
        assert (person.get(body.url).status_code, titles(person, "nantucket")) == (404, [])


def test_its_maker_has_no_more_than_their_role_on_the_list(owner, teammate):
    table = Table(owner, rows=[{"name": "Harpoon"}])
    grant(f"/list/{table.id}", "editor", teammate)
    page = ok(teammate.post(f"{table.url}/data/{table.rows()[0]['id']}/page"))["page"]["id"]
    assert ok(teammate.get(f"/api/access?thing=/page/{page}"))["access"]["role"] == "editor"


def test_it_is_in_no_tree_and_leads_to_its_row(owner, body):
    assert owner.titles() == owner.titles("parent_id=null") == []
    assert b"Harpoon" not in owner.get("/api/workspace/export").getvalue()
    [hit] = found(owner, "nantucket")
    assert (hit["type"], hit["place"], hit["row_id"]) == ("page", ["Stores"], body.row_id)
    assert owner.get(f"{hit['url']}?find=it")["Location"] == f"{body.list}?find=it&row={body.row_id}"


def test_its_title_follows_the_rows_cells_and_the_lists_columns(owner, body):
    mention = owner.page(content=doc(p(node("pageMention", pageId=body.id, pageTitle="Harpoon"))))
    ok(owner.patch(body.row, {"data": {"name": "Lance", "note": "Spare"}}))
    assert titles(owner, "nantucket") == ["Lance"]
    assert "Lance" in owner.get(f"/page/{mention}").text
    ok(body.table.reshape(column("note"), column("name")))
    assert owner.read(body.id)["title"] == "Spare"
    verify()


def test_an_old_version_brings_back_its_text_but_not_its_title(owner, body):
    version = ok(owner.post(f"{body.url}/versions"))["version"]["id"]
    ok(owner.patch(body.url, {"content": doc("Blunt")}))
    ok(owner.patch(body.row, {"data": {"name": "Lance"}}))
    ok(owner.post(f"{body.url}/versions/{version}/restore"))
    page = owner.read(body.id)
    assert (page["title"], page["content"]) == ("Lance", doc("Sharpen it before Nantucket"))
    assert "Stores" in owner.get(f"/page/{body.id}/history").text


def test_what_a_page_in_a_tree_can_do_is_refused_by_name(owner, body):
    other, address = owner.page(), f"/page/{body.id}"
    for method, url, sent in [
        ("POST", "/api/pages/move", {"pageId": body.id, "newParentId": other}),
        ("GET", f"{body.url}/move", None),
        ("POST", "/api/pages/reorder", {"pageIds": [body.id]}),
        ("POST", "/api/pages", {"parentId": body.id}),
        ("POST", f"{body.url}/duplicate", {}),
        ("POST", f"{body.url}/share", {}),
        ("POST", f"{body.url}/tags", {"tagId": owner.tag()}),
        ("POST", f"{body.url}/restore", None),
        ("DELETE", body.url, None),
        ("DELETE", f"{body.url}?permanent=true", None),
        ("PATCH", f"{body.url}/properties", {"properties": {"a": 1}}),
        *(("PATCH", body.url, each) for each in ({"title": "X"}, {"parentId": other}, {"isTemplate": True})),
    ]:
        assert "list's row" in refused(owner.send(method, url, sent), 400), url
    assert body.list in refused(owner.patch("/api/access", {"thing": address, "inherits": False}), 400)
    shared = {"thing": address, "role": "viewer", "workspaceId": owner.workspace.pk}
    assert body.list in refused(owner.post("/api/access", shared), 400)
    assert owner.post("/api/pages/move", {"pageId": other, "newParentId": body.id}).status_code == 404
    assert ok(owner.patch(body.url, owner.read(body.id)))["page"]["title"] == "Harpoon"


@pytest.mark.parametrize("what", ["Harpoon", "Stores"])
def test_it_follows_its_row_or_list_into_the_trash_back_and_away(owner, body, what):
    url = body.row if what == "Harpoon" else body.table.url
    ok(owner.post(f"{body.url}/versions"))
    owner.comment(body.id, "How sharp?")
    deleted = owner.delete(url)
    assert (owner.get(body.url).status_code, titles(owner, "nantucket")) == (404, [])
    assert (list(trash_of(owner)), owner.titles("trash=true")) == ([what], [])
    verify()
    undo(owner, deleted)
    assert titles(owner, "nantucket") == titles(owner, "how sharp") == ["Harpoon"]
    ok(owner.delete(url))
    purge(owner, what)
    assert (Page.objects.count(), PageVersion.objects.count()) == (0, 0)
    assert not Entry.objects.filter(key=body.id).exists()
    verify()


def test_a_row_that_was_trashed_before_its_list_keeps_its_page_in_the_trash(owner, body):
    ok(owner.delete(body.row))
    ok(owner.delete(body.table.url))
    bring_back(owner, "Stores")
    assert owner.get(body.url).status_code == 404
    bring_back(owner, "Harpoon")
    assert owner.read(body.id)["deletedAt"] is None


def test_a_row_that_moves_to_another_list_under_its_id_leaves_its_page_behind(owner, body):
    ok(owner.delete(body.row))
    other = Table(owner)
    ok(owner.patch(f"{other.url}/data", {"rows": [{"id": body.row_id, "data": {"name": "Moved"}}]}))
    assert "pageId" not in other.rows()[0]
    bring_back(owner, "Harpoon")
    assert body.table.rows()[0]["pageId"] == body.id
    verify()


def test_its_attachments_are_for_the_lists_readers(owner, body, teammate, outsider):
    url = owner.attach(body.id)
    grant(body.list, "viewer", outsider)
    assert (outsider.get(url).status_code, teammate.get(url).status_code) == (200, 404)


def test_verify_finds_and_repairs_what_derives_from_the_row(owner, body):
    Inheritance.objects.all().delete()
    Page.objects.update(title="Wrong")
    with pytest.raises((CommandError, SystemExit)):
        verify()
    verify("--repair")
    assert owner.read(body.id)["title"] == "Harpoon"


def test_a_backup_brings_it_back_with_its_history_and_files(owner, body):
    picture = owner.attach(body.id)
    binned = Body(owner, "In the hold")
    ok(owner.delete(binned.row))
    file = backup(owner)
    ok(owner.patch(body.url, {"content": doc("Later")}))
    later = Body(owner)
    restore(owner, file)
    assert owner.read(body.id)["content"] == doc(node("imageBlock", src=picture))
    assert (owner.get(picture).status_code, owner.get(later.url).status_code) == (200, 404)
    assert "Nantucket" in str(list(PageVersion.objects.values_list("content")))
    verify()
    bring_back(owner, "Harpoon")
    assert owner.read(binned.id)["content"] == doc("In the hold")


def test_a_restore_by_someone_else_gives_them_a_copy_and_nothing_of_the_original(owner, body, outsider):
    restore(outsider, backup(owner))
    [copy] = ok(outsider.get("/api/lists"))["lists"]
    page_id = Table(outsider, id=copy["id"]).rows()[0]["pageId"]
    assert outsider.read(page_id)["content"] == owner.read(body.id)["content"]
    assert (outsider.get(body.url).status_code, owner.get(f"/api/pages/{page_id}").status_code) == (404, 404)
    assert titles(outsider, "nantucket") == ["Harpoon"]
    verify()


def test_a_restore_leaves_alone_the_pages_of_a_shared_list(owner, body, teammate):
    grant(body.list, "editor", teammate)
    file = backup(owner)
    assert backup(teammate)["data"]["pages"] == []
    ok(teammate.patch(body.url, {"content": doc("Theirs")}))
    restore(owner, file)
    assert teammate.read(body.id)["content"] == doc("Theirs")
    assert (titles(owner, "nantucket"), titles(teammate, "nantucket")) == (["Harpoon"], [])
    verify()


def test_a_file_cannot_hang_a_page_on_the_wrong_row(owner, body, outsider):
    theirs, second = Body(outsider), Body(owner)
    unused = ok(second.table.add({"name": "Rope"}), 201)["data"]["id"]
    for change, reason in [
        ({"rowAddress": f"/row/{theirs.row_id}"}, "not in the file"),
        ({"rowAddress": f"/row/{second.row_id}"}, "same row"),
        ({"rowAddress": f"/row/{unused}"}, "another list's row"),
        ({"workspaceId": owner.workspace.pk}, "neither a workspace"),
        ({"rowAddress": None, "rowListId": None}, "workspaceId"),
    ]:
        file = backup(owner)
        row_of(file, "pages", id=body.id).update(change)
        assert reason in refused(owner.post("/api/restore", file), 400)
    assert owner.read(body.id)["title"] == "Harpoon"


def test_two_editors_write_in_it_together_and_leave_its_title_alone(owner, outsider):
    table = Table(owner, rows=[{"name": "Harpoon"}])
    grant(f"/list/{table.id}", "editor", outsider)
    page = ok(owner.post(f"{table.url}/data/{table.rows()[0]['id']}/page"))["page"]["id"]
    first, second = (
        Copy(lambda sent, person=person: ok(person.post(f"/api/pages/{page}/sync", sent)))
        for person in (owner, outsider)
    )
    first.sync(update=first.write("Sharp"))
    second.sync()
    second.sync(update=second.write("Sharp", "Heavy"))
    stored = owner.read(page)
    assert (stored["title"], stored["content"]) == ("Harpoon", doc("Sharp", "Heavy"))


def test_it_outlasts_its_maker_and_their_workspace_and_passes_on_with_its_list(client, owner, outsider):
    body = Body(owner)
    picture = ok(owner.upload(body.id))["attachment"]["url"]
    grant(body.list, "owner", outsider)
    client.force_login(User.objects.create_superuser("operator@example.com"))
    assert client.post(f"/admin/accounts/user/{owner.user.pk}/delete/", {"post": "yes"}).status_code == 302
    assert not Workspace.objects.filter(pk=owner.workspace.pk).exists()
    assert (titles(outsider, "nantucket"), outsider.get(picture).status_code) == (["Harpoon"], 200)
    assert [page["id"] for page in backup(outsider)["data"]["pages"]] == [body.id]
    assert client.post(f"/admin/accounts/user/{outsider.user.pk}/delete/", {"post": "yes"}).status_code == 302
    assert not Page.objects.exists()
    verify()


def test_it_stays_when_its_maker_leaves_the_workspace_that_the_list_is_shared_with(owner, teammate):
    table = Table(owner, rows=[{"name": "Harpoon"}])
    grant(f"/list/{table.id}", "editor", owner.workspace)
    page = ok(teammate.post(f"{table.url}/data/{table.rows()[0]['id']}/page"))["page"]["id"]
    ok(teammate.delete(f"/api/workspaces/{owner.workspace.pk}/members/{teammate.user.pk}"))
    assert (owner.read(page)["title"], teammate.get(f"/api/pages/{page}").status_code) == ("Harpoon", 404)
    verify()


def test_a_rows_neighbours_are_those_of_the_query(owner):
    table = Table(owner, rows=[{"name": name} for name in "cabd"])
    ids = {row["rowData"]["name"]: row["id"] for row in table.rows()}

    def around(name, query=""):
        return ok(owner.get(f"{table.url}/data/{ids[name]}/neighbours?{query}"))["neighbours"]

    assert around("a") == {"previous": ids["c"], "next": ids["b"]}
    assert around("a", "sort=name&name.ne=b") == {"previous": None, "next": ids["c"]}
    assert around("b", "name.ne=b") is None
