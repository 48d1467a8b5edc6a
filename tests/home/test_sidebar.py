"""Which section each thing is in, and what its row offers."""

import html
import re

from apps.pages.models import Page
from apps.pages.services import inheritance
from tests.support.access import grant, group, restrict
from tests.support.lists import Table, folder
from tests.support.people import count_queries, ok


def section_html(person, name, screen="/tags"):
    return re.search(rf'<section id="section-{name}".*?</section>', person.get(screen).text, re.DOTALL)[0]


def sections(person, screen="/tags"):
    return {
        name: re.findall(r'<span class="label">(.*?)</span>', section_html(person, name, screen))
        for name in ("workspace", "shared", "private")
    }


def row(person, page, screen="/tags"):
    return re.search(rf'<li data-id="{page}".*?</div>', person.get(screen).text, re.DOTALL)[0]


def test_pages_are_sorted_by_who_can_see_them(owner, teammate, outsider):
    owner.page("Handbook")
    diary, plans, board = (owner.page(title, private=True) for title in ("Diary", "Plans", "Board"))
    grant(f"/page/{plans}", "viewer", group(owner.workspace, "Leads", teammate))
    grant(f"/page/{board}", "viewer", owner.workspace)
    grant(f"/page/{owner.page('Entry', diary)}", "editor", teammate)
    grant(f"/page/{owner.page('Inside plans', plans)}", "editor", teammate)
    grant(f"/page/{outsider.page('Abroad', outsider.page('Above'))}", "viewer", teammate)
    assert sections(owner) == {
        "workspace": ["Handbook", "Board"],
        "shared": [],
        "private": ["Diary", "Plans", "home"],
    }
    theirs = sections(teammate)
    assert (theirs["workspace"], theirs["private"]) == (["Handbook", "Board"], ["home"])
    assert sorted(theirs["shared"]) == ["Abroad", "Entry", "Plans"]
    marks = [re.findall(r'role="img" aria-label="(\w+)"', row(owner, page)) for page in (diary, plans, board)]
    assert marks == [[], ["Shared"], ["Restricted"]]


def test_projects_lists_and_directories_are_sorted_likewise(owner, teammate):
    for name, to in (("team", owner.workspace), ("given", teammate), ("own", None)):
        ok(owner.post("/api/files/mkdir", {"parent_path": "home", "name": f"{name} files"}))
        directory = ok(owner.post("/api/files/link", {"path": f"home/{name} files"}))["url"]
        project, table = owner.project(f"{name} project"), Table(owner, title=f"{name} list")
        for address in (f"/project/{project.id}", f"/list/{table.id}", directory) if to else ():
            grant(address, "editor", to)
    assert sections(teammate) == {
        "workspace": ["team project", "team list", "team files"],
        "shared": ["given project", "given list", "given files"],
        "private": ["home"],
    }
    assert sections(owner) == {
        "workspace": ["team project", "team list"],
        "shared": [],
        "private": ["given project", "own project", "given list", "own list", "home"],
    }


def test_what_another_workspace_has_is_in_its_own_sidebar(owner, teammate):
    own = ok(teammate.post("/api/workspaces", {"name": "Mine"}))["workspace"]["id"]
    grant(
        f"/list/{Table(owner, title='Rota', folderId=folder(owner, 'Filed')).id}", "editor", owner.workspace
    )
    grant(f"/page/{owner.page('Plans', private=True)}", "editor", teammate)
    assert sections(teammate) == {"workspace": ["Rota"], "shared": ["Plans"], "private": ["home"]}
    assert sections(teammate, f"/tags?workspace={own}") == {
        "workspace": [],
        "shared": [],
        "private": ["home"],
    }


def test_a_row_offers_what_the_role_on_it_allows(owner, teammate, viewer, outsider):
    top = owner.page("Top")
    locked, opened = owner.page("Locked", top), owner.page("Opened", top)
    restrict(f"/page/{locked}", owner)
    grant(f"/page/{locked}", "commenter", teammate)
    for person in (viewer, outsider):
        grant(f"/page/{opened}", "editor", person)

    def offers(person, page):
        text = row(person, page, f"/page/{page}")
        return [each for each in ("new-page", "data-room-beside", 'draggable="true"') if each in text]

    assert offers(teammate, opened) == ["new-page", "data-room-beside", 'draggable="true"']
    assert "new-page" not in offers(teammate, locked)
    assert 'draggable="true"' not in offers(teammate, locked)
    assert offers(viewer, top) == []
    assert offers(viewer, opened) == offers(outsider, opened) == ["new-page"]
    assert "Top" not in outsider.get(f"/page/{opened}").text.replace("topbar", "")


def test_a_long_section_comes_in_parts(owner):
    pages = Page.objects.bulk_create(
        Page(workspace=owner.workspace, title=f"Note {n}", position=n) for n in range(32)
    )
    inheritance.make_private(owner.user, [page.pk for page in pages])
    for page in pages:
        inheritance.refresh(page)
    first = section_html(owner, "private")
    more = owner.get(html.unescape(re.search(r'hx-get="(.*?)"', first)[1])).text
    assert re.findall(r"Note (\d+)", first + more) == [str(n) for n in range(32)]
    assert more.count("Note") == 2


def test_more_rows_take_no_more_queries(owner, teammate, outsider):
    counts = []
    for size in (1, 3):
        for number in range(size):
            teammate.page(private=True)
            for person, to in ((owner, owner.workspace), (outsider, teammate)):
                project = person.project(f"{size} {number}")
                for address in (
                    f"/page/{person.page()}",
                    f"/project/{project.id}",
                    f"/list/{Table(person).id}",
                ):
                    grant(address, "editor", to)
        counts.append(count_queries(lambda: teammate.get("/tags")))
    assert counts[0] == counts[1]


def test_the_link_to_the_screen_that_is_open_is_marked(owner):
    def marked(screen):
        return re.findall(r'href="(/[^"]*)" aria-current="page"', owner.client.get(screen, follow=True).text)

    assert [marked(screen) for screen in ("/tags", "/inbox", "/tags")] == [["/tags"], ["/inbox"], ["/tags"]]
    assert marked("/settings/api-keys") == ["/settings/api-keys"]
