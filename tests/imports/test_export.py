import json

from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.imports import manifest
from apps.richtext.markdown import from_markdown, to_markdown
from tests.support.documents import PNG, doc, lines, link, node, p, text
from tests.support.imports import addresses, imported, in_order, tree
from tests.support.people import ok
from tests.support.strategies import documents, words
from tests.support.zips import unzipped

AWKWARD = [
    'Plan 12/2020: "日本"',
    "Two\nlines",
    "a",
    "A",
    "a.md",
    "index",
    "CON",
    "..",
    "__MACOSX",
    "_attachments",
    f"a {'1' * 32}",
]
#: A view of a list leaves as a plain table.
WITHOUT_VIEWS = documents.filter(lambda content: "listView" not in json.dumps(content))


def export(person, page=None):
    response = person.get(f"/api/pages/{page}/export/zip" if page else "/api/workspace/export/zip")
    assert (response.status_code, response["Content-Type"]) == (200, "application/zip")
    return response.getvalue()


def described(person):
    """The tree, with each page's id replaced by its place in it."""
    pages = in_order(person)
    written = json.dumps(
        [
            [
                path,
                page.icon,
                page.cover,
                page.is_template,
                page.properties,
                from_markdown(to_markdown(page.content)),
            ]
            for path, page in pages
        ]
    )
    for number, (_, page) in enumerate(pages):
        written = written.replace(page.pk, f"page-{number}")
    return json.loads(written)


@settings(max_examples=12)
@given(
    st.lists(
        st.tuples(st.sampled_from(AWKWARD) | words, st.integers(0, 3), WITHOUT_VIEWS), min_size=1, max_size=4
    )
)
def test_any_tree_imports_back_the_same(owner, outsider, plans):
    with transaction.atomic():
        ids = [None]
        for title, parent, content in plans:
            ids.append(
                owner.page(title, ids[parent % len(ids)], content=content, properties={title: [title, 1]})
            )
        first = owner.read(ids[1])
        mention = node("pageMention", pageId=first["id"], pageTitle=first["title"])
        owner.page(
            "Links", ids[-1], content=doc(p(mention, mention, text(first["title"], link(f"/page/{ids[1]}"))))
        )
        imported(outsider, export(owner))
        assert described(outsider) == described(owner)
        transaction.set_rollback(True)


def test_every_awkward_title_has_its_own_safe_file(owner, outsider):
    for title in AWKWARD:
        owner.page(
            "Child", owner.page(title, icon="📄", cover="#abc", isTemplate=True, properties={"title": 2**70})
        )
    content = export(owner)
    assert {"Plan 12-2020- '日本'.md", "Two lines.md", "A (2).md", "_CON/Child.md"} <= unzipped(
        content
    ).keys()
    imported(outsider, content)
    assert described(outsider) == described(owner)


def test_a_subtree_carries_its_tags_and_files_and_nothing_else(owner, outsider):
    foreign = outsider.attach(outsider.page("Theirs"), b"Theirs", "theirs.txt")
    top = owner.page("Top", owner.page("Above"))
    child = owner.page("Child", top)
    ok(owner.delete(f"/api/pages/{owner.page('Trashed', top)}"))
    picture, notes = (
        ok(owner.upload(child, *file))["attachment"]["url"] for file in ((PNG, "a b.png"), (b"N", "n.md"))
    )
    blocks = (
        node("imageBlock", src=picture),
        node("fileBlock", url=notes, filename="n.md"),
        node("imageBlock", src=foreign),
    )
    ok(owner.patch(f"/api/pages/{child}", {"content": doc(*blocks), "cover": picture}))
    ok(owner.patch(f"/api/tags/{owner.tag('big job', child)}", {"color": "#123456"}))
    files = unzipped(export(owner, top))
    assert files.keys() == {
        "Top.md",
        "Top/Child.md",
        "_attachments/a b.png",
        "_attachments/n.md",
        manifest.NAME,
    }
    assert b"![](../_attachments/a%20b.png)" in files["Top/Child.md"]

    imported(outsider, {f"Unpacked/{name}": content for name, content in files.items()})
    assert list(tree(outsider)) == ["Theirs", "Top", "Top/Child"]
    copy = tree(outsider)["Top/Child"]
    assert [outsider.get(url).getvalue() for url in (copy.cover, *addresses(copy)[:2])] == [PNG, PNG, b"N"]
    assert [(each.tag.name, each.tag.color) for each in copy.page_tags.all()] == [("big job", "#123456")]


def test_edits_to_an_exported_file_beat_the_manifest(owner, outsider):
    owner.page("Old", icon="📄", properties={"a": 1})
    imported(outsider, {**unzipped(export(owner)), "Old.md": "---\ntitle: New\na: 2\n---\nEdited"})
    page = tree(outsider)["New"]
    assert (page.icon, page.properties, lines(page.content)) == ("📄", {"a": 2}, ["Edited"])


def test_a_damaged_manifest_costs_no_text(owner):
    job = imported(owner, {"a.md": "Text", manifest.NAME: '{"format": 2}'})
    assert (lines(tree(owner)["a"].content), job["counts"]["warnings"]) == (["Text"], 1)
