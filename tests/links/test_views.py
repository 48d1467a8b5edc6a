import re
from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from apps.links.models import Link
from apps.lists.publishing import layouts, shared_view_html
from tests.support.access import grant
from tests.support.backups import backup, restore
from tests.support.html import Rendered
from tests.support.lists import Table, column
from tests.support.people import SECRET, count_queries, ok, refused
from tests.support.shared_views import found, lines, offer, uploaded, where

NAME, STATE = column("name"), column("state", "select", "Open", "Done", "Secret")
TITLES = "<strong>(.*?)</strong>"


@pytest.fixture
def chores(owner):
    rows = [{"name": "Dig", "state": "Open"}, {"name": SECRET, "state": "Secret"}]
    table = Table(owner, NAME, STATE, rows=rows)
    table.view = table.add_view(name="Open", filters=[where("state", "ne", "Secret")])["id"]
    table.thing = f"/view/{table.view}"
    return table


def test_groups_and_totals_are_of_all_the_rows_on_every_page(owner, anonymous, publish):
    cost = column("cost", "number", format={"style": "currency", "symbol": "$"})
    rows = [{"name": f"Job {n}", "state": "Done" if n < 3 else "Open", "cost": 10} for n in range(105)]
    table = Table(owner, NAME, STATE | {"colors": {"Done": "teal"}}, cost, rows=[*rows, {"name": "Loose"}])
    view = table.add_view(tableGroup="state", totals={"cost": "sum", "name": "count"})
    link = publish(f"/view/{view['id']}")
    assert lines(anonymous.get(link))[1:3] == [["Open 102"], ["Job 3", "Open", "$10.00"]]
    second = anonymous.get(f"{link}?page=2")
    assert [line[0] for line in lines(second)] == [
        *("Name", "Open 102", "Job 103", "Job 104", "Count 102"),
        *("Done 3", "Job 0", "Job 1", "Job 2", "Count 3"),
        *("No State 1", "Loose", "Count 1", "Count 106"),
    ]
    assert lines(second)[-1] == ["Count 106", "", "Sum $1,050.00"]
    assert '<span class="tag" data-hue="teal">Done</span>' in second.text
    assert [line[0] for line in lines(anonymous.get(f"{link}?q=loose"))][:3] == [
        "Name",
        "No State 1",
        "Loose",
    ]


@pytest.mark.parametrize("few", [0, 300])
def test_a_board_has_lanes_and_a_calendar_days_that_lead_to_all_their_rows(
    owner, anonymous, publish, monkeypatch, few
):
    monkeypatch.setattr(layouts, "FEW_ROWS", few)
    rows = [{"name": f"Job {n}", "state": "Open", "at": f"2025-03-04T{23 - n:02}:00:00Z"} for n in range(22)]
    rows += [{"name": "Late", "state": "Done", "at": "2025-03-31T08:00:00Z"}, {"name": "Some day"}]
    table = Table(owner, NAME, STATE, column("at", "datetime"), rows=rows)
    board, calendar = (
        publish(f"/view/{table.add_view(layout=name)['id']}") for name in ("board", "calendar")
    )
    lanes = anonymous.get(board)
    assert found("<h2>(.*?)</h2>", lanes) == ["Open 22", "Done 1", "No State 1"]
    assert found(TITLES, lanes)[19:] == ["Job 19", "Late", "Some day"]
    assert f'href="{board}?lane=0">2 more' in lanes.text
    assert found(TITLES, anonymous.get(f"{board}?lane=0")) == [f"Job {n}" for n in range(22)]

    month = anonymous.get(f"{calendar}?month=2025-03")
    assert found('<a class="month-open".*?</a>', month)[3:] == ["Open05:00Job 18", "Done08:00Late"]
    assert f'href="{calendar}?day=2025-03-04">18 more' in month.text
    assert len(lines(anonymous.get(f"{calendar}?day=2025-03-04"))) == 23
    assert lines(anonymous.get(f"{calendar}?day=none"))[1:] == [["Some day", "", ""]]
    for query in (
        "month=0001-01",
        "month=9999-12",
        "month=2025-13",
        "day=9999-12-31",
        "day=0001-01-01",
        "q=%00",
    ):
        assert anonymous.get(f"{calendar}?{query}").status_code == 200


def test_only_files_in_shown_cells_of_shown_rows_can_be_fetched(owner, anonymous, publish):
    shown, hidden, filtered, elsewhere = (uploaded(owner, f"{n}.png") for n in range(4))
    rows = [{"name": "Fern", "photo": [shown], "scan": [hidden]}, {"name": SECRET, "photo": [filtered]}]
    table = Table(owner, NAME, column("photo", "attachment"), column("scan", "attachment"), rows=rows)
    settings = {"layout": "gallery", "hidden": ["scan"], "filters": [where("name", "eq", "Fern")]}
    view = table.add_view(**settings)["id"]
    link = publish(f"/view/{view}")

    def statuses():
        ids = (shown, hidden, filtered, elsewhere, "x")
        return [anonymous.get(f"{link}/attachments/{each}").status_code for each in ids]

    assert f'<img src="{link}/attachments/{shown}"' in anonymous.get(link).text
    assert statuses() == [200, 404, 404, 404, 404]
    ok(table.change_view(view, layout="form"))
    link = publish(f"/view/{view}")
    assert statuses() == [404] * 5


def test_people_are_named_and_other_lists_are_not(owner, anonymous, publish):
    projects = Table(owner, NAME, rows=[{"name": SECRET}, {"name": "Other"}])
    first, second = (row["id"] for row in projects.rows())
    columns = [
        column("who", "person"),
        column("project", "relation", listId=projects.id),
        column("called", "rollup", relation="project", field="name", function="values"),
        column("loud", "formula", formula="UPPER([name])"),
    ]
    rows = [{"name": "Dig", "who": [owner.user.pk], "project": [first]}, {"name": "Sow", "project": [second]}]
    table = Table(owner, NAME, *columns, rows=rows)
    view = table.add_view(filters=[where("project", "eq", first)])["id"]
    link = publish(f"/view/{view}")
    assert lines(anonymous.get(link)) == [["Name", "Who", "Loud"], ["Dig", "Owner", "DIG"]]
    assert [lines(anonymous.get(f"{link}?q={word}")) for word in (SECRET, "example.com")] == [[], []]
    for closing in (where("who", "eq", "me"), where("who", "ne", "me"), where("called", "empty", "true")):
        ok(table.change_view(view, filters=[closing]))
        assert lines(anonymous.get(link)) == lines(owner.get(link)) == []
        assert offer(owner, f"/view/{view}")["details"][0].startswith("Rows: none for now.")


@pytest.mark.parametrize(
    "columns", [[NAME], [NAME, column("state", "number")], [NAME, column("state", "select", "Open")]]
)
def test_a_filter_that_loses_its_column_or_option_shows_no_rows(owner, anonymous, publish, chores, columns):
    ok(owner.put(chores.url, {"view": {"filters": [where("state", "ne", "Secret")]}}))
    links = [publish(chores.thing), publish(f"/list/{chores.id}")]
    assert [len(lines(anonymous.get(link))) for link in links] == [2, 2]
    ok(chores.reshape(*columns, allowLoss=True))
    ok(owner.put(chores.url, chores.read()))
    ok(chores.change_view(chores.view, name="Renamed", filters=chores.views()[1]["filters"]))
    assert [lines(anonymous.get(link)) for link in links] == [[], []]


def test_a_column_comes_back_from_the_trash_as_hidden_and_filtered_as_it_was(
    owner, anonymous, publish, chores
):
    ok(chores.change_view(chores.view, hidden=["state"]))
    link = publish(chores.thing)
    item = chores.reshape(NAME, allowLoss=True)["X-Trash-Id"]
    ok(owner.post(f"/api/trash/{item}/restore"))
    assert lines(anonymous.get(link)) == [["Name"], ["Dig"]]


def test_a_new_column_with_a_deleted_ones_key_does_not_take_over_its_filter(anonymous, publish, chores):
    link = publish(chores.thing)
    ok(chores.reshape(NAME, allowLoss=True))
    ok(chores.reshape(NAME, column("state")))
    assert lines(anonymous.get(link)) == []


def test_nor_does_the_way_back_of_a_relation_that_is_made_anew(owner, anonymous, publish, chores):
    done = column("done", "relation", listId=chores.id)
    log = Table(owner, NAME, done, rows=[{"done": [chores.rows()[1]["id"]]}], title="Log")
    ok(chores.change_view(chores.id, filters=[where("log", "empty", "true")]))
    link = publish(f"/list/{chores.id}")
    assert lines(anonymous.get(link))[1:] == [["Dig", "Open"]]
    ok(log.reshape(NAME, allowLoss=True))
    ok(log.reshape(NAME, done))
    assert lines(anonymous.get(link)) == []


def test_nor_does_a_column_that_comes_back_for_one_restored_row(owner, anonymous, publish, chores):
    link = publish(chores.thing)
    item = owner.delete(f"{chores.url}/data/{chores.rows()[0]['id']}")["X-Trash-Id"]
    ok(chores.reshape(NAME, allowLoss=True))
    ok(owner.post(f"/api/trash/{item}/restore"))
    assert SECRET not in anonymous.get(link).text


def test_what_a_hidden_column_lost_comes_back_hidden(owner, anonymous, publish):
    table = Table(owner, NAME, column("note"), rows=[{"name": "Dig", "note": SECRET}])
    link = publish(f"/view/{table.add_view(hidden=['note'])['id']}")
    item = table.reshape(NAME, column("note", "number"), allowLoss=True)["X-Trash-Id"]
    ok(owner.post(f"/api/trash/{item}/restore"))
    assert SECRET in table.cells()[0].values()
    assert lines(anonymous.get(link)) == [["Name"], ["Dig"]]


def test_a_restore_keeps_only_the_views_links_that_show_no_more(owner, anonymous, publish, chores):
    layouts = {"same": "table", "form": "form", "hidden since": "table", "form since": "table"}
    views = {name: chores.add_view(layout=layout)["id"] for name, layout in layouts.items()}
    links = {name: publish(f"/view/{view}") for name, view in views.items()}
    file = backup(owner)
    ok(chores.change_view(views["hidden since"], hidden=["state"]))
    ok(chores.change_view(views["form since"], layout="form"))
    links["form since"] = publish(f"/view/{views['form since']}")
    restore(owner, file)
    assert [name for name in links if anonymous.get(links[name]).status_code == 200] == ["same", "form"]


def test_a_link_rests_with_its_view_in_the_trash_and_goes_with_it(owner, anonymous, publish, chores):
    link, url = publish(chores.thing), f"{chores.url}/views/{chores.view}"
    item = owner.delete(url)["X-Trash-Id"]
    assert anonymous.get(link).status_code == 404
    ok(owner.post(f"/api/trash/{item}/restore"))
    assert lines(anonymous.get(link))[1:] == [["Dig", "Open"]]
    ok(owner.delete(f"/api/trash/{owner.delete(url)['X-Trash-Id']}"))
    assert not Link.objects.exists()


def test_a_link_never_passes_between_a_form_and_rows(owner, anonymous, publish, chores):
    of_rows = publish(chores.thing)
    ok(chores.change_view(chores.view, layout="gallery"))
    assert found(TITLES, anonymous.get(of_rows)) == ["Dig"]
    assert anonymous.post(f"{of_rows}/answers").status_code == 404
    ok(chores.change_view(chores.view, layout="form"))
    assert [anonymous.get(of_rows).status_code, anonymous.post(f"{of_rows}/answers").status_code] == [
        404,
        404,
    ]
    assert offer(owner, chores.thing)["hasLostItsPurpose"] is True
    of_form = publish(chores.thing)
    assert [anonymous.get(link).status_code for link in (of_rows, of_form)] == [404, 200]
    ok(chores.change_view(chores.view, layout="table"))
    assert [anonymous.get(link).status_code for link in (of_rows, of_form)] == [404, 404]


def test_a_list_and_its_first_view_have_one_link_and_only_owners_make_any(owner, outsider, publish, chores):
    assert publish(f"/view/{chores.id}") == publish(f"/list/{chores.id}") != publish(chores.thing)
    refused(outsider.get(f"/api/shares?thing={chores.thing}"), 404)
    grant(f"/list/{chores.id}", "editor", outsider)
    assert ok(outsider.get(f"/api/shares?thing={chores.thing}"))["share"]["url"] is None
    refused(outsider.post("/api/shares", {"thing": chores.thing}), 403)
    refused(outsider.delete(f"/api/shares?thing={chores.thing}"), 403)


def test_the_offer_says_what_visitors_will_and_will_not_get(owner, publish, chores):
    publish(f"/list/{chores.id}")
    ok(
        chores.change_view(
            chores.view, layout="board", hidden=["state"], sorts=[{"key": "state", "order": "asc"}]
        )
    )
    assert offer(owner, f"/list/{chores.id}")["heading"] == "Public link to the view “Table”"
    assert offer(owner, chores.thing)["details"] == [
        "Rows: those that pass its filters, now 1 of 2 rows. If an editor changes them, the link follows.",
        "Columns: Name. One that is added later shows too.",
        "Not shown: State, rows’ pages, comments and history.",
        "Visitors get no lanes, since “State” is not shown.",
        "Their rows are not sorted by what is not shown: State.",
        "Other views with a link of their own: Table.",
    ]


def test_a_lists_screen_says_shared_while_any_of_its_views_has_a_link(owner, publish, chores):
    assert "<span>Shared</span>" not in owner.get(f"/list/{chores.id}").text
    publish(chores.thing)
    assert "<span>Shared</span>" in owner.get(f"/list/{chores.id}").text


def test_dates_name_their_month_in_cells_groups_and_totals(owner, anonymous, publish):
    rows = [{"on": "2026-12-02", "at": "2026-01-03T09:05:00Z"}]
    table = Table(owner, column("on", "date"), column("at", "datetime"), rows=rows)
    view = table.add_view(tableGroup="at", totals={"on": "max"})["id"]
    _, group, row, *_, totals = lines(anonymous.get(publish(f"/view/{view}")))
    assert group[0].startswith("Jan 3, 2026")
    assert (row, totals[0]) == (["Dec 2, 2026", "Jan 3, 2026, 09:05 UTC"], "Highest Dec 2, 2026")


def test_a_view_is_in_a_public_page_only_while_its_own_link_is_open(owner, outsider, publish, chores):
    def html(publisher=owner, list_id=chores.id):
        return shared_view_html(list_id, chores.view, publisher.user)

    publish(f"/list/{chores.id}")
    assert html() is None
    link = publish(chores.thing, expiresIn=60)
    assert ("Dig" in html(), link in html(), SECRET in html()) == (True, True, False)
    assert html(outsider) is html(list_id=Table(owner).id) is None
    grant(f"/list/{chores.id}", "editor", outsider)
    assert ("Dig" in html(outsider), "/share/" in html(outsider)) == (True, False)
    with time_machine.travel(timezone.now() + timedelta(minutes=2)):
        assert html() is None
    publish(chores.thing, password="sesame")
    assert html() is None


@pytest.mark.parametrize("layout", ["table", "board", "calendar", "gallery", "form"])
def test_words_are_text_and_more_rows_take_no_more_queries(owner, anonymous, publish, layout):
    markup = '"><i onclick=x>'
    columns = [NAME | {"label": markup}, column("state", "select", markup), column("on", "date")]
    row = {"name": markup, "state": markup, "on": timezone.now().date().isoformat(), "who": [owner.user.pk]}
    table = Table(owner, *columns, column("who", "person"), rows=[row], title=markup, description=markup)
    view = table.add_view(layout=layout, name=markup, tableGroup="name", form={"description": markup})
    link = publish(f"/view/{view['id']}")
    page = Rendered(anonymous.get(f"{link}?q={markup}").text)
    assert page.text.count(markup) >= 4
    assert not [tag for tag, attributes in page.tags if tag == "i" or "onclick" in attributes]
    few = count_queries(lambda: anonymous.get(link))
    ok(owner.post(f"{table.url}/data", {"bulk": True, "data": [row] * 30}), 201)
    assert count_queries(lambda: anonymous.get(link)) == few
    assert not re.search("|".join(each["id"] for each in table.rows()), anonymous.get(link).text)
