"""Tags, favourites, recents, properties, templates, duplicates and the tour."""

import pytest

from apps.pages.services.repair import tree_problems
from apps.richtext.document import validate
from tests.support.documents import doc, node, p
from tests.support.people import ok, refused


def test_tags_are_made_put_on_pages_changed_and_deleted(owner):
    body = {"workspaceId": owner.workspace.pk, "name": "Important", "color": "#ef4444"}
    tag, page = ok(owner.post("/api/tags", body))["tag"], owner.page("Tagged")
    url, named = f"/api/pages/{page}/tags", {"tagId": tag["id"]}
    assert tag.items() >= body.items()
    link = ok(owner.post(url, named))["pageTag"]
    assert link.items() >= {"pageId": page, **named}.items()
    assert ok(owner.post(url, named)) == {"pageTag": link}
    assert (
        ok(owner.get(url)) == ok(owner.get(f"/api/tags?workspace_id={owner.workspace.pk}")) == {"tags": [tag]}
    )
    assert owner.titles(f"tag_id={tag['id']}") == ["Tagged"]
    assert ok(owner.patch(f"/api/tags/{tag['id']}", {"name": "Urgent"}))["tag"] == {**tag, "name": "Urgent"}
    assert ok(owner.delete(url, named)) == ok(owner.delete(url, named)) == {"success": True}
    assert ok(owner.get(url)) == {"tags": []}
    ok(owner.post(url, named))
    assert ok(owner.delete("/api/tags", named)) == {"success": True}
    assert ok(owner.get(url)) == ok(owner.get("/api/tags")) == {"tags": []}


def test_bad_tags_are_refused(owner, outsider):
    owner.tag("Café")
    refused(owner.post("/api/tags", {"name": "Cafe\u0301"}), 409)
    for body in ({}, {"name": " "}, {"name": "x", "color": "red; background: url(x)"}):
        refused(owner.post("/api/tags", body), 400)
    refused(owner.delete("/api/tags"), 400)
    refused(owner.post(f"/api/pages/{owner.page()}/tags", {"tagId": outsider.tag()}), 404)


def test_favourites_are_personal_and_can_be_added_or_removed_twice(owner, viewer):
    body = {"pageId": owner.page("Liked")}
    favorite = ok(viewer.post("/api/favorites", body))
    assert favorite["favorite"]["pageId"] == body["pageId"]
    assert ok(viewer.post("/api/favorites", body)) == favorite
    assert [page["title"] for page in ok(viewer.get("/api/favorites"))["favorites"]] == ["Liked"]
    assert ok(owner.get("/api/favorites")) == {"favorites": []}
    assert (
        ok(viewer.delete("/api/favorites", body))
        == ok(viewer.delete("/api/favorites", body))
        == {"success": True}
    )
    assert ok(viewer.get("/api/favorites")) == {"favorites": []}
    refused(viewer.post("/api/favorites", {}), 400)


def test_recents_are_the_last_ten_each_once(owner):
    pages = [owner.page(str(number)) for number in range(12)]
    for page in (*pages, pages[5]):
        assert ok(owner.post("/api/recent", {"pageId": page})) == {"success": True}
    recent = ok(owner.get("/api/recent"))["recentPages"]
    assert [int(view["page"]["title"]) for view in recent] == [5, 11, 10, 9, 8, 7, 6, 4, 3, 2]
    assert (set(recent[0]), set(recent[0]["page"])) == ({"id", "viewedAt", "page"}, {"id", "title", "icon"})
    refused(owner.post("/api/recent", {"pageId": 5}), 400)


def test_someone_who_left_the_workspace_keeps_no_titles(owner, viewer):
    body = {"pageId": owner.page("Inside")}
    ok(viewer.post("/api/favorites", body)), ok(viewer.post("/api/recent", body))
    viewer.user.memberships.all().delete()
    assert not [url for url in ("/api/favorites", "/api/recent", "/") if "Inside" in viewer.get(url).text]


def test_properties_change_one_at_a_time(owner):
    url = f"/api/pages/{owner.page(properties={'a': 1, 'b': None, 'c': 3})}/properties"
    assert ok(owner.patch(url, {"properties": {"c": None, "d": [4]}}))["page"]["properties"] == {
        "a": 1,
        "b": None,
        "d": [4],
    }
    refused(owner.patch(url, {"properties": []}), 400)


def test_built_in_templates_need_no_login(anonymous):
    templates = ok(anonymous.get("/api/templates"))["templates"]
    assert len(templates) == 6
    for template in templates:
        assert set(template) == {"id", "name", "description", "icon", "content"}
        validate(template["content"])


def test_the_tour_is_remembered(owner, outsider, anonymous):
    assert ok(owner.get("/api/user/tour")) == {"hasSeenTour": False}
    assert ok(owner.post("/api/user/tour")) == {"success": True}
    assert [ok(person.get("/api/user/tour"))["hasSeenTour"] for person in (owner, outsider)] == [True, False]
    refused(anonymous.post("/api/user/tour"), 401)


@pytest.fixture
def family(owner):
    top = owner.page("Top", icon="🌳", properties={"a": 1})
    child = owner.page("Child", top)
    owner.page("Grandchild", child, content=doc(p(node("pageMention", pageId=child))))
    ok(owner.delete(f"/api/pages/{owner.page('Binned', top)}"))
    owner.page("Next")
    return top, child


def test_a_duplicate_goes_just_after_its_original(owner, family):
    reply = ok(owner.post(f"/api/pages/{family[0]}/duplicate"))
    assert (reply["count"], reply["page"]["icon"], reply["page"]["properties"]) == (1, "🌳", {"a": 1})
    assert owner.titles("parent_id=null") == ["Top", "Top (copy)", "Next"]
    refused(owner.post(f"/api/pages/{family[0]}/duplicate", {"includeSubpages": "yes"}), 400)


def test_a_duplicate_with_subpages_stands_on_its_own(owner, family):
    top, child = family
    image, tag = owner.attach(child), owner.tag("Tag", child)
    owner.share(top)
    reply = ok(owner.post(f"/api/pages/{top}/duplicate", {"includeSubpages": True}))
    new_top, new_child, new_grandchild = (page["id"] for page in reply["allPages"])
    assert (reply["count"], reply["page"]["id"]) == (3, new_top)
    ok(owner.delete(f"/api/pages/{top}?permanent=true"))
    assert owner.read(new_grandchild)["path"] == [new_top, new_child]
    assert owner.read(new_grandchild)["content"] == doc(p(node("pageMention", pageId=new_child)))
    assert owner.get(image).status_code == 200
    assert owner.titles(f"tag_id={tag}") == ["Child"]
    assert ok(owner.get(f"/api/pages/{new_top}/share")) == {"share": None}


def test_a_template_can_be_used_anywhere_even_inside_itself(owner, family, settings):
    top, child = family
    ok(owner.patch(f"/api/pages/{top}", {"isTemplate": True}))
    use = {"includeSubpages": True, "parentId": child, "title": "Made", "isTemplate": False}
    assert ok(owner.post(f"/api/pages/{top}/duplicate", use))["count"] == 3
    assert owner.titles("is_template=true") == ["Top"]
    assert not list(tree_problems())
    settings.MAX_TREE_DEPTH = 6
    refused(owner.post(f"/api/pages/{top}/duplicate", use), 400)
