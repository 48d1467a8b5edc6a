import pytest

from apps.accounts.models import User
from apps.lists.computing import checking
from apps.lists.models import List
from apps.search import upkeep
from apps.things import orphans
from tests.support.access import grant
from tests.support.lists import Table, column, folder
from tests.support.people import ok
from tests.support.related_lists import extend, garden, put, row, seen_by
from tests.support.trash import trash_of


@pytest.fixture
def delete(client, db):
    client.force_login(User.objects.create_superuser("operator@example.com"))

    def post(person, **form):
        return client.post(f"/admin/accounts/user/{person.user.pk}/delete/", {"post": "yes", **form})

    return post


@pytest.mark.parametrize("role", ["owner", "viewer"])
def test_a_shared_list_passes_on_whole_and_a_private_one_goes(delete, owner, outsider, role):
    picture = owner.attach(owner.page())
    shared = Table(owner, rows=[{"name": f"Harpoon {picture}"}, {"name": "Rope"}], folderId=folder(owner))
    ok(owner.delete(f"{shared.url}/data/{shared.rows()[1]['id']}"))
    ok(owner.delete(Table(owner, rows=[{"name": "Harpoon"}], title="Private").url))
    grant(f"/list/{shared.id}", role, outsider)

    if role == "viewer":
        delete(owner)
        assert List.objects.filter(owner=owner.user).count() == 2
    chosen = {f"list-{shared.id}": outsider.user.pk} if role == "viewer" else {}
    assert delete(owner, **chosen).status_code == 302

    assert list(List.objects.values_list("pk", "owner", "folder")) == [(shared.id, outsider.user.pk, None)]
    assert (Table(outsider, id=shared.id).read()["role"], list(trash_of(outsider))) == ("owner", ["Rope"])
    assert ok(outsider.get("/api/search?q=harpoon"))["total"] == 1
    assert outsider.get(picture).status_code == 200
    assert [*orphans.problems(), *upkeep.problems()] == []


def test_a_list_outlasts_an_editor_who_changed_it_last(delete, owner, outsider):
    table = Table(owner)
    grant(f"/list/{table.id}", "editor", outsider)
    ok(Table(outsider, id=table.id).add({"name": "Theirs"}), 201)
    assert delete(outsider).status_code == 302
    assert (table.values("name"), List.objects.get().updated_by) == (["Theirs"], None)


def test_a_list_that_passes_on_keeps_nothing_of_a_related_one_that_goes(delete, owner, outsider):
    g = garden(owner)
    ok(extend(g.tasks, column("who", "person")))
    ok(put(g.tasks, g.dig, who=[owner.user.pk]))
    grant(f"/list/{g.tasks.id}", "owner", outsider)
    assert delete(owner).status_code == 302

    dig = row(seen_by(outsider, g.tasks), g.dig)
    assert list(dig["rowData"]) == ["name", "hours", "who"]
    assert dig["references"]["who"][0]["name"] == "Former member"
    assert list(checking.problems()) == []
