import pytest

from apps.core.ids import new_ulid
from apps.lists.models import List, Row, RowDeletion, TrashedRow
from apps.notifications.models import Notification
from apps.notifications.services import notify_about
from apps.search import upkeep
from apps.things import orphans
from apps.trash import mirroring
from tests.support.access import grant
from tests.support.backups import backup, restore
from tests.support.lists import Table, column
from tests.support.people import count_queries, declined, ok, refused
from tests.support.trash import bring_back, empty_trash, purge, trash_of, undo

COLUMNS = column("name"), column("price"), column("state", "select", "new", "worn")
ROWS = [
    {"name": "Harpoon", "price": "3", "state": "worn"},
    {"name": "Rope", "price": "a lot", "state": "worn"},
    {"name": "Tar", "price": "1", "state": "new"},
]


@pytest.fixture
def table(owner):
    yield Table(owner, *COLUMNS, rows=ROWS, title="Stores")
    assert [*orphans.problems(), *upkeep.problems(), *mirroring.problems()] == []


def row_named(table, name):
    return table.rows(f"name={name}")[0]


def delete(table, *names):
    return batch(table, delete=[row_named(table, name)["id"] for name in names])


def batch(table, **body):
    ok(response := table.person.patch(f"{table.url}/data", body))
    return response


def refer_to(table, name):
    """Gives the row something that lasts as long as it does."""
    address = f"/row/{row_named(table, name)['id']}"
    notify_about(recipient=table.person.user, thing=address, actor=None, type="comment", title="About it")
    return address


def referred_to():
    return set(Notification.objects.filter(title="About it").values_list("thing", flat=True))


def test_a_deleted_row_is_out_of_sight_until_it_comes_back_as_it_was(table, owner):
    before, address = table.rows(), refer_to(table, "Harpoon")
    deleted = owner.delete(f"{table.url}/data/{before[0]['id']}")
    assert ok(deleted) == {"message": "Row deleted successfully"}
    assert (table.read()["rowCount"], table.values("name", "state=worn")) == (2, ["Rope"])
    assert b"Harpoon" not in table.export()
    assert ok(owner.get("/api/search?q=harpoon"))["total"] == 0
    assert owner.get(address).status_code == 404
    assert (list(orphans.problems()), referred_to()) == ([], {address})
    item = trash_of(owner)["Harpoon"]
    assert (item["type"], item["place"]) == ("row", ["Stores"])

    assert undo(owner, deleted)["url"] == f"/list/{table.id}?row={before[0]['id']}"
    assert (table.rows(), table.read()["rowCount"], trash_of(owner)) == (before, 3, {})
    assert ok(owner.get("/api/search?q=harpoon"))["total"] == 1


def test_a_few_rows_are_listed_apart_and_thousands_as_one(table, owner):
    deleted = delete(table, "Rope", "Tar")
    assert trash_of(owner).keys() == {"Rope", "Tar"}
    undo(owner, deleted)

    def cost(count):
        ids = [new_ulid() for _ in range(count)]
        batch(table, rows=[{"id": each, "data": {"name": f"Nail {n}"}} for n, each in enumerate(ids)])
        return count_queries(lambda: batch(table, delete=ids))

    assert cost(30) == cost(450)
    assert cost(1200) < 50
    assert list(trash_of(owner)) == ["Nail 0 and 1,199 more", "Nail 0 and 449 more", "Nail 0 and 29 more"]
    bring_back(owner, "Nail 0 and 1,199 more")
    assert table.read()["rowCount"] == Row.objects.count() == 1203


def test_editors_have_a_lists_rows_in_their_trash_and_owners_the_list(table, owner, teammate, outsider):
    grant(f"/list/{table.id}", "editor", teammate), grant(f"/list/{table.id}", "commenter", outsider)
    delete(table, "Rope")
    deleted = owner.delete(table.url)
    assert [list(trash_of(each)) for each in (owner, teammate, outsider)] == [
        ["Stores", "Rope"],
        ["Rope"],
        [],
    ]
    assert teammate.post(f"/api/trash/{deleted['X-Trash-Id']}/undo").status_code == 404
    answer = refused(teammate.post(f"/api/trash/{trash_of(teammate)['Rope']['id']}/restore"), 409)
    assert "“Stores” is in the trash" in answer
    undo(owner, deleted)
    bring_back(teammate, "Rope")
    assert table.cells() == ROWS


def test_a_lists_own_routes_keep_the_trash_in_step(table, owner):
    ok(owner.delete(table.url))
    assert trash_of(owner)["Stores"]["contents"] == "3 rows"
    ok(owner.post(f"{table.url}/restore"))
    assert trash_of(owner) == {}
    delete(table, "Rope")
    ok(owner.post("/api/lists/empty-trash"))
    assert list(trash_of(owner)) == ["Rope"]


@pytest.mark.parametrize("how", ["purge", "empty", "permanent"])
def test_what_goes_for_good_leaves_nothing_that_refers_to_it(table, owner, how):
    other = Table(owner, rows=[{"name": "Kept"}])
    addresses = [refer_to(table, name) for name in ("Harpoon", "Rope", "Tar")]
    kept = refer_to(other, "Kept")
    delete(table, "Rope", "Tar")
    purge(owner, "Tar")
    assert referred_to() == {kept, *addresses[:2]}
    ok(owner.delete(table.url))
    {
        "purge": lambda: purge(owner, "Stores"),
        "empty": lambda: empty_trash(owner),
        "permanent": lambda: ok(owner.delete(f"{table.url}?permanent=true")),
    }[how]()
    assert (referred_to(), trash_of(owner), List.objects.count()) == ({kept}, {}, 1)
    assert (TrashedRow.objects.count(), RowDeletion.objects.count()) == (0, 0)


def test_a_row_brings_back_the_column_and_the_option_that_it_needs(table, owner):
    delete(table, "Harpoon", "Rope")
    ok(table.reshape(column("name"), column("state", "select", "new"), allowLoss=True))
    note = bring_back(owner, "Rope")["note"]
    assert "“Price” had been deleted" in note
    assert "“worn” is back in “State”" in note
    assert bring_back(owner, "Harpoon")["note"] == ""
    assert table.cells() == [*ROWS[:2], {"name": "Tar", "state": "new"}]


def test_a_value_that_its_column_can_no_longer_hold_is_kept_beside_it(table, owner):
    ok(table.add({"name": "Oil", "price": "ask"}), 201)
    delete(table, "Harpoon", "Rope", "Oil")
    ok(table.reshape(column("name"), column("price", "number"), COLUMNS[2]))
    assert bring_back(owner, "Harpoon")["note"] == ""
    for name in ("Rope", "Oil"):
        assert "“Price (restored)”" in bring_back(owner, name)["note"]
    assert table.values("price") == [3, None, 1, None]
    assert table.values("price_restored") == [None, "a lot", None, "ask"]


def test_a_row_that_there_is_no_room_for_stays_in_the_trash(table, owner, settings):
    delete(table, "Rope")
    ok(table.reshape(*COLUMNS[:2], allowLoss=True))
    url = f"/api/trash/{trash_of(owner)['Rope']['id']}/restore"
    settings.MAX_LIST_COLUMNS = 2
    assert "Delete a column first" in refused(owner.post(url), 409)
    settings.MAX_LIST_COLUMNS, settings.MAX_LIST_ROWS = 3, 2
    assert "more than 2 rows" in owner.post(url).text
    assert (list(trash_of(owner)), list(table.types())) == (["State", "Rope"], ["name", "price"])


def test_a_row_whose_id_is_sent_again_leaves_the_trash(table, owner):
    rope, tar, address = row_named(table, "Rope"), row_named(table, "Tar"), refer_to(table, "Rope")
    deleted = delete(table, "Rope", "Tar")
    batch(table, rows=[{"id": rope["id"], "data": {"name": "Cord"}}])
    assert list(trash_of(owner)) == ["Tar"]
    batch(table, rows=[{"id": tar["id"], "data": {"price": "2"}}], fromTrash=True)
    assert owner.post(f"/api/trash/{deleted['X-Trash-Id']}/undo").status_code == 404
    assert {row["id"]: row["rowData"] for row in table.rows("name.ne=Harpoon")} == {
        rope["id"]: {"name": "Cord"},
        tar["id"]: ROWS[2] | {"price": "2"},
    }
    assert (table.read()["rowCount"], referred_to()) == (3, {address})


def test_the_rest_of_many_stay_in_the_trash_when_one_is_sent_again(table, owner):
    rows = [{"id": new_ulid(), "data": {"name": f"Nail {n}"}} for n in range(25)]
    batch(table, rows=rows, delete=[row["id"] for row in rows])
    batch(table, rows=rows[:1])
    bring_back(owner, "Nail 1 and 23 more")
    assert table.read()["rowCount"] == Row.objects.count() == 28


def test_a_row_can_move_to_another_list_under_its_id_but_takes_nothing_along(table, owner, outsider):
    rope, address = row_named(table, "Rope"), refer_to(table, "Rope")
    moved = {"rows": [{"id": rope["id"], "data": {"name": "Rope"}}]}
    delete(table, "Rope")
    assert "in use" in declined(outsider.patch(f"{Table(outsider).url}/data", moved), 409)
    batch(Table(owner), **moved)
    bring_back(owner, "Rope")
    assert table.cells() == ROWS
    assert referred_to() == {f"/row/{row_named(table, 'Rope')['id']}"} != {address}


@pytest.mark.parametrize("restorer", ["owner", "outsider"])
def test_the_trash_comes_back_from_a_backup(table, owner, request, restorer):
    delete(table, "Rope")
    ok(table.reshape(*COLUMNS[:2], allowLoss=True))
    ok(owner.delete(table.url))
    restore(person := request.getfixturevalue(restorer), backup(owner))
    assert list(trash_of(person)) == ["Stores", "State", "Rope"]
    copy = Table(person, id=bring_back(person, "Stores")["url"].rpartition("/")[2])
    bring_back(person, "Rope")
    assert copy.cells()[1] == ROWS[1]
    bring_back(person, "State")
    assert copy.cells() == ROWS
