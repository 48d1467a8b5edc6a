"""Two people set up their work in lists, from the first relation to a stranger's request."""

from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.support.browser import Writer
from tests.support.documents import doc
from tests.support.list_screen import (
    add_filter,
    begin_column,
    cell,
    choose,
    column_cells,
    drag,
    new_list,
    press,
    send,
    share,
    stored,
)
from tests.support.lists import column

pytestmark = pytest.mark.front_end

TASKS = [
    column("name"),
    column("state", "select", "Open", "Done"),
    column("who", "person"),
    column("due", "date"),
]
OVERDUE = 'AND([State] <> "Done", NOT(ISBLANK([Due])), [Due] < TODAY())'


def add_view(tab, layout, name):
    choose(tab, "Add a view", layout)
    tab.get_by_label("Name", exact=True).fill(name)
    press(tab, "Enter")
    expect(tab.locator(".view-tab [aria-current]")).to_have_text(name)


def test_projects_and_tasks_are_built_planned_put_in_a_page_and_added_to_by_a_form(server, new_context):
    lead, mate = (Writer(server, new_context(timezone_id="UTC"), name) for name in ("Lead", "Mate"))
    today, tab = datetime.now(UTC).date(), lead.tab
    projects = new_list(lead, [{"name": "Boat"}], title="Projects")
    rows = [{"name": name, "state": "Open", "due": str(today - timedelta(60))} for name in ("Sand", "Paint")]
    tasks = new_list(
        lead, [*rows, {"name": "Launch", "state": "Open"}], title="Tasks", schema={"fields": TASKS}
    )
    dialog = begin_column(tab, "Due", "Relation")
    dialog.get_by_label("Related to").select_option(label="Projects")
    send(dialog)
    dialog = begin_column(tab, "Projects", "Formula")
    dialog.get_by_label("Name", exact=True).fill("Overdue")
    dialog.get_by_role("textbox", name="Formula", exact=True).fill(OVERDUE)
    send(dialog)

    mate.tab.goto(share(lead, projects, mate, "editor"))
    address = share(lead, tasks, mate, "editor")
    mate.tab.reload()
    dialog = begin_column(mate.tab, "Tasks", "Rollup")
    dialog.get_by_label("Calculate").select_option("sum")
    dialog.get_by_label("Of the column").select_option(label="Overdue")
    send(dialog)
    overdue = column_cells(mate.tab, 2)
    for index, text in ((4, "Boat"), (2, "Mate")):
        for line in range(2):
            column_cells(tab, index).nth(line).click()
            tab.keyboard.type(text)
            press(tab, "Tab")
            expect(column_cells(tab, index).nth(line)).to_have_text(text)
    expect(overdue).to_have_text(["2"])

    add_view(tab, "Board", "Plan")
    drag(tab, tab.locator(".board-card", has_text="Sand"), tab.get_by_role("region", name="Done", exact=True))
    expect(overdue).to_have_text(["1"])
    add_view(tab, "Calendar", "Month")
    tab.get_by_role("button", name="No date (1)").click()
    tab.get_by_text("Launch").drag_to(tab.locator(f'[data-day="{today}"]'))
    assert stored(lead, tasks)[2]["due"] == str(today)

    add_view(tab, "Table", "My tasks")
    add_filter(tab, "Who", lambda dialog: dialog.get_by_role("combobox", name="Value").fill("Me"))
    page = lead.page("This week", content=doc("To do"))
    share(lead, f"/page/{page}", mate, "editor")
    lead.edit(page)
    tab.keyboard.type("\n/view of\n")
    tab.get_by_role("option", name="Tasks").click()
    tab.get_by_role("option", name="My tasks").click()
    expect(tab.get_by_text("No rows match.")).to_be_visible()
    lead.saved_blocks(page)
    mate.tab.goto(f"/page/{page}")
    expect(column_cells(mate.tab)).to_have_text(["Sand", "Paint"])
    cell(mate.tab, "Paint").click()
    mate.tab.keyboard.type("Varnish\n")
    assert stored(mate, tasks)[1]["name"] == "Varnish"

    tab.goto(address)
    add_view(tab, "Form", "Requests")
    tab.get_by_role("button", name="Share view").click()
    tab.get_by_role("button", name="Create a link").click()
    visitor = new_context().new_page()
    visitor.goto(tab.locator("#share-link").inner_text())
    assert "Varnish" not in visitor.content()
    visitor.get_by_label("Name").fill("Mend the jetty")
    visitor.get_by_label("Due").fill("2020-01-01")
    visitor.get_by_role("button", name="Send").click()
    expect(visitor.get_by_text("Thank you")).to_be_visible()
    assert stored(mate, tasks)[3] == {"name": "Mend the jetty", "due": "2020-01-01", "overdue": True}
