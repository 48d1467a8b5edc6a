"""An account that uses every feature, and ways to back it up and restore it."""

import json
from pathlib import Path
from types import SimpleNamespace

from django.apps import apps

from tests.support.documents import PNG, doc, link, node, p, text
from tests.support.lists import Table, column, folder
from tests.support.people import ok
from tests.support.zips import zipped

SAMPLES = Path(__file__).parents[1] / "backups" / "samples"
ODD_JSON = {"z": 2**80, "a": [1.5, None, "🙂\u2028"]}
CELLS = {
    "text": "Zoë",
    "textarea": "a\nb",
    "number": 1e20,
    "date": "2025-01-31",
    "datetime": "2025-01-31T10:00:00.000Z",
    "boolean": False,
    "select": "x",
    "multiselect": ["y", "x"],
    "email": "a@example.com",
}


def backup(person):
    response = person.get("/api/backup")
    assert response.status_code == 200
    return json.loads(response.getvalue())


def restore(person, file):
    return ok(person.post("/api/restore", file))


def all_rows():
    """But for the events table, and keys, which note when they are used."""
    models = [model for model in apps.get_models() if model.__name__ not in ("Event", "ApiKey", "Record")]
    return {model: list(model.objects.order_by("pk").values()) for model in models}


def row_of(file, table, **wanted):
    return next(row for row in file["data"][table] if wanted.items() <= row.items())


def use_every_feature(person):
    top = person.page("Top", icon="🌲", properties=ODD_JSON)
    child = person.page("Child", top, isTemplate=True)
    binned = person.page("Binned", child)
    person.page("Binned along", binned, private=True)
    ok(person.delete(f"/api/pages/{binned}"))
    picture = person.attach(child)
    ok(person.upload(top, b"", "empty.txt"))
    person.tag("Tag", top)
    ok(person.post("/api/favorites", {"pageId": top}))
    ok(person.post("/api/recent", {"pageId": child}))

    inner = folder(person, "Inner", folder(person, "Outer"))
    ok(person.delete(f"/api/folders/{folder(person, 'Deleted')}"))
    columns = [column(kind, kind, *("xy" if "select" in kind else "")) for kind in (*CELLS, "url")]
    cells = [CELLS | {"url": f"https://example.com/page/{top}"}, {"text": picture}]
    table = Table(
        person, *columns, rows=cells, folderId=inner, view={"layout": "board", "widths": {"text": 90}}
    )
    ok(person.delete(f"{table.url}/data/{ok(table.add({'text': 'Binned row'}), 201)['data']['id']}"))
    ok(table.reshape(*columns, column("binned")))
    ok(person.patch(f"{table.url}/data/{table.rows()[0]['id']}", {"data": {"binned": "Binned cell"}}))
    ok(table.reshape(*columns, allowLoss=True))
    table.add_view(name="Month", layout="calendar", hidden=["url"])
    ok(person.delete(Table(person, rows=[{"grown": 1}], title="Binned list").url))

    project = person.project("Novel")
    files = {
        "Part/One.markdown": f"\ufeff---\r\nmood: dark\r\n---\r\n[top](/page/{top})\r\n",
        "Part/map.png": PNG,
    }
    ok(project.upload(zipped(files)))
    document = project.document("Part/Deep/Notes", "first")["id"]
    project.document("data", json.dumps(ODD_JSON), format="json")
    assert person.delete(f"/api/folders/{project.folder('Part/Binned')['id']}").status_code == 204
    project.branch(tag="second draft")
    ok(person.patch(f"/api/documents/{document}", {"content": f"see /list/{table.id}"}))

    ok(person.post("/api/favorites", {"thing": f"/list/{table.id}"}))
    ok(person.post("/api/recent", {"thing": f"/document/{document}"}))
    addresses = [f"/page/{child}", f"/list/{table.id}", f"/document/{document}"]
    content = doc(
        p(
            node("pageMention", pageId=child, pageTitle="Child"),
            *(text("here", link(url)) for url in addresses),
        ),
        node("imageBlock", src=picture),
        node("unknownBlock", odd=ODD_JSON),
    )
    ok(person.patch(f"/api/pages/{top}", {"content": content, "cover": picture}))
    ok(person.post(f"/api/pages/{top}/versions", {"changeDescription": "Kept"}))
    thread = person.comment(top, f"See /page/{child} and {picture}", quote="here", prefix="Child ")
    ok(person.patch(f"/api/threads/{thread['id']}", {"resolved": True}))
    ok(person.put("/api/following", {"thing": f"/list/{table.id}", "following": False}))
    ok(person.patch("/api/notifications/settings", {"mail": False}))
    note = {"title": "Look", "pageId": top, "linkUrl": f"/page/{top}", "metadata": ODD_JSON}
    note_id = ok(person.post("/api/notifications", note), 201)["notification"]["id"]
    ok(person.patch(f"/api/notifications/{note_id}", {"action": "archive"}))
    share = person.share(top, allowEditing=True)
    return SimpleNamespace(
        top=top, child=child, picture=picture, table=table, project=project, document=document, share=share
    )
