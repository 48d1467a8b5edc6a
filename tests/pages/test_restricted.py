"""Private pages and restricted subtrees. tests/things/test_random_access.py tries them at random."""

import io

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.accounts.models import User
from apps.core.events.rights import lapsed
from apps.core.models import Event
from apps.pages.models import Inheritance, Page
from apps.things.access import people_of, role_right
from apps.things.models import Grant, Restriction
from tests.support.access import grant, group, restrict, revoke
from tests.support.documents import doc
from tests.support.people import SECRET, Person, count_queries, ok, refused


def at(page):
    return f"/page/{page}"


def move(person, page, parent=None, **more):
    return person.post("/api/pages/move", {"pageId": page, "newParentId": parent, **more})


def found(person, word):
    reply = ok(person.get(f"/api/search?q={word}"))
    assert reply["total"] == len(reply["results"])
    return sorted(hit["title"] for hit in reply["results"])


def verify(*options):
    call_command("verify", *options, stdout=io.StringIO())


def test_a_private_page_is_hidden_from_the_workspaces_owner_too(owner, teammate):
    page = teammate.page(SECRET, private=True, content=doc(SECRET))
    teammate.page(SECRET, page)
    picture, tag = teammate.attach(page), teammate.tag("Plans", page)
    assert len(teammate.titles()) == 2
    for url in (f"/api/pages/{page}", at(page), picture):
        assert owner.get(url).status_code == 404
    for url in ("/", "/api/pages", "/api/workspace/export", f"/tag/{tag}", "/api/search?q=class"):
        assert SECRET not in owner.get(url).getvalue().decode()
    assert [each.uses for each in owner.get("/tags").context["tags"]] == [0]
    assert ok(owner.get(f"/api/workspaces/{owner.workspace.pk}"))["workspace"]["pageCount"] == 0


def test_a_guest_works_below_what_was_granted_and_sees_no_title_above_or_beside_it(owner, outsider):
    top = owner.page(f"{SECRET} above")
    owner.page(f"{SECRET} beside", top)
    shared = owner.page("Tender", top)
    owner.tag(SECRET, top)
    grant(at(shared), "editor", outsider)
    child = ok(outsider.post("/api/pages", {"parentId": shared, "title": "Tender notes"}))["page"]["id"]
    ok(outsider.key.post("/api/v1/pages", {"workspace_id": owner.workspace.pk, "parent_id": child}), 201)
    assert found(outsider, "tender") == ["Tender", "Tender notes"]
    for url in (at(child), f"{at(child)}/history", "/search?q=tender", "/api/search?q=tender", "/api/pages"):
        reply = outsider.get(url)
        assert (reply.status_code, SECRET in reply.text, owner.workspace.name in reply.text) == (
            200,
            False,
            False,
        )
    refused(outsider.post("/api/pages", {"parentId": top}), 404)
    assert "beside" in refused(outsider.post(f"/api/pages/{shared}/duplicate"), 403)
    assert "owner" in refused(outsider.post(f"/api/pages/{shared}/share"), 403)
    refused(move(outsider, child), 403)


def test_a_move_says_who_gains_and_who_loses_and_then_does_that(owner, teammate, viewer, outsider):
    page, vault = owner.page("Plan"), owner.page("Vault", private=True)
    grant(at(vault), "commenter", group(owner.workspace, "Readers", viewer))
    grant(at(vault), "viewer", outsider)
    preview = ok(owner.get(f"/api/pages/{page}/move?parent_id={vault}"))
    assert [(each["name"], each["before"], each["after"]) for each in preview["changes"]] == [
        ("Teammate", "editor", None),
        ("Viewer", "viewer", "commenter"),
    ]
    assert (preview["othersGaining"], preview["othersLosing"], teammate.titles()) == (1, 0, ["Plan"])
    ok(move(owner, page, vault))
    assert people_of(at(page)) == {
        owner.user.pk: "owner",
        viewer.user.pk: "commenter",
        outsider.user.pk: "viewer",
    }


def test_only_an_owner_moves_a_page_into_or_out_of_a_restricted_one(owner, teammate):
    page, own, vault = owner.page("Handbook"), teammate.page(private=True), owner.page(private=True)
    inside = owner.page("Salaries", vault)
    grant(at(vault), "editor", teammate)
    for reply in (
        move(teammate, page, own),
        move(teammate, inside),
        teammate.get(f"/api/pages/{inside}/move"),
    ):
        assert "only an owner" in refused(reply, 403)
    ok(move(teammate, page, teammate.page()))


def test_a_page_moves_to_another_workspace_with_its_tags_and_leaves_others_private_pages(owner, teammate):
    page = owner.page("Harbour")
    child, hidden = owner.page("Harbour fees", page), teammate.page("Harbour gossip", page, private=True)
    owner.tag("Port", child)
    other = ok(owner.post("/api/workspaces", {"name": "Other"}))["workspace"]["id"]
    refused(move(teammate, page, toWorkspaceId=other), 404)
    ok(move(owner, page, toWorkspaceId=other))
    assert (owner.read(child)["workspaceId"], teammate.read(hidden)["parentId"]) == (other, None)
    [tag] = ok(owner.get(f"/api/pages/{child}/tags"))["tags"]
    assert (tag["name"], tag["workspaceId"]) == ("Port", other)
    assert found(owner, f"harbour&workspace_id={other}") == ["Harbour", "Harbour fees"]
    assert found(teammate, "harbour") == ["Harbour gossip"]
    verify()


def test_a_page_that_one_can_only_read_is_not_reordered(owner, teammate):
    top = owner.page()
    vault, plain = owner.page("Vault", top, private=True), owner.page("Plain", top)
    grant(at(vault), "viewer", teammate)
    refused(teammate.post("/api/pages/reorder", {"pageIds": [plain, vault]}), 403)
    ok(teammate.post("/api/pages/reorder", {"pageIds": [plain]}))
    assert [each["id"] for each in ok(owner.get(f"/api/pages?parent_id={top}"))["pages"]] == [plain, vault]


def test_a_copy_shows_nothing_to_anyone_new(owner, teammate):
    page = owner.page("Top")
    vault = owner.page("Vault", page, private=True)
    inside = owner.page("Inside", vault)
    copies = ok(teammate.post(f"/api/pages/{page}/duplicate", {"includeSubpages": True}))
    assert copies["count"] == 1
    assert ok(owner.post(f"/api/pages/{page}/duplicate", {"includeSubpages": True}))["count"] == 3
    ok(owner.post(f"/api/pages/{inside}/duplicate", {"parentId": None}))
    assert sorted(teammate.titles()) == ["Top", "Top (copy)", "Top (copy)"]


@pytest.mark.parametrize("how", ["permanent", "emptied"])
def test_a_hidden_child_goes_to_the_trash_with_its_parent_and_outlasts_it(owner, teammate, how):
    parent = owner.page("Parent")
    hidden = teammate.page("Diary", parent, private=True)
    teammate.page("Monday", hidden)
    ok(owner.delete(f"/api/pages/{parent}"))
    assert (teammate.titles(), owner.titles("trash=true")) == ([], ["Parent"])
    if how == "permanent":
        ok(owner.delete(f"/api/pages/{parent}?permanent=true"))
    else:
        ok(owner.post("/api/pages/empty-trash"))
    assert ok(teammate.post(f"/api/pages/{hidden}/restore"))["page"]["parentId"] is None
    assert (teammate.titles(), owner.titles()) == (["Monday", "Diary"], [])
    verify()


def test_a_page_restored_out_of_a_restricted_one_stays_with_the_same_people(owner, teammate, viewer):
    vault = owner.page(private=True)
    inside = owner.page("Salaries", vault)
    grant(at(vault), "editor", teammate)
    ok(owner.delete(f"/api/pages/{vault}"))
    assert ok(teammate.post(f"/api/pages/{inside}/restore"))["page"]["parentId"] is None
    assert people_of(at(inside)) == {owner.user.pk: "owner", teammate.user.pk: "editor"}


def test_a_leavers_private_pages_go_with_them_and_shared_ones_stay(owner, teammate, viewer):
    parent = owner.page("Team")
    diary, plans = teammate.page("Diary", parent, private=True), teammate.page("Plans", private=True)
    grant(at(plans), "viewer", viewer)
    grant(at(parent), "editor", teammate)
    ok(owner.delete(f"/api/workspaces/{owner.workspace.pk}/members/{teammate.user.pk}"))
    [home] = ok(teammate.get("/api/workspaces"))["workspaces"]
    assert (teammate.titles(), teammate.read(diary)["workspaceId"]) == (["Diary"], home["id"])
    assert people_of(at(plans)) == {viewer.user.pk: "owner"}
    verify()


def test_a_deleted_accounts_private_pages_go_and_what_it_shared_passes_on(client, owner, teammate):
    diary, plans = teammate.page("Diary", private=True), teammate.page("Plans", private=True)
    teammate.page("Monday", diary)
    grant(at(recipe := teammate.page("Recipe", diary)), "viewer", owner)
    grant(at(plans), "viewer", owner)
    client.force_login(User.objects.create_superuser("operator@example.com"))
    assert client.post(f"/admin/accounts/user/{teammate.user.pk}/delete/", {"post": "yes"}).status_code == 302
    assert sorted(Page.objects.values_list("title", flat=True)) == ["Plans", "Recipe"]
    assert people_of(at(plans)) == people_of(at(recipe)) == {owner.user.pk: "owner"}
    verify()


def test_deleting_a_workspace_spares_what_its_owner_could_not_see(owner, teammate, outsider):
    shared = owner.page("Shared")
    grant(at(shared), "viewer", outsider)
    owner.page("Mine", private=True)
    teammate.page("Monday", teammate.page("Diary", shared, private=True))
    ok(owner.delete(f"/api/workspaces/{owner.workspace.pk}"))
    assert (owner.titles(), teammate.titles(), outsider.titles()) == (["Mine"], ["Monday", "Diary"], [])
    assert Grant.objects.count() == Restriction.objects.count() == 2
    verify()


def test_a_public_link_stops_when_a_restriction_shuts_its_maker_out(owner, teammate, anonymous):
    page = owner.page()
    token = teammate.share(page)
    restrict(at(page), owner)
    assert anonymous.get(f"/api/public/{token}").status_code == 404
    fresh = owner.share(page)
    assert [anonymous.get(f"/api/public/{each}").status_code for each in (token, fresh)] == [404, 200]


def test_only_those_who_can_open_a_page_hear_of_its_changes(owner, teammate, viewer, settings):
    settings.REDIS_URL = None
    page = owner.page(private=True)
    grant(at(page), "viewer", viewer)
    Event.objects.all().delete()
    ok(owner.patch(f"/api/pages/{page}", {"title": "Renamed"}))
    heard = {f"page:{page}", f"things:{owner.user.pk}", f"things:{viewer.user.pk}"}
    assert set(Event.objects.values_list("topic", flat=True)) == heard


def test_a_streams_right_lapses_with_the_role_that_it_needs(owner, outsider):
    parent = owner.page()
    page = owner.page(parent=parent)
    grant(at(parent), "editor", outsider)
    reads, writes = (role_right(outsider.user, at(page), role) for role in ("viewer", "editor"))
    assert lapsed({reads, writes}) == set()
    grant(at(parent), "commenter", outsider)
    assert lapsed({reads, writes}) == {writes}
    revoke(at(parent), outsider)
    assert lapsed({reads, writes}) == {reads, writes}


def test_verify_finds_and_mends_wrong_inheritance_and_left_over_grants(owner, teammate):
    owner.page("Child", owner.page(private=True))
    Inheritance.objects.filter(page__title="Child").delete()
    Grant.objects.create(thing=at("0" * 26), user=teammate.user, role="viewer")
    with pytest.raises(CommandError, match="Addresses, Pages' access"):
        verify()
    verify("--repair")
    assert (teammate.titles(), Grant.objects.count()) == ([], 1)


def test_a_shared_subpage_joins_and_leaves_the_sidebar_as_what_is_around_it_changes(owner, teammate):
    def is_shared_with_me():
        shared = teammate.get("/settings").text.partition('id="section-shared"')[2].partition("</section>")[0]
        verify()
        return "Harbour fees" in shared

    parent = owner.page("Harbour")
    child = owner.page("Harbour fees", parent)
    grant(at(child), "viewer", teammate)
    assert not is_shared_with_me()
    restrict(at(parent), owner)
    assert is_shared_with_me()
    ok(owner.patch("/api/access", {"thing": at(parent), "inherits": True}))
    assert not is_shared_with_me()
    other = ok(owner.post("/api/workspaces", {"name": "Other"}))["workspace"]["id"]
    ok(move(owner, parent, toWorkspaceId=other))
    assert (is_shared_with_me(), found(teammate, "harbour")) == (True, ["Harbour fees"])

    Grant.objects.update(thing_workspace=owner.workspace.pk)
    with pytest.raises(CommandError, match="Pages' access"):
        verify()
    verify("--repair")
    assert is_shared_with_me()


def test_restricting_and_moving_take_the_same_statements_at_two_sizes(owner, teammate):
    other = ok(owner.post("/api/workspaces", {"name": "Other"}))["workspace"]["id"]

    def statements(size):
        top, target = owner.page(), owner.page()
        below = {"workspace": owner.workspace, "parent_id": top, "path": f"{top}/", "depth": 1}
        Page.objects.bulk_create(Page(**below) for _ in range(size))
        with CaptureQueriesContext(connection) as queries:
            restrict(at(top), owner)
            ok(move(owner, top, target))
            ok(move(owner, top, toWorkspaceId=other))
        return len(queries)

    assert statements(2) == statements(700)


def test_reading_takes_the_same_queries_however_much_is_restricted(owner, teammate):
    def share_some(count):
        for _ in range(count):
            name = f"p{Grant.objects.count()}"
            vault = owner.page("Harbour", top, private=True)
            grant(
                at(vault),
                "viewer",
                group(owner.workspace, name, teammate, Person(name, owner.workspace, "viewer")),
            )
        urls = [
            f"/api/pages/{vault}",
            f"/api/pages?parent_id={top}",
            "/api/pages",
            "/api/search?q=harbour",
            at(vault),
        ]
        return [count_queries(lambda url=url: teammate.get(url)) for url in urls]

    top = owner.page()
    assert share_some(2) == share_some(6)
