from tests.support.lists import Table
from tests.support.people import ok


def one_of_each_kind(person):
    """Their addresses, by kind."""
    project, table = person.project(), Table(person, rows=[{"name": "Milk"}])
    return {
        "page": f"/page/{person.page('Plan')}",
        "project": f"/project/{project.id}",
        "document": f"/document/{project.document('One', 'It was dark.')['id']}",
        "list": f"/list/{table.id}",
        "row": f"/row/{table.rows()[0]['id']}",
    }


def shared_at(addresses, kind):
    """The address whose grants count for that kind's."""
    return addresses[{"document": "project", "row": "list"}.get(kind, kind)]


def say(person, thing, body, **anchor):
    return ok(person.post("/api/threads", {"thing": thing, "body": body, **anchor}))["thread"]


def reply(person, thread, body):
    return ok(person.post(f"/api/threads/{thread['id']}/comments", {"body": body}))["comment"]


def said(person, thing):
    threads = ok(person.get(f"/api/threads?thing={thing}"))["threads"]
    return [comment["body"] for thread in threads for comment in thread["comments"]]


def inbox(person):
    return [(each["type"], each["message"]) for each in ok(person.get("/api/notifications"))["notifications"]]


def follow(person, thing, *, following=True):
    ok(person.put("/api/following", {"thing": thing, "following": following}))
