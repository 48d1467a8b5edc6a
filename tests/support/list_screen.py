"""A list that is open in a browser."""

from playwright.sync_api import expect

from tests.support.browser import saved


def new_list(writer, rows=(), **fields):
    made = writer.api.post("/api/lists", json={"title": "Things", **fields}).raise_for_status().json()["data"]
    writer.api.post(
        f"/api/lists/{made['id']}/data", json={"bulk": True, "data": list(rows)}
    ).raise_for_status()
    writer.tab.goto(f"/list/{made['id']}")
    return f"/api/lists/{made['id']}"


def stored(writer, url):
    saved(writer.tab)
    return [row["rowData"] for row in writer.api.get(f"{url}/data").json()["rows"]]


def press(tab, *keys):
    for key in keys:
        tab.keyboard.press(key)


def choose(tab, button, item):
    tab.get_by_role("button", name=button, exact=True).click()
    tab.get_by_role("menuitem", name=item, exact=True).click()


def show_as(tab, layout):
    choose(tab, "View actions", f"Show as a {layout}")


def share(writer, url, guest, role):
    body = {"thing": url.replace("/api/lists", "/list"), "role": role, "email": guest.api.email}
    if invitation := writer.api.post("/api/access", json=body).raise_for_status().json()["invitation"]:
        token = invitation["url"].rpartition("/")[2]
        guest.api.post("/api/invitations/accept", json={"token": token}).raise_for_status()
    return body["thing"]


def cell(tab, name):
    return tab.get_by_role("gridcell", name=name, exact=True)


def column_cells(tab, index=0):
    return tab.locator(f'[data-line="row"] > [data-column="{index}"]')


def drag(tab, source, target, height=0.5):
    """With the pointer, to that part of the target's height."""
    source.hover()
    tab.mouse.down()
    box = target.bounding_box()
    tab.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] * height, steps=3)
    tab.mouse.up()


def column_menu(tab, name, item):
    tab.get_by_role("columnheader", name=name, exact=True).click()
    tab.get_by_role("menuitem", name=item).click()


def begin_column(tab, after, kind):
    column_menu(tab, after, "Add a column after")
    dialog = tab.get_by_role("dialog")
    dialog.get_by_label("Type").select_option(label=kind)
    return dialog


def send(dialog, verb="Add"):
    dialog.get_by_role("button", name=verb, exact=True).click()
    expect(dialog).to_have_count(0)


def add_filter(tab, label, fill):
    choose(tab, "Filter", label)
    fill(tab.get_by_role("dialog"))
    tab.get_by_role("dialog").get_by_role("button", name="Filter", exact=True).click()
    expect(tab.get_by_role("dialog")).to_have_count(0)
