import json

import pytest

from apps.lists.computing import checking
from tests.support.access import grant
from tests.support.backups import backup, restore, row_of
from tests.support.lists import Table, column
from tests.support.people import ok
from tests.support.related_lists import (
    changed,
    delete,
    extend,
    formula,
    garden,
    put,
    without,
)


@pytest.fixture
def g(owner):
    yield garden(owner)
    assert list(checking.problems()) == []


def lists_of(person):
    return {each["title"]: Table(person, id=each["id"]) for each in ok(person.get("/api/lists"))["lists"]}


def test_a_restore_gives_back_links_computed_cells_and_what_was_in_the_trash(g, owner):
    ok(extend(g.tasks, formula("late", "TODAY() > 0"), column("made", "createdTime"), timeZone="Asia/Tokyo"))
    before = g.tasks.cells(), g.projects.cells()
    delete(g.tasks, g.door)
    ok(without(g.projects, "rate", allowLoss=True))
    file = backup(owner)
    ok(put(g.tasks, g.roof, project=[g.pond]))

    restore(owner, file)
    assert backup(owner)["data"] == file["data"]
    for item in ok(owner.get("/api/trash"))["items"]:
        ok(owner.post(f"/api/trash/{item['id']}/restore"))
    assert (g.tasks.cells(), g.projects.cells()) == before


def test_under_new_ids_links_people_files_filters_and_history_follow(g, owner, outsider):
    ok(extend(g.tasks, column("who", "person"), column("files", "attachment")))
    ok(put(g.tasks, g.dig, project=[g.shed], who=[owner.user.pk], files=[owner.attach(owner.page())[-26:]]))
    wanted = [("project", g.shed), ("who", owner.user.pk)]
    g.tasks.add_view(filters=[{"key": key, "operator": "eq", "value": value} for key, value in wanted])
    ok(without(g.tasks, "project", allowLoss=True))

    restore(outsider, backup(owner))
    [item] = ok(outsider.get("/api/trash"))["items"]
    ok(outsider.post(f"/api/trash/{item['id']}/restore"))
    tasks, projects = (lists_of(outsider)[title] for title in ("Tasks", "Projects"))
    assert projects.values("cost") == [130, 0]
    [dig] = tasks.rows(f"view={tasks.views()[1]['id']}")
    assert dig["rowData"]["who"] == [outsider.user.pk]
    assert outsider.get(dig["references"]["files"][0]["url"]).status_code == 200
    changes = ok(outsider.get(f"{tasks.url}/data/{dig['id']}/history"))["changes"]
    assert ("Pond", "Shed") in [(each["beforeText"], each["afterText"]) for each in changes]


def test_a_list_that_is_related_to_a_shared_one_is_left_alone_with_it(g, owner, teammate):
    grant(f"/list/{g.tasks.id}", "editor", teammate)
    file = backup(owner)
    ok(put(g.tasks, g.roof, hours=16))
    restore(owner, file)
    assert g.projects.values("cost") == [180, 100]
    assert lists_of(owner)["Projects (restored)"].values("cost") == [80, 100]


def test_a_relation_to_someone_elses_list_is_written_as_titles_if_that_is_open(owner, teammate):
    theirs = Table(
        teammate, column("name"), column("wage", "number"), rows=[{"name": "Roofer", "wage": 4321}]
    )
    grant(f"/list/{theirs.id}", "editor", owner)
    mine, roofer = Table(owner, column("name"), rows=[{"name": "Roof"}], title="Jobs"), theirs.rows()[0]["id"]
    relation = column("by", "relation", listId=theirs.id)
    ok(extend(mine, relation, column("cost", "rollup", relation="by", function="sum", field="wage")))
    ok(put(mine, mine.rows()[0]["id"], by=[roofer]))

    restore(owner, backup(owner))
    copy = lists_of(owner)["Jobs (restored)"]
    assert copy.cells() == [{"name": "Roof", "by": "Roofer", "cost": {"error": "#REF!"}}]
    ok(changed(copy, "by", relation))
    assert copy.values("cost") == mine.values("cost") == [4321]

    [mine_there] = [
        each
        for each in ok(teammate.get(f"/api/access?thing=/list/{theirs.id}"))["access"]["grants"]
        if each["role"] == "editor"
    ]
    ok(teammate.delete(f"/api/access/{mine_there['id']}"))
    written = json.dumps(backup(owner)["data"])
    assert [each for each in ("Roofer", '"wage"', ": 4321", roofer) if each in written] == []


def test_no_file_can_link_to_a_list_or_name_a_person_outside_itself(g, owner, outsider):
    table = Table(outsider, column("who", "person"), rows=[{}])
    file = backup(outsider)
    row_of(file, "lists")["fields"].append(column("tasks", "relation", listId=g.tasks.id, reverse="project"))
    row_of(file, "listRows")["data"] = {"who": [owner.user.pk], "tasks": [g.roof]}
    restore(outsider, file)
    assert (table.types()["tasks"], table.cells()) == ("text", [{}])
