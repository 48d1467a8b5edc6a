"""Lists, and their folders."""

from tests.releases.recorder.story import OWNER, SCRIPTS

CELLS = {
    "text": "Zoë",
    "textarea": f'Two lines,\n"quoted": {SCRIPTS}',
    "number": 1234.5,
    "date": "2025-01-31",
    "datetime": "2025-01-31T10:00:00.000Z",
    "boolean": True,
    "select": "low",
    "multiselect": ["high", "low"],
    "email": "a@example.com",
    "url": "https://example.com/a?b=c",
}


def new_list(story, name, title, rows, by=None, **fields):
    person = by or story.owner
    story.ids[name] = person.post("/api/lists", {"title": title, **fields})["data"]["id"]
    address = f"/api/lists/{story.ids[name]}"
    person.post(f"{address}/data", {"bulk": True, "data": rows})
    return address


def new_folder(story, name, parent=None):
    return story.owner.post("/api/folders", {"name": name, "parentId": parent})["folder"]["id"]


def write(story):
    owner = story.owner
    story.ids["list_folder"] = new_folder(story, story.mark("listfolder", OWNER), new_folder(story, "Дом"))
    owner.call("DELETE", f"/api/folders/{new_folder(story, 'Deleted')}")

    columns = [
        {"key": kind, "label": kind.title(), "type": kind, "required": kind == "text"} for kind in CELLS
    ]
    for column in (column for column in columns if "select" in column["type"]):
        column["options"] = ["low", "high"]
    rows = [
        CELLS,
        {"text": story.mark("row", OWNER), "number": 2**53, "boolean": False, "select": "high"},
        {"text": "=1+1", "number": -7},
        {"text": "007"},
    ]
    view = {
        "layout": "board",
        "group": "select",
        "sort": "number",
        "order": "desc",
        "filters": [{"key": "text", "operator": "empty", "value": "false"}],
        "widths": {"text": 90},
    }
    options = {"description": SCRIPTS, "folderId": story.ids["list_folder"], "view": view}
    table = new_list(story, "list", story.mark("list", OWNER), rows, schema={"fields": columns}, **options)
    story.ids["row"] = owner.get(f"{table}/data")["rows"][0]["id"]

    new_list(story, "grown_list", "No schema", [{"name": "First", "grown": 1}])
    owner.call(
        "DELETE", new_list(story, "trashed_list", story.mark("trashedlist", OWNER), [{"name": "Binned"}])
    )
    owner.upload(
        "/api/lists/import", "stock.csv", "Item;Price;Since\nÄpfel;1,50;31.01.2025\nBirnen;2,25;01.02.2025\n"
    )
    theirs = [{"name": story.mark("outsiderrow", ["outsider"])}]
    new_list(story, "outsider_list", "Theirs", theirs, story.outsider)
