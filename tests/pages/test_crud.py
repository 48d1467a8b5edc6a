import re

import pytest

from tests.support.documents import doc, node, p, text
from tests.support.people import count_queries, ok, refused

V1_FIELDS = {
    "id",
    "workspace_id",
    "parent_id",
    "title",
    "icon",
    "cover",
    "path",
    "depth",
    "position",
    "is_template",
    "properties",
    "created_at",
    "updated_at",
}


def test_v1_creates_reads_updates_and_deletes(owner):
    body = {
        "workspace_id": owner.workspace.pk,
        "parent_id": None,
        "title": "New",
        "icon": "📄",
        "content": doc("Hello"),
    }
    page = ok(owner.key.post("/api/v1/pages", body), 201)["page"]
    url = f"/api/v1/pages/{page['id']}"
    assert page.keys() >= V1_FIELDS
    assert re.fullmatch("[0-9A-Z]{26}", page["id"])
    assert page.items() >= {"title": "New", "icon": "📄", "path": [], "depth": 0, "properties": {}}.items()
    assert ok(owner.key.get(url)) == {"page": page}
    assert "content" not in page
    assert ok(owner.key.get(f"{url}?include_blocks=true"))["page"]["content"] == doc("Hello")

    changes = {
        "title": "Next",
        "icon": None,
        "cover": "https://example.com/a.jpg",
        "properties": {"status": "draft"},
    }
    changed = ok(owner.key.patch(url, changes))["page"]
    assert changed.items() >= changes.items()
    assert changed["updated_at"] > page["updated_at"]
    assert owner.read(page["id"])["content"] == doc("Hello")

    assert ok(owner.key.delete(url)) == {"success": True}
    assert ok(owner.key.get(url), 404) == {"error": "not_found", "message": "Page not found"}


def test_v1_needs_a_workspace_and_the_internal_route_does_not(owner):
    assert "workspace_id" in refused(owner.key.post("/api/v1/pages", {}), 400)
    page = ok(owner.post("/api/pages", {}))["page"]
    expected = {"title": "Untitled", "workspaceId": owner.workspace.pk, "parentId": None, "isTemplate": False}
    assert page.items() >= {**expected, "content": doc()}.items()


def test_users_json_comes_back_as_it_was_sent(owner):
    properties = {"z_key": 1, "a_key": {"big_number": 2**80, "camelKey": [True, 1.5, None]}}
    content = doc(node("kanban", p(text("card", "sparkle")), board_id=7), {"type": "paragraph", "future": 1})
    page = owner.read(owner.page(properties=properties, content=content))
    assert repr(page["properties"]) == repr(properties)
    assert page["content"] == content


def test_one_is_not_taken_for_true(owner):
    page = owner.page(properties={"a": 1})
    ok(owner.patch(f"/api/pages/{page}", {"properties": {"a": True}}))
    assert owner.read(page)["properties"]["a"] is True


@pytest.mark.parametrize(
    "cover", ["#fa0", "linear-gradient(135deg, #667eea 0%, rgba(0, 0, 0, .5) 100%)", "/a.png", None]
)
def test_covers_that_are_taken(owner, cover):
    assert owner.read(owner.page(cover=cover))["cover"] == cover


@pytest.mark.parametrize(
    "change",
    [
        {"title": 5},
        {"title": None},
        {"title": "x" * 2001},
        {"icon": ["a"]},
        {"properties": []},
        {"is_template": "yes"},
        {"parent_id": 7},
        {"cover": "javascript:alert(1)"},
        {"cover": "linear-gradient(red, blue), url(a)"},
        {"content": "text"},
        {"content": None},
        {"content": {"type": "paragraph"}},
        {"content": {"type": "doc", "content": {}}},
        {"content": {"type": "doc", "content": [{"text": "no type"}]}},
        {"content": {"type": "doc", "content": [{"type": "text", "text": 5}]}},
        {"base_revision": "soon"},
    ],
    ids=lambda change: str(change)[:60],
)
def test_a_bad_field_is_named_and_nothing_changes(owner, change):
    before = owner.read(page := owner.page())
    assert next(iter(change)) in refused(
        owner.key.patch(f"/api/v1/pages/{page}", {"icon": "✅", **change}), 400
    )
    assert owner.read(page) == before


@pytest.mark.parametrize("page_id", ["nope", "%00", "0" * 26, "é" * 300])
def test_a_malformed_or_unknown_id_is_404(owner, page_id):
    refused(owner.get(f"/api/pages/{page_id}"), 404)
    assert owner.get(f"/page/{page_id}").status_code == 404


def test_a_stale_if_match_changes_nothing(owner):
    url = f"/api/v1/pages/{(page := owner.page())}"
    old = owner.key.get(url)["ETag"]
    new = owner.key.patch(url, {"title": "First"}, if_match=old)["ETag"]
    refused(owner.key.patch(url, {"title": "Second"}, if_match=old), 412)
    refused(owner.key.delete(url, if_match=old), 412)
    refused(owner.key.delete(f"{url}?permanent=true", if_match=old), 412)
    refused(owner.key.post(f"{url}/move", {"parent_id": None}, if_match=old), 412)
    assert owner.read(page)["title"] == "First"
    ok(owner.key.patch(url, {"title": "Third"}, if_match=f"W/{new}"))


def test_a_page_is_in_the_html_and_stays_text(owner):
    markup = "</script><img src=x onerror=alert(1)>"
    html = owner.get(f"/page/{owner.page(markup, icon=markup, content=doc(markup))}").text
    assert "<p>&lt;/script&gt;&lt;img src=x onerror=alert(1)&gt;</p>" in html
    assert "<img src=x" not in html


@pytest.mark.parametrize(
    "address",
    [
        "/api/pages",
        "/api/v1/pages",
        "/api/pages/{}",
        "/page/{}",
        "/",
        "/trash",
        "/tags",
        "/templates",
        "/inbox",
        "/page/{}/history",
        "/api/pages/{}/versions",
        "/api/favorites",
        "/api/recent",
        "/api/notifications",
    ],
)
def test_reading_takes_as_many_queries_for_many_pages_as_for_few(owner, address):
    counts, parent = [], None
    client = owner.key if "v1" in address else owner
    for _ in range(2):
        for _ in range(4):
            owner.page("Sibling", parent)
            parent = owner.page("Deeper", parent)
            owner.delete(f"/api/pages/{owner.page()}")
            owner.tag(parent, parent)
            for marks in ("favorites", "recent", "notifications"):
                owner.post(f"/api/{marks}", {"pageId": parent, "title": "Note"})
        for _ in range(1 + 3 * len(counts)):
            owner.post(f"/api/pages/{parent}/versions")
        url = address.format(parent)
        client.get(url)
        counts.append(count_queries(lambda url=url: client.get(url)))
    assert counts[0] == counts[1]
