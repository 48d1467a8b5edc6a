import io
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.core.management import call_command
from django.utils import timezone

from apps.attachments.models import Attachment
from apps.attachments.tasks import sweep_attachments
from apps.comments.models import Thread
from apps.core.events.rights import lapsed
from apps.documents.models import Document, Revision
from apps.documents.services import removing, restoring
from apps.projects import live
from apps.projects.models import Project, Tree
from apps.things.access import facts_of
from apps.trash.models import Item
from tests.support import people
from tests.support.backups import backup, restore
from tests.support.documents import PNG
from tests.support.people import Person, count_queries, ok
from tests.support.trash import bring_back, empty_trash, purge, trash_of, undo
from tests.support.zips import zipped


@pytest.fixture
def project(owner):
    yield owner.project()
    call_command("verify", stdout=io.StringIO())


def gone(response):
    assert response.status_code == 204, response.content
    return response


def delete(project, path, number=1):
    uuid = project.paths(f"?version={number}")[path]
    return gone(project.person.key.delete(f"{project.versioned}/versions/{number}/files/{uuid}"))


def delete_draft(project, number):
    return gone(project.person.delete(f"{project.url}/versions/{number}"))


def write(project, path, content, number=1, **more):
    url = f"/api/documents/{project.paths(f'?version={number}')[path]}?version={number}"
    ok(project.person.patch(url, {"content": content, **more}))


def history(project, path, number=1):
    url, query = f"/api/documents/{project.paths(f'?version={number}')[path]}/revisions", f"?version={number}"
    revisions = ok(project.person.get(url + query))["revisions"]
    return [ok(project.person.get(f"{url}/{each['id']}{query}"))["content"] for each in revisions]


def found(person, word):
    return word.title() in person.get(f"/search?q={word}").text.partition('class="hits"')[2]


def test_a_document_leaves_everything_and_returns_with_its_id_and_history(owner, project):
    document = project.document("Part/Heron", "first")["id"]
    write(project, "Part/Heron", "second")
    assert found(owner, "heron")
    ok(owner.post("/api/threads", {"thing": f"/document/{document}", "body": "Tighten this"}))
    threads = f"/api/threads?thing=/document/{document}"
    deleted = gone(owner.delete(f"/api/documents/{document}"))
    item = trash_of(owner)["Heron"]
    assert (item["type"], item["place"]) == ("document", ["Novel", "Part"])
    assert owner.get(f"/api/documents/{document}").status_code == 404
    assert not found(owner, "heron")
    assert "second" not in owner.get(f"{project.url}/compile").text
    assert ok(owner.get(f"{project.url}/tree"))["folders"][0]["word_count"] == 0
    assert owner.get(threads).status_code == 404
    assert undo(owner, deleted)["note"] == ""
    assert "Tighten this" in owner.get(threads).text
    assert project.paths()["Part/Heron"] == document
    assert history(project, "Part/Heron") == ["second", "first"]
    assert found(owner, "heron")
    assert Tree.objects.count() == 1


def test_the_name_is_free_meanwhile_and_what_returns_takes_another(owner, project):
    project.document("Part/One", "old")
    delete(project, "Part/")
    assert trash_of(owner)["Part"]["contents"] == "1 document"
    project.document("Part/One", "new")
    assert bring_back(owner, "Part")["note"] == "“Part” is restored as “Part (restored)”"
    assert project.texts() == {"Part/One": "new", "Part (restored)/One": "old"}


def test_what_was_in_a_folder_that_has_gone_returns_to_the_nearest_one_left(owner, project):
    project.document("Book/Part/One")
    delete(project, "Book/Part/One")
    gone(owner.delete(f"/api/folders/{project.paths()['Book/Part/']}"))
    assert "in “Book”" in bring_back(owner, "One")["note"]
    assert set(project.paths()) == {"Book/", "Book/One"}


def test_a_folder_that_would_now_be_too_deep_returns_higher_up(owner, project, settings):
    settings.MAX_TREE_DEPTH = 3
    project.document("a/b/c/One")
    delete(project, "a/b/")
    ok(owner.patch(f"/api/folders/{project.paths()['a/']}", {"folder_id": project.folder("top")["id"]}))
    bring_back(owner, "b")
    assert list(project.texts()) == ["top/b/c/One"]


@pytest.mark.parametrize("shared", [True, False])
def test_what_was_in_a_draft_that_has_gone_returns_to_the_latest_with_history_and_pictures(
    owner, project, shared
):
    if shared:
        project.document("One", "other")
    project.branch()
    files = {"One.md": "![](map.png)", "map.png": PNG, "unused.png": PNG}
    ok(owner.client.post(f"/api/import?project_id={project.id}", {"files": io.BytesIO(zipped(files))}))
    write(project, "One", "![](map.png) more", 2)
    before = history(project, "One", 2)
    delete(project, "One", 2)
    delete_draft(project, 2)
    purge(owner, "Draft 2")
    Attachment.objects.update(created_at=timezone.now() - timedelta(days=99))
    sweep_attachments()
    restored = bring_back(owner, "One")
    assert "in Draft 1, because Draft 2 has been deleted" in restored["note"]
    assert history(project, restored["title"]) == before
    assert (
        "/api/attachments/"
        in ok(owner.get(f"/api/documents/{project.paths()[restored['title']]}/preview"))["html"]
    )
    assert b"unused.png" not in project.export()
    if shared:
        assert history(project, "One") == ["other"]


def test_a_draft_returns_under_its_number_though_another_was_typed_in_meanwhile(owner, project):
    project.document("One")
    write(project, "One", "typed", autosave=True)
    project.branch(tag="Bold")
    project.document("Heron")
    deleted = delete_draft(project, 2)
    write(project, "One", "typed on", autosave=True)
    assert not found(owner, "heron")
    assert undo(owner, deleted)["title"] == "Draft 2: Bold"
    assert project.texts("?version=2") == {"Heron": "", "One": "typed"}
    assert found(owner, "heron")


def test_what_an_import_replaced_returns_as_a_new_draft_and_both_have_the_history(owner, project):
    project.document("One", "first")
    write(project, "One", "second")
    project.document("Heron", "kept")
    replaced = project.upload(zipped({"One.md": "imported"}), route="import/replace")
    assert "replaced" not in ok(replaced)
    assert not found(owner, "heron")
    assert undo(owner, replaced)["note"] == "It is restored as Draft 2"
    assert project.texts() == {"Heron": "kept", "One": "second"}
    assert history(project, "One", 2) == ["second", "first"]
    assert history(project, "One", 1) == ["imported", "second", "first"]
    assert found(owner, "heron")


def test_a_trashed_project_is_nowhere_keeps_its_grants_and_frees_its_name(owner, teammate, outsider, project):
    document = project.document("Heron", "text")["id"]
    project.document("Two")
    delete(project, "Two")
    theirs = project.add(teammate, "editor")
    ok(owner.patch(project.url, {"visibility": "public"}))
    link = ok(owner.post("/api/shares", {"thing": f"/project/{project.id}"}))["share"]["url"]
    assert owner.delete(project.url).status_code == 409
    deleted = gone(owner.delete(f"{project.url}?trash=true"))
    file = f"{project.versioned}/versions/1/files/{document}"
    urls = [project.url, f"/project/{project.id}", f"/api/documents/{document}", f"/document/{document}"]
    urls += [f"/api/events?project_id={project.id}", f"/api/access?thing=/project/{project.id}", link]
    for person in (owner, teammate, outsider):
        assert {person.get(url).status_code for url in urls} == {person.key.get(file).status_code} == {404}
        assert (ok(person.get("/api/projects")), found(person, "heron")) == ([], False)
    assert trash_of(outsider) == {}
    assert teammate.post(f"/api/trash/{deleted['X-Trash-Id']}/undo").status_code == 403
    refusal = teammate.post(f"/api/trash/{trash_of(teammate)['Two']['id']}/restore")
    assert "Restore the project first" in ok(refusal, 409)["message"]
    owner.project("Novel")
    assert undo(owner, deleted)["title"] == "Novel (restored)"
    assert (theirs.texts(), found(teammate, "heron")) == ({"Heron": "text"}, True)
    assert "Heron" in outsider.get(link).text


def test_an_open_stream_ends_when_its_project_goes_to_the_trash(owner, project):
    stream = SimpleNamespace(topics=[], rights=[])
    live.follow(SimpleNamespace(user=owner.user, query_params={"project_id": project.id}), stream)
    assert not lapsed(set(stream.rights))
    gone(owner.delete(project.url))
    assert lapsed(set(stream.rights))


def test_an_address_is_forgotten_only_when_its_last_copy_goes_for_good(owner, project):
    address = f"/document/{project.document('One')['id']}"
    ok(owner.post("/api/threads", {"thing": address, "body": "Tighten this"}))
    project.branch()
    delete(project, "One", 1)
    delete_draft(project, 2)
    purge(owner, "One")
    assert (list(facts_of([address])), Thread.objects.count()) == ([address], 1)
    purge(owner, "Draft 2")
    assert (facts_of([address]), Thread.objects.count(), Revision.objects.count()) == ({}, 0, 0)


def test_purging_a_project_takes_its_own_trash_along(owner, project):
    for name in ("One", "Two"):
        project.document(name)
    delete(project, "One")
    gone(owner.delete(f"{project.url}?trash=true"))
    purge(owner, "Novel")
    assert [model.objects.count() for model in (Project, Document, Revision, Item)] == [0, 0, 0, 0]


def test_a_large_tree_is_cleared_after_the_lock_is_let_go(
    owner, project, monkeypatch, django_capture_on_commit_callbacks
):
    monkeypatch.setattr(removing, "BATCH", 1)
    for name in ("Part/One", "Part/Two"):
        project.document(name)
    delete(project, "Part/")
    with django_capture_on_commit_callbacks(execute=True):
        empty_trash(owner)
        assert Document.objects.count() == 2
    assert (Revision.objects.count(), Tree.objects.count()) == (0, 1)


def test_a_large_folder_is_indexed_after_the_lock_as_it_is_by_then(
    owner, project, monkeypatch, django_capture_on_commit_callbacks
):
    monkeypatch.setattr(restoring, "INDEXED_AT_ONCE", 1)
    for name in ("Heron", "Egret", "Stork"):
        project.document(f"Part/{name}")
    deleted = delete(project, "Part/")
    with django_capture_on_commit_callbacks(execute=True):
        undo(owner, deleted)
        assert sum(found(owner, word) for word in ("heron", "egret", "stork")) == 1
        delete(project, "Part/Stork")
    assert [found(owner, word) for word in ("heron", "egret", "stork")] == [True, True, False]


def test_tidying_leaves_the_trash_and_its_history_alone(owner, project):
    project.document("One", "word " * 50)
    for number in range(4):
        write(project, "One", "word " * (51 + number))
    before = history(project, "One")
    delete(project, "One")
    for model in (Tree, Revision):
        model.objects.update(created_at=timezone.now() - timedelta(days=800))
    removing.tidy()
    bring_back(owner, "One")
    assert history(project, "One") == before
    removing.tidy()
    assert len(history(project, "One")) < len(before)


def test_the_trash_is_in_a_backup_and_comes_back_from_it(owner, project):
    project.document("Part/One", "first")
    write(project, "Part/One", "second")
    project.branch()
    delete_draft(project, 2)
    delete(project, "Part/One")
    ok(owner.patch(f"/api/folders/{project.paths()['Part/']}", {"name": "Renamed"}))
    gone(owner.delete(f"{project.url}?trash=true"))
    gone(owner.delete(owner.project("Novel").url))
    owner.project("Novel")
    file = backup(owner)
    restore(owner, file)
    again = backup(owner)
    for name in ("trashItems", "trashedTrees"):
        assert again["data"][name] == file["data"][name]
    other = Person("other")
    restore(other, file)
    items = ok(other.get("/api/trash"))["items"]
    assert [(item["type"], item["trashedBy"]["id"]) for item in items] == [
        (type, other.user.pk) for type in ("project", "project", "document", "draft")
    ]
    urls = [ok(other.post(f"/api/trash/{item['id']}/restore"))["restored"]["url"] for item in items[1:]]
    copy = people.Project(other, urls[0].rpartition("/")[2])
    assert history(copy, "Renamed/One") == history(copy, "Part/One", 2) == ["second", "first"]


def test_an_account_is_deleted_with_its_trash_and_a_shared_project_passes_on_in_it(client, outsider):
    leaver = Person("leaver")
    shared, own = leaver.project("Shared"), leaver.project("Own")
    shared.add(outsider, "owner")
    for each in (shared, own):
        each.document("One")
        delete(each, "One")
        gone(leaver.delete(each.url))
    operator = type(leaver.user).objects.create_superuser("operator@example.com", "operator's password")
    client.force_login(operator)
    client.post(f"/admin/accounts/user/{leaver.user.pk}/delete/", {"post": "yes"})
    assert sorted(Item.objects.values_list("title", "trashed_by")) == [("One", None), ("Shared", None)]
    for title in ("Shared", "One"):
        chosen = {"action": "restore", "_selected_action": [Item.objects.get(title=title).pk]}
        client.post("/admin/trash/item/", chosen)
    assert list(people.Project(outsider, shared.id).paths()) == ["One"]


def test_the_list_costs_the_same_queries_with_more_projects(owner):
    counts = []
    for names in ("a", "bcd"):
        for name in names:
            project = owner.project(name)
            project.document("Part/One")
            delete(project, "Part/One")
            delete(project, "Part/")
        counts.append(count_queries(lambda: owner.get("/api/trash")))
    assert counts[0] == counts[1]
