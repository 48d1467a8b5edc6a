from apps.pages.services.repair import inheritance_problems
from tests.support.access import grant, group
from tests.support.people import Person, ok, refused
from tests.support.sharing import access


def test_a_groups_members_have_its_access_for_as_long_as_they_are_in_it(owner, viewer, outsider):
    groups, page = f"/api/workspaces/{owner.workspace.pk}/groups", owner.page(private=True)
    url = f"/api/groups/{ok(owner.post(groups, {'name': 'Design'}))['group']['id']}"
    grant(f"/page/{page}", "editor", owner.workspace.groups.get())
    for _ in range(2):
        ok(owner.put(f"{url}/members/{viewer.user.pk}"))
    assert "Only a member" in refused(owner.put(f"{url}/members/{outsider.user.pk}"), 404)
    assert access(viewer, f"/page/{page}")["role"] == "editor"
    ok(owner.patch(url, {"name": "Art"}))
    (listed,) = ok(viewer.get(groups))["groups"]
    assert (listed["name"], [each["name"] for each in listed["members"]]) == ("Art", ["Viewer"])
    assert "already" in refused(owner.post(groups, {"name": "art"}), 409)
    refused(owner.post(groups, {"name": " "}), 400)
    ok(owner.delete(f"{url}/members/{viewer.user.pk}"))
    refused(viewer.get(f"/api/pages/{page}"), 404)


def test_deleting_a_group_or_its_workspace_leaves_nothing_of_their_grants(owner):
    other = Person("other")
    pages = [other.page(), other.page(), other.page()]
    design = group(owner.workspace, "Design", owner)
    for page, grantee in zip(pages, (design, group(owner.workspace, "Art"), owner.workspace), strict=True):
        grant(f"/page/{page}", "viewer", grantee)
    ok(owner.delete(f"/api/groups/{design.pk}"))
    refused(owner.get(f"/api/pages/{pages[0]}"), 404)
    assert not list(inheritance_problems())
    ok(owner.delete(f"/api/workspaces/{owner.workspace.pk}"))
    assert not list(inheritance_problems())
