import random

import pytest

from apps.imports.reading.notion_cells import related_in
from apps.lists.models import List
from apps.pages.models import Page
from apps.pages.services import row_pages
from tests.imports.test_jobs import kill_before_publishing
from tests.imports.test_notion import html_page
from tests.support.documents import PNG, lines
from tests.support.imports import addresses, finish, imported, lists_shown, start, tree
from tests.support.lists import Table
from tests.support.notion import database, encoded, link, named, table
from tests.support.people import ok

SHED = "Shed (north, old)"
SITES = database(
    "Sites",
    ["Name", "Tools", "Area"],
    [SHED, f"{link('Tools', 'Saw')}, {link('Tools', 'Rake')}", "12"],
    ["Barn", link("Tools", "Rake"), "80"],
    bodies={
        "Barn": f"Next to [{SHED}]({encoded(named(SHED))}.md), see [Home](../{encoded(named('Home'))}.md)"
    },
)
TOOLS = database(
    "Tools",
    ["Name", "Kept at", "Price"],
    ["Saw", link("Sites", SHED), "$12.50"],
    ["Rake", f"{link('Sites', SHED)}, {link('Sites', 'Barn')}", "$8.00"],
    ["Hoe", "", "$3.00"],
)
HOME = {f"{named('Home')}.md": f"# Home\n\nOur tools:\n\n[Tools]({encoded(named('Tools'))}.csv)\n\nThe end"}
FARM = SITES | TOOLS | HOME


def opened(person, title):
    return Table(person, id=List.objects.get(title=title).pk)


def fields(table):
    return {each["label"]: each for each in table.read()["schema"]["fields"]}


def shown(table, label):
    """With names in place of ids."""
    key = fields(table)[label]["key"]
    return [
        [each["name"] for each in row["references"][key]]
        if key in row.get("references", {})
        else row["rowData"].get(key)
        for row in table.rows()
    ]


def bodies(table):
    return [lines(Page.objects.get(pk=row["pageId"]).content) for row in table.rows()]


def warnings(job):
    return " ".join(note["message"] for note in job["notes"]["warnings"])


def test_two_sides_of_a_relation_become_one_and_keep_their_places(owner):
    job = imported(owner, FARM)
    sites, tools = opened(owner, "Sites"), opened(owner, "Tools")
    assert (list(fields(sites)), list(fields(tools))) == (
        ["Name", "Tools", "Area"],
        ["Name", "Kept at", "Price ($)"],
    )
    assert fields(sites)["Tools"]["reverse"] == fields(tools)["Kept at"]["key"]
    assert shown(sites, "Tools") == [["Saw", "Rake"], ["Rake"]]
    assert shown(tools, "Kept at") == [[SHED], [SHED, "Barn"], None]
    assert fields(tools)["Price ($)"]["format"]["style"] == "currency"
    assert job["counts"].items() >= {"lists": 2, "rows": 5, "pages": 9, "failed": 0, "brokenLinks": 0}.items()


def test_a_row_opens_its_page_and_the_list_stands_where_the_database_did(owner):
    imported(owner, FARM)
    sites, pages = opened(owner, "Sites"), tree(owner)
    assert list(pages) == ["Notion export", *(f"Notion export/{each}" for each in ("Home", "Sites", "Tools"))]
    home = pages["Notion export/Home"]
    assert [block["type"] for block in home.content["content"]] == ["paragraph", "listView", "paragraph"]
    assert lists_shown(home) == lists_shown(pages["Notion export/Tools"]) == [opened(owner, "Tools").id]
    shed, barn = (Page.objects.get(pk=row["pageId"]) for row in sites.rows())
    assert (barn.title, barn.properties, addresses(barn)) == ("Barn", {}, [shed.address, home.address])
    assert not list(row_pages.problems())


def test_a_second_run_adds_nothing_twice_and_its_pages_are_those_that_rows_mention(owner):
    job = start(owner, FARM)
    kill_before_publishing(owner, job)
    assert finish(owner, job)["status"] == "completed"
    sites = opened(owner, "Sites")
    assert (list(fields(sites)), shown(sites, "Tools")) == (
        ["Name", "Tools", "Area"],
        [["Saw", "Rake"], ["Rake"]],
    )
    barn = Page.objects.get(pk=sites.rows()[1]["pageId"])
    assert (addresses(barn)[1], Page.objects.count()) == (tree(owner)["Notion export/Home"].address, 9)


def test_what_is_not_in_the_export_keeps_its_text(owner):
    away = f"Ladder (https://www.notion.so/Ladder-{'f' * 32}?pvs=21)"
    jobs = database(
        "Jobs",
        ["Name", "Needs", "Client"],
        ["Prune", f"{link('Tools', 'Saw')}, {away}, {link('Tools', 'Lost')}", link("Clients", "The mill")],
    )
    job = imported(owner, jobs | TOOLS)
    jobs, tools = opened(owner, "Jobs"), opened(owner, "Tools")
    assert {label: shown(jobs, label)[0] for label in fields(jobs)} == {
        "Name": "Prune",
        "Needs": ["Saw"],
        "Needs (not imported)": f"{away}, Lost",
        "Client": "The mill",
    }
    assert shown(tools, "Jobs") == [["Prune"], None, None]
    assert shown(tools, "Kept at") == [SHED, f"{SHED}, Barn", None]
    assert "They are in 'Needs (not imported)'" in warnings(job)
    assert "Column 'Client' stays text" in warnings(job)


def test_a_relation_that_has_no_room_for_its_way_back_stays_text(owner, settings):
    settings.MAX_LIST_COLUMNS = 3
    job = imported(owner, TOOLS | database("Jobs", ["Name", "Needs"], ["Prune", link("Tools", "Saw")]))
    assert shown(opened(owner, "Jobs"), "Needs") == ["Saw"]
    assert "Column 'Needs' stays text" in warnings(job)


def test_rows_of_one_title_get_their_own_pages_and_links(owner):
    rows = [["Water", f"May {day}, 2025"] for day in (1, 2, 3)]
    log = database(
        "Log", ["Name", "Day"], *rows, twins="cab", bodies={f"Water{each}": each for each in "abc"}
    )
    imported(owner, log | database("Beds", ["Name", "Last"], ["Beans", link("Log", "Water", "a")]))
    log = opened(owner, "Log")
    assert (bodies(log), shown(log, "Beds")) == ([["c"], ["a"], ["b"]], [None, ["Beans"], None])


def test_without_their_pages_rows_are_linked_by_title(owner):
    imported(owner, {name: content for name, content in FARM.items() if name.endswith(".csv")})
    assert shown(opened(owner, "Tools"), "Kept at") == [[SHED], [SHED, "Barn"], None]


def test_sub_items_pair_within_a_list_and_relations_that_differ_stay_apart(owner):
    def step(title):
        return link("Steps", title)

    rows = ["Plan", "", step("Dig"), ""], ["Dig", step("Plan"), "", step("Sow")], ["Sow", "", "", ""]
    imported(owner, database("Steps", ["Name", "Parent item", "Sub-item", "Blocks"], *rows))
    steps = opened(owner, "Steps")
    assert {label: shown(steps, label) for label in list(fields(steps))[1:]} == {
        "Parent item": [None, ["Plan"], None],
        "Sub-item": [["Dig"], None, None],
        "Blocks": [None, ["Sow"], None],
        "Steps (Blocks)": [None, None, ["Dig"]],
    }


def test_a_linked_view_shows_the_list_that_it_is_of(owner):
    view = named("Untitled")
    files = {
        f"{named('Today')}.md": f"# Today\n\n[Untitled]({encoded(named('Today'))}/{encoded(view)}.csv)",
        f"{named('Today')}/{view}.csv": table(["Name", "Kept at"], ["Saw", link("Sites", SHED)]),
    }
    job = imported(owner, SITES | TOOLS | files)
    assert (job["counts"]["lists"], list(fields(opened(owner, "Sites")))) == (2, ["Name", "Tools", "Area"])
    assert lists_shown(tree(owner)["Notion export/Today"]) == [opened(owner, "Tools").id]


def test_files_become_attachments_that_the_lists_readers_can_open(owner, teammate, outsider):
    photo, paper = (f"{named('Seeds')}/{named('Bean')}/{name}" for name in ("red, ripe.png", "care.txt"))
    seeds = database(
        "Seeds",
        ["Name", "Photo"],
        ["Bean", f"{encoded(photo)}, {encoded(paper)}"],
        ["Pea", "https://example.org/pea.png"],
        bodies={"Pea": f"![A pod]({encoded(named('Pea'))}/pod.png)"},
    )
    below = f"{named('Seeds')}/{named('Pea')}"
    imported(
        owner, seeds | {photo: PNG, paper: "Sun", f"{below}/pod.png": PNG, f"{below}/{named('Trial')}.md": ""}
    )
    seeds = opened(teammate, "Seeds")
    assert (shown(seeds, "Photo"), list(tree(owner))) == (
        [["red, ripe.png", "care.txt"], None],
        ["Seeds", "Seeds/Trial"],
    )
    assert shown(seeds, "Photo (not imported)") == [None, "https://example.org/pea.png"]
    bean, pea = seeds.rows()
    for url in (bean["references"]["photo"][0]["url"], addresses(Page.objects.get(pk=pea["pageId"]))[0]):
        assert (teammate.get(url).getvalue(), outsider.get(url).status_code) == (PNG, 404)


def test_columns_get_the_types_that_notion_had(owner):
    header = ["Name", "Status", "Tags", "Uses", "Town", "When"]
    rows = [
        ["2024", "Open", "red", "dig, sow", "Lyon, France", "May 1, 2025 → May 3, 2025"],
        ["2025", "Shut", "red, big", "sow", "Nice, France", "June 2, 2025"],
        ["2026", "Late", "", "dig", "Metz, France", ""],
    ]
    imported(owner, database("Years", header, *rows))
    years = opened(owner, "Years")
    assert [*years.types().values()] == [
        "text",
        "select",
        "multiselect",
        "multiselect",
        "text",
        "date",
        "date",
    ]
    assert [*years.cells()[0].values()] == [
        "2024",
        "Open",
        ["red"],
        ["dig", "sow"],
        "Lyon, France",
        "2025-05-01",
        "2025-05-03",
    ]


def test_an_html_export_gives_types_and_colours_and_its_table_gives_way_to_the_list(owner):
    def row(kind, label, cell):
        return f'<tr class="property-row property-row-{kind}"><th>{label}</th><td>{cell}</td></tr>'

    soil = '<span class="selected-value select-value-color-purple">Clay</span>'
    header = f'<table class="properties">{row("select", "Soil", soil)}{row("text", "Gate", "12")}</table>'
    inline = (
        f'<div id="{named("Beds")[-32:]}" class="collection-content"><h4 class="collection-title">Beds</h4>'
        '<table class="collection-content"><tr><td>East</td></tr></table></div>'
    )
    files = {
        f"{named('Home')}.html": html_page("Home", inline),
        f"{named('Home')}/{named('Beds')}.csv": table(["Soil", "Name", "Gate"], ["Clay", "East", "12"]),
        f"{named('Home')}/{named('Beds')}/{named('East')}.html": html_page("East", "<p>Damp</p>", header),
    }
    imported(owner, files)
    beds = opened(owner, "Beds")
    assert (beds.types(), bodies(beds)) == ({"name": "text", "soil": "select", "gate": "text"}, [["Damp"]])
    assert fields(beds)["Soil"]["colors"] == {"Clay": "purple"}
    assert [block["type"] for block in tree(owner)["Home"].content["content"]] == ["listView"]


def test_each_member_has_the_role_on_a_list_that_they_have_on_its_pages(owner, teammate, viewer, outsider):
    imported(owner, TOOLS)
    roles = [opened(person, "Tools").read()["role"] for person in (owner, teammate, viewer)]
    assert (roles, outsider.get(opened(owner, "Tools").url).status_code) == (
        ["owner", "editor", "viewer"],
        404,
    )


def test_under_a_restricted_page_a_list_is_only_for_those_who_have_that_page(owner, teammate, viewer):
    parent = owner.page("Ours", private=True)
    grant = {"thing": f"/page/{parent}", "email": viewer.user.email, "role": "commenter"}
    ok(owner.post("/api/access", grant))
    imported(owner, TOOLS, parentId=parent)
    tools = opened(viewer, "Tools")
    assert (tools.read()["role"], teammate.get(tools.url).status_code) == ("commenter", 404)


@pytest.mark.parametrize("seed", range(3))
def test_related_pages_are_read_back_whatever_their_titles_hold(seed):
    chance = random.Random(seed)
    for _ in range(200):
        titles = [
            "".join(
                chance.choices(["a", "é", " ", ", ", "(", ")", " (", "%", ".md"], k=chance.randint(0, 6))
            ).strip()
            for _ in range(chance.randint(1, 4))
        ]
        cell = ", ".join(link("Sites (all)", title) for title in titles).strip()
        assert [(each.title, each.notion_id) for each in related_in(cell)] == [
            (title, named(title)[-32:]) for title in titles
        ]


@pytest.mark.parametrize("cell", ["a" * 32, f"Commit ({'a' * 32})", f"See {link('Sites', 'Barn')} first"])
def test_other_text_with_an_id_in_it_is_no_relation(cell):
    assert related_in(cell) == []
