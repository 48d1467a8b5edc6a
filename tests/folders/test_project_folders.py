import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.people import at_once, declined, ok

KINDS = pytest.mark.parametrize("kind", ["folder", "document"])


def change(project, kind, thing, **changes):
    return project.person.patch(f"/api/{kind}s/{thing['id']}", changes)


@KINDS
@pytest.mark.parametrize(
    "top", [{}, {"folder_id": ""}, {"folder_id": None}, {"folder_path": ""}, {"folder_path": None}]
)
def test_every_way_to_say_the_top(project, kind, top):
    made = ok(project.create(kind, " Name ", **top), 201)
    assert (
        made.items() >= {"project_id": project.id, "folder_id": None, "name": "Name", "path": "Name"}.items()
    )
    assert made.keys() >= {"id", "created_at", "updated_at"}
    assert ok(project.person.get(f"/api/{kind}s/{made['id']}")) == made


@KINDS
def test_paths_are_relative_or_absolute_and_make_what_is_missing(project, kind):
    base = project.folder("Base")["id"]
    assert (
        ok(project.create(kind, "Characters/Villains", folder_id=None), 201)["path"] == "Characters/Villains"
    )
    assert ok(project.create(kind, "Characters/Heroes"), 201)["folder_id"] == project.paths()["Characters/"]
    assert ok(project.create(kind, "a/b/c", folder_id=base), 201)["path"] == "Base/a/b/c"
    assert ok(project.create(kind, "/Magic/Spells", folder_id=base), 201)["path"] == "Magic/Spells"
    assert ok(project.create(kind, "/Top", folder_id="some-folder-id"), 201)["path"] == "Top"
    assert ok(project.create(kind, "人物/हिन्दी_1-a/é"), 201)["name"] == "é"


@KINDS
@pytest.mark.parametrize(
    "name",
    [
        "a//b",
        "a/",
        "/",
        "//a",
        "a/ /b",
        "a/../b",
        "a/.",
        "",
        " ",
        "ok/b@d/c",
        "a/" + "x" * 256,
        "x" * 256 + "/a",
        "x" * 256,
        "a/" * 101 + "b",
        None,
        7,
    ],
    ids=lambda name: str(name)[:12],
)
def test_a_bad_name_or_path_is_400_and_makes_nothing(project, kind, name):
    assert declined(project.create(kind, name), 400)
    assert project.paths() == {}


def test_the_strict_rule_binds_only_folders_that_a_path_would_make(project):
    project.folder("01. Intro (draft)")
    assert project.document("01. Intro (draft)/v1.2 notes?")["name"] == "v1.2 notes?"
    assert "'('" in declined(project.create("folder", "New/(odd)"), 400)
    assert "New/" not in project.paths()


@KINDS
def test_a_duplicate_names_what_is_there(project, kind):
    first = ok(project.create(kind, "Part/Chapter 1"), 201)
    conflict = {
        "type": "duplicate",
        "resource_type": kind,
        "resource_id": first["id"],
        "location": f"/api/{kind}s/{first['id']}",
    }
    expected = {"error": f"{kind} 'Chapter 1' already exists in this location", "conflict": conflict}
    assert ok(project.create(kind, "Part/Chapter 1"), 409) == expected
    other = ok(project.create(kind, "Chapter 1"), 201)
    assert ok(change(project, kind, other, folder_id=first["folder_id"]), 409) == expected
    ok(project.create(kind, "chapter 1"), 201)


@KINDS
def test_renaming_and_moving_apart_and_together(project, kind):
    thing, target = ok(project.create(kind, "a/b"), 201), project.folder("c")["id"]
    assert ok(change(project, kind, thing, name=" d ", folder_id=None))["path"] == "a/d"
    assert ok(change(project, kind, thing, folder_id=""))["path"] == "d"
    assert ok(change(project, kind, thing, name="e", folder_id=target))["path"] == "c/e"
    for bad in ({}, {"folder_id": None}, {"name": "x/y"}, {"name": " "}, {"name": "x" * 256}):
        declined(change(project, kind, thing, **bad), 400)
    foreign = project.person.project("Other").folder("f")["id"]
    declined(change(project, kind, thing, folder_id=foreign), 404)
    declined(project.create(kind, "x", folder_id=foreign), 404)


def test_paths_follow_a_renamed_ancestor(owner, project):
    project.document("a/b/c")
    ok(owner.patch(f"/api/folders/{project.paths()['a/']}", {"name": "z"}))
    assert project.read("z/b/c")["path"] == "z/b/c"
    assert [each["path"] for each in ok(owner.get(f"/api/folders?project_id={project.id}"))["folders"]] == [
        "z",
        "z/b",
    ]


def test_a_folder_cannot_go_into_itself_or_too_deep(project):
    world, inner = project.folder("World Building"), project.folder("World Building/Characters")
    for target in (world, inner):
        assert "circular" in declined(change(project, "folder", world, folder_id=target["id"]), 400)
    deep = project.folder("/".join("x" * 99))
    assert "100 levels" in declined(change(project, "folder", world, folder_id=deep["id"]), 400)
    ok(change(project, "folder", inner, folder_id=deep["id"]))


def test_only_an_empty_folder_is_deleted(owner, project):
    documents = [project.document(f"a/b/{n}")["id"] for n in range(3)]
    a, b = (f"/api/folders/{project.paths()[path]}" for path in ("a/", "a/b/"))
    assert ok(owner.delete(b), 409) == {"error": "folder contains 3 documents"}
    assert ok(owner.delete(a), 409) == {"error": "folder contains 1 subfolder"}
    for url in (*(f"/api/documents/{each}" for each in documents), b, a):
        assert owner.delete(url).status_code == 204
    assert project.paths() == {}


def test_twenty_creates_at_once_make_one_path(transactional_db, owner, project):
    keys = [owner.new_key() for _ in range(20)]
    replies = at_once(
        *(lambda n=n: keys[n].post("/api/documents", {"name": f"a/b/doc-{n}"}) for n in range(20))
    )
    assert {reply.status_code for reply in replies} == {201}
    assert len({reply.json()["folder_id"] for reply in replies}) == 1
    assert project.paths().keys() == {"a/", "a/b/", *(f"a/b/doc-{n}" for n in range(20))}


def test_of_two_opposite_moves_one_is_refused(transactional_db, owner, project):
    a, b = project.folder("a")["id"], project.folder("b")["id"]
    moves = [(owner.new_key(), *pair) for pair in ((a, b), (b, a))]
    replies = at_once(*(lambda m=m: m[0].patch(f"/api/folders/{m[1]}", {"folder_id": m[2]}) for m in moves))
    assert sorted(reply.status_code for reply in replies) == [200, 400]
    assert len(project.paths()) == 2


@settings(max_examples=15)
@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 6)), max_size=12))
def test_any_moves_leave_the_tree_that_a_model_predicts(owner, moves):
    project = owner.project(str(len(ok(owner.get("/api/projects")))))
    ids, parents = [project.folder(str(n))["id"] for n in range(6)] + [""], dict.fromkeys(range(6), 6)

    def chain(n):
        return [] if n == 6 else [*chain(parents[n]), n]

    for moved, target in moves:
        allowed = moved not in chain(target)
        assert owner.patch(f"/api/folders/{ids[moved]}", {"folder_id": ids[target]}).status_code == (
            200 if allowed else 400
        )
        parents[moved] = target if allowed else parents[moved]
    assert project.paths() == {"".join(f"{step}/" for step in chain(n)): ids[n] for n in range(6)}
