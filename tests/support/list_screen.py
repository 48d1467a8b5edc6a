"""A list that is open in a browser."""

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
