"""Values that cannot be used, and that do not stop a restore."""

import io
import json

import pytest
from django.core.management import call_command

from tests.support.backups import SAMPLES, backup, restore, row_of
from tests.support.documents import doc, lines, node, p
from tests.support.people import ok, refused

GARDEN = "01HQ0000000000000000000001"


def sample(version):
    return json.loads((SAMPLES / f"{version}.json").read_bytes())


def warnings_of(owner, file):
    warnings = [each for each in restore(owner, file)["warnings"] if "switched off" not in each]
    call_command("verify", stdout=io.StringIO())
    return warnings


def test_a_cover_of_an_unknown_kind_is_left_out_with_a_warning(owner):
    file = sample("1.0.0")
    row_of(file, "pages", title="Garden")["cover"] = "animated:aurora"

    assert warnings_of(owner, file) == [
        'The cover of “Garden” (data.pages[1]) cannot be used: "animated:aurora". It was left out.'
    ]
    assert sorted(owner.titles()) == ["Garden", "Roses"]
    assert (owner.read(GARDEN)["cover"], owner.read(GARDEN)["icon"]) == (None, "🌱")


ODD = [
    ("pages", "cover", "javascript:alert(1)", None),
    ("pages", "icon", "x" * 65, None),
    ("pages", "position", "a0", 0),
    ("pages", "isTemplate", "no", False),
    ("pages", "title", 1984, "1984"),
    ("workspaces", "icon", {"emoji": "x"}, None),
    ("workspaces", "name", "n" * 300, "n" * 200),
    ("tags", "color", "red;", "#6b7280"),
]
ODD_IN_2 = [
    ("projects", "visibility", "friends", "private"),
    ("documents", "extension", "../x", ""),
    ("notifications", "state", "pinned", "unread"),
]


@pytest.mark.parametrize(("version", "odd"), [("1.0.0", ODD), ("2.0.0", ODD + ODD_IN_2)])
def test_each_odd_value_is_named_and_never_stored(owner, version, odd):
    file = sample(version)
    for table, key, value, _ in odd:
        file["data"][table][0][key] = value

    warnings, restored = warnings_of(owner, file), backup(owner)

    assert sorted(warning.split()[1] for warning in warnings) == sorted(key for _, key, _, _ in odd)
    for table, key, value, stored in odd:
        values = [row[key] for row in restored["data"][table]]
        assert stored in values, (table, key)
        assert value not in values


def test_a_page_whose_time_of_trashing_cannot_be_read_stays_in_the_trash(owner):
    file = sample("1.0.0")
    row_of(file, "pages", title="Weeds")["deletedAt"] = "last week"

    assert len(warnings_of(owner, file)) == 1
    assert sorted(owner.titles("trash=true")) == ["Bindweed", "Weeds"]


def test_the_same_fault_in_many_rows_is_counted(owner):
    file = sample("1.0.0")
    home = file["data"]["workspaces"][0]["id"]
    file["data"]["pages"] += [{"id": f"p{n}", "workspaceId": home, "cover": "animated:x"} for n in range(60)]

    assert warnings_of(owner, file)[5:] == ["Nor can the cover of 55 more in data.pages."]


@pytest.mark.parametrize(
    ("content", "kept"),
    [
        ("Prune\n\nin March", doc("Prune", "in March")),
        ([p("Prune")], doc("Prune")),
        ({"ops": ["Prune"]}, doc(node("codeBlock", '{"ops": ["Prune"]}'))),
    ],
)
def test_version_1_keeps_content_that_is_no_document(owner, content, kept):
    file = sample("1.0.0")
    row_of(file, "pages", title="Garden").update(content=content, properties=["sunny"])

    assert len(warnings_of(owner, file)) == 2
    assert (owner.read(GARDEN)["content"], owner.read(GARDEN)["properties"]) == (
        kept,
        {"properties": ["sunny"]},
    )


def test_version_1_survives_rows_that_lead_outside_the_file_and_touches_nothing_there(owner, outsider):
    theirs = outsider.page("Theirs", content=doc("Mine"))
    before, file = backup(outsider)["data"], sample("1.0.0")
    data = file["data"]
    row_of(file, "pages", title="Garden")["parentId"] = theirs
    data["tags"].append({**data["tags"][0], "id": "twin"})
    data["pageTags"] += [{"pageId": GARDEN, "tagId": "twin"}, {"pageId": "roses", "tagId": "twin"}]
    for name in ("favorites", "recentViews", "publicShares", "pageTags", "pageVersions"):
        data[name].append({**data[name][0], "id": "stray", "pageId": theirs})

    assert len(warnings_of(owner, file)) == 6

    assert owner.read(GARDEN)["parentId"] is None
    (tag,) = ok(owner.get("/api/tags"))["tags"]
    assert sorted(owner.titles(f"tag_id={tag['id']}")) == ["Garden", "Roses"]
    assert backup(outsider)["data"] == before
    assert lines(outsider.read(theirs)["content"]) == ["Mine"]
    row_of(file, "pages", title="Garden")["workspaceId"] = outsider.workspace.pk
    refused(owner.post("/api/restore", file), 400)
