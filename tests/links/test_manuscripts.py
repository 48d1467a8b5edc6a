import re

from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.documents import PNG
from tests.support.people import SECRET, ok


def attach(project, name, content=PNG):
    reply = project.person.client.post(
        f"{project.url}/attachments", {"file": SimpleUploadedFile(name, content)}
    )
    return ok(reply, 201)


def text_at(visitor, link):
    return visitor.get(link).text.partition("<main")[2]


def test_visitors_read_the_highest_draft_and_nothing_around_it(owner, anonymous, publish, project):
    first = project.document("1 Dawn", "An early try")["id"]
    project.branch()
    page = owner.page(SECRET)
    text = (
        f"---\nnote: {SECRET}\n---\nIt was dawn. <!-- {SECRET} --><script>alert(1)</script>\n\n"
        f"[[2 Dusk]] [[facts]] [a page](/page/{page}) [in full]({settings.PUBLIC_URL}/page/{page}) "
        "[the web](https://example.com/)"
    )
    ok(owner.patch(f"/api/documents/{first}", {"content": text}))
    second = project.document("2 Dusk", "It was dusk.")["id"]
    facts = {"type": "file", "name": "facts", "content": {"a": SECRET}}
    ok(owner.key.post(f"{project.versioned}/versions/2/files", facts), 201)
    html = text_at(anonymous, publish(f"/project/{project.id}"))
    assert html.index("It was dawn.") < html.index("It was dusk.")
    assert not [words for words in (SECRET, "early try", "alert(1)", page) if words in html]
    assert re.findall('<a [^>]*href="([^"]*)"', html) == [
        f"#part-{second.replace('-', '')}",
        "https://example.com/",
    ]
    assert ">a page</span>" in html


def test_only_the_pictures_that_the_manuscript_shows_now_are_served(owner, anonymous, publish, project):
    shown, unused, linked = (attach(project, f"{name}.png", PNG + name.encode()) for name in "abc")
    notes, pasted = attach(project, "notes.txt", b"notes"), owner.attach(owner.page())
    text = f"![]({shown['path']}) ![]({pasted}) [c]({linked['path']}) ![]({notes['path']})"
    document = project.document("One", text)["id"]
    link = publish(f"/project/{project.id}")
    urls = [f"{link}/attachments/{each['attachment']['id']}" for each in (shown, unused, linked, notes)]
    assert [anonymous.get(url).status_code for url in urls] == [200, 404, 404, 404]
    sources = re.findall('src="([^"]*)"', text_at(anonymous, link))
    assert [anonymous.get(source).getvalue() for source in sources] == [PNG + b"a", PNG]
    ok(owner.patch(f"/api/documents/{document}", {"content": "No pictures"}))
    assert anonymous.get(urls[0]).status_code == 404


def test_a_trashed_document_is_not_shown_and_a_trashed_projects_link_rests(
    owner, anonymous, publish, project
):
    link = publish(f"/project/{project.id}")
    assert owner.delete(f"/api/documents/{project.document('One', SECRET)['id']}").status_code < 300
    assert "Nothing to read yet" in anonymous.get(link).text
    assert owner.delete(f"{project.url}?trash=true").status_code < 300
    assert anonymous.get(link).status_code == 404
    (item,) = [each for each in ok(owner.get("/api/trash"))["items"] if each["type"] == "project"]
    ok(owner.post(f"/api/trash/{item['id']}/restore"))
    assert anonymous.get(link).status_code == 200
