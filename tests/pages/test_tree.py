from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.pages.models import Page
from apps.pages.services.repair import tree_problems
from tests.support.people import at_once, count_queries, ok, refused


def chain(person, *titles, parent=None):
    return [parent := person.page(title, parent) for title in titles]


def move(person, page, parent, **more):
    return person.post("/api/pages/move", {"pageId": page, "newParentId": parent, **more})


def test_a_move_updates_every_descendant(owner):
    a, b, c = chain(owner, "A", "B", "C")
    x, y = chain(owner, "X", "Y")
    moved = ok(owner.key.post(f"/api/v1/pages/{b}/move", {"parent_id": y}))["page"]
    assert (moved["parent_id"], moved["path"], moved["depth"]) == (y, [x, y], 2)
    assert (owner.read(c)["path"], owner.read(c)["depth"]) == ([x, y, b], 3)
    assert ok(move(owner, b, None)) == {"success": True}
    assert owner.read(c)["path"] == [b]
    assert ok(owner.key.patch(f"/api/v1/pages/{b}", {"parent_id": a, "title": "B2"}))["page"]["title"] == "B2"
    assert owner.read(c)["path"] == [a, b]


def test_a_cycle_is_refused_along_with_the_rest_of_its_request(owner):
    a, _, c = chain(owner, "A", "B", "C")
    for parent in (a, c):
        assert "circular" in refused(move(owner, a, parent), 400)
        refused(owner.key.post(f"/api/v1/pages/{a}/move", {"parent_id": parent}), 400)
        refused(owner.key.patch(f"/api/v1/pages/{a}", {"parent_id": parent, "title": "Changed"}), 400)
    assert (owner.read(a)["title"], owner.read(a)["parentId"]) == ("A", None)


def test_a_parent_out_of_reach_is_400_in_v1_and_404_inside(owner, outsider):
    page, trashed = owner.page(), owner.page()
    ok(owner.delete(f"/api/pages/{trashed}"))
    for parent in ("nope", outsider.page(), trashed):
        refused(
            owner.key.post("/api/v1/pages", {"workspace_id": owner.workspace.pk, "parent_id": parent}), 400
        )
        refused(owner.key.post(f"/api/v1/pages/{page}/move", {"parent_id": parent}), 400)
        refused(owner.key.patch(f"/api/v1/pages/{page}", {"parent_id": parent}), 400)
        refused(owner.post("/api/pages", {"workspaceId": owner.workspace.pk, "parentId": parent}), 404)
        refused(move(owner, page, parent), 404)


def test_pages_nest_100_deep_and_no_deeper(owner):
    deep = chain(owner, *["Level"] * 100)
    assert "100 levels" in refused(owner.post("/api/pages", {"parentId": deep[-1]}), 400)
    top, _ = chain(owner, "Top", "Below")
    refused(move(owner, top, deep[-2]), 400)
    ok(move(owner, top, deep[-3]))
    assert owner.get(f"/page/{deep[-1]}").status_code == 200
    ok(owner.delete(f"/api/pages/{deep[0]}?permanent=true"))
    assert not Page.objects.exists()


def test_siblings_are_reordered_or_moved_before_one_another(owner):
    a, b, c, d = (owner.page(title) for title in "ABCD")
    assert ok(owner.post("/api/pages/reorder", {"pageIds": [c, a]})) == {"success": True}
    assert owner.titles("parent_id=null") == list("CABD")
    ok(move(owner, d, None, beforeId=a))
    ok(owner.patch(f"/api/pages/{c}", {"parentId": None}))
    assert owner.titles("parent_id=null") == list("CDAB")
    child = owner.page("Child", b)
    for wrong, status in (([a, a], 400), ([a, child], 400), ([a, "nope"], 404), ("abc", 400)):
        refused(owner.post("/api/pages/reorder", {"pageIds": wrong}), status)
    refused(move(owner, a, None, beforeId=child), 400)
    assert owner.titles("parent_id=null") == list("CDAB")


def test_a_big_subtree_moves_in_as_many_queries_as_a_small_one(owner):
    counts = []
    for size in (1, 1500):
        root, target = owner.page(), owner.page()
        Page.objects.bulk_create(
            Page(workspace=owner.workspace, parent_id=root, path=f"{root}/", depth=1) for _ in range(size)
        )
        counts.append(count_queries(lambda root=root, target=target: move(owner, root, target)))
    assert counts[0] == counts[1]
    assert not list(tree_problems())


def test_of_two_opposite_moves_at_once_one_is_refused(transactional_db, owner, teammate):
    for _ in range(10):
        a, b = owner.page(), owner.page()
        replies = at_once(lambda a=a, b=b: move(owner, a, b), lambda a=a, b=b: move(teammate, b, a))
        assert sorted(reply.status_code for reply in replies) == [200, 400]
    assert not list(tree_problems())


def test_the_trash_takes_the_subtree_and_restore_brings_back_what_went_with_it(owner):
    a, b, c = chain(owner, "A", "B", "C")
    ok(owner.delete(f"/api/pages/{c}"))
    ok(owner.delete(f"/api/pages/{a}"))
    assert owner.titles() == []
    refused(owner.patch(f"/api/pages/{b}", {"title": "Edited"}), 404)
    assert ok(owner.get(f"/api/pages/{b}?trash=true"))["page"]["deletedAt"]
    assert ok(owner.post(f"/api/pages/{a}/restore"))["page"]["deletedAt"] is None
    assert (owner.titles(), owner.titles("trash=true")) == (["B", "A"], ["C"])


def test_restoring_a_child_of_a_trashed_page_puts_it_under_the_nearest_live_ancestor(owner):
    a, b, c, d = chain(owner, "A", "B", "C", "D")
    ok(owner.delete(f"/api/pages/{c}"))
    ok(owner.delete(f"/api/pages/{b}"))
    assert ok(owner.post(f"/api/pages/{c}/restore"))["page"]["parentId"] == a
    assert owner.read(d)["path"] == [a, c]


def test_permanent_deletion_takes_the_subtree_and_emptying_takes_only_the_trash(owner, outsider):
    a, _ = chain(owner, "A", "B")
    _, binned = chain(owner, "Kept", "Binned")
    ok(owner.delete(f"/api/pages/{binned}"))
    ok(outsider.delete(f"/api/pages/{outsider.page('Theirs')}"))
    ok(owner.key.delete(f"/api/v1/pages/{a}?permanent=true"))
    refused(owner.post(f"/api/pages/{a}/restore"), 404)
    ok(owner.post("/api/pages/empty-trash"))
    assert sorted(Page.objects.values_list("title", flat=True)) == ["Kept", "Theirs"]


@settings(max_examples=40)
@given(
    st.lists(
        st.tuples(
            st.sampled_from(["move", "move", "trash", "restore"]), st.integers(0, 5), st.integers(0, 6)
        ),
        min_size=5,
        max_size=25,
    )
)
def test_any_operations_keep_the_tree_sound_and_lose_no_page(owner, steps):
    Page.objects.all().delete()
    pages = [*chain(owner, *"ABC"), *chain(owner, *"DEF"), None]
    for verb, page, other in steps:
        response = {
            "move": lambda page, other: move(owner, page, other),
            "trash": lambda page, _: owner.delete(f"/api/pages/{page}"),
            "restore": lambda page, _: owner.post(f"/api/pages/{page}/restore"),
        }[verb](pages[page], pages[other])
        assert response.status_code in (200, 400, 404)
        assert not list(tree_problems())
        assert not Page.objects.filter(trashed_at=None, parent__trashed_at__isnull=False).exists()
    for page in pages[:-1]:
        ok(owner.post(f"/api/pages/{page}/restore"))
    assert sorted(owner.titles()) == list("ABCDEF")


def test_verify_finds_and_repairs_wrong_paths_and_cycles(owner):
    a, b, c = chain(owner, "A", "B", "C")
    x, y = chain(owner, "X", "Y")
    Page.objects.filter(pk=c).update(path="", depth=9)
    Page.objects.filter(pk=x).update(parent_id=y)
    with pytest.raises(CommandError, match="Page trees"):
        call_command("verify", stdout=StringIO())
    call_command("verify", "--repair", stdout=StringIO())
    assert (owner.read(c)["path"], owner.read(x)["parentId"]) == ([a, b], None)
