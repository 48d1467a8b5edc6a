import pytest

from apps.core.events.hub import Stream
from apps.core.events.rights import lapsed
from apps.lists import live
from apps.lists.models import List
from apps.search import upkeep
from apps.things import orphans
from apps.things.kinds import kinds
from apps.things.models import Grant
from tests.support.access import grant, group, revoke
from tests.support.lists import Table, column, folder
from tests.support.people import count_queries, declined, ok

FOLDER = "Private plans"


@pytest.fixture
def table(owner):
    rows = [{"name": "Harpoon", "price": 3}, {"name": "Rope", "price": 1}]
    columns = column("name"), column("price", "number")
    return Table(owner, *columns, rows=rows, title="Stores", folderId=folder(owner, FOLDER))


def share(table, role, person):
    grant(f"/list/{table.id}", role, person)
    return Table(person, id=table.id)


def hits(person, words):
    return ok(person.get(f"/api/search?q={words}"))


def ids(person, query=""):
    return [each["id"] for each in ok(person.get(f"/api/lists?{query}"))["lists"]]


def test_a_list_starts_with_one_grant_however_it_is_made(owner, teammate):
    for made in (Table(owner), Table.imported(owner, "a,b\n1,2")):
        held = Grant.objects.filter(thing=f"/list/{made.id}").values_list("user", "role")
        assert list(held) == [(owner.user.pk, "owner")]
    assert ids(teammate) == []


@pytest.mark.parametrize("role", ["viewer", "commenter", "editor", "owner"])
def test_each_role_does_what_it_may_and_no_more(table, outsider, role):
    theirs, row = share(table, role, outsider), f"{table.url}/data/{table.rows()[0]['id']}"
    assert (theirs.read()["role"], theirs.values("name", "sort=price")) == (role, ["Rope", "Harpoon"])
    assert theirs.export() == table.export()
    edits = [
        outsider.put(table.url, {"title": "Ours", "view": {"sort": "price"}}),
        theirs.reshape(column("name"), column("price", "number"), column("more")),
        theirs.add({"name": "Tar"}),
        outsider.patch(f"{table.url}/data", {"rows": [{"data": {"name": "Oil"}}]}),
        outsider.patch(row, {"data": {"price": 4}}),
        outsider.put(row, {"data": {"price": 5}}),
        outsider.delete(row),
    ]
    may_edit = role in ("editor", "owner")
    assert {each.status_code for each in edits} == ({200, 201} if may_edit else {403})
    assert table.values("name") == (["Rope", "Tar", "Oil"] if may_edit else ["Harpoon", "Rope"])
    assert List.objects.get().updated_by == (outsider if may_edit else table.person).user
    removals = [
        outsider.delete(table.url),
        outsider.post(f"{table.url}/restore"),
        outsider.delete(f"{table.url}?permanent=true"),
    ]
    assert {each.status_code for each in removals} == {200 if role == "owner" else 403}
    assert list(orphans.problems()) == []


def test_only_an_owner_has_it_among_their_trashed_lists_or_empties_it_away(table, owner, teammate, outsider):
    share(table, "editor", teammate), share(table, "owner", outsider)
    ok(owner.delete(table.url))
    assert (ids(teammate), ids(teammate, "trash=true"), ids(outsider, "trash=true")) == ([], [], [table.id])
    assert "restore-list" not in teammate.get(f"/list/{table.id}").text
    ok(teammate.post("/api/lists/empty-trash"))
    assert List.objects.exists()
    ok(outsider.post("/api/lists/empty-trash"))
    assert (List.objects.count(), Grant.objects.filter(thing=f"/list/{table.id}").count()) == (0, 0)


def test_nobody_else_learns_of_its_folder_or_takes_it_out(table, owner, outsider):
    theirs, home = share(table, "owner", outsider), table.read()["folderId"]
    replies = [
        *map(outsider.get, [table.url, "/api/lists", "/api/search?q=harpoon", "/api/search?q=stores"]),
        *map(outsider.get, [f"/list/{table.id}", "/lists", "/search?q=stores"]),
        outsider.put(table.url, theirs.read()),
        outsider.patch(f"{table.url}/data", {"delete": [table.rows()[1]["id"]]}),
        outsider.get("/api/trash"),
    ]
    ok(outsider.delete(table.url))
    replies += [outsider.get("/api/trash"), outsider.post(f"{table.url}/restore")]
    for reply in replies:
        assert "Stores" in reply.text
        assert FOLDER not in reply.text
        assert home not in reply.text
    assert ids(outsider, "folderId=null") == [table.id]
    assert "shared with you" in declined(outsider.put(table.url, {"folderId": folder(outsider)}), 403)
    assert (table.read()["folderId"], ids(owner, "folderId=null")) == (home, [])


def test_search_finds_what_is_shared_and_counts_nothing_beside_it(table, owner, teammate):
    Table(owner, rows=[{"name": "Harpoon"}], title="Stores too")
    grant(f"/list/{table.id}", "viewer", crew := group(owner.workspace, "Crew", teammate))

    def totals(person):
        return [hits(person, words)["total"] for words in ("harpoon", "stores")]

    assert (totals(owner), totals(teammate)) == ([2, 2], [1, 1])
    ok(owner.delete(table.url))
    assert (totals(owner), totals(teammate)) == ([1, 1], [0, 0])
    ok(owner.post(f"{table.url}/restore"))
    revoke(f"/list/{table.id}", crew)
    assert (totals(teammate), list(upkeep.problems())) == ([0, 0], [])


def test_many_shared_lists_add_no_query_and_no_scope(table, owner, outsider):
    def costs():
        urls = ["/api/lists", "/api/search?q=harpoon", "/lists"]
        scopes = [kinds[name].scopes(outsider.user) for name in ("list", "row")]
        return [count_queries(lambda url=url: outsider.get(url)) for url in urls], scopes

    share(table, "viewer", outsider)
    costs()
    few = costs()
    for _ in range(4):
        share(Table(owner, rows=[{"name": "Harpoon"}]), "editor", outsider)
    assert costs() == few


def test_readers_get_the_attachments_that_the_writer_could_read(table, owner, teammate, outsider):
    private = owner.page(private=True)
    given, planted = owner.attach(private), owner.attach(private)
    theirs = share(table, "editor", outsider)
    share(table, "viewer", teammate)
    ok(table.add({"name": given}), 201)
    row = ok(theirs.add({"name": planted}), 201)["data"]
    ok(outsider.put(table.url, {"description": planted}))

    # None of this vouches for an address that was there already.
    ok(owner.put(f"{table.url}/data/{row['id']}", {"data": {**row["rowData"], "price": 1}}))
    ok(owner.put(table.url, table.read()))
    ok(owner.delete(f"{table.url}/data/{row['id']}"))
    ok(owner.patch(f"{table.url}/data", {"rows": [row], "fromTrash": True}))

    for person in (teammate, outsider):
        assert [person.get(url).status_code for url in (given, planted)] == [200, 404]
    revoke(f"/list/{table.id}", outsider)
    assert outsider.get(given).status_code == 404


def test_a_stream_follows_the_list_for_as_long_as_its_reader_has_access(table, owner, outsider, rf):
    def followed():
        request, stream = rf.get("/", {"list_id": table.id}), Stream([], [])
        request.user, request.query_params = outsider.user, request.GET
        live.follow(request, stream)
        return stream

    topic = f"list:{table.id}"
    assert topic not in followed().topics
    share(table, "viewer", outsider)
    stream = followed()
    assert (topic in stream.topics, lapsed({*stream.rights})) == (True, set())
    revoke(f"/list/{table.id}", outsider)
    assert len(lapsed({*stream.rights})) == 1


def test_a_rows_address_leads_to_it_on_its_lists_screen(table, outsider):
    row = table.rows()[0]["id"]
    assert outsider.get(f"/row/{row}").status_code == 404
    share(table, "viewer", outsider)
    assert outsider.get(f"/row/{row}")["Location"] == f"/list/{table.id}?row={row}"


def test_a_batch_that_says_what_it_replaces_does_not_replace_anything_else(owner, table):
    first, second = (row["id"] for row in table.rows())

    def write(name, was):
        rows = [
            {"id": second, "data": {"name": "Cord"}},
            {"id": first, "data": {"name": name}, "was": {"name": was}},
        ]
        return owner.patch(f"{table.url}/data", {"rows": rows})

    clash = write("Lance", "Spear")
    assert (clash.status_code, "'Harpoon'" in clash.text) == (409, True)
    assert table.values("name") == ["Harpoon", "Rope"]
    ok(write("Lance", "Harpoon")), ok(write("Lance", "Harpoon"))
    assert table.values("name") == ["Lance", "Cord"]
