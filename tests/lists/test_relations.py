from functools import partial

import pytest

from apps.lists.computing import checking
from apps.lists.models import Row
from apps.lists.services import relations
from tests.support.lists import Table, column
from tests.support.people import Person, at_once, count_queries, ok
from tests.support.related_lists import (
    added,
    cells,
    changed,
    delete,
    extend,
    field,
    fields,
    formula,
    garden,
    put,
    relation,
    rollup,
    row,
    seen_by,
    undo,
    without,
)

REF = {"error": "#REF!"}


@pytest.fixture
def g(owner):
    yield garden(owner)
    assert list(checking.problems()) == []


def share(owner, table, person, role="editor"):
    ok(owner.post("/api/access", {"thing": f"/list/{table.id}", "email": person.user.email, "role": role}))
    return seen_by(person, table)


def test_a_link_shows_on_both_sides_and_either_can_change_it(g):
    assert field(g.projects, "tasks") == column(
        "tasks", "relation", listId=g.tasks.id, reverse="project", required=False
    )
    shed = row(g.projects, g.shed)
    assert shed["rowData"] == {"name": "Shed", "rate": 10, "tasks": [g.roof, g.door], "hours": 8, "cost": 80}
    assert shed["references"]["tasks"][0] == {
        "id": g.roof,
        "name": "Roof",
        "url": f"/list/{g.tasks.id}?row={g.roof}",
    }

    ok(put(g.projects, g.pond, tasks=[g.door]))
    assert g.tasks.values("project") == [[g.shed], [g.shed, g.pond], None]
    assert g.projects.values("cost") == [80, 40]


def test_a_write_answers_with_what_came_back_to_it_through_the_other_list(g):
    reply = ok(put(g.tasks, g.roof, hours=18, share=5, total="ignored"))["data"]["rowData"]
    assert (reply["total"], reply["share"]) == ([20], 0.9)
    assert cells(g.tasks, g.door)["share"] == 0.1
    assert g.projects.values("name", "sort=-cost&cost.gt=150") == ["Shed"]


def test_an_edit_writes_only_the_rows_that_depend_on_it(g):
    def written_by(**change):
        before = dict(Row.objects.values_list("pk", "revision"))
        ok(put(g.tasks, g.roof, **change))
        return {pk for pk, revision in Row.objects.values_list("pk", "revision") if revision != before[pk]}

    assert written_by(done=True) == {g.roof}
    assert written_by(hours=7) == {g.roof, g.shed, g.door}


@pytest.mark.parametrize(
    ("function", "key", "shed", "empty"),
    [
        ("count", None, 2, 0),
        ("sum", "done", 1, 0),
        ("average", "done", 0.5, None),
        ("average", "hours", 4, None),
        ("min", "hours", 2, None),
        ("max", "share", 0.75, None),
        ("values", "name", ["Roof", "Door"], None),
    ],
)
def test_rollups(g, function, key, shed, empty):
    added(g.projects, name="Fence")
    ok(extend(g.projects, rollup("it", "tasks", function, key)))
    assert g.projects.values("it")[::2] == [shed, empty]


def test_a_rollup_takes_the_format_of_what_it_sums_and_refuses_text(g):
    money = {"style": "currency", "symbol": "€"}
    ok(changed(g.tasks, "hours", {"format": money}))
    ok(extend(g.projects, rollup("it", "tasks", "max", "hours")))
    assert field(g.projects, "it")["format"] == money
    assert (
        "sum takes a column of numbers"
        in ok(extend(g.projects, rollup("no", "tasks", "sum", "name")), 400)["error"]
    )


def test_a_circle_through_two_lists_is_refused_by_name(g):
    refusal = ok(changed(g.projects, "hours", {"field": "share"}), 400)["error"]
    assert "column 'Hours' (hours)" in refusal
    assert "circle" in refusal
    assert "another list" in refusal
    assert "share" not in refusal.lower()


def test_a_list_can_be_related_to_itself(owner):
    tasks = Table(owner, column("name"), column("hours", "number"))
    ok(extend(tasks, relation("parent", tasks, "Parts")))
    ok(extend(tasks, rollup("below", "parts", "sum", "hours")))
    top = added(tasks, name="Shed")
    part = added(tasks, name="Roof", hours=3, parent=[top])
    assert cells(tasks, top) == {"name": "Shed", "parts": [part], "below": 3}

    both = owner.patch(f"{tasks.url}/data", {"delete": [top, part]})
    ok(undo(owner, both))
    assert tasks.values("below") == [3, 0]
    ok(undo(owner, without(tasks, "parts", allowLoss=True)))
    assert [each["key"] for each in fields(tasks)] == ["name", "hours", "parent", "parts", "below"]
    assert tasks.values("parent") == [None, [top]]


def test_only_rows_of_the_related_list_can_be_linked(g, monkeypatch):
    assert (
        f"“Projects” has no row with the id {g.dig}"
        in ok(put(g.tasks, g.roof, project=[g.dig]), 400)["error"]
    )
    monkeypatch.setattr(relations, "MOST_LINKS", 2)
    assert (
        "“Shed” cannot be linked to more than 2 rows"
        in ok(put(g.tasks, g.dig, project=[g.shed]), 400)["error"]
    )


def test_two_people_who_link_different_rows_in_one_cell_both_succeed(g, owner):
    for wanted in ([g.roof, g.door, g.dig], [g.door]):
        edit = {"id": g.shed, "data": {"tasks": wanted}, "was": {"tasks": [g.roof, g.door]}}
        ok(owner.patch(f"{g.projects.url}/data", {"rows": [edit]}))
    assert cells(g.projects, g.shed)["tasks"] == [g.door, g.dig]


def test_typed_titles_find_their_rows(g):
    added(g.projects, name="Gate, north")
    for text, names in [("shed, POND", ["Shed", "Pond"]), ("Gate, north", ["Gate, north"])]:
        found = ok(g.tasks.add({"project": text}, fromText=True), 201)["data"]["references"]["project"]
        assert [each["name"] for each in found] == names
    assert "no row is called 'Barn'" in ok(g.tasks.add({"project": "Barn"}, fromText=True), 400)["error"]


def test_a_column_of_titles_becomes_a_relation_and_text_again(g, owner):
    notes = Table(owner, column("about"), rows=[{"about": "Shed, Pond"}, {"about": "Barn"}], title="Notes")
    as_relation = {"type": "relation", "listId": g.projects.id}
    assert ok(changed(notes, "about", as_relation), 409)["losses"][0]["examples"] == ["Barn"]
    ok(changed(notes, "about", as_relation, allowLoss=True))
    assert g.projects.values("notes") == [[notes.rows()[0]["id"]]] * 2

    ok(changed(notes, "about", {"type": "text"}, allowLoss=True))
    assert notes.values("about") == ["Shed, Pond", None]
    assert "notes" not in g.projects.types()


def test_deleting_a_row_says_what_links_to_it_and_restoring_it_restores_the_links(g, owner):
    said = ok(owner.post(f"{g.projects.url}/dependents", {"rows": [g.shed]}))["dependents"]
    assert said == ["2 rows of “Tasks” link here, in “Project”."]
    project, task = delete(g.projects, g.shed), delete(g.tasks, g.roof)
    assert cells(g.tasks, g.door) == {"name": "Door", "hours": 2, "done": True, "share": {"error": "#DIV/0!"}}

    ok(undo(owner, project))
    assert cells(g.projects, g.shed)["cost"] == 20
    ok(undo(owner, task))
    assert cells(g.projects, g.shed)["cost"] == 80


def test_deleting_a_column_says_what_depends_on_it_and_restoring_it_mends_that(g, owner):
    refusal = ok(without(g.tasks, "hours"), 409)
    assert "“Cost” in “Projects” depends on it, and would show #REF!." in refusal["dependents"]
    deletion = without(g.tasks, "hours", allowLoss=True)
    assert g.projects.values("cost") == [REF, REF]
    ok(changed(g.projects, "name", {"label": "Title"}))

    ok(undo(owner, deletion))
    assert g.projects.values("cost") == [80, 100]


def test_a_relation_goes_and_comes_back_with_both_its_sides(g, owner):
    assert (
        "“Tasks” in “Projects” is its way back, and goes with it."
        in ok(without(g.tasks, "project"), 409)["dependents"]
    )
    task = delete(g.tasks, g.roof)
    deletion = without(g.tasks, "project", allowLoss=True)
    assert cells(g.projects, g.shed) == {"name": "Shed", "rate": 10, "hours": REF, "cost": REF}
    ok(undo(owner, task))
    ok(undo(owner, deletion))
    assert g.projects.values("cost") == [80, 100]


def test_a_column_comes_back_beside_another_that_has_taken_its_key(g, owner):
    deletion = without(g.projects, "rate", allowLoss=True)
    ok(extend(g.projects, column("rate")))
    ok(undo(owner, deletion))
    assert g.projects.values("rate_restored") == [10, 20]


def test_deleting_a_list_says_what_draws_on_it_which_is_empty_until_it_is_restored(g, owner):
    said = ok(owner.get(f"{g.projects.url}/dependents"))["dependents"]
    assert said[0] == "“Project” in “Tasks” draws on this list, and shows nothing until it is restored."
    before = g.tasks.cells()
    ok(owner.delete(g.projects.url))
    assert cells(g.tasks, g.dig) == {"name": "Dig", "hours": 5}
    ok(owner.post(f"{g.projects.url}/restore"))
    assert g.tasks.cells() == before


def test_nothing_of_a_list_that_is_deleted_for_good_stays_in_another(g, owner):
    ok(owner.delete(f"{g.projects.url}?permanent=true"))
    assert Row.objects.get(pk=g.dig).data == {"name": "Dig", "hours": 5, "total": REF, "share": REF}
    ok(g.tasks.reshape(column("name"), allowLoss=True))


def test_someone_who_cannot_open_the_other_list_sees_nothing_of_it_and_breaks_nothing(g, owner, teammate):
    tasks = share(owner, g.tasks, teammate)
    ok(put(g.tasks, g.roof, project=[g.shed, g.pond]))
    assert [each["key"] for each in fields(tasks) if each.get("withheld")] == ["project", "total", "share"]
    assert row(tasks, g.roof)["rowData"] == {"name": "Roof", "hours": 6}
    assert "references" not in row(tasks, g.roof)
    assert tasks.rows("share.gt=0") == []
    assert (
        ok(teammate.get(f'{tasks.url}/data?summary=true&view={{"tableGroup": "project"}}'))["summary"][
            "groups"
        ]
        == []
    )
    assert ok(teammate.get(f"{tasks.url}/data/{g.roof}/history"))["changes"] == []
    assert ok(teammate.post(f"{tasks.url}/formula", {"formula": "[total]"}))["samples"] == []
    assert "cannot open" in ok(put(tasks, g.roof, project=[g.shed]), 400)["error"]
    assert "cannot open" in ok(changed(tasks, "share", {"type": "number"}), 400)["error"]
    assert "cannot open" in ok(extend(tasks, rollup("peek", "project", "max", "rate")), 400)["error"]
    assert "you can edit no list" in ok(extend(tasks, relation("again", g.projects)), 400)["error"]
    ok(without(tasks, "project", allowLoss=True), 403)
    assert "Cost" not in str(ok(without(tasks, "hours"), 409))

    ok(teammate.put(f"{tasks.url}/data/{g.dig}", {"data": {"name": "Dig", "hours": 4}}))
    ok(extend(tasks, formula("copy", "[total]")))
    assert cells(tasks, g.dig) == {"name": "Dig", "hours": 4}
    assert cells(g.tasks, g.dig)["copy"] == 10


def test_a_viewer_of_the_other_list_can_link_to_its_rows_but_add_no_column_to_it(g, owner, teammate):
    tasks, _ = share(owner, g.tasks, teammate), share(owner, g.projects, teammate, "viewer")
    assert ok(put(tasks, g.dig, project=[g.shed]))["data"]["rowData"]["total"] == [13]
    ok(extend(tasks, relation("again", g.projects)), 400)


def test_verify_finds_a_wrong_cell_and_a_one_sided_link_and_repairs_them(g):
    shed = Row.objects.get(pk=g.shed)
    Row.objects.filter(pk=g.shed).update(data=shed.data | {"cost": 1, "tasks": [g.roof]})
    found = " ".join(checking.problems())
    assert "1 cell of 'Cost' (cost) differ" in found
    assert "1 cell of 'Project' (project) link one way only" in found
    checking.repair()
    assert cells(g.projects, g.shed) == shed.data


def test_more_related_rows_and_lists_take_no_more_queries(g, owner):
    def counts():
        hours = 100 - len(g.tasks.rows())
        calls = [partial(owner.get, url) for url in (f"{g.tasks.url}/data", "/api/lists")]
        calls.append(partial(put, g.tasks, g.roof, hours=hours))
        return list(map(count_queries, calls))

    few = counts()
    ok(g.tasks.add([{"hours": 1, "project": [g.shed]}] * 30, bulk=True), 201)
    garden(owner)
    assert counts() == few


def test_writers_on_both_sides_of_a_relation_take_turns(transactional_db):
    owner = Person("owner")
    g = garden(owner)
    tasks, projects, more = (seen_by(owner.new_key(), table) for table in (g.tasks, g.projects, g.tasks))
    at_once(
        lambda: [ok(put(tasks, g.roof, hours=n)) for n in range(5)],
        lambda: [ok(put(projects, g.shed, rate=n)) for n in range(5)],
        lambda: [added(more, hours=1, project=[g.shed]) for _ in range(5)],
    )
    assert cells(g.projects, g.shed)["cost"] == (4 + 2 + 5) * 4
    assert list(checking.problems()) == []
