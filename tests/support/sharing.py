"""Calls to /api/access."""

from tests.support.people import ok


def share(person, address, role="viewer", **grantee):
    return person.post("/api/access", {"thing": address, "role": role, **grantee})


def access(person, address):
    return ok(person.get(f"/api/access?thing={address}"))["access"]


def roles(person, address):
    return {each["name"]: each["role"] for each in access(person, address)["people"]}


def inbox(person):
    return [each["title"] for each in ok(person.get("/api/notifications"))["notifications"]]
