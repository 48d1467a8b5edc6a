"""Whatever has an attachment's address holds it, and shows it to nobody new unless its writer could."""

import io
import zipfile

import pytest
from django.core.management import CommandError, call_command
from django.core.management.sql import emit_post_migrate_signal

from apps.attachments.models import Attachment
from apps.attachments.tasks import sweep_attachments
from apps.core.roles import Role
from apps.projects.models import Project
from tests.support.backups import backup, restore
from tests.support.documents import PNG, doc, link, node, p, text
from tests.support.imports import imported
from tests.support.lists import Table
from tests.support.people import Person, ok
from tests.support.zips import zipped

FORMER = "https://old.example.org"


def can_read(person, url):
    response = person.get(url)
    return response.status_code == 200 and response.getvalue() == PNG


def erase(person, page):
    ok(person.delete(f"/api/pages/{page}?permanent=true"))
    sweep_attachments.delay()


def verified():
    printed = io.StringIO()
    try:
        call_command("verify", stdout=printed)
    except CommandError:
        return printed.getvalue()
    return "sound"


def in_old_version(person, url):
    page = person.page(content=doc(url))
    ok(person.post(f"/api/pages/{page}/versions"))
    ok(person.patch(f"/api/pages/{page}", {"content": doc("Gone")}))


def in_old_revision(person, url):
    address = f"/api/documents/{person.project().document('One', 'First')['id']}"
    for content in (f"![a]({url})", "Gone"):
        ok(person.patch(address, {"content": content}))


def in_a_copy(person, url):
    page = person.page(content=doc(url))
    ok(person.post(f"/api/pages/{page}/duplicate"))
    ok(person.delete(f"/api/pages/{page}?permanent=true"))


def in_changed_cell(person, url):
    table = Table(person, rows=[{"name": "a"}])
    ok(person.put(f"{table.url}/data/{table.rows()[0]['id']}", {"data": {"name": url}}))


PLACES = {
    "picture": lambda person, url: person.page(content=doc(node("imageBlock", src=url))),
    "link with a query": lambda person, url: person.page(content=doc(p(text("a", link(f"{url}?v=2#p"))))),
    "cover": lambda person, url: person.page(cover=url),
    "property": lambda person, url: ok(
        person.patch(f"/api/pages/{person.page()}/properties", {"properties": {"a": [url]}})
    ),
    "comment": lambda person, url: person.comment(person.page(), f"See {url}."),
    "document": lambda person, url: person.project().document("One", f"![a]({url})"),
    "imported document": lambda person, url: ok(person.project().upload(zipped({"a.md": f"![a]({url})"}))),
    "imported page": lambda person, url: imported(person, {"a.md": f"![a]({url})"}),
    "cell": lambda person, url: Table(person, rows=[{"name": url}]),
    "changed cell": in_changed_cell,
    "description": lambda person, url: Table(person, description=url),
    "old version": in_old_version,
    "old revision": in_old_revision,
    "copy": in_a_copy,
}
each_place = pytest.mark.parametrize("paste", PLACES.values(), ids=PLACES)


@pytest.fixture
def first(owner):
    return owner.page("First")


@pytest.fixture
def url(owner, first):
    return owner.attach(first)


def test_a_page_made_from_anothers_export_keeps_its_picture(owner, anonymous, first, url):
    markdown = owner.get(f"/api/pages/{first}/export").text
    body = {"workspace_id": owner.workspace.pk, "title": "Second", "markdown": markdown}
    second = ok(owner.key.post("/api/v1/pages", body), 201)["page"]["id"]

    erase(owner, first)

    assert can_read(owner, url)
    assert verified() == "sound"
    shown = ok(anonymous.get(f"/api/public/{owner.share(second)}"))["page"]["content"]["content"][1]
    assert can_read(anonymous, shown["attrs"]["src"])
    assert "data:image/png" in owner.get(f"/api/pages/{second}/export?format=html").text
    archive = zipfile.ZipFile(io.BytesIO(owner.get(f"/api/pages/{second}/export/zip").getvalue()))
    assert archive.read("_attachments/picture.png") == PNG
    assert b"(./_attachments/picture.png)" in archive.read("Second.md")
    erase(owner, second)
    assert not Attachment.objects.exists()


@each_place
def test_an_address_holds_for_its_writer_and_gives_a_stranger_nothing(owner, outsider, first, url, paste):
    paste(outsider, FORMER + url)
    paste(owner, FORMER + url)
    restore(outsider, backup(outsider))

    erase(owner, first)

    assert (can_read(owner, url), can_read(outsider, url)) == (True, False)
    heir = Person("heir")
    restore(heir, backup(owner))
    sweep_attachments.delay()
    (copy,) = Attachment.objects.exclude(pk=url.rpartition("/")[2])
    assert (can_read(heir, copy.url), can_read(heir, url), can_read(owner, copy.url)) == (True, False, False)


def test_an_address_under_a_share_link_outlives_the_link(owner, outsider, anonymous, first, url):
    shared = ok(anonymous.get(f"/api/public/{owner.share(first)}"))["page"]["content"]
    address = shared["content"][0]["attrs"]["src"]
    owner.page(content=shared), outsider.page(content=shared)

    erase(owner, first)

    assert [can_read(each, address) for each in (owner, outsider, anonymous)] == [True, False, False]


def test_editing_a_document_does_not_vouch_for_an_address_that_another_member_pasted(
    owner, outsider, project, url
):
    document = project.add(outsider, Role.EDITOR).document("One", f"![a]({url})")["id"]
    ok(owner.patch(f"/api/documents/{document}", {"content": f"![a]({url}) Nice."}))
    assert not can_read(outsider, url)

    project.document("Two", f"![a]({url})")
    assert can_read(outsider, url)
    assert sorted(zipfile.ZipFile(io.BytesIO(project.export())).namelist())[1:] == ["One.md", "Two.md"]


def test_a_list_holds_until_it_is_deleted_and_through_a_restore(owner, first, url):
    table = Table(owner, rows=[{"name": url}])
    erase(owner, first)
    restore(owner, backup(owner))
    ok(owner.delete(table.url))
    sweep_attachments.delay()
    assert (can_read(owner, url), Attachment.objects.count()) == (True, 1)

    ok(owner.delete(f"{table.url}?permanent=true"))
    sweep_attachments.delay()
    assert not Attachment.objects.exists()


def as_an_earlier_release_stored_it(first):
    """It linked only the page that a file was uploaded to."""
    for relation in Attachment._meta.get_fields(include_hidden=True):
        if relation.one_to_many:
            links = relation.related_model.objects.all()
            (links.exclude(page=first) if hasattr(relation.related_model, "page") else links).delete()
    Attachment.objects.update(surveyed=False)


def upgrade():
    emit_post_migrate_signal(0, False, "default")


def test_an_upgrade_finds_every_address_that_has_no_link(owner, outsider, teammate, first):
    urls = {name: ok(owner.upload(first))["attachment"]["url"] for name in PLACES}
    for name, paste in PLACES.items():
        for person in (owner, outsider):
            paste(person, FORMER + urls[name])
            Project.objects.filter(name="Novel").update(name=name)
    as_an_earlier_release_stored_it(first)

    upgrade()
    erase(owner, first)

    assert [name for name, url in urls.items() if not can_read(owner, url) or can_read(outsider, url)] == []
    assert can_read(Person("newcomer", joins=owner.workspace, role=Role.VIEWER), urls["picture"])
    assert not can_read(teammate, urls["cell"])


def test_an_upgrade_shows_nothing_to_a_visitor_or_a_member_who_planted_an_address(
    owner, outsider, anonymous, project, first, url
):
    shared = owner.page()
    share = owner.share(shared, allowEditing=True)
    ok(anonymous.patch(f"/api/public/{share}", {"content": doc(node("imageBlock", src=url))}))
    project.add(outsider, Role.EDITOR).document("One", f"![a]({url})")
    as_an_earlier_release_stored_it(first)

    upgrade()
    erase(owner, first)

    assert (can_read(owner, url), can_read(outsider, url)) == (True, False)
    assert not can_read(anonymous, url.replace("/api", f"/share/{share}"))


def test_a_backup_without_the_link_is_restored_with_it(owner, first, url):
    second = owner.page(content=doc(node("imageBlock", src=FORMER + url)))
    file = backup(owner)
    file["data"]["pageAttachments"] = [
        row for row in file["data"]["pageAttachments"] if row["pageId"] != second
    ]

    restore(owner, file)
    erase(owner, first)

    assert can_read(owner, url)


def test_verify_names_each_text_whose_attachment_has_gone(owner, project, settings, first, url):
    erase(owner, first)
    owner.page(content=doc(node("imageBlock", src=f"https://another.example.org{url}")))
    assert verified() == "sound"

    page = owner.page(content=doc(node("imageBlock", src=settings.PUBLIC_URL + url)))
    comment = owner.comment(owner.page(), f"See\n{url}")["comments"][0]["id"]
    document, table = project.document("One", f"![a]({url})")["id"], Table(owner, rows=[{"name": url}])

    printed = verified()
    assert "Addresses of attachments: 4 wrong" in printed
    assert all(each in printed for each in (page, comment, document, table.id))
