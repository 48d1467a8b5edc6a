"""The trash, as one person uses it."""

from tests.support.people import ok


def trash_of(person):
    """By title, newest first."""
    return {item["title"]: item for item in ok(person.get("/api/trash?limit=100"))["items"]}


def bring_back(person, title):
    return ok(person.post(f"/api/trash/{trash_of(person)[title]['id']}/restore"))["restored"]


def purge(person, title):
    ok(person.delete(f"/api/trash/{trash_of(person)[title]['id']}"))


def undo(person, deleted):
    return ok(person.post(f"/api/trash/{deleted['X-Trash-Id']}/undo"))["restored"]


def empty_trash(person):
    return ok(person.post("/api/trash/empty"))["count"]
