"""Crosses every route in the URL configuration with every kind of caller."""

import re

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.urls import URLResolver, get_resolver, resolve
from django.utils.regex_helper import normalize

from apps.backups import safety
from apps.core.roles import Role
from apps.projects.models import Project
from tests.support.access import grant
from tests.support.people import SECRET, Person, ok
from tests.support.routes import GROUPS, OK, call
from tests.support.zips import zipped

#: A caller's own use of a key or a login is recorded even when the request is refused.
BOOKKEEPING = ("ApiKey", "Record")


def patterns(resolver, start=""):
    """Each pattern with its whole route, as `resolve` gives that."""
    for each in resolver.url_patterns:
        route = start + str(each.pattern).removeprefix("^")
        yield from patterns(each, route) if isinstance(each, URLResolver) else [(route, each)]


def test_every_route_is_in_the_table():
    served = {
        (route, method.upper())
        for route, pattern in patterns(get_resolver())
        if not route.startswith("admin/")
        for method in getattr(pattern.callback, "actions", {"any": ""})
        if method != "head"
    }
    listed = set()
    for route in (route for group in GROUPS.values() for route in group):
        found = resolve(re.sub(r"\{\w+\}", "x", route.address.partition("?")[0]))
        listed.add((found.route.removeprefix("^"), route.method if hasattr(found.func, "actions") else "ANY"))
    assert served - listed == set()


@pytest.fixture
def callers(anonymous, outsider, viewer, teammate, owner, things):
    commenter, guest = Person("commenter", joins=owner.workspace, role=Role.COMMENTER), Person("visitor")
    members = {"viewer": viewer, "commenter": commenter, "editor": teammate}
    for address in (*(project.address for project in Project.objects.all()), f"/list/{things['list']}"):
        for role, person in members.items():
            grant(address, role, person)
    for kind in ("page", "project", "list"):
        grant(f"/{kind}/{things[kind]}", Role.EDITOR, guest)
    people = {"outsider": outsider, "guest": guest, **members, "owner": owner}
    for person in people.values():
        assert person.key  # Made now, and not in a savepoint that is rolled back.
    return {"anonymous": anonymous, "read_only_key": owner.new_key(scope="read"), **people}


@pytest.fixture
def ids(owner, things, files):
    ok(files.upload("one", "a", SECRET.encode()), 201)
    upload = {"file": SimpleUploadedFile(f"{SECRET}.zip", zipped({"b.md": "b"}))}
    return {
        **things,
        "task": files.start("copy", source="one/a", destination=f"two/{SECRET}"),
        "file_link": ok(files.post("link", path="one/a"))["url"].rpartition("/")[2],
        "key": ok(owner.post("/api/api-keys", {"name": SECRET}))["apiKey"]["id"],
        "import": ok(owner.client.post("/api/imports", upload), 202)["import"]["id"],
        "copy": safety.keep_copy(actor=owner.user).id,
    }


def everything():
    models = [model for model in apps.get_models() if model.__module__.startswith("apps.")]
    return {model: list(model.objects.values()) for model in models if model.__name__ not in BOOKKEEPING}


@pytest.mark.parametrize("group", GROUPS)
def test_each_caller_gets_what_the_table_says_and_a_refusal_shows_and_changes_nothing(callers, ids, group):
    before, wrong = everything(), []
    for route in GROUPS[group]:
        for name in callers:
            with transaction.atomic(), CaptureQueriesContext(connection) as queries:
                status, content = call(callers[name], route, ids)
                text = content.decode(errors="replace")
                wrote = any(query["sql"].lstrip()[:6] in ("INSERT", "UPDATE", "DELETE") for query in queries)
                faults = {
                    f"got {status}": (OK if 200 <= status < 300 else status) != route.expected(name),
                    "saw a secret": SECRET in text and group != "shares" and is_stranger(name, status, text),
                    "changed something": status >= 400 and wrote and everything() != before,
                }
                transaction.set_rollback(True)
            wrong += [
                f"{route.method} {route.address}: {name} {what}" for what, found in faults.items() if found
            ]
    assert not wrong, "\n".join(wrong)


def is_stranger(name, status, text):
    return name in ("anonymous", "outsider") or status >= 300


def test_nobody_but_an_operator_gets_into_any_admin_route(callers):
    resolver = next(each for each in get_resolver().url_patterns if str(each.pattern) == "admin/")
    addresses = []
    for prefix, pattern in patterns(resolver):
        template, names = normalize(pattern.pattern.regex.pattern)[0]
        own = template % {name: "auth" if name == "app_label" else "1" for name in names}
        addresses.append("/admin/" + prefix.removesuffix(str(pattern.pattern).removeprefix("^")) + own)
    assert len(addresses) > 200
    for number, address in enumerate(addresses):
        for caller in list(callers.values())[number % 2 :: 2]:
            response = caller.get(address)
            assert (
                response.status_code == 403 or "login" in response.get("Location", "") or "logout" in address
            ), address
